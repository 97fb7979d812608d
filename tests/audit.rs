//! The weight audit, on worked cases and against a listing of all simple paths.

use itertools::Itertools;
use quickcheck::quickcheck;
use uspr::audit::{Audit, VerifyOptions, Violation, solution, verify};
use uspr::{ArcId, Constraints, Instance, InstanceBuilder, NodeId, PairId, PinnedPath, Ratio};

const PAIR: PairId = PairId::new(0);

/// From A to D over B (arcs 0, 2; slow) or over C (arcs 4, 6; of this capacity).
fn square(lower_capacity: u64, max_delay: u64) -> Instance {
    let mut builder = InstanceBuilder::new();
    let [a, b, c, d] = ["A", "B", "C", "D"].map(|name| builder.node(name));
    builder.link("AB", a, b, 10).delay(4);
    builder.link("BD", b, d, 10).delay(3);
    builder.link("AC", a, c, 20).delay(1);
    builder.link("CD", c, d, lower_capacity).delay(1);
    builder.demand("D1", a, d, 7).max_delay(max_delay);
    builder.build().unwrap()
}

fn arcs<const N: usize>(ids: [usize; N]) -> Vec<ArcId> {
    ids.map(ArcId::new).to_vec()
}

fn listed(weights: &[i64]) -> Vec<(ArcId, i64)> {
    (0..).map(ArcId::new).zip(weights.iter().copied()).collect()
}

fn audit(instance: &Instance, weights: &[i64], set: impl Fn(&mut VerifyOptions)) -> Audit {
    let mut options = VerifyOptions::default();
    set(&mut options);
    verify(instance, &listed(weights), &options)
}

fn messages(instance: &Instance, audit: &Audit) -> Vec<String> {
    audit
        .violations
        .iter()
        .map(|violation| violation.describe(instance))
        .collect()
}

const OVER_C: [i64; 8] = [4, 4, 1, 1, 1, 1, 1, 1];

#[test]
fn valid_weights_give_paths_congestion_and_margin() {
    let instance = square(20, 2);
    let audit = audit(&instance, &OVER_C, |_| ());
    assert!(audit.is_valid());
    let traffic = audit.traffic.unwrap();
    assert_eq!(traffic.routing.path(PAIR), arcs([4, 6]));
    assert_eq!(
        (traffic.congestion.exact, traffic.split),
        (Ratio::new(7, 20), false)
    );
    let nearest = traffic.nearest_tie.unwrap();
    assert_eq!((nearest.margin, nearest.other), (3, arcs([0, 2])));
    let solved = solution(&instance, &Constraints::default(), &traffic.weights).unwrap();
    assert_eq!(
        (solved.routing, Some(solved.congestion)),
        (traffic.routing, Ratio::new(7, 20))
    );
}

