//! The stated limits, and files that are no text.

use crate::*;

#[test]
fn each_limit_is_named() {
    let nodes = Vec::from_iter((0..=100_000).map(|node| node.to_string())).join("\n");
    let attributes = Vec::from_iter((0..101).map(|index| format!("a{index}=''"))).join(" ");
    for (file, message) in [
        (
            format!("NODES (\n{nodes}\n)"),
            "net:100002:1: over the limit of 100000 nodes",
        ),
        ("NODES 999999999\nlabel x y".into(), "100000 nodes"),
        ("NODES 0\nlabel x y\nEDGES 1000001".into(), "1000000 links"),
        (
            format!("NODES (\nA\n)\nX {}", "(".repeat(100_000)),
            "64 levels of nesting",
        ),
        ("<a>".repeat(100_000), "64 levels of nesting"),
        (
            format!("{{\"a\":{}", "[".repeat(100_000)),
            "64 levels of nesting",
        ),
        (format!("<network {attributes}/>"), "100 attributes"),
        ("<!DOCTYPE a [<!ENTITY b 'c'>]><a/>".into(), "DOCTYPE"),
        (
            format!("NODES (\n{}\n)", "n".repeat(1001)),
            "1000 bytes in a name",
        ),
        (
            format!("from,to,capacity\nA,B,{}", "9".repeat(10_000)),
            "100 digits",
        ),
        ("from,to,capacity\nA,B,1e100".into(), "100 digits"),
        ("from,to,capacity\nA,B,1e-101".into(), "100 digits"),
        (
            format!("from,to\n{}", ",".repeat(200_000)),
            "cells in a row",
        ),
        (
            "NODES (\nA\n)\nDEMANDS 10001 (\n)".into(),
            "10000 traffic matrices",
        ),
    ] {
        assert_refused(parse(file), message);
    }
    assert_refused(
        with_demands(text("triangle.graph"), &["DEMANDS 5000001"]),
        "5000000 demands",
    );
}

#[test]
fn a_huge_file_is_refused_by_its_size() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((256 << 20) + 1).unwrap();
    assert_refused(
        format::read(file.path(), &ReadOptions::default()),
        "268435456 bytes in a file",
    );
}

#[test]
fn what_is_no_text_is_named() {
    assert_refused(parse(" \n"), "net: the file is empty");
    assert_refused(parse(b"PK\x03\x04"), "save the sheet as CSV");
    assert_refused(parse(b"\x1f\x8b\x08"), "gzip");
    assert_refused(
        parse("from,to\nA,\u{1b}[31m"),
        "net:2:3: this is not a text file",
    );
    assert_refused(
        parse("NODES (\n\"\\u001b\"\n)"),
        "a name without control characters",
    );
    assert_refused(
        format::read(fixture("absent"), &ReadOptions::default()),
        "absent: cannot be read",
    );
}

#[test]
fn too_many_digits_are_rounded_with_a_notice() {
    let links = "from,to,capacity\nA,B,1000.00000000000000051\nB,C,1";
    let network = with_demands(links, &["from,to,volume\nA,B,1\nA,C,1e-30"]).unwrap();
    assert_eq!(capacities(&network.instance), ["1000.000000000000001", "1"]);
    assert_eq!(
        traffic(&network.instance),
        ["A>B 1", "A>C 0.000000000000001"]
    );
    assert_notice(&network, "rounded to multiples of 1e-15");
    assert!(network.rules.iter().any(|rule| rule.contains("1e-15")));
}

#[test]
fn large_round_numbers_lose_nothing() {
    let links = "from,to,capacity\nA,B,1e30\nB,C,3e29";
    let network = with_demands(links, &["from,to,volume\nA,C,2e25"]).unwrap();
    assert_eq!(network.notices, [""; 0]);
}

#[test]
fn rounding_that_would_distort_the_instance_is_refused() {
    let demand = ["id,from,to,volume\nD,A,B,8"];
    for (links, reason) in [
        (
            "id,from,to,capacity\nL1,A,B,10\nL2,B,C,1e20",
            "the capacity of link `L2` is too large beside the capacity of link `L1`",
        ),
        (
            "id,from,to,capacity\nL1,A,B,1e9\nL2,B,C,1e20",
            "the capacity of link `L2` is too large beside the volume of demand `D`",
        ),
        (
            "id,from,to,capacity,delay\nL1,A,B,10,3\nL2,B,C,10,1e20",
            "the delay of link `L2` is too large beside the delay of link `L1`",
        ),
    ] {
        assert_refused(with_demands(links, &demand), reason);
    }
}

#[test]
fn rounded_delays_keep_a_path_that_is_as_long_as_its_bound() {
    let links = "from,to,capacity,delay\n\
        A,C,1,0.30000000000000014\nA,B,1,0.10000000000000007\nB,C,1,0.20000000000000007\nC,D,1,7";
    let folder = tempfile::tempdir().unwrap();
    let demands = folder.path().join("demands.csv");
    std::fs::write(&demands, "from,to,volume\nA,C,1").unwrap();
    for stretch in [false, true] {
        let network = parse_with(links, |options| {
            options.demands.push(demands.clone());
            match stretch {
                true => options.stretch = Some(1.into()),
                false => options.max_delay = "0.30000000000000014".parse().ok(),
            }
        })
        .unwrap();
        assert_notice(&network, "delays have too many digits");
        let instance = network.instance;
        let delay = |link: usize| instance[instance.links()[link].forward].delay;
        let bound = instance.pairs()[0].max_delay.unwrap();
        assert!(
            delay(0) <= bound && delay(1) + delay(2) <= bound,
            "{stretch}"
        );
    }
}
