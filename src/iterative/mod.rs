//! The iterative algorithm of Benhamiche and Chopin (arXiv 2006.04324): reroute the demands on the
//! busiest arc exactly, again and again.
//!
//! A step must relieve one busiest arc and may raise no other to its level, so the utilisations,
//! sorted, fall lexicographically. After a failure the next step asks for less, frees other and
//! more demands, and searches longer. When that keeps failing, sideways steps on other arcs change
//! what surrounds the busiest one.

mod freed;
mod options;
mod spanning_tree;

use fastrand::Rng;
use itertools::Itertools;

use self::freed::Freed;
pub(crate) use self::options::IterativeOptions;
pub use self::options::{RerouteLimit, RerouteStep};
use crate::audit;
use crate::bound::load_limits;
use crate::branch_and_cut::reroute;
use crate::local_search::WeightSearch;
use crate::network::{Constraints, Instance, PairId, PinnedPath, Ratio, Routing, RowId, Solution};
use crate::realize::{self, Verdict};
use crate::stop::Stop;

/// A descent ends after this many failures in a row.
const PATIENCE: u32 = 60;
/// After this many failures, each further one is followed by a sideways step.
const STUCK: u32 = 8;
/// The run ends after this many descents in a row that bring nothing better.
const DESCENTS: u32 = 12;
/// The largest share that a step tries to take off the busiest arc.
const MAX_RELIEF: f64 = 0.2;
/// The work that the weight search gets to find a start where no spanning tree is one.
const START_EFFORT: u64 = 2_000_000_000;

/// Improves a start until the congestion is at most `goal`, time is up, or nothing helps any more.
/// `on_step` gets the start and each better solution. The error says why there is no valid start.
pub(crate) fn run(
    instance: &Instance,
    options: &IterativeOptions,
    goal: Ratio,
    stop: Stop,
    on_step: &mut dyn FnMut(&Solution, RerouteStep),
) -> Result<(), String> {
    let mut rng = Rng::with_seed(options.seed);
    let start = match options.start {
        Some(routing) => given_start(instance, options.constraints, routing, stop)?,
        None => own_start(instance, options.constraints, &mut rng, stop)?,
    };
    let mut demands = vec![0; instance.pairs().len()];
    for demand in instance.demands() {
        demands[demand.pair.index()] += 1;
    }
    let total = instance.demands().len();
    let mut rerouter = Rerouter {
        instance,
        constraints: options.constraints,
        start: &start,
        demands,
        limit: match options.reroute_at_most {
            None => total,
            Some(RerouteLimit::Demands(count)) => count,
            Some(RerouteLimit::Percent(percent)) => {
                (percent * total as f64 / 100.0 + 1e-9) as usize
            }
        },
        rng,
        stop,
    };
    let mut best = None;
    let mut report = |solution: &Solution, rerouted: usize| {
        let congestion = solution.congestion;
        let better = best.is_none_or(|best| congestion < best);
        if better {
            best = Some(congestion);
            let share = rerouted as f64 / total.max(1) as f64;
            let step = RerouteStep {
                congestion,
                rerouted,
                share,
            };
            on_step(solution, step);
        }
        better
    };
    report(&start, 0);
    let mut fruitless = 0;
    while fruitless < DESCENTS && rerouter.limit > 0 && !stop.is_due() {
        fruitless += 1;
        let reached = rerouter.descend(goal, &mut |solution, rerouted| {
            if report(solution, rerouted) {
                fruitless = 0;
            }
        });
        if reached <= goal {
            break;
        }
    }
    Ok(())
}

const NO_START: &str = "The run ended before it had weights to start from.";

fn given_start(
    instance: &Instance,
    constraints: &Constraints,
    routing: &Routing,
    stop: Stop,
) -> Result<Solution, String> {
    let refuse = |cause: &str| format!("The routing to start from is not valid: {cause}.");
    let paths = routing.paths().collect_vec();
    let mut pairs = instance.pairs().iter().zip(&paths);
    if paths.len() != instance.pairs().len()
        || !pairs.all(|(pair, path)| instance.is_path(pair.source, pair.target, path))
    {
        return Err(refuse("it does not give each demand a path"));
    }
    let current = constraints.current.as_ref();
    let audit = |weights: &_| audit::solution_until(instance, constraints, weights, stop);
    let deployed = current.and_then(|weights| audit(weights)?.ok());
    if let Some(deployed) = deployed.filter(|deployed| deployed.routing == *routing) {
        return Ok(deployed);
    }
    match realize::find_weights(instance, &paths, constraints, stop) {
        Verdict::Weights(weights) => audit(&weights)
            .ok_or(NO_START)?
            .map_err(|violations| refuse(&violations[0].describe(instance))),
        Verdict::Conflict(_) => Err(refuse("no weights make all its paths shortest and unique")),
        Verdict::Unknown if stop.is_due() => Err(NO_START.into()),
        _ => Err(refuse("no weights within the limits were found for it")),
    }
}

