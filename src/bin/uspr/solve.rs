//! `uspr solve`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use uspr::report::Report;
use uspr::{
    Instance, Outcome, Ratio, RerouteLimit, Routing, Settings, SolveError, Status, Ties, format,
};

use crate::audit::utilisation;
use crate::before_after::BeforeAfter;
use crate::exit::{Exit, Result, refuse};
use crate::output::{self, Printing};
use crate::problem::{LoadedProblem, ProblemArgs};
use crate::{bug_report, host, progress, watchdog};

/// What to leave of the time limit, for each demand in each output that lists them.
const WRITING_TIME: Duration = Duration::from_nanos(1500);
/// The same for each arc and destination, each time that an output routes the traffic.
const ROUTING_TIME: Duration = Duration::from_nanos(40);

const EXAMPLES: &str = "\
Examples:
  uspr solve network.txt --weights-out weights.csv
  uspr solve links.csv --demands demands.csv --stretch 1.5 --html report.html
  uspr solve network.txt --current today.csv --max-changes 5 --time-limit 10
  uspr solve network.txt --current today.csv --max-congestion 80% --keep frozen.txt
  uspr solve network.txt --demands day.csv --demands night.csv --symmetric
  uspr solve network.txt --method iterative --start paths.csv --reroute-at-most 10%
  uspr solve network.txt --ties split --survive links --max-intact 70%
  uspr solve network.txt --certificate proof.txt --json

At the time limit, or on Ctrl-C, the best answer so far is checked and written.";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    /// Branch-and-cut in turns with the weight search
    Auto,
    /// Branch-and-cut, after a short weight search
    BranchAndCut,
    /// The compact MILP on microlp; its bound proves nothing
    Compact,
    /// Exact rerouting of the demands on the busiest arc, repeated
    Iterative,
    /// The dynamic program over a tree decomposition
    TreeDp,
    /// The weight search alone
    LocalSearch,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Cuts {
    None,
    Subpath,
    Precedence,
    All,
}

