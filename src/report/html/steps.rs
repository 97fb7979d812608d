//! A rollout's data for the page.

use serde_json::{Value, json};

use super::view::{View, compact};
use crate::network::{ArcId, Instance};
use crate::report::rollout::steps_table;
use crate::rollout::Plan;

/// The network at the start and at the end.
pub(in crate::report) fn views(plan: &Plan) -> Vec<View<'_>> {
    let mut loads = Vec::from_iter(plan.replay.start.changed_loads.iter().map(|load| load.1));
    let view = |label, weights, loads| View {
        label,
        weights,
        loads,
        split: true,
        audit: None,
    };
    let start = view("Before", &plan.old, loads.clone());
    let stages = plan.replay.stages.iter();
    for &(arc, load) in stages.flat_map(|stage| &stage.changed_loads) {
        loads[arc.index()] = load;
    }
    vec![start, view("After", &plan.new, loads)]
}

/// The table of the steps, and for each its arc, weight and the loads that it changes.
pub(super) fn data(instance: &Instance, plan: &Plan) -> Value {
    let (columns, rows) = steps_table(instance, plan);
    let steps = plan.steps.iter().zip(&plan.replay.stages);
    let steps = steps.map(|(step, stage)| {
        let shortened = |&(arc, load): &(ArcId, f64)| (arc, compact(load));
        let loads = Vec::from_iter(stage.changed_loads.iter().map(shortened));
        (step.arc, step.weight, loads)
    });
    json!({"columns": columns, "rows": rows, "steps": Vec::from_iter(steps)})
}
