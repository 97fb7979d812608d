//! Each router's metric statements, in a vendor's syntax.
//!
//! No text of the input can become a command: an interface name is used only if it is one plain
//! word, and the names in comments and file names are percent-encoded.

mod interfaces;
mod options;
mod statements;

use std::collections::HashSet;

use interfaces::Interface;
use itertools::Itertools;
pub use options::{ConfigError, ConfigOptions, Vendor};
use statements::{encoded, statements};

use crate::network::{ArcId, Instance, NodeId, Protocol, Weights};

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
