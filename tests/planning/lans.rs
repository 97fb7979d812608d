//! Networks with LANs: the audit, every method and the proofs, against the oracle.

use std::time::Duration;

use uspr::audit::{self, VerifyOptions};
use uspr::{
    Constraints, Instance, InstanceBuilder, Method, PinnedPath, Ratio, Realization, Settings,
    Status, Ties, Weights,
};

use crate::common::{DemandCase, Dice};
use crate::judge::{judge, solve};
use crate::oracle::Oracle;
use crate::plan::{Plan, network_with_lans};
use crate::random::plans;

#[test]
fn the_audit_judges_weights_as_the_oracle_does() {
    let (mut valid, mut split) = (0, 0);
    for (seed, plan) in plans(200, Plan::draw_with_lans) {
        let (instance, constraints) = (&plan.case.instance(), &plan.settings.constraints);
        let oracle = Oracle::new(instance, constraints);
        let vectors = oracle.vectors(plan.enumerated);
        for weights in vectors.iter().step_by(1 + vectors.len() / 40) {
            let audited = audit::solution(instance, constraints, &weights.clone().into()).ok();
            let found = audited
                .as_ref()
                .map(|s| (s.congestion, s.intact_congestion()));
            let expected = oracle.value(weights).map(|v| (v.congestion, v.intact));
            assert_eq!(found, expected, "seed {seed}: {weights:?}");
            valid += usize::from(found.is_some());
            split += usize::from(audited.is_some_and(|solution| solution.split));
        }
    }
    assert!(valid > 1000 && split > 300, "{valid} valid, {split} split");
}

/// With room for the weights there is no complete search, so the verdict rests on the proof alone.
#[test]
fn the_tree_closes_the_gap_and_all_methods_agree() {
    let (mut optimal, mut infeasible, mut above_plain_nodes, mut with_detours) = (0, 0, 0, 0);
    let draw = |bytes: &mut dyn FnMut() -> u8| {
        let dice = &mut Dice(bytes);
        let mut case = network_with_lans(dice);
        // More traffic on uneven links makes detours worth taking.
        (case.links.iter_mut()).for_each(|link| link.capacity = dice.between(1, 12));
        for _ in 0..4 {
            case.demands.push(DemandCase {
                ends: dice.two_nodes(case.nodes - case.lans),
                volume: dice.between(1, 9),
                matrix: 0,
                max_delay: None,
                max_hops: None,
                pinned: None,
            });
        }
        let mut settings = Settings::default();
        (settings.constraints, settings.threads) = (case.constraints(), 1);
        Plan {
            case,
            settings,
            enumerated: 2,
            certified: true,
        }
    };
    for (seed, mut plan) in plans(300, draw) {
        println!("seed {seed}: {:?}", plan.case);
        plan.settings.method = Method::BranchAndCut;
        let (outcome, certificate) = solve(&plan);
        judge(&plan, &outcome, &certificate);
        assert!(!outcome.complete_search, "seed {seed}");
        with_detours += usize::from(String::from_utf8_lossy(&certificate).contains("detour"));
        let best = outcome.solution.map(|solution| solution.congestion);
        match outcome.status {
            Status::Optimal => optimal += 1,
            Status::Infeasible => infeasible += 1,
            other => panic!("seed {seed}: {other:?}, {:?}", outcome.notes),
        }
        plan.certified = false;
        let mut congestion = |method| {
            plan.settings.method = method;
            let (outcome, _) = solve(&plan);
            assert!(!outcome.disagreed(), "{method:?}");
            outcome.solution.map(|solution| solution.congestion)
        };
        assert_eq!(congestion(Method::TreeDp), best);
        if best.is_some() && optimal <= 12 {
            assert_eq!(congestion(Method::Compact), best);
            assert!(congestion(Method::Iterative) >= best);
        }
        (plan.case.lans, plan.settings.method) = (0, Method::BranchAndCut);
        let relaxed = solve(&plan).0.solution.map(|solution| solution.congestion);
        above_plain_nodes += usize::from(relaxed.is_some() && relaxed < best);
    }
    let counts = [optimal, infeasible, above_plain_nodes, with_detours];
    assert!(
        optimal > 150 && infeasible > 10 && above_plain_nodes > 10 && with_detours > 10,
        "{counts:?}"
    );
}

/// S, A and B are on a LAN, where B has a thin port. A and B also have a wide link.
fn thin_port(is_lan: bool) -> Instance {
    let mut network = InstanceBuilder::new();
    let [s, a, b, lan] = ["S", "A", "B", "L"].map(|name| network.node(name));
    if is_lan {
        network.lan("L");
    }
    for (name, from, to, capacity) in [("s", s, lan, 10), ("a", a, lan, 10), ("b", b, lan, 1)] {
        network.link(name, from, to, capacity);
    }
    network.link("AB", a, b, 10);
    network.demand("D", s, b, 5);
    network.build().unwrap()
}

