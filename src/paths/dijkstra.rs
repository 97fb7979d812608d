//! Shortest paths to one target under weights that are not negative, by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::network::{ArcId, Instance, NodeId};

/// The distance of a node that does not reach the target. Adding a weight cannot overflow it.
const UNREACHED: i64 = i64::MAX / 2;

/// The result of the latest search, and room for the next. Arcs without capacity count too.
#[derive(Default)]
pub(crate) struct ShortestPaths {
    pub distance: Vec<i64>,
    /// The first arc of a shortest path, for each node that has one.
    pub next: Vec<ArcId>,
    queue: BinaryHeap<Reverse<(i64, NodeId)>>,
}

impl ShortestPaths {
    pub fn run(&mut self, instance: &Instance, weights: &[i64], target: NodeId) {
        self.distance.clear();
        self.distance.resize(instance.nodes().len(), UNREACHED);
        self.next.resize(instance.nodes().len(), ArcId::new(0));
        self.distance[target.index()] = 0;
        self.queue.push(Reverse((0, target)));
        while let Some(Reverse((distance, node))) = self.queue.pop() {
            if distance > self.distance[node.index()] {
                continue;
            }
            for &arc in instance.arcs_in(node) {
                let (from, through) = (instance[arc].from, distance + weights[arc.index()]);
                if through < self.distance[from.index()] {
                    self.distance[from.index()] = through;
                    self.next[from.index()] = arc;
                    self.queue.push(Reverse((through, from)));
                }
            }
        }
    }
}
