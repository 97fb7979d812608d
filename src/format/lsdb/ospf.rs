//! OSPFv2: what the fields of an LSA mean (RFC 2328), and the topology that LSAs give.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::net::Ipv4Addr;

use itertools::Itertools;

use super::database::{Adjacency, Advertisement, Kind, Subnet};
use super::fields::{self, address};
use super::topology::Topology;
use crate::Area;
use crate::format::Cause;
use crate::network::Protocol;

pub(super) const MAX_AGE: u32 = 3600;
const DO_NOT_AGE: u32 = 1 << 15;
const TE_LSA: u8 = 1;
const ROUTER_INFORMATION_LSA: u8 = 4;

/// An LSA's fields, as the text and the JSON spell them alike.
#[derive(Default)]
pub(super) struct Lsa<'a> {
    pub age: Option<u32>,
    pub kind: &'a str,
    pub id: &'a str,
    pub router: &'a str,
    pub sequence: Option<&'a str>,
    pub link_count: Option<u32>,
    pub links: Vec<RouterLink<'a>>,
    /// The length of a network's prefix.
    pub mask: Option<u32>,
    pub attached: Vec<&'a str>,
    pub hostname: Option<&'a str>,
    pub te_links: Vec<Adjacency>,
}

#[derive(Default)]
pub(super) struct RouterLink<'a> {
    pub kind: &'a str,
    pub id: &'a str,
    pub data: &'a str,
    pub metric: Option<u32>,
}

/// The name of the LAN whose designated router has this address.
fn lan(designated: Ipv4Addr) -> String {
    format!("lan-{designated}")
}

impl Lsa<'_> {
    /// `None` for the types that say nothing of the links within an area.
    pub fn interpret(self, at: usize, area: Option<Area>) -> Result<Option<Advertisement>, Cause> {
        let kind = match &*self.kind.to_ascii_lowercase() {
            _ if self.id.is_empty() || self.router.is_empty() => return Ok(None),
            "router-lsa" | "router links" => Kind::Router,
            "network-lsa" | "network links" => Kind::Lan,
            "area-local opaque-lsa" | "opaque area link" => Kind::Opaque,
            _ => return Ok(None),
        };
        let heading = "no heading such as `Router Link States (Area 0)` gives the area of this LSA";
        let area = area.ok_or_else(|| Cause::Missing(heading.into()))?;
        let id = address(self.id)?;
        let mut lsa = Advertisement::new(at, area, kind, id.to_string());
        lsa.withdrawn = self.age.is_some_and(|age| age & !DO_NOT_AGE >= MAX_AGE);
        // Sequence numbers are signed, and start at 0x80000001.
        let sequence = self.sequence.map(fields::hexadecimal).transpose()?;
        lsa.sequence = sequence.map_or(i64::MIN, |number| (number as i32).into());
        // With `ip ospf name-lookup`, a name stands for the advertising router.
        let router = address(self.router);
        match kind {
            Kind::Router => {
                lsa.name = router.is_err().then(|| self.router.into());
                lsa.addresses.push(id);
                let complete = self.links.iter().filter(|link| link.metric.is_some());
                let count = complete.clone().count();
                let stated = self.link_count.map_or(count.max(1), |count| count as usize);
                lsa.cut = count != stated || count != self.links.len();
                for link in complete {
                    link.add_to(&mut lsa)?;
                }
            }
            Kind::Lan => {
                lsa.vertex = lan(id);
                lsa.part = router.map_or(0, Ipv4Addr::to_bits);
                lsa.name = self.mask.map(|length| Subnet::new(id, length).to_string());
                lsa.addresses.push(id);
                for router in self.attached {
                    let to = address(router)?.to_string();
                    lsa.adjacencies.push(Adjacency {
                        to,
                        ..Adjacency::default()
                    });
                }
            }
            Kind::Opaque => {
                (lsa.vertex, lsa.part) = (self.router.into(), id.to_bits());
                match id.octets()[0] {
                    TE_LSA => lsa.adjacencies = self.te_links,
                    ROUTER_INFORMATION_LSA => lsa.name = self.hostname.map(String::from),
                    _ => return Ok(None),
                }
            }
        }
        Ok(Some(lsa))
    }
}

impl RouterLink<'_> {
    fn add_to(&self, lsa: &mut Advertisement) -> Result<(), Cause> {
        let (id, data) = (address(self.id)?, address(self.data)?);
        let (kind, metric) = (self.kind.to_ascii_lowercase(), self.metric.unwrap_or(0));
        if kind.contains("stub") {
            let subnet = Subnet::new(id, data.to_bits().leading_ones());
            lsa.prefixes.push((subnet, metric));
            return Ok(());
        }
        let mut link = Adjacency {
            to: id.to_string(),
            metric,
            is_virtual: kind.contains("virtual"),
            ..Adjacency::default()
        };
        if kind.contains("transit") {
            link.to = lan(id);
        } else if !link.is_virtual && !kind.contains("point-to-point") {
            return Err(Cause::expected("a type of OSPF link", self.kind));
        }
        // An unnumbered link has the index of its interface in place of an address.
        match data.octets()[0] {
            0 => link.indices[0] = Some(data.to_bits()),
            _ => link.addresses[0] = Some(data),
        }
        lsa.adjacencies.push(link);
        Ok(())
    }
}

