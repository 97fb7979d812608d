//! Which demands a step of the iterative algorithm may reroute.
//!
//! A path that is kept holds all its subpaths in place, so a pair is always freed together with
//! the pairs whose paths contain its own.

use bitvec::vec::BitVec;
use fastrand::Rng;
use itertools::Itertools;

use crate::network::{Instance, PairId, Routing, RowId};

/// The most pairs on an arc that are weighed against each other in one step.
const CANDIDATES: usize = 200;

/// A set of pairs to reroute.
pub(super) struct Freed<'a> {
    instance: &'a Instance,
    routing: &'a Routing,
    /// The number of demands of each pair.
    demands: &'a [usize],
    pairs: BitVec,
    /// The number of freed demands.
    count: usize,
}

impl<'a> Freed<'a> {
    pub(super) fn new(instance: &'a Instance, routing: &'a Routing, demands: &'a [usize]) -> Self {
        Self {
            instance,
            routing,
            demands,
            pairs: BitVec::repeat(false, demands.len()),
            count: 0,
        }
    }

    pub(super) fn extend(&mut self, pairs: impl IntoIterator<Item = PairId>) {
        for pair in pairs {
            if !self.pairs.replace(pair.index(), true) {
                self.count += self.demands[pair.index()];
            }
        }
    }

    /// The pairs that keep their paths.
    pub(super) fn others(&self) -> impl Iterator<Item = PairId> {
        self.pairs.iter_zeros().map(PairId::new)
    }

    /// The pairs on the arc of a row.
    fn crossing(&self, row: RowId) -> Vec<PairId> {
        let arc = self.instance.row_arc(row);
        let pairs = self.instance.pair_ids();
        (pairs.filter(|&pair| self.routing.path(pair).contains(&arc))).collect()
    }

    /// Frees the pairs on the first of `rows`, which are sorted busiest first. The more `failures`
    /// there were, the more other arcs join it, busy ones more often than idle ones.
    pub(super) fn add_arcs(&mut self, rows: &[RowId], failures: u32, rng: &mut Rng) {
        self.extend(self.crossing(rows[0]));
        for _ in 0..rng.u32(0..=failures / 2) {
            let rank = rng.f64().powi(3) * rows.len() as f64;
            self.extend(self.crossing(rows[rank as usize]));
        }
    }

    /// Frees pairs on the arc of `row` until somewhat more than `limit` demands are free. Those
    /// that move much volume with few demands tend to come first.
    pub(super) fn fill_budget(&mut self, row: RowId, limit: usize, rng: &mut Rng) {
        let volume = |&pair: &PairId| self.instance.volume(self.instance.row_matrix(row), pair);
        let mut crossing = self.crossing(row);
        rng.shuffle(&mut crossing);
        let noise = 2.0 * rng.f64();
        let groups = crossing.iter().take(CANDIDATES).map(|&pair| {
            let part = self.routing.path(pair);
            let contains = |&other: &PairId| {
                let mut windows = self.routing.path(other).windows(part.len());
                windows.any(|window| window == part)
            };
            let group = crossing.iter().copied().filter(contains).collect_vec();
            let volume: u64 = group.iter().map(volume).sum();
            let merit = volume as f64 / (self.cost(&group) + 1) as f64;
            (merit * libm::pow(rng.f64(), noise), group)
        });
        let groups = groups.sorted_by(|a, b| b.0.total_cmp(&a.0));
        // Not every freed demand moves, so some steps free more than the limit.
        let room = limit + rng.usize(0..=limit.max(2));
        for (_, group) in groups {
            if self.count + self.cost(&group) <= room {
                self.extend(group);
            }
        }
    }

    /// The number of demands that freeing `pairs` would add.
    fn cost(&self, pairs: &[PairId]) -> usize {
        let new = pairs.iter().filter(|pair| !self.pairs[pair.index()]);
        new.map(|pair| self.demands[pair.index()]).sum()
    }
}
