//! Elimination orders of small width.
//!
//! Eliminating a vertex joins its neighbours into a clique and removes it. The width of an order
//! is the most neighbours that a vertex has when its turn comes, and the least width of any order
//! is the treewidth. Min-fill gives a first order, and a search improves it on small graphs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashSet;
use petgraph::algo::is_cyclic_undirected;
use petgraph::graph::{NodeIndex, UnGraph};

/// Past this many steps min-fill gives up, and the vertices left count as one clique.
const MIN_FILL_STEPS: usize = 1 << 30;

/// An order of all vertices.
pub(super) struct Elimination {
    pub order: Vec<usize>,
    pub width: usize,
    /// Whether no order has a lower width.
    pub exact: bool,
}

impl Elimination {
    /// Orders a simple graph. The search for a better order visits at most `sets` vertex sets.
    /// Once a large graph's order is wider than `max_width`, no more work goes into it.
    pub fn new(graph: &UnGraph<(), ()>, sets: usize, max_width: usize) -> Self {
        let mut best = MinFill::new(graph).run(max_width.max(64));
        best.exact = best.width <= 1 || (best.width == 2 && is_cyclic_undirected(graph));
        if best.exact || graph.node_count() > 64 {
            return best;
        }
        let rows: Vec<u64> = (0..graph.node_count())
            .map(|vertex| neighbours(graph, vertex).map(|other| 1 << other).sum())
            .collect();
        let mut search = Search {
            width: 0,
            order: Vec::new(),
            failed: HashSet::default(),
            sets,
        };
        loop {
            search.width = best.width - 1;
            match search.complete(&rows, u64::MAX >> (64 - rows.len())) {
                Some(true) => {
                    best.order = std::mem::take(&mut search.order);
                    best.width = search.width;
                }
                verdict => {
                    best.exact = verdict.is_some();
                    return best;
                }
            }
        }
    }
}

pub(super) fn neighbours(graph: &UnGraph<(), ()>, vertex: usize) -> impl Iterator<Item = usize> {
    graph
        .neighbors(NodeIndex::new(vertex))
        .map(NodeIndex::index)
}

/// Always eliminates the vertex that adds the fewest edges, and keeps those counts up to date.
struct MinFill {
    adjacent: Vec<Vec<usize>>,
    /// The pairs of a vertex's neighbours that have no edge.
    fill: Vec<usize>,
    marked: Vec<bool>,
    steps: usize,
}

impl MinFill {
    fn new(graph: &UnGraph<(), ()>) -> Self {
        let count = graph.node_count();
        let mut this = Self {
            adjacent: (0..count).map(|v| neighbours(graph, v).collect()).collect(),
            fill: vec![0; count],
            marked: vec![false; count],
            steps: 0,
        };
        // Each triangle is met twice at each corner. Scanning the shorter list spares the hubs.
        let mut corners = vec![0; count];
        for a in 0..count {
            this.mark(a, true);
            let smaller = |&&b: &&usize| (this.adjacent[b].len(), b) < (this.adjacent[a].len(), a);
            for &b in this.adjacent[a].iter().filter(smaller) {
                let common = this.adjacent[b].iter().filter(|&&c| this.marked[c]).count();
                corners[a] += common;
                corners[b] += common;
            }
            this.mark(a, false);
        }
        for (vertex, corners) in corners.into_iter().enumerate() {
            let degree = this.adjacent[vertex].len();
            this.fill[vertex] = (degree * degree.saturating_sub(1) - corners) / 2;
        }
        this
    }

    fn mark(&mut self, vertex: usize, value: bool) {
        for &other in &self.adjacent[vertex] {
            self.marked[other] = value;
        }
    }

    fn key(&self, vertex: usize) -> Reverse<(usize, usize, usize)> {
        Reverse((self.fill[vertex], self.adjacent[vertex].len(), vertex))
    }

