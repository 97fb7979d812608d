//! The incremental trees against a fresh computation, and the search against the audit.

use fastrand::Rng;
use itertools::Itertools;

use super::start::Starts;
use super::walk::Walk;
use super::{WeightSearch, shrink};
use crate::audit;
use crate::evaluator::{Aim, Evaluator};
use crate::network::{
    Constraints, Instance, InstanceBuilder, PairId, PinnedPath, Ratio, Scenario, Solution, Ties,
    Weights,
};
use crate::stop::Stop;

/// A ring with chords, some of them one-way, parallel or without capacity, and two matrices.
/// Some demands have no volume. `bounded` says how many in 8 have bounds, which may be too tight.
pub(super) fn network(nodes: usize, bounded: u8, rng: &mut Rng) -> Instance {
    network_with_lans(nodes, 0, bounded, rng)
}

fn network_with_lans(nodes: usize, lans: usize, bounded: u8, rng: &mut Rng) -> Instance {
    let mut builder = InstanceBuilder::new();
    let ids = (0..nodes).map(|i| builder.node(&i.to_string()));
    let ids = ids.collect_vec();
    for i in 0..2 * nodes {
        let chord = i >= nodes;
        let skip = if chord { rng.usize(1..nodes) } else { 1 };
        let (from, to) = (ids[i % nodes], ids[(i + skip) % nodes]);
        let capacity = 10 * rng.u64(u64::from(!chord)..5);
        let link = builder.link(i.to_string(), from, to, capacity);
        link.delay(rng.u64(..5));
        if chord && rng.u8(..4) == 0 {
            link.one_way();
        }
    }
    for index in 0..lans {
        let lan = builder.lan(&format!("LAN{index}"));
        let ports = rng.usize(2..6);
        for (port, &router) in rng.choose_multiple(&ids, ports).into_iter().enumerate() {
            let port = builder.link(format!("{index}.{port}"), router, lan, 10 * rng.u64(1..5));
            port.delay(rng.u64(..3));
        }
    }
    let density = rng.u8(1..=8);
    for (&source, &target) in ids.iter().cartesian_product(&ids) {
        if rng.u8(..8) < density || (source, target) == (ids[0], ids[1]) {
            let volume = rng.u64(u64::from(source == ids[0])..9);
            let demand = builder.demand("d", source, target, volume);
            demand.matrix(rng.u16(..2));
            if rng.u8(..8) < bounded {
                demand.max_delay(rng.u64(6..14)).max_hops(rng.u32(3..6));
            }
        }
    }
    builder.build().unwrap()
}

fn random_weights(instance: &Instance, constraints: &Constraints, rng: &mut Rng) -> Vec<u32> {
    let weights = (instance.arc_ids()).map(|_| rng.u32(1..=constraints.max_weight));
    let starts = Starts::new(instance, constraints, constraints.symmetric);
    starts.legalise(weights.collect())
}

/// Constraints of every kind.
fn any_constraints(instance: &Instance, rng: &mut Rng) -> Constraints {
    let mut constraints = Constraints {
        max_weight: [3, 12, 63, 65534, u32::MAX][rng.usize(..5)],
        symmetric: rng.u8(..3) == 0,
        ties: [Ties::Forbid, Ties::Split][rng.usize(..2)],
        ..Constraints::default()
    };
    if rng.bool() {
        let scenarios = [Scenario::links(instance), Scenario::nodes(instance)].concat();
        constraints.survive = rng.choose_multiple(scenarios, 4);
        let links = instance.arcs().iter().map(|arc| arc.link);
        (constraints.survive).push(Scenario::group("g", rng.choose_multiple(links, 3)));
        constraints.failure_stretch = (rng.u8(..4) == 0).then(|| 3.into());
        constraints.max_intact = Ratio::new(3, 2).filter(|_| rng.u8(..4) == 0);
    }
    if rng.u8(..4) == 0 {
        constraints.max_path_weight = Some(u64::from(constraints.max_weight) * 3 / 2);
    }
    let planted = Weights::from(random_weights(instance, &constraints, rng));
    if let Ok(solution) = audit::solution(instance, &constraints, &planted) {
        let pinned = instance.pair_ids().filter(|_| rng.u8(..6) == 0);
        let pin = |pair: PairId| PinnedPath::new(pair, solution.routing.path(pair).to_vec());
        constraints.fixed = pinned.map(pin).collect();
    }
    if rng.u8(..3) == 0 {
        constraints.current = Some(planted);
        constraints.max_changes = rng.bool().then(|| rng.usize(..8));
        if rng.bool() {
            constraints.keep = rng.choose_multiple(instance.arc_ids(), 3);
        }
    }
    constraints
}

