//! Takes a network's topology from a petgraph graph.

use std::fmt::Display;

use petgraph::visit::{
    EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeReferences, NodeIndexable, NodeRef,
};

use super::{BuildError, Decimal, InstanceBuilder, NodeId};

impl InstanceBuilder {
    /// The nodes and links of a [`petgraph`] graph, ready for demands.
    ///
    /// A node is named as its weight displays, and no two may share a name. The edges become the
    /// links `L0`, `L1`, … in the graph's order: one-way if the graph is directed, else two-way.
    ///
    /// ```
    /// use uspr::{InstanceBuilder, petgraph::graphmap::UnGraphMap};
    ///
    /// let graph = UnGraphMap::<_, u64>::from_edges([("A", "B", 10), ("B", "C", 40)]);
    /// let mut network = InstanceBuilder::from_graph(&graph, |&capacity| capacity)?;
    /// let [a, c] = ["A", "C"].map(|name| network.node(name));
    /// network.demand("D", a, c, 5);
    /// assert_eq!(network.build()?.arcs().len(), 4);
    /// # Ok::<(), uspr::BuildError>(())
    /// ```
    pub fn from_graph<G, C>(
        graph: G,
        mut capacity: impl FnMut(&G::EdgeWeight) -> C,
    ) -> Result<Self, BuildError>
    where
        G: IntoNodeReferences + IntoEdgeReferences + NodeIndexable + GraphProp,
        G::NodeWeight: Display,
        C: Into<Decimal>,
    {
        import(graph, |edge| (capacity(edge).into(), None))
    }

    /// Like [`Self::from_graph`], where each edge gives its capacity and its delay.
    pub fn from_graph_with_delays<G, C, D>(
        graph: G,
        mut capacity_and_delay: impl FnMut(&G::EdgeWeight) -> (C, D),
    ) -> Result<Self, BuildError>
    where
        G: IntoNodeReferences + IntoEdgeReferences + NodeIndexable + GraphProp,
        G::NodeWeight: Display,
        C: Into<Decimal>,
        D: Into<Decimal>,
    {
        import(graph, |edge| {
            let (capacity, delay) = capacity_and_delay(edge);
            (capacity.into(), Some(delay.into()))
        })
    }
}

fn import<G>(
    graph: G,
    mut describe: impl FnMut(&G::EdgeWeight) -> (Decimal, Option<Decimal>),
) -> Result<InstanceBuilder, BuildError>
where
    G: IntoNodeReferences + IntoEdgeReferences + NodeIndexable + GraphProp,
    G::NodeWeight: Display,
{
    let mut builder = InstanceBuilder::new();
    // A stable graph has holes among its indices.
    let mut ids = vec![NodeId::new(0); graph.node_bound()];
    for (position, node) in graph.node_references().enumerate() {
        let name = node.weight().to_string();
        let id = builder.node(&name);
        if id.index() != position {
            return Err(BuildError::DuplicateNode(name));
        }
        ids[graph.to_index(node.id())] = id;
    }
    for (position, edge) in graph.edge_references().enumerate() {
        let [from, to] = [edge.source(), edge.target()].map(|end| ids[graph.to_index(end)]);
        let (capacity, delay) = describe(edge.weight());
        let link = builder.link(format!("L{position}"), from, to, capacity);
        if let Some(delay) = delay {
            link.delay(delay);
        }
        if graph.is_directed() {
            link.one_way();
        }
    }
    Ok(builder)
}

#[cfg(test)]
mod tests {
    use petgraph::graph::UnGraph;
    use petgraph::stable_graph::StableDiGraph;

    use super::*;

    #[test]
    fn a_directed_graph_with_holes_keeps_its_ends_and_directions() {
        let mut graph = StableDiGraph::<&str, (u64, u64)>::new();
        let [gone, a, b] = ["gone", "A", "B"].map(|name| graph.add_node(name));
        graph.add_edge(gone, a, (1, 1));
        graph.add_edge(b, a, (10, 3));
        graph.remove_node(gone);
        let builder = InstanceBuilder::from_graph_with_delays(&graph, |&edge| edge);
        let instance = builder.unwrap().build().unwrap();
        let [arc] = instance.arcs() else {
            panic!("expected one arc: {:?}", instance.arcs());
        };
        assert_eq!(instance[arc.from].name, "B");
        assert_eq!(instance[arc.to].name, "A");
        assert_eq!((arc.capacity, arc.delay), (10, 3));
    }

    #[test]
    fn nodes_of_one_name_are_not_merged() {
        let graph = UnGraph::<u8, u64>::from_edges([(0, 1, 10)]);
        let error = InstanceBuilder::from_graph(&graph, |&edge| edge).unwrap_err();
        assert_eq!(error, BuildError::DuplicateNode("0".into()));
    }
}
