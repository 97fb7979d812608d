//! Graphs as NetworkX's `node_link_data` writes them.

use itertools::Itertools;

use super::Json;
use super::attributes::{Attribute, Attributes, Measure};
use crate::format::draft::{Direction, Draft, DraftDemand, DraftLink};
use crate::format::source::Source;
use crate::format::table::columns::{
    CAPACITY, DELAY, DEMAND_ID, FROM, FROM_INTERFACE, LINK, MAX_DELAY, MAX_HOPS, REVERSE_WEIGHT,
    TO, TO_INTERFACE, VOLUME, WEIGHT, X, Y,
};
use crate::format::units::Dimension;
use crate::format::{Cause, ReadError, number};

const FORMAT: &str = "node-link JSON";

pub(in crate::format) fn read_network(source: &Source) -> Result<Draft, ReadError> {
    let root = Json::parse(source)?;
    let Some(nodes) = root.get("nodes")?.filter(|nodes| nodes.is_array()) else {
        let cause = "this JSON is no node-link graph: it has no array `nodes`";
        return Err(source.refuse(Cause::WrongKind(cause.into())));
    };
    let mut draft = Draft::new(FORMAT);
    draft.skips_loops = true;
    if let Some(directed) = root.get("directed")? {
        draft.direction = directed.read(|text| match text {
            "true" => Ok(Direction::Directed),
            "false" => Ok(Direction::Bidirected),
            _ => Err(Cause::expected("true or false", text)),
        })?;
    }
    read_nodes(nodes, &mut draft)?;
    // NetworkX 3.4 renamed `links` to `edges`.
    let links = match root.get("links")? {
        Some(links) => links,
        None => root.required("edges")?,
    };
    read_links(links, &mut draft)?;
    if let Some(demands) = find_demands(root)? {
        add_demands(demands, &mut draft)?;
    }
    Ok(draft)
}

/// Reads an array of demands, or an object that has `demands`.
pub(in crate::format) fn read_demands(source: &Source) -> Result<Draft, ReadError> {
    let root = Json::parse(source)?;
    let demands = if root.is_array() {
        Some(root)
    } else {
        find_demands(root)?
    };
    let missing = || source.refuse(Cause::Missing("this JSON has no `demands`".into()));
    let mut draft = Draft::new(FORMAT);
    add_demands(demands.ok_or_else(missing)?, &mut draft)?;
    Ok(draft)
}

fn find_demands(root: Json) -> Result<Option<Json>, ReadError> {
    match (root.get("demands")?, root.get("graph")?) {
        (None, Some(graph)) if graph.is_object() => graph.get("demands"),
        (demands, _) => Ok(demands),
    }
}

fn read_nodes(nodes: Json, draft: &mut Draft) -> Result<(), ReadError> {
    let mut attributes = Attributes::new([&X, &Y]);
    for node in nodes.items()? {
        let point = match (node.get("pos")?, attributes.of(node)?) {
            (Some(pos), _) if pos.is_array() => pos.items()?.next_tuple(),
            (_, [x, y]) => x.zip(y).map(|(x, y)| (x.value, y.value)),
        };
        let position = match point {
            Some((x, y)) => Some((x.read(number::coordinate)?, y.read(number::coordinate)?)),
            None => None,
        };
        node.required("id")?
            .read(|id| draft.declare(id, position, node.at()))?;
    }
    Ok(())
}

