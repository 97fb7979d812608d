//! The Lagrangian bound at the root, without an LP, for networks of any size. Certificates call it
//! `price`.
//!
//! The load rows are relaxed with multipliers, or *prices* (Geoffrion 1974, "Lagrangean relaxation
//! for integer programming"). For any prices p ≥ 0, every routing has Σ p × load ≥ Σ volume ×
//! cheapest path. The bound is the highest cutoff whose load limits are too small for that. The
//! prices come from a splittable flow whose commodities are the targets, one for each matrix, and
//! whose columns are trees.
//!
//! Traffic that is split over ties meets the inequality too, but its loads are no sums of volumes,
//! so the bound is then the plain quotient.

use num_integer::Integer;

use super::augmented_lagrangian::AugmentedLagrangian;
use super::load_limits::{Grid, round_up};
use crate::network::{Instance, PairId, Ratio, RowId, Ties};
use crate::paths::Labels;
use crate::proof::{Bound, Rule};
use crate::stop::{Meter, Stop};

/// Low bits of a path's cost that break ties between equally priced paths.
const TIE_BITS: u32 = 20;
/// In an ordinary round, the price of the row with the largest multiplier.
const FINE: f64 = (1 << 16) as f64;
/// Every other round takes one of these in turn. The best prices are mostly small whole numbers,
/// which rounding finds long before the flow has converged.
const COARSE: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 6.0, 12.0];
/// The penalty parameter of the augmented Lagrangian.
const PENALTY: f64 = 1.0;
/// Passes over the stored trees in each round.
const SWEEPS: usize = 3;
const MAX_ROUNDS: usize = 1500;

pub(crate) struct LagrangianBound<'a> {
    instance: &'a Instance,
    ties: Ties,
    grids: Vec<Grid>,
    /// A matrix, and its volumes to one target.
    commodities: Vec<(usize, &'a [(PairId, u64)])>,
    flow: AugmentedLagrangian,
    /// The congestion that the flow counts as utilisation 1.
    scale: f64,
    labels: Labels,
    rounds: usize,
    best: Ratio,
    /// The highest bound before rounding, with its prices.
    relaxed: f64,
    pub prices: Vec<f64>,
    finished: bool,
}

impl<'a> LagrangianBound<'a> {
    /// Every pair must have a path within its bounds.
    pub fn new(instance: &'a Instance, ties: Ties) -> Self {
        let of_matrix = |matrix| {
            let volumes = instance.matrix_volumes(matrix);
            let by_target = volumes.chunk_by(|a, b| instance[a.0].target == instance[b.0].target);
            by_target.map(move |volumes| (matrix, volumes))
        };
        let commodities = Vec::from_iter((0..instance.matrix_count()).flat_map(of_matrix));
        Self {
            instance,
            ties,
            grids: Grid::of(instance),
            flow: AugmentedLagrangian::new(commodities.len(), &limits(instance, 1.0), PENALTY),
            scale: 1.0,
            labels: Labels::new(instance),
            finished: commodities.is_empty(),
            commodities,
            rounds: 0,
            best: Ratio::ZERO,
            relaxed: 0.0,
            prices: Vec::new(),
        }
    }

    /// Whether more rounds would not raise the bound.
    pub fn is_finished(&self) -> bool {
        self.finished
    }

    /// The congestion of a splittable flow, in floating point. Prices cannot show much more.
    pub fn flow_congestion(&self) -> f64 {
        match self.rounds {
            0 if !self.finished => f64::MAX,
            _ => self.flow.peak() * self.scale,
        }
    }

    /// Whether [`Self::prices`] are near the optimum.
    pub fn is_settled(&self) -> bool {
        self.finished || self.flow.peak() * self.scale < 1.002 * self.relaxed
    }

    /// Works for about `effort`, or until the bound reaches `goal`. Returns a better bound, if any.
    pub fn run(&mut self, effort: u64, goal: Option<Ratio>, stop: Stop) -> Option<Bound> {
        let until = self.flow.work + self.labels.work + effort;
        let meter = &mut stop.meter_with_grace();
        let (mut found, mut prices) = (None, Vec::new());
        while !self.finished
            && self.flow.work + self.labels.work < until
            && goal.is_none_or(|goal| self.best < goal)
        {
            let coarse = (self.rounds % 3 == 2).then(|| COARSE[self.rounds / 3 % COARSE.len()]);
            self.flow.prices(coarse.unwrap_or(FINE), &mut prices);
            let Some(paid) = self.route(&prices, stop, meter) else {
                break;
            };
            let congestion = match self.ties {
                Ties::Forbid => {
                    round_up(self.instance, &self.grids, &prices, paid, self.best, meter)
                }
                Ties::Split => self.quotient(&prices, paid),
            };
            if let Some(congestion) = congestion {
                self.best = congestion;
                found = Some(Bound {
                    congestion,
                    rule: Rule::price(&prices),
                });
            }
            self.rebalance(&prices, paid);
        }
        found
    }

