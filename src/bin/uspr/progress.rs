//! Progress on standard error, and Ctrl-C.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use uspr::{Observer, Progress};

/// A run that ends sooner prints no progress.
const FIRST: Duration = Duration::from_millis(200);
/// The least time between two updates of the live line.
const LIVE: Duration = Duration::from_millis(100);
/// The least time between two plain lines, with and without news.
const NEWS: Duration = Duration::from_secs(1);
const NO_NEWS: Duration = Duration::from_secs(10);
/// To the start of the line, and clear it.
const ERASE: &str = "\r\x1b[K";
/// What a shell reports for a process that SIGINT ended.
const INTERRUPTED: i32 = 130;

pub static CANCELLED: AtomicBool = AtomicBool::new(false);

/// From now on the first Ctrl-C asks for the best answer so far, and the second exits.
pub fn catch_interrupts() {
    // Without a handler, Ctrl-C keeps its usual meaning, which is no reason not to solve.
    let _ = ctrlc::set_handler(|| {
        if CANCELLED.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED);
        }
        let message = "\ninterrupted: checking the best answer so far (Ctrl-C again exits)\n";
        let _ = io::stderr().write_all(message.as_bytes());
    });
}

/// One line that is redrawn on a terminal, and plain lines elsewhere.
pub struct Display {
    started: Instant,
    quiet: bool,
    live: bool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// When the last line was printed, since the start.
    printed: Option<Duration>,
    /// The part of the solver that last improved a value, and whether a line has said so.
    improved_by: String,
    news: bool,
}

impl Display {
    pub fn new(started: Instant, quiet: bool) -> Self {
        let dumb = std::env::var_os("TERM").is_none_or(|term| term == "dumb");
        Self {
            started,
            quiet,
            live: io::stderr().is_terminal() && !dumb,
            state: Mutex::default(),
        }
    }

    /// Removes the live line, to make room for the report.
    pub fn clear(&self) {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if self.live && state.printed.is_some() {
            let _ = io::stderr().write_all(ERASE.as_bytes());
        }
    }
}

impl Observer for Display {
    fn progress(&self, progress: &Progress) {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(part) = &progress.improved_by {
            state.improved_by.clone_from(part);
            state.news = true;
        }
        let now = self.started.elapsed();
        let due = match state.printed {
            None => FIRST,
            Some(last) if self.live => last + LIVE,
            Some(last) => last + if state.news { NEWS } else { NO_NEWS },
        };
        if self.quiet || now < due {
            return;
        }
        let line = line(now, progress);
        let text = match (self.live, state.news) {
            // Within 80 columns, since a line that wraps cannot be erased.
            (true, _) => format!("{ERASE}{line:.79}"),
            (false, true) => format!("{line}  by {}\n", state.improved_by),
            (false, false) => line + "\n",
        };
        let _ = io::stderr().write_all(text.as_bytes());
        (state.printed, state.news) = (Some(now), false);
    }

    fn cancelled(&self) -> bool {
        CANCELLED.load(Ordering::Relaxed)
    }
}

fn line(elapsed: Duration, progress: &Progress) -> String {
    let bound = progress.lower_bound.to_f64();
    let (best, gap) = match progress.congestion.map(|best| best.to_f64()) {
        None => ("-".into(), "-".into()),
        Some(best) => {
            let gap = if best > bound {
                1.0 - bound / best
            } else {
                0.0
            };
            (format!("{best:.6}"), format!("{:.2}%", 100.0 * gap))
        }
    };
    format!(
        "{:6.1} s  best {best:>10}  bound {bound:10.6}  gap {gap:>7}  nodes {}",
        elapsed.as_secs_f64(),
        progress.nodes
    )
}
