//! Closes a node: learns a clause, writes its lemma, and jumps back.

use super::Tree;
use crate::branch_and_cut::clauses::Clause;
use crate::branch_and_cut::exchange::SharedClause;
use crate::branch_and_cut::layout::Lit;
use crate::branch_and_cut::proof_log::{Closing, ProofLog};
use crate::branch_and_cut::trail::Conflict;

/// Clauses that span more levels than this are of little use to another tree.
const MAX_SHARED_GLUE: u32 = 12;

impl Tree<'_> {
    /// Closes the node, and keeps the conflict itself as a cut beside what is learnt from it.
    pub(super) fn close_and_keep(&mut self, mut premises: Vec<Lit>, closing: &Closing) {
        let trail = &self.node.trail;
        premises.retain(|&lit| !trail.is_true_at_root(lit));
        premises.sort_unstable_by_key(|&lit| std::cmp::Reverse(trail.position(lit)));
        premises.dedup();
        let clause = self.state(premises.iter().map(|&lit| !lit).collect(), 0, &[], closing);
        let reason = self.node.clauses.add(clause);
        self.close(Conflict { lit: None, reason });
    }

    pub(super) fn close(&mut self, Conflict { lit, reason }: Conflict) {
        let mut premises = Vec::new();
        if self.node.trail.level() > 0 {
            self.node
                .explain(lit, reason, self.node.trail.len(), &mut premises);
            premises.extend(lit.map(|lit| !lit));
        }
        self.learn(&premises, &Closing::Rule(lit, reason));
    }

    /// Learns a clause from true literals that cannot hold together, and jumps back to where it
    /// first implies something.
    pub(super) fn learn(&mut self, premises: &[Lit], closing: &Closing) {
        self.counters.conflicts += 1;
        self.learner.analyse(&mut self.node, premises);
        let trail = &self.node.trail;
        for &position in &self.learner.involved {
            (self.branching).bump(&self.node.layout, trail.entries[position].lit);
        }
        self.branching.decay();
        let lits = self.learner.clause.clone();
        let mut levels: Vec<_> = lits
            .iter()
            .map(|&lit| trail.entries[trail.position(lit)].level as usize)
            .collect();
        levels.dedup();
        let derivation = if self.log.is_some() {
            self.learner.derivation()
        } else {
            Vec::new()
        };
        let clause = self.state(lits, levels.len() as u32, &derivation, closing);
        let Some(&implied) = clause.lits.first() else {
            self.refuted = true;
            return self.log.iter_mut().for_each(ProofLog::flush);
        };
        self.node.backtrack(levels.get(1).copied().unwrap_or(0));
        let reason = self.node.clauses.add(clause);
        self.node
            .trail
            .assign(implied, reason)
            .expect("the jump back has freed the literal");
    }

    /// Names a new clause, writes its lemma, and queues it for the other trees if it is short.
    fn state(
        &mut self,
        lits: Vec<Lit>,
        glue: u32,
        derivation: &[usize],
        closing: &Closing,
    ) -> Clause {
        let id = self.exchange.fresh_id();
        if let Some(log) = &mut self.log {
            log.lemma(&self.node, id, &lits, derivation, closing);
        }
        let shared = self.exchange.is_shared && glue <= MAX_SHARED_GLUE;
        if shared {
            self.outbox.push(SharedClause {
                author: self.name,
                id,
                glue,
                lits: lits.clone(),
            });
        }
        Clause::new(lits, id, glue, shared)
    }
}
