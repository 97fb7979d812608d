//! The mirror rule: under symmetric weights the path from t to s is the path from s to t, reversed.
//!
//! It is valid if every arc has a reverse, because reversing a path then keeps its length.

use crate::branch_and_cut::layout::{Layout, Lit};
use crate::branch_and_cut::trail::{Propagated, Reason, Trail};

pub(super) struct Mirror {
    /// The image of each element.
    images: Vec<usize>,
}

impl Mirror {
    /// `None` if some arc has no reverse.
    pub fn new(layout: &Layout) -> Option<Self> {
        let arcs = layout
            .instance
            .arcs()
            .iter()
            .map(|arc| Some(arc.reverse?.index()));
        let nodes = (layout.arcs..layout.arcs + layout.nodes).map(Some);
        Some(Self {
            images: arcs.chain(nodes).collect::<Option<_>>()?,
        })
    }

    pub fn propagate(&self, layout: &Layout, trail: &mut Trail, by: Lit) -> Propagated {
        let (route, element) = layout.split(by);
        let (source, target) = layout.ends(route);
        let image = layout.lit(layout.route(target, source), self.images[element]);
        trail.assign(
            if by.contains() { image } else { !image },
            Reason::Mirror(by),
        )
    }
}