fn own_start(
    instance: &Instance,
    constraints: &Constraints,
    rng: &mut Rng,
    stop: Stop,
) -> Result<Solution, String> {
    let tree = spanning_tree::weights(instance, rng, stop.share(3));
    let valid = |weights| audit::solution_until(instance, constraints, &weights, stop)?.ok();
    let least_delay = || {
        // The search starts from least-delay paths, and any congestion meets this goal.
        let mut search = WeightSearch::new(instance, constraints, rng.u64(..));
        valid(search.run(START_EFFORT, Ratio::new(u64::MAX, 1)?, stop)?.0)
    };
    valid(tree).or_else(least_delay).ok_or_else(|| {
        match stop.is_due() {
            true => NO_START.into(),
            false => "Neither a spanning tree nor the least-delay paths gave a valid routing to start from.".into(),
        }
    })
}

/// The arc that a step relieves.
#[derive(Clone, Copy)]
enum Aim {
    /// One of the busiest, by at least the share `relief`.
    Busiest { relief: f64 },
    /// Any busy one, at the expense of all that are below the congestion.
    Sideways,
}

struct Rerouter<'a> {
    instance: &'a Instance,
    constraints: &'a Constraints,
    start: &'a Solution,
    /// The number of demands of each pair.
    demands: Vec<usize>,
    /// The most demands that may be off their starting path.
    limit: usize,
    rng: Rng,
    stop: Stop<'a>,
}

impl Rerouter<'_> {
    /// Takes steps from the start until they keep failing. Returns the congestion reached.
    fn descend(&mut self, goal: Ratio, on_step: &mut dyn FnMut(&Solution, usize)) -> Ratio {
        let mut current = self.start.clone();
        let (mut relief, mut failures) = (MAX_RELIEF, 0);
        while current.congestion > goal && failures < PATIENCE && !self.stop.is_due() {
            if let Some(next) = self.step(&current, Aim::Busiest { relief }, failures) {
                on_step(&next, self.rerouted(&next.routing));
                current = next;
                relief = (2.0 * relief + 1e-3).min(MAX_RELIEF);
                failures = 0;
            } else {
                relief *= 0.6;
                failures += 1;
                if failures > STUCK
                    && let Some(next) = self.step(&current, Aim::Sideways, 0)
                {
                    on_step(&next, self.rerouted(&next.routing));
                    current = next;
                }
            }
        }
        current.congestion
    }

    fn moved(&self, routing: &Routing) -> impl Iterator<Item = PairId> {
        let pairs = self.instance.pair_ids();
        pairs.filter(|&pair| routing.path(pair) != self.start.routing.path(pair))
    }

    fn rerouted(&self, routing: &Routing) -> usize {
        let moved = self.moved(routing);
        moved.map(|pair| self.demands[pair.index()]).sum()
    }

    /// Tries to relieve one arc, without adding to the congestion.
    fn step(&mut self, current: &Solution, aim: Aim, failures: u32) -> Option<Solution> {
        let (instance, routing) = (self.instance, &current.routing);
        let loads = (0..instance.matrix_count()).flat_map(|matrix| routing.loads(instance, matrix));
        let loads = loads.collect_vec();
        let utilisation = |row: RowId| Ratio::new(loads[row.index()], instance.row_capacity(row));
        let mut rows = instance.row_ids().collect_vec();
        self.rng.shuffle(&mut rows);
        rows.sort_by_cached_key(|&row| std::cmp::Reverse(utilisation(row)));

        let relief = match aim {
            Aim::Busiest { relief } => relief,
            Aim::Sideways => {
                let rank = self.rng.f64().powi(3) * rows.len() as f64;
                rows.swap(0, rank as usize);
                0.0
            }
        };
        let mut allowed = load_limits(instance, Some(current.congestion));
        for (row, allowed) in allowed.iter_mut().enumerate() {
            *allowed -= (*allowed as f64 * relief) as u64;
            if row != rows[0].index() {
                *allowed = loads[row].max(*allowed);
            }
        }

        if let Aim::Sideways = aim {
            let relief = (loads[rows[0].index()] as f64 * MAX_RELIEF * self.rng.f64()) as u64;
            allowed[rows[0].index()] = loads[rows[0].index()].checked_sub(relief + 1)?;
        }

        let mut freed = Freed::new(instance, routing, &self.demands);
        if self.limit < instance.demands().len() {
            freed.extend(self.moved(routing));
            freed.fill_budget(rows[0], self.limit, &mut self.rng);
        } else {
            freed.add_arcs(&rows, failures, &mut self.rng);
        }
        let mut constraints = self.constraints.clone();
        let pin = |pair| PinnedPath::new(pair, routing.path(pair).to_vec());
        constraints.fixed.extend(freed.others().map(pin));
        // Demands that can go back to their starting path make room for others.
        let prefers_start = self.limit < instance.demands().len() && self.rng.bool();
        let prefer = if prefers_start {
            &self.start.routing
        } else {
            routing
        };
        let (conflicts, seed) = (50 + 20 * u64::from(failures), self.rng.u64(..));
        let next = reroute(
            instance,
            &constraints,
            &allowed,
            prefer,
            conflicts,
            seed,
            self.stop,
        );
        next.filter(|next| self.rerouted(&next.routing) <= self.limit)
    }
}
