//! Which nodes a [`Part`](super::Part) keeps: the ends of a tight cut, and the small separators and
//! busy nodes around it.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use fastrand::Rng;
use itertools::Itertools;

use super::Cut;
use crate::network::{Instance, NodeId};

/// The node with most of the cut's traffic is eliminated as if it had this many more neighbours.
const TRAFFIC_WORTH: f64 = 4.0;

/// The ends of `cut` and `more` other nodes that it does not leave out, sorted. The rest are eliminated as in the minimum-degree
/// ordering, which leaves the small separators. A node with much of the cut's `traffic` goes later.
pub(crate) fn around(
    instance: &Instance,
    cut: &Cut,
    traffic: &[u64],
    more: usize,
    rng: &mut Rng,
) -> Vec<NodeId> {
    let most = traffic.iter().copied().max().unwrap_or(0).max(1) as f64;
    let worth = |&traffic: &u64| TRAFFIC_WORTH * (traffic as f64 / most).sqrt() + rng.f64();
    let worths = traffic.iter().map(worth).collect_vec();
    let mut neighbours = vec![BTreeSet::new(); traffic.len()];
    for arc in instance.arcs() {
        neighbours[arc.from.index()].insert(arc.to);
        neighbours[arc.to.index()].insert(arc.from);
    }
    let ends: BTreeSet<_> = cut.ends.iter().collect();
    let size = (ends.len() + more).min(traffic.len() - cut.left_out.len());
    let mut kept: BTreeSet<_> = instance.node_ids().collect();
    let entry = |node: NodeId, degree: usize| {
        let may_stay = cut.left_out.binary_search(&node).is_err();
        Reverse((
            may_stay,
            (degree as f64 + worths[node.index()]).to_bits(),
            node,
        ))
    };
    let others = instance.node_ids().filter(|node| !ends.contains(node));
    let mut queue: BinaryHeap<_> = others
        .map(|v| entry(v, neighbours[v.index()].len()))
        .collect();
    while kept.len() > size
        && let Some(top @ Reverse((_, _, gone))) = queue.pop()
    {
        if top == entry(gone, neighbours[gone.index()].len()) && kept.remove(&gone) {
            let border = std::mem::take(&mut neighbours[gone.index()]);
            for &node in &border {
                let own = &mut neighbours[node.index()];
                own.remove(&gone);
                own.extend(border.iter().filter(|&&other| other != node));
                queue.extend((!ends.contains(&node)).then(|| entry(node, own.len())));
            }
        }
    }
    kept.into_iter().collect()
}
