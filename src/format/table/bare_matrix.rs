//! Matrices that do not name their rows: n rows of n numbers, or n × n numbers on each line.

use itertools::Itertools;

use super::cells::Cell;
use super::quantity::is_quantity;
use super::row::{Column, is_infinite, is_no_value};
use super::sheet::{Table, filled};
use super::times::is_time;
use super::volumes::Volumes;
use crate::format::draft::Draft;
use crate::format::error::quoted;
use crate::format::names::Lookup;
use crate::format::{Cause, ReadError};

enum Shape {
    /// Square matrices, one below the other.
    Stacked,
    /// One matrix below a row that names these nodes.
    Headed(Vec<usize>),
    /// A matrix on each line, after this many cells that give its time.
    Flat(usize),
}

/// The positions of the routers among the declared nodes.
fn routers(network: &Draft) -> Vec<usize> {
    let nodes = network.declared.iter();
    nodes.positions(|&node| !network.nodes[node].lan).collect()
}

/// Whether a row could be one of a list without a header: two nodes and a number.
pub(super) fn is_demand(row: &[Cell], nodes: &Lookup) -> bool {
    let mut ends = row.iter().tuple_windows().take(2);
    let is_node = |cell: &Cell| nodes.get(cell.name()).is_some();
    row.len() > 2 && ends.any(|(from, to)| is_node(from) && is_node(to))
}

/// The shape of a table whose first row is in the place of its header.
fn shape(table: &Table, network: &Draft, nodes: &Lookup) -> Option<Shape> {
    let size = routers(network).len();
    let (first, width) = (&table.header, table.width());
    let is_value = |cell: &Cell| {
        cell.is_number()
            || is_no_value(cell.text())
            || is_infinite(cell.text())
            || is_quantity(cell.text())
    };
    let is_bare = |row: &[Cell]| filled(row).all(is_value) && !row[0].text().is_empty();
    let rows = table.body.clone().filter(|row| !row[0].starts_comment());
    let count = rows.clone().count() + 1;
    let named: Option<Vec<_>> = first[..width]
        .iter()
        .map(|cell| nodes.get(cell.name()))
        .collect();
    if width == size
        && count == size + 1
        && rows
            .clone()
            .all(|row| is_bare(&row) && row.len() <= first.len())
    {
        return named
            .filter(|named| named.iter().all_unique())
            .map(Shape::Headed);
    }
    let labels = usize::from(is_time(first[0].text()));
    // A short list of demands between numbered nodes may be square too, but has no empty diagonal.
    let all_rows = || std::iter::once(first.clone()).chain(rows.clone());
    let is_list = || {
        let has_diagonal = |(index, row): (usize, Vec<Cell>)| {
            let cell = row.get(index % size).map_or("", Cell::text);
            cell.contains(|c| matches!(c, '1'..='9'))
        };
        size <= 5
            && all_rows().all(|row| is_demand(&row, nodes))
            && all_rows().enumerate().any(has_diagonal)
    };
    if !is_bare(first) {
        None
    } else if width == size && count.is_multiple_of(size) {
        (!is_list()).then_some(Shape::Stacked)
    } else {
        (width == size.saturating_mul(size) + labels).then_some(Shape::Flat(labels))
    }
}

pub(super) fn fits(table: &Table, network: &Draft, nodes: &Lookup) -> bool {
    shape(table, network, nodes).is_some()
}

/// Why a table of numbers is no matrix of this network.
pub(super) fn misfit(table: &Table, network: &Draft) -> String {
    let (size, rows) = (routers(network).len(), table.rows().count() + 1);
    format!(
        "As a matrix whose rows have no source names, {rows} rows of {} numbers do not fit {size} nodes, \
         which take {size} rows of {size}, or {} numbers on each line",
        table.width(),
        size.saturating_mul(size)
    )
}

pub(super) fn read(
    mut table: Table,
    network: &Draft,
    nodes: &Lookup,
    draft: &mut Draft,
) -> Result<Vec<String>, ReadError> {
    let source = table.body.source;
    let shape = shape(&table, network, nodes).unwrap_or(Shape::Stacked);
    let mut volumes = Volumes::of(&table, 0)?;
    let order = match &shape {
        Shape::Headed(order) => order.clone(),
        _ => {
            table = table.without_header();
            order(network, draft).map_err(|cause| source.refuse(cause))?
        }
    };
    table.numbered = true;
    table.used.fill(true);
    let (size, width) = (order.len(), table.width());
    let (skipped, length) = match shape {
        Shape::Flat(labels) => (labels, size * size),
        _ => (0, size),
    };
    let columns = (skipped..skipped + length).map(|index| Column::new(index, "volume"));
    let mut count = 0;
    let notices = table.read(columns.clone(), |row| {
        if row.cells.len() < skipped + length {
            let cause = format!(
                "this row has {} cells, and the first {width}",
                row.cells.len()
            );
            return Err(row.error(Cause::Syntax(cause)));
        }
        for column in columns.clone() {
            let ends = [order[count / size % size], order[count % size]];
            volumes.add(draft, row, column, (ends, count / (size * size)))?;
            count += 1;
        }
        Ok(())
    })?;
    if !count.is_multiple_of(size * size) {
        let cause = format!("the last matrix has fewer than {size} rows");
        return Err(source.refuse(Cause::Missing(cause)));
    }
    volumes.finish(draft);
    let names = quoted(order.iter().map(|&node| &*draft.nodes[node].name));
    draft.note(format!(
        "the rows have no names: took them for the sources, in the order {names}"
    ));
    if let matrices @ 2.. = count / (size * size) {
        draft.note(format!("read {matrices} traffic matrices"));
    }
    Ok(notices)
}

/// The routers in the order that a bare matrix must mean: that of their numbers, or of the network's
/// list of nodes. A table of links has no such list, so other names must appear in alphabetical order.
fn order(network: &Draft, draft: &Draft) -> Result<Vec<usize>, Cause> {
    let listed = routers(network);
    let name = |&node: &usize| &*draft.nodes[node].name;
    let numbered = |node: &usize| {
        let stem = name(node).trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem, name(node)[stem.len()..].parse::<u64>().ok()?))
    };
    let numbers: Option<Vec<_>> = listed.iter().map(numbered).collect();
    let numbers = numbers.filter(|numbers| numbers.iter().map(|(stem, _)| stem).all_equal());
    let is_table = network.format == draft.format;
    match numbers {
        Some(numbers) if is_table => {
            let sorted = numbers.into_iter().zip(listed).sorted();
            return Ok(sorted.map(|(_, node)| node).collect());
        }
        Some(numbers) if numbers.is_sorted() => return Ok(listed),
        None if !is_table || listed.iter().map(name).is_sorted() => return Ok(listed),
        _ => {}
    }
    Err(Cause::Ambiguous(format!(
        "the rows of this matrix have no source names, and may be sorted or in the network's order \
         ({}): add a first row with the names of the nodes",
        quoted(listed.iter().map(name))
    )))
}
