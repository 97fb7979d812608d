//! No step refutes a true routing.
//!
//! Each case plants weights, makes the bounds and the cutoff as tight as those weights allow, and
//! assumes some true literals. Whatever the rule and its arguments, a step must then find no
//! contradiction and imply no false literal.

use fastrand::Rng;
use itertools::Itertools;
use quickcheck::quickcheck;
use uspr::audit::{Reason, VerifyOptions, check, solution, verify};
use uspr::{ArcId, Constraints, Instance, InstanceBuilder, NodeId, Ratio, Routing};
use uspr::{Scenario, Ties};

struct Planted {
    instance: Instance,
    constraints: Constraints,
    weights: Vec<u32>,
    /// The same network with a demand for every pair, and their paths.
    all_pairs: (Instance, Routing),
    cutoff: Ratio,
}

fn plant(random: &mut Rng, most_nodes: usize) -> Planted {
    let mut builder = InstanceBuilder::new();
    let mut nodes = (0..random.usize(3..=most_nodes))
        .map(|node| builder.node(&node.to_string()))
        .collect_vec();
    let one_way_share = [0, 1, 3][random.usize(..3)];
    for link in 0..random.usize(2..9) {
        random.shuffle(&mut nodes);
        let link = builder.link(link.to_string(), nodes[0], nodes[1], random.u64(0..6));
        link.delay(random.u64(0..4));
        if random.u8(..4) < one_way_share {
            link.one_way();
        }
    }
    let mut full = builder.clone();
    for ends in nodes.iter().permutations(2) {
        full.demand("D", *ends[0], *ends[1], 1);
    }
    let full = full.build().unwrap();

    // Distinct powers of two leave no ties.
    let mut constraints = Constraints::default();
    constraints.symmetric = random.bool();
    let mut weights = full.arc_ids().map(|arc| 1 << arc.index()).collect_vec();
    random.shuffle(&mut weights);
    for arc in full.arc_ids().filter(|_| constraints.symmetric) {
        weights[arc.index()] = weights[full[arc].reverse.unwrap_or(arc).index()];
    }
    let listed = full
        .arc_ids()
        .zip(weights.iter().map(|&weight| weight.into()))
        .collect_vec();
    let routing = verify(&full, &listed, &VerifyOptions::default())
        .traffic
        .unwrap()
        .routing;

    for (pair, path) in full.pairs().iter().zip(routing.paths()) {
        if random.bool() && !path.is_empty() && path.iter().all(|&arc| full[arc].capacity > 0) {
            let demand = builder.demand("D", pair.source, pair.target, random.u64(1..5));
            demand.matrix(random.u16(..2));
            if random.bool() {
                demand.max_delay(path.iter().map(|&arc| full[arc].delay).sum::<u64>());
            }
            if random.bool() {
                demand.max_hops(path.len() as u32);
            }
        }
    }
    let instance = builder.build().unwrap();
    let reached = solution(&instance, &constraints, &weights.clone().into())
        .unwrap()
        .congestion;
    let cutoff = Ratio::new(reached.numerator() * 1000 + 1, reached.denominator() * 1000).unwrap();
    Planted {
        instance,
        constraints,
        weights,
        all_pairs: (full, routing),
        cutoff,
    }
}

impl Planted {
    fn path(&self, source: usize, target: usize) -> &[ArcId] {
        let (full, routing) = &self.all_pairs;
        let pair = full.find_pair(NodeId::new(source), NodeId::new(target));
        pair.map_or(&[], |pair| routing.path(pair))
    }

