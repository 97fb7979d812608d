//! Progress on standard error, and Ctrl-C.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

use uspr::{Observer, Progress, Ratio, Refinement};

use crate::host;

/// A run that ends sooner prints no progress.
const FIRST: Duration = Duration::from_millis(200);
/// The least time between two updates of the live line.
const LIVE: Duration = Duration::from_millis(100);
/// The least time between two plain lines, with and without news.
const NEWS: Duration = Duration::from_secs(1);
const NO_NEWS: Duration = Duration::from_secs(10);
/// A gap of at most this share that has not moved for so long is likely to stay.
const TINY_GAP: f64 = 0.001;
const STALLED: Duration = Duration::from_secs(3);
/// To the start of the line, and clear it.
const ERASE: &str = "\r\x1b[K";
/// What a shell reports for a process that SIGINT ended.
const INTERRUPTED: i32 = 130;

static CANCELLED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The flag that Ctrl-C raises.
pub fn interrupt() -> Arc<AtomicBool> {
    host::get().map_or_else(|| CANCELLED.clone(), |host| host.interrupt())
}

/// From now on the first Ctrl-C asks for the best answer so far, and the second exits.
pub fn catch_interrupts() {
    if let Some(host) = host::get() {
        return host.catch_interrupts();
    }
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
    /// That of `--max-congestion`.
    goal: Option<Ratio>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// When the last line was printed, since the start.
    printed: Option<Duration>,
    /// The part of the solver that last improved a value, and whether a line has said so.
    improved_by: String,
    news: bool,
    /// When that was, since the start.
    improved: Duration,
    refinement: Option<Refinement>,
}

impl Display {
    pub fn new(started: Instant, quiet: bool, goal: Option<Ratio>) -> Self {
        let dumb = std::env::var_os("TERM").is_none_or(|term| term == "dumb");
        Self {
            started,
            quiet,
            live: io::stderr().is_terminal() && !dumb,
            goal,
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
            (state.news, state.improved) = (true, self.started.elapsed());
        } else if progress.refinement != state.refinement {
            (state.refinement, state.news) = (progress.refinement, true);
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
        let stalled = self.goal.is_none() && now >= state.improved + STALLED;
        let hint = tiny_gap_line(now, progress).filter(|_| stalled);
        let line = hint.unwrap_or_else(|| line(now, progress, self.goal));
        let text = match (self.live, state.news) {
            // Within 80 columns, since a line that wraps cannot be erased.
            (true, _) => format!("{ERASE}{line:.79}"),
            (false, true) if progress.refinement.is_none() => {
                format!("{line}  by {}\n", state.improved_by)
            }
            (false, _) => line + "\n",
        };
        let _ = io::stderr().write_all(text.as_bytes());
        (state.printed, state.news) = (Some(now), false);
    }

    fn cancelled(&self) -> bool {
        CANCELLED.load(Ordering::Relaxed)
    }
}

/// Says how to do without the last digits, if only they are open.
fn tiny_gap_line(elapsed: Duration, progress: &Progress) -> Option<String> {
    let best = progress.congestion?.to_f64();
    let gap = 1.0 - progress.lower_bound.to_f64() / best;
    (gap > 0.0 && gap <= TINY_GAP && progress.refinement.is_none()).then(|| {
        let (seconds, percent) = (elapsed.as_secs_f64(), 100.0 * gap);
        format!("{seconds:6.1} s  best {best:10.6}  gap {percent:.4}%  stalled: Ctrl-C or --gap 0.1% ends it")
    })
}

fn line(elapsed: Duration, progress: &Progress, goal: Option<Ratio>) -> String {
    let (best, bound) = (
        progress.congestion.map(Ratio::to_f64),
        progress.lower_bound.to_f64(),
    );
    let shown = best.map_or("-".into(), |best| format!("{best:.6}"));
    let values = format!("best {shown:>10}  bound {bound:10.6}");
    let text = match (progress.refinement, goal.map(Ratio::to_f64)) {
        (
            Some(Refinement::Changes {
                best, lower_bound, ..
            }),
            Some(goal),
        ) => {
            format!("goal {goal:10.6}  reached with changes: {best}, at least {lower_bound}")
        }
        (Some(Refinement::Changes { best, .. }), None) => {
            format!("{values}  lowering changes: {best}")
        }
        (Some(Refinement::Intact(intact)), _) => {
            format!("{values}  lowering intact: {:.6}", intact.to_f64())
        }
        (_, Some(goal)) => format!("{values}  goal {goal:.6}  nodes {}", progress.nodes),
        (_, None) => {
            let gap = |best: f64| {
                if best > bound {
                    1.0 - bound / best
                } else {
                    0.0
                }
            };
            let gap = best.map_or("-".into(), |best| format!("{:.2}%", 100.0 * gap(best)));
            format!("{values}  gap {gap:>7}  nodes {}", progress.nodes)
        }
    };
    format!("{:6.1} s  {text}", elapsed.as_secs_f64())
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use serde_json::json;

    use super::*;

    #[test]
    fn only_a_tiny_gap_gets_the_hint() {
        let hint = |bound| {
            let progress =
                json!({"seconds": 0, "congestion": "1", "lower_bound": bound, "nodes": 7});
            tiny_gap_line(Duration::ZERO, &serde_json::from_value(progress).unwrap())
        };
        let line = hint("9999/10000").unwrap();
        assert!(line.contains("0.0100%") && line.contains("Ctrl-C or --gap") && line.len() < 80);
        assert_eq!((hint("99/100"), hint("1")), (None, None));
    }

    #[test]
    fn the_line_speaks_of_what_is_being_lowered() {
        let changes = json!({"changes": {"best": 5, "lower_bound": 2}});
        let values = "best 0.800000 bound 0.600000";
        for (refinement, goal, expected) in [
            (json!(null), None, format!("{values} gap 25.00% nodes 7")),
            (
                json!(null),
                Ratio::new(7, 10),
                format!("{values} goal 0.700000 nodes 7"),
            ),
            (
                json!({"intact": "1/2"}),
                None,
                format!("{values} lowering intact: 0.500000"),
            ),
            (
                changes.clone(),
                None,
                format!("{values} lowering changes: 5"),
            ),
            (
                changes,
                Ratio::new(9, 10),
                "goal 0.900000 reached with changes: 5, at least 2".into(),
            ),
        ] {
            let progress = json!({
                "seconds": 0, "congestion": "4/5", "lower_bound": "3/5", "nodes": 7,
                "refinement": refinement,
            });
            let line = line(
                Duration::ZERO,
                &serde_json::from_value(progress).unwrap(),
                goal,
            );
            assert_eq!(line.split_whitespace().skip(2).join(" "), expected);
        }
    }
}
