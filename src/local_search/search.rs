//! The weight search, run in slices of counted work.

use fastrand::Rng;

use super::annealer::{Annealer, Found, Knowledge};
use super::{deviation, restarts};
use crate::evaluator::{Aim, Evaluator};
use crate::network::{Constraints, Instance, Ratio, Solution, Weights};
use crate::stop::Stop;

/// The work between two looks at the clock.
const POLL_WORK: u64 = 200_000;
/// Above this work for all trees, a slice takes seconds, so the first valid weights end it.
const LARGE_REBUILD: u64 = 100_000_000;
/// For the trees of the intact network, over all threads.
const MAX_BYTES: u64 = 4 << 30;

/// An anytime search for valid weights that are good by an [`Aim`]. Their *value* is the congestion
/// that the aim lowers, or the number of changes plus a fraction for how far they go.
pub(crate) struct WeightSearch<'a> {
    instance: &'a Instance,
    constraints: &'a Constraints,
    aim: Aim,
    seed: u64,
    /// Allocated by the first slice.
    annealer: Option<Annealer<'a>>,
    /// The slices so far, where there is no room for the annealer.
    restarts: u32,
    known: Knowledge,
}

impl<'a> WeightSearch<'a> {
    /// How many searches may hold their trees at once. With none, a search only tries random starts.
    pub fn room(instance: &Instance, constraints: &Constraints) -> usize {
        (MAX_BYTES / Evaluator::bytes(instance, constraints).max(1) as u64) as usize
    }

    /// A search for the least congestion.
    pub fn new(instance: &'a Instance, constraints: &'a Constraints, seed: u64) -> Self {
        Self::with_aim(instance, constraints, Aim::Congestion, seed)
    }

    pub fn with_aim(
        instance: &'a Instance,
        constraints: &'a Constraints,
        aim: Aim,
        seed: u64,
    ) -> Self {
        Self {
            instance,
            constraints,
            aim,
            seed,
            annealer: None,
            restarts: 0,
            known: Knowledge {
                limit: constraints.max_changes,
                ..Knowledge::default()
            },
        }
    }

    /// Whether a solution is within the aim's caps.
    pub fn admits(&self, solution: &Solution) -> bool {
        let cap = |is_intact| self.aim.cap(is_intact, self.constraints);
        cap(false).is_none_or(|cap| solution.congestion <= cap)
            && cap(true).is_none_or(|cap| solution.intact_congestion() <= cap)
    }

    /// The value of a solution that is within the aim's caps.
    pub fn value(&self, solution: &Solution) -> Ratio {
        let current = self.constraints.current.as_ref();
        let weights = solution
            .weights
            .as_slice()
            .iter()
            .map(|&weight| weight.into());
        match self.aim {
            Aim::Congestion => solution.congestion,
            Aim::Intact { .. } => solution.intact_congestion(),
            Aim::Changes { .. } => {
                deviation::value(weights, current.map_or(&[], Weights::as_slice))
            }
        }
    }

    /// Takes note of valid weights. Only better ones are returned from now on.
    pub fn adopt(&mut self, weights: &Weights, value: Ratio) {
        if let Some(limit) = self.known.limit {
            let changes = self.constraints.changes(weights);
            self.known.frontier.insert(changes, weights.clone(), value);
            if changes > limit {
                return;
            }
        }
        if self.best_value().is_none_or(|best| value < best) {
            self.known.best = Some((weights.clone(), value));
        }
    }

    /// Makes the next round start from these weights, which need not be valid.
    pub fn suggest(&mut self, weights: &Weights) {
        self.known.suggestions.push(weights.as_slice().to_vec());
    }

    /// Takes dual prices of the flow bound, by row, as a guide to later starts.
    pub fn set_prices(&mut self, prices: &[f64]) {
        self.known.prices = prices.to_vec();
    }

    /// Under a limit on changes, the best weights for each number of them that gains anything.
    pub fn frontier(&self) -> impl Iterator<Item = &Found> {
        self.known.frontier.points()
    }

    /// From now on looks only at weights with at most this many changes, which is within the limit
    /// of the constraints.
    pub fn limit_changes(&mut self, limit: usize) {
        self.known.limit = Some(limit);
        self.known.best = self.known.frontier.within(limit).cloned();
    }

    fn best_value(&self) -> Option<Ratio> {
        self.known.best.as_ref().map(|best| best.1)
    }

    /// Searches on for `effort` units of about a nanosecond, or until the value is at most `goal`.
    /// Returns the best valid weights of this slice, if they beat all earlier ones.
    pub fn run(&mut self, effort: u64, goal: Ratio, stop: Stop) -> Option<Found> {
        let before = self.best_value();
        if self.annealer.is_none() && Self::room(self.instance, self.constraints) == 0 {
            return self.restart(stop);
        }
        let new = || Annealer::new(self.instance, self.constraints, self.aim, self.seed, stop);
        let mut annealer = self.annealer.take().or_else(new)?;
        let end = annealer.work().saturating_add(effort);
        // Whatever the effort, the first slice tries for a while to find any valid weights.
        let grace = 20 * annealer.walk.evaluator.intact_rebuild_work() + 200_000;
        let (mut poll, mut last) = (1, None);
        let is_large = annealer.walk.evaluator.intact_rebuild_work() > LARGE_REBUILD;
        while !annealer.is_hopeless() {
            let work = annealer.work();
            if work >= end && (self.known.best.is_some() || work >= grace) {
                break;
            }
            // A step that the stop cuts short counts no work.
            if last.replace(work) == Some(work) || work >= poll {
                poll = work + POLL_WORK;
                if stop.is_due() || self.best_value().is_some_and(|best| best <= goal) {
                    break;
                }
            }
            if let Some((weights, value)) = annealer.advance(&mut self.known, goal, stop) {
                self.adopt(&weights, value);
                if value <= goal || (before.is_none() && is_large) {
                    break;
                }
            }
        }
        self.annealer = Some(annealer);
        let best = self.known.best.as_ref();
        best.filter(|best| Some(best.1) != before).cloned()
    }

    /// A slice without trees: one random start.
    fn restart(&mut self, stop: Stop) -> Option<Found> {
        let (before, attempt) = (self.best_value(), self.restarts);
        self.restarts += 1;
        let rng = &mut Rng::with_seed(self.seed.wrapping_add(attempt.into()));
        let solution = restarts::attempt(self.instance, self.constraints, attempt, rng, stop);
        let solution = solution.filter(|solution| self.admits(solution))?;
        self.adopt(&solution.weights, self.value(&solution));
        self.known
            .best
            .clone()
            .filter(|best| Some(best.1) != before)
    }
}
