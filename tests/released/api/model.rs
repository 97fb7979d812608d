//! `uspr::model`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::io;
use std::io::Write;

use uspr::model::{DecodeError, ExportFormat, ModelError, ModelOptions, RoutingModel};
use uspr::{ArcId, Constraints, Cuts, Instance, NodeId, PairId, Solution, audit, good_lp, model};

use super::{Auto, Data};

fn functions() {
    let _: fn(&Instance, &ModelOptions, ExportFormat, &mut dyn Write) -> Result<(), ModelError> =
        model::export;
}

fn decode_error_type() {
    implements! { DecodeError: Data + Error + Display }
    variants! { DecodeError: NoWeights, WeightsNotFound }
    let _: fn(PairId) -> _ = DecodeError::NotAPath;
    let _: fn(Vec<audit::Violation>) -> _ = DecodeError::Audit;
    let _: fn(PairId) -> _ = DecodeError::OtherPath;
}

fn export_format_type() {
    implements! { ExportFormat: Data + Copy + Eq }
    variants! { ExportFormat: Lp, Mps }
}

fn model_error_type() {
    implements! { ModelError: Send + Sync + Unpin + Debug + Error + Display + From<io::Error> }
    variants! { ModelError: NoWeightAllowed, MaxChanges }
    let _: fn(u64) -> _ = ModelError::BigM;
    let _: fn(PairId) -> _ = ModelError::PinnedPath;
    fields! { ModelError::TooLarge { limit: usize, .. } }
    let _: fn(io::Error) -> _ = ModelError::Io;
}

fn model_options_type() {
    implements! { ModelOptions: Data + Eq + Default }
    fields! { ModelOptions { cuts: Cuts, big_m: Option<u64>, constraints: Constraints,
    integer_weights: bool, .. } }
}

fn routing_model_type<'a>() {
    implements! { RoutingModel<'static>: Auto + Debug }
    fn decode<'a>(
        this: &RoutingModel<'a>,
        values: &impl good_lp::Solution,
    ) -> Result<Solution, DecodeError> {
        RoutingModel::decode(this, values)
    }
    let _: fn(
        &mut good_lp::ProblemVariables,
        &'a Instance,
        &ModelOptions,
    ) -> Result<RoutingModel<'a>, ModelError> = RoutingModel::add;
    fn constraints<'a>(this: &RoutingModel<'a>) -> impl Iterator<Item = good_lp::Constraint> {
        RoutingModel::constraints(this)
    }
    let _: fn(&RoutingModel<'a>) -> good_lp::Variable = RoutingModel::congestion;
    let _: fn(&RoutingModel<'a>, PairId, ArcId) -> good_lp::Variable = RoutingModel::on_path;
    let _: fn(&RoutingModel<'a>, NodeId, ArcId) -> Option<good_lp::Variable> =
        RoutingModel::in_tree;
    let _: fn(&RoutingModel<'a>, ArcId) -> good_lp::Variable = RoutingModel::weight;
    let _: fn(&RoutingModel<'a>, ArcId, usize) -> good_lp::Expression = RoutingModel::load;
    let _: fn(&RoutingModel<'a>, PairId) -> good_lp::Expression = RoutingModel::delay;
    let _: fn(&RoutingModel<'a>, PairId) -> good_lp::Expression = RoutingModel::hops;
}
