//! Slips that planners make, and what they are told.

use crate::scratch::{DEMANDS, LINKS, SQUARE, Scratch, says};

const CITIES: &str = "from,to,capacity,metric\nLeeds,York,10,1\nYork,Hull,10,1\nHull,Leeds,10,5\n";

fn cities(links: &str, demand: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("links.csv", links);
    scratch.write("demands.csv", &format!("from,to,volume\n{demand}\n"));
    scratch
}

#[test]
fn a_misspelt_node_is_pointed_out_in_either_table() {
    let info = format!("info {SQUARE}");
    assert_eq!(cities(CITIES, "Leeds,Hull,1").run(0, &info).stderr, "");
    cities(CITIES, "Leeds,Hul,1").refuses(&info, "undeclared node `Hul`; did you mean `Hull`?");
    let run = cities(&CITIES.replace("\nYork", "\nYrok"), "Leeds,York,1").run(0, &info);
    says(&run.stderr, &["one neighbour and no demand: `Yrok`"]);
}

#[test]
fn prices_and_incomplete_metrics_are_not_todays_weights() {
    for (links, notice) in [
        (
            CITIES.replace("metric", "Cost (EUR)"),
            "ignored the columns `Cost (EUR)`",
        ),
        (
            CITIES.replace("metric", "cost $"),
            "ignored the columns `cost $`",
        ),
        (
            CITIES.replace(",5", ",n/a"),
            "link `Hull_Leeds` has no weight",
        ),
    ] {
        let run = cities(&links, "Leeds,Hull,1").run(0, &format!("solve {SQUARE}"));
        says(&run.stderr, &[notice]);
        assert!(!run.stdout.contains("Before"), "{}", run.stdout);
    }
}

#[test]
fn an_overload_is_named_by_solve_and_by_config() {
    let scratch = Scratch::new();
    let solve = format!("solve {SQUARE}");
    let config = format!("config {SQUARE} --weights fast.csv --vendor frr --quiet");
    assert!(!scratch.run(0, &solve).stdout.contains("Overload"));
    assert_eq!(scratch.run(0, &config).stderr, "");
    scratch.write("demands.csv", &DEMANDS.replace(",10", ",45"));
    says(
        &scratch.run(0, &solve).stdout,
        &["above the capacity on 2 arcs"],
    );
    says(&scratch.run(0, &config).stderr, &["450.0% of its capacity"]);
}

#[test]
fn an_optimum_above_todays_split_traffic_is_explained() {
    let scratch = Scratch::new();
    scratch.write("links.csv", &LINKS.replace("30", "10"));
    let run = scratch.run(0, &format!("solve {SQUARE} --current equal.csv"));
    says(&run.stdout, &["today's weights split traffic over ties"]);
}

#[test]
fn a_second_file_needs_its_flag() {
    Scratch::new().refuses("solve links.csv demands.csv", "--demands FILE");
}
