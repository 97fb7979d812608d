//! The solver's shared shortest paths. The audit and the dynamic program keep their own, so that
//! they do not share a mistake with what they check.

mod dijkstra;
mod labels;
mod widest;

pub(crate) use dijkstra::ShortestPaths;
pub(crate) use labels::Labels;
pub(crate) use widest::widths;

use crate::network::Instance;

/// Roughly the nanoseconds that shortest paths between all pairs take. Counted work is budgeted in
/// multiples of it.
pub(crate) fn all_pairs_work(instance: &Instance) -> u64 {
    (10_000 + instance.nodes().len() * instance.arcs().len() * 25 + instance.pairs().len() * 50)
        as u64
}
