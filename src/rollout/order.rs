//! The order of the changes: depth-first branch and bound over the sets of changes that are done.
//!
//! The weights after a set of changes do not depend on their order, so a set from which nothing
//! better follows is never tried again. The search first looks for ever lower peaks, and then for
//! ever fewer steps at the lowest. It restarts with shuffled changes after a growing number of dead
//! ends. A search that runs out of sets has proved its result. With many changes, a local search on
//! the order gives it a start.

use foldhash::{HashMap, HashMapExt};
use itertools::Itertools;

use super::change::{Change, Task};
use super::load::{Faults, TRAFFIC_LOSS, Utilisation};
use super::reorder;
use super::routes::{Measure, Routes};
use crate::audit::Step;
use crate::network::ArcId;
use crate::stop::Stop;

/// The [`Routes::work`] for the local search, and for each aim where the search need not be complete.
/// A hundred million take about a second.
const REORDER_WORK: u64 = 150_000_000;
const WORK: u64 = 70_000_000;
/// The search takes the least bad of this many branches, rather than look at all first.
const CHOICES: usize = 8;
/// The dead ends before the first restart. Each restart allows this many more.
const DEAD_ENDS: usize = 4;

/// Whether traffic is lost, and the congestion. A plan is as good as its highest.
type Level = (bool, Utilisation);
/// The steps with a fault, and the intermediate weights.
type Cost = (usize, usize);
/// Steps, each with the network after it.
pub(super) type Steps = Vec<(Step, Measure)>;

#[derive(Clone, Copy)]
enum Aim {
    AnyPlan,
    PeakBelow(Level),
    CostBelow { peak: Level, cost: Cost },
}

enum End {
    Found(Steps),
    Exhausted,
    Abandoned,
}

/// A task that may come next, with its steps.
struct Branch {
    task: usize,
    steps: Steps,
    after: Measure,
    /// From the start of the plan to the end of this task.
    cost: Cost,
}

/// A set of done tasks on the search's stack.
struct Frame {
    /// How it was reached; `None` at the start.
    branch: Option<Branch>,
    untried: Vec<usize>,
    /// Branches that were possible but not plainly good.
    deferred: Vec<Branch>,
}

pub(super) struct Search<'a> {
    pub routes: Routes<'a>,
    tasks: &'a [Task],
    stop: Stop<'a>,
    /// Whether to go on to a proof, whatever the work.
    complete: bool,
    /// The faults that weigh more than any congestion.
    grave: Faults,
    /// A bit for each task.
    done: Vec<u64>,
    measures: HashMap<Vec<u64>, Measure>,
    /// The sets from which the aim cannot be met, when reached at this cost or more.
    exhausted: HashMap<Vec<u64>, Cost>,
    priority: Vec<usize>,
    /// Whether to take the first task of `priority` that the aim admits, good or not.
    is_guided: bool,
    random: fastrand::Rng,
}

/// The best plan that was found, and what is proved of it.
pub(super) struct Ordered {
    pub steps: Steps,
    pub least_peak: bool,
    pub fewest_steps: bool,
}

impl<'a> Search<'a> {
    /// `routes` has the old weights, and `tasks` are in the order of their arcs.
    pub fn new(routes: Routes<'a>, tasks: &'a [Task], complete: bool, stop: Stop<'a>) -> Self {
        Self {
            routes,
            tasks,
            stop,
            complete,
            grave: TRAFFIC_LOSS,
            done: vec![0; tasks.len().div_ceil(64)],
            measures: HashMap::new(),
            exhausted: HashMap::new(),
            priority: (0..tasks.len()).collect(),
            is_guided: false,
            random: fastrand::Rng::with_seed(1),
        }
    }

