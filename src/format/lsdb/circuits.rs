//! The links and LANs that routers use: those that both ends advertise.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::net::Ipv4Addr;

use itertools::Itertools;

use super::database::{self, Adjacency, Advertisement, Kind, Subnet};
use super::parallel;
use super::topology::{Circuit, Port, Topology};
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::{Cause, ReadError, limits};
use crate::network::Protocol;

/// The adjacencies from one vertex to another.
type Listed = BTreeMap<[usize; 2], Vec<Adjacency>>;

pub(super) fn two_way(source: &Source, topology: &mut Topology) -> Result<Vec<Circuit>, ReadError> {
    let vertices = &topology.vertices;
    let positions =
        HashMap::<_, _>::from_iter(vertices.iter().map(|vertex| &*vertex.vertex).zip(0..));
    let (mut listed, mut one_sided, mut absent) = (Listed::new(), Vec::new(), Vec::new());
    for (from, vertex) in vertices.iter().enumerate() {
        let subnets = HashSet::from_iter(vertex.prefixes.iter().map(|&(subnet, _)| subnet));
        for link in &vertex.adjacencies {
            let Some(&to) = positions.get(&*link.to) else {
                one_sided.push((from, &*link.to));
                absent
                    .extend((!topology.withdrawn.contains(&link.to)).then_some((from, &*link.to)));
                continue;
            };
            let subnet = link.addresses[0].and_then(|address| subnet_of(address, &subnets));
            listed.entry([from, to]).or_default().push(Adjacency {
                subnet,
                ..link.clone()
            });
        }
    }
    let exclusive = parallel::subnets_by_routers(vertices);
    let (mut circuits, mut lans, mut notices) = (Vec::new(), BTreeMap::new(), Vec::new());
    let mut linked = HashSet::new();
    for (&[from, to], links) in &listed {
        let [near, far] = [&vertices[from], &vertices[to]];
        let fault = |cause| source.error(near.at, cause);
        let Some(back) = listed.get(&[to, from]).filter(|_| from != to) else {
            one_sided.extend(links.iter().map(|_| (from, far.label())));
            continue;
        };
        linked.insert(from);
        check(near, far, links).map_err(fault)?;
        if far.kind == Kind::Lan {
            let port = Port {
                router: from,
                link: links[0].clone(),
            };
            lans.entry(to).or_insert_with(Vec::new).push(port);
        } else if near.kind == Kind::Router && from < to {
            limits::PARALLEL_LINKS
                .check(links.len().max(back.len()))
                .map_err(fault)?;
            let shared = exclusive
                .get(&vec![from, to])
                .map_or(&[][..], Vec::as_slice);
            let between = format!(
                "between `{}` and `{}`",
                excerpt(near.label()),
                excerpt(far.label())
            );
            let paired =
                parallel::pair([links, back], shared, &between, &mut notices).map_err(fault)?;
            one_sided.extend((paired.len()..links.len()).map(|_| (from, far.label())));
            one_sided.extend((paired.len()..back.len()).map(|_| (to, near.label())));
            circuits.extend(paired.into_iter().map(|[there, back]| Circuit {
                lan: None,
                ports: vec![
                    Port {
                        router: from,
                        link: there,
                    },
                    Port {
                        router: to,
                        link: back,
                    },
                ],
            }));
        }
    }
    refuse_gaps(source, vertices, &absent, &linked)?;
    let lans = lans.into_iter().filter(|(_, ports)| ports.len() > 1);
    circuits.extend(lans.map(|(lan, ports)| Circuit {
        lan: Some(lan),
        ports,
    }));
    if topology.protocol == Protocol::Ospf {
        refuse_multipoint(source, vertices, &circuits)?;
    }
    parallel::find_subnets(&mut circuits, &exclusive);
    // The names of parallel links follow this order, so it must not depend on the metrics.
    circuits.sort_by_key(|Circuit { ports, .. }| {
        let link = &ports[0].link;
        let routers = [ports[0].router, ports[1].router];
        (
            ports.len() > 2,
            routers,
            link.addresses[0],
            link.indices[0],
            link.subnet,
        )
    });
    if let Some(&(from, to)) = one_sided.first() {
        notices.push(format!(
            "skipped {} of the adjacencies: the other end does not list them, so routers do not \
             use them; the first is from `{}` to `{}`",
            one_sided.len(),
            excerpt(vertices[from].label()),
            excerpt(to)
        ));
    }
    notices.extend(absent.first().map(|(_, to)| {
        format!(
            "`{}` is a neighbour without an entry: check that the dump is whole",
            excerpt(to)
        )
    }));
    topology.notices.append(&mut notices);
    Ok(circuits)
}

