//! The parts of a portfolio on their own, on the small cases whose optima are known.

use std::path::Path;

use itertools::Itertools;

use super::parts::Parts;
use super::probe::Probes;
use super::{Portfolio, PortfolioOptions, Worker};
use crate::branch_and_cut::LpOptions;
use crate::cuts::UserConstraints;
use crate::generate::{Spec, Topology, generate};
use crate::local_search::WeightSearch;
use crate::network::{Constraints, Instance, Ratio, Status};
use crate::presolve::Part;
use crate::proof::{Certificate, Claim};
use crate::solve::store::{Improver, Store};
use crate::solve::{Method, root};
use crate::stop::Stop;
use crate::{audit, format};

fn one_thread() -> PortfolioOptions {
    PortfolioOptions {
        method: Method::Auto,
        threads: 1,
        seed: 0,
        lp: LpOptions::default(),
    }
}

/// The feasible cases, each with its optimum.
fn cases() -> Vec<(Instance, Ratio)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/small");
    let table = std::fs::read_to_string(folder.join("OPTIMA.tsv")).unwrap();
    let case = |line: &str| {
        let (file, optimum) = line.split('\t').next_tuple()?;
        let (above, below) = optimum.split_once('/').unwrap_or((optimum, "1"));
        let optimum = Ratio::new(above.parse().ok()?, below.parse().ok()?)?;
        let network = format::read(folder.join(file), &Default::default()).unwrap();
        Some((network.instance, optimum))
    };
    table.lines().skip(1).filter_map(case).collect()
}

fn offer_first_weights(store: &Store) {
    let any = Ratio::new(u64::MAX, 1).unwrap();
    let mut search = WeightSearch::new(store.instance, store.constraints, 0);
    if let Some((weights, _)) = search.run(10_000_000, any, Stop::never()) {
        store.offer(&weights, Improver::WeightSearch);
    }
}

/// The store's certificate, which the checker must accept with the store's bound.
fn checked_certificate(store: &Store) -> String {
    let mut findings = store.findings();
    let (claim, proof) = findings.proved.take().unwrap_or_default();
    let (solution, mut text) = (findings.incumbent.as_ref(), Vec::new());
    let mut certificate = Certificate {
        flags: &[],
        claim,
        solution,
        proof,
    };
    certificate.write(&mut text).unwrap();
    let proved = audit::check(store.instance, store.constraints, &[], &text[..]).unwrap();
    assert_eq!(proved.lower_bound, Some(findings.bound()));
    String::from_utf8(text).unwrap()
}

fn with_generated_cases() -> Vec<(Instance, Ratio)> {
    let mut cases = cases();
    for seed in 0..25 {
        let mut spec = Spec::new(Topology::Geographic { nodes: 11 });
        spec.seed = seed;
        let instance = generate(&spec).unwrap();
        let outcome = crate::solve(&instance, &Default::default()).unwrap();
        cases.push((instance, outcome.solution.unwrap().congestion));
    }
    cases
}

/// The bound from cuts alone, which the checker must accept.
fn bound_by_cuts(instance: &Instance) -> Ratio {
    let (constraints, stop) = (Constraints::default(), Stop::never());
    let folder = Some(std::env::temp_dir());
    let store = Store::new(instance, &constraints, UserConstraints::default(), folder);
    let presolved = root::presolve(&store);
    let portfolio = Portfolio::new(&store, &presolved, one_thread(), stop);
    offer_first_weights(&store);
    let routing = (store.findings().incumbent.as_ref()).map(|best| best.routing.clone());
    routing.and_then(|routing| Parts::new(&portfolio, 0).try_cuts(&routing, 20_000_000, stop));
    let bound = store.findings().bound();
    checked_certificate(&store);
    bound
}

#[test]
fn cuts_give_bounds_up_to_the_optimum_with_a_proof_that_the_checker_accepts() {
    let mut exact = 0;
    for (instance, optimum) in with_generated_cases() {
        let bound = bound_by_cuts(&instance);
        assert!(bound <= optimum);
        exact += usize::from(bound == optimum);
    }
    assert!(exact >= 3, "{exact}");
}

#[test]
fn a_cut_that_leaves_a_node_out_is_tighter_than_the_flow() {
    let mut spec = Spec::new(Topology::Geographic { nodes: 50 });
    spec.seed = 1;
    // The flow bound is 0.6406, and the optimum about 0.7481.
    assert!((0.747..0.7482).contains(&bound_by_cuts(&generate(&spec).unwrap()).to_f64()));
}

