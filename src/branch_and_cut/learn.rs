//! Turns a closed node into a clause, by resolution back to the first unique implication point
//! (Marques-Silva and Sakallah 1999, "GRASP: a search algorithm for propositional satisfiability").
//!
//! Besides the clause it lists the deductions that lead from the clause's negation to the conflict.
//! They are the lemma's proof in the certificate.

use std::collections::BinaryHeap;

use super::layout::Lit;
use super::propagate::Propagator;
use super::trail::Reason;

/// How far back the test for a redundant literal looks.
const MAX_DEPTH: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    /// Its negation is in the clause.
    Assumed,
    /// It follows from assumed literals.
    Derived,
    /// It was not found to follow.
    Independent,
}

#[derive(Default)]
pub(super) struct Learner {
    /// By position on the trail.
    marks: Vec<Mark>,
    touched: Vec<usize>,
    /// Assumed positions, the latest on top.
    open: BinaryHeap<usize>,
    premises: Vec<Lit>,
    /// The clause, latest literal first.
    pub clause: Vec<Lit>,
    /// The positions that the analysis went through.
    pub involved: Vec<usize>,
}

impl Learner {
    /// Learns from true literals that cannot hold together.
    pub fn analyse(&mut self, node: &mut Propagator, conflict: &[Lit]) {
        for position in self.touched.drain(..) {
            self.marks[position] = Mark::Unseen;
        }
        self.marks
            .resize(self.marks.len().max(node.trail.len()), Mark::Unseen);
        self.involved.clear();
        self.clause.clear();
        conflict.iter().for_each(|&lit| self.assume(node, lit));
        let level = |node: &Propagator, position: usize| node.trail.entries[position].level;
        let mut kept = Vec::new();
        while let Some(latest) = self.open.pop() {
            let alone = self
                .open
                .peek()
                .is_none_or(|&next| level(node, next) < level(node, latest));
            let entry = node.trail.entries[latest];
            if kept.is_empty() && !alone {
                self.marks[latest] = Mark::Derived;
                let mut premises = std::mem::take(&mut self.premises);
                node.explain(Some(entry.lit), entry.reason, latest, &mut premises);
                premises.drain(..).for_each(|lit| self.assume(node, lit));
                self.premises = premises;
                if let Reason::Clause(index) = entry.reason {
                    node.clauses.touch(index);
                }
            } else {
                kept.push(latest);
            }
        }
        let levels = kept.iter().fold(0, |levels, &position| {
            levels | 1 << (level(node, position) % 64)
        });
        for (rank, position) in kept.into_iter().enumerate() {
            if rank > 0 && self.follows(node, position, levels, 0) {
                self.marks[position] = Mark::Derived;
            } else {
                self.clause.push(!node.trail.entries[position].lit);
            }
        }
    }

    fn assume(&mut self, node: &Propagator, lit: Lit) {
        debug_assert!(node.trail.is_true(lit));
        if node.trail.is_true_at_root(lit) {
            return;
        }
        let position = node.trail.position(lit);
        if self.marks[position] == Mark::Unseen {
            self.marks[position] = Mark::Assumed;
            self.touched.push(position);
            self.involved.push(position);
            self.open.push(position);
        }
    }

    /// Whether the literal at `position` follows from earlier assumed ones by cheap rules. Only
    /// literals on the clause's `levels` can.
    fn follows(
        &mut self,
        node: &mut Propagator,
        position: usize,
        levels: u64,
        depth: usize,
    ) -> bool {
        let entry = node.trail.entries[position];
        if depth > MAX_DEPTH || !entry.reason.is_cheap() || levels >> (entry.level % 64) & 1 == 0 {
            return false;
        }
        let start = self.premises.len();
        node.explain(Some(entry.lit), entry.reason, position, &mut self.premises);
        let follows = (start..self.premises.len()).all(|index| {
            let premise = self.premises[index];
            if node.trail.is_true_at_root(premise) {
                return true;
            }
            let at = node.trail.position(premise);
            if self.marks[at] == Mark::Unseen {
                let follows = self.follows(node, at, levels, depth + 1);
                self.marks[at] = if follows {
                    Mark::Derived
                } else {
                    Mark::Independent
                };
                self.touched.push(at);
            }
            self.marks[at] != Mark::Independent
        });
        self.premises.truncate(start);
        follows
    }

    /// The positions to derive again from the clause's negation, in order.
    pub fn derivation(&self) -> Vec<usize> {
        let mut derived: Vec<_> = self
            .touched
            .iter()
            .copied()
            .filter(|&at| self.marks[at] == Mark::Derived)
            .collect();
        derived.sort_unstable();
        derived
    }
}
