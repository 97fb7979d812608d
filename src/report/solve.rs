//! The report of a run of the solver.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::document::{Column, Document};
use super::infeasibility;
use super::json::Object;
use super::loads::LoadView;
use super::names::InputNames;
use super::numbers::{count, exact, percent, rounded_down, significant};
use crate::network::Status;
use crate::network::{Instance, Ratio};
use crate::solve::{Outcome, Statistics};

/// The most steps of the iterative method in a short report.
const STEPS: usize = 20;

/// After a disagreement the bound is as suspect as the weights.
fn lower_bound(outcome: &Outcome) -> Ratio {
    match outcome.disagreed() {
        true => Ratio::ZERO,
        false => outcome.lower_bound,
    }
}

/// The verdict and what it rests on.
pub(super) fn summary(
    instance: &Instance,
    outcome: &Outcome,
    loads: Option<&LoadView>,
) -> Document {
    let congestion = loads.map(LoadView::headline_text).unwrap_or_default();
    let gap = outcome.gap().map(percent).unwrap_or_default();
    let (headline, proved) = match outcome.status {
        _ if outcome.disagreed() => (
            "Status unknown: a cross-check disagreed, which is a bug in uspr".into(),
            "nothing",
        ),
        Status::Optimal => (
            format!("Status optimal: congestion {congestion}"),
            "the weights are valid, and no valid weights do better",
        ),
        Status::Feasible => (
            format!("Status feasible: congestion {congestion}, gap {gap}"),
            "the weights are valid, and no valid weights go below the bound",
        ),
        Status::Infeasible => (
            "Status infeasible: no valid weights exist".into(),
            "no weights, of any size, are valid",
        ),
        Status::Unknown => (
            "Status unknown: no valid weights were found, and none were ruled out".into(),
            "no valid weights go below the bound",
        ),
    };
    let mut facts = loads.map_or(Vec::new(), LoadView::congestion_facts);
    if outcome.status != Status::Infeasible && !outcome.disagreed() {
        facts.push(("Lower bound", exact(outcome.lower_bound)));
    }
    if let Some(loads) = loads {
        facts.extend([("Gap", gap), ("Weights", loads.range_text())]);
    }
    if let Some(bound) = outcome.floating_point_bound {
        let text = format!("{} (floating point, not proved)", significant(bound, 6));
        facts.push(("MILP bound", text));
    }
    facts.push(("Proved", proved.into()));
    facts.extend(
        loads
            .and_then(LoadView::overload_text)
            .map(|text| ("Overload", text)),
    );
    let mut document = Document::new(headline);
    document.facts("Result", facts);
    if let Some(cause) = &outcome.infeasibility {
        match infeasibility::explain(instance, cause) {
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
    json.field("floating_point_bound", outcome.floating_point_bound)?;
    let cause = outcome.infeasibility.as_ref();
    let cause = cause.map(|cause| names.finding(cause, infeasibility::message(instance, cause)));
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
    let weights = loads.into_iter().flat_map(|l| names.weights(l.weights));
    json.list("weights", weights)?;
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
