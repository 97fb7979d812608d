//! Equal-cost multipath: each cell divides its flow equally over its next hops.
//!
//! During a sweep, a cell's distance follows from its threshold. So its next hops change only at
//! that threshold and just beyond it, or at the first step if it had a tie before. Only those cells
//! are looked at, and the differences in flow are passed downstream until they cancel, as in Fortz
//! and Thorup (2000), "Internet traffic engineering by optimizing OSPF weights".
//!
//! Each router behind a LAN is a next hop of its own. So a port takes as many shares as its LAN has
//! next hops, and a router is looked at whenever its LAN is.

use super::cell::{FAR, Hop, Label, NO_ARC};
use super::trees::Trees;
use crate::network::ArcId;

impl Trees<'_> {
    /// The cell's distance at the step that the flows stand at.
    #[inline]
    fn distance_now(&self, cell: usize) -> i64 {
        let (cell, step) = (&self.cells[cell], self.split.step);
        if cell.stamp < self.sweep.open {
            return cell.distance;
        }
        cell.distance + cell.threshold.min(step) - if self.sweep.rising { 0 } else { step }
    }

    #[inline]
    fn weight_now(&self, arc: u32) -> i64 {
        let weight = self.weights[arc as usize];
        if weight < FAR {
            return weight;
        }
        let step = self.split.step * if self.sweep.rising { 1 } else { -1 };
        let mut bundle = self.sweep.bundle.iter();
        (bundle.find(|member| member.0 == arc)).map_or(FAR, |member| member.1 + step)
    }

    /// Whether `hop`, which leaves a cell at `distance`, lies on a shortest path.
    #[inline]
    fn is_tight(&self, hop: &Hop, tree: usize, distance: i64) -> bool {
        self.weight_now(hop.arc) + self.distance_now(hop.cells as usize + tree) == distance
    }

    /// Notes the cells with a tie that the first step of the sweep breaks, without a flip.
    pub(super) fn note_first_ties(&mut self) {
        let mut ties = std::mem::take(&mut self.split.first_ties);
        if self.sweep.rising {
            let mut note = |index: usize, arc: u32, over: i64| {
                let cell = &self.cells[index];
                if cell.distance == over && cell.stamp < self.sweep.open && cell.next != arc {
                    ties.push(index as u32);
                }
            };
            for &member in &self.sweep.members {
                let (cell, tree) = (&self.cells[member as usize], self.tree_of(member as usize));
                for hop in &self.arcs_in[cell.node as usize] {
                    let over = self.weights[hop.arc as usize] + cell.distance;
                    note(hop.cells as usize + tree, hop.arc, over);
                }
            }
            for &(arc, weight) in &self.sweep.bundle {
                let [tail, head] = self.ends[arc as usize].map(|cells| cells as usize);
                for tree in 0..self.width() {
                    note(tail + tree, arc, weight + self.cells[head + tree].distance);
                }
            }
        } else {
            let members = self.sweep.members.iter();
            ties.extend(members.filter(|&&member| self.rival(member as usize).is_some()));
        }
        self.work += 12 * self.sweep.members.len() as u64;
        self.split.first_ties = ties;
    }

    /// Moves the flows to `step`. Every threshold up to it must have been crossed.
    pub(super) fn seek(&mut self, step: i64) {
        let before = std::mem::replace(&mut self.split.step, step);
        if before == step {
            return;
        }
        let (low, high) = (before.min(step), before.max(step));
        if self.rules.watch_paths() {
            self.queue_changed_cells(low, high, -1);
            while let Some(cell) = self.dequeue() {
                self.relabel(cell, true);
            }
        }
        self.queue_changed_cells(low, high, 1);
        while let Some(cell) = self.dequeue() {
            self.spread(cell, true);
        }
    }

    /// Queues the cells whose next hops may differ between two steps, by `sign` times their distance.
    fn queue_changed_cells(&mut self, low: i64, high: i64, sign: i64) {
        let flips = &self.sweep.flips;
        let before = |limit: i64| {
            flips.partition_point(|flip| self.cells[flip.cell as usize].threshold < limit)
        };
        for flip in before(low)..before(high + 1) {
            self.enqueue_changed(self.sweep.flips[flip].cell as usize, sign);
        }
        if low == 0 {
            for tie in 0..self.split.first_ties.len() {
                self.enqueue_changed(self.split.first_ties[tie] as usize, sign);
            }
        }
    }

    #[inline]
    fn enqueue_changed(&mut self, cell: usize, sign: i64) {
        self.enqueue(cell, sign);
        if self.split.has_lans && self.is_lan(self.cells[cell].node as usize) {
            let (lan, tree) = (self.cells[cell].node as usize, self.tree_of(cell));
            for position in 0..self.arcs_in[lan].len() {
                self.enqueue(self.arcs_in[lan][position].cells as usize + tree, sign);
            }
        }
    }

    #[inline]
    fn enqueue(&mut self, cell: usize, sign: i64) {
        if !std::mem::replace(&mut self.split.is_queued[cell], true) {
            let priority = sign * self.distance_now(cell);
            self.split.queue.push((priority, cell as u32));
        }
    }

    #[inline]
    fn dequeue(&mut self) -> Option<usize> {
        let (_, cell) = self.split.queue.pop()?;
        self.split.is_queued[cell as usize] = false;
        Some(cell as usize)
    }

    /// Divides the cell's flow over its next hops, and `queues` those whose flow changes.
    pub(super) fn spread(&mut self, cell: usize, queues: bool) {
        let (node, tree) = (self.cells[cell].node as usize, self.tree_of(cell));
        let distance = self.distance_now(cell);
        let mut by_arc = std::mem::take(&mut self.split.ways);
        by_arc.clear();
        let arcs = self.arcs_out[node].iter();
        by_arc.extend(arcs.map(|hop| match self.is_tight(hop, tree, distance) {
            true => self.members[hop.arc as usize].into(),
            false => 0,
        }));
        if self.split.has_lans {
            for (hop, ways) in self.arcs_out[node].iter().zip(&mut by_arc) {
                if *ways > 0 {
                    *ways *= self.routers_at(hop.cells as usize + tree);
                }
            }
        }
        let ways: i64 = by_arc.iter().sum();
        for matrix in 0..self.instance.matrix_count() {
            let flows = matrix * self.cells.len();
            let flow = self.flows[flows + cell];
            let share = if ways > 1 { flow / ways } else { flow };
            for (position, &ways) in by_arc.iter().enumerate() {
                let hop = self.arcs_out[node][position];
                let row = self.instance.row(matrix, ArcId::new(hop.arc as usize));
                let (row, head) = (row.index(), hop.cells as usize + tree);
                let share = ways * share;
                let slot = &mut self.split.shares[row * self.targets.len() + tree];
                let change = share - std::mem::replace(slot, share);
                if change != 0 {
                    self.loads.add(row, change);
                    self.flows[flows + head] += change;
                    if queues && self.cells[head].next != NO_ARC {
                        self.enqueue(head, 1);
                    }
                }
            }
        }
        self.work += 45 + 6 * by_arc.len() as u64;
        self.split.ways = by_arc;
    }

    /// The number of next hops that a cell stands for: 1 for a router, and for a LAN its own.
    fn routers_at(&self, cell: usize) -> i64 {
        let (node, tree) = (self.cells[cell].node as usize, self.tree_of(cell));
        if !self.is_lan(node) {
            return 1;
        }
        let (arcs, distance) = (self.arcs_out[node].iter(), self.distance_now(cell));
        arcs.filter(|hop| self.is_tight(hop, tree, distance))
            .count() as i64
    }

    /// Gives the cell the most delay and hops of its shortest paths, and `queues` the cells upstream
    /// if that is news.
    pub(super) fn relabel(&mut self, cell: usize, queues: bool) {
        let (node, tree) = (self.cells[cell].node as usize, self.tree_of(cell));
        let distance = self.distance_now(cell);
        let (mut label, mut sole_arc) = (Label::default(), None);
        for hop in &self.arcs_out[node] {
            if self.is_tight(hop, tree, distance) {
                let over = self.rules.label_over(hop.arc, hop.cells as usize + tree);
                (label.delay, label.hops) =
                    (label.delay.max(over.delay), label.hops.max(over.hops));
                sole_arc = Some(sole_arc.map_or(hop.arc, |_| NO_ARC));
            }
        }
        let sole_arc = sole_arc.unwrap_or(NO_ARC);
        let broke = self.rules.breaks(cell, self.split.sole_arcs[cell]);
        let before = std::mem::replace(&mut self.rules.labels[cell], label);
        self.split.sole_arcs[cell] = sole_arc;
        let breaks = self.rules.breaks(cell, sole_arc);
        self.sweep.breaches += i64::from(breaks) - i64::from(broke);
        if breaks {
            self.rules.suspect(cell);
        }
        self.work += 45 + 10 * self.arcs_out[node].len() as u64;
        if queues && before != label {
            for position in 0..self.arcs_in[node].len() {
                let hop = self.arcs_in[node][position];
                let tail = hop.cells as usize + tree;
                if self.distance_now(tail) == distance + self.weight_now(hop.arc) {
                    self.enqueue(tail, -1);
                }
            }
        }
    }
}
