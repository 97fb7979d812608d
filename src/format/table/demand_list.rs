//! A table with a row for each demand. A column of times, or a column for each time, makes it a series.

use std::collections::HashMap;

use itertools::Itertools;

use super::cells::Cell;
use super::columns::{DEMAND, DEMAND_ID, MAX_DELAY, MAX_HOPS, REVERSE_VOLUME, TIME, VOLUME};
use super::row::Column;
use super::second_table;
use super::sheet::Table;
use super::status::{self, Answers, Service};
use super::times::{Times, heads_one_time, is_time};
use super::volumes::{Volumes, matrix_number};
use crate::format::draft::{Draft, DraftDemand};
use crate::format::names::Lookup;
use crate::format::units::Dimension;
use crate::format::{Cause, ReadError};

pub(super) fn read(
    mut table: Table,
    nodes: &Lookup,
    draft: &mut Draft,
) -> Result<Vec<String>, ReadError> {
    let ends = table.ends()?;
    let mut id = table.column(&DEMAND_ID)?;
    let mut reverse = table.column(&REVERSE_VOLUME)?;
    let mut amounts = volume_columns(&mut table)?;
    if id.is_none() {
        id = table.column(&DEMAND)?;
    }
    let (mut max_delay, max_hops) = (table.column(&MAX_DELAY)?, table.column(&MAX_HOPS)?);
    let mut traffic = Vec::from_iter(amounts.iter_mut().chain(&mut reverse));
    draft.unknown_volume_unit = table.find_units(&mut traffic, Dimension::Traffic)?;
    table.find_units(&mut Vec::from_iter(&mut max_delay), Dimension::Time)?;
    let mut service = Service::new(&mut table, ends)?;
    let two_way = Answers::two_way(&mut table)?;
    let time_columns = time_columns(&mut table, ends, id, nodes)?;
    let key = time_columns
        .iter()
        .map(|&index| Column::new(index, TIME.title));
    let key = Vec::from_iter(key.chain(ends).chain(id));
    second_table::refuse(&table, second_table::NOT_DEMANDS, Some(amounts[0]), &key)?;
    let mut times = Times::new(&mut table, &time_columns);
    note_sums(&mut table, ends, &key, nodes);

    let mut volumes = Volumes::new(amounts[0].unit);
    let mut bounds = Column::quantities(max_delay, Dimension::Time);
    let numeric = amounts
        .iter()
        .copied()
        .chain([reverse, max_delay, max_hops].into_iter().flatten());
    let mut notices = table.read(numeric, |row| {
        if service.skips(row)? {
            return Ok(());
        }
        let [from, to] = ends.map(|column| row.lookup(column, |name| nodes.find("node", name)));
        let (from, to) = (from?, to?);
        let max_delay = row.quantity(row.finite(max_delay), &mut bounds)?;
        let max_hops = row.whole(row.finite(max_hops))?;
        let is_two_way = two_way.of(row)?.is_some_and(|(both, _)| both);
        let first = times.matrix(row)? * amounts.len();
        for (matrix, &column) in (first..).zip(&amounts) {
            let volume = match row.quantity(Some(column), &mut volumes.quantities)? {
                Some(volume) => volume,
                None if amounts.len() == 1 => return Err(row.missing(column)),
                None => {
                    volumes.note_unknown(row, column);
                    continue;
                }
            };
            let back = row.quantity(reverse, &mut volumes.quantities)?;
            let back = back.or(is_two_way.then_some(volume));
            for (ends, volume, ending) in [
                ([from, to], Some(volume), ""),
                ([to, from], back, "_reverse"),
            ] {
                let Some(volume) = volume else { continue };
                let demand = DraftDemand {
                    name: (row.get(id))
                        .map_or_else(|| draft.name_by_ends(ends), |id| id.new_name() + ending),
                    ends,
                    matrix: matrix_number(row, matrix)?,
                    volume,
                    max_delay,
                    max_hops,
                };
                draft.add_demand(demand).map_err(|cause| row.error(cause))?;
            }
        }
        Ok(())
    })?;
    notices.extend(
        service
            .notice("demands")
            .into_iter()
            .chain(status::unheeded(&table)),
    );
    volumes.finish(draft);
    times.finish(draft);
    draft.bounds_in_ms = bounds.has_unit();
    Ok(notices)
}