#[test]
fn a_thin_port_cannot_be_avoided_and_its_proof_needs_the_lan() {
    let (instance, settings) = (thin_port(true), Settings::default());
    let mut certificate = Vec::new();
    let outcome = uspr::solve_with_certificate(&instance, &settings, &mut certificate).unwrap();
    assert_eq!(
        (outcome.status, Some(outcome.lower_bound)),
        (Status::Optimal, Ratio::new(5, 1))
    );
    let check = |instance, text: &[u8]| audit::check(instance, &settings.constraints, &[], text);
    assert_eq!(
        check(&instance, &certificate).unwrap().lower_bound,
        Ratio::new(5, 1)
    );

    let text = String::from_utf8(certificate).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with("solution"));
    let proof = String::from_iter(lines.map(|line| format!("{line}\n")));
    let with_router = thin_port(false);
    assert!(check(&instance, proof.as_bytes()).is_ok());
    let reason = check(&with_router, proof.as_bytes()).unwrap_err().reason;
    assert!(matches!(
        reason,
        audit::Reason::NotImplied(_) | audit::Reason::NoContradiction
    ));
}

#[test]
fn no_weights_lead_across_a_lan_to_the_wrong_router() {
    let instance = thin_port(true);
    let arcs = [0, 3, 6].map(uspr::ArcId::new).to_vec();
    let mut constraints = Constraints::default();
    constraints.fixed = vec![PinnedPath::new(uspr::PairId::new(0), arcs)];
    let realize =
        |instance| uspr::realize(instance, &constraints.fixed, &constraints, Duration::MAX);
    let Ok(Realization::Conflict(conflict)) = realize(&instance) else {
        panic!("expected a conflict");
    };
    let text = conflict.describe(&instance);
    assert!(text.contains("L -> A -> B shorter than L -> B"), "{text}");
    let certificate = conflict.certificate(&instance, &[]);
    let check = |instance| audit::check(instance, &constraints, &[], certificate.as_bytes());
    assert_eq!(check(&instance).unwrap().lower_bound, None);

    let with_router = thin_port(false);
    assert!(matches!(realize(&with_router), Ok(Realization::Weights(_))));
    let rejection = check(&with_router).unwrap_err().to_string();
    assert!(
        rejection.contains("the detours do not cancel"),
        "{rejection}"
    );
}

/// B has two ports on the LAN, so all paths across it to B tie. That harms only a demand.
#[test]
fn a_tie_across_a_lan_refutes_nothing_but_a_demands_path() {
    let mut network = InstanceBuilder::new();
    let ([a, b], lan) = (["A", "B"].map(|name| network.node(name)), network.lan("L"));
    for (name, from, to) in [("a", a, lan), ("b1", b, lan), ("b2", b, lan), ("AB", a, b)] {
        network.link(name, from, to, 10);
    }
    network.demand("D", a, b, 5);
    let instance = network.build().unwrap();
    let check = |lemma: &str| {
        let text = format!("uspr-certificate 1\nclaim bound 0\nproof\nlemma 1 {lemma}\nqed\nend\n");
        let proved = audit::check(&instance, &Constraints::default(), &[], text.as_bytes());
        proved.map(drop).map_err(|rejection| rejection.reason)
    };
    assert_eq!(check("-0.1.a3\ndetour 1 0 1 3 / 5 ;"), Ok(()));
    let by_subpath = check("-2.1.a3\ndetour 1 0 1 3 / 5 ;");
    assert_eq!(by_subpath, Err(audit::Reason::NoContradiction));
    let without_demand = check("-2.1.a3\ndetour 1 2 1 3 / 5 ;")
        .unwrap_err()
        .to_string();
    assert!(
        without_demand.contains("must start with a demand's"),
        "{without_demand}"
    );
}

#[test]
fn each_router_behind_a_lan_is_one_next_hop() {
    let mut network = InstanceBuilder::new();
    let [s, a, b, c, t] = ["S", "A", "B", "C", "T"].map(|name| network.node(name));
    let lan = network.lan("L");
    let links = [(s, lan), (a, lan), (b, lan), (s, c), (a, t), (b, t), (c, t)];
    for (index, (from, to)) in links.into_iter().enumerate() {
        network.link(index.to_string(), from, to, 10);
    }
    network.demand("D", s, t, 9).max_hops(2);
    let instance = network.build().unwrap();
    let weights = instance
        .arc_ids()
        .map(|arc| u32::from(!instance.leaves_lan(arc)));
    let mut options = VerifyOptions::default();
    options.constraints.ties = Ties::Split;
    let audit = Weights::from(Vec::from_iter(weights)).verify(&instance, &options);
    assert_eq!(audit.violations, []);
    let traffic = audit.traffic.unwrap();
    assert_eq!(
        [0, 3, 5, 6].map(|arc| traffic.loads[0][arc]),
        [6.0, 3.0, 3.0, 3.0]
    );
    let [split] = &traffic.splits[..] else {
        panic!("{:?}", traffic.splits);
    };
    let next = Vec::from_iter(split.next_hops.iter().map(|&arc| instance[arc].to));
    assert_eq!((split.node, next), (s, vec![a, b, c]));
}
