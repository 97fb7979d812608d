//! Refuses settings that contradict each other or the instance.

use super::{Method, RerouteLimit, Settings, SolveError};
use crate::network::{ArcId, Instance, PairId};

pub(super) fn validate(instance: &Instance, settings: &Settings) -> Result<(), SolveError> {
    let constraints = &settings.constraints;
    let is_path = |pair: PairId, arcs: &[ArcId]| {
        instance
            .pairs()
            .get(pair.index())
            .is_some_and(|pair| instance.is_path(pair.source, pair.target, arcs))
    };
    let fits_start = settings.start.as_ref().is_none_or(|start| {
        start.paths().len() == instance.pairs().len()
            && instance
                .pair_ids()
                .all(|pair| is_path(pair, start.path(pair)))
    });
    let searches = matches!(
        settings.method,
        Method::Auto | Method::BranchAndCut | Method::LocalSearch
    );
    let faults = [
        (
            constraints.max_weight == 0,
            "the largest weight must be at least 1",
        ),
        (
            !constraints
                .fixed
                .iter()
                .all(|pinned| is_path(pinned.pair, &pinned.arcs)),
            "a pinned path does not lead from its pair's source to its target, or visits a node twice",
        ),
        (
            constraints
                .current
                .as_ref()
                .is_some_and(|current| current.as_slice().len() != instance.arcs().len()),
            "the current weights must have one weight for each arc",
        ),
        (
            constraints.max_changes.is_some() && constraints.current.is_none(),
            "a limit on changes needs the current weights",
        ),
        (
            constraints.max_changes.is_some() && !searches,
            "a limit on changes needs the method auto, branch-and-cut or local-search",
        ),
        (
            !fits_start,
            "the starting routing must have one path for each pair",
        ),
        (
            settings.method != Method::Iterative
                && (settings.start.is_some() || settings.reroute_at_most.is_some()),
            "a starting routing and a limit on rerouting need the method iterative",
        ),
        (
            matches!(settings.reroute_at_most, Some(RerouteLimit::Percent(percent)) if !(0.0..=100.0).contains(&percent)),
            "the share of rerouted demands must be from 0 to 100 percent",
        ),
        (
            settings.has_user_constraints() && !searches,
            "separators and lazy constraints need the method auto, branch-and-cut or local-search",
        ),
        (
            settings.has_user_constraints() && settings.certificate.is_some(),
            "a certificate cannot cover separators or lazy constraints, since the checker does not know them",
        ),
    ];
    match faults.into_iter().find(|(broken, _)| *broken) {
        Some((_, cause)) => Err(SolveError::Settings(cause.into())),
        None => Ok(()),
    }
}
