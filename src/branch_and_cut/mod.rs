//! The exact search; `docs/search.md` describes it.
//!
//! It is lazy clause generation (Ohrimenko, Stuckey and Codish 2009, "Propagation via lazy clause
//! generation"): propagators explain their deductions on demand, and each closed node is resolved
//! into a clause. An LP relaxation with cuts can join it at the root or at every node.

mod branching;
mod clauses;
mod distance;
mod exchange;
mod layout;
mod learn;
mod options;
#[cfg(test)]
mod planted;
mod proof_log;
mod propagate;
mod relaxation;
mod trail;
mod tree;

pub(crate) use exchange::Exchange;
pub use options::LpUse;
pub(crate) use options::{LpOptions, TreeCounters, TreeProblem};
pub(crate) use tree::{Event, Tree};

use crate::audit;
use crate::network::{Constraints, Instance, Routing, Solution};
use crate::stop::Stop;

/// Routes the pairs that are not pinned so that each row's load is within `allowed`, staying on
/// the paths of `prefer` where it can. It gives up after about `max_conflicts` closed nodes.
pub(crate) fn reroute(
    instance: &Instance,
    constraints: &Constraints,
    allowed: &[u64],
    prefer: &Routing,
    max_conflicts: u64,
    seed: u64,
    stop: Stop,
) -> Option<Solution> {
    let problem = TreeProblem::new(instance, constraints);
    let mut tree = Tree::fits(instance).then(|| Tree::alone(problem, seed))?;
    tree.set_limits(allowed.to_vec());
    tree.prefer(prefer.clone());
    while tree.conflicts() <= max_conflicts && !stop.is_due() {
        match tree.run(1_000_000, stop) {
            Event::Paused => {}
            Event::Refuted => break,
            Event::Found(routing, weights) => {
                match weights.map(|weights| audit::solution(instance, constraints, &weights)) {
                    Some(Ok(solution)) => return Some(solution),
                    _ => tree.set_aside(&routing),
                }
            }
        }
    }
    None
}
