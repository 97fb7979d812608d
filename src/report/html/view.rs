//! The weight vectors that the page switches between.

use crate::audit::Audit;
use crate::network::Weights;
use crate::report::loads::LoadView;

/// A weight vector in the intact network.
pub(in crate::report) struct View<'a> {
    pub(super) label: &'static str,
    pub(super) weights: &'a Weights,
    /// By arc: the most over the matrices, in the units of the input.
    pub(super) loads: Vec<f64>,
    /// Whether ties are split over next hops.
    pub(super) split: bool,
    /// Its audit, for the failures.
    pub(super) audit: Option<&'a Audit>,
}

pub(in crate::report) fn views<'a>(
    before: Option<&LoadView<'a>>,
    after: Option<&LoadView<'a>>,
) -> Vec<View<'a>> {
    let view = |label, loads: &LoadView<'a>| View {
        label,
        weights: loads.weights,
        loads: loads.on_arc.clone(),
        split: loads.split,
        audit: loads.audit,
    };
    let before = before.map(|loads| view("Before", loads));
    before
        .into_iter()
        .chain(after.map(|loads| view("After", loads)))
        .collect()
}

/// With no more digits than the page shows.
pub(super) fn compact(value: f64) -> f64 {
    format!("{value:.8e}").parse().unwrap_or(value)
}
