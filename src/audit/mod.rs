//! The weight audit and the certificate checker.
//!
//! This is the trusted part: it imports the instance types and nothing of the solver, and has its
//! own shortest paths.

mod checker;
mod failures;
mod loads;
mod nearest_tie;
mod shortest_paths;
mod verify;
mod violation;
mod weights;

pub use checker::{Proved, Reason, Rejection, check};
pub use failures::Failure;
pub use loads::Congestion;
pub use nearest_tie::NearestTie;
pub use verify::{Audit, Traffic, VerifyOptions, verify};
pub(crate) use violation::Names;
pub use violation::Violation;
pub use weights::solution;
