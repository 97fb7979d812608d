//! The full audit of anyone's weights.

use serde::{Deserialize, Serialize};

use super::loads::{Loads, approximate};
use super::shortest_paths::ShortestPaths;
use super::weights::{check_list, check_pair, check_pinned, pairs_by_target, search};
use super::{Congestion, Failure, NearestTie, Violation, failures, nearest_tie};
use crate::network::{ArcId, Constraints, Instance, Ratio, Routing, Weights};

/// What [`verify`] checks. Start from `VerifyOptions::default()` and change fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// What the weights must meet.
    pub constraints: Constraints,
    /// The highest utilisation that an arc may have.
    pub max_congestion: Option<Ratio>,
    /// Whether to repeat the audit for each single link failure.
    pub failures: bool,
}

/// The result of [`verify`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Audit {
    /// Everything that is wrong in the intact network.
    pub violations: Vec<Violation>,
    /// Where the traffic goes. It is `None` if an arc has no weight from 1 to 2^32 − 1.
    pub traffic: Option<Traffic>,
    /// One entry for each link, if failures were asked for and there is [`Self::traffic`].
    pub failures: Vec<Failure>,
}

/// The paths and loads that weights induce, valid or not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Traffic {
    /// The weights that were routed on.
    pub weights: Weights,
    /// A shortest path for each pair: one of them under a tie, and empty if there is none.
    pub routing: Routing,
    /// Whether there are ties, at which the loads are split equally over the next hops.
    pub split: bool,
    /// By matrix and then by [`ArcId::index`], in the units of the input; for display.
    pub loads: Vec<Vec<f64>>,
    /// Each arc's worst load over its capacity, or `None` without capacity; for display.
    pub utilisations: Vec<Option<f64>>,
    /// The highest utilisation.
    pub congestion: Congestion,
    /// How close the nearest tie is; `None` if no pair has a second path.
    pub nearest_tie: Option<NearestTie>,
}

impl Audit {
    /// Whether there is no violation. What happens under failures does not count.
    pub fn is_valid(&self) -> bool {
        self.violations.is_empty()
    }
}

/// Audits weights as a file lists them: every violation, and the loads even under ties.
pub fn verify(instance: &Instance, listed: &[(ArcId, i64)], options: &VerifyOptions) -> Audit {
    let constraints = &options.constraints;
    let mut audit = Audit {
        violations: Vec::new(),
        traffic: None,
        failures: Vec::new(),
    };
    let violations = &mut audit.violations;
    let Some(weights) = check_list(instance, constraints, listed.iter().copied(), violations)
    else {
        return audit;
    };
    let mut paths = ShortestPaths::new(instance, weights.as_slice());
    let mut routing = Routing::default();
    let mut loads = Loads::new(instance);
    let mut nearest_tie = None;
    let mut distances = Vec::new();
    for pairs in pairs_by_target(instance) {
        search(&mut paths, &pairs);
        for &pair in &pairs {
            routing.push(paths.path(instance[pair].source));
            check_pair(&paths, constraints, pair, violations);
        }
        loads.add(&paths, &pairs, 1);
        nearest_tie::improve(&paths, &pairs, &mut nearest_tie);
        if options.failures {
            distances.push((paths.target, paths.distance.clone()));
        }
    }
    check_pinned(instance, constraints, &weights, &routing, violations);
    if let Some(limit) = options.max_congestion {
        violations.extend(loads.above(limit));
    }
    if options.failures {
        audit.failures = failures::audit(&mut paths, constraints, &mut distances, &loads);
    }
    let utilisation = |arc| loads.utilisation(arc).as_ref().map(approximate);
    audit.traffic = Some(Traffic {
        weights,
        routing,
        split: nearest_tie.as_ref().is_some_and(|tie| tie.margin == 0),
        loads: loads.in_input_units(),
        utilisations: instance.arc_ids().map(utilisation).collect(),
        congestion: loads.congestion(),
        nearest_tie,
    });
    audit
}
