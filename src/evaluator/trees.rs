//! One shortest-path tree for each destination in one state, with the loads that the trees induce.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::cell::{Cell, FAR, Hop, Label, NO_ARC, RUN, filled};
use super::loads::{RowLoads, Unit};
use super::rules::Rules;
use super::scratch::{Split, Sweep};
use crate::network::{ArcId, Constraints, Instance, NodeId, PairId, RowId, Scenario, Ties};
use crate::stop::Stop;

/// Weights and what they induce. Where paths tie, a tree holds one of them.
pub(crate) struct Trees<'a> {
    pub instance: &'a Instance,
    /// The root of each tree, in order.
    pub targets: Vec<NodeId>,
    /// The arcs that have failed. They have a weight, but are in neither list of hops.
    pub(super) down: Vec<ArcId>,
    /// By arc, the members of its bundle that are up.
    pub(super) members: Vec<u32>,
    pub arcs_out: Vec<Vec<Hop>>,
    pub arcs_in: Vec<Vec<Hop>>,
    /// For each arc, the first cells of its tail and of its head.
    pub ends: Vec<[u32; 2]>,
    pub weights: Vec<i64>,
    pub cells: Vec<Cell>,
    /// The volume that leaves each cell, by `matrix * cells + cell`.
    pub(super) flows: Vec<i64>,
    pub loads: RowLoads,
    pub rules: Rules,
    /// Whether the flows are split over ties, or follow the trees.
    pub(super) splits: bool,
    pub(super) split: Split,
    pub(super) sweep: Sweep,
    unit: Unit,
    /// Work done so far, in units of about a nanosecond.
    pub(super) work: u64,
}

impl<'a> Trees<'a> {
    /// Allocates the trees of the intact network, or of the one that `failure` leaves. They mean
    /// nothing until [`Self::rebuild`] has run. `None` if `stop` came first.
    pub(super) fn new(
        instance: &'a Instance,
        constraints: &Constraints,
        unit: Unit,
        targets: Vec<NodeId>,
        failure: Option<&Scenario>,
        stop: Stop,
    ) -> Option<Self> {
        let down = failure.map(|failure| failure.arcs(instance));
        let meter = &mut stop.meter_with_grace();
        let rules = Rules::new(instance, constraints, &targets, down.as_deref(), meter)?;
        let down = down.unwrap_or_default();
        let first_cell = |node: NodeId| (node.index() * targets.len()) as u32;
        let ends = instance.arcs().iter();
        let ends = (ends.map(|arc| [arc.from, arc.to].map(first_cell))).collect_vec();
        let hops = |arcs: &[ArcId], end: usize| {
            let hop = |arc: &ArcId| Hop {
                arc: arc.index() as u32,
                cells: ends[arc.index()][end],
            };
            let up = arcs.iter().filter(|arc| down.binary_search(arc).is_err());
            up.map(hop).collect_vec()
        };
        let nodes = instance.node_ids();
        let mut cells = Vec::with_capacity(nodes.len() * targets.len());
        for node in nodes.clone() {
            meter.spend(targets.len() / 2)?;
            cells.extend(std::iter::repeat_n(
                Cell::unreached(node.index()),
                targets.len(),
            ));
        }
        let splits = constraints.ties == Ties::Split;
        let mut split = Split::default();
        if splits {
            split.shares = vec![0; instance.row_count() * targets.len()];
            split.sole_arcs = filled(NO_ARC, rules.labels.len(), meter)?;
            split.is_queued = vec![false; cells.len()];
            split.has_lans = instance.has_lans();
        }
        Some(Self {
            instance,
            arcs_out: (nodes.clone().map(|v| hops(instance.arcs_out(v), 1))).collect(),
            arcs_in: nodes.map(|v| hops(instance.arcs_in(v), 0)).collect(),
            weights: vec![1; ends.len()],
            flows: vec![0; instance.matrix_count() * cells.len()],
            loads: RowLoads::new(instance.row_count()),
            sweep: Sweep::default(),
            work: 0,
            rules,
            splits,
            split,
            unit,
            targets,
            down,
            members: Scenario::members(failure, instance),
            ends,
            cells,
        })
    }

