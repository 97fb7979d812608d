//! Pinned paths, indexed by the nodes that they visit.
//!
//! If a pinned path visits u and later v, every path that does so takes the same arcs between
//! them (Bellman's principle). If every arc shares its weight with a reverse arc, the same holds
//! for the pinned path read backwards.

use std::borrow::Cow;

use bitvec::prelude::{BitVec, bitvec};

use crate::network::{ArcId, Instance, NodeId};

/// Paths by their position in the list given. Any of them can be released and pinned again.
pub(crate) struct Pinned<'a> {
    instance: &'a Instance,
    /// The paths given, then their mirror images if those count.
    paths: Vec<Cow<'a, [ArcId]>>,
    /// For each node, the paths that visit it.
    visitors: Vec<Vec<u32>>,
    released: BitVec,
}

impl<'a> Pinned<'a> {
    pub fn new(instance: &'a Instance, given: &[&'a [ArcId]], symmetric: bool) -> Self {
        let mut paths: Vec<_> = given.iter().copied().map(Cow::Borrowed).collect();
        if symmetric && instance.arcs().iter().all(|arc| arc.reverse.is_some()) {
            paths.extend(given.iter().map(|path| {
                let back = path.iter().rev().filter_map(|&arc| instance[arc].reverse);
                back.collect()
            }));
        }
        let mut visitors = vec![Vec::new(); instance.nodes().len()];
        for (index, path) in paths.iter().enumerate() {
            let source = path.first().map(|&arc| instance[arc].from);
            for node in path.iter().map(|&arc| instance[arc].to).chain(source) {
                visitors[node.index()].push(index as u32);
            }
        }
        Self {
            instance,
            paths,
            visitors,
            released: bitvec![0; given.len()],
        }
    }

    pub fn set_released(&mut self, path: usize, released: bool) {
        self.released.set(path, released);
    }

    /// The steps that a question about `node` takes.
    pub fn cost(&self, node: NodeId) -> usize {
        1 + self.visitors[node.index()].len() + self.visitors.len() / 16
    }

    /// Each path that is pinned and visits `node`: its position, and its arcs before and after.
    fn through(&self, node: NodeId) -> impl Iterator<Item = (usize, &[ArcId], &[ArcId])> {
        self.visitors[node.index()]
            .iter()
            .filter_map(move |&index| {
                let given = index as usize % self.released.len();
                let path = (!self.released[given]).then(|| &self.paths[index as usize])?;
                let at = path.iter().position(|&arc| self.instance[arc].from == node);
                let (before, after) = path.split_at(at.unwrap_or(path.len()));
                Some((given, before, after))
            })
    }

    pub fn visits(&self, node: NodeId) -> bool {
        self.through(node).next().is_some()
    }

    /// The pinned paths that visit `from` and later `to`.
    pub fn containing(&self, from: NodeId, to: NodeId) -> impl Iterator<Item = usize> {
        self.through(from)
            .filter(move |(_, _, after)| after.iter().any(|&arc| self.instance[arc].to == to))
            .map(|(given, ..)| given)
    }

    /// For each node, the arc by which any path on its way to `target` must leave it.
    pub fn exits_towards(&self, target: NodeId) -> Vec<Option<ArcId>> {
        let mut exits = vec![None; self.visitors.len()];
        for &arc in self.through(target).flat_map(|(_, before, _)| before) {
            exits[self.instance[arc].from.index()] = Some(arc);
        }
        exits
    }

    /// For each node, the arc by which any path that comes from `source` must enter it.
    pub fn entries_from(&self, source: NodeId) -> Vec<Option<ArcId>> {
        let mut entries = vec![None; self.visitors.len()];
        for &arc in self.through(source).flat_map(|(_, _, after)| after) {
            entries[self.instance[arc].to.index()] = Some(arc);
        }
        entries
    }
}
