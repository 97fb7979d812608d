//! A part of the network, with the rest relaxed. A bound for the part is a bound for the whole.
//!
//! The part is the *torso* of a set of nodes: two of them are joined by an arc if some path between
//! them passes no third. All traffic on that arc follows one such path, so the arc is as wide as the
//! widest. The shortest paths between the part's nodes are then those of the whole.
//!
//! The other nodes fall into connected *regions*. A path that meets the part contains the path from
//! its first node there to its last. For a demand that starts or ends in a region, that may be any
//! node on the region's border, so its volume is a [`Choice`] among several pairs of the part.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use itertools::{Itertools, chain};
use petgraph::unionfind::UnionFind;

use crate::network::{Instance, InstanceBuilder, NodeId, PairId};

/// A volume that may be divided among some pairs in any way.
pub(crate) struct Choice {
    pub volume: u64,
    pub pairs: Vec<PairId>,
}

impl Choice {
    /// The least of its pairs' `costs`, and a pair that has it.
    pub fn cheapest(&self, costs: &[u64]) -> (u64, PairId) {
        let each = self.pairs.iter().map(|&pair| (costs[pair.index()], pair));
        each.min().expect("a choice has several pairs")
    }
}

pub(crate) struct Part {
    /// It has one matrix and no bounds. Each pair of a choice is a pair of it, even without volume.
    pub instance: Instance,
    pub choices: Vec<Choice>,
    /// The matrix of the whole that it takes its volumes from.
    pub matrix: usize,
    /// The ids of its nodes in the whole.
    pub nodes: Vec<NodeId>,
}

impl Part {
    /// The part on `nodes`, which are sorted. `None` if they are more than 128, or if its numbers
    /// would not be exact.
    pub fn new(whole: &Instance, matrix: usize, nodes: Vec<NodeId>) -> Option<Self> {
        if nodes.len() > u128::BITS as usize {
            return None;
        }
        let Borders {
            region,
            firsts,
            lasts,
        } = Borders::new(whole, &nodes);
        let mut builder = InstanceBuilder::new();
        let ids = (0..nodes.len())
            .map(|node| builder.node(&node.to_string()))
            .collect_vec();
        let mut reaches = vec![0u128; nodes.len()];
        for &from in &ids {
            let widths = widest_ways(whole, &nodes, nodes[from.index()]);
            for &to in ids.iter().filter(|&&to| to != from) {
                if let Some(width) = widths[nodes[to.index()].index()] {
                    // A pair without a demand may use an arc without capacity.
                    builder
                        .link(format!("{from:?}{to:?}"), from, to, width.max(1))
                        .one_way();
                    reaches[from.index()] |= 1 << to.index();
                }
            }
        }
        for (via, from) in itertools::iproduct!(0..nodes.len(), 0..nodes.len()) {
            if reaches[from] >> via & 1 != 0 {
                reaches[from] |= reaches[via];
            }
        }

        let mut by_regions: BTreeMap<[usize; 2], u64> = BTreeMap::new();
        for &(pair, volume) in whole
            .matrix_volumes(matrix)
            .iter()
            .filter(|pair| pair.1 > 0)
        {
            let ends = [whole[pair].source, whole[pair].target].map(|node| region[node.index()]);
            *by_regions.entry(ends).or_default() += volume;
        }
        let mut by_routes: BTreeMap<Vec<[NodeId; 2]>, u64> = BTreeMap::new();
        for ([from, to], volume) in by_regions {
            let routes = firsts[from].iter().cartesian_product(&lasts[to]);
            // Such a demand may use no arc of the part at all.
            if from != to && routes.clone().all(|(first, last)| first != last) {
                let routes =
                    routes.filter(|(first, last)| reaches[first.index()] >> last.index() & 1 != 0);
                *by_routes
                    .entry(routes.map(|(&first, &last)| [first, last]).collect())
                    .or_default() += volume;
            }
        }
        let routes: BTreeSet<_> = by_routes.keys().flatten().collect();
        for &route in routes {
            let volume = by_routes.get(&vec![route]).copied().unwrap_or(0);
            // The limit keeps a demand without volume from being dropped.
            builder
                .demand("", route[0], route[1], volume)
                .max_hops(u32::MAX);
        }
        let instance = builder
            .build()
            .ok()
            .filter(|part| part.traffic_places() == 0)?;
        let choice = |(routes, volume): (Vec<[NodeId; 2]>, u64)| Choice {
            volume,
            pairs: (routes
                .iter()
                .filter_map(|&[from, to]| instance.find_pair(from, to)))
            .collect(),
        };
        let choices = by_routes.into_iter().filter(|(routes, _)| routes.len() > 1);
        Some(Self {
            choices: choices.map(choice).collect(),
            instance,
            matrix,
            nodes,
        })
    }

