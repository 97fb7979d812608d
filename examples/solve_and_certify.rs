//! Builds a network in code, solves it, and checks the certificate without trusting the solver.

use std::error::Error;
use std::fs::File;
use std::io::BufReader;

use uspr::{InstanceBuilder, Settings, audit};

fn main() -> Result<(), Box<dyn Error>> {
    let mut network = InstanceBuilder::new();
    let [a, b, c, d] = ["A", "B", "C", "D"].map(|name| network.node(name));
    for (name, from, to) in [("AB", a, b), ("BD", b, d), ("AC", a, c), ("CD", c, d)] {
        network.link(name, from, to, 100).delay(2);
    }
    network.demand("video", a, d, 60).max_delay(4);
    network.demand("backup", b, d, 70);
    let instance = network.build()?;

    let folder = tempfile::tempdir()?;
    let path = folder.path().join("square.cert");
    let mut settings = Settings::default();
    settings.certificate = Some(path.clone());
    let outcome = uspr::solve(&instance, &settings)?;
    let solution = outcome.solution.ok_or("no weights were found")?;
    for (arc, weight) in instance.arcs().iter().zip(solution.weights.as_slice()) {
        println!(
            "{} -> {}: {weight}",
            instance[arc.from].name, instance[arc.to].name
        );
    }

    let certificate = BufReader::new(File::open(path)?);
    let proved = audit::check(&instance, &settings.constraints, &[], certificate)?;
    assert!(proved.is_optimal());
    println!("congestion {} is proved optimal", solution.congestion);
    Ok(())
}
