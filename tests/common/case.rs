//! A small problem as plain data, which is easy to shrink, permute and print.

use uspr::{ArcId, Constraints, Instance, InstanceBuilder, NodeId, PinnedPath};

/// A link of a [`Case`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkCase {
    /// Two different nodes.
    pub ends: [usize; 2],
    /// It may be 0.
    pub capacity: u64,
    /// In each direction.
    pub delay: u64,
    /// Whether it is a single arc.
    pub one_way: bool,
    /// Above 1, it is a bundle of so many links, each with the capacity.
    pub members: usize,
}

/// A demand of a [`Case`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DemandCase {
    /// Two different nodes.
    pub ends: [usize; 2],
    /// It may be 0.
    pub volume: u64,
    /// Its traffic matrix.
    pub matrix: u16,
    /// Its delay bound.
    pub max_delay: Option<u64>,
    /// Its hop limit.
    pub max_hops: Option<u32>,
    /// The links of the path that it must take, by position.
    pub pinned: Option<Vec<usize>>,
}

/// An instance with its constraints.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    /// The number of nodes.
    pub nodes: usize,
    /// How many of them, the last ones, are LANs.
    pub lans: usize,
    /// The links, in the order of the instance.
    pub links: Vec<LinkCase>,
    /// The demands. The instance drops those without volume and bound.
    pub demands: Vec<DemandCase>,
    /// Whether both directions of a link have one weight.
    pub symmetric: bool,
}

impl Case {
    /// The network and its demands.
    pub fn instance(&self) -> Instance {
        let mut builder = InstanceBuilder::new();
        for node in 0..self.nodes {
            match node + self.lans < self.nodes {
                true => builder.node(&format!("N{node}")),
                false => builder.lan(&format!("N{node}")),
            };
        }
        for (index, link) in self.links.iter().enumerate() {
            let [from, to] = link.ends.map(NodeId::new);
            for member in 0..link.members {
                let name = format!("L{index}{}", "'".repeat(member));
                let spec = builder.link(name, from, to, link.capacity);
                spec.delay(link.delay);
                if link.one_way {
                    spec.one_way();
                }
            }
            if link.members > 1 {
                builder.bundle();
            }
        }
        for (index, demand) in self.demands.iter().enumerate() {
            let [source, target] = demand.ends.map(NodeId::new);
            let spec = builder.demand(format!("D{index}"), source, target, demand.volume);
            spec.matrix(demand.matrix);
            if let Some(bound) = demand.max_delay {
                spec.max_delay(bound);
            }
            if let Some(limit) = demand.max_hops {
                spec.max_hops(limit);
            }
        }
        builder.build().expect("a case is a valid instance")
    }

    /// The symmetry and the pinned paths, for [`Self::instance`].
    pub fn constraints(&self) -> Constraints {
        let instance = self.instance();
        let mut constraints = Constraints::default();
        constraints.symmetric = self.symmetric;
        for demand in &self.demands {
            let [source, target] = demand.ends.map(NodeId::new);
            if let Some((pair, links)) = instance
                .find_pair(source, target)
                .zip(demand.pinned.as_ref())
            {
                constraints
                    .fixed
                    .push(PinnedPath::new(pair, walk(&instance, source, links)));
            }
        }
        constraints
    }
}

fn walk(instance: &Instance, mut at: NodeId, links: &[usize]) -> Vec<ArcId> {
    let step = |&link: &usize| {
        let on_link = |arc: &&ArcId| instance[**arc].link.index() == link;
        let arc = *instance
            .arcs_out(at)
            .iter()
            .find(on_link)
            .expect("the links form a path");
        at = instance[arc].to;
        arc
    };
    links.iter().map(step).collect()
}
