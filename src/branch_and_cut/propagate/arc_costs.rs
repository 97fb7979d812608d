//! What each arc costs a pair under given row prices.
//!
//! A pair pays Σ over matrices of price × volume for an arc. That is kept as unit × cost, with a
//! cost small enough for 64-bit path lengths. With one matrix the unit is the volume and nothing is
//! lost. With several the cost is rounded down, which keeps every bound valid.

use crate::branch_and_cut::layout::Layout;
use crate::network::PairId;

/// Low bits that count hops, so that of the cheapest walks a short one is found.
const HOP_BITS: u32 = 8;
/// With several matrices, a pair's total volume is at most this many units.
const MAX_UNITS: u64 = 1 << 20;

pub(super) struct ArcCosts {
    units: Vec<u64>,
    prices: Vec<u64>,
    exact: Vec<u64>,
    with_hops: Vec<u64>,
    dearest: u64,
}

/// The costs of the arcs for one pair.
#[derive(Clone, Copy)]
pub(super) struct Costs<'a> {
    pub exact: &'a [u64],
    pub with_hops: &'a [u64],
    pub dearest: u64,
}

impl ArcCosts {
    pub fn new(layout: &Layout) -> Self {
        let instance = layout.instance;
        let unit = |pair: usize| match instance.matrix_count() {
            1 => instance.volumes(0)[pair],
            count => (0..count)
                .map(|matrix| instance.volumes(matrix)[pair])
                .sum::<u64>()
                .div_ceil(MAX_UNITS),
        };
        Self {
            units: (0..instance.pairs().len()).map(unit).collect(),
            prices: Vec::new(),
            exact: vec![0; layout.arcs],
            with_hops: vec![1; layout.arcs],
            dearest: 0,
        }
    }

    pub fn unit(&self, pair: PairId) -> i128 {
        self.units[pair.index()].into()
    }

    pub fn without_hops(length: u64) -> u64 {
        length >> HOP_BITS
    }

    pub fn set(&mut self, layout: &Layout, prices: &[u64]) {
        if layout.instance.matrix_count() == 1 {
            self.exact.copy_from_slice(prices);
            self.derive();
        } else {
            prices.clone_into(&mut self.prices);
        }
    }

    fn derive(&mut self) {
        self.dearest = self.exact.iter().copied().max().unwrap_or(0);
        for (with_hops, exact) in self.with_hops.iter_mut().zip(&self.exact) {
            *with_hops = exact << HOP_BITS | 1;
        }
    }

    #[inline]
    pub fn select(&mut self, layout: &Layout, pair: PairId) -> Costs<'_> {
        if layout.instance.matrix_count() > 1 {
            self.combine(layout, pair);
        }
        Costs {
            exact: &self.exact,
            with_hops: &self.with_hops,
            dearest: self.dearest,
        }
    }

    fn combine(&mut self, layout: &Layout, pair: PairId) {
        let unit = u128::from(self.units[pair.index()].max(1));
        for (arc, cost) in self.exact.iter_mut().enumerate() {
            let prices = self
                .prices
                .iter()
                .skip(arc)
                .step_by(layout.arcs)
                .enumerate();
            let paid: u128 = prices
                .map(|(matrix, &price)| {
                    u128::from(price) * u128::from(layout.instance.volumes(matrix)[pair.index()])
                })
                .sum();
            *cost = if paid == 0 { 0 } else { (paid / unit) as u64 };
        }
        self.derive();
    }
}
