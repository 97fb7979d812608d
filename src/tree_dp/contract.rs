//! Routing contracts: what the rest of the network can tell about a partial routing.
//!
//! Whether paths have weights depends only on the graph that they form, since all other arcs can
//! be made dear. A forgotten vertex with two neighbours in that graph, at which no path starts or
//! ends, offers no choice: the arcs through it count only by their sum, which can be any positive
//! number. The contract is the graph without such vertices, with directions kept and the other
//! forgotten vertices renamed in order of appearance. Two partial routings with one contract have
//! weights under exactly the same completions.
//!
//! Paths that obey Bellman's principle leave no two edges from u to v. With symmetric weights they
//! also leave no two-way edge from v to u but the reverse of that from u to v. So edges need no
//! names, except where something outside the contract refers to them: between vertices of pinned
//! paths, and at one-way arcs under symmetric weights.
//!
//! An arc out of a LAN cannot be made dear, used or not. So a LAN and its routers are never dropped,
//! and the arcs between them keep their names.

use crate::network::{Arc, ArcId, Instance};

use super::problem::{Commodity, DpProblem};

/// The [`Visit::link`] where a fragment ends.
pub(super) const LOOSE: u32 = u32::MAX;
/// The link of an edge without a name.
const UNNAMED: u32 = u32::MAX - 1;
/// The same in the right child of a join, whose edges all differ from those of the left.
const UNNAMED_RIGHT: u32 = u32::MAX - 2;
/// The [`Visit::fragment`] that ends at the target and does not start at the source.
const LAST: u32 = u32::MAX;
const NONE: u32 = u32::MAX;

/// A vertex on a commodity's trace.
///
/// A trace lists the fragment from the source, the fragments between bag vertices by their first
/// vertex, and the fragment to the target. The first and last may be a single vertex. A contract is
/// the traces of all commodities in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Visit {
    /// A node's index, or a higher number for a renamed vertex.
    pub vertex: u32,
    /// The edge to the next visit.
    pub link: u32,
    fragment: u32,
}

impl Visit {
    /// Whether this visit, which is listed first, comes first however the path is completed.
    pub fn precedes(self, later: Self) -> bool {
        self.fragment == later.fragment || self.fragment == 0 || later.fragment == LAST
    }
}

/// From, to and link.
pub(super) type Edge = (u32, u32, u32);

/// The name that an arc shares with its reverse.
pub(super) fn link_of(instance: &Instance, arc: ArcId) -> u32 {
    instance[arc].reverse.unwrap_or(arc).min(arc).index() as u32
}

pub(super) fn edge_of(instance: &Instance, arc: ArcId) -> Edge {
    let [from, to] = [instance[arc].from, instance[arc].to].map(|node| node.index() as u32);
    (from, to, link_of(instance, arc))
}

pub(super) fn edges(trace: &[Visit]) -> impl Iterator<Item = Edge> + Clone {
    let steps = trace.windows(2).filter(|pair| pair[0].link != LOOSE);
    steps.map(|pair| (pair[0].vertex, pair[1].vertex, pair[0].link))
}

/// Splits a contract into its traces.
pub(super) fn traces<'a>(
    mut contract: &'a [Visit],
    commodities: &[Commodity],
) -> impl Iterator<Item = &'a [Visit]> {
    commodities.iter().map_while(move |commodity| {
        let is_target = |visit: &Visit| visit.vertex as usize == commodity.target.index();
        let trace;
        (trace, contract) = contract.split_at(contract.iter().position(is_target)? + 1);
        Some(trace)
    })
}

/// Notes on one vertex, which are blank between calls.
#[derive(Clone, Copy)]
struct Slot {
    next: u32,
    link: u32,
    previous: u32,
    neighbours: [u32; 2],
    branches: bool,
    name: u32,
}

const BLANK: Slot = Slot {
    next: NONE,
    link: LOOSE,
    previous: NONE,
    neighbours: [NONE; 2],
    branches: false,
    name: NONE,
};

/// Builds traces and brings contracts into their one form.
pub(super) struct Contractor {
    /// By node: it keeps its name, because it is in a bag or is `anchored`.
    named: Vec<bool>,
    /// By node: a commodity starts or ends there, or it is `exact`.
    anchored: Vec<bool>,
    /// By node: the arcs between such nodes keep their names.
    exact: Vec<bool>,
    slots: Vec<Slot>,
    starts: Vec<u32>,
}

impl Contractor {
    /// For a problem whose commodities use `arcs`.
    pub fn new(problem: &DpProblem, arcs: &[ArcId]) -> Self {
        let count = problem.instance.nodes().len();
        let mut exact = vec![false; count];
        for arc in arcs.iter().map(|&arc| &problem.instance[arc]) {
            let one_way = problem.symmetric && arc.reverse.is_none();
            for end in [arc.from, arc.to] {
                exact[end.index()] = exact[end.index()] || one_way || problem.pinned.visits(end);
            }
        }
        let instance = problem.instance;
        let on_lan = |arc: &&Arc| instance[arc.from].lan || instance[arc.to].lan;
        for arc in instance.arcs().iter().filter(on_lan) {
            (exact[arc.from.index()], exact[arc.to.index()]) = (true, true);
        }
        let mut anchored = exact.clone();
        for commodity in problem.commodities {
            anchored[commodity.source.index()] = true;
            anchored[commodity.target.index()] = true;
        }
        Self {
            named: vec![true; count],
            anchored,
            exact,
            slots: vec![BLANK; count],
            starts: Vec::new(),
        }
    }

