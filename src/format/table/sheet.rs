//! A table in a file: where it starts, and what parts its cells.

use itertools::Itertools;

use super::cells::{Cell, Delimiter, Rows};
use super::notation::Notation;
use super::quantity::is_quantity;
use crate::format::source::Source;

const MARKS: [char; 4] = [',', ';', '\t', '|'];
/// The most rows of titles and remarks above the header.
const PREAMBLE_ROWS: usize = 50;

/// A header and the rows below it.
pub(in crate::format) struct Table<'a> {
    /// The row before the header.
    pub(super) above: Vec<Cell<'a>>,
    pub(super) header: Vec<Cell<'a>>,
    /// The file has no header, and the headings are 1, 2, 3 and so on.
    pub(super) numbered: bool,
    /// Which cells of the header have been given a role.
    pub(super) used: Vec<bool>,
    /// Whether `--column` applies to this kind of table.
    pub(super) takes_choices: bool,
    /// The meanings that the user gave to columns.
    pub(super) chosen: Vec<(&'static str, usize)>,
    /// The columns `from` and `to`, once they are known.
    pub(super) ends: Vec<usize>,
    pub(super) body: Rows<'a>,
    pub(super) notation: Notation,
    pub(super) notices: Vec<String>,
}

impl<'a> Table<'a> {
    fn new(above: Vec<Cell<'a>>, header: Vec<Cell<'a>>, body: Rows<'a>) -> Self {
        Self {
            above,
            numbered: false,
            used: vec![false; header.len()],
            header,
            takes_choices: false,
            chosen: Vec::new(),
            ends: Vec::new(),
            notation: Notation::new(body.delimiter.mark()),
            body,
            notices: Vec::new(),
        }
    }

    /// Finds the first row that `is_header` accepts, under any delimiter other than blanks.
    pub fn find(source: &'a Source, is_header: impl Fn(&[Cell]) -> bool) -> Option<Self> {
        let under = |mark| Self::under(source, Delimiter::Mark(mark), |cells, _| is_header(cells));
        let tables = MARKS.into_iter().filter_map(under);
        tables.min_by_key(|table| (table.header[0].at, usize::MAX - table.header.len()))
    }

    /// Like [`Self::find`], and failing that in columns that are parted by blanks.
    pub(super) fn find_any(
        source: &'a Source,
        is_header: impl Fn(&[Cell]) -> bool,
    ) -> Option<Self> {
        // A sentence can hold the words of a header, but then no row like it follows.
        let aligned = |delimiter| {
            Self::under(source, delimiter, |cells, body| {
                let mut rows = body.clone().filter(|row| !is_remark(row));
                is_header(cells) && rows.next().is_some_and(|row| row.len() == cells.len())
            })
        };
        let needs_gaps = |table: &Self| {
            table.header.iter().any(|cell| cell.text().contains(' '))
                || table.rows().all(|row| row.len() == table.header.len())
        };
        Self::find(source, &is_header)
            .or_else(|| aligned(Delimiter::Gaps).filter(needs_gaps))
            .or_else(|| aligned(Delimiter::Blanks))
    }

    fn under(
        source: &'a Source,
        delimiter: Delimiter,
        is_header: impl Fn(&[Cell], &Rows) -> bool,
    ) -> Option<Self> {
        let mut body = Rows::new(source, delimiter);
        let (mut above, mut header) = (Vec::new(), Vec::new());
        for _ in 0..PREAMBLE_ROWS {
            match body.advance(&mut header) {
                Ok(true) => {
                    // NumPy and gnuplot write the header as a comment.
                    if delimiter.is_blank() && header.len() > 1 && header[0].text() == "#" {
                        header.remove(0);
                    }
                    if is_header(&header, &body) {
                        return Some(Self::new(above, header, body));
                    }
                    std::mem::swap(&mut above, &mut header);
                }
                Ok(false) => break,
                // A title may use quotes as it likes.
                Err(_) => body.rest = body.rest.split_once('\n')?.1,
            }
        }
        None
    }