    fn run(mut self, max_width: usize) -> Elimination {
        let count = self.fill.len();
        let mut queue: BinaryHeap<_> = (0..count).map(|vertex| self.key(vertex)).collect();
        let mut done = vec![false; count];
        let mut queued_at = vec![0; count];
        let (mut order, mut width) = (Vec::new(), 0);
        while let Some(key @ Reverse((_, degree, vertex))) = queue.pop() {
            if done[vertex] || key != self.key(vertex) {
                continue;
            }
            if degree + 1 == count - order.len()
                || degree > max_width
                || self.steps > MIN_FILL_STEPS
            {
                width = width.max(count - order.len() - 1);
                order.extend((0..count).filter(|&vertex| !done[vertex]));
                break;
            }
            done[vertex] = true;
            order.push(vertex);
            width = width.max(degree);
            let mut changed = Vec::new();
            self.eliminate(vertex, |other| {
                if std::mem::replace(&mut queued_at[other], order.len()) < order.len() {
                    changed.push(other);
                }
            });
            queue.extend(changed.into_iter().map(|other| self.key(other)));
        }
        Elimination {
            order,
            width,
            exact: false,
        }
    }

    fn eliminate(&mut self, vertex: usize, mut changed: impl FnMut(usize)) {
        let around = self.adjacent[vertex].clone();
        for (index, &a) in around.iter().enumerate() {
            if self.fill[vertex] == 0 {
                break;
            }
            self.mark(a, true);
            for &b in &around[index + 1..] {
                if self.marked[b] {
                    continue;
                }
                let mut common = 0;
                for &c in self.adjacent[b].iter().filter(|&&c| self.marked[c]) {
                    common += 1;
                    self.fill[c] -= 1;
                    changed(c);
                }
                self.steps += self.adjacent[b].len();
                for (end, other) in [(a, b), (b, a)] {
                    self.fill[end] += self.adjacent[end].len() - common;
                    self.adjacent[end].push(other);
                }
                self.marked[b] = true;
            }
            self.mark(a, false);
        }
        for &other in &around {
            self.steps += self.adjacent[other].len();
            self.fill[other] -= self.adjacent[other].len() - around.len();
            self.adjacent[other].retain(|&next| next != vertex);
            changed(other);
        }
    }
}

/// Looks for an order within `width`. The graph left depends only on the set eliminated.
struct Search {
    width: usize,
    order: Vec<usize>,
    failed: HashSet<u64>,
    sets: usize,
}

impl Search {
    /// Whether the vertices in `left` can follow [`Self::order`]; `None` if the sets ran out.
    fn complete(&mut self, rows: &[u64], left: u64) -> Option<bool> {
        if left.count_ones() as usize <= self.width + 1 {
            self.order.extend(members(left));
            return Some(true);
        }
        if self.failed.contains(&left) {
            return Some(false);
        }
        self.sets = self.sets.checked_sub(1)?;
        let width = self.width;
        let narrow = members(left).filter(|&vertex| rows[vertex].count_ones() as usize <= width);
        // If all neighbours but one form a clique, eliminating the vertex contracts an edge. A
        // minor is never wider, so no other choice needs a try.
        let is_clique = |set: u64| members(set).all(|v| set & !rows[v] == 1 << v);
        let safe = narrow.clone().find(|&vertex| {
            rows[vertex] == 0 || members(rows[vertex]).any(|v| is_clique(rows[vertex] & !(1 << v)))
        });
        for vertex in narrow.filter(|&vertex| safe.is_none_or(|safe| safe == vertex)) {
            let mut next = rows.to_vec();
            for other in members(rows[vertex]) {
                next[other] = (next[other] | rows[vertex]) & !(1 << other | 1 << vertex);
            }
            self.order.push(vertex);
            if self.complete(&next, left & !(1 << vertex))? {
                return Some(true);
            }
            self.order.pop();
        }
        self.failed.insert(left);
        Some(false)
    }
}

fn members(set: u64) -> impl Iterator<Item = usize> + Clone {
    let nonempty = |set: u64| (set != 0).then_some(set);
    std::iter::successors(nonempty(set), move |set| nonempty(set & (set - 1)))
        .map(|set| set.trailing_zeros() as usize)
}
