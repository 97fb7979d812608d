//! Whether the labels around a matrix say that its rows are the destinations.

use itertools::Itertools;

use super::cells::Cell;
use super::role::is_one_of;
use super::sheet::{Table, filled};
use super::volumes::stated_unit;
use crate::format::error::excerpt;
use crate::format::names::Lookup;
use crate::format::{Cause, ReadError};

const SOURCES: &str = "source sources src origin origins orig ingress sender senders tx";
const TARGETS: &str = "destination destinations dest dst target targets egress receiver receivers \
                       sink sinks rx";
/// Words that may stand between the others without changing what they say.
const FILLERS: &str = "are is the a an one each every in on as by x node nodes router routers \
                       site sites city pop id name label labels s";

#[derive(Clone, Copy, PartialEq)]
enum Word {
    /// `from` or `to`, which any sentence may have, and whether it is `to`.
    Preposition(bool),
    /// Whether it is a word for the target.
    Noun(bool),
    /// Whether it is a word for rows.
    Axis(bool),
    Other,
}

/// What a text says.
struct Words(Vec<Word>);

impl Words {
    fn new(text: &str) -> Self {
        // An arrow between two words joins them. After the last, or with `↓`, it points along the header.
        let points = text.contains('↓') || text.trim_end().ends_with(['→', '>']);
        let mut spaced = String::new();
        let characters = std::iter::once(' ').chain(text.chars().take(400));
        for (before, c) in characters.tuple_windows() {
            match c {
                '↓' => spaced.push_str(" row "),
                '→' | '>' if points => spaced.push_str(" column "),
                _ if before.is_lowercase() && c.is_uppercase() => spaced.extend([' ', c]),
                _ => spaced.push(c),
            }
        }
        let word = |word: &str| {
            let which = |no, yes| {
                [no, yes]
                    .iter()
                    .position(|words: &&str| is_one_of(word, words))
            };
            let either = |no, yes| which(no, yes).map(|position| position == 1);
            (either(SOURCES, TARGETS).map(Word::Noun))
                .or(either("from", "to").map(Word::Preposition))
                .or(either("column columns col cols", "row rows").map(Word::Axis))
                .unwrap_or(Word::Other)
        };
        let words = spaced.split(|c: char| !c.is_alphanumeric());
        let counts = |word: &&str| {
            !word.is_empty() && !is_one_of(word, FILLERS) && stated_unit(word).is_none()
        };
        Self(words.filter(counts).map(word).collect())
    }

    /// For each end that it names, whether that is the target.
    fn ends(&self) -> Vec<bool> {
        let end = |word: &Word| match *word {
            Word::Preposition(is_target) | Word::Noun(is_target) => Some(is_target),
            _ => None,
        };
        self.0.iter().filter_map(end).dedup().collect()
    }

    /// For each side of the matrix that it names, whether that is the rows.
    fn axes(&self) -> Vec<bool> {
        let axis = |word: &Word| match *word {
            Word::Axis(is_row) => Some(is_row),
            _ => None,
        };
        self.0.iter().filter_map(axis).dedup().collect()
    }

    /// The end that a label such as `Source node` names. `Source: NetFlow` names none.
    fn label(&self) -> Option<bool> {
        let end = self.ends().into_iter().exactly_one().ok();
        end.filter(|_| !self.0.contains(&Word::Other) && self.axes().is_empty())
    }

    /// Whether a text such as `rows are destinations` or `from column to row` makes the rows the
    /// targets, and whether it says so beyond doubt.
    fn by_axes(&self) -> Option<(bool, bool)> {
        let (axes, ends) = (self.axes(), self.ends());
        if let ([first, _, ..], [.., end, _]) = (&axes[..], &ends[..]) {
            return Some((first == end, true));
        }
        let at = self
            .0
            .iter()
            .position(|word| matches!(word, Word::Axis(_)))?;
        let noun = |index: usize| match self.0[index] {
            Word::Noun(is_target) => Some((is_target == axes[0], index.abs_diff(at) == 1)),
            _ => None,
        };
        (at..self.0.len()).chain((0..at).rev()).find_map(noun)
    }
}

/// A text that tells the rows from the columns.
struct Clue {
    text: String,
    rows_are_targets: bool,
    is_sure: bool,
}

