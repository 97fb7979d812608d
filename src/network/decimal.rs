//! Exact decimal quantities, as files and users write them.

use std::fmt;
use std::str::FromStr;

/// The most significant digits that a [`Decimal`] holds; further ones round half up.
const DIGITS: usize = 36;
/// The largest power of ten, up or down, in a number that is read.
const MAX_EXPONENT: i64 = 400;

/// Why a text is not a quantity.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// It is no number at all.
    #[error("`{0}` is not a number")]
    Malformed(String),
    /// Capacities, volumes and delays are never below 0.
    #[error("`{0}` is negative")]
    Negative(String),
    /// Its size is beyond what is held exactly.
    #[error("`{0}` is out of range")]
    OutOfRange(String),
}

/// A non-negative decimal number, held exactly. Make one from an integer or with `"2.5".parse()`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    /// Has no trailing zero, so that equal numbers have equal fields.
    mantissa: u128,
    exponent: i32,
}

impl Decimal {
    /// Zero.
    pub const ZERO: Self = Self {
        mantissa: 0,
        exponent: 0,
    };

    /// `mantissa` × 10^`exponent`.
    pub(crate) fn new(mut mantissa: u128, mut exponent: i32) -> Self {
        if mantissa == 0 {
            return Self::ZERO;
        }
        while mantissa.is_multiple_of(10) {
            mantissa /= 10;
            exponent += 1;
        }
        Self { mantissa, exponent }
    }

    /// The value as a float, for display.
    pub fn to_f64(self) -> f64 {
        format!("{}e{}", self.mantissa, self.exponent)
            .parse()
            .unwrap_or(f64::NAN)
    }

    pub(crate) fn is_zero(self) -> bool {
        self.mantissa == 0
    }

    /// The number of digits after the decimal point.
    pub(crate) fn places(self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }

    /// Whether the value × 10^`places` is an integer.
    pub(crate) fn is_whole_at(self, places: i32) -> bool {
        self.is_zero() || self.exponent + places >= 0
    }

    pub(crate) fn checked_mul(self, other: Self) -> Option<Self> {
        let mantissa = self.mantissa.checked_mul(other.mantissa)?;
        Some(Self::new(
            mantissa,
            self.exponent.checked_add(other.exponent)?,
        ))
    }

    /// The value × 10^`places`, rounded down; `None` on overflow.
    pub(crate) fn floor_to(self, places: i32) -> Option<u128> {
        let shift = self.exponent + places;
        let power = 10u128.checked_pow(shift.unsigned_abs());
        if self.is_zero() || shift < 0 {
            Some(power.map_or(0, |power| self.mantissa / power))
        } else {
            self.mantissa.checked_mul(power?)
        }
    }

    /// The value × 10^`places`, rounded half up; `None` on overflow.
    pub(crate) fn round_to(self, places: i32) -> Option<u128> {
        if self.is_whole_at(places) {
            return self.floor_to(places);
        }
        let tenths = self.floor_to(places + 1)?;
        Some(tenths / 10 + u128::from(tenths % 10 >= 5))
    }
}

impl From<u64> for Decimal {
    fn from(value: u64) -> Self {
        Self::new(value.into(), 0)
    }
}

impl TryFrom<f64> for Decimal {
    type Error = NumberError;

    /// The shortest decimal that reads back as this float, so `0.1` is one tenth.
    fn try_from(value: f64) -> Result<Self, NumberError> {
        format!("{value:e}").parse()
    }
}

impl FromStr for Decimal {
    type Err = NumberError;

    /// Reads `12`, `0.5`, `.5` or `1.2e9`.
    fn from_str(text: &str) -> Result<Self, NumberError> {
        let malformed = || NumberError::Malformed(text.into());
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (digits, power) = match unsigned.split_once(['e', 'E']) {
            Some((digits, power)) => (digits, power.parse::<i32>().map_err(|_| malformed())?),
            None => (unsigned, 0),
        };
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let digits = || whole.bytes().chain(fraction.bytes());
        if digits().next().is_none() || !digits().all(|byte| byte.is_ascii_digit()) {
            return Err(malformed());
        }
        let mut significant = digits().skip_while(|&byte| byte == b'0');
        let kept = significant.by_ref().take(DIGITS);
        let mut mantissa = kept.fold(0, |sum, byte| sum * 10 + u128::from(byte - b'0'));
        let dropped = significant.clone().count();
        mantissa += u128::from(significant.next().is_some_and(|byte| byte >= b'5'));
        let exponent = i64::from(power) - fraction.len() as i64 + dropped as i64;
        if mantissa == 0 {
            Ok(Self::ZERO)
        } else if text.starts_with('-') {
            Err(NumberError::Negative(text.into()))
        } else if exponent.abs() > MAX_EXPONENT {
            Err(NumberError::OutOfRange(text.into()))
        } else {
            Ok(Self::new(mantissa, exponent as i32))
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = self.places() as usize;
        if places == 0 {
            return f.pad(&format!(
                "{}{}",
                self.mantissa,
                "0".repeat(self.exponent as usize)
            ));
        }
        let digits = format!("{:0>1$}", self.mantissa, places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        f.pad(&format!("{whole}.{fraction}"))
    }
}
