//! The files in `instances/` are what their README says.

use uspr::{Settings, Status, solve};

use crate::*;

fn bundled(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("instances");
    std::fs::read_to_string(folder.join(name)).unwrap()
}

#[test]
fn the_backbone_is_the_same_in_both_formats() {
    let native = parse(bundled("backbone.txt")).unwrap().instance;
    let tables = with_demands(
        bundled("backbone-links.csv"),
        &[&bundled("backbone-demands.csv")],
    );
    let tables = tables.unwrap().instance;
    assert_eq!(
        (native.nodes(), native.links()),
        (tables.nodes(), tables.links())
    );
    assert_eq!(native.pairs(), tables.pairs());
    assert_eq!(delays(&native), delays(&tables));
    // One is in Gbit/s and the other in Mbit/s.
    let amounts = |instance: &Instance, factor: u64| {
        let capacities = instance.arcs().iter().map(|arc| &arc.capacity);
        Vec::from_iter(
            capacities
                .chain(instance.volumes(0))
                .map(|amount| amount * factor),
        )
    };
    assert_eq!(amounts(&native, 1000), amounts(&tables, 1));
}

#[test]
fn the_examples_have_their_stated_optima() {
    for (file, numerator, denominator) in [
        ("paper-conflict.txt", 2, 1),
        ("paper-shared-node.txt", 1, 1),
        ("paper-decomposition.txt", 2, 1),
        ("paper-contract.txt", 1, 1),
        ("paper-forget.txt", 2, 1),
        ("no-weights.txt", 5, 3),
    ] {
        let outcome = solve(
            &parse(bundled(file)).unwrap().instance,
            &Settings::default(),
        )
        .unwrap();
        assert_eq!(outcome.status, Status::Optimal, "{file}");
        let congestion = outcome.solution.map(|solution| solution.congestion);
        assert_eq!(
            congestion,
            uspr::Ratio::new(numerator, denominator),
            "{file}"
        );
    }
}
