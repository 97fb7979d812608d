//! The rollout planner against enumeration, and its replay against forged plans.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fastrand::Rng;
use itertools::Itertools;
use uspr::audit::{self, ReplayError, VerifyOptions, Violation};
use uspr::rollout::{self, Error, Options, Plan, Step};
use uspr::{ArcId, Constraints, Instance, InstanceBuilder, NodeId, Ratio, Scenario, Ties, Weights};

struct Case {
    instance: Instance,
    constraints: Constraints,
    old: Weights,
    new: Weights,
}

impl Case {
    /// A ring with chords, some one-way or parallel. With `faults`, steps can miss bounds and lose traffic.
    fn draw(rng: &mut Rng, nodes: usize, changes: usize, most: u32, faults: bool) -> Self {
        Self::draw_with_lans(rng, [nodes, 0], changes, most, faults)
    }

    /// The same with bundles: the n-th link has n mod 3 more members. `None` if others are joined too.
    fn bundled(self) -> Option<Self> {
        let (old, mut network) = (&self.instance, InstanceBuilder::new());
        old.nodes()
            .iter()
            .for_each(|node| _ = network.node(&node.name));
        for (index, link) in old.links().iter().enumerate() {
            for member in 0..=index % 3 {
                let arc = &old[link.forward];
                let spec =
                    network.link(format!("L{index}.{member}"), arc.from, arc.to, arc.capacity);
                if link.backward.is_none() {
                    spec.one_way();
                }
            }
        }
        for demand in old.demands() {
            let pair = &old[demand.pair];
            network.demand(&demand.name, pair.source, pair.target, demand.volume);
        }
        network.bundle();
        let instance = network.build().unwrap();
        let ends = |arc: &uspr::Arc| (arc.from, arc.to, arc.reverse);
        let is_alike = instance
            .arcs()
            .iter()
            .map(ends)
            .eq(old.arcs().iter().map(ends));
        is_alike.then_some(Self { instance, ..self })
    }

    fn draw_with_lans(
        rng: &mut Rng,
        [nodes, lans]: [usize; 2],
        changes: usize,
        most: u32,
        faults: bool,
    ) -> Self {
        let mut network = InstanceBuilder::new();
        let ids = Vec::from_iter((0..nodes).map(|n| network.node(&format!("N{n}"))));
        let two = |rng: &mut Rng| {
            let from = rng.usize(..nodes);
            (ids[from], ids[(from + rng.usize(1..nodes)) % nodes])
        };
        for link in 0..nodes + rng.usize(..=nodes / 2) {
            let (from, to) = match link < nodes {
                true => (ids[link], ids[(link + 1) % nodes]),
                false => two(rng),
            };
            let is_chord = link >= nodes;
            let capacity = u64::from(!(faults && is_chord && rng.bool())) * rng.u64(5..15);
            let link = network.link(format!("L{link}"), from, to, capacity);
            link.delay(rng.u64(1..4));
            if is_chord && rng.u8(..4) == 0 {
                link.one_way();
            }
        }
        for index in 0..lans {
            let lan = network.lan(&format!("LAN{index}"));
            for port in 0..rng.usize(2..6) {
                let router = ids[rng.usize(..nodes)];
                let port = network.link(format!("P{index}.{port}"), router, lan, rng.u64(5..15));
                port.delay(1);
            }
        }
        for demand in 0..rng.usize(nodes..3 * nodes) {
            let (from, to) = two(rng);
            let demand = network.demand(format!("D{demand}"), from, to, rng.u64(1..10));
            demand.matrix(rng.u16(..2));
            match rng.u8(..4) {
                0 if faults => demand.max_delay(rng.u64(3..8)),
                1 if faults => demand.max_hops(rng.u32(2..4)),
                _ => demand,
            };
        }
        let instance = network.build().unwrap();
        let mut constraints = Constraints::default();
        constraints.ties = Ties::Split;
        constraints.symmetric = rng.u8(..3) == 0;
        constraints.max_path_weight = (faults && rng.bool()).then(|| rng.u64(6..12));
        let mut weight = |arc| rng.u32(1..=most) * u32::from(!instance.leaves_lan(arc));
        let old = Vec::from_iter(instance.arc_ids().map(&mut weight));
        let mut new = old.clone();
        let mut arcs = instance.arc_ids().collect_vec();
        rng.shuffle(&mut arcs);
        // With one LAN its ports change first.
        arcs.sort_by_key(|&arc| lans == 1 && !instance.enters_lan(arc));
        let both = |arc: ArcId| {
            [
                Some(arc),
                instance[arc].reverse.filter(|_| constraints.symmetric),
            ]
        };
        let arcs = arcs.into_iter().flat_map(both).flatten();
        for arc in arcs.filter(|&arc| !instance.leaves_lan(arc)).take(changes) {
            new[arc.index()] = rng.u32(1..=most);
        }
        Self {
            instance,
            constraints,
            old: old.into(),
            new: new.into(),
        }
    }