    /// Routes every pair on its cheapest path, keeps the trees as columns, and returns what they pay.
    fn route(&mut self, prices: &[u64], stop: Stop, meter: &mut Meter) -> Option<u128> {
        let (instance, arcs) = (self.instance, self.instance.arcs().len());
        // Among equally priced paths, those over the less loaded arcs make the better columns.
        let most = ((1 << TIE_BITS) / instance.nodes().len()).saturating_sub(1) as f64;
        let peak = self.flow.peak().max(1e-300);
        let tie = |row: RowId| {
            (most * (0.02 + 0.98 * (self.flow.utilisation(row) / peak).clamp(0.0, 1.0).powi(8)))
                as u64
        };
        let costs: Vec<_> = instance
            .row_ids()
            .zip(prices)
            .map(|(row, price)| price << TIE_BITS | tie(row))
            .collect();
        let (mut paid, mut volumes, mut loads) = (0, Vec::new(), vec![0; arcs]);
        for (commodity, &(matrix, pairs)) in self.commodities.iter().enumerate() {
            if commodity % 16 == 15 && stop.is_due() {
                return None;
            }
            let (target, costs) = (
                instance[pairs[0].0].target,
                &costs[instance.rows_of(matrix)],
            );
            self.labels.search(instance, target, costs, meter)?;
            volumes.clear();
            volumes.resize(self.labels.settled.len(), 0);
            for &(pair, volume) in pairs {
                volumes[self.labels.best(&instance[pair])?] += volume;
            }
            for (index, label) in self.labels.settled.iter().enumerate().skip(1).rev() {
                volumes[label.rest as usize] += volumes[index];
                loads[label.arc.index()] += volumes[index];
            }
            let mut column = self.flow.blank();
            for label in &self.labels.settled[1..] {
                let (row, load) = (
                    instance.row(matrix, label.arc),
                    std::mem::take(&mut loads[label.arc.index()]),
                );
                if load > 0 {
                    paid += u128::from(load) * u128::from(prices[row.index()]);
                    column.loads.push((row, load as f64));
                }
            }
            self.flow.add(commodity, column);
        }
        Some(paid)
    }

    fn rebalance(&mut self, prices: &[u64], paid: u128) {
        if self.rounds == 0 || self.flow.peak() < 0.7 {
            // The penalty is tuned for utilisations near 1.
            self.scale *= self.flow.peak().max(1e-30);
            self.flow.set_limits(&limits(self.instance, self.scale));
            self.flow.update_gradients();
        }
        let supply: f64 = prices
            .iter()
            .zip(self.instance.row_capacities())
            .map(|(&price, capacity)| price as f64 * capacity as f64)
            .sum();
        if paid as f64 > self.relaxed * supply {
            self.relaxed = paid as f64 / supply;
            self.prices = prices.iter().map(|&price| price as f64).collect();
        }
        self.flow.update_multipliers();
        (0..SWEEPS).for_each(|_| self.flow.sweep());
        self.rounds += 1;
        let reachable = self.flow.peak() * self.scale;
        self.finished = self.rounds >= MAX_ROUNDS
            || reachable <= self.best.to_f64().max(self.relaxed) * (1.0 + 1e-7);
    }

    /// `paid` over the priced capacities, if it beats the best so far. It is rounded down to fit.
    fn quotient(&self, prices: &[u64], paid: u128) -> Option<Ratio> {
        let rows = prices.iter().zip(self.instance.row_capacities());
        let supply: u128 = rows
            .map(|(&price, capacity)| u128::from(price) * u128::from(capacity))
            .sum();
        let divisor = paid.gcd(&supply).max(1);
        let (above, below) = (paid / divisor, supply / divisor);
        let scale = 1 << (u128::BITS - above.max(below).leading_zeros()).saturating_sub(63);
        let bound = Ratio::new((above / scale) as u64, below.div_ceil(scale) as u64)?;
        (bound > self.best).then_some(bound)
    }
}

/// The loads at which each row has congestion `scale`.
fn limits(instance: &Instance, scale: f64) -> Vec<f64> {
    let capacities = instance.row_capacities();
    capacities
        .map(|capacity| capacity.max(1) as f64 * scale)
        .collect()
}
