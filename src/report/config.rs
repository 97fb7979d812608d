//! Each router's metric statements, in a vendor's syntax.
//!
//! No text of the input can become a command: an interface name is used only if it is one plain
//! word, and the names in comments and file names are percent-encoded.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;
use std::net::Ipv4Addr;

use crate::network::{ArcId, Constraints, Instance, NodeId, Weights};

/// Longer than any vendor allows an interface name to be.
const MAX_INTERFACE_BYTES: usize = 64;
/// InputNames are cut here, so that a comment stays one line and a file name stays legal.
const MAX_NAME_BYTES: usize = 80;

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

/// The routing protocol, which sets the range of the weights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// Costs from 1 to 65534.
    #[default]
    Ospf,
    /// Metrics from 1 to 16777214.
    IsisWide,
    /// Metrics from 1 to 63, and at most 1023 along a path.
    IsisNarrow,
}

impl Protocol {
    /// The default constraints with this protocol's range.
    pub fn constraints(self) -> Constraints {
        let (max_weight, max_path_weight) = match self {
            Self::Ospf => (65_534, None),
            Self::IsisWide => (16_777_214, None),
            Self::IsisNarrow => (63, Some(1023)),
        };
        Constraints {
            max_weight,
            max_path_weight,
            ..Constraints::default()
        }
    }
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
}

/// What [`router_configs`] writes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConfigOptions {
    /// The configuration language.
    pub vendor: Vendor,
    /// OSPF unless changed.
    pub protocol: Protocol,
    /// The OSPF area, which Junos and BIRD need. The backbone unless changed.
    pub area: Ipv4Addr,
    /// The weights in use today. Statements that would change nothing are left out.
    pub current: Option<Weights>,
}

