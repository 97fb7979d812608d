//! Exact congestion values.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use num_integer::Integer;
use serde::{Deserialize, Serialize};

use super::{Decimal, NumberError};

/// A non-negative fraction in lowest terms. It prints and serialises as `213/31`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Ratio {
    numerator: u64,
    denominator: u64,
}

impl Ratio {
    /// The congestion of a network without traffic.
    pub const ZERO: Self = Self {
        numerator: 0,
        denominator: 1,
    };

    /// The fraction, or `None` if the denominator is 0.
    pub fn new(numerator: u64, denominator: u64) -> Option<Self> {
        (denominator > 0).then(|| {
            let divisor = numerator.gcd(&denominator);
            Self {
                numerator: numerator / divisor,
                denominator: denominator / divisor,
            }
        })
    }

    /// The numerator in lowest terms.
    pub fn numerator(self) -> u64 {
        self.numerator
    }

    /// The denominator in lowest terms; at least 1.
    pub fn denominator(self) -> u64 {
        self.denominator
    }

    /// The value as a float, for display.
    pub fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }
}

impl Default for Ratio {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Ratio {
    fn cmp(&self, other: &Self) -> Ordering {
        let cross = |a: &Self, b: &Self| u128::from(a.numerator) * u128::from(b.denominator);
        cross(self, other).cmp(&cross(other, self))
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denominator {
            1 => write!(f, "{}", self.numerator),
            _ => write!(f, "{}/{}", self.numerator, self.denominator),
        }
    }
}

impl FromStr for Ratio {
    type Err = NumberError;

    /// Reads a fraction (`213/31`) or a decimal (`0.85`).
    fn from_str(text: &str) -> Result<Self, NumberError> {
        if let Some((above, below)) = text.split_once('/') {
            let parts = above.trim().parse().ok().zip(below.trim().parse().ok());
            return parts
                .and_then(|(above, below)| Self::new(above, below))
                .ok_or_else(|| NumberError::Malformed(text.into()));
        }
        let value: Decimal = text.parse()?;
        let places = value.places();
        let numerator = value
            .round_to(places as i32)
            .and_then(|n| u64::try_from(n).ok());
        numerator
            .zip(10u64.checked_pow(places))
            .and_then(|(above, below)| Self::new(above, below))
            .ok_or_else(|| NumberError::OutOfRange(text.into()))
    }
}

impl From<Ratio> for String {
    fn from(ratio: Ratio) -> Self {
        ratio.to_string()
    }
}

impl TryFrom<String> for Ratio {
    type Error = NumberError;

    fn try_from(text: String) -> Result<Self, NumberError> {
        text.parse()
    }
}
