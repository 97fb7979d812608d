//! The shortest paths while one arc's weight moves between two values, and which steps could loop.
//!
//! A shortest path uses the arc at most once. So at a weight `x` from `low` to `high`, a node's
//! distance is the lesser of its distance at `high` and its distance at `low` plus `x - low`, and
//! its next hops change only at the *key* weight where the two are equal.
//!
//! A cycle of old and new next hops appears exactly if a step spans the keys of all its nodes. So a
//! step within a loop-free step is loop-free, and the longest step is never a mistake. A step of 1
//! is always loop-free: along every next hop, the sum of the old and the new distance falls.
//!
//! Francois, Shand and Bonaventure, 2007: Disruption free topology reconfiguration in OSPF networks.
//! Clad, Mérindol, Pansiot, Francois and Bonaventure, 2014: Graceful convergence in link-state IP
//! networks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::load::UNREACHABLE;
use crate::network::{ArcId, Instance, NodeId};

/// An arc whose weight is to change.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub arc: ArcId,
    pub old: u32,
    pub new: u32,
    /// The task that comes directly before or after this one.
    pub partner: Option<usize>,
}

/// A destination to which some shortest path uses the arc at its lower weight.
pub(super) struct Affected {
    pub target: NodeId,
    /// The nodes with such a path. No other node changes its next hops, or leads to one of these.
    upstream: Vec<NodeId>,
    at_low: Vec<u64>,
    at_high: Vec<u64>,
}

/// One arc's way from its present weight to another.
pub(super) struct Change<'a> {
    instance: &'a Instance,
    pub arc: ArcId,
    pub from: u32,
    pub to: u32,
    pub affected: Vec<Affected>,
}

impl<'a> Change<'a> {
    /// `distances` are those under `weights`, by destination and then by node. No LAN is a
    /// destination, so the distances to those are not kept up.
    pub fn new(
        instance: &'a Instance,
        weights: &mut [u32],
        distances: &[Vec<u64>],
        arc: ArcId,
        to: u32,
    ) -> Self {
        let from = std::mem::replace(&mut weights[arc.index()], to);
        let (tail, head) = (instance[arc].from.index(), instance[arc].to.index());
        let mut affected = Vec::new();
        for (target, now) in instance.node_ids().zip(distances) {
            let rest = now[head] + u64::from(from.min(to));
            if instance[target].lan || rest > now[tail] || rest >= UNREACHABLE {
                continue;
            }
            let over_arc = |node: NodeId| distances[tail][node.index()] + rest;
            let nodes = instance.node_ids();
            let upstream = Vec::from_iter(nodes.filter(|&n| over_arc(n) <= now[n.index()]));
            let mut then = now.clone();
            let (at_low, at_high) = if to < from {
                upstream.iter().for_each(|&n| then[n.index()] = over_arc(n));
                (then, now.clone())
            } else {
                upstream.iter().for_each(|n| then[n.index()] = UNREACHABLE);
                repair(instance, weights, &upstream, &mut then);
                (now.clone(), then)
            };
            affected.push(Affected {
                target,
                upstream,
                at_low,
                at_high,
            });
        }
        weights[arc.index()] = from;
        Self {
            instance,
            arc,
            from,
            to,
            affected,
        }
    }

    fn low(&self) -> u32 {
        self.from.min(self.to)
    }

    /// The distance of `node` when the arc has `weight`.
    pub fn distance(&self, affected: &Affected, node: NodeId, weight: u32) -> u64 {
        let over_arc = affected.at_low[node.index()] + u64::from(weight - self.low());
        over_arc.min(affected.at_high[node.index()])
    }

    /// The weight nearest to `self.to` that one loop-free step from `start` can reach.
    pub fn reach(&self, weights: &[u32], start: u32) -> u32 {
        let mut entering = vec![0; self.instance.nodes().len()];
        let mut end = self.to;
        for affected in &self.affected {
            let mut loops = |end| self.could_loop(affected, weights, [start, end], &mut entering);
            if loops(end) {
                let mut safe = start;
                while safe.abs_diff(end) > 1 {
                    let middle = safe.midpoint(end);
                    *(if loops(middle) { &mut end } else { &mut safe }) = middle;
                }
                end = safe;
            }
        }
        end
    }

