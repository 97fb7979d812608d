//! The dynamic program as a second opinion.
//!
//! On the whole instance where that is cheap, otherwise on subproblems that keep most reported
//! paths. It must find the reported congestion or a lower one, and none below a proved bound.

use std::collections::BTreeSet;
use std::time::Duration;

use super::finding::{CheckName, CheckScope, CrossCheck, STOPPED, counted};
use super::groups::Groups;
use super::neighbourhood::{Neighbourhood, Subproblem};
use super::subject::{CrossCheckEffort, Subject};
use crate::network::{ArcId, Demand, Ratio, Solution, Status};
use crate::realize::has_weights;
use crate::tree_dp::{self, Budget, DpProblem, Exhausted, Meter, Program, Verdict};

const NAME: CheckName = CheckName::TreeDp;

/// A guard against an LP on the whole routing that stalls.
const LP_TIME: Duration = Duration::from_secs(10);

/// The limits that a [`CrossCheckEffort`] sets. Work is in the steps of [`Budget`].
struct Allowance {
    /// The whole instance is tried first if it has at most this many free pairs.
    full_pairs: usize,
    full_steps: u64,
    /// For all subproblems, and the same again for choosing them.
    partial_steps: u64,
    /// The subproblems with a choice to solve.
    subproblems: usize,
    /// The groups of pairs in each.
    size: usize,
    /// The other paths that each freed group adds to the corridor.
    detours: usize,
    /// The routings for which a subproblem may ask the feasibility LP.
    lps: usize,
}

impl Allowance {
    fn of(subject: Subject) -> Self {
        let (arcs, pairs) = (
            subject.instance.arcs().len(),
            subject.instance.pairs().len(),
        );
        match subject.effort {
            CrossCheckEffort::Default => Self {
                full_pairs: 12,
                full_steps: 1_000_000,
                partial_steps: (200_000 + 500 * arcs + 100 * pairs) as u64,
                subproblems: 4,
                size: 3,
                detours: 2,
                lps: 4,
            },
            CrossCheckEffort::Thorough => Self {
                full_pairs: 100,
                full_steps: 100_000_000,
                partial_steps: 100_000_000,
                subproblems: 1000,
                size: 8,
                detours: 3,
                lps: 100,
            },
        }
    }
}

fn budget(steps: u64) -> Budget {
    Budget {
        steps,
        bytes: 1 << 28,
        ..Budget::default()
    }
}

impl Subject<'_> {
    /// Whether the claim holds under constraints that the dynamic program ignores.
    fn is_relaxed(&self) -> bool {
        self.claim.user_constraints || self.constraints.is_anchored()
    }

    /// The congestion that no routing with weights may beat.
    fn proved_bound(&self) -> Ratio {
        match self.claim.solution {
            _ if self.is_relaxed() => Ratio::ZERO,
            Some(solution) if self.claim.status == Status::Optimal => solution.congestion,
            _ => self.claim.lower_bound,
        }
    }
}

pub(super) fn check(subject: Subject) -> CrossCheck {
    let (claim, allowance) = (subject.claim, Allowance::of(subject));
    let free = subject
        .instance
        .pairs()
        .len()
        .saturating_sub(subject.constraints.fixed.len());
    let is_small = free <= allowance.full_pairs;
    let whole = || full(subject, &allowance);
    let (check, reason) = match claim.solution {
        _ if subject.stop.is_due() => (None, ""),
        Some(solution) => {
            let parts = || partial(subject, solution, &allowance);
            // Where no pair can move, the whole instance has few routings too.
            let check = if is_small {
                whole().or_else(parts)
            } else {
                parts().or_else(whole)
            };
            (
                check,
                "no subproblem within its budget has a second routing",
            )
        }
        None if subject.is_relaxed() => (None, "it does not know all constraints of the run"),
        None if claim.status != Status::Infeasible && claim.lower_bound == Ratio::ZERO => {
            (None, "there is no routing and no bound to check")
        }
        None => (whole(), "the whole instance is beyond its budget"),
    };
    let stopped = subject.stop.is_due();
    check.unwrap_or_else(|| NAME.skipped(if stopped { STOPPED } else { reason }))
}

/// `None` if the budget does not suffice.
fn full(subject: Subject, allowance: &Allowance) -> Option<CrossCheck> {
    let Subject {
        instance,
        constraints,
        claim,
        stop,
        ..
    } = subject;
    let reported = claim.solution.map(|solution| solution.congestion);
    let is_infeasible = claim.status == Status::Infeasible;
    let at_most = reported.or((!is_infeasible).then_some(claim.lower_bound));
    let result = tree_dp::solve(
        instance,
        constraints,
        at_most,
        budget(allowance.full_steps),
        stop,
    );
    let found = match result.verdict {
        Verdict::Optimal(routing) => Some(routing.congestion(instance)),
        Verdict::Infeasible => None,
        Verdict::Exhausted => return None,
    };
    let (scope, bound) = (CheckScope::Full, subject.proved_bound());
    Some(match (found, reported) {
        (Some(found), _) if is_infeasible => {
            NAME.disagrees(scope, format!("it finds a routing, of congestion {found}"))
        }
        (Some(found), _) if found < bound => NAME.disagrees(scope, beaten(found, bound)),
        (Some(found), _) if subject.is_relaxed() => {
            let detail = format!("its optimum is {found}, without some constraints of the run");
            NAME.agrees(scope, detail)
        }
        (Some(found), _) => NAME.agrees(scope, format!("its optimum is {found}")),
        (None, Some(reported)) => NAME.disagrees(scope, missed(reported)),
        (None, None) if is_infeasible => NAME.agrees(scope, "it finds no routing either"),
        (None, None) => NAME.agrees(scope, format!("it finds no routing below {bound}")),
    })
}

