//! `uspr solve`.

use serde_json::json;

use crate::scratch::{SQUARE, Scratch, says};

#[test]
fn an_optimum_has_its_exact_value_weights_paths_and_checks() {
    let scratch = Scratch::new();
    let report = scratch.json(0, &format!("solve {SQUARE}"));
    assert_eq!(report["status"], "optimal");
    assert_eq!(report["congestion_exact"], "1/3");
    assert_eq!(report["lower_bound_exact"], "1/3");
    assert_eq!(report["gap"], 0.0);
    assert_eq!(report["weights"].as_array().unwrap().len(), 8);
    let big = json!({"demand": "big", "nodes": ["A", "C", "D"], "links": ["ac", "cd"]});
    assert_eq!(report["paths"][0], big);
    assert_eq!(report["busiest_links"][0]["load"], 10.0);
    let checks = report["cross_checks"].as_array().unwrap();
    assert_eq!(checks.len(), 3);
    assert!(checks.iter().all(|check| check["result"] == "agrees"));

    let text = scratch.run(0, &format!("solve {SQUARE} --quiet"));
    assert_eq!(text.stderr, "");
    let phrases = [
        "optimal: congestion 0.333333 (1/3)",
        "Gap 0%",
        "10 30 33.33%",
    ];
    says(&text.stdout, &phrases);
    says(
        &text.stdout,
        &["shortest-paths agrees full", "Nodes", "LPs", "Cuts"],
    );
}

#[test]
fn every_method_reaches_the_optimum() {
    let scratch = Scratch::new();
    for method in [
        "branch-and-cut --lp always --cuts subpath",
        "compact --cuts none --big-m 100",
        "iterative",
        "tree-dp --cross-check thorough",
        "local-search --seed 7 --threads 1",
    ] {
        let report = scratch.json(0, &format!("solve {SQUARE} --method {method}"));
        assert_eq!(report["congestion_exact"], "1/3", "{method}");
    }
}

#[test]
fn infeasibility_is_explained_in_names_and_units() {
    let scratch = Scratch::new();
    let line = format!("solve {SQUARE} --max-delay 1.5 --weights-out w.csv");
    let report = scratch.json(1, &line);
    assert_eq!(report["status"], "infeasible");
    assert!(report["congestion"].is_null());
    let cause = &report["infeasibility"];
    let message = "demand big from A to D has a delay bound of 1.5, but its fastest path takes 2";
    assert_eq!(cause["message"], message);
    assert_eq!([&cause["bound"], &cause["least"]], [1.5, 2.0]);
    let run = scratch.run(1, &line);
    says(&run.stdout, &[message]);
    says(&run.stderr, &["w.csv was not written"]);
    assert!(!scratch.path("w.csv").exists());
}

#[test]
fn a_cause_lists_only_the_demands_that_it_needs_with_their_own_bounds() {
    let scratch = Scratch::new();
    let network = include_str!("../data/not-minimal.txt");
    let cause = |network: &str| {
        scratch.write("network.txt", network);
        let report = scratch.json(1, "solve network.txt");
        assert_eq!(report["infeasibility"]["minimal"], true);
        let message = report["infeasibility"]["message"].as_str().unwrap();
        message.split_once(": ").unwrap().1.to_owned()
    };
    let fast = "demand D1 from A to C, delay at most 3";
    assert_eq!(
        cause(network),
        format!("{fast}; demand D2 from B to C, hop count at most 1")
    );
    let rival = network.replace("1 1 9", "1 1 2");
    assert_eq!(
        cause(&rival),
        format!("{fast}; demand D3 from A to C, hop count at most 2")
    );

    scratch.write("w.csv", "from,to,weight\nA,B,1\nB,C,3\nB,D,1\nD,C,1\n");
    let audit = scratch.run(1, "verify network.txt --weights w.csv").stdout;
    says(
        &audit,
        &["over its limit of 1", "over its node pair's limit of 2"],
    );
}

#[test]
fn a_long_fraction_is_kept_out_of_the_headline() {
    let scratch = Scratch::new();
    scratch.write("links.csv", "from,to,capacity,weight\nA,B,2500000,1\n");
    scratch.write("demands.csv", "from,to,volume\nA,B,2261893\n");
    for (command, verdict) in [("solve", "Status optimal"), ("verify", "Valid")] {
        let text = scratch.run(0, &format!("{command} {SQUARE}")).stdout;
        assert!(
            text.starts_with(&format!("{verdict}: congestion 0.904757\n")),
            "{text}"
        );
        says(&text, &["Congestion 0.904757 (2261893/2500000)"]);
    }
}

