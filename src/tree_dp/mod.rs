//! The dynamic program over a tree decomposition, after section VI of Benhamiche and Chopin
//! (arXiv 2006.04324).
//!
//! It shares no search code with branch-and-cut. A pass up the decomposition lists the best
//! routing for each contract; the feasibility LP then takes them by rising congestion, and the
//! first that has weights is optimal. Passes run under a bound on the congestion that rises until
//! there is an answer, since a tight bound keeps the tables small.

mod bellman;
mod budget;
mod contract;
mod decomposition;
mod elimination;
mod forget;
mod join;
mod pinned;
mod plan;
mod problem;
mod program;
mod schedule;
mod table;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

pub(crate) use budget::{Budget, Exhausted, Meter};
pub use decomposition::{TreeWidth, tree_width};
pub(crate) use pinned::Pinned;
pub(crate) use problem::{Commodity, DpProblem};
pub(crate) use program::Program;

use crate::network::{ArcId, Constraints, Instance, PairId, Ratio, Routing};
use crate::realize::has_weights;
use crate::stop::Stop;

/// Up to this many pinned paths are commodities with one path each, which lets the contracts
/// shorten them. More would make every contract long, so they stay outside and keep their vertices.
const PINNED_IN_CONTRACTS: usize = 6;

/// What the dynamic program found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// A routing of least congestion that has weights, of whatever size.
    Optimal(Routing),
    /// No routing within the bounds has weights.
    Infeasible,
    /// The budget or the time ran out, or the feasibility LP failed.
    Exhausted,
}

/// The result of [`solve`].
#[derive(Clone, Debug)]
pub(crate) struct DpResult {
    pub verdict: Verdict,
    /// The table entries made.
    pub states: u64,
}

/// Finds the best routing whose congestion is at most `at_most`. Of the constraints it knows the
/// pinned paths and symmetric weights.
pub(crate) fn solve(
    instance: &Instance,
    constraints: &Constraints,
    at_most: Option<Ratio>,
    budget: Budget,
    stop: Stop,
) -> DpResult {
    let mut meter = Meter::new(budget, stop);
    let verdict = match best_routing(instance, constraints, at_most, &mut meter) {
        Ok(Some(routing)) => Verdict::Optimal(routing),
        Ok(None) => Verdict::Infeasible,
        Err(Exhausted) => Verdict::Exhausted,
    };
    DpResult {
        verdict,
        states: meter.states,
    }
}

/// Asks the feasibility LP, and counts its work against the budget.
pub(crate) fn is_realisable(
    instance: &Instance,
    paths: &[&[ArcId]],
    symmetric: bool,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    meter.spend(1000 + 50 * paths.iter().map(|path| path.len()).sum::<usize>())?;
    has_weights(instance, paths, symmetric, meter.stop).ok_or(Exhausted)
}

/// The pinned path of each pair; `None` if one is not valid or a pair has two.
fn pins_by_pair<'a>(
    instance: &Instance,
    constraints: &'a Constraints,
) -> Option<Vec<Option<&'a [ArcId]>>> {
    let mut pins = vec![None; instance.pairs().len()];
    for pin in &constraints.fixed {
        let path = *pins.get_mut(pin.pair.index())?.get_or_insert(&pin.arcs[..]);
        let commodity = Commodity::of_pair(instance, pin.pair);
        let is_path = instance.is_path(commodity.source, commodity.target, path);
        (path == pin.arcs && is_path && commodity.may_take(instance, path)).then_some(())?;
    }
    Some(pins)
}

fn best_routing(
    instance: &Instance,
    constraints: &Constraints,
    at_most: Option<Ratio>,
    meter: &mut Meter,
) -> Result<Option<Routing>, Exhausted> {
    let symmetric = constraints.symmetric;
    let Some(pins) = pins_by_pair(instance, constraints) else {
        return Ok(None);
    };
    let given: Vec<_> = pins.iter().copied().flatten().collect();
    if !given.is_empty() && !is_realisable(instance, &given, symmetric, meter)? {
        return Ok(None);
    }
    let carried = given.len() <= PINNED_IN_CONTRACTS;
    let is_routed = |pair: &PairId| carried || pins[pair.index()].is_none();
    let mut routed: Vec<_> = instance.pair_ids().filter(is_routed).collect();
    // Large demands first: they overload an arc soonest.
    routed.sort_by_key(|&pair| Reverse(instance.volume(0, pair)));
    let all_pinned = Pinned::new(instance, &given, symmetric);
    let mut commodities = Vec::new();
    for &pair in &routed {
        let mut commodity = Commodity::of_pair(instance, pair);
        match pins[pair.index()] {
            Some(path) => commodity.arcs = itertools::sorted(path.iter().copied()).collect(),
            None => commodity.find_arcs(instance, &all_pinned, meter)?,
        }
        if commodity.arcs.is_empty() {
            return Ok(None);
        }
        commodities.push(commodity);
    }
    let outside = pins
        .iter()
        .map(|pin| pin.filter(|_| !carried).unwrap_or_default());
    let outside: Routing = outside.collect();
    let loads = (0..instance.matrix_count()).map(|matrix| outside.loads(instance, matrix));
    let problem = DpProblem {
        instance,
        symmetric,
        commodities: &commodities,
        pinned: &if carried {
            Pinned::new(instance, &[], false)
        } else {
            all_pinned
        },
        loads: &loads.collect::<Vec<_>>(),
    };
    deepen(&problem, at_most, meter, |paths| {
        let mut all: Vec<_> = outside.paths().collect();
        for (pair, path) in routed.iter().zip(paths) {
            all[pair.index()] = path;
        }
        all.into_iter().collect()
    })
}

/// Raises the bound until a routing has weights. `complete` adds the pinned paths to a candidate.
fn deepen(
    problem: &DpProblem,
    at_most: Option<Ratio>,
    meter: &mut Meter,
    complete: impl Fn(&[Vec<ArcId>]) -> Routing,
) -> Result<Option<Routing>, Exhausted> {
    let program = Program::new(problem, meter)?;
    let Some(mut least) = program.lower_bound() else {
        return Ok(None);
    };
    let (mut percent, mut last_steps) = (0, 0);
    while at_most.is_none_or(|most| least <= most) {
        let bound = raised(least, percent).min(at_most.unwrap_or(raised(least, percent)));
        let start = meter.steps;
        let root = program.run(Some(bound), meter)?;
        let steps = meter.steps - start;
        // Those below `least` were refuted in an earlier round.
        for candidate in root.candidates.iter().filter(|c| c.congestion >= least) {
            let routing = complete(&root.paths(problem, candidate));
            let paths: Vec<_> = routing.paths().collect();
            if is_realisable(problem.instance, &paths, problem.symmetric, meter)? {
                return Ok(Some(routing));
            }
        }
        match root.least_cut_off {
            Some(next) => least = next,
            None => break,
        }
        // Rounds that double in work cost little more in all than the last one.
        percent = match steps < 2 * last_steps {
            true => (2 * percent + 1).min(100),
            false => percent / 2,
        };
        last_steps = steps;
    }
    Ok(None)
}

/// About `percent` more than `value`, and never less than it.
fn raised(value: Ratio, percent: u64) -> Ratio {
    let scale = (u64::MAX / 4 / value.numerator().max(value.denominator())).clamp(1, 100);
    let numerator = value.numerator() * scale;
    let more = numerator.saturating_add(numerator / 100 * percent);
    Ratio::new(more, value.denominator() * scale).unwrap_or(value)
}
