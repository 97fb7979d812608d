//! A table with a row for each link. Its nodes are those that the links name.

use std::collections::HashMap;

use super::circuits::{Hints, Listing};
use super::link_columns::LinkColumns;
use super::status::{self, Answers, Service};
use super::{Cell, Column, FORMAT, Row, link_table, opposite_rows, second_table};
use crate::format::draft::{Draft, DraftLink};
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::units::{Dimension, squeeze};
use crate::format::{Cause, ReadError, ReadOptions, names};

/// What programs write for an end that they lack. As a node, it would join unrelated links.
const NO_NODES: [&str; 10] = [
    "NaN", "nan", "NULL", "null", "N/A", "n/a", "#N/A", "#REF!", "<NA>", "-",
];

pub(in crate::format) fn read(source: &Source, options: &ReadOptions) -> Result<Draft, ReadError> {
    let mut draft = Draft::new(FORMAT);
    let mut table = link_table::find(source, &options.columns)?;
    table.choose(&options.columns, "links", &mut draft);
    let columns = LinkColumns::find(&mut table)?;
    let LinkColumns { ends, id, .. } = columns;
    let key = [ends.map(Some), columns.interfaces, [id, None]].concat();
    let key = Vec::from_iter(key.into_iter().flatten());
    second_table::refuse(&table, second_table::NOT_LINKS, columns.capacities[0], &key)?;
    let mut service = Service::new(&mut table, ends)?;
    let two_way = Answers::two_way(&mut table)?;
    let factor = columns.weight_factor(&table);

    // Capacities that will be replaced may be absent.
    let [capacity, reverse_capacity] = columns.capacities;
    let is_replaced = options.capacity.is_uniform();
    let mut capacities = Column::quantities(capacity, Dimension::Traffic);
    let mut delays = Column::quantities(columns.delays[0], Dimension::Time);
    let (mut spellings, mut listings) = (HashMap::new(), Vec::new());
    let numeric = [columns.capacities, columns.delays, columns.weights].concat();
    let notices = table.read(numeric.into_iter().flatten(), |row| {
        if service.skips(row)? {
            return Ok(());
        }
        let [from, to] = [0, 1].map(|side| {
            let place = columns.places[side];
            node(&mut draft, &mut spellings, row, ends[side], place)
        });
        let ends = [from?, to?];
        let usable = |column| {
            if is_replaced {
                row.finite(column)
            } else {
                column
            }
        };
        let installed = row.quantity(usable(capacity), &mut capacities)?;
        if let Some(column) = capacity.filter(|_| installed.is_none() && !is_replaced) {
            return Err(row.missing(column));
        }
        let [weight, reverse_weight] = columns.weights.map(|column| row.scaled(column, factor));
        let (weight, reverse_weight) = (weight?, reverse_weight?);
        let link = DraftLink {
            at: row.at(),
            name: row
                .get(id)
                .map_or_else(|| draft.name_by_ends(ends), Cell::new_name),
            ends,
            installed: installed.unwrap_or_default(),
            delay: row.quantity(columns.delays[0], &mut delays)?,
            weights: [weight, reverse_weight.or(weight)],
            interfaces: (columns.interfaces).map(|column| row.given(column).map(Cell::new_name)),
            area: columns.area(row)?,
            one_way: two_way.of(row)?.is_some_and(|(both, _)| !both),
            ..DraftLink::default()
        };
        let reverse_capacity = row.quantity(usable(reverse_capacity), &mut capacities)?;
        listings.push(Listing {
            has_id: row.given(id).is_some(),
            has_reverse_weight: reverse_weight.is_some(),
            reverse_capacity: reverse_capacity.filter(|_| !is_replaced),
            reverse_delay: row.quantity(columns.delays[1], &mut delays)?,
            time: row.get(columns.time).map(Cell::new_name),
        });
        draft.add_link(link).map_err(|cause| row.error(cause))
    })?;
    let left_out = service.notice("links");
    if draft.links.is_empty() {
        let cause = left_out.map_or("the table has a header but no links".into(), |notice| {
            format!("no link is left: {notice}")
        });
        return Err(source.refuse(Cause::Missing(cause)));
    }
    draft.notices.extend(notices);
    (draft.notices).extend(left_out.into_iter().chain(status::unheeded(&table)));
    if factor > 1 {
        draft.note(format!(
            "multiplied the weights by {factor} to make them whole, which keeps the shortest paths"
        ));
    }
    draft.capacity_unit = capacities.traffic_unit();
    draft.unknown_capacity_unit = columns.unknown_unit;
    draft.delays_in_ms = delays.has_unit();
    let says = |column: Column, word| squeeze(&table.heading(column.index)).contains(word);
    let hints = Hints {
        names_circuits: id.is_some_and(|id| says(id, "circuit")),
        names_neighbors: ["neighbo", "nbr", "peer"]
            .iter()
            .any(|word| says(ends[1], word)),
    };
    opposite_rows::settle(&mut draft, listings, hints, source, options.links)?;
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
    if NO_NODES.contains(&cell.text()) {
        return Err(row.missing(column));
    }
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
