//! The weight audit and the certificate checker.
//!
//! This is the trusted part: it imports the instance types and nothing of the solver, and has its
//! own shortest paths.

mod amount;
mod checker;
mod congestion;
mod failures;
mod limits;
mod loads;
mod nearest_tie;
mod numbers;
mod pins;
mod replay;
mod reroute;
mod shares;
mod shortest_paths;
mod states;
mod targets;
#[cfg(test)]
mod tests;
mod verify;
mod violation;
mod weights;
mod worst;

pub use checker::{Proved, Reason, Rejection, check};
pub use congestion::Congestion;
pub use failures::Failure;
pub(crate) use failures::WITNESSES;
pub use nearest_tie::NearestTie;
pub use numbers::write_numbers;
pub(crate) use replay::replay_until;
pub use replay::{Replay, ReplayError, Stage, Step, replay};
pub use shares::shares;
pub(crate) use states::{StateAudit, states};
pub use verify::{Audit, ChangedLoad, FailureState, Split, Traffic, VerifyOptions, verify};
pub(crate) use violation::Phrases;
pub use violation::Violation;
pub use weights::solution;
pub(crate) use weights::solution_until;
pub use worst::{WorstFailure, WorstLoad, worst_link_failure};
