//! The search against plain enumeration of all weight vectors through the audit.

use std::time::{Duration, Instant};

use fastrand::Rng;
use itertools::Itertools;

use super::*;
use crate::audit;
use crate::format::{self, ReadOptions};
use crate::network::Ratio;
use crate::network::{
    ArcId, Decimal, InstanceBuilder, PairId, PinnedPath, Scenario, Ties, Weights,
};
use crate::stop::Stop;

type Accepts<'a> = &'a dyn Fn(&Solution) -> bool;

fn one_in(rng: &mut Rng, count: u32) -> bool {
    rng.u32(..count) == 0
}

/// A tree with further links, and demands in up to two matrices.
fn network(rng: &mut Rng, nodes: usize, links: usize) -> Instance {
    let mut builder = InstanceBuilder::new();
    let ids: Vec<_> = (0..nodes)
        .map(|node| builder.node(&format!("n{node}")))
        .collect();
    let two = |rng: &mut Rng| {
        let first = rng.usize(..nodes);
        (first, (first + rng.usize(1..nodes)) % nodes)
    };
    let (is_directed, has_bounds, matrices) = (one_in(rng, 3), one_in(rng, 3), rng.u16(1..=2));
    for link in 0..links {
        let is_extra = link + 1 >= nodes;
        let (from, to) = if is_extra {
            two(rng)
        } else {
            (rng.usize(..=link), link + 1)
        };
        let capacity = if is_extra && one_in(rng, 10) {
            0
        } else {
            rng.u64(6..=12)
        };
        let spec = builder.link(format!("l{link}"), ids[from], ids[to], capacity);
        spec.delay(rng.u64(..4));
        if is_extra && is_directed && rng.bool() {
            spec.one_way();
        }
    }
    for demand in 0..rng.usize(2..=2 * nodes) {
        let (from, to) = two(rng);
        let spec = builder.demand(format!("d{demand}"), ids[from], ids[to], rng.u64(..10));
        spec.matrix(rng.u16(..matrices));
        if has_bounds && one_in(rng, 3) {
            spec.max_delay(rng.u64(2..8));
        }
        if has_bounds && one_in(rng, 4) {
            spec.max_hops(rng.u32(1..4));
        }
    }
    builder.build().unwrap()
}

/// Any mixture of the options. Current weights are mostly at most `usual`.
fn options(rng: &mut Rng, instance: &Instance, max_weight: u32, usual: u32) -> Constraints {
    let mut constraints = Constraints {
        max_weight,
        symmetric: one_in(rng, 3),
        ties: if rng.bool() {
            Ties::Split
        } else {
            Ties::Forbid
        },
        max_path_weight: one_in(rng, 6).then(|| rng.u64(2..=2 * u64::from(max_weight) + 2)),
        max_intact: Ratio::new(rng.u64(8..25), 10).filter(|_| one_in(rng, 6)),
        ..Constraints::default()
    };
    let mut current: Vec<_> = instance.arc_ids().map(|_| rng.u32(1..=usual)).collect();
    for arc in instance.arc_ids().filter(|_| constraints.symmetric) {
        if let Some(reverse) = instance[arc].reverse.filter(|_| !one_in(rng, 5)) {
            current[arc.index()] = current[reverse.index()];
        }
    }
    if one_in(rng, 8) {
        current[rng.usize(..instance.arcs().len())] = max_weight + 1;
    }
    constraints.current = Some(current.into());
    if one_in(rng, 4) {
        constraints.keep = instance.arc_ids().filter(|_| one_in(rng, 4)).collect();
    }
    let other: Vec<_> = instance.arc_ids().map(|_| rng.u32(1..=usual)).collect();
    let loose = Constraints {
        ties: Ties::Split,
        ..Constraints::default()
    };
    if one_in(rng, 5)
        && !instance.pairs().is_empty()
        && let Ok(solution) = audit::solution(instance, &loose, &other.into())
    {
        let pair = PairId::new(rng.usize(..instance.pairs().len()));
        constraints.fixed = vec![PinnedPath::new(pair, solution.routing.path(pair).to_vec())];
    }
    if one_in(rng, 3) {
        let mut failures = [Scenario::links(instance), Scenario::nodes(instance)].concat();
        let links = instance.arcs().iter().map(|arc| arc.link);
        failures.push(Scenario::group("duct", links.filter(|_| one_in(rng, 5))));
        constraints.survive = failures.into_iter().filter(|_| rng.bool()).collect();
        constraints.failure_stretch = one_in(rng, 3).then(|| Decimal::from(rng.u64(1..4)));
    }
    constraints
}

