//! Degenerate and huge inputs under every option: no panic, no disagreement, a certificate.

use std::time::Duration;

use uspr::{Instance, InstanceBuilder, Method, Scenario, Settings, Ties};

use crate::known::{certified, parallel, ratio, settings};

fn networks() -> Vec<Instance> {
    let with_nodes = |count: usize| {
        let mut network = InstanceBuilder::new();
        let nodes = Vec::from_iter((0..count).map(|node| network.node(&node.to_string())));
        (network, nodes)
    };
    let (mut stranded, nodes) = with_nodes(2);
    stranded.demand("D", nodes[0], nodes[1], 1);
    let (mut huge, nodes) = with_nodes(5);
    let links = [
        (0, 1, 1),
        (1, 2, 1 << 56),
        (0, 2, (1 << 55) - 1),
        (2, 3, 7u64),
        (0, 3, 3),
    ];
    for (from, to, capacity) in links {
        (huge.link(format!("L{from}{to}"), nodes[from], nodes[to], capacity)).delay(1u64 << 55);
        huge.demand(
            "D",
            nodes[to],
            nodes[(from + 1) % 3],
            (1u64 << 56) + capacity % 11,
        );
    }
    let built = [with_nodes(0).0, with_nodes(1).0, stranded, huge].map(|n| n.build().unwrap());
    let simple = [
        parallel(&[(10, 0), (10, 0)], 0),
        parallel(&[(10, 0)], 5),
        parallel(&[(0, 0), (10, 0)], 5),
        parallel(&[((1 << 58) - 1, 0), (1 << 58, 0), (1 << 57, 0)], 1),
    ];
    built.into_iter().chain(simple).collect()
}

#[test]
fn the_answer_is_checked_and_no_worse_than_valid_current_weights() {
    let options: [fn(&mut Settings); 5] = [
        |_| {},
        |settings| settings.constraints.max_changes = Some(usize::MAX),
        |settings| settings.max_congestion = Some(ratio("0")),
        |settings| settings.max_congestion = Some(ratio(&u64::MAX.to_string())),
        |settings| settings.constraints.max_intact = Some(ratio(&u64::MAX.to_string())),
    ];
    let (networks, both) = (networks(), [Ties::Forbid, Ties::Split]);
    let cases = itertools::iproduct!(&networks, both, [false, true], options.iter().enumerate());
    for (instance, ties, survives, (index, set)) in cases {
        let mut settings = settings();
        // Nothing here depends on how far the search gets.
        settings.time_limit = Duration::from_millis(60);
        set(&mut settings);
        let constraints = &mut settings.constraints;
        (constraints.ties, constraints.max_weight) = (ties, u32::MAX);
        if survives {
            let links = Scenario::links(instance);
            constraints.survive = [&links[..], &links, &Scenario::nodes(instance)].concat();
            constraints.failure_stretch = "1000".parse().ok();
        }
        let weight = |arc: usize| [u32::MAX - arc as u32, (arc as u32 * 7) % 5][index % 2];
        let current = Vec::from_iter((0..instance.arcs().len()).map(weight)).into();
        let today = uspr::audit::solution(instance, constraints, &current).ok();
        constraints.current = Some(current);
        let (outcome, _) = certified(instance, &settings);
        let limit = settings.max_congestion;
        if let Some(today) = today.filter(|today| limit.is_none_or(|at| today.congestion <= at)) {
            assert!(outcome.solution.unwrap().congestion <= today.congestion);
        }
    }
}

/// The limits fall on all kinds of steps, among them the audits of the weight search.
#[test]
fn a_run_ends_wherever_its_time_limit_falls() {
    let links = Vec::from_iter((0..12).map(|index| (10 + index, 0)));
    let (instance, mut settings) = (parallel(&links, 100), settings());
    settings.method = Method::LocalSearch;
    settings.constraints.survive = Scenario::links(&instance);
    for (ties, micros) in itertools::iproduct!([Ties::Forbid, Ties::Split], (0..3000).step_by(20)) {
        (settings.constraints.ties, settings.time_limit) = (ties, Duration::from_micros(micros));
        let (outcome, proved) = certified(&instance, &settings);
        assert_eq!(outcome.solution, proved.solution);
    }
}
