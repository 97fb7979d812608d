//! A node at which every pair has its path.

use super::{Event, Tree, detours};
use crate::branch_and_cut::layout::Lit;
use crate::branch_and_cut::options::TreeProblem;
use crate::branch_and_cut::proof_log::Closing;
use crate::cuts::Cut;
use crate::network::Routing;
use crate::realize::{self, Verdict};
use crate::stop::Stop;

impl Tree<'_> {
    /// Excludes the routing just found. The tree then proves nothing.
    pub fn set_aside(&mut self, routing: &Routing) {
        let layout = &self.node.layout;
        let paths = layout.instance.pair_ids().zip(routing.paths());
        let arcs = paths.flat_map(|(pair, path)| {
            path.iter()
                .map(move |arc| layout.lit(layout.pair_route(pair), arc.index()))
        });
        self.close_and_keep(arcs.collect(), &Closing::Unproved);
    }

    /// Every pair has its path: the user's constraints and the feasibility LP have the last word.
    pub(super) fn test_routing(&mut self, stop: Stop) -> Option<Event> {
        let TreeProblem {
            instance,
            constraints,
            user,
            ..
        } = self.problem;
        let mut routing = Routing::default();
        instance
            .pair_ids()
            .for_each(|pair| routing.push(self.node.known_arcs(pair)));
        if let Some(cut) = user.rejection(instance, &routing) {
            match self.violation(&cut) {
                Some(premises) => self.close_and_keep(premises, &Closing::Unproved),
                None => self.set_aside(&routing),
            }
            *self.counters.cuts.entry("lazy".into()).or_default() += 1;
            return None;
        }
        // A part's routing is no answer, so whether it has weights is not worth an LP. But its
        // choices may not fit, which only a settled flow shows.
        if self.problem.relaxed.is_some() {
            self.node.settle_flow();
            let Err(conflict) = self.node.propagate(stop) else {
                return Some(Event::Found(routing, None));
            };
            self.close(conflict);
            return None;
        }
        self.counters.feasibility_lps += 1;
        self.work += (instance.nodes().len() * instance.arcs().len()).pow(2) as u64;
        let paths: Vec<_> = routing.paths().collect();
        match realize::find_weights(instance, &paths, constraints, stop) {
            Verdict::Weights(weights) => Some(Event::Found(routing, Some(weights))),
            Verdict::Conflict(conflict) => {
                self.close_by_weights(&conflict);
                None
            }
            _ if stop.is_due() => Some(Event::Paused),
            Verdict::OutOfRange | Verdict::Unknown => Some(Event::Found(routing, None)),
        }
    }

    fn close_by_weights(&mut self, conflict: &realize::Conflict) {
        *self.counters.cuts.entry("conflict".into()).or_default() += 1;
        let layout = &self.node.layout;
        if let Some(relaxation) = &mut self.relaxation {
            let (premises, detours) = detours::on_pairs(layout, conflict);
            let (clause, id): (Vec<_>, _) = (
                premises.iter().map(|&lit| !lit).collect(),
                self.exchange.fresh_id(),
            );
            if let Some(log) = &mut self.log {
                log.lemma(&self.node, id, &clause, &[], &Closing::Detours(detours));
            }
            relaxation.add_conflict(id, clause.iter().map(|&lit| layout.unpack(lit)).collect());
        }
        let (premises, detours) = detours::general(layout, &self.node.trail, conflict);
        self.close_and_keep(premises, &Closing::Detours(detours));
    }

    /// True literals under which the cut is violated: its terms that are at their largest.
    fn violation(&self, cut: &Cut) -> Option<Vec<Lit>> {
        let (mut sum, mut premises) = (0, Vec::new());
        for &(literal, factor) in cut.terms() {
            self.problem
                .instance
                .find_pair(literal.source, literal.target)?;
            let lit = self.node.layout.pack(literal)?;
            let holds = self.node.trail.value(lit)?;
            sum += i128::from(holds) * i128::from(factor);
            if holds == (factor > 0) {
                premises.push(if holds { lit } else { !lit });
            }
        }
        (sum > cut.bound().into()).then_some(premises)
    }
}
