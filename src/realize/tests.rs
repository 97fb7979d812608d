use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fastrand::Rng;
use itertools::Itertools;
use quickcheck::{QuickCheck, Testable};

use super::planted::{Planted, planted, unique_path};
use super::*;
use crate::audit;
use crate::network::{InstanceBuilder, PairId, PinnedPath};

const LONG: Duration = Duration::from_secs(600);

fn for_all(property: impl Testable) {
    QuickCheck::new().tests(100).quickcheck(property);
}

fn constraints(max_weight: u32, symmetric: bool) -> Constraints {
    Constraints {
        max_weight,
        symmetric,
        ..Constraints::default()
    }
}

/// Links such as "AB", and paths such as "ABC" with a demand each, over the first link that fits.
fn network(links: &str, paths: &str) -> (Instance, Vec<PinnedPath>) {
    let mut builder = InstanceBuilder::new();
    for (index, link) in links.split(' ').enumerate() {
        let (from, to) = (builder.node(&link[..1]), builder.node(&link[1..]));
        builder.link(format!("L{index}"), from, to, 1u64);
    }
    let mut visits = Vec::new();
    for path in paths.split(' ') {
        let nodes = path
            .chars()
            .map(|name| builder.node(&name.to_string()))
            .collect_vec();
        builder.demand(path, nodes[0], nodes[nodes.len() - 1], 1u64);
        visits.push(nodes);
    }
    let instance = builder.build().unwrap();
    let arc = |(&from, &to)| {
        *instance
            .arcs_out(from)
            .iter()
            .find(|&&arc| instance[arc].to == to)
            .unwrap()
    };
    let paths = visits.iter().map(|nodes| {
        let pair = instance
            .find_pair(nodes[0], nodes[nodes.len() - 1])
            .unwrap();
        PinnedPath::new(pair, nodes.iter().tuple_windows().map(arc).collect())
    });
    let paths = paths.collect();
    (instance, paths)
}

fn arcs_of(paths: &[PinnedPath]) -> Vec<&[ArcId]> {
    paths.iter().map(|path| &path.arcs[..]).collect()
}

fn assert_realizes(
    instance: &Instance,
    paths: &[&[ArcId]],
    constraints: &Constraints,
    verdict: Verdict,
) {
    let Verdict::Weights(weights) = verdict else {
        panic!("{verdict:?}")
    };
    for &path in paths {
        let (source, target) = (instance[path[0]].from, instance[path[path.len() - 1]].to);
        assert_eq!(
            unique_path(instance, &weights, source, target).as_deref(),
            Some(path)
        );
        let sum: u64 = path.iter().map(|&arc| u64::from(weights[arc])).sum();
        assert!(constraints.max_path_weight.is_none_or(|most| sum <= most));
    }
    for arc in instance.arc_ids() {
        assert!((1..=constraints.max_weight).contains(&weights[arc]));
        let twin = instance[arc].reverse.filter(|_| constraints.symmetric);
        assert!(twin.is_none_or(|twin| weights[twin] == weights[arc]));
    }
    assert!(satisfies(instance, paths, &weights, Stop::never()).unwrap());
}

/// Returns the conflict, once the checker has accepted it and each of its paths is shown to be needed.
fn confirmed_conflict(
    instance: &Instance,
    paths: &[PinnedPath],
    symmetric: bool,
) -> Option<PathConflict> {
    let mut constraints = constraints(65534, symmetric);
    let conflict = match realize(instance, paths, &constraints, LONG).unwrap() {
        Realization::Conflict(conflict) => conflict,
        Realization::Weights(weights) => {
            assert_realizes(
                instance,
                &arcs_of(paths),
                &constraints,
                Verdict::Weights(weights),
            );
            return None;
        }
        other => panic!("{other:?}"),
    };
    assert!(conflict.minimal && conflict.paths.iter().all(|path| paths.contains(path)));
    for rest in arcs_of(&conflict.paths)
        .into_iter()
        .combinations(conflict.paths.len() - 1)
    {
        let verdict = find_weights(instance, &rest, &constraints, Stop::never());
        assert_realizes(instance, &rest, &constraints, verdict);
    }
    constraints.fixed = conflict.paths.clone();
    let flags = ["--fixed paths".to_string()];
    audit::check(
        instance,
        &constraints,
        &flags,
        conflict.certificate(instance, &flags).as_bytes(),
    )
    .unwrap();
    Some(conflict)
}

