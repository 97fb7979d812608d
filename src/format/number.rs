//! Plain numbers, as every format but the spreadsheet's writes them.

use super::error::excerpt;
use super::{Cause, limits};
use crate::{Decimal, NumberError};

/// A capacity, volume or delay.
pub(super) fn decimal(text: &str) -> Result<Decimal, Cause> {
    if text.len() > 2 * limits::DIGITS.most + 2 {
        return Err(limits::DIGITS.exceeded());
    }
    match text.parse() {
        Ok(value) => in_range(value),
        Err(NumberError::Malformed(_)) => Err(NumberError::Malformed(excerpt(text)).into()),
        Err(error) => Err(error.into()),
    }
}

/// `value` × `factor`, exactly.
pub(super) fn product(value: Decimal, factor: Decimal) -> Result<Decimal, Cause> {
    let overflow = || NumberError::OutOfRange(format!("{factor} × {value}"));
    in_range(value.checked_mul(factor).ok_or_else(overflow)?)
}

/// `value` × 10^`power`.
pub(super) fn shift(value: Decimal, power: i32) -> Result<Decimal, Cause> {
    product(value, Decimal::new(1, power))
}

fn in_range(value: Decimal) -> Result<Decimal, Cause> {
    limits::DIGITS.check(value.places() as usize)?;
    match value.floor_to(-(limits::DIGITS.most as i32)) {
        Some(0) => Ok(value),
        _ => Err(limits::DIGITS.exceeded()),
    }
}

/// A whole number, which may be written `3`, `3.0` or `3e0`.
pub(super) fn whole<T: TryFrom<i128>>(text: &str) -> Result<T, Cause> {
    let (sign, digits) = match text.strip_prefix('-') {
        Some(digits) if !digits.starts_with(['+', '-']) => (-1, digits),
        _ => (1, text),
    };
    let value = decimal(digits)?;
    if value.places() > 0 {
        return Err(Cause::expected("a whole number", text));
    }
    let size = value.floor_to(0).and_then(|size| i128::try_from(size).ok());
    size.and_then(|size| T::try_from(sign * size).ok())
        .ok_or_else(|| NumberError::OutOfRange(excerpt(text)).into())
}

/// A longitude, latitude or pixel position.
pub(super) fn coordinate(text: &str) -> Result<f64, Cause> {
    let value = text.parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| Cause::expected("a coordinate", text))
}

/// A hop limit, or the word that there is none.
pub(super) fn hop_limit(text: &str) -> Result<Option<u32>, Cause> {
    if text.eq_ignore_ascii_case("UNLIMITED") {
        return Ok(None);
    }
    let expected = |_| Cause::expected("a hop limit: a whole number or UNLIMITED", text);
    whole(text).map(Some).map_err(expected)
}

/// The traffic of an SNDlib demand.
pub(super) fn volume(routing_unit: Decimal, value: Decimal) -> Result<Decimal, Cause> {
    if routing_unit.is_zero() {
        return Err(Cause::expected("a routing unit above 0", "0"));
    }
    product(value, routing_unit)
}
