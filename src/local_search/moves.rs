//! Which weights the walk changes next.

use super::deviation;
use super::walk::Walk;
use crate::evaluator::{Hop, StateRow, Trees};
use crate::network::{ArcId, NodeId};

/// The share of the moves that are aimed at a busy arc.
const AIMED_SHARE: f64 = 0.55;
/// The share of the moves that change several arcs at one node.
const WIDENED_SHARE: f64 = 0.1;
/// Where changes are counted, the share of the moves that take one back.
const REVERTING_SHARE: f64 = 0.125;
/// With few changes each may have to go far, so this share of the line searches has the whole range.
const FAR_SHARE: f64 = 0.3;

impl Walk<'_> {
    /// One move of any kind.
    pub fn step(&mut self) {
        self.try_move(|walk| walk.make_move(false));
    }

    /// One move that works on a fault, if there is any.
    pub fn repair_step(&mut self) {
        self.try_move(|walk| walk.make_move(true));
    }

    /// Changes some weights. Returns whether the move was a single line search.
    fn make_move(&mut self, repairs: bool) -> bool {
        if !self.current.is_empty() && !repairs && self.rng.f64() < REVERTING_SHARE {
            self.revert_a_change(None);
            return false;
        }
        let mut weighed = match self.faulty_cell(repairs) {
            Some((state, cell)) => self.repair(state, cell),
            None => self.explore(),
        };
        if self.spare_changes() < 0 {
            self.revert_a_change(self.bundle.first().copied());
            weighed = false;
        }
        weighed
    }

    /// A state and a random faulty cell of it; mostly, or `always`, if there is one.
    fn faulty_cell(&mut self, always: bool) -> Option<(usize, usize)> {
        let states = self.evaluator.states.iter();
        let faulty = states.map(|state| &state.trees.rules.faulty);
        let count: usize = faulty.clone().map(Vec::len).sum();
        if count == 0 || (!always && self.rng.u8(..4) == 0) {
            return None;
        }
        let states = faulty.enumerate();
        let mut cells = states.flat_map(|(state, cells)| cells.iter().map(move |&c| (state, c)));
        let (state, cell) = cells.nth(self.rng.usize(..count))?;
        Some((state, cell as usize))
    }

    /// A line search on a random arc or on one that relieves a busy arc. Returns whether that was
    /// all: with the budget spent, another change is taken back first.
    fn explore(&mut self) -> bool {
        let aimed = self.rng.f64() < AIMED_SHARE;
        let aimed = if aimed { self.aim() } else { None };
        let (arc, rising) = aimed.unwrap_or_else(|| (self.random_arc(), self.rng.bool()));
        let swaps = !self.is_changed(arc) && self.spare_changes() <= i64::from(self.symmetric);
        if swaps {
            self.revert_a_change(None);
        }
        self.select(arc);
        if !self.symmetric && self.budget.is_none() && self.rng.f64() < WIDENED_SHARE {
            self.widen(arc);
        }
        let far = self.budget.is_some() && self.rng.f64() < FAR_SHARE;
        let reach = if far { self.max_weight } else { self.reach() };
        self.line_search(rising, reach);
        !swaps
    }

    /// Where changes are counted, it is often one that has changed.
    fn random_arc(&mut self) -> u32 {
        let changed = (!self.current.is_empty() && self.rng.bool()).then(|| self.changed_arc(None));
        (changed.flatten()).unwrap_or_else(|| self.rng.u32(..self.evaluator.weights().len() as u32))
    }

    /// Moves weight from the arcs that enter a node to those that leave it, or back, which
    /// changes no path. That evens out their room, so that the ends of the range block fewer moves,
    /// or it brings one of them back to its current weight.
    pub fn shift_potential(&mut self) {
        let instance = self.evaluator.instance;
        let limits_paths = self.evaluator.intact().rules.limits_path_weight();
        if self.symmetric || self.budget.is_some() || limits_paths {
            return;
        }
        let node = NodeId::new(self.rng.usize(..instance.nodes().len()));
        let signed = |arcs: &[ArcId], sign: i64| {
            Vec::from_iter(arcs.iter().map(|arc| (arc.index() as u32, sign)))
        };
        let (leaving, entering) = (instance.arcs_out(node), instance.arcs_in(node));
        let arcs = [signed(leaving, 1), signed(entering, -1)].concat();
        if arcs.iter().any(|&(arc, _)| self.is_kept(arc)) {
            return;
        }
        let (mut least, mut most) = (1 - self.max_weight, self.max_weight - 1);
        for &(arc, sign) in &arcs {
            let [low, high] = [1, self.max_weight].map(|end| sign * (end - self.weight(arc)));
            (least, most) = (least.max(low.min(high)), most.min(low.max(high)));
        }
        let change = match self.current.is_empty() {
            true => Some((least + most) / 2),
            false => self.potential_toward_current(&arcs),
        };
        if let Some(change) = change.filter(|change| (least..=most).contains(change)) {
            self.evaluator.shift_potential(node, change);
        }
    }

    /// The change of potential that restores one of `arcs`, if the Metropolis rule takes it.
    fn potential_toward_current(&mut self, arcs: &[(u32, i64)]) -> Option<i64> {
        let &(arc, sign) = self.rng.choice(arcs)?;
        let change = sign * (i64::from(self.current[arc as usize]) - self.weight(arc));
        let cost = |change: i64| -> f64 {
            let cost = |&(arc, sign): &(u32, i64)| {
                deviation::cost(self.weight(arc) + sign * change, self.current[arc as usize])
            };
            arcs.iter().map(cost).sum()
        };
        let rise = self.change_cost * (cost(change) - cost(0));
        (rise < -libm::log(self.rng.f64())).then_some(change)
    }

    /// A random bound on the next step: 3 to 11 typical weights.
    fn reach(&mut self) -> i64 {
        let octaves = 1.5 + 2.0 * self.rng.f64();
        (self.scale * libm::exp2(octaves)) as i64 + self.rng.i64(2..8)
    }

    /// Adds to the bundle some arcs with the same tail as `arc`, or some with the same head.
    fn widen(&mut self, arc: u32) {
        let leaving = self.rng.bool();
        let trees = self.evaluator.intact();
        let others = siblings(trees, arc, leaving).iter().map(|hop| hop.arc);
        let others = others.filter(|&other| trees.weights[other as usize] > 0);
        let others = others.filter(|&other| other != arc && self.rng.bool());
        self.bundle.extend(others);
    }

    /// An arc and a direction that push a random demand off a busy arc.
    fn aim(&mut self) -> Option<(u32, bool)> {
        let evaluator = &self.evaluator;
        if self.hot.is_empty() {
            // An overload comes and goes too quickly for a stock of samples.
            let count = if evaluator.totals().overload() > 0.0 {
                2
            } else {
                16
            };
            evaluator.sample(count, &mut self.rng, &mut self.hot);
        }
        let StateRow { state, row } = self.hot.pop()?;
        let (instance, trees) = (evaluator.instance, &evaluator.states[state].trees);
        let (busy, width) = (instance.row_arc(row).index(), trees.width());
        let flows = trees.flows(instance.row_matrix(row));
        let first = self.rng.usize(..width);
        let tree = (first..width)
            .chain(0..first)
            .find(|&tree| trees.carries(row, tree))?;
        let tail = trees.ends[busy][0] as usize + tree;
        let (mut source, mut upstream) = (tail, 0);
        while flows[source] > 0 {
            let mut volume = self.rng.i64(0..flows[source]);
            let child = trees.children(source).find(|&child| {
                volume -= flows[child];
                volume < 0
            });
            let Some(child) = child else { break };
            source = child;
            upstream += 1;
        }
        // Under splitting, the busy arc need not be the tree's.
        let path = (trees.path(source).take(upstream))
            .chain([busy as u32])
            .chain(trees.path(trees.head(busy as u32, tree)));
        let length = path.clone().count();
        let drawn = self.rng.usize(..length);
        // An arc out of a LAN has no weight to change, but the port before it has.
        let free = (path.enumerate().take(drawn + 1)).filter(|&(_, arc)| self.weight(arc) > 0);
        let (position, arc) = free.last()?;
        let scanned = evaluator.states.len() * instance.arcs().len();
        (self.evaluator).charge((100 + scanned / 8 + 15 * length) as u64);
        if self.rng.u8(..3) > 0 {
            return Some((arc, true));
        }
        let leaving = position < upstream || (position == upstream && self.rng.bool());
        let other = self.sibling(state, arc, leaving);
        Some(other.map_or((arc, true), |other| (other, false)))
    }

    /// Another arc of the state with the same tail if `leaving`, else with the same head.
    fn sibling(&mut self, state: usize, arc: u32, leaving: bool) -> Option<u32> {
        let siblings = siblings(&self.evaluator.states[state].trees, arc, leaving);
        let (last, others) = siblings.split_last()?;
        let other = self.rng.choice(others)?.arc;
        Some(if other == arc { last.arc } else { other })
    }

    /// Works on the fault of one cell. Returns whether that was a line search.
    fn repair(&mut self, state: usize, cell: usize) -> bool {
        let trees = &self.evaluator.states[state].trees;
        let taken = trees.cells[cell].next;
        let pin = trees.rules.pin(cell).filter(|&pin| pin != taken);
        let mut own: Vec<u32> = trees.path(cell).collect();
        let mut rival = pin.or_else(|| trees.rival(cell));
        if self.evaluator.splits() && trees.rules.pin(cell).is_none() {
            // The tie is no fault, but any of the tied paths may be the one that is too long.
            own = trees.random_path(cell, &mut self.rng);
            rival = None;
        }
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
                self.set_weight(arc, self.weight(arc) + step);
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
            let weight = self.weight(arc);
            let lower = self.rng.i64(weight / 2..weight.max(1));
            self.set_weight(arc, lower);
            return false;
        }
        let leaving = self.rng.bool();
        match self
            .sibling(state, arc, leaving)
            .filter(|_| self.rng.bool())
        {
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

    /// A random changed arc other than `except`.
    fn changed_arc(&mut self, except: Option<u32>) -> Option<u32> {
        self.evaluator.charge(self.current.len() as u64);
        let others = self.changed_arcs().filter(|&arc| Some(arc) != except);
        let others: Vec<u32> = others.collect();
        self.rng.choice(others)
    }

    /// Gives a changed arc other than `except` its current weight back.
    fn revert_a_change(&mut self, except: Option<u32>) {
        if let Some(arc) = self.changed_arc(except) {
            self.set_weight(arc, self.current[arc as usize].into());
        }
    }
}

/// The arcs with the same tail as `arc` if `leaving`, else those with the same head.
fn siblings<'t>(trees: &'t Trees, arc: u32, leaving: bool) -> &'t [Hop] {
    let ends = &trees.instance[ArcId::new(arc as usize)];
    match leaving {
        true => &trees.arcs_out[ends.from.index()],
        false => &trees.arcs_in[ends.to.index()],
    }
}
