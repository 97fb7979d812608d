//! The parts that shortest-path trees are stored in.

use crate::stop::Meter;

/// In place of an arc: at a destination, and where no path leads to it.
pub(crate) const NO_ARC: u32 = u32::MAX;
/// Longer than any path, and small enough to add a few times.
pub(crate) const FAR: i64 = 1 << 58;

/// An arc as seen from one of its ends.
#[derive(Clone, Copy)]
pub(crate) struct Hop {
    pub arc: u32,
    /// The first cell of the other end.
    pub cells: u32,
}

/// A node in the tree of one destination. It has the index `node * width + tree`, so that the cells
/// of one node, which a weight change visits together, are adjacent.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub distance: i64,
    /// The first arc of the node's path.
    pub next: u32,
    pub node: u32,
    /// During a sweep, the change of weight at which the node takes `via` instead.
    pub(super) threshold: i64,
    pub(super) via: u32,
    /// Tells whether the running sweep has set `threshold` and `via`.
    pub(super) stamp: u32,
}

impl Cell {
    pub(super) fn unreached(node: usize) -> Self {
        Self {
            distance: FAR,
            next: NO_ARC,
            node: node as u32,
            threshold: 0,
            via: NO_ARC,
            stamp: 0,
        }
    }
}

/// The delay and hops of a path, or the most that it may have.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Label {
    pub delay: u64,
    pub hops: u64,
}

/// Cells are written in runs of this many, between which the stop is heard.
pub(super) const RUN: usize = 1 << 16;

/// `vec![value; length]`, unless the meter runs out.
pub(super) fn filled<T: Clone>(value: T, length: usize, meter: &mut Meter) -> Option<Vec<T>> {
    let mut items = Vec::with_capacity(length);
    while items.len() < length {
        let run = RUN.min(length - items.len());
        meter.spend(run / 2)?;
        items.resize(items.len() + run, value.clone());
    }
    Some(items)
}
