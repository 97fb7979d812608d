//! `--ties`, `--survive` and `--keep` in the audits, and what reports say unasked.

use serde_json::json;
use uspr::audit::{self, VerifyOptions};
use uspr::format::{self, ReadOptions};
use uspr::report::{Report, Subject};
use uspr::{Outcome, Scenario, Statistics, Ties, Weights};

use crate::scratch::{DEMANDS, LINKS, SQUARE, Scratch, says, weights};

/// Weights for the square under which `big` goes over C.
fn wide(scratch: &Scratch) {
    scratch.write("wide.csv", &weights(1).replace("ab,A,B,1", "ab,A,B,5"));
}

#[test]
fn split_ties_are_valid_and_show_their_next_hops() {
    let scratch = Scratch::new();
    let line = format!("verify {SQUARE} --weights equal.csv --ties split");
    let report = scratch.json(0, &line);
    assert_eq!(report["congestion_exact"], "1/2");
    let hop = |link, to| json!({"link": link, "to": to, "share": 0.5});
    let next_hops = [hop("ab", "B"), hop("ac", "C")];
    let split = json!([{"router": "A", "destination": "D", "next_hops": next_hops}]);
    assert_eq!(report["splits"], split);
    says(&scratch.run(0, &line).stdout, &["A D 1/2 B (ab), C (ac)"]);

    // The bottleneck bound of unique paths is 1/3, and splitting beats it.
    scratch.write("links.csv", "id,from,to,capacity\np,A,D,30\nq,A,D,30\n");
    scratch.write("demands.csv", "from,to,volume\nA,D,10\n");
    scratch.write(
        "w.csv",
        "link,from,to,weight\np,A,D,1\np,D,A,1\nq,A,D,1\nq,D,A,1\n",
    );
    let report = scratch.json(0, &format!("verify {SQUARE} --weights w.csv --ties split"));
    assert_eq!(report["congestion_exact"], "1/6");
    assert!(report["lower_bound"].as_f64().unwrap() <= 1.0 / 6.0);
}

#[test]
fn a_pinned_pair_may_not_split() {
    let scratch = Scratch::new();
    scratch.write("pins.csv", "demand,path\nbig,A > C > D\n");
    let line = format!("verify {SQUARE} --weights equal.csv --ties split --fixed pins.csv");
    assert_eq!(scratch.json(1, &line)["violations"][0]["kind"], "tie");
}

#[test]
fn the_congestion_is_the_worst_state_s_and_each_link_has_its_worst_failure() {
    let scratch = Scratch::new();
    wide(&scratch);
    let line = format!("verify {SQUARE} --weights wide.csv --survive links");
    let report = scratch.json(0, &line);
    assert_eq!(report["congestion_exact"], "1");
    assert_eq!(report["intact_congestion_exact"], "1/3");
    let ac = json!({"kind": "link", "name": "ac"});
    assert_eq!(
        (&report["worst_state"], &report["states"][0]["failure"]),
        (&ac, &ac)
    );
    let worst = json!({
        "link": "ab", "from": "A", "to": "B", "load": 10.0, "utilisation": 1.0, "failure": ac
    });
    assert_eq!(report["worst_loads"][0], worst);
    let phrases = [
        "Congestion 1, when link ac fails",
        "Intact 0.333333",
        "link ac 1 A -> B (ab) 0 0",
        "ab A B 10 100% 0% link ac",
    ];
    says(&scratch.run(0, &line).stdout, &phrases);
    scratch.run(0, &format!("{line} --max-intact 1/3 --max-congestion 1"));
    let capped = scratch.json(1, &format!("{line} --max-intact 33%"));
    assert_eq!(capped["violations"][0]["failure"], json!(null));
    let capped = scratch.json(1, &format!("{line} --max-congestion 0.9"));
    assert_eq!(capped["violations"][0]["failure"], ac);
}

#[test]
fn a_violation_names_its_failure_and_stops_the_configuration() {
    let scratch = Scratch::new();
    scratch.write("links.csv", &format!("{LINKS}ad,A,D,30,1\n"));
    scratch.write("w.csv", &(weights(1) + "ad,A,D,1\nad,D,A,9\n"));
    let line = format!("{SQUARE} --weights w.csv --survive links");
    let report = scratch.json(1, &format!("verify {line}"));
    assert_eq!(report["violations"][0]["kind"], "tie");
    assert_eq!(report["violations"][0]["failure"]["name"], "ad");
    let tie = "when link ad fails, demand big from A to D has a tie";
    let text = scratch
        .run(1, &format!("verify {line} --html page.html"))
        .stdout;
    says(&text, &["Violations in failures: tie (1)", tie]);
    says(
        &scratch
            .run(1, &format!("config {line} --vendor frr"))
            .stderr,
        &[tie],
    );
    scratch.run(0, &format!("config {line} --vendor frr --ties split"));

    // Without ad, the least delay is 2, and the way over C takes 5.
    let stretched = format!("verify {line} --ties split --failure-stretch");
    let report = scratch.json(1, &format!("{stretched} 2.4"));
    let mut violations = report["violations"].as_array().unwrap().iter();
    let slow = violations
        .find(|one| one["failure"]["name"] == "ad")
        .unwrap();
    assert_eq!((&slow["delay"], &slow["bound"]), (&json!(5.0), &json!(4.8)));
    scratch.run(0, &format!("{stretched} 3"));
}

