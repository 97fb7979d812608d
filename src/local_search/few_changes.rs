//! The rounds of a search that counts the changed weights.

use fastrand::Rng;

use super::round::{Aid, Cooling, Plan};
use super::start::Starts;
use crate::network::{Frontier, Weights};

/// The share of the rounds that use the whole budget. The others show what fewer changes buy, and
/// give it good starts.
const WHOLE_BUDGET_SHARE: f64 = 0.55;
/// Within a budget, a round starts at up to this temperature, and up to so many halvings below it.
/// One change can be worth a tenth of the congestion, and the last of many a thousandth.
const HOTTEST: f64 = 0.06;
const HALVINGS: f64 = 4.0;
/// Such rounds are short, since swapping one change for another soon ends in a local minimum: this
/// many shortest rounds for each change, up to a number of them. They grow slowly.
const LENGTH_PER_CHANGE: f64 = 0.08;
const MOST_CHANGES: usize = 30;
/// For the number of changes. The temperatures are in changes.
const COUNTING: Cooling = Cooling {
    hot: 0.25,
    cold: 0.09,
    depth: 0.0,
    aid: Aid::None,
};
/// The share of those rounds that start from the current weights, which suits a loose cap.
const FROM_CURRENT_SHARE: f64 = 0.25;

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
    let hot = HOTTEST * libm::exp2(-HALVINGS * rng.f64());
    let plan = Plan {
        start: starts.near_current(start, budget, rng),
        cooling: Cooling {
            hot,
            cold: hot / 5.0,
            depth: 8.0,
            aid: Aid::Penalties {
                times: 1,
                raise: 6.0,
                decay: 0.03,
            },
        },
        length: LENGTH_PER_CHANGE
            * budget.min(MOST_CHANGES) as f64
            * libm::pow(1.0 + f64::from(rounds), 0.3),
        reweights: false,
    };
    (plan, budget)
}

/// The next of `rounds` rounds that lower the number of changes.
pub(super) fn fewer(best: &Weights, rounds: u32, starts: Starts, rng: &mut Rng) -> Plan {
    let start = match rng.f64() < FROM_CURRENT_SHARE {
        true => starts.near_current(None, 0, rng),
        false => best.as_slice().to_vec(),
    };
    Plan {
        start,
        cooling: COUNTING,
        length: 2.0 * f64::from(1 + rounds),
        reweights: false,
    }
}
