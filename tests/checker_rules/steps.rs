//! The rules that test what is known.

use itertools::iproduct;
use uspr::audit::Reason;
use uspr::{LinkId, Scenario};

use crate::case::{diamond, loaded};

#[test]
fn degree() {
    loaded()
        .accepts("lemma 1 -0.3.a0 -0.3.a4,degree 0 3 0,qed")
        .accepts("lemma 1 -0.3.a8 0.3.a6,degree 0 3 2 : 0.3.n2 -0.3.a4 -0.3.a9,degree 0 3 2,qed")
        .forged("lemma 1 -0.3.a0,degree 0 3 1 : 0.3.n1 0.3.a2")
        .forged("degree 0 3 1 : 0.3.n1")
        .forged("degree 0 3 1 : -0.3.n1")
        .refuses(
            "degree 0 4 0",
            "the pair has no demand and is not connected",
        );
}

#[test]
fn only_demands_avoid_arcs_without_capacity() {
    let case = loaded().link(0, 3, 0, 1);
    case.accepts("lemma 1 -0.3.a10,qed")
        .rejects("lemma 1 -3.0.a11,qed", Reason::NotClosed);
}

#[test]
fn subpath() {
    loaded()
        .accepts("lemma 1 -0.3.n1 -1.3.a8 0.3.a8,subpath 0 1 3 a8,qed")
        .accepts("lemma 1 -0.3.a2 1.3.a2,subpath 0 1 3 a2,qed")
        .accepts("lemma 1 -0.3.n1 -0.1.n2 -1.3.n2,subpath 0 1 3 n2,qed")
        .forged("lemma 1 -1.3.a8 0.3.a8,subpath 0 1 3 a8")
        .forged("lemma 1 -0.3.a6 0.1.a6 1.3.a6,subpath 0 1 3 a6")
        .forged("lemma 1 -0.3.n1 -0.3.n2,subpath 0 1 3 n2 : 1.3.n2")
        .refuses("subpath 0 1 3 n1", "the element is the middle node")
        .refuses("subpath 0 0 3 a0", "a pair needs two different nodes");
}

#[test]
fn mirror() {
    let why = "paths need not be symmetric here";
    loaded()
        .symmetric()
        .accepts("lemma 1 -0.3.a0 -3.0.a5,mirror 0 3 a0 : 3.0.a1,degree 3 0 0,qed")
        .accepts("lemma 1 -0.3.n2 3.0.n2,mirror 0 3 n2,qed")
        .forged("lemma 1 -0.3.a8,mirror 0 3 a8 : 3.0.a8")
        .forged("lemma 1 -0.3.a0 -3.0.a1,mirror 0 3 a0");
    loaded().refuses("mirror 0 3 a0", why);
    loaded()
        .symmetric()
        .one_way(0, 3)
        .refuses("mirror 0 3 a0", why);
}

/// `mirror` asks only that each remaining arc has a reverse, so that must remain too.
#[test]
fn with_symmetric_weights_an_arc_goes_only_with_its_reverse() {
    // Two one-way links from 0 to 3 and `back` the other way, two links 0-1, and a leaf.
    let parallel = |back: usize, bundled: bool| {
        let case = loaded().one_way(0, 3).one_way(0, 3);
        let case = (0..back).fold(case, |case, _| case.one_way(3, 0));
        let mut case = case.link(1, 0, 10, 1).link(4, 0, 10, 1).symmetric();
        if bundled {
            case.builder.bundle();
        }
        case
    };
    for (back, bundled) in iproduct!(0..4, [false, true]) {
        let instance = parallel(back, bundled).instance();
        let links = || (0..instance.links().len()).map(LinkId::new);
        let groups = iproduct!(links(), links()).map(|(a, b)| Scenario::group("G", [a, b]));
        let single = [Scenario::links(&instance), Scenario::nodes(&instance)];
        for failure in groups.chain(single.concat()) {
            let down = failure.arcs(&instance);
            let mut reverses = down.iter().filter_map(|&arc| instance[arc].reverse);
            assert!(reverses.all(|arc| down.contains(&arc)), "{failure:?}");
        }
    }

    // Arcs 10 and 11 have the reverses 12 and 13.
    let case = parallel(2, false).surviving_links();
    let mirror = "lemma 1 -0.3.a11 3.0.a13,mirror 0 3 a11,qed";
    for (removal, arcs) in [
        ("failure 10 12", [10, 12]),
        ("drop 10 11", [10, 12]),
        ("drop 15 0", [14, 15]),
        ("fold 4", [16, 17]),
    ] {
        case.accepts(&format!("{removal},{mirror}"));
        for arc in arcs.map(|arc| arc.to_string()) {
            case.misreads(&format!("{removal},load 0 {arc}"), "an arc", &arc);
        }
    }
    // Without a second link back, arc 11 has no reverse, and joins no bundle.
    let why = "paths need not be symmetric here";
    let case = parallel(1, false).surviving_links();
    case.refuses("failure 10 12,mirror 0 3 a0", why)
        .refuses("drop 11 10", "only one of the arcs has a reverse")
        .accepts("failure 11,lemma 1 -0.3.a10 3.0.a12,mirror 0 3 a10,qed");
    parallel(1, true).refuses("mirror 0 3 a0", why);
}

