//! The rules that valid weights meet.

use itertools::Itertools;

use super::Violation;
use super::limits::PathLimits;
use super::loads::ArcLoads;
use super::pins::check_pinned;
use super::shortest_paths::ShortestPaths;
use super::states::survive;
use super::targets::{pairs_by_target, search};
use crate::network::{ArcId, Constraints, Instance, Routing, Solution, Ties, Weights};
use crate::stop::Stop;

/// [`solution`] stops once it has found this many violations.
const ENOUGH: usize = 8;

/// The paths and the congestion that `weights` induce, or the first few violations.
///
/// It recomputes all shortest paths in integers, and checks that each pair has exactly one unless
/// ties are split, within its bounds and over arcs with capacity, and that all `constraints` hold,
/// in the intact network and in each failure to survive.
///
/// Split traffic can give a congestion that does not fit a [`Ratio`](crate::Ratio). If its whole
/// part has b bits, it is rounded up to a multiple of 2^(b − 63). Limits are compared exactly.
pub fn solution(
    instance: &Instance,
    constraints: &Constraints,
    weights: &Weights,
) -> Result<Solution, Vec<Violation>> {
    solution_until(instance, constraints, weights, Stop::never()).expect("nothing stops the audit")
}

/// Like [`solution`], but `None` if `stop` comes first. A short audit is always finished.
pub(crate) fn solution_until(
    instance: &Instance,
    constraints: &Constraints,
    weights: &Weights,
    stop: Stop,
) -> Option<Result<Solution, Vec<Violation>>> {
    let mut meter = stop.meter_with_grace();
    let listed = weights.as_slice().iter().enumerate();
    let listed = listed.map(|(arc, &weight)| (ArcId::new(arc), weight.into()));
    let mut violations = Vec::new();
    let usable = check_list(instance, constraints, listed, &mut violations);
    let Some(weights) = usable.filter(|_| violations.is_empty()) else {
        return Some(Err(violations));
    };
    let limits = PathLimits::intact(instance, constraints);
    let mut paths = ShortestPaths::new(instance, weights.as_slice());
    let (mut routing, mut split) = (Routing::default(), false);
    let needs_loads = constraints.ties == Ties::Split || constraints.max_intact.is_some();
    let mut loads = needs_loads.then(|| ArcLoads::new(instance));
    for pairs in pairs_by_target(instance) {
        meter.spend(instance.search_steps())?;
        search(&mut paths, &pairs);
        for &pair in &pairs {
            routing.push(paths.path(instance[pair].source));
            split |= paths.summary(instance[pair].source).tied;
            limits(pair).check(&paths, pair, &mut violations);
            if violations.len() >= ENOUGH {
                return Some(Err(violations));
            }
        }
        if let Some(loads) = &mut loads {
            loads.add(&paths, &pairs, 1);
        }
    }
    check_pinned(instance, constraints, &weights, &routing, &mut violations);
    if let Some((loads, limit)) = loads.as_ref().zip(constraints.max_intact) {
        violations.extend(loads.busiest().and_then(|arc| loads.excess(arc, limit)));
    }
    if !violations.is_empty() {
        return Some(Err(violations));
    }
    let mut worst = None;
    if !constraints.survive.is_empty() {
        worst = Some(survive(
            instance,
            constraints,
            &weights,
            meter,
            |outcome| {
                violations.extend(outcome.witnesses);
                violations.len() < ENOUGH
            },
        )?);
    }
    if !violations.is_empty() {
        return Some(Err(violations));
    }
    let congestion = match (worst, loads) {
        (Some((congestion, _)), _) => congestion,
        (None, Some(loads)) => loads.congestion_rounded_up(),
        (None, None) => routing.congestion(instance),
    };
    Some(Ok(Solution {
        weights,
        routing,
        congestion,
        split,
        under_failures: worst.map(|(_, under_failures)| under_failures),
    }))
}

/// Checks what needs no paths. Returns the weights, if each arc has one that a router could use.
pub(super) fn check_list(
    instance: &Instance,
    constraints: &Constraints,
    listed: impl Iterator<Item = (ArcId, i64)>,
    violations: &mut Vec<Violation>,
) -> Option<Weights> {
    let mut by_arc = vec![Vec::new(); instance.arcs().len()];
    for (arc, weight) in listed {
        match by_arc.get_mut(arc.index()) {
            Some(weights) => weights.push(weight),
            None => violations.push(Violation::UnknownArc { arc }),
        }
    }
    let max_weight = constraints.max_weight;
    let mut usable = Vec::new();
    for (arc, weights) in instance.arc_ids().zip(by_arc) {
        // No router holds this weight, so it need not be listed.
        if instance.leaves_lan(arc) {
            let given = weights.into_iter().find(|&weight| weight != 0);
            violations.extend(given.map(|weight| Violation::WeightOutOfLan { arc, weight }));
            usable.push(Some(0));
            continue;
        }
        let first = weights.first().and_then(|&first| u32::try_from(first).ok());
        usable.push(first.filter(|&first| first >= 1));
        for &weight in &weights {
            if !(1..=max_weight.into()).contains(&weight) {
                violations.push(Violation::WeightOutOfRange {
                    arc,
                    weight,
                    max_weight,
                });
            }
        }
        match weights.len() {
            0 => violations.push(Violation::MissingWeight { arc }),
            1 => {}
            _ => violations.push(Violation::RepeatedWeight { arc, weights }),
        }
    }
    for arc in instance.arc_ids().filter(|_| constraints.symmetric) {
        let first = instance.first_twin(arc, true);
        // A link is named by its first arc. Of a LAN, each port that differs from the first is.
        let (arc, twin) = match instance.enters_lan(arc) {
            true => (arc, first),
            false => (first, arc),
        };
        if let Some((weight, reverse_weight)) = usable[arc.index()].zip(usable[twin.index()])
            && weight != reverse_weight
        {
            violations.push(Violation::Asymmetric {
                arc,
                weight,
                reverse_weight,
            });
        }
    }
    if let Some((current, limit)) = constraints.current.as_ref().zip(constraints.max_changes) {
        let differs = |&arc: &ArcId| {
            let today = current.as_slice().get(arc.index());
            usable[arc.index()].is_some_and(|weight| today != Some(&weight))
        };
        let changed: Vec<_> = instance.arc_ids().filter(differs).collect();
        if changed.len() > limit {
            violations.push(Violation::TooManyChanges { changed, limit });
        }
    }
    for &arc in &constraints.keep {
        let current = constraints.current.as_ref();
        let current = current.and_then(|current| current.as_slice().get(arc.index()).copied());
        match usable.get(arc.index()) {
            None => violations.push(Violation::UnknownArc { arc }),
            Some(&Some(weight)) if Some(weight) != current => {
                violations.push(Violation::KeptWeightChanged {
                    arc,
                    weight,
                    current,
                });
            }
            Some(_) => {}
        }
    }
    let unknown = (constraints.survive.iter()).positions(|scenario| !scenario.fits(instance));
    violations.extend(unknown.map(|position| Violation::UnknownFailure { position }));
    let usable: Option<Vec<_>> = usable.into_iter().collect();
    usable.map(Weights::from)
}