/// From the newest LSAs of one area.
pub(super) fn topology(lsas: Vec<Advertisement>) -> Topology {
    let has_network_lsas = lsas.iter().any(|lsa| lsa.kind == Kind::Lan);
    let (withdrawn, live): (Vec<_>, Vec<_>) = lsas.into_iter().partition(|lsa| lsa.withdrawn);
    let withdrawn = withdrawn.into_iter().filter(|lsa| lsa.kind != Kind::Opaque);
    let withdrawn = BTreeSet::from_iter(withdrawn.map(|lsa| lsa.vertex));
    let mut by_kind = live.into_iter().into_group_map_by(|lsa| lsa.kind);
    let [mut routers, mut lans, opaque] = [Kind::Router, Kind::Lan, Kind::Opaque]
        .map(|kind| by_kind.remove(&kind).unwrap_or_default());
    routers.sort_by_key(|router| router.addresses[0]);
    let opaque = opaque.iter().into_group_map_by(|lsa| &*lsa.vertex);
    for router in &mut routers {
        let own = opaque.get(router.label()).map_or(&[][..], Vec::as_slice);
        let hostname = own.iter().find_map(|lsa| lsa.name.clone());
        router.name = hostname.or(router.name.take());
        add_te(router, own.iter().flat_map(|lsa| &lsa.adjacencies));
    }
    let mut notices = Vec::new();
    if has_network_lsas {
        drop_former_designated(&mut lans, &routers);
    } else {
        lans = implied_lans(&routers);
        notices.extend((!lans.is_empty()).then(|| {
            "the dump has no network LSAs: routers that name one designated router \
             are taken to share a LAN; `show ip ospf database network` confirms it"
                .into()
        }));
    }
    routers.append(&mut lans);
    Topology {
        protocol: Protocol::Ospf,
        vertices: routers,
        withdrawn,
        notices,
    }
}

/// Gives each link the attributes of its TE LSA. The cost stays that of the router LSA.
fn add_te<'a>(router: &mut Advertisement, te_links: impl Iterator<Item = &'a Adjacency>) {
    let numbered = router
        .adjacencies
        .iter()
        .filter_map(|link| link.addresses[0]);
    let numbered = HashSet::<_>::from_iter(numbered);
    let mut by_interface = HashMap::new();
    // For each neighbour, a TE link that stands for all unnumbered ones if they are alike.
    let mut unnumbered = HashMap::<&str, Option<&Adjacency>>::new();
    let attributes = |te: &Adjacency| (te.addresses, te.bandwidth, te.delay);
    for te in te_links {
        match te.addresses[0].filter(|address| numbered.contains(address)) {
            Some(address) => _ = by_interface.insert((Some(address), None), te),
            None if te.indices[0].is_some() => _ = by_interface.insert((None, te.indices[0]), te),
            None => {
                let common = unnumbered.entry(&te.to).or_insert(Some(te));
                *common = common.filter(|common| attributes(common) == attributes(te));
            }
        }
    }
    for link in &mut router.adjacencies {
        let own = by_interface
            .get(&(link.addresses[0], link.indices[0]))
            .copied();
        let common = link.indices[0].and_then(|_| *unnumbered.get(&*link.to)?);
        if let Some(te) = own.or(common) {
            link.addresses = [link.addresses[0].or(te.addresses[0]), te.addresses[1]];
            (link.indices[1], link.bandwidth, link.delay) = (te.indices[1], te.bandwidth, te.delay);
        }
    }
}

/// Of the network LSAs for one address, keeps that of the router which has the address now.
fn drop_former_designated(lans: &mut Vec<Advertisement>, routers: &[Advertisement]) {
    let owned = HashSet::<_>::from_iter(routers.iter().flat_map(|router| {
        let addresses = router
            .adjacencies
            .iter()
            .filter_map(|link| link.addresses[0]);
        addresses.map(|address| (address, router.addresses[0].to_bits()))
    }));
    lans.sort_by_key(|lan| {
        (
            lan.addresses[0],
            !owned.contains(&(lan.addresses[0], lan.part)),
        )
    });
    lans.dedup_by_key(|lan| lan.addresses[0]);
}

/// A router lists a transit network only while it is adjacent to the designated router.
fn implied_lans(routers: &[Advertisement]) -> Vec<Advertisement> {
    let mut lans = BTreeMap::new();
    for router in routers {
        for link in router
            .adjacencies
            .iter()
            .filter(|link| link.to.starts_with("lan"))
        {
            let new = || Advertisement::new(router.at, router.area, Kind::Lan, link.to.clone());
            let lan = lans.entry(&link.to).or_insert_with(new);
            let to = router.vertex.clone();
            lan.adjacencies.push(Adjacency {
                to,
                ..Adjacency::default()
            });
        }
    }
    lans.into_values().collect()
}
