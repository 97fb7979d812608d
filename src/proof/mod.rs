//! The one writer of certificate syntax.

mod spool;

pub(crate) use spool::Proof;

use crate::network::{ArcId, NodeId, Ratio};

/// The original id of each node and arc of the core.
pub(crate) struct Names {
    pub nodes: Vec<NodeId>,
    pub arcs: Vec<ArcId>,
}

/// A lower bound on the congestion.
pub(crate) struct Bound {
    pub congestion: Ratio,
    /// The statements of the certificate that prove it.
    pub proof: String,
}

impl Bound {
    pub fn new(congestion: Ratio, step: &str) -> Self {
        Self {
            congestion,
            proof: format!("cutoff {congestion}\n{step}\n"),
        }
    }
}
