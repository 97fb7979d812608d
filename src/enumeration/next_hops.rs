//! Which arcs are next hops to one target for some weights of a box, and which for all.
//!
//! Rule: only the corners of paths need be looked at. The *corner* of a path has the path's arcs
//! at their least weights and all others at their greatest.
//!
//! Why it is valid: going from any weights of the box to the corner of a path P, no other path
//! gains on P. So if P is shortest anywhere, it is shortest at its corner, and an arc that starts
//! no shortest path where P is one starts none at that corner either. The same holds for each
//! suffix of P, so these paths can be grown backwards from the target. Paths with the same free
//! arcs share a corner, and are grown together.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::domains::Intervals;
use crate::network::{ArcId, Instance, NodeId};

/// The length of an arc that is down, and the distance of a node without a path.
pub(super) const FAR: u64 = 1 << 62;

/// A box with more corners to look at is split without being judged.
const MOST_CORNERS: usize = 256;

/// The result for one target, and the space to find it in.
#[derive(Default)]
pub(super) struct NextHops {
    /// By arc: it is a next hop somewhere in the box if its least weight is at most this. Else it
    /// would be none with any weight above this. It may be -1, since an arc out of a LAN weighs 0.
    pub threshold: Vec<i64>,
    /// By arc, whether it is a next hop everywhere in the box, if its tail has a path.
    pub certain: Vec<bool>,
    /// By node, its least distance.
    pub least: Vec<u64>,
    /// By node, its greatest distance; then the distances at the corners that are being explored.
    pub distances: Vec<u64>,
    pub work: u64,
    lengths: Vec<u64>,
    corners: usize,
    /// By node, the last corner that reached it.
    seen: Vec<usize>,
    nodes: Vec<NodeId>,
    extensions: Vec<ArcId>,
    heap: BinaryHeap<Reverse<(u64, NodeId)>>,
}

pub(super) fn refill<T: Clone>(list: &mut Vec<T>, length: usize, value: T) {
    list.clear();
    list.resize(length, value);
}

impl NextHops {
    /// The distances to `target`.
    pub fn measure(
        &mut self,
        instance: &Instance,
        target: NodeId,
        lengths: impl Iterator<Item = u64>,
    ) -> &[u64] {
        self.lengths.clear();
        self.lengths.extend(lengths);
        refill(&mut self.distances, instance.nodes().len(), FAR);
        self.lower(instance, 0, target, 0);
        &self.distances
    }

    /// Returns false if there were too many corners. The result then means nothing.
    pub fn find(
        &mut self,
        instance: &Instance,
        is_up: &[bool],
        target: NodeId,
        weights: &Intervals,
    ) -> bool {
        let length = |(&high, &is_up): (&u32, &bool)| if is_up { high.into() } else { FAR };
        self.measure(instance, target, weights.high.iter().zip(is_up).map(length));
        refill(&mut self.threshold, is_up.len(), -1);
        refill(&mut self.certain, is_up.len(), true);
        refill(&mut self.seen, instance.nodes().len(), 0);
        self.least.clone_from(&self.distances);
        self.extensions.clear();
        self.corners = 0;
        self.explore(instance, weights, 0, target)
    }

    /// Lowers a node's distance among those that begin at `offset`, and passes that on.
    fn lower(&mut self, instance: &Instance, offset: usize, node: NodeId, distance: u64) {
        let distances = &mut self.distances[offset..];
        distances[node.index()] = distance;
        self.heap.push(Reverse((distance, node)));
        while let Some(Reverse((distance, node))) = self.heap.pop() {
            if distance > distances[node.index()] {
                continue;
            }
            for &arc in instance.arcs_in(node) {
                let (tail, through) = (instance[arc].from, distance + self.lengths[arc.index()]);
                if through < distances[tail.index()] {
                    distances[tail.index()] = through;
                    self.heap.push(Reverse((through, tail)));
                }
            }
            self.work += 25 + 5 * instance.arcs_in(node).len() as u64;
        }
    }

    /// Grows the shortest paths of one corner backwards from `start`, the tail of their first
    /// free arc. Each further free arc leads to another corner.
    fn explore(
        &mut self,
        instance: &Instance,
        weights: &Intervals,
        offset: usize,
        start: NodeId,
    ) -> bool {
        self.corners += 1;
        if self.corners > MOST_CORNERS {
            return false;
        }
        let (distances, earlier) = (&self.distances[offset..], self.extensions.len());
        self.nodes.push(start);
        while let Some(node) = self.nodes.pop() {
            let distance = distances[node.index()];
            self.least[node.index()] = self.least[node.index()].min(distance);
            for &arc in instance.arcs_out(node) {
                let through = self.lengths[arc.index()] + distances[instance[arc].to.index()];
                self.certain[arc.index()] &= through == distance;
            }
            for &arc in instance.arcs_in(node) {
                if self.lengths[arc.index()] == FAR {
                    continue;
                }
                let tail = instance[arc].from;
                let room = distances[tail.index()] as i64 - distance as i64;
                self.threshold[arc.index()] = self.threshold[arc.index()].max(room);
                if i64::from(weights.low[arc.index()]) > room {
                    continue;
                }
                if weights.is_free(arc) {
                    self.extensions.push(arc);
                } else if self.seen[tail.index()] != self.corners {
                    self.seen[tail.index()] = self.corners;
                    self.nodes.push(tail);
                }
            }
            self.work += 15 + 8 * instance.arcs_in(node).len() as u64;
        }
        let next = offset + instance.nodes().len();
        while self.extensions.len() > earlier
            && let Some(arc) = self.extensions.pop()
        {
            let (tail, low) = (instance[arc].from, u64::from(weights.low[arc.index()]));
            let distance = low + self.distances[offset + instance[arc].to.index()];
            let high = std::mem::replace(&mut self.lengths[arc.index()], low);
            self.distances.extend_from_within(offset..next);
            self.lower(instance, next, tail, distance);
            if !self.explore(instance, weights, next, tail) {
                return false;
            }
            self.distances.truncate(next);
            self.lengths[arc.index()] = high;
        }
        true
    }
}
