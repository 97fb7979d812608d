//! Quantities with units: `10G`, `4x10G`, `OC-192`, `2.5 ms`, or bare numbers under a heading that has one.

use super::notation::{Notation, split_unit};
use crate::format::error::excerpt;
use crate::format::units::{Dimension, TrafficUnit, line_rate, refuse_bytes, squeeze};
use crate::format::{Cause, number};
use crate::{Decimal, NumberError};

/// Reads the values of one column into one unit.
pub(in crate::format) struct Quantities {
    pub(super) dimension: Dimension,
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
        self.read_in(text, None, notation)
    }

    /// Like [`Self::read`], for a value whose `unit` may stand elsewhere. Its own comes first.
    pub fn read_in(
        &mut self,
        text: &str,
        unit: Option<i32>,
        notation: &Notation,
    ) -> Result<Decimal, Cause> {
        let (value, own) = self.parts(text, notation)?;
        let own = own.or(unit);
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

    /// The number in a cell, and its own unit.
    pub(super) fn parts(
        &self,
        text: &str,
        notation: &Notation,
    ) -> Result<(Decimal, Option<i32>), Cause> {
        let is_traffic = self.dimension == Dimension::Traffic;
        let bundle = split_bundle(text).filter(|_| is_traffic);
        let member = bundle.map_or(text, |(_, member)| member);
        let (digits, suffix) = split_unit(member);
        let is_number = digits.contains(|c: char| c.is_ascii_digit());
        let (value, unit) = if is_number && !member.starts_with(['E', 'e']) {
            let value = number::decimal(&notation.plain(digits, false)?)?;
            let unit = (!suffix.is_empty()).then(|| self.unit_of(text, suffix));
            (value, unit.transpose()?)
        } else {
            let rate = line_rate(member).filter(|_| is_traffic);
            let rate = rate.ok_or_else(|| NumberError::Malformed(excerpt(text)))?;
            (rate, Some(self.dimension.base()))
        };
        match bundle {
            Some((count, _)) => Ok((number::product(value, count.into())?, unit)),
            None => Ok((value, unit)),
        }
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

/// The count and the member of a bundle: `4x10G`, `2 × OC-48` or `10G*4`.
fn split_bundle(text: &str) -> Option<(u64, &str)> {
    let (left, right) = text.split_once(['x', 'X', '×', '*'])?;
    let count = |text: &str| text.trim().parse().ok().filter(|&count| count > 0);
    let leading = count(left).map(|count| (count, right.trim()));
    leading.or_else(|| Some((count(right)?, left.trim())).filter(|_| left.trim() != "0"))
}

/// Whether a cell is a number, with or without a unit of traffic.
pub(super) fn is_quantity(text: &str) -> bool {
    let (digits, unit) = split_unit(text);
    let is_unit = || Dimension::Traffic.read_unit(unit).is_ok() || refuse_bytes(unit).is_err();
    digits.ends_with(|c: char| c.is_ascii_digit() || c == '.')
        && digits.contains(|c: char| c.is_ascii_digit())
        && (unit.is_empty() || !unit.contains([',', ';', '\t', '|']) && is_unit())
}
