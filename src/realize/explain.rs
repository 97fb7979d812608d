//! Weights for paths that a user gives, or a minimal reason why there are none.

use std::time::Duration;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{Conflict, Verdict, decide, find_weights, find_weights_by_lp};
use crate::network::{ArcId, Constraints, Instance, PinnedPath, Weights};
use crate::proof::{Certificate, Claim, DetourRow, Proof, Rule, Scope};
use crate::stop::Stop;

/// The answer of [`realize`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Realization {
    /// Under these weights each path is the one shortest path between its ends.
    Weights(Weights),
    /// No weights of any size do that.
    Conflict(PathConflict),
    /// Weights exist, but none were found within the range.
    OutOfRange,
    /// The time ran out, or the LP failed numerically.
    Unknown,
}

/// Paths that no weights allow together, with the proof.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PathConflict {
    /// Some of the given paths, in the given order.
    pub paths: Vec<PinnedPath>,
    /// Whether weights exist once any one of them is left out. It is false only if the time ran
    /// out, or an LP failed, while the set was being shrunk.
    pub minimal: bool,
    /// Counted with their multipliers, the alternatives use no arc more often than the segments
    /// do, so they cannot all be longer. Under symmetry an arc and its reverse count as one, and so
    /// do the ports of a LAN. Arcs that leave a LAN weigh 0, and do not count.
    pub rows: Vec<ConflictRow>,
}

/// One inequality of a [`PathConflict`]: `alternative` must be strictly longer than `segment`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ConflictRow {
    /// A positive integer in decimal, which may exceed any machine type.
    pub multiplier: String,
    /// The position in [`PathConflict::paths`] of the path that contains the segment.
    pub path: usize,
    /// Consecutive arcs of that path.
    pub segment: Vec<ArcId>,
    /// Another way between the segment's ends.
    pub alternative: Vec<ArcId>,
}

/// Why [`realize`] refuses its input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RealizeError {
    /// The path at this position, counted from 0, is for a pair that the instance does not have.
    #[error("path {} is for a pair that the network does not have", .0 + 1)]
    UnknownPair(usize),
    /// The arcs at this position, counted from 0, are no simple path between their pair's ends.
    #[error("path {} does not lead from its source to its target without visiting a node twice", .0 + 1)]
    NotAPath(usize),
    /// The field of [`Constraints`] with this name is set.
    #[error("realize cannot honour the constraint `{0}`")]
    Unsupported(&'static str),
}

/// Finds small integer weights that make each of `paths` the one shortest path of its pair, or a
/// minimal set of them that no weights allow.
///
/// Of the constraints, `max_weight`, `max_path_weight` and `symmetric` apply. Capacities, delay
/// bounds and the other pairs play no part; [`verify`](crate::audit::verify) audits those.
/// `ties`, `survive`, `max_intact`, `failure_stretch` and `keep` are refused if they are set.
pub fn realize(
    instance: &Instance,
    paths: &[PinnedPath],
    constraints: &Constraints,
    time_limit: Duration,
) -> Result<Realization, RealizeError> {
    if let Some(field) = constraints.planning_field() {
        return Err(RealizeError::Unsupported(field));
    }
    for (index, path) in paths.iter().enumerate() {
        let pair = instance.pairs().get(path.pair.index());
        let pair = pair.ok_or(RealizeError::UnknownPair(index))?;
        if !instance.is_path(pair.source, pair.target, &path.arcs) {
            return Err(RealizeError::NotAPath(index));
        }
    }
    let stop = Stop::never().within(time_limit);
    Ok(realize_until(instance, paths, constraints, stop))
}

/// Like [`realize`], for valid paths. The constraints that do not apply are left out.
pub(crate) fn realize_until(
    instance: &Instance,
    paths: &[PinnedPath],
    constraints: &Constraints,
    stop: Stop,
) -> Realization {
    let arcs = paths.iter().map(|path| &path.arcs[..]).collect_vec();
    match find_weights(instance, &arcs, constraints, stop) {
        Verdict::Weights(quick) => {
            let largest = |weights: &Weights| weights.as_slice().iter().copied().max();
            match find_weights_by_lp(instance, &arcs, constraints, stop.share(10)) {
                Verdict::Weights(least) if largest(&least) <= largest(&quick) => {
                    Realization::Weights(least)
                }
                _ => Realization::Weights(quick),
            }
        }
        Verdict::Conflict(conflict) => Realization::Conflict(shrink(
            instance,
            paths,
            constraints.symmetric,
            conflict,
            stop,
        )),
        Verdict::OutOfRange => Realization::OutOfRange,
        Verdict::Unknown => Realization::Unknown,
    }
}

