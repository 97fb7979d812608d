//! The columns that tables may have, and the names that they go by.
//!
//! Names are compared without letter case, blanks and punctuation. The JSON reader uses them too.

use crate::format::units::{Dimension, squeeze};

/// A column's meaning.
pub struct Role {
    /// What messages call it.
    pub title: &'static str,
    /// Groups of names, split by blanks. A name in an earlier group wins over one in a later.
    names: &'static [&'static str],
    /// Words that may stand before or after a name.
    qualifiers: &'static str,
    /// Whether a qualifier must be there.
    qualified: bool,
    pub dimension: Option<Dimension>,
}

const fn role(
    title: &'static str,
    names: &'static [&'static str],
    qualifiers: &'static str,
) -> Role {
    Role {
        title,
        names,
        qualifiers,
        qualified: false,
        dimension: None,
    }
}

/// Something that each end of a link has, such as `from interface` or `port B`.
const fn of_end(title: &'static str, names: &'static [&'static str], end: &'static str) -> Role {
    Role {
        qualified: true,
        ..role(title, names, end)
    }
}

const fn measure(dimension: Dimension, role: Role) -> Role {
    Role {
        dimension: Some(dimension),
        ..role
    }
}

const NEAR: &str = "from source src origin ingress local start head a aend 1";
const FAR: &str = "to target destination dest dst egress remote end tail b z bend zend 2";
const NODE: &str = "node nodeid router site city device host pop name id";
const INTERFACE: &[&str] = &["interface interfacename ifname iface intf if int", "port"];
const LONGITUDE: &[&str] = &["longitude long lon lng", "x"];
const LATITUDE: &[&str] = &["latitude lat", "y"];
const METRIC: &[&str] = &[
    "weight metric igpmetric igpcost ospfcost ospfmetric isismetric",
    "cost",
];

pub const FROM: Role = role(
    "from",
    &[
        "from source src",
        "origin ingress local start head hostname a aend 1 u",
    ],
    NODE,
);
pub const TO: Role = role(
    "to",
    &[
        "to target destination dest dst",
        "egress remote end tail neighbor neighbour b z bend zend 2 v",
    ],
    NODE,
);
pub const LINK: Role = role("link", &["link id", "edge circuit name label"], "id name");
pub const CAPACITY: Role = measure(
    Dimension::Traffic,
    role(
        "capacity",
        &["capacity cap", "bandwidth bw speed", "rate"],
        "link line port",
    ),
);
pub const DELAY: Role = measure(
    Dimension::Time,
    role("delay", &["delay latency"], "link oneway propagation"),
);
pub const WEIGHT: Role = role("weight", METRIC, "link current igp ospf isis forward ab");
pub const REVERSE_WEIGHT: Role =
    of_end("reverse weight", METRIC, "reverse back backward return ba");
pub const FROM_INTERFACE: Role = of_end("from interface", INTERFACE, NEAR);
pub const TO_INTERFACE: Role = of_end("to interface", INTERFACE, FAR);
/// In a table that lists each direction.
pub const OWN_INTERFACE: Role = role("interface", INTERFACE, "");
pub const FROM_X: Role = of_end("from longitude", LONGITUDE, NEAR);
pub const FROM_Y: Role = of_end("from latitude", LATITUDE, NEAR);
pub const TO_X: Role = of_end("to longitude", LONGITUDE, FAR);
pub const TO_Y: Role = of_end("to latitude", LATITUDE, FAR);
pub const X: Role = role("longitude", LONGITUDE, "");
pub const Y: Role = role("latitude", LATITUDE, "");

pub const DEMAND_ID: Role = role("id", &["id demandid demandname flowid", "name label"], "");
pub const VOLUME: Role = measure(
    Dimension::Traffic,
    role(
        "volume",
        &[
            "volume traffic",
            "bandwidth bw rate load value amount throughput size",
            "demand flow",
        ],
        "demand traffic peak",
    ),
);
pub const MAX_DELAY: Role = measure(
    Dimension::Time,
    role(
        "max delay",
        &["delay latency"],
        "max maximum bound limit budget sla",
    ),
);
pub const MAX_HOPS: Role = role(
    "max hops",
    &["hops hop hopcount pathlength"],
    "max maximum bound limit",
);

pub const DEMAND: Role = role("demand", &["demand", "id flow name"], "id name");
pub const HOP: Role = role("hop", &["hop step"], "number");
pub const HOP_LINK: Role = role("link", &["link"], "id name");
pub const NODES: Role = role("path", &["nodes", "path route"], "path");
pub const LINKS: Role = role("links", &["links"], "path");

pub const GROUP: Role = role(
    "group",
    &[
        "group srlg riskgroup sharedriskgroup",
        "duct conduit scenario failure",
    ],
    "id name",
);
pub const LISTED_LINK: Role = role(
    "link",
    &["link links", "id edge circuit name label"],
    "id name",
);

/// How well a heading fits a role.
#[derive(Clone, Copy)]
pub struct Fit {
    /// Lower is better.
    pub rank: usize,
    /// The unit that the heading states, as a power of ten.
    pub unit: Option<i32>,
}

/// `Cost (EUR)` is a price, not a metric.
fn is_money(heading: &str) -> bool {
    const CODES: [&str; 8] = ["EUR", "USD", "GBP", "CHF", "JPY", "CNY", "CAD", "AUD"];
    let mut words = heading.split(|c: char| !c.is_alphanumeric());
    heading.contains(['$', '€', '£', '¥'])
        || words.any(|word| CODES.iter().any(|code| code.eq_ignore_ascii_case(word)))
}

impl Role {
    /// Matches `Capacity`, `link_capacity`, `capacity (Gbit/s)` or `CapacityMbps`.
    pub fn fit(&self, heading: &str) -> Option<Fit> {
        if heading.len() > 100 || is_money(heading) {
            return None;
        }
        let (name, remark) = heading.split_once(['(', '[']).unwrap_or((heading, ""));
        let name = squeeze(name);
        let stated = self
            .dimension
            .and_then(|dimension| dimension.unit(&squeeze(remark)));
        if let Some(rank) = self.rank(&name) {
            return Some(Fit { rank, unit: stated });
        }
        let dimension = self.dimension?;
        // "Delays" is a plural, and "delay s" is in seconds.
        let plural = name
            .strip_suffix('s')
            .filter(|_| heading.to_lowercase().contains("ys"));
        if let Some(rank) = plural.and_then(|name| self.rank(name)) {
            return Some(Fit { rank, unit: stated });
        }
        name.char_indices().find_map(|(at, _)| {
            let (name, unit) = name.split_at(at);
            let rank = match dimension {
                // A heading such as `Mbps` wins over `demand`, which is then the id.
                Dimension::Traffic if at == 0 && unit.len() > 3 => 1,
                _ => self.rank(name)?,
            };
            Some(Fit {
                rank,
                unit: Some(dimension.unit(unit)?),
            })
        })
    }

    fn rank(&self, name: &str) -> Option<usize> {
        let qualifies = |rest: &str| match rest {
            "" => !self.qualified,
            _ => self.qualifiers.split(' ').any(|word| word == rest),
        };
        let fits = |known| {
            let rests = [name.strip_prefix(known), name.strip_suffix(known)];
            rests.into_iter().flatten().any(qualifies)
        };
        self.names
            .iter()
            .position(|group| group.split(' ').any(fits))
    }
}
