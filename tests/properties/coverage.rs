//! The random cases must reach what is hard, or the other properties would hold for nothing.

use std::collections::BTreeMap;

use itertools::Itertools;
use quickcheck::{Arbitrary, Gen};
use uspr::Ratio;

use crate::common::{Case, enumeration};

const CASES: usize = 1000;

fn optimum(case: &Case) -> Option<Ratio> {
    enumeration::optimum(&case.instance(), &case.constraints()).map(|best| best.congestion)
}

/// Each kind of case, how many in [`CASES`] must be of it, and whether this one is.
fn kinds(case: &Case) -> Vec<(&'static str, usize, bool)> {
    let (instance, constraints) = (case.instance(), case.constraints());
    let best = enumeration::optimum(&instance, &constraints);
    let (value, feasible) = (best.as_ref().map(|best| best.congestion), best.is_some());
    let changes = |edit: fn(&mut Case)| {
        let mut other = case.clone();
        edit(&mut other);
        other != *case && optimum(&other) != value
    };
    let is_tight = best.is_some_and(|best| {
        instance
            .pairs()
            .iter()
            .zip(best.routing.paths())
            .any(|(pair, path)| {
                pair.max_delay == Some(path.iter().map(|&arc| instance[arc].delay).sum())
            })
    });
    let routable = |pair| !enumeration::allowed_paths(&instance, &constraints, pair).is_empty();
    let arcs = || instance.arcs().iter();
    let parallel = !arcs().map(|arc| (arc.from, arc.to)).all_unique();
    let one_way = arcs().any(|arc| arc.reverse.is_none());
    let has_leaf = instance
        .node_ids()
        .any(|node| instance.arcs_out(node).len() == 1);
    let weightless = enumeration::bellman_optimum(&instance, &constraints) != value;
    let no_delays = |case: &mut Case| case.demands.iter_mut().for_each(|d| d.max_delay = None);
    let no_hops = |case: &mut Case| case.demands.iter_mut().for_each(|d| d.max_hops = None);
    let no_pins = |case: &mut Case| case.demands.iter_mut().for_each(|d| d.pinned = None);
    vec![
        ("feasible", 700, feasible),
        (
            "infeasible, though each pair has a path",
            5,
            !feasible && instance.pair_ids().all(routable),
        ),
        ("a path exactly at its delay bound", 150, is_tight),
        (
            "the delay bounds change the optimum",
            60,
            changes(no_delays),
        ),
        ("the hop limits change the optimum", 5, changes(no_hops)),
        ("the pinned paths change the optimum", 60, changes(no_pins)),
        (
            "symmetry changes the optimum",
            5,
            changes(|case| case.symmetric = false),
        ),
        (
            "a better routing obeys Bellman and has no weights",
            40,
            weightless,
        ),
        ("parallel links", 200, feasible && parallel),
        (
            "an arc without capacity",
            100,
            feasible && arcs().any(|arc| arc.capacity == 0),
        ),
        (
            "one-way arcs under symmetric weights",
            5,
            feasible && one_way && case.symmetric,
        ),
        ("a leaf", 200, feasible && has_leaf),
        (
            "several matrices",
            100,
            feasible && instance.matrix_count() > 1,
        ),
        (
            "many pinned paths",
            30,
            feasible && constraints.fixed.len() > 6,
        ),
    ]
}

#[test]
fn the_generator_reaches_the_hard_cases() {
    let mut random = Gen::from_size_and_seed(100, 0);
    let mut counts = BTreeMap::new();
    for _ in 0..CASES {
        for (kind, least, reached) in kinds(&Case::arbitrary(&mut random)) {
            counts.entry(kind).or_insert((0, least)).0 += usize::from(reached);
        }
    }
    println!("reached and required: {counts:?}");
    counts.retain(|_, (count, least)| count < least);
    assert!(counts.is_empty(), "too rare: {counts:?}");
}