impl From<Cuts> for uspr::Cuts {
    fn from(cuts: Cuts) -> Self {
        match cuts {
            Cuts::None => Self::None,
            Cuts::Subpath => Self::Subpath,
            Cuts::Precedence => Self::Precedence,
            Cuts::All => Self::All,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum LpUse {
    Auto,
    Always,
}

#[derive(Clone, Copy, ValueEnum)]
enum Effort {
    Default,
    Thorough,
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Solve {
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    problem: ProblemArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Search")]
struct Search {
    /// The algorithm
    #[arg(long, value_enum, default_value = "auto")]
    method: Method,
    /// Reach this congestion, such as 0.8 or 80%, with the fewest changes to the current weights
    #[arg(long, value_name = "X", value_parser = utilisation)]
    max_congestion: Option<Ratio>,
    /// Stop once the congestion is within this share of the bound, such as 0.01 or 1%
    #[arg(long, value_name = "G", value_parser = utilisation, conflicts_with = "max_congestion")]
    gap: Option<Ratio>,
    /// For the whole command, reading and checking included
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    #[arg(allow_negative_numbers = true)]
    time_limit: Duration,
    /// 0 uses all cores. With 1, a run that finishes is repeatable
    #[arg(long, value_name = "N", default_value_t = 0)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,
    /// Seeds every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The families of valid inequalities
    #[arg(long, value_enum, default_value = "all")]
    cuts: Cuts,
    /// Solve the LP where it pays, or at every node
    #[arg(long, value_enum, default_value = "auto")]
    lp: LpUse,
    /// The effort spent on checking the result
    #[arg(long, value_enum, value_name = "EFFORT", default_value = "default")]
    cross_check: Effort,
    /// Do not run the certificate checker on the proof
    #[arg(long)]
    no_proof_check: bool,
    /// For --method iterative: the routing to start from
    #[arg(long, value_name = "PATHS")]
    start: Option<PathBuf>,
    /// For --method iterative: how many demands may end on another path
    #[arg(long, value_name = "N|P%", value_parser = reroute_limit)]
    reroute_at_most: Option<RerouteLimit>,
    /// For --method compact: the big M [default: arcs x node pairs]
    #[arg(long, value_name = "M")]
    big_m: Option<u64>,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
struct Files {
    /// Write the weights as CSV
    #[arg(long, value_name = "FILE")]
    weights_out: Option<PathBuf>,
    /// Write the paths as CSV; under --ties split, each demand's share on each link
    #[arg(long, value_name = "FILE")]
    paths_out: Option<PathBuf>,
    /// Write the paths as an SNDlib solution
    #[arg(long, value_name = "FILE")]
    solution_out: Option<PathBuf>,
    /// Write a proof for `uspr check`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write the report as one web page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

pub fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    // Far beyond any run, and far below what a clock can hold.
    const LONGEST: f64 = 1e9;
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::from_secs_f64(seconds.min(LONGEST))),
        _ => Err("expected a number of seconds, 0 or more"),
    }
}

fn reroute_limit(text: &str) -> std::result::Result<RerouteLimit, &'static str> {
    let limit = match text.strip_suffix('%') {
        None => text.parse().ok().map(RerouteLimit::Demands),
        Some(share) => (share.trim().parse().ok())
            .filter(|share| (0.0..=100.0).contains(share))
            .map(RerouteLimit::Percent),
    };
    limit.ok_or("expected a number of demands, or a share from 0% to 100%")
}

impl Search {
    /// An option of another method would be ignored, which is worse than a refusal.
    fn refuse_strays(&self) -> Result<()> {
        let rerouting = self.start.is_some() || self.reroute_at_most.is_some();
        if rerouting && self.method != Method::Iterative {
            return refuse("--start and --reroute-at-most need --method iterative");
        }
        if self.big_m.is_some() && self.method != Method::Compact {
            return refuse("--big-m needs --method compact");
        }
        Ok(())
    }

    fn settings(&self, problem: &LoadedProblem) -> Result<Settings> {
        let mut settings = Settings::default();
        settings.method = match self.method {
            Method::Auto => uspr::Method::Auto,
            Method::BranchAndCut => uspr::Method::BranchAndCut,
            Method::Compact => uspr::Method::Compact,
            Method::Iterative => uspr::Method::Iterative,
            Method::TreeDp => uspr::Method::TreeDp,
            Method::LocalSearch => uspr::Method::LocalSearch,
        };
        settings.lp = match self.lp {
            LpUse::Auto => uspr::LpUse::Auto,
            LpUse::Always => uspr::LpUse::Always,
        };
        settings.cross_check = match self.cross_check {
            Effort::Default => uspr::CrossCheckEffort::Default,
            Effort::Thorough => uspr::CrossCheckEffort::Thorough,
        };
        settings.cuts = self.cuts.into();
        if self.max_congestion.is_some() && problem.constraints.current.is_none() {
            return refuse(
                "--max-congestion needs today's weights: give --current FILE, \
                 or a network with a weight on every link",
            );
        }
        settings.max_congestion = self.max_congestion;
        settings.gap = self.gap.unwrap_or_default();
        settings.check_proof = !self.no_proof_check;
        settings.threads = self.threads.into();
        settings.seed = self.seed;
        settings.big_m = self.big_m;
        settings.reroute_at_most = self.reroute_at_most;
        settings.constraints = problem.constraints.clone();
        settings.problem_flags = problem.flags.clone();
        if let Some(file) = &self.start {
            settings.start = Some(read_routing(file, problem.instance())?);
        }
        Ok(settings)
    }
}

/// A paths file that gives each pair exactly one path.
fn read_routing(file: &Path, instance: &Instance) -> Result<Routing> {
    let fault = |pair: uspr::PairId, what: &str| {
        let demand = &instance[instance[pair].first_demand].name;
        refuse(format!("{}: demand {demand} has {what}", file.display()))
    };
    let mut paths = vec![Vec::new(); instance.pairs().len()];
    for pin in format::read_paths(file, instance)? {
        let path = &mut paths[pin.pair.index()];
        if !path.is_empty() && *path != pin.arcs {
            return fault(pin.pair, "two different paths");
        }
        *path = pin.arcs;
    }
    match paths.iter().position(Vec::is_empty) {
        Some(pair) => fault(uspr::PairId::new(pair), "no path, and --start needs all"),
        None => Ok(paths.into()),
    }
}

/// [`uspr::solve`], or a faulty stand-in with which a test reaches exit 4.
pub type Solver = fn(&Instance, &Settings) -> std::result::Result<Outcome, SolveError>;

impl Solve {
    pub fn run(&self, started: Instant, solver: Solver) -> Result {
        let Self { search, files, .. } = self;
        search.refuse_strays()?;
        let outputs = [
            &files.weights_out,
            &files.paths_out,
            &files.solution_out,
            &files.certificate,
            &files.html,
        ];
        let inputs = self.problem.inputs(search.start.as_deref());
        output::reserve(outputs.into_iter().flatten(), &inputs)?;
        let left = search.time_limit.saturating_sub(started.elapsed());
        let problem =
            watchdog::reading_within(left, None, || self.problem.read(self.printing.quiet))?;
        problem.network.require_traffic()?;
        if problem.constraints.ties == Ties::Split && files.solution_out.is_some() {
            return refuse(
                "--solution-out writes one path for each demand, and --ties split allows several; \
                 --paths-out writes each demand's share on each link",
            );
        }
        let mut settings = search.settings(&problem)?;
        let mut audits = BeforeAfter::start(&problem, &self.printing, started, search.time_limit);

        let display = Arc::new(progress::Display::new(
            started,
            self.printing.quiet,
            search.max_congestion,
        ));
        settings.observer = match host::get() {
            Some(host) => Some(host),
            None => Some(display.clone()),
        };
        settings.certificate = files.certificate.clone();
        let spent = started.elapsed() + audits.reserve + self.writing_time(&problem);
        settings.time_limit = search.time_limit.saturating_sub(spent);
        progress::catch_interrupts();
        let solve = || solver(problem.instance(), &settings);
        let outcome = catch_unwind(AssertUnwindSafe(solve));
        display.clear();
        let Ok(outcome) = outcome else {
            output::tell("error", "the solver crashed");
            bug_report::save(&problem, &inputs, None);
            return Ok(Exit::Bug);
        };
        let (outcome, certified) = match outcome {
            Err(SolveError::Certificate {
                source, outcome, ..
            }) => (
                *outcome,
                refuse(format!("cannot write the certificate: {source}")),
            ),
            other => (other?, Ok(())),
        };

        audits.finish(outcome.solution.as_ref());
        let report = audits.add_to(Report::solve(problem.subject(), &outcome));
        // A file that fails must not cost the other files, nor the report.
        let saved = self.save(&problem, &outcome, &report);
        let printed = self.printing.print(&report);
        match exit(&outcome) {
            Exit::Bug => bug_report::save(&problem, &inputs, Some(&report)),
            _ => certified.and(saved).and(printed)?,
        }
        Ok(exit(&outcome))
    }

    fn writing_time(&self, problem: &LoadedProblem) -> Duration {
        let (instance, ties) = (problem.instance(), problem.constraints.ties);
        let files = &self.files;
        let listings = [&files.paths_out, &files.solution_out, &files.html];
        let listings = listings.into_iter().flatten().count() + usize::from(self.printing.json);
        // A host keeps the page.
        let listings = listings + usize::from(host::get().is_some());
        let listing = WRITING_TIME.mul_f64((listings * instance.demands().len()) as f64);
        // Split traffic is routed anew for the report, and once more for its shares.
        let routings = usize::from(ties == Ties::Split) * (1 + files.paths_out.iter().len());
        let targets = instance
            .pairs()
            .chunk_by(|a, b| a.target == b.target)
            .count();
        let routing =
            ROUTING_TIME.mul_f64(routings as f64 * targets as f64 * instance.arcs().len() as f64);
        listing + routing.min(self.search.time_limit / 4)
    }

    fn save(&self, problem: &LoadedProblem, outcome: &Outcome, report: &Report) -> Result<()> {
        let (files, instance) = (&self.files, problem.instance());
        let page = output::save_page(files.html.as_deref(), report);
        let Some(solution) = &outcome.solution else {
            let unwritten = [&files.weights_out, &files.paths_out, &files.solution_out];
            for file in unwritten.into_iter().flatten() {
                let message = format!("{} was not written: there are no weights", file.display());
                self.printing.notice(message);
            }
            return page;
        };
        if files.weights_out.is_none() && files.html.is_none() && !self.printing.json {
            self.printing.notice("--weights-out FILE saves the weights");
        }
        let (weights, routing) = (&solution.weights, &solution.routing);
        let save = |file: &Option<PathBuf>, text: &dyn Fn() -> String| {
            file.as_ref().map_or(Ok(()), |f| output::save(f, text()))
        };
        let saved = [
            save(&files.weights_out, &|| {
                format::write_weights(instance, weights)
            }),
            save(&files.paths_out, &|| match problem.constraints.ties {
                Ties::Split => {
                    format::write_shares(instance, &uspr::audit::shares(instance, solution))
                }
                _ => format::write_paths(instance, routing),
            }),
            save(&files.solution_out, &|| {
                format::write_solution(instance, routing)
            }),
        ];
        saved.into_iter().fold(page, Result::and)
    }
}

pub fn exit(outcome: &Outcome) -> Exit {
    match outcome.status {
        _ if outcome.disagreed() => Exit::Bug,
        Status::Optimal | Status::Feasible => Exit::Success,
        Status::Infeasible => Exit::Negative,
        _ => Exit::Limit,
    }
}
