//! The report of a run of the solver.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::document::{Column, Document};
use super::json::Object;
use super::loads::LoadView;
use super::names::InputNames;
use super::numbers::{brief, count, exact, percent, rounded_down, significant};
use super::{change_options, infeasibility};
use crate::network::Status;
use crate::network::{Instance, Ratio};
use crate::solve::{Infeasibility, Outcome, Statistics};

/// The most steps of the iterative method in a short report.
const STEPS: usize = 20;

/// After a disagreement the bound is as suspect as the weights.
fn lower_bound(outcome: &Outcome) -> Ratio {
    match outcome.disagreed() {
        true => Ratio::ZERO,
        false => outcome.lower_bound,
    }
}

const NONE_VALID: &str = "no weights, of any size, are valid";
const NONE_BELOW: &str = "no valid weights go below the bound";

/// The headline and what is proved, where the congestion is the objective.
fn verdict_on_congestion(outcome: &Outcome, loads: Option<&LoadView>) -> (String, String) {
    let congestion = loads.map(LoadView::headline_text).unwrap_or_default();
    let gap = outcome.gap().map(percent).unwrap_or_default();
    match (outcome.status, outcome.complete_search) {
        (Status::Optimal, false) => (
            format!("Status optimal: congestion {congestion}"),
            "the weights are valid, and no valid weights do better".into(),
        ),
        (Status::Optimal, true) => (
            format!("Status optimal: congestion {congestion}, the least within the limits"),
            "the weights are valid, and none within the limits do better".into(),
        ),
        (Status::Feasible, _) => (
            format!("Status feasible: congestion {congestion}, gap {gap}"),
            format!("the weights are valid, and {NONE_BELOW}"),
        ),
        (Status::Infeasible, false) => (
            "Status infeasible: no valid weights exist".into(),
            NONE_VALID.into(),
        ),
        (Status::Infeasible, true) => (
            "Status infeasible: no valid weights exist within the limits".into(),
            "no weights within the limits are valid".into(),
        ),
        (Status::Unknown, _) => (
            "Status unknown: no valid weights were found, and none were ruled out".into(),
            NONE_BELOW.into(),
        ),
    }
}

/// The same where the objective is the number of changes that reach the congestion `goal`.
fn verdict_on_changes(outcome: &Outcome, goal: Ratio) -> (String, String) {
    let goal = format!("a congestion of at most {}", brief(goal));
    let changes = count(outcome.changes.unwrap_or(0), "change");
    let least = outcome.changes_lower_bound.unwrap_or(0);
    let reach = "the weights are valid and reach that congestion";
    match (outcome.status, &outcome.infeasibility) {
        (Status::Optimal, _) if least == 0 => (
            format!("Status optimal: no change is needed for {goal}"),
            reach.into(),
        ),
        (Status::Optimal, _) => (
            format!("Status optimal: {changes} for {goal}, proved least"),
            format!("{reach}, and no fewer changes do"),
        ),
        (Status::Feasible, _) => (
            format!("Status feasible: {changes} for {goal}, not proved least"),
            reach.into(),
        ),
        (Status::Infeasible, Some(Infeasibility::Congestion { .. })) => (
            format!("Status infeasible: {goal} is proved out of reach"),
            "no valid weights, of any size, reach that congestion".into(),
        ),
        (Status::Infeasible, Some(Infeasibility::WithinLimits)) => (
            format!("Status infeasible: {goal} is proved out of reach within the limits"),
            "no valid weights within the limits reach that congestion".into(),
        ),
        (Status::Infeasible, _) => verdict_on_congestion(outcome, None),
        (Status::Unknown, _) => (
            format!("Status unknown: {goal} was not reached, and is not proved out of reach"),
            NONE_BELOW.into(),
        ),
    }
}

/// The verdict and what it rests on.
pub(super) fn summary(
    instance: &Instance,
    outcome: &Outcome,
    loads: Option<&LoadView>,
) -> Document {
    let (headline, proved) = match outcome.max_congestion {
        _ if outcome.disagreed() => (
            "Status unknown: a cross-check disagreed, which is a bug in uspr".into(),
            "nothing".into(),
        ),
        Some(goal) => verdict_on_changes(outcome, goal),
        None => verdict_on_congestion(outcome, loads),
    };
    let mut facts = Vec::new();
    if let Some((changes, least)) = outcome.changes.zip(outcome.changes_lower_bound) {
        facts.push((
            "Changes",
            format!("{changes}, and it takes at least {least}"),
        ));
    }
    facts.extend(loads.into_iter().flat_map(LoadView::congestion_facts));
    if outcome.status != Status::Infeasible && !outcome.disagreed() {
        let scope = match outcome.max_congestion {
            Some(_) => " on the congestion, for any number of changes",
            None if outcome.complete_search => ", only for weights within the limits",
            None => "",
        };
        facts.push(("Lower bound", exact(outcome.lower_bound) + scope));
    }
    facts.extend(outcome.gap().map(|gap| ("Gap", percent(gap))));
    facts.extend(loads.map(|loads| ("Weights", loads.range_text())));
    if let Some(bound) = outcome.floating_point_bound {
        let text = format!("{} (floating point, not proved)", significant(bound, 6));
        facts.push(("MILP bound", text));
    }
    facts.push(("Proved", proved));
    facts.push(("Proof check", word(outcome.proof_check)));
    if outcome.complete_search {
        facts.push((
            "Certificate",
            "none for this status, which rests on a complete search".into(),
        ));
    }
    facts.extend(
        loads
            .and_then(LoadView::overload_text)
            .map(|text| ("Overload", text)),
    );
    let mut document = Document::new(headline);
    document.facts("Result", facts);
    if let Some(cause) = &outcome.infeasibility {
        match infeasibility::explain(instance, cause, outcome.max_congestion) {
            (sentence, items) if items.is_empty() => document.list("Cause", vec![sentence]),
            (sentence, items) => document.list(&format!("Cause: {sentence}"), items),
        }
    }
    document.list("Notes", outcome.notes.clone());
    document
}

