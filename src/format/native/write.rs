//! Writes networks and solutions in the native format.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::{self, Display, Write};

use itertools::Itertools;

use super::VERSION;
use crate::format::names::rename_repeats;
use crate::{Arc, Demand, Instance, Link, Routing};

/// The instance in the SNDlib native format, with our sections for what that cannot say.
///
/// Reading the text gives the same nodes, links, arcs and demands, in all traffic matrices. Only
/// an instance from an [`InstanceBuilder`](crate::InstanceBuilder) can differ: its demands come
/// back grouped by matrix, ids that repeat within a matrix get a suffix, and links that share an
/// interface become a LAN.
pub fn write_native(instance: &Instance) -> String {
    write_network(instance, &[])
}

/// Like [`write_native`], with further lines for META.
pub(in crate::format) fn write_network(instance: &Instance, meta: &[String]) -> String {
    if instance.has_bundles() {
        let meta = [meta, &["parallel_links = bundled".into()]].concat();
        return write_network(&instance.unbundled(), &meta);
    }
    let mut out = Output::new("network");
    let directed = instance.links().iter().all(|link| link.backward.is_none());
    let own = [
        format!("uspr_format = {VERSION}"),
        format!(
            "links = {}",
            if directed { "directed" } else { "bidirected" }
        ),
    ];
    out.section("META", own.iter().chain(meta), |out, line| {
        out.write_str(line)
    });
    out.section("NODES", instance.nodes(), |out, node| match node.position {
        Some((x, y)) => write!(out, "{} ( {x} {y} )", Id(&node.name)),
        None => write!(out, "{}", Id(&node.name)),
    });
    out.section("LINKS", instance.links(), |out, link| {
        let arc = &instance[link.forward];
        let (from, to) = (Id(&instance[arc.from].name), Id(&instance[arc.to].name));
        let capacity = instance.traffic(arc.capacity);
        write!(
            out,
            "{} ( {from} {to} ) {capacity} 0 0 0 ( )",
            Id(&link.name)
        )
    });
    let matrices = named_demands(instance);
    for (matrix, demands) in matrices.iter().enumerate() {
        if matrix == 0 || !demands.is_empty() {
            out.section(
                &numbered("DEMANDS", matrix),
                demands,
                |out, (name, demand)| write_demand(out, instance, name, demand),
            );
        }
    }
    let delayed = instance.links().iter().filter(|_| instance.has_delays());
    out.optional("LINK_DELAYS", delayed, |out, link| {
        write!(
            out,
            "{} {}",
            Id(&link.name),
            instance.delay(instance[link.forward].delay)
        )
    });
    for (matrix, demands) in matrices.iter().enumerate() {
        let bounds = demands
            .iter()
            .filter_map(|(name, demand)| Some((name, demand.max_delay?)));
        out.optional(
            &numbered("DEMAND_DELAYS", matrix),
            bounds,
            |out, (name, bound)| write!(out, "{} {}", Id(name), instance.delay(bound)),
        );
    }
    let one_way = instance
        .links()
        .iter()
        .filter(|link| !directed && link.backward.is_none());
    out.optional("ONE_WAY_LINKS", one_way, |out, link| {
        write!(out, "{}", Id(&link.name))
    });
    let lans = instance.nodes().iter().filter(|node| node.lan);
    out.optional("LANS", lans, |out, node| write!(out, "{}", Id(&node.name)));
    let areas = (instance.links().iter()).filter_map(|link| Some((Id(&link.name), link.area?)));
    out.optional("LINK_AREAS", areas, |out, (link, area)| {
        write!(out, "{link} {area}")
    });
    out.per_direction("LINK_WEIGHTS", instance, |arc| arc.weight);
    out.per_direction("LINK_INTERFACES", instance, |arc| {
        arc.interface.as_deref().map(Id)
    });
    out.0
}

