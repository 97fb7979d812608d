//! Local search on the order of many changes: one change at a time moves to its best place.
//!
//! A depth-first search cannot see what an early choice does to a late step. This lowers the sum of
//! [`pressure`](super::routes::Measure::pressure) over all steps, and ignores intermediate weights.

use super::change::Task;
use super::routes::Routes;
use crate::stop::Stop;

/// How many of the changes that would most relieve the worst point are moved in one round.
const CANDIDATES: usize = 8;
/// A change is moved no further once it raises the pressure to this many times the highest.
const HOPELESS: f64 = 4.0;
/// The least gain that counts, as a share of the highest pressure.
const LEAST_GAIN: f64 = 1e-6;

/// The network after the first `done` tasks of `order`.
struct Walk<'a, 'b> {
    routes: &'a mut Routes<'b>,
    tasks: &'a [Task],
    order: &'a mut Vec<usize>,
    done: usize,
    stop: Stop<'a>,
}

impl Walk<'_, '_> {
    /// `None` if stopped.
    fn go_to(&mut self, done: usize) -> Option<()> {
        while self.done != done && !self.stop.is_due() {
            let is_forward = done > self.done;
            let task = self.tasks[self.order[self.done - usize::from(!is_forward)]];
            (self.routes).set(task.arc, if is_forward { task.new } else { task.old });
            self.done = if is_forward {
                self.done + 1
            } else {
                self.done - 1
            };
        }
        (!self.stop.is_due()).then_some(())
    }

    /// The pressure if the task at `place` were done where it is not, or not done where it is.
    fn flipped(&mut self, place: usize) -> f64 {
        let task = self.tasks[self.order[place]];
        let weight = if place < self.done {
            task.old
        } else {
            task.new
        };
        let change = self.routes.change(task.arc, weight);
        self.routes.measure_at(&change, weight).pressure
    }
}

/// Improves `order` until [`Routes::work`] reaches `most_work`. Unless stopped, it leaves the old
/// weights in place.
pub(super) fn improve(
    routes: &mut Routes,
    tasks: &[Task],
    order: &mut Vec<usize>,
    most_work: u64,
    stop: Stop,
) -> Option<()> {
    let count = order.len();
    let mut walk = Walk {
        routes,
        tasks,
        order,
        done: 0,
        stop,
    };
    // By the number of tasks that are done.
    let pressures =
        (0..=count).map(|done| walk.go_to(done).map(|()| walk.routes.measure().pressure));
    let mut pressures: Vec<_> = pressures.collect::<Option<_>>()?;
    let mut tried = vec![false; count];
    while walk.routes.work < most_work {
        let worst = (1..count).max_by(|&a, &b| pressures[a].total_cmp(&pressures[b]))?;
        walk.go_to(worst)?;
        let mut reliefs = Vec::new();
        for place in 0..count {
            if !tried[walk.order[place]] && !stop.is_due() {
                reliefs.push((walk.flipped(place), place));
            }
        }
        reliefs.retain(|relief| relief.0 < pressures[worst]);
        reliefs.sort_by(|a, b| a.0.total_cmp(&b.0));
        if reliefs.is_empty() {
            break;
        }
        let candidates = Vec::from_iter(reliefs.iter().take(CANDIDATES).map(|r| walk.order[r.1]));
        for task in candidates {
            let from = walk.order.iter().position(|&other| other == task)?;
            tried[task] = true;
            if reinsert(&mut walk, &mut pressures, from, from < worst)? {
                tried.fill(false);
            }
        }
    }
    walk.go_to(0)
}

/// Moves the task at `from` to the best place on one side of it. True if that is another.
fn reinsert(walk: &mut Walk, pressures: &mut [f64], from: usize, is_later: bool) -> Option<bool> {
    let places = match is_later {
        true => Vec::from_iter(from + 1..walk.order.len()),
        false => Vec::from_iter((0..from).rev()),
    };
    // Each place that the task passes changes the network at one point of the plan.
    let (mut passed, mut gain, mut best) = (Vec::new(), 0.0, (0.0, 0));
    let highest = pressures.iter().copied().fold(0.0, f64::max);
    for &place in &places {
        let (done, point) = if is_later {
            (place + 1, place)
        } else {
            (place, place + 1)
        };
        walk.go_to(done)?;
        let pressure = walk.flipped(from);
        gain += pressures[point] - pressure;
        passed.push((point, pressure));
        if gain > best.0 {
            best = (gain, passed.len());
        }
        if pressure > HOPELESS * highest {
            break;
        }
    }
    if best.0 <= LEAST_GAIN * highest {
        return Some(false);
    }
    // Just beyond the new place, the network is the same in both orders.
    let to = places[best.1 - 1];
    walk.go_to(if is_later { to + 1 } else { to })?;
    let task = walk.order.remove(from);
    walk.order.insert(to, task);
    for &(point, pressure) in &passed[..best.1] {
        pressures[point] = pressure;
    }
    Some(true)
}
