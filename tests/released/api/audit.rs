//! `uspr::audit`.

use std::error::Error;
use std::fmt::Display;
use std::io::BufRead;

use serde::Serialize;
use uspr::audit::{
    Audit, Congestion, Failure, NearestTie, Proved, Reason, Rejection, Traffic, VerifyOptions,
    Violation,
};
use uspr::{
    ArcId, Constraints, Instance, LinkId, PairId, Ratio, Routing, Solution, Weights, audit,
};

use super::{Data, Serde};

fn functions() {
    fn check(
        instance: &Instance,
        constraints: &Constraints,
        flags: &[String],
        certificate: impl BufRead,
    ) -> Result<Proved, Rejection> {
        audit::check(instance, constraints, flags, certificate)
    }
    let _: fn(&Instance, &[(ArcId, i64)], &VerifyOptions) -> Audit = audit::verify;
    let _: fn(&Instance, &Constraints, &Weights) -> Result<Solution, Vec<Violation>> =
        audit::solution;
}

fn proved_type() {
    implements! { Proved: Data + Eq }
    fields! { Proved { solution: Option<Solution>, lower_bound: Option<Ratio>, .. } }
    let _: fn(&Proved) -> bool = Proved::is_optimal;
}

fn reason_type() {
    implements! { Reason: Data + Serialize + Error + Display }
    variants! { Reason: Truncated, NoContradiction, NotClosed }
    let _: fn(String) -> _ = Reason::Unreadable;
    let _: fn(&'static str) -> _ = Reason::Limit;
    let _: fn(&'static str, String) -> _ = Reason::Syntax;
    let _: fn(Vec<String>) -> _ = Reason::OtherFlags;
    let _: fn(Vec<Violation>) -> _ = Reason::InvalidWeights;
    let _: fn(Ratio) -> _ = Reason::WrongCongestion;
    let _: fn(&'static str) -> _ = Reason::Refused;
    let _: fn(u64) -> _ = Reason::UnknownClause;
    let _: fn(String) -> _ = Reason::NotImplied;
    let _: fn(Ratio) -> _ = Reason::ClaimTooStrong;
}

fn rejection_type() {
    implements! { Rejection: Data + Serialize + Error + Display }
    fields! { Rejection { line: u64, reason: Reason, .. } }
}

fn failure_type() {
    implements! { Failure: Serde + Data }
    fields! { Failure { link: LinkId, arcs: Vec<ArcId>, congestion: Congestion,
    new_ties: Vec<PairId>, missed_bounds: Vec<PairId>, without_capacity: Vec<PairId>,
    disconnected: Vec<PairId>, witnesses: Vec<Violation>, .. } }
}

fn congestion_type() {
    implements! { Congestion: Serde + Data + Copy }
    fields! { Congestion { value: f64, exact: Option<Ratio>, arc: Option<ArcId>, .. } }
}

fn nearest_tie_type() {
    implements! { NearestTie: Serde + Data + Eq }
    fields! { NearestTie { pair: PairId, margin: u64, path: Vec<ArcId>, other: Vec<ArcId>, .. } }
}

fn audit_type() {
    implements! { Audit: Serde + Data }
    fields! { Audit { violations: Vec<Violation>, traffic: Option<Traffic>, failures: Vec<Failure>,
    .. } }
    let _: fn(&Audit) -> bool = Audit::is_valid;
}

fn traffic_type() {
    implements! { Traffic: Serde + Data }
    fields! { Traffic { weights: Weights, routing: Routing, split: bool, loads: Vec<Vec<f64>>,
    utilisations: Vec<Option<f64>>, congestion: Congestion, nearest_tie: Option<NearestTie>, ..
    } }
}

fn verify_options_type() {
    implements! { VerifyOptions: Data + Default + Eq }
    fields! { VerifyOptions { constraints: Constraints, max_congestion: Option<Ratio>,
    failures: bool, .. } }
}

fn violation_type() {
    implements! { Violation: Serde + Data }
    fields! { Violation::UnknownArc { arc: ArcId } }
    fields! { Violation::UnknownPair { pair: PairId } }
    fields! { Violation::MissingWeight { arc: ArcId } }
    fields! { Violation::RepeatedWeight { arc: ArcId, weights: Vec<i64> } }
    fields! { Violation::WeightOutOfRange { arc: ArcId, weight: i64, max_weight: u32 } }
    fields! { Violation::Asymmetric { arc: ArcId, weight: u32, reverse_weight: u32 } }
    fields! { Violation::TooManyChanges { changed: Vec<ArcId>, limit: usize } }
    fields! { Violation::Disconnected { pair: PairId } }
    fields! { Violation::Tie { pair: PairId, path: Vec<ArcId>, other: Vec<ArcId>, total: u64 } }
    fields! { Violation::DelayExceeded { pair: PairId, path: Vec<ArcId>, delay: u64, bound: u64 } }
    fields! { Violation::HopsExceeded { pair: PairId, path: Vec<ArcId>, limit: u32 } }
    fields! { Violation::NoCapacity { pair: PairId, path: Vec<ArcId>, arc: ArcId } }
    fields! { Violation::PathWeightExceeded { pair: PairId, path: Vec<ArcId>, total: u64, limit: u64
    } }
    fields! { Violation::PinnedPathNotTaken { pair: PairId, path: Vec<ArcId>, pinned: Vec<ArcId> } }
    fields! { Violation::CongestionExceeded { arc: ArcId, matrix: usize, utilisation: f64,
    limit: Ratio } }
    let _: fn(&Violation, &Instance) -> String = Violation::describe;
}
