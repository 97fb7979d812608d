//! The pairs in groups with one target, which share a shortest-path search.

use super::shortest_paths::ShortestPaths;
use crate::network::{Instance, PairId};

/// All pairs in their order, in groups with one target.
pub(super) fn pairs_by_target(instance: &Instance) -> impl Iterator<Item = Vec<PairId>> {
    let ranges = instance.node_ids().map(|target| instance.pairs_to(target));
    ranges
        .filter(|range| !range.is_empty())
        .map(|range| range.map(PairId::new).collect())
}

/// Finds the shortest paths of one group from [`pairs_by_target`].
pub(super) fn search(paths: &mut ShortestPaths, pairs: &[PairId]) {
    let instance = paths.instance;
    let sources = pairs.iter().map(|&pair| instance[pair].source);
    paths.search(instance[pairs[0]].target, sources);
}
