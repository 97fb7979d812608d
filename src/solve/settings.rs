//! How to solve.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Progress;
use crate::cuts::{Cuts, LazyConstraint, Separator};
use crate::network::{Constraints, Routing};

/// The algorithm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Branch-and-cut in turns with the weight search.
    #[default]
    Auto,
    /// Branch-and-cut, after a short weight search for a first answer.
    BranchAndCut,
    /// The compact MILP on microlp. Its bound is not exact.
    Compact,
    /// A spanning tree, then exact rerouting of the demands on the busiest arc.
    Iterative,
    /// The dynamic program over a tree decomposition.
    TreeDp,
    /// The weight search alone, with the root bound.
    LocalSearch,
}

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

/// How many demands [`Method::Iterative`] may leave on another path than they started on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum RerouteLimit {
    /// This many demands.
    Demands(usize),
    /// This percentage of the demands, rounded down.
    Percent(f64),
}

/// Watches a run and may end it. It is called from the solver's threads.
pub trait Observer: Send + Sync {
    /// Called when the congestion or the bound improves, and a few times a second in between.
    fn progress(&self, _progress: &Progress) {}

    /// Polled during the run. Once it is true, the best answer so far is checked and returned.
    fn cancelled(&self) -> bool {
        false
    }
}

/// The settings of [`solve`](super::solve). Start from `Settings::default()` and change fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    /// The algorithm.
    pub method: Method,
    /// What the weights must meet.
    pub constraints: Constraints,
    /// Covers the search and the cross-checks. The default is 60 s.
    pub time_limit: Duration,
    /// 0, the default, uses all cores. With 1, a run that finishes is repeatable.
    pub threads: usize,
    /// Seeds every random choice.
    pub seed: u64,
    /// The cut families.
    pub cuts: Cuts,
    /// Your own cut families, which run wherever the LP does. They also see every complete routing,
    /// and then count as a [`LazyConstraint`].
    pub separators: Vec<Arc<dyn Separator>>,
    /// Your own constraints on routings.
    pub lazy_constraints: Vec<Arc<dyn LazyConstraint>>,
    /// The big M of [`Method::Compact`]; see [`ModelOptions`](crate::model::ModelOptions).
    pub big_m: Option<u64>,
    /// Where the LP runs.
    pub lp: LpUse,
    /// The effort of the cross-checks.
    pub cross_check: CrossCheckEffort,
    /// The routing that [`Method::Iterative`] starts from, in place of a spanning tree.
    pub start: Option<Routing>,
    /// Limits [`Method::Iterative`].
    pub reroute_at_most: Option<RerouteLimit>,
    /// Where to write a certificate, whole or not at all.
    pub certificate: Option<PathBuf>,
    /// The command-line flags that define the problem, one flag with its value each. The
    /// certificate records them, so that a check under other flags can say which would match.
    pub problem_flags: Vec<String>,
    /// Receives progress, and may cancel.
    pub observer: Option<Arc<dyn Observer>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::default(),
            constraints: Constraints::default(),
            time_limit: Duration::from_secs(60),
            threads: 0,
            seed: 0,
            cuts: Cuts::default(),
            separators: Vec::new(),
            lazy_constraints: Vec::new(),
            big_m: None,
            lp: LpUse::default(),
            cross_check: CrossCheckEffort::default(),
            start: None,
            reroute_at_most: None,
            certificate: None,
            problem_flags: Vec::new(),
            observer: None,
        }
    }
}
