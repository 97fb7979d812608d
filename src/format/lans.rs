//! The LANs of a draft: those that a shared interface implies, and where they lie on the map.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::draft::{Draft, DraftLink};
use super::error::excerpt;
use super::source::Source;
use super::{Cause, ReadError};
use crate::Decimal;

/// A router, and its interface if that has a name.
type Port = (usize, Option<String>);

/// Makes one LAN of the links that share an interface, once their directions and capacities are
/// settled. Returns the reading rule, if it applied.
pub(super) fn join_shared_interfaces(
    draft: &mut Draft,
    source: &Source,
) -> Result<Option<String>, ReadError> {
    let ports = ports(&draft.links);
    let segments = segments(&draft.links, &ports);
    let mut names = HashSet::from_iter(draft.links.iter().map(|link| link.name.clone()));
    let (mut taken, mut number) = (HashSet::new(), 0);
    for segment in &segments {
        let first = &draft.links[segment[0]];
        let is_port = |link: &&DraftLink| link.ends.iter().any(|&end| draft.nodes[end].lan);
        if let Some(port) = segment.iter().map(|&link| &draft.links[link]).find(is_port) {
            let name = excerpt(&port.name);
            let cause = format!("link `{name}` is on a LAN, and shares its interface with another");
            return Err(source.error(port.at, Cause::Ambiguous(cause)));
        }
        let at = first.at;
        if taken.is_empty() {
            taken.extend(draft.nodes.iter().map(|node| node.name.to_uppercase()));
        }
        let name = loop {
            number += 1;
            if let Some(name) = Some(format!("LAN{number}")).filter(|name| !taken.contains(name)) {
                break name;
            }
        };
        let lan = (draft.declare(&name, None, at)).map_err(|cause| source.error(at, cause))?;
        draft.nodes[lan].lan = true;
        add_ports(draft, source, lan, segment, &ports, &mut names)?;
    }
    let joined: HashSet<_> = segments.iter().flatten().copied().collect();
    let mut indices = 0..;
    (draft.links).retain(|_| indices.next().is_some_and(|link| !joined.contains(&link)));
    Ok((!joined.is_empty()).then(|| {
        let count = joined.len();
        format!("links that share an interface are one LAN ({count} links), with one weight for each port")
    }))
}

/// The two ports of each link. A one-way link takes a name that it lacks from its reverse, which is
/// chosen as in the instance.
fn ports(links: &[DraftLink]) -> Vec<[Port; 2]> {
    let own = |link: &DraftLink| [0, 1].map(|end| (link.ends[end], link.interfaces[end].clone()));
    let mut ports = Vec::from_iter(links.iter().map(own));
    let mut unpaired: HashMap<[usize; 2], VecDeque<usize>> = HashMap::new();
    for (index, link) in links.iter().enumerate().filter(|(_, link)| link.one_way) {
        let [from, to] = link.ends;
        let Some(reverse) = unpaired.get_mut(&[to, from]).and_then(VecDeque::pop_front) else {
            unpaired.entry(link.ends).or_default().push_back(index);
            continue;
        };
        for (link, other, end) in itertools::iproduct!([index, reverse], [index, reverse], 0..2) {
            if link != other && ports[link][end].1.is_none() {
                ports[link][end]
                    .1
                    .clone_from(&links[other].interfaces[1 - end]);
            }
        }
    }
    ports
}

/// The sides of a link that an arc starts at.
fn starts(link: &DraftLink) -> std::ops::Range<usize> {
    0..if link.one_way { 1 } else { 2 }
}

/// The groups of links that are joined by interfaces, where two arcs leave one interface or enter it.
fn segments(links: &[DraftLink], ports: &[[Port; 2]]) -> Vec<Vec<usize>> {
    let mut groups = UnionFind::new(links.len());
    let (mut first_link, mut uses, mut shared) = (HashMap::new(), HashSet::new(), Vec::new());
    for (index, (link, ports)) in links.iter().zip(ports).enumerate() {
        for (end, port) in ports
            .iter()
            .enumerate()
            .filter(|(_, port)| port.1.is_some())
        {
            groups.union(index, *first_link.entry(port).or_insert(index));
            if starts(link).any(|start| !uses.insert((port, start == end))) {
                shared.push(index);
            }
        }
    }
    let shared: HashSet<_> = shared
        .into_iter()
        .map(|link| groups.find_mut(link))
        .collect();
    let members = groups.into_labeling().into_iter().zip(0..);
    let members = members.filter(|(group, _)| shared.contains(group));
    members.into_group_map().into_values().sorted().collect()
}

/// What the links of a segment say of one port.
#[derive(Default)]
struct Uses<'a> {
    /// The links that leave it, each with its weight there, and those that enter it.
    leaving: Vec<(&'a DraftLink, Option<u32>)>,
    entering: Vec<&'a DraftLink>,
}