#[test]
fn a_tie_shows_both_paths_splits_the_load_and_holds_each_path_to_the_bounds() {
    let instance = square(0, 5);
    let audit = audit(&instance, &[1; 8], |_| ());
    assert_eq!(
        messages(&instance, &audit),
        [
            "demand D1 from A to D has a tie at weight 2: A -> B -> D and A -> C -> D",
            "demand D1 from A to D takes A -> B -> D with delay 7, which is 2 over its bound of 5",
            "demand D1 from A to D takes A -> C -> D, but link CD from C to D has no capacity",
        ]
    );
    let json = serde_json::to_string(&audit).unwrap();
    assert!(json.contains(r#"{"kind":"tie","pair":0,"path":[0,2],"other":[4,6],"total":2}"#));
    let traffic = audit.traffic.unwrap();
    assert!(traffic.split);
    assert_eq!(traffic.loads, [[3.5, 0.0, 3.5, 0.0, 3.5, 0.0, 3.5, 0.0]]);
    assert_eq!(
        (traffic.utilisations[0], traffic.utilisations[6]),
        (Some(0.35), None)
    );
}

#[test]
fn parallel_links_tie_and_the_congestion_limit_is_exact_on_thirds() {
    let mut builder = InstanceBuilder::new();
    let [a, b] = ["A", "B"].map(|name| builder.node(name));
    for name in ["P", "Q", "R"] {
        builder.link(name, a, b, 1).one_way();
    }
    builder.demand("D1", a, b, "0.1".parse::<uspr::Decimal>().unwrap());
    let instance = builder.build().unwrap();
    let at = |limit| audit(&instance, &[1; 3], |options| options.max_congestion = limit);
    assert_eq!(
        messages(&instance, &at(Ratio::new(1, 30))),
        ["demand D1 from A to B has a tie at weight 1: A -[P]-> B and A -[R]-> B"]
    );
    let just_below = at(Ratio::new(10u64.pow(17) - 1, 30 * 10u64.pow(17)));
    let exceeded = |v: &&Violation| matches!(v, Violation::CongestionExceeded { .. });
    assert_eq!(just_below.violations.iter().filter(exceeded).count(), 3);
    assert_eq!(just_below.traffic.unwrap().loads[0][0], 1.0 / 30.0);
}

#[test]
fn a_faulty_list_is_reported_arc_by_arc() {
    let instance = square(20, 9);
    let mut weights = listed(&[0, -3, 65535, 1, 1, 1, 1]);
    weights.extend([(ArcId::new(3), 5), (ArcId::new(8), 1)]);
    let audit = verify(&instance, &weights, &VerifyOptions::default());
    assert_eq!(
        messages(&instance, &audit),
        [
            "the network has no arc number 8",
            "link AB from A to B has weight 0, outside the range 1 to 65534",
            "link AB from B to A has weight -3, outside the range 1 to 65534",
            "link BD from B to D has weight 65535, outside the range 1 to 65534",
            "link BD from D to B is listed 2 times, with weights 1, 5",
            "link CD from D to C has no weight",
        ]
    );
    assert_eq!(audit.traffic, None);
}

#[test]
fn each_constraint_is_checked_by_both_audits() {
    let instance = square(20, 9);
    let weights = [4, 3, 1, 1, 1, 1, 1, 1];
    let expect = |set: &dyn Fn(&mut Constraints), expected: &[&str]| {
        let audit = audit(&instance, &weights, |options| set(&mut options.constraints));
        assert_eq!(messages(&instance, &audit), expected);
        let mut constraints = Constraints::default();
        set(&mut constraints);
        let quick = solution(&instance, &constraints, &audit.traffic.unwrap().weights);
        assert_eq!(quick.err().unwrap_or_default(), audit.violations);
    };
    let pin = |pair, path| vec![PinnedPath::new(PairId::new(pair), arcs::<2>(path))];
    let changes = |c: &mut Constraints, most| {
        (c.current, c.max_changes) = (Some(vec![1; 8].into()), Some(most))
    };
    expect(
        &|c| (c.max_weight, c.max_path_weight, c.fixed) = (4, Some(2), pin(0, [4, 6])),
        &[],
    );
    expect(&|c| changes(c, 2), &[]);
    expect(
        &|c| changes(c, 1),
        &["2 of the weights differ from the current ones, and at most 1 may"],
    );
    expect(
        &|c| c.max_weight = 3,
        &["link AB from A to B has weight 4, outside the range 1 to 3"],
    );
    expect(
        &|c| c.symmetric = true,
        &["link AB from A to B has weight 4, but 3 in the other direction"],
    );
    expect(
        &|c| c.max_path_weight = Some(1),
        &["demand D1 from A to D takes A -> C -> D with total weight 2, over the limit of 1"],
    );
    expect(
        &|c| c.fixed = pin(0, [0, 2]),
        &["demand D1 from A to D takes A -> C -> D, but is pinned to A -> B -> D"],
    );
    expect(
        &|c| c.fixed = pin(0, [4, 9]),
        &["the network has no arc number 9"],
    );
    expect(
        &|c| c.fixed = pin(1, [4, 6]),
        &["the network has no demand pair number 1"],
    );
}

#[test]
fn a_failure_shows_the_bound_that_it_breaks() {
    let instance = square(20, 2);
    let audit = audit(&instance, &OVER_C, |options| options.failures = true);
    assert!(audit.is_valid());
    let missed = audit
        .failures
        .iter()
        .map(|failure| failure.missed_bounds.len());
    assert_eq!(missed.collect_vec(), [0, 0, 1, 1]);
    assert_eq!(audit.failures[3].congestion.exact, Ratio::new(7, 10));
    let witness = Violation::DelayExceeded {
        pair: PAIR,
        path: arcs([0, 2]),
        delay: 7,
        bound: 2,
    };
    assert_eq!(audit.failures[3].witnesses, [witness]);
}

/// A small network with one-way and parallel links, two matrices, and weights that often tie.
fn random_case(seed: u64) -> (Instance, Vec<i64>) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut builder = InstanceBuilder::new();
    let mut nodes = (0..random.usize(3..8))
        .map(|node| builder.node(&format!("N{node}")))
        .collect_vec();
    for link in 0..random.usize(3..14) {
        random.shuffle(&mut nodes);
        let link = builder.link(format!("L{link}"), nodes[0], nodes[1], random.u64(0..12));
        link.delay(random.u64(0..5));
        if random.u8(..3) == 0 {
            link.one_way();
        }
    }
    for demand in 0..random.usize(1..9) {
        random.shuffle(&mut nodes);
        let demand = builder.demand(format!("D{demand}"), nodes[0], nodes[1], random.u64(1..9));
        demand
            .matrix(random.u16(..2))
            .max_delay(random.u64(3..20))
            .max_hops(random.u32(1..9));
    }
    let instance = builder.build().unwrap();
    let most = [2, 5, 40][random.usize(..3)];
    let weights = instance.arc_ids().map(|_| random.i64(1..=most)).collect();
    (instance, weights)
}

/// The audit's facts, found by listing all simple paths that avoid the arcs that are down.
struct Listing<'a> {
    instance: &'a Instance,
    weights: &'a [i64],
    down: &'a [ArcId],
}