    /// The false literals of the pairs among `nodes`.
    fn false_literals(&self, nodes: &[usize]) -> Vec<String> {
        let mut literals = Vec::new();
        for (&s, &t) in nodes
            .iter()
            .cartesian_product(nodes)
            .filter(|(s, t)| s != t)
        {
            let path = self.path(s, t);
            let ends = path
                .iter()
                .flat_map(|&arc| [self.instance[arc].from, self.instance[arc].to]);
            let visited = ends.map(NodeId::index).collect_vec();
            let sign = |holds| if holds { "-" } else { "" };
            let of_arc = |a: ArcId| format!("{}{s}.{t}.a{}", sign(path.contains(&a)), a.index());
            literals.extend(self.instance.arc_ids().map(of_arc));
            literals.extend(
                nodes
                    .iter()
                    .map(|v| format!("{}{s}.{t}.n{v}", sign(visited.contains(v)))),
            );
        }
        literals
    }

    fn check(&self, proof: &str) -> Result<(), Reason> {
        let text = format!("uspr-certificate 1\nclaim bound 0\nproof\n{proof}\nend\n");
        let verdict = check(&self.instance, &self.constraints, &[], text.as_bytes());
        verdict.map(drop).map_err(|rejection| rejection.reason)
    }

    /// Reductions that the checker takes and that keep the planted paths, and the nodes that remain.
    fn reduce(&self, random: &mut Rng) -> (String, Vec<usize>) {
        let (mut text, mut nodes) = (
            String::new(),
            (0..self.instance.nodes().len()).collect_vec(),
        );
        let mut attempt = |line: String| {
            let taken = self.check(&format!("{text}{line}")).is_ok();
            text += if taken { &line } else { "" };
            taken
        };
        for _ in 0..4 {
            let [a, b] = [(); 2].map(|()| random.usize(..self.weights.len()));
            if self.weights[a] > self.weights[b] {
                attempt(format!("drop {a} {b}\n"));
            }
        }
        random.shuffle(&mut nodes);
        if nodes.len() > 3 && attempt(format!("fold {}\n", nodes[0])) {
            nodes.remove(0);
        }
        (text, nodes)
    }

    /// A walk that starts with a random arc out of `source` and then takes a shortest path.
    fn deviation(&self, random: &mut Rng, source: usize, target: usize) -> String {
        let first = random.choice(self.instance.arcs_out(NodeId::new(source)));
        let rest = first.map_or(&[][..], |&arc| {
            self.path(self.instance[arc].to.index(), target)
        });
        first
            .into_iter()
            .chain(rest)
            .map(|arc| arc.index())
            .join(" ")
    }

    /// A step on the pair from `s` to `t`, mostly about `element`. Clause 1 is stored.
    fn step(&self, random: &mut Rng, [s, t, v]: [usize; 3], element: &str) -> String {
        let row = |random: &mut Rng| {
            let matrix = random.usize(..self.instance.matrix_count());
            format!("{matrix} {}", random.usize(..self.weights.len()))
        };
        let terms = 0..random.usize(1..4);
        match random.u8(..9) {
            0 => format!("degree {s} {t} {}", [s, t, v][random.usize(..3)]),
            1 => format!("subpath {s} {v} {t} {element}"),
            2 => format!("mirror {s} {t} {element}"),
            3 => format!("load {}", row(random)),
            4 => format!("path {s} {t}"),
            5 => format!(
                "price {}",
                terms
                    .map(|_| format!("{} {}", row(random), random.u8(..4)))
                    .join(" ")
            ),
            6 => {
                let term = |_| match (random.u8(..6), random.i8(0..4)) {
                    (0, y) => format!("l {} {y}", row(random)),
                    (1, y) => format!("d {s} {t} {y}"),
                    (2, y) => format!("h {s} {t} {y}"),
                    (3, y) => format!("c 1 {y}"),
                    (_, y) => format!("f {s} {t} {} {}", [s, t, v][random.usize(..3)], y - 2),
                };
                format!("lp {}", terms.map(term).join(" "))
            }
            7 => {
                let [p, q] = [(); 2].map(|()| self.deviation(random, s, t));
                format!(
                    "detour 1 {s} {t} {p} / {q} ; {} {s} {t} {q} / {p} ;",
                    random.u8(1..3)
                )
            }
            _ => "clause 1".into(),
        }
    }
}

