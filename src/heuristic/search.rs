//! The weight search: annealing in rounds of growing length, run in slices.

use fastrand::Rng;

use super::start::Starts;
use super::walk::Walk;
use crate::network::{Constraints, Instance, Ratio, Weights};
use crate::stop::Stop;

/// The work between two looks at the clock.
const POLL_WORK: u64 = 200_000;
/// The number of temperatures in a round.
const STAGES: u32 = 48;

/// One cooling. Temperatures are relative to the best congestion.
#[derive(Clone, Copy, Default)]
struct Round {
    stage: u32,
    stage_work: u64,
    stage_end: u64,
    hot: f64,
    cold: f64,
}

/// An anytime search for valid weights of low congestion.
pub(crate) struct WeightSearch<'a> {
    starts: Starts<'a>,
    rng: Rng,
    /// Allocated by the first slice.
    walk: Option<Walk<'a>>,
    /// Where the walk goes before its next step.
    pending: Option<Vec<u32>>,
    best: Option<(Weights, Ratio)>,
    prices: Vec<f64>,
    rounds: u32,
    round: Round,
}

impl<'a> WeightSearch<'a> {
    pub(crate) fn new(instance: &'a Instance, constraints: &'a Constraints, seed: u64) -> Self {
        Self {
            starts: Starts {
                instance,
                constraints,
            },
            rng: Rng::with_seed(seed),
            walk: None,
            pending: None,
            best: None,
            prices: Vec::new(),
            rounds: 0,
            round: Round::default(),
        }
    }

    /// Takes note of valid weights from elsewhere. Only better ones are returned from now on.
    pub(crate) fn adopt(&mut self, weights: &Weights, congestion: Ratio) {
        if self.best.as_ref().is_none_or(|best| congestion < best.1) {
            if self.best.is_none() {
                self.round.stage_end = 0;
            }
            self.best = Some((weights.clone(), congestion));
            if let Some(walk) = &mut self.walk {
                walk.objective.set_record(congestion, &walk.trees.loads);
            }
        }
    }

    /// Takes dual prices of the flow bound, by `matrix * arcs + arc`, as a guide to later starts.
    pub(crate) fn set_prices(&mut self, prices: &[f64]) {
        self.prices = prices.to_vec();
    }

    /// Searches on for `effort` units of about a nanosecond, or until the congestion is at most
    /// `goal`. Returns the best valid weights of this slice, if they beat all earlier ones.
    pub(crate) fn run(&mut self, effort: u64, goal: Ratio, stop: Stop) -> Option<(Weights, Ratio)> {
        let Starts {
            instance,
            constraints,
        } = self.starts;
        let before = self.best.as_ref().map(|best| best.1);
        if before.is_some_and(|best| best <= goal) {
            return None;
        }
        let mut walk = self.walk.take().unwrap_or_else(|| {
            let mut walk = Walk::new(instance, constraints, self.rng.fork());
            if let Some(record) = before {
                walk.objective.set_record(record, &walk.trees.loads);
            }
            walk
        });
        self.search(&mut walk, effort, goal, stop);
        self.walk = Some(walk);
        let best = self.best.as_ref();
        best.filter(|best| Some(best.1) != before).cloned()
    }

    fn search(&mut self, walk: &mut Walk, effort: u64, goal: Ratio, stop: Stop) {
        let end = walk.trees.work.saturating_add(effort);
        // Whatever the effort, the first slice tries for a while to find any valid weights.
        let grace = 20 * walk.trees.rebuild_work() + 200_000;
        let mut poll = 0;
        while !walk.trees.rules.contradictory {
            let work = walk.trees.work;
            if work >= end && (self.best.is_some() || work >= grace) {
                return;
            }
            if work >= poll {
                poll = work + POLL_WORK;
                // The first start is tried even when time is up, where that is quick.
                if work > 0 && stop.is_due() {
                    return;
                }
            }
            if let Some(weights) = &self.pending {
                if !walk.place(weights, stop) {
                    return;
                }
                self.pending = None;
                walk.trees.rules.contradictory |= !walk.trees.connects_all_pairs();
            } else if work >= self.round.stage_end {
                self.next_stage(walk);
                continue;
            } else {
                walk.step();
                if self.best.is_some() {
                    walk.adapt_penalty();
                }
            }
            if walk.is_at_record() && !walk.trees.rules.contradictory {
                let congestion = walk.objective.congestion(&walk.trees.loads);
                walk.objective.set_record(congestion, &walk.trees.loads);
                walk.trees.work += 20 * walk.trees.loads.values.len() as u64;
                let first = self.best.replace((walk.trees.to_weights(), congestion));
                if first.is_none() {
                    self.round.stage_end = 0;
                }
                if congestion <= goal {
                    return;
                }
            }
        }
    }

    fn next_stage(&mut self, walk: &mut Walk) {
        if self.rounds == 0 || self.round.stage == STAGES {
            self.next_round(walk);
        }
        let round = &mut self.round;
        round.stage_end = walk.trees.work + round.stage_work;
        walk.trees.work += 8 * walk.trees.loads.values.len() as u64;
        let progress = f64::from(round.stage) / f64::from(STAGES - 1);
        round.stage += 1;
        walk.measure_scale();
        let Some((_, best)) = &self.best else { return };
        let best = best.to_f64();
        let temperature = best * round.hot * libm::pow(round.cold / round.hot, progress);
        let base = (best - 30.0 * temperature).max(0.0);
        walk.objective.shape(base, temperature, &walk.trees.loads);
    }

    fn next_round(&mut self, walk: &mut Walk) {
        let unit = walk.trees.rebuild_work() as f64 * 2.0;
        self.round = Round {
            stage: 0,
            stage_work: (unit * libm::pow(1.3, self.rounds.into())).min(1e15) as u64,
            stage_end: 0,
            hot: 0.01,
            cold: 0.0001,
        };
        self.pending = self.start(walk);
        self.rounds += 1;
    }

    /// Where the next round starts, unless that is where the last one ended.
    fn start(&mut self, walk: &Walk) -> Option<Vec<u32>> {
        let (starts, rng) = (self.starts, &mut self.rng);
        let current = starts.constraints.current.as_ref().map(Weights::as_slice);
        if let Some((current, _)) = walk.budget {
            let best = self.best.as_ref().filter(|_| rng.bool());
            return Some(starts.legalise(best.map_or(current, |best| best.0.as_slice()).to_vec()));
        }
        if let Some((best, _)) = &self.best {
            if self.rounds == 0 {
                return Some(starts.stretched(best.as_slice(), rng));
            }
            if rng.u8(..4) == 0 {
                return Some(starts.fresh(self.rounds, rng));
            }
            if !self.prices.is_empty() && rng.u8(..4) == 0 {
                return Some(starts.priced(&self.prices, rng));
            }
            return (walk.faults > 0).then(|| best.as_slice().to_vec());
        }
        Some(match current {
            Some(current) if self.rounds == 0 => starts.stretched(current, rng),
            _ => starts.fresh(self.rounds, rng),
        })
    }
}
