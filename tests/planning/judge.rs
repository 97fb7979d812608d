//! Solves a plan, and panics unless the oracle confirms every claim of the outcome.

use uspr::{CheckResult, Infeasibility, Instance, Outcome, Ratio, Status, audit};

use super::oracle::{Oracle, Value};
use super::plan::Plan;
use crate::common::Verified;

/// The outcome, and the certificate if the plan asks for one.
pub fn solve(plan: &Plan) -> (Outcome, Vec<u8>) {
    let (instance, mut certificate) = (plan.case.instance(), Vec::new());
    let outcome = match plan.certified {
        true => uspr::solve_with_certificate(&instance, &plan.settings, &mut certificate),
        false => uspr::solve(&instance, &plan.settings),
    };
    (outcome.unwrap(), certificate)
}

pub fn judge(plan: &Plan, outcome: &Outcome, certificate: &[u8]) {
    let instance = &plan.case.instance();
    let oracle = Oracle::new(instance, &plan.settings.constraints);
    let vectors = oracle.vectors(plan.enumerated);
    let values = Vec::from_iter(vectors.iter().filter_map(|weights| oracle.value(weights)));
    let judge = Judge {
        plan,
        instance,
        outcome,
        oracle,
        vectors,
        values,
    };
    for check in &outcome.cross_checks {
        assert_ne!(check.result, CheckResult::Disagrees, "{check:?}");
        assert!(!check.detail.is_empty(), "{check:?}");
    }
    let value = judge.solution();
    judge.status(value);
    judge.cause();
    judge.current_weights(value);
    judge.change_options(value);
    if plan.certified {
        judge.certificate(certificate);
    }
}

struct Judge<'a> {
    plan: &'a Plan,
    instance: &'a Instance,
    outcome: &'a Outcome,
    oracle: Oracle<'a>,
    /// The weights within the limits, and the values of the valid ones.
    vectors: Vec<Vec<u32>>,
    values: Vec<Value>,
}