#[test]
fn groups_and_nodes_cut_demands_off_without_a_violation() {
    let scratch = Scratch::new();
    scratch.write("ducts.csv", "SRLG;Link\nwest;ab\neast;cd\nwest;ac\n");
    let flags = "--weights fast.csv --survive ducts.csv --survive nodes";
    let report = scratch.json(0, &format!("verify {SQUARE} {flags}"));
    let states = report["states"].as_array().unwrap();
    assert_eq!(states.len(), 6);
    for state in states {
        let lost = if state["failure"]["name"] == "west" {
            2
        } else {
            0
        };
        assert_eq!(state["cut_off"].as_array().unwrap().len(), lost);
    }
    let text = scratch.run(0, &format!("verify {SQUARE} {flags}")).stdout;
    says(
        &text,
        &["when group west fails: demand small from B to A, demand big"],
    );
}

#[test]
fn a_bad_list_gets_its_line_and_cause() {
    let scratch = Scratch::new();
    let verify = format!("verify {SQUARE} --weights fast.csv --current equal.csv");
    for (flag, text, line, cause) in [
        ("survive", "group,link\ng,ab\ng,xy\n", 3, "`xy`"),
        ("survive", "group,link\n,ab\n", 2, "no value for `group`"),
        ("survive", "group,link\ng\n", 2, "no value for `link`"),
        (
            "survive",
            "group,link\ng,ab,cd\n",
            2,
            "more cells than the header",
        ),
        (
            "survive",
            "group,from,to\ng,A,D\n",
            2,
            "no link joins `A` and `D`",
        ),
        ("survive", "g,ab\n", 1, "the header `group,link`"),
        ("survive", "group,link\n", 1, "no group follows"),
        ("keep", "ab\n\nxy\n", 3, "`xy`"),
        ("keep", "ab, xy\n", 1, "`xy`"),
        ("keep", "A - D\n", 1, "no link joins `A` and `D`"),
        ("keep", "link\nab\nxy\n", 3, "`xy`"),
    ] {
        scratch.write("list.csv", text);
        let run = scratch.run(2, &format!("{verify} --{flag} list.csv"));
        says(&run.stderr, &[&format!("list.csv:{line}:"), cause]);
    }
}

#[test]
fn kept_links_are_listed_as_people_write_them() {
    let scratch = Scratch::new();
    let line = format!("verify {SQUARE} --weights fast.csv --current equal.csv --keep keep.txt");
    for text in [
        "# frozen\nac",
        "ab, ac\n",
        "A,C\nB,D\n",
        "C - A\r\n",
        "A-C\n",
        "C -> A\n",
        "Link,Why\nac,customer\n",
        "from,to\nC,A\n",
    ] {
        scratch.write("keep.txt", text);
        let message = "link ac from A to C has weight 5, but must keep 1";
        assert_eq!(
            scratch.json(1, &line)["violations"][0]["message"],
            message,
            "{text}"
        );
    }
    scratch.write("keep.txt", "ab bd cd\n");
    scratch.run(0, &line);
    scratch.refuses(&format!("{line} --html keep.txt"), "keep.txt");
}

#[test]
fn meaningless_mixtures_are_refused_by_name() {
    let scratch = Scratch::new();
    scratch.write("keep.txt", "ab\n");
    scratch.write("bare.csv", "from,to,capacity\nA,B,1\nB,D,1\n");
    for (flags, reason) in [
        ("--max-intact 1", "--max-intact needs --survive"),
        ("--failure-stretch 2", "--failure-stretch needs --survive"),
        ("--survive links --failure-stretch 0.9", "at least 1"),
        ("--survive link", "there is no file link"),
        ("--keep keep.txt", "--keep needs today's weights"),
        ("--ties split --solution-out s.txt", "--paths-out"),
    ] {
        scratch.refuses(&format!("solve {SQUARE} {flags}"), reason);
    }
    let bare = "solve bare.csv --demands demands.csv --survive links --failure-stretch 2";
    scratch.refuses(bare, "needs link delays");
    wide(&scratch);
    scratch.run(0, &format!("solve {SQUARE} --paths-out p.csv"));
    for (flag, value) in [
        ("--ties split", ""),
        ("--survive", "nodes"),
        ("--keep", "keep.txt --current wide.csv"),
    ] {
        for command in ["export --format lp", "realize --paths p.csv"] {
            scratch.refuses(
                &format!("{command} {SQUARE} {flag} {value}"),
                &format!("cannot honour {flag}"),
            );
        }
    }
}

