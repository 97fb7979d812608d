//! What is to be written, and why it cannot be.

use std::net::Ipv4Addr;

use itertools::Itertools;

use crate::network::{NodeId, Protocol, Weights};

/// The most interfaces that an error lists.
const LISTED: usize = 20;

/// The configuration language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Vendor {
    /// FRRouting, for `vtysh -f`.
    Frr,
    /// Cisco IOS and IOS XE, for `configure terminal`.
    Ios,
    /// Junos, for `load set`.
    Junos,
    /// BIRD 2, which has no IS-IS.
    Bird,
}

/// Why no configuration was written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// The vendor does not implement the protocol.
    #[error("BIRD has no IS-IS")]
    Unsupported,
    /// The weights belong to another network.
    #[error("{weights} weights were given for {arcs} arcs")]
    #[non_exhaustive]
    WeightCount {
        /// The number of weights.
        weights: usize,
        /// The number of arcs.
        arcs: usize,
    },
    /// A router would not take the weight.
    #[error("link `{link}` has the weight {weight}, and the protocol allows 1 to {most}")]
    #[non_exhaustive]
    WeightRange {
        /// The link.
        link: String,
        /// Its weight.
        weight: u32,
        /// The protocol's largest weight.
        most: u32,
    },
    /// A router could read the name as more than one interface, or as a command.
    #[error(
        "link `{link}`: {interface:?} is not the name of one interface; \
         a name is one word of letters, digits and `_ - . / : @`"
    )]
    #[non_exhaustive]
    InterfaceName {
        /// The link.
        link: String,
        /// The name in the input.
        interface: String,
    },
    /// An interface has one metric, whatever the number of neighbours behind it.
    #[error("interface `{interface}` of `{router}` is on two links with different weights")]
    #[non_exhaustive]
    SharedInterface {
        /// The router.
        router: String,
        /// The interface.
        interface: String,
    },
    /// The input knows these interfaces only by their addresses, as a link-state dump does.
    #[error(
        "no name is known for {} of the interfaces: {}{}; add the output of \
         `show ip ospf interface` or `ip address` on their routers to the dump, \
         or write the names into the network file",
        missing.len(),
        missing.iter().take(LISTED).format("; "),
        if missing.len() > LISTED { "; ..." } else { "" }
    )]
    #[non_exhaustive]
    UnnamedInterfaces {
        /// Each with its router, its neighbour and what is known of it.
        missing: Vec<String>,
    },
}

/// What [`router_configs`](super::router_configs) writes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConfigOptions {
    /// The configuration language.
    pub vendor: Vendor,
    /// OSPF unless changed.
    pub protocol: Protocol,
    /// The OSPF area of the links that state none, for Junos and BIRD. The backbone unless changed.
    pub area: Ipv4Addr,
    /// The weights in use today. Statements that would change nothing are left out.
    pub current: Option<Weights>,
    /// Only this router.
    pub router: Option<NodeId>,
}

impl ConfigOptions {
    /// All OSPF costs in the backbone area.
    pub fn new(vendor: Vendor) -> Self {
        Self {
            vendor,
            protocol: Protocol::Ospf,
            area: Ipv4Addr::UNSPECIFIED,
            current: None,
            router: None,
        }
    }
}
