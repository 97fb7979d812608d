//! The strict cutoff: to beat congestion U, each load is below U × capacity. A load is a sum of
//! volumes, so it is at most the next lower multiple of their common divisor.

use std::collections::BTreeMap;

use num_integer::Integer;

use crate::network::{Instance, PairId, Ratio};
use crate::stop::Meter;

/// The loads that one traffic matrix can put on an arc: multiples of `step`, up to `total`.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub step: u64,
    pub total: u64,
}

impl Grid {
    pub fn of(instance: &Instance) -> Vec<Self> {
        let grid = |volumes: &[(PairId, u64)]| Self {
            step: volumes
                .iter()
                .fold(
                    0,
                    |step, (_, volume)| if step == 1 { 1 } else { volume.gcd(&step) },
                )
                .max(1),
            total: volumes.iter().map(|(_, volume)| volume).sum(),
        };
        (0..instance.matrix_count())
            .map(|matrix| grid(instance.matrix_volumes(matrix)))
            .collect()
    }

    /// The least congestion above `level` that one of `capacities` can have.
    pub fn next_above(self, level: f64, capacities: impl Iterator<Item = u64>) -> Option<Ratio> {
        let above = capacities.filter_map(|capacity| {
            let steps = (level * capacity as f64 / self.step as f64) as u64;
            Ratio::new(steps.checked_add(1)?.checked_mul(self.step)?, capacity)
        });
        above.min()
    }

    /// The most load that keeps an arc strictly below a positive `cutoff`.
    pub fn limit(self, capacity: u64, cutoff: Option<Ratio>) -> u64 {
        match cutoff {
            _ if capacity == 0 => 0,
            None => self.total,
            Some(cutoff) => {
                let reach = u128::from(cutoff.numerator()) * u128::from(capacity);
                let below = reach.saturating_sub(1) / u128::from(cutoff.denominator());
                let below = below.min(self.total.into()) as u64;
                below - below % self.step
            }
        }
    }
}

/// The limit of each row, by [`RowId`](crate::network::RowId).
pub(crate) fn load_limits(instance: &Instance, cutoff: Option<Ratio>) -> Vec<u64> {
    let rows = |grid: Grid| {
        instance
            .arcs()
            .iter()
            .map(move |arc| grid.limit(arc.capacity, cutoff))
    };
    Grid::of(instance).into_iter().flat_map(rows).collect()
}

/// The highest cutoff under which the priced limits sum to less than `paid`, if it beats
/// `known`. It is a load that some priced row can have, over that row's capacity.
pub(crate) fn round_up(
    instance: &Instance,
    grids: &[Grid],
    prices: &[u64],
    paid: u128,
    known: Ratio,
    meter: &mut Meter,
) -> Option<Ratio> {
    let mut classes: BTreeMap<(usize, u64), u128> = BTreeMap::new();
    for (row, &price) in instance
        .row_ids()
        .zip(prices)
        .filter(|(_, price)| **price > 0)
    {
        *classes
            .entry((instance.row_matrix(row), instance.row_capacity(row)))
            .or_default() += u128::from(price);
    }
    let refuted = |cutoff: Ratio| {
        let supply = |(&(matrix, capacity), price): (&(usize, u64), &u128)| {
            price * u128::from(grids[matrix].limit(capacity, Some(cutoff)))
        };
        classes.iter().map(supply).sum::<u128>() < paid
    };
    let mut best = known;
    for &(matrix, capacity) in classes.keys().filter(|(_, capacity)| *capacity > 0) {
        if meter.spend(classes.len()).is_none() {
            break;
        }
        let Grid { step, total } = grids[matrix];
        let cutoff = |steps: u64| Ratio::new(steps * step, capacity).unwrap_or(Ratio::ZERO);
        let below =
            u128::from(best.numerator()) * u128::from(capacity) / u128::from(best.denominator());
        let (mut low, mut high) = (below.min(total.into()) as u64 / step + 1, total / step);
        if low > high || !refuted(cutoff(low)) {
            continue;
        }
        while low < high {
            let middle = (low + high).div_ceil(2);
            if refuted(cutoff(middle)) {
                low = middle
            } else {
                high = middle - 1
            }
        }
        best = cutoff(low);
    }
    (best > known).then_some(best)
}
