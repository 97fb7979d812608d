//! Units, statuses and ends that we do not know: read where they cannot mislead, and else refused.

use crate::graphs::{Attributes, in_each_format, one_edge};
use crate::*;

const BARE: &str = "from,to,volume\nA,B,8\n";
const IN_MEGABITS: &str = "from,to,volume (Mbps)\nA,B,8\n";

#[test]
fn an_unknown_unit_is_never_converted() {
    let graphs = one_edge(&[("capacity", "10"), ("unit", "\"pps\"")]);
    let tables = [
        "from,to,capacity,unit\nA,B,10,pps\n",
        "from,to,capacity (pps)\nA,B,10\n",
    ];
    for file in graphs.iter().map(String::as_str).chain(tables) {
        for demands in [BARE, "from,to,volume (pps)\nA,B,8\n"] {
            let instance = with_demands(file, &[demands]).unwrap().instance;
            assert_eq!(capacities(&instance), ["10"], "{file}");
            assert_eq!(traffic(&instance), ["A>B 8"], "{file}");
        }
        assert_refused(with_demands(file, &[IN_MEGABITS]), "`pps`");
        let other = "from,to,volume (kpps)\nA,B,8\n";
        assert_refused(with_demands(file, &[other]), "`kpps`");
    }
}

#[test]
fn a_remark_in_a_heading_may_hold_the_unit() {
    let read = |heading| with_demands(format!("from,to,\"{heading}\"\nA,B,2\n"), &[IN_MEGABITS]);
    let instance = read("capacity (peak, Gbps)").unwrap().instance;
    assert_eq!(traffic(&instance), ["A>B 0.008"]);
    assert_refused(read("capacity (100 Mbps)"), "`100 Mbps`");
    assert_refused(read("capacity (Gb/day)"), "`Gb/day`");
}

#[test]
fn an_attribute_that_holds_only_a_unit_is_the_unit() {
    for file in one_edge(&[("capacity", "2"), ("scale", "\"Gbps\"")]) {
        let instance = with_demands(file, &[IN_MEGABITS]).unwrap().instance;
        assert_eq!(traffic(&instance), ["A>B 0.008"]);
    }
}

#[test]
fn an_unknown_status_of_some_edges_is_refused_unless_ignored() {
    let files = |first: &str| {
        let edges: [(_, _, Attributes); 2] = [
            (0, 1, &[("status", first)]),
            (1, 2, &[("status", "\"amber\"")]),
        ];
        in_each_format(&["A", "B", "C"], &edges)
    };
    for file in files("\"up\"") {
        assert_refused(parse(&file), "`amber` in the attribute `status`");
        let ignored = parse_with(&file, |options| {
            options.columns.push("ignore=status".parse().unwrap());
        });
        assert_eq!(ignored.unwrap().instance.links().len(), 2);
    }
    for file in files("\"amber\"") {
        assert_notice(&parse(file).unwrap(), "is `amber` to be in service");
    }
}

#[test]
fn available_is_a_status_only_in_words() {
    for (heading, [first, second], links) in [
        ("available", ["yes", "no"], 1),
        ("available", ["1", "0"], 2),
        ("in maintenance", ["no", "yes"], 1),
        ("drained", ["false", "true"], 1),
    ] {
        let table = format!("from,to,capacity,{heading}\nA,B,5,{first}\nB,C,5,{second}\n");
        let instance = parse(&table).unwrap().instance;
        assert_eq!(instance.links().len(), links, "{table}");
    }
}

#[test]
fn a_missing_end_is_no_node() {
    for missing in ["NaN", "NULL", "#N/A", "-"] {
        let table = format!("from,to,capacity\nA,{missing},5\nB,{missing},5\n");
        assert_refused(parse(table), "net:2:3: ");
    }
}

#[test]
fn json_demands_keep_their_way_back_and_their_dates() {
    let network = &one_edge(&[("capacity", "100")])[0];
    for (demands, expected) in [
        (
            r#"[{"from": "A", "to": "B", "volume": 4, "bidirectional": true}]"#,
            ["A>B 4", "B>A 4"],
        ),
        (
            r#"[{"from": "A", "to": "B", "volume": 4, "reverse_volume": 6}]"#,
            ["A>B 4", "B>A 6"],
        ),
        (
            r#"[{"from": "A", "to": "B", "volume": 4, "date": "2024-03-01"},
                {"from": "B", "to": "A", "volume": 6, "date": "2024-05-01"}]"#,
            ["A>B 4", "B>A 6"],
        ),
    ] {
        let instance = with_demands(network, &[demands]).unwrap().instance;
        assert_eq!(traffic(&instance), expected);
        assert_eq!(instance.matrix_count(), 1);
    }
}