    fn options(&self) -> Options<'static> {
        let mut options = Options::default();
        options.constraints = self.constraints.clone();
        options.time_limit = Duration::from_secs(3600);
        options
    }

    fn plan(&self) -> Plan {
        rollout::plan(&self.instance, &self.old, &self.new, &self.options()).unwrap()
    }

    fn replay(&self, steps: &[Step]) -> Result<audit::Replay, ReplayError> {
        audit::replay(
            &self.instance,
            &self.constraints,
            &self.old,
            &self.new,
            steps,
        )
    }

    fn verify(&self, weights: &[u32]) -> audit::Audit {
        let mut options = VerifyOptions::default();
        options.constraints = self.constraints.clone();
        Weights::from(weights.to_vec()).verify(&self.instance, &options)
    }

    /// By destination, the arcs on shortest paths, from Bellman's equations.
    fn next_hops(&self, weights: &[u32]) -> Vec<Vec<ArcId>> {
        let instance = &self.instance;
        let to_target = |target: NodeId| {
            let mut distance = vec![u32::MAX / 2; instance.nodes().len()];
            distance[target.index()] = 0;
            let over = |arc: ArcId, d: &[u32]| d[instance[arc].to.index()] + weights[arc.index()];
            for (_, arc) in instance.node_ids().cartesian_product(instance.arc_ids()) {
                let from = instance[arc].from.index();
                distance[from] = distance[from].min(over(arc, &distance));
            }
            let is_tight = |&a: &ArcId| distance[instance[a].from.index()] == over(a, &distance);
            instance.arc_ids().filter(is_tight).collect()
        };
        instance.node_ids().map(to_target).collect()
    }

    /// Each router with each router that `arcs` lead it to, directly or across a LAN.
    fn next_routers(&self, arcs: &[ArcId]) -> Vec<[NodeId; 2]> {
        let instance = &self.instance;
        let ends = arcs
            .iter()
            .map(|&arc| [instance[arc].from, instance[arc].to]);
        let both = ends.clone().cartesian_product(ends.clone());
        let across = both.filter(|(a, b)| a[1] == b[0] && instance[a[1]].lan);
        let direct = ends.filter(|ends| ends.iter().all(|&end| !instance[end].lan));
        direct.chain(across.map(|(a, b)| [a[0], b[1]])).collect()
    }

    /// Hops to routers without a way on are removed. Any that remain lead round a cycle.
    fn loops(&self, before: &[u32], after: &[u32]) -> bool {
        let [before, after] = [before, after].map(|weights| self.next_hops(weights));
        let mut routers = (self.instance.nodes().iter()).positions(|node| !node.lan);
        routers.any(|target| {
            let mut hops = [&before, &after]
                .map(|all| self.next_routers(&all[target]))
                .concat();
            for _ in self.instance.node_ids() {
                let tails = hops.iter().map(|hop| hop[0]).collect_vec();
                hops.retain(|hop| tails.contains(&hop[1]));
            }
            !hops.is_empty()
        })
    }

    /// Each fault as its pair and its kind. Kinds from 2 lose traffic.
    fn faults(&self, weights: &[u32]) -> BTreeSet<(usize, u8)> {
        let violations = self.verify(weights).violations.into_iter();
        let faults = violations.filter_map(|violation| match violation {
            Violation::DelayExceeded { pair, .. } => Some((pair.index(), 0)),
            Violation::HopsExceeded { pair, .. } => Some((pair.index(), 1)),
            Violation::NoCapacity { pair, .. } => Some((pair.index(), 2)),
            Violation::PathWeightExceeded { pair, .. } => Some((pair.index(), 3)),
            _ => None,
        });
        faults.collect()
    }
}