/// The longest prefix that holds the address. A host route is a loopback's, and tells nothing.
fn subnet_of(address: Ipv4Addr, subnets: &HashSet<Subnet>) -> Option<Subnet> {
    let mut around = (8..32).rev().map(|length| Subnet::new(address, length));
    around.find(|subnet| subnets.contains(subnet))
}

/// Refuses the two-way adjacencies that no link stands for.
fn check(near: &Advertisement, far: &Advertisement, links: &[Adjacency]) -> Result<(), Cause> {
    let [from, to] = [near, far].map(|vertex| excerpt(vertex.label()));
    Err(Cause::Unsupported(match (near.kind, far.kind) {
        _ if links.iter().any(|link| link.is_virtual) => format!(
            "`{from}` has a virtual link to `{to}`, whose cost and load are those of a path in another area"
        ),
        (Kind::Lan, Kind::Lan) => format!("the LAN `{from}` lists the LAN `{to}`"),
        (Kind::Lan, _) if links.iter().any(|link| link.metric > 0) => format!(
            "the pseudonode `{from}` has a metric to `{to}`, as a reverse metric gives it, but leaving a LAN costs 0"
        ),
        (_, Kind::Lan) if links.len() > 1 => {
            format!("`{from}` has several ports on the LAN `{to}`")
        }
        _ => return Ok(()),
    }))
}

/// A router is adjacent only to those whose advertisements it has. What is absent could carry
/// transit traffic if it touches the rest in two places.
fn refuse_gaps(
    source: &Source,
    vertices: &[Advertisement],
    absent: &[(usize, &str)],
    linked: &HashSet<usize>,
) -> Result<(), ReadError> {
    let named = absent.iter().into_group_map_by(|(_, to)| to);
    let is_alive = |(from, to): &&(usize, &str)| linked.contains(from) || named[to].len() > 1;
    let gaps = Vec::from_iter(absent.iter().filter(is_alive));
    if BTreeSet::from_iter(gaps.iter().map(|(from, _)| from)).len() < 2 {
        return Ok(());
    }
    let (vertex, to) = (&vertices[gaps[0].0], excerpt(gaps[0].1));
    let what = format!(
        "`{}` is adjacent to `{to}`, which has no entry",
        excerpt(vertex.label())
    );
    Err(source.error(vertex.at, database::incomplete(&what)))
}

/// The links of one interface share its cost and its capacity, but are no LAN.
fn refuse_multipoint(
    source: &Source,
    vertices: &[Advertisement],
    circuits: &[Circuit],
) -> Result<(), ReadError> {
    let ports = circuits.iter().flat_map(|circuit| &circuit.ports);
    let numbered = ports.filter(|port| port.link.indices[0].is_none());
    let interfaces = numbered.filter_map(|port| Some((port.router, port.link.addresses[0]?)));
    interfaces.duplicates().next().map_or(Ok(()), |(router, address)| {
        let cause = format!(
            "`{}` has several links at the address {address}, as on a point-to-multipoint interface",
            excerpt(vertices[router].label())
        );
        Err(source.error(vertices[router].at, Cause::Unsupported(cause)))
    })
}
