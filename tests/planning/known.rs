//! Cases whose answers are known by hand.

use std::time::Duration;

use uspr::{
    ArcId, Infeasibility, Instance, InstanceBuilder, LinkId, Method, Outcome, Ratio, Scenario,
    Settings, SolveError, Status, Ties, audit,
};

pub fn ratio(text: &str) -> Ratio {
    text.parse().unwrap()
}

pub fn settings() -> Settings {
    let mut settings = Settings::default();
    (settings.threads, settings.time_limit) = (1, Duration::from_secs(600));
    settings
}

/// Parallel links from A to B with these capacities and delays, and one demand.
pub fn parallel(links: &[(u64, u64)], volume: u64) -> Instance {
    let mut network = InstanceBuilder::new();
    let [a, b] = ["A", "B"].map(|name| network.node(name));
    for (index, &(capacity, delay)) in links.iter().enumerate() {
        (network.link(format!("L{index}"), a, b, capacity)).delay(delay);
    }
    network.demand("D", a, b, volume);
    network.build().unwrap()
}

/// The outcome, and what its certificate proves.
pub fn certified(instance: &Instance, settings: &Settings) -> (Outcome, audit::Proved) {
    let mut text = Vec::new();
    let outcome = uspr::solve_with_certificate(instance, settings, &mut text).unwrap();
    assert!(!outcome.disagreed(), "{:?}", outcome.cross_checks);
    let proved = audit::check(instance, &settings.constraints, &[], &text[..]).unwrap();
    (outcome, proved)
}

/// The congestion and the intact one, which the certificate proves optimal.
fn optimum(instance: &Instance, settings: &Settings) -> [Ratio; 2] {
    let (outcome, proved) = certified(instance, settings);
    assert!(outcome.status == Status::Optimal && proved.is_optimal());
    let solution = outcome.solution.unwrap();
    [solution.congestion, solution.intact_congestion()]
}

#[test]
fn a_failure_raises_the_optimum_and_the_intact_congestion_is_lowered_second() {
    let (instance, mut settings) = (parallel(&[(5, 0), (20, 0), (40, 0)], 10), settings());
    assert_eq!(optimum(&instance, &settings), ["1/4", "1/4"].map(ratio));
    settings.constraints.survive = Scenario::links(&instance);
    assert_eq!(optimum(&instance, &settings), ["1/2", "1/4"].map(ratio));
    // These prefer the second link: as good in the worst failure, and worse without one.
    settings.constraints.current = Some(vec![30, 30, 10, 10, 20, 20].into());
    assert_eq!(optimum(&instance, &settings), ["1/2", "1/4"].map(ratio));
}

#[test]
fn splitting_beats_unique_paths() {
    let (instance, mut settings) = (parallel(&[(10, 0); 3], 10), settings());
    assert_eq!(optimum(&instance, &settings), ["1", "1"].map(ratio));
    settings.constraints.ties = Ties::Split;
    assert_eq!(optimum(&instance, &settings), ["1/3", "1/3"].map(ratio));
    settings.constraints.survive = Scenario::links(&instance);
    assert_eq!(optimum(&instance, &settings), ["1/2", "1/3"].map(ratio));
}

#[test]
fn three_changes_to_weights_of_one_or_two_reach_17_tenths() {
    let mut network = InstanceBuilder::new();
    let nodes = ["R0", "R1", "R2", "R3"].map(|name| network.node(name));
    let links = [(0, 1, 4), (1, 2, 2), (1, 3, 0), (2, 1, 4), (1, 3, 1)];
    for (index, (from, to, delay)) in links.into_iter().enumerate() {
        (network.link(format!("L{index}"), nodes[from], nodes[to], 100)).delay(delay);
    }
    let mut demand = |matrix, from: usize, to: usize, volume: u64, delay: u64, hops| {
        let demand = network.demand("D", nodes[from], nodes[to], volume);
        demand.matrix(matrix).max_delay(delay).max_hops(hops);
    };
    demand(0, 2, 1, 10, 6, 9);
    demand(0, 0, 2, 70, 99, 9);
    demand(0, 1, 3, 170, 99, 2);
    demand(0, 2, 0, 120, 99, 9);
    demand(1, 1, 2, 55, 3, 9);
    demand(1, 2, 1, 15, 99, 1);
    demand(1, 1, 3, 20, 99, 9);
    let (instance, mut settings) = (network.build().unwrap(), settings());
    let constraints = &mut settings.constraints;
    constraints.current = Some(vec![1, 1, 2, 1, 1, 2, 2, 1, 1, 1].into());
    (constraints.max_changes, constraints.max_weight) = (Some(3), 2);
    assert_eq!(optimum(&instance, &settings)[0], ratio("17/10"));
    settings.constraints.max_changes = Some(2);
    let cause = certified(&instance, &settings).0.infeasibility;
    assert_eq!(cause, Some(Infeasibility::WithinLimits));
}

