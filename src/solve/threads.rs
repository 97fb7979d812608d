//! Runs the portfolio on all threads, beside the bounds of single states and the complete search.

use super::Method;
use super::complete::CompleteSearch;
use super::portfolio::{Portfolio, PortfolioOptions, Worker};
use super::state_bounds::StateBounds;
use super::store::Store;
use crate::network::Ties;
use crate::presolve::Presolved;
use crate::stop::Stop;

/// A thread that bounds states gives that this many times the work of its weight search.
const STATES_SHARE: f64 = 1.0;
const STATES_SHARE_OF_BRANCH_AND_CUT: f64 = 4.0;

/// The turns of the complete search, once it is alone.
const COMPLETE_TURN: u64 = 50_000_000;

/// Searches until the gap closes, nothing is left to try, or `stop` is due.
pub(super) fn search(store: &Store, presolved: &Presolved, asked: PortfolioOptions, stop: Stop) {
    let constraints = store.constraints;
    // The tree knows one state with unique paths, so beyond that it only runs on single states.
    let by_states = constraints.spans_states();
    let options = match by_states || constraints.ties == Ties::Split {
        true => PortfolioOptions {
            method: Method::LocalSearch,
            ..asked
        },
        false => asked,
    };
    let stop = stop.or_when(&store.halt);
    let portfolio = &Portfolio::new(store, presolved, options, stop);
    let states = by_states.then(|| StateBounds::new(portfolio, asked.method));
    let share = match asked.method {
        Method::BranchAndCut => STATES_SHARE_OF_BRANCH_AND_CUT,
        _ => STATES_SHARE,
    };
    on_threads(options.threads, |index| {
        let mut worker = Worker::new(portfolio, index);
        // Every second thread, counted from the last.
        let states = states
            .as_ref()
            .filter(|_| (options.threads - index) % 2 == 1);
        let mut complete = (index == 0 && asked.method != Method::LocalSearch)
            .then(|| CompleteSearch::new(store, constraints));
        let (mut bounding, mut before) = (0, 0);
        let stop = || store.for_search(stop);
        while worker.take_turn(stop()) {
            let spent = worker.spent();
            let turn = spent - std::mem::replace(&mut before, spent);
            while (bounding as f64) < share * spent as f64
                && !stop().is_due()
                && let Some(work) = states.and_then(|states| states.attempt(stop()))
            {
                bounding += work;
            }
            // It is for gaps that the bounds cannot close.
            if constraints.is_anchored() || store.findings().is_capped() {
                complete.take_if(|search| !search.lower_congestion(turn, stop()));
            }
        }
        while !stop().is_due() && complete.is_some() {
            complete.take_if(|search| !search.lower_congestion(COMPLETE_TURN, stop()));
        }
        store.add_work(worker.spent());
        worker.finish();
    });
}

/// Calls `work` with each index below `threads`, all at once.
pub(super) fn on_threads(threads: usize, work: impl Fn(usize) + Sync) {
    let work = &work;
    std::thread::scope(|scope| {
        for index in 1..threads {
            // If the system has no more threads, fewer do the same work.
            let _ = std::thread::Builder::new().spawn_scoped(scope, move || work(index));
        }
        work(0);
    });
}

/// The results of two jobs, which run at once if there is a second thread.
pub(super) fn both<A, B: Send>(
    threads: usize,
    first: impl FnOnce() -> A,
    second: impl Fn() -> B + Sync,
) -> (A, B) {
    std::thread::scope(|scope| {
        let spawn = || std::thread::Builder::new().spawn_scoped(scope, &second);
        let beside = (threads > 1).then(spawn).and_then(Result::ok);
        let first = first();
        let joined = beside.map_or_else(|| Ok(second()), |thread| thread.join());
        let second = joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        (first, second)
    })
}
