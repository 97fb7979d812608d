//! What the checks are given.

use serde::{Deserialize, Serialize};

use crate::network::{Constraints, Instance, Ratio, Solution, Status};
use crate::stop::Stop;

/// How much work the cross-checks get.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CrossCheckEffort {
    /// A small part of the solve.
    #[default]
    Default,
    /// Larger subproblems, and more of them.
    Thorough,
}

/// What a run is about to report.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim<'a> {
    pub status: Status,
    pub solution: Option<&'a Solution>,
    pub lower_bound: Ratio,
    /// The failure that the bound or the infeasibility was proved on, if any.
    pub bound_scenario: Option<usize>,
    /// The run had constraints that the checks do not know, so they may find better routings.
    pub user_constraints: bool,
}

/// A claim with all that the checks need to test it.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub instance: &'a Instance,
    pub constraints: &'a Constraints,
    pub claim: &'a Claim<'a>,
    pub effort: CrossCheckEffort,
    pub stop: Stop<'a>,
}
