//! Random networks with a routing that is feasible by construction, for tests.

use fastrand::Rng;
use itertools::Itertools;

use crate::network::{ArcId, Instance, InstanceBuilder, NodeId, Routing, Weights};
use crate::paths::ShortestPaths;

pub(crate) struct Planted {
    pub instance: Instance,
    pub weights: Weights,
    /// The pairs' unique shortest paths under the weights. Many meet their bounds exactly.
    pub routing: Routing,
}

/// A ring with as many chords, among them parallel and one-way links, and a demand for most pairs
/// whose shortest path is unique under random weights up to `max_weight`.
pub(crate) fn planted(random: &mut Rng, nodes: usize, max_weight: u32, symmetric: bool) -> Planted {
    let mut builder = InstanceBuilder::new();
    let ids = (0..nodes)
        .map(|node| builder.node(&format!("N{node}")))
        .collect_vec();
    for index in 0..2 * nodes {
        let step = if index < nodes {
            1
        } else {
            random.usize(1..nodes)
        };
        let (from, to) = (ids[index % nodes], ids[(index + step) % nodes]);
        let link = builder.link(format!("L{index}"), from, to, random.u64(5..20));
        link.delay(random.u64(0..6));
        if index >= nodes && random.u8(..5) == 0 {
            link.one_way();
        }
    }
    let graph = builder.clone().build().unwrap();
    let mut weights = Vec::new();
    for arc in graph.arcs() {
        let twin = arc
            .reverse
            .and_then(|reverse| weights.get(reverse.index()).copied());
        weights.push(
            twin.filter(|_| symmetric)
                .unwrap_or(random.u32(1..=max_weight)),
        );
    }
    let weights = Weights::from(weights);
    let mut routing = Routing::default();
    for (&target, &source) in ids.iter().cartesian_product(&ids) {
        let path = unique_path(&graph, &weights, source, target);
        if let Some(path) = path.filter(|path| !path.is_empty() && random.u8(..6) > 0) {
            let demand = builder.demand(
                format!("D{}-{}", source.index(), target.index()),
                source,
                target,
                random.u64(1..10),
            );
            let delay: u64 = path.iter().map(|&arc| graph[arc].delay).sum();
            match random.u8(..4) {
                0 => demand,
                1 => demand.max_hops(path.len() as u32),
                _ => demand.max_delay(delay + random.u64(..2)),
            };
            routing.push(path);
        }
    }
    Planted {
        instance: builder.build().unwrap(),
        weights,
        routing,
    }
}

pub(crate) fn unique_path(
    instance: &Instance,
    weights: &Weights,
    source: NodeId,
    target: NodeId,
) -> Option<Vec<ArcId>> {
    let weights = weights
        .as_slice()
        .iter()
        .map(|&weight| i64::from(weight))
        .collect_vec();
    let mut search = ShortestPaths::default();
    search.run(instance, &weights, target);
    let distance = |node: NodeId| search.distance[node.index()];
    let (mut at, mut path) = (source, Vec::new());
    while at != target {
        let is_tight =
            |arc: &&ArcId| weights[arc.index()] + distance(instance[**arc].to) == distance(at);
        let &arc = instance
            .arcs_out(at)
            .iter()
            .filter(is_tight)
            .exactly_one()
            .ok()?;
        path.push(arc);
        at = instance[arc].to;
    }
    Some(path)
}
