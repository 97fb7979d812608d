//! All shortest paths to one target, in integers.
//!
//! An arc is tight if it lies on a shortest path to the target. No cycle weighs 0, so the
//! tight arcs form none.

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
    /// The most hops of any.
    pub hops: u32,
    /// One uses an arc without capacity.
    pub lacks_capacity: bool,
}

/// The paths to one target, put aside.
#[derive(Default)]
pub(super) struct Tree {
    target: usize,
    distance: Vec<u64>,
    sole_hop: Vec<Option<ArcId>>,
}

/// `W` is `u64` for delays. These may be 0, so they have distances but cannot be surveyed.
pub(super) struct ShortestPaths<'a, W = u32> {
    pub instance: &'a Instance,
    pub weights: &'a [W],
    pub target: NodeId,
    pub distance: Vec<u64>,
    /// Arcs that are out of service.
    pub down: Vec<bool>,
    /// By arc, the members of its bundle that are up.
    pub members: Vec<u32>,
    /// The surveyed nodes, each after all of its next hops.
    pub order: Vec<NodeId>,
    /// Set for the surveyed nodes, as is `next_hops`.
    summaries: Vec<Option<Summary>>,
    next_hops: Vec<Vec<ArcId>>,
    /// The next hop of a node that is known to have just one. It saves later surveys the search.
    sole_hop: Vec<Option<ArcId>>,
    /// The result of [`Self::touch`], and these nodes' distances and sole hops before the failure.
    touched: Vec<NodeId>,
    saved: Vec<(u64, Option<ArcId>)>,
    /// All false between calls.
    marked: Vec<bool>,
    queue: BinaryHeap<Reverse<(u64, NodeId)>>,
    stack: Vec<(NodeId, bool)>,
}

impl<'a, W: Copy + Into<u64>> ShortestPaths<'a, W> {
    /// `weights` has an entry for each arc.
    pub fn new(instance: &'a Instance, weights: &'a [W]) -> Self {
        let nodes = instance.nodes().len();
        Self {
            instance,
            weights,
            target: NodeId::new(0),
            distance: vec![UNREACHABLE; nodes],
            down: vec![false; weights.len()],
            members: instance.arcs().iter().map(|arc| arc.members).collect(),
            order: Vec::new(),
            summaries: vec![None; nodes],
            next_hops: vec![Vec::new(); nodes],
            sole_hop: vec![None; nodes],
            touched: Vec::new(),
            saved: Vec::new(),
            marked: vec![false; nodes],
            queue: BinaryHeap::new(),
            stack: Vec::new(),
        }
    }

    pub fn find_distances(&mut self, target: NodeId) {
        self.target = target;
        self.distance.fill(UNREACHABLE);
        self.sole_hop.fill(None);
        self.lower(target, 0);
        self.settle();
    }

    pub fn tree(&self) -> Tree {
        Tree {
            target: self.target.index(),
            distance: self.distance.clone(),
            sole_hop: self.sole_hop.clone(),
        }
    }

    /// Exchanges the present target's paths for those of `tree`.
    pub fn swap(&mut self, tree: &mut Tree) {
        self.target = NodeId::new(std::mem::replace(&mut tree.target, self.target.index()));
        std::mem::swap(&mut self.distance, &mut tree.distance);
        std::mem::swap(&mut self.sole_hop, &mut tree.sole_hop);
    }

    /// Whether one of `arcs` lies on a shortest path of `tree`.
    #[inline]
    pub fn uses(&self, tree: &Tree, arcs: &[ArcId]) -> bool {
        arcs.iter().any(|&id| {
            let (arc, weight) = (&self.instance[id], self.weights[id.index()].into());
            let over = tree.distance[arc.to.index()].saturating_add(weight);
            over != UNREACHABLE && over == tree.distance[arc.from.index()]
        })
    }

    /// The nodes that have a shortest path over a `failed` arc, and those of `also`.
    pub fn touch(&mut self, failed: &[ArcId], also: &[NodeId]) -> &[NodeId] {
        let mut arcs = failed;
        self.touched.clear();
        // Lengths of 0 can make an arc out of the target tight.
        self.marked[self.target.index()] = true;
        for done in 0.. {
            for &arc in arcs {
                let from = self.instance[arc].from;
                if self.is_tight(arc) && !std::mem::replace(&mut self.marked[from.index()], true) {
                    self.touched.push(from);
                }
            }
            let Some(&node) = self.touched.get(done) else {
                break;
            };
            arcs = self.instance.arcs_in(node);
        }
        let others = also.iter().filter(|node| !self.marked[node.index()]);
        self.touched.extend(others);
        for node in self.touched.iter().chain([&self.target]) {
            self.marked[node.index()] = false;
        }
        &self.touched
    }