    /// Whether the next hops at the two weights have a cycle together, by topological sorting.
    /// The arc itself is on none, since no path from its head returns to it.
    fn could_loop(
        &self,
        affected: &Affected,
        weights: &[u32],
        step: [u32; 2],
        entering: &mut [u32],
    ) -> bool {
        let instance = self.instance;
        let next_nodes = |node: NodeId| {
            let arcs = instance.arcs_out(node).iter();
            // A router picks the next router itself, so a LAN between the two has no say.
            let hops = arcs.filter(move |_| !instance[node].lan).flat_map(|arc| {
                let last = match instance.enters_lan(*arc) {
                    true => instance.arcs_out(instance[*arc].to),
                    false => std::slice::from_ref(arc),
                };
                last.iter().map(|&last| (*arc, instance[last].to))
            });
            hops.filter_map(move |(arc, next)| {
                let length = u64::from(weights[arc.index()]);
                let is_tight = |&weight: &u32| {
                    self.distance(affected, next, weight) + length
                        == self.distance(affected, node, weight)
                };
                let is_upstream = || affected.upstream.binary_search(&next).is_ok();
                (arc != self.arc && step.iter().any(is_tight) && is_upstream()).then_some(next)
            })
        };
        let nodes = affected.upstream.iter().copied();
        nodes.clone().for_each(|node| entering[node.index()] = 0);
        for next in nodes.clone().flat_map(next_nodes) {
            entering[next.index()] += 1;
        }
        let mut ready = Vec::from_iter(nodes.filter(|node| entering[node.index()] == 0));
        let mut left = affected.upstream.len();
        while let Some(node) = ready.pop() {
            left -= 1;
            for next in next_nodes(node) {
                entering[next.index()] -= 1;
                ready.extend((entering[next.index()] == 0).then_some(next));
            }
        }
        left > 0
    }

    /// The weights after `start` and before `end`, nearest to `end` first, at which a range of
    /// weights with the same routing and the same paths above `max_path_weight` ends.
    pub fn landings(&self, start: u32, end: u32, max_path_weight: Option<u64>) -> Vec<u32> {
        let (low, back) = (u64::from(self.low()), if end > start { -1 } else { 1 });
        let between = u64::from(start.min(end)) + 1..u64::from(start.max(end));
        let mut landings = Vec::new();
        for affected in &self.affected {
            for node in &affected.upstream {
                let totals = affected.at_low[node.index()]..affected.at_high[node.index()];
                let limit = max_path_weight.filter(|limit| totals.contains(limit));
                for total in limit.into_iter().chain([totals.end]) {
                    let key = low + total - totals.start;
                    let near = [key, key.saturating_add_signed(back)].into_iter();
                    landings.extend(near.filter(|w| between.contains(w)).map(|w| w as u32));
                }
            }
        }
        landings.sort_unstable_by_key(|weight| weight.abs_diff(end));
        landings.dedup();
        landings
    }
}

/// Finds the distances of the `stale` nodes by Dijkstra's algorithm. They come as [`UNREACHABLE`],
/// and all others are right.
pub(super) fn repair(instance: &Instance, weights: &[u32], stale: &[NodeId], distance: &mut [u64]) {
    let over = |arc: ArcId, distance: &[u64]| {
        distance[instance[arc].to.index()] + u64::from(weights[arc.index()])
    };
    let mut queue = BinaryHeap::with_capacity(stale.len());
    for &node in stale {
        let ways = instance.arcs_out(node).iter().map(|&a| over(a, distance));
        if let Some(length) = ways.min().filter(|&length| length < UNREACHABLE) {
            distance[node.index()] = length;
            queue.push(Reverse((length, node)));
        }
    }
    while let Some(Reverse((length, node))) = queue.pop() {
        if length == distance[node.index()] {
            for &arc in instance.arcs_in(node) {
                let (from, length) = (instance[arc].from, over(arc, distance));
                if length < distance[from.index()] {
                    distance[from.index()] = length;
                    queue.push(Reverse((length, from)));
                }
            }
        }
    }
}
