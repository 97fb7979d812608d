//! One shortest-path tree for each destination, with the loads that the trees induce.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::faults::Rules;
use super::sweep::Sweep;
use crate::network::{ArcId, Constraints, Instance, NodeId, Weights};
use crate::stop::Stop;

/// In place of an arc: at a destination, and where no path leads to it.
pub(super) const NO_ARC: u32 = u32::MAX;
/// Longer than any path, and small enough to add a few times.
pub(super) const FAR: i64 = 1 << 58;

/// An arc as seen from one of its ends.
#[derive(Clone, Copy)]
pub(super) struct Hop {
    pub(super) arc: u32,
    /// The first cell of the other end.
    pub(super) row: u32,
}

/// A node in the tree of one destination. Cell `node * width + tree`, so that the cells of one
/// node, which a weight change visits together, are adjacent.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) distance: i64,
    /// The first arc of the node's path.
    pub(super) next: u32,
    pub(super) node: u32,
    /// During a sweep, the change of weight at which the node takes `via` instead.
    pub(super) threshold: i64,
    pub(super) via: u32,
    /// Tells whether the running sweep has set `threshold` and `via`.
    pub(super) stamp: u32,
}

/// Loads by `matrix * arcs + arc`, which remember where they changed.
pub(super) struct Loads {
    pub(super) values: Vec<i64>,
    changed: Vec<u32>,
    is_changed: Vec<bool>,
}

impl Loads {
    #[inline]
    fn add(&mut self, index: usize, volume: i64) {
        self.values[index] += volume;
        if !std::mem::replace(&mut self.is_changed[index], true) {
            self.changed.push(index as u32);
        }
    }

    pub(super) fn have_changed(&self) -> bool {
        !self.changed.is_empty()
    }

    /// Hands over each load that changed since the last call.
    #[inline]
    pub(super) fn drain_changes(&mut self, mut visit: impl FnMut(usize, i64)) {
        for index in self.changed.drain(..) {
            self.is_changed[index as usize] = false;
            visit(index as usize, self.values[index as usize]);
        }
    }
}

/// Weights and what they induce. Where paths tie, a tree holds one of them.
pub(super) struct Trees<'a> {
    pub(super) instance: &'a Instance,
    /// The root of each tree.
    pub(super) targets: Vec<NodeId>,
    pub(super) arcs_out: Vec<Vec<Hop>>,
    pub(super) arcs_in: Vec<Vec<Hop>>,
    /// For each arc, the first cells of its tail and of its head.
    pub(super) rows: Vec<[u32; 2]>,
    pub(super) weights: Vec<i64>,
    pub(super) cells: Vec<Cell>,
    /// The volume that leaves each cell, by `matrix * cells + cell`.
    pub(super) flows: Vec<i64>,
    pub(super) loads: Loads,
    pub(super) rules: Rules,
    pub(super) sweep: Sweep,
    /// Work done so far, in units of about a nanosecond.
    pub(super) work: u64,
}

impl<'a> Trees<'a> {
    /// Allocates the trees. They mean nothing until [`Self::rebuild`] has run.
    pub(super) fn new(instance: &'a Instance, constraints: &Constraints) -> Self {
        let targets = instance.pairs().iter().map(|pair| pair.target);
        let targets = targets.dedup().collect_vec();
        let row = |node: NodeId| (node.index() * targets.len()) as u32;
        let rows = instance.arcs().iter();
        let rows = rows.map(|arc| [row(arc.from), row(arc.to)]).collect_vec();
        let hops = |arcs: &[ArcId], end: usize| {
            let hop = |arc: &ArcId| Hop {
                arc: arc.index() as u32,
                row: rows[arc.index()][end],
            };
            arcs.iter().map(hop).collect_vec()
        };
        let nodes = instance.node_ids();
        let blank = |node: NodeId| Cell {
            distance: FAR,
            next: NO_ARC,
            node: node.index() as u32,
            threshold: 0,
            via: NO_ARC,
            stamp: 0,
        };
        let cells = (nodes.clone())
            .flat_map(|node| std::iter::repeat_n(blank(node), targets.len()))
            .collect_vec();
        let loads = instance.matrix_count() * rows.len();
        Self {
            instance,
            arcs_out: (nodes.clone().map(|v| hops(instance.arcs_out(v), 1))).collect(),
            arcs_in: nodes.map(|v| hops(instance.arcs_in(v), 0)).collect(),
            weights: vec![1; rows.len()],
            flows: vec![0; instance.matrix_count() * cells.len()],
            loads: Loads {
                values: vec![0; loads],
                changed: Vec::new(),
                is_changed: vec![false; loads],
            },
            rules: Rules::new(instance, constraints, &targets),
            sweep: Sweep::default(),
            work: 0,
            targets,
            rows,
            cells,
        }
    }

    /// The number of trees.
    #[inline]
    pub(super) fn width(&self) -> usize {
        self.targets.len()
    }

    /// The tree that a cell belongs to.
    #[inline]
    pub(super) fn tree_of(&self, cell: usize) -> usize {
        cell - self.cells[cell].node as usize * self.width()
    }

    /// The cell that `arc` leads to in one tree.
    #[inline]
    pub(super) fn head(&self, arc: u32, tree: usize) -> usize {
        self.rows[arc as usize][1] as usize + tree
    }

