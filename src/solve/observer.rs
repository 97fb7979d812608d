//! Reports a run's progress, and passes a cancellation on.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::Progress;
use super::store::Store;

/// How often the observer gets the latest improvements and is asked whether to cancel.
const POLL: Duration = Duration::from_millis(20);
/// After this many polls it gets a report even without an improvement.
const POLLS_PER_REPORT: u32 = 10;
/// After a cancellation, the weights that the searches still hold get this long for their audit.
const LAST_AUDIT: Duration = Duration::from_secs(1);

/// Watches a run and may end it.
///
/// One thread of its own makes all calls, in the order of events, and holds no lock meanwhile. So a
/// slow observer delays no search, but [`solve`](super::solve) returns only after its last report.
pub trait Observer: Send + Sync {
    /// Called when the congestion or the bound improves, and a few times a second in between.
    fn progress(&self, _progress: &Progress) {}

    /// Polled during the run. Once it is true, the best answer so far is checked and returned.
    fn cancelled(&self) -> bool {
        false
    }
}

/// The flags by which a run hears of its cancellation.
#[derive(Default)]
pub(super) struct Cancellation {
    pub asked: AtomicBool,
    /// Raised [`LAST_AUDIT`] later.
    pub overdue: AtomicBool,
}

/// Runs `work`, while another thread reports the store's history and passes a cancellation on.
pub(super) fn watch<T>(
    observer: &dyn Observer,
    store: &Store,
    cancellation: &Cancellation,
    work: impl FnOnce() -> T,
) -> T {
    let (running, finished) = mpsc::channel::<()>();
    let mut asked_at = None;
    let mut poll_cancellation = move || {
        if observer.cancelled() {
            cancellation.asked.store(true, Ordering::Relaxed);
            asked_at.get_or_insert_with(Instant::now);
        }
        if asked_at.is_some_and(|asked| asked.elapsed() >= LAST_AUDIT) {
            cancellation.overdue.store(true, Ordering::Relaxed);
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut reported = 0;
            poll_cancellation();
            for poll in 1.. {
                let is_over = finished.recv_timeout(POLL) != Err(RecvTimeoutError::Timeout);
                let (improvements, now) = store.progress_since(reported);
                reported += improvements.len();
                let now = now.filter(|_| poll % POLLS_PER_REPORT == 0 && !is_over);
                for progress in improvements.iter().chain(&now) {
                    observer.progress(progress);
                    poll_cancellation();
                }
                if is_over {
                    break;
                }
                poll_cancellation();
            }
        });
        // Dropping the sender, on return or on a panic, ends the watch.
        let _running = running;
        work()
    })
}
