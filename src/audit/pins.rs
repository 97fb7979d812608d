//! Pinned paths must be shortest ones.

use super::Violation;
use crate::network::{ArcId, Constraints, Instance, PinnedPath, Routing, Weights};

/// Whether the pinned arcs are a path of their pair, of weight `distance`.
pub(super) fn is_shortest(
    instance: &Instance,
    weights: &Weights,
    pin: &PinnedPath,
    distance: u64,
) -> bool {
    let ends = &instance[pin.pair];
    instance.is_path(ends.source, ends.target, &pin.arcs) && total(weights, &pin.arcs) == distance
}

fn total(weights: &Weights, path: &[ArcId]) -> u64 {
    path.iter().map(|&arc| u64::from(weights[arc])).sum()
}

/// Checks that each pinned path is a shortest one. If it is one of several, the tie is the violation.
pub(super) fn check_pinned(
    instance: &Instance,
    constraints: &Constraints,
    weights: &Weights,
    routing: &Routing,
    violations: &mut Vec<Violation>,
) {
    for pin in &constraints.fixed {
        let pair = pin.pair;
        if pair.index() >= instance.pairs().len() {
            violations.push(Violation::UnknownPair { pair });
            continue;
        }
        let path = routing.path(pair);
        if let Some(&arc) = pin
            .arcs
            .iter()
            .find(|arc| arc.index() >= instance.arcs().len())
        {
            violations.push(Violation::UnknownArc { arc });
        } else if !is_shortest(instance, weights, pin, total(weights, path)) {
            let (path, pinned) = (path.to_vec(), pin.arcs.clone());
            violations.push(Violation::PinnedPathNotTaken { pair, path, pinned });
        }
    }
}
