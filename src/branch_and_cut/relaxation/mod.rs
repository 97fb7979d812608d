//! The LP relaxation and its cuts.

mod cut;
mod point;
mod precedence;
mod subpath;

pub(crate) use cut::Origin;
pub use cut::{Cut, Separator};
pub use point::Point;
pub(crate) use precedence::precedence_inequalities;
pub(crate) use subpath::subpath_inequalities;
