//! The iterative method, through the library.

use std::time::Duration;

use uspr::{
    ArcId, Instance, InstanceBuilder, Method, Outcome, PairId, PinnedPath, Ratio, RerouteLimit,
    Routing, Settings, Status, solve,
};

/// Six sources with volumes 1 to 6, each linked to three relays that lead to one target.
/// The relays' links have capacity 10, and the others never matter.
fn relays() -> Instance {
    let mut builder = InstanceBuilder::new();
    let target = builder.node("target");
    let relays = ["a", "b", "c"].map(|name| {
        let relay = builder.node(name);
        builder.link(name, relay, target, 10u64);
        relay
    });
    for volume in 1..=6u64 {
        let source = builder.node(&volume.to_string());
        for (i, relay) in relays.into_iter().enumerate() {
            builder.link(format!("{volume}-{i}"), source, relay, 100u64);
        }
        builder.demand(volume.to_string(), source, target, volume);
    }
    builder.build().unwrap()
}

fn over_relay(instance: &Instance, pair: PairId, relay: usize) -> Vec<ArcId> {
    let first = instance.arcs_out(instance[pair].source)[relay];
    vec![first, instance.arcs_out(instance[first].to)[0]]
}

fn all_over_one_relay(instance: &Instance) -> Routing {
    let pairs = instance.pair_ids();
    pairs.map(|pair| over_relay(instance, pair, 0)).collect()
}

fn iterate(instance: &Instance, adjust: impl FnOnce(&mut Settings)) -> Outcome {
    let mut settings = Settings::default();
    settings.method = Method::Iterative;
    settings.time_limit = Duration::from_secs(600);
    adjust(&mut settings);
    solve(instance, &settings).unwrap()
}

fn congestion(outcome: &Outcome) -> Option<Ratio> {
    Some(outcome.solution.as_ref()?.congestion)
}

#[test]
fn descends_from_a_given_start_to_the_optimum() {
    let instance = relays();
    let outcome = iterate(&instance, |s| s.start = Some(all_over_one_relay(&instance)));
    let (first, steps) = (&outcome.steps[0], &outcome.steps);
    assert_eq!(
        (Some(first.congestion), first.rerouted),
        (Ratio::new(21, 10), 0)
    );
    assert!(steps.windows(2).all(|w| w[1].congestion < w[0].congestion));
    assert_eq!(congestion(&outcome), Ratio::new(7, 10));
    assert_eq!(outcome.status, Status::Optimal);
}

#[test]
fn a_limit_is_spent_on_the_largest_demands() {
    let instance = relays();
    let start = all_over_one_relay(&instance);
    for (limit, most, load) in [
        (RerouteLimit::Demands(0), 0, 21),
        (RerouteLimit::Demands(1), 1, 15),
        (RerouteLimit::Percent(49.0), 2, 10),
    ] {
        let outcome = iterate(&instance, |settings| {
            settings.start = Some(start.clone());
            settings.reroute_at_most = Some(limit);
        });
        assert_eq!(congestion(&outcome), Ratio::new(load, 10));
        let routing = &outcome.solution.as_ref().unwrap().routing;
        let moved = routing.paths().zip(start.paths()).filter(|(a, b)| a != b);
        assert_eq!(moved.count(), most);
        let last = outcome.steps.last().unwrap();
        assert_eq!((last.rerouted, last.share), (most, most as f64 / 6.0));
    }
}

#[test]
fn pinned_demands_stay() {
    let instance = relays();
    let pin = |pair| PinnedPath::new(pair, over_relay(&instance, pair, 2));
    let pins = instance.pair_ids().skip(4).map(pin).collect();
    let outcome = iterate(&instance, |settings| settings.constraints.fixed = pins);
    assert_eq!(congestion(&outcome), Ratio::new(11, 10));
}

/// A triangle with a demand along each link, within `max_hops`.
fn triangle(max_hops: u32) -> Instance {
    let mut builder = InstanceBuilder::new();
    let nodes = ["a", "b", "c"].map(|name| builder.node(name));
    for i in 0..3 {
        let (from, to) = (nodes[i], nodes[(i + 1) % 3]);
        builder.link(i.to_string(), from, to, 10u64);
        builder
            .demand("with", from, to, 1 + i as u64)
            .max_hops(max_hops);
        builder
            .demand("against", to, from, 1 + i as u64)
            .max_hops(max_hops);
    }
    builder.build().unwrap()
}

#[test]
fn starts_from_the_best_spanning_tree_or_else_from_short_paths() {
    let start = |max_hops| Some(iterate(&triangle(max_hops), |_| {}).steps[0].congestion);
    assert_eq!(start(2), Ratio::new(4, 10));
    assert_eq!(start(1), Ratio::new(3, 10));
}

#[test]
fn a_start_that_no_weights_give_is_refused() {
    let instance = triangle(2);
    let detour = |pair: PairId| {
        let (source, target) = (instance[pair].source, instance[pair].target);
        let leaving = |node, direct: bool| {
            let mut arcs = instance.arcs_out(node).iter().copied();
            arcs.find(|&arc| (instance[arc].to == target) == direct)
                .unwrap()
        };
        let first = leaving(source, false);
        [first, leaving(instance[first].to, true)]
    };
    let start = instance.pair_ids().map(detour).collect();
    let outcome = iterate(&instance, |settings| settings.start = Some(start));
    assert_eq!(outcome.status, Status::Unknown);
    let cause = "no weights make all its paths shortest and unique";
    assert!(outcome.notes.iter().any(|note| note.contains(cause)));
}