impl Clue {
    fn new(text: &str, (rows_are_targets, is_sure): (bool, bool)) -> Self {
        Self {
            text: format!("`{}`", excerpt(text.trim_matches([',', ';', '\t', ' ']))),
            rows_are_targets,
            is_sure,
        }
    }
}

/// Reads the labels around the column `corner`. A row that holds only such a label is taken off.
pub(super) fn rows_are_targets(
    table: &mut Table,
    corner: usize,
    nodes: &Lookup,
) -> Result<bool, ReadError> {
    let mut clues = side_labels(table, corner, nodes);
    clues.extend(table.title().lines().filter_map(in_title));
    clues.extend(in_corner(table.header[corner].text(), !clues.is_empty()));
    // A word alone above the corner may label either side.
    let above = table.above.get(corner).map_or("", Cell::text);
    if clues.is_empty() && is_one_of(above, TARGETS) {
        clues.push(Clue::new(above, (true, false)));
    }
    if !clues.iter().any(|clue| clue.rows_are_targets) {
        return Ok(false);
    }
    if clues.iter().any(|clue| clue.is_sure) {
        clues.retain(|clue| clue.is_sure);
    }
    let named = clues.iter().map(|clue| &clue.text).join(" and ");
    let doubt = match clues
        .iter()
        .map(|clue| clue.rows_are_targets)
        .all_equal_value()
    {
        _ if !clues[0].is_sure => format!("{named} may label the rows or the columns"),
        Err(_) => format!("the labels {named} contradict each other"),
        Ok(false) => return Ok(false),
        Ok(true) => {
            table.notices.push(format!(
                "the rows are the destinations and the columns the sources, by {named}"
            ));
            return Ok(true);
        }
    };
    let cause = format!(
        "{doubt}: keep only a corner, `from \\ to` if the rows are the sources, \
         or `to \\ from` if they are the destinations"
    );
    Err(table.fault(corner, Cause::Ambiguous(cause)))
}

/// The labels above the columns and beside the rows, as a pivot table has them.
fn side_labels(table: &mut Table, corner: usize, nodes: &Lookup) -> Vec<Clue> {
    let clue = |cell: &Cell, is_row: bool| {
        let is_target = Words::new(cell.text()).label();
        let is_target = is_target.filter(|_| nodes.get(cell.name()).is_none())?;
        Some(Clue::new(cell.text(), (is_target == is_row, true)))
    };
    let mut body = table.body.clone();
    let below = body.next().unwrap_or_default();
    // pandas prints the name of the columns in the corner, and that of the rows below it.
    let name_row = below.get(corner).filter(|_| filled(&below).count() == 1);
    let name_row = name_row.and_then(|cell| clue(cell, true));
    if name_row.is_some() {
        table.body = body;
    }
    let above = filled(table.above.get(corner + 1..).unwrap_or_default());
    let is_one_label = above.clone().map(Cell::text).all_equal();
    let above = above
        .filter(|_| is_one_label)
        .find_map(|cell| clue(cell, false));
    let beside = table.header[..corner]
        .iter()
        .chain(below.iter().take(corner));
    let beside = beside.filter_map(|cell| clue(cell, true));
    above.into_iter().chain(beside).chain(name_row).collect()
}

fn in_title(line: &str) -> Option<Clue> {
    let words = Words::new(line);
    let by_order = || match words.ends()[..] {
        [first, _] if line.contains('\\') => Some((first, true)),
        _ => None,
    };
    Some(Clue::new(line, words.by_axes().or_else(by_order)?))
}

/// Of two words the first labels the rows. One word may label the header as well as the column
/// below it, so it counts only if there are no `other_clues`.
fn in_corner(text: &str, other_clues: bool) -> Option<Clue> {
    let words = Words::new(text);
    let by_order = || match (&words.ends()[..], &words.axes()[..]) {
        (&[is_target], &[is_row]) => Some((is_target == is_row, true)),
        (&[is_target], _) if !other_clues => {
            let is_heading = words.0 == [Word::Noun(is_target)] && !text.ends_with(':');
            Some((is_target, is_heading))
        }
        (&[first, _, ..], _) => Some((first, true)),
        _ => None,
    };
    Some(Clue::new(text, words.by_axes().or_else(by_order)?))
}