    pub fn forget(&mut self, node: usize) {
        self.named[node] = self.anchored[node];
    }

    fn is_named(&self, vertex: u32) -> bool {
        self.named.get(vertex as usize) == Some(&true)
    }

    /// Maps the edges of a join's right child, so that they share only named vertices with those
    /// of a left contract of this length.
    pub fn apart(&self, left_length: usize) -> impl Fn(Edge) -> Edge + Copy + use<> {
        let nodes = self.named.len() as u32;
        let shift = move |vertex| {
            vertex
                + if vertex < nodes {
                    0
                } else {
                    left_length as u32
                }
        };
        move |(from, to, link)| {
            let link = if link == UNNAMED { UNNAMED_RIGHT } else { link };
            (shift(from), shift(to), link)
        }
    }

    /// Makes room for contracts of this length, and gives a bound on their vertices.
    pub fn reserve(&mut self, length: usize) -> usize {
        let size = self.slots.len().max(self.named.len() + length);
        self.slots.resize(size, BLANK);
        size
    }

    /// Appends the trace that consists of `edges`, which form disjoint paths.
    pub fn glue(
        &mut self,
        commodity: &Commodity,
        edges: impl Iterator<Item = Edge> + Clone,
        out: &mut Vec<Visit>,
    ) {
        let Self { slots, starts, .. } = self;
        for (from, to, link) in edges.clone() {
            slots[from as usize].next = to;
            slots[from as usize].link = link;
            slots[to as usize].previous = from;
        }
        let first = commodity.source.index() as u32;
        let mut last = commodity.target.index() as u32;
        while slots[last as usize].previous != NONE {
            last = slots[last as usize].previous;
        }
        starts.clear();
        starts.push(first);
        starts.extend(edges.map(|edge| edge.0).filter(|&vertex| {
            slots[vertex as usize].previous == NONE && vertex != first && vertex != last
        }));
        starts[1..].sort_unstable();
        let fragments = (0..).zip(starts.iter().copied());
        for (fragment, mut vertex) in fragments.chain((last != first).then_some((LAST, last))) {
            while vertex != NONE {
                let Slot { next, link, .. } = std::mem::replace(&mut slots[vertex as usize], BLANK);
                out.push(Visit {
                    vertex,
                    link,
                    fragment,
                });
                vertex = next;
            }
        }
    }

    /// Turns traces that obey Bellman's principle into their contract.
    pub fn contract(&mut self, visits: &mut Vec<Visit>) {
        let is_exact = |vertex: u32| self.exact.get(vertex as usize) == Some(&true);
        for index in 1..visits.len() {
            let (to, visit) = (visits[index].vertex, &mut visits[index - 1]);
            if visit.link != LOOSE && !(is_exact(visit.vertex) && is_exact(to)) {
                visit.link = UNNAMED;
            }
        }
        // Where two opposite paths cross again and again, each pass exposes more transit vertices.
        while self.drop_transit_vertices(visits) {}
        let mut name = self.named.len() as u32;
        for visit in visits.iter_mut() {
            if self.is_named(visit.vertex) {
                continue;
            }
            let slot = &mut self.slots[visit.vertex as usize];
            if slot.name == NONE {
                slot.name = name;
                name += 1;
            }
            visit.vertex = slot.name;
        }
        self.wipe();
    }

    /// Whether any was dropped. If none was, the slots in `starts` are left for the caller to wipe.
    fn drop_transit_vertices(&mut self, visits: &mut Vec<Visit>) -> bool {
        self.starts.clear();
        // A vertex without a name is inside a fragment, so it has a visit on each side.
        for around in visits.windows(3) {
            if self.is_named(around[1].vertex) {
                continue;
            }
            let (a, b) = (around[0].vertex, around[2].vertex);
            let neighbours = [a.min(b), a.max(b)];
            let slot = &mut self.slots[around[1].vertex as usize];
            if slot.neighbours[0] == NONE {
                slot.neighbours = neighbours;
                self.starts.push(around[1].vertex);
            }
            slot.branches |= slot.neighbours != neighbours;
        }
        let is_transit = |vertex: u32| {
            let slot = &self.slots[vertex as usize];
            slot.neighbours[0] != NONE && !slot.branches
        };
        if !self.starts.iter().any(|&vertex| is_transit(vertex)) {
            return false;
        }
        visits.retain(|visit| !is_transit(visit.vertex));
        self.wipe();
        true
    }

    fn wipe(&mut self) {
        for vertex in self.starts.drain(..) {
            self.slots[vertex as usize] = BLANK;
        }
    }
}
