//! The interface that each arc's metric is set on.

use std::collections::{HashMap, HashSet};
use std::net::Ipv4Addr;

use super::options::{ConfigError, ConfigOptions, Vendor};
use crate::network::{ArcId, Instance, NodeId, Protocol, Weights};

/// Longer than any vendor allows an interface name to be.
const MAX_INTERFACE_BYTES: usize = 64;

pub(super) struct Interface {
    pub name: String,
    /// The name of its link, or of its member of a bundle.
    pub link: String,
    pub arc: ArcId,
}

/// The router's interfaces whose metric is to be set, each once. Those without a name go to `missing`.
pub(super) fn to_set(
    instance: &Instance,
    weights: &Weights,
    options: &ConfigOptions,
    router: NodeId,
    missing: &mut Vec<String>,
) -> Result<Vec<Interface>, ConfigError> {
    let (mut metrics, mut listed, mut interfaces) = (HashMap::new(), HashSet::new(), Vec::new());
    let members =
        |&arc: &ArcId| (instance.members(arc).into_iter().zip(1..)).map(move |one| (arc, one));
    for (arc, ((link, interface), member)) in instance.arcs_out(router).iter().flat_map(members) {
        let number = instance[arc].link.index() + 1;
        let current = options.current.as_ref();
        let changes = current.is_none_or(|current| current[arc] != weights[arc]);
        let name = match interface {
            None if instance[arc].members > 1 => format!("link{number}_{member}"),
            None => format!("link{number}"),
            Some(known) if is_description(known, options) => {
                let (from, to) = (&instance[router].name, &instance[instance[arc].to].name);
                missing.extend(changes.then(|| format!("on `{from}`, towards `{to}` {known}")));
                continue;
            }
            Some(name) => one_word(name).ok_or_else(|| ConfigError::InterfaceName {
                link: link.into(),
                interface: name.into(),
            })?,
        };
        if *metrics.entry(name.clone()).or_insert(weights[arc]) != weights[arc] {
            return Err(ConfigError::SharedInterface {
                router: instance[router].name.clone(),
                interface: name,
            });
        }
        if changes && listed.insert(name.clone()) {
            interfaces.push(Interface {
                name,
                link: link.into(),
                arc,
            });
        }
    }
    Ok(interfaces)
}

/// Text in brackets describes an interface. So does an address, which only Junos's OSPF takes as a name.
fn is_description(text: &str, options: &ConfigOptions) -> bool {
    let is_address = text
        .split('/')
        .next()
        .is_some_and(|own| own.parse::<Ipv4Addr>().is_ok());
    let takes_address = (options.vendor, options.protocol) == (Vendor::Junos, Protocol::Ospf);
    (text.starts_with('(') && text.ends_with(')')) || (is_address && !takes_address)
}

/// The name as one word, if it can only mean one interface. Cisco's `Serial 0/1` loses its space.
fn one_word(name: &str) -> Option<String> {
    let mut word = match name.split_once(' ') {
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
    // `ip link` prints `eth0@if2` or `eth0@if2:`, with the peer or parent of the interface `eth0`.
    word.truncate(word.find('@').unwrap_or(word.len()));
    // To Junos, `all` is every interface.
    (plain && !word.eq_ignore_ascii_case("all")).then_some(word)
}
