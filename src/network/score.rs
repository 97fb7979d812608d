//! What makes one set of valid weights better than another.

use super::{Constraints, Ratio, Solution};

/// Less is better, field by field: a later one only decides between equals in the earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    /// The worst over all states and matrices.
    pub congestion: Ratio,
    /// That of the intact network.
    pub intact: Ratio,
    /// The arcs whose weight is not the current one; 0 without current weights.
    pub changes: usize,
}

impl Score {
    pub fn of(solution: &Solution, constraints: &Constraints) -> Self {
        Self {
            congestion: solution.congestion,
            intact: solution.intact_congestion(),
            changes: constraints.changes(&solution.weights),
        }
    }
}
