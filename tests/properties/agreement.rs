//! Branch-and-cut, the dynamic program and enumeration share no search code, and must agree.

use itertools::Itertools;
use uspr::{CheckResult, Method};

use crate::common::{Case, DemandCase, check, enumeration};
use crate::run::Run;

fn agrees_with_enumeration(case: &Case, run: Run) {
    let (instance, constraints) = (case.instance(), case.constraints());
    let expected = enumeration::optimum(&instance, &constraints).map(|best| best.congestion);
    let solution = run.solve(case).solution;
    assert_eq!(solution.as_ref().map(|best| best.congestion), expected);
    if let Some(best) = solution {
        assert!(enumeration::obeys_bellman(&instance, &best.routing));
        for (pair, path) in instance.pair_ids().zip(best.routing.paths()) {
            let allowed = enumeration::allowed_paths(&instance, &constraints, pair);
            assert!(allowed.iter().any(|other| other == path));
        }
    }
}

#[test]
fn branch_and_cut_agrees_with_enumeration() {
    fn property(case: Case, run: Run) {
        agrees_with_enumeration(&case, run.with(Method::BranchAndCut));
    }
    check(3000, property as fn(_, _));
}

#[test]
fn the_default_method_agrees_with_enumeration() {
    fn property(run: Run, case: Case) {
        agrees_with_enumeration(&case, run.with(Method::Auto));
    }
    check(1500, property as fn(_, _));
}

#[test]
fn the_dynamic_program_agrees_with_enumeration() {
    fn property(case: Case, run: Run) {
        agrees_with_enumeration(&case, run.with(Method::TreeDp));
    }
    check(4000, property as fn(_, _));
}

/// These cases have too many pairs for enumeration, or for a cross-check of the whole instance.
#[test]
fn the_cross_checks_accept_optima_with_traffic_between_all_nodes() {
    fn property(mut case: Case, run: Run) {
        case.demands.truncate(4);
        for [source, target] in (0..case.nodes.min(6)).array_combinations() {
            case.demands
                .extend([[source, target], [target, source]].map(|ends| DemandCase {
                    ends,
                    volume: 1 + (run.seed >> (ends[0] * 6 + ends[1])) % 4,
                    matrix: 0,
                    max_delay: None,
                    max_hops: None,
                    pinned: None,
                }));
        }
        let outcome = run.with(Method::Auto).solve(&case);
        if outcome.solution.is_some() {
            let agree = |check: &&uspr::CrossCheck| check.result == CheckResult::Agrees;
            let agreeing = outcome.cross_checks.iter().filter(agree).count();
            assert!(agreeing >= 2, "{:?}", outcome.cross_checks);
        }
    }
    check(200, property as fn(_, _));
}
