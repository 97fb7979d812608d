//! All shortest paths to one target, in integers.
//!
//! An arc is tight if it lies on a shortest path to the target. Weights are at least 1, so the
//! tight arcs form no cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::network::{ArcId, Instance, NodeId};

/// The distance of a node that has no path to the target.
pub(super) const UNREACHABLE: u64 = u64::MAX;

/// What holds of the shortest paths from one node.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    /// There are several.
    pub tied: bool,
    /// The most delay of any.
    pub delay: u64,
    /// The most arcs of any.
    pub hops: u32,
    /// One uses an arc without capacity.
    pub lacks_capacity: bool,
}

pub(super) struct ShortestPaths<'a> {
    pub instance: &'a Instance,
    pub weights: &'a [u32],
    pub target: NodeId,
    pub distance: Vec<u64>,
    /// Arcs that are out of service.
    pub down: Vec<bool>,
    /// The surveyed nodes, each after all of its next hops.
    pub order: Vec<NodeId>,
    /// Set for the surveyed nodes, as is `next_hops`.
    summaries: Vec<Option<Summary>>,
    next_hops: Vec<Vec<ArcId>>,
    queue: BinaryHeap<Reverse<(u64, NodeId)>>,
}

impl<'a> ShortestPaths<'a> {
    /// `weights` has an entry of at least 1 for each arc.
    pub fn new(instance: &'a Instance, weights: &'a [u32]) -> Self {
        let nodes = instance.nodes().len();
        Self {
            instance,
            weights,
            target: NodeId::new(0),
            distance: vec![UNREACHABLE; nodes],
            down: vec![false; weights.len()],
            order: Vec::new(),
            summaries: vec![None; nodes],
            next_hops: vec![Vec::new(); nodes],
            queue: BinaryHeap::new(),
        }
    }

    /// Finds all distances to `target`, and surveys the paths from `sources`.
    pub fn search(&mut self, target: NodeId, sources: impl Iterator<Item = NodeId>) {
        self.target = target;
        self.distance.fill(UNREACHABLE);
        self.lower(target, 0);
        self.settle();
        self.survey(sources);
    }

    /// Finds the distances of `nodes` anew, given that all others are right.
    pub fn repair(&mut self, nodes: &[NodeId]) {
        for node in nodes {
            self.distance[node.index()] = UNREACHABLE;
        }
        for &node in nodes {
            let arcs = self.instance.arcs_out(node).iter();
            let best = arcs.map(|&arc| self.distance_over(arc)).min();
            self.lower(node, best.unwrap_or(UNREACHABLE));
        }
        self.settle();
    }

    #[inline]
    fn lower(&mut self, node: NodeId, distance: u64) {
        if distance < self.distance[node.index()] {
            self.distance[node.index()] = distance;
            self.queue.push(Reverse((distance, node)));
        }
    }

    /// Dijkstra's algorithm, against the arcs.
    fn settle(&mut self) {
        while let Some(Reverse((distance, node))) = self.queue.pop() {
            if distance == self.distance[node.index()] {
                for &arc in self.instance.arcs_in(node) {
                    self.lower(self.instance[arc].from, self.distance_over(arc));
                }
            }
        }
    }

    /// The length of the shortest way to the target that starts with `arc`.
    #[inline]
    pub fn distance_over(&self, arc: ArcId) -> u64 {
        if self.down[arc.index()] {
            return UNREACHABLE;
        }
        self.distance[self.instance[arc].to.index()]
            .saturating_add(self.weights[arc.index()].into())
    }

    #[inline]
    pub fn is_tight(&self, arc: ArcId) -> bool {
        let distance = self.distance[self.instance[arc].from.index()];
        distance != UNREACHABLE && distance == self.distance_over(arc)
    }

    /// Finds the next hops and the summary of every node on a shortest path from `sources`.
    pub fn survey(&mut self, sources: impl Iterator<Item = NodeId>) {
        for node in self.order.drain(..) {
            self.summaries[node.index()] = None;
        }
        let mut stack: Vec<_> = sources.map(|source| (source, false)).collect();
        while let Some((node, expanded)) = stack.pop() {
            if expanded {
                self.summaries[node.index()] = Some(self.summarise(node));
                self.order.push(node);
            } else if self.summaries[node.index()].is_none() {
                stack.push((node, true));
                self.next_hops[node.index()].clear();
                for &arc in self.instance.arcs_out(node) {
                    if self.is_tight(arc) {
                        self.next_hops[node.index()].push(arc);
                        stack.push((self.instance[arc].to, false));
                    }
                }
            }
        }
    }

    fn summarise(&self, node: NodeId) -> Summary {
        let mut summary = Summary {
            tied: self.next_hops(node).len() > 1,
            ..Summary::default()
        };
        for &arc in self.next_hops(node) {
            let over = self.summary_over(arc);
            summary.tied |= over.tied;
            summary.delay = summary.delay.max(over.delay);
            summary.hops = summary.hops.max(over.hops);
            summary.lacks_capacity |= over.lacks_capacity;
        }
        summary
    }

    /// The summary of the shortest paths that start with the tight `arc`.
    #[inline]
    pub fn summary_over(&self, arc: ArcId) -> Summary {
        let arc = &self.instance[arc];
        let rest = self.summary(arc.to);
        Summary {
            tied: rest.tied,
            delay: rest.delay + arc.delay,
            hops: rest.hops + 1,
            lacks_capacity: rest.lacks_capacity || arc.capacity == 0,
        }
    }

    #[inline]
    pub fn summary(&self, node: NodeId) -> Summary {
        self.summaries[node.index()].unwrap_or_default()
    }

    /// The tight arcs out of a surveyed node.
    #[inline]
    pub fn next_hops(&self, node: NodeId) -> &[ArcId] {
        &self.next_hops[node.index()]
    }

    /// The shortest path that takes the first next hop everywhere; empty if there is none.
    pub fn path(&self, source: NodeId) -> impl Iterator<Item = ArcId> {
        let first = |node| self.next_hops(node).first().copied();
        std::iter::successors(first(source), move |&arc| first(self.instance[arc].to))
    }

    /// The shortest path that takes a next hop of the highest `rank` everywhere, the last if several.
    pub fn path_by<R: Ord>(&self, source: NodeId, rank: impl Fn(Summary) -> R) -> Vec<ArcId> {
        let best = |node| {
            let arcs = self.next_hops(node).iter().copied();
            arcs.max_by_key(|&arc| rank(self.summary_over(arc)))
        };
        std::iter::successors(best(source), |&arc| best(self.instance[arc].to)).collect()
    }
}
