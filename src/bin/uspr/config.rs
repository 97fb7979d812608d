//! `uspr config`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use itertools::Itertools;
use uspr::audit::Violation;
use uspr::report::{self, ConfigOptions, RouterConfig};
use uspr::{ArcId, Ties, Weights};

use crate::exit::{Exit, Result, refuse};
use crate::problem::{LoadedProblem, ProblemArgs};
use crate::{audit, output};

/// The most violations that are shown; `uspr verify` shows the rest.
const VIOLATIONS: usize = 3;
/// The most links that are warned of by name.
const WARNINGS: usize = 10;

pub const PLACEHOLDERS: &str =
    "where the network names no interface, link<N> stands for that of its N-th link";

const EXAMPLES: &str = "\
Examples:
  uspr config links.csv --weights weights.csv --vendor frr
  uspr config network.txt --weights new.csv --current old.csv --vendor ios --out-dir routers
  uspr config network.txt --weights weights.csv --vendor junos --protocol isis-wide --router Paris

With --current, or with weights in NETWORK, only the changed weights are written.";

#[derive(Clone, Copy, ValueEnum)]
pub enum Vendor {
    /// FRRouting
    Frr,
    /// Cisco IOS and IOS XE
    Ios,
    /// Junos `set` commands
    Junos,
    /// BIRD 2 (OSPF only)
    Bird,
}

impl Vendor {
    pub fn options(self, problem: &LoadedProblem) -> ConfigOptions {
        let mut options = ConfigOptions::new(match self {
            Self::Frr => report::Vendor::Frr,
            Self::Ios => report::Vendor::Ios,
            Self::Junos => report::Vendor::Junos,
            Self::Bird => report::Vendor::Bird,
        });
        options.protocol = problem.protocol;
        options
    }
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Config {
    /// The weights to deploy [default: those in NETWORK]
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    /// The configuration language
    #[arg(long, value_enum)]
    vendor: Vendor,
    /// Only this router
    #[arg(long, value_name = "NAME")]
    router: Option<String>,
    /// Write a file for each router into this folder, in place of standard output
    #[arg(long, short, value_name = "FOLDER")]
    out_dir: Option<PathBuf>,
    /// Also write the statements that change nothing
    #[arg(long)]
    all: bool,
    /// Write the statements even if the weights fail the audit
    #[arg(long)]
    force: bool,
    /// Print no notices
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    problem: ProblemArgs,
}

/// Tells what the routers would do otherwise than the model.
pub fn warn<'a>(problem: &LoadedProblem, configs: impl IntoIterator<Item = &'a RouterConfig>) {
    let warnings = configs.into_iter().flat_map(|config| &config.warnings);
    let mut warnings = warnings.unique();
    for warning in warnings.by_ref().take(WARNINGS) {
        output::tell("warning", warning);
    }
    if let more @ 1.. = warnings.count() {
        output::tell("warning", format!("and {more} more such links"));
    }
    let links = problem.instance().links().iter();
    if !links.filter_map(|link| link.area).all_equal() {
        let message = "each interface is written under its own area, but routing was modelled \
                       as one area, so routers may take other paths; --area picks one";
        output::tell("warning", message);
    }
}

/// The weights, if they pass the audit or are forced. It tells of what is wrong with them.
pub fn deployable(
    problem: &LoadedProblem,
    listed: &[(ArcId, i64)],
    force: bool,
) -> Option<Weights> {
    let instance = problem.instance();
    let audit = uspr::audit::verify(instance, listed, &audit::options(problem));
    let proceed = audit.is_valid() || (force && audit.traffic.is_some());
    let label = if proceed { "warning" } else { "error" };
    for violation in audit.violations.iter().take(VIOLATIONS) {
        output::tell(label, violation.describe(instance));
    }
    if !audit.is_valid() {
        let advice = match (proceed, &audit.traffic) {
            (true, _) => "they are written because of --force",
            (false, Some(_)) => "nothing was written, and --force overrides that",
            (false, None) => "nothing was written",
        };
        let count = audit.violations.len();
        let verdict = format!("the weights fail the audit (violations: {count}); {advice}");
        output::tell(label, verdict);
        let is_tie = |violation| matches!(violation, &Violation::Tie { .. });
        if problem.constraints.ties == Ties::Forbid && audit.violations.iter().any(is_tie) {
            output::tell("notice", "--ties split allows ties");
        }
    }
    let traffic = audit.traffic.as_ref().filter(|_| proceed)?;
    if let Some(congestion) = audit.congestion().filter(|worst| worst.value > 1.0) {
        let percent = 100.0 * congestion.value;
        let mut message = format!("these weights load a link to {percent:.1}% of its capacity");
        if let Some(worst) = audit.worst_state {
            let failure = audit.states[worst].scenario.describe(instance);
            message += &format!(" when {failure} fails");
        }
        output::tell("warning", message);
    }
    Some(traffic.weights.clone())
}

