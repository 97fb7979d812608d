//! Finds the cause of infeasibility, as small as it can be made.

use std::time::Duration;

use itertools::Itertools;
use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};

use super::board::{Board, Claim};
use super::{Infeasibility, Settings};
use crate::bound::unroutable_pair;
use crate::branch_and_cut::{Event, Problem, Tree};
use crate::network::{Arc, Constraints, DemandId, Instance, PairId, PinnedPath};
use crate::presolve::Presolved;
use crate::realize::{self, Realization};
use crate::stop::Stop;

/// The work that one trial of the deletion filter may take.
const TRIAL: u64 = 300_000_000;

/// Looks for the causes that need no search, and proves the one that it finds.
pub(super) fn before_search(board: &Board, stop: Stop) -> Option<Infeasibility> {
    let (instance, constraints) = (board.instance, &board.settings.constraints);
    let (cause, proof) = single_pair(instance, constraints)
        .or_else(|| pinned_conflict(instance, constraints, stop))?;
    board.prove(Claim::Infeasible, board.start_proof(&proof), "presolve");
    Some(cause)
}

/// A cause that concerns a single pair, with the step of the certificate that proves it.
fn single_pair(instance: &Instance, constraints: &Constraints) -> Option<(Infeasibility, String)> {
    let (pair, cause) = match unroutable_pair(instance) {
        Some(pair) => (pair, unroutable(instance, pair)),
        None => constraints
            .fixed
            .iter()
            .find_map(|pinned| Some((pinned.pair, invalid_pin(instance, pinned)?)))?,
    };
    Some((
        cause,
        format!(
            "path {} {}\n",
            instance[pair].source.index(),
            instance[pair].target.index()
        ),
    ))
}

/// Pinned paths that no weights allow together, with the step of the certificate that proves it.
fn pinned_conflict(
    instance: &Instance,
    constraints: &Constraints,
    stop: Stop,
) -> Option<(Infeasibility, String)> {
    let paths = constraints
        .fixed
        .iter()
        .map(|pinned| &pinned.arcs[..])
        .collect_vec();
    if paths.is_empty() || realize::has_weights(instance, &paths, constraints.symmetric, stop)? {
        return None;
    }
    let time = stop.remaining().unwrap_or(Duration::MAX);
    let Ok(Realization::Conflict(conflict)) =
        realize::realize(instance, &constraints.fixed, constraints, time)
    else {
        return None;
    };
    let paths = conflict
        .paths
        .iter()
        .map(|pinned| (instance[pinned.pair].first_demand, pinned.arcs.clone()));
    Some((
        Infeasibility::PinnedPathsConflict {
            paths: paths.collect(),
        },
        conflict.step(instance),
    ))
}

fn unroutable(instance: &Instance, id: PairId) -> Infeasibility {
    let pair = &instance[id];
    let usable = instance.arcs().iter().filter(|arc| arc.capacity > 0);
    let mut graph = DiGraph::<(), Option<&Arc>>::new();
    for _ in instance.node_ids() {
        graph.add_node(());
    }
    graph.extend_with_edges(usable.map(|arc| {
        (
            NodeIndex::new(arc.from.index()),
            NodeIndex::new(arc.to.index()),
            Some(arc),
        )
    }));
    let [source, target] = [pair.source, pair.target].map(|node| NodeIndex::new(node.index()));
    let least = |cost: fn(&Arc) -> u64| {
        dijkstra(&graph, source, Some(target), |edge| {
            edge.weight().map_or(0, cost)
        })
        .get(&target)
        .copied()
    };
    let Some((least, fewest)) = least(|arc| arc.delay).zip(least(|_| 1)) else {
        return Infeasibility::Disconnected {
            demand: pair.first_demand,
        };
    };
    let [by_delay, by_hops] = binding_demands(instance, id);
    match (pair.max_delay.zip(by_delay), pair.max_hops.zip(by_hops)) {
        (Some((bound, demand)), _) if bound < least => Infeasibility::DelayBound {
            demand,
            bound,
            least,
        },
        (_, Some((limit, demand))) if u64::from(limit) < fewest => Infeasibility::HopLimit {
            demand,
            limit,
            fewest: fewest as u32,
        },
        _ => incompatible(instance, &[id], true),
    }
}

