//! The failures that the weights must survive: each state, and each link at its worst.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::document::{Column, Document, Medium};
use super::json::Object;
use super::loads::LoadView;
use super::names::{InputNames, NamedArc, NamedDemand, NamedScenario};
use super::numbers::{count, percent, significant};
use crate::audit::{Audit, FailureState, WorstLoad};
use crate::network::{Instance, PairId, Ratio};

/// In a short report: the most rows of a table, and the most pairs named for one failure.
const ROWS: usize = 10;
const PAIRS: usize = 3;

/// The highest congestion first.
fn ranked(audit: &Audit) -> impl Iterator<Item = &FailureState> {
    let states = audit.states.iter();
    states.sorted_by(|a, b| b.congestion.value.total_cmp(&a.congestion.value))
}

/// `title`, or how much of it a short report shows.
fn shortened(title: &str, most: usize, total: usize) -> String {
    match total > most {
        true => format!("{title} (the first {most} of {total})"),
        false => title.into(),
    }
}

pub(super) fn add(document: &mut Document, instance: &Instance, audit: &Audit, medium: Medium) {
    if audit.states.is_empty() {
        return;
    }
    // The page has tables of its own for the failures and for all arcs.
    if medium == Medium::Page {
        return add_cut_off(document, instance, audit, false);
    }
    let in_full = medium == Medium::FullText;
    let most = if in_full { usize::MAX } else { ROWS };
    add_states(document, instance, audit, most);
    add_cut_off(document, instance, audit, in_full);
    add_worst_loads(document, instance, audit, most);
}

fn add_states(document: &mut Document, instance: &Instance, audit: &Audit, most: usize) {
    let names = InputNames(instance);
    let rows = ranked(audit).take(most).map(|state| {
        let busiest = state.congestion.arc.map(|arc| names.arc_text(arc));
        vec![
            state.scenario.describe(instance),
            significant(state.congestion.value, 6),
            busiest.unwrap_or_default(),
            state.cut_off.len().to_string(),
            state.violating.len().to_string(),
        ]
    });
    let columns = vec![
        Column::text("Failure"),
        Column::number("Congestion"),
        Column::text("Busiest"),
        Column::number("Pairs cut off"),
        Column::number("Pairs in violation"),
    ];
    let title = shortened("Failures to survive, worst first", most, audit.states.len());
    document.table(&title, columns, rows.collect());
}

/// Lost traffic lowers the congestion, so the table of the worst failures may not show it.
fn add_cut_off(document: &mut Document, instance: &Instance, audit: &Audit, in_full: bool) {
    let (rows, pairs) = match in_full {
        true => (usize::MAX, usize::MAX),
        false => (ROWS, PAIRS),
    };
    let cutting = audit.states.iter().filter(|s| !s.cut_off.is_empty());
    let cutting = cutting.sorted_by_key(|state| std::cmp::Reverse(state.cut_off.len()));
    let title = shortened("Cut off, which no weights can help", rows, cutting.len());
    let lines = cutting.take(rows).map(|state| {
        let name = |&pair: &PairId| InputNames(instance).demand_text(instance[pair].first_demand);
        let mut named = state.cut_off.iter().take(pairs).map(name).join(", ");
        if state.cut_off.len() > pairs {
            named += &format!(" and {}", count(state.cut_off.len() - pairs, "other pair"));
        }
        format!("when {} fails: {named}", state.scenario.describe(instance))
    });
    document.list(&title, lines.collect());
}

fn add_worst_loads(document: &mut Document, instance: &Instance, audit: &Audit, most: usize) {
    let Some(traffic) = &audit.traffic else {
        return;
    };
    let loads = audit.worst_loads().into_iter();
    let loads = loads.filter_map(|worst| Some((worst.utilisation?, worst)));
    let loads = loads.sorted_by(|a, b| b.0.total_cmp(&a.0));
    let title = shortened("Links at their worst", most, loads.len());
    let rows = loads.take(most).map(|(utilisation, worst)| {
        let intact = traffic.utilisations[worst.arc.index()].map(percent);
        let cause = worst
            .state
            .map(|at| audit.states[at].scenario.describe(instance));
        let mut cells = InputNames(instance).arc(worst.arc).cells();
        cells.extend([significant(worst.load, 7), percent(utilisation)]);
        cells.extend([intact.unwrap_or_default(), cause.unwrap_or("none".into())]);
        cells
    });
    let mut columns = ["Link", "From", "To"].map(Column::text).to_vec();
    columns.extend(["Load", "Utilisation", "Intact"].map(Column::number));
    columns.push(Column::text("Failure"));
    document.table(&title, columns, rows.collect());
}

#[derive(Serialize)]
struct NamedState<'a> {
    failure: NamedScenario<'a>,
    congestion: f64,
    congestion_exact: Option<Ratio>,
    busiest: Option<NamedArc<'a>>,
    cut_off: Vec<NamedDemand<'a>>,
    violating: Vec<NamedDemand<'a>>,
}

#[derive(Serialize)]
struct NamedWorstLoad<'a> {
    #[serde(flatten)]
    arc: NamedArc<'a>,
    load: f64,
    utilisation: Option<f64>,
    failure: Option<NamedScenario<'a>>,
}

pub(super) fn write_json(
    json: &mut Object<impl Write>,
    instance: &Instance,
    loads: Option<&LoadView>,
) -> io::Result<()> {
    let names = InputNames(instance);
    json.field("intact_congestion", loads.map(|l| l.intact_congestion))?;
    json.field(
        "intact_congestion_exact",
        loads.and_then(|l| l.intact_exact),
    )?;
    let audit = loads.and_then(|loads| loads.audit);
    if audit.is_none() && loads.is_some_and(|loads| loads.survives) {
        // Empty lists would say that nothing can fail.
        return Ok(());
    }
    let worst = loads.and_then(LoadView::worst_scenario);
    json.field("worst_state", worst.map(|worst| names.scenario(worst)))?;
    let pairs = |pairs: &[PairId]| pairs.iter().map(|&pair| names.pair(pair)).collect();
    let states = audit.into_iter().flat_map(ranked).map(|state| NamedState {
        failure: names.scenario(&state.scenario),
        congestion: state.congestion.value,
        congestion_exact: state.congestion.exact,
        busiest: state.congestion.arc.map(|arc| names.arc(arc)),
        cut_off: pairs(&state.cut_off),
        violating: pairs(&state.violating),
    });
    json.list("states", states)?;
    let audit = audit.filter(|audit| !audit.states.is_empty());
    let worst_loads = audit.into_iter().flat_map(|audit| {
        let named = |worst: WorstLoad| NamedWorstLoad {
            arc: names.arc(worst.arc),
            load: worst.load,
            utilisation: worst.utilisation,
            failure: (worst.state).map(|at| names.scenario(&audit.states[at].scenario)),
        };
        audit.worst_loads().into_iter().map(named)
    });
    json.list("worst_loads", worst_loads)
}
