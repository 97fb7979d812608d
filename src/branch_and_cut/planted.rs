//! No rule removes a routing that is planted by weights, as long as its loads are within the limits.

use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};
use quickcheck::{Gen, QuickCheck};

use super::layout::{Layout, Lit};
use super::learn::Learner;
use super::propagate::Propagator;
use crate::network::{ArcId, Constraints, Instance, InstanceBuilder, NodeId, Routing};
use crate::stop::Stop;

/// An instance whose bounds and limits the planted paths only just meet.
pub(super) struct Planted {
    pub instance: Instance,
    pub symmetric: bool,
    /// The shortest path of each route.
    paths: Vec<Option<Vec<usize>>>,
    limits: Vec<u64>,
}

impl Planted {
    pub fn new(nodes: usize, random: &mut fastrand::Rng) -> Self {
        let symmetric = random.u8(..4) == 0;
        let mut builder = InstanceBuilder::new();
        let ids: Vec<_> = (0..nodes)
            .map(|node| builder.node(&node.to_string()))
            .collect();
        let mut weights = Vec::new();
        for link in 0..2 * nodes {
            let from = link % nodes;
            let to = (from
                + if link < nodes {
                    1
                } else {
                    random.usize(1..nodes)
                })
                % nodes;
            let spec = builder
                .link(link.to_string(), ids[from], ids[to], random.u64(1..4) * 10)
                .delay(random.u64(..6));
            // The low bits make all sums distinct.
            let weight = |random: &mut fastrand::Rng, side: usize| {
                random.u64(1..9) << 48 | 1u64 << (2 * link + side)
            };
            weights.push(weight(random, 0));
            if !symmetric && random.u8(..5) == 0 {
                spec.one_way();
            } else {
                weights.push(if symmetric {
                    weights[weights.len() - 1]
                } else {
                    weight(random, 1)
                });
            }
        }
        let network = builder.clone().build().unwrap();
        let routes = || itertools::iproduct!(0..nodes, 0..nodes);
        let paths: Vec<_> = routes()
            .map(|(source, target)| shortest_path(&network, &weights, source, target))
            .collect();
        let (matrices, lopsided) = (random.u16(1..3), random.u8(..5) == 0);
        for ((source, target), path) in routes().zip(&paths) {
            let Some(path) = path.as_ref().filter(|_| random.u8(..3) > 0) else {
                continue;
            };
            let volume = random.u64(5..20) << (u8::from(lopsided && random.bool()) * 24);
            let demand = builder
                .demand("", ids[source], ids[target], volume)
                .matrix(random.u16(..matrices));
            match random.u8(..6) {
                0 => demand.max_delay(
                    path.iter()
                        .map(|&arc| network.arcs()[arc].delay)
                        .sum::<u64>(),
                ),
                1 => demand.max_hops(path.len() as u32),
                _ => demand,
            };
        }
        let instance = builder.build().unwrap();
        let path = |pair: &crate::Pair| {
            paths[pair.source.index() * nodes + pair.target.index()]
                .iter()
                .flatten()
                .map(|&arc| ArcId::new(arc))
                .collect::<Vec<_>>()
        };
        let routing: Routing = instance.pairs().iter().map(path).collect();
        let loads =
            (0..instance.matrix_count()).flat_map(|matrix| routing.loads(&instance, matrix));
        let limits = loads
            .map(|load| load + random.u64(..3) * random.u64(..15))
            .collect();
        Self {
            instance,
            symmetric,
            paths,
            limits,
        }
    }

    fn holds(&self, layout: &Layout, lit: Lit) -> bool {
        let (route, element) = layout.split(lit);
        let on = |&arc: &usize| {
            [
                arc,
                layout.arcs + layout.tail[arc],
                layout.arcs + layout.head[arc],
            ]
            .contains(&element)
        };
        self.paths[route].iter().flatten().any(on) == lit.contains()
    }
}

fn shortest_path(
    instance: &Instance,
    weights: &[u64],
    source: usize,
    target: usize,
) -> Option<Vec<usize>> {
    let reversed = instance
        .arcs()
        .iter()
        .zip(weights)
        .map(|(arc, &weight)| (arc.to.index() as u32, arc.from.index() as u32, weight));
    let distances = dijkstra(
        &DiGraph::<(), u64>::from_edges(reversed),
        NodeIndex::new(target),
        None,
        |edge| *edge.weight(),
    );
    let distance = |node: NodeId| distances.get(&NodeIndex::new(node.index())).copied();
    let (mut at, mut path) = (NodeId::new(source), Vec::new());
    while at.index() != target {
        let left = distance(at)?;
        let arc = instance.arcs_out(at).iter().find(|arc| {
            distance(instance[**arc].to).map(|rest| rest + weights[arc.index()]) == Some(left)
        })?;
        path.push(arc.index());
        at = instance[*arc].to;
    }
    (source != target).then_some(path)
}

/// Dives at random, off the planted routing too. Whenever the planted routing meets the premises of
/// a deduction it must meet the deduction, and it must satisfy every learnt clause.
fn survives(nodes: u8, seed: u64) -> bool {
    let mut random = fastrand::Rng::with_seed(seed);
    let planted = Planted::new(3 + usize::from(nodes) % 7, &mut random);
    let mut node = Propagator::new(
        &planted.instance,
        planted.symmetric,
        planted.limits.clone(),
        &[],
    );
    let (mut learner, mut premises) = (Learner::default(), Vec::new());
    node.assign_givens(&Constraints::default())
        .expect("the givens hold");
    let mut seen = 0;
    for _ in 0..60 {
        let conflict = node.propagate(Stop::never()).err();
        for position in seen..node.trail.len() {
            let entry = node.trail.entries[position];
            premises.clear();
            if entry.level > 0 {
                node.explain(Some(entry.lit), entry.reason, position, &mut premises);
            }
            assert!(
                premises
                    .iter()
                    .all(|&premise| node.trail.is_true_before(premise, position)),
                "{entry:?}"
            );
            let applies = premises
                .iter()
                .all(|&premise| planted.holds(&node.layout, premise));
            assert!(
                !applies || planted.holds(&node.layout, entry.lit),
                "{entry:?}"
            );
        }
        if let Some(conflict) = conflict {
            assert!(node.trail.level() > 0, "the root is closed by {conflict:?}");
            premises.clear();
            node.explain(
                conflict.lit,
                conflict.reason,
                node.trail.len(),
                &mut premises,
            );
            premises.extend(conflict.lit.map(|lit| !lit));
            learner.analyse(&mut node, &premises);
            assert!(
                learner
                    .clause
                    .iter()
                    .any(|&lit| planted.holds(&node.layout, lit)),
                "{conflict:?}"
            );
            node.backtrack(random.usize(..node.trail.level()));
        }
        let layout = &node.layout;
        let lits = itertools::iproduct!(0..layout.routes(), 0..layout.arcs + layout.nodes)
            .map(|(route, element)| layout.lit(route, element));
        let free: Vec<_> = lits
            .filter(|&lit| node.trail.value(lit).is_none())
            .collect();
        let Some(lit) = random.choice(free) else {
            break;
        };
        let faithful = random.u8(..4) > 0;
        node.trail
            .decide(if planted.holds(layout, lit) == faithful {
                lit
            } else {
                !lit
            });
        seen = node.trail.len();
    }
    true
}

#[test]
fn no_deduction_removes_a_planted_routing() {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, 1))
        .tests(1500)
        .quickcheck(survives as fn(u8, u64) -> bool);
}
