//! An instance made of parts of another.

use super::volume_table::Volumes;
use super::{Arc, ArcId, Demand, Instance, Link, LinkId, NodeId, Pair, PairId};

impl Instance {
    /// The instance on these `nodes` and `arcs`, renumbered in the order given. Each item of
    /// `pairs` brings the volumes of one of this instance's pairs, under new ends and bounds. Links
    /// and demands lose their names.
    pub(crate) fn subnetwork(
        &self,
        nodes: &[NodeId],
        arcs: &[ArcId],
        pairs: impl Iterator<Item = (PairId, Pair)>,
    ) -> Self {
        let mut new_node = vec![NodeId::new(0); self.nodes.len()];
        nodes
            .iter()
            .enumerate()
            .for_each(|(index, node)| new_node[node.index()] = NodeId::new(index));
        let mut new_arc = vec![None; self.arcs.len()];
        arcs.iter()
            .enumerate()
            .for_each(|(index, arc)| new_arc[arc.index()] = Some(ArcId::new(index)));
        let renumber = |lists: &[Vec<ArcId>]| {
            let kept = |node: &NodeId| {
                lists[node.index()]
                    .iter()
                    .filter_map(|arc| new_arc[arc.index()])
                    .collect()
            };
            nodes.iter().map(kept).collect()
        };
        let arc = |(index, &id): (usize, &ArcId)| Arc {
            link: LinkId::new(index),
            from: new_node[self[id].from.index()],
            to: new_node[self[id].to.index()],
            reverse: self[id]
                .reverse
                .and_then(|reverse| new_arc[reverse.index()]),
            interface: None,
            ..self[id]
        };
        let link = |index| Link {
            name: String::new(),
            forward: ArcId::new(index),
            backward: None,
            members: Vec::new(),
            area: None,
        };
        let mut part = Self {
            nodes: nodes.iter().map(|&node| self[node].clone()).collect(),
            links: (0..arcs.len()).map(link).collect(),
            arcs: arcs.iter().enumerate().map(arc).collect(),
            demands: Vec::new(),
            pairs: Vec::new(),
            volumes: Volumes::default(),
            arcs_out: renumber(&self.arcs_out),
            arcs_in: renumber(&self.arcs_in),
            notices: Vec::new(),
            ..*self
        };
        let demands = pairs.flat_map(|(id, pair)| {
            let ends = [new_node[pair.source.index()], new_node[pair.target.index()]];
            let Pair {
                max_delay,
                max_hops,
                ..
            } = pair;
            self.pair_volumes(id).iter().map(move |&(matrix, volume)| {
                (
                    ends,
                    Demand {
                        name: String::new(),
                        pair: id,
                        matrix,
                        volume,
                        max_delay,
                        max_hops,
                    },
                )
            })
        });
        part.set_demands(self.matrix_count(), demands);
        part
    }

    /// Takes demands with their source and target, and groups them into pairs.
    pub(super) fn set_demands(
        &mut self,
        matrices: usize,
        demands: impl Iterator<Item = ([NodeId; 2], Demand)>,
    ) {
        let keyed = demands
            .enumerate()
            .map(|(index, ([source, target], demand))| {
                ((target, source, super::DemandId::new(index)), demand)
            });
        let mut order: Vec<_>;
        (order, self.demands) = keyed.unzip();
        order.sort_unstable();
        for group in order.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (target, source, first_demand) = group[0];
            let mut pair = Pair {
                source,
                target,
                max_delay: None,
                max_hops: None,
                first_demand,
            };
            for (_, _, id) in group {
                let demand = &mut self.demands[id.index()];
                demand.pair = PairId::new(self.pairs.len());
                pair.max_delay = pair.max_delay.into_iter().chain(demand.max_delay).min();
                pair.max_hops = pair.max_hops.into_iter().chain(demand.max_hops).min();
            }
            self.pairs.push(pair);
        }
        let by_pair = order.iter().map(|(_, _, id)| &self.demands[id.index()]);
        self.volumes = Volumes::new(matrices, by_pair.map(|d| (d.pair, d.matrix, d.volume)));
    }
}
