//! The node loop: propagate, solve the LP, test a complete routing, branch.
//!
//! A tree looks for a routing with weights whose loads are within the limits of the cutoff. Each
//! closed node leaves a clause, so the tree can restart, and the cutoff can fall, without losing
//! what was shown. It ends when the root closes.

mod closing;
mod detours;
mod leaf;
mod node_lp;
mod restart;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::branching::Branching;
use super::exchange::{Exchange, SharedClause};
use super::layout::Layout;
use super::learn::Learner;
use super::options::{TreeCounters, TreeProblem};
use super::proof_log::ProofLog;
use super::propagate::Propagator;
use super::relaxation::Relaxation;
use crate::network::{Instance, Ratio, Routing, Weights};
use crate::proof::Scope;
use crate::stop::Stop;

/// The number of learnt clauses at which some are first dropped.
const FIRST_REDUCTION: usize = 2000;

/// Why [`Tree::run`] has returned.
pub(crate) enum Event {
    /// The effort is spent, or the stop is due.
    Paused,
    /// No routing below the cutoff has weights, apart from those set aside.
    Refuted,
    /// A routing below the cutoff that is not refuted, with weights if any were found in range.
    /// The caller must lower the cutoff or set it aside.
    Found(Routing, Option<Weights>),
}

pub(crate) struct Tree<'a> {
    problem: TreeProblem<'a>,
    node: Propagator<'a>,
    learner: Learner,
    branching: Branching,
    relaxation: Option<Relaxation<'a>>,
    /// Whether the LP has been tried at the root.
    root_lp_tried: bool,
    cutoff: Option<Ratio>,
    refuted: bool,
    exchange: Arc<Exchange>,
    log: Option<ProofLog<'a>>,
    /// This tree's id in the exchange, how many of the shared clauses it has read, and its own that
    /// it has yet to publish.
    name: u64,
    imported: usize,
    outbox: Vec<SharedClause>,
    next_restart: u64,
    restarts: u64,
    next_reduction: usize,
    work: u64,
    counters: TreeCounters,
}

impl<'a> Tree<'a> {
    /// Whether the instance is small enough for a tree.
    pub fn fits(instance: &Instance) -> bool {
        Self::room(instance) > 0
    }

    /// How many trees a run may hold for this instance.
    pub fn room(instance: &Instance) -> usize {
        Layout::room(instance)
    }

    /// A tree of its own, without a proof.
    pub fn alone(problem: TreeProblem<'a>, seed: u64) -> Self {
        Self::new(problem, Arc::default(), None, seed)
    }

    /// A tree that shares clauses through `exchange`, and writes to its proof in `scope`.
    pub fn new(
        problem: TreeProblem<'a>,
        exchange: Arc<Exchange>,
        scope: Option<Scope<'a>>,
        seed: u64,
    ) -> Self {
        let TreeProblem {
            instance,
            constraints,
            user,
            lp,
            relaxed,
        } = problem;
        let choices = relaxed.map_or(&[][..], |relaxed| relaxed.0);
        let node = Propagator::new(
            instance,
            constraints.symmetric,
            problem.limits(None),
            choices,
        );
        let mut tree = Self {
            problem,
            learner: Learner::default(),
            branching: Branching::new(&node.layout, choices, seed),
            relaxation: lp.map(|lp| Relaxation::new(instance, lp.cuts, user.separators)),
            root_lp_tried: false,
            cutoff: None,
            refuted: false,
            log: exchange
                .proof
                .clone()
                .zip(scope)
                .map(|(proof, scope)| ProofLog::new(proof, scope)),
            name: exchange.fresh_id(),
            exchange,
            imported: 0,
            outbox: Vec::new(),
            next_restart: 0,
            restarts: 0,
            next_reduction: FIRST_REDUCTION,
            work: 0,
            counters: TreeCounters::default(),
            node,
        };
        if let Err(conflict) = tree.node.assign_givens(constraints) {
            tree.close(conflict);
        }
        tree
    }

    /// From now on looks only for routings strictly below `cutoff`, which is positive.
    pub fn lower_cutoff(&mut self, cutoff: Ratio) {
        if !self.refuted && self.cutoff.is_none_or(|current| cutoff < current) {
            self.cutoff = Some(cutoff);
            self.exchange.lower_cutoff(cutoff);
            self.set_limits(self.problem.limits(self.cutoff));
            if let Some(log) = &mut self.log {
                log.cutoff(cutoff);
            }
        }
    }

    /// Sets the most load of each row. No limit may rise.
    pub fn set_limits(&mut self, limits: Vec<u64>) {
        self.node.backtrack(0);
        self.node.set_limits(limits);
    }

    /// Makes the search keep to these paths where it can.
    pub fn prefer(&mut self, routing: Routing) {
        self.branching.preferred = Some(routing);
    }

    pub fn nodes(&self) -> u64 {
        self.counters.nodes
    }

    pub fn conflicts(&self) -> u64 {
        self.counters.conflicts
    }

    /// The counts of the work done so far.
    pub fn counters(&self) -> TreeCounters {
        let mut counters = self.counters.clone();
        if let Some(relaxation) = &self.relaxation {
            counters.lps = relaxation.solves();
            for (family, count) in relaxation.cut_counts() {
                *counters.cuts.entry(family).or_default() += count;
            }
        }
        counters
    }

    /// After [`Event::Found`], about the least congestion of that routing with its choices divided.
    pub fn flow_congestion(&self) -> f64 {
        let rows = self.problem.instance.row_ids().zip(&self.node.loads.limits);
        let utilisations = rows.map(|(row, &limit)| {
            self.node.prices.utilisation(row) * limit as f64
                / self.problem.instance.row_capacity(row) as f64
        });
        utilisations.fold(0.0, f64::max)
    }

    pub fn work(&self) -> u64 {
        self.work + self.node.work() + self.branching.work
    }

    /// Searches on for about `effort` nanoseconds.
    pub fn run(&mut self, effort: u64, stop: Stop) -> Event {
        let until = self.work().saturating_add(effort);
        while !self.refuted {
            if let Err(conflict) = self.node.propagate(stop) {
                self.close(conflict);
            } else if self.work() > until || stop.is_due() {
                return Event::Paused;
            } else if self.counters.conflicts > self.next_restart {
                self.restart();
            } else if let Some(combination) = self.solve_lp(stop) {
                self.close_by_lp(combination);
            } else if let Some(lit) = self.branching.choose(&self.node) {
                self.counters.nodes += 1;
                self.node.trail.decide(lit);
            } else if let Some(event) = self.test_routing(stop) {
                return event;
            }
        }
        Event::Refuted
    }
}
