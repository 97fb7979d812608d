//! The report of a certificate check. What holds of the weights and of the bound is said separately.

use std::io::{self, Write};

use super::document::Document;
use super::json::Object;
use super::names::InputNames;
use super::numbers::{exact, rounded_down};
use super::verify::finding;
use crate::audit::{Proved, Reason, Rejection, Violation};
use crate::network::Status;
use crate::network::{Instance, Ratio};

/// The most violations in a short report.
const VIOLATIONS: usize = 20;

fn status(proved: &Proved) -> Status {
    match (&proved.solution, proved.lower_bound) {
        _ if proved.is_optimal() => Status::Optimal,
        (Some(_), _) => Status::Feasible,
        (None, Some(_)) => Status::Unknown,
        (None, None) => Status::Infeasible,
    }
}

fn violations<'a>(verdict: Result<&Proved, &'a Rejection>) -> &'a [Violation] {
    match verdict.map_err(|rejection| &rejection.reason) {
        Err(Reason::InvalidWeights(violations)) => violations,
        _ => &[],
    }
}

pub(super) fn document(
    instance: &Instance,
    verdict: Result<&Proved, &Rejection>,
    in_full: bool,
) -> Document {
    let proved = match verdict {
        Ok(proved) => proved,
        Err(rejection) => {
            let mut document = Document::new(format!("Certificate rejected: {rejection}"));
            let all = violations(verdict);
            let shown = if in_full { all.len() } else { VIOLATIONS };
            let lines = all.iter().take(shown).map(|one| one.describe(instance));
            document.list(&format!("Violations ({})", all.len()), lines.collect());
            return document;
        }
    };
    let claim = match status(proved) {
        Status::Optimal => "its weights are optimal",
        Status::Feasible => "its weights are valid, but not proved optimal",
        Status::Infeasible => "the instance is infeasible",
        Status::Unknown => "a lower bound, without weights",
    };
    let weights = match &proved.solution {
        Some(solution) => format!("valid, with congestion {}", exact(solution.congestion)),
        None => "the certificate has none".into(),
    };
    let bound = match proved.lower_bound {
        None => "no weights, of any size, are valid".into(),
        Some(Ratio::ZERO) => "none above 0".into(),
        Some(bound) => format!("no valid weights do better than {}", exact(bound)),
    };
    let mut document = Document::new(format!("Certificate accepted: {claim}"));
    document.facts("Proved", vec![("Weights", weights), ("Lower bound", bound)]);
    document
}

pub(super) fn write_json(
    json: &mut Object<impl Write>,
    instance: &Instance,
    verdict: Result<&Proved, &Rejection>,
) -> io::Result<()> {
    let proved = verdict.ok();
    let solution = proved.and_then(|proved| proved.solution.as_ref());
    let congestion = solution.map(|solution| solution.congestion);
    let bound = proved.and_then(|proved| proved.lower_bound);
    json.field("command", "check")?;
    json.field("valid", proved.is_some())?;
    json.field("status", proved.map_or(Status::Unknown, status))?;
    json.field("congestion", congestion.map(Ratio::to_f64))?;
    json.field("congestion_exact", congestion)?;
    json.field("lower_bound", bound.map(rounded_down))?;
    json.field("lower_bound_exact", bound)?;
    let rejection = verdict.err().map(|Rejection { line, reason }| {
        let kind = &serde_json::json!(reason)["kind"];
        let flags = match reason {
            Reason::OtherFlags(flags) => Some(flags),
            _ => None,
        };
        let message = reason.to_string();
        serde_json::json!({"kind": kind, "line": line, "message": message, "flags": flags})
    });
    json.field("rejection", rejection)?;
    let violations = violations(verdict).iter();
    json.list("violations", violations.map(|one| finding(instance, one)))?;
    let weights = solution.map(|solution| InputNames(instance).weights(&solution.weights));
    json.list("weights", weights.into_iter().flatten())
}