    /// Takes down `arcs`, of those that were last given to [`Self::touch`], and repairs the distances.
    pub fn take_down(&mut self, arcs: &[ArcId]) {
        arcs.iter().for_each(|arc| self.down[arc.index()] = true);
        let touched = std::mem::take(&mut self.touched);
        let state = |node: &NodeId| (self.distance[node.index()], self.sole_hop[node.index()]);
        self.saved.extend(touched.iter().map(state));
        self.repair(&touched);
        self.touched = touched;
    }

    /// Undoes [`Self::take_down`].
    pub fn bring_up(&mut self, arcs: &[ArcId]) {
        arcs.iter().for_each(|arc| self.down[arc.index()] = false);
        for (node, saved) in self.touched.iter().zip(self.saved.drain(..)) {
            (self.distance[node.index()], self.sole_hop[node.index()]) = saved;
        }
    }

    /// Finds the distances of `nodes` anew, given that all others are right.
    fn repair(&mut self, nodes: &[NodeId]) {
        for node in nodes {
            self.distance[node.index()] = UNREACHABLE;
            self.sole_hop[node.index()] = None;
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
}

impl ShortestPaths<'_> {
    /// Finds all distances to `target`, and surveys the paths from `sources`.
    pub fn search(&mut self, target: NodeId, sources: impl Iterator<Item = NodeId>) {
        self.find_distances(target);
        self.survey(sources);
    }

    /// Finds the next hops and the summary of every node on a shortest path from `sources`.
    pub fn survey(&mut self, sources: impl Iterator<Item = NodeId>) {
        for node in self.order.drain(..) {
            self.summaries[node.index()] = None;
        }
        self.stack.extend(sources.map(|source| (source, false)));
        while let Some((node, expanded)) = self.stack.pop() {
            if expanded {
                self.summaries[node.index()] = Some(self.summarise(node));
                self.order.push(node);
            } else if self.summaries[node.index()].is_none() {
                self.stack.push((node, true));
                self.find_next_hops(node);
                for &arc in &self.next_hops[node.index()] {
                    let next = self.instance[arc].to;
                    if self.summaries[next.index()].is_none() {
                        self.stack.push((next, false));
                    }
                }
            }
        }
    }

    #[inline]
    fn find_next_hops(&mut self, node: NodeId) {
        self.next_hops[node.index()].clear();
        if let Some(arc) = self.sole_hop[node.index()] {
            self.next_hops[node.index()].push(arc);
        } else if node != self.target {
            for &arc in self.instance.arcs_out(node) {
                if self.is_tight(arc) {
                    self.next_hops[node.index()].push(arc);
                }
            }
            if let [arc] = self.next_hops[node.index()][..] {
                self.sole_hop[node.index()] = Some(arc);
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
    pub fn summary_over(&self, id: ArcId) -> Summary {
        let arc = &self.instance[id];
        let rest = self.summary(arc.to);
        Summary {
            tied: rest.tied,
            delay: rest.delay + arc.delay,
            hops: rest.hops + self.instance.hops(id),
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

    /// The arcs into the routers that a tight arc leads on to: itself, or the tight ones out of the
    /// LAN that it enters. Each takes an equal share of the traffic.
    #[inline]
    pub fn arrivals<'s>(&'s self, arc: &'s ArcId) -> &'s [ArcId] {
        match self.instance.enters_lan(*arc) {
            true => self.next_hops(self.instance[*arc].to),
            false => std::slice::from_ref(arc),
        }
    }

    /// The number of equal shares that a tight arc takes.
    #[inline]
    pub fn shares(&self, arc: ArcId) -> usize {
        self.arrivals(&arc).len() * self.members[arc.index()] as usize
    }

    /// The number of equal shares that a surveyed node makes.
    pub fn ways(&self, node: NodeId) -> usize {
        let arcs = self.next_hops(node).iter();
        arcs.map(|&arc| self.shares(arc)).sum()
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
