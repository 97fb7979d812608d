//! CSV as spreadsheets save it.

use crate::*;

#[test]
fn two_tables_equal_their_native_twin() {
    let network = with_demands(text("square-links.csv"), &[&text("square-demands.csv")]).unwrap();
    assert_eq!(network.instance, square());
    assert!(network.notices.is_empty(), "{:?}", network.notices);
}

#[test]
fn an_ordinary_table_equals_a_clean_one() {
    let clean = parse("from,to,capacity,delay\nA,Bé,1500M,2.5ms\nBé,C,10G,1ms")
        .unwrap()
        .instance;
    for table in [
        "Links (2024)\n\"as \"planned\"\n\nSource;Target;Bandwidth [Gbit/s];Latency (ms)\r\nA;Bé;1,5;2,5\r\n;;;\r\nBé;C;10;1\r\n",
        "sep=;\nNode A;Node B;Capacity Mbps;delay_us\nA;Bé;1.500,0;2.500\nBé;C;10.000;1.000",
        "from,to,capacity (Mbps),delay (s)\nA,Bé,\"1,500\",2.5E-03\nBé,C,\"10,000\",0.001",
        "SRC\tDST\tCapacityMbps\tDelay ms\nA\tBé\t1\u{a0}500\t2.5\nBE\u{301} \tC\t'1e4\t1",
        ",from,to,speed,delay,notes\n,,,(Gbps),ms,\n0, \"A\", \"Be\u{301}\" ,1.5,2.5,\"two\nlines\"\n1,Bé,C,10,1",
        "from,to,capacity,delay\n# core\nA,Bé,1.5 Gb/s,2500 µs\nfrom,to,capacity,delay\nBé,C,10GbE,1 ms,,\nTotal,,11.5G,",
    ] {
        let instance = parse(table).unwrap().instance;
        assert_eq!(instance.nodes(), clean.nodes(), "{table}");
        assert_eq!(delays(&instance), delays(&clean), "{table}");
        let in_gbits = table.contains("Gbit") || table.contains("Gbps");
        assert_eq!(
            capacities(&instance),
            if in_gbits {
                ["1.5", "10"]
            } else {
                ["1500", "10000"]
            }
        );
    }
}

#[test]
fn weights_and_interfaces_belong_to_directions() {
    let table = "from,to,OSPF cost,reverse cost,port A,port B\nP,Q,10,,e0,e1\nP,R,20,30,,e2";
    let instance = parse(table).unwrap().instance;
    let arcs = instance
        .arcs()
        .iter()
        .map(|arc| (arc.weight.unwrap(), arc.interface.as_deref()));
    assert_eq!(
        Vec::from_iter(arcs),
        [
            (10, Some("e0")),
            (10, Some("e1")),
            (20, None),
            (30, Some("e2"))
        ]
    );
}

#[test]
fn demands_come_as_lists_and_matrices() {
    for table in [
        "Origin,Destination,Traffic\na,B,1500M\nC,A,2G",
        "demand,from,to,Gbps\nx,A,B,1.5\ny,C,A,2",
        "Demands 2024\nfrom,to,demand (kbit/s)\nA,B,1.5e6\nC,A,2e6",
        ",A,B,C\nA,x,1.5G,\nB,,-,0\nC,2G,,",
        "Peak hour in Gbit/s\n\n;;B;A;Total\n;A;1,5;;1,5\n;C;;2;2\n;Total;1,5;2;3,5",
    ] {
        let network = with_demands("from,to,capacity\nA,B,10G\nB,C,10G", &[table]).unwrap();
        assert_eq!(
            traffic(&network.instance),
            ["A>B 1500", "C>A 2000"],
            "{table}"
        );
    }
}

#[test]
fn guesses_are_announced() {
    assert_notice(
        &parse("from,to,capacity,owner\nA,B,1,x").unwrap(),
        "ignored the columns `owner`",
    );
    assert_notice(
        &parse("from,to\nAa,B\naa,C").unwrap(),
        "took `aa` for node `Aa`",
    );
    let commas = parse("from;to;capacity\nA;B;1,234").unwrap();
    assert_eq!(capacities(&commas.instance), ["1.234"]);
    assert_notice(&commas, "decimal marks");
    let bare = with_demands(
        "from,to,capacity (Gbps)\nA,B,10",
        &["from,to,volume\nA,B,2"],
    );
    assert_notice(&bare.unwrap(), "the volumes have no unit: taken as Gbit/s");
}

#[test]
fn doubtful_links_are_refused_by_cause() {
    for (table, message) in [
        (
            "from;to;capacity\nA;B;10.000",
            "net:2:5: `10.000` may be 10000 or 10.000",
        ),
        (
            "from,to,capacity\nA,B,\"1,234\"",
            "`1,234` may be 1234 or 1.234",
        ),
        (
            "from,to,capacity\nA,B,2,5",
            "net:2:7: this row has more cells than the header",
        ),
        ("from,to,capacity\nA,B,1 2", "`1 2` is not a number"),
        (
            "from,to,capacity\nA,B,10G\nB,C,400",
            "net:3:5: values with and without a unit",
        ),
        ("from,to,capacity\nA,B,10 MB/s", "may be in bytes"),
        (
            "from,to,capacity\nA,B,10 lanes",
            "expected a number with a unit",
        ),
        ("from,to,capacity\nA,B,", "no value for `capacity`"),
        (
            "from,to,capacity,note\nA,B,1,\"x\nB,C,1,y",
            "net:2:7: this quote is never closed",
        ),
        (
            "from,to,speed,bandwidth\nA,B,1,2",
            "`speed` and `bandwidth` could both be `capacity`",
        ),
        ("from,to,capacity\nA,a,1", "leads from a node to itself"),
        ("from,to,volume\nA,B,1", "give it with `--demands`"),
        ("from,to,capacity\n", "no links"),
        (
            "A;B;10\nB;C;10",
            "a header that has the columns `from` and `to`",
        ),
    ] {
        assert_refused(parse(table), message);
    }
}

#[test]
fn doubtful_demands_are_refused_by_cause() {
    for (table, message) in [
        (
            "from,to,volume\nA,B,500",
            "the capacities have units and the volumes have none",
        ),
        ("from,to,volume\nA,X,1G", ":2:3: undeclared node `X`"),
        ("from,to,capacity\nA,B,1G", "no column `volume`"),
        (
            "from,to,volume,max delay\nA,B,1G,#N/A",
            "`#N/A` is not a number",
        ),
        (",B,C,X\nA,1G,1G,1G", ":1:6: undeclared node `X`"),
        (
            ",B,C\nA,1G,1G\nA,1G,1G",
            "the row of node `A` is given twice",
        ),
        ("A,C,1G\nC,A,1G", "no demands are recognised"),
    ] {
        assert_refused(
            with_demands("from,to,capacity\nA,B,10G\nB,C,10G", &[table]),
            message,
        );
    }
}
