//! What routers avoid: a drained link, and a router with the overload bit.
//!
//! Both are left out of the network where that changes no demand's path, and refused elsewhere.

use std::collections::HashSet;

use itertools::Itertools;

use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::{Cause, ReadError};

/// For a draft that has its demands.
pub(super) fn honour(draft: &mut Draft, source: &Source) -> Result<(), ReadError> {
    let detours = std::mem::take(&mut draft.detours);
    if !detours.overloaded.is_empty() {
        bar_transit(draft, source, &detours.overloaded)?;
    }
    if !detours.drained.is_empty() {
        leave_drained(draft, source, &detours.drained)?;
    }
    Ok(())
}

fn arcs(draft: &Draft) -> impl Iterator<Item = [usize; 2]> {
    draft.links.iter().flat_map(|link| {
        let [from, to] = link.ends;
        std::iter::once([from, to]).chain((!link.one_way).then_some([to, from]))
    })
}

/// The sources and targets of the demands that need a path.
fn pairs(draft: &Draft) -> impl Iterator<Item = [usize; 2]> {
    let routed = draft.demands.iter().filter(|demand| {
        !demand.volume.is_zero() || demand.max_delay.is_some() || demand.max_hops.is_some()
    });
    routed
        .map(|demand| demand.ends)
        .filter(|[from, to]| from != to)
}

/// No path crosses a router that has one neighbour, or lacks its arcs in or its arcs out.
fn bar_transit(draft: &mut Draft, source: &Source, overloaded: &[usize]) -> Result<(), ReadError> {
    let both_ways = draft
        .links
        .iter()
        .flat_map(|link| [(link.ends[0], link.ends[1]), (link.ends[1], link.ends[0])]);
    let neighbours = both_ways.unique().counts_by(|(node, _)| node);
    let (sources, targets): (HashSet<_>, HashSet<_>) =
        pairs(draft).map(|[from, to]| (from, to)).unzip();
    let mut barred = HashSet::new();
    for &router in overloaded
        .iter()
        .filter(|router| neighbours.get(router) > Some(&1))
    {
        let (name, at) = (excerpt(&draft.nodes[router].name), draft.nodes[router].at);
        let which = match (sources.contains(&router), targets.contains(&router)) {
            (true, true) => {
                let cause = format!(
                    "`{name}` has the overload bit set, so it carries no transit traffic, while \
                     demands both start and end there; leave out either kind, or clear the bit"
                );
                return Err(source.error(at, Cause::Unsupported(cause)));
            }
            (true, false) => "the arcs into it",
            (false, true) => "the arcs out of it",
            (false, false) => "its links",
        };
        draft.note(format!(
            "`{name}` has the overload bit set and carries no transit traffic: {which} are left out"
        ));
        barred.insert(router);
    }
    let is_usable = |from, to| {
        (!barred.contains(&from) || sources.contains(&from))
            && (!barred.contains(&to) || targets.contains(&to))
    };
    draft.links.retain_mut(|link| {
        let [from, to] = link.ends;
        let (forward, backward) = (is_usable(from, to), !link.one_way && is_usable(to, from));
        if backward && !forward {
            link.ends.reverse();
            link.weights.reverse();
            link.interfaces.reverse();
        }
        link.one_way = !(forward && backward);
        forward || backward
    });
    Ok(())
}

/// Routers take a drained arc only if no path is lighter than its metric. So it is as good as absent
/// if every demand has another path, and the weights on each path sum to less.
fn leave_drained(
    draft: &mut Draft,
    source: &Source,
    drained: &[([usize; 2], u32)],
) -> Result<(), ReadError> {
    let describe = |&([from, to], metric): &([usize; 2], u32)| {
        let [from, to] = [from, to].map(|node| excerpt(&draft.nodes[node].name));
        format!("from `{from}` to `{to}`, with the metric {metric}")
    };
    let mut next = vec![Vec::new(); draft.nodes.len()];
    for [from, to] in arcs(draft) {
        next[from].push(to);
    }
    let targets = pairs(draft).map(|[from, to]| (from, to)).into_group_map();
    for (start, targets) in targets.into_iter().sorted() {
        let reached = reach(&next, start);
        let needed = drained
            .iter()
            .find(|([from, to], _)| reached[*from] && !reached[*to]);
        if let Some((arc, &end)) = needed.zip(targets.iter().find(|&&end| !reached[end])) {
            let [from, to] = [start, end].map(|node| excerpt(&draft.nodes[node].name));
            let cause = format!(
                "the demand from `{from}` to `{to}` has no path but over a drained link ({}); \
                 leave the demand out, or lower the metric",
                describe(arc)
            );
            return Err(source.error(draft.nodes[arc.0[0]].at, Cause::Unsupported(cause)));
        }
    }
    let most = drained
        .iter()
        .map(|&(_, metric)| u64::from(metric) - 1)
        .min();
    let notice = format!(
        "left out {} of the arcs, which are drained and keep their metrics; the first is {}",
        drained.len(),
        describe(&drained[0])
    );
    draft.note(notice);
    draft.max_path_weight = most;
    Ok(())
}

fn reach(next: &[Vec<usize>], start: usize) -> Vec<bool> {
    let (mut reached, mut stack) = (vec![false; next.len()], vec![start]);
    while let Some(node) = stack.pop() {
        if !std::mem::replace(&mut reached[node], true) {
            stack.extend(&next[node]);
        }
    }
    reached
}
