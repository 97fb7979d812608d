//! What a tree searches, how it uses the LP, and what it counts.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::bound::{Grid, load_limits};
use crate::cuts::{Cuts, UserConstraints};
use crate::network::{Constraints, Instance, Ratio};
use crate::presolve::Choice;

/// Where branch-and-cut solves its LP and separates cuts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LpUse {
    /// At a root that stays open, if the LP is small enough.
    #[default]
    Auto,
    /// At every node that survives propagation.
    Always,
}

/// Where the LP relaxation runs, and with which built-in cuts.
#[derive(Clone, Copy, Default)]
pub(crate) struct LpOptions {
    pub usage: LpUse,
    pub cuts: Cuts,
}

/// What a tree searches.
#[derive(Clone, Copy)]
pub(crate) struct TreeProblem<'a> {
    pub instance: &'a Instance,
    pub constraints: &'a Constraints,
    pub user: UserConstraints<'a>,
    /// `None` runs no LP.
    pub lp: Option<LpOptions>,
    /// For a [`Part`](crate::presolve::Part): its choices, and the loads that the whole can have.
    pub relaxed: Option<(&'a [Choice], Grid)>,
}

impl<'a> TreeProblem<'a> {
    /// The most load of each row below `cutoff`.
    pub(super) fn limits(&self, cutoff: Option<Ratio>) -> Vec<u64> {
        match self.relaxed {
            Some((_, grid)) => (self
                .instance
                .row_capacities()
                .map(|c| grid.limit(c, cutoff)))
            .collect(),
            None => load_limits(self.instance, cutoff),
        }
    }

    /// Without a user's constraints, and without the LP.
    pub fn new(instance: &'a Instance, constraints: &'a Constraints) -> Self {
        Self {
            instance,
            constraints,
            user: UserConstraints::default(),
            lp: None,
            relaxed: None,
        }
    }
}

/// The work that one tree has done.
#[derive(Clone, Default)]
pub(crate) struct TreeCounters {
    pub nodes: u64,
    pub conflicts: u64,
    pub lps: u64,
    pub feasibility_lps: u64,
    /// By family.
    pub cuts: BTreeMap<String, u64>,
    pub root_lp_bound: Option<f64>,
}
