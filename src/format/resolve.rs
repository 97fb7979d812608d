//! From the names in a weights or paths file to the arcs and pairs of an instance.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::error::excerpt;
use super::names::Lookup;
use super::table::{Column, Row};
use super::{Cause, ReadError};
use crate::{ArcId, Instance, LinkId, NodeId, PairId, PinnedPath};

/// Finds nodes, links and arcs.
pub(super) struct Names<'a> {
    instance: &'a Instance,
    nodes: Lookup<'a>,
    /// The names of the links and of their members, which `links` and `link_aliases` point into.
    link_names: Vec<(&'a str, LinkId, Option<usize>)>,
    links: Lookup<'a>,
    link_aliases: OnceCell<HashMap<String, usize>>,
}

impl<'a> Names<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut link_names = Vec::new();
        for (link, id) in instance.links().iter().zip((0..).map(LinkId::new)) {
            link_names.push((&*link.name, id, None));
            let members = link.members.iter().enumerate();
            link_names.extend(members.map(|(at, member)| (&*member.name, id, Some(at))));
        }
        Self {
            instance,
            nodes: Lookup::new(instance.nodes().iter().map(|node| &*node.name))
                .with_aliases(instance.nodes().iter().map(|node| node.alias.as_deref())),
            link_aliases: OnceCell::new(),
            links: Lookup::new(link_names.iter().map(|entry| entry.0)),
            link_names,
        }
    }

    pub fn node(&self, name: &str) -> Result<NodeId, Cause> {
        self.nodes.find("node", name).map(NodeId::new)
    }

    /// The link of this name, or the bundle that has it as a member.
    pub fn link(&self, name: &str) -> Result<LinkId, Cause> {
        self.member(name).map(|(link, _)| link)
    }

    /// Like [`Self::link`], with the position of the member if the name is one's.
    pub fn member(&self, name: &str) -> Result<(LinkId, Option<usize>), Cause> {
        let instance = self.instance;
        let with_ends = |&(name, link, _): &(&'a str, LinkId, _)| {
            let arc = &instance[instance[link].forward];
            // A member may have been listed from either end.
            [(name, [arc.from, arc.to]), (name, [arc.to, arc.from])]
        };
        let aliases = || aliases(instance, self.link_names.iter().flat_map(with_ends));
        let by_alias = || Some(self.link_aliases.get_or_init(aliases).get(name.trim())? / 2);
        let found = self.links.get(name).or_else(by_alias);
        let (_, link, member) =
            self.link_names[found.map_or_else(|| self.links.find("link", name), Ok)?];
        Ok((link, member))
    }

    /// The link, if it is named, and the two nodes in a row of a table.
    pub fn in_row(
        &self,
        row: &Row,
        link: Option<Column>,
        [from, to]: [Column; 2],
    ) -> Result<(Option<LinkId>, NodeId, NodeId), ReadError> {
        let node = |column| row.lookup(column, |name| self.node(name));
        Ok((
            row.lookup_optional(link, |name| self.link(name))?,
            node(from)?,
            node(to)?,
        ))
    }

    /// The arc from one node to another; among parallel ones, that of `link`.
    pub fn arc(&self, link: Option<LinkId>, from: NodeId, to: NodeId) -> Result<ArcId, Cause> {
        let instance = self.instance;
        let fits = |&arc: &ArcId| {
            instance[arc].to == to && link.is_none_or(|link| instance[arc].link == link)
        };
        let mut arcs = instance.arcs_out(from).iter().copied().filter(fits);
        let ends = || self.ends(from, to);
        match (arcs.next(), arcs.next(), link) {
            (Some(only), None, _) => Ok(only),
            (Some(_), Some(_), _) => Err(Cause::Ambiguous(format!(
                "several links lead {}: name the link",
                ends()
            ))),
            (None, _, None) => Err(Cause::Mismatch(format!("no link leads {}", ends()))),
            (None, _, Some(link)) => {
                let name = excerpt(&instance[link].name);
                Err(Cause::Mismatch(format!(
                    "link `{name}` does not lead {}",
                    ends()
                )))
            }
        }
    }

    /// Like [`Self::arc`], but between two routers without a link it is the way across their LAN:
    /// the port, and the arc that leaves the LAN.
    pub fn hop(
        &self,
        link: Option<LinkId>,
        from: NodeId,
        to: NodeId,
    ) -> Result<(ArcId, Option<ArcId>), Cause> {
        let instance = self.instance;
        let fault = match self.arc(link, from, to) {
            Err(fault @ Cause::Mismatch(_)) => fault,
            direct => return direct.map(|arc| (arc, None)),
        };
        let ports = instance.arcs_out(from).iter().copied().filter(|&port| {
            instance.enters_lan(port) && from != to && link.is_none_or(|l| instance[port].link == l)
        });
        let mut ways = ports.flat_map(|port| {
            let exits = instance.arcs_out(instance[port].to).iter();
            let exits = exits.filter(|&&exit| instance[exit].to == to);
            exits.map(move |&exit| (port, Some(exit)))
        });
        match (ways.next(), ways.next()) {
            (Some(_), Some(_)) => Err(Cause::Ambiguous(format!(
                "several ways across a LAN lead {}: name the LAN",
                self.ends(from, to)
            ))),
            (way, _) => way.ok_or(fault),
        }
    }

    fn ends(&self, from: NodeId, to: NodeId) -> String {
        let [from, to] = [from, to].map(|node| excerpt(&self.instance[node].name));
        format!("from `{from}` to `{to}`")
    }
}

