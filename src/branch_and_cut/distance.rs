//! Shortest walks within one route's domain, and the literals that keep them long.
//!
//! An arc that the route is known to use is *prepaid*: its cost is counted once, and a walk then
//! crosses it for free. The prepaid cost plus the shortest walk is a lower bound on the cost of
//! the route's path, and it only grows as more becomes known.

use super::layout::{Layout, Lit, MAX_NODES, elements};
use super::trail::Trail;

/// Above every finite distance, and small enough to add three of them.
pub(super) const FAR: u64 = 1 << 62;

pub(super) type Distances = [u64; MAX_NODES];

/// The arcs that one route may use and must use, with room for searches over them.
pub(super) struct Domain {
    route: usize,
    open: Vec<u64>,
    used: Vec<u64>,
    pub from_source: Distances,
    pub to_target: Distances,
    /// The last arc of the walk to each node, from the latest search.
    pub parent: [u32; MAX_NODES],
    /// Arcs ruled out below the root, with their positions on the trail.
    closed: Vec<(u32, u32)>,
    pub work: u64,
}

impl Domain {
    pub fn new(layout: &Layout) -> Self {
        Self {
            route: 0,
            open: layout.arc_mask.clone(),
            used: layout.arc_mask.clone(),
            from_source: [FAR; MAX_NODES],
            to_target: [FAR; MAX_NODES],
            parent: [0; MAX_NODES],
            closed: Vec::new(),
            work: 0,
        }
    }

    #[inline]
    fn fill(&mut self, layout: &Layout, route: usize, word: impl Fn(usize) -> (u64, u64)) {
        self.route = route;
        for (index, mask) in layout.arc_mask.iter().enumerate() {
            let (yes, no) = word(index);
            self.used[index] = yes & mask;
            self.open[index] = !no & mask;
        }
    }

    pub fn load(&mut self, layout: &Layout, trail: &Trail, route: usize) {
        self.fill(layout, route, |index| trail.word(route, index));
    }

    pub fn load_root(&mut self, layout: &Layout, trail: &Trail, route: usize) {
        self.fill(layout, route, |index| trail.root_word(route, index));
    }

    /// The domain as it was before `position`.
    fn load_before(&mut self, layout: &Layout, trail: &Trail, route: usize, position: usize) {
        self.load_root(layout, trail, route);
        self.closed.clear();
        for index in 0..self.open.len() {
            let (yes, no) = trail.word(route, index);
            for arc in elements(index, (yes | no) & self.open[index] & !self.used[index]) {
                let (at, bit) = (trail.position(layout.lit(route, arc)), 1 << (arc % 64));
                if at < position && yes & bit != 0 {
                    self.used[index] |= bit;
                } else if at < position {
                    self.open[index] &= !bit;
                    self.closed.push((at as u32, arc as u32));
                }
            }
        }
        self.closed.sort_unstable_by(|a, b| b.cmp(a));
        self.work += 20 * self.closed.len() as u64;
    }

    pub fn used_arcs(&self) -> impl Iterator<Item = usize> {
        self.used
            .iter()
            .enumerate()
            .flat_map(|(index, &word)| elements(index, word))
    }

    /// The arcs that are neither used nor ruled out.
    pub fn free_arcs(&self) -> impl Iterator<Item = usize> {
        (0..self.open.len()).flat_map(|index| elements(index, self.open[index] & !self.used[index]))
    }

    pub fn is_used(&self, arc: usize) -> bool {
        self.used[arc / 64] >> (arc % 64) & 1 != 0
    }

    pub fn prepaid(&self, costs: &[u64]) -> u64 {
        self.used_arcs().map(|arc| costs[arc]).sum()
    }

    fn cost(&self, costs: &[u64], arc: usize) -> u64 {
        if self.is_used(arc) { 0 } else { costs[arc] }
    }

    /// The length of the shortest walk from source to target; [`Self::parent`] traces it.
    pub fn shortest(&mut self, layout: &Layout, costs: &[u64]) -> u64 {
        let (source, target) = layout.ends(self.route);
        self.search(layout, costs, true, source, target);
        self.from_source[target]
    }

    /// Fills [`Self::from_source`] and [`Self::to_target`], and returns the shortest length.
    pub fn measure(&mut self, layout: &Layout, costs: &[u64]) -> u64 {
        let (source, target) = layout.ends(self.route);
        self.search(layout, costs, true, source, MAX_NODES);
        self.search(layout, costs, false, target, MAX_NODES);
        self.from_source[target]
    }

    /// After [`Self::measure`]: the shortest walk over an arc that is not prepaid.
    pub fn through(&self, layout: &Layout, costs: &[u64], arc: usize) -> u64 {
        self.from_source[layout.tail[arc]] + costs[arc] + self.to_target[layout.head[arc]]
    }

