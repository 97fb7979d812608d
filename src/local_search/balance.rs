//! Fills the busiest arcs to a target, one after the other, with sums of weight changes.
//!
//! Near the flow bound, the arcs of a cut must be balanced to the last unit, which a walk hits only
//! by chance. But changes in different parts of the network add up. So a subset sum over three of
//! them brings one overloaded arc exactly to its limit, the next arc is treated with changes that
//! leave the first alone, and so on, until the last arc of the cut is left with what fits.
//! The sums only propose: each is carried out to see what it really does.

use itertools::Itertools;

use super::walk::Walk;
use crate::evaluator::StateRow;
use crate::network::Ratio;

/// The number of loads that are watched. The first is the one to fill.
const LANES: usize = 16;
/// The most arcs that are filled in one go; no more than [`LANES`].
const MAX_FILLED: usize = 12;
/// The arcs whose weights are probed, and the thresholds crossed in each direction.
const PROBED_ARCS: usize = 200;
const PROBED_THRESHOLDS: usize = 6;
/// The smallest changes that go into the sums.
const MAX_CHANGES: usize = 100;
/// The sums that are carried out before an arc is given up.
const TRIALS: usize = 5;
/// A unit of room left on the filled arc costs this many units of overload on the others.
const WASTE_COST: f32 = 20.0;
/// In place of an arc, in a change that does nothing.
const NOTHING: u32 = u32::MAX;

/// A new weight for one arc, and what it adds to the watched loads.
#[derive(Clone, Copy)]
struct Change {
    effect: [f32; LANES],
    arc: u32,
    weight: i64,
}

/// A row with the most load that it may have.
type Limited = (StateRow, i64);

impl Walk<'_> {
    /// Tries to bring the congestion below `target`, or to it if that is `enough`. It ends at
    /// once at a record.
    pub(super) fn balance(&mut self, target: Ratio, enough: bool) {
        let unit = self.evaluator.unit;
        let limit = |at: StateRow| unit.limit(target, enough, self.evaluator.capacity(at));
        let rows = self.evaluator.lowered_rows().map(|at| (at, limit(at)));
        let rows = rows.collect_vec();
        let mut filled: Vec<Limited> = Vec::new();
        while filled.len() < MAX_FILLED && !self.is_at_record() {
            let room = |&(at, limit): &Limited| limit - self.evaluator.load(at);
            let open = rows.iter().copied().filter(|row| !filled.contains(row));
            let watched = open.k_smallest_by_key(LANES, room).collect_vec();
            if watched.first().is_none_or(|row| room(row) >= 0) {
                return;
            }
            let rooms = std::array::from_fn(|h| watched.get(h).map_or(0, room) as f32);
            let changes = self.list_changes(&watched, &filled);
            let mut work = 0;
            let sums = best_sums(&changes, rooms, &mut work);
            self.evaluator.charge(work);
            filled.push(watched[0]);
            let mut sums = sums.iter().rev();
            if !sums.any(|sum| self.try_out(sum.map(|index| &changes[index]), &filled)) {
                return;
            }
        }
    }

    /// Changes of one weight that leave the `filled` rows alone, sorted by their first lane.
    fn list_changes(&mut self, watched: &[Limited], filled: &[Limited]) -> Vec<Change> {
        let mut arcs = (0..self.arcs()).collect_vec();
        self.rng.shuffle(&mut arcs);
        let mut changes = Vec::new();
        for &arc in arcs.iter().take(PROBED_ARCS) {
            self.select(arc);
            if self.bundle.iter().all(|&twin| twin >= arc) {
                self.probe(true, watched, filled, &mut changes);
                self.probe(false, watched, filled, &mut changes);
            }
        }
        self.evaluator.charge(100 * changes.len() as u64);
        let size = |change: &Change| change.effect.iter().map(|x| x.abs()).sum::<f32>();
        changes.sort_by_cached_key(|change| size(change).to_bits());
        changes.truncate(MAX_CHANGES);
        // With changes that do nothing, the sums of three include the shorter ones.
        let nothing = Change {
            effect: [0.0; LANES],
            arc: NOTHING,
            weight: 0,
        };
        changes.extend([nothing; 2]);
        changes.sort_by(|a, b| a.effect[0].total_cmp(&b.effect[0]));
        changes
    }

    /// Lists the first few routings that the bundle leads to in one direction.
    fn probe(
        &mut self,
        rising: bool,
        watched: &[Limited],
        filled: &[Limited],
        list: &mut Vec<Change>,
    ) {
        let arc = self.bundle[0];
        let (weight, reach) = (self.weight(arc), self.room(rising));
        let read = |walk: &Self, rows: &[Limited]| -> [i64; LANES] {
            std::array::from_fn(|h| rows.get(h).map_or(0, |row| walk.evaluator.load(row.0)))
        };
        let (before, kept) = (read(self, watched), read(self, filled));
        self.evaluator.begin(&self.bundle, rising, reach);
        let mut last = 0;
        for _ in 0..PROBED_THRESHOLDS {
            let Some(steps) = self.evaluator.next_routing() else {
                break;
            };
            self.evaluator.charge(30);
            if self.evaluator.breaches() > 0 || read(self, filled) != kept {
                break;
            }
            let after = read(self, watched);
            if !steps.is_empty() && after[0] - before[0] != last {
                last = after[0] - before[0];
                let step = steps.start() + (steps.end() - steps.start()) / 4;
                list.push(Change {
                    effect: std::array::from_fn(|h| (after[h] - before[h]) as f32),
                    arc,
                    weight: if rising { weight + step } else { weight - step },
                });
            }
        }
        self.evaluator.finish(0);
    }

    /// Makes the changes, and keeps them if the `filled` rows end within their limits and the last
    /// one has changed as foreseen.
    fn try_out(&mut self, changes: [&Change; 3], filled: &[Limited]) -> bool {
        let (row, _) = filled[filled.len() - 1];
        let before = self.evaluator.load(row);
        self.undo.clear();
        for change in changes.iter().filter(|change| change.arc != NOTHING) {
            self.set_weight(change.arc, change.weight);
        }
        self.count_faults();
        let foreseen: f32 = changes.iter().map(|change| change.effect[0]).sum();
        let success = self.faults == 0
            && (self.evaluator.load(row) - before) as f32 >= foreseen
            && (filled.iter()).all(|&(row, limit)| self.evaluator.load(row) <= limit);
        if !success && !self.is_at_record() {
            self.take_back();
            return false;
        }
        true
    }
}

