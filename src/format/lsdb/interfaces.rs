//! The names of interfaces, which no database has, from listings that are pasted beside it.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::net::Ipv4Addr;

use itertools::Itertools;

use super::database::{Advertisement, Kind, Subnet};
use super::topology::{Circuit, Port};
use super::{fields, terminal};

/// An interface as `show ip ospf interface`, `ip address` or a brief form of them lists it.
#[derive(Default)]
pub(super) struct Interface<'a> {
    /// Counts the listings, each of which is one router's.
    listing: usize,
    name: &'a str,
    index: Option<u32>,
    addresses: Vec<Ipv4Addr>,
    router_id: Option<Ipv4Addr>,
}

pub(super) fn read(text: &str) -> Vec<Interface<'_>> {
    let (mut all, mut names) = (Vec::<Interface>::new(), HashSet::new());
    let (mut listing, mut is_open) = (0, false);
    for line in terminal::lines(text) {
        let words = line
            .split([' ', ','])
            .filter(|word| !word.is_empty())
            .take(64)
            .collect_vec();
        if let Some(mut interface) = heading(&words) {
            // `ip` appends the peer or the parent, which is no part of the name.
            interface.name = interface.name.split('@').next().unwrap_or_default();
            if !names.insert(interface.name) {
                (listing, names) = (listing + 1, HashSet::from([interface.name]));
            }
            all.push(Interface {
                listing,
                ..interface
            });
            is_open = true;
        } else if terminal::is_prompt(line) || line.contains("LS Type") || line.contains("ATT/P/OL")
        {
            (listing, names, is_open) = (listing + 1, HashSet::new(), false);
        } else if let Some(interface) = all.last_mut().filter(|_| is_open) {
            match words[..] {
                ["ifindex", index, ..] => interface.index = index.parse().ok(),
                ["inet", own, ..]
                | ["Internet", "Address" | "address", "is", own, ..]
                | ["Internet", "Address", own, ..] => {
                    interface.addresses.extend(address(own));
                }
                ["Router", "ID", id, ..] | ["Process", "ID", _, "Router", "ID", id, ..] => {
                    interface.router_id = address(id)
                }
                _ => {}
            }
        }
    }
    all
}

fn address(word: &str) -> Option<Ipv4Addr> {
    fields::address(word.split('/').next()?).ok()
}

/// The line that opens an interface's entry, or is all of it.
fn heading<'a>(words: &[&'a str]) -> Option<Interface<'a>> {
    let (name, index, addresses) = match *words {
        [
            name,
            "is",
            "up" | "down" | "Up" | "Down" | "administratively",
            ..,
        ] => (name, None, &[][..]),
        // `ip address`.
        [index, name, flags, ..] if flags.starts_with('<') => (
            name.strip_suffix(':')?,
            index.strip_suffix(':')?.parse().ok(),
            &[][..],
        ),
        // `ip -brief address`, and FRR's `show interface brief`.
        [
            name,
            "UP" | "DOWN" | "UNKNOWN" | "LOWERLAYERDOWN" | "up" | "down",
            ..,
        ] => (name, None, &words[2..]),
        // IOS's `show ip interface brief` and `show ip ospf interface brief`.
        [name, _, "YES" | "NO", ..] => (name, None, &words[1..2]),
        [name, _, _, _, _, "P2P" | "DR" | "BDR" | "DROTH" | "LOOP", _] => {
            (name, None, &words[3..4])
        }
        _ => return None,
    };
    let own = addresses.iter().take_while(|&&word| word != "peer");
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        .then(|| Interface {
            name,
            index,
            addresses: own.filter_map(|word| address(word)).collect(),
            ..Interface::default()
        })
}

/// How an interface is looked up.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Address(Ipv4Addr),
    /// The others are among the interfaces of one router.
    Own(usize, Ipv4Addr),
    Index(usize, u32),
    Subnet(usize, Subnet),
}

