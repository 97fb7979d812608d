//! Smaller weights that are as good.

use fastrand::Rng;
use itertools::Itertools;

use super::search::WeightSearch;
use super::walk::Walk;
use crate::evaluator::Aim;
use crate::network::{Constraints, Instance, Ratio, Solution, Ties, Weights};
use crate::stop::Stop;

/// How far a weight keeps from a tie before all are scaled down, so that rounding breaks little.
const MARGIN: i64 = 8;
/// The share by which the weights fall at a time, until that first fails.
const FIRST_CUT: f64 = 0.75;
/// Where the routing may change, the work goes in this many tries at most.
const TRIES: u64 = 12;

/// Valid weights that are as good as `solution`, with no larger a maximum. It scales them down and
/// mends what the rounding broke, for `effort` units of work at most. Weights that are tied to the
/// current ones stay as they are.
pub(crate) fn shrink(
    instance: &Instance,
    constraints: &Constraints,
    solution: &Solution,
    effort: u64,
    stop: Stop,
) -> Weights {
    if WeightSearch::room(instance, constraints) == 0
        || constraints.is_anchored()
        || constraints.current.as_ref() == Some(&solution.weights)
    {
        solution.weights.clone()
    } else if constraints.ties == Ties::Forbid && constraints.survive.is_empty() {
        keeping_the_routing(instance, constraints, &solution.weights, effort, stop)
    } else {
        keeping_the_congestion(instance, constraints, solution, effort, stop)
    }
}

fn largest(weights: &Weights) -> u32 {
    weights.as_slice().iter().copied().max().unwrap_or(1)
}

/// Asks the weight search for any weights as good, in ever smaller ranges.
fn keeping_the_congestion(
    instance: &Instance,
    constraints: &Constraints,
    solution: &Solution,
    effort: u64,
    stop: Stop,
) -> Weights {
    let aim = Aim::Changes {
        congestion: solution.congestion,
        intact: solution.intact_congestion(),
    };
    let mut narrow = Constraints {
        current: None,
        ..constraints.clone()
    };
    let (mut best, mut factor) = (solution.weights.clone(), 0.25);
    for seed in (0..TRIES).take_while(|_| !stop.is_due()) {
        let scale = |&weight: &u32| ((f64::from(weight) * factor).round() as u32).max(1);
        let scaled = Weights::from(best.as_slice().iter().map(scale).collect_vec());
        narrow.max_weight = largest(&scaled);
        if narrow.max_weight == largest(&best) || factor > 0.9 {
            break;
        }
        let mut search = WeightSearch::with_aim(instance, &narrow, aim, seed);
        search.suggest(&scaled);
        match search.run(effort / TRIES, Ratio::ZERO, stop) {
            Some((weights, _)) => best = weights,
            None => factor = factor.sqrt(),
        }
    }
    best
}

/// Pins every path, so that only ties need mending.
fn keeping_the_routing(
    instance: &Instance,
    constraints: &Constraints,
    weights: &Weights,
    effort: u64,
    stop: Stop,
) -> Weights {
    let mut best = weights.clone();
    let Some(mut walk) = Walk::new(
        instance,
        constraints,
        Aim::Congestion,
        Rng::with_seed(0),
        stop,
    ) else {
        return best;
    };
    if !walk.place(weights.as_slice(), stop) || walk.faults > 0 {
        return best;
    }
    walk.evaluator.pin_routing();
    let spent = |walk: &Walk| walk.evaluator.work() >= effort || stop.is_due();
    let (mut cut, mut is_stuck) = (FIRST_CUT, false);
    while largest(&best) > 1 && cut > 0.01 && !spent(&walk) {
        walk.max_weight = largest(&best).into();
        // Settling costs more than mending, so it waits until mending has failed.
        if is_stuck {
            settle(&mut walk, MARGIN, &spent);
            best = walk.evaluator.to_weights();
        }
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
        let was_stuck = std::mem::replace(&mut is_stuck, walk.faults > 0);
        if !is_stuck {
            best = walk.evaluator.to_weights();
        } else if walk.place(best.as_slice(), stop) {
            // A smaller cut would ask for the same largest weight again.
            let is_least_cut = was_stuck && limit + 1 == largest(&best);
            cut = match was_stuck {
                _ if is_least_cut => 0.0,
                true => cut / 2.0,
                false => cut.min(0.5),
            };
        } else {
            return best;
        }
    }
    walk.max_weight = largest(&best).into();
    settle(&mut walk, 0, &spent);
    walk.evaluator.to_weights()
}

/// Moves each weight to `margin` above the least that keeps the routing, or to the middle of its
/// interval if that is narrower.
fn settle(walk: &mut Walk, margin: i64, spent: &dyn Fn(&Walk) -> bool) {
    let mut arcs = (0..walk.arcs()).collect_vec();
    walk.rng.shuffle(&mut arcs);
    for arc in arcs {
        if spent(walk) {
            return;
        }
        let weight = walk.weight(arc);
        if weight == 0 {
            continue;
        }
        let below = leeway(walk, arc, false, weight - 1);
        let wanted = (2 * margin - below).clamp(0, walk.max_weight - weight);
        let above = leeway(walk, arc, true, wanted);
        walk.set_weight(arc, weight - below + margin.min((below + above) / 2));
        if walk.evaluator.count_faults() > 0 {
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
    let evaluator = &mut walk.evaluator;
    let mut leeway = *evaluator.begin(&walk.bundle, rising, reach).end();
    while let Some(steps) = evaluator.next_routing()
        && evaluator.breaches() <= 0
    {
        leeway = *steps.end();
    }
    evaluator.finish(0);
    leeway
}
