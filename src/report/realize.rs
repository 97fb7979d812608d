//! The report on weights for given paths.

use std::io::{self, Write};

use super::document::{Column, Document};
use super::json::Object;
use super::names::InputNames;
use super::numbers::count;
use crate::network::{Instance, PinnedPath};
use crate::realize::{PathConflict, Realization};

/// The most weights in a short report.
const WEIGHTS: usize = 100;

/// The status in JSON, and the same as a sentence.
fn verdict(realization: &Realization) -> (&'static str, &'static str) {
    match realization {
        Realization::Weights(_) => (
            "realized",
            "Realized: under these weights each path is the only shortest one",
        ),
        Realization::Conflict(_) => (
            "conflict",
            "Conflict: no weights make these paths the only shortest ones",
        ),
        Realization::OutOfRange => (
            "out-of-range",
            "Out of range: weights exist, but none were found within the range allowed",
        ),
        Realization::Unknown => ("unknown", "Unknown: the time ran out, or the LP failed"),
    }
}

fn demand<'a>(instance: &'a Instance, path: &PinnedPath) -> &'a str {
    InputNames(instance).pair(path.pair).demand
}

pub(super) fn document(instance: &Instance, realization: &Realization, in_full: bool) -> Document {
    let mut document = Document::new(verdict(realization).1);
    match realization {
        Realization::Weights(weights) => {
            let all = instance.arcs().len();
            let shown = if in_full { all } else { all.min(WEIGHTS) };
            let rows = instance.arc_ids().take(shown).map(|arc| {
                let mut cells = InputNames(instance).arc(arc).cells();
                cells.push(weights[arc].to_string());
                cells
            });
            let mut columns = ["Link", "From", "To"].map(Column::text).to_vec();
            columns.push(Column::number("Weight"));
            let title = match shown < all {
                true => format!("Weights: the first {shown} of {all}"),
                false => "Weights".into(),
            };
            document.table(&title, columns, rows.collect());
        }
        Realization::Conflict(conflict) => add_conflict(&mut document, instance, conflict),
        Realization::OutOfRange | Realization::Unknown => {}
    }
    document
}

fn add_conflict(document: &mut Document, instance: &Instance, conflict: &PathConflict) {
    let names = InputNames(instance);
    let extent = match conflict.minimal {
        true => "without any one, the others have weights",
        false => "fewer may already conflict",
    };
    let line = |path| {
        format!(
            "{}: {}",
            demand(instance, path),
            names.path_text(&path.arcs)
        )
    };
    let title = format!("{}; {extent}", count(conflict.paths.len(), "path"));
    document.list(&title, conflict.paths.iter().map(line).collect());
    let rows = conflict.rows.iter().map(|row| {
        vec![
            demand(instance, &conflict.paths[row.path]).into(),
            names.path_text(&row.segment),
            names.path_text(&row.alternative),
            row.multiplier.clone(),
        ]
    });
    let mut columns = ["Demand", "Needs", "Shorter than"]
        .map(Column::text)
        .to_vec();
    columns.push(Column::number("Times"));
    let title = "Proof: summed, the shorter sides contain every weight of the longer sides";
    document.table(title, columns, rows.collect());
}

pub(super) fn write_json(
    json: &mut Object<impl Write>,
    instance: &Instance,
    realization: &Realization,
) -> io::Result<()> {
    let names = InputNames(instance);
    let (status, sentence) = verdict(realization);
    let (weights, conflict) = match realization {
        Realization::Weights(weights) => (Some(weights), None),
        Realization::Conflict(conflict) => (None, Some(conflict)),
        Realization::OutOfRange | Realization::Unknown => (None, None),
    };
    json.field("command", "realize")?;
    json.field("status", status)?;
    let message = conflict.map(|conflict| conflict.describe(instance));
    json.field("message", message.as_deref().unwrap_or(sentence))?;
    let weights = weights.into_iter().flat_map(|all| names.weights(all));
    json.list("weights", weights)?;
    let paths = conflict.into_iter().flat_map(|conflict| &conflict.paths);
    let named = |path| names.path(Some(demand(instance, path)), &path.arcs);
    json.list("conflict", paths.map(named))?;
    json.field("minimal", conflict.map(|conflict| conflict.minimal))
}
