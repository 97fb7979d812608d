//! Independent checks of a result before it is shown.

mod dynamic_program;
mod feasibility_lp;
mod groups;
mod neighbourhood;
mod shortest_paths;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::network::{Constraints, Instance, Ratio, Solution};
use crate::solve::{CrossCheckEffort, Status};
use crate::stop::Stop;

/// Which check ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CheckName {
    /// Shortest paths recomputed from the weights by the audit.
    ShortestPaths,
    /// The feasibility LP on the paths.
    FeasibilityLp,
    /// The tree-decomposition dynamic program.
    TreeDp,
}

/// How much of the instance a check covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CheckScope {
    /// All of it.
    Full,
    /// The part that [`CrossCheck::detail`] names.
    Partial,
}

/// What a check found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CheckResult {
    /// It confirms the result.
    Agrees,
    /// It contradicts the result: a bug in this crate.
    Disagrees,
    /// It does not apply, or had no time.
    Skipped,
}

/// One check of a result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CrossCheck {
    /// Which check.
    pub name: CheckName,
    /// What it covered.
    pub scope: CheckScope,
    /// What it found.
    pub result: CheckResult,
    /// What was covered, what differs, or why it was skipped.
    pub detail: String,
}

impl CheckName {
    fn agrees(self, scope: CheckScope, detail: impl Into<String>) -> CrossCheck {
        self.found(scope, CheckResult::Agrees, detail.into())
    }

    fn disagrees(self, scope: CheckScope, detail: impl Into<String>) -> CrossCheck {
        self.found(scope, CheckResult::Disagrees, detail.into())
    }

    fn skipped(self, reason: &str) -> CrossCheck {
        self.found(CheckScope::Partial, CheckResult::Skipped, reason.into())
    }

    fn found(self, scope: CheckScope, result: CheckResult, detail: String) -> CrossCheck {
        CrossCheck {
            name: self,
            scope,
            result,
            detail,
        }
    }
}

/// What a run is about to report.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim<'a> {
    pub status: Status,
    pub solution: Option<&'a Solution>,
    pub lower_bound: Ratio,
    /// The run had constraints that the checks do not know, so they may find better routings.
    pub user_constraints: bool,
}

/// A claim with all that the checks need to test it.
#[derive(Clone, Copy)]
struct Subject<'a> {
    instance: &'a Instance,
    constraints: &'a Constraints,
    claim: &'a Claim<'a>,
    effort: CrossCheckEffort,
    stop: Stop<'a>,
}

/// Runs the three checks. Their work is counted, not timed, so a result is repeatable. Once `stop`
/// is due, only the shortest paths and the substitution into the feasibility LP still run.
pub(crate) fn run(
    instance: &Instance,
    constraints: &Constraints,
    claim: &Claim,
    effort: CrossCheckEffort,
    stop: Stop,
) -> Vec<CrossCheck> {
    let subject = Subject {
        instance,
        constraints,
        claim,
        effort,
        stop,
    };
    let Some(solution) = claim.solution else {
        return vec![
            CheckName::ShortestPaths.skipped("there are no weights to check"),
            CheckName::FeasibilityLp.skipped("there are no paths to check"),
            dynamic_program::check(subject),
        ];
    };
    let paths = shortest_paths::check(subject, solution);
    // The other checks rely on a path for each pair and a weight for each arc.
    let (lp, dp) = if paths.result == CheckResult::Agrees || is_well_formed(instance, solution) {
        let lp = feasibility_lp::check(subject, solution);
        (lp, dynamic_program::check(subject))
    } else {
        let skip = |name: CheckName| name.skipped("the solution does not fit the network");
        (skip(CheckName::FeasibilityLp), skip(CheckName::TreeDp))
    };
    vec![paths, lp, dp]
}

fn is_well_formed(instance: &Instance, solution: &Solution) -> bool {
    let mut paths = solution.routing.paths().zip(instance.pairs());
    solution.weights.as_slice().len() == instance.arcs().len()
        && solution.routing.paths().len() == instance.pairs().len()
        && paths.all(|(path, pair)| instance.is_path(pair.source, pair.target, path))
}

/// A number with its noun: `1 pair`, `2 pairs`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
