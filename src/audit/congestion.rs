//! The exact loads as the audit's results show them.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use serde::{Deserialize, Serialize};

use super::Violation;
use super::amount::Amount;
use super::loads::{ArcLoads, exactly};
use crate::network::{ArcId, Ratio};

/// The highest utilisation, over all matrices and all arcs with capacity.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Congestion {
    /// The value, for display.
    pub value: f64,
    /// The exact value. Only traffic that is split can give one that does not fit a [`Ratio`].
    pub exact: Option<Ratio>,
    /// The first arc that reaches it, if any arc has capacity.
    pub arc: Option<ArcId>,
}

impl ArcLoads<'_> {
    pub fn congestion(&self) -> Congestion {
        let arc = self.busiest();
        let value = arc.and_then(|arc| self.utilisation(arc));
        let value = value.map_or_else(Zero::zero, |value| value.reduced());
        Congestion {
            value: approximate(&value),
            exact: exactly(&value),
            arc,
        }
    }

    /// The violation, if the utilisation of `arc` is above `limit`.
    pub fn excess(&self, arc: ArcId, limit: Ratio) -> Option<Violation> {
        let exact = BigRational::new_raw(limit.numerator().into(), limit.denominator().into());
        let utilisation = self.utilisation(arc).filter(|value| *value > exact)?;
        Some(Violation::CongestionExceeded {
            arc,
            matrix: self.worst_matrix(arc),
            utilisation: approximate(&utilisation),
            limit,
        })
    }

    /// A violation for each arc whose utilisation is above `limit`.
    pub fn above(&self, limit: Ratio) -> impl Iterator<Item = Violation> {
        let arcs = self.instance.arc_ids();
        arcs.filter_map(move |arc| self.excess(arc, limit))
    }

    /// The worst load of `arc` over its capacity; `None` without capacity.
    pub fn shown_utilisation(&self, arc: ArcId) -> Option<f64> {
        let (load, capacity) = self.load_and_capacity(arc);
        (capacity != Amount::ZERO).then(|| quotient(load, &capacity))
    }

    /// Converts the loads of `on_arc` to the units of the input.
    pub fn to_input_units(&self) -> impl Fn(&Amount) -> f64 + use<> {
        let places = self.instance.traffic_places();
        let power = |places: i32| BigInt::from(10).pow(places.max(0).unsigned_abs());
        let below = Amount::from(power(places) * self.denominator.to_big());
        let above = power(-places);
        move |load| match places {
            0.. => quotient(load, &below),
            _ => quotient(&(load.to_big() * &above).into(), &below),
        }
    }

    /// The loads by matrix and arc, in the units of the input.
    pub fn in_input_units(&self) -> Vec<Vec<f64>> {
        let convert = self.to_input_units();
        let by_matrix = self.on_arc.iter();
        by_matrix
            .map(|loads| loads.iter().map(&convert).collect())
            .collect()
    }
}

/// The float nearest to `above / below`.
fn quotient(above: &Amount, below: &Amount) -> f64 {
    match above.to_u64().zip(below.to_u64()) {
        Some((above, below)) if above.max(below) < 1 << f64::MANTISSA_DIGITS => {
            above as f64 / below as f64
        }
        _ => approximate(&BigRational::new_raw(above.to_big(), below.to_big())),
    }
}

fn approximate(value: &BigRational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}
