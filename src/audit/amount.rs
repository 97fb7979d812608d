//! Integers of any size that cost no allocation while they are small.

use std::cmp::Ordering;
use std::ops::AddAssign;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Amount {
    Small(i128),
    /// Only for what does not fit `Small`, so that equal values are equal.
    Big(Box<BigInt>),
}

impl Amount {
    pub const ZERO: Self = Self::Small(0);

    pub fn to_big(&self) -> BigInt {
        match self {
            Self::Small(value) => (*value).into(),
            Self::Big(value) => (**value).clone(),
        }
    }

    pub fn to_u64(&self) -> Option<u64> {
        match self {
            Self::Small(value) => u64::try_from(*value).ok(),
            Self::Big(_) => None,
        }
    }

    #[inline]
    pub fn times(&self, factor: i64) -> Self {
        if let Self::Small(value) = self
            && let Some(product) = value.checked_mul(factor.into())
        {
            return Self::Small(product);
        }
        (self.to_big() * factor).into()
    }

    /// The quotient, rounded towards 0, and the size of the remainder.
    pub fn divided(&self, parts: usize) -> (Self, usize) {
        match self {
            Self::Small(value) => {
                let quotient = value / parts as i128;
                let rest = value - quotient * parts as i128;
                (Self::Small(quotient), rest.unsigned_abs() as usize)
            }
            Self::Big(value) => {
                let rest = (value.magnitude() % parts).to_usize();
                ((&**value / parts).into(), rest.unwrap_or(0))
            }
        }
    }
}

impl From<BigInt> for Amount {
    #[cold]
    fn from(value: BigInt) -> Self {
        match value.to_i128() {
            Some(small) => Self::Small(small),
            None => Self::Big(Box::new(value)),
        }
    }
}

impl AddAssign<&Self> for Amount {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        if let (Self::Small(own), Self::Small(other)) = (&mut *self, other)
            && let Some(sum) = own.checked_add(*other)
        {
            *own = sum;
        } else {
            *self = (self.to_big() + other.to_big()).into();
        }
    }
}

impl Ord for Amount {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(own), Self::Small(other)) => own.cmp(other),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Amount {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
