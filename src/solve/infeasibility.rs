//! Why an instance has no valid weights.

use serde::{Deserialize, Serialize};

use crate::network::{ArcId, DemandId, Ratio, Scenario};

/// The cause of infeasibility. Delays are in the units of [`Instance::delay`](crate::Instance::delay).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Infeasibility {
    /// No path over arcs with capacity joins the demand's nodes.
    #[non_exhaustive]
    Disconnected {
        /// The demand.
        demand: DemandId,
    },
    /// Every path is slower than the demand's bound.
    #[non_exhaustive]
    DelayBound {
        /// The demand.
        demand: DemandId,
        /// Its bound.
        bound: u64,
        /// The delay of its fastest path.
        least: u64,
    },
    /// Every path has more arcs than the demand's limit.
    #[non_exhaustive]
    HopLimit {
        /// The demand.
        demand: DemandId,
        /// Its limit.
        limit: u32,
        /// The arcs on its shortest path.
        fewest: u32,
    },
    /// A pinned path breaks a bound of the demand, or uses an arc without capacity.
    #[non_exhaustive]
    PinnedPathInvalid {
        /// The demand.
        demand: DemandId,
        /// Its pinned path.
        path: Vec<ArcId>,
    },
    /// No weights make all these pinned paths the unique shortest ones.
    #[non_exhaustive]
    PinnedPathsConflict {
        /// Each demand with its pinned path.
        paths: Vec<(DemandId, Vec<ArcId>)>,
    },
    /// No weights meet the bounds and pinned paths of all these demands.
    #[non_exhaustive]
    Incompatible {
        /// The demands. Each counts with its own bounds, and with the pinned path of its pair.
        demands: Vec<DemandId>,
        /// Whether leaving out any one of them is proved to make the rest feasible.
        minimal: bool,
    },
    /// No valid weights give a routing that the separators and lazy constraints accept.
    UserConstraints,
    /// No weights meet the failure stretch in this failure, with one shortest path for each demand.
    #[non_exhaustive]
    InFailure {
        /// The failure.
        scenario: Scenario,
    },
    /// No weights keep the intact network within [`Constraints::max_intact`](crate::Constraints).
    #[non_exhaustive]
    IntactCongestion {
        /// The most that it may have.
        limit: Ratio,
        /// The least that it can have is at least this.
        bound: Ratio,
    },
    /// No weights reach [`Settings::max_congestion`](crate::Settings), however many change.
    #[non_exhaustive]
    Congestion {
        /// The most that is allowed.
        limit: Ratio,
        /// The least that is possible is at least this.
        bound: Ratio,
    },
    /// A complete search found no valid weights within the range and the limits on changes.
    WithinLimits,
}
