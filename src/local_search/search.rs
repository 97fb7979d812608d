//! The weight search: rounds of annealing, run in slices.

use fastrand::Rng;

use super::round::{Next, Round};
use super::schedule::{Schedule, is_mirrored};
use super::start::Starts;
use super::walk::Walk;
use crate::network::{Constraints, Instance, Ratio, Weights};
use crate::stop::Stop;

/// The work between two looks at the clock.
const POLL_WORK: u64 = 200_000;
/// The shortest round, in computations of all shortest paths.
const SHORTEST_ROUND: f64 = 72.0;
/// The share of a strategy's rounds that start from its best weights.
const RESUMING_SHARE: f64 = 0.45;
/// The share of the other rounds that start from the prices, once those are known.
const PRICED_SHARE: f64 = 0.6;

/// An anytime search for valid weights of low congestion.
pub(crate) struct WeightSearch<'a> {
    instance: &'a Instance,
    constraints: &'a Constraints,
    seed: u64,
    /// Allocated by the first slice.
    annealer: Option<Annealer<'a>>,
    best: Option<(Weights, Ratio)>,
    prices: Vec<f64>,
}

impl<'a> WeightSearch<'a> {
    pub(crate) fn new(instance: &'a Instance, constraints: &'a Constraints, seed: u64) -> Self {
        Self {
            instance,
            constraints,
            seed,
            annealer: None,
            best: None,
            prices: Vec::new(),
        }
    }

    /// Takes note of valid weights from elsewhere. Only better ones are returned from now on.
    pub(crate) fn adopt(&mut self, weights: &Weights, congestion: Ratio) {
        if self.best.as_ref().is_none_or(|best| congestion < best.1) {
            self.best = Some((weights.clone(), congestion));
        }
    }

    /// Takes dual prices of the flow bound, by `matrix * arcs + arc`, as a guide to later starts.
    pub(crate) fn set_prices(&mut self, prices: &[f64]) {
        self.prices = prices.to_vec();
    }

    /// Searches on for `effort` units of about a nanosecond, or until the congestion is at most
    /// `goal`. Returns the best valid weights of this slice, if they beat all earlier ones.
    pub(crate) fn run(&mut self, effort: u64, goal: Ratio, stop: Stop) -> Option<(Weights, Ratio)> {
        let congestion = |best: &Option<(Weights, Ratio)>| best.as_ref().map(|best| best.1);
        let before = congestion(&self.best);
        let new = || Annealer::new(self.instance, self.constraints, self.seed);
        let annealer = self.annealer.get_or_insert_with(new);
        let end = annealer.walk.trees.work.saturating_add(effort);
        // Whatever the effort, the first slice tries for a while to find any valid weights.
        let grace = 20 * annealer.walk.trees.rebuild_work() + 200_000;
        let mut poll = 1;
        while !annealer.walk.trees.rules.contradictory {
            let work = annealer.walk.trees.work;
            if work >= end && (self.best.is_some() || work >= grace) {
                break;
            }
            if work >= poll {
                poll = work + POLL_WORK;
                if stop.is_due() || congestion(&self.best).is_some_and(|best| best <= goal) {
                    break;
                }
            }
            annealer.advance(self.best.as_ref(), &self.prices, goal, stop);
            if let Some((weights, reached)) = annealer.take_record()
                && self.best.as_ref().is_none_or(|best| *reached < best.1)
            {
                self.best = Some((weights.clone(), *reached));
                if *reached <= goal {
                    break;
                }
            }
        }
        let best = self.best.as_ref();
        best.filter(|best| Some(best.1) != before).cloned()
    }
}

/// The walk, and where it stands in its rounds.
struct Annealer<'a> {
    walk: Walk<'a>,
    constraints: &'a Constraints,
    schedule: Schedule,
    /// None until valid weights are known.
    round: Option<Round>,
    /// Where the walk goes before its next step.
    pending: Option<Vec<u32>>,
    /// The starts made in search of the first valid weights, and when the last is given up.
    attempts: u32,
    attempt_end: u64,
}

