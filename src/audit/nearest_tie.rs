//! The least margin between a pair's shortest path and another simple path.
//!
//! Another path follows the shortest one up to some node, leaves it there, and avoids the nodes
//! behind it. Its margin is the sum of its arcs' slacks, so a search that stops at the best margin
//! so far is short.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::shortest_paths::{ShortestPaths, UNREACHABLE};
use crate::network::{ArcId, NodeId, PairId};
use crate::stop::Meter;

/// The pair whose second-shortest path comes closest to its shortest.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NearestTie {
    /// The pair.
    pub pair: PairId,
    /// How much heavier the other path is; 0 for a tie.
    pub margin: u64,
    /// The shortest path.
    pub path: Vec<ArcId>,
    /// The runner-up.
    pub other: Vec<ArcId>,
}

/// Replaces `nearest` if one of `pairs`, which share the target of `paths`, comes closer. `None` if
/// the meter ran out.
pub(super) fn improve(
    paths: &ShortestPaths,
    pairs: &[PairId],
    nearest: &mut Option<NearestTie>,
    meter: &mut Meter,
) -> Option<()> {
    let instance = paths.instance;
    for &pair in pairs {
        let source = instance[pair].source;
        let mut behind = HashSet::default();
        for (kept, arc) in paths.path(source).enumerate() {
            let fork = instance[arc].from;
            // From another source on, that one's alternatives include this one's.
            if kept > 0 && instance.find_pair(fork, paths.target).is_some() {
                break;
            }
            behind.insert(fork);
            let limit = nearest.as_ref().map_or(UNREACHABLE, |best| best.margin);
            let mut entered_by = HashMap::default();
            let found = deviate(paths, arc, &behind, limit, &mut entered_by);
            meter.spend(1 + entered_by.len())?;
            if let Some((margin, rest)) = found {
                let path: Vec<_> = paths.path(source).collect();
                let other = [&path[..kept], &rest].concat();
                *nearest = Some(NearestTie {
                    pair,
                    margin,
                    path,
                    other,
                });
            }
        }
    }
    Some(())
}

/// The best path from the start of `shunned` that avoids it and `behind`, if its margin is below `limit`.
/// `entered_by` gets the nodes that the search visits.
fn deviate(
    paths: &ShortestPaths,
    shunned: ArcId,
    behind: &HashSet<NodeId>,
    limit: u64,
    entered_by: &mut HashMap<NodeId, ArcId>,
) -> Option<(u64, Vec<ArcId>)> {
    let instance = paths.instance;
    let mut queue = BinaryHeap::new();
    let (mut node, mut margin) = (instance[shunned].from, 0);
    while node != paths.target {
        for &arc in instance.arcs_out(node) {
            let over = paths.distance_over(arc);
            let total = (over - paths.distance[node.index()]).saturating_add(margin);
            let allowed = arc != shunned && over != UNREACHABLE && total < limit;
            if allowed && !behind.contains(&instance[arc].to) {
                queue.push(Reverse((total, arc)));
            }
        }
        let Reverse((total, arc)) = std::iter::from_fn(|| queue.pop())
            .find(|Reverse((_, arc))| !entered_by.contains_key(&instance[*arc].to))?;
        (node, margin) = (instance[arc].to, total);
        entered_by.insert(node, arc);
    }
    let before = |arc: &ArcId| entered_by.get(&instance[*arc].from).copied();
    let mut path: Vec<_> = std::iter::successors(entered_by.get(&node).copied(), before).collect();
    path.reverse();
    Some((margin, path))
}
