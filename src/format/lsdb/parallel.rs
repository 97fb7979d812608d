//! Which two adjacencies are the directions of one link, where routers have several links.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::database::{Adjacency, Advertisement, Subnet};
use super::topology::Circuit;
use crate::format::Cause;

/// A subnet with the metric that each of its routers gives it, which is that of its interface.
pub(super) type Shared = (Subnet, Vec<u32>);

/// For each set of routers, the subnets that they and no others advertise.
pub(super) fn subnets_by_routers(vertices: &[Advertisement]) -> HashMap<Vec<usize>, Vec<Shared>> {
    let mut advertisers = BTreeMap::<_, BTreeMap<_, _>>::new();
    for (router, vertex) in vertices.iter().enumerate() {
        for &(subnet, metric) in vertex
            .prefixes
            .iter()
            .filter(|(subnet, _)| subnet.length < 32)
        {
            advertisers
                .entry(subnet)
                .or_default()
                .insert(router, metric);
        }
    }
    let keyed = advertisers.into_iter().map(|(subnet, routers)| {
        let (routers, metrics) = routers.into_iter().unzip();
        (routers, (subnet, metrics))
    });
    keyed.into_group_map()
}

/// Tests that two adjacencies are one link, the surest first.
const CLUES: [fn(&Adjacency, &Adjacency) -> bool; 4] = [
    |a, b| a.indices[1].is_some_and(|index| index > 0) && a.indices[1] == b.indices[0],
    |a, b| a.addresses[1].is_some() && a.addresses[1] == b.addresses[0],
    |a, b| {
        a.subnet
            .zip(b.addresses[0])
            .is_some_and(|(subnet, address)| subnet.contains(address))
    },
    // Routers may hide the subnets of their links, which are then the usual /31 or /30.
    |a, b| {
        let ends = a.addresses[0]
            .zip(b.addresses[0])
            .filter(|_| a.subnet.is_none());
        ends.is_some_and(|(a, b)| {
            matches!(
                (a.to_bits() & 3, a.to_bits() ^ b.to_bits()),
                (_, 1) | (1 | 2, 3)
            )
        })
    },
];

/// The links between two routers, from what each lists. What is left over is one-sided.
pub(super) fn pair(
    listed: [&[Adjacency]; 2],
    shared: &[Shared],
    between: &str,
    notices: &mut Vec<String>,
) -> Result<Vec<[Adjacency; 2]>, Cause> {
    let [mut near, mut far] = listed.map(<[_]>::to_vec);
    let mut links = Vec::new();
    for clue in CLUES {
        let fits = |a: &Adjacency, b: &Adjacency| clue(a, b) || clue(b, a);
        for index in (0..near.len()).rev() {
            let only = far
                .iter()
                .positions(|b| fits(&near[index], b))
                .exactly_one()
                .ok();
            let is_mutual =
                |&other: &usize| near.iter().filter(|a| fits(a, &far[other])).count() == 1;
            if let Some(other) = only.filter(is_mutual) {
                links.push([near.remove(index), far.remove(other)]);
            }
        }
    }
    // Beside other links, one in a subnet that the far end does not share has no way back.
    if !links.is_empty() {
        near.retain(|link| link.subnet.is_none());
        far.retain(|link| link.subnet.is_none());
    }
    // Without addresses, the subnets that the two share tell which metrics belong together.
    for (_, metrics) in shared.iter().take(listed[0].len() + listed[1].len()) {
        let find = |side: &[Adjacency], metric| {
            side.iter().position(|a| {
                a.addresses[0].is_none() && a.indices[0].is_none() && a.metric == metric
            })
        };
        if let Some((one, other)) = find(&near, metrics[0]).zip(find(&far, metrics[1])) {
            links.push([near.remove(one), far.remove(other)]);
        }
    }
    let is_alike = |side: &[Adjacency]| {
        side.iter()
            .map(|a| (a.metric, a.bandwidth, a.delay))
            .all_equal()
    };
    let longer = if near.len() > far.len() { &near } else { &far };
    if near.len() != far.len() && !near.is_empty() && !far.is_empty() && !is_alike(longer) {
        return Err(Cause::Ambiguous(format!(
            "{between}, one end lists more links than the other, and nothing tells which is \
             one-sided: take the dump again when the adjacencies are up"
        )));
    }
    if !is_alike(&near) && !is_alike(&far) {
        notices.push(format!(
            "nothing tells which directions of the links {between} belong together: \
             they are paired as listed, which matters when one fails"
        ));
    }
    links.extend(near.into_iter().zip(far).map(<[_; 2]>::from));
    Ok(links)
}

/// Gives circuits without addresses their subnets, if the metrics leave no choice that matters.
pub(super) fn find_subnets(circuits: &mut [Circuit], exclusive: &HashMap<Vec<usize>, Vec<Shared>>) {
    let candidates = exclusive.iter().flat_map(|(routers, shared)| {
        shared
            .iter()
            .map(|(subnet, metrics)| ((routers.clone(), metrics.clone()), *subnet))
    });
    let candidates = candidates.into_group_map();
    let key = |circuit: &&mut Circuit| -> (Vec<_>, Vec<_>) {
        circuit
            .ports
            .iter()
            .map(|port| (port.router, port.link.metric))
            .unzip()
    };
    for (key, group) in circuits.iter_mut().into_group_map_by(key) {
        let attributes = |circuit: &Circuit| {
            Vec::from_iter(
                circuit
                    .ports
                    .iter()
                    .map(|port| (port.link.bandwidth, port.link.delay)),
            )
        };
        let mut ports = group.iter().flat_map(|circuit| &circuit.ports);
        let is_bare =
            ports.all(|port| port.link.addresses[0].is_none() && port.link.indices[0].is_none());
        let is_alike = group.iter().map(|circuit| attributes(circuit)).all_equal();
        let subnets = candidates
            .get(&key)
            .filter(|all| is_bare && is_alike && all.len() == group.len());
        for (circuit, &subnet) in group.into_iter().zip(subnets.into_iter().flatten()) {
            for port in &mut circuit.ports {
                port.link.subnet = Some(subnet);
            }
        }
    }
}
