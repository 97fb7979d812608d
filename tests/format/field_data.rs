//! The tables and matrices among the public field files have their right results.

use std::path::PathBuf;

use crate::field_demands::matrices;
use crate::field_links::arcs;
use crate::*;

fn field(path: &str) -> PathBuf {
    let data = std::env::var("USPR_DATA").expect("USPR_DATA names the data folder");
    Path::new(&data).join("field").join(path)
}

fn read(network: &str, demands: Option<&str>, columns: &[&str]) -> Result<Network, ReadError> {
    let mut options = ReadOptions::default();
    options.demands.extend(demands.map(field));
    options.columns = columns.iter().map(|text| text.parse().unwrap()).collect();
    format::read(field(network), &options)
}

fn case(name: &str, columns: &[&str]) -> Result<Network, ReadError> {
    read(&format!("cases/{name}"), None, columns)
}

/// Like [`arcs`], with nodes by their initials.
fn short(network: &Network) -> String {
    let names = ["Ash", "Birch", "Cedar"].into_iter();
    names.fold(arcs(network), |text, name| text.replace(name, &name[..1]))
}

#[test]
#[ignore = "needs USPR_DATA"]
fn cases_of_links_have_their_arcs() {
    for (name, expected) in [
        (
            "unit-column.csv",
            "A>B 10000, A>C 622, B>A 10000, B>C 10000, C>A 622, C>B 10000",
        ),
        ("dup-area.csv", "A>B 10 w5, B>A 10 w5, B>C 10 w5, C>B 10 w5"),
        ("status-down.csv", "A>B 10, B>A 10, B>C 10, C>B 10"),
        ("parallel-opposite.csv", "A>B 10, A>B 100, B>A 10, B>A 100"),
        (
            "site-and-hostname.csv",
            "Alder>C 10000, A>B 10000, B>A 10000, C>Alder 10000",
        ),
        (
            "netbox-circuits.csv",
            "A>B 10000, B>A 10000, B>C 10000, C>B 10000",
        ),
        (
            "both-ends.csv",
            "A>B 10000 w5, B>A 10000 w5, B>C 10000 w5, C>B 10000 w5",
        ),
        ("spaces.txt", "1>2 5000, 2>1 5000, 2>3 4000, 3>2 4000"),
        ("ospf-heading.tsv", "A>B 1000 w10, B>A 1000 w10"),
        (
            "metric-a-z.csv",
            "A>B 10000 w10, B>A 10000 w30, B>C 10000 w10, C>B 10000 w10",
        ),
        (
            "lag-nx.csv",
            "A>B 40000, A>C 10000, B>A 40000, B>C 200000, C>A 10000, C>B 200000",
        ),
        (
            "sonet.csv",
            "A>B 9953.28, A>C 10000, B>A 9953.28, B>C 2488.32, C>A 10000, C>B 2488.32",
        ),
        (
            "rocketfuel.weights",
            "A,+XX1>B,+XX2 0 w5, B,+XX2>A,+XX1 0 w5, B,+XX2>C,+XX3 0 w2, C,+XX3>B,+XX2 0 w2",
        ),
        (
            "lan.csv",
            "A>C 10 w15, A>LAN1 10 w10, B>LAN1 10 w10, C>A 10 w15, C>LAN1 10 w10, LAN1>A 10 w0, LAN1>B 10 w0, LAN1>C 10 w0",
        ),
    ] {
        assert_eq!(short(&case(name, &[]).unwrap()), expected, "{name}");
    }
    assert!(case("lan.csv", &[]).unwrap().instance.has_lans());
    let planned = case("netbox-circuits.csv", &["ignore=Status"]).unwrap();
    assert_eq!(capacities(&planned.instance), ["10000", "10000", "100000"]);
    let numbered = case("headerless.csv", &["from=1", "to=2", "capacity=3"]).unwrap();
    assert_eq!(capacities(&numbered.instance), ["10", "10", "5"]);
    let areas = case("two-areas.csv", &[]).unwrap().instance;
    let areas = areas
        .links()
        .iter()
        .map(|link| link.area.unwrap().to_string());
    assert_eq!(Vec::from_iter(areas), ["0.0.0.0", "0.0.0.1", "0.0.0.0"]);
}

#[test]
#[ignore = "needs USPR_DATA"]
fn doubtful_cases_are_refused_by_cause() {
    for (name, reason) in [
        (
            "one-sided-row.csv",
            "Cedar->Dale is the only link without a reverse",
        ),
        ("adjacency-abc.csv", "a matrix, not a table of links"),
        ("two-tables-bw.csv", "a second table starts on line 7"),
        ("inf-capacity.csv", "found `inf`"),
        ("headerless.csv", "the header is missing"),
    ] {
        assert_refused(case(name, &[]), reason);
    }
    let network = read("cases/tri.csv", Some("cases/dem-gbps.csv"), &[]).unwrap();
    let paths = format::read_paths(field("cases/paths-header-only.csv"), &network.instance);
    assert_refused(paths, "the file has no paths");
}

#[test]
#[ignore = "needs USPR_DATA"]
fn cases_of_demands_have_their_matrices() {
    for (network, demands, expected) in [
        ("tri", "pivot.csv", "Ash>Cedar 800, Birch>Cedar 100"),
        ("tri", "matrix-transposed.csv", "Ash>Cedar 800"),
        ("tri", "matrix-remarks.csv", "Ash>Cedar 800"),
        (
            "tri",
            "timeseries-long.csv",
            "Ash>Cedar 500 | Ash>Cedar 600 | Ash>Cedar 550",
        ),
        (
            "tri",
            "timeseries-wide.csv",
            "Ash>Cedar 500, Cedar>Ash 100 | Ash>Cedar 600, Cedar>Ash 120",
        ),
        ("num-links", "matrix-numpy.csv", "0>2 800, 1>0 5"),
        ("num-links", "matrix-flat.txt", "0>2 800 | 0>2 700, 2>0 50"),
        ("num-links", "matrix-bare.txt", "0>2 800"),
    ] {
        let (network, path) = (format!("cases/{network}.csv"), format!("cases/{demands}"));
        assert_eq!(
            matrices(&read(&network, Some(&path), &[]).unwrap()),
            expected,
            "{demands}"
        );
    }
}

#[test]
#[ignore = "needs USPR_DATA"]
fn published_tables_have_their_counts() {
    for (name, nodes, arcs, has_weights) in [
        ("rocketfuel-1221.weights.intra", 108, 306, true),
        ("teavar-b4-topology.txt", 12, 38, false),
        ("teavar-ibm-topology.txt", 17, 46, false),
        ("cfrrl-abilene.txt", 12, 30, true),
    ] {
        let instance = read(&format!("real/{name}"), None, &[]).unwrap().instance;
        assert_eq!(
            (instance.nodes().len(), instance.arcs().len()),
            (nodes, arcs),
            "{name}"
        );
        assert!(
            instance
                .arcs()
                .iter()
                .all(|arc| arc.weight.is_some() == has_weights),
            "{name}"
        );
    }
    let series = Some("real/yates-abilene-demands.txt");
    for network in ["real/cfrrl-abilene.txt", "../sndlib/abilene.txt"] {
        let instance = read(network, series, &[]).unwrap().instance;
        assert_eq!(
            (instance.matrix_count(), instance.pairs().len()),
            (36, 132),
            "{network}"
        );
    }
}
