//! The feasibility LP on the reported paths.
//!
//! The reported weights are substituted into all its rows, exactly. Then it is solved afresh, for
//! the paths to as many destinations as the effort allows.

use std::time::Duration;

use super::finding::{CheckName, CheckScope, CrossCheck, STOPPED, counted};
use super::subject::{CrossCheckEffort, Subject};
use crate::network::{ArcId, Constraints, Solution};
use crate::realize::{Verdict, find_weights_by_lp, satisfies};
use crate::stop::Stop;

const NAME: CheckName = CheckName::FeasibilityLp;
const SUBSTITUTED: &str = "the weights meet every row";
const FEW_PATHS: usize = 16;

/// How large an LP is solved.
struct Allowance {
    /// A destination has a row for each arc. This does not hold back the first [`FEW_PATHS`].
    rows: usize,
    /// The arcs on all paths taken.
    hops: usize,
    /// A guard against an LP that stalls, far above what one of this size takes.
    time: Duration,
}

impl Allowance {
    fn of(effort: CrossCheckEffort) -> Self {
        let (rows, hops, seconds) = match effort {
            CrossCheckEffort::Default => (200, 120, 5),
            CrossCheckEffort::Thorough => (5_000, 5_000, 20),
        };
        let time = Duration::from_secs(seconds);
        Self { rows, hops, time }
    }
}

pub(super) fn check(subject: Subject, solution: &Solution) -> CrossCheck {
    let instance = subject.instance;
    let all: Vec<_> = solution.routing.paths().collect();
    let Some(holds) = satisfies(instance, &all, &solution.weights, subject.stop) else {
        return NAME.skipped(STOPPED);
    };
    if !holds {
        let detail = "the weights break a row: a reported path is not the one shortest";
        return NAME.disagrees(CheckScope::Full, detail);
    }
    let unsolved = |reason| {
        NAME.agrees(
            CheckScope::Partial,
            format!("{SUBSTITUTED}; not solved afresh: {reason}"),
        )
    };
    if subject.stop.is_due() {
        return unsolved(STOPPED);
    }
    let allowance = Allowance::of(subject.effort);
    let (paths, destinations) = select(subject, &all, &allowance);
    if paths.is_empty() && !all.is_empty() {
        return unsolved("the paths are too long for this effort");
    }
    let (scope, covered) = if paths.len() == all.len() {
        (CheckScope::Full, "all paths".into())
    } else {
        let to = counted(destinations, "destination");
        (
            CheckScope::Partial,
            format!("{} of {} paths, to {to}", paths.len(), all.len()),
        )
    };
    let constraints = Constraints {
        symmetric: subject.constraints.symmetric,
        ..Constraints::default()
    };
    match find_weights_by_lp(
        instance,
        paths,
        &constraints,
        subject.stop.within(allowance.time),
    ) {
        Verdict::Weights(weights)
            if satisfies(instance, paths, &weights, Stop::never()) == Some(false) =>
        {
            NAME.disagrees(
                scope,
                format!("solved afresh for {covered}, it gives wrong weights"),
            )
        }
        Verdict::Conflict(_) => NAME.disagrees(
            scope,
            format!("solved afresh for {covered}, it has no solution"),
        ),
        Verdict::Weights(_) | Verdict::OutOfRange => {
            NAME.agrees(scope, format!("{SUBSTITUTED}; solved afresh for {covered}"))
        }
        Verdict::Unknown => unsolved("the LP did not finish"),
    }
}

/// The first paths that fit, and the number of their destinations.
fn select<'a>(
    subject: Subject,
    all: &'a [&'a [ArcId]],
    allowance: &Allowance,
) -> (&'a [&'a [ArcId]], usize) {
    let (pairs, arcs) = (subject.instance.pairs(), subject.instance.arcs().len());
    let (mut destinations, mut hops) = (0, 0);
    for (index, path) in all.iter().enumerate() {
        let is_new = index == 0 || pairs[index].target != pairs[index - 1].target;
        hops += path.len();
        let too_many_rows = is_new && (destinations + 1) * arcs > allowance.rows;
        if (too_many_rows && index >= FEW_PATHS) || hops > allowance.hops {
            return (&all[..index], destinations);
        }
        destinations += usize::from(is_new);
    }
    (all, destinations)
}
