//! From the circuits of one area to a draft.

use std::collections::HashSet;

use itertools::Itertools;

use super::database::{Advertisement, Kind};
use super::interfaces::{self, Interface};
use super::topology::{Circuit, Topology};
use crate::Decimal;
use crate::format::draft::{Direction, Draft, DraftLink};
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::units::TrafficUnit;
use crate::format::{ReadError, names};
use crate::network::Protocol;

pub(super) const OSPF: &str = "OSPF database dump";
pub(super) const ISIS: &str = "IS-IS database dump";

/// One direction of a link.
#[derive(Clone, Default)]
struct Half {
    node: usize,
    metric: u32,
    interface: Option<String>,
    /// In bit/s.
    bandwidth: Option<u64>,
    /// In units of 0.1 µs, in which a LAN's port has half of a delay.
    delay: Option<u64>,
}

pub(super) fn draft(
    source: &Source,
    topology: &Topology,
    circuits: &[Circuit],
    interfaces: &[Interface],
) -> Result<Draft, ReadError> {
    let vertices = &topology.vertices;
    let is_ospf = topology.protocol == Protocol::Ospf;
    let mut draft = Draft::new(if is_ospf { OSPF } else { ISIS });
    (draft.direction, draft.capacity_unit) = (Direction::Bidirected, TrafficUnit::Stated(6));
    (draft.delays_in_ms, draft.protocol) = (true, Some(topology.protocol));
    draft.rules.push(census(vertices, circuits));
    let nodes = declare(&mut draft, source, vertices, circuits)?;
    let names = interfaces::names(interfaces, vertices, circuits);
    let mut links = Vec::new();
    for (circuit, names) in circuits.iter().zip(names) {
        let ports = circuit.ports.iter().zip(names).map(|(port, name)| Half {
            node: nodes[port.router],
            metric: port.link.metric,
            interface: Some(name),
            bandwidth: port.link.bandwidth,
            delay: port.link.delay.map(|delay| 10 * u64::from(delay)),
        });
        match circuit.lan.filter(|_| circuit.ports.len() > 2) {
            Some(lan) => links.extend(lan_ports(&mut draft, nodes[lan], ports.collect())),
            None => links.extend(
                ports
                    .collect_array()
                    .map(|ends| plain_link(ends, circuit.lan.is_some())),
            ),
        }
    }
    // Opposite one-way links pair up in order, so those without a way back come last.
    let drains = topology.protocol.drained_weight();
    links.sort_by_key(|ends| ends.iter().any(|end| end.metric >= drains));
    for ends in links {
        let at = draft.nodes[ends[0].node].at;
        for mut link in directions(&mut draft, ends, drains) {
            (link.at, link.name, link.area) =
                (at, draft.name_by_ends(link.ends), Some(vertices[0].area));
            draft
                .add_link(link)
                .map_err(|cause| source.error(at, cause))?;
        }
    }
    for (index, name) in names::rename_repeats(draft.links.iter().map(|link| &*link.name)) {
        draft.links[index].name = name;
    }
    for notice in &topology.notices {
        draft.note(notice.clone());
    }
    Ok(draft)
}

fn census(vertices: &[Advertisement], circuits: &[Circuit]) -> String {
    let routers = vertices
        .iter()
        .filter(|vertex| vertex.kind == Kind::Router)
        .count();
    let lans = circuits.iter().filter(|circuit| circuit.lan.is_some());
    let ports = Vec::from_iter(lans.map(|lan| lan.ports.len()));
    let links = circuits.len() - ports.len();
    let mut census = format!(
        "routers: {routers}; point-to-point links: {links}; LANs: {}",
        ports.len()
    );
    if !ports.is_empty() {
        census += &format!(", with {} ports", ports.iter().sum::<usize>());
    }
    if let pairs @ 1.. = ports.iter().filter(|&&count| count == 2).count() {
        census += &format!("; LANs of two routers, which are read as links: {pairs}");
    }
    census
}

