//! Runs the binary in a folder of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// Two routes from A to D: over B, narrow and fast, and over C, wide and slow.
pub const LINKS: &str = "\
id,from,to,capacity,delay
ab,A,B,10,1
bd,B,D,10,1
ac,A,C,30,2.5
cd,C,D,30,2.5
";
pub const DEMANDS: &str = "id,from,to,volume\nbig,A,D,10\nsmall,B,A,1\n";
/// Its least congestion is 1/3, with `big` over C.
pub const SQUARE: &str = "links.csv --demands demands.csv";

pub struct Scratch(tempfile::TempDir);

pub struct Run {
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    /// Holds the square, and weights for it: `equal.csv` tie, and `fast.csv` send `big` over B.
    pub fn new() -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        scratch.write("links.csv", LINKS);
        scratch.write("demands.csv", DEMANDS);
        scratch.write("equal.csv", &weights(1));
        scratch.write("fast.csv", &weights(5));
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn copy_instance(&self, name: &str) {
        let instances = Path::new(env!("CARGO_MANIFEST_DIR")).join("instances");
        fs::copy(instances.join(name), self.path(name)).unwrap();
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_uspr"));
        command.args(line.split_whitespace()).current_dir(&self.0);
        command
    }

    #[track_caller]
    pub fn run(&self, exit: i32, line: &str) -> Run {
        let output = self.command(line).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|o| String::from_utf8(o).unwrap());
        assert_eq!(output.status.code(), Some(exit), "{line}\n{stdout}{stderr}");
        Run { stdout, stderr }
    }

    #[track_caller]
    pub fn json(&self, exit: i32, line: &str) -> Value {
        crate::schema::parse(&self.run(exit, &format!("{line} --json")).stdout)
    }

    /// Bad usage or input: exit 2, the reason, and no result.
    #[track_caller]
    pub fn refuses(&self, line: &str, reason: &str) {
        let run = self.run(2, line);
        says(&run.stderr, &[reason]);
        assert_eq!(run.stdout, "");
    }
}

/// Weights for the square: 1 everywhere but from A to C.
pub fn weights(a_to_c: i64) -> String {
    format!(
        "link,from,to,weight\nab,A,B,1\nab,B,A,1\nbd,B,D,1\nbd,D,B,1\n\
         ac,A,C,{a_to_c}\nac,C,A,1\ncd,C,D,1\ncd,D,C,1\n"
    )
}

/// The text has each phrase, whatever the spacing.
#[track_caller]
pub fn says(text: &str, phrases: &[&str]) {
    let words = Vec::from_iter(text.split_whitespace()).join(" ");
    for phrase in phrases {
        assert!(words.contains(phrase), "no `{phrase}` in:\n{text}");
    }
}
