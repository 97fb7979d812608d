//! `solve` under failures, split ties and limits on changes, and its weights in the other commands.

use serde_json::{Value, json};

use crate::scratch::{LINKS, SQUARE, Scratch, says};

/// Solves, and hands the result to `check`, `verify`, `config` and `rollout` under the same flags.
#[track_caller]
fn deploy(scratch: &Scratch, problem: &str, search: &str) -> Value {
    let files = "--threads 1 --weights-out new.csv --certificate proof";
    let report = scratch.json(0, &format!("solve {problem} {search} {files}"));
    scratch.write("new.json", &report.to_string());
    let checked = scratch.json(0, &format!("check {problem} proof"));
    assert_eq!(checked["weights"], report["weights"]);
    assert_eq!(checked["congestion_exact"], report["congestion_exact"]);
    if report["complete_search"] == false && report["max_congestion"].is_null() {
        assert_eq!(checked["status"], report["status"]);
    }
    for file in ["new.csv", "new.json"] {
        let line = format!("{problem} --weights {file}");
        let audit = scratch.json(0, &format!("verify {line}"));
        for key in ["congestion_exact", "intact_congestion_exact", "states"] {
            assert_eq!(audit[key], report[key], "{key}");
        }
        let config = scratch
            .run(0, &format!("config {line} --vendor frr"))
            .stdout;
        assert_eq!(report["changes"], config.matches("ip ospf cost").count());
        let plan = scratch.json(0, &format!("rollout {line}"));
        assert_eq!(plan["changes"], report["changes"]);
    }
    report
}

/// A and B each send 10 to T. Each has a wide link of its own, but today both share the narrow `mt`.
/// A change of `mt` moves both, and any other change only one.
fn funnel() -> (Scratch, &'static str) {
    let scratch = Scratch::new();
    let links = "id,from,to,capacity,weight\nam,A,M,100,1\nbm,B,M,100,1\nmt,M,T,10,1\n\
                 at,A,T,40,4\nbt,B,T,40,4\n";
    scratch.write("links.csv", links);
    scratch.write("demands.csv", "from,to,volume\nA,T,10\nB,T,10\n");
    (scratch, SQUARE)
}

#[test]
fn weights_for_failures_and_split_ties_pass_every_command() {
    let scratch = Scratch::new();
    scratch.write("ducts.csv", "group,link\nnorth,ab\nnorth,bd\n");
    scratch.write("keep.txt", "ab\n");
    for (flags, worst, intact) in [
        ("--survive links", "1", "1/3"),
        ("--survive nodes", "1", "1/3"),
        ("--survive ducts.csv", "1/3", "1/3"),
        ("--ties split --max-weight 5", "1/3", "1/3"),
        ("--ties split --survive links --survive nodes", "1", "1/3"),
        ("--survive links --max-intact 1/3", "1", "1/3"),
        ("--survive links --symmetric --keep keep.txt", "1", "1/3"),
    ] {
        let report = deploy(
            &scratch,
            &format!("{SQUARE} --current fast.csv {flags}"),
            "",
        );
        let found =
            ["status", "congestion_exact", "intact_congestion_exact"].map(|key| &report[key]);
        assert_eq!(found, ["optimal", worst, intact], "{flags}");
    }
}

#[test]
fn a_failure_stretch_forces_the_narrow_detour() {
    let scratch = Scratch::new();
    scratch.write("links.csv", &format!("{LINKS}ad,A,D,40,1\n"));
    scratch.write(
        "w.csv",
        &(scratch.read("fast.csv") + "ad,A,D,1\nad,D,A,1\n"),
    );
    for (stretch, worst) in [("2.4", "1"), ("2.5", "1/3")] {
        let flags = format!("--current w.csv --survive links --failure-stretch {stretch}");
        let report = deploy(&scratch, &format!("{SQUARE} {flags}"), "");
        assert_eq!(
            [&report["status"], &report["congestion_exact"]],
            ["optimal", worst]
        );
    }
}

