//! Plans that leave an arc at an intermediate weight while others move.
//!
//! Two arcs may each overload the network when they go first, and not when both go by halves. Such
//! plans are too many to search completely, so these are random walks towards the new weights.

use super::change::Task;
use super::load::Utilisation;
use super::order::Steps;
use super::routes::Routes;
use crate::audit::Step;
use crate::stop::Stop;

/// The [`Routes::work`] of all walks together.
const WORK: u64 = 200_000_000;
/// A walk is given up after this many refused steps in a row, for each unfinished task.
const REFUSALS: usize = 8;

/// The shortest plan found whose steps have no fault and a congestion of at most `peak`.
/// `routes` has the old weights, before and after.
pub(super) fn within(
    routes: &mut Routes,
    tasks: &[Task],
    peak: Utilisation,
    stop: Stop,
) -> Option<Steps> {
    let mut random = fastrand::Rng::with_seed(1);
    let most_work = routes.work + WORK;
    let is_over = |routes: &Routes| routes.work >= most_work || stop.is_due();
    let mut best: Option<Steps> = None;
    for _ in 0..tasks.len().saturating_pow(3) {
        let (mut open, mut steps, mut refusals) = (tasks.to_vec(), Steps::new(), 0);
        while refusals < REFUSALS * open.len()
            && (best.as_ref()).is_none_or(|best| steps.len() + open.len() < best.len())
            && !is_over(routes)
        {
            let at = random.usize(..open.len());
            let Task { arc, new, .. } = open[at];
            let change = routes.change(arc, new);
            let reach = change.reach(&routes.weights, change.from);
            let weight = match random.bool() {
                true => reach,
                false if reach > change.from => random.u32(change.from + 1..=reach),
                false => random.u32(reach..change.from),
            };
            let after = routes.measure_at(&change, weight);
            if after.faults != 0 || after.congestion > peak {
                refusals += 1;
                continue;
            }
            routes.set(arc, weight);
            steps.push((Step::new(arc, weight), after));
            refusals = 0;
            if weight == new {
                open.swap_remove(at);
            }
        }
        for task in tasks {
            if routes.weights[task.arc.index()] != task.old {
                routes.set(task.arc, task.old);
            }
        }
        if open.is_empty() {
            best = Some(steps);
        }
        if is_over(routes) {
            break;
        }
    }
    best
}
