//! The demands to one target in one state, and what their paths are held to.

use super::next_hops::{FAR, NextHops};
use crate::network::{Constraints, Instance, NodeId, PairId, PinnedPath};

/// A pair that the state does not cut off.
pub(super) struct Source {
    pub pair: PairId,
    pub node: NodeId,
    /// Below [`FAR`], which stands for the delay of an arc without capacity.
    pub max_delay: u64,
    pub max_hops: u64,
}

pub(super) struct Destination<'a> {
    pub target: NodeId,
    pub sources: Vec<Source>,
    pub pins: Vec<&'a PinnedPath>,
    /// Whether a path can miss a bound on delay or hops, or lack capacity.
    pub has_limits: bool,
}

impl<'a> Destination<'a> {
    /// `failure` tells by arc whether it is up, and is `None` for the intact network.
    pub fn new(
        instance: &Instance,
        constraints: &'a Constraints,
        target: NodeId,
        failure: Option<&[bool]>,
        paths: &mut NextHops,
    ) -> Self {
        let pairs = instance.pairs_to(target);
        let source = |pair, max_delay: Option<u64>, max_hops: Option<u32>| Source {
            pair,
            node: instance[pair].source,
            max_delay: max_delay.unwrap_or(FAR).min(FAR - 1),
            max_hops: max_hops.map_or(FAR, u64::from),
        };
        let ids = pairs.clone().map(PairId::new);
        let sources: Vec<_> = if let Some(is_up) = failure {
            let arcs = instance.arcs().iter().zip(is_up);
            let delays = arcs.map(|(arc, &is_up)| {
                if is_up && arc.capacity > 0 {
                    arc.delay
                } else {
                    FAR
                }
            });
            let least = paths.measure(instance, target, delays);
            let connected = |pair: PairId| {
                let least = least[instance[pair].source.index()];
                let stretched = |factor| instance.stretched(least, factor);
                (least < FAR)
                    .then(|| source(pair, constraints.failure_stretch.and_then(stretched), None))
            };
            ids.filter_map(connected).collect()
        } else {
            ids.map(|pair| source(pair, instance[pair].max_delay, instance[pair].max_hops))
                .collect()
        };
        let applies = |pin: &&PinnedPath| {
            failure.is_none()
                && pairs.contains(&pin.pair.index())
                && instance.is_path(instance[pin.pair].source, target, &pin.arcs)
        };
        let is_bounded = |source: &Source| source.max_delay < FAR - 1 || source.max_hops < FAR;
        Self {
            target,
            pins: constraints.fixed.iter().filter(applies).collect(),
            has_limits: sources.iter().any(is_bounded)
                || instance.arcs().iter().any(|arc| arc.capacity == 0),
            sources,
        }
    }
}