#[test]
fn load() {
    loaded()
        .accepts("cutoff 1,lemma 1 -0.3.a2 -1.3.a2,load 0 2,qed")
        .forged("cutoff 101/100,lemma 1 -0.3.a2 -1.3.a2,load 0 2")
        .forged("lemma 1 -0.3.a2 -1.3.a2,load 0 2")
        .forged("cutoff 1,lemma 1 -0.3.a2 -2.3.a2,load 0 2")
        .forged("cutoff 1,lemma 1 -0.3.a2 -1.3.a2,load 0 2,qed,load 0 2 : -0.3.a2");
    let mut case = diamond().demand(0, 3, 6);
    case.add_demand(1, 3, 4).matrix(1);
    case.forged("cutoff 1,lemma 1 -0.3.a2 -1.3.a2,load 0 2");
}

#[test]
fn path() {
    for case in [diamond().bounded(0, 3, 2, 9), diamond().bounded(0, 3, 9, 2)] {
        case.accepts("path 0 3 : -0.3.a8 -0.3.a9")
            .accepts("lemma 1 0.3.n1 -0.3.a0,path 0 3 : 0.3.n2 0.3.a4,degree 0 3 0,qed")
            .accepts("lemma 1 -0.3.a0 -0.3.a6,path 0 3,qed")
            .forged("lemma 1 -0.3.a0 -0.3.a2,path 0 3")
            .forged("path 0 3 : -0.3.n1")
            .forged("path 0 3 : -1.2.a8")
            .forged("path 3 0 : -3.0.a8")
            .refuses("path 0 4", "the pair has no demand and is not connected");
    }
    diamond().bounded(0, 3, 3, 3).forged("path 0 3 : -0.3.a8");
}

#[test]
fn a_path_must_meet_both_bounds_at_once() {
    let slow_shortcut = || diamond().link(0, 3, 10, 5);
    assert!(
        slow_shortcut()
            .bounded(0, 3, 4, 1)
            .prove("infeasible", "path 0 3")
            .is_ok()
    );
    slow_shortcut().bounded(0, 3, 5, 1).forged("path 0 3");
    slow_shortcut().bounded(0, 3, 4, 2).forged("path 0 3");
}

#[test]
fn knowing_more_never_spoils_a_path_step() {
    // A walk through node 5 takes arc 10 twice, which is one hop too many.
    let mut case = diamond().one_way(3, 4).one_way(4, 5).one_way(5, 3);

    let end = case.builder.node("6").index();
    let case = case.one_way(4, end).bounded(1, end, 99, 5);
    case.accepts("path 1 6 : -1.6.n5")
        .accepts("path 1 6 : 1.6.a10 -1.6.n5");
}

#[test]
fn price() {
    // Volumes 6, 4 and 4 enter node 3 over two arcs, in multiples of 2.
    let case = loaded().demand(2, 3, 4);
    assert!(
        case.prove("bound 4/5", "cutoff 4/5,price 0 2 1 0 6 1")
            .is_ok()
    );
    case.forged("cutoff 81/100,price 0 2 1 0 6 1")
        .forged("cutoff 4/5,price 0 2 1")
        .forged("price 0 2 1 0 6 1")
        .accepts("cutoff 1,lemma 1 -0.3.a2 1.3.a6,price 0 2 1,qed")
        .accepts("cutoff 1,lemma 1 -0.3.a2 2.3.a6,price 0 2 1 : -1.3.a2 -2.3.a2,degree 2 3 3,qed")
        .forged("cutoff 1,lemma 1 -0.3.a2,price 0 2 1 : -1.3.a2 -1.3.a6")
        .forged("cutoff 1,price 0 2 1 : -0.3.a2")
        .misreads("price 0 2 -1", "a whole number in range", "-1");
    let huge = diamond().demand(0, 3, 1 << 59);
    let prices = format!(" 0 2 {}", u64::MAX);
    huge.forged(&format!("price{}", prices.repeat(4))).rejects(
        &format!("price{}", prices.repeat(5)),
        Reason::Limit("the size of prices"),
    );
}

