//! The solver's certificates are accepted, and no forgery of one proves a false claim.

pub mod common;

use std::fs;
use std::path::Path;

use common::{Case, Verified, enumeration, mutate_text};
use fastrand::Rng;
use itertools::Itertools;
use uspr::audit::{Proved, check};
use uspr::format::{self, ReadOptions};
use uspr::{Constraints, Instance, LpUse, Method, Outcome, Ratio, Scenario, Settings, Status};

/// Solves with a certificate, and returns it with the outcome.
fn certify(instance: &Instance, mut settings: Settings) -> (Outcome, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof");
    settings.certificate = Some(path.clone());
    let outcome = uspr::solve(instance, &settings).unwrap();
    (outcome, fs::read_to_string(path).unwrap())
}

fn settings(constraints: Constraints, lp: LpUse) -> Settings {
    let mut settings = Settings::default();
    (settings.constraints, settings.lp, settings.threads) = (constraints, lp, 1);
    settings
}

/// Checks that the certificate proves what the outcome says. Returns the optimum, if there is one.
fn proved_optimum(instance: &Instance, settings: Settings) -> Option<Ratio> {
    let constraints = settings.constraints.clone();
    let (outcome, text) = certify(instance, settings);
    let proved = check(instance, &constraints, &[], text.as_bytes()).unwrap_or_else(|rejection| {
        let shown = text
            .lines()
            .take(rejection.line as usize)
            .tail(30)
            .join("\n");
        panic!("{rejection}, at the end of\n{shown}")
    });
    if let Some(verified) = Verified::if_asked(instance, &constraints) {
        verified.assert_agrees(text.as_bytes());
    }
    assert_eq!(proved.solution, outcome.solution);
    assert_eq!(proved.is_optimal(), outcome.status == Status::Optimal);
    assert_eq!(
        proved.lower_bound.is_none(),
        outcome.status == Status::Infeasible
    );
    assert!(proved.is_optimal() || proved.lower_bound.is_none());
    proved.lower_bound
}

fn optimum(case: &Case) -> Option<Ratio> {
    enumeration::optimum(&case.instance(), &case.constraints()).map(|best| best.congestion)
}

#[test]
fn every_answer_has_a_certificate_that_is_accepted() {
    fn property(case: Case, always_lp: bool, threaded: bool) -> bool {
        let lp = if always_lp {
            LpUse::Always
        } else {
            LpUse::Auto
        };
        let mut settings = settings(case.constraints(), lp);
        if threaded {
            (settings.method, settings.threads) = (Method::BranchAndCut, 2);
        }
        proved_optimum(&case.instance(), settings) == optimum(&case)
    }
    common::check(200, property as fn(Case, bool, bool) -> bool);
}

#[test]
fn the_small_cases_are_certified() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/small");
    let optima = fs::read_to_string(folder.join("OPTIMA.tsv")).unwrap();
    assert_eq!(optima.lines().skip(1).count(), 45);
    for row in optima.lines().skip(1) {
        let (file, optimum) = row.split('\t').next_tuple().unwrap();
        let network = format::read(folder.join(file), &ReadOptions::default()).unwrap();
        for lp in [LpUse::Auto, LpUse::Always] {
            let proved = proved_optimum(&network.instance, settings(Constraints::default(), lp));
            let proved = proved.map_or("infeasible".into(), |value| value.to_string());
            assert_eq!(proved, optimum, "{file} with {lp:?}");
        }
    }
}

fn is_true(proved: &Proved, optimum: Option<Ratio>) -> bool {
    match optimum {
        None => proved.solution.is_none(),
        Some(optimum) => {
            let reached = proved
                .solution
                .iter()
                .all(|found| found.congestion >= optimum);
            reached && proved.lower_bound.is_some_and(|bound| bound <= optimum)
        }
    }
}

