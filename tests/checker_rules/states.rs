//! Failures and split ties.

use uspr::audit::{Reason, Violation};
use uspr::{LinkId, NodeId, Scenario};

use crate::case::{Case, diamond, loaded, ratio};

const NO_SUCH_FAILURE: &str = "these arcs are not those of a failure to survive";

#[test]
fn a_failure_is_one_of_those_to_survive_and_comes_first() {
    // Without the link 1-3, both demands use arc 6.
    let proof = "failure 2 3,cutoff 1,price 0 6 1";
    let case = loaded().surviving_links();
    assert!(case.prove("bound 1", proof).is_ok());
    case.forged("cutoff 1,price 0 6 1")
        .forged("failure 2 3,cutoff 11/10,price 0 6 1")
        .misreads("failure 2 3,load 0 2", "an arc", "2")
        .misreads("failure 2 4294967299", "an arc", "4294967299");
    for arcs in ["", "2", "3 2", "2 3 3", "2 3 6 7"] {
        case.refuses(&format!("failure {arcs}"), NO_SUCH_FAILURE);
    }
    loaded().refuses("failure 2 3", NO_SUCH_FAILURE);
    for before in ["failure 0 1", "fold 4", "cutoff 1"] {
        let proof = format!("{before},failure 2 3");
        case.refuses(&proof, "`failure` must be the first statement");
    }
}

#[test]
fn a_bundle_loses_just_the_members_that_fail() {
    // Arcs 2 and 3 have three members of capacity 10.
    let bundled = || {
        let mut case = diamond()
            .demand(1, 3, 12)
            .link(1, 3, 10, 1)
            .link(3, 1, 10, 1);
        case.builder.bundle();
        case
    };
    let case = bundled().surviving_links();
    let price = "price 0 2 1";
    case.accepts(&format!("failure members 2 2 3 2,cutoff 3/5,{price}"))
        .forged(&format!("failure members 2 2 3 2,cutoff 61/100,{price}"))
        .forged(&format!("cutoff 3/5,{price}"))
        .forged(&format!("failure 0 1,cutoff 3/5,{price}"));
    for hit in [
        "2 3",
        "members",
        "members 2 2",
        "members 2 1 3 1",
        "members 2 0 3 0",
        "members 3 2 2 2",
        "members 0 1 1 1",
        "6 7 members 2 2 3 2",
        "members 2 2 3 2 2 2",
    ] {
        case.refuses(&format!("failure {hit}"), NO_SUCH_FAILURE);
    }
    bundled().refuses("failure members 2 2 3 2", NO_SUCH_FAILURE);

    let duct = Scenario::group("duct", [1, 1, 3].map(LinkId::new));
    bundled()
        .with(|constraints| constraints.survive = vec![duct.clone()])
        .accepts("failure 6 7 members 2 1 3 1,cutoff 6/5,price 0 2 1")
        .forged("failure 6 7 members 2 1 3 1,cutoff 121/100,price 0 2 1")
        .refuses("failure 6 7", NO_SUCH_FAILURE);
}

#[test]
fn a_demand_that_is_cut_off_proves_nothing() {
    let group = Scenario::group("G", [1, 3].map(LinkId::new));
    let scenarios = [Scenario::Node(NodeId::new(1)), group];
    let case = loaded()
        .link(2, 3, 0, 1)
        .with(|constraints| constraints.survive = scenarios.to_vec());
    case.forged("failure 2 3 6 7,cutoff 1/100,path 0 3")
        .forged("failure 2 3 6 7,cutoff 1/100,price")
        .accepts("failure 0 1 2 3 8 9,cutoff 3/5,price 0 6 1")
        .forged("failure 0 1 2 3 8 9,cutoff 7/10,price 0 6 1");
}

#[test]
fn a_failure_lifts_bounds_and_pins_and_brings_its_own_stretch() {
    let case = || diamond().bounded(1, 3, 1, 1).pinned(&[2]).surviving_links();
    case()
        .forged("failure 2 3,path 1 3")
        .forged("failure 2 3,path 1 3 : -1.3.a1")
        .accepts("failure 2 3,fold 3")
        .refuses("fold 4", "pinned paths allow no reduction");
    // The least delay is then 2, and the way over node 0 takes 3.
    let stretched = |factor: &str| case().with(|c| c.failure_stretch = factor.parse().ok());
    stretched("1.49")
        .accepts("failure 2 3,path 1 3 : -1.3.a1")
        .forged("failure 2 3,path 1 3");
    stretched("1.5").forged("failure 2 3,path 1 3 : -1.3.a1");
}

#[test]
fn only_an_intact_bound_above_the_cap_shows_infeasibility() {
    let verdict = |cap: &str, proof| {
        let case = loaded().surviving_links();
        let case = case.with(|constraints| constraints.max_intact = Some(ratio(cap)));
        let verdict = case.prove("infeasible", proof);
        verdict
            .map(|proved| proved.lower_bound)
            .map_err(|no| no.reason)
    };
    let (intact, failed) = ("cutoff 3/5,path 0 3", "failure 2 3,cutoff 1,price 0 6 1");
    assert_eq!(verdict("0.59", intact), Ok(None));
    let shows_only = |bound| Err(Reason::ClaimTooStrong(ratio(bound)));
    assert_eq!(verdict("0.6", intact), shows_only("3/5"));
    assert_eq!(verdict("0.6", failed), shows_only("1"));
    assert_eq!(verdict("0.5", "cutoff 3/5"), Err(Reason::NotClosed));
}

