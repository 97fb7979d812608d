//! What the findings say of the question that was asked, and why a gap remains.

use super::store::Findings;
use super::{Infeasibility, Outcome, Settings};
use crate::network::{Constraints, Ratio, Status, Ties};

const NO_CERTIFICATE: &str = "there is no certificate of that";

/// Turns an outcome that rests on the bounds alone into the answer. The cross-checks and the
/// certificate cover the former.
pub(super) fn conclude(outcome: &mut Outcome, settings: &Settings, findings: &Findings) {
    let is_open = matches!(outcome.status, Status::Feasible | Status::Unknown);
    if let Some(limit) = settings.max_congestion {
        if outcome.status != Status::Infeasible {
            of_fewest_changes(outcome, settings, limit, findings);
        }
    } else if is_open && findings.searched_all.is_some() {
        let Some(solution) = &outcome.solution else {
            return none_within_limits(outcome);
        };
        outcome.notes.push(format!(
            "a complete search of the weights within the limits found none better; {NO_CERTIFICATE}, only of the bound {} for weights without limits",
            shown(outcome.lower_bound)
        ));
        (outcome.status, outcome.lower_bound) = (Status::Optimal, solution.congestion);
        outcome.complete_search = true;
    } else if is_open {
        (outcome.notes).extend(gap_cause(&settings.constraints, findings));
    }
    let constraints = &settings.constraints;
    let compared = outcome.solution.as_ref().zip(constraints.current.as_ref());
    outcome.changes = compared.map(|(solution, _)| constraints.changes(&solution.weights));
}

fn none_within_limits(outcome: &mut Outcome) {
    outcome.status = Status::Infeasible;
    outcome.infeasibility = Some(Infeasibility::WithinLimits);
    outcome.complete_search = true;
    let note =
        format!("a complete search of the weights within the limits found none; {NO_CERTIFICATE}");
    outcome.notes.push(note);
}

fn of_fewest_changes(
    outcome: &mut Outcome,
    settings: &Settings,
    limit: Ratio,
    findings: &Findings,
) {
    let missed = (outcome.solution).take_if(|solution| solution.congestion > limit);
    if let Some(solution) = &outcome.solution {
        let (changes, least) = (
            settings.constraints.changes(&solution.weights),
            findings.least_changes,
        );
        outcome.changes_lower_bound = Some(least);
        outcome.complete_search = least >= changes && changes > 0;
        outcome.status = if least >= changes {
            Status::Optimal
        } else {
            Status::Feasible
        };
        outcome.notes.extend(match least {
            0 if changes == 0 => None,
            _ if least >= changes => Some(format!(
                "a complete search shows that fewer changes do not reach the congestion; {NO_CERTIFICATE}"
            )),
            _ => Some(format!(
                "it takes at least {least} changes to reach the congestion; whether fewer than {changes} do is open"
            )),
        });
    } else if outcome.lower_bound > limit {
        let bound = outcome.lower_bound;
        outcome.status = Status::Infeasible;
        outcome.infeasibility = Some(Infeasibility::Congestion { limit, bound });
    } else if findings.searched_all.is_some() {
        none_within_limits(outcome);
    } else {
        let best = missed.map_or(String::new(), |best| {
            format!(" (the best have {})", shown(best.congestion))
        });
        outcome.status = Status::Unknown;
        outcome.notes.push(format!(
            "no weights were found that reach the congestion {}{best}; that is no proof that there are none",
            shown(limit)
        ));
    }
}

fn shown(congestion: Ratio) -> String {
    format!("{:.6}", congestion.to_f64())
}

/// Names what the bound does not take into account, where that may stand in the way.
fn gap_cause(constraints: &Constraints, findings: &Findings) -> Option<String> {
    if findings.left_unaudited {
        return Some("weights that there was no time to audit were dropped".into());
    }
    let has_weights = findings.incumbent.is_some();
    if let Some(changes) = constraints.max_changes {
        return Some(match has_weights {
            true => format!(
                "the bound holds for any number of changes, so the best with at most {changes} may be above it"
            ),
            false => format!(
                "no way was found to remove the ties and meet the bounds with at most {changes} of the weights changed; that is no proof that there is none"
            ),
        });
    }
    let ignored = [
        (!constraints.keep.is_empty(), "the kept weights"),
        (
            constraints.max_intact.is_some(),
            "the cap on the intact congestion",
        ),
        (
            constraints.ties == Ties::Split,
            "that routers can only split equally",
        ),
        (
            !constraints.survive.is_empty(),
            "that one set of weights serves all states",
        ),
    ];
    let ignored = Vec::from_iter(
        ignored
            .iter()
            .filter(|(is_set, _)| *is_set)
            .map(|(_, what)| *what),
    );
    if !ignored.is_empty() {
        return Some(match has_weights {
            true => format!(
                "the bound ignores {}, so the optimum may be above it",
                ignored.join(" and ")
            ),
            false => "no valid weights were found; that is no proof that there are none".into(),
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
