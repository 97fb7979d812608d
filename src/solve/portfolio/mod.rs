//! A portfolio of searches on one instance: the weight search, the Lagrangian bound, the tree and
//! the probes, in turns on each thread.
//!
//! A [`Portfolio`] is what the threads share. A [`Worker`] holds one thread's searches, and can be
//! left and resumed between any two turns. `schedule` says who gets how much of a turn.

mod probe;
mod schedule;
mod shared;
#[cfg(test)]
mod tests;
mod worker;

pub(super) use shared::{Portfolio, PortfolioOptions};
pub(super) use worker::Worker;

use super::store::Store;
use crate::presolve::Presolved;
use crate::stop::Stop;

/// Searches on all threads until the gap closes, nothing is left to try, or `stop` is due.
pub(super) fn run(store: &Store, presolved: &Presolved, options: PortfolioOptions, stop: Stop) {
    let portfolio = &Portfolio::new(store, presolved, options, stop);
    let work = move |index| {
        let mut worker = Worker::new(portfolio, index);
        while worker.take_turn(stop) {}
        worker.finish();
    };
    std::thread::scope(|scope| {
        for index in 1..options.threads {
            // If the system has no more threads, fewer do the same work.
            let _ = std::thread::Builder::new().spawn_scoped(scope, move || work(index));
        }
        work(0);
    });
}
