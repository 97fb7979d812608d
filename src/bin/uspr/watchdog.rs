//! Holds the reading of the input to the time limit.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::exit::Exit;
use crate::{host, output};

/// Reading gets this much under any limit, so that small networks always get a report.
const LEAST_TIME: Duration = Duration::from_secs(1);

/// Ends the process if `read` outlasts `time`, with the `warning` if there is one. Nothing has been
/// found or written by then.
pub fn reading_within<T>(time: Duration, warning: Option<&str>, read: impl FnOnce() -> T) -> T {
    if host::get().is_some() {
        return read();
    }
    std::thread::scope(|scope| {
        // Dropping the sender wakes the thread.
        let (_reading, done) = mpsc::channel::<()>();
        // If the system has no thread to spare, the reading is not cut short.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            if done.recv_timeout(time.max(LEAST_TIME)) == Err(RecvTimeoutError::Timeout) {
                let message = "the time limit was reached while the input was read; \
                               raise --time-limit";
                output::tell("error", message);
                warning.inspect(|warning| output::tell("warning", warning));
                std::process::exit(Exit::Limit as i32);
            }
        });
        read()
    })
}
