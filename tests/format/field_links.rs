//! Tables of links as people keep them: each kind is read right, or refused with its cause.

use uspr::format::Links;

use crate::*;

/// Each arc as `from>to capacity`, then `wWEIGHT` if it has one, in alphabetical order.
pub fn arcs(network: &Network) -> String {
    let instance = &network.instance;
    let describe = |arc: &uspr::Arc| {
        let (from, to) = (&instance[arc.from].name, &instance[arc.to].name);
        let weight = arc
            .weight
            .map_or(String::new(), |weight| format!(" w{weight}"));
        format!("{from}>{to} {}{weight}", instance.traffic(arc.capacity))
    };
    let mut arcs = Vec::from_iter(instance.arcs().iter().map(describe));
    arcs.sort();
    arcs.join(", ")
}

fn with_columns(table: &str, columns: &[&str]) -> Result<Network, ReadError> {
    parse_with(table, |options| {
        options.columns = columns.iter().map(|text| text.parse().unwrap()).collect();
    })
}

#[track_caller]
fn read(table: &str) -> Network {
    parse(table).unwrap_or_else(|error| panic!("{error} in\n{table}"))
}

#[track_caller]
fn assert_arcs(expected: &str, tables: &[&str]) {
    for table in tables {
        assert_eq!(arcs(&read(table)), expected, "in\n{table}");
    }
}

#[track_caller]
fn assert_refusals(cases: &[(&str, &str)]) {
    for (table, reason) in cases {
        assert_refused(parse(table), reason);
    }
}

#[test]
fn a_unit_may_have_a_column_of_its_own() {
    assert_arcs(
        "P>Q 10000, Q>P 10000, Q>R 622, R>Q 622",
        &[
            "from,to,bandwidth,unit\nP,Q,10,Gbps\nQ,R,622,Mbps",
            "Units;Source;Target;Speed\nG;P;Q;10\nM;Q;R;622",
            "from\tto\tSpeed UoM\tspeed\tkm\tunit\nP\tQ\tGbit/s\t10\t5\tkm\nQ\tR\tkbit/s\t622000\t7\tkm",
            "from,to,LinkSpeed,LinkSpeedUnits\nP,Q,10,G\nQ,R,622,M",
            "from,to,capacity,Einheit\nP,Q,10,Gb/s\nQ,R,622,Mb/s",
            "from,to,capacity,\nP,Q,10,Gbps\nQ,R,622,Mbps",
            "Einheit,from,to,capacity\nGbps,P,Q,10\nMbps,Q,R,622",
            "from,to,capacity,length,unit,used,in\nP,Q,10G,5,m,3,kbps\nQ,R,622M,7,m,4,kbps",
            "from,to,capacity,unit\nP,Q,10G,\nQ,R,622,Mbps",
            "from,to,capacity,delay,unit\nP,Q,10,1,Gbps\nQ,R,622,1,Mbps",
            "from,to,port,unit,capacity\nP,Q,xe-0,0,10G\nQ,R,xe-1,100,622M",
        ],
    );
    let both = read("from,to,capacity,unit,delay,unit\nP,Q,1,Gbps,2,ms\nQ,R,2,Gbps,500,us");
    assert_eq!(delays(&both.instance), ["2", "0.5"]);
    assert_eq!(capacities(&both.instance), ["1", "2"]);
    let demands = ["from,to,Mbps\nP,Q,500"];
    let titled = with_demands("Capacities in Gbit/s\nfrom,to,capacity\nP,Q,10", &demands);
    assert_eq!(traffic(&titled.unwrap().instance), ["P>Q 0.5"]);
    assert_refusals(&[
        (
            "from,to,capacity,unit\nP,Q,1,Gbps\nQ,R,1,pps",
            "3:7: expected a unit such as Mbit/s or G, found `pps`",
        ),
        ("from,to,capacity,unit\nP,Q,1,MB/s", "may be in bytes"),
        (
            "from,to,capacity,unit\nP,Q,1,Gbps\nQ,R,622,",
            "with and without a unit",
        ),
        (
            "from,to,capacity,unit\nP,Q,1G,Mbps",
            "`1G` has another unit than its row",
        ),
        (
            "from,to,capacity (Mbps),unit\nP,Q,1,Gbps",
            "the column `unit` gives another unit",
        ),
    ]);
}

