//! What the dynamic program may spend. Nothing here but [`Stop`] depends on the machine.

use crate::stop::Stop;

/// Reading the clock costs about as much as a few steps.
const STEPS_BETWEEN_POLLS: u64 = 1 << 12;

/// Limits on one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Budget {
    /// Table entries made, over all nodes of the decomposition and all rounds.
    pub states: u64,
    /// The estimated size of the tables held at one time.
    pub bytes: usize,
    /// Work, including that on entries which are rejected. A step takes some tens of nanoseconds.
    pub steps: u64,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            states: 50_000_000,
            bytes: 1 << 30,
            steps: u64::MAX,
        }
    }
}

/// The budget or the time ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exhausted;

/// Counts what has been spent.
pub(crate) struct Meter<'a> {
    budget: Budget,
    pub stop: Stop<'a>,
    pub states: u64,
    pub steps: u64,
    pub(super) bytes: usize,
    next_poll: u64,
}

impl<'a> Meter<'a> {
    pub fn new(budget: Budget, stop: Stop<'a>) -> Self {
        Self {
            budget,
            stop,
            states: 0,
            steps: 0,
            bytes: 0,
            next_poll: 0,
        }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.steps = self.steps.saturating_add(steps as u64);
        if self.steps >= self.next_poll {
            within(!self.stop.is_due())?;
            self.next_poll = self.steps.saturating_add(STEPS_BETWEEN_POLLS);
        }
        within(self.steps <= self.budget.steps)
    }

    pub(super) fn allocate(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.bytes += bytes;
        within(self.bytes <= self.budget.bytes)
    }

    pub(super) fn add_state(&mut self) -> Result<(), Exhausted> {
        within(self.states < self.budget.states)?;
        self.states += 1;
        Ok(())
    }
}

fn within(holds: bool) -> Result<(), Exhausted> {
    if holds { Ok(()) } else { Err(Exhausted) }
}
