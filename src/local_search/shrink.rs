//! Smaller weights for the same routing.

use fastrand::Rng;
use itertools::Itertools;

use super::walk::Walk;
use crate::network::{Constraints, Instance, Weights};
use crate::stop::Stop;

/// How far a weight keeps from a tie before all are scaled down, so that rounding breaks little.
const MARGIN: i64 = 8;

/// Weights with the routing of `weights`, which are valid, and no larger a maximum. It scales them
/// down and mends what the rounding broke, for `effort` units of work at most. Where the number of
/// changes is limited, or the weights are the current ones, they stay as they are.
pub(crate) fn shrink(
    instance: &Instance,
    constraints: &Constraints,
    weights: &Weights,
    effort: u64,
    stop: Stop,
) -> Weights {
    let mut best = weights.clone();
    let mut walk = Walk::new(instance, constraints, Rng::with_seed(0));
    let deployed = walk.budget.is_some() || constraints.current.as_ref() == Some(weights);
    if deployed || !walk.place(weights.as_slice(), stop) || walk.faults > 0 {
        return best;
    }
    walk.trees.pin_routing();
    let largest = |weights: &Weights| weights.as_slice().iter().copied().max().unwrap_or(1);
    let spent = |walk: &Walk| walk.trees.work >= effort || stop.is_due();
    let mut cut = 0.5;
    while largest(&best) > 1 && cut > 0.01 && !spent(&walk) {
        walk.max_weight = largest(&best).into();
        settle(&mut walk, MARGIN, &spent);
        best = walk.trees.to_weights();
        let scale = |&weight: &u32| ((f64::from(weight) * (1.0 - cut)).round() as u32).max(1);
        walk.max_weight = scale(&largest(&best)).min(largest(&best) - 1).max(1).into();
        let limit = walk.max_weight as u32;
        let scaled = best.as_slice().iter().map(|w| scale(w).min(limit));
        if !walk.place(&scaled.collect_vec(), stop) {
            return best;
        }
        for _ in 0..20 * walk.faults.min(instance.arcs().len()) {
            if walk.faults == 0 || spent(&walk) {
                break;
            }
            walk.step();
        }
        if walk.faults == 0 {
            best = walk.trees.to_weights();
        } else if walk.place(best.as_slice(), stop) {
            cut /= 2.0;
        } else {
            return best;
        }
    }
    walk.max_weight = largest(&best).into();
    settle(&mut walk, 0, &spent);
    walk.trees.to_weights()
}

/// Moves each weight to `margin` above the least that keeps the routing, or to the middle of its
/// interval if that is narrower.
fn settle(walk: &mut Walk, margin: i64, spent: &dyn Fn(&Walk) -> bool) {
    let mut arcs = (0..walk.trees.weights.len() as u32).collect_vec();
    walk.rng.shuffle(&mut arcs);
    for arc in arcs {
        if spent(walk) {
            return;
        }
        let weight = walk.trees.weights[arc as usize];
        let below = leeway(walk, arc, false, weight - 1);
        let wanted = (2 * margin - below).clamp(0, walk.max_weight - weight);
        let above = leeway(walk, arc, true, wanted);
        walk.set_weight(arc, weight - below + margin.min((below + above) / 2));
        if walk.trees.count_faults() > 0 {
            walk.set_weight(arc, weight);
        }
    }
}

/// How far a weight can move, up to `reach`, before a pinned path ties with another.
fn leeway(walk: &mut Walk, arc: u32, rising: bool, reach: i64) -> i64 {
    if reach == 0 {
        return 0;
    }
    walk.select(arc);
    let trees = &mut walk.trees;
    trees.begin(&walk.bundle, rising, reach);
    let mut threshold = trees.next_threshold();
    while threshold <= reach {
        trees.cross(threshold);
        if trees.sweep.breaches > 0 {
            break;
        }
        threshold = trees.next_threshold();
    }
    trees.finish(0);
    (threshold - 1).max(0)
}
