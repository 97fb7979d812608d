//! What was read, and by which rules. Every report ends with the latter.

use std::io::{self, Write};

use serde::Serialize;

use super::Subject;
use super::document::Document;
use super::json::Object;
use super::numbers::count;
use crate::network::{Arc, Decimal, Demand, Instance};

fn total_volume(instance: &Instance) -> Decimal {
    instance.traffic(instance.demands().iter().map(|demand| demand.volume).sum())
}

fn arcs(instance: &Instance, test: fn(&Arc) -> bool) -> usize {
    instance.arcs().iter().filter(|arc| test(arc)).count()
}

fn demands(instance: &Instance, test: fn(&Demand) -> bool) -> usize {
    instance.demands().iter().filter(|one| test(one)).count()
}

fn lans(instance: &Instance) -> usize {
    instance.nodes().iter().filter(|node| node.lan).count()
}

/// Each count with its key in JSON and its label in text.
fn counts(instance: &Instance) -> [(&'static str, &'static str, usize); 11] {
    let without_capacity = arcs(instance, |arc| arc.capacity == 0);
    let configured = instance.arcs().iter().filter(|arc| !instance[arc.from].lan);
    let with_weight = configured.filter(|arc| arc.weight.is_some()).count();
    let delay_bounds = demands(instance, |demand| demand.max_delay.is_some());
    let hop_limits = demands(instance, |demand| demand.max_hops.is_some());
    [
        ("nodes", "Nodes", instance.nodes().len()),
        ("lans", "  that are LANs", lans(instance)),
        ("links", "Links", instance.links().len()),
        ("arcs", "Arcs", instance.arcs().len()),
        (
            "arcs_without_capacity",
            "  without capacity",
            without_capacity,
        ),
        ("arcs_with_weight", "  with a weight", with_weight),
        ("demands", "Demands", instance.demands().len()),
        ("delay_bounds", "  with a delay bound", delay_bounds),
        ("hop_limits", "  with a hop limit", hop_limits),
        ("pairs", "Node pairs", instance.pairs().len()),
        ("matrices", "Traffic matrices", instance.matrix_count()),
    ]
}

fn size(instance: &Instance) -> String {
    let nodes = match (instance.nodes().len(), lans(instance)) {
        (nodes, 0) => count(nodes, "node"),
        (nodes, lans) => format!("{}, {}", count(nodes - lans, "router"), count(lans, "LAN")),
    };
    let links = count(instance.links().len(), "link");
    let demands = count(instance.demands().len(), "demand");
    format!("{nodes}, {links}, {demands}")
}

pub(super) fn document(subject: &Subject) -> Document {
    let instance = &subject.network.instance;
    let shown = (counts(instance).into_iter()).filter(|&(key, _, n)| key != "lans" || n > 0);
    let mut facts = Vec::from_iter(shown.map(|(_, label, n)| (label, n.to_string())));
    facts.push(("Total volume", total_volume(instance).to_string()));
    let delays = if instance.has_delays() { "yes" } else { "no" };
    facts.push(("Link delays", delays.into()));
    let width = crate::tree_width(instance);
    let at_most = if width.exact { "" } else { "at most " };
    facts.push(("Treewidth", format!("{at_most}{}", width.width)));
    let mut document = Document::new(format!("{}: {}", subject.name, size(instance)));
    document.facts("Contents", facts);
    document
}

pub(super) fn write_json(json: &mut Object<impl Write>, instance: &Instance) -> io::Result<()> {
    json.field("command", "info")?;
    for (key, _, number) in counts(instance) {
        json.field(key, number)?;
    }
    json.field("total_volume", total_volume(instance).to_f64())?;
    json.field("has_delays", instance.has_delays())?;
    let width = crate::tree_width(instance);
    json.field("tree_width", width.width)?;
    json.field("tree_width_exact", width.exact)
}

/// On a terminal the notices have gone to standard error, so only a page repeats them.
pub(super) fn add_reading(document: &mut Document, subject: &Subject, with_notices: bool) {
    let network = subject.network;
    let mut items = vec![format!("{}: {}", network.format, size(&network.instance))];
    items.extend(network.rules.iter().cloned());
    if !subject.flags.is_empty() {
        items.push(format!("options: {}", subject.flags.join(" ")));
    }
    if with_notices {
        let notices = network.notices.iter();
        items.extend(
            notices
                .filter(|notice| !network.rules.contains(notice))
                .cloned(),
        );
    }
    document.list(&format!("How {} was read", subject.name), items);
}

pub(super) fn reading(subject: &Subject) -> impl Serialize {
    let network = subject.network;
    serde_json::json!({
        "network": subject.name,
        "format": network.format,
        "rules": network.rules,
        "notices": network.notices,
        "flags": subject.flags,
    })
}
