//! The report of an audit of someone's weights.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::document::{Column, Document, Medium};
use super::json::Object;
use super::loads::LoadView;
use super::names::{Finding, InputNames, NamedArc, NamedDemand};
use super::numbers::{count, exact, percent, rounded_down, significant};
use crate::audit::{Audit, Failure, NearestTie, Violation, WITNESSES};
use crate::network::{Instance, PairId, Ratio, Ties};

/// In a short report: the most violations of one kind, and the most failures.
const VIOLATIONS: usize = 100;
const FAILURES: usize = 10;

pub(super) fn finding<'a>(instance: &'a Instance, violation: &Violation) -> Finding<'a> {
    let finding = InputNames(instance).finding(violation.cause(), violation.describe(instance));
    match violation {
        Violation::InFailure { scenario, .. } => finding.in_failure(scenario),
        _ => finding,
    }
}

/// Negative only for weights that are not valid, to which the bound does not apply.
fn gap(loads: &LoadView, bound: Ratio) -> f64 {
    match loads.congestion_exact == Some(bound) || loads.congestion == 0.0 {
        true => 0.0,
        false => 1.0 - bound.to_f64() / loads.congestion,
    }
}

fn nearest_tie(audit: &Audit) -> Option<&NearestTie> {
    audit.traffic.as_ref()?.nearest_tie.as_ref()
}

fn describe_tie(instance: &Instance, tie: &NearestTie) -> String {
    let names = InputNames(instance);
    format!(
        "margin {}: {} takes {}, and next comes {}",
        tie.margin,
        names.demand_text(instance[tie.pair].first_demand),
        names.path_text_beside(&tie.path, &tie.other),
        names.path_text_beside(&tie.other, &tie.path)
    )
}

pub(super) fn summary(
    instance: &Instance,
    audit: &Audit,
    loads: Option<&LoadView>,
    bound: Option<Ratio>,
) -> Document {
    let mut document = Document::new(match (audit.violations.len(), loads) {
        (0, Some(loads)) => format!("Valid: congestion {}", loads.headline_text()),
        (violations, _) if audit.states.iter().any(|s| s.violating.len() > WITNESSES) => {
            format!("Not valid: more than {}", count(violations, "violation"))
        }
        (violations, _) => format!("Not valid: {}", count(violations, "violation")),
    });
    let Some(loads) = loads else {
        let why = "not computed, since some arc has no weight that a router could use";
        document.facts("Result", vec![("Loads", why.into())]);
        return document;
    };
    let mut facts = loads.congestion_facts();
    if let Some(bound) = bound {
        let scope = match loads.survives {
            true => ", from the intact network alone; `uspr solve` also bounds the failures",
            false => ", for all valid weights",
        };
        facts.push(("Lower bound", exact(bound) + scope));
        let gap = match gap(loads, bound) {
            gap if gap < 0.0 => "none: weights that are not valid can go below the bound".into(),
            gap => percent(gap),
        };
        facts.push(("Gap", gap));
    }
    facts.push(("Weights", loads.range_text()));
    let tie = match nearest_tie(audit) {
        None => "none: no demand has a second path".into(),
        Some(tie) if tie.margin == 0 => "margin 0: there are ties".into(),
        Some(tie) => describe_tie(instance, tie),
    };
    facts.push(("Nearest tie", tie));
    if audit.is_valid() {
        let mut proved = String::from(match audit.ties {
            Ties::Forbid => "each demand has one shortest path, and it meets the demand's bounds",
            Ties::Split => "each shortest path of a demand meets the demand's bounds",
        });
        if loads.survives {
            let failures = count(audit.states.len(), "failure");
            proved += &format!("; the weights stay valid in {failures}");
        }
        facts.push(("Proved", proved));
    }
    document.facts("Result", facts);
    document
}

pub(super) fn add_violations(
    document: &mut Document,
    instance: &Instance,
    audit: &Audit,
    in_full: bool,
) {
    let most = if in_full { usize::MAX } else { VIOLATIONS };
    let kind = |violation: &&Violation| [violation, violation.cause()].map(std::mem::discriminant);
    let kinds = audit.violations.iter().into_group_map_by(kind);
    for first in audit.violations.iter().unique_by(kind) {
        let all = &kinds[&kind(&first)];
        let name = finding(instance, first).kind().to_owned();
        let heading = match first {
            Violation::InFailure { .. } => "Violations in failures",
            _ => "Violations",
        };
        let title = match all.len() {
            n if n > most => format!("{heading}: {name} (the first {most} of {n})"),
            n => format!("{heading}: {name} ({n})"),
        };
        let lines = all.iter().take(most).map(|one| one.describe(instance));
        document.list(&title, lines.collect());
    }
}

/// Each way in which a failure can harm a pair.
fn harms(failure: &Failure) -> [&[PairId]; 4] {
    [
        &failure.disconnected,
        &failure.missed_bounds,
        &failure.without_capacity,
        &failure.new_ties,
    ]
}

/// The failure with the highest congestion; the first of equals.
fn worst(audit: &Audit) -> Option<&Failure> {
    let failures = audit.failures.iter();
    failures.min_by(|a, b| b.congestion.value.total_cmp(&a.congestion.value))
}

