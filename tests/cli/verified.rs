//! `uspr numbers`, and `verified/check`, which reads its output.

use std::process::Command;

use crate::scratch::{SQUARE, Scratch, says};

#[test]
fn numbers_states_the_scaled_problem_and_its_constraints() {
    let flags = "--symmetric --max-delay 5 --survive links --failure-stretch 1.5 --max-intact 80%";
    let run = Scratch::new().run(0, &format!("numbers {SQUARE} {flags}"));
    says(
        &run.stdout,
        &[
            "node # \"A\"",
            "arc 0 1 10 10 1 # \"ab\" arc 1 0 10 10 0",
            "arc 0 3 30 25 5",
            "demand 1 0 50 - 0 1 demand 0 2 50 - 0 10",
            "max-weight 65534 symmetric max-intact 4/5 failure-stretch 1.5 failure 0 1 failure 2 3",
        ],
    );
}

#[test]
#[ignore = "needs `make -C verified`"]
fn the_verified_checker_judges_the_problem_of_its_own_flags() {
    let scratch = Scratch::new();
    let run = |exit, certificate: &str, flags: &str, phrases: &[&str]| {
        let output = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/verified/check"))
            .args(["links.csv", certificate, "--demands", "demands.csv"])
            .args(flags.split_whitespace())
            .env("USPR", env!("CARGO_BIN_EXE_uspr"))
            .current_dir(scratch.path(""))
            .output()
            .unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(exit), "{said}");
        says(&said, phrases);
    };
    scratch.run(0, &format!("solve {SQUARE} --certificate proof"));
    let proved = ["optimal", "congestion 1/3", "do better than 1/3"];
    run(0, "proof", "", &proved);
    let text = scratch.read("proof");
    scratch.write("forged", &text.replace("bound 1/3", "bound 1/2"));
    run(1, "forged", "", &["shows only the bound 1/3"]);
    run(1, "proof", "--symmetric", &["made under other options"]);
    run(1, "proof", "--ties split", &["made under other options"]);
    scratch.run(
        0,
        &format!("solve {SQUARE} --ties split --certificate split"),
    );
    run(0, "split", "--ties split", &["with congestion at most"]);
    run(0, "--show", "--ties split", &["Ties: split equally"]);
    run(2, "missing", "", &["cannot read missing"]);
    run(2, "proof", "--no-such-flag", &["--no-such-flag"]);
    let arc = "Arc 4 \"ac\": from 0 \"A\" to 3 \"C\", capacity 30, delay 25, reverse 5";
    let demand = "Demand: from 0 \"A\" to 2 \"D\", volume 10, delay at most 50";
    run(0, "--show", "--max-delay 5", &[arc, demand]);
}