    /// `end` has the new weights. Returns `None` if stopped before any plan.
    pub fn run(&mut self, mut end: Routes) -> Option<Ordered> {
        let End::Found(mut steps) = self.descend(Aim::AnyPlan, usize::MAX) else {
            return None;
        };
        let first = self.first_measures();
        // With one task, what comes before the last is the start, which does not count.
        let undone = self.tasks.iter().filter(|_| self.tasks.len() > 1);
        let last = neighbours(&mut end, undone.map(|task| (task.arc, task.old)), self.stop);
        let rounded = end.forwarder.rounded;
        drop(end);
        let ends = [first, last, Vec::from_iter(steps.last().map(|step| step.1))];
        let mut least_peak = self.lower_peak(&mut steps, &ends);
        if self.peak(&steps).0 {
            // The loss has not been avoided, and must not hide the congestion of the other steps.
            self.grave = 0;
            least_peak = self.lower_peak(&mut steps, &ends);
        }
        let least_cost = self.improve(&mut steps, |search, steps| {
            let (peak, cost) = (search.peak(steps), cost(steps, search.tasks.len()));
            (cost > (0, 0)).then_some(Aim::CostBelow { peak, cost })
        });
        let (faulty, intermediate) = cost(&steps, self.tasks.len());
        let exact = !rounded && !self.routes.forwarder.rounded;
        Some(Ordered {
            steps,
            least_peak: least_peak && exact,
            fewest_steps: intermediate == 0 || (least_cost && faulty == 0 && exact),
        })
    }

    /// The network after each task alone, or nothing if stopped. The best is then tried first.
    fn first_measures(&mut self) -> Vec<Measure> {
        let targets = self.tasks.iter().map(|task| (task.arc, task.new));
        let first = neighbours(&mut self.routes, targets, self.stop);
        if !first.is_empty() {
            self.priority.sort_by(|&a, &b| rank(&first[a], &first[b]));
        }
        first
    }

    /// Every plan passes through one network from each of `ends`, which bounds the peak.
    fn lower_peak(&mut self, steps: &mut Steps, ends: &[Vec<Measure>]) -> bool {
        let least = |end: &Vec<Measure>| end.iter().map(|measure| self.level(measure)).min();
        let bound = ends.iter().filter_map(least).max();
        let can_fall = |search: &Self, steps: &Steps| bound.is_some_and(|b| search.peak(steps) > b);
        self.exhausted.clear();
        if !self.complete && can_fall(self, steps) {
            if let End::Found(better) = self.descend(Aim::PeakBelow(self.peak(steps)), 0) {
                *steps = better;
            }
            if can_fall(self, steps) {
                self.reorder(steps);
            }
        }
        self.improve(steps, |search, steps| {
            can_fall(search, steps).then(|| Aim::PeakBelow(search.peak(steps)))
        })
    }

    /// Improves the order of `steps` by local search, and takes the best plan close to that order.
    fn reorder(&mut self, steps: &mut Steps) {
        let task = |arc| self.tasks.partition_point(|task| task.arc < arc);
        let mut order = steps.iter().map(|step| task(step.0.arc)).dedup().collect();
        let most_work = self.routes.work + REORDER_WORK;
        reorder::improve(
            &mut self.routes,
            self.tasks,
            &mut order,
            most_work,
            self.stop,
        );
        (self.priority, self.is_guided) = (order, true);
        let (mut aim, most_work) = (Aim::AnyPlan, self.routes.work + WORK);
        while self.routes.work < most_work
            && let End::Found(found) = self.descend(aim, 0)
        {
            aim = Aim::PeakBelow(self.peak(&found));
            if self.peak(&found) < self.peak(steps) {
                *steps = found;
            }
        }
        self.is_guided = false;
    }

    /// Replaces `steps` while `aim` names a better plan to look for. True if there is none.
    fn improve(&mut self, steps: &mut Steps, aim: impl Fn(&Self, &Steps) -> Option<Aim>) -> bool {
        self.exhausted.clear();
        let (most_work, mut dead_ends) = (self.routes.work + WORK, DEAD_ENDS);
        while let Some(aim) = aim(self, steps) {
            if self.stop.is_due() || (!self.complete && self.routes.work > most_work) {
                return false;
            }
            match self.descend(aim, dead_ends) {
                End::Found(better) => *steps = better,
                End::Exhausted => break,
                End::Abandoned => {
                    dead_ends += DEAD_ENDS;
                    self.random.shuffle(&mut self.priority);
                }
            }
        }
        true
    }

