//! The incremental audit of failures against a listing of all paths in each state.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::{StateAudit, VerifyOptions, Violation, shares, solution, states};
use crate::network::{
    ArcId, Constraints, Instance, InstanceBuilder, LinkId, NodeId, PairId, PinnedPath, Ratio,
    Scenario, Ties, Weights,
};
use crate::stop::Stop;

fn random_case(seed: u64) -> (Instance, Constraints, Weights) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut builder = InstanceBuilder::new();
    let nodes = (0..random.usize(3..7)).map(|node| builder.node(&format!("N{node}")));
    let mut nodes = nodes.collect_vec();
    let least_capacity = random.u64(0..3);
    for link in 0..random.usize(4..12) {
        random.shuffle(&mut nodes);
        let capacity = random.u64(least_capacity..7);
        let link = builder.link(format!("L{link}"), nodes[0], nodes[1], capacity);
        link.delay(random.u64(0..5));
        if random.u8(..4) == 0 {
            link.one_way();
        }
    }
    for demand in 0..random.usize(1..8) {
        random.shuffle(&mut nodes);
        let demand = builder.demand(format!("D{demand}"), nodes[0], nodes[1], random.u64(1..9));
        demand.matrix(random.u16(..2));
        if random.u8(..4) == 0 {
            demand
                .max_delay(random.u64(3..9))
                .max_hops(random.u32(1..4));
        }
    }
    let instance = builder.build().unwrap();
    let most = [2, 4, 40][random.usize(..3)];
    let weights = instance.arc_ids().map(|_| random.u32(1..=most));
    let weights = Weights::from(weights.collect_vec());
    let links = (0..3).map(|_| LinkId::new(random.usize(..instance.links().len())));
    let group = vec![Scenario::group("G", links)];
    let mut constraints = Constraints {
        ties: [Ties::Forbid, Ties::Split][random.usize(..2)],
        survive: [
            Scenario::links(&instance),
            Scenario::nodes(&instance),
            group,
        ]
        .concat(),
        max_path_weight: (random.u8(..4) == 0).then_some(2 * u64::from(most)),
        failure_stretch: (random.u8(..3) == 0).then(|| "1.5".parse().unwrap()),
        ..Constraints::default()
    };
    let pair = &instance.pairs()[0];
    let pinned = random.choice(simple_paths(&instance, &[], &[pair.source], pair.target));
    let pin = pinned.map(|arcs| PinnedPath::new(PairId::new(0), arcs));
    constraints
        .fixed
        .extend(pin.filter(|_| random.u8(..4) == 0));
    (instance, constraints, weights)
}

fn simple_paths(
    instance: &Instance,
    down: &[ArcId],
    visited: &[NodeId],
    target: NodeId,
) -> Vec<Vec<ArcId>> {
    let node = visited[visited.len() - 1];
    if node == target {
        return vec![Vec::new()];
    }
    let mut paths = Vec::new();
    for &arc in instance.arcs_out(node) {
        let next = instance[arc].to;
        if !visited.contains(&next) && !down.contains(&arc) {
            let rests = simple_paths(instance, down, &[visited, &[next]].concat(), target);
            paths.extend(rests.iter().map(|rest| [&[arc], &rest[..]].concat()));
        }
    }
    paths
}

/// Divides `volume` among the first arcs of `paths`, and so on.
fn spread(paths: Vec<&[ArcId]>, volume: BigRational, loads: &mut [BigRational]) {
    let steps = paths.iter().filter_map(|path| path.split_first());
    let by_next_hop = steps.into_group_map();
    let parts = by_next_hop.len();
    for (arc, rests) in by_next_hop {
        let share = &volume / BigRational::from_integer(parts.into());
        loads[arc.index()] += &share;
        spread(rests, share, loads);
    }
}

struct Listed {
    audit: StateAudit,
    loads: Vec<Vec<BigRational>>,
    cut_off: Vec<PairId>,
}

