//! When long-running work must return.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The most flags that one [`Stop`] watches: two for cancellation, and one for each nested search.
const MAX_FLAGS: usize = 5;
/// Under a millisecond of path searches, and some tens of milliseconds.
const STEPS_BETWEEN_LOOKS: usize = 10_000;
const GRACE_STEPS: usize = 2_000_000;

/// A deadline, and flags that another thread may raise.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stop<'a> {
    deadline: Option<Instant>,
    /// The used places come first.
    flags: [Option<&'a AtomicBool>; MAX_FLAGS],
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

    /// The same, but no later than when one of so many `parts` of the time left has passed.
    pub(crate) fn share(self, parts: u32) -> Self {
        self.remaining()
            .map_or(self, |rest| self.within(rest / parts))
    }

    /// The same, but also due once `flag` is raised.
    pub(crate) fn or_when(mut self, flag: &'a AtomicBool) -> Self {
        let mut places = self.flags.iter_mut();
        let place = places.find(|place| place.is_none_or(|held| std::ptr::eq(held, flag)));
        *place.expect("searches nest no deeper than `MAX_FLAGS`") = Some(flag);
        self
    }

    pub(crate) fn is_due(&self) -> bool {
        let mut flags = self.flags.iter().map_while(|&flag| flag);
        flags.any(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|end| Instant::now() >= end)
    }

    /// For work that ends as soon as this is due.
    pub(crate) fn meter(self) -> Meter<'a> {
        Meter {
            stop: self,
            credit: 0,
        }
    }

    /// For work without which a run has no answer. It is finished if it is short, due or not.
    pub(crate) fn meter_with_grace(self) -> Meter<'a> {
        Meter {
            stop: self,
            credit: GRACE_STEPS,
        }
    }

    /// The time left, if there is a deadline.
    pub(crate) fn remaining(&self) -> Option<Duration> {
        self.deadline
            .map(|end| end.saturating_duration_since(Instant::now()))
    }
}

/// Looks at a [`Stop`] once in many steps. A step is about one node or arc of a path search.
#[derive(Clone, Debug)]
pub(crate) struct Meter<'a> {
    stop: Stop<'a>,
    /// The steps until the next look.
    credit: usize,
}

impl Meter<'_> {
    /// Counts `steps` that are about to be taken. `None` if the work must end instead.
    #[inline]
    #[must_use]
    pub(crate) fn spend(&mut self, steps: usize) -> Option<()> {
        self.credit = self.credit.saturating_sub(steps);
        if self.credit == 0 {
            self.credit = (!self.stop.is_due()).then_some(STEPS_BETWEEN_LOOKS)?;
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_after_the_stop_is_bounded_by_count() {
        let flag = AtomicBool::new(true);
        let stop = Stop::never().or_when(&flag);
        let steps = |mut meter: Meter| std::iter::from_fn(|| meter.spend(1)).count();
        assert_eq!(steps(stop.meter()), 0);
        assert_eq!(steps(stop.meter_with_grace()), GRACE_STEPS - 1);
    }

    #[test]
    fn each_added_flag_stops_and_a_repeated_one_takes_no_place() {
        let flags: [AtomicBool; MAX_FLAGS] = Default::default();
        let stop = (flags.iter().chain(&flags)).fold(Stop::never(), Stop::or_when);
        for flag in &flags {
            assert!(!stop.is_due());
            flag.store(true, Ordering::Relaxed);
            assert!(stop.is_due());
            flag.store(false, Ordering::Relaxed);
        }
    }
}