#[test]
fn a_failure_that_takes_no_arc_down_is_named_in_the_certificate() {
    let (instance, mut settings) = (parallel(&[(10, 1), (40, 5)], 10), settings());
    settings.constraints.survive = vec![Scenario::group("empty", [])];
    settings.constraints.failure_stretch = "2".parse().ok();
    assert_eq!(optimum(&instance, &settings), ["1", "1"].map(ratio));
}

#[test]
fn a_failure_whose_stretch_no_weights_meet_is_the_cause() {
    let (instance, mut settings) = (parallel(&[(10, 1), (40, 5)], 10), settings());
    let scenario = Scenario::Link(LinkId::new(1));
    settings.constraints.survive = vec![scenario.clone()];
    settings.constraints.failure_stretch = "0.5".parse().ok();
    let (outcome, proved) = certified(&instance, &settings);
    let Some(Infeasibility::InFailure {
        scenario: named, ..
    }) = outcome.infeasibility
    else {
        panic!("{outcome:?}");
    };
    assert_eq!((named, proved.lower_bound), (scenario, None));
}

#[test]
fn a_cap_that_only_weights_beyond_the_range_meet_ends_the_run() {
    for ties in [Ties::Forbid, Ties::Split] {
        let (instance, mut settings) = (parallel(&[(10, 0), (20, 0), (40, 0)], 10), settings());
        let constraints = &mut settings.constraints;
        (constraints.ties, constraints.max_weight) = (ties, 1);
        constraints.max_intact = Some(ratio("1/4"));
        let cause = certified(&instance, &settings).0.infeasibility;
        assert_eq!(cause, Some(Infeasibility::WithinLimits));
    }
}

#[test]
fn a_kept_weight_out_of_range_leaves_no_weights() {
    for weight in [0, 65535, u32::MAX] {
        let (instance, mut settings) = (parallel(&[(10, 0), (20, 0)], 10), settings());
        settings.constraints.current = Some(vec![weight, 1, 2, 2].into());
        settings.constraints.keep = vec![ArcId::new(0)];
        let cause = certified(&instance, &settings).0.infeasibility;
        assert_eq!(cause, Some(Infeasibility::WithinLimits));
    }
}

#[test]
fn a_method_refuses_an_option_that_it_cannot_honour_by_name() {
    type Edit = fn(&mut Settings);
    let options: [(&str, Edit); 5] = [
        ("splitting", |s| s.constraints.ties = Ties::Split),
        ("failures", |s| {
            s.constraints.survive = vec![Scenario::Link(LinkId::new(0))]
        }),
        ("intact", |s| s.constraints.max_intact = Some(ratio("1"))),
        ("keeping", |s| s.constraints.keep = vec![ArcId::new(0)]),
        ("to reach", |s| s.max_congestion = Some(ratio("1"))),
    ];
    let methods = [Method::Compact, Method::Iterative, Method::TreeDp];
    for (method, (name, set)) in itertools::iproduct!(methods, options) {
        let mut settings = settings();
        (settings.method, settings.constraints.current) = (method, Some(vec![1, 1].into()));
        set(&mut settings);
        match uspr::solve(&parallel(&[(10, 0)], 5), &settings) {
            Err(SolveError::Settings(cause)) => {
                assert!(
                    cause.contains(name) && cause.contains("needs the method"),
                    "{cause}"
                );
            }
            other => panic!("{method:?} with {name}: {other:?}"),
        }
    }
}

#[test]
fn the_options_show_what_one_and_two_changes_buy() {
    let (instance, mut settings) = (parallel(&[(10, 0); 4], 12), settings());
    let constraints = &mut settings.constraints;
    constraints.current = Some(vec![1, 1, 2, 2, 2, 2, 3, 3].into());
    (constraints.ties, constraints.max_changes) = (Ties::Split, Some(2));
    let (outcome, _) = certified(&instance, &settings);
    let options = outcome.change_options.iter();
    let options = Vec::from_iter(options.map(|option| (option.changes, option.congestion)));
    let expected = [(0, "6/5"), (1, "2/5"), (2, "3/10")];
    assert_eq!(options, expected.map(|(changes, at)| (changes, ratio(at))));
}
