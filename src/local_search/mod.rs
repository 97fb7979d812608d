//! Heuristics: they find good weights and prove nothing. `docs/heuristics.md` describes them.

mod balance;
mod faults;
mod moves;
mod objective;
mod round;
mod schedule;
mod search;
mod shrink;
mod start;
mod sweep;
#[cfg(test)]
mod tests;
mod trees;
mod walk;

pub(crate) use search::WeightSearch;
pub(crate) use shrink::shrink;
