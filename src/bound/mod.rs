//! Bounds that need no tree, and so work on networks of any size.

mod augmented_lagrangian;
mod lagrangian;
mod load_limits;

pub(crate) use augmented_lagrangian::{AugmentedLagrangian, Column};
pub(crate) use lagrangian::LagrangianBound;
pub(crate) use load_limits::{Grid, load_limits};

use crate::network::{Instance, PairId, Ratio};
use crate::paths::{Labels, widths};
use crate::proof::{Bound, Rule};

/// A pair that has no path within its bounds over arcs with capacity.
pub(crate) fn unroutable_pair(instance: &Instance) -> Option<PairId> {
    let (mut labels, costs) = (Labels::new(instance), vec![0; instance.arcs().len()]);
    instance
        .node_ids()
        .filter(|&target| !instance.pairs_to(target).is_empty())
        .find_map(|target| {
            labels.search(instance, target, &costs);
            instance
                .pairs_to(target)
                .map(PairId::new)
                .find(|&pair| labels.best(&instance[pair]).is_none())
        })
}

/// The bottleneck bound: a pair is not split, so its whole volume crosses an arc that is no wider
/// than its widest path.
pub(crate) fn bottleneck(instance: &Instance) -> Option<Bound> {
    let largest = |pair: usize| {
        (0..instance.matrix_count())
            .map(|matrix| instance.volumes(matrix)[pair])
            .max()
            .unwrap_or(0)
    };
    let mut best: Option<(Ratio, usize)> = None;
    let narrowest = instance
        .arcs()
        .iter()
        .map(|arc| arc.capacity)
        .filter(|&capacity| capacity > 0)
        .min()?;
    for target in instance.node_ids() {
        let at_most = Ratio::new(
            instance.pairs_to(target).map(largest).max().unwrap_or(0),
            narrowest,
        )?;
        if at_most <= best.map_or(Ratio::ZERO, |(congestion, _)| congestion) {
            continue;
        }
        let widths = widths(instance, target);
        let congestion = |pair: usize| {
            Some((
                Ratio::new(largest(pair), widths[instance.pairs()[pair].source.index()])?,
                pair,
            ))
        };
        best = best.max(instance.pairs_to(target).filter_map(congestion).max());
    }
    let (congestion, pair) = best?;
    let pair = &instance.pairs()[pair];
    Some(Bound {
        congestion,
        rule: Rule::Path([pair.source, pair.target]),
    })
}
