//! Instances, weights and routings, at the root of the crate.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Index;
use std::str::FromStr;

use uspr::{
    Arc, ArcId, BuildError, Constraints, Decimal, Demand, DemandId, DemandSpec, Instance,
    InstanceBuilder, Link, LinkId, LinkSpec, Node, NodeId, NumberError, Pair, PairId, PinnedPath,
    Ratio, Routing, Solution, Weights, petgraph,
};

use super::{Auto, Data, Serde};

fn arc_type() {
    implements! { Arc: Data + Eq }
    fields! { Arc { link: LinkId, from: NodeId, to: NodeId, capacity: u64, delay: u64,
    reverse: Option<ArcId>, weight: Option<u32>, interface: Option<String>, .. } }
}

fn arc_id_type() {
    implements! { ArcId: Serde + Data + Copy + Eq + PartialOrd + Ord + Hash }
    const _: ArcId = ArcId::new(0_usize);
    const _: usize = ArcId::new(0).index();
}

fn build_error_type() {
    implements! { BuildError: Data + Eq + Error + Display }
    let _: fn(String) -> _ = BuildError::UnknownNode;
    let _: fn(String) -> _ = BuildError::DuplicateNode;
    let _: fn(String) -> _ = BuildError::DuplicateLink;
    let _: fn(String) -> _ = BuildError::Loop;
    let _: fn(String) -> _ = BuildError::BoundWithoutDelays;
    fields! { BuildError::TooFarApart { large: String, small: String } }
}

fn constraints_type() {
    implements! { Constraints: Data + Eq + Default }
    fields! { Constraints { max_weight: u32, max_path_weight: Option<u64>, symmetric: bool,
    fixed: Vec<PinnedPath>, current: Option<Weights>, max_changes: Option<usize>, .. } }
}

fn decimal_type() {
    implements! { Decimal: Data + Copy + Default + Eq + Hash + From<u64> + TryFrom<f64, Error =
    NumberError> + FromStr<Err = NumberError> + Display }
    const _: Decimal = Decimal::ZERO;
    let _: fn(Decimal) -> f64 = Decimal::to_f64;
}

fn demand_type() {
    implements! { Demand: Data + Eq }
    fields! { Demand { name: String, pair: PairId, matrix: usize, volume: u64,
    max_delay: Option<u64>, max_hops: Option<u32>, .. } }
}

fn demand_id_type() {
    implements! { DemandId: Serde + Data + Copy + Eq + PartialOrd + Ord + Hash }
    const _: DemandId = DemandId::new(0_usize);
    const _: usize = DemandId::new(0).index();
}

fn demand_spec_type() {
    implements! { DemandSpec: Auto + Clone + Debug }
    fn max_delay(this: &mut DemandSpec, bound: impl Into<Decimal>) -> &mut DemandSpec {
        DemandSpec::max_delay(this, bound)
    }
    let _: fn(&mut DemandSpec, u32) -> &mut DemandSpec = DemandSpec::max_hops;
    let _: fn(&mut DemandSpec, u16) -> &mut DemandSpec = DemandSpec::matrix;
}

fn instance_type() {
    implements! { Instance: Data + Index<NodeId, Output = Node> + Index<LinkId, Output = Link> +
    Index<ArcId, Output = Arc> + Index<DemandId, Output = Demand> + Index<PairId, Output = Pair>
    }
    let _: fn(&Instance) -> &[Node] = Instance::nodes;
    let _: fn(&Instance) -> &[Link] = Instance::links;
    let _: fn(&Instance) -> &[Arc] = Instance::arcs;
    let _: fn(&Instance) -> &[Demand] = Instance::demands;
    let _: fn(&Instance) -> &[Pair] = Instance::pairs;
    fn node_ids(
        this: &Instance,
    ) -> impl ExactSizeIterator<Item = NodeId> + DoubleEndedIterator + Clone + use<> {
        Instance::node_ids(this)
    }
    fn arc_ids(
        this: &Instance,
    ) -> impl ExactSizeIterator<Item = ArcId> + DoubleEndedIterator + Clone + use<> {
        Instance::arc_ids(this)
    }
    fn pair_ids(
        this: &Instance,
    ) -> impl ExactSizeIterator<Item = PairId> + DoubleEndedIterator + Clone + use<> {
        Instance::pair_ids(this)
    }
    let _: fn(&Instance, NodeId) -> &[ArcId] = Instance::arcs_out;
    let _: fn(&Instance, NodeId) -> &[ArcId] = Instance::arcs_in;
    let _: fn(&Instance, &str) -> Option<NodeId> = Instance::find_node;
    let _: fn(&Instance, NodeId, NodeId) -> Option<PairId> = Instance::find_pair;
    let _: fn(&Instance) -> usize = Instance::matrix_count;
    let _: fn(&Instance, usize) -> &[u64] = Instance::volumes;
    let _: fn(&Instance, u64) -> Decimal = Instance::traffic;
    let _: fn(&Instance, u64) -> Decimal = Instance::delay;
    let _: fn(&Instance) -> bool = Instance::has_delays;
    let _: fn(&Instance) -> &[String] = Instance::notices;
}