#[test]
fn bundles_and_named_lines_have_their_rates() {
    for (cell, mbits) in [
        ("4x10G", "40000"),
        ("2 x 100G", "200000"),
        ("3×2.5 Gbit/s", "7500"),
        ("10GE*2", "20000"),
        ("2X OC-48", "4976.64"),
        ("OC-192", "9953.28"),
        ("oc3c", "155.52"),
        ("STM-16", "2488.32"),
        ("STM 64", "9953.28"),
        ("E1", "2.048"),
        ("DS3", "44.736"),
        ("GigE", "1000"),
    ] {
        let network = read(&format!("from,to,capacity\nP,Q,{cell}"));
        assert_eq!(capacities(&network.instance), [mbits], "{cell}");
    }
    let stated = read("from,to,Gbps\nP,Q,4x10\nQ,R,OC-48");
    assert_eq!(capacities(&stated.instance), ["40", "2.48832"]);
    assert_refusals(&[
        ("from,to,capacity\nP,Q,OC-7", "`OC-7` is not a number"),
        (
            "from,to,capacity\nP,Q,0x10",
            "expected a number with a unit",
        ),
        (
            "from,to,capacity\nP,Q,OC-3\nQ,R,10",
            "with and without a unit",
        ),
    ]);
}

#[test]
fn a_missing_reverse_row_does_not_double_the_links() {
    let table = "from,to,capacity\nP,Q,1\nQ,P,1\nQ,R,2\nR,Q,2\nR,S,3";
    assert_refusals(&[
        (table, "net:6:1: R->S is the only link without a reverse"),
        (
            "from,to,metric\nP,Q,5\nQ,P,5\nQ,R,5",
            "Q->R is the only link without a reverse",
        ),
        (
            "router,neighbor\nP.,Q\nQ,P\nQ,R\nR,Q",
            "2 links have no reverse, among them P.->Q, Q->P",
        ),
        (
            "id;src;dst;bw\n1;S;R;3\n2;P;Q;1\n3;Q;P;5\n4;Q;R;2\n5;R;Q;6\n6;S;P;1",
            "2 links have no reverse, among them S->R, S->P",
        ),
        (
            "NODES (\nP\nQ\nR\n)\nLINKS (\na ( P Q )\nb ( Q P )\nc ( Q R )\nd ( R Q )\ne ( P R )\n)",
            "P->R is the only link without a reverse",
        ),
    ]);
    let directed = parse_with(table, |options| options.links = Links::Directed).unwrap();
    assert_eq!(arcs(&directed), "P>Q 1, Q>P 1, Q>R 2, R>Q 2, R>S 3");
    assert_notice(
        &read("from,to\nP,Q\nQ,R\nR,S\nQ,P"),
        "lines 2 and 5 list P->Q from opposite ends, and are read as two parallel links",
    );
    assert_notice(
        &read("from,to\nP,Q\nQ,P\nP,Q"),
        "P->Q is listed 2 times and its reverse 1",
    );
}

#[test]
fn a_column_may_state_the_direction() {
    assert_arcs(
        "P>Q 1, Q>P 1, Q>R 2",
        &[
            "from,to,capacity,direction\nP,Q,1,both\nQ,R,2,one-way",
            "from,to,capacity,Bidirectional\nP,Q,1,TRUE\nQ,R,2,FALSE",
            "from,to,capacity,directed\nP,Q,1,yes\nQ,P,1,yes\nQ,R,2,yes",
        ],
    );
    assert_refusals(&[(
        "from,to,capacity,direction\nP,Q,1,A-Z\nP,Q,2,Z-A",
        "`A-Z` in the column `direction` is no direction that we know",
    )]);
}

