//! Known optima on the public data, whose folder `USPR_DATA` names.

pub mod common;

use std::io::BufReader;
use std::path::PathBuf;
use std::time::Duration;

use uspr::format::{self, Capacity, ReadOptions};
use uspr::{CheckResult, Instance, LpUse, Outcome, Ratio, Settings, Status, audit};

/// The verified checker gets networks up to this size, which takes in the paper's nine.
const SAMPLE_NODES: usize = 17;

fn data(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("USPR_DATA").expect("USPR_DATA names the data folder"))
        .join(path)
}

fn read(path: &str, options: &ReadOptions) -> Instance {
    format::read(data(path), options).unwrap().instance
}

fn table(path: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(data(path)).unwrap();
    text.lines()
        .skip(1)
        .map(|line| line.split('\t').map(String::from).collect())
        .collect()
}

/// Solves with a certificate, and asserts that the checker confirms all that the outcome says.
fn certified(name: &str, instance: &Instance, mut settings: Settings) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("certificate");
    settings.certificate = Some(path.clone());
    let outcome = uspr::solve(instance, &settings).unwrap();
    assert!(!outcome.disagreed(), "{name}: {:?}", outcome.cross_checks);
    let file = BufReader::new(std::fs::File::open(&path).unwrap());
    let proved = audit::check(instance, &settings.constraints, &[], file)
        .unwrap_or_else(|why| panic!("{name}: {why}"));
    assert_eq!(proved.lower_bound, Some(outcome.lower_bound), "{name}");
    assert_eq!(proved.solution, outcome.solution, "{name}");
    let verified = common::Verified::if_asked(instance, &settings.constraints);
    if let Some(verified) = verified.filter(|_| instance.nodes().len() <= SAMPLE_NODES) {
        verified.assert_agrees(&std::fs::read(path).unwrap());
    }
    outcome
}

fn proved_optimum(name: &str, instance: &Instance, mut settings: Settings) -> Ratio {
    settings.time_limit = Duration::from_secs(900);
    let outcome = certified(name, instance, settings);
    assert_eq!(outcome.status, Status::Optimal, "{name}");
    assert!(
        outcome
            .cross_checks
            .iter()
            .all(|check| check.result == CheckResult::Agrees),
        "{name}: {:?}",
        outcome.cross_checks
    );
    outcome.lower_bound
}

fn assert_optimum(name: &str, instance: &Instance, settings: Settings, optimum: &str) {
    let proved = proved_optimum(name, instance, settings);
    assert_eq!(proved, optimum.parse().unwrap(), "{name}");
}

#[test]
#[ignore = "needs USPR_DATA"]
fn the_papers_nine_are_proved_optimal() {
    let optima = [
        ("pdh", "64/5"),
        ("di-yuan", "5"),
        ("polska", "213/31"),
        ("nobel-us", "247/10"),
        ("dfn-bwin", "13979/20000"),
        ("abilene", "9364/155"),
        ("dfn-gwin", "117/155"),
        ("atlanta", "4587/2000"),
        ("nobel-germany", "22/5"),
    ];
    for (name, optimum) in optima {
        let instance = read(&format!("sndlib/{name}.txt"), &ReadOptions::default());
        assert_optimum(name, &instance, Settings::default(), optimum);
    }
    let mut installed = ReadOptions::default();
    installed.capacity = Capacity::Installed;
    assert_optimum(
        "atlanta",
        &read("sndlib/atlanta.txt", &installed),
        Settings::default(),
        "3589/1000",
    );
}

#[test]
#[ignore = "needs USPR_DATA"]
fn the_instances_with_delay_bounds_are_proved_optimal() {
    let rows = table("delay/OPTIMA.tsv");
    assert!(!rows.is_empty());
    for row in rows {
        let instance = read(&format!("delay/{}", row[0]), &ReadOptions::default());
        let proved = proved_optimum(&row[0], &instance, Settings::default());
        let best_known: Ratio = row[1].parse().unwrap();
        assert!(
            proved == best_known || (row[2] == "no" && proved < best_known),
            "{}: {proved} against {best_known}",
            row[0]
        );
    }
}

#[test]
#[ignore = "needs USPR_DATA"]
fn an_lp_at_every_node_proves_the_same_on_polska() {
    let mut settings = Settings::default();
    settings.lp = LpUse::Always;
    assert_optimum(
        "polska",
        &read("sndlib/polska.txt", &ReadOptions::default()),
        settings,
        "213/31",
    );
}

#[test]
#[ignore = "needs USPR_DATA"]
fn every_network_gets_checked_weights_and_a_strong_bound_that_no_known_value_contradicts() {
    let rows = table("BEST.tsv");
    assert!(!rows.is_empty());
    for row in rows {
        let (best_known, proved): (Ratio, _) = (row[5].parse().unwrap(), row[6] == "yes");
        // Where the table has no bound of the splittable flow, half the best known will do.
        let expected = row[4]
            .parse()
            .map_or(best_known.to_f64() / 2.0, |flow: f64| 0.99 * flow);
        // A slow machine gets more time, and is asked for the same.
        let instance = read(&row[0], &ReadOptions::default());
        let mut outcomes = [4, 30, 240].into_iter().map(|seconds| {
            let mut settings = Settings::default();
            settings.time_limit = Duration::from_secs(seconds);
            certified(&row[0], &instance, settings)
        });
        let outcome = outcomes
            .find(|outcome| outcome.solution.is_some() && outcome.lower_bound.to_f64() >= expected)
            .unwrap_or_else(|| panic!("{}: no weights with a bound of {expected}", row[0]));
        let congestion = outcome.solution.expect(&row[0]).congestion;
        assert!(outcome.lower_bound <= best_known, "{}", row[0]);
        // The table rounds up to six places.
        assert!(
            !proved || congestion.to_f64() > best_known.to_f64() - 1.1e-6,
            "{}",
            row[0]
        );
    }
}
