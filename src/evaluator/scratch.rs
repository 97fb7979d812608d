//! What the trees keep for a sweep and for splitting.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cell::Label;

/// A cell that took its other path.
pub(super) struct Flip {
    pub cell: u32,
    pub old_arc: u32,
    pub old_label: Label,
}

/// The state of the running sweep.
#[derive(Default)]
pub(super) struct Sweep {
    /// The stamp of the cells with a threshold. Those past their threshold have the next one.
    pub open: u32,
    pub rising: bool,
    pub reach: i64,
    /// The threshold being crossed, or -1 before the first.
    pub crossing: i64,
    /// The arcs and their weights. Meanwhile they count as absent.
    pub bundle: Vec<(u32, i64)>,
    /// The cells whose distance may change.
    pub members: Vec<u32>,
    /// Threshold and cell, in one word.
    pub queue: BinaryHeap<Reverse<u64>>,
    /// Cells at the threshold being crossed.
    pub due: Vec<u32>,
    /// In the order of their thresholds.
    pub flips: Vec<Flip>,
    /// Cells that were offered one threshold twice.
    pub ties: Vec<u32>,
    /// How many more cells break a bound or a pin than at the start.
    pub breaches: i64,
}

/// The flows over equal-cost next hops. All is empty where ties are forbidden.
#[derive(Default)]
pub(super) struct Split {
    /// What each row carries to each destination, by `row * width + tree`.
    pub shares: Vec<i64>,
    /// Where paths are restricted, each cell's only next hop, or `NO_ARC` if it has several.
    pub sole_arcs: Vec<u32>,
    /// The change of weight that the flows stand at, within the running sweep.
    pub step: i64,
    /// The cells that lose a next hop at the sweep's first step.
    pub first_ties: Vec<u32>,
    /// The cells to work on, by priority, and whether each is among them.
    pub queue: BinaryHeap<(i64, u32)>,
    pub is_queued: Vec<bool>,
    /// For the cell at hand, the number of next hops over each arc that leaves it. Only a bundle or
    /// a port on a LAN can have several.
    pub ways: Vec<i64>,
    pub has_lans: bool,
}
