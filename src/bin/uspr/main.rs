//! The `uspr` command: arguments and printing. The work is done by the library.
//!
//! The Python module compiles these files too, as one of its modules. Hence the `pub(crate)`.

pub(crate) mod audit;
pub(crate) mod before_after;
pub(crate) mod bug_report;
pub(crate) mod config;
pub(crate) mod exit;
pub(crate) mod files;
pub(crate) mod generate;
pub(crate) mod host;
pub(crate) mod output;
pub(crate) mod problem;
pub(crate) mod progress;
pub(crate) mod reading;
pub(crate) mod realize;
pub(crate) mod rollout;
pub(crate) mod solve;
pub(crate) mod states;
pub(crate) mod step_files;
pub(crate) mod watchdog;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, Parser, Subcommand};

use exit::{Exit, Refusal, Result};

const AFTER_HELP: &str = "\
Examples:
  uspr solve network.txt --weights-out weights.csv
  uspr solve links.csv --demands demands.csv --weights-out weights.csv --html report.html
  uspr config links.csv --weights weights.csv --vendor frr
  uspr verify network.txt --weights weights.csv --failures
  uspr solve network.txt --certificate proof.txt && uspr check network.txt proof.txt

Exit codes:
  0  an answer, or the audit or certificate holds
  1  infeasible, the audit fails, the certificate is rejected, or no such weights
  2  bad usage or bad input
  3  a limit was reached before any answer
  4  a cross-check disagreed, which is a bug in uspr";

/// OSPF and IS-IS weights under which each demand has one shortest path, with least congestion
#[derive(Parser)]
#[command(name = "uspr", version, after_help = AFTER_HELP)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find the weights with the least congestion, and prove it
    Solve(solve::Solve),
    /// Audit weights: ties, missed bounds, loads and link failures
    Verify(audit::Verify),
    /// Check a certificate, without trusting the solver
    Check(audit::Check),
    /// Find weights for given paths, or show why there are none
    Realize(realize::Realize),
    /// Write each router's metric statements
    Config(config::Config),
    /// Plan loop-free steps from today's weights to new ones
    Rollout(rollout::Rollout),
    /// Show what was read, and by which rules
    Info(files::Info),
    /// Write a network in the native format
    Convert(files::Convert),
    /// Write the MILP for a general solver
    Export(files::Export),
    /// Write the problem as plain numbers, for another checker
    Numbers(files::Numbers),
    /// Make a seeded instance
    Generate(generate::Generate),
    /// Print a completion script for a shell
    #[command(after_help = "Examples:\n  source <(uspr completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn completions(shell: clap_complete::Shell) -> Result {
    // clap_complete panics when a write fails, so it does not get the pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "uspr", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(Exit::Success)
}

/// People give the table of demands as a second file.
fn with_tip(mut error: clap::Error) -> clap::Error {
    let stray = error.get(ContextKind::InvalidArg);
    if matches!(stray, Some(ContextValue::String(name)) if Path::new(name).is_file()) {
        let tip =
            "files beside NETWORK follow their flag, as in '--demands FILE' or '--weights FILE'";
        error.insert(
            ContextKind::Suggested,
            ContextValue::StyledStrs(vec![tip.into()]),
        );
    }
    error
}

fn main() -> ExitCode {
    ExitCode::from(start(std::env::args_os()) as u8)
}

pub(crate) fn start(arguments: impl IntoIterator<Item = OsString>) -> Exit {
    let started = Instant::now();
    let cli = Cli::try_parse_from(arguments).unwrap_or_else(|error| with_tip(error).exit());
    run(cli, started, uspr::solve)
}

pub(crate) fn run(cli: Cli, started: Instant, solver: solve::Solver) -> Exit {
    let result = match cli.command {
        Command::Solve(command) => command.run(started, solver),
        Command::Verify(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Realize(command) => command.run(),
        Command::Config(command) => command.run(),
        Command::Rollout(command) => command.run(started),
        Command::Info(command) => command.run(),
        Command::Convert(command) => command.run(),
        Command::Export(command) => command.run(),
        Command::Numbers(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Completions { shell } => completions(shell),
    };
    conclude(result)
}

/// Tells of a refusal.
pub(crate) fn conclude(result: Result) -> Exit {
    result.unwrap_or_else(|Refusal(message, fault)| {
        output::tell("error", message);
        if let Some((host, fault)) = host::get().zip(fault) {
            host.blame(*fault);
        }
        Exit::BadInput
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_examples_and_they_parse() {
        let mut cli = Cli::command();
        cli.build();
        let commands = cli.get_subcommands().filter(|c| c.get_name() != "help");
        for command in commands.chain([&cli]) {
            let help = command.get_after_help().map(ToString::to_string);
            let help = help.unwrap_or_default();
            assert!(help.starts_with("Examples:"), "{}", command.get_name());
            let examples = help.lines().flat_map(|line| line.split("&&"));
            for example in examples.filter(|line| line.trim().starts_with("uspr")) {
                if let Err(error) = Cli::try_parse_from(example.split_whitespace()) {
                    panic!("{example}: {error}");
                }
            }
        }
    }
}