#[test]
fn any_part_gives_a_bound_below_the_optimum_with_a_proof_that_the_checker_accepts() {
    let (constraints, stop) = (Constraints::default(), Stop::never());
    let cases = with_generated_cases();
    let (mut rng, mut with_choices, mut by_lemmas) = (fastrand::Rng::with_seed(0), 0, 0);
    for ((instance, optimum), _) in cases.iter().cartesian_product(0..4) {
        let folder = Some(std::env::temp_dir());
        let store = Store::new(instance, &constraints, UserConstraints::default(), folder);
        let presolved = root::presolve(&store);
        let portfolio = Portfolio::new(&store, &presolved, one_thread(), stop);
        offer_first_weights(&store);
        let core = &*presolved.core;
        let nodes = core.node_ids().filter(|_| rng.u8(..10) < 7).collect_vec();
        let Some(part) = Part::new(core, 0, nodes).filter(|part| part.nodes.len() > 1) else {
            continue;
        };
        Parts::new(&portfolio, 0).search(&part, 20_000_000, stop);
        assert!(store.findings().claim <= Claim::AtLeast(*optimum));
        let text = checked_certificate(&store);
        let is_of_choices = text.contains("part ") && !part.choices.is_empty();
        with_choices += usize::from(is_of_choices);
        by_lemmas += usize::from(is_of_choices && text.matches("qed").count() > 1);
    }
    assert!(
        with_choices >= 30 && by_lemmas >= 10,
        "{with_choices}, {by_lemmas}"
    );
}

#[test]
fn parts_find_the_bottleneck_that_the_flow_bound_misses() {
    let (constraints, stop) = (Constraints::default(), Stop::never());
    let mut spec = Spec::new(Topology::Geographic { nodes: 50 });
    spec.seed = 1;
    let instance = generate(&spec).unwrap();
    let folder = Some(std::env::temp_dir());
    let store = Store::new(&instance, &constraints, UserConstraints::default(), folder);
    let presolved = root::presolve(&store);
    let portfolio = Portfolio::new(&store, &presolved, one_thread(), stop);
    root::raise_bounds(&store, &presolved, 300, stop);
    assert!(store.findings().bound().to_f64() < 0.65);
    let mut search = WeightSearch::new(&instance, &constraints, 0);
    let (weights, _) = search.run(100_000_000, Ratio::ZERO, stop).unwrap();
    store.offer(&weights, Improver::WeightSearch);
    Parts::new(&portfolio, 0).run(200_000_000, stop);
    // The optimum is about 0.7481.
    assert!((0.74..0.7482).contains(&store.findings().bound().to_f64()));
    assert!(checked_certificate(&store).contains("\npart 0 "));
}

#[test]
fn probes_raise_the_bound_up_to_the_optimum_with_a_proof_that_the_checker_accepts() {
    let (constraints, stop) = (Constraints::default(), Stop::never());
    let (mut above_the_root, mut by_lemmas) = (0, 0);
    for (instance, optimum) in cases() {
        let folder = Some(std::env::temp_dir());
        let store = Store::new(&instance, &constraints, UserConstraints::default(), folder);
        let presolved = root::presolve(&store);
        let portfolio = Portfolio::new(&store, &presolved, one_thread(), stop);
        root::raise_bounds(&store, &presolved, 1000, stop);
        // The first valid weights are poor, so some probes aim above the optimum.
        offer_first_weights(&store);
        let root = store.findings().bound();
        let mut probes = Probes::new(&portfolio, 0);
        for _ in 0..30 {
            probes.run(10_000_000, stop);
            assert!(store.findings().claim <= Claim::AtLeast(optimum));
        }
        let (text, findings) = (checked_certificate(&store), store.findings());
        assert_eq!(
            findings.was_improved_by(Improver::Probe),
            findings.bound() > root
        );
        above_the_root += usize::from(findings.bound() > root);
        by_lemmas += usize::from(text.matches("qed").count() > 1);
    }
    assert!(
        above_the_root >= 3 && by_lemmas >= 1,
        "{above_the_root}, {by_lemmas}"
    );
}

#[test]
fn portfolios_with_stores_of_their_own_can_take_turns_on_one_thread() {
    let (cases, constraints, stop) = (cases(), Constraints::default(), Stop::never());
    let stores = cases
        .iter()
        .map(|(instance, _)| Store::new(instance, &constraints, UserConstraints::default(), None));
    let stores = stores.collect_vec();
    let presolved = stores.iter().map(root::presolve).collect_vec();
    let portfolios = (stores.iter().zip(&presolved))
        .map(|(store, presolved)| Portfolio::new(store, presolved, one_thread(), stop));
    let portfolios = portfolios.collect_vec();
    let mut workers = portfolios
        .iter()
        .map(|portfolio| Worker::new(portfolio, 0))
        .collect_vec();
    assert!(workers.len() > 1);
    while !workers.is_empty() {
        workers.retain_mut(|worker| worker.take_turn(stop));
    }
    for (store, &(_, optimum)) in stores.iter().zip(&cases) {
        let findings = store.findings();
        assert_eq!(
            (findings.status(), findings.bound()),
            (Status::Optimal, optimum)
        );
    }
}
