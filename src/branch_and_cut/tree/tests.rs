//! Proofs that the whole solver seldom writes, through the checker.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Event, Tree, TreeProblem};
use crate::audit;
use crate::branch_and_cut::Exchange;
use crate::branch_and_cut::layout::Layout;
use crate::branch_and_cut::planted::Planted;
use crate::branch_and_cut::proof_log::ProofLog;
use crate::branch_and_cut::{LpOptions, LpUse};
use crate::cuts::{precedence_inequalities, subpath_inequalities};
use crate::network::{Constraints, Ratio};
use crate::proof::{Certificate, Claim, Proof, Scope};
use crate::stop::Stop;

/// Lets `trees` trees take short turns on one exchange, and returns the optimum with its proof.
fn prove(problem: TreeProblem, trees: usize, price_rounds: usize) -> (Ratio, String) {
    let instance = problem.instance;

    let exchange = logging(trees);
    let new = |seed| {
        let mut tree = Tree::new(
            problem,
            Arc::clone(&exchange),
            Some(Scope::whole(instance)),
            seed,
        );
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
    checked(problem, &exchange)
}

/// The proof that the LP alone gives, without any propagation, if it refutes `cutoff`.
fn refute_by_lp(problem: TreeProblem, cutoff: Ratio) -> Option<String> {
    let instance = problem.instance;
    let exchange = logging(1);
    let mut tree = Tree::new(
        problem,
        Arc::clone(&exchange),
        Some(Scope::whole(instance)),
        0,
    );
    tree.lower_cutoff(cutoff);
    let lp =
        tree.relaxation
            .as_mut()?
            .solve(&|_| None, &tree.node.loads.limits, false, Stop::never());
    tree.close_by_lp(lp.refutation?);
    Some(checked(problem, &exchange).1)
}

fn logging(trees: usize) -> Arc<Exchange> {
    Arc::new(Exchange::new(
        Some(Proof::new(&std::env::temp_dir(), &[])),
        trees,
    ))
}

/// The exchange's cutoff and certificate, which the checker must accept.
fn checked(problem: TreeProblem, exchange: &Exchange) -> (Ratio, String) {
    let bound = exchange.cutoff().unwrap_or(Ratio::ZERO);
    let mut frame = Certificate {
        flags: &[],
        claim: Claim::AtLeast(bound),
        solution: None,
        proof: exchange.take_proof().unwrap(),
    };
    let mut certificate = Vec::new();
    frame.write(&mut certificate).unwrap();
    let proved = audit::check(problem.instance, problem.constraints, &[], &certificate[..]);
    assert_eq!(proved.unwrap().lower_bound, Some(bound));
    (bound, String::from_utf8(certificate).unwrap())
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
        let mut problem = TreeProblem::new(&planted.instance, &constraints);
        problem.lp = Some(LpOptions::default());
        let (optimum, shared) = prove(problem, 3, 4);
        // Without the price rule, the LP has nodes to close.
        problem.lp = Some(LpOptions {
            usage: LpUse::Always,
            ..LpOptions::default()
        });
        let (by_lp, with_lp) = prove(problem, 1, 0);
        assert_eq!(optimum, by_lp, "seed {seed}");
        let at_root = refute_by_lp(problem, optimum).unwrap_or_default();
        for line in [shared, with_lp, at_root].concat().lines() {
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
    for seed in 0..20 {
        let instance = Planted::new(5, &mut fastrand::Rng::with_seed(seed)).instance;
        let layout = Layout::new(&instance);
        let exchange = logging(1);
        let mut log = ProofLog::new(exchange.proof.clone().unwrap(), Scope::whole(&instance));
        for cut in precedence_inequalities(&instance).chain(subpath_inequalities(&instance)) {
            log.cut(&layout, exchange.fresh_id(), &cut);
        }
        log.flush();
        let constraints = Constraints::default();
        let problem = TreeProblem::new(&instance, &constraints);
        assert!(checked(problem, &exchange).1.matches("qed").count() > 10);
    }
}
