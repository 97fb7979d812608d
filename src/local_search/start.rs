//! Weights to start from.

use fastrand::Rng;
use itertools::Itertools;

use crate::network::{Constraints, Instance};
use crate::realize::{self, Verdict};
use crate::stop::Stop;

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
                self.stretched(current.as_slice(), rng)
            }
            _ if attempt == 1 && !fixed.is_empty() => {
                let paths = fixed.iter().map(|pin| &pin.arcs[..]).collect_vec();
                match realize::find_weights(self.instance, &paths, self.constraints, stop) {
                    Verdict::Weights(weights) => self.stretched(weights.as_slice(), rng),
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

    /// The largest weight that a start gives to an arc with capacity.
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
            0 => u32::MAX,
            _ => (1.0 + length / longest * (top - noise).max(0.0) + noise * rng.f64()) as u32,
        });
        self.legalise(weights.collect())
    }

    /// The nearest weights that are in range and as symmetric as they must be.
    pub(super) fn legalise(self, mut weights: Vec<u32>) -> Vec<u32> {
        for (index, arc) in self.instance.arcs().iter().enumerate() {
            weights[index] = weights[index].min(self.constraints.max_weight).max(1);
            if let Some(reverse) = arc.reverse.filter(|_| self.symmetric)
                && reverse.index() < index
            {
                weights[reverse.index()] = weights[reverse.index()].max(weights[index]);
                weights[index] = weights[reverse.index()];
            }
        }
        weights
    }

    /// Random weights that are likely to meet the bounds. The first attempt is the safest.
    pub(super) fn fresh(self, attempt: u32, rng: &mut Rng) -> Vec<u32> {
        let (arcs, pairs) = (self.instance.arcs(), self.instance.pairs());
        let counted = pairs.iter().any(|pair| pair.max_hops.is_some());
        let ceiling = self.ceiling();
        if self.has_delay_bounds() {
            let slowest = arcs.iter().map(|arc| arc.delay).max().unwrap_or(0).max(1) as f64;
            let per_hop = if counted && attempt > 0 {
                slowest * rng.f64()
            } else {
                0.0
            };
            let lengths = arcs.iter().map(|arc| arc.delay as f64 + per_hop);
            // Noise breaks the ties, and should not outweigh a unit of delay.
            let noise = (ceiling / slowest / 4.0).max(ceiling / 4000.0).max(2.0);
            return self.fit(&lengths.collect_vec(), ceiling, noise, rng);
        }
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

    /// `weights`, made longer by up to the share `rate` where `loads` are high. Repeated at a
    /// falling rate, this spreads the traffic of a large network far sooner than single moves do.
    pub(super) fn reweighted(
        self,
        weights: &[i64],
        loads: &[i64],
        rate: f64,
        rng: &mut Rng,
    ) -> Vec<u32> {
        let arcs = self.instance.arcs();
        let utilisation = |arc: usize| {
            let worst = loads.iter().skip(arc).step_by(arcs.len()).max();
            worst.map_or(0.0, |&load| load as f64 / arcs[arc].capacity.max(1) as f64)
        };
        let highest = (0..arcs.len())
            .map(utilisation)
            .fold(f64::MIN_POSITIVE, f64::max);
        let lengths = weights.iter().enumerate().map(|(arc, &weight)| {
            weight as f64 * (1.0 + rate * libm::pow(utilisation(arc) / highest, 2.5))
        });
        self.fit(&lengths.collect_vec(), 0.75 * self.ceiling(), 2.0, rng)
    }

    /// `weights` stretched over the range, with a little noise to break their ties.
    pub(super) fn stretched(self, weights: &[u32], rng: &mut Rng) -> Vec<u32> {
        let largest = weights.iter().copied().max().unwrap_or(1).max(1);
        let factor = ((self.ceiling() / 2.0) as u32 / largest).max(1);
        let noise = factor / self.instance.nodes().len().clamp(1, 32) as u32;
        let stretch = |&weight: &u32| weight * factor + rng.u32(0..=noise);
        self.legalise(weights.iter().map(stretch).collect())
    }

    /// Weights under which paths are cheap at `prices`, given by `matrix * arcs + arc`.
    pub(super) fn priced(self, prices: &[f64], rng: &mut Rng) -> Vec<u32> {
        let base = self.fresh(1, rng);
        let total = |arc: usize| prices.iter().skip(arc).step_by(base.len()).sum::<f64>();
        let highest = (0..base.len()).map(total).fold(f64::MIN_POSITIVE, f64::max);
        let largest = f64::from(base.iter().copied().max().unwrap_or(1));
        let dearness = libm::exp2(3.0 * rng.f64());
        let lengths = base.iter().enumerate();
        let lengths =
            lengths.map(|(arc, &w)| f64::from(w) / largest + dearness * total(arc) / highest);
        self.fit(&lengths.collect_vec(), self.ceiling() * 0.75, 2.0, rng)
    }
}
