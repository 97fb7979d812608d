//! `uspr realize`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use uspr::audit::Violation;
use uspr::report::Report;
use uspr::{PinnedPath, Realization, RealizeError, Weights, format};

use crate::exit::{Exit, Result, refuse};
use crate::output::{self, Printing};
use crate::problem::{LoadedProblem, ProblemArgs, file_flag, hide_planning, refuse_field};
use crate::{audit, bug_report, solve};

const EXAMPLES: &str = "\
Examples:
  uspr realize network.txt --paths paths.csv --weights-out weights.csv
  uspr realize network.txt --paths paths.csv --certificate proof.txt
  uspr check network.txt proof.txt --fixed paths.csv

Other demands may tie under the weights. `uspr solve --fixed PATHS` routes them too.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("fixed", |arg| arg.hide(true)), mut_arg("max_changes", |arg| arg.hide(true)))]
#[command(mut_arg("current", |arg| arg.hide(true)), mut_args(hide_planning))]
pub struct Realize {
    /// The paths: CSV, a JSON report or an SNDlib solution
    #[arg(long)]
    paths: PathBuf,
    /// For the search for weights
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = solve::seconds)]
    time_limit: Duration,
    /// Write the weights as CSV
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    weights_out: Option<PathBuf>,
    /// Write the proof of a conflict, for `uspr check --fixed PATHS`
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    problem: ProblemArgs,
}

impl Realize {
    pub fn run(&self) -> Result {
        let outputs = self.weights_out.iter().chain(&self.certificate);
        let inputs = self.problem.inputs(Some(&self.paths));
        output::reserve(outputs, &inputs)?;
        let mut problem = self.problem.read(self.printing.quiet)?;
        if !problem.constraints.fixed.is_empty() || problem.constraints.max_changes.is_some() {
            return refuse("realize takes neither --fixed nor --max-changes; `uspr solve` does");
        }
        problem.constraints.fixed = format::read_paths(&self.paths, problem.instance())?;
        let (instance, constraints) = (problem.instance(), &problem.constraints);
        let realization =
            match uspr::realize(instance, &constraints.fixed, constraints, self.time_limit) {
                Err(RealizeError::Unsupported(field)) => return refuse_field("realize", field),
                other => other?,
            };

        let mut unwritten = [self.weights_out.as_ref(), self.certificate.as_ref()];
        let exit = match &realization {
            Realization::Weights(weights) => {
                if !self.confirm(&problem, weights) {
                    bug_report::save(&problem, &inputs, None);
                    return Ok(Exit::Bug);
                }
                if let Some(file) = unwritten[0].take() {
                    output::save(file, format::write_weights(instance, weights))?;
                }
                Exit::Success
            }
            Realization::Conflict(conflict) => {
                if let Some(file) = unwritten[1].take() {
                    let mut flags = problem.flags.clone();
                    flags.push(file_flag("--fixed", &self.paths));
                    let proof = conflict.certificate(instance, &flags);
                    output::save(file, proof)?;
                }
                Exit::Negative
            }
            _ => Exit::Limit,
        };
        for file in unwritten.into_iter().flatten() {
            let message = format!("{} was not written: this result has none", file.display());
            self.printing.notice(message);
        }
        let report = Report::realize(problem.subject(), &realization);
        self.printing.print(&report).map(|()| exit)
    }

    /// Whether the audit finds what was promised. What else it finds gets a notice.
    fn confirm(&self, problem: &LoadedProblem, weights: &Weights) -> bool {
        let instance = problem.instance();
        let mut given = vec![false; instance.pairs().len()];
        for PinnedPath { pair, .. } in &problem.constraints.fixed {
            given[pair.index()] = true;
        }
        let breaks_promise = |violation: &&Violation| match violation {
            Violation::Tie { pair, .. } | Violation::PathWeightExceeded { pair, .. } => {
                given[pair.index()]
            }
            Violation::Disconnected { .. }
            | Violation::DelayExceeded { .. }
            | Violation::HopsExceeded { .. }
            | Violation::NoCapacity { .. } => false,
            _ => true,
        };
        let violations = audit::of_weights(problem, weights).violations;
        if let Some(violation) = violations.iter().find(breaks_promise) {
            let witness = violation.describe(instance);
            output::tell("error", format!("the audit disagrees: {witness}"));
            return false;
        }
        if let Some(first) = violations.first() {
            self.printing.notice(format!(
                "the weights give these paths, but fail the full audit (violations: {}): {}",
                violations.len(),
                first.describe(instance)
            ));
        }
        true
    }
}
