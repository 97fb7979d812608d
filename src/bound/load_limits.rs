//! The strict cutoff: to beat congestion U, each load is below U × capacity. A load is a sum of
//! volumes, so it is at most the next lower multiple of their common divisor.

use num_integer::Integer;

use crate::network::{Instance, PairId, Ratio};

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