#[test]
fn circuits_typed_from_opposite_ends_are_two_links() {
    let tables = [
        "id,from,to,capacity\nw1,P,Q,10\nw2,Q,P,100",
        "from;to;bw;port A;port B\nP;Q;10;e1;e1\nQ;P;100;e2;e2",
        "Circuit ID,A End,Z End,Speed\nC1,P,Q,10\nC2,Q,P,100",
    ];
    assert_arcs("P>Q 10, P>Q 100, Q>P 10, Q>P 100", &tables);
    assert_notice(&read(tables[0]), "are read as two circuits");
    assert_arcs(
        "P>Q 10, Q>P 100",
        &[
            "from,to,capacity\nP,Q,10\nQ,P,100",
            "id,from,to,capacity\nw,P,Q,10\nw,Q,P,100",
        ],
    );
    let habit = read("id,from,to,capacity\na,P,Q,1\nb,Q,P,2\nc,Q,R,3\nd,R,Q,3");
    assert_eq!(arcs(&habit), "P>Q 1, Q>P 2, Q>R 3, R>Q 3");
    assert_notice(
        &habit,
        "lines 2 and 3 list P->Q from opposite ends and differ in id and capacity",
    );
}

#[test]
fn a_row_that_repeats_a_link_is_no_parallel_link() {
    let tables = [
        "from,to,capacity,from interface,to interface\nP,Q,1,e1,e1\nQ,R,2,e2,e1\nP,Q,1,e1,e1",
        "router;port;peer;speed\nP;e1;Q;1\nP;e1;Q;1\nQ;e2;R;2",
        "from,to,capacity,port A,port Z\nP,Q,1,e1,e7\nQ,R,2,e2,e1\nQ,P,1,e7,e1",
        "id,from,to,capacity\nL1,P,Q,1\nL2,Q,R,2\nL1,Q,P,1",
    ];
    assert_arcs("P>Q 1, Q>P 1, Q>R 2, R>Q 2", &tables);
    assert_notice(
        &read(tables[0]),
        "line 4 repeats the link P->Q of line 2 (P e1 twice)",
    );
    assert_arcs(
        "P>Q 1 w5, Q>P 1 w7, Q>R 2 w1, R>Q 2 w1",
        &["id,from,to,capacity,metric\nL1,P,Q,1,5\nL2,Q,R,2,1\nL1,Q,P,1,7"],
    );
    let parallel = [
        "from,to,capacity\nP,Q,1\nP,Q,1",
        "id,from,to,capacity\na,P,Q,1\nb,P,Q,1",
        "from,to,capacity,port\nP,Q,1,e1\nP,Q,1,e2",
        "from,to,capacity,port\nP,Q,1,n/a\nP,Q,1,n/a",
    ];
    assert_arcs("P>Q 1, P>Q 1, Q>P 1, Q>P 1", &parallel);
    assert_notice(&read(parallel[0]), "lines 2 and 3 both list P->Q");
    assert_refusals(&[
        (
            "from,to,capacity,port\nP,Q,1,e1\nP,Q,2,e1",
            "of line 2 (P e1 twice), with other values",
        ),
        (
            "id,from,to,capacity\nL,P,Q,1\nL,P,Q,1",
            "of line 2, under the same id",
        ),
        (
            "date,from,to,capacity\n1 May,P,Q,1\n2 May,P,Q,1",
            "of line 2, at another time",
        ),
    ]);
}

