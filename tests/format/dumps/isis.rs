use uspr::report::Protocol;

use super::*;

/// An LSP. A line is `NEIGHBOUR METRIC`, `PREFIX METRIC`, or a TLV as it is printed.
fn lsp(id: &str, lines: &[&str]) -> String {
    let tlv = |line: &&str| match line.split_once(' ').unwrap() {
        _ if line.contains(':') => format!("{line}\n"),
        (prefix, metric) if prefix.contains('/') => {
            format!("Extended IP Reachability: {prefix} (Metric: {metric})\n")
        }
        (to, metric) => format!("Extended Reachability: {to} (Metric: {metric})\n"),
    };
    format!(
        "{id}  100  0x00000002  0x1111  1100  0/0/0\n{}",
        lines.iter().map(tlv).join("")
    )
}

fn level(level: u8, lsps: &[&str]) -> String {
    format!(
        "IS-IS Level-{level} link-state database:\n{}",
        lsps.concat()
    )
}

fn triangle() -> [String; 3] {
    [
        lsp("a.00-00", &["b.00 10", "c.00 11"]),
        lsp("b.00-00", &["a.00 20", "c.00 21"]),
        lsp("c.00-00", &["a.00 30", "b.00 31"]),
    ]
}

#[test]
fn ios_gives_metrics_full_names_fragments_and_te() {
    let network = parse(sample("ios-isis.txt")).unwrap();
    let expected = "ash>B 10, B>ash 20, B>cedar 30, cedar>B 40";
    assert_eq!(arcs(&network).replace("birch-of-the-north", "B"), expected);
    assert_eq!(capacities(&network.instance), ["10000", "100"]);
    assert_eq!(delays(&network.instance), ["2.5", "0"]);
}

#[test]
fn frr_gives_the_same_metrics_wide_and_narrow() {
    let [wide, narrow] =
        ["frr-isis-wide.txt", "frr-isis-narrow.txt"].map(|name| parse(sample(name)).unwrap());
    assert_eq!(
        (wide.protocol, narrow.protocol),
        (Some(Protocol::IsisWide), Some(Protocol::IsisNarrow))
    );
    for network in [&wide, &narrow] {
        let metrics = network
            .instance
            .arcs()
            .iter()
            .map(|arc| arc.weight.unwrap());
        assert_eq!(
            metrics.collect_vec(),
            [
                10, 12, 20, 12, 7, 30, 15, 16, 9, 4, 25, 21, 5, 0, 6, 0, 8, 0
            ]
        );
        let numbers = interfaces(network).replace("eth", "").replace(", ", "");
        assert_eq!(numbers, "001120111021200");
    }
    let dump = sample("frr-isis-wide.txt");
    let (database, _) = dump.split_once("ash# show isis hostname").unwrap();
    assert_refused(parse(database), "add the output of `show isis hostname`");
    let cut = dump.replace(&database[database.rfind("Extended Reach").unwrap()..], "");
    assert_refused(parse(cut), "`oak` lacks some of its links");
    let port = database.find("(Metric: 5)").unwrap();
    let cut = dump.replace(&database[database[..port].rfind('\n').unwrap()..], "\n");
    assert_refused(parse(cut), "`birch` lacks some of its links");
}

#[test]
fn routers_of_one_hostname_are_told_apart_by_their_order() {
    let lsps = [
        lsp("vm.00-00", &["Hostname: vm", "0000.0000.000b.00 5"]),
        lsp("vm.00-00", &["Hostname: vm", "0000.0000.000a.00 6"]),
    ];
    let database = level(2, &[&lsps.concat()]);
    assert_refused(parse(&database), "`vm` stands for several routers");
    let network = parse(database + "2 0000.0000.000b vm\n* 0000.0000.000a vm\n").unwrap();
    assert_eq!(arcs(&network).replace("0000.0000.000", ""), "a>b 5, b>a 6");
}

#[test]
fn purged_and_superseded_fragments_do_not_count() {
    let [a, b, c] = triangle();
    let read = |lsps: &[&str]| arcs(&parse(level(2, lsps)).unwrap());
    let (first, second) = (lsp("c.00-00", &["a.00 30"]), lsp("c.00-01", &["b.00 31"]));
    assert_eq!(read(&[&a, &b, &first, &second]), read(&[&a, &b, &c]));
    let purge = |lsp: &str| lsp.replace("1100", "(55)");
    let without = "a>b 10, b>a 20, a>c 11, c>a 30";
    assert_eq!(read(&[&a, &b, &first, &purge(&second)]), without);
    assert_eq!(read(&[&a, &b, &purge(&first), &second]), "a>b 10, b>a 20");
    let newer = level(2, &[&first.replace("0x00000002", "0x00000003")]);
    assert_eq!(read(&[&a, &b, &c, &newer]), without);
    assert_refused(parse(level(2, &[&a, &b, &c, "4 LSPs\n"])), "3 of 4 LSPs");
}