fn invalid_pin(instance: &Instance, pinned: &PinnedPath) -> Option<Infeasibility> {
    let (pair, arcs) = (
        &instance[pinned.pair],
        pinned.arcs.iter().map(|&arc| &instance[arc]),
    );
    let [by_delay, by_hops] = binding_demands(instance, pinned.pair);
    let too_slow = pair
        .max_delay
        .is_some_and(|bound| arcs.clone().map(|arc| arc.delay).sum::<u64>() > bound);
    let too_long = pair
        .max_hops
        .is_some_and(|limit| arcs.len() > limit as usize);
    let unusable = arcs
        .clone()
        .any(|arc| arc.capacity == 0)
        .then_some(pair.first_demand);
    let demand = unusable
        .or(by_delay.filter(|_| too_slow))
        .or(by_hops.filter(|_| too_long))?;
    Some(Infeasibility::PinnedPathInvalid {
        demand,
        path: pinned.arcs.clone(),
    })
}

/// The demands that set the pair's delay bound and its hop limit.
fn binding_demands(instance: &Instance, id: PairId) -> [Option<DemandId>; 2] {
    let pair = &instance[id];
    let mut demands = instance.demands().iter();
    let by_delay = demands
        .clone()
        .position(|d| d.pair == id && d.max_delay.is_some() && d.max_delay == pair.max_delay);
    let by_hops =
        demands.position(|d| d.pair == id && d.max_hops.is_some() && d.max_hops == pair.max_hops);
    [by_delay, by_hops].map(|index| index.map(DemandId::new))
}

fn incompatible(instance: &Instance, pairs: &[PairId], minimal: bool) -> Infeasibility {
    let demands_of = |&pair: &PairId| match binding_demands(instance, pair) {
        [None, None] => [Some(instance[pair].first_demand), None],
        binding => binding,
    };
    Infeasibility::Incompatible {
        demands: pairs
            .iter()
            .flat_map(demands_of)
            .flatten()
            .sorted()
            .dedup()
            .collect(),
        minimal,
    }
}

/// For an infeasible instance, a set of pairs that is infeasible on its own. It deletes ever
/// smaller blocks of pairs for as long as the rest is proved infeasible.
pub(super) fn conflicting_pairs(
    instance: &Instance,
    settings: &Settings,
    stop: Stop,
) -> Infeasibility {
    let constraints = &settings.constraints;
    if settings.has_user_constraints()
        && is_feasible(
            instance,
            constraints,
            &instance.pair_ids().collect_vec(),
            stop,
        ) != Some(false)
    {
        return Infeasibility::UserConstraints;
    }
    let mut kept: Vec<_> = instance.pair_ids().collect();
    let mut minimal = true;
    let mut block = kept.len();
    while block > 1 {
        block = block.div_ceil(2);
        let mut start = 0;
        while start < kept.len() && !stop.is_due() {
            let rest = [&kept[..start], &kept[kept.len().min(start + block)..]].concat();
            match is_feasible(instance, constraints, &rest, stop) {
                Some(false) => kept = rest,
                verdict => {
                    minimal &= block > 1 || verdict.is_some();
                    start += block;
                }
            }
        }
        minimal &= start >= kept.len();
    }
    incompatible(instance, &kept, minimal)
}

/// Whether these pairs alone have weights; `None` if that stays open.
fn is_feasible(
    instance: &Instance,
    constraints: &Constraints,
    pairs: &[PairId],
    stop: Stop,
) -> Option<bool> {
    let (nodes, arcs) = (
        instance.node_ids().collect_vec(),
        instance.arc_ids().collect_vec(),
    );
    let part = instance.subnetwork(
        &nodes,
        &arcs,
        pairs.iter().map(|&pair| (pair, instance[pair].clone())),
    );
    let renumbered = |pinned: &PinnedPath| {
        Some(PinnedPath::new(
            PairId::new(pairs.binary_search(&pinned.pair).ok()?),
            pinned.arcs.clone(),
        ))
    };
    let fixed = constraints.fixed.iter().filter_map(renumbered).collect();
    let constraints = Constraints {
        symmetric: constraints.symmetric,
        fixed,
        ..Constraints::default()
    };
    let presolved = if constraints.fixed.is_empty() {
        Presolved::new(&part, constraints.symmetric)
    } else {
        Presolved::identity(&part)
    };
    let problem = Problem {
        instance: &presolved.core,
        constraints: &constraints,
        settings: None,
    };
    match Tree::fits(problem.instance)
        .then(|| Tree::alone(problem, 0))?
        .run(TRIAL, stop)
    {
        Event::Refuted => Some(false),
        Event::Found(_, Some(_)) => Some(true),
        Event::Found(_, None) | Event::Paused => None,
    }
}
