//! Units, as powers of ten of the bit per second and of the second.

use super::error::excerpt;
use super::{Cause, ReadError};
use crate::Decimal;

/// What a quantity measures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dimension {
    Traffic,
    Time,
}

impl Dimension {
    /// The unit to which values that carry their own are converted: Mbit/s or ms.
    pub fn base(self) -> i32 {
        match self {
            Self::Traffic => 6,
            Self::Time => -3,
        }
    }

    /// The unit of a name in lower case and without punctuation, such as `gbits` or `inms`.
    pub fn unit(self, name: &str) -> Option<i32> {
        let name = name.strip_prefix("in").unwrap_or(name);
        let (prefixes, stems): (&[_], _) = match self {
            Self::Traffic => (
                &[
                    ("", 0),
                    ("k kilo", 3),
                    ("m mega", 6),
                    ("g giga gig", 9),
                    ("t tera", 12),
                ],
                "bps bs bit bits bitps bitss bitsec bitssec bitpersec bitspersec bitspersecond",
            ),
            Self::Time => (
                &[
                    ("", 0),
                    ("m milli", -3),
                    ("u µ μ micro", -6),
                    ("n nano", -9),
                ],
                "s sec secs second seconds",
            ),
        };
        let fits = |prefix: &str| {
            let Some(stem) = name.strip_prefix(prefix) else {
                return false;
            };
            // 10G, 10Gb, 10GE and 10GbE.
            let short = self == Self::Traffic && !prefix.is_empty();
            (short && matches!(stem, "" | "b" | "e" | "be"))
                || stems.split(' ').any(|known| known == stem)
        };
        let found = prefixes
            .iter()
            .find(|(spellings, _)| spellings.split(' ').any(fits));
        found.map(|&(_, power)| power)
    }

    /// The unit in a cell or attribute of its own.
    pub fn read_unit(self, text: &str) -> Result<i32, Cause> {
        refuse_bytes(text)?;
        let example = match self {
            Self::Traffic => "a unit such as Mbit/s or G",
            Self::Time => "a unit such as ms or µs",
        };
        let unit = self.unit(&squeeze(text));
        unit.ok_or_else(|| Cause::expected(example, text))
    }

    /// The unit at the end of a heading whose name we do not know, such as `Débit (Gbit/s)`.
    pub fn unit_among(self, heading: &str) -> Option<i32> {
        let words = heading.rsplit(|c: char| !c.is_alphanumeric() && c != '/');
        let last = words.map(squeeze).find(|word| !word.is_empty())?;
        let whole = self
            .unit(&last)
            .filter(|_| last.len() > 1 || heading.ends_with([')', ']']));
        // As in `DebitMbps`.
        let ending = last
            .get(last.len().saturating_sub(4)..)
            .filter(|end| end.ends_with("bps"));
        whole.or_else(|| self.unit(ending?))
    }
}

/// The rate in Mbit/s of a line such as `OC-192`, `STM-16`, `E1` or `GigE`.
pub(super) fn line_rate(text: &str) -> Option<Decimal> {
    let name = squeeze(Some(text).filter(|text| text.len() <= 24)?);
    let level = |family: &str, levels: &[u128]| {
        let level = name
            .strip_prefix(family)?
            .trim_end_matches('c')
            .parse()
            .ok();
        level.filter(|level| levels.contains(level))
    };
    let sonet = [1, 3, 9, 12, 18, 24, 36, 48, 96, 192, 768];
    let sdh = || Some(3 * level("stm", &[1, 4, 16, 64, 256])?);
    let kbits = match &*name {
        "t1" | "ds1" => 1_544,
        "e1" => 2_048,
        "e3" => 34_368,
        "t3" | "ds3" => 44_736,
        "fe" | "fastethernet" => 100_000,
        "ge" | "gbe" | "gige" | "gigabitethernet" => 1_000_000,
        "tengige" | "tengigabitethernet" => 10_000_000,
        "fortygige" => 40_000_000,
        "hundredgige" => 100_000_000,
        _ => 51_840 * level("oc", &sonet).or(level("sts", &sonet)).or_else(sdh)?,
    };
    Some(Decimal::new(kbits, -3))
}

/// Refuses `MB/s` and `GBps`, which may mean bytes or be mistyped bits.
pub(super) fn refuse_bytes(text: &str) -> Result<(), Cause> {
    if text.contains("B/s") || text.contains("Bps") || text.to_lowercase().contains("byte") {
        let text = excerpt(text);
        return Err(Cause::Ambiguous(format!(
            "`{text}` may be in bytes: give it in bit/s"
        )));
    }
    Ok(())
}

const SNDLIB_UNITS: [(i32, &str); 5] = [
    (0, "BITSPERSEC"),
    (3, "KBITPERSEC"),
    (6, "MBITPERSEC"),
    (9, "GBITPERSEC"),
    (12, "TBITPERSEC"),
];

/// A unit such as `Erlang` that all capacities or all volumes have. They are read as bare numbers,
/// and `error` is the answer if they would have to be converted.
#[derive(Clone)]
pub(super) struct UnknownUnit {
    pub name: String,
    pub error: ReadError,
}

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
        let power = Dimension::Traffic.unit(&squeeze(text));
        power.map_or(Self::Unstated, Self::Stated)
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
            Self::PerValue => Some(Dimension::Traffic.base()),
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

/// `text` in lower case, without blanks and punctuation.
pub(super) fn squeeze(text: &str) -> String {
    text.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}
