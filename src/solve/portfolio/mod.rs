//! A portfolio of searches on one instance: the weight search, the Lagrangian bound, the tree and
//! the probes, in turns on each thread.
//!
//! A [`Portfolio`] is what the threads share. A [`Worker`] holds one thread's searches, and can be
//! left and resumed between any two turns. `schedule` says who gets how much of a turn.

mod parts;
mod probe;
mod schedule;
mod shared;
#[cfg(test)]
mod tests;
mod worker;

pub(super) use shared::{Portfolio, PortfolioOptions};
pub(super) use worker::Worker;
