//! A matrix of demands whose rows and columns are headed by nodes.

use std::collections::HashSet;

use super::cells::Cell;
use super::columns::TIME;
use super::quantity::is_quantity;
use super::role::is_one_of;
use super::row::Column;
use super::sheet::{Table, filled};
use super::times::Times;
use super::volumes::Volumes;
use super::{orientation, unit_column};
use crate::format::draft::Draft;
use crate::format::names::Lookup;
use crate::format::units::Dimension;
use crate::format::{Cause, ReadError};

fn is_node(cell: &Cell, nodes: &Lookup) -> bool {
    nodes.get(cell.name()).is_some()
}

/// Whether a heading says that its column holds no volumes.
pub(super) fn heads_remarks(cell: &Cell) -> bool {
    let words = "remark remarks note notes comment comments description unit units \
                 rowtotal rowsum";
    cell.is_total() || is_one_of(cell.text(), words)
}

/// Whether the corner is no node, and at least `percent` of the other headings are.
pub(super) fn is_header(cells: &[Cell], nodes: &Lookup, percent: usize) -> bool {
    let (corner, headings) = cells.split_at(corner(cells, nodes) + 1);
    let headings = filled(headings).filter(|cell| !cell.is_total());
    let headings = headings.filter(|cell| is_node(cell, nodes) || !heads_remarks(cell));
    let known = headings.clone().filter(|cell| is_node(cell, nodes)).count();
    !corner.iter().any(|cell| is_node(cell, nodes))
        && known > 0
        && known * 100 >= headings.clone().count() * percent
        // A row of a list without a header is no header either.
        && !(known == 2 && headings.count() == 3 && cells.last().is_some_and(Cell::is_number))
}

/// The first column that may name the rows: the first, unless empty ones stand before it.
fn corner(cells: &[Cell], nodes: &Lookup) -> usize {
    let first = cells.iter().position(|cell| !cell.text().is_empty());
    let first = first.unwrap_or(0);
    first.saturating_sub(usize::from(is_node(&cells[first], nodes)))
}

/// R and pandas print a header that is one cell shorter than the rows.
pub(super) fn lacks_corner(table: &Table, nodes: &Lookup) -> bool {
    let is_labelled =
        |row: Vec<Cell>| row.len() == table.header.len() + 1 && is_node(&row[0], nodes);
    table.header.iter().all(|cell| is_node(cell, nodes))
        && table.rows().next().is_some_and(is_labelled)
}

pub(super) fn read(
    mut table: Table,
    nodes: &Lookup,
    draft: &mut Draft,
) -> Result<Vec<String>, ReadError> {
    let labels = Column::new(label_column(&table, nodes), "from");
    let transposed = orientation::rows_are_targets(&mut table, labels.index, nodes)?;
    let mut volumes = Volumes::of(&table, labels.index)?;
    let is_time = |index: usize, heading: &str| index < labels.index && TIME.fit(heading).is_some();
    let times = [table.chosen(&TIME), table.free_where(is_time)].concat();
    let mut times = Times::new(&mut table, &times);
    table.used[labels.index] = true;
    let units = unit_column::beside_matrix(&mut table, |cell| is_node(cell, nodes));
    let mut columns = node_columns(&mut table, labels.index + 1, nodes)?;
    for (column, _) in &mut columns {
        column.units = units;
    }
    if let Some(index) = units {
        volumes = Volumes::new(table.common_unit(index, Dimension::Traffic));
    }
    let mut listed = HashSet::new();
    let notices = table.read(columns.iter().map(|&(column, _)| column), |row| {
        let is_total = |cell: &Cell| cell.is_total() && !is_node(cell, nodes);
        if filled(&row.cells[..row.cells.len().min(labels.index + 1)]).any(is_total) {
            return Ok(());
        }
        let label = row.required(labels)?;
        let node = row.lookup(labels, |name| nodes.find("node", name))?;
        let matrix = times.matrix(row)?;
        if !listed.insert((node, matrix)) {
            return Err(row.error(Cause::duplicate("the row of node", label.text())));
        }
        columns.iter().try_for_each(|&(column, other)| {
            let ends = if transposed {
                [other, node]
            } else {
                [node, other]
            };
            volumes.add(draft, row, column, (ends, matrix))
        })
    })?;
    volumes.finish(draft);
    times.finish(draft);
    Ok(notices)
}

/// The column that names the rows. A time, a region or an index may stand before it.
fn label_column(table: &Table, nodes: &Lookup) -> usize {
    let corner = corner(&table.header, nodes);
    let first_node = table.header.iter().position(|cell| is_node(cell, nodes));
    let names_rows = |&index: &usize| {
        let mut labels = table.values(index).take(50);
        TIME.fit(table.header[index].text()).is_none() && labels.any(|cell| is_node(&cell, nodes))
    };
    let mut candidates = (corner.saturating_sub(1)..first_node.unwrap_or(0)).take(8);
    candidates.find(names_rows).unwrap_or(corner)
}

/// The columns from `first` on, each with its node. One of remarks is left without a role.
fn node_columns(
    table: &mut Table,
    first: usize,
    nodes: &Lookup,
) -> Result<Vec<(Column, usize)>, ReadError> {
    let numeric = numeric_columns(table);
    let (mut columns, mut listed) = (Vec::new(), HashSet::new());
    for (index, &is_numeric) in numeric.iter().enumerate().skip(first) {
        let cell = table
            .header
            .get(index)
            .filter(|cell| !cell.text().is_empty());
        let Some(cell) = cell else {
            match is_numeric {
                Some(true) if index < table.width() => {
                    let cause = "this column of the matrix has no heading";
                    return Err(table.fault(index, Cause::Missing(cause.into())));
                }
                Some(false) => table.ensure_heading(index),
                _ => {}
            }
            continue;
        };
        let node = match nodes.find("node", cell.name()) {
            _ if table.used[index] => continue,
            Ok(node) => node,
            Err(_) if heads_remarks(cell) || is_numeric != Some(true) => {
                table.used[index] = cell.is_total();
                continue;
            }
            Err(cause) => return Err(table.fault(index, cause)),
        };
        if !listed.insert(node) {
            let cause = Cause::duplicate("the column of node", cell.text());
            return Err(table.fault(index, cause));
        }
        table.used[index] = true;
        columns.push((Column::new(index, "volume"), node));
    }
    Ok(columns)
}

/// For each column, whether any of its cells is a volume; `None` if all are empty.
pub(super) fn numeric_columns(table: &Table) -> Vec<Option<bool>> {
    let mut numeric = vec![None; table.header.len()];
    for row in table.rows() {
        numeric.resize(numeric.len().max(row.len()), None);
        for (known, cell) in numeric.iter_mut().zip(&row) {
            if *known != Some(true) && !cell.text().is_empty() {
                *known = Some(is_quantity(cell.text()));
            }
        }
    }
    numeric
}
