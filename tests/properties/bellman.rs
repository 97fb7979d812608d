//! Bellman's principle, on which the search, the dynamic program and the oracle all prune.

use itertools::Itertools;
use quickcheck::TestResult;
use uspr::{Constraints, PinnedPath, Weights, audit};

use crate::common::enumeration::{conflict, obeys_bellman, simple_paths, weights_for};
use crate::common::{Case, check};

#[test]
fn unique_shortest_paths_obey_the_principle_and_have_weights() {
    fn property(mut case: Case, seed: u64) -> TestResult {
        for demand in &mut case.demands {
            (demand.max_delay, demand.max_hops) = (None, None);
        }
        let instance = case.instance();
        let mut rng = fastrand::Rng::with_seed(seed);
        let weights = Weights::from(instance.arc_ids().map(|_| rng.u32(1..20)).collect_vec());
        let Ok(solution) = audit::solution(&instance, &Constraints::default(), &weights) else {
            return TestResult::discard();
        };
        assert!(obeys_bellman(&instance, &solution.routing));
        let pin = |pair| PinnedPath::new(pair, solution.routing.path(pair).to_vec());
        let found = weights_for(
            &instance,
            false,
            &instance.pair_ids().map(pin).collect_vec(),
        );
        let again = audit::solution(&instance, &Constraints::default(), &found.unwrap());
        TestResult::from_bool(again.unwrap().routing == solution.routing)
    }
    check(1000, property as fn(_, _) -> _);
}

#[test]
fn two_paths_have_weights_exactly_if_they_do_not_conflict() {
    fn property(mut case: Case, seed: u64) -> TestResult {
        for link in &mut case.links {
            link.capacity = 1;
        }
        for demand in &mut case.demands {
            (demand.max_delay, demand.max_hops) = (None, None);
        }
        let instance = case.instance();
        let mut rng = fastrand::Rng::with_seed(seed);
        let pairs = rng.choose_multiple(instance.pair_ids(), 2);
        let pins = pairs.into_iter().filter_map(|pair| {
            let paths = simple_paths(&instance, instance[pair].source, instance[pair].target);
            Some(PinnedPath::new(pair, rng.choice(paths)?))
        });
        let Some(pins) = pins.collect_array::<2>() else {
            return TestResult::discard();
        };
        let has_weights = weights_for(&instance, false, &pins).is_some();
        TestResult::from_bool(has_weights != conflict(&instance, &pins[0].arcs, &pins[1].arcs))
    }
    check(2000, property as fn(_, _) -> _);
}
