//! Proofs that the whole solver seldom writes, through the checker.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Event, Problem, Tree};
use crate::audit;
use crate::branch_and_cut::planted::Planted;
use crate::branch_and_cut::{Exchange, Presolved, Proof};
use crate::network::{Constraints, Instance, Ratio};
use crate::solve::{LpUse, Settings};
use crate::stop::Stop;

/// Lets `trees` trees take short turns on one exchange, and returns the optimum with its proof.
fn prove(
    instance: &Instance,
    settings: &Settings,
    trees: usize,
    price_rounds: usize,
) -> (Ratio, String) {
    let names = Presolved::identity(instance).names;
    let exchange = Arc::new(Exchange::new(
        Some(Proof::new(&std::env::temp_dir(), "")),
        trees,
    ));
    let problem = Problem {
        instance,
        constraints: &settings.constraints,
        settings: Some(settings),
    };
    let new = |seed| {
        let mut tree = Tree::new(problem, Arc::clone(&exchange), Some(&names), seed);
        tree.node.prices.rounds = price_rounds;
        tree
    };
    let mut trees: Vec<_> = (0..trees as u64).map(new).collect();
    for turn in 0.. {
        let index = turn % trees.len();
        let tree = &mut trees[index];
        exchange
            .cutoff()
            .into_iter()
            .for_each(|cutoff| tree.lower_cutoff(cutoff));
        // Restarts this often make the trees trade, and drop clauses.
        (tree.next_restart, tree.next_reduction) =
            (tree.next_restart.min(tree.conflicts() + 1), 10);
        match tree.run(100_000, Stop::never()) {
            Event::Paused => {}
            Event::Refuted => break,
            Event::Found(routing, _) => tree.lower_cutoff(routing.congestion(instance)),
        }
    }
    let (optimum, mut proof) = (exchange.cutoff().expect("a routing is planted"), Vec::new());
    exchange.take_proof().unwrap().copy_to(&mut proof).unwrap();
    let certificate = format!(
        "uspr-certificate 1\nclaim bound {optimum}\nproof\n{}end\n",
        String::from_utf8(proof).unwrap()
    );
    let proved = audit::check(instance, &settings.constraints, &[], certificate.as_bytes());
    assert_eq!(proved.unwrap().lower_bound, Some(optimum));
    (optimum, certificate)
}

#[test]
fn the_lp_and_shared_trees_prove_the_same_optimum_to_the_checker() {
    let (mut rules, mut lp_terms) = (BTreeSet::new(), BTreeSet::new());
    for seed in 0..60 {
        let planted = Planted::new(6 + seed as usize % 3, &mut fastrand::Rng::with_seed(seed));
        let constraints = Constraints {
            symmetric: planted.symmetric,
            ..Constraints::default()
        };
        let mut settings = Settings {
            constraints,
            ..Settings::default()
        };
        let (optimum, shared) = prove(&planted.instance, &settings, 3, 4);
        // Without the price rule, the LP has nodes to close.
        settings.lp = LpUse::Always;
        let (by_lp, with_lp) = prove(&planted.instance, &settings, 1, 0);
        assert_eq!(optimum, by_lp, "seed {seed}");
        for line in shared.lines().chain(with_lp.lines()) {
            let mut words = line
                .split(' ')
                .filter(|word| word.bytes().all(|byte| byte.is_ascii_lowercase()))
                .map(String::from);
            rules.extend(words.next());
            lp_terms.extend(words.filter(|_| line.starts_with("lp ")));
        }
    }
    for rule in [
        "clause", "degree", "subpath", "mirror", "load", "path", "price", "lp", "detour", "forget",
    ] {
        assert!(rules.contains(rule), "no proof has a `{rule}` step");
    }
    assert_eq!(Vec::from_iter(lp_terms), ["c", "d", "f", "h", "l"]);
}

#[test]
fn every_built_in_cut_has_a_lemma_that_the_checker_accepts() {
    use crate::branch_and_cut::layout::Layout;
    use crate::branch_and_cut::proof_log::ProofLog;
    use crate::branch_and_cut::relaxation::{precedence_inequalities, subpath_inequalities};

    for seed in 0..20 {
        let instance = Planted::new(5, &mut fastrand::Rng::with_seed(seed)).instance;
        let (layout, names) = (Layout::new(&instance), Presolved::identity(&instance).names);
        let exchange = Exchange::new(Some(Proof::new(&std::env::temp_dir(), "")), 1);
        let mut log = ProofLog::new(exchange.proof.clone().unwrap(), &names);
        for cut in precedence_inequalities(&instance)
            .into_iter()
            .chain(subpath_inequalities(&instance))
        {
            log.cut(&layout, exchange.fresh_id(), &cut);
        }
        log.flush();
        let mut certificate = b"uspr-certificate 1\nclaim bound 0\nproof\n".to_vec();
        exchange
            .take_proof()
            .unwrap()
            .copy_to(&mut certificate)
            .unwrap();
        certificate.extend(b"end\n");
        assert!(exchange.fresh_id() > 10);
        audit::check(&instance, &Constraints::default(), &[], &certificate[..]).unwrap();
    }
}
