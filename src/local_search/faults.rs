//! What makes weights invalid: ties, broken bounds, arcs without capacity and missed pins.
//!
//! Every cell with a fault is on a list of suspects, so counting the faults is cheap when there
//! are few.

use bitvec::vec::BitVec;

use super::trees::{FAR, NO_ARC, Trees};
use crate::network::{Constraints, Instance, NodeId};

/// An arc without capacity counts as this many hops, more than any demand may take.
const BARRED: u64 = 1 << 32;

/// The length of a path, or the most that it may be.
#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    delay: u64,
    hops: u64,
}

const UNLIMITED: Label = Label {
    delay: u64::MAX,
    hops: u64::MAX,
};

/// The rules that the trees must meet, by cell.
pub(super) struct Rules {
    /// No weights are valid: pins contradict each other, or a demand has no path.
    pub(super) contradictory: bool,
    is_source: BitVec,
    /// Some pair has no volume, so a cell without flow may still be on a demand's path.
    has_idle_pairs: bool,
    max_distance: i64,
    /// This and the next three are empty unless some path is restricted.
    arcs: Vec<Label>,
    labels: Vec<Label>,
    limits: Vec<Label>,
    pins: Vec<u32>,
    suspects: Vec<u32>,
    is_suspect: BitVec,
    /// The cells with a fault, as of the last [`Trees::count_faults`].
    pub(super) faulty: Vec<u32>,
}

impl Rules {
    pub(super) fn new(instance: &Instance, constraints: &Constraints, targets: &[NodeId]) -> Self {
        let cells = instance.nodes().len() * targets.len();
        let restricted = !constraints.fixed.is_empty()
            || instance.arcs().iter().any(|arc| arc.capacity == 0)
            || (instance.pairs().iter())
                .any(|pair| pair.max_delay.is_some() || pair.max_hops.is_some());
        let watched = if restricted { cells } else { 0 };
        let arcs = instance.arcs().iter().filter(|_| restricted);
        let arcs = arcs.map(|arc| Label {
            delay: arc.delay,
            hops: if arc.capacity == 0 { BARRED } else { 1 },
        });
        let idle = |pair| (0..instance.matrix_count()).all(|m| instance.volumes(m)[pair] == 0);
        let max_distance = constraints.max_path_weight.unwrap_or(u64::MAX);
        let mut rules = Self {
            contradictory: false,
            is_source: BitVec::repeat(false, cells),
            has_idle_pairs: (0..instance.pairs().len()).any(idle),
            max_distance: max_distance.min(FAR as u64) as i64,
            arcs: arcs.collect(),
            labels: vec![Label::default(); watched],
            limits: vec![UNLIMITED; watched],
            pins: vec![NO_ARC; watched],
            suspects: Vec::new(),
            is_suspect: BitVec::repeat(false, cells),
            faulty: Vec::new(),
        };
        let cell = |node: NodeId, target: NodeId| {
            node.index() * targets.len() + targets.partition_point(|&other| other < target)
        };
        for pair in instance.pairs() {
            let cell = cell(pair.source, pair.target);
            rules.is_source.set(cell, true);
            if let Some(limit) = rules.limits.get_mut(cell) {
                limit.delay = pair.max_delay.unwrap_or(u64::MAX);
                limit.hops = pair.max_hops.map_or(BARRED - 1, u64::from);
            }
        }
        for pinned in &constraints.fixed {
            let pair = &instance[pinned.pair];
            if !instance.is_path(pair.source, pair.target, &pinned.arcs) {
                rules.contradictory = true;
                continue;
            }
            for &arc in &pinned.arcs {
                let pin = &mut rules.pins[cell(instance[arc].from, pair.target)];
                let before = std::mem::replace(pin, arc.index() as u32);
                rules.contradictory |= before != NO_ARC && before != *pin;
            }
        }
        rules
    }

    /// Whether any path has a bound, a pin or an arc to avoid.
    #[inline]
    pub(super) fn watch_paths(&self) -> bool {
        !self.labels.is_empty()
    }

    /// Records that `cell` goes over `arc` to `parent`. Returns its label before that.
    #[inline]
    pub(super) fn label(&mut self, cell: usize, arc: u32, parent: usize) -> Label {
        let Some(&rest) = self.labels.get(parent) else {
            return Label::default();
        };
        let first = self.arcs[arc as usize];
        let label = Label {
            delay: first.delay + rest.delay,
            hops: first.hops + rest.hops,
        };
        std::mem::replace(&mut self.labels[cell], label)
    }

