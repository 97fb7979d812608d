//! What each single link failure would change, whether or not the weights must survive it.

use serde::{Deserialize, Serialize};

use super::limits::{DELAY, HOPS, NO_CAPACITY, NO_PATH, TIE, TOTAL};
use super::reroute::{Rerouter, Rules};
use super::{Congestion, Violation};
use crate::network::{ArcId, Constraints, Instance, LinkId, PairId, Scenario, Weights};
use crate::stop::Stop;

/// The most witnesses that a failure keeps for each of its lists.
pub(crate) const WITNESSES: usize = 3;

/// What changes when a link fails and the weights stay. The lists hold only what is new.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// The link.
    pub link: LinkId,
    /// The arcs that fail: the link's own, and the [`reverse`](crate::Arc::reverse) of a one-way link.
    /// None of a bundle, which loses one member.
    pub arcs: Vec<ArcId>,
    /// The congestion of the traffic that still has a path, split equally at ties.
    pub congestion: Congestion,
    /// The pairs that get several shortest paths.
    pub new_ties: Vec<PairId>,
    /// The pairs that come to miss a delay bound, a hop limit or the limit on a path's weight.
    pub missed_bounds: Vec<PairId>,
    /// The pairs that move onto an arc without capacity.
    pub without_capacity: Vec<PairId>,
    /// The pairs that lose their last path.
    pub disconnected: Vec<PairId>,
    /// The violations of the first few pairs in each list.
    pub witnesses: Vec<Violation>,
}

/// Audits the failure of each link. `None` if `stop` came first.
pub(super) fn audit(
    instance: &Instance,
    constraints: &Constraints,
    weights: &Weights,
    stop: Stop,
) -> Option<Vec<Failure>> {
    let (weights, rules) = (weights.as_slice(), Rules::Unique);
    let mut rerouter = Rerouter::new(
        instance,
        constraints,
        weights,
        rules,
        stop.meter(),
        |_, _| {},
    )?;
    let mut failures = Vec::new();
    for link in Scenario::failing_links(instance) {
        let scenario = Scenario::Link(link);
        let kinds = [TIE, DELAY | HOPS | TOTAL, NO_CAPACITY, NO_PATH];
        let (mut lists, mut witnesses) = (kinds.map(|_| Vec::new()), Vec::new());
        rerouter.fail(&scenario, |paths, moved| {
            let mut needs_witness = false;
            for (kinds, list) in kinds.iter().zip(&mut lists) {
                if moved.faults & !moved.inherited & kinds != 0 {
                    needs_witness |= list.len() < WITNESSES;
                    list.push(moved.pair);
                }
            }
            if needs_witness {
                moved.limits.check(paths, moved.pair, &mut witnesses);
            }
        })?;
        let [new_ties, missed_bounds, without_capacity, disconnected] = lists;
        failures.push(Failure {
            link,
            arcs: scenario.arcs(instance),
            congestion: rerouter.loads.congestion(),
            new_ties,
            missed_bounds,
            without_capacity,
            disconnected,
            witnesses,
        });
    }
    Some(failures)
}
