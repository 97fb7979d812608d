//! A solution of the LP relaxation.

use super::cut::Linear;
use super::literal::{Element, Literal};
use crate::network::{ArcId, Instance, NodeId, PairId};

/// A cut counts as violated from this much, relative to its largest coefficient.
pub(crate) const MIN_VIOLATION: f64 = 1e-3;

/// A fractional routing: for each pair with a demand, one unit of flow from its source to its target.
#[derive(Clone, Debug)]
pub struct Point<'a> {
    instance: &'a Instance,
    /// By pair, then by arc.
    flows: Vec<f64>,
}

impl<'a> Point<'a> {
    pub(crate) fn new(instance: &'a Instance, flows: Vec<f64>) -> Self {
        Self { instance, flows }
    }

    /// How far the literal holds: the pair's flow on the arc or into the node, or for a negation 1
    /// less that. There is no flow for a pair without a demand, or on an unknown node or arc.
    pub fn value(&self, literal: Literal) -> f64 {
        let instance = self.instance;
        let pair = instance.find_pair(literal.source, literal.target);
        let flow = pair.map_or(0.0, |pair| match literal.element {
            Element::Arc(arc) if arc.index() < instance.arcs().len() => self.flow(pair, arc),
            Element::Node(node) if node.index() < instance.nodes().len() => self.visit(pair, node),
            _ => 0.0,
        });
        if literal.contains { flow } else { 1.0 - flow }
    }

    pub(crate) fn flow(&self, pair: PairId, arc: ArcId) -> f64 {
        self.flows[pair.index() * self.instance.arcs().len() + arc.index()]
    }

    pub(crate) fn visit(&self, pair: PairId, node: NodeId) -> f64 {
        if node == self.instance[pair].source {
            return 1.0;
        }
        self.instance
            .arcs_in(node)
            .iter()
            .map(|&arc| self.flow(pair, arc))
            .sum()
    }

    pub(crate) fn violates(&self, cut: &Linear) -> bool {
        self.violation(cut) > MIN_VIOLATION
    }

    /// By how much it violates the cut, relative to the largest coefficient; negative if there is slack.
    pub(crate) fn violation(&self, cut: &Linear) -> f64 {
        let terms = cut
            .terms
            .iter()
            .map(|&((pair, arc), factor)| factor as f64 * self.flow(pair, arc));
        (terms.sum::<f64>() - cut.bound as f64) / cut.scale()
    }
}

impl Linear {
    /// The size of its largest coefficient, and at least 1.
    pub(crate) fn scale(&self) -> f64 {
        self.terms
            .iter()
            .fold(1, |largest, term| term.1.abs().max(largest)) as f64
    }
}
