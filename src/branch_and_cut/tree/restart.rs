//! Restarts, at which a tree drops learnt clauses and exchanges some with the other threads' trees.
//!
//! Their intervals follow Luby, Sinclair and Zuckerman 1993, "Optimal speedup of Las Vegas
//! algorithms".

use super::Tree;
use crate::branch_and_cut::clauses::Clause;
use crate::branch_and_cut::proof_log::ProofLog;
use crate::branch_and_cut::trail::Conflict;
use crate::sync::lock;

/// The conflicts in the shortest run between restarts.
const RESTART_UNIT: u64 = 30;

impl Tree<'_> {
    /// Returns to the root; once that is propagated, drops clauses and exchanges others.
    pub(super) fn restart(&mut self) {
        if self.node.trail.level() > 0 {
            return self.node.backtrack(0);
        }
        self.restarts += 1;
        self.next_restart = self.counters.conflicts + RESTART_UNIT * luby(self.restarts);
        if self.node.clauses.all.len() > self.next_reduction {
            self.log
                .iter_mut()
                .for_each(|log| log.root_facts(&self.node));
            let dropped = self.node.clauses.reduce(&self.node.trail);
            self.next_reduction =
                (self.next_reduction + 300).max(self.node.clauses.all.len() + 1000);
            if let Some(log) = &mut self.log {
                log.forget(
                    dropped
                        .iter()
                        .filter(|clause| !clause.shared)
                        .map(|clause| clause.id),
                );
            }
        }
        if self.exchange.is_shared
            && let Err(conflict) = self.trade()
        {
            self.close(conflict);
        }
    }

    fn trade(&mut self) -> Result<(), Conflict> {
        self.log.iter_mut().for_each(ProofLog::flush);
        let mut shared = lock(&self.exchange.clauses);
        shared.append(&mut self.outbox);
        let new = &shared[std::mem::replace(&mut self.imported, shared.len())..];
        for clause in new.iter().filter(|clause| clause.author != self.name) {
            self.node.add_at_root(Clause::new(
                clause.lits.clone(),
                clause.id,
                clause.glue,
                true,
            ))?;
        }
        Ok(())
    }
}

/// The `index`-th of 1, 1, 2, 1, 1, 2, 4, …, counted from 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