/// A link or demand that is named after its ends, as `Ash_Birch_2`, also goes by their aliases, as
/// `0_1_2`. Returns the first position of each such name.
fn aliases<'a>(
    instance: &Instance,
    items: impl Iterator<Item = (&'a str, [NodeId; 2])>,
) -> HashMap<String, usize> {
    let mut aliases = HashMap::new();
    for (index, (name, ends)) in items.enumerate() {
        let [from, to] = ends.map(|end| &instance[end]);
        let rest = name
            .strip_prefix(&from.name)
            .and_then(|rest| rest.strip_prefix('_'));
        let suffix = rest.and_then(|rest| rest.strip_prefix(&to.name));
        if let Some(suffix) = suffix.filter(|_| from.alias.is_some() || to.alias.is_some()) {
            let [from, to] = [from, to].map(|node| node.alias.as_ref().unwrap_or(&node.name));
            aliases
                .entry(format!("{from}_{to}{suffix}"))
                .or_insert(index);
        }
    }
    aliases
}

/// Collects the paths of a file.
pub(super) struct Pins<'a> {
    pub names: &'a Names<'a>,
    demands: OnceCell<Demands<'a>>,
    /// How many paths each demand id has had.
    listings: HashMap<usize, usize>,
    paths: Vec<PinnedPath>,
}

/// Ids repeat across traffic matrices, so one may stand for several pairs.
struct Demands<'a> {
    ids: Lookup<'a>,
    aliases: HashMap<String, usize>,
    /// By the first demand with the id, in the order of the demands.
    pairs: Vec<Vec<PairId>>,
}

impl<'a> Pins<'a> {
    pub fn new(names: &'a Names<'a>) -> Self {
        Self {
            names,
            demands: OnceCell::new(),
            listings: HashMap::new(),
            paths: Vec::new(),
        }
    }

    /// The first demand with this id, and the pairs of all of them.
    fn demand(&self, id: &str) -> Result<(usize, &[PairId]), Cause> {
        let demands = self.demands.get_or_init(|| {
            let all = self.names.instance.demands();
            let ids = Lookup::new(all.iter().map(|demand| &*demand.name));
            let mut pairs = vec![Vec::new(); all.len()];
            for demand in all.iter().unique_by(|demand| (&demand.name, demand.pair)) {
                if let Some(first) = ids.get(&demand.name) {
                    pairs[first].push(demand.pair);
                }
            }
            let instance = self.names.instance;
            let ends = |pair: PairId| [instance[pair].source, instance[pair].target];
            let aliases = aliases(
                instance,
                all.iter().map(|demand| (&*demand.name, ends(demand.pair))),
            );
            Demands {
                ids,
                aliases,
                pairs,
            }
        });
        let all = self.names.instance.demands();
        let by_alias = demands
            .aliases
            .get(id.trim())
            .filter(|_| demands.ids.get(id).is_none());
        let id = by_alias.map_or(id, |&index| &all[index].name);
        let first = demands.ids.find("demand", id)?;
        Ok((first, &demands.pairs[first]))
    }

