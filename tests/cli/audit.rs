//! `uspr verify`, `uspr check` and `uspr realize`.

use serde_json::{Value, json};

use crate::scratch::{LINKS, SQUARE, Scratch, says, weights};

fn kinds(report: &Value) -> Vec<&str> {
    let violations = report["violations"].as_array().unwrap().iter();
    violations.map(|v| v["kind"].as_str().unwrap()).collect()
}

#[test]
fn valid_weights_get_their_gap_and_nearest_tie() {
    let scratch = Scratch::new();
    let line = format!("verify {SQUARE} --weights fast.csv");
    let report = scratch.json(0, &line);
    assert_eq!(report["valid"], true);
    assert_eq!(report["congestion"], 1.0);
    assert!((0.2..=1.0 / 3.0).contains(&report["lower_bound"].as_f64().unwrap()));
    assert_eq!(report["nearest_tie"]["margin"], 2);
    let phrases = ["Valid: congestion 1", "margin 2: demand small"];
    says(&scratch.run(0, &line).stdout, &phrases);
}

#[test]
fn a_tie_shows_both_paths_and_split_loads() {
    let scratch = Scratch::new();
    let line = format!("verify {SQUARE} --weights equal.csv");
    let report = scratch.json(1, &line);
    assert_eq!(kinds(&report), ["tie"]);
    assert_eq!(report["split"], true);
    assert_eq!(report["congestion"], 0.5);
    let tie = &report["violations"][0];
    let mut middles = ["path", "other"].map(|key| tie[key]["nodes"][1].as_str().unwrap());
    middles.sort();
    assert_eq!(middles, ["B", "C"]);
    let phrases = ["1 violation", "A -> B -> D", "A -> C -> D", "split equally"];
    says(&scratch.run(1, &line).stdout, &phrases);
}

#[test]
fn each_constraint_flag_reaches_the_audit() {
    let scratch = Scratch::new();
    scratch.write("heavy.csv", &weights(64));
    scratch.write("twice.csv", &(weights(5) + "ab,A,B,1\n"));
    scratch.write("short.csv", &weights(5).replace("cd,D,C,1\n", ""));
    scratch.run(0, &format!("solve {SQUARE} --paths-out best.csv"));
    for (flags, kind) in [
        ("fast.csv --max-weight 4", "weight-out-of-range"),
        ("heavy.csv --protocol isis-narrow", "weight-out-of-range"),
        ("fast.csv --symmetric", "asymmetric"),
        (
            "fast.csv --current equal.csv --max-changes 0",
            "too-many-changes",
        ),
        ("fast.csv --fixed best.csv", "pinned-path-not-taken"),
        ("fast.csv --max-delay 1.5", "delay-exceeded"),
        ("fast.csv --max-congestion 99%", "congestion-exceeded"),
        ("twice.csv", "repeated-weight"),
        ("short.csv", "missing-weight"),
    ] {
        let report = scratch.json(1, &format!("verify {SQUARE} --weights {flags}"));
        let mut found = kinds(&report);
        found.dedup();
        assert_eq!(found, [kind], "{flags}");
    }
    scratch.run(
        0,
        &format!("verify {SQUARE} --weights fast.csv --max-congestion 100%"),
    );
    scratch.refuses(&format!("verify {SQUARE}"), "give --weights FILE");
}

#[test]
fn failures_are_reported_without_failing_the_audit() {
    let scratch = Scratch::new();
    let line = format!("verify {SQUARE} --weights fast.csv --max-delay 2 --failures");
    let report = scratch.json(0, &line);
    assert_eq!(report["worst_failure_congestion"], 1.0);
    let failure = &report["failures"][1];
    assert_eq!(failure["link"], "bd");
    let big = json!([{"demand": "big", "from": "A", "to": "D"}]);
    assert_eq!(failure["missed_bounds"], big);
    let phrases = ["Missed bounds in 2 of 4 failures", "without bd, demand big"];
    says(&scratch.run(0, &line).stdout, &phrases);
}

