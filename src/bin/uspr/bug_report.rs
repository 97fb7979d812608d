//! Saves what is needed to repeat a run whose checks disagreed.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use uspr::report::Report;

use crate::output;
use crate::problem::LoadedProblem;

/// Saves into a new folder among the temporary files, and says where.
pub fn save(problem: &LoadedProblem, inputs: &[PathBuf], report: Option<&Report>) {
    let message = match write(&std::env::temp_dir(), problem, inputs, report) {
        Ok(folder) => format!("{} holds the instance and settings", folder.display()),
        Err(error) => format!("keep the input files, which could not be copied ({error})"),
    };
    let message = format!("this is a bug in uspr; for a bug report, {message}");
    output::tell("error", message);
}

fn write(
    parent: &Path,
    problem: &LoadedProblem,
    inputs: &[PathBuf],
    report: Option<&Report>,
) -> io::Result<PathBuf> {
    let mut builder = tempfile::Builder::new();
    let folder = builder.prefix("uspr-bug-").tempdir_in(parent)?.keep();
    let arguments = Vec::from_iter(std::env::args_os());
    let command = format!("uspr {}\n{arguments:?}\n", env!("CARGO_PKG_VERSION"));
    fs::write(folder.join("command.txt"), command)?;
    fs::write(folder.join("instance.txt"), problem.network.to_native())?;
    if let Some(report) = report {
        report.write_json(&mut fs::File::create(folder.join("report.json"))?)?;
    }
    // A pipe cannot be read again; `instance.txt` has what a network in one held.
    for (index, input) in inputs.iter().filter(|input| input.is_file()).enumerate() {
        let name = input.file_name().unwrap_or_default().to_string_lossy();
        fs::copy(input, folder.join(format!("input-{}-{name}", index + 1)))?;
    }
    Ok(folder)
}

/// No input reaches exit 4 unless there is a bug. So each test starts its own executable again, and
/// that process runs the whole command with a faulty solver.
#[cfg(test)]
mod tests {
    use std::process::{self, Command};
    use std::time::Instant;

    use clap::Parser;
    use serde_json::{Value, json};
    use uspr::format::{self, ReadOptions};
    use uspr::{CheckResult, Status};

    use super::*;
    use crate::solve::Solver;

    const IS_CHILD: &str = "USPR_TEST_CHILD";
    const NETWORK: &str = include_str!("../../../instances/no-weights.txt");
    const COMMAND: &str = "uspr solve network.txt --symmetric --json --weights-out weights.csv";

    /// Checks what every bug leads to. Returns both outputs, and the report that was saved.
    fn run_with(test: &str, solver: Solver) -> (String, String, Option<String>) {
        if std::env::var_os(IS_CHILD).is_some() {
            let cli = crate::Cli::parse_from(COMMAND.split(' '));
            process::exit(crate::run(cli, Instant::now(), solver) as i32);
        }
        let [work, temporary] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let weights = work.path().join("weights.csv");
        fs::write(work.path().join("network.txt"), NETWORK).unwrap();
        fs::write(&weights, "earlier weights").unwrap();
        let output = Command::new(std::env::current_exe().unwrap())
            .args([test, "--nocapture"])
            .current_dir(&work)
            .env(IS_CHILD, "1")
            .envs(["TMPDIR", "TMP"].map(|name| (name, temporary.path())))
            .output()
            .unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|o| String::from_utf8(o).unwrap());
        assert_eq!(output.status.code(), Some(4), "{stdout}{stderr}");
        assert_eq!(fs::read_to_string(weights).unwrap(), "earlier weights");

        let folder = fs::read_dir(&temporary)
            .unwrap()
            .next()
            .unwrap()
            .unwrap()
            .path();
        let advice = format!(
            "this is a bug in uspr; for a bug report, {} holds",
            folder.display()
        );
        assert!(stderr.contains(&advice), "{stderr}");
        let saved = |name| fs::read_to_string(folder.join(name));
        assert_eq!(saved("input-1-network.txt").unwrap(), NETWORK);
        let read =
            |text: &str| format::parse("", text.as_bytes(), &ReadOptions::default()).unwrap();
        assert_eq!(
            read(&saved("instance.txt").unwrap()).instance,
            read(NETWORK).instance
        );
        assert!(
            saved("command.txt")
                .unwrap()
                .contains(env!("CARGO_PKG_VERSION"))
        );
        (stdout, stderr, saved("report.json").ok())
    }

    #[test]
    fn a_disagreement_ends_in_exit_4_without_an_answer() {
        let (stdout, _, saved) = run_with("a_disagreement_ends_in_exit_4", |instance, settings| {
            let mut outcome = uspr::solve(instance, settings)?;
            outcome.cross_checks[0].result = CheckResult::Disagrees;
            (outcome.status, outcome.solution) = (Status::Unknown, None);
            Ok(outcome)
        });
        let saved = saved.unwrap();
        assert!(stdout.ends_with(&saved), "{stdout}");
        let report: Value = serde_json::from_str(&saved).unwrap();
        assert_eq!(report["cross_checks"][0]["result"], "disagrees");
        assert_eq!(report["lower_bound_exact"], "0");
        assert_eq!(report["weights"], json!([]));
        assert_eq!(report["reading"]["flags"], json!(["--symmetric"]));
    }

    #[test]
    fn a_crash_ends_in_exit_4_without_a_report() {
        let (stdout, stderr, saved) = run_with("a_crash_ends_in_exit_4", |_, _| panic!("a fault"));
        assert!(stderr.contains("error: the solver crashed"), "{stderr}");
        assert!(saved.is_none() && !stdout.contains("status"), "{stdout}");
    }
}