#[test]
fn subnets_pair_and_name_parallel_links_without_addresses() {
    let a = lsp(
        "a.00-00",
        &[
            "IP Address: 1.1.1.1",
            "b.00 10",
            "b.00 20",
            "10.0.1.0/30 10",
            "10.0.2.0/30 20",
        ],
    );
    let b = lsp(
        "b.00-00",
        &["a.00 21", "a.00 11", "10.0.1.0/30 11", "10.0.2.0/30 21"],
    );
    let listing = "lo UNKNOWN 1.1.1.1/32\ne7@if2 UP 10.0.2.1/30\ne8@if3 UP 10.0.1.1/30\n";
    let network = parse(level(2, &[&a, &b, listing])).unwrap();
    assert_eq!(arcs(&network), "a>b 10, b>a 11, a>b 20, b>a 21");
    assert_eq!(
        interfaces(&network),
        "e8, (subnet 10.0.1.0/30), e7, (subnet 10.0.2.0/30)"
    );
    // A further subnet with the same metrics may be a passive one, so neither names the link.
    let more = |lsp: String, metric| {
        lsp + &format!("Extended IP Reachability: 10.0.3.0/30 (Metric: {metric})\n")
    };
    let unsure = parse(level(2, &[&more(a, 10), &more(b, 11), listing])).unwrap();
    assert!(interfaces(&unsure).starts_with("(no address), (no address), e7"));
}

#[test]
fn each_direction_keeps_its_own_bandwidth_and_delay() {
    let te = |id, to, bytes: &str, delay: &str| {
        let bandwidth = format!("Maximum Bandwidth: {bytes} (Bytes/sec)");
        lsp(
            id,
            &[
                to,
                &bandwidth,
                &format!("Normal Average Link Delay: {delay} (micro-sec)"),
            ],
        )
    };
    let lsps =
        te("a.00-00", "b.00 1", "1.25e+09", "300") + &te("b.00-00", "a.00 2", "1.25e+08", "310");
    let instance = parse(level(2, &[&lsps])).unwrap().instance;
    assert_eq!(capacities(&instance), ["10000", "1000"]);
    assert_eq!(delays(&instance), ["0.3", "0.31"]);
    assert_eq!(uspr::Scenario::links(&instance).len(), 1);

    let ports = ["a.00-00", "b.00-00", "c.00-00"].map(|id| te(id, "a.01 5", "1", "201"));
    let lan = level(
        2,
        &[
            &ports.concat(),
            &lsp("a.01-00", &["a.00 0", "b.00 0", "c.00 0"]),
        ],
    );
    assert_eq!(delays(&parse(&lan).unwrap().instance), ["0.1005"; 3]);
    assert_refused(
        parse(lan.replace("c.00 (Metric: 0)", "c.00 (Metric: 9)")),
        "reverse metric",
    );
}

#[test]
fn an_overloaded_router_carries_no_transit() {
    let [a, b, c] = triangle();
    let overloaded = c.replace("0/0/0", "0/0/1");
    let dump = level(2, &[&a, &b, &overloaded]);
    for (pair, kept) in [
        ("a,b", ""),
        ("a,c", ", a>c 11, b>c 21"),
        ("c,a", ", c>a 30, c>b 31"),
    ] {
        let network = routed(&dump, &[pair]).unwrap();
        assert_eq!(arcs(&network), format!("a>b 10, b>a 20{kept}"));
        assert_notice(&network, "`c` has the overload bit");
    }
    assert_refused(routed(&dump, &["a,c", "c,b"]), "`c` has the overload bit");
    let leaf = level(2, &[&a, &lsp("b.00-00", &["a.00 20"]), &overloaded]);
    assert_eq!(
        routed(&leaf, &["a,c", "c,b"])
            .unwrap()
            .instance
            .arcs()
            .len(),
        4
    );
}

#[test]
fn two_levels_are_one_network_only_while_they_agree() {
    let lsps = triangle().concat();
    let same = parse(level(1, &[&lsps]) + &level(2, &[&lsps])).unwrap();
    assert_eq!(
        same.instance
            .links()
            .iter()
            .map(|link| link.area)
            .collect_vec(),
        [None; 3]
    );
    let differing = level(1, &[&lsps.replace("Metric: 10", "Metric: 7")]) + &level(2, &[&lsps]);
    assert_refused(parse(&differing), "(level-1, level-2)");
    assert!(arcs(&in_area(&differing, "level-1").unwrap()).starts_with("a>b 7,"));
    assert!(arcs(&in_area(&differing, "level-2").unwrap()).starts_with("a>b 10,"));
}

#[test]
fn a_link_in_both_metric_styles_counts_once() {
    let a = lsp(
        "a.00-00",
        &["IS Reachability: b.00 (Metric: 63)", "b.00 500"],
    );
    let b = lsp("b.00-00", &["IS Reachability: a.00 (Metric: 9)", "a.00 9"]);
    assert_eq!(arcs(&parse(level(2, &[&a, &b])).unwrap()), "a>b 500, b>a 9");
    let narrow = lsp("a.00-00", &["IS Reachability: b.00 (Metric: 63)"]);
    assert_eq!(
        arcs(&parse(level(2, &[&narrow, &b])).unwrap()),
        "a>b 63, b>a 9"
    );
    let heavy = format!("{narrow}IP Reachability: 1.1.1.1/32 (Metric: 40)\n");
    assert_notice(
        &parse(level(2, &[&heavy, &b])).unwrap(),
        "`--prefix-metric 40`",
    );
    let wide = lsp("b.00-00", &["a.00 9"]);
    assert_refused(parse(level(2, &[&narrow, &wide])), "only narrow metrics");
}
