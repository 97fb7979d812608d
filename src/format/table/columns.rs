//! The columns that tables may have, and the names that they go by. Attributes of graphs use them too.

pub use super::role::Role;
use super::role::role;
use crate::format::units::Dimension::{Time, Traffic};

const NEAR: &str = "from source src origin ingress local near start head a aend 1";
const FAR: &str = "to target destination dest dst egress remote far neighbor neighbour nbr peer \
                   end tail b z bend zend 2";
const NODE: &str = "node nodeid router site city device host pop name id";
const ANY_NODE: &str = "node router site city device host pop name id hostname switch system sys \
                        ne equipment location end side endpoint point termination";
const ROUTERS: &[&str] = &[
    "router device hostname host switch system sysname ne equipment rtr chassis",
    "node",
];
const INTERFACE: &[&str] = &["interface interfacename ifname iface intf if int", "port"];
const LONGITUDE: &[&str] = &["longitude long lon lng", "x"];
const LATITUDE: &[&str] = &["latitude lat", "y"];
const METRIC: &[&str] = &[
    "weight metric igpmetric igpcost ospfcost ospfmetric isismetric",
    "cost",
];
const RATE: &[&str] = &["capacity cap", "bandwidth bw speed", "rate"];
const LATENCY: &[&str] = &["delay latency"];
const AMOUNT: &[&str] = &[
    "volume traffic",
    "bandwidth bw rate load value amount throughput size",
    "demand flow",
];
/// What may stand beside a value of the direction from `from` to `to`.
const FORWARD: &str = "link line port interface circuit igp ospf isis commit committed end side \
                       node router forward fwd az ab atoz atob a local near from source src head 1";
/// `target capacity` may be a goal, so such a heading needs its twin: see `Table::both_ways`.
const BACKWARD: &str = "reverse rev back backward bwd return za ba ztoa btoa z b \
                        remote far neighbor neighbour peer";
const EITHER_WAY: &str = "link line port interface circuit igp ospf isis commit committed end side \
                          node router";

pub const FROM: Role = role(
    "from",
    &[
        "from source src",
        "origin ingress local start head hostname a aend 1 u",
    ],
    NODE,
)
.or(&role("", &[NEAR], ANY_NODE));
pub const TO: Role = role(
    "to",
    &[
        "to target destination dest dst",
        "egress remote end tail neighbor neighbour b z bend zend 2 v",
    ],
    NODE,
)
.or(&role("", &[FAR], ANY_NODE));
/// The near end in a table that has a [`NEIGHBOR`].
pub const OWN_ROUTER: Role = role("from", ROUTERS, "name id");
pub const NEIGHBOR: Role = role(
    "to",
    &["neighbor neighbour nbr peer remote far adjacent"],
    ANY_NODE,
);
pub const FROM_ROUTER: Role = role("from", ROUTERS, "name id end side")
    .marked(NEAR)
    .or(&OWN_ROUTER);
pub const TO_ROUTER: Role = role("to", ROUTERS, "name id side").marked(FAR);

pub const LINK: Role = role("link", &["link id", "edge circuit name label"], "id name");
pub const CAPACITY: Role = role("capacity", RATE, "link line port")
    .or(&role("", RATE, FORWARD))
    .measuring(Traffic);
pub const REVERSE_CAPACITY: Role = role("reverse capacity", RATE, EITHER_WAY)
    .marked(BACKWARD)
    .measuring(Traffic);
pub const DELAY: Role = role("delay", LATENCY, "link oneway propagation")
    .or(&role("", LATENCY, FORWARD))
    .measuring(Time);
pub const REVERSE_DELAY: Role = role("reverse delay", LATENCY, EITHER_WAY)
    .marked(BACKWARD)
    .measuring(Time);
pub const WEIGHT: Role =
    role("weight", METRIC, "link current igp ospf isis forward ab").or(&role("", METRIC, FORWARD));
pub const REVERSE_WEIGHT: Role = role("reverse weight", METRIC, "")
    .marked("reverse back backward return ba")
    .or(&role("", METRIC, EITHER_WAY).marked(BACKWARD));
/// A weight if it holds numbers. It may also say whether the protocol runs.
pub const IGP: Role = role("weight", &["ospf isis igp"], "");
pub const FROM_INTERFACE: Role = role("from interface", INTERFACE, "name id end side").marked(NEAR);
pub const TO_INTERFACE: Role = role("to interface", INTERFACE, "name id side").marked(FAR);
/// In a table that lists each direction.
pub const OWN_INTERFACE: Role = role("interface", INTERFACE, "");
pub const FROM_X: Role = role("from longitude", LONGITUDE, "").marked(NEAR);
pub const FROM_Y: Role = role("from latitude", LATITUDE, "").marked(NEAR);
pub const TO_X: Role = role("to longitude", LONGITUDE, "").marked(FAR);
pub const TO_Y: Role = role("to latitude", LATITUDE, "").marked(FAR);
pub const X: Role = role("longitude", LONGITUDE, "");
pub const Y: Role = role("latitude", LATITUDE, "");
pub const AREA: Role = role(
    "area",
    &["area level"],
    "ospf isis igp link id number a b z end side local remote",
);
/// How many circuits a row stands for.
pub const COUNT: Role = role(
    "count",
    &["count quantity qty members lanes multiplier factor scale"],
    "link links circuit member lag",
);

/// The unit of a capacity or volume, or of whatever stands before it.
pub const UNIT: Role = role(
    "unit",
    &["unit units uom"],
    "capacity cap bandwidth bw speed rate volume traffic demand value link of measure 1 2",
);
pub const DELAY_UNIT: Role =
    role("delay unit", &["unit units uom"], "link max of").marked("delay latency");
/// What tells the matrices of a series apart.
pub const TIME: Role = role(
    "time",
    &[
        "time timestamp datetime date hour day week month year period interval slot snapshot \
       epoch step matrix tm scenario ts t",
    ],
    "time traffic id index number name of day utc",
);

pub const DEMAND_ID: Role = role("id", &["id demandid demandname flowid", "name label"], "");
pub const VOLUME: Role = role("volume", AMOUNT, "demand traffic peak")
    .or(&role("", AMOUNT, "traffic forward fwd az ab atoz atob"))
    .measuring(Traffic);
pub const REVERSE_VOLUME: Role = role("reverse volume", AMOUNT, "traffic peak")
    .marked("reverse rev back backward bwd return za ba ztoa btoa")
    .measuring(Traffic);
pub const MAX_DELAY: Role =
    role("max delay", LATENCY, "max maximum bound limit budget sla").measuring(Time);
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
