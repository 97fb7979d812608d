//! What is known about an instance.

use serde::{Deserialize, Serialize};

/// What is known at the end of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// No weights do better than the solution.
    Optimal,
    /// The solution is valid; better ones may exist.
    Feasible,
    /// No valid weights exist.
    Infeasible,
    /// A limit came before any answer, or a cross-check disagreed.
    Unknown,
}