#[test]
fn splitting_beats_unique_paths_and_a_plain_solve_says_so() {
    let scratch = Scratch::new();
    scratch.write("links.csv", &LINKS.replace(",30,", ",10,"));
    let problem = format!("{SQUARE} --current equal.csv");
    let phrases = [
        "Status optimal: congestion 1 Worse than today's weights",
        "rises from 0.5 to 1:",
        "`solve --ties split`",
    ];
    says(
        &scratch.run(0, &format!("solve {problem}")).stdout,
        &phrases,
    );
    let config = format!("config {SQUARE} --weights equal.csv --vendor frr");
    says(
        &scratch.run(1, &config).stderr,
        &["--ties split allows ties"],
    );

    let report = deploy(&scratch, &format!("{problem} --ties split"), "");
    assert_eq!(report["congestion_exact"], "1/2");
    assert_eq!(report["changes"], 0);
    assert_eq!(report["comparison"]["worse"], json!([]));
}

#[test]
fn a_plain_solve_warns_of_a_worse_failure() {
    // The pin makes `am` so short that `big` takes it when `at` fails.
    let scratch = Scratch::new();
    let links = "id,from,to,capacity,weight\nat,A,T,40,1\nam,A,M,10,9\nmt,M,T,100,1\n\
                 an,A,N,30,2\nnt,N,T,30,2\n";
    scratch.write("links.csv", links);
    scratch.write(
        "demands.csv",
        "id,from,to,volume\nbig,A,T,10\nother,A,M,1\n",
    );
    scratch.write("pins.csv", "demand,path\nother,A > M\n");
    scratch.write("keep.txt", "at mt an nt\n");
    let problem = format!("{SQUARE} --fixed pins.csv --keep keep.txt");
    let text = scratch.run(0, &format!("solve {problem}")).stdout;
    let rise = "worst link failure's congestion rises from 0.366667 to 1.1, when link at fails";
    says(&text, &[rise, "`solve --survive links` plans for failures"]);
}

#[test]
fn each_number_of_changes_shows_what_it_buys() {
    let (scratch, funnel) = funnel();
    let problem = format!("{funnel} --max-changes 4");
    let report = deploy(&scratch, &problem, "");
    let options = report["change_options"].as_array().unwrap();
    let points = options
        .iter()
        .map(|one| json!([one["changes"], one["congestion_exact"]]));
    assert_eq!(Value::from_iter(points), json!([[0, "2"], [1, "1/4"]]));
    for option in options {
        scratch.write("option.json", &option.to_string());
        let audit = scratch.json(0, &format!("verify {problem} --weights option.json"));
        assert_eq!(audit["congestion_exact"], option["congestion_exact"]);
    }
    let text = scratch
        .run(0, &format!("solve {problem} --html page.html"))
        .stdout;
    let table = "0 2 0% today's weights 1 0.25 87.5% the result 2 to 4 no gain is possible \
                 Changed weights Link From To Before After mt M T 1";
    says(&text, &[table]);
    says(
        &scratch.read("page.html"),
        &["\"points\":[[0,2.0],[1,0.25]],\"end\":4"],
    );
}

#[test]
fn a_complete_search_claims_no_certificate_and_nothing_beyond_the_limits() {
    let (scratch, funnel) = funnel();
    scratch.write("keep.txt", "mt\n");
    let problem = format!("{funnel} --max-changes 1 --keep keep.txt");
    let report = deploy(&scratch, &problem, "");
    assert_eq!(report["complete_search"], true);
    assert_eq!(
        scratch.json(0, &format!("check {problem} proof"))["status"],
        "feasible"
    );
    let none = "Certificate none for this status";
    let phrases = [
        "Status optimal: congestion 1, the least within the limits",
        "Lower bound 1, only for weights within the limits",
        none,
    ];
    says(
        &scratch.run(0, &format!("solve {problem}")).stdout,
        &phrases,
    );

    let scratch = Scratch::new();
    let line = format!("solve {SQUARE} --current equal.csv --max-changes 0");
    assert_eq!(
        scratch.json(1, &line)["infeasibility"]["kind"],
        "within-limits"
    );
    let text = scratch.run(1, &line).stdout;
    says(&text, &["no valid weights exist within the limits", none]);
    assert!(!text.contains("of any size"), "{text}");
}