#[test]
fn lp() {
    let case = loaded().demand(2, 3, 4);
    let rows = "l 0 2 1 l 0 6 1 f 0 3 3 6 f 1 3 3 4 f 2 3 3 4";
    assert!(
        case.prove("bound 4/5", &format!("cutoff 4/5,lp {rows}"))
            .is_ok()
    );
    case.forged(&format!("cutoff 81/100,lp {rows}"))
        .forged("cutoff 4/5,lp l 0 2 1 f 0 3 3 6 f 1 3 3 4 f 2 3 3 4")
        .forged("lp")
        .accepts("cutoff 1,lemma 1 -0.3.a2 -1.3.a2,lp l 0 2 1,qed")
        .accepts("lemma 1 0.3.a0 0.3.n2,lp f 0 3 0 -1 : 0.3.a4,degree 0 3 2,qed")
        .forged("lemma 1 0.3.a0,lp f 0 3 0 -1 : -0.3.a4")
        .forged("lemma 1 -0.3.a0,lp f 0 3 0 1 : -0.3.a0")
        .refuses("lp l 0 2 -1", "an inequality has a negative multiplier")
        .refuses("lp f 3 0 0 1", "the pair has no such row")
        .refuses("lp d 0 3 1", "the pair has no such row")
        .misreads("lp x", "a row: l, f, d, h or c", "x");
    let two_hops = "f 0 3 0 -1 f 0 3 3 1";
    for (row, tight, loose) in [("d", (1, 9), (2, 1)), ("h", (9, 1), (1, 2))] {
        let step = format!("lp {row} 0 3 1 {two_hops}");
        assert!(
            diamond()
                .bounded(0, 3, tight.0, tight.1)
                .prove("infeasible", &step)
                .is_ok()
        );
        diamond().bounded(0, 3, loose.0, loose.1).forged(&step);
    }
}

#[test]
fn lp_over_clauses() {
    let lemma = "lemma 1 -0.3.a0 0.3.n1,degree 0 3 1,qed";
    loaded()
        .accepts("lemma 1 -0.3.n1 0.3.a2 0.3.a8,degree 0 3 1,qed,lemma 2 -0.3.a9 0.3.a2 0.3.a8 0.3.a0,lp c 1 1,qed")
        .forged(&format!("{lemma},lp c 1 1"))
        .forged(&format!("{lemma},lp c 1 1 : -0.3.a0"))
        .forged("lemma 1 0.3.n0,qed,lp c 1 1")
        .forged("lemma 1 -0.4.n0,qed,lp c 1 1")
        .refuses(&format!("{lemma},lp c 1 -1"), "an inequality has a negative multiplier")
        .rejects("lp c 1 1", Reason::UnknownClause(1));
}

#[test]
fn detour() {
    // Two pairs cannot join nodes 1 and 3 in different ways.
    let lemma = "lemma 1 -0.3.a2 -1.3.a8 -2.3.a6";
    let (direct, around) = ("0 3 2 / 8 6 ;", "1 3 8 6 / 2 ;");
    let big = "9".repeat(50);
    loaded()
        .accepts(&format!("{lemma},detour 1 {direct} 1 {around},qed"))
        .accepts(&format!("{lemma},detour {big} {direct} {big} {around},qed"))
        .forged(&format!(
            "lemma 1 -0.3.a2 -1.3.a8,detour 1 {direct} 1 {around}"
        ))
        .forged(&format!(
            "lemma 1 -0.3.a2 -1.3.a8,detour 1 {direct} 1 {around} : -2.3.a6 -0.3.a4"
        ))
        .refuses(
            &format!("detour 2 {direct} 1 {around}"),
            "the detours do not cancel",
        )
        .refuses(
            &format!("detour 0 {direct}"),
            "a multiplier is not positive",
        )
        .refuses(
            "detour 1 0 3 2 / 2 ;",
            "the second walk is no detour of the first",
        )
        .refuses(
            "detour 1 0 3 0 2 / 2 ;",
            "the second walk is no detour of the first",
        )
        .refuses("detour 1 0 3 0 4 6 / 4 6 ;", "the arcs do not form a walk")
        .refuses(
            "detour 1 0 3 2 3 2 / 2 ;",
            "the first walk passes its target",
        )
        .misreads("detour 1 0 3 2 / ;", "an arc", ";");
    let both_ways = "detour 1 1 3 2 / 8 6 ; 1 3 1 7 9 / 3 ;";
    loaded()
        .symmetric()
        .accepts(&format!("lemma 1 -1.3.a2 -3.1.a7 -3.1.a9,{both_ways},qed"));
    loaded().refuses(both_ways, "the detours do not cancel");
}
