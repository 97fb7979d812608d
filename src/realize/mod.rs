//! The feasibility LP: from paths to weights that make them the unique shortest ones, or to a conflict.
//!
//! The only variables are the weights, each at least 1; an arc that leaves a LAN weighs 0 and has
//! none. For each part of a given path and each other way between its ends, a row says that the
//! other way is longer by at least 1. Rows are generated from shortest paths under trial weights.
//! Weights are confirmed by shortest paths in integers and conflicts by their multipliers, so no
//! verdict rests on floating point.

mod conflict;
mod explain;
mod farkas;
mod fit;
#[cfg(test)]
pub(crate) mod planted;
mod range;
mod repair;
mod rows;
mod subpaths;
mod substitution;
#[cfg(test)]
mod tests;

pub(crate) use conflict::{Conflict, Detour};
pub(crate) use explain::realize_until;
pub use explain::{ConflictRow, PathConflict, Realization, RealizeError, realize};
pub(crate) use substitution::satisfies;

use crate::lp::Unsolved;
use crate::network::{ArcId, Constraints, Instance, Weights};
use crate::stop::Stop;
use conflict::Failure;
use range::Range;
use rows::System;

/// What the feasibility LP says of some paths.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Weights(Weights),
    Conflict(Conflict),
    /// Weights exist, but none were found within the range.
    OutOfRange,
    /// A limit or a numerical failure.
    Unknown,
}

/// Small weights under which each of `paths`, all simple, is the one shortest path between its
/// ends. Of the constraints, `max_weight`, `max_path_weight` and `symmetric` apply.
pub(crate) fn find_weights(
    instance: &Instance,
    paths: &[&[ArcId]],
    constraints: &Constraints,
    stop: Stop,
) -> Verdict {
    verdict(instance, paths, constraints, stop, by_repair)
}

/// Like [`find_weights`], but always solves the LP. It is slower and gives smaller weights.
pub(crate) fn find_weights_by_lp(
    instance: &Instance,
    paths: &[&[ArcId]],
    constraints: &Constraints,
    stop: Stop,
) -> Verdict {
    verdict(instance, paths, constraints, stop, by_lp)
}

/// Whether weights of any size exist; `None` after a limit or a numerical failure.
pub(crate) fn has_weights(
    instance: &Instance,
    paths: &[&[ArcId]],
    symmetric: bool,
    stop: Stop,
) -> Option<bool> {
    match decide(instance, paths, symmetric, stop) {
        Ok(()) => Some(true),
        Err(failure) => failure.map(|_| false),
    }
}

fn decide(
    instance: &Instance,
    paths: &[&[ArcId]],
    symmetric: bool,
    stop: Stop,
) -> Result<(), Failure> {
    by_repair(&mut System::new(instance, paths, symmetric, stop)?).map(drop)
}

fn verdict(
    instance: &Instance,
    paths: &[&[ArcId]],
    constraints: &Constraints,
    stop: Stop,
    method: fn(&mut System) -> Result<Vec<i64>, Failure>,
) -> Verdict {
    let fitted = || {
        let mut system = System::new(instance, paths, constraints.symmetric, stop)?;
        let point = method(&mut system)?;
        let fitted = Range::new(constraints).fit(&mut system, &point);
        Ok(fitted.map(|values| system.weights(&values)))
    };
    match fitted() {
        Ok(Some(weights)) => Verdict::Weights(weights),
        Ok(None) if !stop.is_due() => Verdict::OutOfRange,
        Err(Some(conflict)) => Verdict::Conflict(conflict),
        Ok(None) | Err(None) => Verdict::Unknown,
    }
}

/// A solution at a fine scale, confirmed by shortest paths; so is that of [`by_lp`].
fn by_repair(system: &mut System) -> Result<Vec<i64>, Failure> {
    repair::from_scratch(system).map_or_else(|| by_lp(system), Ok)
}

fn by_lp(system: &mut System) -> Result<Vec<i64>, Failure> {
    match Range::UNLIMITED.relax(system) {
        Ok(point) => Ok(point),
        Err(Unsolved::Infeasible) => Err(Conflict::among_rows(system)),
        Err(Unsolved::Unknown) => Err(None),
    }
}
