//! The tokens of the SNDlib native format, as nom parsers.

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::{is_not, take_till, take_till1, take_while, take_while1};
use nom::character::complete::{anychar, char};
use nom::combinator::{eof, opt, peek, recognize};
use nom::error::{ErrorKind, ParseError};
use nom::multi::many0_count;
use nom::sequence::preceded;
use nom::{Err, Parser};

use super::section::Section;
use crate::format::source::Source;
use crate::format::{Cause, ReadError, limits};

/// Where parsing stopped, and why.
pub(super) enum Fault<'a> {
    /// What should have come here. It costs no allocation, so backtracking is cheap.
    Expected(&'a str, &'static str),
    Invalid(&'a str, Box<Cause>),
}

pub(super) type Parsed<'a, T> = nom::IResult<&'a str, T, Fault<'a>>;

impl<'a> ParseError<&'a str> for Fault<'a> {
    fn from_error_kind(input: &'a str, _: ErrorKind) -> Self {
        Self::Expected(input, "something else")
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

/// Turns nom's error into ours.
pub(super) fn locate(source: &Source, error: Err<Fault>) -> ReadError {
    let (at, what) = match error {
        Err::Error(fault) | Err::Failure(fault) => match fault {
            Fault::Invalid(at, cause) => return source.error_at(at, *cause),
            Fault::Expected(at, what) => (at.trim_start_matches(is_blank), what),
        },
        Err::Incomplete(_) => (&source.text[source.text.len()..], "more"),
    };
    let cause = match at.chars().next() {
        None => Cause::Syntax(format!("expected {what}, found the end of the file")),
        Some('\n' | '#') => Cause::Syntax(format!("expected {what}, found the end of the line")),
        Some(first) => {
            let token = word(at).map_or(&at[..first.len_utf8()], |(_, word)| word);
            Cause::expected(what, token)
        }
    };
    source.error_at(at, cause)
}

/// Stops parsing with `cause`, at the token that `at` starts with.
pub(super) fn invalid(at: &str, cause: Cause) -> Err<Fault<'_>> {
    Err::Failure(Fault::Invalid(
        at.trim_start_matches(is_blank),
        Box::new(cause),
    ))
}

/// Commits to `parser`: if it does not match, `what` was expected.
pub(super) fn expect<'a, T>(
    what: &'static str,
    mut parser: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
) -> impl FnMut(&'a str) -> Parsed<'a, T> {
    move |input| match parser.parse(input) {
        Err(Err::Error(_)) => Err(Err::Failure(Fault::Expected(input, what))),
        other => other,
    }
}

fn is_blank(c: char) -> bool {
    c != '\n' && (c.is_whitespace() || c == '\u{feff}')
}

fn blanks(input: &str) -> Parsed<'_, &str> {
    take_while(is_blank).parse(input)
}

pub(super) fn rest_of_line(input: &str) -> Parsed<'_, &str> {
    take_till(|c| c == '\n').parse(input)
}

/// Blanks, comments and line ends.
pub(super) fn gap(input: &str) -> Parsed<'_, ()> {
    let space = take_while1(|c| c == '\n' || is_blank(c));
    let comment = preceded(char('#'), rest_of_line);
    many0_count(alt((space, comment))).map(drop).parse(input)
}

/// Matches without consuming where a record may end: at the end of its line or of its section.
pub(super) fn record_end(input: &str) -> Parsed<'_, ()> {
    let end = alt((
        nom::character::complete::one_of("\n#)").map(drop),
        eof.map(drop),
    ));
    peek(preceded(blanks, end)).parse(input)
}

pub(super) fn open(input: &str) -> Parsed<'_, char> {
    preceded(blanks, char('(')).parse(input)
}

pub(super) fn close(input: &str) -> Parsed<'_, char> {
    preceded(blanks, char(')')).parse(input)
}

