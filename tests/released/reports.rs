//! The release's commands give the same exit codes, JSON keys, types and answers today.

use std::collections::BTreeSet;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::json::difference;
use crate::{text, uspr};

/// Sentences, which may be reworded.
const PROSE: &[&str] = &["message", "notes", "rules", "notices"];
/// What depends on the course of a search, or on which of the best weights it finds.
const SEARCH: &[&str] = &[
    "statistics",
    "history",
    "steps",
    "cross_checks",
    "floating_point_bound",
    "weights",
    "paths",
    "busiest_links",
    "after",
    "moved_demands",
    "changes",
];
/// What a better method may improve, unless it was proved optimal.
const BOUNDS: &[&str] = &["lower_bound", "lower_bound_exact", "gap"];

/// The keys whose values may differ from the released report's. Their types may not.
fn free_keys(report: &Value) -> Vec<&'static str> {
    let extra = match (report["command"].as_str(), report["status"].as_str()) {
        (Some("solve"), Some("optimal")) => SEARCH.to_vec(),
        (Some("solve"), _) => [SEARCH, BOUNDS].concat(),
        (Some("verify"), _) => BOUNDS.to_vec(),
        (Some("realize"), _) => vec!["weights"],
        _ => vec![],
    };
    [PROSE, &extra].concat()
}

/// Each command with its exit code and its report.
fn released() -> Vec<(String, i32, Value)> {
    let row = |row: &str| {
        let (name, exit, command) = row.split('\t').collect_tuple().unwrap();
        let report = text(&format!("reports/{name}.json"));
        // The release left no room for the metric of a prefix.
        let report = serde_json::from_str(&report.replace("\"limit\":1023", "\"limit\":1013"));
        (command.into(), exit.parse().unwrap(), report.unwrap())
    };
    text("COMMANDS.tsv").lines().skip(1).map(row).collect()
}

#[test]
fn every_command_reports_what_it_did() {
    let mut faults = Vec::new();
    for (command, exit, report) in released() {
        let output = uspr(&format!("{command} --json"));
        let found = match serde_json::from_slice::<Value>(&output.stdout) {
            // What the release left open, a complete search may now decide.
            Ok(today) if report["status"] == "unknown" && today["complete_search"] == true => {
                assert_eq!(today["status"], "infeasible", "{command}");
                assert_eq!(output.status.code(), Some(1), "{command}");
                let mut report = report.clone();
                for key in ["status", "infeasibility"] {
                    report[key] = today[key].clone();
                }
                difference(&report, &today, &free_keys(&report))
            }
            _ if output.status.code() != Some(exit) => Some(format!("{output:?}")),
            Ok(today) => difference(&report, &today, &free_keys(&report)),
            Err(error) => Some(error.to_string()),
        };
        faults.extend(found.map(|found| format!("uspr {command}\n  {found}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_reports_have_every_status_and_kind() {
    let reports = released()
        .into_iter()
        .map(|(.., report)| report)
        .collect_vec();
    let statuses = |command: &str| {
        let own = reports.iter().filter(|report| report["command"] == command);
        BTreeSet::from_iter(own.filter_map(|report| report["status"].as_str())).len()
    };
    assert_eq!(["solve", "check", "realize"].map(statuses), [4; 3]);
    let kinds = |key: &str| {
        let details = reports.iter().flat_map(|report| match &report[key] {
            Value::Array(all) => all,
            one => std::slice::from_ref(one),
        });
        BTreeSet::from_iter(details.filter_map(|detail| detail["kind"].as_str())).len()
    };
    // All that the release's schema lists, and all rejections but a limit and a failed read.
    assert_eq!(
        ["infeasibility", "violations", "rejection"].map(kinds),
        [6, 13, 11]
    );
}

#[test]
fn a_report_may_grow_but_not_change() {
    let released = json!({"status": "optimal", "weights": [{"weight": 1}]});
    let found = |status, weights| {
        let today = json!({"status": status, "weights": weights, "new": 1});
        difference(&released, &today, SEARCH).unwrap_or_default()
    };
    assert_eq!(found("optimal", json!([{"weight": 2, "new": 1}])), "");
    assert_eq!(
        found("optimal", json!([{"cost": 1}])),
        "weights: weight: lost"
    );
    assert_eq!(
        found("optimal", json!([{"weight": 1.0}])),
        "weights: weight: 1 became 1.0"
    );
    assert_eq!(found("optimal", json!([])), "weights: emptied");
    assert_eq!(
        found("best", json!([])),
        r#"status: "optimal" became "best""#
    );
}
