//! What `solve` says of its own proof, and where a gap ends it.

use uspr::{Instance, InstanceBuilder, Method, ProofCheck, Ratio, Settings, Status, solve};

/// Three demands of 2 on two routes of capacity 10. The optimum is 2/5.
fn two_routes() -> Instance {
    let mut network = InstanceBuilder::new();
    let [left, right, target] = ["L", "R", "T"].map(|name| network.node(name));
    network.link("LT", left, target, 10);
    network.link("RT", right, target, 10);
    for name in ["A", "B", "C"] {
        let source = network.node(name);
        network.link(format!("{name}L"), source, left, 100);
        network.link(format!("{name}R"), source, right, 100);
        network.demand(name, source, target, 2);
    }
    network.build().unwrap()
}

#[test]
fn the_proof_is_checked_or_a_note_says_why_not() {
    let cases: [(fn(&mut Settings), _); 3] = [
        (|_| {}, None),
        (|settings| settings.check_proof = false, Some("turned off")),
        (
            |settings| settings.method = Method::TreeDp,
            Some("dynamic program"),
        ),
    ];
    for (change, why) in cases {
        let mut settings = Settings::default();
        change(&mut settings);
        let outcome = solve(&two_routes(), &settings).unwrap();
        assert_eq!(outcome.status, Status::Optimal);
        let expected = why.map_or(ProofCheck::Accepted, |_| ProofCheck::Skipped);
        assert_eq!(outcome.proof_check, expected);
        assert_eq!(outcome.notes.len(), why.iter().len());
        assert!(why.is_none_or(|why| outcome.notes[0].contains(why)));
    }
}

#[test]
fn a_wide_gap_ends_the_search_at_the_first_weights() {
    let (instance, mut settings) = (two_routes(), Settings::default());
    // These send everything over L.
    let weight = |arc: &uspr::Arc| if arc.link.index() == 1 { 9 } else { 1 };
    settings.constraints.current = Some(Vec::from_iter(instance.arcs().iter().map(weight)).into());
    (settings.gap, settings.threads) = (Ratio::new(1, 1).unwrap(), 1);
    let outcome = solve(&instance, &settings).unwrap();
    assert_eq!(outcome.status, Status::Feasible);
    assert_eq!(outcome.notes, ["the gap that was asked for was reached"]);
}
