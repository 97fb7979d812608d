//! XML, node-link JSON and REPETITA.

use crate::*;

#[test]
fn xml_equals_its_native_twin() {
    let native = text("square.txt");
    let without_delays = parse(native.split("LINK_DELAYS").next().unwrap())
        .unwrap()
        .instance;
    for xml in [text("square.xml"), format!("\n {}", text("square.xml"))] {
        assert_eq!(parse(xml).unwrap().instance, without_delays);
    }
}

#[test]
fn json_equals_its_native_twin() {
    for json in [
        text("square.json"),
        text("square.json").replace("edges", "links"),
    ] {
        assert_eq!(parse(json).unwrap().instance, square());
    }
}

#[test]
fn json_takes_numbers_as_ids_and_keeps_all_digits() {
    let network = parse(
        r#"{"directed": true, "graph": {"demands": {"0": {"[1,2]": 0.1}}},
            "nodes": [{"id": 0}, {"id": [1, 2]}],
            "links": [{"source": 0, "target": [1, 2], "capacity": 9007199254740993, "weight": 7.0},
                      {"source": 0, "target": [1, 2], "weight": 0.5, "colour": "red"},
                      {"source": 0, "target": 0}]}"#,
    )
    .unwrap();
    assert_eq!(capacities(&network.instance), ["9007199254740993", "0"]);
    assert_eq!(traffic(&network.instance), ["0>[1,2] 0.1"]);
    assert_eq!(
        Vec::from_iter(network.instance.arcs().iter().map(|arc| arc.weight)),
        [Some(7), None]
    );
    for words in [
        "`colour`",
        "no whole numbers",
        "from a node to itself",
        "renamed 1",
    ] {
        assert_notice(&network, words);
    }
}

#[test]
fn repetita_is_directed_and_finds_its_demands() {
    let network = format::read(fixture("triangle.graph"), &ReadOptions::default()).unwrap();
    let instance = &network.instance;
    assert_eq!(capacities(instance), ["1000", "2000", "1000"]);
    assert_eq!(delays(instance), ["7", "0", "5"]);
    assert_eq!(
        Vec::from_iter(instance.arcs().iter().map(|arc| arc.weight)),
        [10, 20, 30].map(Some)
    );
    assert_eq!(traffic(instance), ["Perth,+Australia>c 300"]);
    assert!(!network.geographic);
    assert_notice(&network, "triangle.demands");
    assert_notice(&network, "skipped 1 of the links");
}

#[test]
fn faults_are_located() {
    for (file, right, wrong, message) in [
        (
            "square.xml",
            "622.08",
            "many",
            "net:25:29: `many` is not a number",
        ),
        (
            "square.xml",
            "<target>Nantes</target>",
            "",
            "net:23:7: <link> has no <target>",
        ),
        (
            "square.xml",
            "<source>Lyon",
            "<source>Nice",
            "net:24:9: undeclared node `Nice`",
        ),
        ("square.xml", "</meta>", "</mta>", "net:3:32: invalid XML"),
        (
            "square.xml",
            "<x>7.45</x>",
            "<x>7</x><x>8</x>",
            "the element `x` is given twice",
        ),
        (
            "square.json",
            "622.08",
            "\"many\"",
            "net:19:30: `many` is not a number",
        ),
        (
            "square.json",
            "622.08",
            "NaN",
            "net:19:30: expected a finite number for `capacity`, found `NaN`",
        ),
        (
            "square.json",
            "\"source\": \"Lyon\"",
            "\"source\": 9",
            "undeclared node `9`",
        ),
        (
            "square.json",
            "\"nodes\"",
            "\"points\"",
            "no node-link graph",
        ),
        (
            "triangle.graph",
            "EDGES 4",
            "EDGES 5",
            "net:7:7: `EDGES 5` is followed by 4 rows",
        ),
        (
            "triangle.graph",
            "edge_3 2",
            "edge_3 3",
            "net:12:8: undeclared node `3`",
        ),
        (
            "triangle.graph",
            "weight bw",
            "bw weight",
            "expected `label src dest weight bw delay`",
        ),
        ("triangle.demands", "", "", "give them with `--demands`"),
        (
            "square-solution.xml",
            "",
            "",
            "this is an SNDlib solution, not a network",
        ),
        (
            "square-solution.txt",
            "",
            "",
            "this is an SNDlib solution, not a network",
        ),
    ] {
        assert_refused(parse(text(file).replace(right, wrong)), message);
    }
}
