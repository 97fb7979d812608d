//! A table with a row for each link. Its nodes are those that the links name.

use std::collections::HashMap;

use super::columns::{
    CAPACITY, DELAY, FROM, FROM_INTERFACE, FROM_X, FROM_Y, LINK, OWN_INTERFACE, REVERSE_WEIGHT, TO,
    TO_INTERFACE, TO_X, TO_Y, VOLUME, WEIGHT,
};
use super::{Cell, Column, FORMAT, Row, Table, has_columns};
use crate::format::draft::{Draft, DraftLink};
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::units::Dimension;
use crate::format::{Cause, ReadError, names, native};

/// `needs_capacity` is false if the capacities will be replaced, so that cells may be empty.
pub(in crate::format) fn read(source: &Source, needs_capacity: bool) -> Result<Draft, ReadError> {
    let found = Table::find(source, |cells| has_columns(cells, &[&FROM, &TO]));
    let mut table = found.ok_or_else(|| source.refuse(unrecognised(&source.text)))?;
    let ends = table.ends()?;
    let (capacity, delay) = (table.column(&CAPACITY)?, table.column(&DELAY)?);
    if capacity.is_none() && table.column(&VOLUME)?.is_some() {
        let cause = "this is a table of demands, not of links: give it with `--demands`";
        return Err(source.refuse(Cause::WrongKind(cause.into())));
    }
    let id = table.column(&LINK)?;
    let weights = [table.column(&WEIGHT)?, table.column(&REVERSE_WEIGHT)?];
    let near_interface = match table.column(&FROM_INTERFACE)? {
        None => table.column(&OWN_INTERFACE)?,
        found => found,
    };
    let interfaces = [near_interface, table.column(&TO_INTERFACE)?];
    let places = [
        [table.column(&FROM_X)?, table.column(&FROM_Y)?],
        [table.column(&TO_X)?, table.column(&TO_Y)?],
    ];

    let mut draft = Draft::new(FORMAT);
    let mut spellings = HashMap::new();
    let mut capacities = Column::quantities(capacity, Dimension::Traffic);
    let mut delays = Column::quantities(delay, Dimension::Time);
    let numeric = [capacity, delay, weights[0], weights[1]]
        .into_iter()
        .flatten();
    let notices = table.read(numeric, |row| {
        let [from, to] =
            [0, 1].map(|side| node(&mut draft, &mut spellings, row, ends[side], places[side]));
        let ends = [from?, to?];
        let installed = row.quantity(capacity, &mut capacities)?;
        if let Some(column) = capacity.filter(|_| installed.is_none() && needs_capacity) {
            return Err(row.missing(column));
        }
        let weight = row.whole(weights[0])?;
        let link = DraftLink {
            at: row.at(),
            name: row
                .get(id)
                .map_or_else(|| draft.name_by_ends(ends), Cell::new_name),
            ends,
            installed: installed.unwrap_or_default(),
            delay: row.quantity(delay, &mut delays)?,
            weights: [weight, row.whole(weights[1])?.or(weight)],
            interfaces: interfaces.map(|column| row.get(column).map(Cell::new_name)),
            ..DraftLink::default()
        };
        draft.add_link(link).map_err(|cause| row.error(cause))
    })?;
    if draft.links.is_empty() {
        return Err(source.refuse(Cause::Missing("the table has a header but no links".into())));
    }
    draft.notices.extend(notices);
    draft.capacity_unit = capacities.traffic_unit();
    draft.delays_in_ms = delays.has_unit();
    draft.rename_repeated_links();
    Ok(draft)
}

/// The node at one end of a row's link. `spellings` finds it however it was typed before.
fn node(
    draft: &mut Draft,
    spellings: &mut HashMap<String, usize>,
    row: &Row,
    column: Column,
    [x, y]: [Option<Column>; 2],
) -> Result<usize, ReadError> {
    let cell = row.required(column)?;
    let fail = |cause| row.source.error(cell.at, cause);
    let (name, position) = (cell.new_name(), row.coordinate(x)?.zip(row.coordinate(y)?));
    let Some(&index) = spellings.get(&names::fold(&name)) else {
        let index = draft.declare(&name, position, cell.at).map_err(fail)?;
        spellings.insert(names::fold(&name), index);
        return Ok(index);
    };
    let node = &mut draft.nodes[index];
    if position.is_some_and(|position| *node.position.get_or_insert(position) != position) {
        let cause = format!(
            "node `{}` has other coordinates in an earlier row",
            excerpt(&name)
        );
        return Err(fail(Cause::Ambiguous(cause)));
    }
    if node.name != name {
        let notice = format!(
            "took `{}` for node `{}`",
            excerpt(&name),
            excerpt(&node.name)
        );
        draft.note(notice);
    }
    Ok(index)
}

/// A table is the last format to be tried, so its error speaks for all.
fn unrecognised(text: &str) -> Cause {
    if native::starts_with_record(text) {
        return native::no_sections();
    }
    let cause = "the format is not recognised: expected SNDlib, REPETITA, node-link JSON, \
                 or CSV with a header that has the columns `from` and `to`";
    Cause::WrongKind(cause.into())
}
