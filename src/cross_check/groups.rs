//! Pairs that can only move together.
//!
//! Trees that hang off the network offer no choice of path. Pairs that differ only there share
//! their path through the rest, by Bellman's principle, and count as one commodity.

use std::ops::Range;

use bitvec::prelude::{BitVec, bitvec};
use itertools::Itertools;

use super::subject::Subject;
use crate::network::{ArcId, Instance, NodeId, PairId, Routing};
use crate::tree_dp::Commodity;

/// The pairs of a routing whose paths leave the hanging trees, grouped by where they do.
pub(super) struct Groups<'a> {
    instance: &'a Instance,
    pub routing: &'a Routing,
    /// By group, its path outside the hanging trees.
    pub paths: Vec<&'a [ArcId]>,
    /// The pairs of all groups in a row.
    members: Vec<PairId>,
    /// Where each group starts in `members`, and where the last one ends.
    starts: Vec<usize>,
    /// By arc: it is in a hanging tree.
    hanging: Vec<bool>,
    /// By pair: the user has pinned it.
    fixed: BitVec,
}

impl<'a> Groups<'a> {
    pub fn new(subject: Subject<'a>, routing: &'a Routing) -> Self {
        let instance = subject.instance;
        let mut fixed = bitvec![0; instance.pairs().len()];
        for pin in &subject.constraints.fixed {
            if let Some(mut bit) = fixed.get_mut(pin.pair.index()) {
                *bit = true;
            }
        }
        let nodes = hanging_nodes(instance);
        let arcs = instance.arcs().iter();
        let mut groups = Self {
            instance,
            routing,
            paths: Vec::new(),
            members: Vec::new(),
            starts: vec![0],
            hanging: arcs
                .map(|arc| nodes[arc.from.index()] || nodes[arc.to.index()])
                .collect(),
            fixed,
        };
        let core_path = |groups: &Self, pair| &routing.path(pair)[groups.core(pair)];
        let keyed = instance.pair_ids().filter_map(|pair| {
            let path = core_path(&groups, pair);
            Some((
                instance[*path.last()?].to,
                instance[*path.first()?].from,
                pair,
            ))
        });
        let keyed = keyed.sorted_unstable();
        for group in keyed.as_slice().chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            groups.paths.push(core_path(&groups, group[0].2));
            groups.members.extend(group.iter().map(|member| member.2));
            groups.starts.push(groups.members.len());
        }
        groups
    }

    /// The part of a pair's path that is outside the hanging trees.
    fn core(&self, pair: PairId) -> Range<usize> {
        let path = self.routing.path(pair);
        let hangs = |arc: &&ArcId| self.hanging[arc.index()];
        let start = path.iter().take_while(hangs).count();
        start..path.len() - path[start..].iter().rev().take_while(hangs).count()
    }

    pub fn pairs(&self, group: usize) -> &[PairId] {
        &self.members[self.starts[group]..self.starts[group + 1]]
    }

    pub fn ends(&self, group: usize) -> (NodeId, NodeId) {
        let path = self.paths[group];
        (
            self.instance[path[0]].from,
            self.instance[path[path.len() - 1]].to,
        )
    }

    /// Whether the user has pinned one of its pairs.
    pub fn is_fixed(&self, group: usize) -> bool {
        self.pairs(group)
            .iter()
            .any(|pair| self.fixed[pair.index()])
    }

    /// The volumes of a group, and the least that its pairs have left of their bounds.
    pub fn commodity(&self, group: usize) -> Commodity {
        let instance = self.instance;
        let mut all = Commodity::of_pair(instance, self.pairs(group)[0]);
        (all.source, all.target) = self.ends(group);
        all.volumes.fill(0);
        for &pair in self.pairs(group) {
            let (path, core) = (self.routing.path(pair), self.core(pair));
            let outside = path[..core.start].iter().chain(&path[core.end..]);
            let (delay, hops) = outside.fold((0, 0), |(delay, hops), &arc| {
                (
                    delay + instance[arc].delay,
                    hops + u64::from(instance.hops(arc)),
                )
            });
            let tighten = |least: Option<u64>, own: Option<u64>, used| {
                least
                    .into_iter()
                    .chain(own.map(|own| own.saturating_sub(used)))
                    .min()
            };
            all.max_delay = tighten(all.max_delay, instance[pair].max_delay, delay);
            all.max_hops = tighten(all.max_hops, instance[pair].max_hops.map(u64::from), hops);
            for &(matrix, volume) in instance.pair_volumes(pair) {
                all.volumes[matrix] += volume;
            }
        }
        all
    }

    /// The whole routing in which some groups take other paths.
    pub fn rerouted<'p>(&self, moved: impl Iterator<Item = (usize, &'p Vec<ArcId>)>) -> Routing {
        let mut all: Vec<Vec<ArcId>> = self.routing.clone().into();
        for (group, path) in moved {
            for &pair in self.pairs(group) {
                all[pair.index()].splice(self.core(pair), path.iter().copied());
            }
        }
        all.into()
    }
}

/// The nodes that go when nodes with one neighbour, and one arc each way, are removed in turn.
fn hanging_nodes(instance: &Instance) -> BitVec {
    let mut hanging = bitvec![0; instance.nodes().len()];
    let mut open: Vec<_> = instance.node_ids().collect();
    while let Some(node) = open.pop() {
        let stays = |other: &NodeId| !hanging[other.index()];
        let next = instance.arcs_out(node).iter().map(|&arc| instance[arc].to);
        let before = instance.arcs_in(node).iter().map(|&arc| instance[arc].from);
        if !hanging[node.index()]
            && let Ok(next) = next.filter(stays).at_most_one().map_err(drop)
            && let Ok(before) = before.filter(stays).at_most_one().map_err(drop)
            && next.zip(before).is_none_or(|(next, before)| next == before)
        {
            hanging.set(node.index(), true);
            open.extend(next.or(before));
        }
    }
    hanging
}
