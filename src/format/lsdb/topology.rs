//! One area of a database: its vertices, and the circuits between them.

use std::collections::BTreeSet;

use super::database::{Adjacency, Advertisement};
use crate::network::Protocol;

/// The routers and LANs of one area, each with all that it advertises.
pub(super) struct Topology {
    pub protocol: Protocol,
    pub vertices: Vec<Advertisement>,
    /// The vertices whose advertisements are withdrawn.
    pub withdrawn: BTreeSet<String>,
    pub notices: Vec<String>,
}

/// A link with two ports, or a LAN with two or more. Numbers are positions among the vertices.
pub(super) struct Circuit {
    pub lan: Option<usize>,
    /// In the order of their routers.
    pub ports: Vec<Port>,
}

pub(super) struct Port {
    pub router: usize,
    pub link: Adjacency,
}
