//! One thread's searches, which take turns as its schedule says.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::parts::Parts;
use super::probe::Probes;
use super::schedule::{Role, Schedule, Situation};
use super::shared::Portfolio;
use crate::bound::LagrangianBound;
use crate::branch_and_cut::Tree;
use crate::local_search::WeightSearch;
use crate::network::{Ratio, Ties, Weights};
use crate::paths::all_pairs_work;
use crate::solve::Method;
use crate::solve::store::Improver;
use crate::stop::Stop;
use crate::sync::lock;

/// 2^64 over the golden ratio, which spreads the workers' seeds.
const SEED_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

pub(in crate::solve) struct Worker<'a> {
    portfolio: &'a Portfolio<'a>,
    schedule: Schedule,
    seed: u64,
    index: usize,
    lagrangian: Option<LagrangianBound<'a>>,
    search: WeightSearch<'a>,
    /// The best congestion that the weight search knows of, and whether it has the root's prices.
    adopted: Option<Ratio>,
    priced: bool,
    /// The weight search's work so far, and at its last success.
    searched: u64,
    last_success: u64,
    /// This thread's part of the shared tree.
    tree: Option<Tree<'a>>,
    probes: Probes<'a>,
    parts: Parts<'a>,
    /// Looks for valid weights among the routings above a capped bound.
    above_cap: Option<Tree<'a>>,
}

impl<'a> Worker<'a> {
    /// `index` counts the portfolio's threads from 0.
    pub fn new(portfolio: &'a Portfolio<'a>, index: usize) -> Self {
        let Portfolio { store, options, .. } = portfolio;
        let core = &*portfolio.presolved.core;
        let seed = options
            .seed
            .wrapping_add((index as u64).wrapping_mul(SEED_STEP));
        let search = if portfolio.searches_core {
            WeightSearch::new(core, &portfolio.core_constraints, seed)
        } else {
            WeightSearch::new(store.instance, store.constraints, seed)
        };
        // The last thread with a tree, or the second if none has one.
        let keeps_bounds = index + 1 == options.threads.min(Tree::room(core).max(2));
        let role = Role {
            method: options.method,
            is_first: index == 0,
            has_tree: options.method != Method::LocalSearch && index < Tree::room(core),
            keeps_bounds,
            // A certificate has no parts beside pinned paths.
            has_parts: keeps_bounds
                && options.method != Method::LocalSearch
                && store.constraints.fixed.is_empty(),
            run: all_pairs_work(core),
            nodes: core.nodes().len() as u64,
            arcs: core.arcs().len() as u64,
            has_loose_bound: store.constraints.spans_states()
                || store.constraints.ties == Ties::Split,
        };
        Self {
            portfolio,
            schedule: Schedule::new(role),
            seed,
            index,
            lagrangian: role
                .keeps_bounds
                .then(|| LagrangianBound::new(core, store.constraints.ties)),
            search,
            adopted: None,
            priced: false,
            searched: 0,
            last_success: 0,
            tree: None,
            probes: Probes::new(portfolio, seed),
            above_cap: None,
            parts: Parts::new(portfolio, seed),
        }
    }

    /// Returns false once the store's search is over, nothing is left to try, or `stop` was due.
    pub fn take_turn(&mut self, stop: Stop) -> bool {
        let stop = stop.or_when(&self.portfolio.store.halt);
        if stop.is_due() {
            return false;
        }
        let situation = self.situation();
        let turn = self.schedule.next_turn(situation);
        let in_time = |effort: Option<u64>| effort.filter(|_| !stop.is_due());
        if let Some(effort) = turn.weight_search {
            self.search_weights(effort, stop);
        }
        if let Some(effort) = in_time(turn.lagrangian) {
            self.raise_lagrangian_bound(effort, stop);
        }
        if let Some(effort) = in_time(turn.tree) {
            self.search_tree(effort, stop);
        }
        if let Some(effort) = in_time(turn.probe) {
            self.probes.run(effort, stop);
        }
        if let Some(effort) = in_time(turn.parts) {
            self.parts.run(effort, stop);
        }
        let may_find_more =
            (turn.above_cap).is_some_and(|effort| self.search_above_cap(effort, stop));
        !situation.capped
            || may_find_more
            || self.searched < self.schedule.patience(self.last_success)
    }

    /// The sum of the lengths of its turns.
    pub fn spent(&self) -> u64 {
        self.schedule.spent()
    }

    /// Gives the store the work of its trees, and what fewer changes buy.
    pub fn finish(self) {
        self.portfolio.store.offer_frontier(&self.search);
        for tree in itertools::chain!(&self.tree, &self.above_cap, self.probes.tree()) {
            self.portfolio.count(tree);
        }
    }

    fn situation(&self) -> Situation {
        let findings = self.portfolio.store.findings();
        Situation {
            capped: findings.is_capped(),
            tree_has_helped: findings.was_improved_by(Improver::Tree)
                || findings.was_improved_by(Improver::Probe),
            gap: findings.gap(),
            parts_idle: self.parts.idle(),
            prices_unsettled: (self.lagrangian.as_ref()).is_some_and(|bound| !bound.is_settled()),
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
        if let Some(weights) = lock(&portfolio.suggestions).pop() {
            self.search.suggest(&weights);
        }
        self.searched += effort;
        let goal = portfolio.store.findings().bound();
        if let Some((weights, congestion)) = self.search.run(effort, goal, stop) {
            (self.adopted, self.last_success) = (Some(congestion), self.searched);
            portfolio.offer(
                weights,
                portfolio.searches_core,
                congestion,
                Improver::WeightSearch,
            );
        }
    }

    fn raise_lagrangian_bound(&mut self, effort: u64, stop: Stop) {
        let Portfolio {
            store,
            presolved,
            prices,
            ..
        } = self.portfolio;
        let Some(lagrangian) = &mut self.lagrangian else {
            return;
        };
        let goal = store.findings().congestion();
        if let Some(bound) = lagrangian.run(effort, goal, stop) {
            store.raise(bound, presolved.scope(), Improver::RootPrices);
        }
        if lagrangian.is_settled() {
            lagrangian.prices.clone_into(&mut lock(prices));
        }
        // Under splitting there is no other bound.
        let constraints = store.constraints;
        if lagrangian.is_finished()
            && constraints.ties == Ties::Split
            && !constraints.spans_states()
        {
            let bound = store.findings().bound();
            store.cap(bound);
        }
    }

    fn search_tree(&mut self, effort: u64, stop: Stop) {
        let portfolio = self.portfolio;
        let new = || portfolio.tree(Arc::clone(&portfolio.exchange), self.index == 0, self.seed);
        if portfolio.refute(self.tree.get_or_insert_with(new), effort, stop)
            && !portfolio.closed.swap(true, Ordering::Relaxed)
        {
            portfolio.conclude(&portfolio.exchange, Improver::Tree);
        }
    }

    /// Returns whether it may still find something.
    fn search_above_cap(&mut self, effort: u64, stop: Stop) -> bool {
        let portfolio = self.portfolio;
        let new = || portfolio.tree(Arc::default(), false, self.seed);
        // The feasibility LP does not know the current weights, so its answers would all be refused.
        !portfolio.core_constraints.is_anchored()
            && !portfolio.improve(self.above_cap.get_or_insert_with(new), effort, stop)
    }
}