/// The least congestion of all vectors that complete `weights` with at most `changes` changes.
fn plainly(
    instance: &Instance,
    constraints: &Constraints,
    accepts: Accepts,
    weights: &mut Vec<u32>,
    changes: usize,
) -> Option<Ratio> {
    let Some(&today) = constraints
        .current
        .as_ref()
        .unwrap()
        .as_slice()
        .get(weights.len())
    else {
        let solution = audit::solution(instance, constraints, &weights.clone().into());
        return solution
            .ok()
            .filter(accepts)
            .map(|solution| solution.congestion);
    };
    let arc = weights.len();
    let complete = |weight| {
        let changes = changes.checked_sub(usize::from(weight != today))?;
        weights.push(weight);
        let least = plainly(instance, constraints, accepts, weights, changes);
        weights.pop();
        least
    };
    let is_kept = constraints.keep.contains(&ArcId::new(arc));
    let values = if is_kept {
        today..=today
    } else {
        1..=constraints.max_weight
    };
    values.filter_map(complete).min()
}

/// All that the search finds, in short slices.
fn search(
    instance: &Instance,
    constraints: &Constraints,
    cutoff: Option<Cutoff>,
    accepts: Accepts,
) -> Vec<Ratio> {
    let mut search = Enumeration::new(instance, constraints).unwrap();
    let mut found = Vec::new();
    loop {
        match search.run(5000, cutoff, accepts, Stop::never()) {
            Step::Found(solution) => found.push(solution.congestion),
            Step::Paused => {}
            Step::Complete => return found,
        }
    }
}

/// Compares both questions with plain enumeration. `USPR_ROUNDS` multiplies the cases.
fn compare(cases: u64, draw: impl Fn(&mut Rng) -> (Instance, Constraints)) {
    let cases = cases * std::env::var("USPR_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let mut feasible = 0;
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let (instance, constraints) = draw(rng);
        let banned = rng.usize(..4 * instance.arcs().len());
        let accepts = |solution: &Solution| {
            let mut arcs = instance
                .pair_ids()
                .take(2)
                .flat_map(|pair| solution.routing.path(pair));
            arcs.all(|arc| arc.index() != banned)
        };
        let changes = constraints.max_changes.unwrap_or(usize::MAX);
        let least = plainly(&instance, &constraints, &accepts, &mut Vec::new(), changes);
        let run = |cutoff| search(&instance, &constraints, cutoff, &accepts);
        let found = run(None);
        assert_eq!(found.last().copied(), least, "seed {seed}");
        assert!(
            found.iter().tuple_windows().all(|(one, next)| next < one),
            "seed {seed}"
        );
        if let Some(least) = least {
            feasible += 1;
            assert_eq!(run(Some(Cutoff::AtMost(least))), [least], "seed {seed}");
            assert_eq!(run(Some(Cutoff::Below(least))), [], "seed {seed}");
        }
    }
    assert!(
        (cases / 8..cases * 7 / 8).contains(&feasible),
        "{feasible} of {cases} are feasible"
    );
}

#[test]
fn agrees_with_plain_enumeration_on_small_ranges() {
    compare(300, |rng| {
        let (nodes, links, max_weight) =
            [(3, 3, 4), (3, 4, 3), (4, 4, 3), (4, 5, 2), (4, 6, 2)][rng.usize(..5)];
        let instance = network(rng, nodes, links);
        let mut constraints = options(rng, &instance, max_weight, max_weight);
        constraints.max_changes = one_in(rng, 3).then(|| rng.usize(..9));
        (instance, constraints)
    });
}

