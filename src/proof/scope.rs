//! The instance that a proof's steps are about, and how it comes from the user's.

use super::statement::Reduction;
use crate::network::{ArcId, Instance, NodeId};

/// The id in the user's instance of each node and arc of a reduced one.
pub(crate) struct OriginalIds {
    pub nodes: Vec<NodeId>,
    pub arcs: Vec<ArcId>,
}

/// Steps are made on `instance`, and the checker repeats them on the user's after `reductions`.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub instance: &'a Instance,
    pub reductions: &'a [Reduction],
    /// `None` if `instance` has the user's ids.
    pub ids: Option<&'a OriginalIds>,
}

impl<'a> Scope<'a> {
    /// The user's instance as it is.
    pub fn whole(instance: &'a Instance) -> Self {
        Self {
            instance,
            reductions: &[],
            ids: None,
        }
    }

    pub(super) fn original_node(&self, node: NodeId) -> NodeId {
        self.ids.map_or(node, |ids| ids.nodes[node.index()])
    }

    pub(super) fn original_arc(&self, arc: ArcId) -> ArcId {
        self.ids.map_or(arc, |ids| ids.arcs[arc.index()])
    }
}