#[test]
fn a_second_table_is_not_more_links() {
    let on_line = |line| format!("a second table starts on line {line}");
    for (table, line) in [
        (
            "Links,,\nfrom,to,bandwidth\nP,Q,10\n,,\n# Demands,,\nfrom,to,bandwidth\nP,R,8",
            6,
        ),
        ("from;to;Mbps\nP;Q;10\n\nfrom;to;Mbps\nP;R;8", 4),
        (
            "from,to,capacity\nP,Q,10\nTraffic forecast\nfrom,to,capacity\nP,R,8",
            4,
        ),
        ("from,to\nP,Q\nsource,target,volume\nP,R", 3),
        ("from,to,capacity\nP,Q,10\n# DEMANDS\nP,R,8", 3),
        ("from,to\nP,Q\n\nname,site\nP,North", 4),
        (
            "from,to,capacity\nP,Q,10\n\n# next year\nfrom,to,capacity\nP,Q,40",
            5,
        ),
        ("src dst bw\nP Q 10\n\nsrc dst demand\nP Q 8", 4),
    ] {
        assert_refused(parse(table), &on_line(line));
    }
    assert_arcs(
        "P>Q 1, Q>P 1, Q>R 2, R>Q 2",
        &[
            "from,to,capacity\nP,Q,1\n\n# access\nfrom,to,capacity\nQ,R,2",
            "from,to,bandwidth\nP,Q,1\nfrom,to,bandwidth\nQ,R,2",
            "from,to,bandwidth\nP,Q,1\n\n# links with much traffic\nQ,R,2",
        ],
    );
}

#[test]
fn a_matrix_is_not_a_table_of_links() {
    for table in [
        ",A,B,C\nA,0,10,30\nB,10,0,20\nC,30,20,0",
        "Gbps;A;B;Z\nA;;1;3\nB;1;;2\nZ;3;2;",
        "node\tP\tQ\nP\t0\t1\nQ\t1\t0",
        "from,B,C,D\nB,-,1,2\nC,1,-,3\nD,2,3,-",
        "A,B,C\n0,10,30\n10,0,20\n30,20,0",
        "  u v w\nu 0 1 2\nv 1 0 3\nw 2 3 0",
        ",Site A,Site B\nSite A,0,1\nSite B,1,0",
        "0 1 2\n1 0 3\n2 3 0",
    ] {
        assert_refused(parse(table), "this is a matrix, not a table of links");
    }
    assert_arcs(
        "A>B 1, B>A 1, B>C 2, C>B 2",
        &["A,B,capacity,delay\nA,B,1,1\nB,C,2,1"],
    );
}

#[test]
fn links_that_are_not_in_service_are_left_out() {
    let tables = [
        "from,to,capacity,status\nP,Q,1,active\nP,R,9,decommissioned",
        "State;from;to;capacity\nUp;P;Q;1\nAdmin Down;P;R;9",
        "from,to,capacity,admin status,oper status\nP,Q,1,up,up\nP,R,9,up,down",
        "from,to,capacity,Link Status\nP,Q,1,up/up\nP,R,9,up/down",
        "from,to,capacity,enabled\nP,Q,1,TRUE\nP,R,9,FALSE",
        "from,to,capacity,shutdown\nP,Q,1,\nP,R,9,yes",
        "from,to,capacity,Status\nP,Q,1,In Service\nP,,,Planned",
        "from,to,capacity,state\nP,Q,1,Ohio",
        "from,to,capacity,status\nP,Q,1,green",
    ];
    assert_arcs("P>Q 1, Q>P 1", &tables);
    assert_notice(&read(tables[0]), "P->R on line 3 is `decommissioned`");
    let kept = with_columns(tables[0], &["ignore=Status"]).unwrap();
    assert_eq!(kept.instance.links().len(), 2);
    let noted = "from,to,Zustand\nP,Q,up\nP,R,down";
    assert_notice(
        &read(noted),
        "line 3 is read although its `Zustand` is `down`",
    );
    assert_eq!(
        with_columns(noted, &["status=Zustand"])
            .unwrap()
            .instance
            .links()
            .len(),
        1
    );
    assert_refusals(&[
        (
            "from,to,status\nP,Q,up\nP,R,standby",
            "3:5: `standby` in the column `status` is no status",
        ),
        ("from,to,status\nP,Q,down", "no link is left"),
    ]);
}

