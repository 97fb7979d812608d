//! The LP relaxation at a node of the search, with lazily separated cuts.
//!
//! A variable x(pair, arc) in [0, 1] says how much of the pair's path uses the arc. The rows are
//! flow conservation, delay bounds, hop limits, loads and cuts. The weights and their big-M rows
//! are left out, since they add nothing to the bound. Floating point only proposes: a node is
//! refuted by a [`Combination`] of rows that was verified in integers.

mod combination;
mod domains;
mod pool;
mod premises;
mod program;
#[cfg(test)]
mod tests;
mod unit_flow;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use combination::Combination;

use crate::cuts::{Cut, Cuts, Literal, Origin, Point, Precedence, Separator, Subpath};
use crate::lp::Unsolved;
use crate::network::Instance;
use crate::stop::Stop;
use domains::Domains;
use pool::Pool;
use program::{Goal, NodeProgram};

/// Beyond this many pairs times arcs, even a point is too large to keep.
const MAX_VARIABLES: usize = 1 << 24;
/// The most rounds of cuts for one goal at one node.
const MAX_ROUNDS: usize = 30;
/// The rounds end once this many in a row have each raised the objective by less than [`PROGRESS`].
const PATIENCE: usize = 4;
const PROGRESS: f64 = 1e-4;

/// What the LP says of a node. It is empty after a limit or a numerical failure.
#[derive(Debug, Default)]
pub(crate) struct NodeLp {
    /// The proof that no routing fits the node.
    pub refutation: Option<Combination>,
    /// The least congestion of the LP with its cuts, if asked for. It is not exact.
    pub congestion: Option<f64>,
}

/// The relaxation of one instance, with the cuts found so far.
pub(crate) struct Relaxation<'a> {
    instance: &'a Instance,
    separators: Vec<Arc<dyn Separator>>,
    pool: Pool,
    solves: u64,
    cut_counts: BTreeMap<String, u64>,
}

impl<'a> Relaxation<'a> {
    pub(crate) fn new(instance: &'a Instance, cuts: Cuts, users: &[Arc<dyn Separator>]) -> Self {
        let mut separators: Vec<Arc<dyn Separator>> = Vec::new();
        if cuts.has_subpath() {
            separators.push(Arc::new(Subpath));
        }
        if cuts.has_precedence() {
            separators.push(Arc::new(Precedence::new(instance)));
        }
        separators.extend_from_slice(users);
        Self {
            instance,
            separators,
            pool: Pool::default(),
            solves: 0,
            cut_counts: BTreeMap::new(),
        }
    }

    /// How many LPs were solved, the duals included.
    pub(crate) fn solves(&self) -> u64 {
        self.solves
    }

    /// How many cuts each family has added to the pool.
    pub(crate) fn cut_counts(&self) -> BTreeMap<String, u64> {
        self.cut_counts.clone()
    }

    /// Keeps a conflict from the feasibility LP as a cut, if it is on pairs with demands.
    pub(crate) fn add_conflict(&mut self, id: u64, clause: Vec<Literal>) {
        let cut = Cut::derived(Origin::Conflict { id }, clause);
        if let Some(linear) = cut.linear(self.instance) {
            self.pool.insert(cut, linear);
        }
    }

    /// Tries to refute the node at which `known` holds and `allowed`, by row,
    /// is the most load.
    pub(crate) fn solve(
        &mut self,
        known: &dyn Fn(Literal) -> Option<bool>,
        allowed: &[u64],
        want_congestion: bool,
        stop: Stop,
    ) -> NodeLp {
        let mut lp = NodeLp::default();
        if self.instance.pairs().len() * self.instance.arcs().len() > MAX_VARIABLES {
            return lp;
        }
        let domains = Domains::new(self.instance, known, allowed);
        self.pool.begin_node();
        if want_congestion {
            lp.congestion = self.cut_rounds(&domains, Goal::Congestion, stop).ok();
        }
        if self.cut_rounds(&domains, Goal::Feasibility, stop) == Err(Unsolved::Infeasible) {
            lp.refutation = premises::disconnection(&domains).or_else(|| {
                self.solves += 1;
                let program = NodeProgram::new(&domains, &self.pool, Goal::Excess);
                premises::explain(&domains, program.multipliers(stop)?, stop)
            });
        }
        lp
    }

    /// Solves and separates until nothing is violated or the objective tails off; returns that.
    fn cut_rounds(&mut self, domains: &Domains, goal: Goal, stop: Stop) -> Result<f64, Unsolved> {
        let (mut best, mut stalled) = (None, 0);
        for _ in 0..MAX_ROUNDS {
            self.solves += 1;
            let (objective, point) = match NodeProgram::new(domains, &self.pool, goal).solve(stop) {
                Err(Unsolved::Unknown) => break,
                solved => solved?,
            };
            let rose = best.is_none_or(|best| objective > best * (1.0 + PROGRESS));
            stalled = if rose { 0 } else { stalled + 1 };
            best = Some(objective);
            if stalled == PATIENCE || !self.separate(&point, domains) {
                break;
            }
        }
        best.ok_or(Unsolved::Unknown)
    }

    /// Whether it put violated cuts into the LP.
    fn separate(&mut self, point: &Point, domains: &Domains) -> bool {
        for separator in &self.separators {
            let mut added = 0;
            for cut in separator.separate(self.instance, point) {
                let linear = cut
                    .linear(self.instance)
                    .filter(|linear| point.violates(linear));
                added += u64::from(linear.is_some_and(|linear| self.pool.insert(cut, linear)));
            }
            *self.cut_counts.entry(separator.name().into()).or_default() += added;
        }
        self.pool.activate(point, 50 + domains.free_count() / 4)
    }
}
