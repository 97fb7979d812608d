//! The audit of the states that the weights must survive.

use super::Violation;
use super::failures::WITNESSES;
use super::limits::{Faults, NO_PATH, PathLimits};
use super::loads::ArcLoads;
use super::pins::is_shortest;
use super::reroute::{Rerouter, Rules, delay_lengths};
use super::shortest_paths::ShortestPaths;
use crate::network::{
    Constraints, Instance, NodeId, PairId, Ratio, Scenario, UnderFailures, Weights,
};
use crate::stop::{Meter, Stop};

/// What a search needs to know of one state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct StateAudit {
    /// With ties split, and rounded up if it does not fit.
    pub congestion: Ratio,
    /// The destinations of the pairs with a violation in this state, in order.
    pub faulty_targets: Vec<NodeId>,
}

/// The intact state, then one for each of `constraints.survive`. Routers could run on the weights.
/// `None` if `stop` came first.
///
/// It leaves out the checks that need no paths (range, symmetry, changes, keep) and `max_intact`.
pub(crate) fn states(
    instance: &Instance,
    constraints: &Constraints,
    weights: &Weights,
    stop: Stop,
) -> Option<Vec<StateAudit>> {
    let limits = PathLimits::intact(instance, constraints);
    let mut pins: Vec<_> = constraints.fixed.iter().collect();
    pins.sort_unstable_by_key(|pin| pin.pair);
    let mut faulty_targets = Vec::new();
    let check_intact = |paths: &ShortestPaths, pairs: &[PairId]| {
        let is_faulty = |&pair: &PairId| {
            let source = instance[pair].source;
            let own = pins[pins.partition_point(|pin| pin.pair < pair)..].iter();
            let mut own = own.take_while(|pin| pin.pair == pair);
            limits(pair).faults(paths, source) != 0
                || own
                    .any(|pin| !is_shortest(instance, weights, pin, paths.distance[source.index()]))
        };
        if pairs.iter().any(is_faulty) {
            faulty_targets.push(paths.target);
        }
    };
    let lengths = delay_lengths(instance, constraints);
    let (rules, listed) = (Rules::Survive(lengths.as_deref()), weights.as_slice());
    let mut rerouter = Rerouter::new(
        instance,
        constraints,
        listed,
        rules,
        stop.meter(),
        check_intact,
    )?;
    let mut states = vec![StateAudit {
        congestion: rerouter.loads.congestion_rounded_up(),
        faulty_targets,
    }];

    let count = |faults: Faults| isize::from(faults & !NO_PATH != 0);
    let mut inherited = vec![0; instance.nodes().len()];
    for (pair, &faults) in instance.pairs().iter().zip(&rerouter.inherited) {
        inherited[pair.target.index()] += count(faults);
    }
    let mut faulty_pairs = Vec::new();
    for scenario in &constraints.survive {
        faulty_pairs.clone_from(&inherited);
        rerouter.fail(scenario, |paths, moved| {
            faulty_pairs[paths.target.index()] += count(moved.faults) - count(moved.inherited);
        })?;
        let is_faulty = |target: &NodeId| faulty_pairs[target.index()] > 0;
        states.push(StateAudit {
            congestion: rerouter.loads.congestion_rounded_up(),
            faulty_targets: instance.node_ids().filter(is_faulty).collect(),
        });
    }
    Some(states)
}

/// One failure of [`Constraints::survive`], audited.
pub(super) struct Outcome<'a, 'b> {
    pub scenario: &'a Scenario,
    pub loads: &'a ArcLoads<'b>,
    pub cut_off: Vec<PairId>,
    /// The pairs with a kind of violation that they do not have in the intact network.
    pub violating: Vec<PairId>,
    /// The violations of the first few of them.
    pub witnesses: Vec<Violation>,
}

/// Shows `visit` each failure to survive, for as long as it returns true. The result is the worst
/// congestion so far and where it is, or `None` if the meter ran out.
pub(super) fn survive(
    instance: &Instance,
    constraints: &Constraints,
    weights: &Weights,
    meter: Meter,
    mut visit: impl FnMut(Outcome) -> bool,
) -> Option<(Ratio, UnderFailures)> {
    let lengths = delay_lengths(instance, constraints);
    let (rules, weights) = (Rules::Survive(lengths.as_deref()), weights.as_slice());
    let mut rerouter = Rerouter::new(instance, constraints, weights, rules, meter, |_, _| {})?;
    let intact_congestion = rerouter.loads.congestion_rounded_up();
    let (mut highest, mut worst) = (intact_congestion, None);
    for (position, scenario) in constraints.survive.iter().enumerate() {
        let (mut cut_off, mut violating, mut witnesses) = (Vec::new(), Vec::new(), Vec::new());
        rerouter.fail(scenario, |paths, moved| {
            let pair = &instance[moved.pair];
            if moved.faults == NO_PATH {
                let is_down = |node| *scenario == Scenario::Node(node);
                if !is_down(pair.source) && !is_down(pair.target) {
                    cut_off.push(moved.pair);
                }
            } else if moved.faults & !moved.inherited != 0 {
                if violating.len() < WITNESSES {
                    moved.limits.check(paths, moved.pair, &mut witnesses);
                }
                violating.push(moved.pair);
            }
        })?;
        let congestion = rerouter.loads.congestion_rounded_up();
        if congestion > highest {
            (highest, worst) = (congestion, Some(position));
        }
        let witnesses = witnesses
            .into_iter()
            .map(|found| found.in_failure(scenario));
        if !visit(Outcome {
            scenario,
            loads: &rerouter.loads,
            cut_off,
            violating,
            witnesses: witnesses.collect(),
        }) {
            break;
        }
    }
    let under_failures = UnderFailures {
        intact_congestion,
        worst,
    };
    Some((highest, under_failures))
}
