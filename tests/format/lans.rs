//! LANs: from a shared interface, in the native format, and in files of weights and paths.

use uspr::format::{self, Delays};
use uspr::{BuildError, Instance, InstanceBuilder};

use crate::{delays, parse, parse_with};

const HEADER: &str = "from,to,capacity,from interface,to interface,weight,reverse weight\n";
const TRIANGLE: &str = "A,B,10,e0,e1,1,2\nA,C,10,e0,e2,1,3\nB,C,10,e1,e2,2,3\nC,D,40,e3,e0,7,8\n";

fn read(rows: &str) -> Instance {
    parse(format!("{HEADER}{rows}")).unwrap().instance
}

/// Each arc as `from>to capacity weight interface`, sorted.
fn arcs(instance: &Instance) -> Vec<String> {
    let arcs = instance.arcs().iter().map(|arc| {
        let (from, to) = (&instance[arc.from].name, &instance[arc.to].name);
        let weight = arc.weight.map_or("-".into(), |weight| weight.to_string());
        let interface = arc.interface.as_deref().unwrap_or("-");
        format!("{from}>{to} {} {weight} {interface}", arc.capacity)
    });
    itertools::sorted(arcs).collect()
}

#[test]
fn links_that_share_an_interface_are_one_lan() {
    let instance = read(TRIANGLE);
    let expected = [
        "A>LAN1 10 1 e0",
        "B>LAN1 10 2 e1",
        "C>D 40 7 e3",
        "C>LAN1 10 3 e2",
        "D>C 40 8 e0",
        "LAN1>A 10 0 -",
        "LAN1>B 10 0 -",
        "LAN1>C 10 0 -",
    ];
    assert_eq!(arcs(&instance), expected);
    assert!(instance[instance.find_node("LAN1").unwrap()].lan);

    let each_direction = "from,to,capacity,from interface,weight\n\
        A,B,10,e0,1\nA,C,10,e0,1\nB,A,10,e1,2\nB,C,10,e1,2\nC,A,10,e2,3\nC,B,10,e2,3\nC,D,40,e3,7\nD,C,40,e0,8\n";
    assert_eq!(arcs(&parse(each_direction).unwrap().instance), expected);
    assert_eq!(
        parse(format::write_native(&instance)).unwrap().instance,
        instance
    );
}

#[test]
fn the_two_directions_of_a_link_and_parallel_links_are_no_lan() {
    for rows in [
        "A,B,10,e0,e0,1,\nB,A,10,e0,e0,2,\n",
        "A,B,10,e0,e0,1,1\nA,B,10,e1,e1,2,2\n",
    ] {
        assert!(!read(rows).has_lans(), "{rows}");
    }
}

#[test]
fn a_port_has_the_greatest_capacity_of_its_links_and_a_new_name() {
    let instance = read("lan1,B,100,e0,,1,2\nlan1,C,10,e0,,1,3\n");
    let into = arcs(&instance)
        .into_iter()
        .filter(|arc| arc.contains(">LAN2"));
    let expected = ["B>LAN2 100 2 -", "C>LAN2 10 3 -", "lan1>LAN2 100 1 e0"];
    assert_eq!(Vec::from_iter(into), expected);
}

#[test]
fn a_port_has_one_weight() {
    let error = parse(format!("{HEADER}A,B,10,e0,e0,1,1\nA,C,10,e0,e0,2,1\n")).unwrap_err();
    assert_eq!(error.line, Some(3));
    assert!(
        error
            .to_string()
            .contains("`A e0` is named on several links with different weights, 1 and 2")
    );
}

#[test]
fn crossing_a_lan_takes_the_delay_of_one_link() {
    let timed = "from,to,capacity,from interface,delay\nA,B,10,e0,3\nA,C,10,e0,3\n";
    assert_eq!(delays(&parse(timed).unwrap().instance), ["1.5"; 3]);
    let by_hops = parse_with(format!("{HEADER}{TRIANGLE}"), |options| {
        options.delays = Some(Delays::Hops)
    });
    assert_eq!(
        delays(&by_hops.unwrap().instance),
        ["1", "0.5", "0.5", "0.5"]
    );
}

#[test]
fn weights_and_paths_may_leave_the_lan_out() {
    let mut text = format::write_native(&read(TRIANGLE));
    text += "DEMANDS 2 (\n AD ( A D ) 1 5 UNLIMITED\n)\n";
    let instance = parse(text).unwrap().instance;
    let paths = |text: &str| format::parse_paths("paths", text.as_bytes(), &instance).unwrap();
    let in_full = paths("path\nA > LAN1 > C > D\n");
    assert_eq!(in_full[0].arcs.len(), 3);
    assert_eq!(paths("path\nA > C > D\n"), in_full);
    assert_eq!(paths("hop,from,to\n1,A,C\n2,C,D\n"), in_full);

    let weights = |rows: &str| {
        let text = format!("from,to,weight\n{rows}");
        format::parse_weights("weights", text.as_bytes(), &instance).unwrap()
    };
    assert_eq!(weights("A,B,4\nA,C,4\n"), weights("A,LAN1,4\n"));
    assert_eq!(weights("A,B,4\nA,C,5\n"), weights("A,LAN1,4\nA,LAN1,5\n"));
}

#[test]
fn a_lan_has_no_demand_no_weight_and_no_link_to_another() {
    let refusal = |add: fn(&mut InstanceBuilder)| {
        let mut network = InstanceBuilder::new();
        add(&mut network);
        network.build().unwrap_err()
    };
    let between = refusal(|network| {
        let [one, other] = ["L", "M"].map(|name| network.lan(name));
        network.link("x", one, other, 1);
    });
    assert_eq!(between, BuildError::LinkBetweenLans("x".into()));
    let demand = refusal(|network| {
        let (router, lan) = (network.node("A"), network.lan("L"));
        network.demand("d", router, lan, 1);
    });
    assert_eq!(demand, BuildError::DemandAtLan("d".into()));
    let weight = refusal(|network| {
        let (router, lan) = (network.node("A"), network.lan("L"));
        network.link("x", router, lan, 1).weights(Some(1), Some(1));
    });
    assert_eq!(weight, BuildError::WeightOutOfLan("x".into()));
}