impl<'a> Annealer<'a> {
    fn new(instance: &'a Instance, constraints: &'a Constraints, seed: u64) -> Self {
        let walk = Walk::new(instance, constraints, Rng::with_seed(seed));
        let symmetries: &[bool] = match constraints.symmetric {
            true => &[true],
            false if walk.budget.is_none() && is_mirrored(instance) => &[false, true],
            false => &[false],
        };
        let current = constraints.current.as_ref();
        let starts = Starts::new(instance, constraints, constraints.symmetric);
        Self {
            walk,
            constraints,
            schedule: Schedule::new(symmetries),
            round: None,
            pending: current.map(|current| starts.legalise(current.as_slice().to_vec())),
            attempts: 0,
            attempt_end: 0,
        }
    }

    fn starts(&self) -> Starts<'a> {
        Starts::new(
            self.walk.trees.instance,
            self.constraints,
            self.walk.symmetric,
        )
    }

    /// Does the next small piece of work.
    fn advance(
        &mut self,
        best: Option<&(Weights, Ratio)>,
        prices: &[f64],
        goal: Ratio,
        stop: Stop,
    ) {
        let work = self.walk.trees.work;
        let starts = self.starts();
        match (best, &mut self.round) {
            _ if self.pending.is_some() => {}
            (None, _) if work < self.attempt_end => self.walk.step(),
            (None, _) => self.next_attempt(stop),
            (Some(best), None) => self.next_round(best, prices),
            (Some(best), Some(round)) => {
                match round.advance(&mut self.walk, starts, best.1, goal) {
                    Next::Continue => {}
                    Next::Jump(weights) => self.pending = Some(weights),
                    Next::End => self.next_round(best, prices),
                }
            }
        }
        if let Some(weights) = &self.pending
            && self.walk.place(weights, stop)
        {
            self.pending = None;
        }
    }

    /// The walk's weights, if they are the best that the running strategy has found.
    fn take_record(&mut self) -> Option<&(Weights, Ratio)> {
        let walk = &mut self.walk;
        if !walk.is_at_record() || self.pending.is_some() || walk.trees.rules.contradictory {
            return None;
        }
        let congestion = walk.objective.congestion(&walk.trees.loads);
        walk.objective
            .set_record(Some(congestion), &walk.trees.loads);
        walk.trees.work += 20 * walk.trees.loads.values.len() as u64;
        let strategy = self.round.as_ref().map_or(0, |round| round.strategy);
        let best = &mut self.schedule.strategies[strategy].best;
        Some(best.insert((walk.trees.to_weights(), congestion)))
    }

    /// Starts anew in search of any valid weights.
    fn next_attempt(&mut self, stop: Stop) {
        let (starts, trees) = (self.starts(), &self.walk.trees);
        let length = 50.0 * trees.rebuild_work() as f64 * f64::from(1 + self.attempts);
        self.attempt_end = trees.work.saturating_add(length as u64);
        self.pending = Some(starts.attempt(self.attempts, &mut self.walk.rng, stop));
        self.attempts += 1;
    }

    fn next_round(&mut self, best: &(Weights, Ratio), prices: &[f64]) {
        let (index, length) = self.schedule.next();
        let strategy = &self.schedule.strategies[index];
        self.walk.symmetric = strategy.symmetric;
        let starts = self.starts();
        let Walk { rng, budget, .. } = &mut self.walk;
        let own = match strategy.cooling {
            Some(_) => strategy.best.as_ref(),
            None => Some(best),
        };
        let first = self.round.is_none();
        let resumes = first
            || strategy.cooling.is_none()
            || (strategy.may_resume() && rng.f64() < RESUMING_SHARE);
        let resumed = own.filter(|_| resumes);
        self.pending = Some(match (resumed, &budget) {
            (Some((weights, _)), Some(_)) => weights.as_slice().to_vec(),
            (Some((weights, _)), None) => starts.stretched(weights.as_slice(), rng),
            (None, Some((current, _))) => starts.legalise(current.to_vec()),
            (None, None) if !prices.is_empty() && rng.f64() < PRICED_SHARE => {
                starts.priced(prices, rng)
            }
            (None, None) => starts.fresh(rng.u32(..4), rng),
        });
        let cooling = self.schedule.cooling(index, rng);
        let reweights = budget.is_none() && (first || (resumed.is_none() && rng.bool()));
        let Walk {
            objective, trees, ..
        } = &mut self.walk;
        objective.lift_handicaps();
        objective.set_record(own.map(|own| own.1), &trees.loads);
        let work = SHORTEST_ROUND * length * trees.rebuild_work() as f64;
        self.round = Some(Round::new(index, cooling, work, reweights));
    }
}
