//! The MILP of Benhamiche and Chopin (arXiv 2006.04324), for general solvers.
//!
//! [`RoutingModel`] adds it to a [`good_lp`] problem of your own, and [`export()`] writes it as an
//! LP or MPS file. Both take their rows from the same code.
//!
//! No big M is known to be large enough for every instance. So what a solver reports as a bound,
//! or as infeasibility, holds only for weights that fit M, and only in floating point. For a
//! proof, use [`solve`](crate::solve()).

pub(crate) mod compact;
mod decode;
mod export;
mod formulation;
mod inequalities;
mod options;
mod plug_in;
pub(crate) mod point;
mod program;

pub use decode::DecodeError;
pub use export::{ExportFormat, export};
pub use options::{ModelError, ModelOptions};
pub use plug_in::RoutingModel;
