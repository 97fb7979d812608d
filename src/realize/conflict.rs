//! Proofs that no weights exist.
//!
//! Each row says that an alternative is strictly longer than a segment. If some positive multiples
//! of the rows put no arc more often on alternatives than on segments, then the alternatives
//! together are no longer than the segments under any positive weights: a contradiction. By Farkas'
//! lemma there are such multiples whenever the LP is infeasible. Arcs that leave a LAN weigh 0, and
//! are not counted.

use itertools::Itertools;
use num_bigint::BigUint;

use crate::network::ArcId;

/// Why there are no weights to show: a conflict, or `None` after a limit or a numerical failure.
pub(super) type Failure = Option<Conflict>;

/// Rows whose sum is contradictory, confirmed in exact arithmetic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conflict {
    pub rows: Vec<Detour>,
}

/// A positive multiple of "`alternative` is strictly longer than `segment`".
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Detour {
    pub multiplier: BigUint,
    /// The index of the path that contains the segment.
    pub path: usize,
    pub segment: Vec<ArcId>,
    /// A path between the segment's ends that shares no other node with it.
    pub alternative: Vec<ArcId>,
}

impl Conflict {
    /// The indices of the paths involved, ascending.
    pub(super) fn paths(&self) -> Vec<usize> {
        self.rows
            .iter()
            .map(|row| row.path)
            .sorted_unstable()
            .dedup()
            .collect()
    }
}