/// What some steps amount to. Less is better, in the order of the fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    loses: bool,
    peak: Ratio,
    faulty: bool,
    steps: usize,
}

impl Score {
    const NONE: Self = Self {
        loses: false,
        peak: Ratio::ZERO,
        faulty: false,
        steps: 0,
    };

    fn then(self, next: Self) -> Self {
        Self {
            loses: self.loses || next.loses,
            peak: self.peak.max(next.peak),
            faulty: self.faulty || next.faulty,
            steps: self.steps + next.steps,
        }
    }
}

struct Enumeration<'a> {
    case: &'a Case,
    excused: BTreeSet<(usize, u8)>,
    known: RefCell<HashMap<Vec<u32>, Score>>,
}

impl<'a> Enumeration<'a> {
    fn new(case: &'a Case) -> Self {
        Self {
            case,
            excused: &case.faults(case.old.as_slice()) | &case.faults(case.new.as_slice()),
            known: RefCell::default(),
        }
    }

    /// Of one step that ends at `weights`.
    fn score(&self, weights: &[u32]) -> Score {
        let mut known = self.known.borrow_mut();
        *known.entry(weights.to_vec()).or_insert_with(|| {
            let faults = &self.case.faults(weights) - &self.excused;
            Score {
                loses: faults.iter().any(|fault| fault.1 >= 2),
                peak: self
                    .case
                    .verify(weights)
                    .congestion()
                    .unwrap()
                    .exact
                    .unwrap(),
                faulty: !faults.is_empty(),
                steps: 1,
            }
        })
    }

    /// The scores of all loop-free ways on from `weights`, where `last` was set last.
    fn scores(
        &self,
        weights: &[u32],
        last: Option<ArcId>,
        memo: &mut HashMap<Vec<u32>, BTreeSet<Score>>,
    ) -> BTreeSet<Score> {
        let (case, mut scores) = (self.case, BTreeSet::new());
        if weights == case.new.as_slice() {
            return [Score::NONE].into();
        }
        if let Some(known) = memo.get(weights) {
            return known.clone();
        }
        let is_open = |arc: &ArcId| weights[arc.index()] != case.new[*arc];
        let reverse = last.and_then(|arc| case.instance[arc].reverse);
        let reverse = reverse.filter(|_| case.constraints.symmetric);
        let forced = last.filter(is_open).or(reverse.filter(is_open));
        let arcs = case.instance.arc_ids().filter(is_open);
        for arc in arcs.filter(|&arc| forced.is_none_or(|forced| forced == arc)) {
            let (now, goal) = (weights[arc.index()], case.new[arc]);
            for weight in (now.min(goal)..=now.max(goal)).filter(|&weight| weight != now) {
                let mut next = weights.to_vec();
                next[arc.index()] = weight;
                if !case.loops(weights, &next) {
                    let rest = self.scores(&next, Some(arc), memo).into_iter();
                    scores.extend(rest.map(|rest| self.score(&next).then(rest)));
                }
            }
        }
        memo.insert(weights.to_vec(), scores.clone());
        scores
    }

