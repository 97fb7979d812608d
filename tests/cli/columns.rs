//! `--column`, from the refusal that names it to the certificate that records it.

use serde_json::json;

use crate::scratch::{SQUARE, Scratch, says};

#[test]
fn the_choice_of_columns_is_part_of_the_problem() {
    let scratch = Scratch::new();
    scratch.write("links.csv", "Von;Nach;Heute;Morgen\nP;Q;10;40\n");
    scratch.write("demands.csv", "Von;Nach;Menge\nP;Q;8\n");
    scratch.refuses(
        &format!("solve {SQUARE}"),
        "`Von`, `Nach`, `Heute`, `Morgen`",
    );
    let flags = |capacity| {
        ["from=Von", "to=Nach", "volume=Menge", capacity].map(|choice| format!("--column {choice}"))
    };
    let [today, tomorrow] = ["capacity=Heute", "capacity=Morgen"].map(flags);
    let line = format!("solve {SQUARE} --certificate proof.txt {}", today.join(" "));
    let report = scratch.json(0, &line);
    assert_eq!(report["congestion"], 0.8);
    let recorded = report["reading"]["flags"].as_array().unwrap();
    assert!(today.iter().all(|flag| recorded.contains(&json!(flag))));

    let check = "check links.csv proof.txt --demands demands.csv";
    scratch.run(0, &format!("{check} {}", today.join(" ")));
    let other = scratch.run(1, &format!("{check} {}", tomorrow.join(" ")));
    says(
        &(other.stdout + &other.stderr),
        &["--column capacity=Heute"],
    );
}
