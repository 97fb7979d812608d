//! What a proof can say.

use crate::cuts::Element;
use crate::network::{ArcId, NodeId, Ratio, RowId};

/// A source and a target, with or without a demand.
pub(crate) type Route = [NodeId; 2];

/// A change to the instance that opens a proof. Its ids are those of the user's instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reduction {
    /// `arc` goes, since the parallel arc `kept` is no worse.
    Drop { arc: ArcId, kept: ArcId },
    /// A node with one neighbour goes, and its demands move there.
    Fold(NodeId),
    /// Only one matrix and these nodes stay, with the rest relaxed. It renumbers the arcs.
    Part { matrix: usize, nodes: Vec<NodeId> },
}

/// Why a literal holds, or why no routing is left. Its ids are those of a [`Scope`](super::Scope).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// The lemma with this id.
    Clause(u64),
    Degree(Route, NodeId),
    /// The route, the node that splits it, and an element of one of the parts.
    Subpath(Route, NodeId, Element),
    Mirror(Route, Element),
    Load(RowId),
    Path(Route),
    /// The rows with a positive price.
    Price(Vec<(RowId, u64)>),
    /// A Farkas combination: rows with their multipliers.
    Lp(Vec<(LpRow, i128)>),
    Detour(Vec<DetourRow>),
}

impl Rule {
    /// The price rule, from a price for each row.
    pub fn price(prices: &[u64]) -> Self {
        let priced = prices.iter().enumerate().filter(|(_, price)| **price > 0);
        Self::Price(
            priced
                .map(|(row, &price)| (RowId::new(row), price))
                .collect(),
        )
    }
}

/// A row of the LP relaxation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LpRow {
    Load(RowId),
    Flow(Route, NodeId),
    Delay(Route),
    Hops(Route),
    /// The lemma with this id.
    Clause(u64),
}

/// A row of the feasibility LP: `alternative` is longer than `segment`, a part of the route's path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DetourRow {
    /// A positive integer in decimal, which may exceed any machine type.
    pub multiplier: String,
    pub route: Route,
    pub segment: Vec<ArcId>,
    pub alternative: Vec<ArcId>,
}

/// A lower bound that takes one step: `rule` leaves no routing below `congestion`.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub congestion: Ratio,
    pub rule: Rule,
}