#[test]
fn a_range_that_allows_no_answer_is_a_limit_and_not_infeasibility() {
    let line = format!("solve {SQUARE} --max-weight 1 --method tree-dp");
    let report = Scratch::new().json(3, &line);
    assert_eq!(report["status"], "unknown");
    assert_eq!(report["weights"], json!([]));
    says(&report["notes"].to_string(), &["range"]);
}

#[test]
fn written_paths_pin_and_start_later_runs() {
    let scratch = Scratch::new();
    let outputs = "--paths-out p.csv --solution-out p.txt --json";
    let fast = scratch.run(0, &format!("solve {SQUARE} --max-delay 2 {outputs}"));
    scratch.write("p.json", &fast.stdout);
    for paths in ["p.csv", "p.txt", "p.json"] {
        let pinned = scratch.json(0, &format!("solve {SQUARE} --fixed {paths}"));
        assert_eq!(pinned["congestion_exact"], "1", "{paths}");
    }
    let iterative = format!("solve {SQUARE} --method iterative --start p.csv --reroute-at-most");
    let stuck = scratch.json(0, &format!("{iterative} 0"));
    assert_eq!(stuck["congestion_exact"], "1");
    let moved = scratch.run(0, &format!("{iterative} 50%"));
    says(&moved.stdout, &["0 1 0% 0 0%", "0.333333 66.67% 1 50%"]);
}

#[test]
fn current_weights_are_shown_beside_the_new_ones() {
    let scratch = Scratch::new();
    let line = format!("solve {SQUARE} --current equal.csv --max-changes 1");
    let comparison = &scratch.json(0, &line)["comparison"];
    assert_eq!(comparison["before"]["congestion_exact"], "1/2");
    assert_eq!(comparison["before"]["ties"], 1);
    assert_eq!(comparison["after"]["ties"], 0);
    assert_eq!(comparison["changes"].as_array().unwrap().len(), 1);
    let phrases = ["ties split 0.5 0.333333", "Weights changed 1"];
    says(&scratch.run(0, &line).stdout, &phrases);

    let from_fast = scratch.json(0, &format!("solve {SQUARE} --current fast.csv"));
    assert_eq!(from_fast["comparison"]["moved_demands"], 1);
}

#[test]
fn bad_usage_is_refused_with_its_reason() {
    let scratch = Scratch::new();
    scratch.write("short.csv", "link,from,to,weight\nab,A,B,1\n");
    scratch.write("zero.csv", &crate::scratch::weights(0));
    for (flags, reason) in [
        ("--time-limit -1", "0 or more"),
        ("--time-limit nan", "0 or more"),
        ("--max-weight 0", "--max-weight"),
        ("--max-delay -1", "a number that is not negative"),
        ("--protocol isis-narrow --max-weight 64", "above 63"),
        ("--max-changes 2", "needs today's weights"),
        ("--current short.csv", "link ab from B to A has no weight"),
        ("--current zero.csv", "has weight 0"),
        ("--reroute-at-most 3", "need --method iterative"),
        ("--method iterative --reroute-at-most 101%", "0% to 100%"),
        ("--big-m 5", "needs --method compact"),
        ("--weights-out ./links.csv", "it is an input"),
        ("--certificate demands.csv", "it is an input"),
        ("--html same --paths-out ./same", "two outputs"),
        ("--html nowhere/report.html", "its folder does not exist"),
        ("--weights-out .", "it is a folder"),
    ] {
        scratch.refuses(&format!("solve {SQUARE} {flags}"), reason);
    }
    assert_eq!(scratch.read("links.csv"), crate::scratch::LINKS);
    scratch.refuses("solve links.csv", "--demands");
    scratch.refuses("solve missing.txt", "missing.txt");
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_the_best_checked_answer_so_far() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let scratch = Scratch::new();
    scratch.run(0, "generate geographic --nodes 60 --seed 1 -o hard.txt");
    let mut command = scratch.command("solve hard.txt --time-limit 600 --weights-out w.csv --json");
    let pipes = command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = pipes.spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    let has_answer = |line: &String| line.contains("gap") && line.contains('%');
    let progress = lines.by_ref().map(Result::unwrap).find(has_answer);
    assert!(!progress.unwrap().contains(['\r', '\u{1b}']));
    let interrupt = format!("kill -INT {}", child.id());
    let sent = Command::new("sh").args(["-c", &interrupt]).status();
    assert!(sent.unwrap().success());

    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    assert!(lines.any(|line| line.unwrap().starts_with("interrupted")));
    let report = crate::schema::parse(&String::from_utf8(output.stdout).unwrap());
    assert_eq!(report["status"], "feasible");
    assert!(report["statistics"]["seconds"].as_f64().unwrap() < 500.0);
    let audit = scratch.json(0, "verify hard.txt --weights w.csv");
    assert_eq!(audit["congestion_exact"], report["congestion_exact"]);
}