    /// Also checks each step of the plan, and what its replay says of it.
    fn score_of(&self, plan: &Plan) -> Score {
        let (case, mut total) = (self.case, Score::NONE);
        let mut weights = case.old.as_slice().to_vec();
        for (step, stage) in plan.steps.iter().zip(&plan.replay.stages) {
            let before = weights.clone();
            weights[step.arc.index()] = step.weight;
            assert!(!case.loops(&before, &weights));
            let (old, new) = (case.old[step.arc], case.new[step.arc]);
            assert!((old.min(new)..=old.max(new)).contains(&step.weight));
            assert_eq!(stage.congestion.exact, Some(self.score(&weights).peak));
            let faults = case.faults(&weights);
            for (pairs, kinds) in [
                (&stage.missed_bounds, 0..2),
                (&stage.without_capacity, 2..3),
                (&stage.path_total_exceeded, 3..4),
            ] {
                let expected = faults.iter().filter(|fault| kinds.contains(&fault.1));
                let expected = expected.map(|fault| fault.0).dedup().collect_vec();
                assert_eq!(pairs.iter().map(|p| p.index()).collect_vec(), expected);
            }
            total = total.then(self.score(&weights));
        }
        assert_eq!(weights, case.new.as_slice());
        total
    }
}

/// Holds the plan to the best score of all, and returns it with all scores.
fn compare_with_enumeration(case: &Case, name: &str) -> (Plan, BTreeSet<Score>) {
    let (plan, all) = (case.plan(), Enumeration::new(case));
    let scores = all.scores(case.old.as_slice(), None, &mut HashMap::new());
    let is_avoidable = scores.iter().any(|score| !score.loses);
    let weigh = |score: &Score| Score {
        loses: score.loses && is_avoidable,
        ..*score
    };
    let (found, best) = (
        weigh(&all.score_of(&plan)),
        scores.iter().map(weigh).min().unwrap(),
    );
    assert!(plan.least_peak && !plan.stopped, "{name}");
    if found.peak < best.peak && !found.faulty {
        // The enumeration has only the plans that finish one arc before the next.
        let arcs = plan.steps.iter().map(|step| step.arc);
        assert!(!arcs.dedup().all_unique() && !plan.fewest_steps, "{name}");
        let ends = [&case.old, &case.new].map(|end| all.score(end.as_slice()).peak);
        assert!(ends.iter().any(|&end| found.peak <= end), "{name}");
        return (plan, scores);
    }
    assert!(plan.fewest_steps || best.faulty, "{name}");
    let steps = if plan.fewest_steps { found } else { best }.steps;
    assert_eq!(Score { steps, ..found }, best, "{name}");
    if !plan.steps.is_empty() {
        assert_eq!(plan.replay.peak.exact, Some(best.peak), "{name}");
    }
    (plan, scores)
}

#[test]
fn with_bundles_the_plan_is_the_best() {
    let cases =
        (0..150).filter_map(|seed| Case::draw(&mut Rng::with_seed(seed), 5, 3, 3, false).bundled());
    let plans = cases.map(|case| compare_with_enumeration(&case, "bundles").0);
    assert!(plans.filter(|plan| plan.steps.len() > 1).count() > 50);
}

#[test]
fn across_lans_the_plan_is_the_best_and_only_routers_can_loop() {
    let (mut ports_in_steps, mut loops) = (0, 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (size, changes) = ([rng.usize(4..10), rng.usize(1..3)], rng.usize(1..4));
        let case = Case::draw_with_lans(rng, size, changes, 3 + seed as u32 % 15, seed % 2 == 1);
        let (plan, _) = compare_with_enumeration(&case, &format!("seed {seed}"));
        let arcs = plan.steps.iter().map(|step| step.arc);
        ports_in_steps += usize::from(arcs.duplicates().any(|arc| case.instance.enters_lan(arc)));

        let mut case = Case::draw_with_lans(rng, size, 1, 30, false);
        case.constraints.symmetric = false;
        let changed = case
            .instance
            .arc_ids()
            .filter(|&arc| case.old[arc] != case.new[arc]);
        let replay = case.replay(
            &changed
                .map(|arc| Step::new(arc, case.new[arc]))
                .collect_vec(),
        );
        let expected = case.loops(case.old.as_slice(), case.new.as_slice());
        assert_eq!(
            matches!(replay, Err(ReplayError::Loop { .. })),
            expected,
            "seed {seed}"
        );
        loops += usize::from(expected);
    }
    assert!(ports_in_steps > 3 && loops > 3, "{ports_in_steps}, {loops}");
}

