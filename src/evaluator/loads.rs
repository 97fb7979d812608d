//! The load of each row, and the integer unit that it is counted in.

use crate::network::{Instance, Ratio, Ties};

/// Loads by [`RowId`](crate::network::RowId), which remember where they changed.
pub(crate) struct RowLoads {
    pub values: Vec<i64>,
    changed: Vec<u32>,
    is_changed: Vec<bool>,
}

impl RowLoads {
    pub(super) fn new(rows: usize) -> Self {
        Self {
            values: vec![0; rows],
            changed: Vec::new(),
            is_changed: vec![false; rows],
        }
    }

    #[inline]
    pub(super) fn add(&mut self, row: usize, volume: i64) {
        self.values[row] += volume;
        if !std::mem::replace(&mut self.is_changed[row], true) {
            self.changed.push(row as u32);
        }
    }

    pub(super) fn have_changed(&self) -> bool {
        !self.changed.is_empty()
    }

    /// Hands over each load that changed since the last call.
    #[inline]
    pub(super) fn drain_changes(&mut self, mut visit: impl FnMut(usize, i64)) {
        for row in self.changed.drain(..) {
            self.is_changed[row as usize] = false;
            visit(row as usize, self.values[row as usize]);
        }
    }
}

/// Most splits of a multiple of this come out even: it is divisible by 1 to 16.
const DIVISIBLE: f64 = 720_720.0;
/// The volumes of one matrix sum to less than 2 to this power, once scaled for splitting.
const SPLIT_BITS: f64 = 51.0;
/// The relative error that is allowed for in a split load.
const SPLIT_TOLERANCE: f64 = 1e-9;

/// Whole volumes are exact. Split volumes are in fixed point, and every division rounds down, so a
/// split load is never above the true one.
#[derive(Clone, Copy)]
pub(crate) enum Unit {
    Whole,
    /// A volume of 1 counts as this much.
    Fixed(f64),
}

impl Unit {
    pub(super) fn of(instance: &Instance, ties: Ties) -> Self {
        if ties == Ties::Forbid {
            return Self::Whole;
        }
        let totals = (0..instance.matrix_count()).map(|m| instance.total_volume(m));
        let total = totals.max().unwrap_or(0).max(1) as f64;
        let bits = SPLIT_BITS - libm::log2(total * DIVISIBLE);
        Self::Fixed(DIVISIBLE * libm::exp2(bits.floor()))
    }

    pub(super) fn per_volume(self) -> f64 {
        match self {
            Self::Whole => 1.0,
            Self::Fixed(factor) => factor,
        }
    }

    pub(super) fn scale(self, volume: u64) -> i64 {
        match self {
            Self::Whole => volume as i64,
            Self::Fixed(factor) => (volume as f64 * factor) as i64,
        }
    }

    /// The most load that keeps an arc below `target`, or at it if that is `enough`. An arc without
    /// capacity has no limit here: a path over it is a fault.
    pub fn limit(self, target: Ratio, enough: bool, capacity: u64) -> i64 {
        match self {
            _ if capacity == 0 => i64::MAX,
            Self::Whole => {
                let reach = u128::from(target.numerator()) * u128::from(capacity);
                let reach = reach.saturating_sub(u128::from(!enough));
                let limit = reach / u128::from(target.denominator());
                limit.try_into().unwrap_or(i64::MAX)
            }
            Self::Fixed(factor) => {
                // Only the rounding of this product can put a load that is enough above it.
                let margin = if enough { 1e-14 } else { -SPLIT_TOLERANCE };
                (target.to_f64() * capacity as f64 * factor * (1.0 + margin)) as i64
            }
        }
    }

    /// `load` over `capacity`: exact for whole volumes, and otherwise to the precision of a float.
    pub(super) fn utilisation(self, load: u64, capacity: u64) -> Ratio {
        let ratio = match self {
            Self::Whole => Ratio::new(load, capacity),
            Self::Fixed(factor) => {
                let value = load as f64 / factor / capacity as f64;
                let bits = (62.0 - libm::log2(value)).clamp(0.0, 63.0) as u32;
                Ratio::new((value * (1u64 << bits) as f64) as u64, 1 << bits)
            }
        };
        ratio.unwrap_or(Ratio::ZERO)
    }
}