/// Triples of changes that fill the first lane closely and overload the others little, best last.
fn best_sums(changes: &[Change], rooms: [f32; LANES], work: &mut u64) -> Vec<[usize; 3]> {
    let mut sums: Vec<(f32, [usize; 3])> = Vec::new();
    let mut bar = f32::MAX;
    for (i, first) in changes.iter().enumerate() {
        let mut end = changes.len();
        for (j, second) in changes.iter().enumerate().skip(i + 1) {
            let left: [f32; LANES] =
                std::array::from_fn(|h| rooms[h] - first.effect[h] - second.effect[h]);
            while end > j && changes[end - 1].effect[0] > left[0] {
                end -= 1;
            }
            if end <= j + 1 {
                break;
            }
            *work += 5;
            for (k, third) in changes[..end].iter().enumerate().skip(j + 1).rev().take(4) {
                let waste = WASTE_COST * (left[0] - third.effect[0]);
                if waste >= bar {
                    break;
                }
                *work += 12;
                let lanes = third.effect.iter().zip(&left);
                let cost = waste + lanes.map(|(add, left)| (add - left).max(0.0)).sum::<f32>();
                let clash = |a: &Change, b: &Change| a.arc == b.arc && a.arc != NOTHING;
                if cost < bar
                    && !(clash(first, second) || clash(first, third) || clash(second, third))
                {
                    let place = sums.partition_point(|sum| sum.0 > cost);
                    sums.insert(place, (cost, [i, j, k]));
                    if sums.len() > TRIALS {
                        sums.remove(0);
                        bar = sums[0].0;
                    }
                }
            }
        }
    }
    sums.into_iter().map(|sum| sum.1).collect()
}