quickcheck! {
    fn no_step_refutes_a_true_routing(seed: u64) -> () {
        let random = &mut Rng::with_seed(seed);
        let planted = plant(random, 5);
        let (reductions, mut nodes) = planted.reduce(random);
        let wrong = planted.false_literals(&nodes);
        let mut refuted = 0;
        for _ in 0..400 {
            random.shuffle(&mut nodes);
            let [s, t, v] = [nodes[0], nodes[1], nodes[2]];
            let of_pair = wrong.iter().filter(|l| l.trim_start_matches('-').starts_with(&format!("{s}.{t}.")));
            let goal = random.choice(of_pair.collect_vec()).unwrap();
            let share = [1, 5, 9, 10][random.usize(..4)];
            let assumed = wrong.iter().filter(|&l| random.u8(..10) < share && l != goal).join(" ");
            let step = planted.step(random, [s, t, v], goal.rsplit('.').next().unwrap());
            let conclusion = if random.u8(..4) > 0 { format!(" : {goal}") } else { String::new() };
            let either = goal.trim_start_matches('-');
            let proof = format!(
                "{reductions}cutoff {}\nlemma 1 {either} -{either}\nqed\nlemma 2 {assumed} {}\n{step}{conclusion}\nqed",
                planted.cutoff,
                wrong[0],
            );
            // `NotClosed` would mean that the step was accepted.
            match planted.check(&proof) {
                Err(Reason::NoContradiction | Reason::NotImplied(_)) => refuted += 1,
                Err(Reason::Refused(_) | Reason::Syntax("an arc", _)) => {}
                other => panic!("{other:?} for\n{proof}"),
            }
        }
        assert!(refuted >= 20, "only {refuted} steps reached their test");
    }
}

/// Under any mixture of failures, stretch and splitting, prices never refute the audited congestion.
#[test]
fn no_price_refutes_weights_that_survive() {
    let (mut tried, mut tight) = (0, 0);
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let mut planted = plant(random, 5);
        let (instance, constraints) = (&planted.instance, &mut planted.constraints);
        let scenarios = [Scenario::links(instance), Scenario::nodes(instance)].concat();
        constraints
            .survive
            .extend(random.choice(scenarios).filter(|_| random.bool()));
        constraints.failure_stretch = random.bool().then(|| "1.5".parse().unwrap());
        if random.bool() {
            (constraints.ties, constraints.symmetric) = (Ties::Split, false);
            planted.weights.fill_with(|| random.u32(1..3));
        }
        let Ok(solved) = solution(instance, constraints, &planted.weights.clone().into()) else {
            continue;
        };
        let down = constraints.survive.first().map(|one| one.arcs(instance));
        let listed = |arcs: &Vec<ArcId>| arcs.iter().map(|arc| arc.index()).join(" ");
        let failure = (down.as_ref()).map_or(String::new(), |a| format!("failure {}", listed(a)));
        let live = (instance.arc_ids()).filter(|arc| !down.iter().flatten().contains(arc));
        let live = live.collect_vec();
        let reached = solved.congestion;
        for _ in 0..20 {
            let matrix = random.usize(..instance.matrix_count());
            let price = |arc: &ArcId| format!("{matrix} {} {}", arc.index(), random.u8(..4) / 2);
            let prices = live.iter().map(price).join(" ");
            let check =
                |cutoff| planted.check(&format!("{failure}\ncutoff {cutoff}\nprice {prices}"));
            let above = Ratio::new(reached.numerator() * 1000 + 1, reached.denominator() * 1000);
            assert_eq!(
                check(above.unwrap()),
                Err(Reason::NoContradiction),
                "{seed}"
            );
            tried += 1;
            tight += usize::from(check(reached).is_ok());
        }
    }
    assert!(tried > 3000 && tight > 200, "{tight} of {tried}");
}