/// Runs the search in slices, and audits all that it returns.
fn search(instance: &Instance, constraints: &Constraints, slices: u32) -> Option<Solution> {
    let mut search = WeightSearch::new(instance, constraints, 7);
    let mut best: Option<Solution> = None;
    for slice in 0..slices {
        if slice == 2 {
            let prices = instance.row_ids().map(|row| (row.index() % 3) as f64);
            search.set_prices(&prices.collect_vec());
        }
        if let Some((weights, congestion)) = search.run(200_000, Ratio::ZERO, Stop::never()) {
            let solution = audit::solution(instance, constraints, &weights).unwrap();
            assert_eq!(solution.congestion, congestion);
            assert!(best.is_none_or(|best| congestion < best.congestion));
            best = Some(solution);
        }
    }
    best
}

/// Follows every failure, with all its trees.
fn follow_all(evaluator: &mut Evaluator) {
    for scenario in 0..evaluator.constraints.survive.len() {
        let targets = evaluator.intact().targets.clone();
        assert!(evaluator.add_failure(scenario, targets, Stop::never()));
    }
}

#[test]
fn every_step_agrees_with_a_fresh_computation_and_with_the_audit() {
    let (mut valid, mut invalid, mut tied) = (0, 0, 0);
    for seed in 0..450 {
        let mut rng = Rng::with_seed(seed);
        let lans = if seed < 300 { 0 } else { rng.usize(1..4) };
        let instance = network_with_lans(rng.usize(3..10), lans, rng.u8(..3), &mut rng);
        let constraints = any_constraints(&instance, &mut rng);
        let mut walk = Walk::new(
            &instance,
            &constraints,
            Aim::Congestion,
            rng.fork(),
            Stop::never(),
        )
        .unwrap();
        let mut fresh =
            Evaluator::new(&instance, &constraints, Aim::Congestion, Stop::never()).unwrap();
        follow_all(&mut walk.evaluator);
        follow_all(&mut fresh);
        let start = random_weights(&instance, &constraints, &mut rng);
        assert!(walk.place(&start, Stop::never()));
        walk.evaluator.shape(0.0, 0.5);
        for step in 0..120 {
            match step % 20 {
                0 => walk.shift_potential(),
                10 if walk.faults == 0 && walk.budget.is_none() => {
                    let reached = walk.value();
                    walk.set_record(Some(reached));
                    walk.balance(reached, false);
                }
                _ => walk.step(),
            }
            let weights = walk.evaluator.to_weights();
            fresh.rebuild(weights.as_slice(), Stop::never());
            let audited = audit::solution(&instance, &constraints, &weights);
            let holds = walk.faults == 0 && walk.evaluator.totals().overload() == 0.0;
            assert_eq!(holds, audited.is_ok(), "seed {seed}");
            for (state, fresh) in walk.evaluator.states.iter().zip(&fresh.states) {
                let distances = [state, fresh]
                    .map(|state| (state.trees.cells.iter().map(|c| c.distance)).collect_vec());
                assert_eq!(distances[0], distances[1], "seed {seed}");
                if holds || constraints.ties == Ties::Split {
                    assert_eq!(
                        state.trees.loads.values, fresh.trees.loads.values,
                        "seed {seed}"
                    );
                }
            }
            match audited {
                Ok(solution) if constraints.ties == Ties::Split => {
                    let error = walk.value().to_f64() - solution.congestion.to_f64();
                    assert!(error.abs() < 1e-9, "seed {seed}");
                    let trees = walk.evaluator.intact();
                    tied += usize::from((0..trees.cells.len()).any(|c| trees.rival(c).is_some()));
                }
                Ok(solution) => {
                    assert_eq!(walk.value(), solution.congestion, "seed {seed}");
                    valid += 1;
                }
                Err(_) => invalid += 1,
            }
        }
    }
    assert!(
        valid.min(invalid).min(tied) > 2000,
        "{valid}, {invalid} and {tied}"
    );
}

#[test]
fn second_objectives_keep_their_caps() {
    let mut improved = [0, 0];
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let instance = network(rng.usize(4..9), 0, &mut rng);
        let mut constraints = any_constraints(&instance, &mut rng);
        let current = random_weights(&instance, &constraints, &mut rng).into();
        constraints.current.get_or_insert(current);
        let Some(first) = search(&instance, &constraints, 5) else {
            continue;
        };
        let (congestion, intact) = (first.congestion, first.intact_congestion());
        let aims = [
            Aim::Intact { congestion },
            Aim::Changes { congestion, intact },
        ];
        for (aim, improved) in aims.into_iter().zip(&mut improved) {
            let mut search = WeightSearch::with_aim(&instance, &constraints, aim, seed);
            search.adopt(&first.weights, search.value(&first));
            if let Some((weights, value)) = search.run(3_000_000, Ratio::ZERO, Stop::never()) {
                let second = audit::solution(&instance, &constraints, &weights).unwrap();
                assert!(second.congestion <= congestion, "seed {seed}");
                assert!(second.intact_congestion() <= intact, "seed {seed}");
                assert!(value == search.value(&second) && value < search.value(&first));
                *improved += 1;
            }
        }
    }
    assert!(improved[0] > 3 && improved[1] > 20, "{improved:?}");
}

