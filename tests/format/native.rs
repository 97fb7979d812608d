//! The native format as people edit it, and its encodings.

use crate::*;

#[test]
fn reads_every_field() {
    let instance = square();
    assert_eq!(capacities(&instance), ["10000", "2500", "622.08", "10000"]);
    assert_eq!(delays(&instance), ["0.5", "2", "2.75", "4"]);
    assert_eq!(traffic(&instance), ["Bern>Lyon 1500", "Nantes>Zürich 2.5"]);
    let bounds = instance
        .demands()
        .iter()
        .map(|demand| (demand.max_delay, demand.max_hops));
    assert_eq!(Vec::from_iter(bounds), [(Some(750), None), (None, Some(2))]);
    assert_eq!(instance.nodes()[3].position, Some((-1.55, 47.22)));
}

#[test]
fn layout_does_not_matter() {
    let clean = text("square.txt");
    let mut sections: Vec<_> = clean.split("\n\n").skip(1).collect();
    sections.reverse();
    for edited in [
        sections.join("\n"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace("( ", "(").replace(" )", ")"),
        clean.replace(' ', "\u{a0}\t").replace("?SNDlib", "#"),
        clean.replace("UNLIMITED", "unlimited () # no limit"),
        clean.replace("DEMAND_DELAYS (", "demand-delay\n("),
        clean.replace("1500", "1.5e3"),
        clean.replace("unit =", "origin = a (b: c\n unit ="),
        clean.trim_end().to_owned() + "\u{1a}",
    ] {
        assert_eq!(parse(&edited).unwrap().instance, square(), "{edited}");
    }
}

#[test]
fn encodings_give_the_same_names() {
    for file in ["square.txt", "square.xml", "square-links.csv"] {
        let clean = text(file).replace("UTF-8", "ISO-8859-1").replace('µ', "u");
        let marked = format!("\u{feff}{clean}");
        for bytes in [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            clean.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            clean.chars().map(|latin| latin as u8).collect(),
        ] {
            assert_eq!(
                parse(bytes).unwrap().instance,
                parse(&clean).unwrap().instance,
                "{file}"
            );
        }
    }
}

#[test]
fn a_guessed_code_page_is_announced() {
    let table = "from,to,capacity\nМосква,Новосибирск,1\nМосква,Екатеринбург,1\n";
    let network = parse(encoding_rs::WINDOWS_1251.encode(table).0).unwrap();
    assert_eq!(network.instance.nodes()[0].name, "Москва");
    assert_notice(&network, "read as windows-1251");
}

#[test]
fn a_stray_byte_does_not_garble_utf8() {
    let bytes = [b"# caf\xe9\n", text("square.txt").as_bytes()].concat();
    assert_refused(parse(bytes), "net:1:6: invalid UTF-8");
}

#[test]
fn what_is_skipped_or_renamed_is_announced() {
    let network = parse(
        "NODES (\n A ( 1 2 ) BORDER\n B\n)\nLINKS (\n L ( A B )\n)\nEXTRA ( ( A B) )\n\
         DEMANDS (\n D ( A B ) 1 1 2\n D ( B A ) 1 1 2\n D_2 ( A B ) 1 1 2\n S ( A A ) 1 1 2\n)\n\
         ADMISSIBLE_PATHS (\n D ( P (\n L\n ) )\n)",
    )
    .unwrap();
    let names = network.instance.demands().iter().map(|demand| &demand.name);
    assert_eq!(Vec::from_iter(names), ["D", "D_3", "D_2"]);
    for words in [
        "words after",
        "section EXTRA",
        "renamed 1",
        "dropped 1",
        "admissible",
        "no capacity",
    ] {
        assert_notice(&network, words);
    }
}

#[test]
fn faults_have_a_line_a_column_and_a_cause() {
    for (right, wrong, message) in [
        ("622.08", "62x", "net:18:22: `62x` is not a number"),
        ("622.08", "-1", "net:18:22: `-1` is negative"),
        (
            "( Zürich Lyon )",
            "( Zürich Nice )",
            "net:17:15: undeclared node `Nice`",
        ),
        (
            "( Zürich Lyon )",
            "( Lyon Lyon )",
            "net:17:3: link `L2` leads from a node to itself",
        ),
        (
            "( Zürich Lyon )",
            "( Zürich )",
            "net:17:15: expected a target node, found `)`",
        ),
        (
            "Nantes ( -1",
            "Bern ( -1",
            "net:12:3: node `Bern` is given twice",
        ),
        (
            "Nantes ( -1",
            "La Baule ( -1",
            "net:12:6: expected the end of the line, found `Baule`",
        ),
        (
            "2500 1 10000 3",
            "2500 1 10000",
            "expected a module cost, found `)`",
        ),
        (
            " UNLIMITED",
            "",
            "expected a hop limit or UNLIMITED, found the end of the line",
        ),
        ("5 0.5 2", "0 0.5 2", "expected a routing unit above 0"),
        ("5 0.5 2", "5 0.5 2.5", "expected a hop limit"),
        (
            "47.22 )\n)",
            "47.22 )",
            "net:8:1: `NODES (` is never closed",
        ),
        ("7.5\n)", "7.5", "`DEMAND_DELAYS (` is never closed"),
        ("L4 4", "L9 4", "net:31:3: undeclared link `L9`"),
        ("L4 4", "L3 4", "the value for `L3` is given twice"),
        (
            "L4 4",
            "",
            "net:19:3: a delay bound needs link delays, and link `L4` has none",
        ),
        ("D1 7.5", "D7 7.5", "undeclared demand `D7`"),
        ("D2 (", "D1 (", "several demands are called `D1`"),
        (
            "DEMAND_DELAYS",
            "LINK_DELAYS",
            "section `LINK_DELAYS` is given twice",
        ),
        (
            "unit =",
            "uspr_format = 2\nunit =",
            "a version that this program reads",
        ),
        (
            "type: network",
            "type: model",
            "this is an SNDlib model, not a network",
        ),
    ] {
        assert_refused(parse(text("square.txt").replace(right, wrong)), message);
    }
    assert_refused(
        parse("NODES (\nA\nB\n)\nLINKS (\nL ( A B )\nL ( A B )\n)"),
        "7:1: link `L` is given twice",
    );
    assert_refused(
        parse("A ( 1 2 )\nB ( 3 4 )\n\nL ( A B )"),
        "the file has no sections",
    );
}

#[test]
fn a_cut_file_never_panics() {
    for file in [
        "square.txt",
        "square.xml",
        "square.json",
        "square-links.csv",
        "triangle.graph",
    ] {
        let bytes = text(file).into_bytes();
        for error in (0..bytes.len()).filter_map(|length| parse(&bytes[..length]).err()) {
            assert!(
                error.line <= Some(bytes.split(|&byte| byte == b'\n').count()),
                "{error}"
            );
        }
    }
}