/// The arcs of a part, by their ends and in order.
fn arcs_of_part(instance: &Instance, part: &[usize]) -> Vec<(usize, usize)> {
    let mut arcs = Vec::new();
    for &source in part {
        let mut reached = vec![source];
        for _ in instance.nodes() {
            for arc in instance.arcs() {
                let (from, to) = (arc.from.index(), arc.to.index());
                let may_leave = from == source || !part.contains(&from);
                if may_leave && reached.contains(&from) && !reached.contains(&to) {
                    reached.push(to);
                }
            }
        }
        let targets = part.iter().filter(|v| reached[1..].contains(v));
        arcs.extend(targets.map(|&target| (source, target)));
    }
    arcs
}

/// The planted paths, read as paths of a part, survive every step on it.
#[test]
fn no_step_on_a_part_refutes_a_true_routing() {
    let (mut tried, mut tight) = (0, 0);
    for seed in 0..1500 {
        let random = &mut Rng::with_seed(seed);
        let planted = plant(random, 7);
        let (instance, (reductions, mut part)) = (&planted.instance, planted.reduce(random));
        part.truncate(random.usize(2..=part.len()));
        part.sort_unstable();
        let arcs = arcs_of_part(instance, &part);
        let mut wrong = Vec::new();
        for (s, t) in part.iter().permutations(2).map(|ends| (*ends[0], *ends[1])) {
            let path = planted.path(s, t);
            let start = path.first().map(|&arc| instance[arc].from);
            let nodes = start
                .into_iter()
                .chain(path.iter().map(|&arc| instance[arc].to));
            let nodes = Vec::from_iter(nodes.map(NodeId::index).filter(|v| part.contains(v)));
            let sign = |holds| if holds { "-" } else { "" };
            for (arc, ends) in arcs.iter().enumerate() {
                let used = nodes.windows(2).any(|hop| (hop[0], hop[1]) == *ends);
                wrong.push(format!("{}{s}.{t}.a{arc}", sign(used)));
            }
            wrong.extend((part.iter()).map(|v| format!("{}{s}.{t}.n{v}", sign(nodes.contains(v)))));
        }
        let matrix = random.usize(..instance.matrix_count());
        let head = format!("{reductions}part {matrix} {}", part.iter().join(" "));
        let reached = solution(
            instance,
            &planted.constraints,
            &planted.weights.clone().into(),
        );
        let reached = reached.unwrap().congestion;
        for _ in 0..12 * usize::from(!arcs.is_empty()) {
            let mut price = |arc| format!("0 {arc} {}", random.u8(..5) / 2);
            let prices = (0..arcs.len()).map(&mut price).join(" ");
            let (arc, one) = (random.usize(..arcs.len()), random.u8(1..3));
            let step = match random.u8(..6) {
                0 => format!("load 0 {arc}"),
                1 => format!("lp l 0 {arc} {one}"),
                2 => format!("price 0 {arc} {one}"),
                _ => format!("price {prices}"),
            };
            let goal = random.choice(&wrong).unwrap();
            let share = [0, 5, 10][random.usize(..3)];
            let assumed = (wrong
                .iter()
                .filter(|&l| random.u8(..10) < share && l != goal))
            .join(" ");
            let conclusion = if random.bool() {
                format!(" : {goal}")
            } else {
                String::new()
            };
            let proof = |cutoff| {
                format!("{head}\ncutoff {cutoff}\nlemma 1 {assumed}\n{step}{conclusion}\nqed")
            };
            match planted.check(&proof(planted.cutoff)) {
                Err(Reason::NoContradiction | Reason::NotImplied(_)) => tried += 1,
                other => panic!("{other:?} with seed {seed} for\n{}", proof(planted.cutoff)),
            }
            tight += usize::from(planted.check(&proof(reached)).is_ok());
        }
    }
    assert!(tried > 10_000 && tight > 500, "{tight} of {tried}");
}
