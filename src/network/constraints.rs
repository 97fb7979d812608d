//! What the weights must meet beyond the instance's own bounds.

use serde::{Deserialize, Serialize};

use super::{ArcId, PairId, Weights};

/// A path that a pair must take.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PinnedPath {
    /// The pair that is pinned.
    pub pair: PairId,
    /// Its arcs, from source to target.
    pub arcs: Vec<ArcId>,
}

impl PinnedPath {
    /// Pins `pair` to `arcs`.
    pub fn new(pair: PairId, arcs: Vec<ArcId>) -> Self {
        Self { pair, arcs }
    }
}

/// The operator's constraints. The solver, the audit and the certificate checker take the same ones.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraints {
    /// Weights run from 1 to this. The default is 65534, since 65535 tells OSPF to drain a link.
    pub max_weight: u32,
    /// The most that the weights on a demand's path may sum to.
    pub max_path_weight: Option<u64>,
    /// An arc and its [`reverse`](super::Arc::reverse) have one weight.
    pub symmetric: bool,
    /// Paths that are given. A pair may be listed more than once.
    pub fixed: Vec<PinnedPath>,
    /// The weights in use today.
    pub current: Option<Weights>,
    /// The most arcs whose weight may differ from `current`.
    pub max_changes: Option<usize>,
}

impl Default for Constraints {
    fn default() -> Self {
        Self {
            max_weight: 65534,
            max_path_weight: None,
            symmetric: false,
            fixed: Vec::new(),
            current: None,
            max_changes: None,
        }
    }
}
