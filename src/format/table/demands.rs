//! Demands as a list, or as a matrix with a row for each source and a column for each target.

use std::collections::HashSet;

use super::columns::{DEMAND, DEMAND_ID, FROM, MAX_DELAY, MAX_HOPS, TO, VOLUME};
use super::{Cell, Column, FORMAT, Quantities, Table, has_columns, is_total};
use crate::format::draft::{Draft, DraftDemand};
use crate::format::names::Lookup;
use crate::format::source::Source;
use crate::format::units::{Dimension, refuse_bytes, squeeze};
use crate::format::{Cause, ReadError};

/// Reads demands between `nodes`, which become those of the draft.
pub(in crate::format) fn read(
    source: &Source,
    nodes: &[&str],
    lookup: &Lookup,
) -> Result<Draft, ReadError> {
    let mut draft = Draft::with_nodes(FORMAT, nodes).map_err(|cause| source.refuse(cause))?;
    // Nodes may be called `A` and `B`, which are also names of columns.
    let is_list =
        |cells: &[Cell]| has_columns(cells, &[&FROM, &TO]) && !is_matrix_header(cells, lookup, 100);
    let found = Table::find(source, |cells| {
        is_list(cells) || is_matrix_header(cells, lookup, 51)
    });
    let table = found.ok_or_else(|| {
        let cause = "no demands are recognised: expected SNDlib, REPETITA, CSV with the columns \
                     `from`, `to` and `volume`, or a matrix headed by the network's nodes";
        source.refuse(Cause::WrongKind(cause.into()))
    })?;
    let notices = if is_list(&table.header) {
        list(table, lookup, &mut draft)?
    } else {
        matrix(table, lookup, &mut draft)?
    };
    draft.notices.extend(notices);
    Ok(draft)
}

/// Whether the corner is no node, and at least `percent` of the other headings are.
fn is_matrix_header(cells: &[Cell], nodes: &Lookup, percent: usize) -> bool {
    let (corner, headings) = cells.split_at(corner(cells, nodes) + 1);
    let headings = headings
        .iter()
        .filter(|cell| !cell.text().is_empty() && !is_total(cell.text()));
    let known = headings
        .clone()
        .filter(|cell| nodes.get(cell.name()).is_some())
        .count();
    corner.iter().all(|cell| nodes.get(cell.name()).is_none())
        && known > 0
        && known * 100 >= headings.clone().count() * percent
        // A row of a list without a header is no header either.
        && !(known == 2 && headings.count() == 3 && cells.last().is_some_and(Cell::is_number))
}

/// The column of the sources. It is the first, unless empty ones stand before it.
fn corner(cells: &[Cell], nodes: &Lookup) -> usize {
    let first = cells
        .iter()
        .position(|cell| !cell.text().is_empty())
        .unwrap_or(0);
    first.saturating_sub(usize::from(nodes.get(cells[first].name()).is_some()))
}

fn list(mut table: Table, nodes: &Lookup, draft: &mut Draft) -> Result<Vec<String>, ReadError> {
    let [from, to] = table.ends()?;
    let mut id = table.column(&DEMAND_ID)?;
    let volume = table.required(&VOLUME)?;
    if id.is_none() {
        id = table.column(&DEMAND)?;
    }
    let (max_delay, max_hops) = (table.column(&MAX_DELAY)?, table.column(&MAX_HOPS)?);
    let mut volumes = Column::quantities(Some(volume), Dimension::Traffic);
    let mut bounds = Column::quantities(max_delay, Dimension::Time);
    let numeric = [Some(volume), max_delay, max_hops].into_iter().flatten();
    let notices = table.read(numeric, |row| {
        let node = |column| row.lookup(column, |name| nodes.find("node", name));
        let ends = [node(from)?, node(to)?];
        let demand = DraftDemand {
            name: row
                .get(id)
                .map_or_else(|| draft.name_by_ends(ends), Cell::new_name),
            ends,
            matrix: 0,
            volume: row
                .quantity(Some(volume), &mut volumes)?
                .ok_or_else(|| row.missing(volume))?,
            max_delay: row.quantity(max_delay, &mut bounds)?,
            max_hops: row.whole(max_hops)?,
        };
        draft.add_demand(demand).map_err(|cause| row.error(cause))
    })?;
    draft.volume_unit = volumes.traffic_unit();
    draft.bounds_in_ms = bounds.has_unit();
    Ok(notices)
}

fn matrix(mut table: Table, nodes: &Lookup, draft: &mut Draft) -> Result<Vec<String>, ReadError> {
    let source = table.body.source;
    let sources = Column {
        index: corner(&table.header, nodes),
        title: "from",
        unit: None,
    };
    let corner = &table.header[sources.index];
    refuse_bytes(corner.text()).map_err(|cause| source.error(corner.at, cause))?;
    let above = &source.text[..table.header[0].at];
    let unit = stated_unit(corner.text()).or_else(|| stated_unit(above));
    let mut volumes = Quantities::new(Dimension::Traffic, unit);
    let targets = targets(&table, sources.index + 1, nodes)?;
    table.used.fill(true);
    let mut listed = HashSet::new();
    table
        .read(targets.iter().map(|&(column, _)| column), |row| {
            let label = row.required(sources)?;
            if is_total(label.text()) && nodes.get(label.name()).is_none() {
                return Ok(());
            }
            let from = row.lookup(sources, |name| nodes.find("node", name))?;
            if !listed.insert(from) {
                return Err(row.error(Cause::duplicate("the row of node", label.text())));
            }
            for &(column, to) in &targets {
                if from == to && !row.get(column).is_some_and(Cell::is_number) {
                    continue;
                }
                let volume = row.quantity(Some(column), &mut volumes)?;
                if let Some(volume) = volume.filter(|volume| !volume.is_zero()) {
                    let (name, ends) = (draft.name_by_ends([from, to]), [from, to]);
                    let demand = DraftDemand {
                        name,
                        ends,
                        volume,
                        ..DraftDemand::default()
                    };
                    draft.add_demand(demand).map_err(|cause| row.error(cause))?;
                }
            }
            Ok(())
        })
        .inspect(|_| draft.volume_unit = volumes.traffic_unit())
}

/// The columns of a matrix from `first` on, each with its node.
fn targets(table: &Table, first: usize, nodes: &Lookup) -> Result<Vec<(Column, usize)>, ReadError> {
    let (mut targets, mut listed) = (Vec::new(), HashSet::new());
    for (index, cell) in table.header[..table.width()].iter().enumerate().skip(first) {
        let fail = |cause| table.body.source.error(cell.at, cause);
        let node = match nodes.find("node", cell.name()) {
            Err(_) if is_total(cell.text()) => continue,
            Err(_) if cell.text().is_empty() => {
                return Err(fail(Cause::Missing(
                    "this column of the matrix has no heading".into(),
                )));
            }
            found => found.map_err(fail)?,
        };
        if !listed.insert(node) {
            return Err(fail(Cause::duplicate("the column of node", cell.text())));
        }
        targets.push((
            Column {
                index,
                title: "volume",
                unit: None,
            },
            node,
        ));
    }
    Ok(targets)
}

/// A unit such as `Mbps` or `Gbit/s` among the words of a title.
fn stated_unit(title: &str) -> Option<i32> {
    let words = title
        .split(|c: char| !c.is_alphanumeric() && c != '/')
        .map(squeeze);
    words
        .filter(|word| word.len() > 3)
        .find_map(|word| Dimension::Traffic.unit(&word))
}
