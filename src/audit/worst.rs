//! The worst that failures do to a link, and to the network.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Audit, states};
use crate::network::{ArcId, Constraints, Instance, Ratio, Scenario, Ties, Weights};
use crate::stop::Stop;

/// What an arc carries in the state and matrix of its highest utilisation; for display.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WorstLoad {
    /// The arc.
    pub arc: ArcId,
    /// In the units of the input.
    pub load: f64,
    /// The load over the capacity, or `None` without capacity.
    pub utilisation: Option<f64>,
    /// The first of [`Audit::states`] that causes it, unless the intact network does.
    pub state: Option<usize>,
}

impl Audit {
    /// Each arc's worst load over the intact network and [`Self::states`]; empty without traffic.
    pub fn worst_loads(&self) -> Vec<WorstLoad> {
        let Some(traffic) = &self.traffic else {
            return Vec::new();
        };
        let intact = |(arc, &utilisation)| WorstLoad {
            arc: ArcId::new(arc),
            load: (traffic.loads.iter()).fold(0.0, |most, loads| loads[arc].max(most)),
            utilisation,
            state: None,
        };
        let mut worst = Vec::from_iter(traffic.utilisations.iter().enumerate().map(intact));
        for (position, state) in self.states.iter().enumerate() {
            for changed in &state.changed_loads {
                let load = changed.loads.iter().copied().fold(0.0, f64::max);
                let worst = &mut worst[changed.arc.index()];
                // A bundle that has lost a member may be busier under less load.
                if (changed.utilisation, load) > (worst.utilisation, worst.load) {
                    (worst.load, worst.utilisation) = (load, changed.utilisation);
                    worst.state = Some(position);
                }
            }
        }
        worst
    }
}

/// The result of [`worst_link_failure`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WorstFailure {
    /// The first failure that reaches the congestion.
    pub scenario: Scenario,
    /// With ties split, without the traffic that is cut off, and rounded up if it does not fit.
    pub congestion: Ratio,
}

/// The single link failure with the highest congestion, whether or not the weights are valid.
///
/// `None` if that takes longer than `time_limit`, once another thread raises `cancelled`, if there
/// is no link, or unless each arc has a weight of at least 1.
pub fn worst_link_failure(
    instance: &Instance,
    weights: &Weights,
    time_limit: Duration,
    cancelled: &AtomicBool,
) -> Option<WorstFailure> {
    let listed = weights.as_slice();
    if listed.len() != instance.arcs().len() || listed.contains(&0) {
        return None;
    }
    let constraints = Constraints {
        ties: Ties::Split,
        survive: Scenario::links(instance),
        ..Constraints::default()
    };
    let stop = Stop::never().within(time_limit).or_when(cancelled);
    let states = states(instance, &constraints, weights, stop)?;
    let failures = constraints.survive.into_iter().zip(&states[1..]).rev();
    let (scenario, state) = failures.max_by_key(|(_, state)| state.congestion)?;
    Some(WorstFailure {
        scenario,
        congestion: state.congestion,
    })
}
