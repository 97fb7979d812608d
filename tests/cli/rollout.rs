//! `uspr rollout`.

use std::fs;

use serde_json::json;

use crate::scratch::{Scratch, says};

const TRIANGLE: &str = "rollout triangle.csv --demands traffic.csv --weights new.csv";

fn weights(a_to_c: u32) -> String {
    format!(
        "link,from,to,weight\nab,A,B,1\nab,B,A,1\nac,A,C,{a_to_c}\nac,C,A,1\nbc,B,C,5\nbc,C,B,5\n"
    )
}

/// B reaches C through A until A's weight to C passes 4, and A turns to B beyond 6.
fn triangle() -> Scratch {
    let scratch = Scratch::new();
    let links = "id,from,to,capacity,delay,weight\nab,A,B,10,1,1\nac,A,C,10,1,1\nbc,B,C,30,1,5\n";
    scratch.write("triangle.csv", links);
    scratch.write("traffic.csv", "id,from,to,volume\nd,A,C,6\ne,B,C,3\n");
    scratch.write("new.csv", &weights(9));
    scratch
}

fn names(scratch: &Scratch, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(scratch.path(folder)).unwrap();
    let mut names = Vec::from_iter(entries.map(|e| e.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

#[test]
fn a_jump_that_could_loop_gets_an_intermediate_weight() {
    let scratch = triangle();
    let report = scratch.json(0, TRIANGLE);
    let keys = ["link", "from", "to", "previous", "weight", "congestion"];
    let steps = report["steps"].as_array().unwrap().iter();
    assert_eq!(
        json!(Vec::from_iter(steps.map(|step| keys.map(|key| &step[key])))),
        json!([["ac", "A", "C", 1, 5, 0.6], ["ac", "A", "C", 5, 9, 0.6]])
    );
    assert_eq!(report["start"]["congestion_exact"], "9/10");
    assert_eq!(
        (&report["peak"], &report["least_peak"]),
        (&json!(0.6), &json!(true))
    );
    let phrases = [
        "Rollout: 2 loop-free steps, peak congestion 0.6",
        "0.9 today, at most 0.6 after any step",
        "1 weight, with 1 intermediate weight",
        "Least peak proved",
        "1 ac A C 1 5 9 0.6",
    ];
    says(&scratch.run(0, TRIANGLE).stdout, &phrases);
}

#[test]
fn steps_show_their_worst_failure_and_missed_bounds() {
    let scratch = triangle();
    let report = scratch.json(0, &format!("{TRIANGLE} --survive links"));
    assert_eq!(report["steps"][0]["worst_failure"], "link bc");
    assert_eq!(report["steps"][0]["worst_failure_congestion"], 0.9);

    let bounded = format!("{TRIANGLE} --max-delay 1");
    let refusal = scratch.run(1, &bounded);
    says(&refusal.stderr, &["the weights fail the audit", "--force"]);
    assert_eq!(refusal.stdout, "");
    let report = scratch.json(0, &format!("{bounded} --force"));
    assert_eq!(report["steps"][0]["missed_bounds"], json!([]));
    assert_eq!(report["steps"][1]["missed_bounds"][0]["demand"], "d");
    let text = scratch.run(0, &format!("{bounded} --force")).stdout;
    says(&text, &["Missed bounds", "after step 2, demand d"]);
}

#[test]
fn what_cannot_be_planned_is_refused() {
    let scratch = triangle();
    scratch.refuses(
        "rollout links.csv --weights fast.csv",
        "needs today's weights",
    );
    scratch.refuses(&format!("{TRIANGLE} --vendor frr"), "--out-dir");
    let bird = format!("{TRIANGLE} --vendor bird --protocol isis-wide -o steps");
    scratch.refuses(&bird, "BIRD has no IS-IS");
    scratch.refuses(&format!("{TRIANGLE} --html new.csv"), "it is an input");
    scratch.write("keep.txt", "ac\n");
    let kept = scratch.run(
        1,
        &format!("{TRIANGLE} --keep keep.txt --vendor frr -o steps"),
    );
    says(&kept.stderr, &["ac", "the weights fail the audit"]);
    let late = scratch.run(
        3,
        &format!("{TRIANGLE} --time-limit 0 --vendor frr -o steps"),
    );
    says(&late.stderr, &["stopped before any plan"]);
    assert!(!scratch.path("steps").exists());
}

#[test]
fn unchanged_weights_need_no_step() {
    let (scratch, same) = (triangle(), format!("{TRIANGLE} --current new.csv"));
    let report = scratch.json(0, &same);
    assert_eq!(
        (&report["steps"], &report["peak"]),
        (&json!([]), &json!(0.6))
    );
    says(&scratch.run(0, &same).stdout, &["Nothing to roll out"]);
}

#[test]
fn the_files_sort_in_the_order_of_use_both_ways() {
    let scratch = triangle();
    scratch.run(0, &format!("{TRIANGLE} --vendor frr --out-dir steps"));
    assert_eq!(names(&scratch, "steps"), ["back", "forward"]);
    for (part, files) in [
        ("forward", [("001-A.conf", 5), ("002-A.conf", 9)]),
        (
            "back",
            [("001-undo-002-A.conf", 5), ("002-undo-001-A.conf", 1)],
        ),
    ] {
        assert_eq!(
            names(&scratch, &format!("steps/{part}")),
            files.map(|file| file.0)
        );
        for (name, weight) in files {
            let text = scratch.read(&format!("steps/{part}/{name}"));
            let statements = Vec::from_iter(text.lines().filter(|line| !line.starts_with('!')));
            let cost = format!(" ip ospf cost {weight}");
            assert_eq!(statements, ["interface link2", &cost, "exit"]);
        }
    }
}

#[test]
fn a_new_plan_replaces_an_earlier_one_but_never_a_users_file() {
    let (scratch, write) = (triangle(), format!("{TRIANGLE} --vendor junos -o steps"));
    scratch.run(0, &write);
    scratch.write("steps/notes.txt", "mine");
    scratch.write("new.csv", &weights(3));
    let late = scratch.run(3, &format!("{write} --time-limit 0"));
    says(&late.stderr, &["steps still holds an earlier plan"]);
    assert_eq!(names(&scratch, "steps/forward").len(), 2);

    scratch.run(0, &write);
    assert_eq!(names(&scratch, "steps"), ["back", "forward", "notes.txt"]);
    assert_eq!(names(&scratch, "steps/forward"), ["001-A.conf"]);
    assert_eq!(names(&scratch, "steps/back"), ["001-undo-001-A.conf"]);

    let edited = scratch.read("steps/forward/001-A.conf") + "commit\n";
    for (file, text) in [("back/002-B.conf", "mine"), ("forward/001-A.conf", &edited)] {
        let path = format!("steps/{file}");
        scratch.write(&path, text);
        scratch.refuses(&write, &format!("{file} is not an unchanged file"));
        assert_eq!(scratch.read(&path), text);
        fs::remove_file(scratch.path(&path)).unwrap();
    }
}
