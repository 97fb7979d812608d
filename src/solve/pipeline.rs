//! The stages of a run, from the settings to the checked outcome.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::methods::{self, Extras};
use super::store::{Findings, Store};
use super::validate::validate;
use super::{Infeasibility, Outcome, Settings, SolveError, diagnosis, observer};
use crate::cross_check::{self, CrossCheckEffort};
use crate::network::{Constraints, Instance, Ratio, Status};
use crate::paths::all_pairs_work;
use crate::proof::{Certificate, Claim};
use crate::stop::Stop;
use crate::{audit, format, local_search};

/// The search leaves the later stages this much time, plus that of so many shortest-path runs
/// between all pairs, or a fixed time for thorough cross-checks. It keeps 3/4 of the limit at least.
const RESERVE: Duration = Duration::from_millis(100);
const RESERVE_RUNS: u64 = 35;
const THOROUGH_RESERVE: Duration = Duration::from_secs(15);
/// Making the weights small may take the work of so many such runs, up to a cap.
const SHRINK_RUNS: u64 = 100;
const MAX_SHRINK_WORK: u64 = 1_000_000_000;

/// Finds weights of least congestion, and checks them.
///
/// Infeasibility and a limit that was reached are no errors: see [`Outcome::status`].
pub fn solve(instance: &Instance, settings: &Settings) -> Result<Outcome, SolveError> {
    start(instance, settings, None)
}

/// Like [`solve`], and writes the certificate to `out`, as well as to [`Settings::certificate`] if
/// that is set.
///
/// Nothing is written before the result has passed its cross-checks. Until then, a long proof is
/// kept in a nameless file in the system's temporary folder, or beside the certificate's file.
pub fn solve_with_certificate(
    instance: &Instance,
    settings: &Settings,
    mut out: impl Write,
) -> Result<Outcome, SolveError> {
    start(instance, settings, Some(&mut out))
}

fn start(
    instance: &Instance,
    settings: &Settings,
    out: Option<&mut dyn Write>,
) -> Result<Outcome, SolveError> {
    let folder = settings.certificate.as_deref().map(folder_of);
    let folder = folder.or_else(|| out.is_some().then(std::env::temp_dir));
    validate(instance, settings, folder.is_some())?;
    let store = &Store::new(
        instance,
        &settings.constraints,
        settings.user_constraints(),
        folder,
    );
    let cancelled = &AtomicBool::new(false);
    let run = Run {
        settings,
        store,
        cancelled,
        stop: Stop::never().within(settings.time_limit).or_when(cancelled),
        out_of_time: false,
        infeasibility: None,
        extras: Extras::default(),
    };
    match &settings.observer {
        Some(observer) => observer::watch(&**observer, store, cancelled, || run.stages(out)),
        None => run.stages(out),
    }
}

/// One run. Its stages hand their results on through the store.
struct Run<'a> {
    settings: &'a Settings,
    store: &'a Store<'a>,
    cancelled: &'a AtomicBool,
    /// Due at the time limit, or on cancellation.
    stop: Stop<'a>,
    /// Whether the search has used up its time.
    out_of_time: bool,
    infeasibility: Option<Infeasibility>,
    extras: Extras,
}

impl<'a> Run<'a> {
    fn stages(mut self, out: Option<&mut dyn Write>) -> Result<Outcome, SolveError> {
        self.search();
        self.explain_status();
        self.shrink_weights();
        let mut outcome = self.cross_check();
        let written = self.certify(&mut outcome, out);
        outcome.statistics.seconds = self.store.started.elapsed().as_secs_f64();
        match written {
            Ok(()) => Ok(outcome),
            Err(source) => Err(SolveError::Certificate {
                source,
                outcome: Box::new(outcome),
            }),
        }
    }

    /// Looks for the least congestion and its proof, unless infeasibility is plain to see.
    fn search(&mut self) {
        let Self {
            settings, store, ..
        } = *self;
        let reserve = match settings.cross_check {
            CrossCheckEffort::Default => {
                RESERVE + Duration::from_nanos(RESERVE_RUNS * all_pairs_work(store.instance))
            }
            CrossCheckEffort::Thorough => THOROUGH_RESERVE,
        };
        let time = settings.time_limit - reserve.min(settings.time_limit / 4);
        let stop = self.stop.within(time).or_when(&store.halt);
        self.infeasibility = diagnosis::before_search(store, stop);
        if self.infeasibility.is_none() {
            self.extras = methods::run(store, settings, stop);
        }
        self.out_of_time = stop.remaining() == Some(Duration::ZERO);
        store.halt.store(true, Ordering::Relaxed);
    }

    /// Finds the cause of infeasibility, or notes why a gap remains.
    fn explain_status(&mut self) {
        let Self {
            settings, store, ..
        } = *self;
        let status = store.findings().status();
        match status {
            Status::Infeasible if self.infeasibility.is_none() => {
                let stop = self.share_of_the_rest();
                self.infeasibility = Some(diagnosis::conflicting_demands(
                    store.instance,
                    settings,
                    stop,
                ));
            }
            Status::Feasible | Status::Unknown => {
                if self.cancelled.load(Ordering::Relaxed) {
                    store.note("the run was interrupted");
                } else if self.out_of_time {
                    store.note("the time limit was reached");
                }
                let cause = gap_cause(store.constraints, &store.findings());
                cause.into_iter().for_each(|cause| store.note(cause));
            }
            Status::Infeasible | Status::Optimal => {}
        }
    }

