//! The README's planning example, run as it is printed.

use itertools::Itertools;

use crate::scratch::{Scratch, says};

const README: &str = include_str!("../../README.md");

/// Each command of the example, and the lines that are shown of its output.
fn example() -> [(String, Vec<&'static str>); 3] {
    let variable = README.lines().find_map(|line| line.strip_prefix("NET="));
    let network = variable
        .unwrap()
        .trim_matches(['(', ')'])
        .replace("instances/", "");
    let blocks = README.split("```console\n$ uspr ").skip(1).map(|block| {
        let mut lines = block.split("```").next().unwrap().lines();
        let command = lines.next().unwrap().replace("\"${NET[@]}\"", &network);
        (command, lines.filter(|line| line.trim() != "...").collect())
    });
    blocks.collect_array().unwrap()
}

fn shows(output: &str, lines: &[&str]) {
    for line in lines {
        says(output, &[&line.split_whitespace().join(" ")]);
    }
}

#[test]
fn the_planning_example_is_true() {
    let scratch = Scratch::new();
    scratch.copy_instance("backbone-links.csv");
    scratch.copy_instance("backbone-matrix.csv");
    let [verify, solve, rollout] = example();
    shows(&scratch.run(0, &verify.0).stdout, &verify.1);

    // The number of changes is proved, but other changes may do as well as the README's.
    let text = scratch
        .run(0, &format!("{} --threads 1 --time-limit 3600", solve.0))
        .stdout;
    shows(&text, &solve.1[..1]);
    scratch.run(0, &rollout.0);
    assert!(scratch.path("steps/forward").read_dir().unwrap().count() > 0);

    // So the rest is tested on those that it shows.
    let links = scratch.read("backbone-links.csv");
    let changes = solve
        .1
        .iter()
        .map(|line| line.split_whitespace().collect_vec());
    let changes = changes.filter(|cells| cells.len() == 5).collect_vec();
    let mut weights = String::from("from,to,weight\n");
    for link in links
        .lines()
        .skip(1)
        .map(|line| line.split(',').collect_vec())
    {
        for ends in [[link[1], link[2]], [link[2], link[1]]] {
            let change = changes.iter().find(|cells| cells[1..3] == ends);
            let weight = change.map_or(link[5], |cells| cells[4]);
            weights += &format!("{},{weight}\n", ends.join(","));
        }
    }
    scratch.write("new.csv", &weights);
    let audit = solve
        .0
        .replace("solve", "verify")
        .replace("--weights-out", "--weights");
    shows(&scratch.run(0, &audit).stdout, &solve.1[1..]);
    shows(&scratch.run(0, &rollout.0).stdout, &rollout.1);
}
