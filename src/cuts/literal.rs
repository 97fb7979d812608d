//! Statements about the shortest path between two nodes.

use std::fmt;
use std::ops::Not;

use crate::network::{ArcId, NodeId};

/// Something that a path may contain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Element {
    /// The path visits this node. It visits its own ends.
    Node(NodeId),
    /// The path uses this arc.
    Arc(ArcId),
}

/// "The path from `source` to `target` contains `element`", or its negation, `!literal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Literal {
    /// Where the path starts.
    pub source: NodeId,
    /// Where the path ends.
    pub target: NodeId,
    /// The node or arc in question.
    pub element: Element,
    /// Whether the path contains it.
    pub contains: bool,
}

impl Literal {
    /// The path uses `arc`.
    pub fn uses(source: NodeId, target: NodeId, arc: ArcId) -> Self {
        Self {
            source,
            target,
            element: Element::Arc(arc),
            contains: true,
        }
    }

    /// The path visits `node`.
    pub fn visits(source: NodeId, target: NodeId, node: NodeId) -> Self {
        Self {
            source,
            target,
            element: Element::Node(node),
            contains: true,
        }
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self {
            contains: !self.contains,
            ..self
        }
    }
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Node(node) => write!(f, "n{}", node.index()),
            Self::Arc(arc) => write!(f, "a{}", arc.index()),
        }
    }
}

/// The form that certificates use: `-3.7.a12`.
impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.contains { "" } else { "-" };
        write!(
            f,
            "{sign}{}.{}.{}",
            self.source.index(),
            self.target.index(),
            self.element
        )
    }
}
