use fastrand::Rng;
use itertools::Itertools;
use quickcheck::{QuickCheck, Testable};

use super::*;
use crate::cuts::{precedence_inequalities, subpath_inequalities};
use crate::network::{ArcId, InstanceBuilder, NodeId, Routing};
use crate::realize::planted::{Planted, planted};

fn for_all(property: impl Testable) {
    QuickCheck::new().tests(60).quickcheck(property);
}

/// One-way links such as ("AB", capacity, delay), and demands such as ("AB", volume, delay bound).
fn network(links: &[(&str, u64, u64)], demands: &[(&str, u64, u64)]) -> Instance {
    let mut builder = InstanceBuilder::new();
    for (index, &(ends, capacity, delay)) in links.iter().enumerate() {
        let (from, to) = (builder.node(&ends[..1]), builder.node(&ends[1..]));
        builder
            .link(format!("L{index}"), from, to, capacity)
            .one_way()
            .delay(delay);
    }
    for &(ends, volume, bound) in demands {
        let (source, target) = (builder.node(&ends[..1]), builder.node(&ends[1..]));
        builder
            .demand(ends, source, target, volume)
            .max_delay(bound);
    }
    builder.build().unwrap()
}

fn root(relaxation: &mut Relaxation, allowed: &[u64]) -> NodeLp {
    relaxation.solve(&|_| None, allowed, true, Stop::never())
}

/// The root's bound without a cutoff, and how many cuts of a family it took.
fn bound(
    instance: &Instance,
    cuts: Cuts,
    users: &[Arc<dyn Separator>],
    family: &str,
) -> (f64, u64) {
    let mut relaxation = Relaxation::new(instance, cuts, users);
    let lp = root(&mut relaxation, &vec![100; instance.arcs().len()]);
    let rounded = (lp.congestion.unwrap() * 1e6).round() / 1e6;
    (
        rounded,
        relaxation.cut_counts().get(family).copied().unwrap_or(0),
    )
}

/// S-V is held to the first link by its bound, and S-T must pass V.
fn shared_prefix() -> Instance {
    network(
        &[("SV", 1, 0), ("SV", 1, 9), ("VT", 9, 0)],
        &[("SV", 1, 0), ("ST", 1, 99)],
    )
}

#[test]
fn subpath_cuts_raise_the_bound() {
    let shared_suffix = network(
        &[("VT", 1, 0), ("VT", 1, 9), ("SV", 9, 0)],
        &[("VT", 1, 0), ("ST", 1, 99)],
    );
    for instance in [shared_prefix(), shared_suffix] {
        assert_eq!(bound(&instance, Cuts::Precedence, &[], "subpath"), (1.0, 0));
        assert_eq!(bound(&instance, Cuts::Subpath, &[], "subpath"), (2.0, 1));
    }
}

#[test]
fn precedence_cuts_raise_the_bound() {
    // Half the flow on the slow way meets the bound on average, but no path on it does.
    let instance = network(&[("ST", 1, 0), ("SA", 1, 2), ("AT", 1, 2)], &[("ST", 1, 2)]);
    assert_eq!(bound(&instance, Cuts::Subpath, &[], "precedence"), (0.5, 0));
    assert_eq!(
        bound(&instance, Cuts::Precedence, &[], "precedence"),
        (1.0, 2)
    );
}

#[test]
fn cuts_refute_a_root_that_the_plain_lp_does_not() {
    let instance = shared_prefix();
    let refutation = |cuts| root(&mut Relaxation::new(&instance, cuts, &[]), &[1, 1, 9]).refutation;
    assert!(refutation(Cuts::None).is_none());
    let refutation = refutation(Cuts::All).unwrap();
    assert!(matches!(
        refutation.cuts[0].0.origin,
        Origin::Subpath { .. }
    ));
    assert_eq!((refutation.delays.len(), refutation.premises.len()), (1, 0));
}

#[test]
fn conflicts_become_cuts() {
    let instance = shared_prefix();
    let [s, v, t] = [0, 1, 2].map(NodeId::new);
    let mut relaxation = Relaxation::new(&instance, Cuts::None, &[]);
    relaxation.add_conflict(6, vec![Literal::uses(v, t, ArcId::new(0))]);
    relaxation.add_conflict(
        7,
        vec![
            !Literal::uses(s, v, ArcId::new(0)),
            !Literal::uses(s, t, ArcId::new(1)),
        ],
    );
    let cuts = root(&mut relaxation, &[1, 1, 9]).refutation.unwrap().cuts;
    assert_eq!(
        cuts.iter().map(|(cut, _)| cut.origin).collect_vec(),
        [Origin::Conflict { id: 7 }]
    );
}