/// A run of anything but blanks, brackets and `#`.
pub(super) fn word(input: &str) -> Parsed<'_, &str> {
    let ends = |c| matches!(c, '(' | ')' | '#' | '\n') || is_blank(c);
    preceded(blanks, take_till1(ends)).parse(input)
}

/// An id, and where it stands.
pub(super) struct Name<'a> {
    pub at: &'a str,
    pub text: Cow<'a, str>,
}

/// A word, or any text as a JSON string.
pub(super) fn name(input: &str) -> Parsed<'_, Name<'_>> {
    let (at, _) = blanks(input)?;
    if !at.starts_with('"') {
        return word
            .map(|text| Name {
                at,
                text: text.into(),
            })
            .parse(at);
    }
    let piece = alt((is_not("\"\\\n"), recognize((char('\\'), anychar))));
    let string = (
        char('"'),
        many0_count(piece),
        expect("a closing `\"`", char('"')),
    );
    let (rest, quoted) = recognize(string).parse(at)?;
    let text: String = serde_json::from_str(quoted)
        .map_err(|_| invalid(at, Cause::expected("a name with valid escapes", quoted)))?;
    Ok((
        rest,
        Name {
            at,
            text: text.into(),
        },
    ))
}

/// A word that must be there, read by `convert`.
pub(super) fn value<'a, T>(
    what: &'static str,
    convert: impl Fn(&str) -> Result<T, Cause>,
) -> impl FnMut(&'a str) -> Parsed<'a, T> {
    move |input| {
        let (rest, text) = expect(what, word)(input)?;
        Ok((rest, convert(text).map_err(|cause| invalid(text, cause))?))
    }
}

/// The name of a section, its argument if it has one, and its opening bracket.
pub(super) fn section_start(input: &str) -> Parsed<'_, (&str, Option<Name<'_>>)> {
    let start = (
        expect("a section name", word),
        opt(name),
        gap,
        expect("`(`", open),
    );
    start
        .map(|(title, argument, (), _)| (title, argument))
        .parse(input)
}

/// Runs `item` until the closing bracket of the group that began at `start`.
pub(super) fn until_close<'a>(
    start: &'a str,
    mut input: &'a str,
    mut item: impl FnMut(&'a str) -> Parsed<'a, ()>,
) -> Parsed<'a, ()> {
    let unclosed = || {
        let title = word(start).map_or("", |(_, title)| title);
        let cause = format!(
            "`{} (` is never closed",
            crate::format::error::excerpt(title)
        );
        invalid(start, Cause::Syntax(cause))
    };
    loop {
        (input, ()) = gap(input)?;
        if let Ok((rest, _)) = close(input) {
            return Ok((rest, ()));
        }
        input = match item(input) {
            Ok((rest, ())) => rest,
            Err(_) if input.is_empty() || opens_section(input) => return Err(unclosed()),
            Err(error) => return Err(error),
        };
    }
}

/// Passes over the rest of a group, whatever it holds.
pub(super) fn skip_group<'a>(start: &'a str, input: &'a str, depth: usize) -> Parsed<'a, ()> {
    limits::NESTING
        .check(depth)
        .map_err(|cause| invalid(input, cause))?;
    until_close(start, input, |input| match open(input) {
        Ok((rest, _)) => skip_group(start, rest, depth + 1),
        // A quoted name may hold brackets, and a lone quote is just a word.
        Err(_) => name
            .map(drop)
            .parse(input)
            .or_else(|_| word.map(drop).parse(input)),
    })
}

/// Whether `input` starts with a known section's name and bracket.
pub(super) fn opens_section(input: &str) -> bool {
    let start = (word, opt(word), gap, open, rest_of_line).parse(input);
    start.is_ok_and(|(_, (title, _, (), _, rest))| {
        // "Links (2024)" is the title of a table.
        let alone = gap(rest).is_ok_and(|(rest, ())| rest.is_empty());
        let upper = !title.contains(char::is_lowercase) && rest.starts_with(' ');
        Section::named(title).is_some() && (alone || upper)
    })
}
