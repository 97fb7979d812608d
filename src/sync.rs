//! Locking without a second panic.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks even if another thread has panicked: that panic is the one to report.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