#[test]
fn split_ties_allow_neither_barred_arcs_nor_rounding() {
    let cut = "price 0 2 1 0 6 1";
    loaded().accepts(&format!("cutoff 3/5,{cut}"));
    let case = loaded().split();
    assert!(
        case.prove("bound 1/2", &format!("cutoff 1/2,{cut}"))
            .is_ok()
    );
    case.forged(&format!("cutoff 500001/1000000,{cut}"))
        .forged("cutoff 1/100,path 0 3")
        .forged(cut)
        .forged("cutoff 1/100,price")
        .forged("cutoff 1/100,price 0 2 0");
    let huge = u64::MAX;
    case.forged(&format!("cutoff {huge},price 0 2 {huge} 0 6 {huge}"));
    let case = case.link(3, 4, 0, 1).surviving_links();
    case.forged("cutoff 1/100,price 0 10 5")
        .accepts("failure 2 3,fold 4,cutoff 1,price 0 6 1")
        .forged("failure 2 3,fold 4,cutoff 1001/1000,price 0 6 1");
}

#[test]
fn bounds_and_pins_restrict_split_traffic() {
    let case = loaded().pinned(&[0, 2]).split();
    case.accepts("cutoff 3/5,price 0 2 1")
        .forged("cutoff 61/100,price 0 2 1");
    let case = diamond().bounded(0, 3, 1, 9).split();
    for step in ["path 0 3", "price", "price 0 2 1"] {
        assert_eq!(case.prove("infeasible", step).err(), None);
    }
}

#[test]
fn split_ties_refuse_the_rules_of_unique_paths() {
    let case = loaded().link(0, 1, 10, 1).split();
    let needs_unique = |name: &str| Reason::NeedsUniquePaths(name.into());
    let statements = "drop 0 10,lemma 1,forget 1,clause 1,degree 0 3 1,subpath 0 1 3 a0,\
                      mirror 0 3 a0,load 0 2,lp l 0 2 1,detour 1 0 3 0 / 10 ;";
    for statement in statements.split(',') {
        let name = statement.split(' ').next().unwrap();
        case.rejects(statement, needs_unique(name));
    }
    case.rejects("path 0 3 : -0.3.a1", needs_unique("path : LITERALS"))
        .rejects("price 0 2 1: -0.3.a1", needs_unique("price : LITERALS"))
        .rejects("price:-0.3.a1", needs_unique("price:-0.3.a1"));
}

#[test]
fn split_demands_that_a_fold_joins_share_their_paths() {
    // Apart, each demand has a free route. Joined, they pay 4 on either.
    let leafy = || {
        let mut case = diamond().link(4, 0, 100, 1).demand(0, 3, 4).split();
        case.add_demand(4, 3, 4).matrix(1);
        case
    };
    let price = "price 0 2 1 1 6 1";
    leafy()
        .accepts(&format!("fold 4,cutoff 1/5,{price}"))
        .forged(&format!("fold 4,cutoff 201/1000,{price}"))
        .forged(&format!("cutoff 1/5,{price}"));
}

/// Why a `solution` line is rejected that gives each arc of a diamond the weight 1.
fn verdict(case: Case, congestion: &str) -> Option<Reason> {
    let solution = format!("solution {congestion}{}", " 1".repeat(10));
    let text = format!("uspr-certificate 1\nclaim bound 0\n{solution}\nproof\nend\n");
    case.read(text.as_bytes()).err().map(|no| no.reason)
}

/// A split diamond whose link 0-1 is a bundle.
fn with_members(members: usize) -> Case {
    let mut case = (1..members).fold(diamond(), |case, _| case.link(0, 1, 10, 1));
    case.builder.bundle();
    case.split()
}

#[test]
fn a_bundle_takes_a_share_for_each_member_that_is_up() {
    let case = || with_members(3).demand(0, 3, 12).demand(2, 3, 5);
    let wrong = |right| Some(Reason::WrongCongestion(ratio(right)));
    assert_eq!(verdict(case(), "9/10"), None);
    assert_eq!(verdict(case(), "11/10"), wrong("9/10"));
    let two = Scenario::group("G", [LinkId::new(0); 2]);
    let case = || case().with(|constraints| constraints.survive = vec![two.clone()]);
    assert_eq!(verdict(case(), "11/10"), None);
    assert_eq!(verdict(case(), "9/10"), wrong("11/10"));
}

#[test]
fn a_split_congestion_that_does_not_fit_is_rounded_up() {
    // Arc 6 has (LARGE + 1/101) / 10, which does not cancel, and whose whole part has 55 bits.
    const LARGE: u64 = (1 << 58) + 2;
    let case = || with_members(100).demand(0, 3, 1).demand(2, 3, LARGE);
    let steps = ((101 * u128::from(LARGE) + 1) << 8).div_ceil(1010);
    let stated = |steps| format!("{steps}/256");
    assert_eq!(verdict(case(), &stated(steps)), None);
    let wrong = Some(Reason::WrongCongestion(ratio(&stated(steps))));
    assert_eq!(verdict(case(), &stated(steps - 1)), wrong);
    assert_eq!(verdict(case(), &stated(steps + 1)), wrong);
}

#[test]
fn the_solution_line_is_audited_in_every_state() {
    let surviving = || loaded().split().surviving_links();
    assert_eq!(verdict(loaded().split(), "7/10"), None);
    assert_eq!(verdict(surviving(), "1"), None);
    let worst = Some(Reason::WrongCongestion(ratio("1")));
    assert_eq!(verdict(surviving(), "7/10"), worst);
    let capped = surviving().with(|constraints| constraints.max_intact = Some(ratio("0.69")));
    let Some(Reason::InvalidWeights(violations)) = verdict(capped, "1") else {
        panic!("the cap was ignored")
    };
    assert!(matches!(
        violations[..],
        [Violation::CongestionExceeded { .. }]
    ));
}