#[test]
fn planted_routings_get_weights() {
    for_all(
        (|seed, symmetric| {
            let random = &mut Rng::with_seed(seed);
            let nodes = random.usize(2..14);
            let Planted {
                instance, routing, ..
            } = planted(random, nodes, 1000, symmetric);
            let (paths, constraints) =
                (routing.paths().collect_vec(), constraints(65534, symmetric));
            for find in [find_weights, find_weights_by_lp] {
                assert_realizes(
                    &instance,
                    &paths,
                    &constraints,
                    find(&instance, &paths, &constraints, Stop::never()),
                );
            }
            assert_eq!(
                has_weights(&instance, &paths, symmetric, Stop::never()),
                Some(true)
            );
        }) as fn(u64, bool),
    );
}

#[test]
fn planted_routings_fit_the_range_they_were_planted_in() {
    for_all(
        (|seed, symmetric, limit_paths: bool| {
            let random = &mut Rng::with_seed(seed);
            let (nodes, max_weight) = (random.usize(3..9), random.u32(1..6));
            let Planted {
                instance,
                routing,
                weights,
            } = planted(random, nodes, max_weight, symmetric);
            let (paths, mut constraints) = (
                routing.paths().collect_vec(),
                constraints(max_weight, symmetric),
            );
            let sums = paths
                .iter()
                .map(|path| path.iter().map(|&arc| u64::from(weights[arc])).sum());
            constraints.max_path_weight = sums.max().filter(|_| limit_paths);
            let verdict = find_weights(&instance, &paths, &constraints, Stop::never());
            assert_realizes(&instance, &paths, &constraints, verdict);
        }) as fn(u64, bool, bool),
    );
}

/// Paths from many weight vectors, as far as they meet the Bellman condition together.
fn consistent_mixture(random: &mut Rng, instance: &Instance) -> Vec<PinnedPath> {
    let mut paths = Vec::new();
    for _ in 0..4 * instance.pairs().len() {
        let pair = PairId::new(random.usize(..instance.pairs().len()));
        let weights = instance
            .arc_ids()
            .map(|_| random.u32(1..100))
            .collect_vec()
            .into();
        if let Some(arcs) = unique_path(
            instance,
            &weights,
            instance[pair].source,
            instance[pair].target,
        ) {
            paths.push(PinnedPath::new(pair, arcs));
            if subpaths::Subpaths::new(instance, &arcs_of(&paths), Stop::never()).is_err() {
                paths.pop();
            }
        }
    }
    paths
}

#[test]
fn conflicts_beyond_the_bellman_condition_are_confirmed_and_minimal() {
    for symmetric in [false, true] {
        let conflicting = (0..40).filter(|&seed| {
            let random = &mut Rng::with_seed(seed);
            let instance = planted(random, 12, 1000, symmetric).instance;
            let paths = consistent_mixture(random, &instance);
            let conflicts = confirmed_conflict(&instance, &paths, symmetric).is_some();
            assert_eq!(
                has_weights(&instance, &arcs_of(&paths), symmetric, Stop::never()),
                Some(!conflicts)
            );
            conflicts
        });
        assert!(conflicting.count() >= 5);
    }
}

#[test]
fn a_routing_with_one_path_changed_gets_weights_or_a_confirmed_conflict() {
    for_all(
        (|seed, symmetric| {
            let random = &mut Rng::with_seed(seed);
            let Planted {
                instance, routing, ..
            } = planted(random, 8, 1000, symmetric);
            let pin = |pair| PinnedPath::new(pair, routing.path(pair).to_vec());
            let mut paths = instance.pair_ids().map(pin).collect_vec();
            let other = consistent_mixture(random, &instance).remove(0);
            paths[other.pair.index()] = other.clone();
            confirmed_conflict(&instance, &paths, symmetric);
        }) as fn(u64, bool),
    );
}

