//! Why an instance has no valid weights, in its own names.

use serde_json::json;

use super::names::{Finding, InputNames};
use super::numbers::{exact, rounded_down};
use crate::network::{ArcId, DemandId, Instance, Ratio};
use crate::solve::Infeasibility;

/// A sentence, and the demands or paths that it speaks of. `goal` is the congestion to reach.
pub(super) fn explain(
    instance: &Instance,
    cause: &Infeasibility,
    goal: Option<Ratio>,
) -> (String, Vec<String>) {
    let names = InputNames(instance);
    let sentence = match cause {
        Infeasibility::UserConstraints => {
            "no valid weights give a routing that the separators and lazy constraints accept".into()
        }
        Infeasibility::InFailure { scenario } => format!(
            "when {} fails, no weights keep every demand within the failure stretch",
            scenario.describe(instance)
        ),
        Infeasibility::IntactCongestion { limit, bound } => format!(
            "all valid weights give the intact network a congestion of at least {}, above its limit of {}",
            exact(*bound),
            exact(*limit)
        ),
        Infeasibility::Congestion { limit, bound } => format!(
            "however many weights change, the congestion is at least {}, above the limit of {}",
            exact(*bound),
            exact(*limit)
        ),
        Infeasibility::WithinLimits => format!(
            "no valid weights{} lie within the weight range and any limits on changes",
            goal.map_or(String::new(), |goal| format!(
                " of congestion at most {}",
                exact(goal)
            ))
        ),
        Infeasibility::Disconnected { demand } => {
            let ends = names.demand(*demand);
            format!(
                "{} is not connected to {} by links with capacity, so demand {} has no path",
                ends.from, ends.to, ends.demand
            )
        }
        Infeasibility::DelayBound {
            demand,
            bound,
            least,
        } => format!(
            "{} has a delay bound of {}, but its fastest path takes {}",
            names.demand_text(*demand),
            instance.delay(*bound),
            instance.delay(*least)
        ),
        Infeasibility::HopLimit {
            demand,
            limit,
            fewest,
        } => format!(
            "{} has a hop limit of {limit}, but needs at least {fewest}",
            names.demand_text(*demand)
        ),
        Infeasibility::PinnedPathInvalid { demand, path } => format!(
            "{} is pinned to {}, {}",
            names.demand_text(*demand),
            names.path_text(path),
            pinned_fault(instance, *demand, path)
        ),
        Infeasibility::PinnedPathsConflict { paths } => {
            let line = |(demand, path): &(DemandId, Vec<ArcId>)| {
                format!("{}: {}", instance[*demand].name, names.path_text(path))
            };
            let sentence = "no weights make all these pinned paths the only shortest ones";
            return (sentence.into(), paths.iter().map(line).collect());
        }
        Infeasibility::Incompatible { demands, minimal } => {
            let sentence = match (demands.len(), minimal) {
                (1, _) => "no weights meet all the bounds of this demand at once",
                (_, false) => "no weights meet the bounds and pins of all these demands at once",
                (_, true) => {
                    "no weights meet the bounds and pins of all these demands at once; \
                     without any one of them, the others can be met"
                }
            };
            let lines = demands.iter().map(|&demand| with_bounds(instance, demand));
            return (sentence.into(), lines.collect());
        }
    };
    (sentence, Vec::new())
}

/// The cause for JSON, with the whole explanation as one line.
pub(super) fn finding<'a>(
    instance: &'a Instance,
    cause: &Infeasibility,
    goal: Option<Ratio>,
) -> Finding<'a> {
    let message = match explain(instance, cause, goal) {
        (sentence, items) if items.is_empty() => sentence,
        (sentence, items) => format!("{sentence}: {}", items.join("; ")),
    };
    let (names, kind) = (InputNames(instance), &json!(cause)["kind"]);
    match cause {
        Infeasibility::InFailure { scenario } => {
            (names.finding(&json!({"kind": kind}), message)).in_failure(scenario)
        }
        // The keys `limit` and `bound` stand for hops and delays.
        Infeasibility::IntactCongestion { limit, bound }
        | Infeasibility::Congestion { limit, bound } => {
            let fields = json!({
                "kind": kind,
                "max_congestion": limit.to_f64(),
                "max_congestion_exact": limit,
                "lower_bound": rounded_down(*bound),
                "lower_bound_exact": bound,
            });
            names.finding(&fields, message)
        }
        _ => names.finding(cause, message),
    }
}

fn pinned_fault(instance: &Instance, demand: DemandId, path: &[ArcId]) -> String {
    let own = &instance[demand];
    let delay = path.iter().map(|&arc| instance[arc].delay).sum();
    let hops = instance.hop_count(path);
    if let Some(&arc) = path.iter().find(|&&arc| instance[arc].capacity == 0) {
        format!("but {} has no capacity", InputNames(instance).arc_text(arc))
    } else if let Some(bound) = own.max_delay.filter(|&bound| delay > bound) {
        let (delay, bound) = (instance.delay(delay), instance.delay(bound));
        format!("whose delay of {delay} is over its bound of {bound}")
    } else if let Some(limit) = own.max_hops.filter(|&limit| hops > limit as usize) {
        format!("whose hop count of {hops} is over its limit of {limit}")
    } else {
        "which is not a path that it may take".into()
    }
}

fn with_bounds(instance: &Instance, demand: DemandId) -> String {
    let own = &instance[demand];
    let mut text = InputNames(instance).demand_text(demand);
    if let Some(bound) = own.max_delay {
        text += &format!(", delay at most {}", instance.delay(bound));
    }
    if let Some(limit) = own.max_hops {
        text += &format!(", hop count at most {limit}");
    }
    text
}
