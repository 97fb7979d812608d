//! Whether the labels around a matrix say that its rows are the destinations.

use itertools::Itertools;

use super::cells::Cell;
use super::role::is_one_of;
use super::sheet::{Table, filled};
use crate::format::error::excerpt;
use crate::format::names::Lookup;
use crate::format::{Cause, ReadError};

const SOURCES: &str = "source sources src origin origins orig ingress sender senders tx";
const TARGETS: &str = "destination destinations dest dst target targets egress receiver receivers \
                       sink sinks rx";

#[derive(Clone, Copy, PartialEq)]
enum Word {
    /// `from` or `to`, which any sentence may have.
    Preposition {
        is_target: bool,
    },
    Noun {
        is_target: bool,
    },
    Axis {
        is_row: bool,
    },
}

impl Word {
    fn is_target(self) -> Option<bool> {
        match self {
            Self::Preposition { is_target } | Self::Noun { is_target } => Some(is_target),
            Self::Axis { .. } => None,
        }
    }

    fn is_row(self) -> Option<bool> {
        match self {
            Self::Axis { is_row } => Some(is_row),
            _ => None,
        }
    }
}

fn words(text: &str) -> Vec<Word> {
    // An arrow between two words joins them. Beside one, or with `↓`, it points along the header.
    let points = text.contains('↓') || text.trim_end().ends_with(['→', '>']);
    let mut spaced = String::new();
    for (before, c) in std::iter::once(' ')
        .chain(text.chars().take(400))
        .tuple_windows()
    {
        match c {
            '↓' => spaced.push_str(" row "),
            '→' | '>' if points => spaced.push_str(" column "),
            _ if before.is_lowercase() && c.is_uppercase() => spaced.extend([' ', c]),
            _ => spaced.push(c),
        }
    }
    let word = |word: &str| {
        let either = |no, yes| {
            is_one_of(word, yes)
                .then_some(true)
                .or(is_one_of(word, no).then_some(false))
        };
        (either(SOURCES, TARGETS).map(|is_target| Word::Noun { is_target }))
            .or(either("from", "to").map(|is_target| Word::Preposition { is_target }))
            .or(either("column columns col cols", "row rows").map(|is_row| Word::Axis { is_row }))
    };
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter_map(word)
        .collect()
}

/// What a text such as `rows are destinations` or `from column to row` says about the rows.
fn by_axes(words: &[Word]) -> Option<bool> {
    let axes = Vec::from_iter(words.iter().filter_map(|word| word.is_row()).dedup());
    if let [first, _, ..] = axes[..] {
        let ends = Vec::from_iter(words.iter().filter_map(|word| word.is_target()).dedup());
        if let [.., end, _] = ends[..] {
            return Some(end == first);
        }
    }
    let at = words.iter().position(|word| word.is_row().is_some())?;
    let is_noun = |word: &&Word| matches!(word, Word::Noun { .. });
    let after = words[at..].iter().find(is_noun);
    let noun = after.or_else(|| words[..at].iter().rfind(is_noun))?;
    Some(noun.is_target()? == axes[0])
}

/// The end that a label such as `Source` names, if it names only one.
fn sole_end(words: &[Word]) -> Option<bool> {
    let mut ends = words.iter().filter_map(|word| word.is_target());
    ends.all_equal_value().ok()
}

/// Reads the labels around the column `corner`. A row that holds only such a label is taken off.
pub(super) fn rows_are_targets(
    table: &mut Table,
    corner: usize,
    nodes: &Lookup,
) -> Result<bool, ReadError> {
    // Each label with whether it makes the rows the targets.
    let mut labels = Vec::new();
    let is_label = |cell: &&Cell| {
        cell.text().split_whitespace().count() <= 3 && nodes.get(cell.name()).is_none()
    };
    let mut add = |cell: &Cell, is_row: bool| {
        let end = sole_end(&words(cell.text())).filter(|_| is_label(&cell));
        labels.extend(end.map(|is_target| (cell.text().to_owned(), is_target == is_row)));
        end.is_some()
    };
    for cell in table.above.iter().skip(corner + 1) {
        add(cell, false);
    }
    let mut body = table.body.clone();
    let below = body.next().unwrap_or_default();
    for cell in table.header[..corner]
        .iter()
        .chain(below.iter().take(corner))
    {
        add(cell, true);
    }
    // pandas prints the name of the columns in the corner, and that of the rows below it.
    let has_name_row =
        filled(&below).count() == 1 && below.get(corner).is_some_and(|cell| add(cell, true));
    if has_name_row {
        table.body = body;
    }
    for line in table.title().lines() {
        let words = words(line);
        let is_corner = line.contains('\\') && sole_end(&words).is_none();
        let by_order = || words.first().filter(|_| is_corner)?.is_target();
        labels.extend(
            by_axes(&words)
                .or_else(by_order)
                .map(|says| (line.to_owned(), says)),
        );
    }

    let text = table.header[corner].text();
    let in_corner = words(text);
    let first = in_corner.iter().find_map(|word| word.is_target());
    let has_axis = in_corner.iter().find_map(|word| word.is_row());
    let says = by_axes(&in_corner).or(match (sole_end(&in_corner), has_axis) {
        (Some(is_target), Some(is_row)) => Some(is_target == is_row),
        // One word in the corner may label the header as well as the column below it.
        (Some(_), None) if !labels.is_empty() => None,
        _ => first,
    });
    let is_noun = in_corner
        .iter()
        .any(|word| matches!(word, Word::Noun { .. }));
    let is_doubtful = sole_end(&in_corner) == Some(true)
        && has_axis.is_none()
        && (!is_noun || text.ends_with(':'));
    labels.extend(says.map(|says| (text.to_owned(), says)));
    // A word alone above the corner may label either side, too.
    let above = table
        .above
        .get(corner)
        .filter(|cell| labels.is_empty() && is_one_of(cell.text(), TARGETS));

    let quote = |(label, _): &(String, bool)| {
        format!("`{}`", excerpt(label.trim_matches([',', ';', '\t', ' '])))
    };
    let named = labels.iter().map(quote).join(" and ");
    let mut verdicts = labels.iter().map(|&(_, says)| says);
    let doubt = match (above, verdicts.clone().all_equal()) {
        (Some(cell), _) => Some(format!(
            "`{}` may label the rows or the columns",
            cell.text()
        )),
        (_, false) => Some(format!("the labels {named} contradict each other")),
        _ if is_doubtful && says.is_some() => {
            Some(format!("{named} may label the rows or the columns"))
        }
        _ => None,
    };
    if let Some(doubt) = doubt {
        let cause = format!(
            "{doubt}: keep only a corner, `from \\ to` if the rows are the sources, \
             or `to \\ from` if they are the destinations"
        );
        return Err(table.fault(corner, Cause::Ambiguous(cause)));
    }
    let transposed = verdicts.any(|says| says);
    if transposed {
        table.notices.push(format!(
            "the rows are the destinations and the columns the sources, by {named}"
        ));
    }
    Ok(transposed)
}