#[test]
fn a_users_cuts_count_and_meaningless_ones_are_ignored() {
    struct Avoid;
    impl Separator for Avoid {
        fn name(&self) -> &str {
            "avoid"
        }

        fn separate(&self, _: &Instance, point: &Point) -> Vec<Cut> {
            let [s, t, unknown] = [0, 2, 99].map(NodeId::new);
            let meaningless = [
                Literal::uses(t, s, ArcId::new(0)),
                Literal::uses(s, t, ArcId::new(99)),
                Literal::visits(s, t, unknown),
                Literal::visits(unknown, t, s),
            ];
            assert!(
                meaningless
                    .iter()
                    .all(|&literal| point.value(literal) == 0.0)
            );
            assert_eq!(point.value(!Literal::visits(s, t, s)), 0.0);
            let avoid = Cut::at_most([(Literal::uses(s, t, ArcId::new(1)), i64::MAX)], 0);
            meaningless
                .into_iter()
                .map(|literal| Cut::clause([literal]))
                .chain([avoid])
                .collect()
        }
    }
    assert_eq!(
        bound(&shared_prefix(), Cuts::None, &[Arc::new(Avoid)], "avoid"),
        (2.0, 1)
    );
}

#[test]
fn a_pair_without_a_way_is_refuted_by_the_arcs_that_it_lost() {
    let instance = shared_prefix();
    let lost = [0, 1].map(|arc| Literal::uses(NodeId::new(0), NodeId::new(2), ArcId::new(arc)));
    let known = |literal| lost.contains(&literal).then_some(false);
    let lp =
        Relaxation::new(&instance, Cuts::All, &[]).solve(&known, &[9; 3], false, Stop::never());
    assert_eq!(
        lp.refutation.unwrap().premises,
        lost.map(|literal| !literal)
    );
}

fn random_case(seed: u64) -> (Rng, Planted) {
    let mut random = Rng::with_seed(seed);
    let nodes = random.usize(2..7);
    let planted = planted(&mut random, nodes, 50, false);
    (random, planted)
}

#[test]
fn subpath_inequalities_hold_for_feasible_routings() {
    for_all(
        (|seed| {
            let (
                _,
                Planted {
                    instance, routing, ..
                },
            ) = random_case(seed);
            subpath_inequalities(&instance).all(|cut| cut.holds_for(&instance, &routing))
        }) as fn(u64) -> bool,
    );
}

#[test]
fn precedence_inequalities_hold_for_feasible_routings() {
    for_all(
        (|seed| {
            let (
                _,
                Planted {
                    instance, routing, ..
                },
            ) = random_case(seed);
            precedence_inequalities(&instance).all(|cut| cut.holds_for(&instance, &routing))
        }) as fn(u64) -> bool,
    );
}

fn holds(instance: &Instance, routing: &Routing, literal: Literal) -> bool {
    Cut::clause([literal]).holds_for(instance, routing)
}

#[test]
fn a_node_with_a_feasible_routing_is_not_refuted() {
    for_all(
        (|seed| {
            let (
                mut random,
                Planted {
                    instance, routing, ..
                },
            ) = random_case(seed);
            let allowed = routing.loads(&instance, 0);
            let share = random.u8(..);
            let random = std::cell::RefCell::new(random);
            let known = |literal| {
                (random.borrow_mut().u8(..) < share).then(|| holds(&instance, &routing, literal))
            };
            let lp = Relaxation::new(&instance, Cuts::All, &[]).solve(
                &known,
                &allowed,
                true,
                Stop::never(),
            );
            lp.refutation.is_none()
                && lp.congestion.unwrap() <= routing.congestion(&instance).to_f64() + 1e-6
        }) as fn(u64) -> bool,
    );
}

#[test]
fn premises_hold_at_the_node_suffice_and_spare_feasible_routings() {
    let (mut refuted, mut assumed, mut needed) = (0, 0, 0);
    for seed in 0..200 {
        let (
            mut random,
            Planted {
                instance, routing, ..
            },
        ) = random_case(seed);
        let allowed = routing
            .loads(&instance, 0)
            .iter()
            .map(|load| load + random.u64(..10))
            .collect_vec();
        let all = itertools::iproduct!(instance.pairs(), instance.arc_ids());
        let all = all.map(|(pair, arc)| Literal::uses(pair.source, pair.target, arc));
        // A third of the truth, and a few lies.
        let facts = all.filter_map(|literal| {
            let truth = if holds(&instance, &routing, literal) {
                literal
            } else {
                !literal
            };
            match random.u8(..60) {
                0..20 => Some(truth),
                20..30 if truth.contains => Some(!truth),
                _ => None,
            }
        });
        let facts = facts.collect_vec();
        let mut relaxation = Relaxation::new(&instance, Cuts::All, &[]);
        let under = |facts: &[Literal], literal| {
            facts
                .iter()
                .find(|&&fact| fact == literal || fact == !literal)
                .map(|fact| fact.contains)
        };
        let lp = relaxation.solve(
            &|literal| under(&facts, literal),
            &allowed,
            false,
            Stop::never(),
        );
        let Some(refutation) = lp.refutation else {
            continue;
        };
        let premises = refutation.premises.clone();
        assert!(premises.iter().all(|premise| facts.contains(premise)));
        assert!(
            !premises
                .iter()
                .all(|&premise| holds(&instance, &routing, premise))
        );
        let within =
            |facts: &[Literal]| Domains::new(&instance, &|literal| under(facts, literal), &allowed);
        assert!(refutation.clone().verified(&within(&premises)).is_some());
        assert!(refutation.verified(&within(&[])).is_none());
        (refuted, assumed, needed) = (refuted + 1, assumed + facts.len(), needed + premises.len());
    }
    assert!(
        refuted > 100 && 10 * needed < assumed,
        "{refuted} {assumed} {needed}"
    );
}
