//! The rules that valid weights meet.

use super::Violation;
use super::shortest_paths::{ShortestPaths, UNREACHABLE};
use crate::network::{ArcId, Constraints, Instance, PairId, Routing, Solution, Weights};

/// [`solution`] stops once it has found this many violations.
const ENOUGH: usize = 8;

/// The paths and the congestion that `weights` induce, or the first few violations.
///
/// It recomputes all shortest paths in integers, and checks that each pair has exactly one, within
/// its bounds and over arcs with capacity, and that all `constraints` hold.
pub fn solution(
    instance: &Instance,
    constraints: &Constraints,
    weights: &Weights,
) -> Result<Solution, Vec<Violation>> {
    let listed = weights.as_slice().iter().enumerate();
    let listed = listed.map(|(arc, &weight)| (ArcId::new(arc), weight.into()));
    let mut violations = Vec::new();
    let usable = check_list(instance, constraints, listed, &mut violations);
    if let Some(usable) = usable.filter(|_| violations.is_empty()) {
        let mut paths = ShortestPaths::new(instance, usable.as_slice());
        let mut routing = Routing::default();
        for pairs in pairs_by_target(instance) {
            search(&mut paths, &pairs);
            for pair in pairs {
                routing.push(paths.path(instance[pair].source));
                check_pair(&paths, constraints, pair, &mut violations);
                if violations.len() >= ENOUGH {
                    return Err(violations);
                }
            }
        }
        check_pinned(instance, constraints, &usable, &routing, &mut violations);
        if violations.is_empty() {
            return Ok(Solution {
                congestion: routing.congestion(instance),
                weights: usable,
                routing,
                under_failures: None,
            });
        }
    }
    Err(violations)
}

/// All pairs in their order, in groups with one target.
pub(super) fn pairs_by_target(instance: &Instance) -> impl Iterator<Item = Vec<PairId>> {
    let ranges = instance.node_ids().map(|target| instance.pairs_to(target));
    ranges
        .filter(|range| !range.is_empty())
        .map(|range| range.map(PairId::new).collect())
}

/// Finds the shortest paths of one group from [`pairs_by_target`].
pub(super) fn search(paths: &mut ShortestPaths, pairs: &[PairId]) {
    let instance = paths.instance;
    let sources = pairs.iter().map(|&pair| instance[pair].source);
    paths.search(instance[pairs[0]].target, sources);
}

/// Checks what needs no paths. Returns the weights, if each arc has one that a router could use.
pub(super) fn check_list(
    instance: &Instance,
    constraints: &Constraints,
    listed: impl Iterator<Item = (ArcId, i64)>,
    violations: &mut Vec<Violation>,
) -> Option<Weights> {
    let mut by_arc = vec![Vec::new(); instance.arcs().len()];
    for (arc, weight) in listed {
        match by_arc.get_mut(arc.index()) {
            Some(weights) => weights.push(weight),
            None => violations.push(Violation::UnknownArc { arc }),
        }
    }
    let max_weight = constraints.max_weight;
    let mut usable = Vec::new();
    for (arc, weights) in instance.arc_ids().zip(by_arc) {
        let first = weights.first().and_then(|&first| u32::try_from(first).ok());
        usable.push(first.filter(|&first| first >= 1));
        for &weight in &weights {
            if !(1..=max_weight.into()).contains(&weight) {
                violations.push(Violation::WeightOutOfRange {
                    arc,
                    weight,
                    max_weight,
                });
            }
        }
        match weights.len() {
            0 => violations.push(Violation::MissingWeight { arc }),
            1 => {}
            _ => violations.push(Violation::RepeatedWeight { arc, weights }),
        }
    }
    for arc in instance.arc_ids().filter(|_| constraints.symmetric) {
        if let Some(reverse) = instance[arc].reverse.filter(|&reverse| arc < reverse)
            && let Some((weight, reverse_weight)) = usable[arc.index()].zip(usable[reverse.index()])
            && weight != reverse_weight
        {
            violations.push(Violation::Asymmetric {
                arc,
                weight,
                reverse_weight,
            });
        }
    }
    if let Some((current, limit)) = constraints.current.as_ref().zip(constraints.max_changes) {
        let differs = |&arc: &ArcId| {
            let today = current.as_slice().get(arc.index());
            usable[arc.index()].is_some_and(|weight| today != Some(&weight))
        };
        let changed: Vec<_> = instance.arc_ids().filter(differs).collect();
        if changed.len() > limit {
            violations.push(Violation::TooManyChanges { changed, limit });
        }
    }
    let usable: Option<Vec<_>> = usable.into_iter().collect();
    usable.map(Weights::from)
}

/// Checks the shortest paths of a pair whose source is surveyed.
pub(super) fn check_pair(
    paths: &ShortestPaths,
    constraints: &Constraints,
    pair: PairId,
    violations: &mut Vec<Violation>,
) {
    let instance = paths.instance;
    let source = instance[pair].source;
    let (summary, total) = (paths.summary(source), paths.distance[source.index()]);
    if total == UNREACHABLE {
        return violations.push(Violation::Disconnected { pair });
    }
    if summary.tied {
        // The first and the last next hop differ at the first node that has several.
        let (path, other) = (paths.path(source).collect(), paths.path_by(source, |_| ()));
        violations.push(Violation::Tie {
            pair,
            path,
            other,
            total,
        });
    }
    let delay = summary.delay;
    if let Some(bound) = instance[pair].max_delay.filter(|&bound| delay > bound) {
        let path = paths.path_by(source, |over| over.delay);
        violations.push(Violation::DelayExceeded {
            pair,
            path,
            delay,
            bound,
        });
    }
    if let Some(limit) = instance[pair]
        .max_hops
        .filter(|&limit| summary.hops > limit)
    {
        let path = paths.path_by(source, |over| over.hops);
        violations.push(Violation::HopsExceeded { pair, path, limit });
    }
    if summary.lacks_capacity {
        let path = paths.path_by(source, |over| over.lacks_capacity);
        let arc = path
            .iter()
            .copied()
            .find(|&arc| instance[arc].capacity == 0);
        violations.extend(arc.map(|arc| Violation::NoCapacity { pair, path, arc }));
    }
    if let Some(limit) = constraints.max_path_weight.filter(|&limit| total > limit) {
        let path = paths.path(source).collect();
        violations.push(Violation::PathWeightExceeded {
            pair,
            path,
            total,
            limit,
        });
    }
}

/// Checks that each pinned path is a shortest one. If it is one of several, the tie is the violation.
pub(super) fn check_pinned(
    instance: &Instance,
    constraints: &Constraints,
    weights: &Weights,
    routing: &Routing,
    violations: &mut Vec<Violation>,
) {
    let total = |path: &[ArcId]| path.iter().map(|&arc| u64::from(weights[arc])).sum::<u64>();
    for pin in &constraints.fixed {
        let pair = pin.pair;
        let Some(ends) = instance.pairs().get(pair.index()) else {
            violations.push(Violation::UnknownPair { pair });
            continue;
        };
        let path = routing.path(pair);
        if let Some(&arc) = pin
            .arcs
            .iter()
            .find(|arc| arc.index() >= instance.arcs().len())
        {
            violations.push(Violation::UnknownArc { arc });
        } else if !instance.is_path(ends.source, ends.target, &pin.arcs)
            || total(&pin.arcs) != total(path)
        {
            let (path, pinned) = (path.to_vec(), pin.arcs.clone());
            violations.push(Violation::PinnedPathNotTaken { pair, path, pinned });
        }
    }
}
