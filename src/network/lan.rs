//! LANs. Each is a pseudonode: the arc into it is a router's port, and the arc out of it weighs 0.
//!
//! No link joins two LANs and no demand ends at one. So no cycle weighs 0, and a path has one port
//! for each arc that leaves a LAN.
//!
//! Moving half of the least port weight from a LAN's ports onto the arcs that leave it changes no
//! shortest path, and makes all weights positive. So what holds for all positive weights holds here.

use itertools::Either;

use super::{ArcId, Instance, Weights};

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

    /// What the arc adds to a hop count. Crossing a LAN is one hop, which counts at the port.
    #[inline]
    pub(crate) fn hops(&self, arc: ArcId) -> u32 {
        u32::from(!self.leaves_lan(arc))
    }

    pub(crate) fn hop_count(&self, path: &[ArcId]) -> usize {
        path.iter().map(|&arc| self.hops(arc) as usize).sum()
    }

    /// The arcs that share this one's weight under [`symmetric`](super::Constraints::symmetric)
    /// weights, itself included: a link's two directions, or all ports of a LAN. Either way it then
    /// costs the same to go from one router to the other and back.
    pub(crate) fn twins(&self, arc: ArcId) -> impl Iterator<Item = ArcId> + Clone {
        if self.enters_lan(arc) {
            return Either::Left(self.arcs_in(self[arc].to).iter().copied());
        }
        let reverse = self[arc].reverse.filter(|_| !self.leaves_lan(arc));
        Either::Right(std::iter::once(arc).chain(reverse))
    }

    /// The first of the arcs that must have this one's weight.
    pub(crate) fn first_twin(&self, arc: ArcId, symmetric: bool) -> ArcId {
        let twins = self.twins(arc).take_while(|_| symmetric);
        twins.min().unwrap_or(arc)
    }

    /// Whether routers could run on `weights`: each arc has one, which is 0 just out of a LAN.
    pub(crate) fn can_route_on(&self, weights: &Weights) -> bool {
        let fits = |arc| (weights[arc] == 0) == self.leaves_lan(arc);
        weights.as_slice().len() == self.arcs.len() && self.arc_ids().all(fits)
    }
}