#[test]
fn a_congestion_to_reach_makes_the_changes_the_headline() {
    let (scratch, funnel) = funnel();
    scratch.write("keep.txt", "mt\n");
    let problem = format!("{funnel} --keep keep.txt");
    for (goal, changes, headline) in [
        ("2", 0, "no change is needed for a congestion of at most 2"),
        (
            "100%",
            1,
            "1 change for a congestion of at most 1, proved least",
        ),
        (
            "0.5",
            2,
            "2 changes for a congestion of at most 0.5, proved least",
        ),
    ] {
        let goal = format!("--max-congestion {goal}");
        let report = deploy(&scratch, &problem, &goal);
        assert_eq!(
            [&report["changes"], &report["changes_lower_bound"]],
            [changes; 2]
        );
        assert_eq!(report["gap"], json!(null));
        let text = scratch.run(0, &format!("solve {problem} {goal}")).stdout;
        says(&text, &[&format!("Status optimal: {headline}")]);
        assert!(
            !text.contains("Gap") && !text.contains("do better"),
            "{text}"
        );
    }
}

#[test]
fn a_congestion_out_of_reach_says_whether_that_is_proved() {
    let (scratch, funnel) = funnel();
    let line = format!("solve {funnel} --max-congestion 0.1");
    let cause = &scratch.json(1, &line)["infeasibility"];
    assert_eq!(
        [&cause["kind"], &cause["max_congestion_exact"]],
        ["congestion", "1/10"]
    );
    assert!(
        cause["lower_bound"]
            .as_f64()
            .is_some_and(|bound| 0.1 < bound && bound <= 0.25)
    );
    says(
        &scratch.run(1, &line).stdout,
        &["at most 0.1 is proved out of reach"],
    );

    let line = format!("solve {funnel} --max-congestion 1 --max-changes 0");
    says(
        &scratch.run(1, &line).stdout,
        &["proved out of reach within the limits"],
    );
    let line = format!("solve {funnel} --max-congestion 1 --time-limit 0");
    says(
        &scratch.run(3, &line).stdout,
        &["was not reached, and is not proved out of reach"],
    );
}

#[test]
fn a_cap_on_the_intact_network_can_be_the_cause() {
    let scratch = Scratch::new();
    let problem = format!("{SQUARE} --survive links --max-intact 20%");
    let report = scratch.json(1, &format!("solve {problem} --certificate proof"));
    let cause = &report["infeasibility"];
    assert_eq!(
        [&cause["kind"], &cause["max_congestion_exact"]],
        ["intact-congestion", "1/5"]
    );
    says(
        cause["message"].as_str().unwrap(),
        &["above its limit of 0.2"],
    );
    assert_eq!(
        scratch.json(0, &format!("check {problem} proof"))["status"],
        "infeasible"
    );
}

#[test]
fn a_failure_that_is_the_cause_goes_by_its_name() {
    let scratch = Scratch::new();
    let mut reading = uspr::format::ReadOptions::default();
    reading.demands.push(scratch.path("demands.csv"));
    let network = uspr::format::read(scratch.path("links.csv"), &reading).unwrap();
    let outcome = json!({
        "status": "infeasible", "infeasibility": {"kind": "in-failure", "scenario": {"link": 2}},
        "lower_bound": "0", "cross_checks": [], "notes": [], "history": [], "steps": [],
        "statistics": uspr::Statistics::default(),
    });
    let (outcome, mut text) = (serde_json::from_value(outcome).unwrap(), Vec::new());
    let report =
        uspr::report::Report::solve(uspr::report::Subject::new("square", &network), &outcome);
    report.write_json(&mut text).unwrap();
    let cause = &crate::schema::parse(&String::from_utf8(text).unwrap())["infeasibility"];
    assert_eq!(cause["failure"], json!({"kind": "link", "name": "ac"}));
    says(cause["message"].as_str().unwrap(), &["when link ac fails"]);
}
