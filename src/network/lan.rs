//! LANs. Each is a pseudonode: the arc into it is a router's port, and the arc out of it weighs 0.
//!
//! No link joins two LANs and no demand ends at one. So no cycle weighs 0, and a path has one port
//! for each arc that leaves a LAN.

use super::{ArcId, Instance};

impl Instance {
    /// Whether some node is a LAN.
    pub fn has_lans(&self) -> bool {
        self.nodes.iter().any(|node| node.lan)
    }

    /// Whether the arc leads from a LAN to a router. Its weight is then 0, which no router
    /// configures, and it is no hop.
    #[inline]
    pub fn leaves_lan(&self, arc: ArcId) -> bool {
        self[self[arc].from].lan
    }

    /// Whether the arc is a router's port on a LAN.
    #[inline]
    pub fn enters_lan(&self, arc: ArcId) -> bool {
        self[self[arc].to].lan
    }
}
