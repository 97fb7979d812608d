//! The reading options and the rules behind them.

use uspr::format::{Capacity, Delays, Links};

use crate::*;

fn square_with(set: impl FnOnce(&mut ReadOptions)) -> Instance {
    parse_with(text("square.txt"), set).unwrap().instance
}

fn bounds(instance: &Instance) -> Vec<String> {
    let demands = instance.demands().iter();
    demands
        .map(|demand| instance.delay(demand.max_delay.unwrap()).to_string())
        .collect()
}

#[test]
fn links_are_directed_when_each_is_listed_in_reverse() {
    let arcs = |text, links| {
        parse_with(text, |options| options.links = links)
            .unwrap()
            .instance
            .arcs()
            .len()
    };
    let both = "NODES (\nA\nB\n)\nLINKS (\nL ( A B )\nM ( B A )\n)\n";
    let recorded = format!("{both}META (\nlinks = bidirected\n)");
    assert_eq!(arcs(both, Links::Auto), 2);
    assert_eq!(arcs(both, Links::Bidirected), 4);
    assert_eq!(arcs(&recorded, Links::Auto), 4);
    assert_eq!(arcs(&recorded, Links::Directed), 2);
    assert_eq!(arcs("from,to\nA,B\nB,A\nB,C", Links::Auto), 6);
}

#[test]
fn capacities_follow_the_option() {
    let read = |option: &str| {
        capacities(&square_with(|options| {
            options.capacity = option.parse().unwrap()
        }))
    };
    assert_eq!(read("installed"), ["10000", "0", "622.08", "10000"]);
    assert_eq!(read("2.5"), ["2.5"; 4]);
}

#[test]
fn hop_limits_can_be_ignored() {
    assert_eq!(
        square_with(|options| options.ignore_hop_limits = true).demands()[1].max_hops,
        None
    );
}

#[test]
fn geographic_delays_are_great_circles() {
    let geo = |options: &mut ReadOptions| options.delays = Some(Delays::Geo);
    // A quarter of the equator is 10007.543 km.
    let globe = "NODES (\nA ( 0 0 )\nB ( 90 0 )\nC ( -180 0 )\n)\nLINKS (\nL ( A B )\nM ( A C )\n)";
    assert_eq!(
        delays(&parse_with(globe, geo).unwrap().instance),
        ["50.038", "100.075"]
    );
    assert_refused(
        parse_with(globe.replace("90 0", "90 91"), geo),
        "pixel coordinates: node `B`",
    );
    assert_refused(
        parse_with(globe.replace("( 90 0 )", ""), geo),
        "node `B` has no coordinates",
    );
    let pixels = text("square.xml").replace("geographical", "pixel");
    assert_refused(parse_with(&pixels, geo), "pixel coordinates");
    assert_refused(
        parse_with(parse(pixels).unwrap().to_native(), geo),
        "pixel coordinates",
    );
}

#[test]
fn the_least_bound_holds() {
    let stretch = |options: &mut ReadOptions| options.stretch = "1.5".parse().ok();
    assert_eq!(bounds(&square_with(stretch)), ["3.75", "6.75"]);
    assert_eq!(
        bounds(&square_with(|options| options.max_delay = Some(9.into()))),
        ["7.5", "9"]
    );
    let without_l2 = square_with(|options| {
        options.stretch = Some(1.into());
        options.capacity = Capacity::Installed;
    });
    assert_eq!(bounds(&without_l2), ["6.75", "4.5"]);
    let hops = square_with(|options| {
        stretch(options);
        options.delays = Some(Delays::Hops);
    });
    assert_eq!(bounds(&hops), ["3", "3"]);
    assert_refused(
        parse_with(text("square.xml"), stretch),
        "a delay bound needs link delays",
    );
}

#[test]
fn each_file_of_demands_is_a_matrix() {
    let files = [
        "square-matrix.csv",
        "square.xml",
        "square.json",
        "square.txt",
    ]
    .map(text);
    let instance = with_demands(text("square.txt"), &files.each_ref().map(String::as_str))
        .unwrap()
        .instance;
    assert_eq!(instance.matrix_count(), 4);
    assert!((0..4).all(|matrix| instance.volumes(matrix) == square().volumes(0)));
    let foreign = text("square.xml").replace("Lyon", "Nice");
    assert_refused(
        with_demands(text("square.txt"), &[&foreign]),
        "undeclared node `Nice`",
    );
}

#[test]
fn missing_traffic_names_the_option() {
    assert_eq!(parse(text("square.txt")).unwrap().require_traffic(), Ok(()));
    assert_refused(
        parse(text("square-links.csv")).unwrap().require_traffic(),
        "--demands FILE",
    );
    let bare = with_demands("from,to\nA,B", &["from,to,volume\nA,B,1G"]).unwrap();
    assert_refused(bare.require_traffic(), "--capacity NUMBER");
}

#[test]
fn flags_are_the_options_that_differ() {
    let mut options = ReadOptions::default();
    assert!(options.flags().is_empty());
    options.capacity = Capacity::Installed;
    options.delays = "geo".parse().ok();
    options.stretch = "1.50".parse().ok();
    assert_eq!(
        options.flags(),
        ["--capacity installed", "--delays geo", "--stretch 1.5"]
    );
}
