//! The full audit of anyone's weights.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::limits::PathLimits;
use super::loads::ArcLoads;
use super::pins::check_pinned;
use super::shortest_paths::ShortestPaths;
use super::states::{Outcome, survive};
use super::targets::{pairs_by_target, search};
use super::weights::check_list;
use super::{Congestion, Failure, NearestTie, Violation, failures, nearest_tie};
use crate::network::{
    ArcId, Constraints, Instance, NodeId, PairId, Ratio, Routing, Scenario, Ties, Weights,
};
use crate::stop::Stop;

/// What [`verify`] checks. Start from `VerifyOptions::default()` and change fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// What the weights must meet.
    pub constraints: Constraints,
    /// The highest utilisation that an arc may have, also in each failure to survive.
    pub max_congestion: Option<Ratio>,
    /// Whether to repeat the audit for each single link failure.
    pub failures: bool,
}

/// The result of [`verify`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Audit {
    /// Everything that is wrong in the intact network. Then, for each failure to survive, the
    /// violations of the first few of its [`FailureState::violating`] pairs, and of its busiest arc.
    pub violations: Vec<Violation>,
    /// Where the traffic goes. It is `None` if an arc out of a router has no weight from 1 to 2^32 − 1.
    pub traffic: Option<Traffic>,
    /// One entry for each link, if failures were asked for and there is [`Self::traffic`].
    pub failures: Vec<Failure>,
    /// One entry for each of [`Constraints::survive`], if there is [`Self::traffic`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub states: Vec<FailureState>,
    /// The position of the first worst of [`Self::states`], unless the intact network is as bad.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub worst_state: Option<usize>,
    /// How the audit treated ties.
    #[serde(default)]
    pub ties: Ties,
}

/// The network in a failure that the weights must survive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailureState {
    /// What fails.
    pub scenario: Scenario,
    /// That of the traffic that is not cut off, split equally at ties.
    pub congestion: Congestion,
    /// The pairs without a path over arcs with capacity, except those of a failed node.
    pub cut_off: Vec<PairId>,
    /// The pairs with a violation that they do not have in the intact network.
    pub violating: Vec<PairId>,
    /// The arcs whose load or capacity is not that of the intact network, in order.
    pub changed_loads: Vec<ChangedLoad>,
}

/// An arc's load in a failure; for display.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ChangedLoad {
    /// The arc.
    pub arc: ArcId,
    /// By matrix, in the units of the input.
    pub loads: Vec<f64>,
    /// The worst of them over its capacity, or `None` without capacity.
    pub utilisation: Option<f64>,
}

/// A router that splits a destination's traffic equally over several next hops.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Split {
    /// The router.
    pub node: NodeId,
    /// The destination.
    pub target: NodeId,
    /// The arcs that each take an equal share. For a router behind a LAN it is the arc from the LAN
    /// to that router. A bundle is listed once for each member.
    pub next_hops: Vec<ArcId>,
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
    /// The pairs that have several shortest paths, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tied: Vec<PairId>,
    /// Under [`Ties::Split`], every router that splits on some pair's way, by target and then by node.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub splits: Vec<Split>,
}

impl Audit {
    /// Whether there is no violation. What [`Self::failures`] lists does not count.
    pub fn is_valid(&self) -> bool {
        self.violations.is_empty()
    }

    /// The worst congestion over the intact network and the failures to survive.
    pub fn congestion(&self) -> Option<Congestion> {
        let worst = self.worst_state.and_then(|worst| self.states.get(worst));
        let intact = self.traffic.as_ref().map(|traffic| traffic.congestion);
        worst.map(|state| state.congestion).or(intact)
    }
}

impl Weights {
    /// Audits these weights as [`verify`] does.
    pub fn verify(&self, instance: &Instance, options: &VerifyOptions) -> Audit {
        verify(instance, &self.listed(), options)
    }

    /// Like [`Self::verify`], but `None` if that takes longer than `time_limit`, or once another
    /// thread raises `cancelled`.
    pub fn verify_within(
        &self,
        instance: &Instance,
        options: &VerifyOptions,
        time_limit: Duration,
        cancelled: &AtomicBool,
    ) -> Option<Audit> {
        let stop = Stop::never().within(time_limit).or_when(cancelled);
        verify_until(instance, &self.listed(), options, stop)
    }

    fn listed(&self) -> Vec<(ArcId, i64)> {
        let weights = self.as_slice().iter().map(|&weight| weight.into());
        (0..).map(ArcId::new).zip(weights).collect()
    }
}

/// Audits weights as a file lists them: every violation, and the loads even under ties.
pub fn verify(instance: &Instance, listed: &[(ArcId, i64)], options: &VerifyOptions) -> Audit {
    verify_until(instance, listed, options, Stop::never()).expect("nothing stops the audit")
}