/// The steps, the checks and the work done.
pub(super) fn add_details(document: &mut Document, outcome: &Outcome, in_full: bool) {
    let last = outcome.steps.len().saturating_sub(1);
    let stride = if in_full { 1 } else { last / STEPS + 1 };
    let steps = outcome.steps.iter().enumerate();
    let steps = steps.filter(|(index, _)| index % stride == 0 || *index == last);
    let rows = steps.map(|(index, step)| {
        let start = outcome.steps[0].congestion.to_f64();
        let congestion = step.congestion.to_f64();
        let gain = if start > 0.0 {
            1.0 - congestion / start
        } else {
            0.0
        };
        vec![
            index.to_string(),
            significant(congestion, 6),
            percent(gain),
            step.rerouted.to_string(),
            percent(step.share),
        ]
    });
    let columns = ["Step", "Congestion", "Gain", "Demands rerouted", "Share"].map(Column::number);
    document.table("Rerouting", columns.to_vec(), rows.collect());

    let rows = outcome.cross_checks.iter().map(|check| {
        let (name, result, scope) = (word(check.name), word(check.result), word(check.scope));
        vec![name, result, scope, check.detail.clone()]
    });
    let columns = ["Check", "Result", "Scope", "Detail"].map(Column::text);
    document.table("Cross-checks", columns.to_vec(), rows.collect());
    document.facts("Work", work(&outcome.statistics));
}

/// The word by which JSON names a variant, so that text and JSON agree.
fn word(variant: impl Serialize) -> String {
    let value = serde_json::to_value(variant).unwrap_or_default();
    value.as_str().unwrap_or_default().into()
}

fn work(statistics: &Statistics) -> Vec<(&'static str, String)> {
    let time = format!(
        "{:.3} s on {}, of which cross-checks {:.3} s",
        statistics.seconds,
        count(statistics.threads, "thread"),
        statistics.cross_check_seconds
    );
    let nodes = format!(
        "{}, of which {} closed",
        statistics.nodes, statistics.conflicts
    );
    let lps = format!(
        "{} of the relaxation, {} for feasibility",
        statistics.lps, statistics.feasibility_lps
    );
    let families = statistics.cuts.iter();
    let cuts = match statistics.cuts.is_empty() {
        true => "none".into(),
        false => families.map(|(name, n)| format!("{n} {name}")).join(", "),
    };
    let mut facts = vec![
        ("Time", time),
        ("Nodes", nodes),
        ("LPs", lps),
        ("Cuts", cuts),
    ];
    let root = statistics.root_lp_bound;
    facts.extend(root.map(|bound| ("Root LP", significant(bound, 6))));
    facts.extend((statistics.states > 0).then(|| ("DP states", statistics.states.to_string())));
    facts
}

pub(super) fn write_json(
    json: &mut Object<impl Write>,
    instance: &Instance,
    outcome: &Outcome,
    loads: Option<&LoadView>,
) -> io::Result<()> {
    let names = InputNames(instance);
    json.field("command", "solve")?;
    json.field("status", outcome.status)?;
    json.field("congestion", loads.map(|loads| loads.congestion))?;
    json.field("congestion_exact", loads.and_then(|l| l.congestion_exact))?;
    json.field("split", loads.is_some_and(|loads| loads.split))?;
    json.field("lower_bound", rounded_down(lower_bound(outcome)))?;
    json.field("lower_bound_exact", lower_bound(outcome))?;
    json.field("gap", outcome.gap())?;
    json.field("proof_check", outcome.proof_check)?;
    json.field("complete_search", outcome.complete_search)?;
    json.field("changes", outcome.changes)?;
    json.field("changes_lower_bound", outcome.changes_lower_bound)?;
    json.field("max_congestion", outcome.max_congestion.map(Ratio::to_f64))?;
    json.field("max_congestion_exact", outcome.max_congestion)?;
    json.field("floating_point_bound", outcome.floating_point_bound)?;
    let cause = outcome.infeasibility.as_ref();
    let cause = cause.map(|cause| infeasibility::finding(instance, cause, outcome.max_congestion));
    json.field("infeasibility", cause)?;
    json.list("notes", &outcome.notes)?;
    json.list("cross_checks", &outcome.cross_checks)?;
    json.field("statistics", &outcome.statistics)?;
    json.list("history", &outcome.history)?;
    json.list("steps", &outcome.steps)?;
    json.list(
        "busiest_links",
        loads.into_iter().flat_map(LoadView::busiest),
    )?;
    let arcs = (loads.into_iter()).flat_map(|loads| instance.arc_ids().map(|arc| loads.arc(arc)));
    json.list("loads", arcs)?;
    let weights = loads.into_iter().flat_map(|l| names.weights(l.weights));
    json.list("weights", weights)?;
    change_options::write_json(json, instance, outcome)?;
    let paths = loads.into_iter().flat_map(|loads| {
        let demands = instance.demands().iter();
        demands.map(|demand| {
            let mut path = names.path(Some(&demand.name), loads.routing.path(demand.pair));
            path.split = loads.tied.binary_search(&demand.pair).is_ok();
            path
        })
    });
    json.list("paths", paths)
}
