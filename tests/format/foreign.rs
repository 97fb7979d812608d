//! Formats that are not read are named for what they are.

use crate::*;

#[test]
fn other_formats_are_named() {
    for (file, name) in [
        (
            "INTERFACES_TABLE\nnode\tremote\nA\tB\n\nDEMANDS_TABLE\nsource\tdest\ttraffic\nA\tB\t1\n",
            "a pyNTM model",
        ),
        (
            "<Nodes>\nName\tSite\nA\tN\n\n<Demands>\nSource\tDestination\nA\tB\n",
            "a WAE plan",
        ),
        (
            "<network><node id='1'/><layer/></network>",
            "a Net2Plan design",
        ),
        ("<network><router/></network>", "neither SNDlib nor GraphML"),
        ("<topology/>", "<topology>, neither SNDlib nor GraphML"),
        ("<gexf><graph/></gexf>", "a GEXF graph"),
        ("<!doctype html>\n<html><p></html>", "a web page"),
        (
            "// lab\nstrict graph \"my lab\"\n{ a -- b }",
            "Graphviz DOT",
        ),
        (
            "/* lab */ digraph { graph [ rankdir=LR ] a -> b }",
            "Graphviz DOT",
        ),
        ("---\nnodes: [a, b]\nlinks:\n- a-b\n", "YAML"),
        ("- from: a\n  to: b\n", "YAML"),
        ("*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n", "a Pajek network"),
        (
            "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 5\n",
            "a Matrix Market file",
        ),
        ("c roads\np sp 2 1\na 1 2 5\n", "a DIMACS graph"),
        (
            "!\nhostname a\ninterface e1\n ip ospf cost 5\n",
            "a router's configuration",
        ),
    ] {
        assert_refused(parse(file), name);
        assert_refused(with_demands(text("square.txt"), &[file]), name);
    }
    for (file, name) in [
        (
            &br#"{"nodes": [{"id": 1}], "adjacency": [[]]}"#[..],
            "NetworkX's adjacency_data",
        ),
        (
            br#"{"elements": {"nodes": [], "edges": []}}"#,
            "Cytoscape JSON",
        ),
        (
            br#"{"graph": {"nodes": {}, "edges": []}}"#,
            "the JSON Graph Format",
        ),
        (
            br#"{"type": "FeatureCollection", "features": []}"#,
            "GeoJSON",
        ),
        (br#"{"demands": []}"#, "a file of demands"),
        (b"\x80\x04\x95\x00", "a Python pickle"),
    ] {
        assert_refused(parse(file), name);
    }
}

#[test]
fn tables_that_resemble_them_are_read() {
    for title in [
        "Network: core\nDate: today\n",
        "graph of the core\n",
        "INTERFACES_TABLE\n",
    ] {
        let network = parse(format!("{title}from,to,capacity\nA,B,10\n")).unwrap();
        assert_eq!(capacities(&network.instance), ["10"]);
    }
}
