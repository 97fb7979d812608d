//! A series with a row for each time and a column for each pair of nodes, headed like `Ash->Cedar`.

use std::collections::HashSet;

use itertools::Itertools;

use super::cells::Cell;
use super::columns::TIME;
use super::matrix::{heads_remarks, numeric_columns};
use super::role::is_one_of;
use super::row::Column;
use super::sheet::{Table, filled};
use super::unit_column;
use super::volumes::{Volumes, stated_unit};
use crate::format::draft::Draft;
use crate::format::names::Lookup;
use crate::format::units::{Dimension, refuse_bytes};
use crate::format::{Cause, ReadError};

const ARROWS: [&str; 6] = ["-->", "->", "=>", "→", ">", " to "];
const OTHER_MARKS: [&str; 11] = [
    "_to_", "-to-", "--", "__", "-", "–", "_", ":", "/", "|", ",",
];

/// The name in a heading, and the unit in brackets after it.
fn split_heading(heading: &str) -> (&str, Option<i32>) {
    let bracket = heading.rsplit_once(['(', '[']);
    let stated = bracket.and_then(|(name, rest)| Some((name, Some(stated_unit(rest)?))));
    stated.unwrap_or((heading, None))
}

/// The two nodes that a heading names, if it can be read in only one way.
fn pair(cell: &Cell, nodes: &Lookup) -> Option<[usize; 2]> {
    let (name, _) = split_heading(cell.text());
    let node = |name: &str| {
        nodes
            .get(name)
            .or_else(|| nodes.get(name.trim_matches(['(', ')', '\'', ' '])))
    };
    let marks = ARROWS
        .iter()
        .chain(&OTHER_MARKS)
        .filter(|_| name.len() <= 200);
    let cuts = marks.flat_map(|mark| name.match_indices(mark));
    let mut pairs =
        cuts.filter_map(|(at, mark)| Some([node(&name[..at])?, node(&name[at + mark.len()..])?]));
    pairs.all_equal_value().ok()
}

/// Whether most headings after the first are pairs of nodes.
pub(super) fn is_header(cells: &[Cell], nodes: &Lookup) -> bool {
    let is_label = |cell: &Cell| heads_remarks(cell) || TIME.fit(cell.text()).is_some();
    let (mut pairs, mut others) = (0, 0);
    for (index, cell) in filled(cells).enumerate() {
        if pair(cell, nodes).is_some() {
            pairs += 1;
        } else if cell.is_number() && !cell.text().contains(['>', '→']) {
            return false;
        } else {
            others += usize::from(index > 0 && !is_label(cell));
        }
    }
    pairs >= others.max(1)
}

pub(super) fn read(
    mut table: Table,
    nodes: &Lookup,
    draft: &mut Draft,
) -> Result<Vec<String>, ReadError> {
    let units = unit_column::beside_matrix(&mut table, |cell| pair(cell, nodes).is_some());
    let columns = pair_columns(&mut table, units, nodes)?;
    let mut volumes = match units {
        Some(index) => Volumes::new(table.common_unit(index, Dimension::Traffic)),
        None => Volumes::of(&table, 0)?,
    };
    if let Some(unit) = columns.first().and_then(|(column, _)| column.unit) {
        volumes = Volumes::new(Some(unit));
    }
    let (mut matrix, mut summaries) = (0, 0);
    let notices = table.read(columns.iter().map(|&(column, _)| column), |row| {
        let label = row.cells[0].text();
        if row.cells[0].is_total() || is_one_of(label, "mean average avg max maximum min minimum") {
            summaries += 1;
            return Ok(());
        }
        // A row of dashes may stand for units.
        if filled(row.cells).all(|cell| cell.text() == "-") {
            return Ok(());
        }
        for &(column, ends) in &columns {
            volumes.add(draft, row, column, (ends, matrix))?;
        }
        matrix += 1;
        Ok(())
    })?;
    volumes.finish(draft);
    if summaries > 0 {
        draft.note(format!(
            "skipped {summaries} of the rows: totals, means or extremes"
        ));
    }
    if matrix > 1 {
        draft.note(format!("read {matrix} traffic matrices, one from each row"));
    }
    Ok(notices)
}

/// The columns of volumes, each with its pair. Numbers under any other heading are refused.
fn pair_columns(
    table: &mut Table,
    units: Option<usize>,
    nodes: &Lookup,
) -> Result<Vec<(Column, [usize; 2])>, ReadError> {
    let numeric = numeric_columns(table);
    let (mut columns, mut listed) = (Vec::new(), HashSet::new());
    for (index, is_numeric) in numeric.into_iter().enumerate().take(table.width()) {
        let cell = &table.header[index];
        let (name, unit) = split_heading(cell.text());
        let parts = ARROWS.iter().find_map(|arrow| name.split_once(arrow));
        let names_node = || name.split(['-', '_']).any(|part| nodes.get(part).is_some());
        let is_time = TIME.fit(name).is_some() || index == 0 && parts.is_none() && !names_node();
        match pair(cell, nodes) {
            _ if table.used[index] => continue,
            Some(ends) if listed.insert(ends) => {
                refuse_bytes(cell.text()).map_err(|cause| table.fault(index, cause))?;
                let column = Column::new(index, "volume");
                columns.push((
                    Column {
                        unit,
                        units,
                        ..column
                    },
                    ends,
                ));
            }
            Some(_) => return Err(table.fault(index, Cause::duplicate("the column", name))),
            None if is_time => {}
            None if heads_remarks(cell) || is_numeric != Some(true) => continue,
            None => {
                let mut ends = parts.into_iter().flat_map(|(from, to)| [from, to]);
                let unknown = ends.find_map(|name| nodes.find("node", name).err());
                let wanted = "a heading that names two nodes in one way, such as `A->B`";
                let cause = unknown.unwrap_or_else(|| Cause::expected(wanted, name));
                return Err(table.fault(index, cause));
            }
        }
        table.used[index] = true;
    }
    Ok(columns)
}