#[test]
fn agrees_with_plain_enumeration_on_few_changes() {
    compare(300, |rng| {
        let nodes = rng.usize(4..=7);
        let links = nodes + rng.usize(1..=4);
        let instance = network(rng, nodes, links);
        let changes = rng.usize(..=3);
        let mut constraints = options(
            rng,
            &instance,
            [9, 30, 7, 3][changes],
            [9, 9, 4, 3][changes],
        );
        constraints.max_changes = Some(changes);
        (instance, constraints)
    });
}

#[test]
fn agrees_with_plain_enumeration_on_long_ranges() {
    compare(150, |rng| {
        let nodes = rng.usize(3..=4);
        let instance = network(rng, nodes, nodes + 1);
        let free = rng.usize(2..=3);
        let mut constraints = options(rng, &instance, [48, 20][free - 2], 3);
        // Arcs that leave one node compete, so that the difference of their weights matters.
        constraints.keep = instance
            .arc_ids()
            .sorted_by_key(|&arc| instance[arc].from)
            .skip(free)
            .collect();
        constraints.symmetric = false;
        constraints.max_changes = Some(2);
        (instance, constraints)
    });
}

/// Parallel links, all but two kept, so that the best weights lie on a long diagonal, at its
/// end, or just off it.
#[test]
fn agrees_with_plain_enumeration_where_weights_compete() {
    compare(200, |rng| {
        let mut builder = InstanceBuilder::new();
        let [a, b] = ["A", "B"].map(|name| builder.node(name));
        let links = rng.usize(2..=4);
        for link in 0..links {
            let spec = builder.link(format!("l{link}"), a, b, rng.u64(8..=10));
            spec.one_way().delay(rng.u64(..6));
        }
        builder.demand("d", a, b, 10).max_delay(3);
        let constraints = Constraints {
            max_weight: 40,
            ties: Ties::Split,
            current: Some((0..links).map(|_| rng.u32(1..=44)).collect_vec().into()),
            keep: (2..links).map(ArcId::new).collect(),
            max_changes: rng.bool().then_some(2),
            ..Constraints::default()
        };
        (builder.build().unwrap(), constraints)
    });
}

#[test]
fn a_stop_is_a_pause_and_loses_nothing() {
    let mut builder = InstanceBuilder::new();
    let [a, b] = ["A", "B"].map(|name| builder.node(name));
    for name in ["one", "two", "three"] {
        builder.link(name, a, b, 10);
    }
    builder.demand("d", a, b, 10);
    let instance = builder.build().unwrap();
    let constraints = Constraints {
        ties: Ties::Split,
        max_weight: 3,
        ..Constraints::default()
    };
    let third = Ratio::new(1, 3).unwrap();
    let mut search = Enumeration::new(&instance, &constraints).unwrap();
    let mut run = |stop| search.run(u64::MAX, Some(Cutoff::AtMost(third)), &|_| true, stop);
    assert!(matches!(
        run(Stop::never().within(Duration::ZERO)),
        Step::Paused
    ));
    assert!(matches!(run(Stop::never()), Step::Found(found) if found.congestion == third));
    assert!(matches!(run(Stop::never()), Step::Complete));
}

#[test]
fn the_estimate_grows_with_the_limits() {
    let instance = network(&mut Rng::with_seed(1), 20, 40);
    let of = |max_changes| {
        let current = Some(vec![10; instance.arcs().len()].into());
        estimate(
            &instance,
            &Constraints {
                current,
                max_changes,
                ..Constraints::default()
            },
        )
    };
    assert!(of(Some(0)).unwrap() < of(Some(1)).unwrap() && of(Some(1)) < of(Some(3)));
    assert_eq!(of(None), None);
}

