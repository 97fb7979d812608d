//! Each check accepts a true claim and fires on a false one.

use std::time::Duration;

use itertools::Itertools;

use super::CheckResult::{Agrees, Disagrees, Skipped};
use super::*;
use crate::audit;
use crate::network::{InstanceBuilder, NodeId, PinnedPath, Ratio, Status, Weights};
use crate::tree_dp::{self, Budget};

/// A ring of four with `leaves` on each of two opposite corners. The corners and each pair of
/// leaves exchange a unit; one more demand of 5 runs over the first link or around it.
fn ring(leaves: usize) -> Instance {
    let mut builder = InstanceBuilder::new();
    let [a, b, c, d] = ["a", "b", "c", "d"].map(|name| builder.node(name));
    for (index, (from, to)) in [(a, b), (b, c), (c, d), (d, a)].into_iter().enumerate() {
        builder.link(format!("L{index}"), from, to, 10);
    }
    let [sources, targets] = [a, c].map(|corner| {
        let mut nodes = vec![corner];
        for leaf in 0..leaves {
            let name = format!("{}-{leaf}", corner.index());
            nodes.push(builder.node(&name));
            builder.link(name, corner, nodes[leaf + 1], 100);
        }
        nodes
    });
    builder.demand("direct", a, b, 5);
    for (&source, &target) in sources.iter().cartesian_product(&targets) {
        builder.demand("across", source, target, 1);
    }
    builder.build().unwrap()
}

/// The traffic across shares the first link with the direct demand, or avoids it.
fn solution(instance: &Instance, shares: bool) -> Solution {
    let mut weights = vec![2; instance.arcs().len()];
    weights[0] = if shares { 1 } else { 3 };
    audit::solution(instance, &Constraints::default(), &weights.into()).unwrap()
}

fn optimal(solution: &Solution) -> Claim<'_> {
    Claim {
        status: Status::Optimal,
        solution: Some(solution),
        lower_bound: solution.congestion,
        bound_scenario: None,
        user_constraints: false,
    }
}

fn without_solution(status: Status, lower_bound: Ratio) -> Claim<'static> {
    Claim {
        status,
        solution: None,
        lower_bound,
        bound_scenario: None,
        user_constraints: false,
    }
}

fn checks_under(instance: &Instance, constraints: &Constraints, claim: Claim) -> Vec<CrossCheck> {
    run(
        instance,
        constraints,
        &claim,
        CrossCheckEffort::Default,
        Stop::never(),
    )
}

fn checks(instance: &Instance, claim: Claim) -> Vec<CrossCheck> {
    checks_under(instance, &Constraints::default(), claim)
}

fn results(checks: &[CrossCheck]) -> Vec<CheckResult> {
    checks.iter().map(|check| check.result).collect()
}

#[track_caller]
fn assert_found(check: &CrossCheck, result: CheckResult, words: &str) {
    assert!(
        check.result == result && check.detail.contains(words),
        "{check:?}"
    );
}

/// Rings that the dynamic program covers whole, and in part.
const SIZES: [(usize, CheckScope); 2] = [(0, CheckScope::Full), (4, CheckScope::Partial)];

#[test]
fn a_true_optimum_passes_all_three() {
    for (leaves, scope) in SIZES {
        let instance = ring(leaves);
        let checks = checks(&instance, optimal(&solution(&instance, false)));
        assert_eq!(results(&checks), [Agrees; 3], "{checks:?}");
        assert_eq!(checks[2].scope, scope);
    }
}

#[test]
fn a_subproblem_frees_the_pairs_that_hold_each_other_in_place() {
    let instance = ring(4);
    let checks = checks(&instance, optimal(&solution(&instance, false)));
    assert_found(&checks[2], Agrees, "freed 26 of 26 demands in 1 subproblem");
    assert_found(&checks[2], Agrees, "compared 3 routings");
}

#[test]
fn thorough_effort_covers_more() {
    let instance = ring(3);
    let best = solution(&instance, false);
    let scopes = [CrossCheckEffort::Default, CrossCheckEffort::Thorough].map(|effort| {
        run(
            &instance,
            &Constraints::default(),
            &optimal(&best),
            effort,
            Stop::never(),
        )[2]
        .scope
    });
    assert_eq!(scopes, [CheckScope::Partial, CheckScope::Full]);
}

#[test]
fn tied_weights_fail_the_audit_and_the_lp() {
    let instance = ring(0);
    let mut tied = solution(&instance, false);
    tied.weights = Weights::from(vec![1; instance.arcs().len()]);
    let checks = checks(&instance, optimal(&tied));
    assert_found(&checks[0], Disagrees, "fail the audit");
    assert_found(&checks[1], Disagrees, "break a row");
}

