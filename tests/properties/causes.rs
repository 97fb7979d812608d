//! A set of incompatible demands is infeasible on its own, and needs every one of them.

use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use uspr::{Infeasibility, NodeId};

use crate::common::{Case, DemandCase, check, enumeration};
use crate::run::Run;

/// Gives pairs further demands, whose bounds are those of random paths: each bound alone can be met.
fn with_rival_bounds(mut case: Case, random: &mut Rng) -> Case {
    let instance = case.instance();
    for demand in case.demands.clone() {
        let [source, target] = demand.ends.map(NodeId::new);
        let mut paths = enumeration::simple_paths(&instance, source, target);
        paths.retain(|path| path.iter().all(|&arc| instance[arc].capacity > 0));
        let delays = Vec::from_iter(
            paths
                .iter()
                .map(|path| path.iter().map(|&arc| instance[arc].delay).sum::<u64>()),
        );
        let hops = Vec::from_iter(paths.iter().map(|path| path.len() as u32));
        for _ in 0..random.u8(..3) {
            case.demands.push(DemandCase {
                max_delay: (0..random.u8(..4))
                    .filter_map(|_| random.choice(&delays))
                    .min()
                    .copied(),
                max_hops: (0..random.u8(..4))
                    .filter_map(|_| random.choice(&hops))
                    .min()
                    .copied(),
                pinned: None,
                ..demand
            });
        }
    }
    case
}

/// By enumeration. A pinned path belongs to its pair, whichever of the pair's demands are kept.
fn is_feasible(case: &Case, kept: &[usize]) -> bool {
    let mut part = case.clone();
    part.demands = Vec::from_iter(kept.iter().map(|&index| case.demands[index].clone()));
    let pins = case.demands.iter().filter(|demand| demand.pinned.is_some());
    // The instance drops a demand without volume and bound, but its pin stays if its pair does.
    part.demands.extend(pins.map(|demand| DemandCase {
        volume: 0,
        max_delay: None,
        max_hops: None,
        ..demand.clone()
    }));
    enumeration::optimum(&part.instance(), &part.constraints()).is_some()
}

#[test]
fn dropping_any_demand_of_a_cause_makes_the_rest_feasible() {
    /// The causes within one pair, and those among several.
    static SEEN: [AtomicUsize; 2] = [const { AtomicUsize::new(0) }; 2];
    fn property(case: Case, run: Run, seed: u64) {
        let case = with_rival_bounds(case, &mut Rng::with_seed(seed));
        let Some(Infeasibility::Incompatible {
            demands, minimal, ..
        }) = run.solve(&case).infeasibility
        else {
            return;
        };
        let instance = case.instance();
        let listed = Vec::from_iter(
            demands
                .iter()
                .map(|&id| instance[id].name[1..].parse().unwrap()),
        );
        assert!(
            minimal && !is_feasible(&case, &listed),
            "{listed:?} in {case:?}"
        );
        for dropped in &listed {
            let rest = Vec::from_iter(listed.iter().copied().filter(|index| index != dropped));
            assert!(
                is_feasible(&case, &rest),
                "{dropped} can go from {listed:?} in {case:?}"
            );
        }
        let spans_pairs = demands
            .iter()
            .any(|&id| instance[id].pair != instance[demands[0]].pair);
        SEEN[usize::from(spans_pairs)].fetch_add(1, Ordering::Relaxed);
    }
    check(1000, property as fn(_, _, _));
    assert!(
        SEEN.iter().all(|seen| seen.load(Ordering::Relaxed) >= 10),
        "{SEEN:?}"
    );
}
