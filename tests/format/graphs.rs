//! Graphs with attributes: node-link JSON, GraphML and GML.

use crate::*;

/// Pairs of a key and a value as JSON writes it.
pub type Attributes<'a> = &'a [(&'a str, &'a str)];

/// One undirected multigraph in each format. Its nodes have the ids 0, 1 and so on.
pub fn in_each_format(labels: &[&str], edges: &[(usize, usize, Attributes)]) -> [String; 3] {
    let (mut nodes, mut links) = (Vec::new(), Vec::new());
    let (mut gml, mut xml) = (String::new(), String::new());
    for (id, label) in labels.iter().enumerate() {
        nodes.push(format!(r#"{{"id": {id}, "label": "{label}"}}"#));
        gml += &format!("node [ id {id} label \"{label}\" ]\n");
        xml += &format!(r#"<node id="{id}"><data key="label">{label}</data></node>"#);
    }
    for (from, to, attributes) in edges {
        let mut link = format!(r#""source": {from}, "target": {to}"#);
        gml += &format!("edge [ source {from} target {to}");
        xml += &format!(r#"<edge source="{from}" target="{to}">"#);
        for (key, value) in *attributes {
            link += &format!(r#", "{key}": {value}"#);
            gml += &format!(" {key} {value}");
            xml += &format!(r#"<data key="{key}">{}</data>"#, value.trim_matches('"'));
        }
        links.push(format!("{{{link}}}"));
        gml += " ]\n";
        xml += "</edge>";
    }
    let (nodes, links) = (nodes.join(","), links.join(","));
    [
        format!(r#"{{"directed": false, "nodes": [{nodes}], "edges": [{links}]}}"#),
        format!("graph [\n{gml}]"),
        format!(r#"<graphml><graph edgedefault="undirected">{xml}</graph></graphml>"#),
    ]
}

pub fn one_edge(attributes: Attributes) -> [String; 3] {
    in_each_format(&["A", "B"], &[(0, 1, attributes)])
}

fn names(instance: &Instance) -> Vec<&str> {
    instance.nodes().iter().map(|node| &*node.name).collect()
}

/// Each arc as `from>to weight interface`.
fn arcs(instance: &Instance) -> Vec<String> {
    let describe = |arc: &uspr::Arc| {
        let (from, to) = (&instance[arc.from].name, &instance[arc.to].name);
        let weight = arc
            .weight
            .map_or(String::new(), |weight| format!(" {weight}"));
        let interface = (arc.interface.as_ref()).map_or(String::new(), |name| format!(" {name}"));
        format!("{from}>{to}{weight}{interface}")
    };
    instance.arcs().iter().map(describe).collect()
}

#[test]
fn a_unit_may_stand_in_an_attribute_of_its_own() {
    let cases: [(Attributes, _); 10] = [
        (&[("LinkSpeedRaw", "622000000.0")], "622"),
        (
            &[("LinkSpeed", "\"2.5\""), ("LinkSpeedUnits", "\"G\"")],
            "2500",
        ),
        (
            &[
                ("LinkSpeed", "\"64\""),
                ("LinkSpeedUnits", "\"K\""),
                ("LinkSpeedRaw", "64000.0"),
            ],
            "0.064",
        ),
        (&[("LinkLabel", "\"10 Gbit/s\"")], "10000"),
        (
            &[("LinkLabel", "\"1 GB/s\""), ("LinkSpeedRaw", "1e9")],
            "1000",
        ),
        (&[("LinkSpeedRaw", "1e9"), ("capacity", "\"40G\"")], "40000"),
        (&[("capacity", "40"), ("unit", "\"Gbps\"")], "40000"),
        (
            &[
                ("bandwidth", "40"),
                ("bw_units", "\"kbit/s\""),
                ("unit", "\"km\""),
            ],
            "0.04",
        ),
        (
            &[("capacity", "\"4G\""), ("capacity_unit", "\"Gbps\"")],
            "4000",
        ),
        (
            &[
                ("capacity", "\"7M\""),
                ("speed", "1"),
                ("speed_unit", "\"G\""),
            ],
            "7",
        ),
    ];
    for (attributes, megabits) in cases {
        for file in one_edge(attributes) {
            let network = with_demands(&file, &["from,to,volume (Gbps)\nA,B,8\n"]).unwrap();
            let (capacity, volume) = (&network.instance.arcs()[0], &network.instance.demands()[0]);
            let read = 8000.0 * capacity.capacity as f64 / volume.volume as f64;
            assert_eq!(read.to_string(), megabits, "{file}");
        }
    }
    for file in one_edge(&[
        ("delay", "1500"),
        ("delay_unit", "\"us\""),
        ("unit", "\"G\""),
    ]) {
        assert_eq!(delays(&parse(file).unwrap().instance), ["1.5"]);
    }
}

#[test]
fn a_graph_may_state_the_unit_for_all() {
    let file = r#"{"graph": {"capacity_unit": "Gbps", "demand_unit": "Mbps", "demands": {"A": {"B": 500}}},
        "nodes": [{"id": "A"}, {"id": "B"}], "edges": [{"source": "A", "target": "B", "capacity": 10}]}"#;
    let instance = parse(file).unwrap().instance;
    assert_eq!(capacities(&instance), ["10"]);
    assert_eq!(traffic(&instance), ["A>B 0.5"]);
}

#[test]
fn doubtful_values_are_refused_by_name() {
    let cases: [(Attributes, _); 7] = [
        (
            &[("capacity", "1"), ("unit", "\"GB/s\"")],
            "`GB/s` may be in bytes",
        ),
        (
            &[("capacity", "\"1G\""), ("unit", "\"Mbps\"")],
            "but `unit` is `Mbps`",
        ),
        (
            &[
                ("LinkSpeed", "1"),
                ("LinkSpeedUnits", "\"G\""),
                ("LinkSpeedRaw", "1e6"),
            ],
            "another speed",
        ),
        (&[("capacity", "NaN")], "for `capacity`, found `NaN`"),
        (
            &[("capacity", "Infinity")],
            "for `capacity`, found `Infinity`",
        ),
        (&[("weight", "Infinity")], "a finite weight"),
        (
            &[("bandwidth", "1"), ("speed", "2")],
            "`bandwidth` and `speed` could both be",
        ),
    ];
    for (attributes, reason) in cases {
        for file in one_edge(attributes) {
            assert_refused(parse(file), reason);
        }
    }
}

#[test]
fn a_label_that_is_not_one_speed_gives_no_capacity() {
    for label in [
        "100-155 Mbit/s",
        "dark fibre",
        "10 GB/s",
        "45",
        "10 Gbps planned",
    ] {
        for file in one_edge(&[("LinkLabel", &format!("\"{label}\""))]) {
            let network = parse(file).unwrap();
            assert_eq!(capacities(&network.instance), ["0"]);
            assert_notice(&network, label);
        }
    }
}

#[test]
fn nan_is_a_missing_value_and_infinity_no_bound() {
    let file = r#"{"nodes": [{"id": "NaN", "lat": NaN, "lon": NaN, "x0": -Infinity}, {"id": "B", "pos": [1, 2]}],
        "edges": [{"source": "NaN", "target": "B", "capacity": Infinity, "weight": NaN, "delay": NaN, "name": NaN}],
        "demands": [{"source": "NaN", "target": "B", "volume": 3, "max_delay": Infinity, "max_hops": NaN}]}"#;
    let read = |file: &str| parse_with(file, |options| options.capacity = "5".parse().unwrap());
    let instance = read(file).unwrap().instance;
    let positions = Vec::from_iter(instance.nodes().iter().map(|node| node.position));
    assert_eq!(positions, [None, Some((1.0, 2.0))]);
    assert_eq!(arcs(&instance), ["NaN>B", "B>NaN"]);
    assert_eq!(instance.links()[0].name, "NaN_B");
    assert_eq!(
        (instance.pairs()[0].max_delay, instance.pairs()[0].max_hops),
        (None, None)
    );
    assert_refused(
        read(&file.replace("e\": 3", "e\": NaN")),
        "for `volume`, found `NaN`",
    );
    assert_refused(read(&file.replace("NaN}", "NaNx}")), "invalid JSON");
}

#[test]
fn repeated_labels_and_parallel_links_stay_apart() {
    let speed = |raw| [("LinkSpeedRaw", raw)];
    let (fast, slow) = (speed("1e10"), speed("6.22e8"));
    let edges: [(_, _, Attributes); 3] = [(0, 1, &fast), (0, 1, &slow), (1, 2, &[])];
    for file in in_each_format(&["Ash", "Birch", "Birch"], &edges) {
        let network = with_demands(&file, &["from,to,volume\nAsh,Birch#1,1M\n0,2,2M\n"]).unwrap();
        assert_eq!(names(&network.instance), ["Ash", "Birch#1", "Birch#2"]);
        assert_eq!(capacities(&network.instance), ["10000", "622", "0"]);
        assert_eq!(
            traffic(&network.instance),
            ["Ash>Birch#1 1", "Ash>Birch#2 2"]
        );
        assert_notice(&network, "2 nodes share their label");
        let vague = with_demands(&file, &["from,to,volume\nAsh,Birch,1M\n"]);
        assert_refused(vague, "undeclared node `Birch`");
    }
}

#[test]
fn files_may_name_nodes_links_and_demands_by_ids() {
    let file = r#"{"directed": false, "graph": {"demands": {"0": {"1": 4}, "Birch": {"Ash": 5}}},
        "nodes": [{"id": 0, "name": "Ash"}, {"id": 1, "name": "Birch"}],
        "edges": [{"source": 0, "target": 1}, {"source": 0, "target": 1}]}"#;
    let instance = parse(file).unwrap().instance;
    assert_eq!(traffic(&instance), ["Ash>Birch 4", "Birch>Ash 5"]);
    let weights = b"link,from,to,weight\n0_1_2,1,0,7\nAsh_Birch,Ash,Birch,8\n";
    let weights = format::parse_weights("weights", weights, &instance).unwrap();
    let weights = Vec::from_iter(weights.iter().map(|&(arc, weight)| (arc.index(), weight)));
    assert_eq!(weights, [(3, 7), (0, 8)]);
    let paths = b"demand,hop,link,from,to\n0_1,1,0_1_2,0,1\n";
    let paths = format::parse_paths("paths", paths, &instance).unwrap();
    assert_eq!(paths[0].arcs[0].index(), 2);
}

#[test]
fn a_name_that_is_another_id_never_reaches_the_wrong_node() {
    let [json, gml, graphml] = in_each_format(&["1", "2"], &[(0, 1, &[])]);
    for file in [json, graphml] {
        let network = parse(file).unwrap();
        assert_eq!(names(&network.instance), ["0", "1"]);
        assert_notice(&network, "go by their ids");
    }
    assert_eq!(names(&parse(&gml).unwrap().instance), ["1", "2"]);
    assert_refused(
        with_demands(gml, &["from,to,volume\n0,1,1\n"]),
        "undeclared node `0`",
    );
}

#[test]
fn ids_that_are_names_stay() {
    let file = r#"{"nodes": [{"id": "ber", "name": "Berlin"}, {"id": "ham"}], "edges": []}"#;
    let network = with_demands(file, &["from,to,volume\nBerlin,ham,1\n"]).unwrap();
    assert_eq!(traffic(&network.instance), ["ber>ham 1"]);
}

#[test]
fn networkx_1_refers_to_nodes_by_position() {
    for (graph, nodes, expected) in [
        ("[]", r#"{"id": 2}, {"id": 0}, {"id": 1}"#, "2>0"),
        ("{}", r#"{"id": 2}, {"id": 0}, {"id": 1}"#, "0>1"),
        ("{}", r#"{"id": "2"}, {"id": "0"}, {"id": "1"}"#, "2>0"),
        ("{}", r#"{"id": "b"}, {"id": "a"}"#, "b>a"),
        ("{}", r#"{"name": "b"}, {"name": "a"}"#, "b>a"),
    ] {
        let file = format!(
            r#"{{"directed": true, "graph": {graph}, "nodes": [{nodes}], "links": [{{"source": 0, "target": 1}}]}}"#
        );
        assert_eq!(arcs(&parse(file).unwrap().instance), [expected]);
    }
}

#[test]
fn attributes_of_one_end_follow_from_or_get_a_notice() {
    let mut attributes = vec![
        ("weight", "5"),
        ("reverse_weight", "9"),
        ("from_interface", "\"e1\""),
    ];
    for file in one_edge(&attributes) {
        let network = parse(file).unwrap();
        assert_eq!(arcs(&network.instance), ["A>B 5 e1", "B>A 9"]);
        assert_notice(&network, "may have swapped the ends");
    }
    attributes.push(("from", "\"B\""));
    for file in one_edge(&attributes) {
        let network = parse(file).unwrap();
        assert_eq!(arcs(&network.instance), ["B>A 5 e1", "A>B 9"]);
        assert!(!network.notices.concat().contains("swapped"));
    }
}

#[test]
fn each_direction_may_have_its_own_values() {
    let attributes = [
        ("bw_az", "\"4x10G\""),
        ("bw_za", "\"OC-192\""),
        ("source_metric", "5"),
        ("target_metric", "9"),
    ];
    for file in one_edge(&attributes) {
        let network = parse(file).unwrap();
        assert_eq!(arcs(&network.instance), ["A>B 5", "B>A 9"]);
        assert_eq!(capacities(&network.instance), ["40000", "9953.28"]);
        assert_notice(&network, "attributes of one end");
    }
}

#[test]
fn a_protocol_with_a_number_is_a_weight() {
    for (value, expected) in [("7", ["A>B 7", "B>A 7"]), ("true", ["A>B", "B>A"])] {
        for file in one_edge(&[("ospf", value)]) {
            assert_eq!(arcs(&parse(file).unwrap().instance), expected);
        }
    }
}

#[test]
fn links_out_of_service_are_left_out_by_name() {
    for status in [
        ("status", "\"decommissioned\""),
        ("LinkStatus", "\"Planned\""),
        ("oper_state", "\"DOWN\""),
        ("enabled", "false"),
        ("failed", "1"),
    ] {
        let edges: [(_, _, Attributes); 2] = [(0, 1, &[("status", "\"up\"")]), (1, 2, &[status])];
        for file in in_each_format(&["A", "B", "C"], &edges) {
            let network = parse(file).unwrap();
            assert_eq!(arcs(&network.instance), ["A>B", "B>A"]);
            assert_notice(&network, &format!("`B_C` (`{}` is", status.0));
        }
    }
}

#[test]
fn a_node_out_of_service_takes_its_links_along() {
    let file = r#"{"nodes": [{"id": "A", "state": "Ohio"}, {"id": "B", "status": "down"}, {"id": "C", "state": 0}],
        "edges": [{"source": "A", "target": "B"}, {"source": "A", "target": "C"}]}"#;
    let network = parse(file).unwrap();
    assert_eq!(arcs(&network.instance), ["A>C", "C>A"]);
    assert_notice(&network, "1 of the nodes as not in service: `B`");
}

#[test]
fn an_edge_listed_again_is_no_parallel_link_in_a_simple_graph() {
    let file = r#"{"directed": false, "multigraph": false, "nodes": [{"id": "A"}, {"id": "B"}],
        "edges": [{"source": "A", "target": "B"}, {"source": "B", "target": "A"}]}"#;
    assert_refused(parse(file), "between `B` and `A` is listed again");
    let directed = parse_with(file, |options| options.links = format::Links::Directed);
    assert_eq!(arcs(&directed.unwrap().instance), ["A>B", "B>A"]);
    let multigraph = parse(file.replace("h\": false", "h\": true")).unwrap();
    assert_eq!(multigraph.instance.arcs().len(), 4);
    assert_notice(&multigraph, "from both ends");
}

#[test]
fn a_node_may_be_a_lan() {
    let file = r#"{"directed": false, "nodes": [{"id": "A"}, {"id": "B"}, {"id": "S", "lan": true}],
        "edges": [{"source": "A", "target": "S", "weight": 3}, {"source": "S", "target": "B", "weight": 4}]}"#;
    let network = parse_with(file, |options| {
        options.all_pairs = format::Quantity::volume("2").ok()
    });
    let instance = network.unwrap().instance;
    assert_eq!(arcs(&instance), ["A>S 3", "S>A 0", "S>B 0", "B>S 4"]);
    assert_eq!(traffic(&instance), ["A>B 2", "B>A 2"]);
}

#[test]
fn json_demands_may_have_several_matrices() {
    let network = &one_edge(&[("capacity", "100")])[0];
    for demands in [
        r#"{"num_time_slots": 2, "demands": [{"v": [30.0, 90], "s": 0, "t": 1}, {"v": [70, 20], "s": 1, "t": 0}]}"#,
        r#"[{"from": "A", "to": "B", "volume": [100, 110]}]"#,
        r#"[{"from": "A", "to": "B", "volume": 60, "time": "9:00"}, {"from": "A", "to": "B", "volume": 110, "time": "10:00"},
            {"from": "B", "to": "A", "volume": 40, "time": "9:00"}]"#,
    ] {
        let instance = with_demands(network, &[demands]).unwrap().instance;
        let totals =
            (0..instance.matrix_count()).map(|matrix| instance.volumes(matrix).iter().sum::<u64>());
        assert_eq!(Vec::from_iter(totals), [100, 110]);
    }
    for (demands, reason) in [
        (
            r#"{"num_time_slots": 2, "demands": [{"v": [1], "s": 0, "t": 1}]}"#,
            "1 volumes where 2 are expected",
        ),
        (
            r#"[{"s": 0, "t": 1, "v": 1, "time": 1}, {"s": 0, "t": 1, "v": 1}]"#,
            "others have none",
        ),
    ] {
        assert_refused(with_demands(network, &[demands]), reason);
    }
}

#[test]
fn graphml_has_keys_defaults_ports_and_mixed_directions() {
    let file = r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="y">
        <key id="d0" for="edge" attr.name="capacity"><default>10</default></key>
        <key id="d0" for="node" attr.name="Longitude"/><key id="d1" for="node" attr.name="Latitude"/>
        <key id="d2" for="node" yfiles.type="nodegraphics"/>
        <graph edgedefault="undirected">
          <edge id="main" source="n0" target="n1" sourceport="e1" targetport="e2"/>
          <edge id="spare" source="n1" target="n0" directed="true"><data key="d0">2.5</data></edge>
          <node id="n0"><data key="d0">7</data><data key="d1">47</data></node>
          <node id="n1"><data key="d2"><y:ShapeNode><y:NodeLabel>Bern</y:NodeLabel></y:ShapeNode></data></node>
        </graph></graphml>"#;
    let instance = parse(file).unwrap().instance;
    assert_eq!(arcs(&instance), ["n0>Bern e1", "Bern>n0 e2", "Bern>n0"]);
    assert_eq!(capacities(&instance), ["10", "2.5"]);
    assert_eq!(instance.links()[1].name, "spare");
    assert_eq!(instance.nodes()[0].position, Some((7.0, 47.0)));
    for (right, wrong, reason) in [
        (
            "</graph>",
            "<hyperedge/></graph>",
            "net:10:9: hyperedges are not read",
        ),
        ("</node>", "<graph/></node>", "nested graphs are not read"),
        ("</graph>", "</graph><graph/>", "`graph` is given twice"),
        (
            "target=\"n1\"",
            "target=\"n7\"",
            "net:6:11: undeclared node `n7`",
        ),
        ("id=\"n1\"", "id=\"n0\"", "node `n0` is given twice"),
        ("\"undirected\"", "\"both\"", "directed or undirected"),
    ] {
        assert_refused(parse(file.replace(right, wrong)), reason);
    }
}

#[test]
fn gml_has_comments_references_and_nested_lists() {
    let file = "# made up\nCreator \"me [1]\"\ngraph\n[ directed 1\n\
                edge [source 1 target 2 weight 3 graphics [ width 2 Line [ ] ]]\n\
                node [ id 1 label \"Malm&#246; &amp; A&B\" pos 1.0 pos -2.0 ]\n\
                node [ id 2 label \"#2\" ] # the last\n]\n";
    let instance = parse(file).unwrap().instance;
    assert_eq!(arcs(&instance), ["Malmö & A&B>#2 3"]);
    assert_eq!(instance.nodes()[0].position, Some((1.0, -2.0)));
    for (right, wrong, reason) in [
        ("last\n]", "last\n", "net:4:1: this bracket is never closed"),
        ("\"#2\"", "\"2", "net:7:19: this string is never closed"),
        ("id 2 ", "", "has no `id`"),
        (
            "weight 3",
            "weight 3 4",
            "net:5:34: expected a key, found `4`",
        ),
        ("target 2", "target 3", "undeclared node `3`"),
        ("last\n]", "last\n] graph [ ]", "a second graph"),
        (
            "Line [ ]",
            &format!("{}{}", "a [ ".repeat(70), "] ".repeat(70)),
            "64 levels of nesting",
        ),
        ("weight 3", &"a 1 ".repeat(1000), "1000 attributes"),
    ] {
        assert_refused(parse(file.replace(right, wrong)), reason);
    }
}