pub(super) fn add_failures(
    document: &mut Document,
    instance: &Instance,
    audit: &Audit,
    medium: Medium,
) {
    let Some(worst) = worst(audit) else { return };
    let in_full = medium == Medium::FullText;
    let names = InputNames(instance);
    let total = audit.failures.len();
    let failed = |failure: &Failure| match &instance[failure.link] {
        link if link.members.is_empty() => link.name.clone(),
        bundle => format!("one link of {}", bundle.name),
    };
    let harming = |harm: usize| {
        let failures = audit.failures.iter();
        let harmful = failures.filter(|failure| !harms(failure)[harm].is_empty());
        format!("in {} of {total} failures", harmful.count())
    };
    let congestion = significant(worst.congestion.value, 6);
    let congestion = format!("{congestion}, when {} fails", failed(worst));
    let headings = ["Disconnected", "Missed bounds", "No capacity", "New ties"];
    let mut facts = vec![("Worst congestion", congestion)];
    facts.extend(headings.into_iter().zip((0..).map(harming)));
    document.facts("Single link failures, with ties split", facts);

    // Lost traffic is worse than any congestion, and lowers it.
    let ranked = audit.failures.iter().sorted_by(|a, b| {
        let lost = b.disconnected.len().cmp(&a.disconnected.len());
        lost.then(b.congestion.value.total_cmp(&a.congestion.value))
    });
    let shown = ranked.take(if in_full { total } else { FAILURES });
    let shown = shown.collect_vec();
    let rows = shown.iter().map(|failure| {
        let busiest = failure.congestion.arc.map(|arc| names.arc_text(arc));
        let mut cells = vec![
            failed(failure),
            busiest.unwrap_or_default(),
            significant(failure.congestion.value, 6),
        ];
        cells.extend(harms(failure).map(|pairs| pairs.len().to_string()));
        cells
    });
    let mut columns = ["Failed link", "Busiest"].map(Column::text).to_vec();
    columns.push(Column::number("Congestion"));
    columns.extend(headings.map(Column::number));
    let title = format!("The worst {} of {total}, counting node pairs", shown.len());
    // The page has its own table of these failures, unless that lists those to survive.
    if medium != Medium::Page || !audit.states.is_empty() {
        document.table(&title, columns, rows.collect());
    }
    let witnesses = shown.iter().flat_map(|failure| {
        let link = failed(failure);
        let witnesses = failure.witnesses.iter();
        let witnesses = witnesses.take(if in_full { usize::MAX } else { 1 });
        witnesses.map(move |witness| format!("without {link}, {}", witness.describe(instance)))
    });
    document.list("Examples", witnesses.collect());
}

#[derive(Serialize)]
struct NamedFailure<'a> {
    link: &'a str,
    congestion: f64,
    congestion_exact: Option<Ratio>,
    busiest: Option<NamedArc<'a>>,
    disconnected: Vec<NamedDemand<'a>>,
    missed_bounds: Vec<NamedDemand<'a>>,
    without_capacity: Vec<NamedDemand<'a>>,
    new_ties: Vec<NamedDemand<'a>>,
    witnesses: Vec<Finding<'a>>,
}

fn named_failure<'a>(instance: &'a Instance, failure: &Failure) -> NamedFailure<'a> {
    let names = InputNames(instance);
    let [disconnected, missed_bounds, without_capacity, new_ties] =
        harms(failure).map(|pairs| pairs.iter().map(|&pair| names.pair(pair)).collect());
    let witnesses = failure.witnesses.iter();
    NamedFailure {
        link: &instance[failure.link].name,
        congestion: failure.congestion.value,
        congestion_exact: failure.congestion.exact,
        busiest: failure.congestion.arc.map(|arc| names.arc(arc)),
        disconnected,
        missed_bounds,
        without_capacity,
        new_ties,
        witnesses: witnesses.map(|one| finding(instance, one)).collect(),
    }
}

pub(super) fn write_json(
    json: &mut Object<impl Write>,
    instance: &Instance,
    audit: &Audit,
    loads: Option<&LoadView>,
    bound: Option<Ratio>,
) -> io::Result<()> {
    json.field("command", "verify")?;
    json.field("valid", audit.is_valid())?;
    json.field("congestion", loads.map(|loads| loads.congestion))?;
    json.field("congestion_exact", loads.and_then(|l| l.congestion_exact))?;
    json.field("split", loads.is_some_and(|loads| loads.split))?;
    json.field("lower_bound", bound.map(rounded_down))?;
    json.field("lower_bound_exact", bound)?;
    json.field("gap", loads.zip(bound).map(|(l, bound)| gap(l, bound)))?;
    let named_tie = |tie| InputNames(instance).finding(tie, describe_tie(instance, tie));
    json.field("nearest_tie", nearest_tie(audit).map(named_tie))?;
    let violations = audit.violations.iter();
    json.list("violations", violations.map(|one| finding(instance, one)))?;
    json.list(
        "busiest_links",
        loads.into_iter().flat_map(LoadView::busiest),
    )?;
    let arcs = (loads.into_iter()).flat_map(|loads| instance.arc_ids().map(|arc| loads.arc(arc)));
    json.list("loads", arcs)?;
    let worst = worst(audit).map(|failure| failure.congestion.value);
    json.field("worst_failure_congestion", worst)?;
    let failures = audit.failures.iter();
    json.list("failures", failures.map(|one| named_failure(instance, one)))
}