    /// The table whose header is the first row of several cells, whatever they are. A row above one
    /// of another length is passed over if `skips_titles` and it has no number.
    pub(super) fn first(source: &'a Source, skips_titles: bool) -> Option<Self> {
        let starts = |cells: &[Cell], body: &Rows| {
            // A matrix may lack its corner.
            let is_alike =
                |next: Vec<Cell>| matches!(next.len().checked_sub(cells.len()), Some(0 | 1));
            let is_title =
                || !cells.iter().any(Cell::is_number) && !body.clone().next().is_none_or(is_alike);
            // The `#` of a comment may be gone from the cells.
            let line = source.text[..cells[0].at].rsplit('\n').next();
            let is_comment = is_remark(cells) || line.is_some_and(|line| line.contains('#'));
            !is_comment && filled(cells).count() > 1 && !(skips_titles && is_title())
        };
        // The right delimiter gives rows of one length, and leaves the numbers whole.
        let misfit = |table: &Self| {
            let next = table.rows().next();
            let row = next.as_ref().unwrap_or(&table.header);
            let words = filled(row).map(|cell| if is_quantity(cell.text()) { -1 } else { 1 });
            (row.len() != table.header.len(), words.sum::<i32>())
        };
        let delimiters = MARKS.map(Delimiter::Mark).into_iter();
        let delimiters = delimiters.chain([Delimiter::Blanks]);
        let tables = delimiters.filter_map(|delimiter| Self::under(source, delimiter, starts));
        tables.min_by_key(misfit)
    }

    /// Takes the header for the first row, and numbers the columns.
    pub(super) fn without_header(mut self) -> Self {
        let at = self.header[0].at;
        self.body.rest = &self.body.source.text[at..];
        let numbers = (1..=self.header.len()).map(|number| Cell::heading(at, number.to_string()));
        (self.header, self.numbered) = (numbers.collect(), true);
        self
    }

    /// Puts an empty cell before the headings.
    pub(super) fn with_corner(mut self) -> Self {
        (self.header).insert(0, Cell::heading(self.header[0].at, String::new()));
        self.used.push(false);
        self
    }

    /// The rows of data, up to the first that is malformed.
    pub(super) fn rows(&self) -> impl Iterator<Item = Vec<Cell<'a>>> {
        self.body.clone().filter(|cells| !self.is_aside(cells))
    }

    /// The cells of a column that are not empty.
    pub(super) fn values(&self, index: usize) -> impl Iterator<Item = Cell<'a>> {
        let cells = self
            .rows()
            .filter_map(move |row| row.into_iter().nth(index));
        cells.filter(|cell| !cell.text().is_empty())
    }

    /// The number of columns up to the last that has a heading.
    pub(super) fn width(&self) -> usize {
        let last = self.header.iter().rposition(|cell| !cell.text().is_empty());
        last.map_or(0, |last| last + 1)
    }

    /// Whether a row is a comment, a rule, a total, or the header again.
    pub(super) fn is_aside(&self, cells: &[Cell]) -> bool {
        is_remark(cells) || self.is_sum(cells) || self.is_header_again(cells)
    }

    pub(super) fn is_header_again(&self, cells: &[Cell]) -> bool {
        let mut pairs = cells.iter().zip_longest(&self.header);
        !self.numbered
            && pairs.all(|pair| {
                let (cell, heading) = pair.map_any(Cell::text, Cell::text).or("", "");
                cell == heading
            })
    }

    /// A row that starts with "Total" and leaves a node out. With both nodes it is data.
    pub(super) fn is_sum(&self, cells: &[Cell]) -> bool {
        let is_empty = |&index: &usize| cells.get(index).is_none_or(|cell| cell.text().is_empty());
        self.ends.iter().any(is_empty) && filled(cells).next().is_some_and(Cell::is_total)
    }
}

pub(super) fn filled<'a, 'b>(cells: &'b [Cell<'a>]) -> impl Iterator<Item = &'b Cell<'a>> + Clone {
    cells.iter().filter(|cell| !cell.text().is_empty())
}

/// A comment, or a rule such as `-----+----`.
pub(super) fn is_remark(cells: &[Cell]) -> bool {
    let is_rule = |cell: &Cell| {
        let text = cell.text();
        text.len() > 1 && text.chars().all(|c| "-=+:".contains(c))
    };
    cells[0].starts_comment() || filled(cells).all(is_rule)
}
