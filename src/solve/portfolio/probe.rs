//! Destructive bounds (Klein and Scholl 1999, "Computing lower bounds by destructive improvement"):
//! they raise the bound of a run that will not close, by refuting a cutoff inside the gap.
//!
//! The shared tree proves nothing until it closes. A *probe* is a tree of its own with a lower
//! cutoff, which closes sooner. After a success the next probe aims further; after a failure it
//! aims nearer, with twice the budget and the same tree, whose clauses hold below a lower cutoff too.

use std::sync::Arc;

use super::shared::Portfolio;
use crate::bound::Grid;
use crate::branch_and_cut::{Exchange, Tree};
use crate::network::{Instance, Ratio};
use crate::solve::store::Improver;
use crate::stop::Stop;

/// The share of the gap that the first probe aims to close, and the work that it may take.
const FIRST_REACH: f64 = 0.25;
const FIRST_BUDGET: u64 = 300_000_000;
/// A success multiplies the share by this, up to a limit.
const REACH_GROWTH: f64 = 1.5;
const MAX_REACH: f64 = 0.5;

#[derive(Clone, Copy)]
struct Aim {
    cutoff: Ratio,
    /// The share of the gap that it would close.
    reach: f64,
    budget: u64,
}

impl Aim {
    /// The aim after `last`, unless no congestion is possible strictly inside the gap.
    fn after(last: Option<Self>, instance: &Instance, bound: Ratio, cutoff: Ratio) -> Option<Self> {
        let (reach, budget) = match last {
            None => (FIRST_REACH, FIRST_BUDGET),
            Some(last) if last.cutoff <= bound => {
                ((last.reach * REACH_GROWTH).min(MAX_REACH), last.budget)
            }
            Some(last) => (last.reach / 2.0, last.budget.saturating_mul(2)),
        };
        let aim = bound.to_f64() + reach * (cutoff.to_f64() - bound.to_f64());
        let capacities = || instance.arcs().iter().map(|arc| arc.capacity);
        let above = Grid::of(instance)
            .into_iter()
            .filter_map(|grid| grid.next_above(aim, capacities()));
        let target = above.min()?;
        (bound < target && target < cutoff).then_some(Self {
            cutoff: target,
            reach,
            budget,
        })
    }
}

struct Probe<'a> {
    aim: Aim,
    tree: Tree<'a>,
    exchange: Arc<Exchange>,
    spent: u64,
}

impl Probe<'_> {
    fn is_over(&self, bound: Ratio, cutoff: Ratio) -> bool {
        self.aim.cutoff <= bound || cutoff <= self.aim.cutoff || self.spent > self.aim.budget
    }
}

/// One probe after another.
pub(super) struct Probes<'a> {
    portfolio: &'a Portfolio<'a>,
    seed: u64,
    current: Option<Probe<'a>>,
}

impl<'a> Probes<'a> {
    pub fn new(portfolio: &'a Portfolio<'a>, seed: u64) -> Self {
        Self {
            portfolio,
            seed,
            current: None,
        }
    }

    pub fn tree(&self) -> Option<&Tree<'a>> {
        Some(&self.current.as_ref()?.tree)
    }

    pub fn run(&mut self, effort: u64, stop: Stop) {
        let portfolio = self.portfolio;
        if let Some(probe) = self.open_probe() {
            probe.spent += effort;
            if portfolio.refute(&mut probe.tree, effort, stop) {
                portfolio.conclude(&probe.exchange, Improver::Probe);
            }
        }
    }

    /// The current probe, or a new one if that is over.
    fn open_probe(&mut self) -> Option<&mut Probe<'a>> {
        let Portfolio {
            store, presolved, ..
        } = self.portfolio;
        let (bound, cutoff) = {
            let findings = store.findings();
            (findings.bound(), findings.cutoff()?)
        };
        let last = self.current.as_ref();
        if last.is_none_or(|probe| probe.is_over(bound, cutoff)) {
            let aim = Aim::after(last.map(|last| last.aim), &presolved.core, bound, cutoff)?;
            if let Some(probe) = (self.current.as_mut()).filter(|last| aim.cutoff < last.aim.cutoff)
            {
                probe.tree.lower_cutoff(aim.cutoff);
                (probe.aim, probe.spent) = (aim, 0);
                return self.current.as_mut();
            }
            let exchange = Arc::new(Exchange::new(store.start_proof(presolved.scope()), 1));
            let mut tree = self.portfolio.tree(Arc::clone(&exchange), false, self.seed);
            tree.lower_cutoff(aim.cutoff);
            if let Some(old) = self.current.replace(Probe {
                aim,
                tree,
                exchange,
                spent: 0,
            }) {
                self.portfolio.count(&old.tree);
            }
        }
        self.current.as_mut()
    }
}
