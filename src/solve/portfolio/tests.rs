//! The parts of a portfolio on their own, on the small cases whose optima are known.

use std::path::Path;

use itertools::Itertools;

use super::probe::Probes;
use super::{Portfolio, PortfolioOptions, Worker};
use crate::branch_and_cut::LpOptions;
use crate::cuts::UserConstraints;
use crate::local_search::WeightSearch;
use crate::network::{Constraints, Instance, Ratio, Status};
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
        let any = Ratio::new(u64::MAX, 1).unwrap();
        if let Some((weights, _)) =
            WeightSearch::new(&instance, &constraints, 0).run(10_000_000, any, stop)
        {
            store.offer(&weights, Improver::WeightSearch);
        }
        let root = store.findings().bound();
        let mut probes = Probes::new(&portfolio, 0);
        for _ in 0..30 {
            probes.run(10_000_000, stop);
            assert!(store.findings().claim <= Claim::AtLeast(optimum));
        }
        let mut findings = store.findings();
        assert_eq!(
            findings.was_improved_by(Improver::Probe),
            findings.bound() > root
        );
        let (claim, proof) = findings.proved.take().unwrap_or_default();
        let (solution, mut text) = (findings.incumbent.as_ref(), Vec::new());
        let mut certificate = Certificate {
            flags: &[],
            claim,
            solution,
            proof,
        };
        certificate.write(&mut text).unwrap();
        let proved = audit::check(&instance, &constraints, &[], &text[..]).unwrap();
        assert_eq!(proved.lower_bound, Some(findings.bound()));
        above_the_root += usize::from(findings.bound() > root);
        by_lemmas += usize::from(String::from_utf8(text).unwrap().matches("qed").count() > 1);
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
