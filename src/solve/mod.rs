//! Runs a method, then the cross-checks.

mod infeasibility;
mod outcome;
mod settings;

pub use infeasibility::Infeasibility;
pub use outcome::{Outcome, Progress, RerouteStep, Statistics, Status};
pub use settings::{CrossCheckEffort, Cuts, LpUse, Method, Observer, RerouteLimit, Settings};

use crate::network::Instance;

/// Why a run could not start, or could not write its certificate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The settings contradict each other or the instance.
    #[error("{0}")]
    Settings(String),
    /// The certificate could not be written.
    #[error("cannot write the certificate: {0}")]
    Certificate(#[from] std::io::Error),
}

/// Finds weights of least congestion, and checks them.
pub fn solve(_instance: &Instance, _settings: &Settings) -> Result<Outcome, SolveError> {
    Err(SolveError::Settings("no method is built in".into()))
}
