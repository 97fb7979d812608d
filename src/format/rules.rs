//! The reading rules: from a draft and the options to an instance.

use std::collections::HashSet;

use itertools::Itertools;

use super::draft::Draft;
use super::error::excerpt;
use super::source::Source;
use super::{
    Capacity, Cause, Delays, Network, ReadError, ReadOptions, direction, geo, lans, limits, table,
};
use crate::{BuildError, Instance, InstanceBuilder, NodeId};

/// Checks what only the whole file can show: declared nodes, unique link ids, no loops.
pub(super) fn validate(draft: &mut Draft, source: &Source) -> Result<(), ReadError> {
    if let Some(node) = draft.nodes.iter().find(|node| !node.declared) {
        return Err(source.error(node.at, Cause::unknown("node", &node.name)));
    }
    if draft.nodes.is_empty() {
        let cause = "the file has no nodes; a file of demands is given with `--demands`";
        return Err(source.refuse(Cause::Missing(cause.into())));
    }
    let listed = draft.links.len();
    if draft.skips_loops {
        draft.links.retain(|link| link.ends[0] != link.ends[1]);
    }
    if let loops @ 1.. = listed - draft.links.len() {
        draft.note(format!(
            "skipped {loops} of the links: from a node to itself"
        ));
    }
    let mut names = HashSet::new();
    for link in &draft.links {
        if link.ends[0] == link.ends[1] {
            return Err(source.error(link.at, BuildError::Loop(excerpt(&link.name))));
        }
        if !names.insert(&link.name) {
            return Err(source.error(link.at, Cause::duplicate("link", &link.name)));
        }
    }
    Ok(())
}

/// Applies the options to a valid draft. `demand_rules` are those that gave it its demands.
pub(super) fn apply(
    mut draft: Draft,
    source: &Source,
    options: &ReadOptions,
    demand_rules: Vec<String>,
) -> Result<Network, ReadError> {
    let mut rules = vec![
        direction::settle(&mut draft, source, options.links)?.into(),
        choose_capacities(&mut draft, options.capacity),
    ];
    rules.extend(lans::join_shared_interfaces(&mut draft, source)?);
    lans::place(&mut draft);
    rules.splice(..0, std::mem::take(&mut draft.rules));
    rules.extend(demand_rules);
    rules.extend(limit_hops(&mut draft, options.ignore_hop_limits).map(String::from));
    rules.extend(choose_delays(&mut draft, source, options)?.map(String::from));
    let geographic = not_geographic(&draft).is_none();
    let mut notices = std::mem::take(&mut draft.notices);
    let (format, pixels, unit) = (draft.format, draft.pixels, draft.capacity_unit);
    let (protocol, max_path_weight) = (draft.protocol, draft.max_path_weight);
    rules.extend(max_path_weight.map(|most| {
        format!(
            "the weights on a path sum to at most {most}, so that it is lighter than a drained link"
        )
    }));
    draft.bundle |= options.bundle;
    let bundle = draft.bundle;
    let mut instance = build(draft).map_err(|cause| source.refuse(cause))?;
    if bundle {
        let sizes = instance.links().iter().map(|link| link.members.len());
        let (members, bundles) = (
            sizes.clone().sum::<usize>(),
            sizes.filter(|&size| size > 0).count(),
        );
        rules.push(format!(
            "equal parallel links act as one, and a link failure takes one member: \
             {members} links are joined into {bundles}"
        ));
    }
    if let Some(bound) = options.max_delay {
        instance.bound_delay(bound);
        let unit = if options.max_delay_in_ms { " ms" } else { "" };
        rules.push(format!("every demand's delay is at most {bound}{unit}"));
    }
    if let Some(factor) = options.stretch {
        instance
            .bound_stretch(factor)
            .map_err(|cause| source.refuse(cause))?;
        rules.push(format!(
            "every demand's delay is at most {factor} times its least delay"
        ));
    }
    // A verdict holds for the rounded numbers, so every report says so beside it.
    rules.extend(instance.roundings());
    notices.extend_from_slice(instance.notices());
    notices.extend(unweighted_link(&instance));
    if format == table::FORMAT {
        notices.extend(dead_ends(&instance));
    }
    Ok(Network {
        instance,
        format: format.into(),
        rules,
        notices,
        geographic,
        protocol,
        max_path_weight,
        file: source.name.into(),
        pixels,
        unit,
    })
}

