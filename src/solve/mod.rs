//! Runs a method, then the cross-checks.

mod board;
mod certificate;
mod diagnosis;
mod infeasibility;
mod methods;
mod outcome;
mod portfolio;
mod probe;
mod settings;
mod validate;
mod worker;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use board::{Board, Claim};
pub use infeasibility::Infeasibility;
pub use outcome::{Outcome, Progress, RerouteStep, Statistics, Status};
use portfolio::all_pairs_work;
pub use settings::{CrossCheckEffort, LpUse, Method, Observer, RerouteLimit, Settings};

use crate::cross_check;
use crate::network::{Instance, Ratio, Solution};
use crate::stop::Stop;
use crate::{audit, local_search};

/// How often the observer is asked whether to cancel, and after how many times it gets a report.
const POLL: Duration = Duration::from_millis(20);
const POLLS_PER_REPORT: u32 = 10;

/// Why a run could not start, or could not write its certificate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The settings contradict each other or the instance.
    #[error("{0}")]
    Settings(String),
    /// The certificate could not be written.
    #[error("cannot write the certificate: {source}")]
    #[non_exhaustive]
    Certificate {
        /// The cause.
        source: std::io::Error,
        /// What the run found, which is checked and valid all the same.
        outcome: Box<Outcome>,
    },
}

/// Finds weights of least congestion, and checks them.
///
/// Infeasibility and a limit that was reached are no errors: see [`Outcome::status`].
pub fn solve(instance: &Instance, settings: &Settings) -> Result<Outcome, SolveError> {
    validate::validate(instance, settings)?;
    let (board, cancelled) = (&Board::new(instance, settings), &AtomicBool::new(false));
    let Some(observer) = &settings.observer else {
        return run(board, cancelled);
    };
    let (running, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            for poll in 1.. {
                if observer.cancelled() {
                    cancelled.store(true, Ordering::Relaxed);
                    board.halt.store(true, Ordering::Relaxed);
                }
                if finished.recv_timeout(POLL) != Err(RecvTimeoutError::Timeout) {
                    break;
                } else if poll % POLLS_PER_REPORT == 0 {
                    board.report();
                }
            }
        });
        // Dropping the sender, on return or on a panic, ends the watch.
        let _running = running;
        run(board, cancelled)
    })
}

/// A congestion that no weights can beat, found without search within about `time_limit`.
///
/// It is exact, and mostly equal to the bound of a splittable flow. It is 0 if some demand has no
/// path within its bounds.
pub fn lower_bound(instance: &Instance, time_limit: Duration) -> Ratio {
    methods::lower_bound(instance, Stop::never().within(time_limit))
}

fn run(board: &Board, cancelled: &AtomicBool) -> Result<Outcome, SolveError> {
    let (instance, settings) = (board.instance, board.settings);
    let stop = Stop::never().within(settings.time_limit).or_when(cancelled);
    let reserve = match settings.cross_check {
        CrossCheckEffort::Default => {
            Duration::from_nanos(100_000_000 + 35 * all_pairs_work(instance))
        }
        CrossCheckEffort::Thorough => Duration::from_secs(15),
    };
    let search_time = settings.time_limit - reserve.min(settings.time_limit / 4);
    let search_stop = stop.within(search_time).or_when(&board.halt);

    let mut infeasibility = diagnosis::before_search(board, search_stop);
    let extras = if infeasibility.is_none() {
        methods::run(board, search_stop)?
    } else {
        methods::Extras::default()
    };
    let out_of_time = search_stop.remaining() == Some(Duration::ZERO);
    let mut findings = board.close();
    let status = match (findings.claim, findings.congestion()) {
        (Claim::Infeasible, None) => Status::Infeasible,
        (_, None) => Status::Unknown,
        (claim, Some(congestion)) if claim == Claim::AtLeast(congestion) => Status::Optimal,
        (_, Some(_)) => Status::Feasible,
    };
    let rest = || stop.within(stop.remaining().map_or(Duration::MAX, |time| time / 3));
    if status == Status::Infeasible && infeasibility.is_none() {
        infeasibility = Some(diagnosis::conflicting_pairs(instance, settings, rest()));
    }
    if matches!(status, Status::Feasible | Status::Unknown) {
        let limit = if cancelled.load(Ordering::Relaxed) {
            Some("the run was interrupted")
        } else {
            out_of_time.then_some("the time limit was reached")
        };
        findings.notes.extend(
            limit
                .map(String::from)
                .into_iter()
                .chain(gap_cause(settings, &findings)),
        );
    }
    let solution = findings
        .best
        .take()
        .map(|best| with_small_weights(instance, settings, best, rest()));

    let checking = Instant::now();
    // A solution beside a claim of infeasibility is a contradiction; no congestion reaches this bound.
    let contradiction = Ratio::new(u64::MAX, 1)
        .filter(|_| findings.claim == Claim::Infeasible && solution.is_some());
    let claim = cross_check::Claim {
        status,
        solution: solution.as_ref(),
        lower_bound: contradiction.unwrap_or(findings.bound()),
        user_constraints: settings.has_user_constraints(),
    };
    let cross_checks = cross_check::run(
        instance,
        &settings.constraints,
        &claim,
        settings.cross_check,
        stop,
    );
    findings.statistics.cross_check_seconds = checking.elapsed().as_secs_f64();
    findings.statistics.threads = findings.statistics.threads.max(1);
    let mut outcome = Outcome {
        status,
        solution,
        lower_bound: findings.bound(),
        floating_point_bound: extras.floating_point_bound,
        infeasibility,
        notes: findings.notes,
        cross_checks,
        history: findings.history,
        steps: extras.steps,
        statistics: findings.statistics,
    };
    let mut written = Ok(());
    if outcome.disagreed() {
        (outcome.status, outcome.lower_bound) = (Status::Unknown, Ratio::ZERO);
        (outcome.solution, outcome.infeasibility) = (None, None);
    } else if let Some(path) = &settings.certificate {
        if findings
            .proved
            .as_ref()
            .map_or(Claim::default(), |(proved, _)| *proved)
            < findings.claim
        {
            outcome.notes.push("the certificate proves less than this report: the tree did not repeat the result in time".into());
        }
        written = certificate::write(
            path,
            &settings.problem_flags,
            outcome.solution.as_ref(),
            findings.proved,
        );
    }
    outcome.statistics.seconds = board.started.elapsed().as_secs_f64();
    match written {
        Ok(()) => Ok(outcome),
        Err(source) => Err(SolveError::Certificate {
            source,
            outcome: Box::new(outcome),
        }),
    }
}

/// Names the constraint that no bound can take into account, where it stands in the way.
fn gap_cause(settings: &Settings, findings: &board::Findings) -> Option<String> {
    let constraints = &settings.constraints;
    if let Some(changes) = constraints.max_changes {
        return Some(match findings.best {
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

/// The same routing under smaller weights, if such are found quickly.
fn with_small_weights(
    instance: &Instance,
    settings: &Settings,
    solution: Solution,
    stop: Stop,
) -> Solution {
    let effort = 100 * all_pairs_work(instance);
    let weights = local_search::shrink(
        instance,
        &settings.constraints,
        &solution.weights,
        effort.min(1_000_000_000),
        stop,
    );
    let smaller = (weights != solution.weights)
        .then(|| audit::solution(instance, &settings.constraints, &weights).ok());
    smaller
        .flatten()
        .filter(|smaller| smaller.routing == solution.routing)
        .unwrap_or(solution)
}
