//! The weight search: rounds of annealing, run in slices.

use fastrand::Rng;

use super::schedule::{Cooling, Schedule, coolings, is_mirrored};
use super::start::Starts;
use super::walk::Walk;
use crate::network::{Constraints, Instance, Ratio, Weights};
use crate::stop::Stop;

/// The work between two looks at the clock.
const POLL_WORK: u64 = 200_000;
/// The number of temperatures in a round.
const STAGES: u32 = 48;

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

/// One cooling. Its deadlines are amounts of work.
struct Round {
    strategy: usize,
    cooling: Cooling,
    /// How many more times all weights follow the loads before the cooling starts.
    reweightings: u32,
    stage: u32,
    stage_work: u64,
    stage_end: u64,
    /// When to handicap or balance the busiest arcs next.
    next_aid: u64,
    steps: usize,
}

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
        // Reweighting is blind to bounds and pins, so it ends while they are easy to mend.
        let too_faulty = self.walk.faults as f64 > 0.5 * self.walk.trees.rows.len() as f64;
        if let Some(round) = self
            .round
            .as_mut()
            .filter(|_| too_faulty && self.pending.is_none())
        {
            round.reweightings = 0;
        }
        match (best, &mut self.round) {
            _ if self.pending.is_some() => {}
            (None, _) if work < self.attempt_end => self.walk.step(),
            (None, _) => self.next_attempt(stop),
            (Some(_), Some(round)) if round.reweightings > 0 => {
                let rate = 0.4 * f64::from(round.reweightings) / 24.0;
                round.reweightings -= 1;
                let starts = self.starts();
                let Walk { trees, rng, .. } = &mut self.walk;
                self.pending =
                    Some(starts.reweighted(&trees.weights, &trees.loads.values, rate, rng));
            }
            (Some(best), Some(round)) if work < round.stage_end => {
                round.step(&mut self.walk, best.1, goal);
            }
            (Some(best), Some(round)) if round.stage < STAGES => round.cool(&mut self.walk, best.1),
            (Some(best), _) => self.next_round(best, prices),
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
        let resumes = strategy.cooling.is_none() || self.round.is_none() || rng.f64() < 0.4;
        self.pending = Some(match (own.filter(|_| resumes), budget) {
            (Some((weights, _)), Some(_)) => weights.as_slice().to_vec(),
            (Some((weights, _)), None) => starts.stretched(weights.as_slice(), rng),
            (None, Some((current, _))) => starts.legalise(current.to_vec()),
            (None, None) if !prices.is_empty() && rng.f64() < 0.6 => starts.priced(prices, rng),
            (None, None) => starts.fresh(rng.u32(..4), rng),
        });
        let mut cooling = (strategy.cooling)
            .or_else(|| self.schedule.leading_cooling().filter(|_| rng.bool()))
            .unwrap_or_else(|| coolings()[rng.usize(..4)]);
        let heat = libm::exp2(1.0 * (2.0 * rng.f64() - 1.0));
        (cooling.hot, cooling.cold) = (cooling.hot * heat, cooling.cold * heat);
        let unsettled = self.round.is_none() || !resumes && rng.f64() < 0.5;
        let walk = &mut self.walk;
        let reweights = unsettled && walk.budget.is_none();
        walk.objective.lift_handicaps();
        (walk.objective).set_record(own.map(|own| own.1), &walk.trees.loads);
        self.round = Some(Round {
            strategy: index,
            cooling,
            reweightings: if reweights { 24 } else { 0 },
            stage: 0,
            stage_work: (1.5 * length * walk.trees.rebuild_work() as f64) as u64,
            stage_end: 0,
            next_aid: 0,
            steps: 0,
        });
    }
}

impl Round {
    fn cool(&mut self, walk: &mut Walk, best: Ratio) {
        let Cooling {
            hot, cold, depth, ..
        } = self.cooling;
        let progress = f64::from(self.stage) / f64::from(STAGES - 1);
        let temperature = best.to_f64() * hot * libm::pow(cold / hot, progress);
        let base = (best.to_f64() - depth * temperature).max(0.0);
        walk.objective.shape(base, temperature, &walk.trees.loads);
        walk.measure_scale();
        walk.trees.work += 8 * walk.trees.loads.values.len() as u64;
        self.stage += 1;
        self.stage_end = walk.trees.work.saturating_add(self.stage_work);
    }

    fn step(&mut self, walk: &mut Walk, best: Ratio, goal: Ratio) {
        let work = walk.trees.work;
        self.steps += 1;
        if self.steps % walk.trees.rows.len() == 0 {
            walk.trees.work += 8 * walk.trees.loads.values.len() as u64;
            if !self.cooling.balances {
                walk.objective.handicap(best.to_f64(), &walk.trees.loads);
            } else if work >= self.next_aid && walk.faults == 0 && walk.budget.is_none() {
                let reached = walk.objective.congestion(&walk.trees.loads).to_f64();
                if reached < best.to_f64() * (1.0 + 0.02) {
                    let near = best.to_f64() < goal.to_f64() * 1.002;
                    let aims_at_goal = near && walk.rng.f64() < 0.7;
                    walk.balance(if aims_at_goal { goal } else { best }, aims_at_goal);
                    self.next_aid =
                        walk.trees.work + ((walk.trees.work - work) as f64 / 1.0) as u64;
                }
            }
        } else if walk.rng.f64() < 0.06 {
            walk.gauge();
        } else {
            walk.step();
            walk.adapt_penalty();
        }
    }
}
