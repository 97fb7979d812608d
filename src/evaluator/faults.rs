//! What makes weights invalid: ties, broken bounds, arcs without capacity and missed pins.

use fastrand::Rng;

use super::cell::{FAR, NO_ARC};
use super::trees::Trees;

impl Trees<'_> {
    /// Whether every demand has a path. That does not depend on the weights.
    pub(super) fn connects_all_pairs(&self) -> bool {
        let mut sources = self.rules.is_source.iter_ones();
        sources.all(|cell| self.cells[cell].distance < FAR)
    }

    /// Pins every demand to the path that it has now.
    pub(super) fn pin_routing(&mut self) {
        let pin = |cell| match self.is_on_a_demands_path(cell) {
            true => self.cells[cell].next,
            false => NO_ARC,
        };
        let pins = (0..self.cells.len()).map(pin).collect();
        self.rules.set_pins(pins, self.weights.len());
    }

    /// The first arcs of the cell's shortest paths.
    fn next_hops(&self, index: usize) -> impl Iterator<Item = u32> {
        let (cell, tree) = (&self.cells[index], self.tree_of(index));
        let arcs = self.arcs_out[cell.node as usize].iter();
        let tight = arcs.filter(move |hop| {
            let rest = self.cells[hop.cells as usize + tree].distance;
            self.weights[hop.arc as usize] + rest == cell.distance
        });
        tight.map(|hop| hop.arc)
    }

    /// A next hop of the cell other than the tree's.
    pub fn rival(&self, index: usize) -> Option<u32> {
        (self.next_hops(index)).find(|&arc| arc != self.cells[index].next)
    }

    /// One of the cell's shortest paths, with a random next hop at each node.
    pub fn random_path(&self, mut index: usize, rng: &mut Rng) -> Vec<u32> {
        let (tree, mut path) = (self.tree_of(index), Vec::new());
        while let Some(arc) = rng.choice(Vec::from_iter(self.next_hops(index))) {
            path.push(arc);
            index = self.head(arc, tree);
        }
        path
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
            let next = self.split.sole_arcs.get(index).unwrap_or(&cell.next);
            let broken =
                self.rules.breaks(index, *next) || self.rules.too_heavy(index, cell.distance);
            // A tie that no demand meets stays a suspect, since one may come its way.
            let stays = broken || (!self.splits && self.rival(index).is_some());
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
