//! The oracle: lists every path of every pair and tries their combinations.
//!
//! Of the library it uses only the instance and, for the weights of given paths, `realize`.

use std::time::Duration;

use itertools::Itertools;
use uspr::{
    ArcId, Constraints, Instance, NodeId, PairId, PinnedPath, Ratio, Realization, Routing, Weights,
};

/// The best routing that has weights.
#[derive(Clone, Debug)]
pub struct Optimum {
    /// Its congestion.
    pub congestion: Ratio,
    /// Its paths.
    pub routing: Routing,
    /// Weights that induce it.
    pub weights: Weights,
}

/// Every path without a repeated node, over all arcs.
pub fn simple_paths(instance: &Instance, source: NodeId, target: NodeId) -> Vec<Vec<ArcId>> {
    let (mut open, mut paths) = (vec![Vec::<ArcId>::new()], Vec::new());
    while let Some(path) = open.pop() {
        let at = path.last().map_or(source, |&arc| instance[arc].to);
        if at == target {
            paths.push(path);
            continue;
        }
        for &arc in instance.arcs_out(at) {
            if path
                .iter()
                .all(|&earlier| instance[earlier].from != instance[arc].to)
            {
                open.push([&path[..], &[arc]].concat());
            }
        }
    }
    paths
}

/// The paths that a pair may take: with capacity, within its bounds, and as pinned.
pub fn allowed_paths(
    instance: &Instance,
    constraints: &Constraints,
    id: PairId,
) -> Vec<Vec<ArcId>> {
    let pair = &instance[id];
    let mut paths = simple_paths(instance, pair.source, pair.target);
    paths.retain(|path| {
        let delay: u64 = path.iter().map(|&arc| instance[arc].delay).sum();
        path.iter().all(|&arc| instance[arc].capacity > 0)
            && pair.max_delay.is_none_or(|bound| delay <= bound)
            && pair
                .max_hops
                .is_none_or(|limit| path.len() <= limit as usize)
            && constraints
                .fixed
                .iter()
                .all(|pin| pin.pair != id || pin.arcs == *path)
    });
    paths
}

/// Whether two paths both lead from some u to some v, over different arcs.
pub fn conflict(instance: &Instance, a: &[ArcId], b: &[ArcId]) -> bool {
    (0..a.len()).cartesian_product(0..b.len()).any(|(i, j)| {
        let meet = |(&x, &y): (&ArcId, &ArcId)| instance[x].to == instance[y].to;
        instance[a[i]].from == instance[b[j]].from
            && a[i] != b[j]
            && a[i..].iter().cartesian_product(&b[j..]).any(meet)
    })
}

/// Whether no two of the paths conflict.
pub fn obeys_bellman(instance: &Instance, routing: &Routing) -> bool {
    let mut pairs = routing.paths().array_combinations();
    pairs.all(|[a, b]| !conflict(instance, a, b))
}

/// Weights that make each path the only shortest one of its pair, if there are any.
pub fn weights_for(instance: &Instance, symmetric: bool, paths: &[PinnedPath]) -> Option<Weights> {
    let mut constraints = Constraints::default();
    constraints.symmetric = symmetric;
    match uspr::realize(instance, paths, &constraints, Duration::from_secs(600)).unwrap() {
        Realization::Weights(weights) => Some(weights),
        Realization::Conflict(_) => None,
        other => panic!("no verdict on {paths:?}: {other:?}"),
    }
}

/// The least congestion over all weights; `None` if no weights are valid.
pub fn optimum(instance: &Instance, constraints: &Constraints) -> Option<Optimum> {
    let mut best = None;
    search(instance, constraints, &mut |routing, congestion| {
        let pins = instance.pair_ids().zip(routing.paths());
        let pins = pins.map(|(pair, path)| PinnedPath::new(pair, path.to_vec()));
        let Some(weights) = weights_for(instance, constraints.symmetric, &pins.collect_vec())
        else {
            return false;
        };
        best = Some(Optimum {
            congestion,
            routing: routing.clone(),
            weights,
        });
        true
    });
    best
}

/// The least congestion of the routings that obey Bellman's principle, with or without weights.
pub fn bellman_optimum(instance: &Instance, constraints: &Constraints) -> Option<Ratio> {
    search(instance, constraints, &mut |_, _| true)
}

/// Offers each routing without a conflict that beats all that `accept` has taken so far.
fn search(
    instance: &Instance,
    constraints: &Constraints,
    accept: &mut dyn FnMut(&Routing, Ratio) -> bool,
) -> Option<Ratio> {
    let allowed = |pair| allowed_paths(instance, constraints, pair);
    let choices = instance.pair_ids().map(allowed).collect_vec();
    let mut best = None;
    let mut open = vec![Vec::<&[ArcId]>::new()];
    while let Some(chosen) = open.pop() {
        let routing: Routing = chosen.iter().collect();
        let congestion = routing.congestion(instance);
        if best.is_some_and(|best| congestion >= best) {
            continue;
        }
        match choices.get(chosen.len()) {
            Some(paths) => {
                let fits = |path: &&Vec<_>| !chosen.iter().any(|old| conflict(instance, old, path));
                open.extend(
                    paths
                        .iter()
                        .filter(fits)
                        .map(|path| [&chosen[..], &[path]].concat()),
                );
            }
            None if accept(&routing, congestion) => best = Some(congestion),
            None => {}
        }
    }
    best
}
