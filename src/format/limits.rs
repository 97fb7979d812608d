//! How large an input may be. Each limit is checked before the memory for it is taken.

use super::Cause;

/// A bound on one measure of the input.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub(crate) most: usize,
    what: &'static str,
}

impl Limit {
    const fn new(most: usize, what: &'static str) -> Self {
        Self { most, what }
    }

    pub(crate) fn check(self, count: usize) -> Result<(), Cause> {
        if count <= self.most {
            Ok(())
        } else {
            Err(self.exceeded())
        }
    }

    pub(crate) fn exceeded(self) -> Cause {
        Cause::Limit {
            most: self.most,
            what: self.what,
        }
    }
}

pub(crate) const FILE_BYTES: Limit = Limit::new(256 << 20, "bytes in a file");
pub(crate) const NODES: Limit = Limit::new(100_000, "nodes");
pub(crate) const LINKS: Limit = Limit::new(1_000_000, "links");
pub(crate) const WEIGHTS: Limit = Limit::new(2 * LINKS.most, "weights");
pub(crate) const DEMANDS: Limit = Limit::new(5_000_000, "demands");
pub(crate) const MATRICES: Limit = Limit::new(10_000, "traffic matrices");
pub(crate) const VOLUMES: Limit = Limit::new(100_000_000, "node pairs times traffic matrices");
pub(crate) const LOADS: Limit = Limit::new(25_000_000, "arcs times traffic matrices");
pub(crate) const NESTING: Limit = Limit::new(64, "levels of nesting");
pub(crate) const NAME_BYTES: Limit = Limit::new(1000, "bytes in a name");
pub(crate) const DIGITS: Limit = Limit::new(100, "digits before or after the decimal point");
pub(crate) const COLUMNS: Limit = Limit::new(NODES.most + 2, "cells in a row");
pub(crate) const XML_TAGS: Limit = Limit::new(16_000_000, "XML tags and attributes");
pub(crate) const XML_ATTRIBUTES: Limit = Limit::new(100, "attributes on an XML element");
pub(crate) const GRAPH_ATTRIBUTES: Limit =
    Limit::new(1000, "attributes of a graph, node, edge or demand");
pub(crate) const ADVERTISEMENTS: Limit = Limit::new(1_000_000, "LSAs and LSPs");
pub(crate) const PARALLEL_LINKS: Limit = Limit::new(256, "links between two routers of a dump");
