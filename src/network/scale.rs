//! The power of ten that turns decimals into integers, and the rounding where none does.

use super::Decimal;

/// Sums of scaled quantities stay below this, which leaves room to add a few of them.
const LIMIT: u64 = 1 << 60;
/// Rounding a value of this many units or more changes it by at most 0.01%.
pub(super) const AMPLE_UNITS: u64 = 10_000;

/// Quantities are whole multiples of 10^-`places`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Scale {
    pub places: i32,
    /// Whether some value has more places than that.
    pub rounds: bool,
}

impl Scale {
    /// The most places, up to those that the values have, at which their sum is below [`LIMIT`].
    pub fn of(values: impl Iterator<Item = Decimal> + Clone) -> Self {
        let fits = |places| {
            let add = |sum: u128, value: Decimal| sum.checked_add(value.round_to(places)?.max(1));
            let sum = values.clone().try_fold(0, add);
            sum.is_some_and(|sum| sum < LIMIT.into())
        };
        let mut places = values.clone().map(Decimal::places).max().unwrap_or(0) as i32;
        while !fits(places) {
            places -= 1;
        }
        let rounds = values.clone().any(|value| !value.is_whole_at(places));
        Self { places, rounds }
    }

    /// Rounds half up, and never to 0.
    pub fn nearest(self, value: Decimal) -> u64 {
        clamp(value.round_to(self.places)).max(u64::from(!value.is_zero()))
    }

    /// Rounds down.
    pub fn floor(self, value: Decimal) -> u64 {
        clamp(value.floor_to(self.places))
    }

    /// Whether rounding may change the value by more than 0.01%.
    pub fn distorts(self, value: Decimal) -> bool {
        !value.is_whole_at(self.places) && self.floor(value) < AMPLE_UNITS
    }

    pub fn decimal(self, scaled: u64) -> Decimal {
        Decimal::new(scaled.into(), -self.places)
    }
}

/// No sum reaches [`LIMIT`], so a larger bound says no more.
pub(super) fn clamp(scaled: Option<u128>) -> u64 {
    scaled.map_or(LIMIT, |scaled| scaled.min(LIMIT.into()) as u64)
}
