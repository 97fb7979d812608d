//! The loads and faults that one destination has under all weights of a box.

use super::destination::Destination;
use super::domains::Intervals;
use super::next_hops::{FAR, NextHops, refill};
use crate::network::{Arc, ArcId, Constraints, Instance, NodeId, Ties};

/// What a box forces on one destination in one state.
pub(super) struct Forced {
    /// See [`NextHops::threshold`].
    pub threshold: Vec<i64>,
    /// No weights of the box are valid.
    pub is_faulty: bool,
    /// By matrix, then by arc, in units of one over [`Analysis::scale`]. No valid weights of the
    /// box give less.
    pub loads: Vec<u64>,
    /// Free arcs that an open choice of next hops depends on, with the traffic that makes the
    /// choice. If there is none, the demands have the same shortest paths in the whole box.
    pub open: Vec<(ArcId, f32)>,
}

/// Computes [`Forced`].
pub(super) struct Analysis<'a> {
    pub paths: NextHops,
    /// Loads are multiplied by this, so that most splits come out even. The others round down.
    pub scale: u64,
    instance: &'a Instance,
    constraints: &'a Constraints,
    /// The nodes with a path, by their greatest distance, and a LAN after routers as far: the
    /// target is first, and certain next hops and post-dominators come before their node.
    order: Vec<NodeId>,
    rank: Vec<usize>,
    /// By node, the arcs that are next hops somewhere in the box.
    possible: Vec<Vec<ArcId>>,
    /// By rank, that of the first node that all paths over possible next hops pass.
    post_dominator: Vec<usize>,
    /// By node, then by matrix.
    traffic: Vec<u64>,
    /// By node, whether some demand is sure to pass it, even one of no volume.
    is_passed: Vec<bool>,
    labels: Vec<u64>,
    seen: Vec<usize>,
    stack: Vec<NodeId>,
}

impl<'a> Analysis<'a> {
    pub fn new(instance: &'a Instance, constraints: &'a Constraints) -> Self {
        let totals = (0..instance.matrix_count()).map(|matrix| instance.total_volume(matrix));
        let room = FAR / totals.fold(1, u64::max);
        let factors = [2, 2, 3, 2, 3, 5, 2, 2, 3, 7, 2, 5, 3, 2, 2, 3, 2];
        let grow = |scale, factor| {
            if scale * factor <= room {
                scale * factor
            } else {
                scale
            }
        };
        Self {
            paths: NextHops::default(),
            scale: factors.into_iter().fold(1, grow),
            instance,
            constraints,
            order: Vec::new(),
            rank: vec![0; instance.nodes().len()],
            possible: vec![Vec::new(); instance.nodes().len()],
            post_dominator: Vec::new(),
            traffic: Vec::new(),
            is_passed: Vec::new(),
            labels: Vec::new(),
            seen: Vec::new(),
            stack: Vec::new(),
        }
    }

    pub fn run(
        &mut self,
        destination: &Destination,
        is_up: &[bool],
        members: &[u32],
        weights: &Intervals,
    ) -> Forced {
        let instance = self.instance;
        let mut forced = Forced {
            threshold: Vec::new(),
            is_faulty: false,
            loads: vec![0; instance.matrix_count() * is_up.len()],
            open: Vec::new(),
        };
        self.paths.work += (300 + 20 * forced.loads.len() + 40 * self.rank.len()) as u64;
        if !self
            .paths
            .find(instance, is_up, destination.target, weights)
        {
            let free = instance.arc_ids().filter(|&arc| weights.is_free(arc));
            forced.open.extend(free.map(|arc| (arc, 1.0)));
            forced.threshold = vec![i64::MAX; is_up.len()];
            return forced;
        }
        forced.threshold.clone_from(&self.paths.threshold);
        self.list_next_hops(weights);
        forced.is_faulty = self.misses_limit(destination) || self.misses_pin(destination, weights);
        if !forced.is_faulty {
            self.find_post_dominators();
            self.send(destination, members, weights, &mut forced);
        }
        forced
    }

