//! Files that the release wrote open with the same meaning.

use std::collections::BTreeSet;

use itertools::Itertools;
use serde::Serialize;
use serde::de::DeserializeOwned;
use uspr::format::{self, ReadOptions};
use uspr::{Constraints, Instance, Outcome, Realization, Weights, audit};

use crate::json::difference;
use crate::{fixture, text};

pub fn instance(name: &str) -> Instance {
    format::read(fixture(name), &ReadOptions::default())
        .unwrap()
        .instance
}

#[test]
fn a_native_network_keeps_every_value() {
    let square = instance("square.txt");
    let nodes = square.nodes().iter().map(|node| &node.name);
    assert_eq!(nodes.collect_vec(), ["A", "B", "Zürich Süd", "C", "E"]);
    assert_eq!(square.nodes()[3].position, Some((1.0, 49.0)));

    let arc = &square[square.links()[2].backward.unwrap()];
    assert_eq!(
        [arc.from, arc.to].map(|node| &square[node].name),
        ["C", "A"]
    );
    assert_eq!(square.traffic(arc.capacity).to_string(), "30000");
    assert_eq!(square.delay(arc.delay).to_string(), "2.5");
    assert_eq!(
        (arc.weight, arc.interface.as_deref()),
        (Some(5), Some("eth0"))
    );

    let demands = square.demands().iter().map(|demand| {
        let volume = square.traffic(demand.volume).to_f64();
        let bound = demand.max_delay.map(|bound| square.delay(bound).to_f64());
        (
            &demand.name[..],
            demand.matrix,
            volume,
            bound,
            demand.max_hops,
        )
    });
    let expected = [
        ("big", 0, 10_000.0, Some(6.0), None),
        ("small", 0, 1000.0, None, Some(1)),
        ("far", 0, 2500.0, None, None),
        ("backup", 1, 4000.0, None, None),
    ];
    assert_eq!(demands.collect_vec(), expected);

    let mut options = ReadOptions::default();
    options.demands = vec![fixture("day.csv"), fixture("night.csv")];
    let tables = format::read(fixture("links.csv"), &options).unwrap();
    let converted = format::parse("", tables.to_native().as_bytes(), &ReadOptions::default());
    assert_eq!(converted.unwrap().instance, square);
}

#[test]
fn weights_and_paths_give_the_same_solution_from_every_file() {
    let square = instance("square.txt");
    let weights = Weights::from(vec![1, 1, 2, 1, 1, 1, 1, 1, 1, 1, 2, 1]);
    let rows = square
        .arc_ids()
        .map(|arc| (arc, i64::from(weights[arc])))
        .collect_vec();
    for file in ["weights.csv", "reports/solve.json"] {
        assert_eq!(
            format::read_weights(fixture(file), &square).unwrap(),
            rows,
            "{file}"
        );
    }
    let solution = audit::solution(&square, &Constraints::default(), &weights).unwrap();
    assert_eq!(solution.congestion.to_string(), "5/12");
    for file in ["paths.csv", "solution.txt", "reports/solve.json"] {
        let pinned = format::read_paths(fixture(file), &square).unwrap();
        let pinned = pinned
            .iter()
            .sorted_by_key(|path| path.pair)
            .map(|path| &path.arcs);
        assert_eq!(
            pinned.collect_vec(),
            solution.routing.paths().collect_vec(),
            "{file}"
        );
    }
}

#[test]
fn the_certificates_prove_the_same_and_use_every_rule() {
    let mut words = BTreeSet::new();
    for (network, proof, claim) in [
        ("square", "square", Some("5/12")),
        ("grid", "grid", Some("687/1400")),
        ("mesh", "mesh", Some("7/9")),
        ("priced", "priced", Some("21/25")),
        ("five", "five", Some("4/3")),
        ("no-weights", "no-weights", Some("5/3")),
        ("both-bounds", "both-bounds", None),
        ("both-bounds", "by-hand", None),
    ] {
        let certificate = text(&format!("{proof}.proof"));
        let flags = certificate
            .lines()
            .filter_map(|line| line.strip_prefix("flag "));
        let flags = flags.map(String::from).collect_vec();
        let mut constraints = Constraints::default();
        constraints.symmetric = flags == ["--symmetric"];
        let instance = instance(&format!("{network}.txt"));
        let proved = audit::check(&instance, &constraints, &flags, certificate.as_bytes());
        let proved = proved.unwrap_or_else(|rejection| panic!("{proof}: {rejection}"));
        assert_eq!(proved.lower_bound.map(String::from).as_deref(), claim);
        assert_eq!(proved.is_optimal(), claim.is_some(), "{proof}");

        let statements = certificate.lines().filter(|line| !line.starts_with('#'));
        words.extend(
            statements
                .flat_map(|line| line.split(' '))
                .map(String::from),
        );
    }
    // The keywords of the release's grammar: statements, rules, and the rows of `lp`.
    let keywords = "flag claim bound infeasible solution proof drop fold cutoff lemma qed forget end \
                    clause degree subpath mirror load path price lp detour l f d h c";
    for keyword in keywords.split(' ') {
        assert!(words.contains(keyword), "no certificate has `{keyword}`");
    }
}

#[test]
fn serialised_values_load_and_lose_nothing() {
    fn reload<T: Serialize + DeserializeOwned>(name: &str) {
        let released = text(&format!("library/{name}.json"));
        let value: T = serde_json::from_str(&released).unwrap();
        let (released, today) = (released.parse().unwrap(), serde_json::json!(value));
        assert_eq!(difference(&released, &today, &[]), None, "{name}");
    }
    reload::<Outcome>("outcome");
    reload::<Outcome>("infeasible");
    reload::<audit::Audit>("audit");
    reload::<Realization>("realization");
}
