//! Replays a rollout: one weight is set at a time, and each network on the way is audited afresh.
//!
//! While routers converge, each forwards on its next hops from before the step or from after it. So
//! no order of convergence can loop if, for each destination, the two sets have no cycle together.

use itertools::Either;
use serde::{Deserialize, Serialize};

use super::failures::WITNESSES;
use super::limits::{DELAY, Faults, HOPS, NO_CAPACITY, PathLimits, TOTAL};
use super::loads::ArcLoads;
use super::shortest_paths::ShortestPaths;
use super::states::survive;
use super::targets::{pairs_by_target, search};
use super::{Congestion, Violation};
use crate::network::{ArcId, Constraints, Instance, NodeId, PairId, Weights};
use crate::stop::Stop;

/// Sets one arc's weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The arc.
    pub arc: ArcId,
    /// Its weight after the step.
    pub weight: u32,
}

impl Step {
    /// Sets `arc` to `weight`.
    pub fn new(arc: ArcId, weight: u32) -> Self {
        Self { arc, weight }
    }
}

/// The network before a rollout or after one of its steps, with ties split.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stage {
    /// That of the intact network, over all matrices.
    pub congestion: Congestion,
    /// The highest congestion in any of [`Constraints::survive`], with the position of that failure.
    pub worst_failure: Option<(Congestion, usize)>,
    /// The arcs whose load the step changed, or all at the start, each with its most over the
    /// matrices in the units of the input; for display.
    pub changed_loads: Vec<(ArcId, f64)>,
    /// The pairs that miss a delay bound or a hop limit.
    pub missed_bounds: Vec<PairId>,
    /// The pairs with a shortest path over an arc without capacity.
    pub without_capacity: Vec<PairId>,
    /// The pairs whose path's total is above [`Constraints::max_path_weight`].
    pub path_total_exceeded: Vec<PairId>,
    /// The violations of a few of these pairs. Those that the start did not have come first.
    pub witnesses: Vec<Violation>,
}

/// A rollout that reaches the new weights, and whose steps are all loop-free.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Replay {
    /// The network under the old weights.
    pub start: Stage,
    /// The network after each step.
    pub stages: Vec<Stage>,
    /// The highest congestion after any step; that of the start if there is no step.
    pub peak: Congestion,
}

/// Why a rollout is not accepted. Steps are counted from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplayError {
    /// The old or the new weights do not fit the network.
    #[error(
        "the old and the new weights must each have a weight of at least 1 for every arc, but 0 out of a LAN"
    )]
    UnusableWeights,
    /// A step names an arc that the instance does not have.
    #[error("step {step} names an arc that the network does not have")]
    UnknownArc {
        /// The step.
        step: usize,
    },
    /// A step's weight is 0, or above the largest allowed and also above its arc's old and new one,
    /// or its arc leaves a LAN.
    #[error("step {step} sets a weight that is out of range")]
    WeightOutOfRange {
        /// The step.
        step: usize,
    },
    /// Routers could forward in a circle while they converge.
    #[error("step {step} could loop over {} routers", cycle.len())]
    Loop {
        /// The step.
        step: usize,
        /// The destination whose traffic could loop.
        target: NodeId,
        /// Arcs in a circle, each a next hop from before or from after the step. A hop across a LAN
        /// is listed by its port.
        cycle: Vec<ArcId>,
    },
    /// The steps do not lead to the new weights.
    #[error("the last step leaves an arc at {weight}, which is not its new weight")]
    Unfinished {
        /// The first such arc.
        arc: ArcId,
        /// Its weight after the last step.
        weight: u32,
    },
}

/// Checks that `steps` lead from `old` to `new` and that each is loop-free for every router as a
/// destination, and finds what each does to the traffic.
///
/// Of `constraints` it uses the range of the weights, the limit on a path's total and the failures.
pub fn replay(
    instance: &Instance,
    constraints: &Constraints,
    old: &Weights,
    new: &Weights,
    steps: &[Step],
) -> Result<Replay, ReplayError> {
    let replay = replay_until(instance, constraints, old, new, steps, Stop::never())?;
    Ok(replay.expect("nothing stops it"))
}

