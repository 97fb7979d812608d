//! `uspr info`, `convert`, `export`, `generate` and `completions`, and what all commands share.

use std::process::Stdio;

use crate::scratch::{SQUARE, Scratch, says};

#[test]
fn info_counts_what_was_read_under_the_options() {
    let scratch = Scratch::new();
    let line = format!("info {SQUARE} --demands demands.csv --links directed --stretch 2");
    let report = scratch.json(0, &line);
    let keys = [
        "nodes",
        "links",
        "arcs",
        "demands",
        "matrices",
        "tree_width",
    ];
    assert_eq!(keys.map(|key| &report[key]), [4, 4, 4, 4, 2, 2]);
    assert_eq!(report["total_volume"], 22.0);
    let phrases = [
        "4 nodes, 4 links, 4 demands",
        "links are directed",
        "--stretch 2",
    ];
    says(&scratch.run(0, &line).stdout, &phrases);
}

#[test]
fn a_converted_network_has_the_same_optimum() {
    let scratch = Scratch::new();
    let line = format!("convert {SQUARE} --max-delay 2");
    scratch.run(0, &format!("{line} -o square.txt"));
    assert_eq!(scratch.run(0, &line).stdout, scratch.read("square.txt"));
    assert_eq!(scratch.json(0, "solve square.txt")["congestion_exact"], "1");
    scratch.refuses(&format!("{line} -o demands.csv"), "it is an input");
}

#[test]
fn export_passes_on_its_options_and_leaves_no_file_when_refused() {
    let scratch = Scratch::new();
    let line = format!("export {SQUARE} --format");
    scratch.run(
        0,
        &format!("{line} lp --big-m 77 --max-weight 9 -o model.lp"),
    );
    let model = scratch.read("model.lp");
    says(&model, &["M = 77", "Minimize", "<= 9"]);
    let plain = scratch.run(0, &format!("{line} mps")).stdout;
    says(&plain, &["ENDATA"]);
    assert!(
        scratch
            .run(0, &format!("{line} mps --cuts all"))
            .stdout
            .len()
            > plain.len()
    );
    scratch.refuses(&format!("{line} lp --big-m 0 -o model.lp"), "M is 0");
    assert_eq!(scratch.read("model.lp"), model);
}

#[test]
fn a_seed_decides_a_generated_instance() {
    let scratch = Scratch::new();
    let generated = |seed| {
        scratch
            .run(0, &format!("generate ring --nodes 6 --seed {seed}"))
            .stdout
    };
    assert_eq!(generated(1), generated(1));
    assert_ne!(generated(1), generated(2));
    scratch.write("ring.txt", &generated(1));
    let report = scratch.json(0, "info ring.txt");
    assert_eq!([&report["nodes"], &report["links"]], [6, 6]);
}

#[test]
fn completions_know_the_commands_and_values() {
    let script = Scratch::new().run(0, "completions bash").stdout;
    says(
        &script,
        &["realize", "--max-changes", "ospf isis-wide isis-narrow"],
    );
}

#[test]
fn a_malformed_file_gets_its_place_and_cause() {
    let scratch = Scratch::new();
    scratch.write(
        "bad.txt",
        "NODES (\n A\n B\n)\nLINKS (\n L ( A B ) ten 0 0 0 ( )\n)\n",
    );
    scratch.refuses("info bad.txt", "bad.txt:6:12: `ten` is not a number");
}

#[test]
fn a_closed_pipe_changes_nothing() {
    let scratch = Scratch::new();
    let verify = format!("verify {SQUARE} --weights equal.csv --json");
    for (line, exit) in [("completions zsh", 0), (&verify, 1), ("info missing", 2)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = scratch.command(line);
        let stdout = Stdio::from(writer.try_clone().unwrap());
        let status = command.stdout(stdout).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(exit), "{line}");
    }
}

#[cfg(unix)]
#[test]
fn control_characters_in_names_never_reach_the_terminal() {
    let scratch = Scratch::new();
    // The readers refuse control characters in names, but a file's name can have them.
    let (file, node) = ("x\u{1b}[2J\u{9b}.csv", "2J\u{202e}");
    scratch.write(file, &format!("from,to,capacity,weight\n{node},B,1,9\n"));
    scratch.write("odd.csv", &format!("from,to,volume\n{node},B,1\n"));
    for (exit, command) in [
        (0, "solve"),
        (0, "solve --json"),
        (1, "verify --max-weight 1"),
        (1, "config --vendor frr --max-weight 1"),
        (2, "config --vendor frr --router C"),
    ] {
        let run = scratch.run(exit, &format!("{command} {file} --demands odd.csv"));
        let text = run.stdout + &run.stderr;
        assert!(text.contains("2J"), "{command}: {text}");
        assert!(
            !text.contains(['\u{1b}', '\u{9b}', '\u{202e}']),
            "{command}"
        );
    }
}
