//! Finds the cause of infeasibility, as small as it can be made.

use itertools::Itertools;

use super::store::{Improver, Store};
use super::{Infeasibility, Settings};
use crate::bound::unroutable_pair;
use crate::branch_and_cut::{Event, Tree, TreeProblem};
use crate::network::{Arc, Constraints, DemandId, Instance, Pair, PairId, PinnedPath, Ties};
use crate::presolve::Presolved;
use crate::proof::{Claim, Rule, Scope};
use crate::realize::{self, Realization};
use crate::stop::Stop;

/// The work that one trial of the deletion filter may take.
const TRIAL: u64 = 300_000_000;

/// Looks for the causes that need no search, and proves the one that it finds. `stranded` is
/// the result of [`unroutable_pair`].
pub(super) fn before_search(
    store: &Store,
    stranded: Option<PairId>,
    stop: Stop,
) -> Option<Infeasibility> {
    let (instance, constraints) = (store.instance, store.constraints);
    let (cause, rule) = single_pair(instance, constraints, stranded, stop)
        .or_else(|| pinned_conflict(instance, constraints, stop))?;
    if constraints.ties == Ties::Split && matches!(rule, Rule::Detour(_)) {
        // Pinned paths are unique under splitting too, but certificates have no rule for that.
        store.prove(Claim::Infeasible, None, Improver::Presolve);
    } else {
        let scope = Scope::whole(instance);
        store.prove_by_rule(Claim::Infeasible, rule, scope, Improver::Presolve);
    }
    Some(cause)
}

/// A cause that concerns a single pair, with the step of the certificate that proves it.
fn single_pair(
    instance: &Instance,
    constraints: &Constraints,
    stranded: Option<PairId>,
    stop: Stop,
) -> Option<(Infeasibility, Rule)> {
    let (pair, cause) = match stranded {
        Some(pair) => (pair, unroutable(instance, constraints, pair, stop)),
        None => constraints
            .fixed
            .iter()
            .find_map(|pinned| Some((pinned.pair, invalid_pin(instance, pinned)?)))?,
    };
    Some((
        cause,
        Rule::Path([instance[pair].source, instance[pair].target]),
    ))
}

/// Pinned paths that no weights allow together, with the step of the certificate that proves it.
fn pinned_conflict(
    instance: &Instance,
    constraints: &Constraints,
    stop: Stop,
) -> Option<(Infeasibility, Rule)> {
    let paths = constraints
        .fixed
        .iter()
        .map(|pinned| &pinned.arcs[..])
        .collect_vec();
    if paths.is_empty() || realize::has_weights(instance, &paths, constraints.symmetric, stop)? {
        return None;
    }
    let Realization::Conflict(conflict) =
        realize::realize_until(instance, &constraints.fixed, constraints, stop)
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
        conflict.rule(instance),
    ))
}

fn unroutable(
    instance: &Instance,
    constraints: &Constraints,
    id: PairId,
    stop: Stop,
) -> Infeasibility {
    let pair = &instance[id];
    let least = |cost: &dyn Fn(&Arc) -> u64| {
        instance.least_costs(pair.target, &[], cost)[pair.source.index()]
    };
    let hops = |arc: &Arc| u64::from(!instance[arc.from].lan);
    let Some((least, fewest)) = least(&|arc| arc.delay).zip(least(&hops)) else {
        return Infeasibility::Disconnected {
            demand: pair.first_demand,
        };
    };
    let [by_delay, by_hops] = binding_demands(instance)[id.index()];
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
        // Only both bounds together exclude every path, so a pinned path breaks one of them.
        _ => {
            let mut pins = constraints.fixed.iter().filter(|pinned| pinned.pair == id);
            pins.find_map(|pinned| invalid_pin(instance, pinned))
                .unwrap_or_else(|| {
                    let demands = [by_delay, by_hops].into_iter().flatten().sorted().dedup();
                    deletion_filter(instance, constraints, demands.collect(), stop)
                })
        }
    }
}

fn invalid_pin(instance: &Instance, pinned: &PinnedPath) -> Option<Infeasibility> {
    let (pair, arcs) = (
        &instance[pinned.pair],
        pinned.arcs.iter().map(|&arc| &instance[arc]),
    );
    let too_slow = pair
        .max_delay
        .is_some_and(|bound| arcs.clone().map(|arc| arc.delay).sum::<u64>() > bound);
    let too_long = pair
        .max_hops
        .is_some_and(|limit| instance.hop_count(&pinned.arcs) > limit as usize);
    let unusable = arcs
        .clone()
        .any(|arc| arc.capacity == 0)
        .then_some(pair.first_demand);
    let binding = || binding_demands(instance)[pinned.pair.index()];
    let demand = unusable
        .or_else(|| too_slow.then(binding)?[0])
        .or_else(|| too_long.then(binding)?[1])?;
    Some(Infeasibility::PinnedPathInvalid {
        demand,
        path: pinned.arcs.clone(),
    })
}

