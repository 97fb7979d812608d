//! Splits a table into rows and cells, keeping each cell's place in the file.

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_while};
use nom::character::complete::char;
use nom::combinator::recognize;
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};
use unicode_normalization::UnicodeNormalization;

use crate::format::source::Source;
use crate::format::units::squeeze;
use crate::format::{Cause, ReadError, limits};

/// A cell that starts with one of these is written behind an apostrophe. The first six would
/// make a spreadsheet run it as a formula, and `#` would make the row a comment.
const GUARDED: [char; 8] = ['=', '+', '-', '@', '\t', '\r', '#', '\''];

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

/// A name of blanks alone is guarded too, or its cell would count as empty.
fn needs_guard(text: &str) -> bool {
    let visible = text.trim_start_matches(is_blank);
    text.starts_with(GUARDED) || visible.starts_with(GUARDED) || visible.is_empty()
}

/// `text` as a cell that a spreadsheet shows and does not run. [`Cell::name`] undoes it.
pub(super) fn guard(text: &str) -> Cow<'_, str> {
    if needs_guard(text) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

#[derive(Clone)]
pub(in crate::format) struct Cell<'a> {
    pub at: usize,
    content: Cow<'a, str>,
    quoted: bool,
}

impl Cell<'_> {
    /// A heading that is not in the file.
    pub(super) fn heading(at: usize, text: String) -> Self {
        Self {
            at,
            content: text.into(),
            quoted: false,
        }
    }

    /// The content without the blanks around it.
    pub fn text(&self) -> &str {
        self.content.trim_matches(is_blank)
    }

    /// The content as the name of something that exists, which may have blanks around it.
    pub fn name(&self) -> &str {
        let unguarded = self
            .content
            .strip_prefix('\'')
            .filter(|rest| needs_guard(rest));
        unguarded.unwrap_or(&self.content)
    }

    /// The content as the name of something new, on one line.
    pub fn new_name(&self) -> String {
        let words = self.name().split(is_blank);
        itertools::join(words.filter(|word| !word.is_empty()), " ")
            .nfc()
            .collect()
    }

    pub fn is_number(&self) -> bool {
        self.text().starts_with(|c: char| c.is_ascii_digit())
    }

    pub(super) fn is_total(&self) -> bool {
        let text = self.text();
        text.len() < 16 && matches!(&*squeeze(text), "total" | "totals" | "grandtotal" | "sum")
    }

    /// Adds a unit to a heading.
    pub fn append_unit(&mut self, unit: &str) {
        self.content = format!("{} ({unit})", self.text()).into();
    }

    /// Whether a row that starts with this cell is a comment. `#1` is an id.
    pub fn starts_comment(&self) -> bool {
        let rest = self.text().strip_prefix('#');
        !self.quoted && rest.is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
    }
}

/// What parts the cells of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    Mark(char),
    /// Any run of spaces and tabs.
    Blanks,
    /// Such a run, unless it is one space, which belongs to a cell.
    Gaps,
}

impl Delimiter {
    pub fn mark(self) -> char {
        match self {
            Self::Mark(mark) => mark,
            _ => ' ',
        }
    }

    pub fn is_blank(self) -> bool {
        self.mark() == ' '
    }
}

/// The rows from some point of a file on. As an iterator, it ends at one that is malformed.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    pub source: &'a Source<'a>,
    pub delimiter: Delimiter,
    pub rest: &'a str,
    /// An empty row stood before the one that was read last.
    pub after_gap: bool,
}

impl<'a> Iterator for Rows<'a> {
    type Item = Vec<Cell<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut cells = Vec::new();
        self.advance(&mut cells).ok()?.then_some(cells)
    }
}

impl<'a> Rows<'a> {
    pub fn new(source: &'a Source, delimiter: Delimiter) -> Self {
        Self {
            source,
            delimiter,
            rest: &source.text,
            after_gap: false,
        }
    }

