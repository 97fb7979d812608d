//! One thread takes turns at the weight search, the root bound and the tree.
//!
//! Turns are measured in counted work, not by the clock, so a run on one thread repeats exactly.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::board::Claim;
use super::portfolio::{Portfolio, TREE, all_pairs_work};
use super::probe::Probe;
use super::{Method, Progress};
use crate::bound::LagrangianBound;
use crate::branch_and_cut::{Exchange, Tree};
use crate::local_search::WeightSearch;
use crate::network::{Ratio, Weights};
use crate::stop::Stop;
use crate::sync::lock;

/// The longest turn, in units of about a nanosecond, unless the network's size asks for more.
const LONGEST_TURN: u64 = 50_000_000;
/// Once no proof can close the gap, the weight search ends after this much work without success.
const PATIENCE: u64 = 1_500_000_000;
/// The tree has its full share of the time for about twice this much work, even without success.
const TREE_TRIAL: u64 = 1_000_000_000;
/// Probes only matter to a run that will not close, so they start after this much work.
const FIRST_PROBE: u64 = 500_000_000;
const PROBE: &str = "probe";

/// One thread's searches.
pub(super) struct Worker<'a> {
    portfolio: &'a Portfolio<'a>,
    seed: u64,
    index: usize,
    flow: Option<LagrangianBound<'a>>,
    search: WeightSearch<'a>,
    /// The best congestion that the weight search knows of, and whether it has the root's prices.
    adopted: Option<Ratio>,
    priced: bool,
    /// The weight search's work so far, and at its last success.
    searched: u64,
    last_success: u64,
    /// This thread's part of the shared tree.
    tree: Option<Tree<'a>>,
    probe: Option<Probe<'a>>,
    /// Looks for valid weights among the routings above a capped bound.
    rest: Option<Tree<'a>>,
}

