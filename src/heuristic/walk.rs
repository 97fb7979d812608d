//! A random walk over the weights, one line search at a time.

use fastrand::Rng;

use super::objective::Objective;
use super::trees::Trees;
use crate::network::{ArcId, Constraints, Instance};
use crate::stop::Stop;

/// The energy of a fault while no valid weights are known.
const REPAIR_PENALTY: f64 = 4.0;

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
        let mut threshold = self.trees.next_threshold();
        let mut chosen = (0, (threshold - 1).max(0));
        // The sum of the Boltzmann weights so far, relative to the least energy.
        let (mut least, mut mass) = (self.objective.energy(), 0.6);
        let (mut energy, mut setbacks, mut routings) = (least, 0, 0);
        while threshold <= reach {
            let (first, breaches) = (threshold + 1, self.trees.sweep.breaches);
            self.trees.cross(threshold);
            threshold = self.trees.next_threshold();
            let last = threshold - 1;
            if !self.trees.loads.have_changed() && breaches == self.trees.sweep.breaches {
                // Only nodes without traffic have turned, so the routing is the same.
                if chosen.1 + 2 == first && first <= last && self.rng.bool() {
                    chosen = (first, last);
                }
                continue;
            }
            self.follow_loads();
            self.trees.work += 40;
            let breaches = self.trees.sweep.breaches;
            let before = energy;
            energy = self.objective.energy() + self.penalty * breaches as f64;
            routings += 1;
            if first <= last {
                if self.objective.beats_record() && self.faults as i64 + breaches <= 0 {
                    chosen = (first, last);
                    break;
                }
                if energy < least {
                    mass *= libm::exp(energy - least);
                    least = energy;
                }
                if energy < least + 12.0 {
                    let weight = if energy == least {
                        1.0
                    } else {
                        libm::exp(least - energy)
                    };
                    let width = (last - first + 1) as f64 / self.scale;
                    let weight = weight * libm::pow(16.0 * width, -0.2);
                    mass += weight;
                    if self.rng.f64() * mass < weight {
                        chosen = (first, last);
                    }
                }
            }
            setbacks += u32::from(energy > least + 8.0 && energy >= before);
            if setbacks >= 2 || routings >= 24 {
                break;
            }
        }
        // Where changes are counted, none is spent on keeping the routing.
        let idle = chosen.0 == 0 && self.budget.is_some() && !self.is_changed(self.bundle[0]);
        let step = if idle {
            0
        } else {
            self.rng.i64(chosen.0..=chosen.1)
        };
        self.trees.finish(step);
        self.follow_loads();
    }

    pub(super) fn is_changed(&self, arc: u32) -> bool {
        let weight = self.trees.weights[arc as usize];
        (self.budget).is_some_and(|(current, _)| i64::from(current[arc as usize]) != weight)
    }
}
