//! What release 0.1.0 offered still works: its API, its flags, its reports and its files.

mod api;
mod files;
#[cfg(feature = "cli")]
mod flags;
mod json;
#[cfg(feature = "cli")]
mod reports;

use std::fs;
use std::path::{Path, PathBuf};

fn fixture(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/released");
    folder.join(name)
}

fn text(name: &str) -> String {
    fs::read_to_string(fixture(name)).unwrap()
}

/// Runs today's binary among the fixtures.
#[cfg(feature = "cli")]
fn uspr(line: &str) -> std::process::Output {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_uspr"));
    command.args(line.split(' ')).current_dir(fixture(""));
    command.output().unwrap()
}
