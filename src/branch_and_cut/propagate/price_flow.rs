//! What the price rule's splittable flow tells the branching.

use super::price::{PriceRule, arcs};
use crate::bound::Column;
use crate::branch_and_cut::layout::{Layout, Lit};
use crate::branch_and_cut::trail::Trail;
use crate::network::{PairId, RowId};

/// An arc counts as tight from this share of the highest utilisation.
const TIGHT: f64 = 0.9;
/// A volume that is on an arc as a whole counts this much of one that is divided.
const UNDIVIDED: f64 = 0.1;

impl PriceRule<'_> {
    /// The flow's load on the row, over its limit.
    pub fn utilisation(&self, row: RowId) -> f64 {
        self.flow.utilisation(row)
    }

    /// The pair's columns and their copies, each with the volume on it. A pair without volume still
    /// has a path, so it counts a trace.
    fn carried(&self, layout: &Layout, pair: PairId) -> impl Iterator<Item = (&Column, f64)> {
        let volume = layout.instance.volume(0, pair) as f64 + 1e-3;
        let own = self.flow.columns[pair.index()].iter();
        let own = own.map(move |column| (column, column.share * volume));
        own.chain(self.choices.copies(&self.flow, pair))
    }

    /// The share of a pair's volume that the splittable flow sends over an arc or into a node.
    pub fn share(&self, layout: &Layout, pair: PairId, element: usize) -> f64 {
        let crosses = |column| arcs(layout, column).any(|arc| layout.reaches(arc, element));
        if self.choices.all.is_empty() {
            let crossing = self.flow.columns[pair.index()]
                .iter()
                .filter(|&c| crosses(c));
            return crossing.map(|column| column.share).sum();
        }
        let (mut crossing, mut total) = (0.0, 0.0);
        for (column, volume) in self.carried(layout, pair) {
            crossing += if crosses(column) { volume } else { 0.0 };
            total += volume;
        }
        crossing / total
    }

    /// With one matrix, the open literal "the pair uses this tight arc" that divides the most volume.
    pub fn most_divided(&self, layout: &Layout, trail: &Trail, limits: &[u64]) -> Option<Lit> {
        let peak = self.flow.peak();
        let worth = |(arc, &limit): (usize, &u64)| match self.utilisation(RowId::new(arc)) / peak {
            share if share > TIGHT => share.powi(8) / limit.max(1) as f64,
            _ => 0.0,
        };
        let worths = Vec::from_iter(limits.iter().enumerate().map(worth));
        let (mut best, mut most) = (None, 0.0);
        let mut on_arcs: Vec<(usize, f64)> = Vec::new();
        for pair in layout.instance.pair_ids() {
            let mut total = 0.0;
            for (column, volume) in self.carried(layout, pair).filter(|column| column.1 > 0.0) {
                total += volume;
                for arc in arcs(layout, column).filter(|&arc| worths[arc] > 0.0) {
                    match on_arcs.iter_mut().find(|known| known.0 == arc) {
                        Some(known) => known.1 += volume,
                        None => on_arcs.push((arc, volume)),
                    }
                }
            }
            for (arc, volume) in on_arcs.drain(..) {
                let score = worths[arc] * (volume.min(total - volume) + UNDIVIDED * volume);
                let lit = layout.lit(layout.pair_route(pair), arc);
                if score > most && trail.value(lit).is_none() {
                    (best, most) = (Some(lit), score);
                }
            }
        }
        best
    }
}