#[test]
fn routers_win_over_their_sites() {
    assert_arcs(
        "P>R 1, Q>S 2, R>P 1, S>Q 2",
        &[
            "Site A,Hostname A,Site Z,Hostname Z,Speed\nN,P,M,R,1\nN,Q,M,S,2",
            "Site A;Device A;Site B;Device B;bw\nN;P;M;R;1\nN;Q;M;S;2",
            "Source City,Destination City,A-End Router,Z-End Router,capacity\nN,M,P,R,1\nN,M,Q,S,2",
            "site,router,remote site,remote router,capacity\nN,P,M,R,1\nN,Q,M,S,2",
            "A Location,A Switch Name,Z Location,Z Switch Name,capacity\nN,P,M,R,1\nN,Q,M,S,2",
        ],
    );
    assert_arcs(
        "M>N 1, N>M 1",
        &["Site A,Hostname A,Site Z,Hostname Z,Speed\nN,P,M,R,1"],
    );
    assert_refusals(&[(
        "from,to,Hostname A,Hostname Z\nN,M,P,R\nN,M,Q,S",
        "`N` in the column `from` has several routers in the column `Hostname A`",
    )]);
}

#[test]
fn an_area_belongs_to_its_link() {
    let areas = |table| {
        let links = read(table).instance.links().to_vec();
        Vec::from_iter(
            links
                .iter()
                .map(|link| link.area.map(|area| area.to_string())),
        )
    };
    for (table, area) in [
        ("from,to,area\nP,Q,1", Some("0.0.0.1")),
        ("from;to;OSPF Area ID\nP;Q;0.0.0.7", Some("0.0.0.7")),
        ("from,to,Area A,Area Z\nP,Q,backbone,0", Some("0.0.0.0")),
        ("from,to,IS-IS level\nP,Q,2", Some("level-2")),
        ("from,to,level\nP,Q,L1", Some("level-1")),
        ("from,to,level\nP,Q,3", None),
        ("from,to,area\nP,Q,North", None),
    ] {
        assert_eq!(areas(table), [area.map(String::from)], "{table}");
    }
    assert_notice(
        &read("from,to,area\nP,Q,North\nQ,R,South"),
        "`area` holds no OSPF area",
    );
    assert_refusals(&[
        (
            "from,to,area\nP,Q,0\nQ,R,east",
            "3:5: expected an OSPF area",
        ),
        ("from,to,area A,area Z\nP,Q,0,1", "in another area too"),
    ]);
}

#[test]
fn a_node_that_is_left_for_free_is_a_lan() {
    let lans = |table| {
        let nodes = read(table).instance.nodes().to_vec();
        Vec::from_iter(
            nodes
                .into_iter()
                .filter(|node| node.lan)
                .map(|node| node.name),
        )
    };
    for table in [
        "from,to,metric,reverse metric\nP,N,10,0\nQ,N,10,0\nN,R,0,20\nP,R,15,15",
        "router,neighbor,cost\nP,N,1\nN,P,0\nQ,N,2\nN,Q,0\nR,N,3\nN,R,0",
    ] {
        assert_eq!(lans(table), ["N"], "{table}");
    }
    for table in [
        "from,to,metric\nP,Q,0\nQ,R,0",
        "from,to,metric\nN,P,0\nQ,N,5",
    ] {
        assert_eq!(lans(table), [""; 0], "{table}");
    }
}

