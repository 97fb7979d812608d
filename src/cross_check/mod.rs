//! Independent checks of a result before it is shown.

mod dynamic_program;
mod feasibility_lp;
mod finding;
mod groups;
mod neighbourhood;
mod shortest_paths;
mod subject;
#[cfg(test)]
mod tests;

pub use finding::{CheckName, CheckResult, CheckScope, CrossCheck};
pub(crate) use subject::Claim;
pub use subject::CrossCheckEffort;
use subject::Subject;

use crate::network::{Constraints, Instance, Solution};
use crate::stop::Stop;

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