/// By pair: the demands that set its delay bound and its hop limit.
fn binding_demands(instance: &Instance) -> Vec<[Option<DemandId>; 2]> {
    let mut binding = vec![[None; 2]; instance.pairs().len()];
    for (index, demand) in instance.demands().iter().enumerate() {
        let (pair, [by_delay, by_hops]) =
            (&instance[demand.pair], &mut binding[demand.pair.index()]);
        if demand.max_delay.is_some() && demand.max_delay == pair.max_delay {
            by_delay.get_or_insert(DemandId::new(index));
        }
        if demand.max_hops.is_some() && demand.max_hops == pair.max_hops {
            by_hops.get_or_insert(DemandId::new(index));
        }
    }
    binding
}

/// For an infeasible instance, a set of demands that is infeasible on its own.
pub(super) fn conflicting_demands(
    instance: &Instance,
    settings: &Settings,
    stop: Stop,
) -> Infeasibility {
    // A pair's other demands ask nothing more of its path.
    let binding = binding_demands(instance).into_iter().zip(instance.pairs());
    let demands = binding.flat_map(|(binding, pair)| match binding {
        [None, None] => [Some(pair.first_demand), None],
        binding => binding,
    });
    let demands = demands.flatten().dedup().collect_vec();
    let constraints = &settings.constraints;
    if settings.has_user_constraints()
        && is_feasible(instance, constraints, &demands, stop) != Some(false)
    {
        return Infeasibility::UserConstraints;
    }
    deletion_filter(instance, constraints, demands, stop)
}

/// Deletes ever smaller blocks of demands for as long as the rest is proved infeasible (Chinneck
/// and Dravnieks 1991, "Locating minimal infeasible constraint sets in linear programs").
///
/// Fewer demands are never harder to meet, so one that could not go alone stays needed. The demands
/// come in the order of their pairs.
fn deletion_filter(
    instance: &Instance,
    constraints: &Constraints,
    mut kept: Vec<DemandId>,
    stop: Stop,
) -> Infeasibility {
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
    kept.sort_unstable();
    Infeasibility::Incompatible {
        demands: kept,
        minimal,
    }
}

/// The pair of these demands, with only the bounds that they set.
fn pair_of(instance: &Instance, demands: &[DemandId]) -> (PairId, Pair) {
    let id = instance[demands[0]].pair;
    let demands = || demands.iter().map(|&demand| &instance[demand]);
    let pair = Pair {
        max_delay: demands().filter_map(|demand| demand.max_delay).min(),
        max_hops: demands().filter_map(|demand| demand.max_hops).min(),
        ..instance[id]
    };
    (id, pair)
}

/// Whether these demands alone have weights; `None` if that stays open. A pinned path holds for as
/// long as its pair has a demand.
fn is_feasible(
    instance: &Instance,
    constraints: &Constraints,
    demands: &[DemandId],
    stop: Stop,
) -> Option<bool> {
    let (nodes, arcs) = (
        instance.node_ids().collect_vec(),
        instance.arc_ids().collect_vec(),
    );
    let by_pair = demands.chunk_by(|&a, &b| instance[a].pair == instance[b].pair);
    let bounded = by_pair
        .map(|demands| pair_of(instance, demands))
        .collect_vec();
    let pairs = bounded.iter().map(|&(id, _)| id).collect_vec();
    let part = instance.subnetwork(&nodes, &arcs, bounded.into_iter());
    // The presolve takes it that each pair has a path. Among several pairs, that is known.
    if pairs.len() == 1 && unroutable_pair(&part, stop)?.is_some() {
        return Some(false);
    }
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
        Presolved::new(&part, &constraints)
    } else {
        Presolved::identity(&part)
    };
    let problem = TreeProblem::new(&presolved.core, &constraints);
    match Tree::fits(problem.instance)
        .then(|| Tree::alone(problem, 0))?
        .run(TRIAL, stop)
    {
        Event::Refuted => Some(false),
        Event::Found(_, Some(_)) => Some(true),
        Event::Found(_, None) | Event::Paused => None,
    }
}
