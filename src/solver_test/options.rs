//! The choices of a trial, and why one may not take place.

use crate::cuts::Cuts;
use crate::model::ModelError;

/// The model and the margins. Start from `Options::default()` and change fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The valid inequalities in the model. The default is none.
    pub cuts: Cuts,
    /// The big M; see [`ModelOptions`](crate::model::ModelOptions).
    pub big_m: Option<u64>,
    /// How far the solver may be off in each variable. The default is 1e-5.
    pub tolerance: f64,
    /// The relative gap at which the solver calls a solution optimal. The default is 1e-4.
    pub gap: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            cuts: Cuts::None,
            big_m: None,
            tolerance: 1e-5,
            gap: 1e-4,
        }
    }
}

/// Why a trial has no verdict.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model cannot be built with these options.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The tolerance or the gap is out of range.
    #[error("the tolerance must be from 0 to 0.01, and the gap from 0 to 1")]
    Margin,
    /// An answer has a value for a name that is no column of the model.
    #[error("the answer has a value for `{0}`, which is no column of the model")]
    UnknownColumn(String),
    /// The certified optimum does not stand.
    #[error("this is a bug in uspr: {0}")]
    Bug(String),
}
