//! The solver's shared shortest paths. The audit and the dynamic program keep their own, so that
//! they do not share a mistake with what they check.

mod labels;

pub(crate) use labels::Labels;
