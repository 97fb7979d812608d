//! What a run found.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Infeasibility;
use crate::branch_and_cut::TreeCounters;
use crate::cross_check::{CheckResult, CrossCheck};
use crate::iterative::RerouteStep;
use crate::network::{Ratio, Solution, Status, Weights};

/// The state of a run at one moment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    /// Since the start.
    pub seconds: f64,
    /// Of the best solution so far.
    pub congestion: Option<Ratio>,
    /// The best proved bound so far.
    pub lower_bound: Ratio,
    /// Search nodes so far.
    pub nodes: u64,
    /// The part of the solver that has just improved a value, if one has.
    pub improved_by: Option<String>,
    /// What is being lowered, once the search for a congestion is over.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub refinement: Option<Refinement>,
}

/// An objective that comes after the congestion, with its best value so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Refinement {
    /// The congestion of the intact network.
    Intact(Ratio),
    /// The number of changed weights.
    #[non_exhaustive]
    Changes {
        /// In the best weights so far.
        best: usize,
        /// As [`Outcome::changes_lower_bound`].
        lower_bound: usize,
    },
}

/// Counts of the work done.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The whole run.
    pub seconds: f64,
    /// The part of it spent on cross-checks.
    pub cross_check_seconds: f64,
    /// Threads used.
    pub threads: usize,
    /// Nodes of the search tree.
    pub nodes: u64,
    /// Nodes that were closed.
    pub conflicts: u64,
    /// LP relaxations solved, one for each cut round.
    pub lps: u64,
    /// Complete routings handed to the feasibility LP.
    pub feasibility_lps: u64,
    /// Cuts added, by family.
    pub cuts: BTreeMap<String, u64>,
    /// The root LP's value after its cut rounds, in floating point, if it was solved.
    pub root_lp_bound: Option<f64>,
    /// Table entries of [`Method::TreeDp`](super::Method::TreeDp).
    pub states: u64,
}

impl Statistics {
    /// Adds the counts of a search on one state. Its root's LP says nothing of the whole.
    pub(super) fn add_part(&mut self, part: &Self) {
        self.add(TreeCounters {
            nodes: part.nodes,
            conflicts: part.conflicts,
            lps: part.lps,
            feasibility_lps: part.feasibility_lps,
            cuts: part.cuts.clone(),
            root_lp_bound: None,
        });
    }

    pub(super) fn add(&mut self, other: TreeCounters) {
        self.nodes += other.nodes;
        self.conflicts += other.conflicts;
        self.lps += other.lps;
        self.feasibility_lps += other.feasibility_lps;
        self.root_lp_bound = self.root_lp_bound.or(other.root_lp_bound);
        for (family, count) in other.cuts {
            *self.cuts.entry(family).or_default() += count;
        }
    }
}

/// What a number of changed weights buys.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ChangeOption {
    /// The arcs whose weight is not the current one.
    pub changes: usize,
    /// In the worst state.
    pub congestion: Ratio,
    /// In the intact network.
    pub intact_congestion: Ratio,
    /// They have passed the audit.
    pub weights: Weights,
}

/// What the certificate checker made of the proof of a run's bound or infeasibility.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ProofCheck {
    /// It has confirmed the claim.
    Accepted,
    /// It has given no verdict. [`Outcome::notes`] say why.
    #[default]
    Skipped,
    /// It has found a fault. That is a bug in this crate, and no answer is given.
    Rejected,
}

/// The result of [`solve`](super::solve).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// What is known.
    pub status: Status,
    /// Present exactly if the status is optimal or feasible.
    pub solution: Option<Solution>,
    /// No valid weights give a lower congestion. Proved in exact arithmetic, and for weights of any
    /// size unless the optimum rests on a [`complete_search`](Self::complete_search).
    pub lower_bound: Ratio,
    /// The bound that [`Method::Compact`](super::Method::Compact) suggests. It proves nothing.
    pub floating_point_bound: Option<f64>,
    /// The cause, if the status is infeasible.
    pub infeasibility: Option<Infeasibility>,
    /// Why a gap remains or no answer was found, in sentences.
    pub notes: Vec<String>,
    /// The checks that the result went through.
    pub cross_checks: Vec<CrossCheck>,
    /// Whether the checker has confirmed the bound, or the infeasibility.
    #[serde(default)]
    pub proof_check: ProofCheck,
    /// Each improvement of the congestion or the bound.
    pub history: Vec<Progress>,
    /// The steps of [`Method::Iterative`](super::Method::Iterative); the first is its start.
    pub steps: Vec<RerouteStep>,
    /// Whether the status rests on a complete search of the weights within the range and the limits
    /// on changes. No certificate covers that, and it says nothing of other weights.
    #[serde(default)]
    pub complete_search: bool,
    /// The arcs whose weight in the solution is not the current one, if there are both.
    #[serde(default)]
    pub changes: Option<usize>,
    /// The limit on them that was set.
    #[serde(default)]
    pub max_changes: Option<usize>,
    /// The congestion that was to be reached. With one, `Optimal` speaks of the number of changes.
    #[serde(default)]
    pub max_congestion: Option<Ratio>,
    /// Under a limit on changes, the best weights found for each number of them that gains
    /// anything, fewest first.
    #[serde(default)]
    pub change_options: Vec<ChangeOption>,
    /// Under [`Settings::max_congestion`](super::Settings::max_congestion), fewer changes than this
    /// are proved not to reach it.
    #[serde(default)]
    pub changes_lower_bound: Option<usize>,
    /// Counts of the work done.
    pub statistics: Statistics,
}

impl Outcome {
    /// (congestion − bound) / congestion, if there is a solution and the congestion is the objective.
    pub fn gap(&self) -> Option<f64> {
        let solution = self.solution.as_ref();
        let congestion = solution
            .filter(|_| self.max_congestion.is_none())?
            .congestion;
        let closed = congestion <= self.lower_bound;
        Some(if closed {
            0.0
        } else {
            1.0 - self.lower_bound.to_f64() / congestion.to_f64()
        })
    }

    /// Whether a cross-check disagreed or the proof was rejected. That is a bug in this crate, and
    /// no solution is given.
    pub fn disagreed(&self) -> bool {
        self.proof_check == ProofCheck::Rejected
            || self
                .cross_checks
                .iter()
                .any(|check| check.result == CheckResult::Disagrees)
    }
}
