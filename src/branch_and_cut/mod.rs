//! The branch-and-cut search.

pub(crate) mod literal;
pub(crate) mod relaxation;
