//! Widest paths: Dijkstra's algorithm with the least capacity on a path in place of its length.

use std::collections::BinaryHeap;

use crate::network::{Instance, NodeId};

/// The capacity of each node's widest path to `target`; 0 where there is none.
pub(crate) fn widths(instance: &Instance, target: NodeId) -> Vec<u64> {
    let mut widths = vec![0; instance.nodes().len()];
    widths[target.index()] = u64::MAX;
    let mut queue = BinaryHeap::from([(u64::MAX, target)]);
    while let Some((width, node)) = queue.pop() {
        for arc in instance.arcs_in(node).iter().map(|&arc| &instance[arc]) {
            let width = width.min(arc.capacity);
            if width > widths[arc.from.index()] {
                widths[arc.from.index()] = width;
                queue.push((width, arc.from));
            }
        }
    }
    widths
}
