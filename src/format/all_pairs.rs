//! A uniform traffic matrix, for a network whose own is not known.

use super::draft::{Draft, DraftDemand};
use super::{Cause, limits};
use crate::Decimal;

/// A demand of `volume` from each router to each other.
pub(super) fn demands(network: &Draft, volume: Decimal) -> Result<Vec<DraftDemand>, Cause> {
    let declared = network.declared.iter().copied();
    let routers = Vec::from_iter(declared.filter(|&node| !network.nodes[node].lan));
    let count = routers
        .len()
        .saturating_sub(1)
        .saturating_mul(routers.len());
    limits::DEMANDS.check(count)?;
    let pairs = itertools::iproduct!(&routers, &routers).filter(|(from, to)| from != to);
    let demand = |(&from, &to)| DraftDemand {
        name: network.name_by_ends([from, to]),
        ends: [from, to],
        volume,
        ..DraftDemand::default()
    };
    Ok(pairs.map(demand).collect())
}
