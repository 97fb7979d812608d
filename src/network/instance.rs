//! A network with its demands, in scaled integers.

use std::ops::Index;

use super::scale::Scale;
use super::volume_table::Volumes;
use super::{ArcId, Area, Decimal, DemandId, LinkId, NodeId, PairId};

/// A router, or the pseudonode of a LAN.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Unique among the nodes.
    pub name: String,
    /// A second name by which files may refer to it: its id in a graph, beside its label.
    pub alias: Option<String>,
    /// Longitude and latitude, or pixels. It is for drawing only.
    pub position: Option<(f64, f64)>,
    /// It stands for a LAN; see [`InstanceBuilder::lan`](super::InstanceBuilder::lan).
    pub lan: bool,
}

/// A link as the input lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// Unique among the links.
    pub name: String,
    /// The arc in the listed direction.
    pub forward: ArcId,
    /// The opposite arc, unless the link is one-way.
    pub backward: Option<ArcId>,
    /// The parallel links that it stands for if it is a bundle, and else none.
    pub members: Vec<Member>,
    /// Its OSPF area or IS-IS level, if the input states one.
    pub area: Option<Area>,
}

/// One of the parallel links of a bundle.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// Its name in the input.
    pub name: String,
    /// Its interfaces at the start and at the end of the bundle's [`forward`](Link::forward) arc.
    pub interfaces: [Option<String>; 2],
}

/// One direction of a link. Its ends differ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arc {
    /// The link that it belongs to.
    pub link: LinkId,
    /// Where it starts.
    pub from: NodeId,
    /// Where it ends.
    pub to: NodeId,
    /// In the units of [`Instance::traffic`]. An arc without capacity carries no demand.
    pub capacity: u64,
    /// The number of equal parallel links that share the capacity: 1 unless it is a bundle.
    pub members: u32,
    /// In the units of [`Instance::delay`].
    pub delay: u64,
    /// The other direction of its link. Of one-way links, the i-th from u to v pairs with the
    /// i-th from v to u.
    pub reverse: Option<ArcId>,
    /// The weight that the input gives it. Out of a LAN it is always `Some(0)`.
    pub weight: Option<u32>,
    /// The name of the interface on `from`. Those of a bundle are in [`Instance::members`].
    pub interface: Option<String>,
}

/// A demand as the input lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Demand {
    /// Its id in the input.
    pub name: String,
    /// Its source and target.
    pub pair: PairId,
    /// The traffic matrix that it belongs to, counted from 0.
    pub matrix: usize,
    /// In the units of [`Instance::traffic`].
    pub volume: u64,
    /// The most delay that its path may have, in the units of [`Instance::delay`].
    pub max_delay: Option<u64>,
    /// The most hops that its path may have: one for each link, and one for crossing a LAN.
    pub max_hops: Option<u32>,
}

/// The demands from one node to another. They share a path, so their least bounds hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pair {
    /// Where the path starts.
    pub source: NodeId,
    /// Where the path ends; never the source.
    pub target: NodeId,
    /// The least delay bound of its demands.
    pub max_delay: Option<u64>,
    /// The least hop limit of its demands.
    pub max_hops: Option<u32>,
    /// The first of its demands, by which messages name it.
    pub first_demand: DemandId,
}

/// A network with its demands. Index it by any id: `instance[arc].capacity`.
///
/// All quantities are integers. The sum of all volumes, the sum of all delays and each capacity
/// are below 2^60.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub(super) nodes: Vec<Node>,
    pub(super) links: Vec<Link>,
    pub(super) arcs: Vec<Arc>,
    pub(super) demands: Vec<Demand>,
    /// Sorted by target, then by source.
    pub(super) pairs: Vec<Pair>,
    pub(super) volumes: Volumes,
    pub(super) arcs_out: Vec<Vec<ArcId>>,
    pub(super) arcs_in: Vec<Vec<ArcId>>,
    pub(super) traffic_scale: Scale,
    pub(super) delay_scale: Scale,
    pub(super) has_delays: bool,
    pub(super) notices: Vec<String>,
}

impl Instance {
    /// The nodes, in input order.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The links, in input order.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The arcs: for each link its listed direction, then the opposite one if it has that.
    pub fn arcs(&self) -> &[Arc] {
        &self.arcs
    }

