//! The audit after each single link failure.
//!
//! Only a node with a shortest path over the failed link changes its paths to a target. Those nodes'
//! distances are repaired and their traffic is moved; everything else stays as it was.

use serde::{Deserialize, Serialize};

use super::loads::Loads;
use super::shortest_paths::{ShortestPaths, UNREACHABLE};
use super::weights::check_pair;
use super::{Congestion, Violation};
use crate::network::{ArcId, Constraints, LinkId, NodeId, PairId};

/// The most witnesses that a failure keeps for each of its lists.
const WITNESSES: usize = 3;

/// What changes when a link fails and the weights stay. The lists hold only what is new.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// The link.
    pub link: LinkId,
    /// The arcs that fail: the link's own, and the [`reverse`](crate::Arc::reverse) of a one-way link.
    pub arcs: Vec<ArcId>,
    /// The congestion of the traffic that still has a path, split equally at ties.
    pub congestion: Congestion,
    /// The pairs that get several shortest paths.
    pub new_ties: Vec<PairId>,
    /// The pairs that come to miss a delay bound, a hop limit or the limit on a path's weight.
    pub missed_bounds: Vec<PairId>,
    /// The pairs that move onto an arc without capacity.
    pub without_capacity: Vec<PairId>,
    /// The pairs that lose their last path.
    pub disconnected: Vec<PairId>,
    /// The violations of the first few pairs in each list.
    pub witnesses: Vec<Violation>,
}

/// Audits each failure, given the intact network's distances to each target and its loads.
pub(super) fn audit(
    paths: &mut ShortestPaths,
    constraints: &Constraints,
    distances: &mut [(NodeId, Vec<u64>)],
    intact: &Loads,
) -> Vec<Failure> {
    let instance = paths.instance;
    let congestion = intact.congestion();
    let mut failures = Vec::new();
    let mut marked = vec![false; instance.nodes().len()];
    for arc in instance.arc_ids() {
        let reverse = instance[arc].reverse;
        if reverse.is_some_and(|reverse| reverse < arc) {
            continue;
        }
        let mut failure = Failure {
            link: instance[arc].link,
            arcs: std::iter::once(arc).chain(reverse).collect(),
            congestion,
            new_ties: Vec::new(),
            missed_bounds: Vec::new(),
            without_capacity: Vec::new(),
            disconnected: Vec::new(),
            witnesses: Vec::new(),
        };
        let mut loads = intact.clone();
        for (target, distance) in distances.iter_mut() {
            paths.target = *target;
            std::mem::swap(&mut paths.distance, distance);
            let touched = upstream(paths, &failure.arcs, &mut marked);
            reroute(paths, constraints, &touched, &mut loads, &mut failure);
            std::mem::swap(&mut paths.distance, distance);
        }
        failure.congestion = loads.congestion();
        failures.push(failure);
    }
    failures
}

/// The nodes that have a shortest path over one of `arcs`, in order.
fn upstream(paths: &ShortestPaths, arcs: &[ArcId], marked: &mut [bool]) -> Vec<NodeId> {
    let mut nodes = Vec::new();
    let (mut arcs, mut done) = (arcs, 0);
    loop {
        for &arc in arcs {
            let from = paths.instance[arc].from;
            if !marked[from.index()] && paths.is_tight(arc) {
                marked[from.index()] = true;
                nodes.push(from);
            }
        }
        let Some(&node) = nodes.get(done) else { break };
        (arcs, done) = (paths.instance.arcs_in(node), done + 1);
    }
    nodes.iter().for_each(|node| marked[node.index()] = false);
    nodes.sort_unstable();
    nodes
}

/// Moves the traffic of the `touched` nodes off the failed arcs, and leaves the distances as they were.
fn reroute(
    paths: &mut ShortestPaths,
    constraints: &Constraints,
    touched: &[NodeId],
    loads: &mut Loads,
    failure: &mut Failure,
) {
    let instance = paths.instance;
    let pair_from = |&node| instance.find_pair(node, paths.target);
    let pairs: Vec<_> = touched.iter().filter_map(pair_from).collect();
    if pairs.is_empty() {
        return;
    }
    let sources = || pairs.iter().map(|&pair| instance[pair].source);
    paths.survey(sources());
    loads.add(paths, &pairs, -1);
    let before: Vec<_> = pairs
        .iter()
        .map(|&pair| faults(paths, constraints, pair))
        .collect();
    let saved: Vec<_> = touched
        .iter()
        .map(|node| paths.distance[node.index()])
        .collect();

    failure
        .arcs
        .iter()
        .for_each(|arc| paths.down[arc.index()] = true);
    paths.repair(touched);
    paths.survey(sources());
    loads.add(paths, &pairs, 1);
    for (&pair, before) in pairs.iter().zip(before) {
        let new = faults(paths, constraints, pair) & !before;
        let mut needs_witness = false;
        for (kinds, list) in [
            (TIE, &mut failure.new_ties),
            (DELAY | HOPS | TOTAL, &mut failure.missed_bounds),
            (NO_CAPACITY, &mut failure.without_capacity),
            (NO_PATH, &mut failure.disconnected),
        ] {
            if new & kinds != 0 {
                needs_witness |= list.len() < WITNESSES;
                list.push(pair);
            }
        }
        if needs_witness {
            check_pair(paths, constraints, pair, &mut failure.witnesses);
        }
    }

    failure
        .arcs
        .iter()
        .for_each(|arc| paths.down[arc.index()] = false);
    for (node, distance) in touched.iter().zip(saved) {
        paths.distance[node.index()] = distance;
    }
}

const TIE: u8 = 1;
const DELAY: u8 = 2;
const HOPS: u8 = 4;
const TOTAL: u8 = 8;
const NO_CAPACITY: u8 = 16;
const NO_PATH: u8 = 32;

/// The kinds of violation that a pair has, without the cost of their witnesses.
fn faults(paths: &ShortestPaths, constraints: &Constraints, pair: PairId) -> u8 {
    let pair = &paths.instance[pair];
    let (summary, total) = (
        paths.summary(pair.source),
        paths.distance[pair.source.index()],
    );
    if total == UNREACHABLE {
        return NO_PATH;
    }
    let above = |value, limit: Option<u64>| u8::from(limit.is_some_and(|limit| value > limit));
    (TIE * u8::from(summary.tied))
        | (DELAY * above(summary.delay, pair.max_delay))
        | (HOPS * above(summary.hops.into(), pair.max_hops.map(u64::from)))
        | (TOTAL * above(total, constraints.max_path_weight))
        | (NO_CAPACITY * u8::from(summary.lacks_capacity))
}
