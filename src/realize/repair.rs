//! The perceptron rule on integer weights: where a row is violated, lengthen its alternative and
//! shorten its segment. It settles most feasible cases far sooner than an LP, and proves nothing
//! when it fails.

use super::range::Range;
use super::rows::System;

/// Weights of any size, if a short search finds them.
pub(super) fn from_scratch(system: &mut System) -> Option<Vec<i64>> {
    let start = vec![4; system.variables];
    repair(system, start, Range::UNLIMITED, 10 * system.variables + 50)
}

/// Changes `values` until they satisfy the system within `range`, in at most `passes` over its rows.
pub(super) fn repair(
    system: &mut System,
    mut values: Vec<i64>,
    range: Range,
    passes: usize,
) -> Option<Vec<i64>> {
    let mut random = fastrand::Rng::with_seed(passes as u64);
    for _ in 0..passes {
        if system.stop.is_due() {
            break;
        }
        let mut settled = true;
        for row in &system.rows {
            if row.margin(&values) < 1 {
                settled = false;
                // Steps on all terms at once go round in circles where the range is tight.
                for &(variable, factor) in row.terms.iter().filter(|_| random.bool()) {
                    values[variable] = (values[variable] + factor).clamp(1, range.max_weight);
                }
            }
        }
        if !settled {
            continue;
        }
        if let Some(path) = range.heaviest_excess(system, &values, 1) {
            let value = &mut values[system.variable(path[random.usize(..path.len())])];
            *value = (*value - 1).max(1);
        } else if system.separate(&values, 1) {
            return Some(values);
        }
    }
    None
}