impl Config {
    pub fn run(&self) -> Result {
        let problem = self.problem.read(self.quiet)?;
        let instance = problem.instance();
        let listed = problem.listed_weights(self.weights.as_deref())?;
        let Some(weights) = deployable(&problem, &listed, self.force) else {
            return Ok(Exit::Negative);
        };

        let mut options = self.options(&problem);
        if let Some(name) = &self.router {
            options.router = instance.find_node(name).filter(|&node| !instance[node].lan);
            if options.router.is_none() {
                return refuse(format!("{} has no router `{name}`", problem.name));
            }
        }
        let configs = report::router_configs(instance, &weights, &options)?;
        warn(&problem, &configs);
        if !self.quiet {
            notices(&problem, &options, &configs);
        }
        match &self.out_dir {
            Some(folder) => self.save(folder, &configs)?,
            None => {
                let texts = Vec::from_iter(configs.iter().map(|config| &config.text[..]));
                output::print(|out| out.write_all(texts.join("\n").as_bytes()))?;
            }
        }
        Ok(Exit::Success)
    }

    fn options(&self, problem: &LoadedProblem) -> ConfigOptions {
        let mut options = self.vendor.options(problem);
        if !self.all && self.problem.compares_with_current(self.weights.as_deref()) {
            options.current = problem.constraints.current.clone();
        }
        options
    }

    fn save(&self, folder: &Path, configs: &[RouterConfig]) -> Result<()> {
        let cannot = |error| format!("cannot write to {}: {error}", folder.display());
        std::fs::create_dir_all(folder).map_err(cannot)?;
        let files = Vec::from_iter(configs.iter().map(|config| folder.join(&config.file_name)));
        output::reserve(&files, &self.problem.inputs(self.weights.as_deref()))?;
        for (file, config) in files.iter().zip(configs) {
            output::save(file, &config.text)?;
        }
        // A file from an earlier run would set the old weights again if the folder were deployed.
        let present = std::fs::read_dir(folder).map_err(cannot)?.flatten();
        let is_stale = |file: &PathBuf| {
            file.extension().is_some_and(|end| end == "conf") && !files.contains(file)
        };
        let others = present.map(|entry| entry.path()).filter(is_stale);
        for file in others.filter(|_| self.router.is_none()).sorted() {
            let file = file.display();
            let message = format!("{file} is not from this run: remove it before you deploy");
            output::tell("warning", message);
        }
        if !self.quiet {
            let (count, folder) = (files.len(), folder.display());
            output::tell("notice", format!("files written to {folder}: {count}"));
        }
        Ok(())
    }
}

fn notices(problem: &LoadedProblem, options: &ConfigOptions, configs: &[RouterConfig]) {
    let instance = problem.instance();
    if instance.demands().is_empty() {
        let message =
            "there are no demands, so ties were not looked for; --demands FILE gives them";
        output::tell("notice", message);
    }
    if options.current.is_some() {
        let message =
            "only weights that differ from the current ones are written; --all writes all";
        output::tell("notice", message);
    }
    let mut arcs = configs.iter().flat_map(|c| instance.arcs_out(c.router));
    if configs.is_empty() {
        output::tell("notice", "there is no weight to change");
    } else if arcs.any(|&arc| instance.lacks_interface(arc)) {
        output::tell("notice", PLACEHOLDERS);
    }
}
