//! A random walk over the weights, one line search at a time.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::objective::Objective;
use super::trees::Trees;
use crate::network::{ArcId, Constraints, Instance};
use crate::stop::Stop;

/// The energy of a fault while no valid weights are known.
const REPAIR_PENALTY: f64 = 4.0;
/// A line search ends after this many routings.
const MAX_ROUTINGS: u32 = 24;
/// It also ends the second time that the energy rises to this much above its least.
const SETBACK: f64 = 8.0;

/// Draws one of several ranges of steps, each by the Boltzmann weight of its energy.
struct Lottery {
    winner: RangeInclusive<i64>,
    least_energy: f64,
    /// The sum of the weights so far, where that of the least energy is 1.
    mass: f64,
}

impl Lottery {
    fn enter(&mut self, steps: RangeInclusive<i64>, energy: f64, rng: &mut Rng) {
        let mut weight = 1.0;
        if energy < self.least_energy {
            self.mass *= libm::exp(energy - self.least_energy);
            self.least_energy = energy;
        } else if energy > self.least_energy + SETBACK {
            return;
        } else if energy > self.least_energy {
            weight = libm::exp(self.least_energy - energy);
        }
        self.mass += weight;
        if rng.f64() * self.mass < weight {
            self.winner = steps;
        }
    }
}

