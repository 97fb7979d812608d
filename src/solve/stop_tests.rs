//! Once the stop is due, each phase ends within a count of steps, and claims nothing that it has
//! not finished.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::{Method, Settings, lower_bound, solve};
use crate::cross_check::{self, CheckResult, CheckScope, Claim};
use crate::local_search::WeightSearch;
use crate::network::{
    Constraints, Instance, InstanceBuilder, Ratio, Scenario, StateProblem, Status, Weights,
};
use crate::stop::Stop;
use crate::{audit, bound, realize};

static RAISED: AtomicBool = AtomicBool::new(true);

fn due() -> Stop<'static> {
    Stop::never().or_when(&RAISED)
}

/// A ring on which node `i` sends `i + 1` to the node `hops` ahead, in matrix `i % matrices`.
fn ring(nodes: usize, hops: usize, matrices: usize, is_bounded: bool) -> Instance {
    let mut network = InstanceBuilder::new();
    let ids = Vec::from_iter((0..nodes).map(|index| network.node(&index.to_string())));
    for (index, &node) in ids.iter().enumerate() {
        network.link(index.to_string(), node, ids[(index + 1) % nodes], 1000);
        let demand = network.demand("D", node, ids[(index + hops) % nodes], index as u64 + 1);
        demand.matrix((index % matrices) as u16);
        if is_bounded {
            demand.max_hops(nodes as u32);
        }
    }
    network.build().unwrap()
}

/// Shortest paths to all its targets take more steps than any phase gets after the stop.
fn large() -> Instance {
    ring(1500, 1, 1, true)
}

fn unit_weights(instance: &Instance) -> Weights {
    vec![1; instance.arcs().len()].into()
}

#[test]
fn long_phases_end_without_a_result() {
    let instance = &large();
    let (weights, plain) = (&unit_weights(instance), &Constraints::default());
    let survive = &Constraints {
        survive: Scenario::links(instance),
        ..Constraints::default()
    };
    assert_eq!(audit::solution_until(instance, plain, weights, due()), None);
    assert_eq!(bound::unroutable_pair(instance, due()), None);
    assert!(StateProblem::new(instance, survive, Some(0), due()).is_none());
    let routing = audit::solution(instance, plain, weights).unwrap().routing;
    let paths = Vec::from_iter(routing.paths());
    assert_eq!(realize::satisfies(instance, &paths, weights, due()), None);
    assert_eq!(realize::has_weights(instance, &paths, false, due()), None);
    let mut search = WeightSearch::new(instance, plain, 0);
    assert_eq!(search.run(u64::MAX, Ratio::ZERO, due()), None);
    assert_eq!(lower_bound(instance, Duration::ZERO), Ratio::ZERO);
}

#[test]
fn the_audit_of_failures_ends_though_the_intact_one_is_finished() {
    let instance = &ring(301, 100, 1, false);
    let mut constraints = Constraints::default();
    let audit = |given: &_| audit::solution_until(instance, given, &unit_weights(instance), due());
    assert!(audit(&constraints).is_some_and(|verdict| verdict.is_ok()));
    constraints.survive = Scenario::links(instance);
    assert_eq!(audit(&constraints), None);
}

#[test]
fn a_stopped_cross_check_says_what_it_did_not_repeat_and_still_tests_the_bound() {
    let (instance, constraints) = (&large(), &Constraints::default());
    let solution = audit::solution(instance, constraints, &unit_weights(instance)).unwrap();
    let checks = |lower_bound| {
        let claim = Claim {
            status: Status::Feasible,
            solution: Some(&solution),
            lower_bound,
            bound_scenario: None,
            user_constraints: false,
        };
        cross_check::run(instance, constraints, &claim, Default::default(), due())
    };
    let [paths, lp, dp] = &checks(Ratio::ZERO)[..] else {
        panic!("there are three checks");
    };
    assert_eq!(
        (paths.result, paths.scope),
        (CheckResult::Agrees, CheckScope::Partial)
    );
    assert!(
        paths.detail.contains("no time to repeat"),
        "{}",
        paths.detail
    );
    assert_eq!([lp.result, dp.result], [CheckResult::Skipped; 2]);
    let beaten = &checks(Ratio::new(2, 1).unwrap())[0];
    assert_eq!(beaten.result, CheckResult::Disagrees);
    assert!(
        beaten.detail.contains("below the bound"),
        "{}",
        beaten.detail
    );
}

#[test]
fn without_time_no_method_shows_weights_that_it_could_not_audit() {
    use Method::*;
    for is_bounded in [true, false] {
        let instance = ring(1500, 1, 1, is_bounded);
        for method in [Auto, BranchAndCut, LocalSearch, Iterative, Compact, TreeDp] {
            let mut settings = Settings::default();
            (settings.method, settings.time_limit) = (method, Duration::ZERO);
            settings.constraints.current = Some(unit_weights(&instance));
            let outcome = solve(&instance, &settings).unwrap();
            assert_eq!(outcome.status, Status::Unknown, "{method:?}");
            let notes = outcome.notes;
            assert!(
                notes.contains(&"the time limit was reached".into()),
                "{notes:?}"
            );
        }
    }
}

#[test]
fn sparse_matrices_too_many_for_the_trees_get_weights_a_note_and_no_table() {
    let instance = ring(900, 1, 900, false);
    let mut settings = Settings::default();
    (settings.threads, settings.time_limit) = (1, Duration::from_secs(600));
    let outcome = solve(&instance, &settings).unwrap();
    assert_eq!(outcome.status, Status::Optimal);
    assert_eq!(Some(outcome.lower_bound), Ratio::new(900, 1000));
    let notes = outcome.notes;
    assert!(
        notes.iter().any(|note| note.contains("random starts")),
        "{notes:?}"
    );
    let weights = outcome.solution.unwrap().weights;
    assert!(weights.verify(&instance, &Default::default()).is_valid());
    assert_eq!(instance.tabulated_volumes(), 0);
}
