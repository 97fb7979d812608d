//! The paper's two families of valid inequalities, as rows of the MILP.

use itertools::{chain, iproduct};
use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};

use super::ModelError;
use super::formulation::Formulation;
use super::program::{Name, Sense};
use crate::network::{ArcId, NodeId};

impl Formulation<'_> {
    pub(super) fn add_inequalities(&mut self) -> Result<(), ModelError> {
        if self.options.cuts.has_subpath() {
            self.add_subpath()?;
        }
        if self.options.cuts.has_precedence() {
            self.add_precedence()?;
        }
        Ok(())
    }

    fn add_subpath(&mut self) -> Result<(), ModelError> {
        let (instance, layout) = (self.instance, &self.layout);
        let mut count = 0;
        for (whole, via) in iproduct!(instance.pair_ids(), instance.node_ids()) {
            let (source, target) = (instance[whole].source, instance[whole].target);
            let parts = chain(
                instance.find_pair(source, via),
                instance.find_pair(via, target),
            );
            for (part, arc) in iproduct!(parts.filter(|&part| part != whole), instance.arc_ids()) {
                let visits = instance
                    .arcs_in(via)
                    .iter()
                    .map(|&into| (layout.path(whole, into), 1.0));
                let terms = visits.chain([
                    (layout.path(part, arc), 1.0),
                    (layout.path(whole, arc), -1.0),
                ]);
                self.program
                    .add(Name::new("subpath", [count]), terms, Sense::AtMost, 1.0)?;
                count += 1;
            }
        }
        Ok(())
    }

    fn add_precedence(&mut self) -> Result<(), ModelError> {
        let (instance, layout) = (self.instance, &self.layout);
        let mut graph = DiGraph::<(), u64>::new();
        instance.node_ids().for_each(|_| _ = graph.add_node(()));
        let index = |node: NodeId| NodeIndex::new(node.index());
        for arc in instance.arcs().iter().filter(|arc| arc.capacity > 0) {
            graph.add_edge(index(arc.from), index(arc.to), arc.delay);
        }
        let least: Vec<_> = graph
            .node_indices()
            .map(|from| dijkstra(&graph, from, None, |edge| *edge.weight()))
            .collect();
        let least = |from: NodeId, to| least[from.index()].get(&index(to)).copied();
        let mut count = 0;
        for (id, arc) in iproduct!(instance.pair_ids(), instance.arc_ids()) {
            let pair = &instance[id];
            let Some(bound) = pair.max_delay else {
                continue;
            };
            let fits = |first: ArcId, second: ArcId| {
                let (first, second) = (&instance[first], &instance[second]);
                let ends = least(pair.source, first.from).zip(least(second.to, pair.target));
                first.from != second.to
                    && ends.is_some_and(|(a, b)| a + first.delay + second.delay + b <= bound)
            };
            let (from, to) = (instance[arc].from, instance[arc].to);
            let after: Option<Vec<_>> = (to != pair.target).then(|| {
                instance
                    .arcs_out(to)
                    .iter()
                    .filter(|&&next| fits(arc, next))
                    .collect()
            });
            let before = (from != pair.source).then(|| {
                instance
                    .arcs_in(from)
                    .iter()
                    .filter(|&&last| fits(last, arc))
                    .collect()
            });
            for others in chain(after, before) {
                let terms = others
                    .iter()
                    .map(|&&other| (layout.path(id, other), -1.0))
                    .chain([(layout.path(id, arc), 1.0)]);
                self.program
                    .add(Name::new("precedence", [count]), terms, Sense::AtMost, 0.0)?;
                count += 1;
            }
        }
        Ok(())
    }
}
