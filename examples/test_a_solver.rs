//! Tests a back end of good_lp against certified optima, and saves its faults in shrunk form.
//!
//! `cargo run --release --example test_a_solver -- [INSTANCES [FOLDER [BIG_M]]]`

use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;

use uspr::good_lp::{WithTimeLimit, microlp};
use uspr::solver_test::{Answer, Milp, Options, Trial};

/// Of each kind of disagreement, this many are shrunk and saved.
const SAVED: usize = 3;

/// Put your back end here, such as `good_lp::highs` or `good_lp::scip`.
fn solver(milp: &Milp) -> Answer {
    milp.solve_with(|problem| microlp(problem).with_time_limit(10))
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let instances = arguments.next().map_or(Ok(10), |text| text.parse())?;
    let folder = PathBuf::from(arguments.next().unwrap_or("target/disagreements".into()));
    let mut options = Options::default();
    options.big_m = arguments.next().map(|text| text.parse()).transpose()?;

    let mut counts = BTreeMap::new();
    for seed in 0..instances {
        let trial = Trial::run(seed, &options, solver)?;
        let count = counts.entry(trial.verdict).or_insert(0);
        *count += 1;
        if trial.verdict.is_disagreement() && *count <= SAVED {
            let place = folder.join(format!("{}-{seed}", trial.verdict));
            let small = trial.shrink(solver)?;
            small.save(&place)?;
            println!("{}: {}", place.display(), small.explanation);
        }
    }
    for (verdict, count) in counts {
        let blame = if verdict.is_fault() { "  fault" } else { "" };
        println!("{count:6}  {verdict}{blame}");
    }
    Ok(())
}
