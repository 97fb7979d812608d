//! A Markov chain over the weights, one line search at a time.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::deviation;
use crate::evaluator::{Aim, Evaluator, StateRow};
use crate::network::{ArcId, Constraints, Instance, Ratio};
use crate::stop::Stop;

/// The least energy of a fault.
const MIN_FAULT_COST: f64 = 4.0;
/// A line search ends after this many routings.
const MAX_ROUTINGS: u32 = 24;
/// It also ends the second time that the energy rises to this much above its least.
const SETBACK: f64 = 8.0;

/// Draws one of several ranges of steps, each by the Boltzmann weight of its energy.
struct HeatBath {
    winner: RangeInclusive<i64>,
    least_energy: f64,
    /// The sum of the weights so far, where that of the least energy is 1.
    mass: f64,
}

impl HeatBath {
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
    pub evaluator: Evaluator<'a>,
    pub rng: Rng,
    pub max_weight: i64,
    pub symmetric: bool,
    /// The current weights if changes are limited or lowered, and else empty.
    pub current: &'a [u32],
    /// How many weights may change.
    pub budget: Option<usize>,
    /// The energy of one change.
    pub change_cost: f64,
    /// Under [`Aim::Changes`], the value to beat.
    deviation_record: Option<Ratio>,
    /// By arc, whether its weight must stay; empty if none must.
    is_kept: Vec<bool>,
    /// The arcs of the next line search.
    pub bundle: Vec<u32>,
    /// Busy rows to aim at.
    pub hot: Vec<StateRow>,
    /// Faulty cells, plus changes over the budget.
    pub faults: usize,
    /// The energy of one fault, and of one unit of overload.
    pub fault_cost: f64,
    /// A typical weight, which sets the length of the steps.
    pub scale: f64,
    /// The arcs that this step has changed, with their weights before.
    pub undo: Vec<(u32, i64)>,
}

impl<'a> Walk<'a> {
    pub fn new(
        instance: &'a Instance,
        constraints: &'a Constraints,
        aim: Aim,
        rng: Rng,
        stop: Stop,
    ) -> Option<Self> {
        let counts = constraints.max_changes.is_some() || matches!(aim, Aim::Changes { .. });
        let current = constraints.current.as_ref().filter(|_| counts);
        let mut is_kept = Vec::new();
        for arc in &constraints.keep {
            is_kept.resize(instance.arcs().len(), false);
            is_kept[arc.index()] = true;
        }
        Some(Self {
            evaluator: Evaluator::new(instance, constraints, aim, stop)?,
            rng,
            max_weight: constraints.max_weight.into(),
            symmetric: constraints.symmetric,
            current: current.map_or(&[], |current| current.as_slice()),
            budget: current.and(constraints.max_changes),
            change_cost: 0.0,
            deviation_record: None,
            is_kept,
            bundle: Vec::new(),
            hot: Vec::new(),
            faults: 0,
            fault_cost: MIN_FAULT_COST,
            scale: 1.0,
            undo: Vec::new(),
        })
    }

    /// Goes to these weights. Returns false if it was stopped, and must then be called again.
    pub fn place(&mut self, weights: &[u32], stop: Stop) -> bool {
        if !self.evaluator.rebuild(weights, stop) {
            return false;
        }
        self.count_faults();
        self.measure_scale();
        true
    }

    #[inline]
    pub fn weight(&self, arc: u32) -> i64 {
        self.evaluator.weights()[arc as usize]
    }

    pub fn arcs(&self) -> u32 {
        self.evaluator.weights().len() as u32
    }

    pub fn lowers_changes(&self) -> bool {
        matches!(self.evaluator.aim, Aim::Changes { .. })
    }

    /// Whether every weight may change, at no cost.
    pub fn is_free(&self) -> bool {
        self.current.is_empty() && self.is_kept.is_empty()
    }

    /// Whether the weight must stay: the user says so, or it is the 0 of an arc out of a LAN.
    pub fn is_kept(&self, arc: u32) -> bool {
        self.is_kept.get(arc as usize) == Some(&true) || self.weight(arc) == 0
    }

    pub fn is_changed(&self, arc: u32) -> bool {
        (self.current.get(arc as usize)).is_some_and(|&now| i64::from(now) != self.weight(arc))
    }

    pub fn measure_scale(&mut self) {
        let logarithms = (self.evaluator.weights().iter()).filter_map(|w| w.checked_ilog2());
        let (sum, count) = logarithms.fold((0, 0), |(sum, count), next| (sum + next, count + 1));
        self.scale = libm::exp2(0.5 + f64::from(sum) / f64::from(count.max(1)));
    }

