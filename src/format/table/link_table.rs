//! Finds the table of links in a file, and says what the file is if it has none.

use std::collections::HashSet;
use std::iter::once;

use super::cells::{Cell, Delimiter};
use super::columns::FROM;
use super::ends::{has_ends, has_numbered_ends};
use super::header::chosen_in;
use super::notation::split_unit;
use super::sheet::{Table, filled};
use crate::format::source::Source;
use crate::format::units::{Dimension, line_rate, squeeze};
use crate::format::{Cause, ColumnChoice, ReadError, names, native};

pub(super) fn find<'a>(
    source: &'a Source,
    choices: &[ColumnChoice],
) -> Result<Table<'a>, ReadError> {
    let found = Table::find_any(source, |cells| has_ends(cells, choices));
    let is_chosen = |table: &Table| {
        (choices.iter()).any(|choice| chosen_in(&table.header, choice, false).is_some())
    };
    let found = found.filter(|table| is_chosen(table) || !has_data_for_header(table));
    if found.is_none()
        && has_numbered_ends(choices)
        && let Some(table) = Table::first(source, false)
    {
        return Ok(table.without_header());
    }
    let is_headed = found.is_some();
    if !is_headed && native::starts_with_record(&source.text) {
        return Err(source.refuse(native::no_sections()));
    }
    let Some(table) = found.or_else(|| Table::first(source, true)) else {
        return Err(source.refuse(Cause::WrongKind(UNRECOGNISED.into())));
    };
    if is_matrix(&table) {
        let cause = "this is a matrix, not a table of links: give a matrix of traffic with \
                     `--demands`, and list links a row each under `from,to,capacity`";
        return Err(table.fault(0, Cause::WrongKind(cause.into())));
    }
    if is_headed {
        return Ok(table);
    }
    let is_even = (table.rows().next()).is_none_or(|row| row.len() == table.header.len());
    let lacks_header = is_even && (table.header.iter().any(is_value) || names_nodes(&table));
    let headings = table.headings();
    let cause = if lacks_header {
        if let Some(table) = Table::first(source, false).and_then(self_evident) {
            return Ok(table);
        }
        format!(
            "the header is missing, as the first row holds {headings}: add a header that has the \
             columns `from` and `to`, or number them, as in \
             `--column from=1 --column to=2 --column capacity=3`"
        )
    } else if is_even {
        format!(
            "{UNRECOGNISED}. The headings here are {headings}: \
             name the ends with `--column from=HEADING --column to=HEADING`"
        )
    } else {
        UNRECOGNISED.into()
    };
    Err(source.refuse(Cause::WrongKind(cause)))
}

/// A table is the last format to be tried, so its error speaks for all.
const UNRECOGNISED: &str = "the format is not recognised: expected SNDlib, REPETITA, node-link \
    JSON, GraphML, GML, a link-state dump, or CSV with a header that has the columns `from` and `to`";

/// `Site 1,Site 2,10` reads like a header, and is the first link of a table that has none.
fn has_data_for_header(table: &Table) -> bool {
    let is_word = |cell: &Cell| FROM.fit(cell.text()).is_some_and(|fit| fit.rank == 0);
    let mut rest = filled(&table.header).skip(2).peekable();
    !table.header.iter().any(is_word)
        && (rest.peek().is_some() || names_nodes(table))
        && rest.all(is_value)
}

fn is_value(cell: &Cell) -> bool {
    cell.is_number() || line_rate(cell.text()).is_some()
}

/// Whether one of the first two headings comes again below them.
fn names_nodes(table: &Table) -> bool {
    let ends = Vec::from_iter(filled(&table.header).take(2).map(Cell::text));
    (table.rows()).any(|row| filled(&row).take(2).any(|cell| ends.contains(&cell.text())))
}

/// Whether the headings label the rows too, or head a square of numbers with an empty diagonal.
fn is_matrix(table: &Table) -> bool {
    let size = filled(&table.header).count();
    let rows = Vec::from_iter(table.rows().take(size.min(200) + 1));
    let is_numeric = |cells: &[Cell]| {
        2 * filled(cells).filter(|cell| cell.is_number()).count() >= filled(cells).count()
    };
    let is_text = |cell: &Cell| !cell.text().is_empty();
    let Some(corner) = rows.first().and_then(|row| row.iter().position(is_text)) else {
        return false;
    };
    // Some programs leave the corner out.
    let start = corner + usize::from(rows[0].len() <= table.header.len());
    let headings = filled(table.header.get(start..).unwrap_or_default());
    let headings = HashSet::<_>::from_iter(headings.map(|cell| names::fold(cell.text())));
    let labelled = rows.iter().filter_map(|row| {
        let (label, rest) = row.get(corner..)?.split_first()?;
        Some(names::fold(label.text())).filter(|label| headings.contains(label) && is_numeric(rest))
    });
    let labelled = HashSet::<_>::from_iter(labelled).len();
    let is_zero = |cell: &Cell| cell.text().chars().all(|c| "0.,-".contains(c));
    let is_bare = |(index, row): (usize, &Vec<Cell>)| {
        row.get(index).is_some_and(is_zero) && row.iter().all(|c| c.is_number() || is_zero(c))
    };
    let has_corner = start == corner || table.header.get(corner).is_none_or(|c| !c.is_number());
    labelled > 1 && 2 * labelled > headings.len().min(200) && has_corner
        || rows.len() == size && rows.iter().enumerate().all(is_bare)
        || rows.len() + 1 == size && once(&table.header).chain(&rows).enumerate().all(is_bare)
}

/// A table of three columns whose third shows what it is: rates with units, or Rocketfuel's weights.
fn self_evident(table: Table) -> Option<Table> {
    let mut table = Some(table.without_header()).filter(|table| table.width() == 3)?;
    let is_rate = |cell: Cell| {
        let unit = squeeze(split_unit(cell.text()).1);
        cell.is_number() && Dimension::Traffic.unit(&unit).is_some()
    };
    // Rocketfuel names a router by its city, such as `Perth,+Australia4160`.
    let is_city = |cell: Cell| cell.text().trim_end_matches(',').contains([',', '+']);
    let (meaning, what) = if table.values(2).all(is_rate) {
        ("capacity", "a capacity")
    } else if table.body.delimiter == Delimiter::Blanks && table.values(0).any(is_city) {
        ("weight", "a weight, as in Rocketfuel's maps")
    } else {
        return None;
    };
    table.chosen = vec![("from", 0), ("to", 1), (meaning, 2)];
    (table.notices).push(format!(
        "the header is missing: took the columns for two nodes and {what}"
    ));
    Some(table)
}