/// The same proof under a claim and cutoffs that are just above `optimum`.
fn overclaim(text: &str, optimum: Ratio) -> String {
    let above = format!(
        "{}/{}",
        optimum.numerator() * 1000 + 1,
        optimum.denominator() * 1000
    );
    let raise = |line: &str| match line.split(' ').next() {
        Some("claim") => format!("claim bound {above}"),
        Some("cutoff") => format!("cutoff {above}"),
        Some("solution") => String::new(),
        _ => line.into(),
    };
    text.lines().map(raise).join("\n")
}

/// Changes one thing, mostly so that the optimum may fall.
fn mutate_case(case: &Case, random: &mut Rng) -> Case {
    let mut case = case.clone();
    let link = random.choice(0..case.links.len());
    let demand = random.choice(0..case.demands.len());
    match (random.u8(..8), link, demand) {
        (0, Some(link), _) => case.links[link].capacity += random.u64(1..20),
        (1, Some(link), _) => case.links[link].delay = 0,
        (2, Some(link), _) => case.links[link].one_way = false,
        (3, Some(link), _) => case.links.push(case.links[link].clone()),
        (4, _, Some(demand)) => case.demands[demand].volume /= 2,
        (5, _, Some(demand)) => {
            (
                case.demands[demand].max_delay,
                case.demands[demand].max_hops,
            ) = (None, None)
        }
        (6, _, Some(demand)) => drop(case.demands.remove(demand)),
        _ => {
            case.symmetric = false;
            case.demands
                .iter_mut()
                .for_each(|demand| demand.pinned = None);
        }
    }
    case
}

#[test]
fn no_mutation_proves_a_false_claim() {
    fn property(case: Case, always_lp: bool, seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let lp = if always_lp {
            LpUse::Always
        } else {
            LpUse::Auto
        };
        let (_, genuine) = certify(&case.instance(), settings(case.constraints(), lp));
        // Weights that a changed instance spoils would stop the check before the proof.
        let bare = genuine
            .lines()
            .filter(|line| !line.starts_with("solution"))
            .join("\n");
        let changed = (0..3).map(|_| mutate_case(&case, random)).collect_vec();
        for case in changed.iter().chain([&case]) {
            let (instance, constraints, optimum) =
                (case.instance(), case.constraints(), optimum(case));
            let forged = optimum.map(|optimum| overclaim(&genuine, optimum));
            for mut text in [genuine.clone(), bare.clone()].into_iter().chain(forged) {
                let original = text.clone();
                for round in 0..20 {
                    if let Ok(proved) = check(&instance, &constraints, &[], text.as_bytes()) {
                        assert!(is_true(&proved, optimum), "{case:?} accepts\n{text}");
                    }
                    text = mutate_text(if round % 4 == 3 { &text } else { &original }, random);
                }
            }
        }
    }
    common::check(100, property as fn(Case, bool, u64));
}

/// Each case gives 20 mutants, so `USPR_TEST_SCALE=10` makes 20,000.
#[test]
#[ignore = "needs `make -C verified`"]
fn the_verified_checker_agrees_on_certificates_and_their_mutants() {
    fn property(case: Case, always_lp: bool, seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let (instance, mut constraints) = (case.instance(), case.constraints());
        if random.u8(..3) == 0 {
            let all = [Scenario::links(&instance), Scenario::nodes(&instance)];
            constraints.survive = random.choice(all).unwrap();
            constraints.failure_stretch = random.bool().then(|| "1.5".parse().unwrap());
            constraints.max_intact = Ratio::new(random.u64(1..9), 4).filter(|_| random.bool());
        }
        let lp = [LpUse::Auto, LpUse::Always][usize::from(always_lp)];
        let (_, genuine) = certify(&instance, settings(constraints.clone(), lp));
        let verified = Verified::new(&instance, &constraints);
        assert!(verified.assert_agrees(genuine.as_bytes()), "{genuine}");
        verified.assert_agrees_on_mutants(&genuine, 20);
        let changed = mutate_case(&case, random);
        Verified::new(&changed.instance(), &changed.constraints())
            .assert_agrees(genuine.as_bytes());
    }
    common::check(100, property as fn(Case, bool, u64));
}
