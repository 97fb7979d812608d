//! `uspr verify` and `uspr check`.

use std::io::BufReader;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use uspr::audit::{self, Audit, Reason, VerifyOptions, WorstFailure};
use uspr::report::Report;
use uspr::{Ratio, Weights};

use crate::exit::{Exit, Result, refuse};
use crate::output::{self, Printing};
use crate::problem::{LoadedProblem, ProblemArgs};
use crate::progress::interrupt;

/// The lower bound only orients the reader of an audit, so it gets little time.
const BOUND_TIME: Duration = Duration::from_millis(300);
/// The most time for the worst link failure of one set of weights, which nobody asked for.
pub const FAILURE_TIME: Duration = Duration::from_secs(2);
pub const NO_FAILURES: &str = "there was no time to compare the worst link failures; \
                               `uspr verify --failures` finds them";

const VERIFY_EXAMPLES: &str = "\
Examples:
  uspr verify network.txt --weights weights.csv
  uspr verify links.csv --demands demands.csv --failures --html audit.html
  uspr verify network.txt --weights new.csv --current old.csv --max-congestion 0.8
  uspr verify network.txt --weights weights.csv --ties split --survive links --survive ducts.csv";

const CHECK_EXAMPLES: &str = "\
Examples:
  uspr check network.txt proof.txt
  uspr check network.txt proof.txt --symmetric --capacity installed

The problem comes from NETWORK and these options alone, never from the certificate.";

#[derive(Args)]
#[command(after_help = VERIFY_EXAMPLES)]
pub struct Verify {
    /// The weights to audit [default: those in NETWORK]
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    /// The highest utilisation allowed, such as 0.8, 80% or 4/5
    #[arg(long, value_name = "X", value_parser = utilisation)]
    max_congestion: Option<Ratio>,
    /// Repeat the audit for each single link failure; this does not change the exit code
    #[arg(long)]
    failures: bool,
    /// Write the report as one web page
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    html: Option<PathBuf>,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub fn utilisation(text: &str) -> std::result::Result<Ratio, String> {
    let Some(percentage) = text.strip_suffix('%') else {
        return text.parse().map_err(|error| format!("{error}"));
    };
    let value = utilisation(percentage.trim_end_matches(['%', ' ']))?;
    let hundredths = value.denominator().checked_mul(100);
    let share = hundredths.and_then(|below| Ratio::new(value.numerator(), below));
    share.ok_or_else(|| "too many digits".into())
}

pub fn of_weights(problem: &LoadedProblem, weights: &Weights) -> Audit {
    weights.verify(problem.instance(), &options(problem))
}

/// The worst link failure of the weights of each audit, if there is time.
fn worst_failures(problem: &LoadedProblem, audits: [&Audit; 2]) -> Option<[WorstFailure; 2]> {
    let worst = |of: &Audit| {
        let weights = &of.traffic.as_ref()?.weights;
        audit::worst_link_failure(problem.instance(), weights, FAILURE_TIME, &interrupt())
    };
    Some([worst(audits[0])?, worst(audits[1])?])
}

pub fn options(problem: &LoadedProblem) -> VerifyOptions {
    let mut options = VerifyOptions::default();
    options.constraints = problem.constraints.clone();
    options
}

fn exit(holds: bool) -> Result {
    Ok(if holds { Exit::Success } else { Exit::Negative })
}

impl Verify {
    pub fn run(&self) -> Result {
        output::reserve(&self.html, &self.problem.inputs(self.weights.as_deref()))?;
        let problem = self.problem.read(self.printing.quiet)?;
        problem.network.require_traffic()?;
        let instance = problem.instance();
        let listed = problem.listed_weights(self.weights.as_deref())?;
        let mut options = options(&problem);
        options.max_congestion = self.max_congestion;
        options.failures = self.failures;
        let compare = self.problem.compares_with_current(self.weights.as_deref());
        let (audit, before, bound) = std::thread::scope(|scope| {
            let bound =
                scope.spawn(|| uspr::lower_bound_under(instance, &problem.constraints, BOUND_TIME));
            let audit = audit::verify(instance, &listed, &options);
            let current = problem.constraints.current.as_ref().filter(|_| compare);
            let before = current.map(|current| of_weights(&problem, current));
            (audit, before, bound.join().ok())
        });
        let both = before.as_ref().filter(|_| audit.traffic.is_some());
        let failures = both.and_then(|before| worst_failures(&problem, [before, &audit]));
        if both.is_some() && failures.is_none() {
            self.printing.notice(NO_FAILURES);
        }
        let report = Report::verify(problem.subject(), &audit, bound)
            .with_current(before.as_ref())
            .with_worst_failures(failures.as_ref());
        let saved = output::save_page(self.html.as_deref(), &report);
        saved.and(self.printing.print(&report))?;
        exit(audit.is_valid())
    }
}

#[derive(Args)]
#[command(after_help = CHECK_EXAMPLES)]
pub struct Check {
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    problem: ProblemArgs,
    /// From `uspr solve --certificate` or `uspr realize --certificate`
    #[arg(help_heading = None::<&str>)]
    certificate: PathBuf,
}

impl Check {
    pub fn run(&self) -> Result {
        let name = self.certificate.display();
        let file = uspr::format::open(&self.certificate);
        let file = file.map_err(|error| format!("cannot read {name}: {error}"))?;
        let problem = self.problem.read(self.printing.quiet)?;
        let (constraints, flags) = (&problem.constraints, &problem.flags);
        let verdict = audit::check(problem.instance(), constraints, flags, BufReader::new(file));
        if let Err(Reason::Unreadable(error)) = verdict.as_ref().map_err(|no| &no.reason) {
            return refuse(format!("cannot read {name}: {error}"));
        }
        let report = Report::check(problem.subject(), verdict.as_ref());
        self.printing.print(&report)?;
        exit(verdict.is_ok())
    }
}