pub(super) struct Walk<'a> {
    pub(super) trees: Trees<'a>,
    pub(super) objective: Objective,
    pub(super) rng: Rng,
    pub(super) max_weight: i64,
    pub(super) symmetric: bool,
    /// The current weights and how many may change, if that is limited.
    pub(super) budget: Option<(&'a [u32], usize)>,
    /// The arcs of the next line search.
    pub(super) bundle: Vec<u32>,
    /// Busy arcs to aim at, as load indices.
    pub(super) hot: Vec<u32>,
    /// Faulty cells, plus changes over the budget.
    pub(super) faults: usize,
    /// The energy of one fault.
    penalty: f64,
    /// A typical weight, which sets the length of the steps.
    pub(super) scale: f64,
    /// The arcs that this step has changed, with their weights before.
    pub(super) undo: Vec<(u32, i64)>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(instance: &'a Instance, constraints: &'a Constraints, rng: Rng) -> Self {
        let current = constraints.current.as_ref().map(|w| w.as_slice());
        Self {
            trees: Trees::new(instance, constraints),
            objective: Objective::new(instance),
            rng,
            max_weight: constraints.max_weight.into(),
            symmetric: constraints.symmetric,
            budget: current.zip(constraints.max_changes),
            bundle: Vec::new(),
            hot: Vec::new(),
            faults: 0,
            penalty: REPAIR_PENALTY,
            scale: 1.0,
            undo: Vec::new(),
        }
    }

    /// Goes to these weights. Returns false if it was stopped, and must then be called again.
    pub(super) fn place(&mut self, weights: &[u32], stop: Stop) -> bool {
        if !self.trees.rebuild(weights, stop) {
            return false;
        }
        self.trees.rules.contradictory |= !self.trees.connects_all_pairs();
        self.objective.recompute(&self.trees.loads);
        self.count_faults();
        self.measure_scale();
        true
    }

    pub(super) fn measure_scale(&mut self) {
        let weights = &self.trees.weights;
        let logarithms: u32 = weights.iter().map(|weight| weight.ilog2()).sum();
        self.scale = libm::exp2(0.5 + f64::from(logarithms) / weights.len().max(1) as f64);
    }

    /// The arcs whose weight is not the current one, if their number is limited.
    pub(super) fn changed_arcs(&self) -> impl Iterator<Item = u32> + Clone {
        let current = self.budget.map_or(&[][..], |(current, _)| current);
        let pairs = current.iter().zip(&self.trees.weights).zip(0..);
        pairs.filter_map(|((&current, &weight), arc)| (i64::from(current) != weight).then_some(arc))
    }

    /// How many more arcs have changed than may.
    pub(super) fn overdraft(&mut self) -> usize {
        let Some((current, limit)) = self.budget else {
            return 0;
        };
        self.trees.work += current.len() as u64;
        self.changed_arcs().count().saturating_sub(limit)
    }

    pub(super) fn count_faults(&mut self) {
        self.faults = self.trees.count_faults() + self.overdraft();
    }

    pub(super) fn follow_loads(&mut self) {
        self.trees.work += 6 * self.objective.follow(&mut self.trees.loads);
    }

    fn energy(&self) -> f64 {
        self.objective.energy() + self.penalty * self.faults as f64
    }

    /// Whether the weights are valid and beat the record.
    pub(super) fn is_at_record(&self) -> bool {
        self.faults == 0 && self.objective.beats_record()
    }

    /// Makes faults dearer while there are some and cheaper while there are none, so that the
    /// walk can cut across invalid weights but always comes back.
    pub(super) fn adapt_penalty(&mut self) {
        let factor = if self.faults > 0 { 1.02 } else { 0.99 };
        self.penalty = (self.penalty * factor).clamp(REPAIR_PENALTY, 1e9);
    }

    /// One move, which is taken back if the Metropolis rule refuses it.
    pub(super) fn step(&mut self) {
        let (energy, faults) = (self.energy(), self.faults);
        self.undo.clear();
        self.trees.work += 80;
        let weighed = self.make_move();
        let overdraft = self.overdraft();
        self.count_faults();
        // A line search has weighed the loads and the bounds, but not the ties.
        if weighed && self.faults <= faults {
            return;
        }
        let allowance = -libm::log(self.rng.f64());
        let overdrawn = overdraft > 0 && self.faults > faults;
        if overdrawn || (self.energy() > energy + allowance && !self.is_at_record()) {
            self.take_back();
        }
    }

    /// Restores the weights that are on the undo list.
    pub(super) fn take_back(&mut self) {
        for index in (0..self.undo.len()).rev() {
            let (arc, weight) = self.undo[index];
            self.set_weight(arc, weight);
        }
        self.count_faults();
    }

    /// Makes the bundle this arc, with its reverse if the two share a weight.
    pub(super) fn select(&mut self, arc: u32) {
        self.bundle.clear();
        self.bundle.push(arc);
        if self.symmetric {
            let reverse = self.trees.instance[ArcId::new(arc as usize)].reverse;
            self.bundle.extend(reverse.map(|arc| arc.index() as u32));
        }
    }

    pub(super) fn set_weight(&mut self, arc: u32, weight: i64) {
        let before = self.trees.weights[arc as usize];
        let change = weight.clamp(1, self.max_weight) - before;
        if change != 0 {
            self.select(arc);
            self.undo.push((arc, before));
            self.trees.shift(&self.bundle, change);
            self.follow_loads();
        }
    }

    /// Raises or lowers the bundle by `reach` at most. Of the routings on the way, it picks one
    /// by its Boltzmann weight, and stops at a random point where no paths tie.
    pub(super) fn line_search(&mut self, rising: bool, mut reach: i64) {
        for &arc in &self.bundle {
            let weight = self.trees.weights[arc as usize];
            self.undo.push((arc, weight));
            reach = reach.min(if rising {
                self.max_weight - weight
            } else {
                weight - 1
            });
        }
        if reach == 0 {
            return;
        }
        self.trees.begin(&self.bundle, rising, reach);
        let steps = self.choose_steps(reach);
        // Where changes are counted, none is spent on keeping the routing.
        let idle = steps.contains(&0) && self.budget.is_some() && !self.is_changed(self.bundle[0]);
        let step = if idle { 0 } else { self.rng.i64(steps) };
        self.trees.finish(step);
        self.follow_loads();
    }

    /// Sweeps until the energy keeps rising, and returns the steps that give the chosen routing.
    fn choose_steps(&mut self, reach: i64) -> RangeInclusive<i64> {
        let mut threshold = self.trees.next_threshold();
        let mut energy = self.objective.energy();
        // Staying weighs a little less than an equal routing, which keeps the walk moving.
        let mut lottery = Lottery {
            winner: 0..=(threshold - 1).max(0),
            least_energy: energy,
            mass: 0.6,
        };
        let (mut setbacks, mut routings) = (0, 0);
        while threshold <= reach && setbacks < 2 && routings < MAX_ROUTINGS {
            let (crossed, breaches) = (threshold, self.trees.sweep.breaches);
            self.trees.cross(crossed);
            threshold = self.trees.next_threshold();
            let steps = crossed + 1..=threshold - 1;
            if !self.trees.loads.have_changed() && breaches == self.trees.sweep.breaches {
                // Only nodes without traffic have turned, so the routing is the same.
                if lottery.winner.end() + 1 == crossed && !steps.is_empty() && self.rng.bool() {
                    lottery.winner = steps;
                }
                continue;
            }
            self.follow_loads();
            self.trees.work += 40;
            let (before, breaches) = (energy, self.trees.sweep.breaches);
            energy = self.objective.energy() + self.penalty * breaches as f64;
            if !steps.is_empty() {
                if self.objective.beats_record() && self.faults as i64 + breaches <= 0 {
                    return steps;
                }
                lottery.enter(steps, energy, &mut self.rng);
            }
            routings += 1;
            setbacks += u32::from(energy > lottery.least_energy + SETBACK && energy >= before);
        }
        lottery.winner
    }

    fn is_changed(&self, arc: u32) -> bool {
        let weight = self.trees.weights[arc as usize];
        (self.budget).is_some_and(|(current, _)| i64::from(current[arc as usize]) != weight)
    }
}