    /// Puts the next row that is not empty into `cells`; `false` at the end of the file.
    pub fn advance(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool, ReadError> {
        cells.clear();
        self.after_gap = false;
        while !self.rest.is_empty() {
            cells.push(self.cell()?);
            limits::COLUMNS
                .check(cells.len())
                .map_err(|cause| self.source.error(cells[0].at, cause))?;
            if self.skip_delimiter() {
                continue;
            }
            self.rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
            if cells.iter().any(|cell| !cell.text().is_empty()) {
                break;
            }
            cells.clear();
            self.after_gap = true;
        }
        Ok(cells.iter().any(|cell| !cell.text().is_empty()))
    }

    /// Whether the row goes on.
    fn skip_delimiter(&mut self) -> bool {
        let Delimiter::Mark(mark) = self.delimiter else {
            self.rest = self.rest.trim_start_matches(is_space);
            return !self.rest.starts_with('\n');
        };
        let rest = self.rest.strip_prefix(mark);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn cell(&mut self) -> Result<Cell<'a>, ReadError> {
        let (aligned, delimiter) = (self.delimiter.is_blank(), self.delimiter.mark());
        let start = match aligned {
            true => self.rest.trim_start_matches(is_space),
            false => self.rest,
        };
        let fail = |at, cause: &str| self.source.error_at(at, Cause::Syntax(cause.into()));
        let quoted = opening_quote(start, delimiter).is_ok();
        let (rest, content) = if quoted {
            quoted_cell(start, delimiter).map_err(|_| fail(start, "this quote is never closed"))?
        } else if aligned {
            aligned_cell(start, self.delimiter)
        } else {
            plain_cell(start, delimiter).unwrap_or_default()
        };
        // The tabs after a closing quote have been read with it.
        let after_tab = aligned && start[..start.len() - rest.len()].ends_with('\t');
        let is_end = |c: char| c == delimiter || c == '\n' || aligned && is_space(c);
        if !rest.is_empty() && !rest.starts_with(is_end) && !after_tab {
            return Err(fail(start, "text follows the closing quote of this cell"));
        }
        self.rest = rest;
        let content = if quoted && content.contains('"') {
            content.replace("\"\"", "\"").into()
        } else {
            content.into()
        };
        Ok(Cell {
            at: self.source.offset(start),
            content,
            quoted,
        })
    }
}

type Parsed<'a> = IResult<&'a str, &'a str, ()>;

fn padding(input: &str, delimiter: char) -> Parsed<'_> {
    take_while(|c: char| c.is_whitespace() && c != delimiter && c != '\n').parse(input)
}

fn opening_quote(input: &str, delimiter: char) -> Parsed<'_> {
    preceded(|input| padding(input, delimiter), tag("\"")).parse(input)
}

fn quoted_cell(input: &str, delimiter: char) -> Parsed<'_> {
    let content = recognize(many0_count(alt((is_not("\""), tag("\"\"")))));
    let closing = (char('"'), |input| padding(input, delimiter));
    delimited(|input| opening_quote(input, delimiter), content, closing).parse(input)
}

fn plain_cell(input: &str, delimiter: char) -> Parsed<'_> {
    let cell = take_till(|c| c == delimiter || c == '\n');
    cell.map(|cell: &str| cell.trim_end_matches('\r'))
        .parse(input)
}

fn is_space(c: char) -> bool {
    c.is_ascii_whitespace() && c != '\n'
}

/// The rest of the text, and the cell before it.
fn aligned_cell(input: &str, delimiter: Delimiter) -> (&str, &str) {
    let ends_cell = |&(at, blank): &(usize, &str)| {
        let is_alone = input[at + 1..].starts_with(|c: char| !c.is_ascii_whitespace());
        !(delimiter == Delimiter::Gaps && blank == " " && is_alone)
    };
    let mut blanks = input.match_indices(|c: char| c.is_ascii_whitespace());
    let (cell, rest) = input.split_at(blanks.find(ends_cell).map_or(input.len(), |(at, _)| at));
    (rest, cell)
}