    /// About the bytes that one tree of the intact network takes.
    pub(super) fn bytes_per_tree(instance: &Instance, constraints: &Constraints) -> usize {
        let mut cell = size_of::<Cell>() + instance.matrix_count() * size_of::<i64>();
        if Rules::restrict_paths(instance, constraints, true) {
            cell += 2 * size_of::<Label>() + size_of::<u32>();
        }
        let shares = usize::from(constraints.ties == Ties::Split) * instance.row_count();
        instance.nodes().len() * cell + shares * size_of::<i64>()
    }

    /// The capacity of a row in this state. An arc that is down keeps its own, and has no load.
    pub(super) fn capacity(&self, row: RowId) -> u64 {
        let arc = self.instance.row_arc(row);
        match self.members[arc.index()] {
            0 => self.instance[arc].capacity,
            members => self.instance[arc].capacity_of(members),
        }
    }

    /// The number of trees.
    #[inline]
    pub fn width(&self) -> usize {
        self.targets.len()
    }

    /// The tree that a cell belongs to.
    #[inline]
    pub fn tree_of(&self, cell: usize) -> usize {
        cell - self.cells[cell].node as usize * self.width()
    }

    #[inline]
    pub(super) fn is_lan(&self, node: usize) -> bool {
        self.instance.nodes()[node].lan
    }

    /// The cell that `arc` leads to in one tree.
    #[inline]
    pub fn head(&self, arc: u32, tree: usize) -> usize {
        self.ends[arc as usize][1] as usize + tree
    }

    /// The arcs from a cell to its destination.
    pub fn path(&self, cell: usize) -> impl Iterator<Item = u32> + Clone {
        let tree = self.tree_of(cell);
        let next = move |cell: usize| Some(self.cells[cell].next).filter(|&arc| arc != NO_ARC);
        std::iter::successors(next(cell), move |&arc| next(self.head(arc, tree)))
    }

    /// The cells whose first arc leads to this one.
    pub fn children(&self, cell: usize) -> impl Iterator<Item = usize> {
        let tree = self.tree_of(cell);
        let arcs = self.arcs_in[self.cells[cell].node as usize].iter();
        arcs.filter_map(move |hop| {
            let child = hop.cells as usize + tree;
            (self.cells[child].next == hop.arc).then_some(child)
        })
    }

    /// The volume that leaves each cell under one matrix.
    pub fn flows(&self, matrix: usize) -> &[i64] {
        &self.flows[matrix * self.cells.len()..][..self.cells.len()]
    }

    /// Whether the row carries traffic to the destination of `tree`.
    pub fn carries(&self, row: RowId, tree: usize) -> bool {
        if self.splits {
            return self.split.shares[row.index() * self.width() + tree] > 0;
        }
        let arc = self.instance.row_arc(row).index();
        let cell = self.ends[arc][0] as usize + tree;
        self.cells[cell].next == arc as u32 && self.flows(self.instance.row_matrix(row))[cell] > 0
    }

    /// Adds `change` to the arcs that leave `node` and takes it off those that enter it. That is a
    /// change of potential, which changes no shortest path.
    pub(super) fn shift_potential(&mut self, node: NodeId, change: i64) {
        for arc in self.instance.arcs_out(node) {
            self.weights[arc.index()] += change;
        }
        for arc in self.instance.arcs_in(node) {
            self.weights[arc.index()] -= change;
        }
        let width = self.width();
        let shift = |cell: &mut Cell, change: i64| {
            if cell.distance < FAR {
                cell.distance += change
            }
        };
        for cell in &mut self.cells[node.index() * width..][..width] {
            shift(cell, change);
        }
        if let Ok(tree) = self.targets.binary_search(&node) {
            for cell in self.cells[tree..].iter_mut().step_by(width) {
                shift(cell, -change);
            }
        }
        self.work += 60 + 3 * width as u64;
    }