fn list(
    (instance, constraints, weights): &(Instance, Constraints, Weights),
    failure: Option<&Scenario>,
) -> Listed {
    let down = failure.map_or(Vec::new(), |scenario| scenario.arcs(instance));
    let total = |path: &Vec<ArcId>| path.iter().map(|&a| u64::from(weights[a])).sum::<u64>();
    let delay = |path: &Vec<ArcId>| path.iter().map(|&a| instance[a].delay).sum::<u64>();
    let has_capacity = |path: &&Vec<ArcId>| path.iter().all(|&a| instance[a].capacity > 0);
    let mut loads = vec![vec![BigRational::zero(); instance.arcs().len()]; instance.matrix_count()];
    let (mut faulty_targets, mut cut_off) = (Vec::new(), Vec::new());
    for (id, pair) in instance.pair_ids().zip(instance.pairs()) {
        let all = simple_paths(instance, &down, &[pair.source], pair.target);
        let least = all.iter().filter(has_capacity).map(delay).min();
        if failure.is_some() && least.is_none() {
            let ends = [pair.source, pair.target].map(Scenario::Node);
            cut_off.extend(ends.iter().all(|end| Some(end) != failure).then_some(id));
            continue;
        }
        let shortest = all.into_iter().min_set_by_key(total);
        let pin = constraints.fixed.iter().find(|pin| pin.pair == id);
        let misses_bound = |path: &Vec<ArcId>| match failure {
            Some(_) => {
                constraints.failure_stretch.is_some() && 2 * delay(path) > 3 * least.unwrap()
            }
            None => {
                pair.max_delay.is_some_and(|most| delay(path) > most)
                    || pair.max_hops.is_some_and(|most| path.len() > most as usize)
                    || pin.is_some_and(|pin| pin.arcs != *path)
            }
        };
        let is_heavy = |path| {
            constraints
                .max_path_weight
                .is_some_and(|most| total(path) > most)
        };
        let is_faulty = |path| misses_bound(path) || is_heavy(path) || !has_capacity(&path);
        let is_tied = shortest.len() > 1 && constraints.ties == Ties::Forbid;
        if shortest.is_empty() || is_tied || shortest.iter().any(is_faulty) {
            faulty_targets.push(pair.target);
        }
        for (matrix, loads) in loads.iter_mut().enumerate() {
            let volume = BigRational::from_integer(instance.volumes(matrix)[id.index()].into());
            spread(shortest.iter().map(Vec::as_slice).collect(), volume, loads);
        }
    }
    faulty_targets.dedup();
    let rows = loads
        .iter()
        .flat_map(|loads| loads.iter().zip(instance.arcs()));
    let ratios = rows.filter_map(|(load, arc)| {
        Ratio::new(
            load.numer().to_u64()?,
            load.denom().to_u64()? * arc.capacity,
        )
    });
    let audit = StateAudit {
        congestion: ratios.max().unwrap_or(Ratio::ZERO),
        faulty_targets,
    };
    Listed {
        audit,
        loads,
        cut_off,
    }
}

#[test]
fn every_state_agrees_with_a_listing_of_all_paths() {
    let (mut valid, mut only_failures_wrong) = (0, 0);
    for seed in 0..1500 {
        let case = random_case(seed);
        let (instance, constraints, weights) = &case;
        let failures = constraints.survive.iter().map(Some);
        let listed = [None].into_iter().chain(failures).map(|f| list(&case, f));
        let listed = listed.collect_vec();
        let expected = listed.iter().map(|state| state.audit.clone()).collect_vec();
        let found = states(instance, constraints, weights, Stop::never());
        assert_eq!(found.as_ref(), Some(&expected), "seed {seed}");

        let is_valid = expected.iter().all(|state| state.faulty_targets.is_empty());
        let highest = expected.iter().map(|state| state.congestion).max();
        let worst = expected.iter().position(|s| Some(s.congestion) == highest);
        let worst = worst.unwrap().checked_sub(1);
        match solution(instance, constraints, weights) {
            Ok(solved) => {
                assert!(is_valid, "seed {seed}");
                assert_eq!(Some(solved.congestion), highest);
                assert_eq!(solved.intact_congestion(), expected[0].congestion);
                assert_eq!(solved.under_failures.unwrap().worst, worst);
                let mut loads = vec![0.0; instance.arcs().len()];
                for (arcs, &volume) in shares(instance, &solved).iter().zip(instance.volumes(0)) {
                    for (arc, share) in arcs {
                        loads[arc.index()] += share * volume as f64;
                    }
                }
                for (load, exact) in loads.iter().zip(&listed[0].loads[0]) {
                    assert!((load - exact.to_f64().unwrap()).abs() < 1e-9, "seed {seed}");
                }
                valid += 1;
            }
            Err(violations) => {
                let in_failure = matches!(violations[0], Violation::InFailure { .. });
                assert!(!is_valid, "seed {seed}");
                assert_eq!(in_failure, expected[0].faulty_targets.is_empty());
                only_failures_wrong += usize::from(in_failure);
            }
        }

        let options = VerifyOptions {
            constraints: constraints.clone(),
            ..VerifyOptions::default()
        };
        let audit = weights.verify(instance, &options);
        assert_eq!((audit.is_valid(), audit.worst_state), (is_valid, worst));
        assert_eq!(audit.congestion().unwrap().exact, highest);
        for worst in audit.worst_loads() {
            let most = |state: &Listed| {
                state
                    .loads
                    .iter()
                    .map(|l| l[worst.arc.index()].clone())
                    .max()
            };
            let highest = listed.iter().map(most).max().unwrap();
            let first = listed.iter().position(|state| most(state) == highest);
            assert_eq!(worst.state, first.unwrap().checked_sub(1), "seed {seed}");
            assert_eq!(Some(worst.load), highest.unwrap().to_f64());
        }
        for (state, listed) in audit.states.iter().zip_eq(&listed[1..]) {
            assert_eq!(state.cut_off, listed.cut_off, "seed {seed}");
            let mut loads = audit.traffic.as_ref().unwrap().loads.clone();
            for changed in &state.changed_loads {
                for (loads, &load) in loads.iter_mut().zip(&changed.loads) {
                    loads[changed.arc.index()] = load;
                }
            }
            let exact = listed.loads.iter().flatten().map(|l| l.to_f64().unwrap());
            assert_eq!(loads.concat(), exact.collect_vec(), "seed {seed}");
        }
    }
    assert!(valid > 200 && only_failures_wrong > 100);
}

