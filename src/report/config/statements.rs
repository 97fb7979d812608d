//! The text of one router's configuration.

use std::fmt::Write;
use std::net::Ipv4Addr;

use itertools::Itertools;

use super::interfaces::Interface;
use super::options::{ConfigOptions, Vendor};
use crate::network::{Area, Instance, NodeId, Protocol, Weights};

/// Names are cut here, so that a comment stays one line and a file name stays legal.
const MAX_NAME_BYTES: usize = 80;

/// Percent-encodes what `keep` refuses. A `-` or `.` stays unless it comes first.
pub(super) fn encoded(name: &str, keep: impl Fn(char) -> bool) -> String {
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

pub(super) fn statements(
    instance: &Instance,
    weights: &Weights,
    options: &ConfigOptions,
    router: NodeId,
    interfaces: &[Interface],
) -> String {
    let is_bird = options.vendor == Vendor::Bird;
    let (mark, indent) = match options.vendor {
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
    text.extend(is_bird.then_some("protocol ospf v2 {\n"));
    let area = |interface: &&Interface| instance[instance[interface.arc].link].area;
    let id = |interface: &&Interface| ospf_area(area(interface), options);
    for (id, group) in &interfaces.iter().sorted_by_key(id).chunk_by(id) {
        text.extend(is_bird.then(|| format!("  area {id} {{\n")));
        for interface in group {
            let (arc, ends) = (interface.arc, &instance[interface.arc]);
            let neighbour = in_comment(&instance[ends.to].name);
            let link = in_comment(&interface.link);
            let was = options.current.as_ref();
            let was = was.map_or(String::new(), |current| format!(", was {}", current[arc]));
            text += &format!("{indent}{mark} to {neighbour} over {link}{was}\n{indent}");
            text += &metric(options, &interface.name, area(&interface), weights[arc]);
        }
        text.extend(is_bird.then_some("  };\n"));
    }
    text.extend(is_bird.then_some("}\n"));
    text
}

fn ospf_area(area: Option<Area>, options: &ConfigOptions) -> Ipv4Addr {
    match area {
        Some(Area::Ospf(id)) => id,
        _ => options.area,
    }
}

/// Sets one interface's metric: in its own area, or at its own level, or else at both levels.
fn metric(options: &ConfigOptions, interface: &str, area: Option<Area>, weight: u32) -> String {
    let levels = match area {
        Some(Area::Level1) => 1..=1,
        Some(Area::Level2) => 2..=2,
        _ => 1..=2,
    };
    let block = |lines: String| format!("interface {interface}\n{lines}exit\n");
    match (options.vendor, options.protocol) {
        (Vendor::Frr | Vendor::Ios, Protocol::Ospf) => block(format!(" ip ospf cost {weight}\n")),
        (Vendor::Frr, _) => block(match levels.exactly_one() {
            Ok(level) => format!(" isis metric level-{level} {weight}\n"),
            Err(_) => format!(" isis metric {weight}\n"),
        }),
        (Vendor::Ios, _) => block(
            levels
                .map(|level| format!(" isis metric {weight} level-{level}\n"))
                .join(""),
        ),
        (Vendor::Junos, Protocol::Ospf) => {
            let area = ospf_area(area, options);
            format!("set protocols ospf area {area} interface {interface} metric {weight}\n")
        }
        (Vendor::Junos, _) => levels
            .map(|level| {
                format!("set protocols isis interface {interface} level {level} metric {weight}\n")
            })
            .join(""),
        (Vendor::Bird, _) => format!("interface \"{interface}\" {{ cost {weight}; }};\n"),
    }
}
