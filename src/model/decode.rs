//! Turns a solver's floating-point values into audited weights.
//!
//! Within its tolerances a solver may return paths that no weights allow, since M magnifies the
//! error in a binary variable. So its values are only a proposal.

use super::RoutingModel;
use crate::audit::{self, Violation};
use crate::network::{ArcId, PairId, Routing, Solution, Weights};
use crate::realize::{Verdict, find_weights};
use crate::stop::Stop;

/// Why a solver's values give no valid weights.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The arcs chosen for the pair are not one simple path. Were the constraints added?
    #[error("the arcs chosen for pair {} do not form a path", .0.index())]
    NotAPath(PairId),
    /// No weights make the chosen paths the unique shortest ones.
    #[error("no weights allow the chosen paths")]
    NoWeights,
    /// The search for integer weights within the allowed range failed. Some may exist.
    #[error("found no integer weights in range for the chosen paths")]
    WeightsNotFound,
    /// The weights fail the audit; see [`Violation::describe`].
    #[error("the weights fail the audit")]
    Audit(Vec<Violation>),
    /// The solver's integer weights route the pair over another path than the chosen one.
    #[error("the weights do not give pair {} its chosen path", .0.index())]
    OtherPath(PairId),
}

impl RoutingModel<'_> {
    /// The routing in `values`, with integer weights that passed the audit and its exact congestion.
    ///
    /// If the weight variables are integers, the weights are the solver's. Otherwise small ones
    /// are found for its paths. Constraints of your own are not checked again.
    pub fn decode(&self, values: &impl good_lp::Solution) -> Result<Solution, DecodeError> {
        self.decode_until(values, Stop::never())
    }

    pub(super) fn decode_until(
        &self,
        values: &impl good_lp::Solution,
        stop: Stop,
    ) -> Result<Solution, DecodeError> {
        let (instance, options) = (self.formulation.instance, &self.formulation.options);
        let paths = instance
            .pair_ids()
            .map(|pair| self.chosen_path(pair, values));
        let routing: Routing = paths.collect::<Result<_, _>>()?;
        let weights = if options.has_integer_weights() {
            let rounded = |arc| values.value(self.weight(arc)).round() as u32;
            Weights::from(instance.arc_ids().map(rounded).collect::<Vec<_>>())
        } else {
            let paths: Vec<_> = routing.paths().collect();
            match find_weights(instance, &paths, &options.constraints, stop) {
                Verdict::Weights(weights) => weights,
                Verdict::Conflict(_) => return Err(DecodeError::NoWeights),
                _ => return Err(DecodeError::WeightsNotFound),
            }
        };
        let solution = audit::solution(instance, &options.constraints, &weights)
            .map_err(DecodeError::Audit)?;
        let differs = |&pair: &PairId| solution.routing.path(pair) != routing.path(pair);
        match instance.pair_ids().find(differs) {
            Some(pair) => Err(DecodeError::OtherPath(pair)),
            None => Ok(solution),
        }
    }

    fn chosen_path(
        &self,
        pair: PairId,
        values: &impl good_lp::Solution,
    ) -> Result<Vec<ArcId>, DecodeError> {
        let instance = self.formulation.instance;
        let is_chosen = |&arc: &ArcId| values.value(self.on_path(pair, arc)) > 0.5;
        let chosen = instance.arc_ids().filter(is_chosen).count();
        let leave = |node| instance.arcs_out(node).iter().copied().find(is_chosen);
        let (source, target) = (instance[pair].source, instance[pair].target);
        let walk = std::iter::successors(leave(source), |&arc| leave(instance[arc].to));
        let path: Vec<_> = walk.take(chosen).collect();
        if path.len() == chosen && instance.is_path(source, target, &path) {
            Ok(path)
        } else {
            Err(DecodeError::NotAPath(pair))
        }
    }
}