    /// About the work of one [`Self::rebuild`].
    pub(super) fn rebuild_work(&self) -> u64 {
        let nodes = self.arcs_in.len();
        let per_node = 9 * nodes.max(2).ilog2() as usize;
        (self.width() * (per_node * nodes + 8 * self.ends.len()) + 200) as u64
    }

    /// Computes everything anew for these weights. Returns false if it was stopped half way.
    pub(super) fn rebuild(&mut self, weights: &[i64], stop: Stop) -> bool {
        self.weights.copy_from_slice(weights);
        self.work += self.rebuild_work();
        let runs = self
            .flows
            .chunks_mut(RUN)
            .chain(self.split.shares.chunks_mut(RUN));
        for (index, run) in runs.enumerate() {
            if index % 16 == 15 && stop.is_due() {
                return false;
            }
            run.fill(0);
        }
        self.loads.values.fill(0);
        self.rules.clear_suspects();
        let mut order = Vec::new();
        for tree in 0..self.width() {
            if tree % 16 == 15 && stop.is_due() {
                return false;
            }
            self.grow_tree(tree, &mut order);
            if self.split.has_lans {
                // A LAN is as far as the routers that it hands over to, and must follow them all.
                let key = |cell: &Cell| (cell.distance, self.is_lan(cell.node as usize));
                order.sort_by_key(|&cell| key(&self.cells[cell]));
            }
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
                let index = hop.cells as usize + tree;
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
        let instance = self.instance;
        for matrix in 0..instance.matrix_count() {
            let first = matrix * self.cells.len();
            for pair in instance.pairs_to(self.targets[tree]) {
                let cell = instance.pairs()[pair].source.index() * self.width() + tree;
                if self.rules.is_source[cell] {
                    self.flows[first + cell] =
                        self.unit.scale(instance.volume(matrix, PairId::new(pair)));
                }
            }
            for &cell in order.iter().rev().filter(|_| !self.splits) {
                let (arc, flow) = (self.cells[cell].next, self.flows[first + cell]);
                let head = self.head(arc, tree);
                self.flows[first + head] += flow;
                let row = instance.row(matrix, ArcId::new(arc as usize));
                self.loads.values[row.index()] += flow;
            }
        }
        if self.splits {
            if self.rules.watch_paths() {
                order.iter().for_each(|&cell| self.relabel(cell, false));
            }
            (order.iter().rev()).for_each(|&cell| self.spread(cell, false));
        }
    }

    /// Hangs a cell with its subtree on another arc, and moves their traffic unless
    /// that is split.
    #[inline]
    pub(super) fn pivot(&mut self, cell: usize, tree: usize, arc: u32) {
        let old = std::mem::replace(&mut self.cells[cell].next, arc);
        if self.splits {
            return;
        }
        let (cells, ends) = (&self.cells[..], &self.ends[..]);
        let head = |arc: u32| ends[arc as usize][1] as usize + tree;
        for matrix in 0..self.instance.matrix_count() {
            let flows = &mut self.flows[matrix * cells.len()..];
            let volume = flows[cell];
            if volume == 0 {
                continue;
            }
            let first = self.instance.row(matrix, ArcId::new(0)).index();
            self.loads.add(first + old as usize, -volume);
            self.loads.add(first + arc as usize, volume);
            // The paths meet at the root at the latest, so stale distances only cost time. The root's
            // LAN is no farther than the root itself.
            let (mut left, mut joined) = (head(old), head(arc));
            while left != joined {
                let is_farther = cells[left].distance > cells[joined].distance;
                let (at, volume) = if is_farther | (cells[joined].next == NO_ARC) {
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
