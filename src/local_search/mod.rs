//! The weight search: simulated annealing over exact line searches. It finds good weights and proves
//! nothing. `docs/heuristics.md` describes it.

mod annealer;
mod balance;
mod deviation;
mod failures;
mod few_changes;
mod moves;
mod restarts;
mod round;
mod schedule;
mod search;
mod shrink;
mod start;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use search::WeightSearch;
pub(crate) use shrink::shrink;
