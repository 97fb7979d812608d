//! Least delays, and the delay bounds that are laid on all demands of a finished instance.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::scale::clamp;
use super::{Arc, ArcId, Decimal, Instance, NodeId, NumberError};

impl Instance {
    /// Each node's least `cost` to `target`, by Dijkstra's algorithm, over the arcs that have
    /// capacity and are not in `down`, which is sorted. `None` where there is no such path.
    pub(crate) fn least_costs(
        &self,
        target: NodeId,
        down: &[ArcId],
        cost: impl Fn(&Arc) -> u64,
    ) -> Vec<Option<u64>> {
        let mut least = vec![None; self.nodes.len()];
        let mut queue = BinaryHeap::from([Reverse((0, target))]);
        least[target.index()] = Some(0);
        while let Some(Reverse((distance, node))) = queue.pop() {
            if least[node.index()] != Some(distance) {
                continue;
            }
            for id in self.arcs_in(node) {
                let arc = &self[*id];
                let (through, known) = (distance + cost(arc), &mut least[arc.from.index()]);
                let usable = arc.capacity > 0 && down.binary_search(id).is_err();
                if usable && known.is_none_or(|known| through < known) {
                    *known = Some(through);
                    queue.push(Reverse((through, arc.from)));
                }
            }
        }
        least
    }

    /// The most that rounding took off a path's delay: less than a unit from each arc.
    pub(crate) fn delay_rounding(&self) -> u64 {
        u64::from(self.delay_scale.rounds) * self.nodes.len() as u64
    }

    /// The delay bound that is `factor` times the delay `least`; `None` if that overflows.
    pub(crate) fn stretched(&self, least: u64, factor: Decimal) -> Option<u64> {
        // Rounding must not tighten the bound.
        let bound = factor.checked_mul((least + self.delay_rounding()).into())?;
        Some(clamp(bound.floor_to(0)))
    }

    /// Lowers every demand's delay bound to `bound`, in the units of the input.
    pub(crate) fn bound_delay(&mut self, bound: Decimal) {
        let scaled = self.delay_scale.floor(bound);
        self.tighten(&vec![Some(scaled); self.pairs.len()]);
    }

    /// Lowers every demand's delay bound to `factor` times its least delay over arcs with capacity.
    /// A demand that has no such path gets no bound.
    pub(crate) fn bound_stretch(&mut self, factor: Decimal) -> Result<(), NumberError> {
        let stretch = |least| {
            let overflow = || NumberError::OutOfRange(factor.to_string());
            self.stretched(least, factor).ok_or_else(overflow)
        };
        let mut bounds = Vec::with_capacity(self.pairs.len());
        for pairs in self.pairs.chunk_by(|a, b| a.target == b.target) {
            let least = self.least_costs(pairs[0].target, &[], |arc| arc.delay);
            for pair in pairs {
                bounds.push(least[pair.source.index()].map(stretch).transpose()?);
            }
        }
        self.tighten(&bounds);
        Ok(())
    }

    fn tighten(&mut self, by_pair: &[Option<u64>]) {
        let least = |old: Option<u64>, new| old.into_iter().chain(new).min();
        for (pair, &bound) in self.pairs.iter_mut().zip(by_pair) {
            pair.max_delay = least(pair.max_delay, bound);
        }
        for demand in &mut self.demands {
            demand.max_delay = least(demand.max_delay, by_pair[demand.pair.index()]);
        }
    }
}
