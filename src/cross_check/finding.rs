//! What a check reports.

use serde::{Deserialize, Serialize};

pub(super) const STOPPED: &str = "the run was stopped";

/// Which check ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CheckName {
    /// Shortest paths recomputed from the weights by the audit.
    ShortestPaths,
    /// The feasibility LP on the paths.
    FeasibilityLp,
    /// The tree-decomposition dynamic program.
    TreeDp,
}

/// How much of the instance a check covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CheckScope {
    /// All of it.
    Full,
    /// The part that [`CrossCheck::detail`] names.
    Partial,
}

/// What a check found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CheckResult {
    /// It confirms the result.
    Agrees,
    /// It contradicts the result: a bug in this crate.
    Disagrees,
    /// It does not apply, or had no time.
    Skipped,
}

/// One check of a result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CrossCheck {
    /// Which check.
    pub name: CheckName,
    /// What it covered.
    pub scope: CheckScope,
    /// What it found.
    pub result: CheckResult,
    /// What was covered, what differs, or why it was skipped.
    pub detail: String,
}

impl CheckName {
    pub(super) fn agrees(self, scope: CheckScope, detail: impl Into<String>) -> CrossCheck {
        self.found(scope, CheckResult::Agrees, detail.into())
    }

    pub(super) fn disagrees(self, scope: CheckScope, detail: impl Into<String>) -> CrossCheck {
        self.found(scope, CheckResult::Disagrees, detail.into())
    }

    pub(super) fn skipped(self, reason: &str) -> CrossCheck {
        self.found(CheckScope::Partial, CheckResult::Skipped, reason.into())
    }

    fn found(self, scope: CheckScope, result: CheckResult, detail: String) -> CrossCheck {
        CrossCheck {
            name: self,
            scope,
            result,
            detail,
        }
    }
}

/// A number with its noun: `1 pair`, `2 pairs`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