    /// Adds a path that is given by its nodes, its links, or both.
    pub fn add(
        &mut self,
        demand: Option<&str>,
        nodes: &[NodeId],
        links: &[LinkId],
    ) -> Result<(), Cause> {
        if let Some(demand) = demand.filter(|_| nodes.is_empty() && !links.is_empty()) {
            return self.add_links(demand, links);
        }
        if !links.is_empty() && links.len() + 1 != nodes.len() {
            return Err(Cause::Mismatch(format!(
                "a path of {} nodes cannot have {} links",
                nodes.len(),
                links.len()
            )));
        }
        let hops = nodes.windows(2).enumerate();
        let hops =
            hops.map(|(hop, ends)| self.names.hop(links.get(hop).copied(), ends[0], ends[1]));
        let arcs = hops.map_ok(|(first, second)| std::iter::once(first).chain(second));
        self.add_arcs(demand, arcs.flatten_ok().try_collect()?)
    }

    /// Adds a path of the pair at its ends, to which `demand` must belong.
    pub fn add_arcs(&mut self, demand: Option<&str>, arcs: Vec<ArcId>) -> Result<(), Cause> {
        let instance = self.names.instance;
        let Some((&first, &last)) = arcs.first().zip(arcs.last()) else {
            return Err(Cause::Missing("a path needs at least two nodes".into()));
        };
        let (source, target) = (instance[first].from, instance[last].to);
        let ends = || self.names.ends(source, target);
        if !instance.is_path(source, target, &arcs) {
            return Err(Cause::Mismatch(format!(
                "the path {} has a gap or visits a node twice",
                ends()
            )));
        }
        let pair = instance.find_pair(source, target);
        if let Some(id) = demand {
            let (_, pairs) = self.demand(id)?;
            if pair.is_none_or(|pair| !pairs.contains(&pair)) {
                let (demand, path) = (self.describe(id, pairs[0]), ends());
                return Err(Cause::Mismatch(format!(
                    "{demand}, but its path leads {path}"
                )));
            }
        }
        let pair = pair.ok_or_else(|| Cause::Mismatch(format!("no demand runs {}", ends())))?;
        self.paths.push(PinnedPath::new(pair, arcs));
        Ok(())
    }

    /// Adds a path that is given by its links, from either end.
    pub fn add_links(&mut self, demand: &str, links: &[LinkId]) -> Result<(), Cause> {
        let (first, pairs) = self.demand(demand)?;
        // Where an id has several pairs, its n-th path is first tried on the n-th of them.
        let earlier = self.listings.get(&first).copied().unwrap_or(0);
        let mut candidates = pairs
            .iter()
            .cycle()
            .skip(earlier % pairs.len())
            .take(pairs.len());
        let path = candidates.find_map(|&pair| {
            self.walk(pair, links.iter())
                .or_else(|| self.walk(pair, links.iter().rev()))
        });
        let path = path.ok_or_else(|| {
            let demand = self.describe(demand, pairs[0]);
            Cause::Mismatch(format!(
                "{demand}, and these links are no path between the two"
            ))
        })?;
        self.listings.insert(first, earlier + 1);
        self.paths.push(path);
        Ok(())
    }

    fn walk<'b>(
        &self,
        pair: PairId,
        links: impl Iterator<Item = &'b LinkId>,
    ) -> Option<PinnedPath> {
        let instance = self.names.instance;
        let (source, target) = (instance[pair].source, instance[pair].target);
        let (mut at, mut arcs) = (source, Vec::new());
        for link in links.map(|&link| &instance[link]) {
            let mut directions = std::iter::once(link.forward).chain(link.backward);
            let arc = directions.find(|&arc| instance[arc].from == at)?;
            at = instance[arc].to;
            arcs.push(arc);
        }
        instance
            .is_path(source, target, &arcs)
            .then(|| PinnedPath::new(pair, arcs))
    }

    fn describe(&self, id: &str, pair: PairId) -> String {
        let pair = &self.names.instance[pair];
        format!(
            "demand `{}` runs {}",
            excerpt(id.trim()),
            self.names.ends(pair.source, pair.target)
        )
    }

    /// The paths in the order of the file. The demands of one pair repeat theirs, which is kept once.
    pub fn finish(self) -> Vec<PinnedPath> {
        let mut seen = HashSet::new();
        let fresh: Vec<_> = self
            .paths
            .iter()
            .map(|path| seen.insert(&path.arcs))
            .collect();
        self.paths
            .into_iter()
            .zip(fresh)
            .filter_map(|(path, fresh)| fresh.then_some(path))
            .collect()
    }
}