    /// Price 1 on each arc that leaves `near`, and the least that the traffic then pays. A pair from
    /// those nodes to the others crosses such an arc, and so does a choice among such pairs. `near`
    /// is sorted, and has the ids of the whole.
    pub fn cut_prices(&self, near: &[NodeId]) -> (Vec<u64>, u128) {
        let instance = &self.instance;
        let is_near = |node: NodeId| near.binary_search(&self.nodes[node.index()]).is_ok();
        let crosses = |from, to| is_near(from) && !is_near(to);
        let must_cross = |&pair: &PairId| crosses(instance[pair].source, instance[pair].target);
        let pairs = instance.pair_ids().filter(must_cross);
        let choices = (self.choices.iter()).filter(|choice| choice.pairs.iter().all(must_cross));
        let volumes = chain!(
            pairs.map(|pair| instance.volume(0, pair)),
            choices.map(|choice| choice.volume)
        );
        let prices = (instance.arcs().iter()).map(|arc| u64::from(crosses(arc.from, arc.to)));
        (prices.collect(), volumes.map(u128::from).sum())
    }
}

/// For each node, the capacity of the widest path to it from `source` that passes none of `nodes`.
fn widest_ways(whole: &Instance, nodes: &[NodeId], source: NodeId) -> Vec<Option<u64>> {
    let mut widths = vec![None; whole.nodes().len()];
    let mut queue = BinaryHeap::from([(u64::MAX, source)]);
    while let Some((width, node)) = queue.pop() {
        for arc in whole.arcs_out(node).iter().map(|&arc| &whole[arc]) {
            let width = width.min(arc.capacity);
            if widths[arc.to.index()] < Some(width) {
                widths[arc.to.index()] = Some(width);
                queue.extend(nodes.binary_search(&arc.to).err().map(|_| (width, arc.to)));
            }
        }
    }
    widths
}

/// The regions, each named by one of its nodes. A node of the part is a region of its own here.
struct Borders {
    region: Vec<usize>,
    /// By region, the nodes of the part that a path from it may reach first, and that a path to it
    /// may leave last.
    firsts: Vec<BTreeSet<NodeId>>,
    lasts: Vec<BTreeSet<NodeId>>,
}

impl Borders {
    fn new(whole: &Instance, nodes: &[NodeId]) -> Self {
        let inside = |node: NodeId| nodes.binary_search(&node).ok().map(NodeId::new);
        let mut regions = UnionFind::new(whole.nodes().len());
        for arc in whole.arcs() {
            if inside(arc.from).or(inside(arc.to)).is_none() {
                regions.union(arc.from.index(), arc.to.index());
            }
        }
        let region = regions.into_labeling();
        let mut firsts = Vec::from_iter(whole.node_ids().map(|v| BTreeSet::from_iter(inside(v))));
        let mut lasts = firsts.clone();
        for arc in whole.arcs() {
            match (inside(arc.from), inside(arc.to)) {
                (None, Some(first)) => _ = firsts[region[arc.from.index()]].insert(first),
                (Some(last), None) => _ = lasts[region[arc.to.index()]].insert(last),
                _ => {}
            }
        }
        Self {
            region,
            firsts,
            lasts,
        }
    }
}
