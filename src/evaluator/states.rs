//! The trees of several states under one set of weights, swept together.

use std::ops::RangeInclusive;

use fastrand::Rng;
use itertools::Itertools;

use super::aim::Aim;
use super::loads::Unit;
use super::objective::{Objective, Totals};
use super::trees::Trees;
use crate::network::{Constraints, Instance, NodeId, Ratio, RowId, Weights};
use crate::stop::Stop;

/// A load row in one of the evaluator's states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct StateRow {
    /// The position in [`Evaluator::states`].
    pub state: usize,
    pub row: RowId,
}

pub(crate) struct State<'a> {
    /// The position in [`Constraints::survive`], or `None` for the intact network.
    pub scenario: Option<usize>,
    pub trees: Trees<'a>,
    objective: Objective,
    /// Whether its congestion is to be lowered.
    lowered: bool,
    /// Its next threshold in the running sweep.
    threshold: i64,
}

/// The intact network and some of the failures. A failure may hold the trees of a few destinations
/// only; its loads are then too low, but its faults are real.
pub(crate) struct Evaluator<'a> {
    pub instance: &'a Instance,
    pub constraints: &'a Constraints,
    pub aim: Aim,
    pub unit: Unit,
    /// The intact network comes first.
    pub states: Vec<State<'a>>,
    /// The base and temperature, and the record, for the states that are added later.
    shape: Option<(f64, f64)>,
    record: Option<Ratio>,
    /// In the running sweep: the next threshold, the last step handed out, and the most.
    threshold: i64,
    step: i64,
    reach: i64,
    /// The work that is not counted in the present states.
    other_work: u64,
}

impl<'a> Evaluator<'a> {
    /// The intact network alone. It means nothing until [`Self::rebuild`] has run. `None` if
    /// `stop` came first.
    pub fn new(
        instance: &'a Instance,
        constraints: &'a Constraints,
        aim: Aim,
        stop: Stop,
    ) -> Option<Self> {
        let mut evaluator = Self {
            instance,
            constraints,
            aim,
            unit: Unit::of(instance, constraints.ties),
            states: Vec::new(),
            shape: None,
            record: None,
            threshold: 0,
            step: 0,
            reach: 0,
            other_work: 0,
        };
        let targets = instance.pairs().iter().map(|pair| pair.target).dedup();
        let intact = evaluator.new_state(None, targets.collect(), stop)?;
        evaluator.states.push(intact);
        Some(evaluator)
    }

    /// About the bytes that the trees of the intact network take.
    pub fn bytes(instance: &Instance, constraints: &Constraints) -> usize {
        let targets = instance.pairs().iter().map(|pair| pair.target).dedup();
        (targets.count()).saturating_mul(Trees::bytes_per_tree(instance, constraints))
    }

