//! The load rule: the pairs that use an arc fit within its limit, in every traffic matrix.
//!
//! It is valid because the limits are the most that a routing below the cutoff can put on the
//! arcs. A *row* is one arc in one matrix.

use std::cmp::Reverse;

use super::queue::Queue;
use crate::branch_and_cut::layout::{Layout, Lit};
use crate::branch_and_cut::trail::{Conflict, Propagated, Reason, Trail};
use crate::network::{PairId, RowId};

/// A pair that is known to use an arc.
#[derive(Clone, Copy)]
struct User {
    position: usize,
    pair: PairId,
}

pub(in crate::branch_and_cut) struct LoadRule {
    pub limits: Vec<u64>,
    loads: Vec<u64>,
    /// For each arc, in the order of the trail.
    users: Vec<Vec<User>>,
    /// For each matrix, the volumes with their routes, largest first.
    by_volume: Vec<Vec<(u64, usize)>>,
    grown: Queue,
}

impl LoadRule {
    pub fn new(layout: &Layout, limits: Vec<u64>) -> Self {
        let instance = layout.instance;
        let by_volume = (0..instance.matrix_count()).map(|matrix| {
            let routes = instance.pair_ids().map(|pair| layout.pair_route(pair));
            let mut volumes: Vec<_> = instance
                .volumes(matrix)
                .iter()
                .copied()
                .zip(routes)
                .collect();
            volumes.sort_by_key(|&(volume, _)| Reverse(volume));
            volumes
        });
        let mut loads = Self {
            loads: vec![0; limits.len()],
            limits: Vec::new(),
            users: vec![Vec::new(); layout.arcs],
            by_volume: by_volume.collect(),
            grown: Queue::new(layout.arcs),
        };
        loads.set_limits(limits);
        loads
    }

    pub fn set_limits(&mut self, limits: Vec<u64>) {
        self.limits = limits;
        (0..self.users.len()).for_each(|arc| self.grown.push(arc));
    }

    pub fn arc_used(&mut self, layout: &Layout, pair: PairId, arc: usize, position: usize) {
        self.users[arc].push(User { position, pair });
        for matrix in 0..self.by_volume.len() {
            self.loads[layout.row(matrix, arc).index()] +=
                layout.instance.volumes(matrix)[pair.index()];
        }
        self.grown.push(arc);
    }

    /// Forgets the users from `position` on.
    pub fn backtrack(&mut self, layout: &Layout, position: usize) {
        self.grown.clear();
        for (arc, users) in self.users.iter_mut().enumerate() {
            while let Some(user) = users.pop_if(|user| user.position >= position) {
                for matrix in 0..self.by_volume.len() {
                    self.loads[layout.row(matrix, arc).index()] -=
                        layout.instance.volumes(matrix)[user.pair.index()];
                }
            }
        }
    }

    /// Keeps every pair off the arcs that it would overload.
    pub fn propagate(&mut self, layout: &Layout, trail: &mut Trail) -> Propagated {
        while let Some(arc) = self.grown.pop() {
            for (matrix, by_volume) in self.by_volume.iter().enumerate() {
                let row = layout.row(matrix, arc);
                let reason = Reason::Load(row);
                let room = self.limits[row.index()]
                    .checked_sub(self.loads[row.index()])
                    .ok_or(Conflict { lit: None, reason })?;
                for &(_, route) in by_volume.iter().take_while(|&&(volume, _)| volume > room) {
                    let uses = layout.lit(route, arc);
                    if !trail.is_true(uses) {
                        trail.assign(!uses, reason)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The earliest users that overload the row, together with the pair of `lit` if there is one.
    pub fn explain(&self, layout: &Layout, lit: Option<Lit>, row: RowId, out: &mut Vec<Lit>) {
        let (volumes, arc) = (
            layout.instance.volumes(layout.instance.row_matrix(row)),
            layout.instance.row_arc(row).index(),
        );
        let own = lit.and_then(|lit| layout.pair(layout.split(lit).0));
        let mut load = own.map_or(0, |pair| volumes[pair.index()]);
        let mut count = 0;
        while load <= self.limits[row.index()] {
            load += volumes[self.users[arc][count].pair.index()];
            count += 1;
        }
        for user in self.users[arc][..count].iter().rev() {
            let uses = layout.lit(layout.pair_route(user.pair), arc);
            let volume = volumes[user.pair.index()];
            if load - volume > self.limits[row.index()] {
                load -= volume;
            } else {
                out.push(uses);
            }
        }
    }
}