    /// Gives the incumbent's routing smaller weights, if such are found quickly.
    fn shrink_weights(&self) {
        let Store {
            instance,
            constraints,
            ..
        } = *self.store;
        let Some(solution) = self.store.findings().incumbent.clone() else {
            return;
        };
        let effort = (SHRINK_RUNS * all_pairs_work(instance)).min(MAX_SHRINK_WORK);
        let stop = self.share_of_the_rest();
        let weights = local_search::shrink(instance, constraints, &solution, effort, stop);
        if weights != solution.weights
            && let Ok(smaller) = audit::solution(instance, constraints, &weights)
            && smaller.routing == solution.routing
        {
            self.store.findings().incumbent = Some(smaller);
        }
    }

    /// Makes the outcome and has it checked. If a check disagrees, the outcome claims nothing.
    fn cross_check(&mut self) -> Outcome {
        let Self {
            settings,
            store,
            stop,
            ..
        } = *self;
        let (mut outcome, claim) = (self.outcome(), store.findings().claim);
        // A solution beside a claim of infeasibility is a contradiction; no congestion reaches this bound.
        let contradiction = Ratio::new(u64::MAX, 1)
            .filter(|_| claim == Claim::Infeasible && outcome.solution.is_some());
        let claim = cross_check::Claim {
            status: outcome.status,
            solution: outcome.solution.as_ref(),
            lower_bound: contradiction.unwrap_or(outcome.lower_bound),
            user_constraints: settings.has_user_constraints(),
        };
        let (started, effort) = (Instant::now(), settings.cross_check);
        outcome.cross_checks =
            cross_check::run(store.instance, store.constraints, &claim, effort, stop);
        outcome.statistics.cross_check_seconds = started.elapsed().as_secs_f64();
        if outcome.disagreed() {
            (outcome.status, outcome.lower_bound) = (Status::Unknown, Ratio::ZERO);
            (outcome.solution, outcome.infeasibility) = (None, None);
        }
        outcome
    }

    /// Writes the solution and the strongest proof wherever a certificate is wanted.
    fn certify(&self, outcome: &mut Outcome, out: Option<&mut dyn Write>) -> io::Result<()> {
        if !self.store.keeps_proofs() || outcome.disagreed() {
            return Ok(());
        }
        let (claim, proof) = self.store.findings().proved.take().unwrap_or_default();
        if claim < self.store.findings().claim {
            outcome.notes.push("the certificate proves less than this report: the tree did not repeat the result in time".into());
        }
        let mut certificate = Certificate {
            flags: &self.settings.problem_flags,
            claim,
            solution: outcome.solution.as_ref(),
            proof,
        };
        if let Some(path) = &self.settings.certificate {
            format::save_with(path, |file| certificate.write(file))?;
        }
        out.map_or(Ok(()), |out| certificate.write(out))
    }

    /// What the store holds, before any check.
    fn outcome(&mut self) -> Outcome {
        let findings = self.store.findings();
        let mut statistics = findings.statistics.clone();
        statistics.threads = statistics.threads.max(1);
        Outcome {
            status: findings.status(),
            solution: findings.incumbent.clone(),
            lower_bound: findings.bound(),
            floating_point_bound: self.extras.floating_point_bound,
            infeasibility: self.infeasibility.take(),
            notes: findings.notes.clone(),
            cross_checks: Vec::new(),
            history: findings.history(0),
            steps: std::mem::take(&mut self.extras.steps),
            statistics,
        }
    }

    /// A third of the time left, for a stage between the search and the cross-checks.
    fn share_of_the_rest(&self) -> Stop<'a> {
        let rest = self.stop.remaining();
        self.stop
            .within(rest.map_or(Duration::MAX, |rest| rest / 3))
    }
}

fn folder_of(file: &Path) -> PathBuf {
    let parent = file
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new(".")).into()
}

/// Names the constraint that no bound can take into account, where it stands in the way.
fn gap_cause(constraints: &Constraints, findings: &Findings) -> Option<String> {
    if let Some(changes) = constraints.max_changes {
        return Some(match findings.incumbent {
            Some(_) => format!(
                "the bound holds for any number of changes, so the best with at most {changes} may be above it"
            ),
            None => format!(
                "no way was found to remove the ties and meet the bounds with at most {changes} of the weights changed; that is no proof that there is none"
            ),
        });
    }
    let cap = findings
        .cap
        .filter(|&cap| findings.congestion().is_none_or(|best| cap < best))?;
    let total = constraints.max_path_weight.map_or(String::new(), |total| {
        format!(" with path totals up to {total}")
    });
    Some(format!(
        "a routing of congestion {cap} is not refuted, but no weights for it were found in the range 1 to {}{total}; the weight range stands in the way",
        constraints.max_weight
    ))
}