    fn list_next_hops(&mut self, weights: &Intervals) {
        let (instance, paths) = (self.instance, &self.paths);
        let distance = |node: &NodeId| paths.distances[node.index()];
        self.order.clear();
        self.order
            .extend(instance.node_ids().filter(|node| distance(node) < FAR));
        (self.order)
            .sort_unstable_by_key(|node| 2 * distance(node) + u64::from(instance[*node].lan));
        let is_possible = |arc: &&ArcId| weights.is_possible(**arc, &paths.threshold);
        for (rank, &node) in self.order.iter().enumerate() {
            self.rank[node.index()] = rank;
            let possible = &mut self.possible[node.index()];
            possible.clear();
            possible.extend(instance.arcs_out(node).iter().filter(is_possible));
        }
    }

    /// Rule: a box is faulty if a lower bound on a pair's weight, delay or hops is over its limit.
    /// An arc without capacity counts as an endless delay.
    fn misses_limit(&mut self, destination: &Destination) -> bool {
        let sources = || destination.sources.iter();
        let heaviest = self.constraints.max_path_weight.unwrap_or(FAR).min(FAR - 1);
        if sources().any(|source| self.paths.least[source.node.index()] > heaviest) {
            return true;
        }
        if !destination.has_limits {
            return false;
        }
        self.label(|arc| if arc.capacity == 0 { FAR } else { arc.delay });
        if sources().any(|source| self.labels[source.node.index()] > source.max_delay) {
            return true;
        }
        let instance = self.instance;
        self.label(|arc| u64::from(!instance[arc.from].lan));
        sources().any(|source| self.labels[source.node.index()] > source.max_hops)
    }

    /// Bounds the cost of each node's costliest shortest path from below: the node uses all its
    /// certain next hops, and at least one possible one. A label that is yet to come counts as 0.
    fn label(&mut self, cost: impl Fn(&Arc) -> u64) {
        refill(&mut self.labels, self.rank.len(), 0);
        for node in &self.order[1..] {
            let (mut best, mut worst_certain) = (FAR, 0);
            for &id in &self.possible[node.index()] {
                let arc = &self.instance[id];
                let through = (cost(arc) + self.labels[arc.to.index()]).min(FAR);
                best = best.min(through);
                if self.paths.certain[id.index()] {
                    worst_certain = worst_certain.max(through);
                }
            }
            self.labels[node.index()] = best.max(worst_certain);
        }
    }

    /// Rule: each arc of a pinned path must be possible, and no other arc from its tail certain,
    /// since the path must be the only shortest one.
    fn misses_pin(&self, destination: &Destination, weights: &Intervals) -> bool {
        let mut arcs = destination.pins.iter().flat_map(|pin| &pin.arcs);
        arcs.any(|&arc| {
            let mut others = self.possible[self.instance[arc].from.index()].iter();
            !weights.is_possible(arc, &self.paths.threshold)
                || others.any(|&other| other != arc && self.paths.certain[other.index()])
        })
    }

    /// See Cooper, Harvey and Kennedy (2001), "A simple, fast dominance algorithm".
    fn find_post_dominators(&mut self) {
        let parent = &mut self.post_dominator;
        refill(parent, self.order.len(), 0);
        // The first pass leaves out the arcs to later nodes, which have no entry yet.
        for pass in 0.. {
            let mut is_settled = true;
            for (rank, node) in self.order.iter().enumerate().skip(1) {
                let heads = self.possible[node.index()].iter();
                let heads = heads.map(|&arc| self.rank[self.instance[arc].to.index()]);
                let known = heads.filter(|&head| {
                    is_settled &= pass > 0 || head < rank;
                    pass > 0 || head < rank
                });
                let common = known.reduce(|mut one, mut other| {
                    while one != other {
                        (one, other) = (one.min(other), parent[one.max(other)]);
                    }
                    one
                });
                let common =
                    common.expect("a node's next hop under the greatest weights is earlier");
                is_settled &= pass == 0 || parent[rank] == common;
                parent[rank] = common;
            }
            if is_settled {
                return;
            }
        }
    }

