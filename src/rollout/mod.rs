//! From today's weights to new ones, one arc at a time, without transient loops.
//!
//! ```
//! use uspr::{InstanceBuilder, Weights, rollout};
//!
//! let mut network = InstanceBuilder::new();
//! let [a, b, c] = ["A", "B", "C"].map(|name| network.node(name));
//! network.link("AB", a, b, 10);
//! network.link("AC", a, c, 10);
//! network.link("BC", b, c, 20);
//! network.demand("D", a, c, 6);
//! let instance = network.build()?;
//!
//! // B reaches C through A. If A's link to C jumped to 9, A might send back before B has turned.
//! let old = Weights::from(vec![1, 1, 1, 1, 5, 5]);
//! let new = Weights::from(vec![1, 1, 9, 1, 5, 5]);
//! let plan = rollout::plan(&instance, &old, &new, &rollout::Options::default())?;
//! assert_eq!(Vec::from_iter(plan.steps.iter().map(|step| step.weight)), [5, 9]);
//! assert_eq!(plan.replay.peak.value, 0.6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod change;
mod interleave;
mod load;
mod order;
mod reorder;
mod routes;

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use crate::audit::Step;
use crate::audit::{self, Replay, ReplayError};
use crate::network::{ArcId, Constraints, Instance, Scenario, Weights};
use crate::stop::Stop;
use change::Task;
use order::Search;
use routes::Routes;

/// Up to this many changes, only the time limit ends the search before its proof.
const COMPLETE_UP_TO: usize = 12;
/// The planner holds the distances between all nodes, under the old and the new weights: 1 GB here.
const MAX_NODES: usize = 8192;
/// How long the replay may take after a search that was cancelled.
const GRACE: Duration = Duration::from_secs(2);

/// How to [`plan`]. Start from `Options::default()` and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Of these, `symmetric` keeps the two directions of a link next to each other,
    /// `max_path_weight` is a limit that steps should meet, and each step is audited under the
    /// failures of `survive`. To hold the new weights to them, use [`audit::verify`].
    pub constraints: Constraints,
    /// The default is 60 s. The search takes at most half, and leaves the rest to the replay.
    pub time_limit: Duration,
    /// Once this is true the search ends, and its best plan so far is replayed if that is quick.
    pub cancel: Option<&'a AtomicBool>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            constraints: Constraints::default(),
            time_limit: Duration::from_secs(60),
            cancel: None,
        }
    }
}

/// A rollout that passed [`audit::replay`].
///
/// Its claims compare it with all of the plans that finish one arc before the next,
/// with any loop-free intermediate weights from the old towards the new, and that keep a link's
/// directions together if the weights are symmetric. The plan itself may leave an arc at an
/// intermediate weight while others move, if that keeps the peak lower.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The weights at the start.
    pub old: Weights,
    /// The weights at the end.
    pub new: Weights,
    /// The steps. Undone in reverse order from any of them, they are a loop-free way back.
    pub steps: Vec<Step>,
    /// The congestion and the faults after each step.
    pub replay: Replay,
    /// The failures that [`audit::Stage::worst_failure`] refers to.
    pub failures: Vec<Scenario>,
    /// Whether the two directions of a link were kept together.
    pub symmetric: bool,
    /// Whether it is proved that no plan has a lower peak, or only one that loses traffic where this
    /// one loses none: over an arc without capacity, or on a path above the protocol's limit.
    pub least_peak: bool,
    /// Whether it is proved that no plan within this peak has fewer steps, or only one with a fault
    /// that neither the old nor the new weights have.
    pub fewest_steps: bool,
    /// Whether the time limit or cancellation ended the search.
    pub stopped: bool,
}

impl Plan {
    /// Each step with the weight that it replaces.
    pub fn steps_with_previous(&self) -> impl Iterator<Item = (Step, u32)> {
        let mut weights = self.old.as_slice().to_vec();
        self.steps.iter().map(move |&step| {
            let weight = &mut weights[step.arc.index()];
            (step, std::mem::replace(weight, step.weight))
        })
    }
}

/// Why there is no plan.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The old or the new weights do not fit the network.
    #[error(
        "the old and the new weights must each have a weight of at least 1 for every arc, but 0 out of a LAN"
    )]
    UnusableWeights,
    /// The distances between all nodes would take too much memory.
    #[error("a rollout is planned for at most {MAX_NODES} routers")]
    TooLarge,
    /// The time limit or cancellation came first.
    #[error("stopped before any plan was found and replayed")]
    Stopped,
    /// The replay rejected the plan, which is a bug.
    #[error("the plan failed its replay: {0}")]
    Rejected(ReplayError),
    /// The replay found another congestion than the planner, which is a bug.
    #[error("the plan failed its replay: step {step} has another congestion than was planned")]
    Disagreement {
        /// The step, counted from 1.
        step: usize,
    },
}

