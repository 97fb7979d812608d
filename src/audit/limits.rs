//! What a pair's shortest paths are held to, and how they miss it.

use super::Violation;
use super::shortest_paths::{ShortestPaths, UNREACHABLE};
use crate::network::{Constraints, Instance, NodeId, PairId, Ties};

/// Kinds of violation, as a set of the bits below.
pub(super) type Faults = u8;

pub(super) const TIE: Faults = 1;
pub(super) const DELAY: Faults = 2;
pub(super) const HOPS: Faults = 4;
pub(super) const TOTAL: Faults = 8;
pub(super) const NO_CAPACITY: Faults = 16;
pub(super) const NO_PATH: Faults = 32;

/// The limits of one pair in one state. They hold on each of its shortest paths.
#[derive(Clone, Copy)]
pub(super) struct PathLimits {
    pub unique: bool,
    pub delay: Option<u64>,
    pub hops: Option<u32>,
    pub total: Option<u64>,
}

impl PathLimits {
    /// The pair's own bounds, and a single shortest path.
    pub fn unique(instance: &Instance, constraints: &Constraints, pair: PairId) -> Self {
        Self {
            unique: true,
            delay: instance[pair].max_delay,
            hops: instance[pair].max_hops,
            total: constraints.max_path_weight,
        }
    }

    /// Each pair's limits in the intact network.
    pub fn intact(instance: &Instance, constraints: &Constraints) -> impl Fn(PairId) -> Self {
        let mut pinned: Vec<_> = constraints.fixed.iter().map(|pin| pin.pair).collect();
        pinned.sort_unstable();
        move |pair| Self {
            unique: constraints.ties == Ties::Forbid || pinned.binary_search(&pair).is_ok(),
            ..Self::unique(instance, constraints, pair)
        }
    }

    /// The kinds of violation from a surveyed `source`, without the cost of their witnesses.
    #[inline]
    pub fn faults(self, paths: &ShortestPaths, source: NodeId) -> Faults {
        let (summary, total) = (paths.summary(source), paths.distance[source.index()]);
        if total == UNREACHABLE {
            return NO_PATH;
        }
        let above = |value, limit: Option<u64>| u8::from(limit.is_some_and(|limit| value > limit));
        (TIE * u8::from(self.unique && summary.tied))
            | (DELAY * above(summary.delay, self.delay))
            | (HOPS * above(summary.hops.into(), self.hops.map(u64::from)))
            | (TOTAL * above(total, self.total))
            | (NO_CAPACITY * u8::from(summary.lacks_capacity))
    }

    /// Adds the violations of a pair whose source is surveyed.
    pub fn check(self, paths: &ShortestPaths, pair: PairId, violations: &mut Vec<Violation>) {
        let instance = paths.instance;
        let source = instance[pair].source;
        let faults = self.faults(paths, source);
        let has = |kind| faults & kind != 0;
        let total = paths.distance[source.index()];
        if has(NO_PATH) {
            violations.push(Violation::Disconnected { pair });
        }
        if has(TIE) {
            // The first and the last next hop differ at the first node that has several.
            violations.push(Violation::Tie {
                pair,
                path: paths.path(source).collect(),
                other: paths.path_by(source, |_| ()),
                total,
            });
        }
        if let Some(bound) = self.delay.filter(|_| has(DELAY)) {
            violations.push(Violation::DelayExceeded {
                pair,
                path: paths.path_by(source, |over| over.delay),
                delay: paths.summary(source).delay,
                bound,
            });
        }
        if let Some(limit) = self.hops.filter(|_| has(HOPS)) {
            let path = paths.path_by(source, |over| over.hops);
            violations.push(Violation::HopsExceeded { pair, path, limit });
        }
        if has(NO_CAPACITY) {
            let path = paths.path_by(source, |over| over.lacks_capacity);
            let mut arcs = path.iter().copied();
            let arc = arcs.find(|&arc| instance[arc].capacity == 0);
            violations.extend(arc.map(|arc| Violation::NoCapacity { pair, path, arc }));
        }
        if let Some(limit) = self.total.filter(|_| has(TOTAL)) {
            violations.push(Violation::PathWeightExceeded {
                pair,
                path: paths.path(source).collect(),
                total,
                limit,
            });
        }
    }
}