#[test]
fn a_bellman_conflict_is_described_by_the_parts_that_differ() {
    let (instance, paths) = network("SA AB AC BD CD DT AB", "AB SABD ACDT");
    let conflict = confirmed_conflict(&instance, &paths, false).unwrap();
    let expected = "\
No weights make these 2 paths the unique shortest ones:
  SABD: S -> A -[L1]-> B -> D
  ACDT: A -> C -> D -> T
They need:
  A -[L1]-> B -> D shorter than A -> C -> D (for SABD)
  A -> C -> D shorter than A -[L1]-> B -> D (for ACDT)
";
    assert!(
        conflict.describe(&instance).starts_with(expected),
        "{}",
        conflict.describe(&instance)
    );
    let answer = Realization::Conflict(conflict);
    let json = serde_json::to_string(&answer).unwrap();
    assert_eq!(serde_json::from_str::<Realization>(&json).unwrap(), answer);
}

#[test]
fn opposite_paths_conflict_only_under_symmetry() {
    let (instance, paths) = network("AB AC BD CD", "ABD DCA");
    assert_eq!(confirmed_conflict(&instance, &paths, false), None);
    assert_eq!(
        confirmed_conflict(&instance, &paths, true).unwrap().paths,
        paths
    );
}

#[test]
fn too_small_a_range_is_no_conflict() {
    let (instance, paths) = network("AB BC CD AD", "ABCD");
    let answer = |constraints| realize(&instance, &paths, &constraints, LONG).unwrap();
    let least = Realization::Weights(vec![1, 1, 1, 1, 1, 1, 4, 1].into());
    assert_eq!(answer(constraints(4, false)), least);
    assert_eq!(answer(constraints(3, false)), Realization::OutOfRange);
    assert_eq!(answer(constraints(0, false)), Realization::OutOfRange);
    let short = |most| Constraints {
        max_path_weight: Some(most),
        ..Constraints::default()
    };
    assert_eq!(answer(short(3)), least);
    assert_eq!(answer(short(2)), Realization::OutOfRange);
}

#[test]
fn substitution_rejects_ties_longer_paths_and_zero_weights() {
    let (instance, paths) = network("AB BC AC", "ABC");
    let holds = |weights: [u32; 6]| {
        satisfies(
            &instance,
            &arcs_of(&paths),
            &weights.to_vec().into(),
            Stop::never(),
        )
        .unwrap()
    };
    assert!(holds([1, 1, 1, 1, 3, 1]));
    assert!(!holds([1, 1, 1, 1, 2, 1]));
    assert!(!holds([1, 1, 1, 1, 1, 1]));
    assert!(!holds([1, 0, 1, 1, 3, 1]));
}

#[test]
fn a_stop_is_no_verdict() {
    let (instance, paths) = network("AB BC AC", "ABC");
    let (paths, flag) = (arcs_of(&paths), AtomicBool::new(true));
    let stop = Stop::never().or_when(&flag);
    assert_eq!(
        find_weights(&instance, &paths, &Constraints::default(), stop),
        Verdict::Unknown
    );
    assert_eq!(has_weights(&instance, &paths, false, stop), None);
}

#[test]
fn bad_paths_are_refused() {
    let (instance, paths) = network("AB BC AC", "ABC");
    let error = |pair, arcs: &[usize]| {
        let bad = PinnedPath::new(
            PairId::new(pair),
            arcs.iter().copied().map(ArcId::new).collect(),
        );
        realize(
            &instance,
            &[paths[0].clone(), bad],
            &Constraints::default(),
            LONG,
        )
        .unwrap_err()
    };
    assert_eq!(error(1, &[4]), RealizeError::UnknownPair(1));
    for arcs in [&[][..], &[0], &[99], &[0, 1, 4]] {
        assert_eq!(error(0, arcs), RealizeError::NotAPath(1));
    }
}