fn beaten(found: Ratio, bound: Ratio) -> String {
    format!("it finds congestion {found}, below the proved bound {bound}")
}

fn missed(reported: Ratio) -> String {
    format!("it finds no routing of congestion {reported} or less")
}

/// `None` if no subproblem with more than one routing was solved.
fn partial(subject: Subject, solution: &Solution, allowance: &Allowance) -> Option<CrossCheck> {
    let groups = Groups::new(subject, &solution.routing);
    let mut neighbourhood = Neighbourhood::new(subject, &groups);
    let mut choosing = Meter::new(budget(allowance.partial_steps), subject.stop);
    let (mut size, mut steps_left) = (allowance.size, allowance.partial_steps);
    let (mut solved, mut routings, mut freed) = (0, 0, BTreeSet::new());
    while solved < allowance.subproblems
        && steps_left > 0
        && let subproblem = neighbourhood.next(size, allowance.detours, &mut choosing)
        && !subproblem.groups.is_empty()
    {
        // One that is too large must leave work for smaller ones.
        let steps = steps_left.min(allowance.partial_steps / 4);
        let mut meter = Meter::new(budget(steps), subject.stop);
        let result = neighbourhood.pose(&subproblem, &mut meter, |problem, meter| {
            let judge = Judge {
                subject,
                groups: &groups,
                subproblem: &subproblem,
                lps: allowance.lps,
            };
            judge.compare(problem, solution.congestion, meter)
        });
        steps_left = steps_left.saturating_sub(meter.steps);
        let pairs = subproblem
            .groups
            .iter()
            .flat_map(|&group| groups.pairs(group));
        match result {
            Ok(Ok(1)) => {}
            Ok(Ok(count)) => {
                solved += 1;
                routings += count;
                freed.extend(pairs.copied());
            }
            Ok(Err(difference)) => {
                let pairs = counted(pairs.count(), "node pair");
                let detail = format!("with {pairs} freed, {difference}");
                return Some(NAME.disagrees(CheckScope::Partial, detail));
            }
            Err(Exhausted) => size = size.div_ceil(2),
        }
    }
    (solved > 0).then(|| {
        let demands = subject.instance.demands();
        let is_freed = |demand: &&Demand| freed.contains(&demand.pair);
        let detail = format!(
            "freed {} of {} demands in {}, each near its path, and compared {routings} routings",
            demands.iter().filter(is_freed).count(),
            demands.len(),
            counted(solved, "subproblem"),
        );
        NAME.agrees(CheckScope::Partial, detail)
    })
}

/// Compares the routings of one subproblem with the claim.
struct Judge<'a> {
    subject: Subject<'a>,
    groups: &'a Groups<'a>,
    subproblem: &'a Subproblem,
    lps: usize,
}

impl Judge<'_> {
    /// The number of routings compared, or what contradicts the claim.
    fn compare(
        mut self,
        problem: &DpProblem,
        reported: Ratio,
        meter: &mut Meter,
    ) -> Result<Result<usize, String>, Exhausted> {
        let root = Program::new(problem, meter)?.run(None, meter)?;
        let good = root
            .candidates
            .iter()
            .take_while(|c| c.congestion <= reported);
        let good: Vec<_> = good
            .map(|c| (c.congestion, root.paths(problem, c)))
            .collect();
        let bound = self.subject.proved_bound();
        for (congestion, paths) in good.iter().take_while(|good| good.0 < bound) {
            if self.has_weights(paths)? {
                return Ok(Err(beaten(*congestion, bound)));
            }
        }
        // The reported routing needs no LP. It is missing if another one has its contract.
        let own = self
            .subproblem
            .groups
            .iter()
            .map(|&group| self.groups.paths[group]);
        let mut found = good.iter().any(|good| own.clone().eq(&good.1));
        for (_, paths) in good.iter().filter(|good| good.0 >= bound) {
            found = found || self.has_weights(paths)?;
        }
        Ok(if found {
            Ok(root.candidates.len())
        } else {
            Err(missed(reported))
        })
    }

    fn has_weights(&mut self, paths: &[Vec<ArcId>]) -> Result<bool, Exhausted> {
        self.lps = self.lps.checked_sub(1).ok_or(Exhausted)?;
        let routing = self
            .groups
            .rerouted(self.subproblem.groups.iter().copied().zip(paths));
        let all: Vec<_> = routing.paths().collect();
        let Subject {
            instance,
            constraints,
            stop,
            ..
        } = self.subject;
        has_weights(instance, &all, constraints.symmetric, stop.within(LP_TIME)).ok_or(Exhausted)
    }
}
