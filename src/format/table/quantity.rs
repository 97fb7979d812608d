//! Quantities with units: `10G`, `2.5 ms`, or bare numbers under a heading that has one.

use super::notation::{Notation, split_unit};
use crate::format::error::excerpt;
use crate::format::units::{Dimension, TrafficUnit, refuse_bytes, squeeze};
use crate::format::{Cause, number};
use crate::{Decimal, NumberError};

/// Reads the values of one column into one unit.
pub(in crate::format) struct Quantities {
    dimension: Dimension,
    /// The unit in the heading.
    stated: Option<i32>,
    /// Whether the values so far had units of their own.
    own_units: Option<bool>,
}

impl Quantities {
    pub fn new(dimension: Dimension, stated: Option<i32>) -> Self {
        Self {
            dimension,
            stated,
            own_units: None,
        }
    }

    /// Delays with a unit come out in ms; traffic in the heading's unit, else in Mbit/s.
    pub fn read(&mut self, text: &str, notation: &Notation) -> Result<Decimal, Cause> {
        let (digits, suffix) = split_unit(text);
        if !digits.contains(|c: char| c.is_ascii_digit()) {
            return Err(NumberError::Malformed(excerpt(text)).into());
        }
        let value = number::decimal(&notation.plain(digits, false)?)?;
        let own = (!suffix.is_empty())
            .then(|| self.unit_of(text, suffix))
            .transpose()?;
        if self.stated.is_none()
            && !value.is_zero()
            && *self.own_units.get_or_insert(own.is_some()) != own.is_some()
        {
            return Err(Cause::Ambiguous(format!(
                "values with and without a unit are mixed at `{}`: give each a unit, \
                 or put one in the header",
                excerpt(text)
            )));
        }
        let target = self.stated.filter(|_| self.dimension == Dimension::Traffic);
        let target = target.unwrap_or(self.dimension.base());
        number::shift(value, own.or(self.stated).map_or(0, |unit| unit - target))
    }

    fn unit_of(&self, text: &str, suffix: &str) -> Result<i32, Cause> {
        refuse_bytes(text)?;
        let example = match self.dimension {
            Dimension::Traffic => "a number with a unit such as 500M or 10 Gbit/s",
            Dimension::Time => "a number with a unit such as 2.5 ms or 800 µs",
        };
        let unit = self.dimension.unit(&squeeze(suffix));
        unit.ok_or_else(|| Cause::expected(example, text))
    }

    pub fn traffic_unit(&self) -> TrafficUnit {
        match (self.stated, self.own_units) {
            (Some(power), _) => TrafficUnit::Stated(power),
            (None, Some(true)) => TrafficUnit::PerValue,
            (None, _) => TrafficUnit::Unstated,
        }
    }

    pub fn has_unit(&self) -> bool {
        self.stated.is_some() || self.own_units == Some(true)
    }
}
