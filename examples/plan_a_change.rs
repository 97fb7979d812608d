//! Finds the fewest changes that keep a backbone within 95% in any link failure, and their rollout.

use std::path::Path;

use uspr::format::{self, ReadOptions};
use uspr::{Scenario, Settings, Ties, Weights, rollout};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("instances");
    let mut reading = ReadOptions::default();
    reading.demands.push(folder.join("backbone-matrix.csv"));
    let instance = format::read(folder.join("backbone-links.csv"), &reading)?.instance;
    let today: Option<Vec<_>> = instance.arcs().iter().map(|arc| arc.weight).collect();
    let today = Weights::from(today.ok_or("a link has no weight")?);

    let mut settings = Settings::default();
    settings.constraints.ties = Ties::Split;
    settings.constraints.survive = Scenario::links(&instance);
    settings.constraints.current = Some(today.clone());
    settings.max_congestion = Some("0.95".parse()?);
    let outcome = uspr::solve(&instance, &settings)?;
    let new = outcome.solution.ok_or("no weights reach 95%")?;
    println!(
        "{:?}: worst congestion {}",
        outcome.status,
        new.congestion.to_f64()
    );

    let plan = rollout::plan(
        &instance,
        &today,
        &new.weights,
        &rollout::Options::default(),
    )?;
    for step in &plan.steps {
        let arc = &instance[step.arc];
        let (from, to) = (&instance[arc.from].name, &instance[arc.to].name);
        println!("set {from} -> {to} to {}", step.weight);
    }
    Ok(())
}
