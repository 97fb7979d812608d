//! How an instance is written down does not change its optimum.

use itertools::Itertools;
use uspr::Ratio;

use crate::common::{Case, check};
use crate::run::Run;

#[test]
fn renaming_and_reordering_keep_the_optimum() {
    fn property(case: Case, run: Run, seed: u64) -> bool {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut other = case.clone();
        let mut names = (0..case.nodes).collect_vec();
        rng.shuffle(&mut names);
        let mut places = (0..case.links.len()).collect_vec();
        // One-way links pair up by their order, and under symmetric weights the pairs matter.
        if !(case.symmetric && case.links.iter().any(|link| link.one_way)) {
            rng.shuffle(&mut places);
        }
        for (link, &place) in case.links.iter().zip(&places) {
            other.links[place] = link.clone();
            other.links[place].ends = link.ends.map(|node| names[node]);
            if !link.one_way && rng.bool() {
                other.links[place].ends.reverse();
            }
        }
        for demand in &mut other.demands {
            demand.ends = demand.ends.map(|node| names[node]);
            for link in demand.pinned.iter_mut().flatten() {
                *link = places[*link];
            }
        }
        rng.shuffle(&mut other.demands);
        run.optimum(&other) == run.optimum(&case)
    }
    check(250, property as fn(_, _, _) -> _);
}

#[test]
fn the_optimum_scales_with_volumes_and_capacities_and_not_with_delays() {
    fn property(case: Case, run: Run, factors: (u32, u32, u32)) -> bool {
        let [volume, capacity, delay] = <[u32; 3]>::from(factors).map(|f| u64::from(f) + 1);
        let mut other = case.clone();
        for link in &mut other.links {
            link.capacity *= capacity;
            link.delay *= delay;
        }
        for demand in &mut other.demands {
            demand.volume *= volume;
            demand.max_delay = demand.max_delay.map(|bound| bound * delay);
        }
        let scale = |old: Ratio| Ratio::new(old.numerator() * volume, old.denominator() * capacity);
        run.optimum(&other) == run.optimum(&case).and_then(scale)
    }
    check(250, property as fn(_, _, _) -> _);
}

#[test]
fn reversing_every_arc_and_demand_keeps_the_optimum() {
    fn property(case: Case, run: Run) -> bool {
        let mut other = case.clone();
        for link in &mut other.links {
            link.ends.reverse();
        }
        for demand in &mut other.demands {
            demand.ends.reverse();
            demand.pinned.iter_mut().for_each(|links| links.reverse());
        }
        run.optimum(&other) == run.optimum(&case)
    }
    check(150, property as fn(_, _) -> _);
}