/// The two matrices of a network on which the weight search misses the optimum.
#[test]
fn three_changes_reach_seventeen_tenths() {
    let mut builder = InstanceBuilder::new();
    let nodes = ["R0", "R1", "R2", "R3"].map(|name| builder.node(name));
    for (link, (from, to, delay)) in [(0, 1, 4), (1, 2, 2), (1, 3, 0), (2, 1, 4), (1, 3, 1)]
        .into_iter()
        .enumerate()
    {
        builder
            .link(format!("L{link}"), nodes[from], nodes[to], 20)
            .delay(delay);
    }
    // Volumes and capacities are doubled, to be whole.
    let demands = [
        (0, 2, 1, 2, 6, 9),
        (0, 0, 2, 14, 99, 9),
        (0, 1, 3, 34, 99, 2),
        (0, 2, 0, 24, 99, 9),
        (1, 1, 2, 11, 3, 9),
        (1, 2, 1, 3, 99, 1),
        (1, 1, 3, 4, 99, 9),
    ];
    for (index, (matrix, from, to, volume, delay, hops)) in demands.into_iter().enumerate() {
        let demand = builder.demand(format!("D{index}"), nodes[from], nodes[to], volume);
        demand.matrix(matrix).max_delay(delay).max_hops(hops);
    }
    let constraints = Constraints {
        max_weight: 2,
        max_changes: Some(3),
        current: Some(vec![1, 1, 2, 1, 1, 2, 2, 1, 1, 1].into()),
        ..Constraints::default()
    };
    let found = search(&builder.build().unwrap(), &constraints, None, &|_| true);
    assert_eq!(found.last().copied(), Ratio::new(17, 10));
}

/// Runs for at most `effort`. Returns whether it is complete, the last find, and the work.
fn measure(
    instance: &Instance,
    constraints: &Constraints,
    cutoff: Option<Cutoff>,
    effort: u64,
) -> (bool, Option<Ratio>, u64) {
    let mut search = Enumeration::new(instance, constraints).unwrap();
    let mut best = None;
    loop {
        match search.run(
            effort.saturating_sub(search.work()),
            cutoff,
            &|_| true,
            Stop::never(),
        ) {
            Step::Found(solution) => best = Some(solution.congestion),
            step => return (matches!(step, Step::Complete), best, search.work()),
        }
    }
}

#[test]
#[ignore = "a measurement"]
fn most_tiny_cases_are_closed() {
    let (start, mut works, mut closed) = (Instant::now(), Vec::new(), 0);
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (nodes, max_weight) = (rng.usize(4..=6), rng.u32(2..=4));
        let links = rng.usize(nodes.max(5)..=10);
        let instance = network(rng, nodes, links);
        let constraints = options(rng, &instance, max_weight, max_weight);
        let (is_complete, _, work) = measure(&instance, &constraints, None, 1_000_000_000);
        closed += usize::from(is_complete);
        works.push(work);
    }
    works.sort_unstable();
    let (total, time) = (works.iter().sum::<u64>(), start.elapsed());
    println!(
        "{closed} of 200; median work {}, ninth decile {}; {total} in {time:?}",
        works[100], works[180]
    );
    assert!(closed > 100);
}

#[test]
#[ignore = "needs USPR_DATA"]
fn two_changes_are_searched_on_real_networks() {
    let folder = std::path::PathBuf::from(std::env::var("USPR_DATA").unwrap()).join("zoo");
    let table = std::fs::read_to_string(folder.join("PLANNING.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let columns: Vec<_> = row.split('\t').collect();
        let options = ReadOptions {
            demands: vec![folder.join(format!("{}.demands", columns[0]))],
            ..ReadOptions::default()
        };
        let network = format::read(folder.join(format!("{}.graph", columns[0])), &options);
        let instance = network.unwrap().instance;
        let current: Vec<_> = instance
            .arcs()
            .iter()
            .map(|arc| arc.weight.unwrap())
            .collect();
        let goal = Ratio::new(
            columns[6].replace('.', "").parse::<u64>().unwrap() + 1,
            1_000_000,
        );
        for (changes, cutoff) in [(1, None), (2, goal.map(Cutoff::AtMost))] {
            let constraints = Constraints {
                ties: Ties::Split,
                current: Some(Weights::from(current.clone())),
                max_changes: Some(changes),
                ..Constraints::default()
            };
            let start = Instant::now();
            let (is_complete, best, work) =
                measure(&instance, &constraints, cutoff, 60_000_000_000);
            let (best, guess) = (best.map(Ratio::to_f64), estimate(&instance, &constraints));
            println!(
                "{} {changes}: {best:?}, work {work} of {guess:?}, {:?}",
                columns[0],
                start.elapsed()
            );
            assert!(is_complete);
        }
    }
}