impl<'a> Worker<'a> {
    pub fn new(portfolio: &'a Portfolio<'a>, index: usize) -> Self {
        let Portfolio {
            board, presolved, ..
        } = portfolio;
        let seed = board
            .settings
            .seed
            .wrapping_add((index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let search = if portfolio.searches_core {
            WeightSearch::new(&presolved.core, &portfolio.core_constraints, seed)
        } else {
            WeightSearch::new(board.instance, &board.settings.constraints, seed)
        };
        // The last of the threads that have a tree also keeps the bounds.
        let trees = portfolio.threads.min(Tree::room(&presolved.core).max(2));
        Self {
            portfolio,
            seed,
            index,
            flow: (index + 1 == trees)
                .then(|| LagrangianBound::new(&presolved.core, &presolved.names)),
            search,
            adopted: None,
            priced: false,
            searched: 0,
            last_success: 0,
            tree: None,
            probe: None,
            rest: None,
        }
    }

    pub fn run(mut self, stop: Stop) {
        let first_turn = 4 * all_pairs_work(&self.portfolio.presolved.core);
        let (mut turn, mut spent) = (first_turn, 0);
        while !stop.is_due() && self.take_turn(turn, spent, stop) {
            spent += turn;
            turn = (turn + turn / 2).min(LONGEST_TURN.max(first_turn));
        }
        let probe = self.probe.as_ref().map(|probe| &probe.tree);
        for tree in self.tree.iter().chain(&self.rest).chain(probe) {
            self.portfolio.count(tree);
        }
    }

    /// Returns whether there is more to try. `spent` sums the earlier turns.
    fn take_turn(&mut self, turn: u64, spent: u64, stop: Stop) -> bool {
        let (portfolio, core) = (self.portfolio, &*self.portfolio.presolved.core);
        let has_tree = portfolio.method != Method::LocalSearch && self.index < Tree::room(core);
        let (capped, tree_has_helped) = {
            let findings = portfolio.board.findings();
            let by_tree =
                |step: &Progress| matches!(step.improved_by.as_deref(), Some(TREE | PROBE));
            (
                findings.claim >= Claim::refuting(findings.cutoff()),
                findings.history.iter().any(by_tree),
            )
        };
        let opening = spent < 100 * all_pairs_work(core);
        // On a large network the first prices take seconds, and another thread looks for weights.
        let unsettled = self.flow.as_ref().is_some_and(|flow| !flow.is_settled());
        let prices_first = unsettled && opening && !has_tree && self.index > 0;
        let searches = portfolio.method != Method::BranchAndCut || opening || capped || !has_tree;
        if searches && !prices_first {
            self.search_weights(turn, stop);
        }
        self.bound_root(turn, stop);
        if capped {
            let exhausted = !has_tree || self.search_rest(turn, stop);
            let patience = PATIENCE.min(20_000 * all_pairs_work(core)) + 4 * self.last_success;
            return !exhausted || self.searched < patience;
        }
        // Setting up a tree costs about as much as this, and many runs end sooner.
        if has_tree && !stop.is_due() && spent >= all_pairs_work(core) * core.nodes().len() as u64 {
            // A tree that has improved nothing for long is unlikely to, so it gives way.
            let stalls = portfolio.method == Method::Auto && !tree_has_helped;
            let effort = if stalls {
                turn / (spent / TREE_TRIAL).clamp(1, 5)
            } else {
                turn
            };
            self.search_tree(effort, stop);
            if self.flow.is_some() && spent > FIRST_PROBE && !stop.is_due() {
                self.search_probe(effort / 2, stop);
            }
        }
        true
    }

    fn bound_root(&mut self, effort: u64, stop: Stop) {
        let Portfolio {
            board,
            presolved,
            prices,
            ..
        } = self.portfolio;
        let Some(flow) = self
            .flow
            .as_mut()
            .filter(|flow| !flow.is_finished() && !stop.is_due())
        else {
            return;
        };
        let goal = board.findings().congestion();
        if let Some(bound) = flow.run(effort, goal, stop) {
            board.raise(&bound, &presolved.statements, "root prices");
        }
        if flow.is_settled() {
            flow.prices.clone_into(&mut lock(prices));
        }
    }

    fn search_weights(&mut self, effort: u64, stop: Stop) {
        let portfolio = self.portfolio;
        let better = |(_, congestion): &&(Weights, Ratio)| {
            self.adopted.is_none_or(|known| *congestion < known)
        };
        let news = lock(&portfolio.best_weights)
            .as_ref()
            .filter(better)
            .cloned();
        if let Some((weights, congestion)) = news {
            self.search.adopt(&weights, congestion);
            self.adopted = Some(congestion);
        }
        if !self.priced && portfolio.searches_core {
            let prices = lock(&portfolio.prices).clone();
            self.priced = !prices.is_empty();
            if self.priced {
                self.search.set_prices(&prices);
            }
        }
        self.searched += effort;
        let goal = portfolio.board.findings().bound();
        if let Some((weights, congestion)) = self.search.run(effort, goal, stop) {
            (self.adopted, self.last_success) = (Some(congestion), self.searched);
            portfolio.offer(
                weights,
                portfolio.searches_core,
                congestion,
                "weight search",
            );
        }
    }

    fn search_tree(&mut self, effort: u64, stop: Stop) {
        let portfolio = self.portfolio;
        let Portfolio {
            board,
            presolved,
            exchange,
            closed,
            ..
        } = portfolio;
        let new = || {
            Tree::new(
                portfolio.problem(self.index == 0),
                Arc::clone(exchange),
                Some(&presolved.names),
                self.seed,
            )
        };
        if portfolio.search(self.tree.get_or_insert_with(new), true, effort, stop)
            && !closed.swap(true, Ordering::Relaxed)
        {
            board.prove(
                Claim::refuting(exchange.cutoff()),
                exchange.take_proof(),
                TREE,
            );
        }
    }

    fn search_probe(&mut self, effort: u64, stop: Stop) {
        let portfolio = self.portfolio;
        let Portfolio {
            board, presolved, ..
        } = portfolio;
        let (bound, cutoff) = {
            let findings = board.findings();
            (findings.bound(), findings.cutoff())
        };
        if self
            .probe
            .as_ref()
            .is_none_or(|probe| probe.is_over(bound, cutoff))
        {
            let Some(plan) = Probe::plan(self.probe.as_ref(), &presolved.core, bound, cutoff)
            else {
                return;
            };
            let exchange = Arc::new(Exchange::new(board.start_proof(&presolved.statements), 1));
            let tree = Tree::new(
                portfolio.problem(false),
                Arc::clone(&exchange),
                Some(&presolved.names),
                self.seed,
            );
            if let Some(old) = self.probe.replace(Probe::new(plan, tree, exchange)) {
                portfolio.count(&old.tree);
            }
        }
        let Some(probe) = &mut self.probe else { return };
        probe.spent += effort;
        if portfolio.search(&mut probe.tree, true, effort, stop) {
            board.prove(
                Claim::refuting(probe.exchange.cutoff()),
                probe.exchange.take_proof(),
                PROBE,
            );
        }
    }

    /// Returns whether there is nothing left for it to find.
    fn search_rest(&mut self, effort: u64, stop: Stop) -> bool {
        let portfolio = self.portfolio;
        // The feasibility LP does not count changed weights, so its answers would all be refused.
        let useless = self.index > 0 || portfolio.core_constraints.max_changes.is_some();
        useless
            || portfolio.search(
                self.rest
                    .get_or_insert_with(|| Tree::alone(portfolio.problem(false), self.seed)),
                false,
                effort,
                stop,
            )
    }
}