#[test]
fn the_plan_is_the_best_of_all_orders_and_intermediate_weights() {
    let mut covered = [0; 4];
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (nodes, changes) = (rng.usize(3..8), rng.usize(1..6));
        let case = Case::draw(
            rng,
            nodes,
            changes,
            9 + 6 * (seed as u32 % 3),
            seed % 2 == 1,
        );
        let (plan, scores) = compare_with_enumeration(&case, &format!("seed {seed}"));
        let kinds = [
            !plan.steps.iter().map(|step| step.arc).all_unique(),
            !scores.iter().map(|score| score.peak).all_equal(),
            !scores.iter().map(|score| score.loses).all_equal(),
            scores.first().unwrap().faulty,
        ];
        for (cases, occurs) in covered.iter_mut().zip(kinds) {
            *cases += usize::from(occurs);
        }
    }
    assert!(covered.iter().all(|&cases| cases >= 3), "{covered:?}");
}

#[test]
fn two_arcs_rise_in_turns_where_either_order_overloads() {
    // If AT and BT differ by 2 or more, P or Q takes its thin link.
    let mut network = InstanceBuilder::new();
    let [a, b, p, q, t] = ["A", "B", "P", "Q", "T"].map(|name| network.node(name));
    for (name, from, to, capacity) in [
        ("AT", a, t, 10),
        ("BT", b, t, 10),
        ("PA", p, a, 10),
        ("QB", q, b, 10),
        ("PB", p, b, 1),
        ("QA", q, a, 1),
    ] {
        network.link(name, from, to, capacity).one_way();
    }
    network.demand("P", p, t, 5);
    network.demand("Q", q, t, 5);
    let mut case = Case {
        instance: network.build().unwrap(),
        constraints: Constraints::default(),
        old: vec![1, 1, 1, 1, 3, 3].into(),
        new: vec![4, 4, 1, 1, 3, 3].into(),
    };
    case.constraints.ties = Ties::Split;
    let (plan, scores) = compare_with_enumeration(&case, "in turns");
    assert!(
        scores
            .iter()
            .all(|score| Some(score.peak) == Ratio::new(5, 1))
    );
    assert_eq!(plan.replay.peak.exact, Ratio::new(1, 2));
}

#[test]
fn a_loss_that_no_order_avoids_does_not_hide_the_congestion() {
    // With SM raised first, P's total is too high. With MT lowered first, Q takes US.
    let mut network = InstanceBuilder::new();
    let [s, m, t, u] = ["S", "M", "T", "U"].map(|name| network.node(name));
    for (name, from, to, capacity) in [
        ("SM", s, m, 9),
        ("MT", m, t, 9),
        ("US", u, s, 0),
        ("UT", u, t, 90),
    ] {
        network.link(name, from, to, capacity).one_way();
    }
    network.demand("P", s, t, 1);
    network.demand("Q", u, t, 5);
    let mut case = Case {
        instance: network.build().unwrap(),
        constraints: Constraints::default(),
        old: vec![1, 9, 1, 5].into(),
        new: vec![9, 1, 1, 5].into(),
    };
    case.constraints.max_path_weight = Some(10);
    let (plan, scores) = compare_with_enumeration(&case, "two losses");
    assert!(scores.iter().all(|score| score.loses));
    assert_eq!(plan.replay.stages[0].path_total_exceeded.len(), 1);
}

