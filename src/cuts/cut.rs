//! Linear inequalities over literals.

use itertools::Itertools;

use super::literal::{Element, Literal};
use crate::network::{ArcId, Instance, NodeId, PairId, Routing};

/// Where a cut comes from, which tells the proof log how to derive it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Subpath {
        source: NodeId,
        via: NodeId,
        target: NodeId,
        arc: ArcId,
    },
    Precedence {
        source: NodeId,
        target: NodeId,
        arc: ArcId,
        outgoing: bool,
    },
    Conflict {
        id: u64,
    },
    User,
}

/// A linear inequality over literals, each counted as 1 if it holds and as 0 if not.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cut {
    terms: Vec<(Literal, i64)>,
    bound: i64,
    pub(crate) origin: Origin,
}

/// A cut over the variables x(pair, arc): the sum of the terms is at most the bound.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    /// Sorted, and each variable once.
    pub terms: Vec<((PairId, ArcId), i128)>,
    pub bound: i128,
}

impl Cut {
    /// The coefficients of the literals that hold sum to at most `bound`.
    pub fn at_most(terms: impl IntoIterator<Item = (Literal, i64)>, bound: i64) -> Self {
        Self {
            terms: terms.into_iter().collect(),
            bound,
            origin: Origin::User,
        }
    }

    /// At least one of the literals holds.
    pub fn clause(literals: impl IntoIterator<Item = Literal>) -> Self {
        Self::at_most(
            literals.into_iter().unique().map(|literal| (literal, -1)),
            -1,
        )
    }

    pub(crate) fn derived(origin: Origin, clause: impl IntoIterator<Item = Literal>) -> Self {
        Self {
            origin,
            ..Self::clause(clause)
        }
    }

    pub(crate) fn terms(&self) -> &[(Literal, i64)] {
        &self.terms
    }

    pub(crate) fn bound(&self) -> i64 {
        self.bound
    }

    /// The literals of its terms. Every cut but a user's is the clause of these.
    pub(crate) fn literals(&self) -> impl Iterator<Item = Literal> {
        self.terms.iter().map(|&(literal, _)| literal)
    }

    /// Whether the routing satisfies it. A cut on what the routing does not decide counts as satisfied.
    pub(crate) fn holds_for(&self, instance: &Instance, routing: &Routing) -> bool {
        self.linear(instance).is_none_or(|linear| {
            let used = linear
                .terms
                .iter()
                .filter(|((pair, arc), _)| routing.path(*pair).contains(arc));
            used.map(|(_, factor)| factor).sum::<i128>() <= linear.bound
        })
    }

    /// The cut over arc variables, with a visit as the sum of the arcs into the node. `None` if a
    /// literal is on a pair without a demand or on an unknown node or arc.
    pub(crate) fn linear(&self, instance: &Instance) -> Option<Linear> {
        let (mut terms, mut bound) = (Vec::new(), i128::from(self.bound));
        for &(literal, factor) in &self.terms {
            let pair = instance.find_pair(literal.source, literal.target)?;
            let mut factor = i128::from(factor);
            if !literal.contains {
                bound -= factor;
                factor = -factor;
            }
            match literal.element {
                Element::Node(node) if node == literal.source => bound -= factor,
                Element::Node(node) if node.index() < instance.nodes().len() => {
                    terms.extend(
                        instance
                            .arcs_in(node)
                            .iter()
                            .map(|&arc| ((pair, arc), factor)),
                    );
                }
                Element::Arc(arc) if arc.index() < instance.arcs().len() => {
                    terms.push(((pair, arc), factor))
                }
                _ => return None,
            }
        }
        terms.sort_unstable();
        let merged = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|term| term.1).sum()));
        Some(Linear {
            terms: merged.filter(|&(_, factor)| factor != 0).collect(),
            bound,
        })
    }
}