/// Today's weights count only if they are complete.
fn unweighted_link(instance: &Instance) -> Option<String> {
    let mut arcs = (instance.arcs().iter()).filter(|arc| !instance[arc.from].lan);
    let arc = (arcs.clone()).find(|arc| arc.weight.is_none_or(|weight| weight == 0))?;
    arcs.any(|arc| arc.weight.is_some()).then(|| {
        let link = excerpt(&instance[arc.link].name);
        format!("link `{link}` has no weight, so the file's weights are not taken as today's")
    })
}

/// A table declares no nodes, so a misspelt one shows only as a dead end without traffic.
fn dead_ends(instance: &Instance) -> Option<String> {
    let ends = instance
        .pairs()
        .iter()
        .flat_map(|pair| [pair.source, pair.target]);
    let served: HashSet<_> = ends.collect();
    let is_dead_end = |node: &NodeId| {
        !served.contains(node)
            && instance.arcs_out(*node).len() <= 1
            && instance.arcs_in(*node).len() <= 1
    };
    let nodes = instance.node_ids().filter(is_dead_end).take(10);
    let names = nodes
        .map(|node| format!("`{}`", excerpt(&instance[node].name)))
        .join(", ");
    (!served.is_empty() && !names.is_empty())
        .then(|| format!("check the spelling of nodes with one neighbour and no demand: {names}"))
}

fn choose_capacities(draft: &mut Draft, option: Capacity) -> String {
    let mut modules = 0;
    for link in &mut draft.links {
        match option {
            Capacity::Uniform(capacity) | Capacity::Rate(capacity) => link.installed = capacity,
            Capacity::InstalledOrModule if link.installed.is_zero() => {
                link.installed = link.first_module;
                modules += usize::from(!link.installed.is_zero());
            }
            _ => {}
        }
    }
    let total = draft.links.len();
    let empty = draft
        .links
        .iter()
        .filter(|link| link.installed.is_zero())
        .count();
    if total == 0 {
        draft.note("the file has no links; a demand matrix is given with `--demands`".into());
    } else if empty > 0 {
        draft.note(format!(
            "no capacity on {empty} of the {total} links: they carry no demand"
        ));
    }
    match option {
        Capacity::Uniform(capacity) => format!("every link has capacity {capacity}"),
        Capacity::Rate(capacity) => format!("every link has capacity {capacity} Mbit/s"),
        _ if modules == 0 => "capacities are the installed ones".into(),
        _ => format!(
            "capacities are the installed ones, or where that is 0 the first module's \
             ({modules} of {total} links)"
        ),
    }
}

fn limit_hops(draft: &mut Draft, ignore: bool) -> Option<&'static str> {
    draft.demands.iter().find_map(|demand| demand.max_hops)?;
    if !ignore {
        return Some("the hop limits of the demands hold");
    }
    for demand in &mut draft.demands {
        demand.max_hops = None;
    }
    Some("the hop limits of the demands are ignored")
}