impl Judge<'_> {
    fn has_note(&self, words: &str) -> bool {
        self.outcome.notes.iter().any(|note| note.contains(words))
    }

    fn least(&self) -> Option<Ratio> {
        self.values.iter().map(|value| value.congestion).min()
    }

    fn reaches_limit(&self, value: &Value) -> bool {
        (self.plan.settings.max_congestion).is_none_or(|limit| value.congestion <= limit)
    }

    fn solution(&self) -> Option<Value> {
        let solution = self.outcome.solution.as_ref()?;
        let weights = solution.weights.as_slice();
        let value = self.oracle.value(weights).expect("valid weights");
        assert_eq!(solution.congestion, value.congestion);
        assert_eq!(solution.intact_congestion(), value.intact);
        let worst = solution.under_failures.and_then(|under| under.worst);
        let in_worst = self.oracle.congestion(worst, weights);
        assert_eq!(in_worst, Some(value.congestion), "the worst state");
        assert!(self.reaches_limit(&value));
        Some(value)
    }

    fn status(&self, value: Option<Value>) {
        let (status, bound) = (self.outcome.status, self.outcome.lower_bound);
        let has_weights = matches!(status, Status::Optimal | Status::Feasible);
        assert_eq!(value.is_some(), has_weights);
        let mut all = self.values.iter().chain(&value);
        assert_eq!(all.find(|other| other.congestion < bound), None, "bound");
        let reaching = self.values.iter().filter(|v| self.reaches_limit(v));
        let fewest = reaching.chain(&value).map(|other| other.changes).min();
        assert!(status != Status::Infeasible || fewest.is_none());
        let least_changes = self.outcome.changes_lower_bound;
        match (value, self.plan.settings.max_congestion) {
            (Some(value), Some(_)) => {
                assert!(least_changes.is_some() && least_changes <= fewest);
                let is_least = least_changes == Some(value.changes);
                assert_eq!(status == Status::Optimal, is_least);
            }
            (Some(value), None) => assert_eq!(status == Status::Optimal, bound == value.congestion),
            (None, _) => assert_eq!(least_changes, None),
        }
        if matches!(status, Status::Feasible | Status::Unknown) {
            assert!(!self.outcome.notes.is_empty(), "a gap has a reason");
        }
        assert!(!self.plan.must_end() || !self.has_note("time limit"));
    }

    fn cause(&self) {
        let (cause, settings) = (&self.outcome.infeasibility, &self.plan.settings);
        assert_eq!(cause.is_some(), self.outcome.status == Status::Infeasible);
        let least_in = |state| {
            let all = self.vectors.iter();
            (all.filter_map(|weights| self.oracle.congestion(state, weights))).min()
        };
        match cause {
            None => {}
            Some(Infeasibility::WithinLimits) => assert!(self.has_note("no certificate")),
            Some(Infeasibility::Congestion { limit, bound, .. }) => {
                assert!(Some(*limit) == settings.max_congestion && bound > limit);
                assert!(self.least().is_none_or(|least| *bound <= least));
            }
            Some(Infeasibility::IntactCongestion { limit, bound, .. }) => {
                assert!(Some(*limit) == settings.constraints.max_intact && bound > limit);
                assert!(least_in(None).is_none_or(|least| *bound <= least));
            }
            Some(Infeasibility::InFailure { scenario, .. }) => {
                let mut scenarios = settings.constraints.survive.iter();
                let position = scenarios.position(|other| other == scenario);
                assert!(position.is_some() && settings.constraints.failure_stretch.is_some());
                assert_eq!(least_in(position), None);
            }
            // The other causes name demands of the intact network.
            Some(_) => assert_eq!(least_in(None), None),
        }
    }

    fn current_weights(&self, value: Option<Value>) {
        let settings = &self.plan.settings;
        let current = settings.constraints.current.as_ref();
        let Some(today) = current.and_then(|weights| self.oracle.value(weights.as_slice())) else {
            return;
        };
        match settings.max_congestion {
            Some(limit) if today.congestion > limit => {}
            Some(_) => assert_eq!(value, Some(today)),
            // Of equal congestions, today's weights have the fewest changes.
            None => assert!(value.is_some_and(|value| value <= today), "{today:?}"),
        }
    }

    fn change_options(&self, value: Option<Value>) {
        let (options, settings) = (&self.outcome.change_options, &self.plan.settings);
        for option in options {
            let stated = Value {
                congestion: option.congestion,
                intact: option.intact_congestion,
                changes: option.changes,
            };
            assert_eq!(self.oracle.value(option.weights.as_slice()), Some(stated));
        }
        assert!(options.is_sorted_by(|a, b| a.changes < b.changes && a.congestion > b.congestion));
        if settings.constraints.max_changes.is_none() {
            assert_eq!(options, &[]);
        } else if let Some(value) = value {
            // No option may beat the answer by the run's own objective.
            let best = options.iter().find(|option| match settings.max_congestion {
                Some(limit) => option.congestion <= limit,
                None => option.congestion <= value.congestion,
            });
            let best = best.expect("an option as good as the answer");
            match settings.max_congestion {
                Some(_) => assert_eq!(best.changes, value.changes),
                None => assert_eq!(options.last().unwrap().congestion, value.congestion),
            }
        }
    }

    fn certificate(&self, text: &[u8]) {
        let (outcome, settings) = (self.outcome, &self.plan.settings);
        let proved = audit::check(self.instance, &settings.constraints, &[], text)
            .unwrap_or_else(|why| panic!("{why}:\n{}", String::from_utf8_lossy(text)));
        if let Some(verified) = Verified::if_asked(self.instance, &settings.constraints) {
            verified.assert_agrees(text);
            verified.assert_agrees_on_mutants(str::from_utf8(text).unwrap(), 2);
        }
        if let Some(least) = self.least() {
            assert!(proved.lower_bound.is_some_and(|bound| bound <= least));
        }
        if outcome.solution.is_some() {
            assert_eq!(proved.solution, outcome.solution);
        }
        let bound = match outcome.infeasibility {
            _ if self.has_note("the certificate proves less") => return,
            None if self.has_note("only of the bound") => {
                let bound = proved.lower_bound.unwrap().to_f64();
                return assert!(self.has_note(&format!("only of the bound {bound:.6} ")));
            }
            None | Some(Infeasibility::WithinLimits) => Some(outcome.lower_bound),
            Some(Infeasibility::Congestion { bound, .. }) => Some(bound),
            Some(_) => None,
        };
        assert_eq!(proved.lower_bound, bound, "what the certificate proves");
    }
}