#[test]
fn infinite_and_missing_numbers_are_named() {
    assert_refusals(&[
        (
            "from,to,capacity\nP,Q,inf",
            "2:5: expected a finite number for `capacity`, found `inf`",
        ),
        (
            "from,to,capacity\nP,Q,NaN",
            "no value for `capacity`, only `NaN`",
        ),
        (
            "from,to,delay\nP,Q,Infinity",
            "a finite number for `delay`, found `Infinity`",
        ),
        (
            "from,to,cost,reverse cost\nP,Q,1,inf",
            "a finite number for `reverse weight`",
        ),
    ]);
    let uniform = |options: &mut ReadOptions| options.capacity = "5".parse().unwrap();
    let replaced = parse_with("from,to,capacity\nP,Q,inf", uniform).unwrap();
    assert_eq!(capacities(&replaced.instance), ["5"]);
}

#[test]
fn values_may_differ_by_direction() {
    assert_arcs(
        "P>Q 5 w10, Q>P 5 w30",
        &[
            "Node A,Node Z,Bandwidth,Metric A,Metric Z\nP,Q,5,10,30",
            "A;B;bw;Cost B-A;Cost A-B\nP;Q;5;30;10",
            "from,to,capacity,Metric (A→Z),Metric (Z→A)\nP,Q,5,10,30",
            "from,to,capacity,Z-End OSPF Cost,A-End OSPF Cost\nP,Q,5,30,10",
            "from,to,capacity,local metric,remote metric\nP,Q,5,10,30",
            "src,dst,capacity,src_cost,dst_cost\nP,Q,5,10,30",
            "node1,node2,capacity,metric1,metric2\nP,Q,5,10,30",
            "from,to,capacity,target capacity,metric,metric_rev\nP,Q,5,99,10,30",
        ],
    );
    assert_arcs(
        "P>Q 10, Q>P 2.5, Q>R 1, R>Q 1",
        &[
            "from,to,BW AZ,BW ZA\nP,Q,10,2.5\nQ,R,1,1",
            "from,to,capacity,reverse capacity\nP,Q,10,2.5\nQ,R,1,",
            "from,to,\"Capacity (Z-A, Mbps)\",\"Capacity (A-Z, Gbps)\"\nP,Q,2500,10\nQ,R,1000,1",
        ],
    );
    let delayed = read("from,to,Latency A to Z (ms),Latency Z to A (ms)\nP,Q,1,2");
    assert_eq!(delays(&delayed.instance), ["1", "2"]);
    assert_eq!(
        parse(delayed.to_native()).unwrap().instance,
        delayed.instance
    );
    assert_refusals(&[("from,to,BW ZA\nP,Q,1", "no column `capacity`")]);
}

#[test]
fn ordinary_headings_are_known() {
    assert_arcs(
        "P>Q 10 w5, Q>P 10 w5",
        &[
            "Circuit ID,Side A,Side Z,Commit Rate,IGP\nC1,P,Q,10,5",
            "Termination A;Termination Z;Port Speed;IS-IS\nP;Q;10;5",
            "Endpoint 1|Endpoint 2|Circuit Bandwidth|OSPF\nP|Q|10|5",
            "router,interface,neighbor,speed,cost\nP,e0,Q,10,5\nQ,e0,P,10,5",
            "Device Name,Peer Device,speed,interface cost\nP,Q,10,5",
            "Local System Name,Remote System Name,speed,metric\nP,Q,10,5",
            "End Node,Start Node,speed,metric\nP,Q,10,5",
        ],
    );
    assert_arcs(
        "P>Q 1, Q>P 1",
        &[
            "from,to,bw,OSPF\nP,Q,1,yes",
            "from,to,bw,OSPF\nP,Q,1,0.0.0.0",
        ],
    );
    let ports = read("hostname,local port,neighbor,neighbor port\nP,e1,Q,e2").instance;
    let ports = ports.arcs().iter().map(|arc| arc.interface.as_deref());
    assert_eq!(Vec::from_iter(ports), [Some("e1"), Some("e2")]);
}

