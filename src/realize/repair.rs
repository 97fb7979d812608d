//! The perceptron rule, or relaxation method (Agmon 1954, "The relaxation method for linear
//! inequalities"), on integer weights: where a row is violated, lengthen its alternative and
//! shorten its segment. It settles most feasible cases far sooner than an LP, and proves nothing
//! when it fails.

use super::range::{Range, UNIT};
use super::rows::System;

/// Paths of more arcs than this start from other weights.
const LONG_PATH: usize = 40;

/// A solution in multiples of 1 / [`UNIT`], if a short search finds one.
pub(super) fn from_scratch(system: &mut System) -> Option<Vec<i64>> {
    // Large weights make the steps fine, and larger networks need finer ones.
    let start = ((2 * system.variables).next_power_of_two() as i64).min(UNIT);
    let passes = 50 + 2 * system.variables;
    let mut values = vec![start; system.variables];
    let longest = system.paths.iter().map(|path| path.len()).max();
    if let Some(longest) = longest.filter(|&longest| longest > LONG_PATH) {
        // Each step is spread over a whole segment, so it is tiny on a long path. With large
        // weights on the unused arcs, only the few rows between the paths themselves are left.
        values.fill((2 * longest as i64 * start).min(Range::UNLIMITED.max_weight));
        for variable in (system.paths.iter()).flat_map(|path| system.variables_on(path)) {
            values[variable] = start;
        }
    }
    let values = repair(system, values, Range::UNLIMITED, passes)?;
    Some(
        values
            .into_iter()
            .map(|value| value * (UNIT / start))
            .collect(),
    )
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
            let missing = 1 - row.margin(&values);
            if missing > 0 {
                if row.is_hopeless() {
                    return None;
                }
                settled = false;
                // Overshooting converges faster; steps on all terms at once go round in circles.
                let step = 1 + 3 * missing / (2 * row.terms.len() as i64);
                for &(variable, factor) in row.terms.iter().filter(|_| random.u8(..4) > 0) {
                    values[variable] =
                        (values[variable] + step * factor).clamp(1, range.max_weight);
                }
            }
        }
        if !settled {
            continue;
        }
        if let Some(path) = range.heaviest_excess(system, &values, 1) {
            let variables = Vec::from_iter(system.variables_on(path));
            let value = &mut values[variables[random.usize(..variables.len())]];
            *value = (*value - 1).max(1);
        } else if system.separate(&values, 1) {
            return Some(values);
        }
    }
    None
}
