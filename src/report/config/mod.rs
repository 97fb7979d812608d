//! Each router's metric statements, in a vendor's syntax.
//!
//! No text of the input can become a command: an interface name is used only if it is one plain
//! word, and the names in comments and file names are percent-encoded.

mod interfaces;
mod statements;

use std::collections::HashSet;
use std::net::Ipv4Addr;

use interfaces::Interface;
use itertools::Itertools;
use statements::{encoded, statements};

use crate::network::{ArcId, Instance, NodeId, Protocol, Weights};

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

/// What [`router_configs`] writes.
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

/// The statements for one router.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RouterConfig {
    /// The router.
    pub router: NodeId,
    /// A name for the file, without folder, and unique even where letter case is ignored.
    pub file_name: String,
    /// The statements, to be merged into the router's configuration.
    pub text: String,
    /// The one-way links that it configures, and the links that it drains.
    pub warnings: Vec<String>,
}

/// The configuration of each router that has a metric to set. It does not audit the weights.
///
/// An arc without an [`interface`](crate::Arc::interface) gets the placeholder `link<N>`, after the
/// position of its link in the input, counted from 1. A LAN has no configuration of its own.
pub fn router_configs(
    instance: &Instance,
    weights: &Weights,
    options: &ConfigOptions,
) -> Result<Vec<RouterConfig>, ConfigError> {
    validate(instance, weights, options)?;
    let mut taken = HashSet::new();
    let (mut configs, mut missing) = (Vec::new(), Vec::new());
    for router in instance.node_ids().filter(|&node| !instance[node].lan) {
        // Chosen for every router, so that a name does not depend on which others changed.
        let mut stem = encoded(&instance[router].name, |c| c.is_alphanumeric() || c == '_');
        if stem.is_empty() || !taken.insert(stem.to_lowercase()) {
            stem = format!("{stem}~{}", router.index() + 1);
        }
        if options.router.is_some_and(|only| only != router) {
            continue;
        }
        let interfaces = interfaces::to_set(instance, weights, options, router, &mut missing)?;
        if !interfaces.is_empty() {
            configs.push(RouterConfig {
                router,
                file_name: format!("{stem}.conf"),
                text: statements(instance, weights, options, router, &interfaces),
                warnings: warnings(instance, weights, options.protocol, &interfaces),
            });
        }
    }
    if missing.is_empty() {
        Ok(configs)
    } else {
        Err(ConfigError::UnnamedInterfaces { missing })
    }
}

fn validate(
    instance: &Instance,
    weights: &Weights,
    options: &ConfigOptions,
) -> Result<(), ConfigError> {
    if options.vendor == Vendor::Bird && options.protocol != Protocol::Ospf {
        return Err(ConfigError::Unsupported);
    }
    let arcs = instance.arcs().len();
    for given in options.current.iter().chain([weights]) {
        let weights = given.as_slice().len();
        if weights != arcs {
            return Err(ConfigError::WeightCount { weights, arcs });
        }
    }
    // Routers also take the one value above the range, which drains a link.
    let drains = options.protocol != Protocol::IsisNarrow;
    let most = options.protocol.constraints().max_weight + u32::from(drains);
    let outside = |&arc: &ArcId| !instance.leaves_lan(arc) && !(1..=most).contains(&weights[arc]);
    instance.arc_ids().find(outside).map_or(Ok(()), |arc| {
        Err(ConfigError::WeightRange {
            link: instance[instance[arc].link].name.clone(),
            weight: weights[arc],
            most,
        })
    })
}

/// What routers would do with these statements that the model does not.
fn warnings(
    instance: &Instance,
    weights: &Weights,
    protocol: Protocol,
    interfaces: &[Interface],
) -> Vec<String> {
    let mut warnings = Vec::new();
    for arc in interfaces.iter().map(|interface| interface.arc).dedup() {
        let (weight, ends) = (weights[arc], &instance[arc]);
        let (from, to) = (&instance[ends.from].name, &instance[ends.to].name);
        let link = format!(
            "link `{}` from `{from}` to `{to}`",
            instance[ends.link].name
        );
        if ends.reverse.is_none() {
            warnings.push(format!(
                "{link} is one-way, but routers use a link only while both ends list it, \
                 and then both ways unless one is drained"
            ));
        }
        if weight >= protocol.drained_weight() {
            warnings.push(format!(
                "{link} gets the metric {weight}, which drains it: \
                 it is out of service, or at most a last resort"
            ));
        }
    }
    warnings
}
