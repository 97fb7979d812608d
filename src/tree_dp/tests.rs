use std::path::Path;
use std::time::Duration;

use super::*;
use crate::network::{InstanceBuilder, PinnedPath};

fn run(instance: &Instance, constraints: &Constraints) -> DpResult {
    solve(
        instance,
        constraints,
        None,
        Budget::default(),
        Stop::never(),
    )
}

fn congestion(instance: &Instance, result: &DpResult) -> Option<Ratio> {
    match &result.verdict {
        Verdict::Optimal(routing) => Some(routing.congestion(instance)),
        Verdict::Infeasible => None,
        Verdict::Exhausted => panic!("exhausted after {} states", result.states),
    }
}

/// Three demands from the left end to the right. The first links are the upper rail.
fn ladder(rungs: usize) -> Instance {
    let mut builder = InstanceBuilder::new();
    let rails = ["a", "b"].map(|rail| {
        let nodes = (0..rungs).map(|rung| builder.node(&format!("{rail}{rung}")));
        nodes.collect::<Vec<_>>()
    });
    let along = rails
        .iter()
        .flat_map(|rail| rail.windows(2).map(|pair| (pair[0], pair[1])));
    let across = rails[0].iter().copied().zip(rails[1].iter().copied());
    for (index, (from, to)) in along.chain(across).enumerate() {
        builder.link(format!("L{index}"), from, to, 10);
    }
    builder.demand("D0", rails[0][0], rails[0][rungs - 1], 5);
    builder.demand("D1", rails[1][0], rails[1][rungs - 1], 4);
    builder.demand("D2", rails[0][1], rails[1][rungs - 2], 3);
    builder.build().unwrap()
}

#[test]
fn the_small_cases_get_their_optima() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/small");
    let optima = std::fs::read_to_string(folder.join("OPTIMA.tsv")).unwrap();
    for line in optima.lines().skip(1) {
        let fields: Vec<_> = line.split('\t').collect();
        let network = crate::format::read(folder.join(fields[0]), &Default::default()).unwrap();
        let result = run(&network.instance, &Constraints::default());
        assert_eq!(
            congestion(&network.instance, &result),
            fields[1].parse().ok(),
            "{line}"
        );
    }
}

#[test]
fn states_grow_linearly_on_ladders() {
    let states = [10, 100, 1000].map(|rungs| {
        let instance = ladder(rungs);
        let result = run(&instance, &Constraints::default());
        assert_eq!(congestion(&instance, &result), Ratio::new(7, 10));
        println!("{rungs} rungs: {} entries", result.states);
        result.states
    });
    assert!(
        states[1] < 20 * states[0] && states[2] < 11 * states[1],
        "{states:?}"
    );
}

#[test]
fn a_pinned_rail_keeps_the_growth_linear() {
    let states = [20, 200].map(|rungs| {
        let instance = ladder(rungs);
        let rail = (0..rungs - 1).map(|link| instance.links()[link].forward);
        let pin = PinnedPath::new(instance.demands()[0].pair, rail.collect());
        let constraints = Constraints {
            fixed: vec![pin.clone()],
            ..Constraints::default()
        };
        let result = run(&instance, &constraints);
        assert!(
            matches!(&result.verdict, Verdict::Optimal(best) if best.path(pin.pair) == pin.arcs)
        );
        result.states
    });
    assert!(states[1] < 15 * states[0], "{states:?}");
}

#[test]
fn the_bound_on_the_congestion_is_inclusive() {
    let instance = ladder(6);
    let within = |tenths| {
        let (constraints, most) = (Constraints::default(), Ratio::new(tenths, 10));
        congestion(
            &instance,
            &solve(
                &instance,
                &constraints,
                most,
                Budget::default(),
                Stop::never(),
            ),
        )
    };
    assert_eq!(
        [6, 7, 20].map(within),
        [None, Ratio::new(7, 10), Ratio::new(7, 10)]
    );
}

#[test]
fn each_limit_ends_the_run_without_a_verdict() {
    let instance = ladder(50);
    let ample = Budget::default();
    for (budget, stop) in [
        (
            Budget {
                states: 100,
                ..ample
            },
            Stop::never(),
        ),
        (
            Budget {
                bytes: 50_000,
                ..ample
            },
            Stop::never(),
        ),
        (
            Budget {
                steps: 10_000,
                ..ample
            },
            Stop::never(),
        ),
        (ample, Stop::never().within(Duration::ZERO)),
    ] {
        let result = solve(&instance, &Constraints::default(), None, budget, stop);
        assert_eq!(result.verdict, Verdict::Exhausted);
        assert!(result.states <= budget.states);
    }
}
