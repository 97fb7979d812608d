//! The rounds of a search that counts the changed weights.

use fastrand::Rng;

use super::round::{Aid, Cooling, Plan};
use super::start::Starts;
use crate::network::{Frontier, Weights};

/// The share of the rounds that use the whole budget. The others show what fewer changes buy, and
/// give it good starts.
const WHOLE_BUDGET_SHARE: f64 = 0.55;

/// The next of `rounds` rounds that lower the congestion within `limit` changes, and its budget.
pub(super) fn within_budget(
    frontier: &Frontier<Weights>,
    limit: usize,
    rounds: u32,
    starts: Starts,
    rng: &mut Rng,
) -> (Plan, usize) {
    let budget = match rng.f64() < WHOLE_BUDGET_SHARE {
        true => limit,
        false => (libm::pow(limit as f64, rng.f64()) as usize).min(limit),
    };
    let source = match rng.u8(..8) {
        0..3 => frontier.within(budget),
        3 => frontier.within(budget.saturating_sub(1)),
        4 => frontier.within(limit),
        _ => None,
    };
    let start = source.map(|(weights, _)| weights.as_slice());
    let hot = 0.03 * libm::exp2(-3.0 * rng.f64());
    let plan = Plan {
        start: starts.near_current(start, budget, rng),
        cooling: Cooling {
            hot,
            cold: hot / 5.0,
            depth: 8.0,
            aid: Aid::Penalties {
                raise: 2.0,
                decay: 0.03,
            },
        },
        length: 0.3 * budget.min(30) as f64 * libm::pow(1.0 + f64::from(rounds), 0.3),
        reweights: false,
    };
    (plan, budget)
}

/// The next of `rounds` rounds that lower the number of changes. The temperatures are in changes.
pub(super) fn fewer(best: &Weights, rounds: u32, starts: Starts, rng: &mut Rng) -> Plan {
    let start = match rng.f64() < 0.25 {
        true => starts.near_current(None, 0, rng),
        false => best.as_slice().to_vec(),
    };
    Plan {
        start,
        cooling: Cooling {
            hot: 0.3,
            cold: 0.12,
            depth: 0.0,
            aid: Aid::None,
        },
        length: 2.0 * f64::from(1 + rounds),
        reweights: false,
    }
}
