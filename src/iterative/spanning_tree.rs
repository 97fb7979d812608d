//! A spanning tree of low congestion, where the iterative algorithm starts.
//!
//! Finding the best one is NP-hard. This takes the widest and the quickest tree, and exchanges
//! one edge at a time while that breaks no more bounds and adds no congestion.

use fastrand::Rng;
use itertools::Itertools;
use petgraph::algo::min_spanning_tree;
use petgraph::data::Element;
use petgraph::graph::{NodeIndex, UnGraph};

use crate::network::{ArcId, Instance, NodeId, Ratio, Weights};
use crate::stop::Stop;

/// The exchanges tried for each edge of the network.
const EXCHANGES_PER_EDGE: usize = 100;
/// All exchanges from one first tree route about this many pairs at most.
const MAX_ROUTED_PAIRS: usize = 5_000_000;

/// Weights that route every demand within a spanning forest: 1 on it, and more than its longest
/// path elsewhere. They may break bounds if no forest was found that meets them, and a LAN, which
/// costs nothing to leave, may lead a demand out of the forest.
pub(super) fn weights(instance: &Instance, rng: &mut Rng, stop: Stop) -> Weights {
    // An edge is the first of two opposite arcs, both with capacity.
    let edges = instance.arc_ids().filter(|&id| {
        let usable = |back: ArcId| id < back && instance[back].capacity > 0;
        instance[id].capacity > 0 && instance[id].reverse.is_some_and(usable)
    });
    let edges = edges.collect_vec();
    let widest = kruskal(instance, &edges, |arc| u64::MAX - instance[arc].capacity);
    let quickest = kruskal(instance, &edges, |arc| instance[arc].delay);
    let [widest, quickest] = [widest, quickest].map(|tree| improve(tree, &edges, rng, stop));
    let (best, _) = std::cmp::min_by_key(widest, quickest, |(_, score)| *score);
    let height = best.depth.iter().copied().max().unwrap_or(0);
    let mut weights = vec![2 * height + 1; instance.arcs().len()];
    for &edge in &best.edges {
        for arc in [edge, best.opposite(edge)] {
            weights[arc.index()] = 1;
        }
    }
    for arc in instance.arc_ids().filter(|&arc| instance.leaves_lan(arc)) {
        weights[arc.index()] = 0;
    }
    weights.into()
}

fn kruskal<'a>(instance: &'a Instance, edges: &[ArcId], cost: impl Fn(ArcId) -> u64) -> Forest<'a> {
    let node = |id: NodeId| NodeIndex::new(id.index());
    let ends = |&arc: &ArcId| {
        (
            node(instance[arc].from),
            node(instance[arc].to),
            (cost(arc), arc),
        )
    };
    let graph = UnGraph::<(), (u64, ArcId)>::from_edges(edges.iter().map(ends));
    let chosen = min_spanning_tree(&graph).filter_map(|element| match element {
        Element::Edge { weight, .. } => Some(weight.1),
        Element::Node { .. } => None,
    });
    Forest::new(instance, chosen.collect())
}

fn improve<'a>(
    mut forest: Forest<'a>,
    edges: &[ArcId],
    rng: &mut Rng,
    stop: Stop,
) -> (Forest<'a>, (usize, Ratio)) {
    let instance = forest.instance;
    let affordable = MAX_ROUTED_PAIRS / (instance.pairs().len() + instance.arcs().len()).max(1);
    let mut score = forest.score();
    let mut cycle = Vec::new();
    for _ in 0..affordable.min(EXCHANGES_PER_EDGE * edges.len()) {
        if stop.is_due() {
            break;
        }
        let added = edges[rng.usize(..edges.len())];
        forest.path(instance[added].from, instance[added].to, &mut cycle);
        let Some(&dropped) = rng.choice(&cycle).filter(|&&arc| arc != added) else {
            continue;
        };
        let dropped = dropped.min(forest.opposite(dropped));
        let kept = forest.edges.iter().copied().filter(|&edge| edge != dropped);
        let other = Forest::new(instance, kept.chain([added]).collect());
        let other_score = other.score();
        if other_score <= score {
            (forest, score) = (other, other_score);
        }
    }
    (forest, score)
}

/// Edges without a cycle, each part hung from a root.
struct Forest<'a> {
    instance: &'a Instance,
    edges: Vec<ArcId>,
    /// The arc from each node toward its root.
    up: Vec<Option<ArcId>>,
    depth: Vec<u32>,
}

impl<'a> Forest<'a> {
    fn new(instance: &'a Instance, edges: Vec<ArcId>) -> Self {
        let nodes = instance.nodes().len();
        let mut forest = Self {
            instance,
            edges,
            up: vec![None; nodes],
            depth: vec![0; nodes],
        };
        let mut unused = vec![false; instance.arcs().len()];
        for &edge in &forest.edges {
            unused[edge.index()] = true;
        }
        let mut stack = instance.node_ids().collect_vec();
        while let Some(node) = stack.pop() {
            for &arc in instance.arcs_in(node) {
                if std::mem::take(&mut unused[arc.min(forest.opposite(arc)).index()]) {
                    let child = instance[arc].from;
                    forest.up[child.index()] = Some(arc);
                    forest.depth[child.index()] = forest.depth[node.index()] + 1;
                    stack.push(child);
                }
            }
        }
        forest
    }

    fn opposite(&self, arc: ArcId) -> ArcId {
        self.instance[arc].reverse.unwrap_or(arc)
    }

    /// Puts the arcs from `from` to `to` in `arcs`, in no order. Returns whether there is a path.
    fn path(&self, mut from: NodeId, mut to: NodeId, arcs: &mut Vec<ArcId>) -> bool {
        arcs.clear();
        while from != to {
            let climbing = self.depth[from.index()] >= self.depth[to.index()];
            let end = if climbing { &mut from } else { &mut to };
            let Some(arc) = self.up[end.index()] else {
                return false;
            };
            *end = self.instance[arc].to;
            arcs.push(if climbing { arc } else { self.opposite(arc) });
        }
        true
    }

    /// The number of pairs without a path within their bounds, and the congestion.
    fn score(&self) -> (usize, Ratio) {
        let instance = self.instance;
        let mut loads = vec![vec![0; instance.arcs().len()]; instance.matrix_count()];
        let (mut broken, mut path) = (0, Vec::new());
        for (id, pair) in instance.pair_ids().zip(instance.pairs()) {
            let connected = self.path(pair.source, pair.target, &mut path);
            let delay = || path.iter().map(|&arc| instance[arc].delay).sum::<u64>();
            let too_slow = pair.max_delay.is_some_and(|bound| delay() > bound);
            let too_long =
                (pair.max_hops).is_some_and(|bound| instance.hop_count(&path) > bound as usize);
            broken += usize::from(!connected || too_slow || too_long);
            for &(matrix, volume) in instance.pair_volumes(id) {
                for arc in &path {
                    loads[matrix][arc.index()] += volume;
                }
            }
        }
        let rows = loads.iter().flat_map(|row| row.iter().zip(instance.arcs()));
        let utilisations = rows
            .filter(|row| *row.0 > 0)
            .filter_map(|(&load, arc)| Ratio::new(load, arc.capacity));
        (broken, utilisations.max().unwrap_or(Ratio::ZERO))
    }
}