#[test]
fn blanks_may_part_the_columns() {
    assert_arcs(
        "1>2 50, 2>1 40",
        &[
            "to_node   from_node   capacity   prob_failure\n2   1   50   .01\n1   2   40   .01\n",
            "to_node from_node capacity\r\n\t2 \t\t 1\t 50\r\n\t1 \t2 40 \r\n\r\n",
            "Links from one node to another\n# src dst bw\n1 2 50\n2 1 40",
            "Node A   Node Z   Link speed\n------   ------   ----------\n1        2        50\n2        1        40",
            "| from | to | capacity |\n|---|---|---|\n| 1 | 2 | 50 |\n| 2 | 1 | 40 |",
        ],
    );
    assert_arcs(
        "Le Mans>New York 10000, New York>Le Mans 10000",
        &[
            "Node A    Node Z   Speed\nNew York  Le Mans  10 Gbps",
            "from to speed\n\"New York\" \"Le Mans\" 10G",
        ],
    );
    assert_refusals(&[(
        "from to delay capacity\nP Q 1 10\nQ R 10",
        "3:1: blanks part this row into 3 cells",
    )]);
}

#[test]
fn a_table_without_a_header_is_read_only_if_its_columns_are_plain() {
    assert_arcs(
        "P,+X1>Q,+X2 0 w5, Q,+X2>P,+X1 0 w2",
        &[
            "P,+X1 Q,+X2 2.5\nQ,+X2 P,+X1 1\n",
            "P,+X1 Q,+X2 5\nQ,+X2 P,+X1 2",
        ],
    );
    assert_notice(&read("P,+X1 Q,+X2 2.5"), "multiplied the weights by 2");
    assert_arcs("P>Q 1000, Q>P 1000", &["P,Q,1G", "P;Q;1 Gbit/s\n"]);
    for table in [
        "P,Q,10\nQ,R,10",
        "1 2 5\n2 3 5\n1 3 5",
        "Site 1;Site 2;2,5\nSite 2;Site 3;10",
        "A,B\nB,C",
        "L1\tP\tQ\t10\nL2\tQ\tR\t10",
    ] {
        assert_refused(parse(table), "the header is missing");
    }
    let numbered = with_columns(
        "# links\n1 2 10 0.5\n2 3 20 1",
        &["from=1", "to=2", "capacity=3", "weight=4"],
    );
    assert_eq!(
        arcs(&numbered.unwrap()),
        "1>2 10 w1, 2>1 10 w1, 2>3 20 w2, 3>2 20 w2"
    );
}

#[test]
fn an_option_gives_columns_their_meanings() {
    let table = "Netz 2024\nVon;Nach;Breite (Gbit/s);speed;Kosten\nP;Q;2,5;fast;7";
    assert_refused(
        parse(table),
        "The headings here are `Von`, `Nach`, `Breite (Gbit/s)`, `speed`, `Kosten`",
    );
    assert_refused(parse(table), "--column from=HEADING");
    let choices = ["from=von", "to=Nach", "capacity=Breite", "Weight = Kosten"];
    let network = with_columns(table, &choices).unwrap();
    assert_eq!(arcs(&network), "P>Q 2.5 w7, Q>P 2.5 w7");
    assert!(network.rules.iter().any(|rule| rule.ends_with("in Gbit/s")));

    let rivals = "from,to,speed,bandwidth\nP,Q,1,2";
    assert_refused(parse(rivals), "choose with `--column capacity=HEADING`");
    assert_eq!(
        arcs(&with_columns(rivals, &["capacity=speed"]).unwrap()),
        "P>Q 1, Q>P 1"
    );
    for choice in ["delay=RTT", "volume=bw", "weight=3"] {
        assert_refused(
            with_columns("from,to,bw\nP,Q,1", &[choice]),
            &format!(
                "`--column {choice}` fits no table that can have such a column: the headings are `from`, `to`, `bw`"
            ),
        );
    }
    for text in ["from", "from=", "colour=x", "from=a\nb"] {
        let error = text.parse::<format::ColumnChoice>().unwrap_err();
        assert!(error.to_string().starts_with("expected MEANING=HEADING"));
    }
}
