//! What the trees of several threads share while they refute one cutoff: their short clauses, and
//! one proof.
//!
//! The cutoff only falls, so a clause that held under an earlier one still holds. A tree writes a
//! lemma to the proof before it publishes the clause, so the proof stays in order.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::layout::Lit;
use crate::network::Ratio;
use crate::proof::Proof;
use crate::sync::lock;

pub(super) struct SharedClause {
    pub author: u64,
    pub id: u64,
    pub glue: u32,
    pub lits: Vec<Lit>,
}

#[derive(Default)]
pub(crate) struct Exchange {
    pub(super) clauses: Mutex<Vec<SharedClause>>,
    /// Whether more than one tree takes part.
    pub(super) is_shared: bool,
    next_id: AtomicU64,
    cutoff: Mutex<Option<Ratio>>,
    pub(super) proof: Option<Arc<Mutex<Proof>>>,
}

impl Exchange {
    pub fn new(proof: Option<Proof>, trees: usize) -> Self {
        Self {
            proof: proof.map(|proof| Arc::new(Mutex::new(proof))),
            is_shared: trees > 1,
            ..Self::default()
        }
    }

    /// A name for a lemma, or for a tree.
    pub(super) fn fresh_id(&self) -> u64 {
        self.next_id.fetch_add(1, Ordering::Relaxed)
    }

    pub(super) fn lower_cutoff(&self, cutoff: Ratio) {
        let mut least = lock(&self.cutoff);
        *least = Some(least.map_or(cutoff, |least| least.min(cutoff)));
    }

    /// The lowest cutoff that any tree has used, and so the one that a refutation holds for.
    pub fn cutoff(&self) -> Option<Ratio> {
        *lock(&self.cutoff)
    }

    /// Hands over the proof. Later lemmas are discarded.
    pub fn take_proof(&self) -> Option<Proof> {
        self.proof
            .as_ref()
            .map(|proof| std::mem::take(&mut *lock(proof)))
    }
}