    /// Rule: a certain next hop gets a node's traffic divided by the number of possible ones, and
    /// the rest reappears at the node's post-dominator.
    ///
    /// Why it is valid: the node splits over no more than its possible next hops, and whichever
    /// way the rest goes, it passes the post-dominator. With ties forbidden, a certain next hop of
    /// a node that a demand passes must be its only one: it gets everything, and two are a fault.
    /// A port on a LAN stands for the next hops of that LAN, of which it has at least one.
    fn send(
        &mut self,
        destination: &Destination,
        members: &[u32],
        weights: &Intervals,
        forced: &mut Forced,
    ) {
        let instance = self.instance;
        let (matrices, arcs) = (instance.matrix_count(), instance.arcs().len());
        refill(&mut self.traffic, self.rank.len() * matrices, 0);
        refill(&mut self.is_passed, self.rank.len(), false);
        refill(&mut self.seen, self.rank.len(), 0);
        for source in &destination.sources {
            self.is_passed[source.node.index()] = true;
            for matrix in 0..matrices {
                let volume = instance.volume(matrix, source.pair);
                self.traffic[source.node.index() * matrices + matrix] = volume * self.scale;
            }
        }
        let is_unique = self.constraints.ties == Ties::Forbid;
        for rank in (1..self.order.len()).rev() {
            let node = self.order[rank].index();
            if !self.is_passed[node] {
                continue;
            }
            let possible = &self.possible[node];
            let certain = || {
                possible
                    .iter()
                    .filter(|arc| self.paths.certain[arc.index()])
            };
            let count = certain().count();
            if is_unique && count > 1 {
                forced.is_faulty = true;
                return;
            }
            let ways = |arc: ArcId, counts: &dyn Fn(&&ArcId) -> bool| {
                let behind = || self.possible[instance[arc].to.index()].iter();
                match instance.enters_lan(arc) {
                    _ if is_unique => 1,
                    true => behind().filter(counts).count().max(1) as u64,
                    false if possible.len() == 1 => 1,
                    false => members[arc.index()].into(),
                }
            };
            let all_ways = || possible.iter().map(|&arc| ways(arc, &|_| true)).sum();
            let parts = if is_unique { 1 } else { all_ways() };
            let meeting = self.order[self.post_dominator[rank]].index();
            self.is_passed[meeting] = true;
            let mut most = 0;
            for matrix in 0..matrices {
                let traffic = self.traffic[node * matrices + matrix];
                let share = if parts == 1 { traffic } else { traffic / parts };
                let mut rest = traffic;
                for &arc in certain() {
                    let head = instance[arc].to.index();
                    let share = share * ways(arc, &|arc| self.paths.certain[arc.index()]);
                    rest -= share;
                    forced.loads[matrix * arcs + arc.index()] = share;
                    self.traffic[head * matrices + matrix] += share;
                    self.is_passed[head] = true;
                }
                self.traffic[meeting * matrices + matrix] += rest;
                most = most.max(traffic);
            }
            if count < possible.len() {
                self.note_open(rank, 1.0 + most as f32, weights, &mut forced.open);
            }
        }
    }

    /// Lists the free arcs between a node and its post-dominator. If its next hops vary, there is
    /// one: all its shortest paths reach the post-dominator over the arcs that are walked here.
    fn note_open(
        &mut self,
        rank: usize,
        traffic: f32,
        weights: &Intervals,
        open: &mut Vec<(ArcId, f32)>,
    ) {
        self.seen[self.order[self.post_dominator[rank]].index()] = rank;
        self.seen[self.order[rank].index()] = rank;
        self.stack.push(self.order[rank]);
        while let Some(node) = self.stack.pop() {
            for &arc in &self.possible[node.index()] {
                if weights.is_free(arc) {
                    open.push((arc, traffic));
                }
                let head = self.instance[arc].to;
                if std::mem::replace(&mut self.seen[head.index()], rank) != rank {
                    self.stack.push(head);
                }
                self.paths.work += 8;
            }
        }
    }
}
