//! How a command ends.

use std::fmt::Display;

/// The exit codes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    /// An answer, or the audit or certificate holds.
    Success = 0,
    /// Infeasible, the audit fails, the certificate is rejected, or there are no such weights.
    Negative = 1,
    /// Bad usage or bad input.
    BadInput = 2,
    /// A limit came before any answer.
    Limit = 3,
    /// A cross-check disagreed.
    Bug = 4,
}

/// Bad usage or bad input, as a message. Every error converts to it.
pub struct Refusal(pub String);

impl<E: Display> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

pub type Result<T = Exit> = std::result::Result<T, Refusal>;

pub fn refuse<T>(message: impl Display) -> Result<T> {
    Err(message.into())
}
