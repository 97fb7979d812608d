//! Raises the bound of a run that will not close, by refuting a cutoff inside the gap.
//!
//! The shared tree proves nothing until it closes. A probe is a tree of its own with a lower
//! cutoff, which closes sooner. After a success the next probe aims further; after a failure, nearer.

use std::sync::Arc;

use crate::bound::Grid;
use crate::branch_and_cut::{Exchange, Tree};
use crate::network::{Instance, Ratio};

#[derive(Clone, Copy)]
pub(super) struct Plan {
    cutoff: Ratio,
    /// The share of the gap that it aims to close.
    reach: f64,
    budget: u64,
}

pub(super) struct Probe<'a> {
    plan: Plan,
    pub tree: Tree<'a>,
    pub exchange: Arc<Exchange>,
    pub spent: u64,
}

impl<'a> Probe<'a> {
    pub fn new(plan: Plan, mut tree: Tree<'a>, exchange: Arc<Exchange>) -> Self {
        tree.lower_cutoff(plan.cutoff);
        Self {
            plan,
            tree,
            exchange,
            spent: 0,
        }
    }

    pub fn is_over(&self, bound: Ratio, cutoff: Option<Ratio>) -> bool {
        self.plan.cutoff <= bound
            || cutoff.is_some_and(|cutoff| cutoff <= self.plan.cutoff)
            || self.spent > self.plan.budget
    }

    /// The probe after `last`, unless no congestion is possible strictly inside the gap.
    pub fn plan(
        last: Option<&Self>,
        instance: &Instance,
        bound: Ratio,
        cutoff: Option<Ratio>,
    ) -> Option<Plan> {
        let (reach, budget) = match last.map(|last| last.plan) {
            None => (0.25, 300_000_000),
            Some(last) if last.cutoff <= bound => ((last.reach * 1.5).min(0.5), last.budget),
            Some(last) => (last.reach / 2.0, last.budget * 2),
        };
        let aim = bound.to_f64() + reach * (cutoff?.to_f64() - bound.to_f64());
        let rows = itertools::iproduct!(Grid::of(instance), instance.arcs());
        let above = rows.filter_map(|(grid, arc)| {
            let steps = (aim * arc.capacity as f64 / grid.step as f64) as u64;
            Ratio::new(steps.checked_add(1)?.checked_mul(grid.step)?, arc.capacity)
        });
        let target = above.filter(|&target| target > bound).min()?;
        (Some(target) < cutoff).then_some(Plan {
            cutoff: target,
            reach,
            budget,
        })
    }
}
