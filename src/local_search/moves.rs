//! Which weights the walk changes next.

use super::trees::{Cell, FAR, Hop};
use super::walk::Walk;
use crate::network::{ArcId, NodeId};

/// The share of the moves that are aimed at a busy arc.
const AIMED_SHARE: f64 = 0.55;
/// The share of the moves that change several arcs at one node.
const WIDENED_SHARE: f64 = 0.1;

impl Walk<'_> {
    /// Changes some weights. Returns whether the move was a single line search.
    pub(super) fn make_move(&mut self) -> bool {
        let mut weighed = true;
        if self.budget.is_some() && self.rng.u8(..8) == 0 {
            self.revert_a_change(None);
            return false;
        }
        let faulty = &self.trees.rules.faulty;
        if !faulty.is_empty() && self.rng.u8(..4) > 0 {
            let cell = faulty[self.rng.usize(..faulty.len())];
            weighed = self.repair(cell as usize);
        } else {
            let aimed = self.rng.f64() < AIMED_SHARE;
            let aimed = if aimed { self.aim() } else { None };
            let (arc, rising) = aimed.unwrap_or_else(|| {
                (
                    self.rng.u32(..self.trees.rows.len() as u32),
                    self.rng.bool(),
                )
            });
            self.select(arc);
            if !self.symmetric && self.budget.is_none() && self.rng.f64() < WIDENED_SHARE {
                self.widen(arc);
            }
            let reach = self.reach();
            self.line_search(rising, reach);
        }
        if self.overdraft() > 0 {
            self.revert_a_change(self.bundle.first().copied());
            weighed = false;
        }
        weighed
    }

    /// Moves weight from the arcs that enter a node to those that leave it, or back, which
    /// changes no path. It evens out their room, so that the ends of the range block fewer moves.
    pub(super) fn gauge(&mut self) {
        if self.symmetric || self.budget.is_some() || self.trees.rules.limits_path_weight() {
            return;
        }
        let trees = &mut self.trees;
        let node = self.rng.usize(..trees.arcs_in.len());
        let range = |hops: &[Hop]| {
            let weights = hops.iter().map(|hop| trees.weights[hop.arc as usize]);
            weights.fold((self.max_weight, 1), |(low, high), w| {
                (low.min(w), high.max(w))
            })
        };
        let (entering, leaving) = (range(&trees.arcs_in[node]), range(&trees.arcs_out[node]));
        let least = (1 - leaving.0).max(entering.1 - self.max_weight);
        let most = (entering.0 - 1).min(self.max_weight - leaving.1);
        let change = (least + most) / 2;
        for hop in &trees.arcs_out[node] {
            trees.weights[hop.arc as usize] += change;
        }
        for hop in &trees.arcs_in[node] {
            trees.weights[hop.arc as usize] -= change;
        }
        let width = trees.width();
        let shift = |cell: &mut Cell, change: i64| {
            if cell.distance < FAR {
                cell.distance += change
            }
        };
        for cell in &mut trees.cells[node * width..][..width] {
            shift(cell, change);
        }
        if let Ok(tree) = trees.targets.binary_search(&NodeId::new(node)) {
            for cell in trees.cells[tree..].iter_mut().step_by(width) {
                shift(cell, -change);
            }
        }
        trees.work += 60 + 3 * width as u64;
    }

    /// A random bound on the next step: 2 to 8 typical weights.
    fn reach(&mut self) -> i64 {
        let octaves = 1.0 + 2.0 * self.rng.f64();
        (self.scale * libm::exp2(octaves)) as i64 + self.rng.i64(2..8)
    }

    /// Adds to the bundle some arcs with the same tail as `arc`, or some with the same head.
    fn widen(&mut self, arc: u32) {
        let ends = &self.trees.instance[ArcId::new(arc as usize)];
        let siblings = match self.rng.bool() {
            true => &self.trees.arcs_out[ends.from.index()],
            false => &self.trees.arcs_in[ends.to.index()],
        };
        let others = siblings.iter().map(|hop| hop.arc);
        let others = others.filter(|&other| other != arc && self.rng.bool());
        self.bundle.extend(others);
    }

    /// An arc and a direction that push a random demand off a busy arc.
    fn aim(&mut self) -> Option<(u32, bool)> {
        let trees = &self.trees;
        let (arcs, width) = (trees.rows.len(), trees.width());
        if self.hot.is_empty() {
            self.objective.sample(16, &mut self.rng, &mut self.hot);
        }
        let index = self.hot.pop()? as usize;
        let busy = (index % arcs) as u32;
        let flows = &trees.flows[index / arcs * trees.cells.len()..];
        let row = trees.rows[busy as usize][0] as usize;
        let first = self.rng.usize(..width);
        let mut cells = (row + first..row + width).chain(row..row + first);
        let mut source = cells.find(|&cell| trees.cells[cell].next == busy && flows[cell] > 0)?;
        let mut upstream = 0;
        loop {
            let mut volume = self.rng.i64(0..flows[source]);
            let child = trees.children(source).find(|&child| {
                volume -= flows[child];
                volume < 0
            });
            let Some(child) = child else { break };
            source = child;
            upstream += 1;
        }
        let length = trees.path(source).count();
        let position = self.rng.usize(..length);
        let arc = trees.path(source).nth(position)?;
        self.trees.work += (100 + arcs / 8 + 15 * length) as u64;
        if self.rng.u8(..3) > 0 {
            return Some((arc, true));
        }
        let leaving = position < upstream || (position == upstream && self.rng.bool());
        Some(
            self.sibling(arc, leaving)
                .map_or((arc, true), |other| (other, false)),
        )
    }

    /// Another arc with the same tail if `leaving`, else with the same head.
    fn sibling(&mut self, arc: u32, leaving: bool) -> Option<u32> {
        let ends = &self.trees.instance[ArcId::new(arc as usize)];
        let siblings = match leaving {
            true => &self.trees.arcs_out[ends.from.index()],
            false => &self.trees.arcs_in[ends.to.index()],
        };
        let (last, others) = siblings.split_last()?;
        let other = self.rng.choice(others)?.arc;
        Some(if other == arc { last.arc } else { other })
    }

    /// Works on the fault of one cell. Returns whether that was a line search.
    fn repair(&mut self, cell: usize) -> bool {
        let trees = &self.trees;
        let taken = trees.cells[cell].next;
        let pin = trees.rules.pin(cell).filter(|&pin| pin != taken);
        let rival = pin.or_else(|| trees.rival(cell));
        let own: Vec<u32> = trees.path(cell).collect();
        if let Some(rival) = rival {
            // Only the arcs that one of the two paths has can tell them apart.
            let rest = trees.path(trees.head(rival, trees.tree_of(cell)));
            let other: Vec<u32> = std::iter::once(rival).chain(rest).collect();
            let ends = own.iter().rev().zip(other.iter().rev());
            let shared = ends.take_while(|(a, b)| a == b).count();
            let on_own = self.rng.bool() || other.contains(&taken);
            let path = if on_own { &own } else { &other };
            let arc = path[self.rng.usize(..(path.len() - shared).max(1))];
            if pin.is_none() && self.rng.u8(..4) > 0 {
                let step = self.rng.i64(1..=3).min(self.rng.i64(1..=3));
                let step = if self.rng.bool() { step } else { -step };
                self.set_weight(arc, self.trees.weights[arc as usize] + step);
                return false;
            }
            let rising = if pin.is_some() {
                on_own
            } else {
                self.rng.bool()
            };
            return self.push(arc, rising);
        }
        let arc = own[self.rng.usize(..own.len())];
        if trees.rules.too_heavy(cell, trees.cells[cell].distance) {
            let weight = trees.weights[arc as usize];
            let lower = self.rng.i64(weight / 2..weight);
            self.set_weight(arc, lower);
            return false;
        }
        let leaving = self.rng.bool();
        match self.sibling(arc, leaving).filter(|_| self.rng.bool()) {
            Some(other) => self.push(other, false),
            None => self.push(arc, true),
        }
    }

    /// A line search on one arc, sometimes over the whole range.
    fn push(&mut self, arc: u32, rising: bool) -> bool {
        self.select(arc);
        let far = self.rng.u8(..4) == 0;
        let reach = if far { self.max_weight } else { self.reach() };
        self.line_search(rising, reach);
        true
    }

    /// Gives a changed arc other than `keep` its current weight back.
    fn revert_a_change(&mut self, keep: Option<u32>) {
        let others = self.changed_arcs().filter(|&arc| Some(arc) != keep);
        let others: Vec<u32> = others.collect();
        if let Some((arc, (current, _))) = self.rng.choice(others).zip(self.budget) {
            self.set_weight(arc, current[arc as usize].into());
        }
    }
}