    fn search(
        &mut self,
        layout: &Layout,
        costs: &[u64],
        forward: bool,
        start: usize,
        until: usize,
    ) {
        let distances = if forward {
            &mut self.from_source
        } else {
            &mut self.to_target
        };
        distances[..layout.nodes].fill(FAR);
        distances[start] = 0;
        self.spread(layout, costs, forward, start, until);
    }

    /// Dijkstra's algorithm from a node whose distance has just fallen.
    fn spread(
        &mut self,
        layout: &Layout,
        costs: &[u64],
        forward: bool,
        start: usize,
        until: usize,
    ) {
        let distances = if forward {
            &mut self.from_source
        } else {
            &mut self.to_target
        };
        let side = layout.side(forward);
        let (mut frontier, mut size, mut queued) = ([0u8; MAX_NODES], 1, 1u128 << start);
        frontier[0] = start as u8;
        while size > 0 {
            let distance_of = |slot: &usize| distances[usize::from(frontier[*slot]) % MAX_NODES];
            let nearest = (0..size).min_by_key(distance_of).unwrap_or(0);
            let node = usize::from(frontier[nearest]);
            size -= 1;
            frontier[nearest] = frontier[size];
            self.work += 25;
            if node == until {
                return;
            }
            for &(arc, next) in &side.arcs[node] {
                let (arc, next) = (arc as usize, next as usize % MAX_NODES);
                if self.open[arc / 64] >> (arc % 64) & 1 == 0 {
                    continue;
                }
                let prepaid = self.used[arc / 64] >> (arc % 64) & 1 != 0;
                let distance = distances[node] + if prepaid { 0 } else { costs[arc] };
                if distance < distances[next] {
                    distances[next] = distance;
                    self.parent[next] = arc as u32;
                    if queued >> next & 1 == 0 {
                        queued |= 1 << next;
                        frontier[size] = next as u8;
                        size += 1;
                    }
                }
            }
        }
    }

    /// Adds literals from before the claim's position under which every walk of the route, over
    /// the element `via` if one is given, costs at least `need`, prepaid arcs included. Returns
    /// the cost that these literals guarantee, which may be more.
    pub fn explain(
        &mut self,
        layout: &Layout,
        trail: &Trail,
        claim: CostClaim,
        costs: &[u64],
        out: &mut Vec<Lit>,
    ) -> u64 {
        let CostClaim {
            route,
            via,
            need,
            position,
        } = claim;
        self.load_before(layout, trail, route, position);
        let (source, target) = layout.ends(route);
        let paid = self.used_arcs().filter(|&arc| costs[arc] > 0);
        out.extend(paid.map(|arc| layout.lit(route, arc)));
        let (before, after, toll) = match via {
            None => (target, target, 0),
            Some(node) if node >= layout.arcs => (node - layout.arcs, node - layout.arcs, 0),
            Some(arc) => (layout.tail[arc], layout.head[arc], self.cost(costs, arc)),
        };
        let mut reached = self.prepaid(costs) + toll;
        for ends in [(source, before), (after, target)] {
            reached += self.separate(layout, costs, ends, need.saturating_sub(reached), out);
        }
        assert!(
            reached >= need,
            "a path bound does not follow from its domain"
        );
        reached
    }

    /// Adds a minimal set of closed arcs that keeps `to` as far from `from` as it is, or `need`
    /// away if that is less, and returns the distance that they keep. It reopens the arcs latest
    /// first, so that the early causes remain.
    fn separate(
        &mut self,
        layout: &Layout,
        costs: &[u64],
        (from, to): (usize, usize),
        need: u64,
        out: &mut Vec<Lit>,
    ) -> u64 {
        if need == 0 || from == to {
            return 0;
        }
        self.search(layout, costs, true, from, MAX_NODES);
        self.search(layout, costs, false, to, MAX_NODES);
        let need = need.min(self.from_source[to]);
        for index in 0..self.closed.len() {
            let arc = self.closed[index].1 as usize;
            if self.through(layout, costs, arc) < need {
                out.push(!layout.lit(self.route, arc));
                continue;
            }
            self.open[arc / 64] |= 1 << (arc % 64);
            let (tail, head) = (layout.tail[arc], layout.head[arc]);
            if self.from_source[tail] + costs[arc] < self.from_source[head] {
                self.from_source[head] = self.from_source[tail] + costs[arc];
                self.spread(layout, costs, true, head, MAX_NODES);
            }
            if self.to_target[head] + costs[arc] < self.to_target[tail] {
                self.to_target[tail] = self.to_target[head] + costs[arc];
                self.spread(layout, costs, false, tail, MAX_NODES);
            }
        }
        for &(_, arc) in &self.closed {
            self.open[arc as usize / 64] &= !(1 << (arc % 64));
        }
        self.from_source[to]
    }
}

/// What [`Domain::explain`] is to justify.
#[derive(Clone, Copy)]
pub(super) struct CostClaim {
    pub route: usize,
    pub via: Option<usize>,
    pub need: u64,
    pub position: usize,
}
