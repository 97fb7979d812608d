//! Substitutes weights into the feasibility LP in its potential form.
//!
//! For each target, with r the distances to it: an arc uv has w + r(v) - r(u) = 0 if it is on a path
//! to that target, and w + r(v) - r(u) >= 1 if it is another arc out of a node of such a path. All
//! other arcs have at least 0, as distances do.

use itertools::Itertools;

use crate::network::{ArcId, Instance, Weights};
use crate::paths::ShortestPaths;
use crate::stop::Stop;

/// Whether routers could run on the weights, and they make each path the unique shortest between
/// its ends. `None` if `stop` came first.
pub(crate) fn satisfies(
    instance: &Instance,
    paths: &[&[ArcId]],
    weights: &Weights,
    stop: Stop,
) -> Option<bool> {
    if !instance.can_route_on(weights) {
        return Some(false);
    }
    let weights = weights
        .as_slice()
        .iter()
        .map(|&weight| i64::from(weight))
        .collect_vec();
    let mut paths_to = vec![Vec::new(); instance.nodes().len()];
    for &path in paths {
        if let Some(&last) = path.last() {
            paths_to[instance[last].to.index()].push(path);
        }
    }
    let mut search = ShortestPaths::default();
    let mut meter = stop.meter_with_grace();
    let targets = instance
        .node_ids()
        .zip(paths_to)
        .filter(|(_, paths)| !paths.is_empty());
    for (target, paths) in targets {
        meter.spend(instance.search_steps())?;
        search.run(instance, &weights, target);
        let mut taken = vec![None; instance.nodes().len()];
        let mut arcs = paths.into_iter().flatten();
        let is_tree = arcs.all(|&arc| *taken[instance[arc].from.index()].get_or_insert(arc) == arc);
        let potential = &search.distance;
        let row_holds = |id: ArcId| {
            let arc = &instance[id];
            let slack =
                weights[id.index()] + potential[arc.to.index()] - potential[arc.from.index()];
            taken[arc.from.index()]
                .is_none_or(|own| if own == id { slack == 0 } else { slack >= 1 })
        };
        if !is_tree || !instance.arc_ids().all(row_holds) {
            return Some(false);
        }
    }
    Some(true)
}
