//! Weights to start from.

use fastrand::Rng;
use itertools::Itertools;

use crate::evaluator::Evaluator;
use crate::network::{ArcId, Constraints, Instance, Ties};
use crate::realize::{self, Verdict};
use crate::stop::Stop;

/// Near the current weights, new ones stay within this many times the largest of those.
const CURRENT_RANGE: u32 = 8;
/// Under splitting, weights are small, so that many paths tie at once. They stay below this, and
/// start at or below that.
const SPLIT_RANGE: u32 = 4096;
const SPLIT_START: f64 = 256.0;

/// Makes starting weights that are in range, and symmetric if they must be.
#[derive(Clone, Copy)]
pub(super) struct Starts<'a> {
    instance: &'a Instance,
    constraints: &'a Constraints,
    symmetric: bool,
}

impl<'a> Starts<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        constraints: &'a Constraints,
        symmetric: bool,
    ) -> Self {
        Self {
            instance,
            constraints,
            symmetric,
        }
    }

    /// Where to look for the first valid weights, after `attempt` failures.
    pub(super) fn attempt(self, attempt: u32, rng: &mut Rng, stop: Stop) -> Vec<u32> {
        let Constraints {
            current,
            fixed,
            max_changes,
            ..
        } = self.constraints;
        match current {
            Some(current) if max_changes.is_some() => self.legalise(current.as_slice().to_vec()),
            // Under delay bounds, least-delay paths are far quicker to mend than today's.
            Some(current) if attempt == 0 && !self.has_delay_bounds() => {
                self.resumed(current.as_slice(), rng)
            }
            _ if attempt == 1 && !fixed.is_empty() => {
                let paths = fixed.iter().map(|pin| &pin.arcs[..]).collect_vec();
                match realize::find_weights(self.instance, &paths, self.constraints, stop) {
                    Verdict::Weights(weights) => self.resumed(weights.as_slice(), rng),
                    _ => self.fresh(attempt, rng),
                }
            }
            _ => self.fresh(attempt / (1 + u32::from(current.is_some())), rng),
        }
    }

    fn has_delay_bounds(self) -> bool {
        let mut pairs = self.instance.pairs().iter();
        pairs.any(|pair| pair.max_delay.is_some())
    }

    fn splits(self) -> bool {
        self.constraints.ties == Ties::Split
    }

    /// The largest new weight that suits the current ones, if there are any.
    fn current_range(self) -> Option<u32> {
        let largest = self.constraints.current.as_ref()?.as_slice().iter().max()?;
        let for_ties = self.instance.nodes().len() as u32;
        Some(largest.saturating_mul(CURRENT_RANGE).max(for_ties))
    }

    /// The largest weight of a walk that starts at `weights`. It is `anchored` if changes count.
    pub(super) fn range_around(self, weights: &[u32], anchored: bool) -> u32 {
        let largest = weights.iter().copied().max().unwrap_or(1);
        let range = match self.current_range().filter(|_| anchored) {
            Some(range) => range,
            None if self.splits() => largest.saturating_mul(2).clamp(16, SPLIT_RANGE),
            None => u32::MAX,
        };
        range.max(largest).min(self.constraints.max_weight)
    }

    /// The largest weight that a fresh start gives to an arc with capacity.
    fn top(self, rng: &mut Rng) -> f64 {
        let kept = (self.current_range()).filter(|_| !self.constraints.keep.is_empty());
        let range = match kept {
            Some(range) => f64::from(range / 2),
            None if self.splits() => SPLIT_START * libm::exp2(-5.0 * rng.f64()),
            None => f64::MAX,
        };
        range.min(self.ceiling())
    }

    /// The largest weight that the protocol leaves room for on a typical path.
    fn ceiling(self) -> f64 {
        let hops = 2.0 * (self.instance.nodes().len() as f64).sqrt();
        let by_path = (self.constraints.max_path_weight).map_or(f64::MAX, |sum| sum as f64 / hops);
        f64::from(self.constraints.max_weight).min(by_path).max(1.0)
    }

    /// Scales `lengths` so that the longest is about `top`, and adds up to `noise` to each.
    fn fit(self, lengths: &[f64], top: f64, noise: f64, rng: &mut Rng) -> Vec<u32> {
        let arcs = self.instance.arcs().iter().zip(lengths);
        let usable = arcs.clone().filter(|(arc, _)| arc.capacity > 0);
        let longest = usable.fold(f64::MIN_POSITIVE, |most, (_, &length)| most.max(length));
        let weights = arcs.map(|(arc, length)| match arc.capacity {
            0 if self.splits() => (top * self.instance.nodes().len() as f64) as u32,
            0 => u32::MAX,
            _ => (1.0 + length / longest * (top - noise).max(0.0) + noise * rng.f64()) as u32,
        });
        self.legalise(weights.collect())
    }

    /// The nearest weights that are in range, as symmetric as they must be, and kept where they
    /// must be.
    pub(super) fn legalise(self, mut weights: Vec<u32>) -> Vec<u32> {
        for arc in self.instance.arc_ids() {
            let highest = self.twins(arc).map(|twin| weights[twin.index()]).max();
            weights[arc.index()] = self.in_range(arc, highest.unwrap_or(1));
        }
        let current = self.constraints.current.iter();
        for (current, &arc) in current.cartesian_product(&self.constraints.keep) {
            for same in self.twins(arc) {
                // A kept weight out of range leaves no valid weights, which the audit says.
                weights[same.index()] = self.in_range(arc, current[arc]);
            }
        }
        weights
    }

    fn in_range(self, arc: ArcId, weight: u32) -> u32 {
        match self.instance.leaves_lan(arc) {
            true => 0,
            false => weight.min(self.constraints.max_weight).max(1),
        }
    }

    /// The arcs that must have this one's weight, itself included.
    fn twins(self, arc: ArcId) -> impl Iterator<Item = ArcId> {
        let twins = self.instance.twins(arc);
        twins.filter(move |&twin| self.symmetric || twin == arc)
    }

    /// `weights`, or else the current ones, with random changes taken back until `budget` are left.
    pub(super) fn near_current(
        self,
        weights: Option<&[u32]>,
        budget: usize,
        rng: &mut Rng,
    ) -> Vec<u32> {
        let Some(current) = &self.constraints.current else {
            return weights.map_or_else(|| self.fresh(0, rng), <[u32]>::to_vec);
        };
        let mut weights = weights.unwrap_or(current.as_slice()).to_vec();
        let is_changed = |&arc: &ArcId| weights[arc.index()] != current[arc];
        let mut changed = self.instance.arc_ids().filter(is_changed).collect_vec();
        rng.shuffle(&mut changed);
        for &arc in changed.iter().skip(budget) {
            for arc in self.twins(arc) {
                weights[arc.index()] = current[arc];
            }
        }
        self.legalise(weights)
    }

    /// Random weights that are likely to meet the bounds. The first attempt is the safest.
    pub(super) fn fresh(self, attempt: u32, rng: &mut Rng) -> Vec<u32> {
        let (arcs, pairs) = (self.instance.arcs(), self.instance.pairs());
        let counted = pairs.iter().any(|pair| pair.max_hops.is_some());
        if self.has_delay_bounds() {
            // Too coarse a copy of the delays would break the bounds.
            let fine = self.constraints.keep.is_empty() && attempt.is_multiple_of(2);
            let ceiling = if fine { self.ceiling() } else { self.top(rng) };
            let slowest = arcs.iter().map(|arc| arc.delay).max().unwrap_or(0).max(1) as f64;
            let per_hop = if counted && attempt > 0 {
                slowest * rng.f64()
            } else {
                0.0
            };
            // A port also stands for the way out of its LAN, which has no weight.
            let lengths = arcs.iter().map(|arc| {
                let ports = 1 + u64::from(self.instance[arc.to].lan);
                (ports * arc.delay) as f64 + per_hop
            });
            // Noise breaks the ties, and should not outweigh a unit of delay.
            let noise = (ceiling / slowest / 4.0).max(ceiling / 4000.0).max(2.0);
            return self.fit(&lengths.collect_vec(), ceiling, noise, rng);
        }
        let ceiling = self.top(rng);
        // A narrow range is used in full, since ties are the difficulty there.
        let top = (ceiling * 0.33).max(ceiling.min(16.0 * arcs.len() as f64));
        let exponent = if counted { 0.0 } else { -0.5 };
        let lengths = (arcs.iter()).map(|arc| libm::pow(arc.capacity.max(1) as f64, exponent));
        let lengths = lengths.collect_vec();
        let spread = if counted && attempt.is_multiple_of(2) {
            0.1
        } else {
            0.6
        };
        let lengths = lengths
            .iter()
            .map(|length| length * (1.0 - spread * rng.f64()));
        self.fit(&lengths.collect_vec(), top, 2.0, rng)
    }

    /// The evaluator's weights, made longer by up to the share `rate` where the loads are high.
    /// Repeated at a falling rate, this spreads the traffic of a large network far sooner than single
    /// moves do.
    pub(super) fn reweighted(self, evaluator: &Evaluator, rate: f64, rng: &mut Rng) -> Vec<u32> {
        let (arcs, weights) = (self.instance.arcs(), evaluator.weights());
        let mut worst = vec![0; arcs.len()];
        for at in evaluator.lowered_rows() {
            let worst = &mut worst[self.instance.row_arc(at.row).index()];
            *worst = evaluator.load(at).max(*worst);
        }
        let utilisation = |arc: usize| worst[arc] as f64 / arcs[arc].capacity.max(1) as f64;
        let highest = (0..arcs.len())
            .map(utilisation)
            .fold(f64::MIN_POSITIVE, f64::max);
        let lengths = weights.iter().enumerate().map(|(arc, &weight)| {
            weight as f64 * (1.0 + rate * libm::pow(utilisation(arc) / highest, 2.5))
        });
        let top = match self.splits() {
            true => self.ceiling().min(SPLIT_START),
            false => self.top(rng),
        };
        self.fit(&lengths.collect_vec(), 0.75 * top, 2.0, rng)
    }

    /// `weights` on a finer scale where that is allowed. Where ties are forbidden, they are stretched
    /// over the range, with a little noise to break the ties.
    pub(super) fn resumed(self, weights: &[u32], rng: &mut Rng) -> Vec<u32> {
        let largest = weights.iter().copied().max().unwrap_or(1).max(1);
        if self.constraints.is_anchored() {
            return self.legalise(weights.to_vec());
        }
        if self.splits() {
            let has_room = f64::from(largest) <= (self.ceiling() / 2.0).min(SPLIT_START);
            let factor = if has_room && rng.f64() < 0.3 { 2 } else { 1 };
            return self.legalise(weights.iter().map(|weight| weight * factor).collect());
        }
        let factor = ((self.ceiling() / 2.0) as u32 / largest).max(1);
        let noise = factor / self.instance.nodes().len().clamp(1, 32) as u32;
        let stretch = |&weight: &u32| weight * factor + rng.u32(0..=noise);
        self.legalise(weights.iter().map(stretch).collect())
    }

    /// Weights under which paths are cheap at `prices`, given by row.
    pub(super) fn priced(self, prices: &[f64], rng: &mut Rng) -> Vec<u32> {
        let base = self.fresh(1, rng);
        let total = |arc: usize| {
            let matrices = 0..self.instance.matrix_count();
            let rows = matrices.map(|matrix| self.instance.row(matrix, ArcId::new(arc)));
            rows.map(|row| prices[row.index()]).sum::<f64>()
        };
        let highest = (0..base.len()).map(total).fold(f64::MIN_POSITIVE, f64::max);
        let largest = f64::from(base.iter().copied().max().unwrap_or(1));
        let dearness = libm::exp2(3.0 * rng.f64());
        let lengths = base.iter().enumerate();
        let lengths =
            lengths.map(|(arc, &w)| f64::from(w) / largest + dearness * total(arc) / highest);
        self.fit(&lengths.collect_vec(), self.top(rng) * 0.75, 2.0, rng)
    }
}
