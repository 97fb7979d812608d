//! Refuses settings that contradict each other or the instance.

use super::{Method, Settings};
use crate::iterative::RerouteLimit;
use crate::model::ModelError;
use crate::network::{ArcId, Instance, PairId, Ties};

/// How [`Settings`] contradict each other or the instance.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum InvalidSettings {
    /// `max_weight` is 0.
    #[error("the largest weight must be at least 1")]
    ZeroMaxWeight,
    /// A pinned path is no simple path of its pair.
    #[error(
        "a pinned path does not lead from its pair's source to its target, or visits a node twice"
    )]
    PinnedPath,
    /// The current weights are not one for each arc, or not 0 out of a LAN.
    #[error("the current weights must have one weight for each arc, and 0 out of a LAN")]
    CurrentWeights,
    /// `max_changes` is set, and `current` is not.
    #[error("a limit on changes needs the current weights")]
    ChangesWithoutCurrent,
    /// The method cannot honour `max_changes`.
    #[error("a limit on changes needs the method auto, branch-and-cut or local-search")]
    ChangesWithMethod,
    /// `start` is no routing of this instance.
    #[error("the starting routing must have one path for each pair")]
    Start,
    /// `start` or `reroute_at_most` is set for a method other than [`Method::Iterative`].
    #[error("a starting routing and a limit on rerouting need the method iterative")]
    ReroutingWithMethod,
    /// `reroute_at_most` is no percentage.
    #[error("the share of rerouted demands must be from 0 to 100 percent")]
    ReroutePercent,
    /// The method cannot honour separators or lazy constraints.
    #[error("separators and lazy constraints need the method auto, branch-and-cut or local-search")]
    UserConstraintsWithMethod,
    /// A certificate is asked for beside separators or lazy constraints.
    #[error(
        "a certificate cannot cover separators or lazy constraints, since the checker does not know them"
    )]
    UserConstraintsWithCertificate,
    /// `keep` or `max_congestion` is set, and `current` is not.
    #[error("kept weights and a congestion to reach need the current weights")]
    NoCurrent,
    /// A kept arc or a scenario names something that the instance does not have.
    #[error("a kept arc or a failure names something that the network does not have")]
    UnknownElement,
    /// The method cannot honour the option of this name.
    #[error("{0} needs the method auto, branch-and-cut or local-search")]
    OptionWithMethod(&'static str),
    /// Separators or lazy constraints are set beside split ties or failures to survive.
    #[error(
        "separators and lazy constraints see one path for each demand, so they go with neither split ties nor failures to survive"
    )]
    UserConstraintsWithStates,
    /// [`Method::Compact`] cannot model these settings.
    #[error(transparent)]
    Model(#[from] ModelError),
}

impl Settings {
    /// The first cause for which [`solve`](super::solve) would refuse these settings, if there is one.
    pub fn validate(&self, instance: &Instance) -> Result<(), InvalidSettings> {
        validate(instance, self, self.certificate.is_some())
    }
}

pub(super) fn validate(
    instance: &Instance,
    settings: &Settings,
    certified: bool,
) -> Result<(), InvalidSettings> {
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
    let searches = settings.method.is_portfolio();
    let splits = constraints.ties == Ties::Split;
    let options = [
        (splits, "splitting over ties"),
        (!constraints.survive.is_empty(), "surviving failures"),
        (
            constraints.max_intact.is_some(),
            "a cap on the intact congestion",
        ),
        (!constraints.keep.is_empty(), "keeping weights"),
        (settings.max_congestion.is_some(), "a congestion to reach"),
    ];
    if let Some((_, option)) = options.iter().find(|(is_set, _)| *is_set && !searches) {
        return Err(InvalidSettings::OptionWithMethod(option));
    }
    let faults = [
        (
            (!constraints.keep.is_empty() || settings.max_congestion.is_some())
                && constraints.current.is_none(),
            InvalidSettings::NoCurrent,
        ),
        (
            constraints
                .keep
                .iter()
                .any(|arc| arc.index() >= instance.arcs().len())
                || !constraints
                    .survive
                    .iter()
                    .all(|scenario| scenario.fits(instance)),
            InvalidSettings::UnknownElement,
        ),
        (
            settings.has_user_constraints() && (splits || constraints.spans_states()),
            InvalidSettings::UserConstraintsWithStates,
        ),
        (constraints.max_weight == 0, InvalidSettings::ZeroMaxWeight),
        (
            !constraints
                .fixed
                .iter()
                .all(|pinned| is_path(pinned.pair, &pinned.arcs)),
            InvalidSettings::PinnedPath,
        ),
        (
            constraints.current.as_ref().is_some_and(|current| {
                current.as_slice().len() != instance.arcs().len()
                    || (instance.arc_ids()).any(|arc| instance.leaves_lan(arc) && current[arc] > 0)
            }),
            InvalidSettings::CurrentWeights,
        ),
        (
            constraints.max_changes.is_some() && constraints.current.is_none(),
            InvalidSettings::ChangesWithoutCurrent,
        ),
        (
            constraints.max_changes.is_some() && !searches,
            InvalidSettings::ChangesWithMethod,
        ),
        (!fits_start, InvalidSettings::Start),
        (
            settings.method != Method::Iterative
                && (settings.start.is_some() || settings.reroute_at_most.is_some()),
            InvalidSettings::ReroutingWithMethod,
        ),
        (
            matches!(settings.reroute_at_most, Some(RerouteLimit::Percent(percent)) if !(0.0..=100.0).contains(&percent)),
            InvalidSettings::ReroutePercent,
        ),
        (
            settings.has_user_constraints() && !searches,
            InvalidSettings::UserConstraintsWithMethod,
        ),
        (
            settings.has_user_constraints() && certified,
            InvalidSettings::UserConstraintsWithCertificate,
        ),
    ];
    match faults.into_iter().find(|(broken, _)| *broken) {
        Some((_, cause)) => Err(cause),
        None if settings.method == Method::Compact => {
            Ok(settings.model_options().validate(instance)?)
        }
        None => Ok(()),
    }
}
