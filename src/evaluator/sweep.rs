//! Parametric shortest paths: what happens while the weights of a bundle of arcs rise or fall.
//!
//! No simple path may use two arcs of a bundle, so a bundle is one arc, the two directions of a
//! link, or some arcs that all leave or all enter one node. Each node then has a best path with an
//! arc of the bundle and a best one without, and changes from one to the other at one threshold.
//! The thresholds are shortest distances under reduced costs, so one run of Dijkstra's algorithm
//! over all trees yields them in order, and the caller sees each routing along the way. See
//! Young, Tarjan and Orlin (1991), "Faster parametric shortest path and minimum-balance algorithms".

use std::cmp::Reverse;

use super::cell::{Cell, FAR, Label};
use super::scratch::Flip;
use super::trees::Trees;
use crate::network::ArcId;

impl Trees<'_> {
    /// Starts to raise or lower the weights of `bundle`, by `reach` at most.
    pub(super) fn begin(&mut self, bundle: &[u32], rising: bool, reach: i64) {
        let sweep = &mut self.sweep;
        if sweep.open > u32::MAX - 4 {
            sweep.open = 0;
            self.cells.iter_mut().for_each(|cell| cell.stamp = 0);
        }
        sweep.open += 2;
        (sweep.rising, sweep.reach) = (rising, reach);
        (sweep.crossing, sweep.breaches) = (-1, 0);
        for &arc in bundle {
            let weight = std::mem::replace(&mut self.weights[arc as usize], FAR);
            sweep.bundle.push((arc, weight));
        }
        for index in 0..bundle.len() {
            let (arc, weight) = self.sweep.bundle[index];
            let [tail, head] = self.ends[arc as usize].map(|cells| cells as usize);
            if self.down.contains(&ArcId::new(arc as usize)) {
                continue;
            }
            for tree in 0..self.width() {
                let cell = &self.cells[tail + tree];
                if cell.next == arc {
                    self.gather(tail + tree, tree);
                } else if !rising {
                    let slack = weight + self.cells[head + tree].distance - cell.distance;
                    if slack <= reach && self.cells[head + tree].distance < FAR {
                        self.offer(tail + tree, arc, slack);
                    }
                }
            }
        }
        self.work += (60 + 2 * bundle.len() * self.width()) as u64;
        if self.splits {
            self.note_first_ties();
        }
    }

    /// Collects a subtree that hangs on the bundle, and offers the arcs across its border.
    fn gather(&mut self, root: usize, tree: usize) {
        let (open, reach) = (self.sweep.open, self.sweep.reach);
        let (stamp, threshold) = match self.sweep.rising {
            true => (open, reach + 1),
            false => (open + 1, 0),
        };
        let mut done = self.sweep.members.len();
        self.sweep.members.push(root as u32);
        while let Some(&member) = self.sweep.members.get(done) {
            done += 1;
            let cell = &mut self.cells[member as usize];
            (cell.stamp, cell.threshold) = (stamp, threshold);
            let arcs = &self.arcs_in[cell.node as usize];
            for hop in arcs {
                let child = hop.cells + tree as u32;
                if self.cells[child as usize].next == hop.arc {
                    self.sweep.members.push(child);
                }
            }
            self.work += 10 + 5 * arcs.len() as u64;
        }
    }

    /// Offers the arcs that leave the subtrees if the weights rise, else those that enter them.
    fn offer_border(&mut self) {
        let (open, reach, rising) = (self.sweep.open, self.sweep.reach, self.sweep.rising);
        let width = self.width();
        for &member in &self.sweep.members {
            let inside = self.cells[member as usize];
            let node = inside.node as usize;
            let tree = member as usize - node * width;
            if rising {
                for hop in &self.arcs_out[node] {
                    let other = &self.cells[hop.cells as usize + tree];
                    let slack = self.weights[hop.arc as usize] + other.distance - inside.distance;
                    if (slack <= reach) & (other.stamp < open) {
                        let cell = &mut self.cells[member as usize];
                        note(cell, member, hop.arc, slack, &mut self.sweep.ties, open);
                    }
                }
                let threshold = self.cells[member as usize].threshold;
                if threshold <= reach {
                    self.sweep.queue.push(entry(threshold, member));
                }
            } else {
                for hop in &self.arcs_in[node] {
                    let index = hop.cells + tree as u32;
                    let other = &mut self.cells[index as usize];
                    let slack = self.weights[hop.arc as usize] + inside.distance - other.distance;
                    if (slack <= reach) & (other.stamp <= open)
                        && note(other, index, hop.arc, slack, &mut self.sweep.ties, open)
                    {
                        self.sweep.queue.push(entry(slack, index));
                    }
                }
            }
        }
    }

    fn offer(&mut self, index: usize, arc: u32, threshold: i64) {
        let (sweep, cell) = (&mut self.sweep, &mut self.cells[index]);
        if note(
            cell,
            index as u32,
            arc,
            threshold,
            &mut sweep.ties,
            sweep.open,
        ) {
            sweep.queue.push(entry(threshold, index as u32));
        }
    }

    /// The change of weight at which the next paths tie, or one more than the reach.
    pub(super) fn next_threshold(&mut self) -> i64 {
        if self.sweep.crossing < 0 {
            self.sweep.crossing = 0;
            self.offer_border();
            self.work += 12 * self.sweep.queue.len() as u64;
        }
        while let Some(&Reverse(entry)) = self.sweep.queue.peek() {
            if self.cells[entry as u32 as usize].stamp == self.sweep.open {
                return (entry >> 32) as i64;
            }
            self.sweep.queue.pop();
        }
        self.sweep.reach + 1
    }

    /// Moves to the routing just beyond `threshold`, which [`Self::next_threshold`] gave.
    pub(super) fn cross(&mut self, threshold: i64) {
        self.sweep.crossing = threshold;
        while let Some(&Reverse(entry)) = self.sweep.queue.peek()
            && (entry >> 32) as i64 == threshold
        {
            self.sweep.queue.pop();
            self.sweep.due.push(entry as u32);
            while let Some(cell) = self.sweep.due.pop() {
                if self.cells[cell as usize].stamp == self.sweep.open {
                    self.flip(cell as usize);
                }
            }
        }
    }

    /// Whether a flip updates the cell's label. Under splitting, that depends on all next hops.
    #[inline]
    fn labels_flips(&self) -> bool {
        self.rules.watch_paths() && !self.splits
    }

    fn flip(&mut self, index: usize) {
        let tree = self.tree_of(index);
        self.cells[index].stamp += 1;
        let cell = self.cells[index];
        let mut old_label = Label::default();
        if self.labels_flips() {
            self.sweep.breaches -= i64::from(self.rules.breaks(index, cell.next));
            old_label = self.rules.label(index, cell.via, self.head(cell.via, tree));
            self.sweep.breaches += i64::from(self.rules.breaks(index, cell.via));
        }
        if cell.via != cell.next {
            self.pivot(index, tree, cell.via);
        }
        let sweep = &mut self.sweep;
        sweep.flips.push(Flip {
            cell: index as u32,
            old_arc: cell.next,
            old_label,
        });
        if !sweep.rising {
            sweep.members.push(index as u32);
        }
        let arcs = &self.arcs_in[cell.node as usize];
        for hop in arcs {
            let index = hop.cells + tree as u32;
            let other = &mut self.cells[index as usize];
            let slack = self.weights[hop.arc as usize] + cell.distance - other.distance;
            let threshold = cell.threshold + slack;
            if (threshold <= sweep.reach) & (!sweep.rising | (other.stamp >= sweep.open))
                && note(
                    other,
                    index,
                    hop.arc,
                    threshold,
                    &mut sweep.ties,
                    sweep.open,
                )
            {
                match slack {
                    0 => sweep.due.push(index),
                    _ => sweep.queue.push(entry(threshold, index)),
                }
            }
        }
        self.work += 30 + 6 * arcs.len() as u64;
    }

    /// Ends the sweep with the weights changed by `step`. Unless that is 0, every threshold up
    /// to it must have been crossed.
    pub(super) fn finish(&mut self, step: i64) {
        if self.splits {
            self.seek(step);
            self.split.step = 0;
            self.split.first_ties.clear();
        }
        let cells = &self.cells;
        let kept =
            (self.sweep.flips).partition_point(|flip| cells[flip.cell as usize].threshold < step);
        while self.sweep.flips.len() > kept
            && let Some(flip) = self.sweep.flips.pop()
        {
            let index = flip.cell as usize;
            if self.labels_flips() {
                self.rules.labels[index] = flip.old_label;
            }
            if self.cells[index].next != flip.old_arc {
                self.pivot(index, self.tree_of(index), flip.old_arc);
                if self.cells[index].threshold == step {
                    self.rules.suspect(index);
                }
            }
        }
        let sweep = &mut self.sweep;
        for flip in sweep.flips.drain(..) {
            let index = flip.cell as usize;
            if self.rules.breaks(index, self.cells[index].next) {
                self.rules.suspect(index);
            }
        }
        for index in sweep.ties.drain(..) {
            if self.cells[index as usize].threshold <= step {
                self.rules.suspect(index as usize);
            }
        }
        for index in sweep.members.drain(..) {
            let cell = &mut self.cells[index as usize];
            cell.distance += cell.threshold.min(step) - if sweep.rising { 0 } else { step };
            if self.rules.too_heavy(index as usize, cell.distance) {
                self.rules.suspect(index as usize);
            }
        }
        for (arc, weight) in sweep.bundle.drain(..) {
            self.weights[arc as usize] = weight + if sweep.rising { step } else { -step };
        }
        sweep.queue.clear();
    }

    /// Adds `change` to the weights of `bundle`.
    pub(super) fn shift(&mut self, bundle: &[u32], change: i64) {
        let step = change.abs();
        self.begin(bundle, change > 0, step);
        while let Some(threshold) = Some(self.next_threshold())
            && threshold <= step
        {
            self.cross(threshold);
        }
        self.finish(step);
    }
}

fn entry(threshold: i64, cell: u32) -> Reverse<u64> {
    Reverse((threshold as u64) << 32 | u64::from(cell))
}

/// Tells a cell that it can take `arc` at `threshold`. Returns whether that is its earliest.
#[inline]
fn note(
    cell: &mut Cell,
    index: u32,
    arc: u32,
    threshold: i64,
    ties: &mut Vec<u32>,
    open: u32,
) -> bool {
    let earliest = cell.stamp < open || threshold < cell.threshold;
    if earliest {
        (cell.stamp, cell.threshold, cell.via) = (open, threshold, arc);
    } else if threshold == cell.threshold {
        ties.push(index);
    }
    earliest
}
