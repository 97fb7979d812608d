//! Which failures the walk follows, by constraint generation.
//!
//! Few failures matter at a time. So the walk follows those that were worst lately, and the audit
//! looks at all of them before weights count. A failure that it finds worse joins with all its
//! trees. One that only has a fault joins with the trees of a few faulty destinations.

use itertools::Itertools;

use crate::audit::StateAudit;
use crate::evaluator::Evaluator;
use crate::network::{NodeId, Ratio};
use crate::stop::Stop;

/// The most cells in all trees of one walk; each takes some 40 to 100 bytes.
const MAX_CELLS: usize = 3_000_000;
/// At each audit, this many of the worst failures that are followed count as mattering.
const WORST_THAT_MATTER: usize = 3;
/// A failure stays for this many audits after it last mattered, times how often it has joined.
const LIFETIME: u64 = 10;
const MAX_LIFETIMES: u32 = 8;
/// The most failures that join after one audit, for their congestion and for a fault.
const MAX_WORSE: usize = 2;
const MAX_FAULTY: usize = 256;

#[derive(Clone, Default)]
struct Entry {
    /// The destinations that are followed, in order.
    targets: Vec<NodeId>,
    /// The audit at which it last mattered.
    needed: u64,
    /// How often it has joined. Each time it stays for longer.
    joined: u32,
}

pub(super) struct WorkingSet {
    /// By scenario.
    entries: Vec<Entry>,
    audits: u64,
}

impl WorkingSet {
    pub fn new(scenarios: usize) -> Self {
        Self {
            entries: vec![Entry::default(); scenarios],
            audits: 0,
        }
    }

    /// Follows what the audit of some weights shows to be missing.
    pub fn update(&mut self, evaluator: &mut Evaluator, audit: &[StateAudit], stop: Stop) {
        self.audits += 1;
        let (intact, failures) = (&audit[0], &audit[1..]);
        let all = evaluator.intact().targets.clone();
        let is_whole = |scenario: usize| self.entries[scenario].targets.len() == all.len();
        let congestion = |&scenario: &usize| failures[scenario].congestion;
        let (whole, others): (Vec<_>, Vec<_>) = (0..failures.len())
            .sorted_by_key(|scenario| std::cmp::Reverse(congestion(scenario)))
            .partition(|&scenario| is_whole(scenario));
        let known = whole.first().map_or(Ratio::ZERO, congestion);
        let level = (evaluator.aim.cap(false, evaluator.constraints))
            .unwrap_or(known.max(intact.congestion));
        // Failures of equal congestion mostly have the same bottleneck, so one stands for all.
        for scenario in whole
            .into_iter()
            .unique_by(congestion)
            .take(WORST_THAT_MATTER)
        {
            self.entries[scenario].needed = self.audits;
        }
        let worse = others.into_iter().take_while(|s| congestion(s) > level);
        for scenario in worse.unique_by(congestion).take(MAX_WORSE) {
            self.follow(evaluator, scenario, all.clone(), stop);
        }
        let faulty = (failures.iter().enumerate()).filter(|(_, s)| !s.faulty_targets.is_empty());
        for (scenario, state) in faulty.take(MAX_FAULTY) {
            self.entries[scenario].needed = self.audits;
            let followed = &self.entries[scenario].targets;
            let faulty = state.faulty_targets.iter();
            let new = faulty.filter(|target| followed.binary_search(target).is_err());
            let targets = followed.iter().chain(new.take(1 + 2 * followed.len()));
            let targets = targets.copied().sorted().dedup().collect_vec();
            if targets.len() > followed.len() {
                self.follow(evaluator, scenario, targets, stop);
            }
        }
    }

    fn follow(
        &mut self,
        evaluator: &mut Evaluator,
        scenario: usize,
        targets: Vec<NodeId>,
        stop: Stop,
    ) {
        // A cell holds a flow for each matrix.
        let size = evaluator.instance.matrix_count().div_ceil(8);
        let room = MAX_CELLS / (size * evaluator.instance.nodes().len());
        while self.trees() + targets.len() > room
            && let Some(oldest) = (self.entries.iter_mut())
                .filter(|entry| !entry.targets.is_empty())
                .min_by_key(|entry| entry.needed)
        {
            oldest.targets.clear();
        }
        self.drop_cleared(evaluator);
        if evaluator.add_failure(scenario, targets.clone(), stop) {
            let entry = &mut self.entries[scenario];
            entry.joined += u32::from(entry.targets.is_empty());
            (entry.targets, entry.needed) = (targets, self.audits);
        }
    }

    fn trees(&self) -> usize {
        self.entries.iter().map(|entry| entry.targets.len()).sum()
    }

    /// Drops the failures that have not mattered for long.
    pub fn prune(&mut self, evaluator: &mut Evaluator) {
        for entry in &mut self.entries {
            if self.audits - entry.needed > LIFETIME * u64::from(entry.joined.min(MAX_LIFETIMES)) {
                entry.targets.clear();
            }
        }
        self.drop_cleared(evaluator);
    }

    fn drop_cleared(&self, evaluator: &mut Evaluator) {
        evaluator.retain_failures(|scenario| !self.entries[scenario].targets.is_empty());
    }
}
