//! Link-state dumps. The builders here print databases in FRR's layout.

mod isis;
mod ospf;

use itertools::Itertools;
use uspr::format::Capacity;

use crate::*;

fn sample(name: &str) -> String {
    text(&format!("../dumps/{name}"))
}

/// Each arc as `from>to weight`.
fn arcs(network: &Network) -> String {
    let instance = &network.instance;
    let describe = |arc: &uspr::Arc| {
        let (from, to) = (&instance[arc.from].name, &instance[arc.to].name);
        format!("{from}>{to} {}", arc.weight.unwrap())
    };
    let all = instance.arcs().iter().map(describe).join(", ");
    all.replace("1.1.1.", "")
}

fn interfaces(network: &Network) -> String {
    let arcs = network.instance.arcs().iter();
    arcs.filter_map(|arc| arc.interface.as_ref()).join(", ")
}

fn in_area(dump: &str, area: &str) -> Result<Network, ReadError> {
    parse_with(dump, |options| options.area = area.parse().ok())
}

/// With a demand for each `from,to` of `pairs`, and a capacity on every link.
fn routed(dump: &str, pairs: &[&str]) -> Result<Network, ReadError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let rows = pairs.iter().map(|pair| format!("{pair},1\n")).join("");
    std::fs::write(&file, format!("from,to,volume\n{rows}")).unwrap();
    parse_with(dump, |options| {
        options.demands.push(file.path().into());
        options.capacity = Capacity::Uniform(10.into());
    })
}

#[test]
fn terminal_noise_changes_nothing() {
    let erase = |count| format!("{0}{1}{0}", "\u{8}".repeat(count), " ".repeat(count));
    let noises = [
        format!(" --More-- {}", erase(10)),
        " --More--         ".into(),
        "<--- More --->\r              \r".into(),
        "\u{1b}[7m--More--(42%)\u{1b}[27m\r\u{1b}[K".into(),
        ":\u{1b}[K\r\u{1b}[K".into(),
        "---(more 17%)---\r\0".into(),
        "xy\u{1b}[2D\u{7}\u{1b}]0;title\u{7}\u{1b}(B".into(),
        "[2031-02-03 10:22:01.5] ".into(),
        "*Mar  1 00:07:11.123: %SYS-5-CONFIG_I: Configured from console\r\n".into(),
    ];
    for name in ["ios-ospf.txt", "ios-isis.txt"] {
        let clean = parse(sample(name)).unwrap().instance;
        for noise in &noises {
            let dump = sample(name);
            let noisy = dump.lines().map(|line| format!("{noise}{line}\r\n"));
            assert_eq!(
                parse(String::from_iter(noisy)).unwrap().instance,
                clean,
                "{noise:?}"
            );
        }
    }
}

#[test]
fn an_error_has_the_line_of_the_log() {
    let dump = sample("ios-ospf.txt").replace("Metrics: 20", "Metrics: 2x\u{8}o");
    assert_refused(parse(&dump), "net:45:8: ");
    assert_refused(parse(&dump), "2o");
}

#[test]
fn both_protocols_in_one_file_need_a_choice() {
    let (ospf, isis) = (sample("ios-ospf.txt"), sample("ios-isis.txt"));
    // Without prompts, nothing but the headings parts the two.
    let lines = isis
        .lines()
        .chain(ospf.lines().take(84))
        .chain(isis.lines());
    let both = lines.filter(|line| !line.contains('#')).join("\n");
    assert_refused(parse(&both), "(0.0.0.0, level-2)");
    assert_refused(in_area(&both, "5"), "no link is in area 0.0.0.5");
    for (area, alone) in [("0", ospf), ("L2", isis)] {
        let (picked, alone) = (in_area(&both, area).unwrap(), parse(alone).unwrap());
        assert_eq!(arcs(&picked), arcs(&alone));
        assert_eq!(capacities(&picked.instance), capacities(&alone.instance));
    }
}

#[test]
fn the_native_format_keeps_what_a_dump_says() {
    let dump = sample("ios-isis.txt").replace("Metric: 20 ", "Metric: 16777215 ");
    let network = parse(dump).unwrap();
    let again = parse(network.to_native()).unwrap();
    assert_eq!(again.instance.links(), network.instance.links());
    assert_eq!(again.instance.arcs(), network.instance.arcs());
    assert_eq!(again.protocol, Some(uspr::report::Protocol::IsisWide));
    assert_eq!(again.max_path_weight, Some(16_777_214));
}

#[test]
fn other_databases_are_named() {
    for (dump, reason) in [
        ("    OSPF database, Area 0.0.0.0\n Type  ID\n", "of Junos"),
        (
            "IS-IS level 2 link-state database:\n\nr1.00-00 Sequence: 0x5, Checksum: 0x1\n",
            "of Junos",
        ),
        (
            "OSPFv3 Router with ID (1.1.1.1)\nLS Type: Router Links\nLink State ID: 0\n",
            "OSPFv3",
        ),
        (
            "{\"areas\":[{\"att-p-ol\":\"0/0/0\"}]}",
            "IS-IS database in JSON",
        ),
        (
            "Router Link States (Area 0)\n1.1.1.1 1.1.1.1 5 0x80000001 0x1 2\n",
            "without the links of any router",
        ),
    ] {
        assert_refused(parse(dump), reason);
    }
    let directed = |options: &mut ReadOptions| options.links = uspr::format::Links::Directed;
    assert_refused(
        parse_with(sample("ios-ospf.txt"), directed),
        "leave out `--links`",
    );
    let remark = "# from Router Link States (Area 0)\nfrom,to,capacity\nA,B,1\n";
    assert_eq!(parse(remark).unwrap().instance.links().len(), 1);
}