#[test]
fn the_replay_rejects_exactly_the_jumps_that_loop_and_shows_a_cycle() {
    let mut rejected = 0;
    for seed in 0..1500 {
        let case = Case::draw(&mut Rng::with_seed(seed), 6, 1, 12, false);
        let (instance, old, new) = (&case.instance, case.old.as_slice(), case.new.as_slice());
        let changed = instance.arc_ids().filter(|&a| case.old[a] != case.new[a]);
        let result = case.replay(&changed.map(|a| Step::new(a, case.new[a])).collect_vec());
        assert_eq!(result.is_err(), case.loops(old, new), "seed {seed}");
        let Err(error) = result else { continue };
        let ReplayError::Loop {
            step: 1,
            target,
            cycle,
        } = error
        else {
            panic!("seed {seed}: {error}");
        };
        let next_hops = [old, new].map(|w| case.next_hops(w).swap_remove(target.index()));
        assert!(cycle.len() >= 2);
        for (at, &arc) in cycle.iter().enumerate() {
            assert_eq!(
                instance[arc].to,
                instance[cycle[(at + 1) % cycle.len()]].from
            );
            assert!(next_hops.concat().contains(&arc));
        }
        rejected += 1;
    }
    assert!(rejected > 50, "{rejected}");
}

/// B reaches C through A until the arc from A to C, the third, passes 4; A turns to B beyond 6.
/// No demand goes to C.
fn triangle() -> Case {
    let mut network = InstanceBuilder::new();
    let [a, b, c] = ["A", "B", "C"].map(|name| network.node(name));
    network.link("AB", a, b, 10);
    network.link("AC", a, c, 10);
    network.link("BC", b, c, 5);
    network.demand("D", a, b, 6);
    Case {
        instance: network.build().unwrap(),
        constraints: Constraints::default(),
        old: vec![1, 1, 1, 1, 5, 5].into(),
        new: vec![1, 1, 9, 1, 5, 5].into(),
    }
}

#[test]
fn a_forged_plan_is_rejected_for_its_fault() {
    let (mut case, arc) = (triangle(), ArcId::new(2));
    let replay = |steps: &[(usize, u32)]| {
        let steps = steps.iter().map(|&(a, w)| Step::new(ArcId::new(a), w));
        case.replay(&steps.collect_vec()).map(|r| r.stages.len())
    };
    let looping = |step| ReplayError::Loop {
        step,
        target: NodeId::new(2),
        cycle: vec![ArcId::new(0), ArcId::new(1)],
    };
    assert_eq!(replay(&[(2, 5), (2, 9)]), Ok(2));
    assert_eq!(replay(&[(2, 9)]), Err(looping(1)));
    // At 4 and at 6 a router still splits over both ways.
    assert_eq!(replay(&[(2, 4), (2, 9)]), Err(looping(2)));
    assert_eq!(replay(&[(2, 6), (2, 9)]), Err(looping(1)));
    let unfinished = |arc, weight| Err(ReplayError::Unfinished { arc, weight });
    assert_eq!(replay(&[(2, 5)]), unfinished(arc, 5));
    assert_eq!(
        replay(&[(2, 5), (2, 9), (0, 2)]),
        unfinished(ArcId::new(0), 2)
    );
    assert_eq!(replay(&[(6, 1)]), Err(ReplayError::UnknownArc { step: 1 }));
    for weight in [0, 65535] {
        let rejected = Err(ReplayError::WeightOutOfRange { step: 2 });
        assert_eq!(replay(&[(2, 5), (2, weight), (2, 9)]), rejected);
    }
    for weights in [vec![1; 5], vec![0; 6]] {
        case.new = weights.into();
        assert_eq!(case.replay(&[]), Err(ReplayError::UnusableWeights));
        let plan = rollout::plan(&case.instance, &case.old, &case.new, &case.options());
        assert_eq!(plan, Err(Error::UnusableWeights));
    }
}

