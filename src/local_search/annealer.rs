//! The walk, where it stands in its rounds, and when its weights count as a record.

use fastrand::Rng;

use super::failures::WorkingSet;
use super::round::{Next, Plan, Round};
use super::schedule::{Schedule, is_mirrored};
use super::start::Starts;
use super::walk::Walk;
use super::{deviation, few_changes};
use crate::audit::{self, StateAudit};
use crate::evaluator::Aim;
use crate::network::{Constraints, Frontier, Instance, Ratio, Ties, Weights};
use crate::stop::Stop;

/// Between two audits the walk does this many times the work of one: if it has a candidate for a
/// record, and if it has none but may have strayed into trouble in a failure that it does not follow.
const CANDIDATE_PAUSE: u64 = 2;
const ROUTINE_PAUSE: u64 = 10;
/// How often in a row the faults of a candidate are repaired and it is audited again.
const MAX_REPAIRS: u32 = 30;

/// Valid weights with the value that the [`Aim`] gives them.
pub(super) type Found = (Weights, Ratio);

/// What the search knows from elsewhere.
#[derive(Default)]
pub(super) struct Knowledge {
    pub best: Option<Found>,
    /// The most changes that a round may use, and the best for each number of them.
    pub limit: Option<usize>,
    pub frontier: Frontier<Weights>,
    /// Dual prices of the flow bound, by row.
    pub prices: Vec<f64>,
    /// Weights to start from, which need not be valid.
    pub suggestions: Vec<Vec<u32>>,
}

/// With failures or splitting, the walk sees only some states or rounded loads, so the audit decides.
struct Auditor {
    failures: WorkingSet,
    /// The best weights that the walk has seen since the last audit.
    candidate: Option<Weights>,
    /// The walk's work at the last audit, unless the next is due at once.
    last: Option<u64>,
    /// The repairs of the candidate so far, and the steps that are left for the running one.
    repairs: u32,
    repair_steps: usize,
    /// The work of one audit, and of all so far.
    cost: u64,
    work: u64,
}

pub(super) struct Annealer<'a> {
    pub walk: Walk<'a>,
    constraints: &'a Constraints,
    schedule: Schedule,
    /// None until valid weights are known.
    round: Option<Round>,
    rounds: u32,
    /// The strategy of the round, if changes are not counted, and the value that it must beat.
    strategy: usize,
    record: Option<Ratio>,
    /// Where the walk goes before its next step.
    pending: Option<Vec<u32>>,
    /// The starts made in search of the first valid weights, and when the last is given up.
    attempts: u32,
    attempt_end: u64,
    auditor: Option<Auditor>,
}

impl<'a> Annealer<'a> {
    pub fn new(
        instance: &'a Instance,
        constraints: &'a Constraints,
        aim: Aim,
        seed: u64,
        stop: Stop,
    ) -> Option<Self> {
        let walk = Walk::new(instance, constraints, aim, Rng::with_seed(seed), stop)?;
        let symmetries: &[bool] = match constraints.symmetric {
            true => &[true],
            false if walk.is_free() && is_mirrored(instance) => &[false, true],
            false => &[false],
        };
        let current = constraints.current.as_ref();
        let starts = Starts::new(instance, constraints, constraints.symmetric);
        let scenarios = constraints.survive.len();
        let rebuild = walk.evaluator.intact_rebuild_work();
        let auditor = Auditor {
            failures: WorkingSet::new(scenarios),
            candidate: None,
            last: None,
            repairs: 0,
            repair_steps: 0,
            cost: rebuild * (3 + 6 * scenarios / instance.nodes().len().max(1)) as u64,
            work: 0,
        };
        Some(Self {
            walk,
            constraints,
            schedule: Schedule::new(symmetries),
            round: None,
            rounds: 0,
            strategy: 0,
            record: None,
            pending: current.map(|current| starts.legalise(current.as_slice().to_vec())),
            attempts: 0,
            attempt_end: 0,
            auditor: (scenarios > 0 || constraints.ties == Ties::Split).then_some(auditor),
        })
    }

    pub fn work(&self) -> u64 {
        self.walk.evaluator.work() + self.auditor.as_ref().map_or(0, |auditor| auditor.work)
    }

    /// Whether it has turned out that no weights are valid.
    pub fn is_hopeless(&self) -> bool {
        self.walk.evaluator.intact().rules.contradictory
    }

