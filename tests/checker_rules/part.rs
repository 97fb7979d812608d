//! The relaxation to a part of the network.

use uspr::audit::Reason;

use crate::case::{Case, diamond, loaded};

/// On the part 0, 3 of the diamond, arc 0 leads from 0 to 3 and arc 1 back.
#[test]
fn an_arc_of_a_part_is_as_wide_as_the_widest_path() {
    let case = || diamond().demand(0, 3, 6);
    let holds_up_to = |case: Case, head: &str, bound: &str, above: &str| {
        case.accepts(&format!("{head},cutoff {bound},price 0 0 1"))
            .forged(&format!("{head},cutoff {above},price 0 0 1"));
    };
    holds_up_to(case(), "part 0 0 3", "3/5", "601/1000");
    let wider = || case().link(0, 4, 30, 1).link(4, 3, 20, 1);
    holds_up_to(wider(), "part 0 0 3", "3/10", "301/1000");
    let failed = wider().surviving_links();
    holds_up_to(failed, "failure 10 11,fold 4,part 0 0 3", "3/5", "601/1000");
    // Arc 0 now leads from 3 to 4, over a link without capacity.
    let closed = diamond().link(3, 4, 0, 1).demand(3, 4, 6);
    holds_up_to(closed, "part 0 3 4", "6", "6001/1000");
    // The arcs are 0-1, 0-2, 1-0, 1-2, 2-0 and 2-1: no path passes a node of the part.
    let case = diamond().link(2, 4, 10, 1).demand(0, 4, 6);
    case.forged("part 0 0 1 2,load 0 5")
        .misreads("part 0 0 1 2,load 0 6", "an arc", "6")
        .misreads("part 0 0 2 4,load 0 4", "an arc", "4");
}

#[test]
fn a_part_keeps_only_traffic_that_must_cross_it() {
    // Node 1 may leave its region at node 3, and need not meet the part to reach node 2.
    let case = diamond().demand(1, 3, 4).demand(1, 2, 4);
    case.forged("part 0 0 3,cutoff 1/100,price 0 0 1 0 1 1");
    let leaves = diamond().link(4, 0, 10, 1).link(3, 5, 10, 1);
    let case = leaves.demand(4, 5, 6).demand(0, 3, 2);
    case.accepts("part 0 0 3,cutoff 4/5,path 0 3")
        .forged("part 0 0 3,cutoff 801/1000,path 0 3");
    // Both ends lie in one region, which is entered at node 0 and left at node 3.
    let case = diamond().one_way(0, 4).one_way(4, 5).one_way(5, 3);
    (case.demand(4, 5, 6)).forged("part 0 0 3,cutoff 1/100,price 0 0 1 0 1 1");
}

#[test]
fn a_part_keeps_the_divisor_of_its_matrix_and_drops_the_rest() {
    // With the dropped volume the divisor is 1, so each arc into node 3 may carry 5 and not 0.
    let cut = "part 0 1 2 3,cutoff 3/5,price 0 1 1 0 3 1";
    diamond().demand(0, 3, 6).accepts(cut);
    diamond().demand(0, 3, 6).demand(0, 1, 1).forged(cut);
    let mut case = diamond().bounded(0, 3, 0, 0).symmetric();
    case.add_demand(3, 0, 9).matrix(1);
    case.forged("part 0 0 3,path 0 3")
        .accepts("part 1 0 3,cutoff 9/10,price 0 1 1")
        .forged("part 0 0 3,cutoff 9/10,price 0 1 1")
        .misreads("part 1 0 3,load 1 0", "a matrix", "1")
        .refuses("part 0 0 3,lp h 0 3 1", "the pair has no such row")
        .refuses(
            "part 0 0 3,mirror 0 3 a0",
            "paths need not be symmetric here",
        );
}

/// On the part 1, 2, 3, the volume from node 0 goes on from 1 or from 2. The arcs are 1-2, 1-3,
/// 2-1, 2-3, 3-1 and 3-2.
#[test]
fn a_choice_pays_for_its_cheapest_option() {
    let case = diamond().demand(0, 3, 6);
    let proof = |rest: &str| format!("part 0 1 2 3,{rest}");
    case.accepts(&proof("cutoff 3/5,price 0 1 1 0 3 1"))
        .forged(&proof("cutoff 601/1000,price 0 1 1 0 3 1"))
        .forged(&proof("cutoff 3/5,price 0 1 1"))
        .forged(&proof("cutoff 3/5,path 1 3"))
        .forged(&proof("cutoff 3/5,lemma 1 -1.3.a1 -2.3.a3,load 0 1"))
        .accepts(&proof(
            "cutoff 3/5,lemma 1 -1.3.a1 -2.3.a2 2.3.a3,price 0 1 1,qed",
        ))
        .forged(&proof("cutoff 3/5,lemma 1 -1.3.a1,price 0 1 1"))
        .accepts(&proof("lemma 1 1.3.a0 1.3.a1,price,qed"));
    // The assumption of a step's own literal does not reach a choice.
    case.forged(&proof("cutoff 3/5,lemma 1 -1.3.a1,price 0 1 1 : 2.3.a3"));
}

#[test]
fn a_part_is_the_last_reduction_and_names_its_nodes_in_order() {
    let order = "a part needs two or more ascending nodes";
    loaded()
        .refuses("part 0 3", order)
        .refuses("part 0 3 0", order)
        .refuses("part 0 0 0 3", order)
        .misreads("part 1 0 3", "a matrix", "1")
        .misreads("part 0 0 6", "a node", "6")
        .misreads("part 0 0 3,part 0 0 3", "a step", "part")
        .misreads("part 0 0 3,fold 0", "a step", "fold")
        .misreads("cutoff 1,part 0 0 3", "a step", "part")
        .misreads("part 0 0 3,path 1 3", "a node", "1")
        .misreads("part 0 0 3,lemma 1 0.3.n1", "a literal", "0.3.n1");
    (loaded().pinned(&[0, 2])).refuses("part 0 0 3", "pinned paths allow no reduction");
    (loaded().split()).rejects("part 0 0 3", Reason::NeedsUniquePaths("part".into()));
}
