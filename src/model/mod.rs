//! The compact MILP.
