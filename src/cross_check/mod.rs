//! Independent checks of a result before it is shown.

mod dynamic_program;
mod feasibility_lp;
mod finding;
mod groups;
mod neighbourhood;
mod shortest_paths;
mod state;
mod subject;
#[cfg(test)]
mod tests;

pub use finding::{CheckName, CheckResult, CheckScope, CrossCheck};
pub(crate) use subject::Claim;
pub use subject::CrossCheckEffort;
use subject::Subject;

use crate::network::{Constraints, Instance, Solution, Ties};
use crate::stop::Stop;

/// Runs the three checks. Their work is counted, not timed, so a result is repeatable. Once `stop`
/// is due, only the shortest paths and the substitution into the feasibility LP still run, and
/// only if they are short.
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
    let paths = match claim.solution {
        Some(solution) => shortest_paths::check(subject, solution),
        None => CheckName::ShortestPaths.skipped("there are no weights to check"),
    };
    let skip =
        |reason| [CheckName::FeasibilityLp, CheckName::TreeDp].map(|name| name.skipped(reason));
    // The other checks rely on a path for each pair and a weight for each arc.
    let fits = paths.result == CheckResult::Agrees
        || (claim.solution).is_none_or(|solution| is_well_formed(instance, solution));
    let [lp, dp] = if constraints.ties == Ties::Split {
        skip("it knows unique shortest paths only, and ties are split")
    } else if !fits {
        skip("the solution does not fit the network")
    } else if constraints.spans_states() {
        state::check(subject, on_one_state)
    } else {
        on_one_state(subject)
    };
    vec![paths, lp, dp]
}

fn on_one_state(subject: Subject) -> [CrossCheck; 2] {
    let lp = match subject.claim.solution {
        Some(solution) => feasibility_lp::check(subject, solution),
        None => CheckName::FeasibilityLp.skipped("there are no paths to check"),
    };
    [lp, dynamic_program::check(subject)]
}

fn is_well_formed(instance: &Instance, solution: &Solution) -> bool {
    let mut paths = solution.routing.paths().zip(instance.pairs());
    solution.weights.as_slice().len() == instance.arcs().len()
        && solution.routing.paths().len() == instance.pairs().len()
        && paths.all(|(path, pair)| instance.is_path(pair.source, pair.target, path))
}
