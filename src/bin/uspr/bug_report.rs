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

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};
    use uspr::format::{self, ReadOptions};

    use super::*;

    #[test]
    fn a_disagreement_saves_the_instance_and_presents_no_answer() {
        let input = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/small/case-00.txt");
        let problem = LoadedProblem {
            name: "case".into(),
            network: format::read(&input, &ReadOptions::default()).unwrap(),
            constraints: uspr::Constraints::default(),
            flags: vec!["--symmetric".into()],
        };
        let check =
            json!({"name": "tree-dp", "scope": "full", "result": "disagrees", "detail": ""});
        let outcome = json!({
            "status": "unknown", "lower_bound": "7", "cross_checks": [check], "notes": [],
            "history": [], "steps": [], "statistics": uspr::Statistics::default(),
        });
        let outcome = serde_json::from_value(outcome).unwrap();
        assert!(crate::solve::exit(&outcome) == crate::exit::Exit::Bug);

        let parent = tempfile::tempdir().unwrap();
        let report = Report::solve(problem.subject(), &outcome);
        let folder = write(parent.path(), &problem, &[input], Some(&report)).unwrap();
        for name in ["instance.txt", "input-1-case-00.txt"] {
            let saved = format::read(folder.join(name), &ReadOptions::default()).unwrap();
            assert_eq!(saved.instance.demands(), problem.instance().demands());
        }
        let saved = fs::read(folder.join("report.json")).unwrap();
        let saved: Value = serde_json::from_slice(&saved).unwrap();
        assert_eq!(saved["lower_bound_exact"], "0");
        assert_eq!(saved["reading"]["flags"], json!(["--symmetric"]));
    }
}
