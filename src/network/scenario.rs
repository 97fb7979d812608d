//! Failures that one set of weights must survive.

use itertools::{Either, Itertools};
use serde::{Deserialize, Serialize};

use super::{ArcId, Instance, LinkId, NodeId};

/// Something that fails as a whole. The weights stay, and the routers find new shortest paths.
///
/// A demand that is left without a path over arcs with capacity is cut off: it carries no traffic
/// in that state, and is no violation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scenario {
    /// Both directions of a link. A one-way link takes its [`reverse`](super::Arc::reverse) along.
    /// A bundle loses one member.
    Link(LinkId),
    /// A router, with its links and its own demands.
    Node(NodeId),
    /// A shared-risk group. Make one with [`Scenario::group`].
    #[non_exhaustive]
    Group {
        /// What reports call it.
        name: String,
        /// The links that fail together. A bundle loses one member each time that it, or its
        /// reverse, is listed.
        links: Vec<LinkId>,
    },
}

impl Scenario {
    /// The failure of each link. Two opposite one-way links count as one.
    pub fn links(instance: &Instance) -> Vec<Self> {
        Self::failing_links(instance).map(Self::Link).collect()
    }

    pub(crate) fn failing_links(instance: &Instance) -> impl Iterator<Item = LinkId> {
        let leads = |&arc: &ArcId| instance[arc].reverse.is_none_or(|reverse| arc < reverse);
        let arcs = instance.arc_ids().filter(leads);
        arcs.map(|arc| instance[arc].link)
    }

    /// The failure of each router.
    pub fn nodes(instance: &Instance) -> Vec<Self> {
        let routers = instance.node_ids().filter(|&node| !instance[node].lan);
        routers.map(Self::Node).collect()
    }

    /// The failure of all these links at once.
    pub fn group(name: impl Into<String>, links: impl IntoIterator<Item = LinkId>) -> Self {
        Self::Group {
            name: name.into(),
            links: links.into_iter().collect(),
        }
    }

    /// The arcs that go down, sorted. An id that `instance` does not have adds none.
    pub fn arcs(&self, instance: &Instance) -> Vec<ArcId> {
        let arcs = self.remaining(instance);
        Vec::from_iter(arcs.filter_map(|(arc, members)| (members == 0).then_some(arc)))
    }

    /// The arcs of bundles that lose members and stay up, sorted, each with the members that remain.
    pub fn reduced(&self, instance: &Instance) -> Vec<(ArcId, u32)> {
        Vec::from_iter(self.remaining(instance).filter(|&(_, members)| members > 0))
    }

    /// By arc, the number of members that are up.
    pub(crate) fn members(failure: Option<&Self>, instance: &Instance) -> Vec<u32> {
        let mut members = Vec::from_iter(instance.arcs().iter().map(|arc| arc.members));
        for (arc, left) in failure.iter().flat_map(|one| one.remaining(instance)) {
            members[arc.index()] = left;
        }
        members
    }

    /// The arcs that it hits, sorted, each with the members that remain.
    fn remaining(&self, instance: &Instance) -> impl Iterator<Item = (ArcId, u32)> {
        let links = match self {
            Self::Link(link) => std::slice::from_ref(link),
            Self::Group { links, .. } => links,
            Self::Node(node) if self.fits(instance) => {
                let arcs = [instance.arcs_out(*node), instance.arcs_in(*node)].concat();
                return Either::Left(arcs.into_iter().sorted().map(|arc| (arc, 0)));
            }
            Self::Node(_) => &[],
        };
        let links = links
            .iter()
            .filter_map(|id| instance.links().get(id.index()));
        let arcs = links.flat_map(|link| [Some(link.forward), instance[link.forward].reverse]);
        let hits = arcs.flatten().sorted().dedup_with_count();
        let left = |arc: ArcId, hits| (instance[arc].members as usize).saturating_sub(hits) as u32;
        Either::Right(hits.map(move |(hits, arc)| (arc, left(arc, hits))))
    }

    /// Whether `instance` has every node and link that it names.
    pub(crate) fn fits(&self, instance: &Instance) -> bool {
        let known = |link: &LinkId| link.index() < instance.links().len();
        match self {
            Self::Link(link) => known(link),
            Self::Node(node) => node.index() < instance.nodes().len(),
            Self::Group { links, .. } => links.iter().all(known),
        }
    }

    /// `link L3`, `node Berlin` or `group duct-7`, in the names of `instance`.
    pub fn describe(&self, instance: &Instance) -> String {
        match self {
            Self::Group { name, .. } => format!("group {name}"),
            _ if !self.fits(instance) => "something that the network does not have".into(),
            Self::Link(link) if !instance[*link].members.is_empty() => {
                format!("one link of {}", instance[*link].name)
            }
            Self::Link(link) => format!("link {}", instance[*link].name),
            Self::Node(node) => format!("node {}", instance[*node].name),
        }
    }
}
