//! The choices that a file leaves to its reader.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use super::table::{Notation, Quantities};
use super::units::Dimension;
use crate::{Area, Decimal};

/// How to read a network. The default reads it as it stands.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Whether a link is one arc or two.
    pub links: Links,
    /// Where capacities come from.
    pub capacity: Capacity,
    /// Files whose demands replace the network's own. Each is one traffic matrix.
    pub demands: Vec<PathBuf>,
    /// Replaces the demands by one of this volume from each router to each other. It excludes `demands`.
    pub all_pairs: Option<Quantity>,
    /// Joins equal parallel links into one link each. See [`Member`](crate::Member).
    pub bundle: bool,
    /// Drops the hop limits of the demands.
    pub ignore_hop_limits: bool,
    /// Replaces the file's link delays.
    pub delays: Option<Delays>,
    /// Bounds the delay of every demand.
    pub max_delay: Option<Decimal>,
    /// `max_delay` is in ms, and so needs link delays that state their unit.
    pub max_delay_in_ms: bool,
    /// Bounds every demand's delay by this multiple of its least delay over arcs with capacity.
    pub stretch: Option<Decimal>,
    /// Reads this area alone. A link whose area the file does not state is taken to be in it.
    pub area: Option<Area>,
    /// The meanings of columns, in the tables of links and of demands.
    pub columns: Vec<ColumnChoice>,
}

impl ReadOptions {
    /// The options that differ from the default, one flag an entry: `--capacity installed`.
    pub fn flags(&self) -> Vec<String> {
        let mut flags = Vec::new();
        if self.links != Links::default() {
            flags.push(format!("--links {}", self.links));
        }
        if self.capacity != Capacity::default() {
            flags.push(format!("--capacity {}", self.capacity));
        }
        let files = self.demands.iter();
        flags.extend(files.map(|path| format!("--demands {}", path.display())));
        flags.extend(
            self.all_pairs
                .map(|volume| format!("--all-pairs {}", volume.with("M"))),
        );
        flags.extend(self.bundle.then(|| "--bundle".into()));
        flags.extend(self.ignore_hop_limits.then(|| "--ignore-hop-limits".into()));
        flags.extend(self.delays.map(|delays| format!("--delays {delays}")));
        let unit = if self.max_delay_in_ms { "ms" } else { "" };
        flags.extend(
            self.max_delay
                .map(|bound| format!("--max-delay {bound}{unit}")),
        );
        flags.extend(self.stretch.map(|factor| format!("--stretch {factor}")));
        flags.extend(self.area.map(|area| format!("--area {area}")));
        let columns = self.columns.iter();
        flags.extend(columns.map(|choice| format!("--column {choice}")));
        flags
    }
}

/// Whether a link is one arc or two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Links {
    /// As the file records it; else directed if every link is also listed in reverse.
    #[default]
    Auto,
    /// Two arcs, each with the full capacity and a weight of its own.
    Bidirected,
    /// One arc.
    Directed,
}

/// Where capacities come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Capacity {
    /// The pre-installed capacity, or where that is 0 the first module's.
    #[default]
    InstalledOrModule,
    /// The pre-installed capacity alone.
    Installed,
    /// The same on every link, in the unit of the volumes.
    Uniform(Decimal),
    /// The same on every link, in Mbit/s.
    Rate(Decimal),
}

impl Capacity {
    /// Whether the file's capacities play no part.
    pub(super) fn is_uniform(self) -> bool {
        matches!(self, Self::Uniform(_) | Self::Rate(_))
    }
}

/// The value of an option that may have a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quantity {
    /// In Mbit/s or ms if it had a unit, else as it was written.
    pub value: Decimal,
    /// Whether it had a unit.
    pub has_unit: bool,
}

impl Quantity {
    /// Reads a volume above 0, such as `2.5`, `500M` or `10 Gbit/s`.
    pub fn volume(text: &str) -> Result<Self, OptionError> {
        let volume = Self::read(text, Dimension::Traffic).filter(|read| !read.value.is_zero());
        volume.ok_or(OptionError(
            "a number above 0, with or without a unit such as 500M",
        ))
    }

    /// Reads a delay, such as `30`, `30ms` or `800 µs`.
    pub fn delay(text: &str) -> Result<Self, OptionError> {
        Self::read(text, Dimension::Time).ok_or(OptionError(
            "a number that is not negative, with or without a unit such as 30ms",
        ))
    }

    fn read(text: &str, dimension: Dimension) -> Option<Self> {
        if let Ok(value) = text.parse::<Decimal>() {
            return Some(value.into());
        }
        let mut quantities = Quantities::new(dimension, None);
        let value = quantities.read(text, &Notation::new(',')).ok()?;
        let has_unit = quantities.has_unit();
        (has_unit || value.is_zero()).then_some(Self { value, has_unit })
    }