#[test]
fn paths_that_the_weights_do_not_give_are_caught() {
    let instance = ring(0);
    let mut mixed = solution(&instance, false);
    mixed.weights = solution(&instance, true).weights;
    let checks = checks(&instance, optimal(&mixed));
    assert_found(&checks[0], Disagrees, "demand `across` another path");
    assert_found(&checks[1], Disagrees, "break a row");
}

#[test]
fn a_solution_of_another_network_is_caught_without_a_panic() {
    let checks = checks(&ring(1), optimal(&solution(&ring(0), false)));
    assert_found(&checks[0], Disagrees, "has no weight");
    assert_found(&checks[2], Skipped, "does not fit");
}

#[test]
fn an_understated_congestion_is_caught() {
    for (leaves, scope) in SIZES {
        let instance = ring(leaves);
        let mut flattering = solution(&instance, false);
        flattering.congestion = Ratio::new(2, 5).unwrap();
        let checks = checks(&instance, optimal(&flattering));
        assert_found(&checks[0], Disagrees, "not 2/5");
        assert_found(
            &checks[2],
            Disagrees,
            "no routing of congestion 2/5 or less",
        );
        assert_eq!(checks[2].scope, scope);
    }
}

#[test]
fn a_false_optimum_is_caught_by_the_dynamic_program_alone() {
    for (leaves, scope) in SIZES {
        let instance = ring(leaves);
        let checks = checks(&instance, optimal(&solution(&instance, true)));
        assert_eq!(results(&checks[..2]), [Agrees; 2]);
        assert_found(&checks[2], Disagrees, "below the proved bound");
        assert_eq!(checks[2].scope, scope);
    }
}

#[test]
fn a_feasible_claim_is_held_to_its_bound_only() {
    for (leaves, _) in SIZES {
        let instance = ring(leaves);
        let (best, worse) = (solution(&instance, false), solution(&instance, true));
        let under = |lower_bound| Claim {
            status: Status::Feasible,
            lower_bound,
            ..optimal(&worse)
        };
        assert_eq!(
            results(&checks(&instance, under(best.congestion))),
            [Agrees; 3]
        );
        assert_found(
            &checks(&instance, under(worse.congestion))[2],
            Disagrees,
            "proved bound",
        );
        assert_found(
            &checks(&instance, under(Ratio::new(9, 1).unwrap()))[0],
            Disagrees,
            "bound 9",
        );
    }
}

#[test]
fn constraints_of_the_run_excuse_a_higher_optimum() {
    for (leaves, _) in SIZES {
        let instance = ring(leaves);
        let worse = solution(&instance, true);
        let claim = Claim {
            user_constraints: true,
            ..optimal(&worse)
        };
        assert_eq!(results(&checks(&instance, claim)), [Agrees; 3]);
        let mut constraints = Constraints::default();
        for demand in &instance.demands()[..2] {
            let path = worse.routing.path(demand.pair).to_vec();
            constraints.fixed.push(PinnedPath::new(demand.pair, path));
        }
        let checks = checks_under(&instance, &constraints, optimal(&worse));
        assert_eq!(results(&checks), [Agrees; 3], "{checks:?}");
    }
}

#[test]
fn claims_without_a_solution_go_to_the_dynamic_program() {
    let instance = ring(0);
    let infeasible = without_solution(Status::Infeasible, Ratio::ZERO);
    let found = checks(&instance, infeasible);
    assert_eq!(results(&found[..2]), [Skipped; 2]);
    assert_found(&found[2], Disagrees, "finds a routing, of congestion 1/2");
    let bounded = |tenths| without_solution(Status::Unknown, Ratio::new(tenths, 10).unwrap());
    assert_found(&checks(&instance, bounded(0))[2], Skipped, "no bound");
    assert_found(
        &checks(&instance, bounded(4))[2],
        Agrees,
        "no routing below 2/5",
    );
    assert_found(
        &checks(&instance, bounded(6))[2],
        Disagrees,
        "below the proved bound 3/5",
    );

    let mut apart = InstanceBuilder::new();
    let [a, b] = ["a", "b"].map(|name| apart.node(name));
    apart.demand("D", a, b, 1);
    assert_found(
        &checks(&apart.build().unwrap(), infeasible)[2],
        Agrees,
        "no routing either",
    );
}

