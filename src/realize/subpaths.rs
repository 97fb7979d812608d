//! The Bellman condition: every part of a unique shortest path is the unique shortest path between
//! its ends, so paths that visit u and later v agree between them.

use super::conflict::{Conflict, Detour, Failure};
use crate::network::{ArcId, Instance, NodeId};
use crate::stop::Stop;

/// The table of steps takes 4 GiB at most. Beyond that there is no verdict.
const MAX_STEPS: usize = 1 << 28;

/// A position on one of the given paths.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub path: u32,
    pub position: u32,
    pub arc: ArcId,
}

/// For each two nodes that lie on one path in this order, the first step from one to the other.
pub(super) struct Subpaths {
    /// By target, then by node; empty for a target that no path reaches.
    steps: Vec<Vec<Option<Step>>>,
}

impl Subpaths {
    pub fn new(instance: &Instance, paths: &[&[ArcId]], stop: Stop) -> Result<Self, Failure> {
        let nodes = instance.nodes().len();
        let mut steps: Vec<Vec<Option<Step>>> = vec![Vec::new(); nodes];
        let (mut meter, mut room) = (stop.meter(), MAX_STEPS);
        for (index, path) in paths.iter().enumerate() {
            for end in (0..path.len()).rev() {
                let tree = &mut steps[instance[path[end]].to.index()];
                let added = nodes - tree.len();
                room = room.checked_sub(added).ok_or(None)?;
                meter.spend(1 + end + added).ok_or(None)?;
                tree.resize(nodes, None);
                let mut is_new = false;
                for (position, &arc) in path[..=end].iter().enumerate() {
                    let own = Step {
                        path: index as u32,
                        position: position as u32,
                        arc,
                    };
                    let slot = &mut tree[instance[arc].from.index()];
                    is_new |= slot.is_none();
                    let step = *slot.get_or_insert(own);
                    if step.arc != arc {
                        return Err(Some(bellman_conflict(instance, paths, [step, own])));
                    }
                }
                // An earlier path contains this prefix, and so all shorter ones.
                if !is_new {
                    break;
                }
            }
        }
        Ok(Self { steps })
    }

    /// The steps toward `target`, by node.
    pub fn toward(&self, target: NodeId) -> &[Option<Step>] {
        &self.steps[target.index()]
    }
}

/// Two paths part at these steps and meet again: each would have to be shorter than the other.
fn bellman_conflict(instance: &Instance, paths: &[&[ArcId]], steps: [Step; 2]) -> Conflict {
    let [first, second] = steps.map(|step| &paths[step.path as usize][step.position as usize..]);
    let meeting = first.iter().enumerate().find_map(|(i, &own)| {
        let j = second
            .iter()
            .position(|&other| instance[other].to == instance[own].to)?;
        Some([&first[..=i], &second[..=j]])
    });
    let parts = meeting.expect("both steps lead to one target");
    let row = |side: usize| Detour {
        multiplier: 1u32.into(),
        path: steps[side].path as usize,
        segment: parts[side].to_vec(),
        alternative: parts[1 - side].to_vec(),
    };
    Conflict {
        rows: vec![row(0), row(1)],
    }
}