fn instance_builder_type() {
    implements! { InstanceBuilder: Auto + Clone + Debug + Default }
    let _: fn() -> InstanceBuilder = InstanceBuilder::new;
    let _: fn(&mut InstanceBuilder, &str) -> NodeId = InstanceBuilder::node;
    let _: fn(&mut InstanceBuilder, &str, f64, f64) -> NodeId = InstanceBuilder::node_at;
    fn link(
        this: &mut InstanceBuilder,
        name: impl Into<String>,
        from: NodeId,
        to: NodeId,
        capacity: impl Into<Decimal>,
    ) -> &mut LinkSpec {
        InstanceBuilder::link(this, name, from, to, capacity)
    }
    fn demand(
        this: &mut InstanceBuilder,
        name: impl Into<String>,
        source: NodeId,
        target: NodeId,
        volume: impl Into<Decimal>,
    ) -> &mut DemandSpec {
        InstanceBuilder::demand(this, name, source, target, volume)
    }
    let _: fn(InstanceBuilder) -> Result<Instance, BuildError> = InstanceBuilder::build;
    fn from_graph<G, C>(
        graph: G,
        capacity: impl FnMut(&G::EdgeWeight) -> C,
    ) -> Result<InstanceBuilder, BuildError>
    where
        G: petgraph::visit::IntoNodeReferences
            + petgraph::visit::IntoEdgeReferences
            + petgraph::visit::NodeIndexable
            + petgraph::visit::GraphProp,
        G::NodeWeight: Display,
        C: Into<Decimal>,
    {
        InstanceBuilder::from_graph(graph, capacity)
    }
    fn from_graph_with_delays<G, C, D>(
        graph: G,
        capacity_and_delay: impl FnMut(&G::EdgeWeight) -> (C, D),
    ) -> Result<InstanceBuilder, BuildError>
    where
        G: petgraph::visit::IntoNodeReferences
            + petgraph::visit::IntoEdgeReferences
            + petgraph::visit::NodeIndexable
            + petgraph::visit::GraphProp,
        G::NodeWeight: Display,
        C: Into<Decimal>,
        D: Into<Decimal>,
    {
        InstanceBuilder::from_graph_with_delays(graph, capacity_and_delay)
    }
}

fn link_type() {
    implements! { Link: Data + Eq }
    fields! { Link { name: String, forward: ArcId, backward: Option<ArcId>, .. } }
}

fn link_id_type() {
    implements! { LinkId: Serde + Data + Copy + Eq + PartialOrd + Ord + Hash }
    const _: LinkId = LinkId::new(0_usize);
    const _: usize = LinkId::new(0).index();
}

fn link_spec_type() {
    implements! { LinkSpec: Auto + Clone + Debug }
    let _: fn(&mut LinkSpec) -> &mut LinkSpec = LinkSpec::one_way;
    fn delay(this: &mut LinkSpec, delay: impl Into<Decimal>) -> &mut LinkSpec {
        LinkSpec::delay(this, delay)
    }
    let _: fn(&mut LinkSpec, Option<u32>, Option<u32>) -> &mut LinkSpec = LinkSpec::weights;
    let _: fn(&mut LinkSpec, Option<String>, Option<String>) -> &mut LinkSpec =
        LinkSpec::interfaces;
}

fn node_type() {
    implements! { Node: Data }
    fields! { Node { name: String, position: Option<(f64, f64)>, .. } }
}

fn node_id_type() {
    implements! { NodeId: Serde + Data + Copy + Eq + PartialOrd + Ord + Hash }
    const _: NodeId = NodeId::new(0_usize);
    const _: usize = NodeId::new(0).index();
}

fn number_error_type() {
    implements! { NumberError: Data + Eq + Error + Display }
    let _: fn(String) -> _ = NumberError::Malformed;
    let _: fn(String) -> _ = NumberError::Negative;
    let _: fn(String) -> _ = NumberError::OutOfRange;
}

fn pair_type() {
    implements! { Pair: Data + Eq }
    fields! { Pair { source: NodeId, target: NodeId, max_delay: Option<u64>, max_hops: Option<u32>,
    first_demand: DemandId, .. } }
}

fn pair_id_type() {
    implements! { PairId: Serde + Data + Copy + Eq + PartialOrd + Ord + Hash }
    const _: PairId = PairId::new(0_usize);
    const _: usize = PairId::new(0).index();
}

fn pinned_path_type() {
    implements! { PinnedPath: Serde + Data + Eq }
    fields! { PinnedPath { pair: PairId, arcs: Vec<ArcId>, .. } }
    let _: fn(PairId, Vec<ArcId>) -> PinnedPath = PinnedPath::new;
}

fn ratio_type() {
    implements! { Ratio: Serde + Data + Copy + Eq + Hash + Ord + PartialOrd + Display + FromStr<Err
    = NumberError> + TryFrom<String, Error = NumberError> }
    const _: Ratio = Ratio::ZERO;
    let _: fn(u64, u64) -> Option<Ratio> = Ratio::new;
    let _: fn(Ratio) -> u64 = Ratio::numerator;
    let _: fn(Ratio) -> u64 = Ratio::denominator;
    let _: fn(Ratio) -> f64 = Ratio::to_f64;
    implements!(String: From<Ratio>);
}

fn routing_type() {
    implements! { Routing: Serde + Data + Default + Eq + From<Vec<Vec<ArcId>>> }
    fn collect<P: AsRef<[ArcId]>>(paths: Vec<P>) -> Routing {
        Routing::from_iter(paths)
    }
    let _: fn(&Routing, PairId) -> &[ArcId] = Routing::path;
    fn paths(this: &Routing) -> impl ExactSizeIterator<Item = &[ArcId]> + Clone {
        Routing::paths(this)
    }
    let _: fn(&Routing, &Instance, usize) -> Vec<u64> = Routing::loads;
    let _: fn(&Routing, &Instance) -> Ratio = Routing::congestion;
    implements!(Vec<Vec<ArcId>>: From<Routing>);
}

fn solution_type() {
    implements! { Solution: Serde + Data + Eq }
    fields! { Solution { weights: Weights, routing: Routing, congestion: Ratio, .. } }
}

fn weights_type() {
    implements! { Weights: Serde + Data + Eq + From<Vec<u32>> + Index<ArcId, Output = u32> }
    let _: fn(&Weights) -> &[u32] = Weights::as_slice;
}