    /// Looks for a plan that meets `aim`. Unless stopped, it leaves the old weights in place.
    fn descend(&mut self, aim: Aim, mut dead_ends: usize) -> End {
        let start = self.routes.measure();
        let mut stack = vec![self.frame(None)];
        let end = loop {
            if stack.len() > self.tasks.len() {
                let branches = stack.iter().filter_map(|frame| frame.branch.as_ref());
                break End::Found(branches.flat_map(|b| b.steps.iter().copied()).collect());
            }
            let Some(frame) = stack.last_mut() else {
                break End::Exhausted;
            };
            let (now, cost) =
                (frame.branch.as_ref()).map_or((start, (0, 0)), |b| (b.after, b.cost));
            let next = self.next_branch(frame, now, cost, aim);
            if self.stop.is_due() {
                return End::Abandoned;
            }
            if let Some(branch) = next {
                self.toggle(branch.task);
                stack.push(self.frame(Some(branch)));
            } else if dead_ends == 0 {
                break End::Abandoned;
            } else {
                dead_ends -= 1;
                self.exhausted.insert(self.done.clone(), cost);
                if let Some(branch) = stack.pop().and_then(|frame| frame.branch) {
                    self.toggle(branch.task);
                }
            }
        };
        for branch in stack.into_iter().filter_map(|frame| frame.branch) {
            if !self.stop.is_due() {
                self.toggle(branch.task);
            }
        }
        end
    }

    fn is_done(&self, task: usize) -> bool {
        self.done[task / 64] >> (task % 64) & 1 == 1
    }

    /// Does the task, or undoes it.
    fn toggle(&mut self, task: usize) {
        let Task { arc, old, new, .. } = self.tasks[task];
        let weight = if self.is_done(task) { old } else { new };
        self.routes.set(arc, weight);
        self.done[task / 64] ^= 1 << (task % 64);
    }

    /// The tasks are tried round from the last one done, so that those just passed over come last.
    fn frame(&self, branch: Option<Branch>) -> Frame {
        let last = branch.as_ref().map(|branch| branch.task);
        let partner = last.and_then(|task| self.tasks[task].partner);
        let untried = match partner.filter(|&partner| !self.is_done(partner)) {
            Some(partner) => vec![partner],
            None => {
                let at = self.priority.iter().position(|&task| Some(task) == last);
                let (before, after) = self
                    .priority
                    .split_at(at.filter(|_| !self.is_guided).unwrap_or(0));
                let round = after.iter().chain(before).rev().copied();
                round.filter(|&task| !self.is_done(task)).collect()
            }
        };
        Frame {
            branch,
            untried,
            deferred: Vec::new(),
        }
    }

    /// The first branch that makes nothing worse, or else the least bad.
    fn next_branch(
        &mut self,
        frame: &mut Frame,
        now: Measure,
        cost: Cost,
        aim: Aim,
    ) -> Option<Branch> {
        while let Some(task) = frame.untried.pop().filter(|_| !self.stop.is_due()) {
            let Some(branch) = self.branch(task, cost, aim) else {
                continue;
            };
            let is_good = match aim {
                Aim::AnyPlan => true,
                Aim::PeakBelow(_) => self.is_guided || branch.after.pressure <= now.pressure,
                Aim::CostBelow { .. } => branch.cost == cost,
            };
            if is_good {
                return Some(branch);
            }
            frame.deferred.push(branch);
            if frame.deferred.len() >= CHOICES {
                break;
            }
        }
        let deferred = frame.deferred.iter().enumerate();
        let best = deferred.min_by(|(_, a), (_, b)| {
            let pressure = a.after.pressure.total_cmp(&b.after.pressure);
            a.cost.cmp(&b.cost).then(pressure)
        });
        best.map(|(at, _)| at)
            .map(|at| frame.deferred.swap_remove(at))
    }

