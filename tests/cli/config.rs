//! `uspr config`.

use crate::scratch::{SQUARE, Scratch, says, weights};

fn statements(text: &str) -> Vec<&str> {
    let lines = text.lines().map(str::trim);
    let is_statement = |line: &&str| !line.is_empty() && !line.starts_with(['!', '#']);
    lines.filter(is_statement).collect()
}

/// One link, with weight 7 in the network file.
fn pair(scratch: &Scratch, [from, to]: [&str; 2], interface: &str) {
    let header = "from,to,capacity,weight,from interface,to interface";
    let row = format!("\"{from}\",\"{to}\",10,7,\"{interface}\",eth1");
    scratch.write("pair.csv", &format!("{header}\n{row}\n"));
}

#[test]
fn two_spreadsheets_become_a_report_and_router_configuration() {
    let scratch = Scratch::new();
    scratch.copy_instance("backbone-links.csv");
    scratch.copy_instance("backbone-demands.csv");
    let network = "backbone-links.csv --demands backbone-demands.csv";
    let info = scratch.json(0, &format!("info {network}"));
    scratch.run(
        0,
        &format!("solve {network} --weights-out w.csv --html report.html"),
    );
    scratch.run(
        0,
        &format!("config {network} --weights w.csv --vendor frr --all -o routers"),
    );

    says(&scratch.read("report.html"), &["Status optimal"]);
    let files = std::fs::read_dir(scratch.path("routers")).unwrap();
    let read = |file: std::fs::DirEntry| std::fs::read_to_string(file.path()).unwrap();
    let texts = Vec::from_iter(files.flatten().map(read));
    assert_eq!(info["nodes"], texts.len());
    assert_eq!(info["arcs"], texts.concat().matches("ip ospf cost").count());
}

#[test]
fn each_vendor_gets_its_syntax_and_only_the_changes() {
    let scratch = Scratch::new();
    for (flags, expected) in [
        ("frr", "interface link3|ip ospf cost 5|exit"),
        ("ios", "interface link3|ip ospf cost 5|exit"),
        (
            "frr --protocol isis-wide",
            "interface link3|isis metric 5|exit",
        ),
        (
            "ios --protocol isis-narrow",
            "interface link3|isis metric 5 level-1|isis metric 5 level-2|exit",
        ),
        (
            "junos --area 258",
            "set protocols ospf area 0.0.1.2 interface link3 metric 5",
        ),
        (
            "junos --protocol isis-wide",
            "set protocols isis interface link3 level 1 metric 5|\
             set protocols isis interface link3 level 2 metric 5",
        ),
        (
            "bird",
            "protocol ospf v2 {|area 0.0.0.0 {|interface \"link3\" { cost 5; };|};|}",
        ),
    ] {
        let line =
            format!("config {SQUARE} --weights fast.csv --current equal.csv --vendor {flags}");
        let run = scratch.run(0, &line);
        assert_eq!(statements(&run.stdout).join("|"), expected);
        says(&run.stdout, &["Router A", "to C over ac, was 1"]);
        says(&run.stderr, &["names no interface"]);
    }
    let bird = format!("config {SQUARE} --weights fast.csv --vendor bird");
    scratch.refuses(&format!("{bird} --protocol isis-wide"), "BIRD has no IS-IS");
    scratch.refuses(&format!("{bird} --router Z"), "no router `Z`");
}

#[test]
fn weights_that_fail_the_audit_need_force() {
    let scratch = Scratch::new();
    let line = format!("config {SQUARE} --vendor frr --weights");
    let refused = scratch.run(1, &format!("{line} equal.csv"));
    assert_eq!(refused.stdout, "");
    says(&refused.stderr, &["has a tie", "--force"]);
    let forced = scratch.run(0, &format!("{line} equal.csv --force --quiet"));
    assert_eq!(forced.stdout.matches("ip ospf cost 1\n").count(), 8);
    says(&forced.stderr, &["warning: the weights fail the audit"]);
    scratch.write("huge.csv", &weights(65536));
    scratch.refuses(&format!("{line} huge.csv --force"), "allows 1 to 65535");
}

#[test]
fn names_stay_within_comments_and_within_the_folder() {
    let scratch = Scratch::new();
    pair(&scratch, ["../up; reload?", "Köln"], "Serial 0/1");
    let run = scratch.run(0, "config pair.csv --vendor ios");
    let expected = "interface Serial0/1|ip ospf cost 7|exit|interface eth1|ip ospf cost 7|exit";
    assert_eq!(statements(&run.stdout).join("|"), expected);
    assert!(run.stdout.is_ascii() && !run.stdout.contains(['?', ';']));
    scratch.run(0, "config pair.csv --vendor ios -o out");
    says(
        &scratch.read("out/%2E.%2Fup%3B%20reload%3F.conf"),
        &["Serial0/1"],
    );
    says(&scratch.read("out/Köln.conf"), &["eth1"]);

    pair(&scratch, ["Bonn", "Ulm"], "eth0");
    let again = scratch.run(0, "config pair.csv --vendor ios -o out");
    says(
        &again.stderr,
        &[
            "reload%3F.conf is not from this run",
            "Köln.conf is not from this run",
            "written to out: 2",
        ],
    );
}

#[test]
fn an_interface_name_must_mean_one_interface() {
    let scratch = Scratch::new();
    for name in ["eth0; shutdown", "eth0 vrf red", "eth*", "all", "-eth0"] {
        pair(&scratch, ["A", "B"], name);
        scratch.refuses(
            "config pair.csv --vendor junos",
            "not the name of one interface",
        );
    }
    let lan = "from,to,capacity,weight,from interface\nA,B,1,1,eth0\nA,C,1,2,eth0\n";
    scratch.write("lan.csv", lan);
    scratch.refuses("config lan.csv --vendor frr", "with different weights");
}
