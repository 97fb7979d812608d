//! Bundles: equal parallel links that act as one link with one weight.
//!
//! Routers split equally over next hops of equal cost, so each member carries the same load and
//! has the utilisation of the whole. Beside other next hops a bundle counts once for each member.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;
use itertools::Itertools;

use super::{Arc, ArcId, Instance, Link, LinkId, Member, NodeId};

impl Arc {
    /// Its capacity while only `members` of its members are up.
    pub(crate) fn capacity_of(&self, members: u32) -> u64 {
        self.capacity / u64::from(self.members) * u64::from(members)
    }

    /// Leaves it `members` of its members, at least one.
    pub(crate) fn keep_members(&mut self, members: u32) {
        (self.capacity, self.members) = (self.capacity_of(members), members);
    }
}

impl Instance {
    /// Whether some link is a bundle.
    pub fn has_bundles(&self) -> bool {
        self.arcs.iter().any(|arc| arc.members > 1)
    }

    /// The links of the input that an arc stands for, each with its interface at the arc's start.
    pub fn members(&self, arc: ArcId) -> Vec<(&str, Option<&str>)> {
        let link = &self[self[arc].link];
        if link.members.is_empty() {
            return vec![(&link.name, self[arc].interface.as_deref())];
        }
        let side = usize::from(arc != link.forward);
        let members = link.members.iter();
        Vec::from_iter(members.map(|member| (&*member.name, member.interfaces[side].as_deref())))
    }

    /// Whether the input leaves an interface of the arc, or of one of its members, without a name.
    pub fn lacks_interface(&self, arc: ArcId) -> bool {
        self.members(arc).iter().any(|member| member.1.is_none())
    }

    /// Joins the parallel links that agree in each direction's capacity, delay and weight, and in
    /// their area. A one-way link must agree in its reverse too, and ports on a LAN stay as they are.
    pub(super) fn bundle(&mut self) {
        let mut groups = IndexMap::<_, Vec<&Link>>::new();
        for (index, link) in self.links.iter().enumerate() {
            let arc = &self[link.forward];
            let side = |arc: &Arc| {
                (
                    arc.from,
                    arc.to,
                    arc.capacity,
                    arc.delay,
                    arc.weight,
                    self[arc.link].area,
                )
            };
            let mut sides = [Some(side(arc)), arc.reverse.map(|back| side(&self[back]))];
            if link.backward.is_some() && arc.from > arc.to {
                sides.reverse();
            }
            let port = (self[arc.from].lan || self[arc.to].lan).then_some(index);
            let key = (sides, link.backward.is_some(), port);
            groups.entry(key).or_default().push(link);
        }
        let names = self.links.iter().map(|link| link.name.clone());
        let mut taken: HashSet<_> = names.collect();
        let joined = groups.values().map(|group| {
            let (mut link, mut arcs) = (group[0].clone(), self.arcs_of(group[0]));
            if let [_, _, ..] = group[..] {
                link.name = name_of(group);
                while !taken.insert(link.name.clone()) {
                    link.name.push('+');
                }
                link.members =
                    Vec::from_iter(group.iter().map(|member| self.member(member, arcs[0].from)));
                for arc in &mut arcs {
                    // All capacities together are below 2^60.
                    arc.capacity *= group.len() as u64;
                    (arc.members, arc.interface) = (group.len() as u32, None);
                }
            }
            (link, arcs, 0)
        });
        self.set_links(joined.collect());
        self.notices.extend(self.unequal_parallels());
    }

    /// The same with a link for each member of a bundle.
    pub(crate) fn unbundled(&self) -> Self {
        let mut links = Vec::new();
        for link in &self.links {
            links.extend(
                link.members
                    .is_empty()
                    .then(|| (link.clone(), self.arcs_of(link), 0)),
            );
            for (position, member) in link.members.iter().enumerate() {
                let mut arcs = self.arcs_of(link);
                for (arc, interface) in arcs.iter_mut().zip(&member.interfaces) {
                    arc.keep_members(1);
                    arc.interface.clone_from(interface);
                }
                let (name, members) = (member.name.clone(), Vec::new());
                links.push((
                    Link {
                        name,
                        members,
                        ..*link
                    },
                    arcs,
                    position,
                ));
            }
        }
        let mut apart = self.clone();
        apart.set_links(links);
        apart
    }

    fn arcs_of(&self, link: &Link) -> Vec<Arc> {
        let arcs = std::iter::once(link.forward).chain(link.backward);
        arcs.map(|arc| self[arc].clone()).collect()
    }

    /// `link` as a member of a bundle that is listed from `start`.
    fn member(&self, link: &Link, start: NodeId) -> Member {
        let interface = |arc: Option<ArcId>| self[arc?].interface.clone();
        let mut interfaces = [Some(link.forward), link.backward].map(interface);
        if self[link.forward].from != start {
            interfaces.reverse();
        }
        let name = link.name.clone();
        Member { name, interfaces }
    }

    /// Numbers links and arcs anew. They come with their old ids, and with a number that tells apart
    /// the copies of one link.
    fn set_links(&mut self, links: Vec<(Link, Vec<Arc>, usize)>) {
        let (mut new_ids, mut copies) = (HashMap::new(), Vec::new());
        (self.links, self.arcs) = (Vec::new(), Vec::new());
        (self.arcs_out.iter_mut().chain(&mut self.arcs_in)).for_each(Vec::clear);
        for (mut link, arcs, copy) in links {
            let ids = std::iter::once(&mut link.forward).chain(&mut link.backward);
            for (id, mut arc) in ids.zip(arcs) {
                let old = std::mem::replace(id, ArcId::new(self.arcs.len()));
                new_ids.insert((old, copy), *id);
                self.arcs_out[arc.from.index()].push(*id);
                self.arcs_in[arc.to.index()].push(*id);
                arc.link = LinkId::new(self.links.len());
                self.arcs.push(arc);
                copies.push(copy);
            }
            self.links.push(link);
        }
        // The i-th link from u to v pairs with the i-th back, so the first members are each other's reverse.
        for (arc, copy) in self.arcs.iter_mut().zip(copies) {
            arc.reverse = arc.reverse.map(|old| new_ids[&(old, copy)]);
        }
    }

    fn unequal_parallels(&self) -> Option<String> {
        let arcs = (self.arcs.iter()).filter(|arc| !self[arc.from].lan && !self[arc.to].lan);
        let mut first = HashMap::new();
        let later = arcs.filter_map(|arc| Some((first.insert((arc.from, arc.to), arc)?, arc)));
        let later = later.unique_by(|(arc, _)| (arc.from.min(arc.to), arc.from.max(arc.to)));
        let later = later.collect_vec();
        let &(one, other) = later.first()?;
        let differences = [
            (one.capacity_of(1) != other.capacity_of(1), "capacity"),
            (one.weight != other.weight, "weight"),
            (one.delay != other.delay, "delay"),
            (self[one.link].area != self[other.link].area, "area"),
        ];
        let difference = differences.iter().find(|(differs, _)| *differs);
        Some(format!(
            "unequal parallel links stay apart between {} of the node pairs: `{}` and `{}` differ in {}",
            later.len(),
            self[one.link].name,
            self[other.link].name,
            difference.map_or("the opposite direction", |found| found.1)
        ))
    }
}

/// `a+b`, `a+b+c`, or `a+...+z`.
fn name_of(members: &[&Link]) -> String {
    match members {
        [first, _, _, .., last] => format!("{}+...+{}", first.name, last.name),
        _ => members.iter().map(|link| &link.name).join("+"),
    }
}
