//! The second objectives: with the congestion settled, a less loaded intact network, and few changes.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Refinement;
use super::complete::{CompleteSearch, Turn};
use super::store::{Improver, Store};
use super::threads::on_threads;
use crate::enumeration::Cutoff;
use crate::evaluator::Aim;
use crate::local_search::{self, WeightSearch};
use crate::network::{Constraints, Ratio, Solution, Weights};
use crate::stop::Stop;
use crate::sync::lock;

/// The threads see each other's finds this often in a stage, and after this much work at the latest.
const SLICES: u64 = 24;
const LONGEST_SLICE: u64 = 30_000_000;
/// Up to this many changes, half of the work goes to a search with one change fewer as its limit.
const FEW_CHANGES: usize = 16;
/// The complete search tries to refute up to this many changes.
const MOST_REFUTED: usize = 12;
/// This part of the effort, up to a cap, makes the weights small before the changes are counted.
const SHRINK_DIVISOR: u64 = 8;
const MAX_SHRINK_WORK: u64 = 1_000_000_000;

/// How a stage runs.
#[derive(Clone, Copy)]
pub(super) struct Stage<'a> {
    pub store: &'a Store<'a>,
    /// Those of the store, with any pins that keep the routing.
    pub constraints: &'a Constraints,
    pub threads: usize,
    pub seed: u64,
    /// For each thread.
    pub effort: u64,
    pub stop: Stop<'a>,
}

/// The best solution by an aim that the threads have found.
struct Best<'a> {
    store: &'a Store<'a>,
    /// Gives the values, and never runs.
    judge: WeightSearch<'a>,
    solution: Mutex<Solution>,
}

impl<'a> Best<'a> {
    fn new(stage: &Stage<'a>, aim: Aim, solution: Solution) -> Self {
        Self {
            store: stage.store,
            judge: WeightSearch::with_aim(stage.store.instance, stage.constraints, aim, 0),
            solution: Mutex::new(solution),
        }
    }

    /// The weights and their value.
    fn get(&self) -> (Weights, Ratio) {
        let solution = lock(&self.solution);
        (solution.weights.clone(), self.judge.value(&solution))
    }

    /// Takes the weights if they are valid, within the aim's caps, and better.
    fn offer(&self, weights: &Weights) {
        self.offer_unless(weights, |new, old| new >= old);
    }

    fn offer_unless(&self, weights: &Weights, is_refused: impl Fn(Ratio, Ratio) -> bool) {
        let solution = self.store.audit_and_offer(weights, Improver::WeightSearch);
        if let Some(solution) = solution.filter(|solution| self.judge.admits(solution)) {
            let mut best = lock(&self.solution);
            if !is_refused(self.judge.value(&solution), self.judge.value(&best)) {
                *best = solution;
            }
        }
    }

    /// One slice of a search with this aim.
    fn improve(&self, search: &mut WeightSearch, effort: u64, goal: Ratio, stop: Stop) {
        let (weights, value) = self.get();
        search.adopt(&weights, value);
        if let Some((weights, _)) = search.run(effort, goal, stop) {
            self.offer(&weights);
        }
    }

    /// The stage may have come upon a lower congestion on its way. That stays if the table of
    /// changes shows it, or if it reaches the bound or contradicts a proof.
    fn make_incumbent(self) {
        let (store, solution) = (self.store, lock(&self.solution).clone());
        let mut findings = store.findings();
        let is_beaten = findings.congestion().is_some_and(|lowest| {
            let is_shown = store.constraints.max_changes.is_some() || lowest <= findings.bound();
            is_shown && lowest < solution.congestion && store.max_congestion.is_none()
        });
        if !is_beaten && !findings.is_contradictory() {
            findings.incumbent = Some(solution);
        }
        findings.refinement = None;
    }
}