fn verify_until(
    instance: &Instance,
    listed: &[(ArcId, i64)],
    options: &VerifyOptions,
    stop: Stop,
) -> Option<Audit> {
    let constraints = &options.constraints;
    let mut audit = Audit {
        violations: Vec::new(),
        traffic: None,
        failures: Vec::new(),
        states: Vec::new(),
        worst_state: None,
        ties: constraints.ties,
    };
    let violations = &mut audit.violations;
    let Some(weights) = check_list(instance, constraints, listed.iter().copied(), violations)
    else {
        return Some(audit);
    };
    let traffic = route(instance, weights, options, stop, violations)?;
    if options.failures {
        audit.failures = failures::audit(instance, constraints, &traffic.weights, stop)?;
    }
    if !constraints.survive.is_empty() {
        let visit = |outcome: Outcome| {
            audit
                .states
                .push(failure_state(outcome, options, violations));
            true
        };
        let (_, under_failures) =
            survive(instance, constraints, &traffic.weights, stop.meter(), visit)?;
        audit.worst_state = under_failures.worst;
    }
    audit.traffic = Some(traffic);
    Some(audit)
}

/// Audits the paths and loads of the intact network.
fn route(
    instance: &Instance,
    weights: Weights,
    options: &VerifyOptions,
    stop: Stop,
    violations: &mut Vec<Violation>,
) -> Option<Traffic> {
    let constraints = &options.constraints;
    let limits = PathLimits::intact(instance, constraints);
    let mut paths = ShortestPaths::new(instance, weights.as_slice());
    let (mut routing, mut meter) = (Routing::default(), stop.meter());
    let mut loads = ArcLoads::new(instance);
    let (mut nearest_tie, mut tied, mut splits) = (None, Vec::new(), Vec::new());
    for pairs in pairs_by_target(instance) {
        meter.spend(instance.search_steps())?;
        search(&mut paths, &pairs);
        for &pair in &pairs {
            routing.push(paths.path(instance[pair].source));
            tied.extend(paths.summary(instance[pair].source).tied.then_some(pair));
            limits(pair).check(&paths, pair, violations);
        }
        loads.add(&paths, &pairs, 1);
        nearest_tie::improve(&paths, &pairs, &mut nearest_tie, &mut meter)?;
        if constraints.ties == Ties::Split {
            let arrivals = |node| paths.next_hops(node).iter().flat_map(|a| paths.arrivals(a));
            let splits_at = |&&node: &&NodeId| !instance[node].lan && arrivals(node).count() > 1;
            let members = |&arc: &ArcId| std::iter::repeat_n(arc, instance[arc].members as usize);
            splits.extend(paths.order.iter().filter(splits_at).map(|&node| Split {
                node,
                target: paths.target,
                next_hops: arrivals(node).flat_map(members).collect(),
            }));
        }
    }
    splits.sort_unstable_by_key(|split| (split.target, split.node));
    check_pinned(instance, constraints, &weights, &routing, violations);
    let caps = [options.max_congestion, constraints.max_intact];
    if let Some(limit) = caps.into_iter().flatten().min() {
        violations.extend(loads.above(limit));
    }
    let utilisation = |arc| loads.shown_utilisation(arc);
    Some(Traffic {
        weights,
        routing,
        split: nearest_tie.as_ref().is_some_and(|tie| tie.margin == 0),
        loads: loads.in_input_units(),
        utilisations: instance.arc_ids().map(utilisation).collect(),
        congestion: loads.congestion(),
        nearest_tie,
        tied,
        splits,
    })
}

fn failure_state(
    outcome: Outcome,
    options: &VerifyOptions,
    violations: &mut Vec<Violation>,
) -> FailureState {
    let (loads, scenario) = (outcome.loads, outcome.scenario);
    let congestion = loads.congestion();
    violations.extend(outcome.witnesses);
    if let Some((arc, limit)) = congestion.arc.zip(options.max_congestion) {
        let excess = loads.excess(arc, limit);
        violations.extend(excess.map(|excess| excess.in_failure(scenario)));
    }
    let convert = loads.to_input_units();
    let changed = |arc: ArcId| ChangedLoad {
        arc,
        loads: (loads
            .on_arc
            .iter()
            .map(|by_arc| convert(&by_arc[arc.index()])))
        .collect(),
        utilisation: loads.shown_utilisation(arc),
    };
    FailureState {
        scenario: scenario.clone(),
        congestion,
        cut_off: outcome.cut_off,
        violating: outcome.violating,
        changed_loads: loads.changed().into_iter().map(changed).collect(),
    }
}