/// [`replay`], or `None` if `stop` comes first. The failures come last, and decide nothing: if
/// `stop` comes during them, the later stages have no [`Stage::worst_failure`].
pub(crate) fn replay_until(
    instance: &Instance,
    constraints: &Constraints,
    old: &Weights,
    new: &Weights,
    steps: &[Step],
    stop: Stop,
) -> Result<Option<Replay>, ReplayError> {
    check_steps(instance, constraints, old, new, steps)?;
    let all_weights = || {
        let later = steps.iter().scan(old.as_slice().to_vec(), |weights, step| {
            weights[step.arc.index()] = step.weight;
            Some(Weights::from(weights.clone()))
        });
        std::iter::once(old.clone()).chain(later)
    };
    for (at, (before, after)) in all_weights().zip(all_weights().skip(1)).enumerate() {
        let mut paths = [&before, &after].map(|w| ShortestPaths::new(instance, w.as_slice()));
        for target in instance.node_ids().filter(|&node| !instance[node].lan) {
            if stop.is_due() {
                return Ok(None);
            }
            if let Some(cycle) = find_loop(&mut paths, steps[at].arc, target) {
                let step = at + 1;
                return Err(ReplayError::Loop {
                    step,
                    target,
                    cycle,
                });
            }
        }
    }
    let mut auditor = Auditor::default();
    let stages = all_weights().map(|weights| auditor.stage(instance, constraints, &weights, stop));
    let Some(mut stages) = stages.collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    for (stage, weights) in stages.iter_mut().zip(all_weights()) {
        stage.worst_failure = worst_failure(instance, constraints, &weights, stop);
    }
    let start = stages.remove(0);
    let congestions = stages.iter().map(|stage| stage.congestion);
    let peak = congestions.reduce(|peak, next| if is_above(next, peak) { next } else { peak });
    Ok(Some(Replay {
        peak: peak.unwrap_or(start.congestion),
        start,
        stages,
    }))
}

fn is_above(a: Congestion, b: Congestion) -> bool {
    (a.exact.zip(b.exact)).map_or(a.value > b.value, |(a, b)| a > b)
}

/// Checks what needs no paths.
fn check_steps(
    instance: &Instance,
    constraints: &Constraints,
    old: &Weights,
    new: &Weights,
    steps: &[Step],
) -> Result<(), ReplayError> {
    if !instance.can_route_on(old) || !instance.can_route_on(new) {
        return Err(ReplayError::UnusableWeights);
    }
    let mut weights = old.as_slice().to_vec();
    for (step, &Step { arc, weight }) in (1..).zip(steps) {
        let slot = weights.get_mut(arc.index());
        *slot.ok_or(ReplayError::UnknownArc { step })? = weight;
        let range = 1..=constraints.max_weight.max(old[arc]).max(new[arc]);
        if instance.leaves_lan(arc) || !range.contains(&weight) {
            return Err(ReplayError::WeightOutOfRange { step });
        }
    }
    let mut arcs = instance.arc_ids().zip(weights);
    let unfinished = arcs.find(|&(arc, weight)| weight != new[arc]);
    unfinished.map_or(Ok(()), |(arc, weight)| {
        Err(ReplayError::Unfinished { arc, weight })
    })
}

