//! Every command on a network with a LAN.

use crate::scratch::{Scratch, says};

/// A, B and C share a segment. A and C also have a thin link of their own.
const LINKS: &str = "\
from,to,capacity,from interface,to interface,weight,reverse weight
A,B,10,e0,e0,10,10
A,C,10,e0,e0,10,10
A,C,5,e1,e1,15,15
";
const NETWORK: &str = "lan.csv --demands traffic.csv";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("lan.csv", LINKS);
    scratch.write("traffic.csv", "from,to,volume\nA,B,8\nA,C,4\n");
    scratch
}

#[test]
fn one_port_carries_all_traffic_onto_the_lan() {
    let scratch = scratch();
    assert_eq!(scratch.json(0, &format!("info {NETWORK}"))["lans"], 1);
    let today = scratch.json(0, &format!("verify {NETWORK}"));
    assert_eq!(today["congestion_exact"], "6/5");

    let solve = format!("solve {NETWORK} --weights-out new.csv --paths-out paths.csv");
    let solved = scratch.json(0, &format!("{solve} --certificate proof"));
    assert_eq!(solved["status"], "optimal");
    assert_eq!(solved["congestion_exact"], "4/5");
    assert_eq!(solved["proof_check"], "accepted");
    assert_eq!(solved["changes"], 1);
    says(&scratch.read("new.csv"), &["A_LAN1,LAN1,A,0"]);
    for command in [
        "check lan.csv proof",
        "verify lan.csv --weights new.csv --fixed paths.csv",
        "realize lan.csv --paths paths.csv",
        "rollout lan.csv --weights new.csv",
    ] {
        scratch.json(0, &format!("{command} --demands traffic.csv"));
    }
}

#[test]
fn leaving_a_lan_costs_nothing_and_symmetric_ports_are_equal() {
    let scratch = scratch();
    let ports = "from,to,weight\nA,LAN1,1\nB,LAN1,2\nC,LAN1,1\nA,C,5\nC,A,5\n";
    let verify = format!("verify {NETWORK} --weights ports.csv");
    scratch.write("ports.csv", ports);
    scratch.run(0, &verify);
    let unequal = scratch.run(1, &format!("{verify} --symmetric"));
    let message = "link B_LAN1 from B to LAN1 has weight 2, but link A_LAN1 from A to LAN1 has 1";
    says(&unequal.stdout, &[message]);

    scratch.write("ports.csv", &format!("{ports}LAN1,B,3\n"));
    assert_eq!(
        scratch.json(1, &verify)["violations"][0]["kind"],
        "weight-out-of-lan"
    );
    let solve = format!("solve {NETWORK} --current ports.csv");
    scratch.refuses(&solve, "has weight 3, but leaving a LAN costs 0");
}