#[test]
fn finds_valid_weights_wherever_random_ones_are_valid() {
    let mut planted = 0;
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let instance = network(rng.usize(3..10), rng.u8(..3), &mut rng);
        let constraints = any_constraints(&instance, &mut rng);
        let found = search(&instance, &constraints, 15);
        let random = (0..20).map(|_| random_weights(&instance, &constraints, &mut rng).into());
        let mut witnesses = random.chain(constraints.current.clone());
        if witnesses.any(|weights| audit::solution(&instance, &constraints, &weights).is_ok()) {
            assert!(found.is_some(), "seed {seed}");
            planted += 1;
        }
    }
    assert!(planted > 80, "{planted}");
}

/// Sources with these volumes, each linked to two relays that lead to one target.
fn two_relays(volumes: &[u64]) -> Instance {
    let mut builder = InstanceBuilder::new();
    let [left, right, target] = ["left", "right", "target"].map(|name| builder.node(name));
    builder.link("l", left, target, 1000u64);
    builder.link("r", right, target, 1000u64);
    for (i, &volume) in volumes.iter().enumerate() {
        let source = builder.node(&i.to_string());
        builder.link(format!("l{i}"), source, left, 1000u64);
        builder.link(format!("r{i}"), source, right, 1000u64);
        builder.demand("d", source, target, volume);
    }
    builder.build().unwrap()
}

#[test]
fn balances_a_cut_exactly_and_stops_at_the_goal() {
    let instance = two_relays(&[211, 97, 153, 39, 180, 64, 131, 125]);
    let (constraints, half) = (Constraints::default(), Ratio::new(1, 2).unwrap());
    let mut search = WeightSearch::new(&instance, &constraints, 0);
    let found = search.run(u64::MAX, half, Stop::never());
    assert_eq!(found.map(|(_, congestion)| congestion), Some(half));
    assert_eq!(search.run(u64::MAX, half, Stop::never()), None);
}

#[test]
fn returns_only_what_beats_the_adopted_weights() {
    let (instance, constraints) = (two_relays(&[3, 4, 5]), Constraints::default());
    let optimum = search(&instance, &constraints, 10).unwrap();
    assert_eq!(optimum.congestion, Ratio::new(7, 1000).unwrap());
    let mut search = WeightSearch::new(&instance, &constraints, 1);
    search.adopt(&optimum.weights, optimum.congestion);
    assert_eq!(search.run(2_000_000, Ratio::ZERO, Stop::never()), None);
}

#[test]
fn spends_its_changes_on_the_ties_first() {
    let instance = two_relays(&[3, 4, 5]);
    let with_changes = |limit| Constraints {
        current: Some(vec![10; instance.arcs().len()].into()),
        max_changes: Some(limit),
        ..Constraints::default()
    };
    let congestion = |limit| search(&instance, &with_changes(limit), 30).map(|s| s.congestion);
    assert_eq!(congestion(0), None);
    assert_eq!(congestion(1), Ratio::new(12, 1000));
    assert_eq!(congestion(2), Ratio::new(7, 1000));
}

#[test]
fn a_demand_without_a_path_has_no_weights() {
    let mut builder = InstanceBuilder::new();
    let [a, b] = ["a", "b"].map(|name| builder.node(name));
    builder.link("l", a, b, 1u64).one_way();
    builder.demand("d", b, a, 1u64);
    let instance = builder.build().unwrap();
    assert_eq!(search(&instance, &Constraints::default(), 3), None);
}

#[test]
fn a_network_without_demands_has_no_congestion() {
    let found = search(&two_relays(&[]), &Constraints::default(), 3);
    assert_eq!(found.map(|found| found.congestion), Some(Ratio::ZERO));
}

#[test]
fn shrinking_keeps_the_routing_and_makes_the_weights_small() {
    for seed in 0..20 {
        let mut rng = Rng::with_seed(seed);
        let instance = network(rng.usize(4..12), 0, &mut rng);
        let constraints = Constraints {
            symmetric: rng.bool(),
            ..Constraints::default()
        };
        let large = search(&instance, &constraints, 3).unwrap();
        let effort = 50_000_000;
        let small = shrink(&instance, &constraints, &large, effort, Stop::never());
        let solution = audit::solution(&instance, &constraints, &small).unwrap();
        assert_eq!(solution.routing, large.routing);
        assert!(small.as_slice().iter().all(|&w| w < 100), "{small:?}");
    }
}