#[test]
fn each_step_has_its_worst_failure() {
    for seed in 0..20 {
        let mut case = Case::draw(&mut Rng::with_seed(seed), 6, 4, 9, false);
        case.constraints.survive = Scenario::links(&case.instance);
        let (plan, mut weights) = (case.plan(), case.old.as_slice().to_vec());
        for (step, stage) in plan.steps.iter().zip(&plan.replay.stages) {
            weights[step.arc.index()] = step.weight;
            let states = case.verify(&weights).states;
            let (congestion, position) = stage.worst_failure.unwrap();
            assert_eq!(congestion, states[position].congestion);
            assert!(
                states
                    .iter()
                    .all(|s| s.congestion.exact <= congestion.exact)
            );
        }
    }
}

#[test]
fn the_order_follows_a_difference_that_no_float_shows() {
    // Each demand leaves its own link for the other's. Whichever goes first doubles up there.
    let volume = 1u64 << 54;
    for wider in [0, 1] {
        let mut network = InstanceBuilder::new();
        let [a, b, x, y, t] = ["A", "B", "X", "Y", "T"].map(|name| network.node(name));
        for (at, (from, to)) in [(a, x), (b, y), (a, y), (b, x), (x, t), (y, t)]
            .iter()
            .enumerate()
        {
            let capacity = 4 * volume + u64::from(at == 5 - wider);
            network
                .link(format!("L{at}"), *from, *to, capacity)
                .one_way();
        }
        network.demand("DA", a, t, volume);
        network.demand("DB", b, t, volume);
        let (old, new) = (vec![1, 1, 2, 2, 1, 1].into(), vec![3, 3, 2, 2, 1, 1].into());
        let plan = rollout::plan(&network.build().unwrap(), &old, &new, &Options::default());
        let plan = plan.unwrap();
        assert!(plan.least_peak);
        assert_eq!(plan.steps[0].arc.index(), wider);
        assert_eq!(
            plan.replay.peak.exact,
            Ratio::new(2 * volume, 4 * volume + 1)
        );
    }
}

#[test]
fn many_changes_get_a_safe_plan_that_beats_the_input_order() {
    let mut case = Case::draw(&mut Rng::with_seed(3), 16, 40, 20, false);
    case.constraints.symmetric = true;
    let arcs = case.plan().steps.into_iter().map(|step| step.arc).dedup();
    let links = arcs.map(|arc| {
        case.instance[arc]
            .reverse
            .map_or(arc, |other| other.min(arc))
    });
    assert!(links.dedup().all_unique());
    case.constraints.symmetric = false;
    let (plan, all) = (case.plan(), Enumeration::new(&case));
    let mut weights = case.old.as_slice().to_vec();
    let in_order = case.instance.arc_ids().map(|arc| {
        weights[arc.index()] = case.new[arc];
        all.score(&weights).peak
    });
    assert!(all.score_of(&plan).peak < in_order.max().unwrap());
    assert!(!plan.stopped);

    // Every step can be undone, so the way back is safe from any of them.
    let undone = plan
        .steps_with_previous()
        .map(|(s, was)| Step::new(s.arc, was));
    let back = undone.collect_vec().into_iter().rev().collect_vec();
    std::mem::swap(&mut case.old, &mut case.new);
    assert_eq!(case.replay(&back).unwrap().stages.len(), plan.steps.len());
}

#[test]
fn a_run_that_is_stopped_at_once_says_that_it_has_no_plan() {
    let (case, cancelled) = (triangle(), AtomicBool::new(true));
    let (mut late, mut unwanted) = (case.options(), case.options());
    late.time_limit = Duration::ZERO;
    unwanted.cancel = Some(&cancelled);
    for options in [late, unwanted] {
        let plan = rollout::plan(&case.instance, &case.old, &case.new, &options);
        assert_eq!(plan, Err(Error::Stopped));
    }
}
