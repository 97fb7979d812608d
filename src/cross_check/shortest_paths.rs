//! The audit recomputes paths and congestion from the weights alone.

use super::finding::{CheckName, CheckScope, CrossCheck, counted};
use super::subject::Subject;
use crate::audit::{self, Violation};
use crate::network::Solution;

pub(super) fn check(subject: Subject, solution: &Solution) -> CrossCheck {
    let name = CheckName::ShortestPaths;
    let (instance, constraints) = (subject.instance, subject.constraints);
    let repeated = audit::solution_until(instance, constraints, &solution.weights, subject.stop);
    // Only what the audit has returned is ever reported, so that can stand in for a second one.
    let audited = repeated.as_ref().map_or(Ok(solution), Result::as_ref);
    if let Some(difference) = difference(subject, solution, audited) {
        return name.disagrees(CheckScope::Full, difference);
    }
    let pairs = counted(subject.instance.pairs().len(), "node pair");
    let states = match subject.constraints.survive.len() {
        0 => String::new(),
        failures => format!(", intact and in {}", counted(failures, "failure")),
    };
    if repeated.is_none() {
        let detail = format!(
            "the weights passed the audit when they were found, for {pairs}{states}; \
             there was no time to repeat it"
        );
        return name.agrees(CheckScope::Partial, detail);
    }
    let detail = format!("the weights give the reported paths and congestion, for {pairs}{states}");
    name.agrees(CheckScope::Full, detail)
}

fn difference(
    subject: Subject,
    reported: &Solution,
    audited: Result<&Solution, &Vec<Violation>>,
) -> Option<String> {
    let instance = subject.instance;
    let audited = match audited {
        Ok(audited) => audited,
        Err(violations) => {
            let first = violations.first().map(|first| first.describe(instance));
            return Some(format!(
                "the weights fail the audit: {}",
                first.unwrap_or_default()
            ));
        }
    };
    if audited.routing != reported.routing {
        let mut paths = reported.routing.paths();
        let differs = |&pair: &_| paths.next() != Some(audited.routing.path(pair));
        return Some(match instance.pair_ids().find(differs) {
            Some(pair) => {
                let demand = &instance[instance[pair].first_demand].name;
                format!("the weights give demand `{demand}` another path than the reported one")
            }
            None => "more paths are reported than there are node pairs".into(),
        });
    }
    let (actual, bound) = (audited.congestion, subject.claim.lower_bound);
    if actual != reported.congestion {
        return Some(format!(
            "the weights give congestion {actual}, not {}",
            reported.congestion
        ));
    }
    if audited.under_failures != reported.under_failures {
        return Some("the weights give another intact congestion or worst failure".into());
    }
    (actual < bound)
        .then(|| format!("the weights give congestion {actual}, below the bound {bound}"))
}
