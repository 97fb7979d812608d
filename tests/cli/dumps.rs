//! Link-state dumps and areas, from the file to the configuration.

use std::collections::BTreeSet;
use std::path::Path;

use itertools::Itertools;
use serde_json::Value;

use crate::scratch::{Scratch, says};

const WIDE: &str = include_str!("../data/dumps/frr-isis-wide.txt");

const AREAS: &str = "\
from,to,capacity,metric,area,from interface,to interface
A,B,10,5,0,e1,e1
B,C,10,5,1,e2,e1
A,D,10,5,0,e2,e1
";

#[test]
fn a_dump_sets_the_protocol_and_a_lan_has_no_configuration() {
    let scratch = Scratch::new();
    scratch.write("dump.txt", WIDE);
    let run = scratch.run(0, "config dump.txt --vendor frr");
    assert_eq!(run.stdout.matches("! Router").count(), 6);
    assert_eq!(run.stdout.matches("isis metric level-2 ").count(), 15);
    let birch = scratch.run(0, "config dump.txt --vendor junos --router birch");
    says(
        &birch.stdout,
        &["set protocols isis interface eth2 level 2 metric 5"],
    );
    assert!(!birch.stdout.contains("level 1"));
}

#[test]
fn config_lists_the_names_that_it_needs_and_lacks() {
    let scratch = Scratch::new();
    // Only the first router's interfaces are listed.
    let second = WIDE.match_indices("1: lo:").nth(1).unwrap().0;
    scratch.write("dump.txt", &WIDE[..second]);
    scratch.refuses(
        "config dump.txt --vendor frr",
        "on `birch`, towards `ash` (address 10.0.0.2)",
    );
    scratch.run(0, "config dump.txt --vendor frr --router ash");
    let native = scratch.run(0, "convert dump.txt").stdout;
    let changed = native.replace("ash_fir 7 30", "ash_fir 9 30");
    scratch.write("new.txt", &changed);
    let loads = scratch.json(0, "verify new.txt --all-pairs 1 --ties split");
    let row = |arc: &Value| {
        ["link", "from", "to", "weight"]
            .map(|key| arc[key].to_string())
            .join(",")
    };
    let rows = loads["loads"]
        .as_array()
        .unwrap()
        .iter()
        .map(row)
        .join("\n");
    scratch.write("new.csv", &format!("link,from,to,weight\n{rows}\n"));
    let run = scratch.run(0, "config dump.txt --vendor frr --weights new.csv");
    says(
        &run.stdout,
        &["was 7 interface eth2 isis metric level-2 9 exit"],
    );
}

#[test]
fn an_interface_is_written_under_its_own_area() {
    let scratch = Scratch::new();
    scratch.write("areas.csv", AREAS);
    let run = scratch.run(0, "config areas.csv --vendor junos --router B --quiet");
    says(
        &run.stdout,
        &["area 0.0.0.0 interface e1", "area 0.0.0.1 interface e2"],
    );
    says(&run.stderr, &["warning:", "modelled as one area"]);
    let bird = scratch
        .run(0, "config areas.csv --vendor bird --router B")
        .stdout;
    says(
        &bird,
        &["cost 5; }; }; area 0.0.0.1 { # to C over B_C interface \"e2\""],
    );

    let one = scratch.run(0, "config areas.csv --vendor junos --area 1 --quiet");
    assert_eq!((one.stdout.matches("set ").count(), &*one.stderr), (2, ""));
    let all_pairs = scratch
        .run(0, "info areas.csv --area 0 --all-pairs 1")
        .stdout;
    says(&all_pairs, &["3 nodes, 2 links, 6 demands"]);
    scratch.write("far.csv", "from,to,volume\nA,C,1\n");
    says(
        &scratch.run(0, "verify areas.csv --demands far.csv").stderr,
        &["several areas"],
    );
    scratch.refuses(
        "verify areas.csv --demands far.csv --area 0",
        "`C`, which is no node of area",
    );
    scratch.refuses("info areas.csv --area 7", "no link is in area 0.0.0.7");
}

