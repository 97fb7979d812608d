//! The node-precedence inequalities (Garcia 2009, "Resource constrained shortest paths and
//! extensions"), the second family of Benhamiche and Chopin.
//!
//! A path that takes the arc uv, with v not its target, goes on over an arc vw with w other than u,
//! for which the least delay to u, the two arcs and the least delay from w are within its bound.
//! So x(uv) is at most the sum of x over those arcs. The same holds backward, for the arcs into u,
//! unless u is its source. Without a bound they forbid U-turns.

use super::literal::Literal;
use super::point::MIN_VIOLATION;
use super::{Cut, Origin, Point, Separator};
use crate::network::{ArcId, Instance, NodeId, Pair};

/// The separator, with the least delays of one instance.
pub(crate) struct Precedence {
    /// By target, then by source, over arcs with capacity; empty if no pair has a delay bound.
    least_delays: Vec<Vec<Option<u64>>>,
}

impl Precedence {
    pub fn new(instance: &Instance) -> Self {
        if instance.pairs().iter().all(|pair| pair.max_delay.is_none()) {
            return Self {
                least_delays: Vec::new(),
            };
        }
        let to = |target| instance.least_costs(target, &[], |arc| arc.delay);
        Self {
            least_delays: instance.node_ids().map(to).collect(),
        }
    }

    /// Whether the pair's path may take `first` and then `second`.
    fn may_follow(&self, instance: &Instance, pair: &Pair, first: ArcId, second: ArcId) -> bool {
        let (first, second) = (&instance[first], &instance[second]);
        let least = |from: NodeId, to: NodeId| self.least_delays[to.index()][from.index()];
        let in_time = |bound| {
            let ends = least(pair.source, first.from).zip(least(second.to, pair.target));
            ends.is_some_and(|(before, after)| before + first.delay + second.delay + after <= bound)
        };
        first.from != second.to && pair.max_delay.is_none_or(in_time)
    }

    /// The arcs that may come after `arc`, or before it; `None` at the end of the path.
    fn neighbours(
        &self,
        instance: &Instance,
        pair: &Pair,
        arc: ArcId,
        outgoing: bool,
    ) -> Option<impl Iterator<Item = ArcId>> {
        let (from, to) = (instance[arc].from, instance[arc].to);
        let (applies, others) = if outgoing {
            (to != pair.target, instance.arcs_out(to))
        } else {
            (from != pair.source, instance.arcs_in(from))
        };
        let fits = move |&other: &ArcId| {
            let (first, second) = if outgoing { (arc, other) } else { (other, arc) };
            instance[other].capacity > 0 && self.may_follow(instance, pair, first, second)
        };
        applies.then(|| others.iter().copied().filter(fits))
    }

    fn inequality(
        &self,
        instance: &Instance,
        pair: &Pair,
        arc: ArcId,
        outgoing: bool,
    ) -> Option<Cut> {
        let Pair { source, target, .. } = *pair;
        let uses = |arc| Literal::uses(source, target, arc);
        let neighbours = self.neighbours(instance, pair, arc, outgoing)?;
        let origin = Origin::Precedence {
            source,
            target,
            arc,
            outgoing,
        };
        Some(Cut::derived(
            origin,
            std::iter::once(!uses(arc)).chain(neighbours.map(uses)),
        ))
    }
}

impl Separator for Precedence {
    fn name(&self) -> &str {
        "precedence"
    }

    fn separate(&self, instance: &Instance, point: &Point) -> Vec<Cut> {
        let all = itertools::iproduct!(instance.pair_ids(), instance.arc_ids());
        let used = all.filter(|&(pair, arc)| point.flow(pair, arc) > MIN_VIOLATION);
        let violated =
            itertools::iproduct!(used, [true, false]).filter(|&((pair, arc), outgoing)| {
                self.neighbours(instance, &instance[pair], arc, outgoing)
                    .is_some_and(|others| {
                        let onward: f64 = others.map(|other| point.flow(pair, other)).sum();
                        point.flow(pair, arc) > onward + MIN_VIOLATION
                    })
            });
        let cut =
            |((pair, arc), outgoing)| self.inequality(instance, &instance[pair], arc, outgoing);
        violated.filter_map(cut).collect()
    }
}

/// Every inequality of the family.
pub(crate) fn precedence_inequalities(instance: &Instance) -> impl Iterator<Item = Cut> {
    let family = Precedence::new(instance);
    itertools::iproduct!(instance.pairs(), instance.arc_ids(), [true, false])
        .filter_map(move |(pair, arc, outgoing)| family.inequality(instance, pair, arc, outgoing))
}
