//! The part of a routing domain that a link belongs to.

use std::fmt;
use std::net::Ipv4Addr;
use std::str::FromStr;

/// An OSPF area or an IS-IS level. Routers find shortest paths within each one separately.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Area {
    /// An OSPF area, written as a number or a dotted quad.
    Ospf(Ipv4Addr),
    /// IS-IS level 1, written `level-1` or `L1`.
    Level1,
    /// IS-IS level 2, written `level-2` or `L2`.
    Level2,
}

/// A text that names no [`Area`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a number or a dotted quad for OSPF, or level-1 or level-2 for IS-IS")]
#[non_exhaustive]
pub struct AreaError;

impl FromStr for Area {
    type Err = AreaError;

    fn from_str(text: &str) -> Result<Self, AreaError> {
        let text = text.trim().to_ascii_lowercase();
        let id = text.strip_prefix("area").unwrap_or(&text).trim_start();
        match &*id.replace([' ', '-', '_'], "") {
            "level1" | "l1" => Ok(Self::Level1),
            "level2" | "l2" => Ok(Self::Level2),
            "backbone" => Ok(Self::Ospf(Ipv4Addr::UNSPECIFIED)),
            _ => (id.parse::<u32>().map(Ipv4Addr::from))
                .or_else(|_| id.parse())
                .map(Self::Ospf)
                .or(Err(AreaError)),
        }
    }
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ospf(id) => id.fmt(f),
            Self::Level1 => f.pad("level-1"),
            Self::Level2 => f.pad("level-2"),
        }
    }
}