    /// The steps of `task` from the present weights, unless they cannot lead to `aim`.
    fn branch(&mut self, task: usize, so_far: Cost, aim: Aim) -> Option<Branch> {
        let mut set = self.done.clone();
        set[task / 64] |= 1 << (task % 64);
        let hopeless = match aim {
            Aim::CostBelow { cost, .. } => Some(cost),
            _ => None,
        };
        let hopeless = hopeless
            .into_iter()
            .chain(self.exhausted.get(&set).copied());
        let hopeless = hopeless.min().unwrap_or((usize::MAX, 0));
        let known = self.measures.get(&set).copied();
        if so_far >= hopeless || known.is_some_and(|after| !self.admits(aim, &after)) {
            return None;
        }
        let change = (self.routes).change(self.tasks[task].arc, self.tasks[task].new);
        let after = known.unwrap_or_else(|| self.routes.measure_at(&change, change.to));
        self.measures.insert(set, after);
        if !self.admits(aim, &after) {
            return None;
        }
        let (steps, cost) = if let Aim::CostBelow { .. } = aim {
            let faultless = self.steps(&change, after, aim, Faults::MAX);
            let steps = faultless.or_else(|| self.steps(&change, after, aim, 0))?;
            let (faulty, intermediate) = cost(&steps, 1);
            (steps, (so_far.0 + faulty, so_far.1 + intermediate))
        } else {
            (self.steps(&change, after, aim, 0)?, so_far)
        };
        (cost < hopeless).then_some(Branch {
            task,
            steps,
            after,
            cost,
        })
    }

    /// The fewest loop-free steps whose intermediate weights `aim` admits and have no `barred` fault.
    /// Each goes as far as it can.
    fn steps(
        &mut self,
        change: &Change,
        after: Measure,
        aim: Aim,
        barred: Faults,
    ) -> Option<Steps> {
        let (mut steps, mut weight) = (Vec::new(), change.from);
        loop {
            let reach = change.reach(&self.routes.weights, weight);
            if reach == change.to {
                steps.push((Step::new(change.arc, reach), after));
                return Some(steps);
            }
            let limit = self.routes.max_path_weight;
            let nearer = std::iter::once_with(|| change.landings(weight, reach, limit));
            let landings = std::iter::once(reach).chain(nearer.flatten());
            let stop = self.stop;
            let (landing, measure) =
                landings
                    .take_while(|_| !stop.is_due())
                    .find_map(|landing| {
                        let measure = self.routes.measure_at(change, landing);
                        let is_fit = self.admits(aim, &measure) && measure.faults & barred == 0;
                        is_fit.then_some((landing, measure))
                    })?;
            steps.push((Step::new(change.arc, landing), measure));
            weight = landing;
        }
    }

    fn level(&self, measure: &Measure) -> Level {
        (measure.faults & self.grave != 0, measure.congestion)
    }

    fn peak(&self, steps: &Steps) -> Level {
        let levels = steps.iter().map(|(_, measure)| self.level(measure));
        levels.max().unwrap_or((false, Utilisation::ZERO))
    }

    fn admits(&self, aim: Aim, measure: &Measure) -> bool {
        match aim {
            Aim::AnyPlan => true,
            Aim::PeakBelow(peak) => self.level(measure) < peak,
            Aim::CostBelow { peak, .. } => self.level(measure) <= peak,
        }
    }
}

/// The network after each of these changes alone, or nothing if stopped.
fn neighbours(
    routes: &mut Routes,
    changes: impl Iterator<Item = (ArcId, u32)>,
    stop: Stop,
) -> Vec<Measure> {
    let measures = changes.map(|(arc, weight)| {
        let change = (!stop.is_due()).then(|| routes.change(arc, weight))?;
        Some(routes.measure_at(&change, weight))
    });
    measures.collect::<Option<_>>().unwrap_or_default()
}

fn rank(a: &Measure, b: &Measure) -> std::cmp::Ordering {
    (a.congestion.cmp(&b.congestion)).then(a.pressure.total_cmp(&b.pressure))
}

fn cost(steps: &Steps, tasks: usize) -> Cost {
    let faulty = steps.iter().filter(|(_, measure)| measure.faults != 0);
    (faulty.count(), steps.len() - tasks)
}