/// The column of the volumes, or one for each matrix.
fn volume_columns(table: &mut Table) -> Result<Vec<Column>, ReadError> {
    let mut several = table.chosen(&VOLUME);
    if several.is_empty() {
        let timed = table.free().filter(|(_, heading)| heads_one_time(heading));
        several.extend(timed.map(|(index, _)| index));
        // A column `volume` beside them is their peak or their mean.
        if table
            .best(&VOLUME)
            .iter()
            .any(|index| !several.contains(index))
        {
            several.clear();
        }
    }
    if several.len() < 2 {
        return Ok(vec![table.required(&VOLUME)?]);
    }
    let [first, last] = [0, several.len() - 1].map(|at| table.heading(several[at]));
    table.notices.push(format!(
        "read a traffic matrix from each of {} columns, `{first}` to `{last}`",
        several.len()
    ));
    several
        .into_iter()
        .map(|index| table.take(index, &VOLUME))
        .collect()
}

/// The columns that tell matrices apart. Times do so only if a pair of nodes comes at two of them:
/// else they may be the dates on which the demands were ordered.
fn time_columns(
    table: &mut Table,
    ends: [Column; 2],
    id: Option<Column>,
    nodes: &Lookup,
) -> Result<Vec<usize>, ReadError> {
    let chosen = table.chosen(&TIME);
    if !chosen.is_empty() {
        return Ok(chosen);
    }
    let first = table.rows().next().unwrap_or_default();
    let mut columns = table.free_where(|index, heading| {
        TIME.fit(heading).is_some() || first.get(index).is_some_and(|cell| is_time(cell.text()))
    });
    columns.retain(|&index| !table.values(index).map(|cell| cell.new_name()).all_equal());
    let Some(&index) = columns.first() else {
        return Ok(columns);
    };
    let heading = table.heading(index);
    let Some((index, [one, other])) = first_difference(table, ends, &[], &columns, nodes) else {
        table.notices.push(format!(
            "all rows are one traffic matrix, although they differ in `{heading}`: \
             for a matrix at each time, use `--column 'time={heading}'`"
        ));
        return Ok(Vec::new());
    };
    if id.is_some_and(|id| {
        table
            .values(id.index)
            .map(|cell| cell.new_name())
            .all_unique()
    }) {
        let heading = table.heading(index);
        let cause = format!(
            "lines {one} and {other} are of one pair of nodes, and differ in id and in `{heading}`: \
             use `--column 'time={heading}'` for a matrix at each time, \
             or `--column 'ignore={heading}'` to add them"
        );
        return Err(table.fault(index, Cause::Ambiguous(cause)));
    }
    Ok(columns)
}

/// Names an ignored column that is all that tells two rows apart.
fn note_sums(table: &mut Table, ends: [Column; 2], key: &[Column], nodes: &Lookup) {
    let ignored = table.free_where(|_, heading| !heading.is_empty());
    if let Some((index, [one, other])) = first_difference(table, ends, key, &ignored, nodes) {
        let heading = table.heading(index);
        table.notices.push(format!(
            "rows of one pair of nodes are added, such as lines {one} and {other}, which differ in \
             `{heading}`: if it tells matrices apart, use `--column 'time={heading}'`"
        ));
    }
}

/// The first of `columns` in which two rows differ that agree in their ends and in `key`, and their lines.
fn first_difference(
    table: &Table,
    ends: [Column; 2],
    key: &[Column],
    columns: &[usize],
    nodes: &Lookup,
) -> Option<(usize, [usize; 2])> {
    columns.first()?;
    let mut known = HashMap::new();
    table.rows().find_map(|cells| {
        let text = |index: usize| cells.get(index).map_or("", Cell::text).to_owned();
        let pair = ends.map(|end| nodes.get(cells.get(end.index)?.name()));
        let key = key.iter().map(|column| column.index);
        let key = key.filter(|index| !table.ends.contains(index)).map(text);
        let values = Vec::from_iter(columns.iter().copied().map(text));
        let entry = known.entry((pair, key.collect_vec()));
        let (at, first) = entry.or_insert_with(|| (cells[0].at, values.clone()));
        let differing = first.iter().zip(&values).position(|(a, b)| a != b)?;
        let lines = [*at, cells[0].at].map(|at| table.body.source.line(at));
        Some((columns[differing], lines))
    })
}