/// At each of `stages` nodes, two thirds of the traffic go straight to the target.
fn cascade(stages: usize) -> (Instance, Weights) {
    let mut builder = InstanceBuilder::new();
    let target = builder.node("T");
    let nodes = (0..=stages).map(|node| builder.node(&format!("N{node}")));
    let nodes = nodes.collect_vec();
    let mut weights = Vec::new();
    for (stage, (&here, &next)) in nodes.iter().tuple_windows().enumerate() {
        for (name, to) in [("A", target), ("B", target), ("C", next)] {
            builder
                .link(format!("{name}{stage}"), here, to, 9)
                .one_way();
        }
        let distance = (stages - stage + 1) as u32;
        weights.extend([distance, distance, 1]);
    }
    builder.link("last", nodes[stages], target, 1).one_way();
    weights.push(1);
    builder.demand("far", nodes[0], target, 1);
    builder.demand("near", nodes[stages], target, 1);
    (builder.build().unwrap(), weights.into())
}

#[test]
fn a_congestion_that_does_not_fit_is_rounded_up_and_limits_stay_exact() {
    let mut constraints = Constraints {
        ties: Ties::Split,
        ..Constraints::default()
    };
    let congestion = |stages, constraints: &Constraints| {
        let (instance, weights) = cascade(stages);
        solution(&instance, constraints, &weights).map(|solved| solved.congestion)
    };
    let power = 3u64.pow(40);
    assert_eq!(
        congestion(40, &constraints).ok(),
        Ratio::new(power + 1, power)
    );
    // 3^90 outgrows 128 bits.
    let just_above_one = Ratio::new((1 << 62) + 1, 1 << 62);
    for stages in [41, 90] {
        assert_eq!(congestion(stages, &constraints).ok(), just_above_one);
    }
    constraints.survive = Scenario::links(&cascade(90).0);
    assert_eq!(congestion(90, &constraints).ok(), just_above_one);
    constraints.max_intact = Ratio::new(u64::MAX, u64::MAX - 1);
    assert!(congestion(90, &constraints).is_ok());
    constraints.max_intact = Ratio::new(1, 1);
    let violations = congestion(90, &constraints).unwrap_err();
    assert!(matches!(
        violations[..],
        [Violation::CongestionExceeded { .. }]
    ));
}

#[test]
fn an_audit_that_is_stopped_gives_no_result() {
    let (instance, weights) = cascade(3);
    let (options, none) = (VerifyOptions::default(), std::time::Duration::ZERO);
    assert_eq!(
        weights.verify_within(&instance, &options, none, &Default::default()),
        None
    );
    let (ample, cancelled) = (std::time::Duration::MAX, &true.into());
    assert_eq!(
        weights.verify_within(&instance, &options, ample, cancelled),
        None
    );
    assert_eq!(
        super::worst_link_failure(&instance, &weights, ample, cancelled),
        None
    );
    assert_eq!(
        super::worst_link_failure(&instance, &weights, none, &Default::default()),
        None
    );
}
