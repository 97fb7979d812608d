//! The weight search where its trees would not fit in memory: random starts, judged by the audit.

use fastrand::Rng;

use super::start::Starts;
use crate::audit::{self, Violation};
use crate::network::{Constraints, Instance, Solution, Weights};
use crate::stop::Stop;

/// The audits after which a start that still has ties is given up.
const MAX_AUDITS: u32 = 100;

/// The start number `attempt` with its ties broken, if that makes it valid.
pub(super) fn attempt(
    instance: &Instance,
    constraints: &Constraints,
    attempt: u32,
    rng: &mut Rng,
    stop: Stop,
) -> Option<Solution> {
    let starts = Starts::new(instance, constraints, constraints.symmetric);
    let mut weights = starts.attempt(attempt, rng, stop);
    for _ in 0..MAX_AUDITS {
        let audited = Weights::from(weights.clone());
        let violations = match audit::solution_until(instance, constraints, &audited, stop)? {
            Ok(solution) => return Some(solution),
            Err(violations) => violations,
        };
        for violation in violations {
            let Violation::Tie { path, other, .. } = violation else {
                return None;
            };
            let fork = (path.iter().zip(&other)).position(|(own, other)| own != other)?;
            let parting = other[fork..]
                .iter()
                .find(|&&arc| !instance.leaves_lan(arc))?;
            weights[parting.index()] = weights[parting.index()].saturating_add(1);
        }
        weights = starts.legalise(weights);
        (!stop.is_due()).then_some(())?;
    }
    None
}
