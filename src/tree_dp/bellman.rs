//! Bellman's principle on traces.
//!
//! Two unique shortest paths that both visit u and later v agree between them. So they leave u by
//! the same edge and enter v by the same edge. A loose end differs from every edge, since it will
//! be continued over an arc that is not decided yet. With symmetric weights a stretch of two-way
//! arcs from u to v, read backwards, is also the shortest such stretch from v to u.

use foldhash::HashMap;

use super::budget::{Exhausted, Meter};
use super::contract::{LOOSE, Visit, link_of};
use super::problem::DpProblem;
use crate::network::{ArcId, Instance, NodeId};

const ABSENT: u32 = u32::MAX;

/// Tests traces against each other and against the pinned paths.
#[derive(Clone)]
pub(super) struct Bellman<'a> {
    instance: &'a Instance,
    symmetric: bool,
    /// Every arc that a commodity may use has a reverse.
    two_way: bool,
    /// The link by which a pinned path leaves one node on its way to another.
    pinned_exits: HashMap<(u32, u32), u32>,
    /// By vertex, its position on the trace under test.
    positions: Vec<u32>,
    shared: Vec<(usize, usize)>,
}

impl<'a> Bellman<'a> {
    /// For a problem whose commodities use `arcs`, which span `nodes`.
    pub fn new(
        problem: &DpProblem<'a>,
        arcs: &[ArcId],
        nodes: &[NodeId],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let instance = problem.instance;
        let mut pinned_exits = HashMap::default();
        for &to in nodes.iter().filter(|&&node| problem.pinned.visits(node)) {
            meter.spend(problem.pinned.cost(to) + nodes.len())?;
            let exits = problem.pinned.exits_towards(to);
            for from in nodes {
                if let Some(exit) = exits[from.index()] {
                    meter.allocate(32)?;
                    let key = (from.index() as u32, to.index() as u32);
                    pinned_exits.insert(key, link_of(instance, exit));
                }
            }
        }
        Ok(Self {
            instance,
            symmetric: problem.symmetric,
            two_way: arcs.iter().all(|&arc| instance[arc].reverse.is_some()),
            pinned_exits,
            positions: Vec::new(),
            shared: Vec::new(),
        })
    }

    /// Makes room for vertices below `count`.
    pub fn reserve(&mut self, count: usize) {
        self.positions
            .resize(count.max(self.positions.len()), ABSENT);
    }

    /// Whether a trace follows the pinned paths wherever it must.
    pub fn follows_pinned(&self, trace: &[Visit], meter: &mut Meter) -> Result<bool, Exhausted> {
        if self.pinned_exits.is_empty() {
            return Ok(true);
        }
        meter.spend(trace.len() * trace.len() / 8)?;
        let mut decided = trace
            .iter()
            .enumerate()
            .filter(|(_, visit)| visit.link != LOOSE);
        Ok(decided.all(|(index, from)| {
            let later = trace[index + 1..].iter().filter(|to| from.precedes(**to));
            later
                .filter_map(|to| self.pinned_exits.get(&(from.vertex, to.vertex)))
                .all(|&exit| exit == from.link)
        }))
    }

    /// Whether a trace agrees with each of the others.
    pub fn agrees<'t>(
        &mut self,
        trace: &[Visit],
        mut others: impl Iterator<Item = &'t [Visit]>,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        for (position, visit) in (0..).zip(trace) {
            self.positions[visit.vertex as usize] = position;
        }
        let mut visited = trace.len();
        let agrees = others.all(|other| {
            visited += other.len();
            self.shared.clear();
            for (there, visit) in other.iter().enumerate() {
                let here = self.positions[visit.vertex as usize];
                if here != ABSENT {
                    self.shared.push((here as usize, there));
                }
            }
            visited += self.shared.len().pow(2) / 2;
            !self.conflict(trace, other)
        });
        for visit in trace {
            self.positions[visit.vertex as usize] = ABSENT;
        }
        meter.spend(1 + visited / 8)?;
        Ok(agrees)
    }

    fn conflict(&self, a: &[Visit], b: &[Visit]) -> bool {
        // In `b`, u is listed before v.
        self.shared.iter().enumerate().any(|(index, &(au, bu))| {
            self.shared[index + 1..].iter().any(|&(av, bv)| {
                if !b[bu].precedes(b[bv]) {
                    false
                } else if au < av {
                    a[au].precedes(a[av])
                        && (exit(a, au) != exit(b, bu) || entry(a, av) != entry(b, bv))
                } else {
                    self.symmetric
                        && a[av].precedes(a[au])
                        && (entry(a, au) != exit(b, bu) || exit(a, av) != entry(b, bv))
                        && self.is_two_way(&a[av..au])
                        && self.is_two_way(&b[bu..bv])
                }
            })
        })
    }

    /// Whether the edges after these visits are sure to be two-way. Unnamed ones are.
    fn is_two_way(&self, visits: &[Visit]) -> bool {
        self.two_way
            || visits.iter().all(|visit| {
                let arc = self.instance.arcs().get(visit.link as usize);
                visit.link != LOOSE && arc.is_none_or(|arc| arc.reverse.is_some())
            })
    }
}

/// The link and the vertex after a position.
fn exit(trace: &[Visit], at: usize) -> Option<(u32, u32)> {
    (trace[at].link != LOOSE).then(|| (trace[at].link, trace[at + 1].vertex))
}

/// The link and the vertex before a position.
fn entry(trace: &[Visit], at: usize) -> Option<(u32, u32)> {
    let before = trace[at.checked_sub(1)?];
    (before.link != LOOSE).then_some((before.link, before.vertex))
}
