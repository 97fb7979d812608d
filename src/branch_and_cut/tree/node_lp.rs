//! The LP relaxation at a node: when it runs, and how its refutation closes the node.

use super::Tree;
use crate::branch_and_cut::options::LpUse;
use crate::branch_and_cut::proof_log::Closing;
use crate::branch_and_cut::relaxation::Combination;
use crate::cuts::Origin;
use crate::stop::Stop;

/// Under [`LpUse::Auto`], the root counts as staying open after this much work.
const OPEN_ROOT: u64 = 1_000_000_000;
/// Under [`LpUse::Auto`], the root LP is solved if it has at most this many free variables.
const MAX_ROOT_LP: usize = 6000;

impl Tree<'_> {
    /// The LP and its cut rounds, if they are due at this node.
    pub(super) fn solve_lp(&mut self, stop: Stop) -> Option<Combination> {
        let first = self.node.trail.level() == 0 && !self.root_lp_tried;
        let always = self.problem.lp?.usage == LpUse::Always;
        if !(always || first && self.work() > OPEN_ROOT) {
            return None;
        }
        self.root_lp_tried |= first;
        let (layout, trail) = (&self.node.layout, &self.node.trail);
        let pair_arcs = || itertools::iproduct!(layout.instance.pair_ids(), 0..layout.arcs);
        let free = pair_arcs()
            .filter(|&(pair, arc)| {
                trail
                    .value(layout.lit(layout.pair_route(pair), arc))
                    .is_none()
            })
            .count();
        if free == 0 || !always && free > MAX_ROOT_LP {
            return None;
        }
        let known = |literal| trail.value(layout.pack(literal)?);
        let lp = self
            .relaxation
            .as_mut()?
            .solve(&known, &self.node.loads.limits, first, stop);
        self.work += 20 * (free * free) as u64;
        if first {
            self.counters.root_lp_bound = lp.congestion;
        }
        lp.refutation
    }

    pub(super) fn close_by_lp(&mut self, combination: Combination) {
        let layout = &self.node.layout;
        let premises: Vec<_> = combination
            .premises
            .iter()
            .filter_map(|&literal| layout.pack(literal))
            .collect();
        let (mut ids, mut passing) = (Vec::new(), Vec::new());
        if let Some(log) = &mut self.log {
            for (cut, _) in &combination.cuts {
                ids.push(if let Origin::Conflict { id } = cut.origin {
                    id
                } else {
                    let id = self.exchange.fresh_id();
                    log.cut(layout, id, cut);
                    passing.push(id);
                    id
                });
            }
        }
        self.learn(&premises, &Closing::Lp(combination, ids));
        if let Some(log) = &mut self.log {
            log.forget(passing.into_iter());
        }
    }
}
