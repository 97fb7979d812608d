//! A complete search of the weight vectors within `max_weight`, `max_changes` and `keep`.
//!
//! It answers two questions. For the least congestion, run it with [`Cutoff::Below`] the incumbent
//! until it is complete. For whether k changes can reach a congestion, set `max_changes` to k and
//! run it with [`Cutoff::AtMost`] until it finds weights or is complete.
//!
//! Its verdicts have no certificate. So weights are dropped only by integer bounds that err on
//! the safe side, each under a rule that says why, and only the audit accepts any.

mod cutoff;
mod destination;
mod domains;
mod forced;
mod next_hops;
mod relaxation;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use cutoff::Cutoff;
pub(crate) use search::Enumeration;

use crate::network::{Constraints, Instance, Solution};

/// The most numbers that one box may need. The search holds a box at each level.
const MOST_SIZE: usize = 1 << 22;

/// How a slice of the search ended.
#[derive(Debug)]
pub(crate) enum Step {
    /// Audited and accepted weights that meet the cutoff. Further slices look for better ones.
    Found(Solution),
    /// The effort is spent, or it was stopped.
    Paused,
    /// No valid and accepted weights meet the cutoff, which is below all that was found.
    Complete,
}

/// How many numbers one box needs, unless that is too many.
fn size(instance: &Instance, constraints: &Constraints) -> Option<usize> {
    let destinations =
        (1 + constraints.survive.len()).checked_mul(relaxation::targets(instance).len())?;
    let each = instance
        .arcs()
        .len()
        .checked_mul(1 + instance.matrix_count())?;
    destinations
        .checked_mul(each)
        .filter(|&size| size <= MOST_SIZE)
}

/// A guess at the work of a whole search, or `None` if it is beyond counting. Pruning makes the
/// real work differ by orders of magnitude, so this only tells the hopeless from the rest.
pub(crate) fn estimate(instance: &Instance, constraints: &Constraints) -> Option<u64> {
    let size = size(instance, constraints)? as f64;
    let limit = domains::change_limit(instance, constraints).unwrap_or(0);
    // By number of changes. A range that is free from the start is split about once for each
    // doubling of its length, and pruning leaves about the root of all that.
    let mut boxes = vec![0.0; limit + 1];
    boxes[0] = 1.0;
    for variable in domains::variables(instance, constraints) {
        let values = variable
            .unchanged
            .map_or(0.0, |range| f64::from(range.high - range.low) + 1.0);
        let pieces = values.min(1.0 + values.max(1.0).log2()).sqrt();
        for changes in (0..=limit).rev() {
            let ranges = variable.changed.iter();
            let before = ranges.filter_map(|range| changes.checked_sub(range.changes));
            let changed: f64 = before.map(|before| boxes[before]).sum();
            boxes[changes] = (boxes[changes] * pieces + changed).min(f64::from(f32::MAX));
        }
    }
    let work = boxes.iter().sum::<f64>() * (2000.0 + 3.0 * size) + 50.0 * size;
    (work < u64::MAX as f64).then_some(work as u64)
}
