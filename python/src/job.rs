//! One command on a thread of its own.
//!
//! That thread never touches Python. The caller waits for it in short spells, and between them sees
//! Ctrl-C and runs its progress callback.

use std::collections::{BTreeMap, HashMap};
use std::ffi::OsString;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use clap::Parser;
use pyo3::prelude::*;
use serde_json::value::RawValue;
use uspr::format::{self, Cause, ReadError};
use uspr::report::Report;
use uspr::{Observer, Progress};

use crate::exit::Exit;
use crate::flags::{READ, Read};
use crate::host::{HOST, Host};
use crate::network::Network;
use crate::{Cli, conclude, output, run};

/// That of a main thread, on which the command runs elsewhere.
const STACK_BYTES: usize = 8 << 20;

/// The file, line, column and cause, and whether the file does not exist.
type Fault = (String, Option<usize>, Option<usize>, String, bool);

/// All that a command has produced.
#[pyclass(frozen, get_all, module = "uspr._native")]
#[derive(Default)]
pub struct Output {
    exit: u8,
    /// The lines of standard error, each with its label.
    messages: Vec<(String, String)>,
    fault: Option<Fault>,
    printed: Vec<u8>,
    json: Vec<u8>,
    /// Where each key's value is in `json`, so that a long list is parsed only if it is needed.
    spans: HashMap<String, (usize, usize)>,
    text: String,
    html: Vec<u8>,
    /// What `read` has read, and from which files.
    network: Option<Network>,
    files: Vec<(OsString, Vec<u8>)>,
}

#[derive(Default)]
struct State {
    output: Output,
    /// As JSON.
    progress: Vec<String>,
    is_done: bool,
}

#[derive(Default)]
struct Shared {
    network: Option<Network>,
    state: Mutex<State>,
    changed: Condvar,
    interrupt: Arc<AtomicBool>,
    heeds_interrupt: AtomicBool,
    wants_progress: bool,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self, arguments: Vec<OsString>, files: BTreeMap<PathBuf, Vec<u8>>) -> Exit {
        let started = Instant::now();
        if arguments.first().is_none_or(|command| command != READ) {
            let arguments = std::iter::once("uspr".into()).chain(arguments);
            let solve = |cli| format::with_files(files, || run(cli, started, uspr::solve)).0;
            return Cli::try_parse_from(arguments).map_or_else(bad_usage, solve);
        }
        Read::try_parse_from(arguments).map_or_else(bad_usage, |Read { reading }| {
            let (network, files) = format::with_files(files, || reading.read(false));
            conclude(network.map(|network| {
                let output = &mut self.state().output;
                output.network = Some(Network(Arc::new(network)));
                output.files =
                    Vec::from_iter(files.into_iter().map(|(at, bytes)| (at.into(), bytes)));
                Exit::Success
            }))
        })
    }
}

/// The first paragraph has the cause. The others speak of the command line.
fn bad_usage(error: clap::Error) -> Exit {
    let text = error.to_string();
    let cause = text.split("\n\n").next().unwrap_or_default();
    let lines = cause.trim_start_matches("error: ").lines().map(str::trim);
    output::tell("error", Vec::from_iter(lines).join(" "));
    Exit::BadInput
}

impl Observer for Shared {
    fn progress(&self, progress: &Progress) {
        if self.wants_progress {
            self.state()
                .progress
                .extend(serde_json::to_string(progress));
            self.changed.notify_all();
        }
    }

    fn cancelled(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }
}

impl Host for Shared {
    fn network(&self) -> Option<format::Network> {
        Some(format::Network::clone(&self.network.as_ref()?.0))
    }

    fn tell(&self, label: &str, message: &str) {
        (self.state().output.messages).push((label.into(), message.into()));
    }

    fn blame(&self, fault: ReadError) {
        let is_missing = matches!(fault.cause, Cause::Io(io::ErrorKind::NotFound, _));
        let cause = fault.cause.to_string();
        self.state().output.fault = Some((fault.file, fault.line, fault.column, cause, is_missing));
    }

    fn print(&self, bytes: Vec<u8>) {
        self.state().output.printed.extend(bytes);
    }

    fn report(&self, report: &Report) -> io::Result<()> {
        let (mut json, mut text, mut html) = (Vec::new(), Vec::new(), Vec::new());
        report.write_json(&mut json)?;
        report.write_text(&mut text)?;
        report.write_html(&mut html)?;
        let values: HashMap<String, &RawValue> = serde_json::from_slice(&json)?;
        let spans = values.into_iter().map(|(key, value)| {
            let start = value.get().as_ptr().addr() - json.as_ptr().addr();
            (key, (start, start + value.get().len()))
        });
        let spans = spans.collect();
        let output = &mut self.state().output;
        output.text = String::from_utf8_lossy(&text).into();
        (output.json, output.spans, output.html) = (json, spans, html);
        Ok(())
    }

    fn interrupt(&self) -> Arc<AtomicBool> {
        self.interrupt.clone()
    }

    fn catch_interrupts(&self) {
        self.heeds_interrupt.store(true, Ordering::Relaxed);
    }
}

/// A running command.
#[pyclass(frozen, module = "uspr._native")]
pub struct Job(Arc<Shared>);

#[pymethods]
impl Job {
    /// Starts it. `files` stand in for those on disk, and `network` for the one that it names.
    #[new]
    fn new(
        arguments: Vec<OsString>,
        files: BTreeMap<PathBuf, Vec<u8>>,
        network: Option<Network>,
        wants_progress: bool,
    ) -> io::Result<Self> {
        let shared = Arc::new(Shared {
            network,
            wants_progress,
            ..Shared::default()
        });
        let job = Self(shared.clone());
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.name("uspr".into()).spawn(move || {
            HOST.with(|host| _ = host.set(shared.clone()));
            let work = AssertUnwindSafe(|| shared.work(arguments, files));
            let exit = catch_unwind(work).unwrap_or_else(|_| {
                output::tell("error", "the command crashed, which is a bug in uspr");
                Exit::Bug
            });
            let mut state = shared.state();
            (state.output.exit, state.is_done) = (exit as u8, true);
            shared.changed.notify_all();
        })?;
        Ok(job)
    }

    /// Waits a while for news, without the GIL: the progress since the last call, and the output
    /// once the command has ended.
    fn wait(&self, py: Python) -> (Vec<String>, Option<Output>) {
        const SPELL: Duration = Duration::from_millis(50);
        py.detach(|| {
            let is_quiet = |state: &mut State| !state.is_done && state.progress.is_empty();
            let waited = (self.0.changed).wait_timeout_while(self.0.state(), SPELL, is_quiet);
            let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
            let output = state.is_done.then(|| std::mem::take(&mut state.output));
            (std::mem::take(&mut state.progress), output)
        })
    }

    /// Asks for the best answer so far, and returns whether the command will soon give one.
    fn cancel(&self) -> bool {
        self.0.interrupt.store(true, Ordering::Relaxed);
        self.0.heeds_interrupt.load(Ordering::Relaxed) && !self.0.state().is_done
    }
}
