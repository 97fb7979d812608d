//! The cuts found so far. All are valid at every node; only the active ones are rows of the LP.

use std::collections::HashSet;
use std::sync::Arc;

use itertools::Itertools;

use crate::cuts::{Cut, Linear, Point};

/// A cut stays in the LP for this many nodes after it was violated, since the next nodes are alike.
const ACTIVE_AGE: u32 = 20;
/// A cut leaves the pool after this many nodes at which it was not violated.
const MAX_AGE: u32 = 500;

struct Entry {
    cut: Arc<Cut>,
    linear: Linear,
    age: u32,
    is_active: bool,
}

#[derive(Default)]
pub(super) struct Pool {
    entries: Vec<Entry>,
    present: HashSet<Linear>,
}

impl Pool {
    /// Whether the cut is new.
    pub fn insert(&mut self, cut: Cut, linear: Linear) -> bool {
        let is_new = self.present.insert(linear.clone());
        if is_new {
            self.entries.push(Entry {
                cut: Arc::new(cut),
                linear,
                age: 0,
                is_active: false,
            });
        }
        is_new
    }

    /// Takes the cuts that were last violated long ago out of the LP, and then out of the pool.
    pub fn begin_node(&mut self) {
        self.entries.retain_mut(|entry| {
            entry.is_active &= entry.age < ACTIVE_AGE;
            entry.age += 1;
            if entry.age > MAX_AGE {
                self.present.remove(&entry.linear);
            }
            entry.age <= MAX_AGE
        });
    }

    /// Activates up to `most` cuts, the most violated first. Returns whether there were any.
    pub fn activate(&mut self, point: &Point, most: usize) -> bool {
        let entries = self.entries.iter_mut();
        let violated = entries.filter(|entry| !entry.is_active && point.violates(&entry.linear));
        let ranked = violated
            .map(|entry| (point.violation(&entry.linear), entry))
            .sorted_by(|a, b| b.0.total_cmp(&a.0));
        let any = ranked.len() > 0;
        for (_, entry) in ranked.take(most) {
            (entry.is_active, entry.age) = (true, 0);
        }
        any
    }

    pub fn active(&self) -> impl Iterator<Item = (&Arc<Cut>, &Linear)> {
        let active = self.entries.iter().filter(|entry| entry.is_active);
        active.map(|entry| (&entry.cut, &entry.linear))
    }
}