    fn starts(&self) -> Starts<'a> {
        let instance = self.walk.evaluator.instance;
        Starts::new(instance, self.constraints, self.walk.symmetric)
    }

    /// Does the next small piece of work. Returns the weights if they set a record for the round.
    pub fn advance(&mut self, known: &mut Knowledge, goal: Ratio, stop: Stop) -> Option<Found> {
        if self.pending.is_none() && !self.repair() {
            self.step(known, goal, stop);
        }
        if let Some(weights) = &self.pending {
            let largest = weights.iter().copied().max().unwrap_or(1);
            self.walk.max_weight = self.walk.max_weight.max(largest.into());
            self.walk.place(weights, stop).then_some(())?;
            self.pending = None;
        }
        let found = self.take_record(stop).filter(|_| !self.is_hopeless())?;
        self.record = Some(found.1);
        self.schedule.strategies[self.strategy].best = Some(found.clone());
        Some(found)
    }

    fn step(&mut self, known: &mut Knowledge, goal: Ratio, stop: Stop) {
        let starts = self.starts();
        let is_over = match (&known.best, &mut self.round) {
            (None, _) if self.walk.evaluator.work() < self.attempt_end => {
                self.walk.step();
                false
            }
            (Some(best), Some(round)) => {
                // A smaller budget has a best of its own.
                let level = self.walk.budget.and(self.record).unwrap_or(best.1);
                match round.advance(&mut self.walk, starts, level, goal) {
                    Next::Continue => false,
                    Next::Jump(weights) => return self.pending = Some(weights),
                    Next::End => true,
                }
            }
            _ => true,
        };
        match &mut self.auditor {
            _ if !is_over => {}
            Some(auditor) if auditor.candidate.is_some() => auditor.last = None,
            _ if known.best.is_some() => self.next_round(known),
            _ => self.next_attempt(known, stop),
        }
    }

    /// Starts anew in search of any valid weights.
    fn next_attempt(&mut self, known: &mut Knowledge, stop: Stop) {
        self.walk.budget = known.limit;
        let (starts, evaluator) = (self.starts(), &self.walk.evaluator);
        let length = 50.0 * evaluator.rebuild_work() as f64 * f64::from(1 + self.attempts);
        self.attempt_end = evaluator.work().saturating_add(length as u64);
        let start = match self.suggestion(known) {
            Some(weights) => weights,
            None if self.walk.lowers_changes() => starts.near_current(None, 0, &mut self.walk.rng),
            None => starts.attempt(self.attempts, &mut self.walk.rng, stop),
        };
        self.go_to(start);
        self.attempts += 1;
    }

    fn suggestion(&mut self, known: &mut Knowledge) -> Option<Vec<u32>> {
        let (weights, starts) = (known.suggestions.pop()?, self.starts());
        Some(match self.walk.lowers_changes() {
            true => starts.legalise(weights),
            false => starts.resumed(&weights, &mut self.walk.rng),
        })
    }

    fn go_to(&mut self, start: Vec<u32>) {
        let anchored = !self.walk.is_free();
        self.walk.max_weight = self.starts().range_around(&start, anchored).into();
        self.pending = Some(start);
    }

    fn next_round(&mut self, known: &mut Knowledge) {
        let Some(best) = &known.best else { return };
        let starts = self.starts();
        let (plan, record) = if self.walk.lowers_changes() {
            let plan = few_changes::fewer(&best.0, self.rounds, starts, &mut self.walk.rng);
            (plan, Some(best.1))
        } else if let Some(limit) = known.limit {
            let (frontier, rng) = (&known.frontier, &mut self.walk.rng);
            let (plan, budget) =
                few_changes::within_budget(frontier, limit, self.rounds, starts, rng);
            self.walk.budget = Some(budget);
            (plan, frontier.within(budget).map(|best| best.1))
        } else {
            self.plan_by_strategy(best, &known.prices)
        };
        let Plan {
            start,
            cooling,
            length,
            reweights,
        } = plan;
        let suggested = self.suggestion(known);
        let reweights = reweights && suggested.is_none();
        self.go_to(suggested.unwrap_or(start));
        if let Some(auditor) = &mut self.auditor {
            auditor.failures.prune(&mut self.walk.evaluator);
            self.walk.hot.clear();
        }
        self.walk.evaluator.clear_penalties();
        self.walk.set_record(record);
        (self.record, self.rounds) = (record, self.rounds + 1);
        let rebuild = self.walk.evaluator.rebuild_work();
        self.round = Some(Round::new(cooling, length, rebuild, reweights));
    }

    /// The round of the strategy whose turn it is, and its record.
    fn plan_by_strategy(&mut self, best: &Found, prices: &[f64]) -> (Plan, Option<Ratio>) {
        self.strategy = self.schedule.next();
        self.walk.symmetric = self.schedule.strategies[self.strategy].symmetric;
        let starts = self.starts();
        (self.schedule).plan(self.strategy, best, prices, starts, &mut self.walk.rng)
    }

    /// Takes a step toward mending the candidate, if that is under way.
    fn repair(&mut self) -> bool {
        let Some(auditor) = self.auditor.as_mut().filter(|a| a.repair_steps > 0) else {
            return false;
        };
        auditor.repair_steps -= 1;
        if self.walk.faults > 0 {
            self.walk.repair_step();
        }
        if self.walk.faults == 0 {
            auditor.candidate = Some(self.walk.evaluator.to_weights());
            (auditor.repair_steps, auditor.last) = (0, None);
        }
        true
    }

    fn take_record(&mut self, stop: Stop) -> Option<Found> {
        let walk = &mut self.walk;
        let found = walk.is_at_record().then(|| {
            let value = walk.value();
            walk.set_record(Some(value));
            walk.evaluator.charge_rows(20);
            (walk.evaluator.to_weights(), value)
        });
        let Some(auditor) = &mut self.auditor else {
            return found;
        };
        if let Some((weights, _)) = found {
            auditor.candidate = Some(weights);
        }
        let pause = match auditor.candidate {
            _ if auditor.repair_steps > 0 => return None,
            Some(_) => CANDIDATE_PAUSE,
            None if self.constraints.survive.is_empty() || walk.faults > 0 => return None,
            None => ROUTINE_PAUSE,
        };
        let due = (auditor.last).map_or(0, |last| last + pause * auditor.cost);
        (walk.evaluator.work() >= due).then(|| self.audit(stop))?
    }

    /// Audits the candidate, or else the walk's weights, and follows the failures that are missing.
    fn audit(&mut self, stop: Stop) -> Option<Found> {
        let (walk, auditor) = (&mut self.walk, self.auditor.as_mut()?);
        let weights = (auditor.candidate.clone()).unwrap_or_else(|| walk.evaluator.to_weights());
        let states = audit::states(walk.evaluator.instance, self.constraints, &weights, stop)?;
        auditor.failures.update(&mut walk.evaluator, &states, stop);
        walk.hot.clear();
        walk.count_faults();
        (auditor.candidate, auditor.last) = (None, Some(walk.evaluator.work()));
        auditor.work += auditor.cost;

        let value = value(walk, &weights, &states);
        let better = value.filter(|&value| self.record.is_none_or(|record| value < record));
        let faults: usize = states.iter().map(|state| state.faulty_targets.len()).sum();
        if better.is_some() && faults > 0 && auditor.repairs < MAX_REPAIRS {
            auditor.repairs += 1;
            auditor.repair_steps = 100 + 20 * faults.min(weights.as_slice().len());
            self.pending = Some(weights.as_slice().to_vec());
            walk.set_record(self.record);
            return None;
        }
        auditor.repairs = 0;
        let better = better.filter(|_| faults == 0);
        walk.set_record(better.or(self.record));
        Some((weights, better?))
    }
}

/// What the aim makes of audited weights, unless they exceed a cap.
fn value(walk: &Walk, weights: &Weights, states: &[StateAudit]) -> Option<Ratio> {
    let (aim, constraints) = (walk.evaluator.aim, walk.evaluator.constraints);
    let states = (states.iter().enumerate()).map(|(index, state)| (index == 0, state.congestion));
    let holds = |(is_intact, congestion)| {
        (aim.cap(is_intact, constraints)).is_none_or(|cap| congestion <= cap)
    };
    states.clone().all(holds).then_some(())?;
    let lowered = states.filter(|&(is_intact, _)| aim.lowers(is_intact));
    let weights = weights.as_slice().iter().map(|&weight| weight.into());
    let worst = lowered.map(|(_, congestion)| congestion).max();
    Some(worst.unwrap_or_else(|| deviation::value(weights, walk.current)))
}