    fn new_state(
        &self,
        scenario: Option<usize>,
        targets: Vec<NodeId>,
        stop: Stop,
    ) -> Option<State<'a>> {
        let (instance, constraints) = (self.instance, self.constraints);
        let failure = scenario.map(|scenario| &constraints.survive[scenario]);
        let trees = Trees::new(instance, constraints, self.unit, targets, failure, stop)?;
        let capacities = instance.row_ids().map(|row| trees.capacity(row));
        let cap = self.aim.cap(scenario.is_none(), constraints);
        Some(State {
            scenario,
            objective: Objective::new(capacities, self.unit, cap),
            trees,
            lowered: self.aim.lowers(scenario.is_none()),
            threshold: 0,
        })
    }

    /// Follows a failure from now on, with the trees of `targets`, which are sorted. It replaces an
    /// earlier state of that failure. Returns false if it was stopped, and then changes nothing.
    pub fn add_failure(&mut self, scenario: usize, targets: Vec<NodeId>, stop: Stop) -> bool {
        let Some(mut state) = self.new_state(Some(scenario), targets, stop) else {
            return false;
        };
        if !state.trees.rebuild(self.weights(), stop) {
            return false;
        }
        let (objective, trees, lowered) = (&mut state.objective, &mut state.trees, state.lowered);
        trees.work += trees.rebuild_work() + 20 * trees.loads.values.len() as u64;
        if let Some((base, temperature)) = self.shape.filter(|_| lowered) {
            objective.shape(base, temperature, &trees.loads);
        }
        objective.set_record(self.record.filter(|_| lowered), &trees.loads);
        self.retain_failures(|other| other != scenario);
        self.states.push(state);
        true
    }

    pub fn retain_failures(&mut self, mut keep: impl FnMut(usize) -> bool) {
        self.states.retain(|state| {
            let stays = state.scenario.is_none_or(&mut keep);
            self.other_work += if stays { 0 } else { state.trees.work };
            stays
        });
    }

    #[inline]
    pub fn intact(&self) -> &Trees<'a> {
        &self.states[0].trees
    }

    #[inline]
    pub fn weights(&self) -> &[i64] {
        &self.intact().weights
    }

    pub fn to_weights(&self) -> Weights {
        let weights = self.weights().iter().map(|&weight| weight as u32);
        weights.collect_vec().into()
    }

    /// Work done so far, in units of about a nanosecond.
    #[inline]
    pub fn work(&self) -> u64 {
        self.other_work + self.sum(|state| state.trees.work)
    }

    #[inline]
    pub fn charge(&mut self, work: u64) {
        self.other_work += work;
    }

    /// Charges `work` for each row of each state.
    pub fn charge_rows(&mut self, work: u64) {
        self.other_work += work * (self.states.len() * self.instance.row_count()) as u64;
    }

    /// About the work of one [`Self::rebuild`].
    pub fn rebuild_work(&self) -> u64 {
        self.sum(|state| state.trees.rebuild_work())
    }

    pub fn intact_rebuild_work(&self) -> u64 {
        self.intact().rebuild_work()
    }

    #[inline]
    fn sum<T: std::iter::Sum>(&self, of: impl Fn(&State) -> T) -> T {
        self.states.iter().map(of).sum()
    }

    /// Computes everything anew for these weights, with 0 out of a LAN whatever they say. Returns
    /// false if it was stopped half way.
    pub fn rebuild(&mut self, weights: &[u32], stop: Stop) -> bool {
        let is_free = (self.instance.arc_ids()).map(|arc| !self.instance.leaves_lan(arc));
        let weights = weights.iter().zip(is_free);
        let weights = weights.map(|(&weight, is_free)| i64::from(weight) * i64::from(is_free));
        let weights = weights.collect_vec();
        self.states.iter_mut().all(|state| {
            let trees = &mut state.trees;
            let done = trees.rebuild(&weights, stop);
            if done {
                trees.rules.contradictory |= !trees.connects_all_pairs();
                state.objective.recompute(&trees.loads);
            }
            done
        })
    }

    /// Pins every demand of the intact network to the path that it has now.
    pub fn pin_routing(&mut self) {
        self.states[0].trees.pin_routing();
    }

    /// The number of cells with a fault, which each state's rules then list.
    pub fn count_faults(&mut self) -> usize {
        let states = self.states.iter_mut();
        states.map(|state| state.trees.count_faults()).sum()
    }
}

/// Changing the weights.
impl Evaluator<'_> {
    /// Starts to raise or lower the weights of `bundle`, by `reach` at most; `sweep.rs` says what a
    /// bundle is. Returns the steps that keep the routing.
    pub fn begin(&mut self, bundle: &[u32], rising: bool, reach: i64) -> RangeInclusive<i64> {
        self.threshold = i64::MAX;
        for state in &mut self.states {
            state.trees.begin(bundle, rising, reach);
            state.threshold = state.trees.next_threshold();
            self.threshold = self.threshold.min(state.threshold);
        }
        (self.step, self.reach) = (0, reach);
        // Under splitting, the first step may already break a tie.
        0..=if self.splits() {
            0
        } else {
            (self.threshold - 1).max(0)
        }
    }

    #[inline]
    pub fn splits(&self) -> bool {
        matches!(self.unit, Unit::Fixed(_))
    }

    /// Moves the loads to the next routing within reach, and returns the steps that give it. Where
    /// ties are forbidden those lie between two thresholds, so there may be none.
    #[inline]
    pub fn next_routing(&mut self) -> Option<RangeInclusive<i64>> {
        if !self.splits() {
            let crossed = Some(self.threshold).filter(|&threshold| threshold <= self.reach)?;
            self.cross();
            return Some(crossed + 1..=self.threshold - 1);
        }
        let first = Some(self.step + 1).filter(|&first| first <= self.reach)?;
        if self.threshold == 0 {
            self.cross();
        }
        self.step = first.max(self.threshold - 1);
        if self.threshold == first {
            self.cross();
        }
        (self.states.iter_mut()).for_each(|state| state.trees.seek(first));
        Some(first..=self.step)
    }

    #[inline]
    fn cross(&mut self) {
        let crossed = std::mem::replace(&mut self.threshold, i64::MAX);
        for state in &mut self.states {
            if state.threshold == crossed {
                state.trees.cross(crossed);
                state.threshold = state.trees.next_threshold();
            }
            self.threshold = self.threshold.min(state.threshold);
        }
    }

    /// How many more cells break a bound or a pin than at the start of the sweep.
    #[inline]
    pub fn breaches(&self) -> i64 {
        self.sum(|state| state.trees.sweep.breaches)
    }

    /// Ends the sweep with the weights changed by a `step` that it has reached.
    pub fn finish(&mut self, step: i64) {
        (self.states.iter_mut()).for_each(|state| state.trees.finish(step));
        self.follow_loads();
    }

    /// Adds `change` to the weights of `bundle`.
    pub fn shift(&mut self, bundle: &[u32], change: i64) {
        (self.states.iter_mut()).for_each(|state| state.trees.shift(bundle, change));
        self.follow_loads();
    }

    /// Adds `change` to the arcs that leave `node` and takes it off those that enter it.
    pub fn shift_potential(&mut self, node: NodeId, change: i64) {
        (self.states.iter_mut()).for_each(|state| state.trees.shift_potential(node, change));
    }
}

