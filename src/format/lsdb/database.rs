//! The LSAs and LSPs that the grammars yield, and which of them are current.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::net::Ipv4Addr;

use crate::Area;
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::{Cause, ReadError, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    /// A router LSA, or a fragment of a router's LSP.
    Router,
    /// A network LSA, or a fragment of a pseudonode's LSP.
    Lan,
    /// An opaque LSA, with a link's TE attributes or a hostname.
    Opaque,
}

/// One LSA, or one fragment of an LSP.
#[derive(Clone)]
pub(super) struct Advertisement {
    pub at: usize,
    pub area: Area,
    /// The routing process or VRF that listed it.
    pub process: String,
    pub kind: Kind,
    /// The router or LAN that it describes, as [`Adjacency::to`] names it.
    pub vertex: String,
    /// Tells apart the advertisements of one vertex.
    pub part: u32,
    pub sequence: i64,
    /// It has reached MaxAge, or is purged.
    pub withdrawn: bool,
    /// The dump lacks some of its text.
    pub cut: bool,
    pub overloaded: bool,
    pub name: Option<String>,
    pub adjacencies: Vec<Adjacency>,
    /// The subnets that it advertises, with their metrics.
    pub prefixes: Vec<(Subnet, u32)>,
    /// Addresses that it gives as the router's own.
    pub addresses: Vec<Ipv4Addr>,
}

/// One direction of a link, as the router or LAN at its start advertises it.
#[derive(Clone, Default)]
pub(super) struct Adjacency {
    pub to: String,
    pub metric: u32,
    /// From an IS-IS TLV with 6-bit metrics.
    pub narrow: bool,
    pub is_virtual: bool,
    /// The addresses of the interfaces at the near and at the far end.
    pub addresses: [Option<Ipv4Addr>; 2],
    /// Their indices, on an unnumbered link.
    pub indices: [Option<u32>; 2],
    pub subnet: Option<Subnet>,
    /// In bit/s.
    pub bandwidth: Option<u64>,
    /// In µs.
    pub delay: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Subnet {
    pub address: Ipv4Addr,
    pub length: u32,
}

impl Subnet {
    pub fn new(address: Ipv4Addr, length: u32) -> Self {
        let length = length.min(32);
        let mask = u32::MAX.checked_shl(32 - length).unwrap_or(0);
        let address = address & Ipv4Addr::from(mask);
        Self { address, length }
    }

    pub fn contains(self, address: Ipv4Addr) -> bool {
        Self::new(address, self.length) == self
    }
}

impl fmt::Display for Subnet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.address, self.length)
    }
}

impl Advertisement {
    pub fn new(at: usize, area: Area, kind: Kind, vertex: String) -> Self {
        Self {
            at,
            area,
            process: String::new(),
            kind,
            vertex,
            part: 0,
            sequence: 0,
            withdrawn: false,
            cut: false,
            overloaded: false,
            name: None,
            adjacencies: Vec::new(),
            prefixes: Vec::new(),
            addresses: Vec::new(),
        }
    }

    /// Its hostname, or else its id.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.vertex)
    }

    /// Whether two copies can be of one instance. A pager may have cut either short.
    fn agrees_with(&self, other: &Self) -> bool {
        let mut both = self.adjacencies.iter().zip(&other.adjacencies);
        self.withdrawn
            || other.withdrawn
            || both.all(|(one, other)| (&one.to, one.metric) == (&other.to, other.metric))
    }

    /// Ranks the copies of one instance.
    fn detail(&self) -> impl Ord + use<> {
        let known = |a: &Adjacency| {
            [
                a.addresses[0].is_some(),
                a.bandwidth.is_some(),
                a.delay.is_some(),
            ]
        };
        let attributes = self.adjacencies.iter().flat_map(known).filter(|&is| is);
        let sizes = [
            self.adjacencies.len(),
            attributes.count(),
            self.prefixes.len(),
        ];
        (self.withdrawn, !self.cut, sizes)
    }
}

/// Adds to a list, within the limit.
pub(super) fn add(all: &mut Vec<Advertisement>, one: Advertisement) -> Result<(), Cause> {
    limits::ADVERTISEMENTS.check(all.len() + 1)?;
    all.push(one);
    Ok(())
}

/// The newest instance of each advertisement of one area, by kind, vertex and part.
pub(super) fn newest<'a>(
    source: &Source,
    listed: impl Iterator<Item = &'a Advertisement>,
) -> Result<Vec<Advertisement>, ReadError> {
    let mut kept = BTreeMap::new();
    let mut processes = BTreeMap::<&str, BTreeSet<&str>>::new();
    for copy in listed {
        if copy.kind == Kind::Router {
            let routers = processes.entry(&copy.process).or_default();
            routers.insert(&copy.vertex);
        }
        let key = (copy.kind, &copy.vertex, copy.part);
        let best: &mut &Advertisement = kept.entry(key).or_insert(copy);
        match copy.sequence.cmp(&best.sequence) {
            Ordering::Equal if !copy.agrees_with(best) => {
                let cause = format!(
                    "`{}` is advertised twice with one sequence number and different links: \
                     give the dump of one network at one time",
                    excerpt(copy.label())
                );
                return Err(source.error(copy.at, Cause::Ambiguous(cause)));
            }
            Ordering::Equal if copy.detail() > best.detail() => *best = copy,
            Ordering::Greater => *best = copy,
            _ => {}
        }
    }
    // Routers may number one process differently, but then they list the same routers.
    processes.remove("");
    let mut pairs = processes.iter().zip(processes.iter().skip(1));
    if let Some(((one, _), (other, _))) = pairs.find(|(one, other)| one.1 != other.1) {
        let [one, other] = [one, other].map(|name| excerpt(name));
        return Err(source.refuse(Cause::Ambiguous(format!(
            "the dump has several routing processes, `{one}` and `{other}`: keep one of them"
        ))));
    }
    if let Some(cut) = kept.values().find(|kept| kept.cut && !kept.withdrawn) {
        let what = format!(
            "the entry of `{}` lacks some of its links",
            excerpt(cut.label())
        );
        return Err(source.error(cut.at, incomplete(&what)));
    }
    Ok(kept.into_values().cloned().collect())
}

pub(super) fn incomplete(what: &str) -> Cause {
    Cause::Missing(format!(
        "the dump is incomplete: {what}; take all of it again, after `terminal length 0`"
    ))
}