/// Leaves out each path in turn. One that is needed stays needed in every smaller set.
fn shrink(
    instance: &Instance,
    paths: &[PinnedPath],
    symmetric: bool,
    mut conflict: Conflict,
    stop: Stop,
) -> PathConflict {
    let mut minimal = true;
    for candidate in conflict.paths() {
        let mut rest = conflict.paths();
        let Ok(position) = rest.binary_search(&candidate) else {
            continue;
        };
        rest.remove(position);
        let arcs = rest.iter().map(|&path| &paths[path].arcs[..]).collect_vec();
        match decide(instance, &arcs, symmetric, stop) {
            Ok(()) => {}
            Err(None) => minimal = false,
            Err(Some(smaller)) => {
                conflict = smaller;
                conflict
                    .rows
                    .iter_mut()
                    .for_each(|row| row.path = rest[row.path]);
            }
        }
    }
    let members = conflict.paths();
    let rows = conflict.rows.into_iter().map(|row| ConflictRow {
        multiplier: row.multiplier.to_string(),
        path: members.partition_point(|&member| member < row.path),
        segment: row.segment,
        alternative: row.alternative,
    });
    PathConflict {
        rows: rows.sorted_by_key(|row| row.path).collect(),
        paths: members.iter().map(|&path| paths[path].clone()).collect(),
        minimal,
    }
}

impl PathConflict {
    /// The paths and the argument, in the names of the instance that was given to [`realize`].
    pub fn describe(&self, instance: &Instance) -> String {
        let demand = |path: &PinnedPath| &instance[instance[path.pair].first_demand].name;
        let mut lines = vec![format!(
            "No weights make these {} paths the unique shortest ones:",
            self.paths.len()
        )];
        for path in &self.paths {
            lines.push(format!("  {}: {}", demand(path), way(instance, &path.arcs)));
        }
        lines.push("They need:".into());
        for row in &self.rows {
            let times = match row.multiplier.as_str() {
                "1" => String::new(),
                multiplier => format!(", counted {multiplier} times"),
            };
            let [own, other] = [&row.segment, &row.alternative].map(|arcs| way(instance, arcs));
            let demand = demand(&self.paths[row.path]);
            lines.push(format!(
                "  {own} shorter than {other} (for {demand}{times})"
            ));
        }
        lines.push("Summed, the left sides contain every weight of the right sides, so they cannot be shorter.".into());
        let mut arcs = self.rows.iter().flat_map(|row| &row.alternative);
        if arcs.any(|&arc| instance.leaves_lan(arc)) {
            lines.push("Leaving a LAN costs 0.".into());
        }
        lines.push(if self.minimal {
            "Without any one of these paths, the others have weights.".into()
        } else {
            "Fewer of these paths may already conflict: the search for them did not finish.".into()
        });
        lines.join("\n")
    }

    /// A certificate of infeasibility, which [`check`](crate::audit::check) accepts when the paths
    /// are fixed. `flags` are recorded like [`Settings::problem_flags`](crate::Settings::problem_flags).
    pub fn certificate(&self, instance: &Instance, flags: &[String]) -> String {
        let mut proof = Proof::in_memory();
        proof.refute(Scope::whole(instance), self.rule(instance));
        let mut certificate = Certificate {
            flags,
            claim: Claim::Infeasible,
            solution: None,
            proof,
        };
        let mut text = Vec::new();
        certificate
            .write(&mut text)
            .expect("writing to memory cannot fail");
        String::from_utf8_lossy(&text).into_owned()
    }

    /// The one step of that certificate's proof.
    pub(crate) fn rule(&self, instance: &Instance) -> Rule {
        let rows = self.rows.iter().map(|row| {
            let pair = &instance[self.paths[row.path].pair];
            DetourRow {
                multiplier: row.multiplier.clone(),
                route: [pair.source, pair.target],
                segment: row.segment.clone(),
                alternative: row.alternative.clone(),
            }
        });
        Rule::Detour(rows.collect())
    }
}

/// The nodes along `arcs`, with the link's name where there are parallel ones.
fn way(instance: &Instance, arcs: &[ArcId]) -> String {
    let start = arcs
        .first()
        .map(|&arc| instance[instance[arc].from].name.clone());
    let steps = arcs.iter().map(|&id| {
        let arc = &instance[id];
        let is_parallel = |&other: &ArcId| other != id && instance[other].to == arc.to;
        if instance.arcs_out(arc.from).iter().any(is_parallel) {
            format!("-[{}]-> {}", instance[arc.link].name, instance[arc.to].name)
        } else {
            format!("-> {}", instance[arc.to].name)
        }
    });
    start.into_iter().chain(steps).join(" ")
}
