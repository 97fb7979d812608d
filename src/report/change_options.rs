//! What each number of changes buys, under a limit on them.

use std::io::{self, Write};

use serde::Serialize;

use super::document::{Column, Document, Plot};
use super::json::Object;
use super::names::{InputNames, NamedWeight};
use super::numbers::{percent, significant};
use crate::network::{Instance, Ratio, Status};
use crate::solve::{ChangeOption, Outcome};

/// Those of the outcome. The last is its solution, which may spend more changes on the intact
/// network than the best congestion needs.
fn options(outcome: &Outcome) -> Vec<ChangeOption> {
    let mut options = outcome.change_options.clone();
    if let Some((solution, changes)) = outcome.solution.as_ref().zip(outcome.changes)
        && outcome.max_congestion.is_none()
        && !options.is_empty()
    {
        options.retain(|option| option.changes < changes);
        options.push(ChangeOption {
            changes,
            congestion: solution.congestion,
            intact_congestion: solution.intact_congestion(),
            weights: solution.weights.clone(),
        });
    }
    options
}

/// A table with every number of changes up to the limit. `today` is the current weights' congestion.
pub(super) fn add(
    document: &mut Document,
    instance: &Instance,
    outcome: &Outcome,
    today: Option<f64>,
) {
    let options = options(outcome);
    let Some((first, limit)) = options.first().zip(outcome.max_changes) else {
        return;
    };
    let limit = limit.min(instance.arcs().len());
    let today = today.filter(|&today| today > 0.0);
    let survives = (outcome.solution.iter()).any(|solution| solution.under_failures.is_some());
    let mut columns = ["Changes", "Congestion"].map(Column::number).to_vec();
    columns.extend(survives.then(|| Column::number("Intact")));
    columns.extend(today.map(|_| Column::number("Below today's")));
    columns.push(Column::text("Remark"));

    let without_weights = |from: usize, to: usize, remark: &str| {
        let mut cells = vec![String::new(); columns.len() - 1];
        cells[0] = match from == to {
            true => from.to_string(),
            false => format!("{from} to {to}"),
        };
        cells.push(remark.into());
        cells
    };
    let mut rows = Vec::new();
    if first.changes > 0 {
        rows.push(without_weights(
            0,
            first.changes - 1,
            "no valid weights found",
        ));
    }
    let least = (outcome.solution.as_ref())
        .filter(|_| outcome.status == Status::Optimal && outcome.max_congestion.is_none())
        .map(|solution| solution.congestion);
    for (index, option) in options.iter().enumerate() {
        let congestion = option.congestion.to_f64();
        let mut cells = vec![option.changes.to_string(), significant(congestion, 6)];
        cells.extend(survives.then(|| significant(option.intact_congestion.to_f64(), 6)));
        cells.extend(today.map(|today| match 1.0 - congestion / today {
            gain if gain < 0.0 => "none".into(),
            gain => percent(gain),
        }));
        let is_result = (outcome.solution.iter()).any(|result| result.weights == option.weights);
        let is_level = index > 0 && options[index - 1].congestion == option.congestion;
        cells.push(String::from(match (is_result, option.changes) {
            (true, _) if is_level && survives => "the result: only the intact network gains",
            (true, _) => "the result",
            (false, 0) => "today's weights",
            (false, _) => "",
        }));
        rows.push(cells);
        let last = options
            .get(index + 1)
            .map_or(limit, |next| next.changes - 1);
        if last > option.changes {
            let remark = match least == Some(option.congestion) {
                true => "no gain is possible",
                false => "no gain found",
            };
            rows.push(without_weights(option.changes + 1, last, remark));
        }
    }
    document.table(
        "What changes buy: the best found for each number",
        columns,
        rows,
    );
    let point = |option: &ChangeOption| (option.changes, option.congestion.to_f64());
    let mut levels = vec![("Lower bound", outcome.lower_bound.to_f64())];
    levels.extend(today.map(|today| ("Today", today)));
    document.add_plot(Plot {
        axes: ["Changes", "Congestion"],
        points: options.iter().map(point).collect(),
        end: limit,
        levels,
    });
}

#[derive(Serialize)]
struct NamedOption<'a> {
    changes: usize,
    congestion: f64,
    congestion_exact: Ratio,
    intact_congestion: f64,
    intact_congestion_exact: Ratio,
    weights: Vec<NamedWeight<'a>>,
}

pub(super) fn write_json(
    json: &mut Object<impl Write>,
    instance: &Instance,
    outcome: &Outcome,
) -> io::Result<()> {
    let options = options(outcome);
    let named = options.iter().map(|option| NamedOption {
        changes: option.changes,
        congestion: option.congestion.to_f64(),
        congestion_exact: option.congestion,
        intact_congestion: option.intact_congestion.to_f64(),
        intact_congestion_exact: option.intact_congestion,
        weights: InputNames(instance).weights(&option.weights).collect(),
    });
    json.list("change_options", named)
}