    /// The arcs from a cell to its destination.
    pub(super) fn path(&self, cell: usize) -> impl Iterator<Item = u32> + Clone {
        let tree = self.tree_of(cell);
        let next = move |cell: usize| Some(self.cells[cell].next).filter(|&arc| arc != NO_ARC);
        std::iter::successors(next(cell), move |&arc| next(self.head(arc, tree)))
    }

    /// The cells whose first arc leads to this one.
    pub(super) fn children(&self, cell: usize) -> impl Iterator<Item = usize> {
        let tree = self.tree_of(cell);
        let arcs = self.arcs_in[self.cells[cell].node as usize].iter();
        arcs.filter_map(move |hop| {
            let child = hop.row as usize + tree;
            (self.cells[child].next == hop.arc).then_some(child)
        })
    }

    pub(super) fn to_weights(&self) -> Weights {
        let weights = self.weights.iter().map(|&weight| weight as u32);
        weights.collect_vec().into()
    }

    /// About the work of one [`Self::rebuild`].
    pub(super) fn rebuild_work(&self) -> u64 {
        let nodes = self.arcs_in.len();
        let per_node = 9 * nodes.max(2).ilog2() as usize;
        (self.width() * (per_node * nodes + 8 * self.rows.len()) + 200) as u64
    }

    /// Computes everything anew for these weights. Returns false if it was stopped half way.
    pub(super) fn rebuild(&mut self, weights: &[u32], stop: Stop) -> bool {
        self.weights = weights.iter().map(|&weight| weight.into()).collect();
        self.work += self.rebuild_work();
        self.flows.fill(0);
        self.loads.values.fill(0);
        self.rules.clear_suspects();
        let mut order = Vec::new();
        for tree in 0..self.width() {
            if tree % 16 == 15 && stop.is_due() {
                return false;
            }
            self.grow_tree(tree, &mut order);
            self.load_tree(tree, &order);
        }
        true
    }

    /// Dijkstra's algorithm. Leaves the cells in `order`, nearest first, without the root.
    fn grow_tree(&mut self, tree: usize, order: &mut Vec<usize>) {
        let width = self.width();
        for cell in self.cells[tree..].iter_mut().step_by(width) {
            (cell.distance, cell.next) = (FAR, NO_ARC);
        }
        let root = self.targets[tree].index() * width + tree;
        self.cells[root].distance = 0;
        order.clear();
        let mut queue = BinaryHeap::from([Reverse((0, root))]);
        while let Some(Reverse((distance, cell))) = queue.pop() {
            if distance > self.cells[cell].distance {
                continue;
            }
            if cell != root {
                order.push(cell);
                let next = self.cells[cell].next;
                self.rules.label(cell, next, self.head(next, tree));
                if self.rules.breaks(cell, next) || self.rules.too_heavy(cell, distance) {
                    self.rules.suspect(cell);
                }
            }
            for hop in &self.arcs_in[self.cells[cell].node as usize] {
                let through = distance + self.weights[hop.arc as usize];
                let index = hop.row as usize + tree;
                let before = &mut self.cells[index];
                if through < before.distance {
                    (before.distance, before.next) = (through, hop.arc);
                    queue.push(Reverse((through, index)));
                } else if through == before.distance {
                    self.rules.suspect(index);
                }
            }
        }
    }

    fn load_tree(&mut self, tree: usize, order: &[usize]) {
        let pairs = self.instance.pairs_to(self.targets[tree]);
        for matrix in 0..self.instance.matrix_count() {
            let first = matrix * self.cells.len();
            for pair in pairs.clone() {
                let cell = self.instance.pairs()[pair].source.index() * self.width() + tree;
                self.flows[first + cell] = self.instance.volumes(matrix)[pair] as i64;
            }
            for &cell in order.iter().rev() {
                let (arc, flow) = (self.cells[cell].next, self.flows[first + cell]);
                let head = self.head(arc, tree);
                self.flows[first + head] += flow;
                self.loads.values[matrix * self.rows.len() + arc as usize] += flow;
            }
        }
    }

    /// Hangs a cell with its subtree on another arc, and moves their traffic.
    #[inline]
    pub(super) fn pivot(&mut self, cell: usize, tree: usize, arc: u32) {
        let old = std::mem::replace(&mut self.cells[cell].next, arc);
        let (cells, rows) = (&self.cells[..], &self.rows[..]);
        let head = |arc: u32| rows[arc as usize][1] as usize + tree;
        for matrix in 0..self.instance.matrix_count() {
            let flows = &mut self.flows[matrix * cells.len()..];
            let volume = flows[cell];
            if volume == 0 {
                continue;
            }
            let first = matrix * rows.len();
            self.loads.add(first + old as usize, -volume);
            self.loads.add(first + arc as usize, volume);
            // The paths meet at the root at the latest, so stale distances only cost time.
            let (mut left, mut joined) = (head(old), head(arc));
            while left != joined {
                let (at, volume) = if cells[left].distance > cells[joined].distance {
                    (&mut left, -volume)
                } else {
                    (&mut joined, volume)
                };
                let next = cells[*at].next;
                flows[*at] += volume;
                self.loads.add(first + next as usize, volume);
                *at = head(next);
                self.work += 6;
            }
        }
    }
}
