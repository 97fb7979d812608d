//! When long-running work must return.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A deadline and a flag that another thread may raise.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stop<'a> {
    deadline: Option<Instant>,
    flag: Option<&'a AtomicBool>,
}

impl<'a> Stop<'a> {
    pub(crate) fn never() -> Self {
        Self::default()
    }

    /// The same, but no later than `duration` from now.
    pub(crate) fn within(self, duration: Duration) -> Self {
        let own = Instant::now().checked_add(duration);
        let deadline = self.deadline.into_iter().chain(own).min();
        Self { deadline, ..self }
    }

    pub(crate) fn or_when(self, flag: &'a AtomicBool) -> Self {
        Self {
            flag: Some(flag),
            ..self
        }
    }

    pub(crate) fn is_due(&self) -> bool {
        self.flag.is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|end| Instant::now() >= end)
    }

    /// The time left, if there is a deadline.
    pub(crate) fn remaining(&self) -> Option<Duration> {
        self.deadline
            .map(|end| end.saturating_duration_since(Instant::now()))
    }
}
