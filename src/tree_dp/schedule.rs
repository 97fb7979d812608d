//! The nodes of the decomposition at which a table changes, and the arcs that each decides.
//!
//! The table of a node covers the arcs below it that have a forgotten end. So an arc is decided
//! when the first of its ends is forgotten, together with its reverse. An inserted vertex has no
//! decided arc yet and is isolated in every contract: an insert node's table is its child's.

use super::decomposition::Step;
use crate::network::{ArcId, Instance, NodeId};

/// A node of the decomposition. Its only or right child is the stage before it.
pub(super) enum Stage {
    Leaf,
    Forget {
        node: NodeId,
        /// The arcs between `node` and the rest of the bag, sorted.
        arcs: Vec<ArcId>,
    },
    Join {
        /// The position of the left child.
        left: usize,
    },
}

/// The stages of a decomposition of `arcs`, which are sorted. The root is last.
pub(super) fn schedule(instance: &Instance, arcs: &[ArcId], steps: &[Step]) -> Vec<Stage> {
    let mut stages = Vec::new();
    let mut bags: Vec<Vec<NodeId>> = Vec::new();
    // The stage that was on top when each bag above it was started.
    let mut waiting = Vec::new();
    for &step in steps {
        let top = bags.len().wrapping_sub(1);
        match step {
            Step::Leaf => {
                waiting.extend(stages.len().checked_sub(1));
                bags.push(Vec::new());
                stages.push(Stage::Leaf);
            }
            Step::Insert(node) => bags[top].push(node),
            Step::Forget(node) => {
                bags[top].retain(|&other| other != node);
                let in_bag = |end| bags[top].contains(&end);
                let incident = instance.arcs_in(node).iter().chain(instance.arcs_out(node));
                let mut arcs: Vec<_> = incident
                    .copied()
                    .filter(|&arc| in_bag(instance[arc].from) || in_bag(instance[arc].to))
                    .filter(|arc| arcs.binary_search(arc).is_ok())
                    .collect();
                arcs.sort_unstable();
                stages.push(Stage::Forget { node, arcs });
            }
            Step::Join => {
                bags.pop();
                stages.extend(waiting.pop().map(|left| Stage::Join { left }));
            }
        }
    }
    stages
}
