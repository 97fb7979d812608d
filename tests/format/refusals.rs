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
    let network = parse("from,to,capacity\nA,B,1000.00000000000000051\nB,C,1e-30").unwrap();
    assert_eq!(
        capacities(&network.instance),
        ["1000.000000000000001", "0.000000000000001"]
    );
    assert_notice(&network, "rounded to multiples of 1e-15");
}
