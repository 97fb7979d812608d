//! How far weights are from the current ones.

use crate::network::Ratio;

/// The far end of a change costs this much of a further change.
const DISTANCE_COST: f64 = 0.5;

/// From 0 for the current weight, through 1/3 for twice that, toward 1.
fn distance(weight: i64, current: u32) -> f64 {
    let apart = weight.abs_diff(current.into()) as f64;
    apart / (apart + 2.0 * f64::from(current))
}

/// 0 for the current weight, and else 1 and a little more the further it is.
#[inline]
pub(super) fn cost(weight: i64, current: u32) -> f64 {
    match weight == i64::from(current) {
        true => 0.0,
        false => 1.0 + DISTANCE_COST * distance(weight, current),
    }
}

/// The number of changes, plus their mean distance. That is below 1, so it only breaks ties.
pub(super) fn value(weights: impl Iterator<Item = i64>, current: &[u32]) -> Ratio {
    const ONE: u64 = 1 << 20;
    let (mut changes, mut sum) = (0, 0.0);
    for (weight, &current) in weights.zip(current) {
        if weight != i64::from(current) {
            (changes, sum) = (changes + 1, sum + distance(weight, current));
        }
    }
    let mean = (sum / changes.max(1) as f64 * ONE as f64) as u64;
    Ratio::new(changes * ONE + mean.min(ONE - 1), ONE).unwrap_or(Ratio::ZERO)
}
