//! What a certificate proves, or why it is rejected.

use serde::Serialize;

use crate::audit::Violation;
use crate::network::{Ratio, Solution};

/// What an accepted certificate proves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proved {
    /// Weights that are valid, with their congestion, if the certificate gives any.
    pub solution: Option<Solution>,
    /// No valid weights have a lower congestion. `None` means that no weights are valid at all.
    pub lower_bound: Option<Ratio>,
}

impl Proved {
    /// Whether the weights reach the lower bound.
    pub fn is_optimal(&self) -> bool {
        let congestion = self.solution.as_ref().map(|solution| solution.congestion);
        congestion.is_some() && congestion == self.lower_bound
    }
}

/// Why a certificate proves nothing.
#[derive(Clone, Debug, PartialEq, Serialize, thiserror::Error)]
#[error("line {line}: {reason}")]
#[non_exhaustive]
pub struct Rejection {
    /// The line at which checking stopped, counted from 1.
    pub line: u64,
    /// What is wrong there.
    pub reason: Reason,
}

/// The cause of a [`Rejection`]. Text from the certificate has its control characters escaped.
#[derive(Clone, Debug, PartialEq, Serialize, thiserror::Error)]
#[serde(tag = "kind", content = "detail", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reason {
    /// Reading failed, which says nothing about the proof.
    #[error("cannot read the certificate: {0}")]
    Unreadable(String),
    /// The file stops before its `end` line.
    #[error("the certificate is truncated: it stops before `end`")]
    Truncated,
    /// It would take more memory or time than the checker allows.
    #[error("the checker's limit on {0} is exceeded")]
    Limit(&'static str),
    /// What was expected, and what stands there instead.
    #[error("expected {0}, found {1}")]
    Syntax(&'static str, String),
    /// It was made for another problem. These flags would match.
    #[error("it was made under other options; check it with {}", shown(.0))]
    OtherFlags(Vec<String>),
    /// The weights of its `solution` line fail the audit.
    #[error("its weights fail the audit")]
    InvalidWeights(Vec<Violation>),
    /// The weights of its `solution` line have this congestion, not the stated one.
    #[error("its weights have congestion {0}, not the stated one")]
    WrongCongestion(Ratio),
    /// A statement does not meet a condition of its rule.
    #[error("{0}")]
    Refused(&'static str),
    /// No clause is stored under this id.
    #[error("there is no clause {0}")]
    UnknownClause(u64),
    /// A step's rule finds no contradiction.
    #[error("the step finds no contradiction")]
    NoContradiction,
    /// A step's rule finds no contradiction once this literal is assumed false.
    #[error("the step does not imply {0}")]
    NotImplied(String),
    /// A lemma or the proof ends without a contradiction.
    #[error("the lemma or proof that ends here has reached no contradiction")]
    NotClosed,
    /// The claim is stronger than this bound, which is what the proof shows.
    #[error("the proof shows only the bound {0}, which is less than the claim")]
    ClaimTooStrong(Ratio),
    /// Ties are split, and this statement is not among those that are sound then.
    #[error("`{0}` is not allowed where ties are split")]
    NeedsUniquePaths(String),
}

fn shown(flags: &[String]) -> String {
    match flags {
        [] => "no options".into(),
        _ => flags.join(" "),
    }
}

pub(super) type Checked<T> = Result<T, Reason>;

pub(super) fn require(condition: bool, otherwise: &'static str) -> Checked<()> {
    condition.then_some(()).ok_or(Reason::Refused(otherwise))
}

pub(super) fn limit(within: bool, what: &'static str) -> Checked<()> {
    within.then_some(()).ok_or(Reason::Limit(what))
}
