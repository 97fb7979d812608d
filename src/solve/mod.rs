//! Runs a method, then the cross-checks. `pipeline` has the stages of a run.

mod allotment;
mod complete;
mod diagnosis;
mod error;
mod infeasibility;
mod methods;
mod observer;
mod outcome;
mod pipeline;
mod portfolio;
mod proof_check;
mod refine;
mod root;
mod settings;
mod state_bounds;
#[cfg(test)]
mod stop_tests;
mod store;
mod threads;
mod validate;
mod verdict;

pub use error::SolveError;
pub use infeasibility::Infeasibility;
pub use observer::Observer;
pub use outcome::{ChangeOption, Outcome, Progress, ProofCheck, Refinement, Statistics};
pub use pipeline::{solve, solve_with_certificate};
pub use root::{lower_bound, lower_bound_under};
pub use settings::{Method, Settings};
pub use validate::InvalidSettings;