    /// The value, followed by `unit` if it had one.
    pub(super) fn with(self, unit: &str) -> String {
        format!("{}{}", self.value, if self.has_unit { unit } else { "" })
    }
}

impl From<Decimal> for Quantity {
    fn from(value: Decimal) -> Self {
        let has_unit = false;
        Self { value, has_unit }
    }
}

/// The meaning of a column, written `MEANING=HEADING`. It holds in each table that has the heading.
/// In a table without a header, the columns are headed 1, 2, 3 and so on.
///
/// ```
/// let mut options = uspr::format::ReadOptions::default();
/// options.columns.push("capacity=Line rate".parse()?);
/// assert_eq!(options.flags(), ["--column capacity=Line rate"]);
/// # Ok::<(), uspr::format::OptionError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnChoice {
    pub(super) meaning: &'static str,
    pub(super) heading: String,
}

impl ColumnChoice {
    const EXPECTED: &str = "MEANING=HEADING, where MEANING is one of: \
        from, to, id, unit, delay-unit, status, direction, time, ignore; \
        for links: capacity, delay, weight, reverse-capacity, reverse-delay, reverse-weight, \
        from-interface, to-interface, from-longitude, from-latitude, to-longitude, to-latitude, area; \
        for demands: volume, reverse-volume, max-delay, max-hops";

    /// The meanings in either table, in one of links, and in one of demands.
    fn meanings() -> impl Iterator<Item = (&'static str, &'static str)> {
        let groups = Self::EXPECTED.split("; ");
        let groups = groups.filter_map(|group| group.split_once(": "));
        groups.flat_map(|(table, list)| list.split(", ").map(move |meaning| (table, meaning)))
    }

    /// Whether it has a meaning in a table of `links` or of `demands`.
    pub(super) fn applies_to(&self, table: &str) -> bool {
        Self::meanings().any(|(scope, meaning)| {
            meaning == self.meaning && scope.strip_prefix("for ").is_none_or(|only| only == table)
        })
    }
}

impl FromStr for ColumnChoice {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        let read = || {
            let (meaning, heading) = text.split_once('=')?;
            let meaning = meaning.trim().to_lowercase().replace([' ', '_'], "-");
            let (_, meaning) = Self::meanings().find(|&(_, known)| known == meaning)?;
            let heading = heading.trim().to_owned();
            let is_heading = (1..=1000).contains(&heading.len());
            (is_heading && !heading.contains(char::is_control)).then_some(Self { meaning, heading })
        };
        read().ok_or(OptionError(Self::EXPECTED))
    }
}

impl fmt::Display for ColumnChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.meaning, self.heading)
    }
}

/// Link delays that replace those of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delays {
    /// In ms: the great circle at 200 km per ms, rounded to the µs.
    Geo,
    /// 1 on every link.
    Hops,
}

/// A text that is no value of a reading option.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {0}")]
pub struct OptionError(&'static str);

impl FromStr for Links {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        match text {
            "auto" => Ok(Self::Auto),
            "bidirected" => Ok(Self::Bidirected),
            "directed" => Ok(Self::Directed),
            _ => Err(OptionError("auto, bidirected or directed")),
        }
    }
}

impl fmt::Display for Links {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Bidirected => "bidirected",
            Self::Directed => "directed",
        })
    }
}

impl FromStr for Capacity {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        match text {
            "installed-or-module" => Ok(Self::InstalledOrModule),
            "installed" => Ok(Self::Installed),
            _ => match Quantity::read(text, Dimension::Traffic) {
                Some(rate) if rate.has_unit => Ok(Self::Rate(rate.value)),
                Some(bare) => Ok(Self::Uniform(bare.value)),
                None => Err(OptionError(
                    "installed-or-module, installed, or a number that is not negative, \
                     in the unit of the volumes or with its own, such as 10G",
                )),
            },
        }
    }
}

impl fmt::Display for Capacity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InstalledOrModule => f.pad("installed-or-module"),
            Self::Installed => f.pad("installed"),
            Self::Uniform(capacity) => capacity.fmt(f),
            Self::Rate(capacity) => f.pad(&format!("{capacity}M")),
        }
    }
}

impl FromStr for Delays {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        match text {
            "geo" => Ok(Self::Geo),
            "hops" => Ok(Self::Hops),
            _ => Err(OptionError("geo or hops")),
        }
    }
}

impl fmt::Display for Delays {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Geo => "geo",
            Self::Hops => "hops",
        })
    }
}
