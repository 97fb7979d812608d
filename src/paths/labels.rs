//! The cheapest paths to one target that keep each pair's delay bound and hop limit.
//!
//! Label setting (Irnich and Desaulniers 2005, "Shortest path problems with resource constraints")
//! backward from the target, over arcs with capacity. A resource that no pair of the target bounds
//! counts as 0, so without bounds this is Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::network::{ArcId, Instance, NodeId, Pair};
use crate::stop::Meter;

const NO_LABEL: u32 = u32::MAX;

/// A path to the target: its first arc, then the path of label `rest`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label {
    pub cost: u64,
    pub delay: u64,
    pub hops: u32,
    node: NodeId,
    pub arc: ArcId,
    pub rest: u32,
}

pub(crate) struct Labels {
    /// In the order of rising cost, so a label comes after its rest. The first is the target's.
    pub settled: Vec<Label>,
    /// For each node, its settled labels.
    at_node: Vec<Vec<u32>>,
    /// For each node without bounds to keep, the cost of its best label so far.
    tentative: Vec<u64>,
    queue: BinaryHeap<Reverse<Label>>,
    pub work: u64,
}

impl Labels {
    pub fn new(instance: &Instance) -> Self {
        let nodes = instance.nodes().len();
        Self {
            settled: Vec::new(),
            at_node: vec![Vec::new(); nodes],
            tentative: vec![0; nodes],
            queue: BinaryHeap::new(),
            work: 0,
        }
    }

    /// Finds the undominated paths to `target` under `costs`. `None` if the meter ran out.
    pub fn search(
        &mut self,
        instance: &Instance,
        target: NodeId,
        costs: &[u64],
        meter: &mut Meter,
    ) -> Option<()> {
        meter.spend(self.at_node.len())?;
        let pairs = &instance.pairs()[instance.pairs_to(target)];
        let max_delay = loosest(pairs.iter().map(|pair| pair.max_delay));
        let max_hops = loosest(pairs.iter().map(|pair| pair.max_hops.map(u64::from)));
        let bounded = max_delay.or(max_hops).is_some();
        self.settled.clear();
        self.queue.clear();
        self.at_node.iter_mut().for_each(Vec::clear);
        self.tentative.fill(u64::MAX);
        self.queue.push(Reverse(Label {
            cost: 0,
            delay: 0,
            hops: 0,
            node: target,
            arc: ArcId::new(0),
            rest: NO_LABEL,
        }));
        while let Some(Reverse(label)) = self.queue.pop() {
            self.work += 60;
            let rivals = self.at_node[label.node.index()].len();
            meter.spend(instance.arcs_in(label.node).len() + rivals)?;
            if self.is_dominated(&label) {
                continue;
            }
            let rest = self.settled.len() as u32;
            self.at_node[label.node.index()].push(rest);
            self.settled.push(label);
            for &id in instance.arcs_in(label.node) {
                let arc = &instance[id];
                let next = Label {
                    cost: label.cost + costs[id.index()],
                    delay: max_delay.map_or(0, |_| label.delay + arc.delay),
                    hops: max_hops.map_or(0, |_| label.hops + instance.hops(id)),
                    node: arc.from,
                    arc: id,
                    rest,
                };
                self.work += 8;
                let within = next.delay <= max_delay.unwrap_or(0)
                    && u64::from(next.hops) <= max_hops.unwrap_or(0);
                let tentative = self.tentative[arc.from.index()];
                if arc.capacity > 0
                    && within
                    && if bounded {
                        !self.is_dominated(&next)
                    } else {
                        next.cost < tentative
                    }
                {
                    self.tentative[arc.from.index()] = next.cost;
                    self.queue.push(Reverse(next));
                }
            }
        }
        Some(())
    }

    fn is_dominated(&self, label: &Label) -> bool {
        let mut others = self.at_node[label.node.index()]
            .iter()
            .rev()
            .map(|&index| &self.settled[index as usize]);
        others.any(|other| other.delay <= label.delay && other.hops <= label.hops)
    }

    /// The index of the pair's cheapest path within its bounds.
    pub fn best(&self, pair: &Pair) -> Option<usize> {
        self.at_node[pair.source.index()]
            .iter()
            .map(|&index| index as usize)
            .find(|&index| {
                let label = &self.settled[index];
                pair.max_delay.is_none_or(|bound| label.delay <= bound)
                    && pair.max_hops.is_none_or(|bound| label.hops <= bound)
            })
    }
}

/// The most of a resource that any pair accepts, or `None` if none bounds it.
fn loosest(mut bounds: impl Iterator<Item = Option<u64>> + Clone) -> Option<u64> {
    let loosest = bounds.clone().flatten().max()?;
    Some(if bounds.any(|bound| bound.is_none()) {
        u64::MAX
    } else {
        loosest
    })
}
