//! How a command ends.

use std::any::Any;
use std::fmt::Display;

use uspr::format::ReadError;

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

/// Bad usage or bad input, as a message and its parts if a file is at fault. Every error converts to it.
pub struct Refusal(pub String, pub Option<Box<ReadError>>);

impl<E: Display + 'static> From<E> for Refusal {
    fn from(error: E) -> Self {
        let fault = (&error as &dyn Any).downcast_ref::<ReadError>();
        Self(error.to_string(), fault.cloned().map(Box::new))
    }
}

pub type Result<T = Exit> = std::result::Result<T, Refusal>;

pub fn refuse<T>(message: impl Display) -> Result<T> {
    Err(message.to_string().into())
}