#[test]
fn a_certificate_holds_only_for_its_problem_and_in_full() {
    let scratch = Scratch::new();
    let flags = "--symmetric --protocol isis-wide";
    scratch.run(0, &format!("solve {SQUARE} {flags} --certificate proof"));
    let check = format!("check {SQUARE} proof --max-weight 16777214 --symmetric");
    let report = scratch.json(0, &check);
    assert_eq!(report["status"], "optimal");
    assert_eq!(report["lower_bound_exact"], "1/3");
    let phrases = ["valid, with congestion 0.333333", "do better than 0.333333"];
    says(&scratch.run(0, &check).stdout, &phrases);

    let other = scratch.run(1, &format!("check {SQUARE} proof"));
    says(&other.stdout, &["--protocol isis-wide --symmetric"]);
    scratch.write("proof", &scratch.read("proof").replace("\nend", "\n"));
    assert_eq!(scratch.json(1, &check)["rejection"]["kind"], "truncated");
    scratch.refuses(&format!("check {SQUARE} absent"), "cannot read absent");
    scratch.refuses(&format!("check {SQUARE} ."), "cannot read .");
}

#[test]
fn infeasibility_has_a_certificate() {
    let scratch = Scratch::new();
    scratch.run(
        1,
        &format!("solve {SQUARE} --max-delay 1 --certificate proof"),
    );
    let report = scratch.json(0, &format!("check {SQUARE} proof --max-delay 1.0"));
    assert_eq!(report["status"], "infeasible");
}

/// Adds a node S before A, and demands to D from both. `paths` are their ways from A to D.
fn realize(scratch: &Scratch, paths: [&str; 2]) -> String {
    scratch.write("links.csv", &format!("{LINKS}sa,S,A,10,1\n"));
    scratch.write("demands.csv", "id,from,to,volume\nnear,A,D,1\nfar,S,D,1\n");
    let [near, far] = paths;
    scratch.write(
        "paths.csv",
        &format!("demand,path\nnear,{near}\nfar,S > {far}\n"),
    );
    format!("realize {SQUARE} --paths paths.csv --weights-out w.csv --certificate proof")
}

#[test]
fn realized_weights_pass_the_audit_of_those_paths() {
    let scratch = Scratch::new();
    let line = realize(&scratch, ["A > C > D", "A > C > D"]);
    assert_eq!(scratch.json(0, &line)["status"], "realized");
    scratch.run(
        0,
        &format!("verify {SQUARE} --weights w.csv --fixed paths.csv"),
    );
    let slow = scratch.run(0, &format!("{line} --max-delay 4"));
    says(
        &slow.stderr,
        &["fail the full audit", "over its bound of 4"],
    );
    let narrow = scratch.json(3, &format!("{line} --max-weight 1"));
    assert_eq!(narrow["status"], "out-of-range");
    scratch.refuses(&format!("{line} --fixed paths.csv"), "neither --fixed");
}

#[test]
fn paths_in_conflict_are_named_and_certified() {
    let scratch = Scratch::new();
    let line = realize(&scratch, ["A > B > D", "A > C > D"]);
    let report = scratch.json(1, &line);
    assert_eq!(report["status"], "conflict");
    assert_eq!(report["conflict"][1]["nodes"], json!(["S", "A", "C", "D"]));
    says(&scratch.run(1, &line).stdout, &["near: A -> B -> D"]);
    assert!(!scratch.path("w.csv").exists());
    let proof = scratch.json(0, &format!("check {SQUARE} proof --fixed paths.csv"));
    assert_eq!(proof["status"], "infeasible");

    let pinned = scratch.json(1, &format!("solve {SQUARE} --fixed paths.csv"));
    assert_eq!(pinned["infeasibility"]["kind"], "pinned-paths-conflict");
    assert_eq!(pinned["infeasibility"]["paths"], report["conflict"]);
}
