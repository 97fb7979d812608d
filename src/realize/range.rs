//! The range that integer weights must keep to.

use super::rows::System;
use crate::network::{ArcId, Constraints};

/// A point of the LP is kept in multiples of one over this, so that shortest paths stay exact.
pub(super) const UNIT: i64 = 1 << 16;
/// The limits on single weights and on the sum over a path.
#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    pub max_weight: i64,
    pub max_path_weight: Option<i64>,
}

impl Range {
    /// As far as sums along paths are safe from overflow.
    pub const UNLIMITED: Self = Self {
        max_weight: 1 << 30,
        max_path_weight: None,
    };

    pub fn new(constraints: &Constraints) -> Self {
        Self {
            max_weight: Self::UNLIMITED
                .max_weight
                .min(constraints.max_weight.into()),
            max_path_weight: constraints
                .max_path_weight
                .and_then(|most| most.try_into().ok()),
        }
    }

    /// The heaviest path, if it weighs too much under values in multiples of 1 / `unit`.
    pub fn heaviest_excess<'a>(
        self,
        system: &System<'a>,
        values: &[i64],
        unit: i64,
    ) -> Option<&'a [ArcId]> {
        let most = self
            .max_path_weight?
            .saturating_mul(unit)
            .saturating_add(unit / 16);
        let weight = |path: &[ArcId]| system.length(path, values);
        let heaviest = system
            .paths
            .iter()
            .copied()
            .max_by_key(|path| weight(path))?;
        (weight(heaviest) > most).then_some(heaviest)
    }
}
