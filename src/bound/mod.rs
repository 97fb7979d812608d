//! Bounds that need no tree, and so work on networks of any size.

mod augmented_lagrangian;
mod lagrangian;
mod load_limits;

pub(crate) use augmented_lagrangian::{AugmentedLagrangian, Column};
pub(crate) use lagrangian::LagrangianBound;
pub(crate) use load_limits::{Grid, load_limits, round_up};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::network::{Instance, Pair, PairId, Ratio};
use crate::paths::{Labels, widths};
use crate::proof::{Bound, Rule};
use crate::stop::Stop;

/// The first pair, if any, that has no path within its bounds over arcs with capacity. The outer
/// `None` means that `stop` came first.
pub(crate) fn unroutable_pair(instance: &Instance, stop: Stop) -> Option<Option<PairId>> {
    let (mut labels, costs) = (Labels::new(instance), vec![0; instance.arcs().len()]);
    let (components, mut meter) = (strong_components(instance), stop.meter_with_grace());
    let is_plain = |pair: &Pair| {
        (pair.max_delay, pair.max_hops) == (None, None)
            && components[pair.source.index()] == components[pair.target.index()]
    };
    for target in instance.node_ids() {
        let pairs = instance.pairs_to(target);
        if !instance.pairs()[pairs.clone()].iter().all(is_plain) {
            labels.search(instance, target, &costs, &mut meter)?;
            let lacks_path = |&pair: &PairId| labels.best(&instance[pair]).is_none();
            if let Some(pair) = pairs.map(PairId::new).find(lacks_path) {
                return Some(Some(pair));
            }
        }
    }
    Some(None)
}

/// A number for each node that two share only if each reaches the other over arcs with capacity.
fn strong_components(instance: &Instance) -> Vec<usize> {
    let arcs = instance.arcs().iter().filter(|arc| arc.capacity > 0);
    let ends = arcs.map(|arc| (arc.from.index() as u32, arc.to.index() as u32));
    let mut numbers = Vec::from_iter(0..instance.nodes().len());
    for component in kosaraju_scc(&DiGraph::<(), ()>::from_edges(ends)) {
        for node in &component {
            numbers[node.index()] = component[0].index();
        }
    }
    numbers
}

/// The bottleneck bound: a pair is not split, so its whole volume crosses an arc that is no wider
/// than its widest path. After `stop`, it is that of the pairs seen so far.
pub(crate) fn bottleneck(instance: &Instance, stop: Stop) -> Option<Bound> {
    let largest = |pair: usize| instance.largest_volume(PairId::new(pair));
    let mut meter = stop.meter_with_grace();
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
        if meter.spend(instance.search_steps()).is_none() {
            break;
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