#[test]
fn config_reaches_real_interfaces_and_warns_of_what_routers_do_otherwise() {
    let scratch = Scratch::new();
    let config = |rows: &str, exit, flags: &str| {
        scratch.write(
            "net.csv",
            &format!("from,to,capacity,weight,from interface,to interface\n{rows}"),
        );
        scratch.run(
            exit,
            &format!("config net.csv --vendor frr --quiet {flags}"),
        )
    };
    let plain = config("A,B,1,5,eth0@if2,eth0.7@eth0\n", 0, "");
    says(&plain.stdout, &["interface eth0 ip", "interface eth0.7 ip"]);
    assert_eq!(plain.stderr, "");
    says(
        &config("A,B,1,5,10.0.0.1,e\n", 2, "").stderr,
        &["no name is known", "10.0.0.1"],
    );
    let one_way = config("A,B,1,5,e,e\n", 0, "--links directed");
    says(
        &one_way.stderr,
        &["warning: link `A_B` from `A` to `B` is one-way"],
    );
    for (weight, protocol) in [(65_535, "ospf"), (16_777_215, "isis-wide")] {
        let drained = config(
            &format!("A,B,1,{weight},e,e\n"),
            0,
            &format!("--force --protocol {protocol}"),
        );
        says(
            &drained.stderr,
            &[&format!("metric {weight}, which drains it")],
        );
    }
}

#[test]
fn a_narrow_path_leaves_room_for_the_prefix() {
    let scratch = Scratch::new();
    scratch.write("ends.csv", "from,to,volume\nr0,r17,1\n");
    // 16 links of 63 weigh 1008.
    let verify = |last: u32, exit, flags: &str| {
        let rows = (0..17)
            .map(|hop| format!("r{hop},r{},1,{}", hop + 1, if hop < 16 { 63 } else { last }));
        scratch.write(
            "line.csv",
            &format!("from,to,capacity,weight\n{}\n", rows.format("\n")),
        );
        scratch.json(
            exit,
            &format!("verify line.csv --demands ends.csv --protocol isis-narrow {flags}"),
        )
    };
    verify(5, 0, "");
    assert_eq!(verify(6, 1, "")["violations"][0]["limit"], 1013);
    verify(15, 0, "--prefix-metric 0");
    assert_eq!(
        verify(5, 1, "--prefix-metric 11")["violations"][0]["limit"],
        1012
    );
    scratch.refuses(
        "verify line.csv --prefix-metric 5",
        "needs --protocol isis-narrow",
    );
}

const ROUTERS: [&str; 6] = ["ams", "ber", "cph", "dub", "edi", "fra"];

fn field(path: &str) -> String {
    let data = std::env::var("USPR_DATA").expect("USPR_DATA names the data folder");
    std::fs::read_to_string(Path::new(&data).join("field").join(path)).unwrap()
}

/// The interfaces of the route to `prefix`, each with the router behind it. The route's entry is its
/// line, and the lines of further next hops.
fn recorded(table: &str, prefix: &str) -> BTreeSet<(String, usize)> {
    let mut lines = table
        .lines()
        .skip_while(|line| line.split_whitespace().next() != Some(prefix));
    let first = lines.next().unwrap();
    let further = lines.take_while(|line| line.trim_start().starts_with(char::is_alphabetic));
    let listings = ROUTERS.map(|router| field(&format!("lsdb/{router}/ip-addr.txt")));
    let hop = |line: &str| {
        let mut words = line.split_whitespace();
        let interface = words.clone().find(|word| word.starts_with("eth"))?;
        let gateway = words.rfind(|word| word.starts_with("10."))?;
        let owner = listings
            .iter()
            .position(|text| text.contains(&format!(" {gateway}/")));
        Some((interface.to_owned(), owner.unwrap()))
    };
    std::iter::once(first)
        .chain(further)
        .filter_map(hop)
        .collect()
}

