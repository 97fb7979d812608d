//! The audits that the report of a solve shows beside its result, within the solve's time limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use uspr::audit::{Audit, WorstFailure, worst_link_failure};
use uspr::report::Report;
use uspr::{Solution, Weights};

use crate::audit::{self, FAILURE_TIME, NO_FAILURES};
use crate::output::Printing;
use crate::problem::LoadedProblem;
use crate::progress::interrupt;

/// The most of the time limit for one audit, and for one worst link failure.
const AUDIT_SHARE: f64 = 0.2;
const FAILURE_SHARE: f64 = 0.05;
/// Each gets this much under any limit, so that small networks always have them.
const LEAST_TIME: Duration = Duration::from_millis(200);
/// What to expect of an audit, for each failure and each node that may be a destination.
const STATE_TIME: Duration = Duration::from_micros(2);

pub struct BeforeAfter<'a> {
    problem: &'a LoadedProblem,
    printing: &'a Printing,
    started: Instant,
    time_limit: Duration,
    interrupted: bool,
    before: Option<Audit>,
    failure_before: Option<WorstFailure>,
    after: Option<Audit>,
    failures: Option<[WorstFailure; 2]>,
    /// The time to leave for [`Self::finish`].
    pub reserve: Duration,
}

impl<'a> BeforeAfter<'a> {
    /// Audits today's weights, if there are any.
    pub fn start(
        problem: &'a LoadedProblem,
        printing: &'a Printing,
        started: Instant,
        time_limit: Duration,
    ) -> Self {
        let mut this = Self {
            problem,
            printing,
            started,
            time_limit,
            interrupted: false,
            before: None,
            failure_before: None,
            after: None,
            failures: None,
            reserve: Duration::ZERO,
        };
        let constraints = &problem.constraints;
        let trees = constraints.survive.len() * problem.instance().nodes().len();
        this.reserve = STATE_TIME.mul_f64(trees as f64).min(this.time(AUDIT_SHARE));
        if let Some(current) = &constraints.current {
            let started = Instant::now();
            this.before = this.audit(current, "today's weights");
            if !constraints.survive.is_empty() {
                this.reserve = this.reserve.max(started.elapsed());
            }
            let started = Instant::now();
            this.failure_before = (this.before.as_ref()).and_then(|_| this.worst_failure(current));
            if this.failure_before.is_some() {
                this.reserve += started.elapsed();
            }
        }
        this
    }

    /// Audits the new weights.
    pub fn finish(&mut self, solution: Option<&Solution>) {
        let Some(Solution { weights, .. }) = solution else {
            return;
        };
        self.interrupted = interrupt().load(Ordering::Relaxed);
        if !self.problem.constraints.survive.is_empty() {
            self.after = self.audit(weights, "each failure");
        }
        let before = self.failure_before.take();
        self.failures = before.and_then(|before| Some([before, self.worst_failure(weights)?]));
    }

    pub fn add_to(&'a self, report: Report<'a>) -> Report<'a> {
        report
            .with_audit(self.after.as_ref())
            .with_current(self.before.as_ref())
            .with_worst_failures(self.failures.as_ref())
    }

    fn time(&self, share: f64) -> Duration {
        let left = self.time_limit.saturating_sub(self.started.elapsed());
        match self.interrupted {
            true => LEAST_TIME,
            false => self.time_limit.mul_f64(share).min(left).max(LEAST_TIME),
        }
    }

    /// Ctrl-C ends an audit, unless it came before and has left that only [`LEAST_TIME`].
    fn cancelled(&self) -> Arc<AtomicBool> {
        match self.interrupted {
            true => Arc::default(),
            false => interrupt(),
        }
    }

    fn audit(&self, weights: &Weights, what: &str) -> Option<Audit> {
        let (instance, options) = (self.problem.instance(), audit::options(self.problem));
        let audit = weights.verify_within(
            instance,
            &options,
            self.time(AUDIT_SHARE),
            &self.cancelled(),
        );
        if audit.is_none() {
            let message = format!("there was no time to report on {what}; `uspr verify` does");
            self.printing.notice(message);
        }
        audit
    }

    fn worst_failure(&self, weights: &Weights) -> Option<WorstFailure> {
        let time = self.time(FAILURE_SHARE).min(FAILURE_TIME);
        let worst = worst_link_failure(self.problem.instance(), weights, time, &self.cancelled());
        if worst.is_none() && !weights.as_slice().is_empty() {
            self.printing.notice(NO_FAILURES);
        }
        worst
    }
}