    /// The arcs whose weight is not the current one, if changes are counted.
    pub fn changed_arcs(&self) -> impl Iterator<Item = u32> + Clone {
        let pairs = self.current.iter().zip(self.evaluator.weights()).zip(0..);
        pairs.filter_map(|((&current, &weight), arc)| (i64::from(current) != weight).then_some(arc))
    }

    /// How many more arcs may change; negative if too many have.
    pub fn spare_changes(&mut self) -> i64 {
        let Some(budget) = self.budget else {
            return i64::MAX;
        };
        self.evaluator.charge(self.current.len() as u64);
        budget.min(self.current.len()) as i64 - self.changed_arcs().count() as i64
    }

    pub fn count_faults(&mut self) {
        self.faults = self.evaluator.count_faults() + (-self.spare_changes()).max(0) as usize;
    }

    /// The energy of the loads and of `faults`.
    #[inline]
    fn load_energy(&self, faults: i64) -> f64 {
        let totals = self.evaluator.totals();
        totals.energy() + self.fault_cost * (faults as f64 + totals.overload())
    }

    fn energy(&mut self) -> f64 {
        let mut changes = 0.0;
        if self.change_cost > 0.0 {
            self.evaluator.charge(2 * self.current.len() as u64);
            let weights = self.evaluator.weights().iter().zip(self.current);
            changes = weights.map(|(&new, &now)| deviation::cost(new, now)).sum();
        }
        self.load_energy(self.faults as i64) + self.change_cost * changes
    }

    /// What the aim lowers, over the states that are followed.
    pub fn value(&self) -> Ratio {
        match self.lowers_changes() {
            true => deviation::value(self.evaluator.weights().iter().copied(), self.current),
            false => self.evaluator.congestion(),
        }
    }

    /// Sets the value to beat.
    pub fn set_record(&mut self, record: Option<Ratio>) {
        self.deviation_record = record.filter(|_| self.lowers_changes());
        self.evaluator.set_record(record);
    }

    /// Whether the weights are valid and beat the record.
    pub fn is_at_record(&self) -> bool {
        self.faults == 0
            && self.evaluator.totals().beat_record()
            && (self.deviation_record).is_none_or(|record| self.value() < record)
    }

    /// Makes faults dearer while there are some and cheaper while there are none, so that the
    /// walk can cut across invalid weights but always comes back (strategic oscillation).
    pub fn adapt_fault_cost(&mut self) {
        let invalid = self.faults > 0 || self.evaluator.totals().overload() > 0.0;
        let (up, down, least) = match self.lowers_changes() {
            // Most changes that are taken back cause a fault first, so it stays cheap for longer.
            true => (1.005, 0.99, 0.5),
            false => (1.02, 0.99, MIN_FAULT_COST),
        };
        self.fault_cost = (self.fault_cost * if invalid { up } else { down }).clamp(least, 1e9);
    }

    /// Makes a move, and takes it back if the Metropolis rule refuses it. The move returns whether
    /// it was a single line search.
    pub fn try_move(&mut self, make: impl FnOnce(&mut Self) -> bool) {
        let (energy, faults) = (self.energy(), self.faults);
        self.undo.clear();
        self.evaluator.charge(80);
        let weighed = make(self);
        let over_budget = self.spare_changes() < 0;
        self.count_faults();
        // A line search has weighed the loads and the bounds, but not the ties.
        if weighed && self.faults <= faults {
            return;
        }
        let allowance = -libm::log(self.rng.f64());
        if (over_budget && self.faults > faults)
            || (self.energy() > energy + allowance && !self.is_at_record())
        {
            self.take_back();
        }
    }

    /// Restores the weights that are on the undo list.
    pub fn take_back(&mut self) {
        for index in (0..self.undo.len()).rev() {
            let (arc, weight) = self.undo[index];
            self.set_weight(arc, weight);
        }
        self.count_faults();
    }

    /// Makes the bundle this arc, with those that share its weight.
    pub fn select(&mut self, arc: u32) {
        self.bundle.clear();
        self.bundle.push(arc);
        if self.symmetric {
            let twins = self.evaluator.instance.twins(ArcId::new(arc as usize));
            let twins = twins.map(|twin| twin.index() as u32);
            self.bundle.extend(twins.filter(|&twin| twin != arc));
        }
    }

    /// How far the bundle's weights can rise or fall.
    pub fn room(&self, rising: bool) -> i64 {
        let room = |&arc: &u32| match (self.is_kept(arc), rising) {
            (true, _) => 0,
            (false, true) => (self.max_weight - self.weight(arc)).max(0),
            (false, false) => self.weight(arc) - 1,
        };
        self.bundle.iter().map(room).min().unwrap_or(0)
    }

