//! The one adapter over microlp.
//!
//! Its answers are floating point, so they are proposals: callers confirm them in exact arithmetic.

mod milp;
mod program;

pub(crate) use milp::{Milp, MilpColumn, MilpError};
pub(crate) use program::{Program, Sense, Unsolved};