fn read_links(links: Json, draft: &mut Draft) -> Result<(), ReadError> {
    let mut attributes = Attributes::new([
        &FROM,
        &TO,
        &LINK,
        &CAPACITY,
        &DELAY,
        &WEIGHT,
        &REVERSE_WEIGHT,
        &FROM_INTERFACE,
        &TO_INTERFACE,
    ]);
    let (mut capacities, mut delays) = (
        Measure::new(Dimension::Traffic),
        Measure::new(Dimension::Time),
    );
    for link in links.items()? {
        let [from, to, id, capacity, delay, weight, back, near, far] = attributes.of(link)?;
        let ends = ends(link, [from, to], draft)?;
        // A NetworkX weight is often a length, and no metric of a router.
        let mut metric = |weight: Option<Attribute>| {
            let whole = number::whole(&weight?.value.text());
            whole
                .map_err(|_| draft.note("ignored weights that are no whole numbers".into()))
                .ok()
        };
        let (weight, back) = (metric(weight), metric(back));
        let text = |attribute: Attribute| attribute.value.text().into_owned();
        let added = draft.add_link(DraftLink {
            at: link.at(),
            name: id.map_or_else(|| draft.name_by_ends(ends), text),
            ends,
            installed: capacities.read(capacity)?.unwrap_or_default(),
            delay: delays.read(delay)?,
            weights: [weight, back.or(weight)],
            interfaces: [near.map(text), far.map(text)],
            ..DraftLink::default()
        });
        added.map_err(|cause| link.error(cause))?;
    }
    draft.capacity_unit = capacities.quantities.traffic_unit();
    draft.delays_in_ms = delays.quantities.has_unit();
    attributes.note_ignored("links", draft);
    draft.rename_repeated_links();
    Ok(())
}

fn add_demands(demands: Json, draft: &mut Draft) -> Result<(), ReadError> {
    if demands.is_object() {
        return add_demand_matrix(demands, draft);
    }
    let mut attributes = Attributes::new([&FROM, &TO, &DEMAND_ID, &VOLUME, &MAX_DELAY, &MAX_HOPS]);
    let (mut volumes, mut bounds) = (
        Measure::new(Dimension::Traffic),
        Measure::new(Dimension::Time),
    );
    for demand in demands.items()? {
        let [from, to, id, volume, max_delay, max_hops] = attributes.of(demand)?;
        let ends = ends(demand, [from, to], draft)?;
        let missing = || demand.error(Cause::Missing("this demand has no `volume`".into()));
        let added = draft.add_demand(DraftDemand {
            name: id.map_or_else(|| draft.name_by_ends(ends), |id| id.value.text().into()),
            ends,
            matrix: 0,
            volume: volumes.read(volume)?.ok_or_else(missing)?,
            max_delay: bounds.read(max_delay)?,
            max_hops: max_hops.map_or(Ok(None), |hops| hops.value.read(number::hop_limit))?,
        });
        added.map_err(|cause| demand.error(cause))?;
    }
    draft.volume_unit = volumes.quantities.traffic_unit();
    draft.bounds_in_ms = bounds.quantities.has_unit();
    attributes.note_ignored("demands", draft);
    Ok(())
}

/// `{source: {target: volume}}`
fn add_demand_matrix(matrix: Json, draft: &mut Draft) -> Result<(), ReadError> {
    let mut volumes = Measure::new(Dimension::Traffic);
    for (from, row) in matrix.members()? {
        for (to, value) in row.members()? {
            let ends = [mention(from, draft)?, mention(to, draft)?];
            let volume = volumes
                .read(Some(Attribute { value, unit: None }))?
                .unwrap_or_default();
            let name = draft.name_by_ends(ends);
            let added = draft.add_demand(DraftDemand {
                name,
                ends,
                volume,
                ..DraftDemand::default()
            });
            added.map_err(|cause| to.error(cause))?;
        }
    }
    draft.volume_unit = volumes.quantities.traffic_unit();
    Ok(())
}

fn mention(id: Json, draft: &mut Draft) -> Result<usize, ReadError> {
    id.read(|name| draft.mention(name, id.at()))
}

fn ends(
    object: Json,
    ends: [Option<Attribute>; 2],
    draft: &mut Draft,
) -> Result<[usize; 2], ReadError> {
    let [Some(from), Some(to)] = ends else {
        return Err(object.error(Cause::Missing(
            "this object needs a `source` and a `target`".into(),
        )));
    };
    Ok([mention(from.value, draft)?, mention(to.value, draft)?])
}
