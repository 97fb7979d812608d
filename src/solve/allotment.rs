//! How the time limit is divided among the stages, and how much work the later ones get.
//!
//! The work is counted, so that a run on one thread repeats. The clock only guards the limit.

use std::time::Duration;

use super::Settings;
use crate::cross_check::CrossCheckEffort;
use crate::network::Instance;
use crate::paths::all_pairs_work;

/// The checks get this much time, plus that of so many shortest-path runs between all pairs and
/// that of some audits of the failures, or a fixed time if they are thorough. They get a quarter of
/// the limit at most.
const CHECKS: Duration = Duration::from_millis(100);
const CHECK_RUNS: u64 = 35;
const CHECK_AUDITS: u64 = 3;
const THOROUGH_CHECKS: Duration = Duration::from_secs(15);
/// Each second objective is left a twentieth of the limit, or a second if that is more, but a
/// tenth at most.
const SECOND: Duration = Duration::from_secs(1);
/// After a short search, a second objective gets this many runs for each arc, up to a cap that
/// leaves some of the second for slow machines.
const REFINE_RUNS_PER_ARC: u64 = 200;
const MAX_REFINE_WORK: u64 = 650_000_000;
/// As the first objective, the number of changes gets this many times that, without the cap.
const FEWEST_CHANGES_FACTOR: u64 = 15;
/// The numbers of changes below a limit get this many times that.
const SMALLER_LIMITS_FACTOR: u64 = 2;
/// Making the weights small may take the work of so many runs and audits, up to a cap.
const SHRINK_RUNS: u64 = 100;
const SHRINK_AUDITS: u64 = 100;
const MAX_SHRINK_WORK: u64 = 1_000_000_000;

pub(super) struct Allotment {
    /// The time that the checks need at the end, and that each second objective is left.
    pub checks: Duration,
    pub refinement: Duration,
    pub shrink_work: u64,
    /// The work that the network's size calls for in a second objective.
    by_size: u64,
}

impl Allotment {
    pub fn new(instance: &Instance, settings: &Settings) -> Self {
        let (run, limit) = (all_pairs_work(instance), settings.time_limit);
        // A failure touches the paths of a few nodes.
        let failures = settings.constraints.survive.len() as u64;
        let audit = run.saturating_mul(8 * failures) / instance.nodes().len().max(1) as u64;
        let checks = match settings.cross_check {
            CrossCheckEffort::Default => {
                CHECKS + Duration::from_nanos(CHECK_RUNS * run + CHECK_AUDITS * audit)
            }
            CrossCheckEffort::Thorough => THOROUGH_CHECKS,
        };
        Self {
            checks: checks.min(limit / 4),
            refinement: (limit / 20).max(SECOND).min(limit / 10),
            shrink_work: (SHRINK_RUNS * run + SHRINK_AUDITS * audit).min(MAX_SHRINK_WORK),
            by_size: (run + audit)
                .saturating_mul(REFINE_RUNS_PER_ARC * instance.arcs().len() as u64),
        }
    }

    /// The work and the most time of a second objective, after a search of this work and time.
    pub fn after_search(&self, work: u64, time: Duration) -> (u64, Duration) {
        let work = (work / 2).min(self.by_size.saturating_mul(FEWEST_CHANGES_FACTOR));
        (
            work.max(self.by_size.min(MAX_REFINE_WORK)),
            time.max(SECOND),
        )
    }

    /// The work for the numbers of changes below a limit.
    pub fn smaller_limits(&self) -> u64 {
        self.by_size.saturating_mul(SMALLER_LIMITS_FACTOR)
    }

    /// The work for the number of changes where that is the first objective.
    pub fn fewest_changes(&self) -> u64 {
        self.by_size.saturating_mul(FEWEST_CHANGES_FACTOR)
    }
}
