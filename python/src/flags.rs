//! Tells Python which flags there are.

use std::any::TypeId;
use std::path::PathBuf;

use clap::{Arg, ArgAction, CommandFactory, Parser};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::Cli;
use crate::reading::Reading;

/// A command that only Python has: it reads a network for later ones.
#[derive(Parser)]
pub struct Read {
    #[command(flatten)]
    pub reading: Reading,
}

pub const READ: &str = "read";

/// For each flag that a command shows in its help: the name, whether it takes a value, whether it
/// may be repeated, and whether the value is a file.
#[pyfunction]
pub fn flags(command: Vec<String>) -> PyResult<Vec<(String, bool, bool, bool)>> {
    let root = Cli::command().subcommand(Read::command().name(READ));
    let found = command.iter().try_fold(&root, |parent, name| {
        parent.find_subcommand(name).ok_or_else(|| {
            let names = Vec::from_iter(parent.get_subcommands().map(|child| child.get_name()));
            PyValueError::new_err(format!("`{name}` is none of {}", names.join(", ")))
        })
    })?;
    let describe = |flag: &Arg| {
        Some((
            flag.get_long()?.into(),
            flag.get_action().takes_values(),
            matches!(flag.get_action(), ArgAction::Append),
            flag.get_value_parser().type_id() == TypeId::of::<PathBuf>(),
        ))
    };
    let shown = found.get_arguments().filter(|flag| !flag.is_hide_set());
    Ok(shown.filter_map(describe).collect())
}