/// Adds a link to `lan` for each port of the `segment`, with an id that is not among `names` yet.
///
/// A link is as fast as its slower port, so a port has the greatest capacity of its links. It has
/// half of their greatest delay, so that no way across the LAN is quicker than its link.
fn add_ports(
    draft: &mut Draft,
    source: &Source,
    lan: usize,
    segment: &[usize],
    ports: &[[Port; 2]],
    names: &mut HashSet<String>,
) -> Result<(), ReadError> {
    // An end without a name is its router's first port there.
    let all = segment.iter().flat_map(|&link| &ports[link]);
    let named: HashMap<_, _> = (all.rev().filter(|port| port.1.is_some()))
        .map(|port| (port.0, port))
        .collect();
    let mut by_port = BTreeMap::<&Port, Uses>::new();
    for &index in segment {
        let link = &draft.links[index];
        let ends = ports[index].each_ref().map(|port| match port.1 {
            None => named.get(&port.0).copied().unwrap_or(port),
            Some(_) => port,
        });
        for start in starts(link) {
            (by_port.entry(ends[start]).or_default().leaving).push((link, link.weights[start]));
            by_port
                .entry(ends[1 - start])
                .or_default()
                .entering
                .push(link);
        }
    }
    let label = |(router, interface): &Port| {
        let words = std::iter::once(&draft.nodes[*router].name).chain(interface);
        words.map(|word| excerpt(word)).join(" ")
    };
    let mut new = Vec::new();
    for (&port, uses) in &by_port {
        let weighted = uses
            .leaving
            .iter()
            .filter_map(|&(link, w)| Some((link, w?)));
        let mut weights = weighted.unique_by(|&(_, weight)| weight);
        let weight = weights.next().map(|(_, weight)| weight);
        if let Some(((link, other), weight)) = weights.next().zip(weight) {
            let cause = format!(
                "`{}` is named on several links with different weights, {weight} and {other}, \
                 but it is one port on a LAN",
                label(port)
            );
            return Err(source.error(link.at, Cause::Ambiguous(cause)));
        }
        let leaving = Vec::from_iter(uses.leaving.iter().map(|&(link, _)| link));
        let inward = one_way(&leaving, [port.0, lan]).map(|mut link| {
            (link.weights[0], link.interfaces[0]) = (weight, port.1.clone());
            link
        });
        match (inward, one_way(&uses.entering, [lan, port.0])) {
            (Some(mut link), Some(back))
                if (link.installed, link.delay) == (back.installed, back.delay) =>
            {
                link.one_way = false;
                new.push(link);
            }
            (inward, outward) => new.extend(inward.into_iter().chain(outward)),
        }
    }
    let links = || segment.iter().map(|&link| &draft.links[link]);
    let mut notice = format!(
        "`{}` stands for {} links that share interfaces, from `{}` on; its ports are {}",
        draft.nodes[lan].name,
        segment.len(),
        excerpt(&draft.links[segment[0]].name),
        by_port
            .keys()
            .take(8)
            .map(|port| format!("`{}`", label(port)))
            .join(", ")
    );
    if by_port.len() > 8 {
        notice += ", ...";
    }
    if !links().map(|link| (link.installed, link.delay)).all_equal() {
        notice += "; each has the greatest capacity of its links, and half their greatest delay";
    }
    draft.note(notice);
    for mut link in new {
        let (name, at) = (draft.name_by_ends(link.ends), link.at);
        let numbered = (2..).map(|number| format!("{name}_{number}"));
        let mut candidates = std::iter::once(name.clone()).chain(numbered);
        link.name = candidates
            .find(|name| names.insert(name.clone()))
            .unwrap_or_default();
        draft
            .add_link(link)
            .map_err(|cause| source.error(at, cause))?;
    }
    Ok(())
}

/// One direction of a port, which `links` use; `None` if there are none.
fn one_way(links: &[&DraftLink], ends: [usize; 2]) -> Option<DraftLink> {
    let greatest = |a: Decimal, b: Decimal| if b.to_f64() > a.to_f64() { b } else { a };
    let delays: Option<Vec<_>> = links.iter().map(|link| link.delay).collect();
    let delay = delays.into_iter().flatten().reduce(greatest);
    Some(DraftLink {
        installed: links.iter().map(|link| link.installed).reduce(greatest)?,
        at: links[0].at,
        area: links[0].area,
        ends,
        delay: delay.and_then(half),
        one_way: true,
        ..DraftLink::default()
    })
}

/// Each of its two ports takes this much of the `delay` across a LAN.
pub(super) fn half(delay: Decimal) -> Option<Decimal> {
    delay.checked_mul(Decimal::new(5, -1))
}

/// Puts each LAN that has no position in the middle of its routers, if they have one.
pub(super) fn place(draft: &mut Draft) {
    let ends = (draft.links.iter()).flat_map(|link| [link.ends, [link.ends[1], link.ends[0]]]);
    let ports =
        ends.filter(|&[end, _]| draft.nodes[end].lan && draft.nodes[end].position.is_none());
    for (lan, routers) in ports
        .unique()
        .map(Into::into)
        .into_group_map::<usize, usize>()
    {
        let count = routers.len() as f64;
        let middle = routers.iter().try_fold((0.0, 0.0), |sum, &router| {
            let (x, y) = draft.nodes[router].position?;
            Some((sum.0 + x / count, sum.1 + y / count))
        });
        draft.nodes[lan].position = middle;
    }
}