/// Declares the routers, and the LANs of more than two. Returns the node of each of those vertices.
fn declare(
    draft: &mut Draft,
    source: &Source,
    vertices: &[Advertisement],
    circuits: &[Circuit],
) -> Result<Vec<usize>, ReadError> {
    let large = circuits.iter().filter(|circuit| circuit.ports.len() > 2);
    let lans = HashSet::<_>::from_iter(large.filter_map(|circuit| circuit.lan));
    let uses = vertices.iter().map(Advertisement::label).counts();
    let mut nodes = vec![usize::MAX; vertices.len()];
    for (index, vertex) in vertices.iter().enumerate() {
        let is_lan = lans.contains(&index);
        if vertex.kind == Kind::Lan && !is_lan {
            continue;
        }
        let id = vertex.vertex.strip_suffix(".00").unwrap_or(&vertex.vertex);
        let mut name = vertex.label();
        if name.is_empty() || uses[name] > 1 {
            let shared = format!(
                "the name `{}` is not unique, so ids stand for it",
                excerpt(name)
            );
            draft.note(shared);
            name = id;
        }
        let declared = draft.declare(name, None, vertex.at);
        let node = declared.map_err(|cause| source.error(vertex.at, cause))?;
        (nodes[index], draft.nodes[node].lan) = (node, is_lan);
        draft.nodes[node].alias = (id != name && !is_lan).then(|| id.into());
        draft
            .detours
            .overloaded
            .extend((vertex.overloaded && !is_lan).then_some(node));
    }
    Ok(nodes)
}

/// What only one end says of a link holds both ways. Across a LAN, the slower port sets the pace.
fn plain_link(mut ends: [Half; 2], is_lan: bool) -> [Half; 2] {
    let bandwidth = ends.iter().filter_map(|end| end.bandwidth).min();
    let delay = ends.iter().find_map(|end| end.delay);
    for end in &mut ends {
        end.bandwidth = end.bandwidth.filter(|_| !is_lan).or(bandwidth);
        end.delay = end.delay.or(delay);
    }
    ends
}

/// A port advertises the delay across the LAN, and a path over the LAN sums those of two ports.
fn lan_ports(draft: &mut Draft, lan: usize, ports: Vec<Half>) -> Vec<[Half; 2]> {
    if !ports.iter().filter_map(|port| port.delay).all_equal() {
        let name = excerpt(&draft.nodes[lan].name);
        draft.note(format!(
            "the ports of the LAN `{name}` advertise different delays: crossing it takes the mean of two"
        ));
    }
    let both = |mut port: Half| {
        port.delay = port.delay.map(|delay| delay / 2);
        let back = Half {
            node: lan,
            metric: 0,
            interface: None,
            ..port
        };
        [port, back]
    };
    ports.into_iter().map(both).collect()
}

/// One link, or a one-way link for each direction in service if the two are not alike.
fn directions(draft: &mut Draft, ends: [Half; 2], drains: u32) -> Vec<DraftLink> {
    let [one, other] = &ends;
    let one_way = |near: &Half, far: &Half| DraftLink {
        ends: [near.node, far.node],
        installed: Decimal::new(near.bandwidth.unwrap_or(0).into(), -6),
        delay: near.delay.map(|delay| Decimal::new(delay.into(), -4)),
        weights: [Some(near.metric), None],
        interfaces: [near.interface.clone(), None],
        one_way: true,
        ..DraftLink::default()
    };
    if (one.bandwidth, one.delay) == (other.bandwidth, other.delay)
        && one.metric.max(other.metric) < drains
    {
        let mut link = one_way(one, other);
        (link.weights[1], link.interfaces[1]) = (Some(other.metric), other.interface.clone());
        link.one_way = false;
        return vec![link];
    }
    let mut links = Vec::new();
    for (near, far) in [(one, other), (other, one)] {
        if near.metric < drains {
            links.push(one_way(near, far));
        } else {
            draft
                .detours
                .drained
                .push(([near.node, far.node], near.metric));
        }
    }
    links
}
