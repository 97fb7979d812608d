//! Which nodes a [`Part`](super::Part) keeps: the ends of a tight cut, and the small separators and
//! busy nodes around it.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use fastrand::Rng;
use itertools::Itertools;

use crate::network::{ArcId, Instance, NodeId};

/// The most nodes on the side of a cut that is grown.
const MAX_SIDE: usize = 150;
/// The node with most of the cut's traffic is eliminated as if it had this many more neighbours.
const TRAFFIC_WORTH: f64 = 4.0;

/// The arcs of a tight cut that contains `arc`. One side grows from an end of the arc, each time by
/// the node that gives the cut the most demand for its capacity.
pub(crate) fn cut_through(instance: &Instance, matrix: usize, arc: ArcId) -> Vec<ArcId> {
    let [from_head, from_tail] = [true, false].map(|inward| grow(instance, matrix, arc, inward));
    std::cmp::max_by(from_head, from_tail, |a, b| a.0.total_cmp(&b.0)).1
}

/// The best demand over capacity, with its cut, among the sides that the cut enters if `inward`,
/// and else leaves.
fn grow(instance: &Instance, matrix: usize, arc: ArcId, inward: bool) -> (f64, Vec<ArcId>) {
    // An arc or a pair as seen from the side: its near end, then its far end.
    let orient = |from: NodeId, to: NodeId| if inward { [to, from] } else { [from, to] };
    let ends = |arc: ArcId| orient(instance[arc].from, instance[arc].to);
    let crossing = |node| {
        if inward {
            instance.arcs_in(node)
        } else {
            instance.arcs_out(node)
        }
    };
    let opposing = |node| {
        if inward {
            instance.arcs_out(node)
        } else {
            instance.arcs_in(node)
        }
    };
    let volume = |[from, to]: [NodeId; 2]| {
        let pair = instance.find_pair(from, to);
        pair.map_or(0.0, |pair| instance.volume(matrix, pair) as f64)
    };
    // What each node would add to the demand on the cut.
    let mut gains = vec![0.0; instance.nodes().len()];
    for &(pair, volume) in instance.matrix_volumes(matrix) {
        gains[orient(instance[pair].source, instance[pair].target)[0].index()] += volume as f64;
    }
    let [mut next, barred] = ends(arc);
    let (mut inside, mut cut) = (vec![false; gains.len()], BTreeSet::new());
    let (mut demand, mut best) = (0.0, (0.0, vec![arc]));
    let capacity = |arc: &ArcId| instance[*arc].capacity as f64;
    for _ in 0..MAX_SIDE.min(gains.len() / 2) {
        inside[next.index()] = true;
        demand += gains[next.index()];
        for other in instance.node_ids() {
            gains[other.index()] -= volume([next, other]) + volume([other, next]);
        }
        opposing(next).iter().for_each(|arc| _ = cut.remove(arc));
        cut.extend(
            crossing(next)
                .iter()
                .filter(|&&arc| !inside[ends(arc)[1].index()]),
        );
        let supply: f64 = cut.iter().map(capacity).sum();
        if demand / supply > best.0 {
            best = (demand / supply, cut.iter().copied().collect());
        }
        let ratio = |&node: &NodeId| {
            let added = crossing(node)
                .iter()
                .filter(|&&arc| !inside[ends(arc)[1].index()]);
            let removed = opposing(node).iter().filter(|arc| cut.contains(arc));
            let change = added.map(capacity).sum::<f64>() - removed.map(capacity).sum::<f64>();
            (demand + gains[node.index()]) / (supply + change)
        };
        let neighbours = cut
            .iter()
            .map(|&arc| ends(arc)[1])
            .filter(|&node| node != barred);
        match neighbours.max_by(|a, b| ratio(a).total_cmp(&ratio(b))) {
            Some(node) => next = node,
            None => break,
        }
    }
    best
}

/// The ends of `cut` and `more` other nodes, sorted. The rest are eliminated as in the minimum-degree
/// ordering, which leaves the small separators. A node with much of the cut's `traffic` goes later.
pub(crate) fn around(
    instance: &Instance,
    cut: &[ArcId],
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
    let ends: BTreeSet<_> = (cut
        .iter()
        .flat_map(|&arc| [instance[arc].from, instance[arc].to]))
    .collect();
    let mut kept: BTreeSet<_> = instance.node_ids().collect();
    let entry = |node: NodeId, degree: usize| {
        Reverse(((degree as f64 + worths[node.index()]).to_bits(), node))
    };
    let others = instance.node_ids().filter(|node| !ends.contains(node));
    let mut queue: BinaryHeap<_> = others
        .map(|v| entry(v, neighbours[v.index()].len()))
        .collect();
    while kept.len() > ends.len() + more
        && let Some(top @ Reverse((_, gone))) = queue.pop()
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