impl ConfigOptions {
    /// All OSPF costs in the backbone area.
    pub fn new(vendor: Vendor) -> Self {
        Self {
            vendor,
            protocol: Protocol::Ospf,
            area: Ipv4Addr::UNSPECIFIED,
            current: None,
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
}

/// The configuration of each router that has a metric to set. It does not audit the weights.
///
/// An arc without an [`interface`](crate::Arc::interface) gets the placeholder `link<N>`, after the
/// position of its link in the input, counted from 1.
pub fn router_configs(
    instance: &Instance,
    weights: &Weights,
    options: &ConfigOptions,
) -> Result<Vec<RouterConfig>, ConfigError> {
    validate(instance, weights, options)?;
    let mut taken = HashSet::new();
    let mut configs = Vec::new();
    for router in instance.node_ids() {
        // Chosen for every router, so that a name does not depend on which others changed.
        let mut stem = encoded(&instance[router].name, |c| c.is_alphanumeric() || c == '_');
        if stem.is_empty() || !taken.insert(stem.to_lowercase()) {
            stem = format!("{stem}~{}", router.index() + 1);
        }
        let interfaces = interfaces(instance, weights, options, router)?;
        if !interfaces.is_empty() {
            configs.push(RouterConfig {
                router,
                file_name: format!("{stem}.conf"),
                text: statements(instance, weights, options, router, &interfaces),
            });
        }
    }
    Ok(configs)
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
    let outside = |&arc: &ArcId| !(1..=most).contains(&weights[arc]);
    instance.arc_ids().find(outside).map_or(Ok(()), |arc| {
        Err(ConfigError::WeightRange {
            link: instance[instance[arc].link].name.clone(),
            weight: weights[arc],
            most,
        })
    })
}

/// The router's interfaces whose metric is to be set, each once.
fn interfaces(
    instance: &Instance,
    weights: &Weights,
    options: &ConfigOptions,
    router: NodeId,
) -> Result<Vec<(String, ArcId)>, ConfigError> {
    let mut metrics = HashMap::new();
    let mut listed = HashSet::new();
    let mut interfaces = Vec::new();
    for &arc in instance.arcs_out(router) {
        let link = instance[arc].link;
        let name = match &instance[arc].interface {
            None => format!("link{}", link.index() + 1),
            Some(name) => one_word(name).ok_or_else(|| ConfigError::InterfaceName {
                link: instance[link].name.clone(),
                interface: name.clone(),
            })?,
        };
        if *metrics.entry(name.clone()).or_insert(weights[arc]) != weights[arc] {
            return Err(ConfigError::SharedInterface {
                router: instance[router].name.clone(),
                interface: name,
            });
        }
        let current = options.current.as_ref();
        if current.is_none_or(|current| current[arc] != weights[arc]) && listed.insert(name.clone())
        {
            interfaces.push((name, arc));
        }
    }
    Ok(interfaces)
}

/// The name as one word, if it can only mean one interface. Cisco's `Serial 0/1` loses its space.
fn one_word(name: &str) -> Option<String> {
    let word = match name.split_once(' ') {
        Some((kind, slot)) if slot.starts_with(|c: char| c.is_ascii_digit()) => {
            format!("{kind}{slot}")
        }
        _ => name.to_owned(),
    };
    let plain = word.len() <= MAX_INTERFACE_BYTES
        && word.starts_with(|c: char| c.is_ascii_alphanumeric())
        && word
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_-./:@".contains(c));
    // To Junos, `all` is every interface.
    (plain && !word.eq_ignore_ascii_case("all")).then_some(word)
}

/// Percent-encodes what `keep` refuses. A `-` or `.` stays unless it comes first.
fn encoded(name: &str, keep: impl Fn(char) -> bool) -> String {
    let mut text = String::new();
    for c in name.chars() {
        if text.len() >= MAX_NAME_BYTES {
            break;
        }
        if keep(c) || (!text.is_empty() && "-.".contains(c)) {
            text.push(c);
        } else {
            for byte in c.encode_utf8(&mut [0; 4]).bytes() {
                let _ = write!(text, "%{byte:02X}");
            }
        }
    }
    text
}

/// A router's terminal acts on `?` and on bytes outside ASCII even within a comment.
fn in_comment(name: &str) -> String {
    encoded(name, |c| c.is_ascii_alphanumeric() || " _/".contains(c))
}

fn statements(
    instance: &Instance,
    weights: &Weights,
    options: &ConfigOptions,
    router: NodeId,
    interfaces: &[(String, ArcId)],
) -> String {
    let (vendor, area) = (options.vendor, options.area);
    let (mark, indent) = match vendor {
        Vendor::Frr | Vendor::Ios => ('!', ""),
        Vendor::Junos => ('#', ""),
        Vendor::Bird => ('#', "    "),
    };
    let what = match options.protocol {
        Protocol::Ospf => "OSPF costs",
        Protocol::IsisWide => "IS-IS metrics (wide metrics must be on)",
        Protocol::IsisNarrow => "IS-IS metrics",
    };
    let which = options.current.as_ref().map_or("", |_| "changed ");
    let name = in_comment(&instance[router].name);
    let mut text =
        format!("{mark} Router {name}: {which}{what}, to merge into its configuration\n");
    if vendor == Vendor::Bird {
        text += &format!("protocol ospf v2 {{\n  area {area} {{\n");
    }
    for (interface, arc) in interfaces {
        let (weight, ends) = (weights[*arc], &instance[*arc]);
        let neighbour = in_comment(&instance[ends.to].name);
        let link = in_comment(&instance[ends.link].name);
        let was = options.current.as_ref();
        let was = was.map_or(String::new(), |current| format!(", was {}", current[*arc]));
        text += &format!("{indent}{mark} to {neighbour} over {link}{was}\n");
        text += &match (vendor, options.protocol) {
            (Vendor::Frr | Vendor::Ios, Protocol::Ospf) => {
                format!("interface {interface}\n ip ospf cost {weight}\nexit\n")
            }
            (Vendor::Frr, _) => format!("interface {interface}\n isis metric {weight}\nexit\n"),
            (Vendor::Ios, _) => format!(
                "interface {interface}\n isis metric {weight} level-1\n \
                 isis metric {weight} level-2\nexit\n"
            ),
            (Vendor::Junos, Protocol::Ospf) => {
                format!("set protocols ospf area {area} interface {interface} metric {weight}\n")
            }
            (Vendor::Junos, _) => format!(
                "set protocols isis interface {interface} level 1 metric {weight}\n\
                 set protocols isis interface {interface} level 2 metric {weight}\n"
            ),
            (Vendor::Bird, _) => {
                format!("{indent}interface \"{interface}\" {{ cost {weight}; }};\n")
            }
        };
    }
    if vendor == Vendor::Bird {
        text += "  };\n}\n";
    }
    text
}