/// A cycle among the next hops to `target` under two weight vectors that differ only on `changed`.
fn find_loop(paths: &mut [ShortestPaths; 2], changed: ArcId, target: NodeId) -> Option<Vec<ArcId>> {
    paths.sort_by_key(|paths| paths.weights[changed.index()]);
    paths[0].find_distances(target);
    // An arc that is on no shortest path stays so when it gets heavier, and nothing moves.
    if !paths[0].is_tight(changed) {
        return None;
    }
    paths[1].find_distances(target);
    let instance = paths[0].instance;
    // A router picks the next router itself, so both arcs across a LAN are tight under its weights.
    let tight = |side: usize, node| {
        let (paths, arcs) = (&paths[side], instance.arcs_out(node).iter().copied());
        arcs.filter(move |&arc| paths.is_tight(arc))
    };
    let next_hops = |node| {
        let first = (0..2).flat_map(move |side| tight(side, node).map(move |arc| (side, arc)));
        first.flat_map(|(side, arc)| {
            let last = match instance.enters_lan(arc) {
                true => Either::Left(tight(side, instance[arc].to)),
                false => Either::Right(std::iter::once(arc)),
            };
            last.map(move |last| (arc, instance[last].to))
        })
    };

    // Depth-first search. A next hop into the walk closes a cycle.
    let mut seen = vec![false; instance.nodes().len()];
    let mut place_on_walk = vec![None; seen.len()];
    for root in instance.node_ids() {
        if instance[root].lan || std::mem::replace(&mut seen[root.index()], true) {
            continue;
        }
        place_on_walk[root.index()] = Some(0);
        let (mut stack, mut walk) = (vec![(root, next_hops(root))], Vec::new());
        while let Some((node, untried)) = stack.last_mut() {
            let Some((arc, next)) = untried.next() else {
                place_on_walk[node.index()] = None;
                stack.pop();
                walk.pop();
                continue;
            };
            if let Some(place) = place_on_walk[next.index()] {
                return Some([&walk[place..], &[arc]].concat());
            }
            if !std::mem::replace(&mut seen[next.index()], true) {
                walk.push(arc);
                place_on_walk[next.index()] = Some(walk.len());
                stack.push((next, next_hops(next)));
            }
        }
    }
    None
}

/// Audits the stages in their order.
#[derive(Default)]
struct Auditor {
    /// By arc, in the last stage.
    loads: Vec<f64>,
    /// By pair, at the start.
    inherited: Option<Vec<Faults>>,
}

impl Auditor {
    fn stage(
        &mut self,
        instance: &Instance,
        constraints: &Constraints,
        weights: &Weights,
        stop: Stop,
    ) -> Option<Stage> {
        let mut paths = ShortestPaths::new(instance, weights.as_slice());
        let mut loads = ArcLoads::new(instance);
        let mut faults = vec![0; instance.pairs().len()];
        let mut witnesses = [Vec::new(), Vec::new()];
        for pairs in pairs_by_target(instance) {
            if stop.is_due() {
                return None;
            }
            search(&mut paths, &pairs);
            loads.add(&paths, &pairs, 1);
            for pair in pairs {
                let limits = PathLimits {
                    unique: false,
                    ..PathLimits::unique(instance, constraints, pair)
                };
                let own = limits.faults(&paths, instance[pair].source);
                faults[pair.index()] = own;
                let inherited = self.inherited.as_ref().map_or(0, |all| all[pair.index()]);
                let witnesses = &mut witnesses[usize::from(own & !inherited == 0)];
                if own & (DELAY | HOPS | NO_CAPACITY | TOTAL) != 0 && witnesses.len() < WITNESSES {
                    limits.check(&paths, pair, witnesses);
                }
            }
        }
        let by_matrix = loads.in_input_units();
        let most = |arc: ArcId| by_matrix.iter().fold(0.0, |a, m| m[arc.index()].max(a));
        let before = std::mem::replace(&mut self.loads, instance.arc_ids().map(most).collect());
        let now = instance.arc_ids().zip(self.loads.iter().copied());
        let with = |kinds: Faults| {
            let pairs = instance.pair_ids();
            pairs.filter(|p| faults[p.index()] & kinds != 0).collect()
        };
        let stage = Stage {
            congestion: loads.congestion(),
            worst_failure: None,
            changed_loads: (now.filter(|(arc, load)| before.get(arc.index()) != Some(load)))
                .collect(),
            missed_bounds: with(DELAY | HOPS),
            without_capacity: with(NO_CAPACITY),
            path_total_exceeded: with(TOTAL),
            witnesses: witnesses.concat(),
        };
        self.inherited.get_or_insert(faults);
        Some(stage)
    }
}

fn worst_failure(
    instance: &Instance,
    constraints: &Constraints,
    weights: &Weights,
    stop: Stop,
) -> Option<(Congestion, usize)> {
    let (mut worst, mut position) = (None, 0);
    survive(instance, constraints, weights, stop.meter(), |outcome| {
        let congestion = outcome.loads.congestion();
        if worst.is_none_or(|(worst, _)| is_above(congestion, worst)) {
            worst = Some((congestion, position));
        }
        position += 1;
        true
    })?;
    worst
}
