//! What the iterative algorithm is given, and what it reports.

use serde::{Deserialize, Serialize};

use crate::network::{Constraints, Ratio, Routing};

pub(crate) struct IterativeOptions<'a> {
    pub constraints: &'a Constraints,
    /// In place of a spanning tree.
    pub start: Option<&'a Routing>,
    pub reroute_at_most: Option<RerouteLimit>,
    pub seed: u64,
}

/// How many demands [`Method::Iterative`](crate::Method::Iterative) may leave on another path than
/// they started on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum RerouteLimit {
    /// This many demands.
    Demands(usize),
    /// This percentage of the demands, rounded down.
    Percent(f64),
}

/// The state after one step of [`Method::Iterative`](crate::Method::Iterative).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RerouteStep {
    /// The congestion reached.
    pub congestion: Ratio,
    /// The demands that are off the path they started on.
    pub rerouted: usize,
    /// Their share of all demands, from 0 to 1.
    pub share: f64,
}
