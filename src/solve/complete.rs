//! Gives the complete search of the weight vectors its turns, where it has a chance.

use std::sync::atomic::Ordering;

use super::store::{Improver, Store};
use crate::enumeration::{self, Cutoff, Enumeration, Step};
use crate::network::{Constraints, Ratio, Solution};
use crate::stop::Stop;

/// A search is tried if it is estimated at this much work or less,
const MOST_ESTIMATE: u64 = 1_000_000_000_000;
/// and given up after this much.
const MOST_WORK: u64 = 10_000_000_000;

/// How a turn of the search ended.
pub(super) enum Turn {
    Found(Solution),
    Open,
    /// No weights within the constraints meet the cutoff.
    Complete,
    GivenUp,
}

pub(super) struct CompleteSearch<'a> {
    store: &'a Store<'a>,
    constraints: &'a Constraints,
    /// Set up by the first turn.
    search: Option<Enumeration<'a>>,
}

impl<'a> CompleteSearch<'a> {
    /// `constraints` are those of the store, or tighter.
    pub fn new(store: &'a Store<'a>, constraints: &'a Constraints) -> Self {
        Self {
            store,
            constraints,
            search: None,
        }
    }

    pub fn run(&mut self, effort: u64, cutoff: Option<Cutoff>, stop: Stop) -> Turn {
        let (store, instance) = (self.store, self.store.instance);
        let has_a_chance = || {
            enumeration::estimate(instance, self.constraints)
                .is_some_and(|work| work <= MOST_ESTIMATE)
        };
        if self.search.is_none() && has_a_chance() {
            self.search = Enumeration::new(instance, self.constraints);
        }
        let Some(search) = self
            .search
            .as_mut()
            .filter(|search| search.work() < MOST_WORK)
        else {
            return Turn::GivenUp;
        };
        let accepts = |found: &Solution| store.user.rejection(instance, &found.routing).is_none();
        match search.run(effort, cutoff, &accepts, stop) {
            Step::Found(solution) => Turn::Found(solution),
            Step::Paused => Turn::Open,
            Step::Complete => Turn::Complete,
        }
    }

    /// A turn toward the least congestion, or toward the one that the store is to reach. Returns
    /// whether more turns are of use.
    pub fn lower_congestion(&mut self, effort: u64, stop: Stop) -> bool {
        let store = self.store;
        let best: Option<Ratio> = store.findings().congestion();
        let cutoff = (store.max_congestion.map(Cutoff::AtMost)).or(best.map(Cutoff::Below));
        match self.run(effort, cutoff, stop) {
            // The search takes its find as the cutoff, so it must not go on without that.
            Turn::Found(solution) => store.offer(&solution.weights, Improver::CompleteSearch),
            Turn::Open => true,
            Turn::Complete => {
                store.findings().searched_all = Some(cutoff);
                store.halt.store(true, Ordering::Relaxed);
                false
            }
            Turn::GivenUp => false,
        }
    }
}
