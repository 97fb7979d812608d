//! Why a run gives no outcome.

use super::{InvalidSettings, Outcome};

/// Why a run could not start, or could not write its certificate.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The settings contradict each other or the instance.
    /// [`Settings::validate`](super::Settings::validate) gives the cause as a value.
    #[error("{0}")]
    Settings(String),
    /// The certificate could not be written.
    #[error("cannot write the certificate: {source}")]
    #[non_exhaustive]
    Certificate {
        /// The cause.
        source: std::io::Error,
        /// What the run found, which is checked and valid all the same.
        outcome: Box<Outcome>,
    },
}

impl From<InvalidSettings> for SolveError {
    fn from(cause: InvalidSettings) -> Self {
        Self::Settings(cause.to_string())
    }
}
