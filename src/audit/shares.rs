//! How each pair's traffic divides over the arcs where ties are split.

use super::shortest_paths::ShortestPaths;
use super::targets::pairs_by_target;
use crate::network::{ArcId, Instance, Solution};

/// For each pair, the arcs of its shortest paths in the intact network, each with the part of the
/// pair's traffic that it carries; for display. The arcs into a node come before those out of it.
///
/// `solution` must be one of `instance`.
pub fn shares(instance: &Instance, solution: &Solution) -> Vec<Vec<(ArcId, f64)>> {
    let mut paths = ShortestPaths::new(instance, solution.weights.as_slice());
    let mut at_node = vec![0.0; instance.nodes().len()];
    let mut by_pair = Vec::new();
    for pairs in pairs_by_target(instance) {
        paths.find_distances(instance[pairs[0]].target);
        for source in pairs.into_iter().map(|pair| instance[pair].source) {
            paths.survey(std::iter::once(source));
            at_node[source.index()] = 1.0;
            let mut arcs = Vec::new();
            for &node in paths.order.iter().rev() {
                let (arriving, next_hops) = (at_node[node.index()], paths.next_hops(node));
                at_node[node.index()] = 0.0;
                let ways = paths.ways(node) as f64;
                for &arc in next_hops {
                    let share = arriving * paths.shares(arc) as f64 / ways;
                    at_node[instance[arc].to.index()] += share;
                    arcs.push((arc, share));
                }
            }
            by_pair.push(arcs);
        }
    }
    by_pair
}