/// Plans the way from `old` to `new`. Every step is loop-free, whatever order the routers converge in.
///
/// In this order it avoids steps that lose traffic, keeps the highest congestion after any step low,
/// avoids steps that miss a bound, and keeps the steps few. A fault that a pair has under `old` or
/// `new` does not count. The search is complete for up to 12 changes, and beyond that does a fixed
/// amount of work; [`Plan`] says what was proved.
pub fn plan(
    instance: &Instance,
    old: &Weights,
    new: &Weights,
    options: &Options,
) -> Result<Plan, Error> {
    if !instance.can_route_on(old) || !instance.can_route_on(new) {
        return Err(Error::UnusableWeights);
    }
    if instance.nodes().len() > MAX_NODES {
        return Err(Error::TooLarge);
    }
    let constraints = &options.constraints;
    let deadline = Stop::never().within(options.time_limit);
    let whole = options
        .cancel
        .map_or(deadline, |flag| deadline.or_when(flag));
    let stop = whole.within(options.time_limit / 2);

    let route = |weights: &Weights| {
        let limit = constraints.max_path_weight;
        Routes::new(instance, limit, weights.as_slice(), stop).ok_or(Error::Stopped)
    };
    let tasks = tasks(instance, old, new, constraints.symmetric);
    let (mut start, mut end) = (route(old)?, route(new)?);
    for (old, new) in start.excused.iter_mut().zip(&mut end.excused) {
        (*old, *new) = (*old | *new, *old | *new);
    }
    let partners = tasks.iter().filter(|task| task.partner.is_some()).count();
    let complete = tasks.len() - partners / 2 <= COMPLETE_UP_TO;
    let goal = start.measure().congestion.max(end.measure().congestion);
    let mut search = Search::new(start, &tasks, complete, stop);
    let mut ordered = search.run(end).ok_or(Error::Stopped)?;
    let is_above = (ordered.steps.iter()).any(|(_, measure)| measure.congestion > goal);
    let may_interleave = is_above && !constraints.symmetric;
    if may_interleave
        && let Some(steps) = interleave::within(&mut search.routes, &tasks, goal, stop)
    {
        ordered.fewest_steps = steps.len() == tasks.len();
        ordered.steps = steps;
    }
    let is_settled = ordered.least_peak && ordered.fewest_steps && !may_interleave;
    let stopped = stop.is_due() && !is_settled;

    let steps = Vec::from_iter(ordered.steps.iter().map(|&(step, _)| step));
    let stop = match whole.is_due() {
        true => deadline.within(GRACE),
        false => whole,
    };
    let replay = audit::replay_until(instance, constraints, old, new, &steps, stop);
    let replay = replay.map_err(Error::Rejected)?.ok_or(Error::Stopped)?;
    for (step, ((_, planned), stage)) in (1..).zip(ordered.steps.iter().zip(&replay.stages)) {
        // Far above the error of either float, and of the planner's rounding.
        const TOLERANCE: f64 = 1e-9;
        let (planned, found) = (
            search.routes.approximate(planned.congestion),
            stage.congestion.value,
        );
        if (planned - found).abs() > TOLERANCE * found {
            return Err(Error::Disagreement { step });
        }
    }
    Ok(Plan {
        old: old.clone(),
        new: new.clone(),
        steps,
        replay,
        failures: constraints.survive.clone(),
        symmetric: constraints.symmetric,
        least_peak: ordered.least_peak,
        fewest_steps: ordered.fewest_steps,
        stopped,
    })
}

fn tasks(instance: &Instance, old: &Weights, new: &Weights, symmetric: bool) -> Vec<Task> {
    let arcs = Vec::from_iter(instance.arc_ids().filter(|&arc| old[arc] != new[arc]));
    let task = |&arc: &ArcId| {
        let reverse = instance[arc].reverse.filter(|_| symmetric);
        Task {
            arc,
            old: old[arc],
            new: new[arc],
            partner: reverse.and_then(|reverse| arcs.binary_search(&reverse).ok()),
        }
    };
    arcs.iter().map(task).collect()
}