impl Listing<'_> {
    fn total(&self, path: &[ArcId]) -> i64 {
        path.iter().map(|arc| self.weights[arc.index()]).sum()
    }

    fn paths(&self, visited: &[NodeId], target: NodeId) -> Vec<Vec<ArcId>> {
        let node = visited[visited.len() - 1];
        if node == target {
            return vec![Vec::new()];
        }
        let mut paths = Vec::new();
        for &arc in self.instance.arcs_out(node) {
            let next = self.instance[arc].to;
            if !visited.contains(&next) && !self.down.contains(&arc) {
                let rests = self.paths(&[visited, &[next]].concat(), target);
                paths.extend(rests.iter().map(|rest| [&[arc], &rest[..]].concat()));
            }
        }
        paths
    }

    fn shortest(&self, source: NodeId, target: NodeId) -> Vec<Vec<ArcId>> {
        self.paths(&[source], target)
            .into_iter()
            .min_set_by_key(|path| self.total(path))
    }

    /// Whether the pair is tied, too slow, too long, without capacity, and disconnected.
    fn faults(&self, pair: PairId) -> [bool; 5] {
        let (instance, pair) = (self.instance, &self.instance[pair]);
        let paths = self.shortest(pair.source, pair.target);
        let delay = |path: &Vec<ArcId>| path.iter().map(|&arc| instance[arc].delay).sum::<u64>();
        [
            paths.len() > 1,
            paths.iter().any(|path| Some(delay(path)) > pair.max_delay),
            paths
                .iter()
                .any(|path| Some(path.len() as u32) > pair.max_hops),
            paths
                .iter()
                .flatten()
                .any(|&arc| instance[arc].capacity == 0),
            paths.is_empty(),
        ]
    }

    fn spread(&self, node: NodeId, target: NodeId, volume: f64, loads: &mut [f64]) {
        let paths = self.shortest(node, target);
        let next_hops = paths
            .iter()
            .filter_map(|path| path.first())
            .unique()
            .collect_vec();
        for &&arc in &next_hops {
            let share = volume / next_hops.len() as f64;
            loads[arc.index()] += share;
            self.spread(self.instance[arc].to, target, share, loads);
        }
    }

    fn has_congestion(&self, expected: f64) -> bool {
        let mut worst = 0.0f64;
        for matrix in 0..self.instance.matrix_count() {
            let mut loads = vec![0.0; self.weights.len()];
            for (pair, &volume) in self
                .instance
                .pairs()
                .iter()
                .zip(self.instance.volumes(matrix))
            {
                self.spread(pair.source, pair.target, volume as f64, &mut loads);
            }
            for (load, arc) in loads
                .iter()
                .zip(self.instance.arcs())
                .filter(|(_, arc)| arc.capacity > 0)
            {
                worst = worst.max(load / arc.capacity as f64);
            }
        }
        (worst - expected).abs() < 1e-9
    }
}

