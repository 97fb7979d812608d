//! Under failures, the checks that know one state run on the state that decides the result.

use super::finding::{CheckName, CheckScope, CrossCheck, STOPPED};
use super::subject::{Claim, Subject};
use crate::audit;
use crate::network::{Ratio, StateProblem, Status};

/// Runs `checks` on the state whose bound is claimed, or on the worst if a gap is open.
pub(super) fn check(subject: Subject, checks: fn(Subject) -> [CrossCheck; 2]) -> [CrossCheck; 2] {
    let (instance, claim) = (subject.instance, subject.claim);
    let scenario = match claim.solution {
        Some(solution) if claim.status != Status::Optimal => {
            solution.under_failures.and_then(|under| under.worst)
        }
        _ => claim.bound_scenario,
    };
    let place = match scenario {
        Some(scenario) => {
            let failure = subject.constraints.survive[scenario].describe(instance);
            format!("after the failure of {failure}")
        }
        None => "in the intact network".into(),
    };
    let stopped =
        || [CheckName::FeasibilityLp, CheckName::TreeDp].map(|name| name.skipped(STOPPED));
    let Some(state) = StateProblem::new(instance, subject.constraints, scenario, subject.stop)
    else {
        return stopped();
    };
    let audited = claim.solution.map(|solution| {
        let weights = state.restrict(&solution.weights);
        audit::solution_until(&state.instance, &state.constraints, &weights, subject.stop)
    });
    if let Some(None) = audited {
        return stopped();
    }
    let solution = audited.iter().flatten().flatten().next();
    let mut found = if solution.map(|s| s.congestion) == claim.solution.map(|s| s.congestion) {
        let claim = &Claim {
            solution,
            lower_bound: match scenario == claim.bound_scenario {
                true => claim.lower_bound,
                false => Ratio::ZERO,
            },
            ..*claim
        };
        checks(Subject {
            instance: &state.instance,
            constraints: &state.constraints,
            claim,
            ..subject
        })
    } else {
        let detail = "the weights are not valid with the reported congestion";
        [CheckName::FeasibilityLp, CheckName::TreeDp]
            .map(|name| name.disagrees(CheckScope::Partial, detail))
    };
    for check in &mut found {
        // The other states are not covered.
        check.scope = CheckScope::Partial;
        check.detail = format!("{place}: {}", check.detail);
    }
    found
}
