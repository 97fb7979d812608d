//! `uspr._native`: the command, run inside the Python process. `python/uspr` makes an API of it.
//!
//! Keywords become flags, and results are the command's reports. So each option has one parser
//! and one meaning, and a new flag needs no code here.

#[expect(dead_code, reason = "its `main` is not this library's")]
#[path = "../../src/bin/uspr/main.rs"]
mod command;
mod flags;
mod job;
mod network;
mod trial;

// The command's files name each other from the crate's root.
use command::*;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::flags::flags;
    #[pymodule_export]
    use crate::job::{Job, Output};
    #[pymodule_export]
    use crate::network::Network;
    #[pymodule_export]
    use crate::trial::Trial;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command on the terminal, and returns its exit code. It may end the process.
    #[pyfunction]
    fn main(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| crate::start(arguments) as u8)
    }
}
