//! What makes one set of valid weights better than another.

use std::collections::BTreeMap;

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

/// What each number of changes buys: the items that no other beats in both changes and congestion.
#[derive(Clone)]
pub(crate) struct Frontier<T>(BTreeMap<usize, (T, Ratio)>);

impl<T> Default for Frontier<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T> Frontier<T> {
    /// The best with at most this many changes.
    pub fn within(&self, changes: usize) -> Option<&(T, Ratio)> {
        self.0.range(..=changes).next_back().map(|(_, point)| point)
    }

    pub fn insert(&mut self, changes: usize, item: T, congestion: Ratio) {
        if self.within(changes).is_none_or(|best| congestion < best.1) {
            (self.0).retain(|&other, point| other < changes || point.1 < congestion);
            self.0.insert(changes, (item, congestion));
        }
    }

    /// By rising changes, and so by falling congestion.
    pub fn points(&self) -> impl Iterator<Item = &(T, Ratio)> {
        self.0.values()
    }
}