    /// Sets a weight, or brings it as near as its range allows.
    pub fn set_weight(&mut self, arc: u32, weight: i64) {
        let before = self.weight(arc);
        if weight != before {
            self.select(arc);
            let step = (weight - before).abs().min(self.room(weight > before));
            if step > 0 {
                self.undo.push((arc, before));
                (self.evaluator).shift(&self.bundle, step * (weight - before).signum());
            }
        }
    }

    /// Raises or lowers the bundle by `reach` at most. Of the routings on the way, it picks one
    /// by its Boltzmann weight, and stops at a random point of that routing.
    pub fn line_search(&mut self, rising: bool, reach: i64) {
        let reach = reach.min(self.room(rising));
        if reach == 0 {
            return;
        }
        let line = Line {
            first: self.undo.len(),
            sign: if rising { 1 } else { -1 },
        };
        for &arc in &self.bundle {
            self.undo.push((arc, self.weight(arc)));
        }
        let staying = self.evaluator.begin(&self.bundle, rising, reach);
        let steps = self.choose_steps(line, staying);
        // Where changes are counted, the weight stays near the current one.
        let step = match self.nearest_step(line, &steps) {
            Some((step, reached)) if reached || self.rng.bool() => step,
            _ => self.rng.i64(steps),
        };
        self.evaluator.finish(step);
    }

    /// Sweeps until the energy keeps rising, and returns the steps that give the chosen routing.
    fn choose_steps(&mut self, line: Line, staying: RangeInclusive<i64>) -> RangeInclusive<i64> {
        let mut energy = self.load_energy(0) + self.change_energy(line, &staying);
        // Staying weighs a little less than an equal routing, which keeps the walk moving.
        let mut bath = HeatBath {
            winner: staying,
            least_energy: energy,
            mass: 0.6,
        };
        let between_routings = if self.evaluator.splits() { 1 } else { 2 };
        let (mut setbacks, mut routings, mut breaches) = (0, 0, 0);
        // Few changes must each be worth much, so their line searches look further.
        let most_setbacks = if self.budget.is_some() { 4 } else { 2 };
        while setbacks < most_setbacks
            && routings < MAX_ROUTINGS
            && let Some(steps) = self.evaluator.next_routing()
        {
            let breaches_before = std::mem::replace(&mut breaches, self.evaluator.breaches());
            let changed = self.evaluator.follow_loads() || breaches != breaches_before;
            if !changed && self.change_cost == 0.0 {
                // Only nodes without traffic have turned, so the routing is the same.
                let adjacent = bath.winner.end() + between_routings == *steps.start();
                if adjacent && !steps.is_empty() && self.rng.bool() {
                    bath.winner = steps;
                }
                continue;
            }
            self.evaluator.charge(40);
            let before = energy;
            energy = self.load_energy(breaches) + self.change_energy(line, &steps);
            if !steps.is_empty() {
                let record = self.evaluator.totals().beat_record() && !self.lowers_changes();
                if record && self.faults as i64 + breaches <= 0 {
                    return steps;
                }
                bath.enter(steps, energy, &mut self.rng);
            }
            routings += 1;
            setbacks += u32::from(energy > bath.least_energy + SETBACK && energy >= before);
        }
        bath.winner
    }

    /// Of `steps`, the one that brings the line's first arc nearest to its current weight, and
    /// whether it gets there; `None` where changes are not counted.
    fn nearest_step(&self, line: Line, steps: &RangeInclusive<i64>) -> Option<(i64, bool)> {
        let (arc, weight) = self.undo[line.first];
        let home = line.sign * (i64::from(*self.current.get(arc as usize)?) - weight);
        let step = home.min(*steps.end()).max(*steps.start());
        Some((step, step == home))
    }

    /// The energy of the changes on the line's arcs, at the nearest of `steps`.
    #[inline]
    fn change_energy(&self, line: Line, steps: &RangeInclusive<i64>) -> f64 {
        let Some((step, _)) = self.nearest_step(line, steps) else {
            return 0.0;
        };
        let cost = |&(arc, weight): &(u32, i64)| {
            deviation::cost(weight + line.sign * step, self.current[arc as usize])
        };
        self.change_cost * self.undo[line.first..].iter().map(cost).sum::<f64>()
    }
}

/// A running line search. Its arcs, with their weights at its start, end the undo list.
#[derive(Clone, Copy)]
struct Line {
    first: usize,
    sign: i64,
}