    /// The demands, in input order.
    pub fn demands(&self) -> &[Demand] {
        &self.demands
    }

    /// The node pairs with demands, sorted by target and then by source.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// The ids of [`Self::nodes`].
    pub fn node_ids(
        &self,
    ) -> impl ExactSizeIterator<Item = NodeId> + DoubleEndedIterator + Clone + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    /// The ids of [`Self::arcs`].
    pub fn arc_ids(
        &self,
    ) -> impl ExactSizeIterator<Item = ArcId> + DoubleEndedIterator + Clone + use<> {
        (0..self.arcs.len()).map(ArcId::new)
    }

    /// The ids of [`Self::pairs`].
    pub fn pair_ids(
        &self,
    ) -> impl ExactSizeIterator<Item = PairId> + DoubleEndedIterator + Clone + use<> {
        (0..self.pairs.len()).map(PairId::new)
    }

    /// The arcs that leave a node.
    pub fn arcs_out(&self, node: NodeId) -> &[ArcId] {
        &self.arcs_out[node.index()]
    }

    /// The arcs that enter a node.
    pub fn arcs_in(&self, node: NodeId) -> &[ArcId] {
        &self.arcs_in[node.index()]
    }

    /// The node of this name.
    pub fn find_node(&self, name: &str) -> Option<NodeId> {
        self.nodes
            .iter()
            .position(|node| node.name == name)
            .map(NodeId::new)
    }

    /// The pair from `source` to `target`, if it has a demand.
    pub fn find_pair(&self, source: NodeId, target: NodeId) -> Option<PairId> {
        let key = |pair: &Pair| (pair.target, pair.source);
        self.pairs
            .binary_search_by_key(&(target, source), key)
            .ok()
            .map(PairId::new)
    }

    /// A capacity, volume or load in the units of the input.
    pub fn traffic(&self, scaled: u64) -> Decimal {
        self.traffic_scale.decimal(scaled)
    }

    /// The power of ten by which capacities and volumes were scaled.
    pub(crate) fn traffic_places(&self) -> i32 {
        self.traffic_scale.places
    }

    /// A delay or delay bound in the units of the input.
    pub fn delay(&self, scaled: u64) -> Decimal {
        self.delay_scale.decimal(scaled)
    }

    /// Whether the input gives link delays. Without them every delay is 0.
    pub fn has_delays(&self) -> bool {
        self.has_delays
    }

    /// What was dropped or rounded when the instance was built.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The rounding that was applied, in words. Every result is exact for the rounded numbers.
    pub(crate) fn roundings(&self) -> Vec<String> {
        let kinds = [
            (self.traffic_scale, "capacities and volumes", "rounded"),
            (self.delay_scale, "delays", "rounded down"),
        ];
        let rounded = kinds.iter().filter(|(scale, ..)| scale.rounds);
        rounded
            .map(|(scale, what, how)| {
                let power = -scale.places;
                format!("{what} have too many digits: {how} to multiples of 1e{power}")
            })
            .collect()
    }

    /// The steps of one search for all shortest paths to a target.
    pub(crate) fn search_steps(&self) -> usize {
        self.nodes.len() + self.arcs.len()
    }

    /// The pairs that end at `target`, as a range of [`PairId::index`].
    pub(crate) fn pairs_to(&self, target: NodeId) -> std::ops::Range<usize> {
        let start = self.pairs.partition_point(|pair| pair.target < target);
        start..self.pairs.partition_point(|pair| pair.target <= target)
    }

    /// Whether `arcs` lead from `source` to `target` without visiting a node twice.
    pub(crate) fn is_path(&self, source: NodeId, target: NodeId, arcs: &[ArcId]) -> bool {
        let mut visited = std::collections::BTreeSet::from([source]);
        let end = arcs.iter().try_fold(source, |at, arc| {
            let arc = self.arcs.get(arc.index())?;
            (arc.from == at && visited.insert(arc.to)).then_some(arc.to)
        });
        end == Some(target)
    }
}

macro_rules! index_by {
    ($($id:ty => $item:ty, $table:ident;)*) => {$(
        impl Index<$id> for Instance {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$table[id.index()]
            }
        }
    )*};
}

index_by! {
    NodeId => Node, nodes;
    LinkId => Link, links;
    ArcId => Arc, arcs;
    DemandId => Demand, demands;
    PairId => Pair, pairs;
}
