//! Units of traffic, as powers of ten of the bit per second.

use super::Cause;

/// Values that carry their own unit are converted to Mbit/s.
pub(super) const MEGA: i32 = 6;

const SNDLIB_UNITS: [(i32, &str); 5] = [
    (0, "BITSPERSEC"),
    (3, "KBITPERSEC"),
    (6, "MBITPERSEC"),
    (9, "GBITPERSEC"),
    (12, "TBITPERSEC"),
];

/// What a file says about the unit of its capacities or volumes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum TrafficUnit {
    #[default]
    Unstated,
    /// One unit for all values, from a header or META.
    Stated(i32),
    /// Each value had its own, and is now in Mbit/s.
    PerValue,
}

impl TrafficUnit {
    /// Reads the `unit` of an SNDlib file.
    pub fn from_sndlib(text: &str) -> Self {
        let text = text.trim().to_ascii_uppercase().replace("BITS", "BIT");
        let known = SNDLIB_UNITS
            .iter()
            .find(|(_, name)| name.replace("BITS", "BIT") == text);
        known.map_or(Self::Unstated, |&(power, _)| Self::Stated(power))
    }

    pub fn to_sndlib(self) -> Option<&'static str> {
        let known = SNDLIB_UNITS
            .iter()
            .find(|(power, _)| Some(*power) == self.power());
        known.map(|&(_, name)| name)
    }

    pub fn power(self) -> Option<i32> {
        match self {
            Self::Unstated => None,
            Self::Stated(power) => Some(power),
            Self::PerValue => Some(MEGA),
        }
    }

    /// Such as `Mbit/s`.
    pub fn symbol(self) -> Option<String> {
        let prefix = ["", "k", "M", "G", "T"].get(self.power()? as usize / 3)?;
        Some(format!("{prefix}bit/s"))
    }

    /// The power of ten that takes volumes in the unit `volumes` to this unit of capacity.
    ///
    /// Bare numbers share a unit that is stated once for all. Beside `10G` they could be anything.
    pub fn shift_from(self, volumes: Self) -> Result<i32, Cause> {
        let ambiguous = |with, without| {
            Err(Cause::Ambiguous(format!(
                "the {with} have units and the {without} have none: give these one too, \
                 on each value (`500M`), in the header (`Mbit/s`) or in META (`unit = MBITPERSEC`)"
            )))
        };
        match (self, volumes) {
            (Self::PerValue, Self::Unstated) => ambiguous("capacities", "volumes"),
            (Self::Unstated, Self::PerValue) => ambiguous("volumes", "capacities"),
            _ => Ok(volumes
                .power()
                .zip(self.power())
                .map_or(0, |(from, to)| from - to)),
        }
    }
}