fn kind(violation: &Violation) -> (PairId, usize) {
    match *violation {
        Violation::Tie { pair, .. } => (pair, 0),
        Violation::DelayExceeded { pair, .. } => (pair, 1),
        Violation::HopsExceeded { pair, .. } => (pair, 2),
        Violation::NoCapacity { pair, .. } => (pair, 3),
        Violation::Disconnected { pair } => (pair, 4),
        _ => panic!("unexpected {violation:?}"),
    }
}

quickcheck! {
    fn the_audit_agrees_with_a_listing_of_all_paths(seed: u64) -> () {
        (0..5).for_each(|round| compare_with_listing(seed.wrapping_add(round)));
    }
}

fn compare_with_listing(seed: u64) {
    let (instance, weights) = &random_case(seed);
    let audit = audit(instance, weights, |options| options.failures = true);
    let traffic = audit.traffic.as_ref().unwrap();
    let intact = Listing {
        instance,
        weights,
        down: &[],
    };
    let faults = instance.pair_ids().cartesian_product(0..5);
    let faults = faults
        .filter(|&(pair, kind)| intact.faults(pair)[kind])
        .collect_vec();
    assert_eq!(audit.violations.iter().map(kind).collect_vec(), faults);
    assert_eq!(
        solution(instance, &Constraints::default(), &traffic.weights).is_ok(),
        faults.is_empty()
    );
    assert!(intact.has_congestion(traffic.congestion.value));

    let margins = instance.pairs().iter().filter_map(|pair| {
        let paths = intact.paths(&[pair.source], pair.target);
        let (best, second) = paths
            .iter()
            .map(|path| intact.total(path))
            .sorted()
            .next_tuple()?;
        Some(second - best)
    });
    assert_eq!(
        traffic.nearest_tie.as_ref().map(|tie| tie.margin as i64),
        margins.min()
    );
    if let Some(tie) = &traffic.nearest_tie {
        let pair = &instance[tie.pair];
        assert!(
            intact
                .paths(&[pair.source], pair.target)
                .contains(&tie.other)
                && tie.other != tie.path
        );
        assert_eq!(
            intact.total(&tie.other) - intact.total(&tie.path),
            tie.margin as i64
        );
    }

    let failed = audit
        .failures
        .iter()
        .flat_map(|failure| failure.arcs.clone());
    assert!(failed.sorted().eq(instance.arc_ids()));
    for failure in &audit.failures {
        let broken = Listing {
            down: &failure.arcs,
            ..intact
        };
        let new = |kinds: &[usize]| {
            let is_new = |&pair: &PairId| {
                kinds
                    .iter()
                    .any(|&kind| broken.faults(pair)[kind] && !intact.faults(pair)[kind])
            };
            instance.pair_ids().filter(is_new).collect_vec()
        };
        assert_eq!(failure.new_ties, new(&[0]));
        assert_eq!(failure.missed_bounds, new(&[1, 2]));
        assert_eq!(failure.without_capacity, new(&[3]));
        assert_eq!(failure.disconnected, new(&[4]));
        assert!(broken.has_congestion(failure.congestion.value));
    }
}
