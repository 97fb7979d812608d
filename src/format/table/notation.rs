//! Numbers as spreadsheets write them: `2,5`, `10 000`, `1.234,5`.
//!
//! Most show which mark is the decimal one. `1,234` and `1.234` do not, so they follow the other
//! numbers of their file; without those, the convention of its delimiter where that is safe.

use std::cell::Cell;

use crate::format::Cause;
use crate::format::error::excerpt;

const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What a file has shown about its decimal mark.
pub(in crate::format) struct Notation {
    delimiter: char,
    point: bool,
    comma: bool,
    /// A number such as `1,234` was taken for a decimal on the delimiter's word alone.
    pub guessed: Cell<bool>,
}

/// What one number shows about the decimal mark.
enum Shape {
    Unmarked,
    Decimal(char),
    /// Its one mark may also separate thousands.
    Either(char),
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

fn shape(number: &str) -> Shape {
    let number = number.trim_start_matches(['+', '-']);
    let Some(at) = number.rfind(['.', ',']) else {
        return Shape::Unmarked;
    };
    let (before, mark, after) = (
        &number[..at],
        char::from(number.as_bytes()[at]),
        &number[at + 1..],
    );
    if before.contains(mark) {
        Shape::Decimal(other(mark))
    } else if is_leading_group(before) && after.len() == 3 && is_digits(after) {
        Shape::Either(mark)
    } else {
        Shape::Decimal(mark)
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_leading_group(text: &str) -> bool {
    (1..=3).contains(&text.len()) && is_digits(text) && !text.starts_with('0')
}

/// Splits `2,5 ms` into its number and its unit.
pub(super) fn split_unit(text: &str) -> (&str, &str) {
    // An apostrophe in front marks a cell as text.
    let text = text.strip_prefix('\'').unwrap_or(text);
    let numeric = |c: char| c.is_ascii_digit() || ".,+-".contains(c) || GROUP_MARKS.contains(&c);
    let mut unit = text.trim_start_matches(numeric);
    if let Some(power) = unit
        .strip_prefix(['e', 'E'])
        .filter(|power| power.starts_with(numeric))
    {
        unit = power.trim_start_matches(numeric);
    }
    (
        text[..text.len() - unit.len()].trim_end(),
        unit.trim_start(),
    )
}

impl Notation {
    pub fn new(delimiter: char) -> Self {
        Self {
            delimiter,
            point: false,
            comma: false,
            guessed: Cell::new(false),
        }
    }

    /// Takes note of a cell that should hold a number.
    pub fn learn(&mut self, text: &str) {
        let (number, _) = split_unit(text);
        match shape(number) {
            Shape::Decimal('.') => self.point = true,
            Shape::Decimal(_) => self.comma = true,
            Shape::Either(',') if self.delimiter == ',' && number.ends_with(",000") => {
                self.point = true;
            }
            _ => {}
        }
    }

    /// The number with a decimal point and no other marks. If it must be `whole`, then `1,000`
    /// is not taken for 1 without evidence.
    pub fn plain(&self, number: &str, whole: bool) -> Result<String, Cause> {
        let mark = match (shape(number), self.point, self.comma) {
            (Shape::Unmarked, ..) | (Shape::Either(_), true, false) => '.',
            (Shape::Decimal(mark), ..) => mark,
            (Shape::Either(_), false, true) => ',',
            (Shape::Either('.'), false, false) if self.delimiter != ';' => '.',
            (Shape::Either(','), false, false) if self.delimiter == ';' && !whole => {
                self.guessed.set(true);
                ','
            }
            (Shape::Either(','), false, false) if self.delimiter == ',' && whole => '.',
            (Shape::Either(mark), ..) => {
                let (thousands, decimal) = (number.replace(mark, ""), number.replace(mark, "."));
                return Err(Cause::Ambiguous(format!(
                    "`{number}` may be {thousands} or {decimal}: write {thousands} or {number}0"
                )));
            }
        };
        let (integer, fraction) = number.split_once(mark).unwrap_or((number, ""));
        let is_group_mark = |c| c == other(mark) || GROUP_MARKS.contains(&c);
        let mut groups = integer.trim_start_matches(['+', '-']).split(is_group_mark);
        let grouped = groups.next().is_some_and(is_leading_group)
            && groups.all(|group| group.len() == 3 && is_digits(group));
        if integer.contains(is_group_mark) && !grouped {
            return Err(crate::NumberError::Malformed(excerpt(number)).into());
        }
        let point = if number.contains(mark) { "." } else { "" };
        Ok([&integer.replace(is_group_mark, ""), point, fraction].concat())
    }
}