    #[inline]
    pub(super) fn restore(&mut self, cell: usize, label: Label) {
        if let Some(slot) = self.labels.get_mut(cell) {
            *slot = label;
        }
    }

    /// The arc that a pinned path prescribes for the cell.
    pub(super) fn pin(&self, cell: usize) -> Option<u32> {
        self.pins.get(cell).copied().filter(|&arc| arc != NO_ARC)
    }

    /// Whether the cell's path, which starts with `next`, breaks a bound or a pin.
    #[inline]
    pub(super) fn breaks(&self, cell: usize, next: u32) -> bool {
        self.labels.get(cell).is_some_and(|label| {
            let limit = self.limits[cell];
            label.delay > limit.delay
                || label.hops > limit.hops
                || self.pin(cell).is_some_and(|pin| pin != next)
        })
    }

    pub(super) fn limits_path_weight(&self) -> bool {
        self.max_distance < FAR
    }

    /// Whether the weights on a demand's path sum to too much.
    #[inline]
    pub(super) fn too_heavy(&self, cell: usize, distance: i64) -> bool {
        distance > self.max_distance && self.is_source[cell]
    }

    pub(super) fn suspect(&mut self, cell: usize) {
        if !self.is_suspect.replace(cell, true) {
            self.suspects.push(cell as u32);
        }
    }

    pub(super) fn clear_suspects(&mut self) {
        self.suspects.clear();
        self.is_suspect.fill(false);
    }
}

impl Trees<'_> {
    /// Whether every demand has a path. That does not depend on the weights.
    pub(super) fn connects_all_pairs(&self) -> bool {
        let mut sources = self.rules.is_source.iter_ones();
        sources.all(|cell| self.cells[cell].distance < FAR)
    }

    /// Pins every demand to the path that it has now.
    pub(super) fn pin_routing(&mut self) {
        let cells = self.cells.len();
        self.rules.arcs.resize(self.rows.len(), Label::default());
        self.rules.labels.resize(cells, Label::default());
        self.rules.limits.resize(cells, UNLIMITED);
        let pin = |cell| match self.is_on_a_demands_path(cell) {
            true => self.cells[cell].next,
            false => NO_ARC,
        };
        self.rules.pins = (0..cells).map(pin).collect();
    }

    /// Another first arc of a shortest path from the cell.
    pub(super) fn rival(&self, index: usize) -> Option<u32> {
        let (cell, tree) = (&self.cells[index], self.tree_of(index));
        let mut arcs = self.arcs_out[cell.node as usize].iter();
        let rival = arcs.find(|hop| {
            let rest = self.cells[hop.row as usize + tree].distance;
            hop.arc != cell.next && self.weights[hop.arc as usize] + rest == cell.distance
        });
        rival.map(|hop| hop.arc)
    }

    fn is_on_a_demands_path(&self, cell: usize) -> bool {
        let mut flows = self.flows[cell..].iter().step_by(self.cells.len());
        if flows.any(|&flow| flow > 0) {
            return true;
        }
        let mut upstream = Vec::from_iter(self.rules.has_idle_pairs.then_some(cell));
        while let Some(cell) = upstream.pop() {
            if self.rules.is_source[cell] {
                return true;
            }
            upstream.extend(self.children(cell));
        }
        false
    }

    /// The number of cells with a fault. The weights are valid if there is none.
    pub(super) fn count_faults(&mut self) -> usize {
        self.rules.faulty.clear();
        let mut suspects = std::mem::take(&mut self.rules.suspects);
        self.work += 25 * suspects.len() as u64;
        suspects.retain(|&suspect| {
            let index = suspect as usize;
            let cell = &self.cells[index];
            let broken =
                self.rules.breaks(index, cell.next) || self.rules.too_heavy(index, cell.distance);
            // A tie that no demand meets stays a suspect, since one may come its way.
            let stays = broken || self.rival(index).is_some();
            if broken || (stays && self.is_on_a_demands_path(index)) {
                self.rules.faulty.push(suspect);
            }
            self.rules.is_suspect.set(index, stays);
            stays
        });
        self.rules.suspects = suspects;
        self.rules.faulty.len()
    }
}