#[test]
fn a_certificate_records_the_options_but_not_the_names_of_files() {
    let scratch = Scratch::new();
    scratch.write("here.csv", "group,link\ng,ac\n");
    let proof = "uspr-certificate 1\nflag --survive there.csv\nflag --ties split\n\
                 flag --demands d.csv\nflag --max-intact 4/5\nclaim bound 1\n\
                 proof\nfailure 4 5\ncutoff 1\nprice 0 0 1\nend\n";
    scratch.write("proof", proof);
    let check = format!("check {SQUARE} proof --ties split --max-intact 80% --survive");
    let report = scratch.json(0, &format!("{check} here.csv"));
    assert_eq!(report["lower_bound_exact"], "1");
    let report = scratch.json(1, &format!("{check} links"));
    assert_eq!(report["rejection"]["kind"], "other-flags");
}

#[test]
fn weights_that_are_worse_than_today_s_say_so_first_and_name_what_helps() {
    let scratch = Scratch::new();
    wide(&scratch);
    let top = |line: String| {
        let text = scratch.run(0, &line).stdout;
        text.split("\n\n").nth(1).unwrap().to_owned()
    };
    let verify = |flags: &str| top(format!("verify {SQUARE} --weights {flags}"));
    let rise = "Worse than today's weights - the intact network's congestion rises from";
    says(
        &verify("fast.csv --current equal.csv"),
        &[rise, "0.5 to 1:", "--ties split"],
    );
    let capped = verify("fast.csv --current wide.csv --survive links");
    says(&capped, &[rise, "--max-intact 1/3"]);
    assert!(verify("wide.csv --current fast.csv").starts_with("Result"));

    // With a direct link in use, the weights differ only in where they send `big` without it.
    scratch.write("links.csv", &format!("{LINKS}ad,A,D,40,1\n"));
    for name in ["fast.csv", "wide.csv"] {
        scratch.write(name, &(scratch.read(name) + "ad,A,D,1\nad,D,A,9\n"));
    }
    let failure = "worst link failure's congestion rises from 0.333333 to 1, when link ad fails";
    says(
        &verify("fast.csv --current wide.csv"),
        &[failure, "--survive links"],
    );
    let state = "worst state's congestion rises from 0.333333 to 1, when link ad fails";
    says(
        &verify("fast.csv --current wide.csv --survive links"),
        &[state],
    );
}

#[test]
fn a_plain_solve_shows_the_worst_link_failure_and_the_mean_delay() {
    let scratch = Scratch::new();
    scratch.write("demands.csv", &DEMANDS.replace("B,A,1", "B,A,2"));
    let line = format!("solve {SQUARE} --current equal.csv");
    let comparison = &scratch.json(0, &line)["comparison"];
    let [before, after] = ["before", "after"].map(|side| &comparison[side]);
    assert_eq!(before["mean_delay"], (5.0 * 2.0 + 5.0 * 5.0 + 2.0) / 12.0);
    assert_eq!(after["worst_link_failure"]["congestion_exact"], "1");
    assert_eq!(comparison["worse"], json!([]));
    let phrases = [
        "Worst link failure, ties split 1 (ac) 1 (ac)",
        "Mean delay 3.083",
    ];
    says(&scratch.run(0, &line).stdout, &phrases);
}

#[test]
fn a_split_solution_is_never_written_as_one_path() {
    let scratch = Scratch::new();
    let mut reading = ReadOptions::default();
    reading.demands.push(scratch.path("demands.csv"));
    let network = format::read(scratch.path("links.csv"), &reading).unwrap();
    let (instance, weights) = (&network.instance, Weights::from(vec![1; 8]));
    let mut options = VerifyOptions::default();
    options.constraints.ties = Ties::Split;
    options.constraints.survive = Scenario::links(instance);
    let solution = audit::solution(instance, &options.constraints, &weights).unwrap();
    let outcome = json!({
        "status": "feasible", "solution": solution, "lower_bound": "0", "cross_checks": [],
        "notes": [], "history": [], "steps": [], "statistics": Statistics::default(),
    });
    let outcome: Outcome = serde_json::from_value(outcome).unwrap();
    let (audit, mut json) = (weights.verify(instance, &options), Vec::new());
    let report = Report::solve(Subject::new("square", &network), &outcome);
    report
        .with_audit(Some(&audit))
        .write_json(&mut json)
        .unwrap();
    let json = String::from_utf8(json).unwrap();
    let report = crate::schema::parse(&json);
    assert_eq!(report["paths"][0]["split"], true);
    assert_eq!(report["busiest_links"][0]["load"], 5.0);
    assert_eq!(report["splits"][0]["router"], "A");
    assert_eq!(report["worst_state"]["name"], "ac");

    let shares = format::write_shares(instance, &audit::shares(instance, &solution));
    says(
        &shares,
        &["big,ab,A,B,0.5", "big,cd,C,D,0.5", "small,ab,B,A,1"],
    );
    for (text, reason) in [(json, "is split over several paths"), (shares, "has a gap")] {
        scratch.write("paths", &text);
        scratch.refuses(&format!("solve {SQUARE} --fixed paths"), reason);
    }
}