#[test]
fn a_stopped_run_keeps_the_exact_checks() {
    let instance = ring(0);
    let (best, stop) = (
        solution(&instance, false),
        Stop::never().within(Duration::ZERO),
    );
    let checks = run(
        &instance,
        &Constraints::default(),
        &optimal(&best),
        CrossCheckEffort::Default,
        stop,
    );
    assert_eq!(checks[0].result, Agrees);
    assert_found(&checks[1], Agrees, "not solved afresh: the run was stopped");
    assert_found(&checks[2], Skipped, "the run was stopped");
}

/// Five routers in a ring with a chord, two more that hang off it, and random demands.
fn random_network(rng: &mut fastrand::Rng) -> Instance {
    let mut builder = InstanceBuilder::new();
    let nodes = (0..7)
        .map(|node| builder.node(&node.to_string()))
        .collect_vec();
    let others = [
        (0, rng.usize(1..5)),
        (5, rng.usize(..5)),
        (6, rng.usize(..6)),
    ];
    for (index, (a, b)) in (0..5).map(|a| (a, (a + 1) % 5)).chain(others).enumerate() {
        let capacity = if a < 5 { rng.u64(5..10) } else { 100 };
        builder
            .link(index.to_string(), nodes[a], nodes[b], capacity)
            .delay(rng.u64(1..4));
    }
    for _ in 0..18 {
        let [source, target] = [(); 2].map(|()| NodeId::new(rng.usize(..7)));
        let demand = builder.demand("D", source, target, rng.u64(1..9));
        match rng.u8(..8) {
            0 => demand.max_delay(rng.u64(5..10)),
            1 => demand.max_hops(rng.u32(3..5)),
            _ => demand.matrix(rng.u16(..2)),
        };
    }
    builder.build().unwrap()
}

#[test]
fn subproblems_never_reject_a_true_bound_and_often_reject_a_false_one() {
    let mut rng = fastrand::Rng::with_seed(3);
    let (mut false_claims, mut caught) = (0, 0);
    for round in 0..60 {
        let instance = random_network(&mut rng);
        let constraints = Constraints {
            symmetric: round % 3 == 0,
            ..Constraints::default()
        };
        let best = tree_dp::solve(
            &instance,
            &constraints,
            None,
            Budget::default(),
            Stop::never(),
        );
        let tree_dp::Verdict::Optimal(best) = best.verdict else {
            continue;
        };
        let optimum = best.congestion(&instance);
        for _ in 0..5 {
            let weights = instance.links().iter().flat_map(|_| [rng.u32(100..300); 2]);
            let Ok(some) = audit::solution(&instance, &constraints, &weights.collect_vec().into())
            else {
                continue;
            };
            let honest = Claim {
                status: Status::Feasible,
                lower_bound: optimum,
                ..optimal(&some)
            };
            let checks = checks_under(&instance, &constraints, honest);
            assert_eq!(results(&checks), [Agrees; 3], "{checks:?}");
            let check = checks_under(&instance, &constraints, optimal(&some)).remove(2);
            if check.scope == CheckScope::Partial && some.congestion > optimum {
                false_claims += 1;
                caught += usize::from(check.result == Disagrees);
            }
        }
    }
    assert!(
        false_claims >= 20 && 2 * caught > false_claims,
        "{caught} of {false_claims}"
    );
}

#[test]
#[ignore = "needs USPR_DATA"]
fn all_three_agree_on_each_sndlib_network() {
    let data = std::path::PathBuf::from(std::env::var_os("USPR_DATA").unwrap());
    let files = std::fs::read_dir(data.join("sndlib"))
        .unwrap()
        .map(|file| file.unwrap().path());
    let files = files.filter(|file| file.extension().is_some_and(|end| end == "txt"));
    let files = files.sorted().collect_vec();
    assert_eq!(files.len(), 26);
    for (file, seed) in files.iter().cartesian_product(0..2) {
        let instance = crate::format::read(file, &Default::default())
            .unwrap()
            .instance;
        let constraints = Constraints {
            symmetric: seed == 1,
            ..Constraints::default()
        };
        let mut search = crate::local_search::WeightSearch::new(&instance, &constraints, seed);
        let mut slices =
            std::iter::repeat_with(|| search.run(50_000_000, Ratio::ZERO, Stop::never()));
        let (weights, _) = slices.find_map(|found| found).unwrap();
        let found = audit::solution(&instance, &constraints, &weights).unwrap();
        let claim = Claim {
            status: Status::Feasible,
            lower_bound: Ratio::ZERO,
            ..optimal(&found)
        };
        let checks = checks_under(&instance, &constraints, claim);
        assert_eq!(results(&checks), [Agrees; 3], "{file:?}: {checks:?}");
    }
}