/// The name of each port of each circuit. One that is not known is a description in brackets.
pub(super) fn names(
    listed: &[Interface],
    vertices: &[Advertisement],
    circuits: &[Circuit],
) -> Vec<Vec<String>> {
    let index = index(listed, vertices, circuits);
    let ports = circuits.iter().flat_map(|circuit| &circuit.ports);
    let found = Vec::from_iter(ports.clone().map(|port| {
        let (router, link) = (port.router, &port.link);
        // An unnumbered interface borrows an address, as a rule the router's id.
        let is_host = |id: &Ipv4Addr| {
            vertices[router]
                .prefixes
                .iter()
                .any(|(subnet, _)| *subnet == Subnet::new(*id, 32))
        };
        let borrowed = vertices[router].addresses.first().copied();
        let borrowed = borrowed
            .filter(|id| link.subnet.is_none() && link.addresses[0].is_none() && is_host(id));
        let keys = [
            link.indices[0].map(|number| Key::Index(router, number)),
            link.addresses[0].map(|address| Key::Own(router, address)),
            link.addresses[0].map(Key::Address),
            link.subnet
                .filter(|_| link.addresses[0].is_none())
                .map(|subnet| Key::Subnet(router, subnet)),
            borrowed.map(|address| Key::Own(router, address)),
        ];
        // IOS abbreviates a name in its brief listings.
        let names = keys.iter().flatten().find_map(|key| index.get(key))?;
        let full = *names.iter().max_by_key(|name| name.len())?;
        names
            .iter()
            .all(|name| abbreviates(name, full))
            .then_some((router, full))
    }));
    let uses = found.iter().flatten().counts();
    let mut described = HashMap::new();
    let mut names =
        ports
            .zip(&found)
            .map(|(port, name)| match name.filter(|name| uses[name] == 1) {
                Some((_, name)) => name.into(),
                None => {
                    let what = describe(port);
                    match *described
                        .entry((port.router, what.clone()))
                        .and_modify(|count| *count += 1)
                        .or_insert(1)
                    {
                        1 => format!("({what})"),
                        count => format!("({what}, number {count})"),
                    }
                }
            });
    circuits
        .iter()
        .map(|circuit| names.by_ref().take(circuit.ports.len()).collect())
        .collect()
}

fn describe(Port { link, .. }: &Port) -> String {
    match (link.indices[0], link.addresses[0], link.subnet) {
        (Some(index), ..) => format!("index {index}"),
        (_, Some(address), _) => format!("address {address}"),
        (.., Some(subnet)) => format!("subnet {subnet}"),
        _ => "no address".into(),
    }
}

/// `Gi0/1` abbreviates `GigabitEthernet0/1`.
fn abbreviates(short: &str, full: &str) -> bool {
    let [short, full] = [short, full]
        .map(|name| name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(0)));
    short == full
        || (short.0.starts_with(char::is_uppercase)
            && full.0.starts_with(short.0)
            && short.1 == full.1)
}

fn index<'a>(
    listed: &[Interface<'a>],
    vertices: &[Advertisement],
    circuits: &[Circuit],
) -> HashMap<Key, BTreeSet<&'a str>> {
    let ports = circuits.iter().flat_map(|circuit| &circuit.ports);
    let lengths = BTreeSet::from_iter(
        ports
            .clone()
            .filter_map(|port| Some(port.link.subnet?.length)),
    );
    let routers = vertices
        .iter()
        .enumerate()
        .filter(|(_, vertex)| vertex.kind == Kind::Router);
    let stated = routers.flat_map(|(router, vertex)| {
        vertex
            .addresses
            .iter()
            .map(move |&address| (address, router))
    });
    let holders = stated
        .chain(ports.filter_map(|port| Some((port.link.addresses[0]?, port.router))))
        .unique()
        .into_group_map();
    let holder = |address: &Ipv4Addr| holders.get(address)?.iter().copied().exactly_one().ok();
    let mut index = HashMap::<_, BTreeSet<_>>::new();
    for listing in listed.chunk_by(|a, b| a.listing == b.listing) {
        let addresses = listing.iter().flat_map(|interface| &interface.addresses);
        let common = addresses.filter_map(holder).all_equal_value().ok();
        let is_loopback =
            |name: &str| name == "lo" || name.starts_with("Lo") || name.starts_with("dummy");
        for interface in listing
            .iter()
            .filter(|interface| !is_loopback(interface.name))
        {
            let mut add = |key| index.entry(key).or_default().insert(interface.name);
            for &address in &interface.addresses {
                add(Key::Address(address));
            }
            let Some(router) = interface.router_id.as_ref().map_or(common, holder) else {
                continue;
            };
            if let Some(number) = interface.index {
                add(Key::Index(router, number));
            }
            for &address in &interface.addresses {
                add(Key::Own(router, address));
                for &length in &lengths {
                    add(Key::Subnet(router, Subnet::new(address, length)));
                }
            }
        }
    }
    index
}