fn choose_delays(
    draft: &mut Draft,
    source: &Source,
    options: &ReadOptions,
) -> Result<Option<&'static str>, ReadError> {
    let own_bounds = draft
        .demands
        .iter()
        .any(|demand| demand.max_delay.is_some());
    let rule = match options.delays {
        Some(Delays::Geo) => {
            if let Some(reason) = not_geographic(draft) {
                return Err(source.refuse(Cause::NotGeographic(reason)));
            }
            for link in &mut draft.links {
                let [from, to] = link.ends.map(|end| draft.nodes[end].position);
                link.delay = from.zip(to).map(|(from, to)| geo::delay(from, to));
            }
            draft.delays_in_ms = true;
            Some("link delays are in ms: the great circle at 200 km per ms")
        }
        Some(Delays::Hops) => {
            for link in &mut draft.links {
                let is_port = link.ends.iter().any(|&end| draft.nodes[end].lan);
                link.delay = if is_port {
                    lans::half(1.into())
                } else {
                    Some(1.into())
                };
            }
            draft.delays_in_ms = false;
            Some(match draft.nodes.iter().any(|node| node.lan) {
                true => "every link has delay 1, and so has crossing a LAN",
                false => "every link has delay 1",
            })
        }
        None if draft.links.iter().all(|link| link.delay.is_none()) => None,
        None if draft.delays_in_ms => Some("link delays are the file's, in ms"),
        None => Some("link delays are the file's"),
    };
    let mut undelayed = draft.links.iter().filter(|link| link.delay.is_none());
    if let Some(link) = undelayed.next() {
        if own_bounds || options.max_delay.or(options.stretch).is_some() {
            return Err(source.error(link.at, Cause::NoDelay(excerpt(&link.name))));
        }
        if rule.is_some() {
            let count = undelayed.count() + 1;
            draft.note(format!("no delay on {count} of the links: taken as 0"));
        }
    }
    if options.max_delay.is_some() && options.max_delay_in_ms && !draft.delays_in_ms {
        let cause = "`--max-delay` has a unit and the link delays have none: \
                     give it as a bare number, in their unit";
        return Err(source.refuse(Cause::Ambiguous(cause.into())));
    }
    if own_bounds && draft.bounds_in_ms != draft.delays_in_ms {
        let bare = if draft.bounds_in_ms {
            "link delays"
        } else {
            "delay bounds"
        };
        draft.note(format!("the {bare} have no unit: taken as ms"));
    }
    Ok(rule)
}

/// Why the nodes are not places on the globe.
fn not_geographic(draft: &Draft) -> Option<String> {
    if let Some(node) = draft.nodes.iter().find(|node| node.position.is_none()) {
        return Some(format!("node `{}` has no coordinates", excerpt(&node.name)));
    }
    if draft.pixels {
        return Some("the file has pixel coordinates".into());
    }
    let outside = |(x, y): (f64, f64)| x.abs() > 180.0 || y.abs() > 90.0;
    let node = draft
        .nodes
        .iter()
        .find(|node| node.position.is_some_and(outside))?;
    let name = excerpt(&node.name);
    Some(format!(
        "the file has pixel coordinates: node `{name}` lies outside ±180, ±90"
    ))
}

fn build(draft: Draft) -> Result<Instance, Cause> {
    if let Some(last @ 1..) = draft.demands.iter().map(|demand| demand.matrix).max() {
        let pairs: HashSet<_> = draft.demands.iter().map(|demand| demand.ends).collect();
        limits::VOLUMES.check(pairs.len().saturating_mul(usize::from(last) + 1))?;
    }
    let mut builder = InstanceBuilder::new();
    if draft.bundle {
        builder.bundle();
    }
    let mut ids = vec![NodeId::new(0); draft.nodes.len()];
    for &index in &draft.declared {
        let node = &draft.nodes[index];
        ids[index] = match node.position {
            Some((x, y)) => builder.node_at(&node.name, x, y),
            None => builder.node(&node.name),
        };
        builder.alias(ids[index], node.alias.clone());
        if node.lan {
            builder.lan(&node.name);
        }
    }
    for link in draft.links {
        let [from, to] = link.ends.map(|end| ids[end]);
        let [near, far] = link.interfaces;
        let spec = builder.link(link.name, from, to, link.installed);
        spec.weights(link.weights[0], link.weights[1])
            .interfaces(near, far);
        if let Some(delay) = link.delay {
            spec.delay(delay);
        }
        if let Some(area) = link.area {
            spec.area(area);
        }
        if link.one_way {
            spec.one_way();
        }
    }
    for demand in draft.demands {
        let [source, target] = demand.ends.map(|end| ids[end]);
        let spec = builder.demand(demand.name, source, target, demand.volume);
        spec.matrix(demand.matrix);
        if let Some(bound) = demand.max_delay {
            spec.max_delay(bound);
        }
        if let Some(bound) = demand.max_hops {
            spec.max_hops(bound);
        }
    }
    Ok(builder.build()?)
}