impl<'a> Stage<'a> {
    fn search(&self, aim: Aim, thread: usize) -> WeightSearch<'a> {
        WeightSearch::with_aim(
            self.store.instance,
            self.constraints,
            aim,
            self.seed(thread),
        )
    }

    fn seed(&self, thread: usize) -> u64 {
        self.seed.wrapping_add(thread as u64)
    }

    /// The effort of each slice, while there is time.
    fn slices(&self, stop: Stop<'a>) -> impl Iterator<Item = u64> + use<'a> {
        let slice = (self.effort / SLICES).clamp(1, LONGEST_SLICE);
        (0..self.effort / slice).map_while(move |_| (!stop.is_due()).then_some(slice))
    }

    /// Lowers the congestion of the intact network, with no failure worse than in `solution`.
    pub fn lower_intact(&self, solution: Solution) {
        let aim = Aim::Intact {
            congestion: solution.congestion,
        };
        let (best, goal) = (
            Best::new(self, aim, solution),
            self.store.findings().intact_bound,
        );
        on_threads(self.threads, |thread| {
            let mut search = self.search(aim, thread);
            for slice in self.slices(self.stop).take_while(|_| best.get().1 > goal) {
                let intact = lock(&best.solution).intact_congestion();
                self.store.findings().refinement = Some(Refinement::Intact(intact));
                best.improve(&mut search, slice, goal, self.stop);
            }
        });
        best.make_incumbent();
    }

    /// Looks for the least congestion of each number of changes below `most`. The search for the
    /// limit itself gives those only a share, and ends when it reaches the bound.
    pub fn fill_frontier(&self, most: usize) {
        let (store, instance) = (self.store, self.store.instance);
        let limited = |changes| Constraints {
            max_changes: Some(changes),
            ..self.constraints.clone()
        };
        let few = Vec::from_iter((1..most.min(MOST_REFUTED)).map(limited));
        on_threads(self.threads, |thread| {
            let mut search = WeightSearch::new(instance, self.constraints, self.seed(thread));
            let few = few.iter().filter(|_| thread + 1 == self.threads);
            let mut complete = (few
                .map(|limited| CompleteSearch::new(store, limited))
                .zip(1..))
            .peekable();
            for (turn, slice) in self.slices(self.stop).enumerate() {
                for (solution, congestion) in store.findings().frontier.points() {
                    search.adopt(&solution.weights, *congestion);
                }
                search.limit_changes(1 + (turn + thread) % (most - 1));
                search.run(slice, Ratio::ZERO, self.stop);
                store.offer_frontier(&search);
                let Some((exact, changes)) = complete.peek_mut() else {
                    continue;
                };
                let best = store
                    .findings()
                    .frontier
                    .within(*changes)
                    .map(|best| best.1);
                match exact.run(slice, best.map(Cutoff::Below), self.stop) {
                    Turn::Found(solution) => {
                        _ = store.offer(&solution.weights, Improver::CompleteSearch)
                    }
                    Turn::Open => {}
                    Turn::Complete | Turn::GivenUp => _ = complete.next(),
                }
            }
        });
    }

    /// Lowers the number of changes, with the congestion of the worst state and that of the intact
    /// one within `caps`, as they are in `solution`. If the store is to reach a congestion, it also
    /// proves how many changes that takes.
    pub fn reduce_changes(&self, solution: Solution, caps: [Ratio; 2]) {
        let (instance, constraints) = (self.store.instance, self.constraints);
        let [congestion, intact] = caps;
        let aim = Aim::Changes { congestion, intact };
        let best = Best::new(self, aim, solution.clone());
        let effort = (self.effort / SHRINK_DIVISOR).min(MAX_SHRINK_WORK);
        let small = local_search::shrink(instance, constraints, &solution, effort, self.stop);
        // If most weights have changed, small ones are the better start, though they change more.
        let is_far = 2 * constraints.changes(&solution.weights) > instance.arcs().len();
        best.offer_unless(&small, |new, old| !is_far && new >= old);
        (constraints.current.iter()).for_each(|current| best.offer(current));
        let offer_frontier = || {
            let frontier = self.store.findings().frontier.clone();
            let within = frontier.points().find(|point| point.1 <= congestion);
            within.inspect(|(solution, _)| best.offer(&solution.weights));
        };
        offer_frontier();
        let limited = |constraints: &Constraints, changes: usize| Constraints {
            max_changes: Some(changes),
            max_intact: aim
                .cap(true, constraints)
                .filter(|_| constraints.spans_states()),
            ..constraints.clone()
        };
        let proves = self.store.max_congestion.is_some();
        // A proof must not rest on the pins that keep the routing.
        let to_refute = (0..=MOST_REFUTED).filter(|_| proves);
        let to_refute = Vec::from_iter(to_refute.map(|k| limited(self.store.constraints, k)));
        let changes = || constraints.changes(&best.get().0);
        let within_start = limited(constraints, changes());
        let done = &AtomicBool::new(false);
        let stop = self.stop.or_when(done);
        on_threads(self.threads, |thread| {
            let mut anneal = self.search(aim, thread);
            let mut fewer = WeightSearch::new(instance, &within_start, self.seed(thread));
            let to_refute = to_refute.iter().filter(|_| thread + 1 == self.threads);
            let mut refutations = to_refute.map(|limited| CompleteSearch::new(self.store, limited));
            let mut refutation = refutations.next();
            for (turn, slice) in self.slices(stop).enumerate() {
                let changes = changes();
                let lower_bound = self.store.findings().least_changes;
                self.store.findings().refinement = Some(Refinement::Changes {
                    best: changes,
                    lower_bound,
                });
                if changes <= lower_bound {
                    return done.store(true, Ordering::Relaxed);
                }
                let are_few = changes <= FEW_CHANGES || constraints.max_changes.is_some();
                if are_few && (turn + thread) % 2 == 1 {
                    fewer.limit_changes(changes - 1);
                    let found = fewer.run(slice, congestion, stop);
                    found.inspect(|(weights, _)| best.offer(weights));
                    self.store.offer_frontier(&fewer);
                } else {
                    best.improve(&mut anneal, slice, Ratio::ZERO, stop);
                }
                let cutoff = Some(Cutoff::AtMost(congestion));
                match refutation
                    .as_mut()
                    .map(|search| search.run(slice, cutoff, stop))
                {
                    Some(Turn::Found(solution)) => {
                        best.offer(&solution.weights);
                        refutation = None;
                    }
                    Some(Turn::Complete) => {
                        self.store.findings().least_changes += 1;
                        refutation = refutations.next();
                    }
                    Some(Turn::GivenUp) => refutation = None,
                    Some(Turn::Open) | None => {}
                }
            }
        });
        offer_frontier();
        best.make_incumbent();
    }
}
