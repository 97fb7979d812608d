//! The failures' data for the page.
//!
//! It grows with the failures plus the arcs, and not with their product: the page holds each
//! failure's congestion and each arc's worst load, and works out a failure's map when it is chosen.

use serde_json::{Value, json};

use super::view::{View, compact};
use crate::audit::{Audit, Congestion, VerifyOptions};
use crate::network::{Instance, PairId, Scenario};

/// The failures that the last view was audited under, and what they do to each view; null if none.
pub(super) fn data(instance: &Instance, views: &[View]) -> Value {
    let Some(audit) = views.last().and_then(|view| view.audit) else {
        return Value::Null;
    };
    let (scenarios, headings, counts): (Vec<_>, &[_], Vec<_>) = if !audit.states.is_empty() {
        let states = audit.states.iter();
        let counts = states.clone().map(|s| lengths(&[&s.cut_off, &s.violating]));
        let scenarios = states.map(|state| state.scenario.clone()).collect();
        (
            scenarios,
            &["Pairs cut off", "Pairs in violation"],
            counts.collect(),
        )
    } else if !audit.failures.is_empty() {
        let failures = audit.failures.iter();
        let counts = failures.clone().map(|f| {
            lengths(&[
                &f.disconnected,
                &f.missed_bounds,
                &f.without_capacity,
                &f.new_ties,
            ])
        });
        let scenarios = failures.map(|f| Scenario::Link(f.link)).collect();
        let headings = &["Pairs cut off", "Missed bounds", "No capacity", "New ties"];
        (scenarios, headings, counts.collect())
    } else {
        return Value::Null;
    };
    // A plain audit of link failures still counts traffic that has only paths without capacity.
    let needs_capacity = !audit.states.is_empty();
    let is_alike = needs_capacity || instance.arcs().iter().all(|arc| arc.capacity > 0);
    let effects = views.iter().map(|view| match is_alike {
        true => effects(instance, view, &scenarios),
        false => own_effects(view.audit.filter(|audit| !audit.failures.is_empty())),
    });
    let list = scenarios.iter().zip(counts).map(|(scenario, counts)| {
        let node = match scenario {
            Scenario::Node(node) => Some(node),
            _ => None,
        };
        (
            scenario.describe(instance),
            scenario.arcs(instance),
            node,
            counts,
            scenario.reduced(instance),
        )
    });
    json!({
        "list": Vec::from_iter(list),
        "headings": headings,
        "needs_capacity": needs_capacity,
        "effects": Vec::from_iter(effects),
    })
}

fn lengths(lists: &[&Vec<PairId>]) -> Vec<usize> {
    lists.iter().map(|pairs| pairs.len()).collect()
}

fn busiest(congestion: Congestion) -> Value {
    json!([compact(congestion.value), congestion.arc])
}

/// Each failure's congestion, and each arc's worst load with the first failure that causes it.
fn effects(instance: &Instance, view: &View, scenarios: &[Scenario]) -> Value {
    let of = |audit: &Audit| {
        let congestions = audit.states.iter().map(|state| busiest(state.congestion));
        let worst = audit.worst_loads().into_iter();
        let worst = worst.map(|worst| (compact(worst.load), worst.state));
        json!({"busiest": Vec::from_iter(congestions), "worst": Vec::from_iter(worst)})
    };
    let covers = |audit: &&Audit| audit.states.iter().map(|s| &s.scenario).eq(scenarios);
    view.audit.filter(covers).map(of).unwrap_or_else(|| {
        let mut options = VerifyOptions::default();
        options.constraints.survive = scenarios.to_vec();
        of(&view.weights.verify(instance, &options))
    })
}

/// What a plain audit of link failures knows, which is no arc's worst load.
fn own_effects(audit: Option<&Audit>) -> Value {
    let congestions = audit.map(|audit| audit.failures.iter().map(|f| busiest(f.congestion)));
    json!({"busiest": congestions.map(Vec::from_iter), "worst": null})
}