/// The objective.
impl Evaluator<'_> {
    /// Brings the totals up to date with the loads. Returns whether any load has changed.
    #[inline]
    pub fn follow_loads(&mut self) -> bool {
        let mut changed = 0;
        for State {
            objective, trees, ..
        } in &mut self.states
        {
            if trees.loads.have_changed() {
                changed += objective.follow(&mut trees.loads);
            }
        }
        self.other_work += 6 * changed;
        changed > 0
    }

    #[inline]
    pub fn totals(&self) -> Totals {
        let failures = self.states[1..].iter().map(|state| state.objective.totals);
        failures.fold(self.states[0].objective.totals, Totals::plus)
    }

    fn for_lowered(&mut self, mut change: impl FnMut(&mut Objective, &Trees)) {
        for state in self.states.iter_mut().filter(|state| state.lowered) {
            change(&mut state.objective, &state.trees);
        }
    }

    /// Sets the base and the temperature, both as utilisations.
    pub fn shape(&mut self, base: f64, temperature: f64) {
        self.shape = Some((base, temperature));
        self.for_lowered(|objective, trees| objective.shape(base, temperature, &trees.loads));
    }

    /// Makes the rows whose utilisation is `level` or more look busier; see [`Objective::penalise`].
    pub fn penalise(&mut self, level: f64, raise: f64, decay: f64) {
        self.for_lowered(|objective, trees| objective.penalise(level, raise, decay, &trees.loads));
    }

    pub fn clear_penalties(&mut self) {
        self.for_lowered(|objective, _| objective.clear_penalties());
    }

    /// Sets the congestion to beat.
    pub fn set_record(&mut self, record: Option<Ratio>) {
        self.record = record;
        self.for_lowered(|objective, trees| objective.set_record(record, &trees.loads));
    }

    /// The congestion that is to be lowered, over the states that are followed.
    pub fn congestion(&self) -> Ratio {
        let states = self.states.iter().filter(|state| state.lowered);
        let each = states.map(|state| state.objective.congestion(&state.trees.loads));
        each.max().unwrap_or(Ratio::ZERO)
    }

    /// The rows whose utilisation is to be lowered.
    pub fn lowered_rows(&self) -> impl Iterator<Item = StateRow> {
        let states = self.states.iter().positions(|state| state.lowered);
        states.flat_map(|state| (self.instance.row_ids()).map(move |row| StateRow { state, row }))
    }

    #[inline]
    pub fn load(&self, StateRow { state, row }: StateRow) -> i64 {
        self.states[state].trees.loads.values[row.index()]
    }

    pub fn capacity(&self, StateRow { state, row }: StateRow) -> u64 {
        self.states[state].trees.capacity(row)
    }

    /// Adds `count` rows to `sample`, each about as often as its share of the overload, or of the
    /// cost if nothing is overloaded.
    pub fn sample(&self, count: u32, rng: &mut Rng, sample: &mut Vec<StateRow>) {
        let totals = self.totals();
        let spacing = totals.mass() / f64::from(count);
        let mut ahead = rng.f64() * spacing;
        for (state, State { objective, .. }) in self.states.iter().enumerate() {
            for (row, mass) in objective.masses(totals) {
                ahead -= mass;
                while ahead < 0.0 {
                    sample.push(StateRow { state, row });
                    ahead += spacing;
                }
            }
        }
        rng.shuffle(sample);
    }
}