#[test]
#[ignore = "needs USPR_DATA"]
fn verify_predicts_the_recorded_routes() {
    let scratch = Scratch::new();
    let ospf = |ending| {
        ["router", "network", "opaque-area"]
            .map(|kind| format!("ip-ospf-database-{kind}.{ending}"))
            .to_vec()
    };
    let isis = vec![
        "isis-database-detail.txt".into(),
        "isis-hostname.txt".into(),
    ];
    for (files, table) in [
        (ospf("txt"), "ip-route.txt"),
        (ospf("json"), "ip-route.txt"),
        (isis, "isis-route.txt"),
    ] {
        let is_isis = table.starts_with("isis");
        let mut dump = files
            .iter()
            .map(|file| field(&format!("lsdb/ams/{file}")))
            .join("");
        dump.extend(ROUTERS.map(|router| field(&format!("lsdb/{router}/ip-addr.txt"))));
        scratch.write("dump.txt", &dump);
        let instance = uspr::format::read(scratch.path("dump.txt"), &Default::default())
            .unwrap()
            .instance;
        let name = |router: usize| &instance.nodes()[router].name;
        for (source, target) in (0..6).permutations(2).map(|pair| (pair[0], pair[1])) {
            scratch.write(
                "one.csv",
                &format!("from,to,volume\n{},{},60\n", name(source), name(target)),
            );
            let report = scratch.json(0, "verify dump.txt --demands one.csv --ties split");
            let is_loaded = |arc: &&uspr::Arc| {
                report["loads"].as_array().unwrap().iter().any(|row| {
                    row["link"] == instance[arc.link].name
                        && row["from"] == instance[arc.from].name
                        && row["load"].as_f64() > Some(0.0)
                })
            };
            let next = |node: usize| {
                instance
                    .arcs()
                    .iter()
                    .filter(move |arc| arc.from.index() == node)
                    .filter(is_loaded)
            };
            let mut predicted = BTreeSet::new();
            for arc in next(source) {
                let behind = if instance[arc.to].lan {
                    next(arc.to.index()).collect()
                } else {
                    vec![arc]
                };
                predicted.extend(
                    behind
                        .iter()
                        .map(|last| (arc.interface.clone().unwrap(), last.to.index())),
                );
            }
            let prefix = format!(
                "10.255.0.{}{}",
                target + 1,
                if is_isis { "/32" } else { "" }
            );
            let routes = recorded(
                &field(&format!("lsdb/{}/{table}", ROUTERS[source])),
                &prefix,
            );
            assert_eq!(
                predicted, routes,
                "{table} of {} to {prefix}",
                ROUTERS[source]
            );
        }
    }
}

#[test]
#[ignore = "needs USPR_DATA"]
fn the_dumps_from_the_field_have_their_counts() {
    let scratch = Scratch::new();
    for (file, flags, counts) in [
        (
            "cases/lsdb-ios-lan.txt",
            "",
            "routers: 3; point-to-point links: 0; LANs: 1, with 3 ports",
        ),
        (
            "cases/lsdb-frr.json",
            "",
            "routers: 2; point-to-point links: 1; LANs: 0",
        ),
        (
            "cases/lsdb-isis.txt",
            "",
            "routers: 2; point-to-point links: 1; LANs: 0",
        ),
        (
            "real/topolograph-ospf.txt",
            "--area 0",
            "routers: 11; point-to-point links: 4; LANs: 14, with 28 ports",
        ),
        (
            "real/topolograph-ospf.txt",
            "--area 1",
            "routers: 4; point-to-point links: 0; LANs: 5, with 10 ports",
        ),
        (
            "real/topolograph-ospf.txt",
            "--area 2",
            "routers: 2; point-to-point links: 0; LANs: 1, with 2 ports",
        ),
    ] {
        scratch.write("dump.txt", &field(file));
        says(
            &scratch.run(0, &format!("info dump.txt {flags}")).stdout,
            &[counts],
        );
    }
    scratch.refuses("info dump.txt", "(0.0.0.0, 0.0.0.1, 0.0.0.2)");
}