/// The routing as an SNDlib solution: each link's capacity, and each demand's one path.
///
/// Flows are volumes, as under routing unit 1. A demand of several matrices is listed once, with
/// its volume in the first.
pub fn write_solution(instance: &Instance, routing: &Routing) -> String {
    let mut out = Output::new("solution");
    out.section(
        "LINK-CONFIGURATIONS",
        instance.links(),
        |out, link| match instance[link.forward].capacity {
            0 => write!(out, "{} ( )", Id(&link.name)),
            capacity => write!(
                out,
                "{} ( {} 1 )",
                Id(&link.name),
                instance.traffic(capacity)
            ),
        },
    );
    let mut listed = HashSet::new();
    let demands = instance.demands().iter();
    let demands = demands.filter(|demand| listed.insert((&demand.name, demand.pair)));
    out.section("ROUTINGS", demands, |out, demand| {
        let path = routing.path(demand.pair).iter();
        let links = path
            .map(|&arc| Id(&instance[instance[arc].link].name))
            .format(" ");
        let volume = instance.traffic(demand.volume);
        write!(out, "{} (\n    {volume} ( {links} )\n  )", Id(&demand.name))
    });
    out.0
}

/// The demands of each matrix, under ids that are unique in it.
fn named_demands(instance: &Instance) -> Vec<Vec<(Cow<'_, str>, &Demand)>> {
    let mut matrices = vec![Vec::new(); instance.matrix_count()];
    for demand in instance.demands() {
        matrices[demand.matrix].push((Cow::from(&demand.name), demand));
    }
    for demands in &mut matrices {
        for (index, name) in rename_repeats(demands.iter().map(|(_, demand)| &*demand.name)) {
            demands[index].0 = name.into();
        }
    }
    matrices
}

fn write_demand(out: &mut String, instance: &Instance, name: &str, demand: &Demand) -> fmt::Result {
    let pair = &instance[demand.pair];
    let (source, target) = (
        Id(&instance[pair.source].name),
        Id(&instance[pair.target].name),
    );
    let volume = instance.traffic(demand.volume);
    write!(out, "{} ( {source} {target} ) 1 {volume} ", Id(name))?;
    match demand.max_hops {
        Some(hops) => write!(out, "{hops}"),
        None => out.write_str("UNLIMITED"),
    }
}

fn numbered(title: &str, matrix: usize) -> String {
    match matrix {
        0 => title.into(),
        _ => format!("{title} {}", matrix + 1),
    }
}

/// A name, in quotes unless it is a plain word.
struct Id<'a>(&'a str);

impl Display for Id<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = |c: char| c.is_alphanumeric() || "-_.,+/:".contains(c);
        if self.0.starts_with(char::is_alphanumeric) && self.0.chars().all(plain) {
            f.write_str(self.0)
        } else {
            serde_json::Value::from(self.0).fmt(f)
        }
    }
}

struct Output(String);

impl Output {
    fn new(kind: &str) -> Self {
        Self(format!(
            "?SNDlib native format; type: {kind}; version: 1.0\n"
        ))
    }

    fn section<T>(
        &mut self,
        title: &str,
        items: impl IntoIterator<Item = T>,
        mut record: impl FnMut(&mut String, T) -> fmt::Result,
    ) {
        self.0.extend(["\n", title, " (\n"]);
        for item in items {
            self.0.push_str("  ");
            record(&mut self.0, item).expect("a string takes any text");
            self.0.push('\n');
        }
        self.0.push_str(")\n");
    }

    /// A section that is left out if it is empty.
    fn optional<T>(
        &mut self,
        title: &str,
        items: impl Iterator<Item = T>,
        record: impl FnMut(&mut String, T) -> fmt::Result,
    ) {
        let mut items = items.peekable();
        if items.peek().is_some() {
            self.section(title, items, record);
        }
    }

    fn per_direction<'a, T: Display>(
        &mut self,
        title: &str,
        instance: &'a Instance,
        value: impl Fn(&'a Arc) -> Option<T>,
    ) {
        let arcs = |link: &Link| std::iter::once(link.forward).chain(link.backward);
        let values = |link| arcs(link).map(|arc| value(&instance[arc]));
        let links = instance.links().iter();
        let links = links.filter(|&link| values(link).any(|value| value.is_some()));
        self.optional(title, links, |out, link| {
            write!(out, "{}", Id(&link.name))?;
            values(link).try_for_each(|value| match value {
                Some(value) => write!(out, " {value}"),
                None => out.write_str(" -"),
            })
        });
    }
}
