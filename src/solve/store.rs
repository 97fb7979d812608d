//! The incumbent and the best bound of one instance, shared by all threads that work on it.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::{Infeasibility, Progress, Refinement, Statistics};
use crate::audit;
use crate::cuts::UserConstraints;
use crate::enumeration::Cutoff;
use crate::local_search::WeightSearch;
use crate::network::{Constraints, Frontier, Instance, Ratio, Score, Solution, Status, Weights};
use crate::proof::{Bound, Claim, Proof, Rule, Scope};
use crate::stop::Stop;
use crate::sync::lock;

/// A proof that is kept only to be checked is dropped beyond this many bytes.
const MAX_PROOF: usize = 1 << 30;

/// The part of the solver that has improved the congestion or the bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Improver {
    Presolve,
    CurrentWeights,
    RootBound,
    RootPrices,
    WeightSearch,
    Tree,
    Probe,
    Part,
    Rerouting,
    CompactModel,
    DynamicProgram,
    CompleteSearch,
    /// The search on one state: a scenario, or the intact network.
    State(Option<usize>),
}

impl Improver {
    /// As in [`Progress::improved_by`], and so in the JSON report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Presolve => "presolve",
            Self::CurrentWeights => "current weights",
            Self::RootBound => "root bound",
            Self::RootPrices => "root prices",
            Self::WeightSearch => "weight search",
            Self::Tree => "tree",
            Self::Probe => "probe",
            Self::Part => "tree on a part",
            Self::Rerouting => "rerouting",
            Self::CompactModel => "compact model",
            Self::DynamicProgram => "dynamic program",
            Self::CompleteSearch => "complete search",
            Self::State(_) => "state bound",
        }
    }
}

#[derive(Default)]
pub(super) struct Findings {
    /// The solution of least [`Score`]. It has passed the audit and the user's constraints.
    pub incumbent: Option<Solution>,
    /// Under a limit on changes, the best solution for each number of them.
    pub frontier: Frontier<Solution>,
    /// No bound can pass this. Mostly it is the least congestion of a routing that is neither refuted
    /// nor a solution, since no weights within the constraints were found for it.
    pub cap: Option<Ratio>,
    /// It holds for weights of any size and any number of changes.
    pub claim: Claim,
    /// The failure that the claim was proved on, if any.
    pub claim_scenario: Option<usize>,
    /// The cause, if the claim is infeasibility and came with one.
    pub cause: Option<Infeasibility>,
    /// The best bound on the intact network alone.
    pub intact_bound: Ratio,
    /// The strongest claim that has a proof, if proofs are kept.
    pub proved: Option<(Claim, Proof)>,
    /// Set once a complete search has shown that no weights within the limits meet this cutoff, or
    /// that none are valid. It is the incumbent's congestion, or [`Store::max_congestion`].
    pub searched_all: Option<Option<Cutoff>>,
    /// Fewer changes than this do not reach [`Store::max_congestion`].
    pub least_changes: usize,
    /// Whether weights were dropped because the run ended during their audit.
    pub left_unaudited: bool,
    /// Where a second objective stands, while it is being lowered.
    pub refinement: Option<Refinement>,
    /// The longest that a whole audit has taken.
    audit_time: Duration,
    /// See [`Store::reserve_once_solved`].
    reserve: Duration,
    pub notes: Vec<String>,
    pub statistics: Statistics,
    /// Each improvement of the congestion or the bound.
    history: Vec<(Improver, Progress)>,
}

impl Findings {
    pub fn congestion(&self) -> Option<Ratio> {
        Some(self.incumbent.as_ref()?.congestion)
    }

    pub fn weights(&self) -> Option<Weights> {
        Some(self.incumbent.as_ref()?.weights.clone())
    }

    pub fn bound(&self) -> Ratio {
        match self.claim {
            Claim::AtLeast(bound) => bound,
            Claim::Infeasible => Ratio::ZERO,
        }
    }

    /// The gap as a share of the congestion, for the schedule; 0 without an incumbent.
    pub fn gap(&self) -> f64 {
        let congestion = self
            .congestion()
            .filter(|&congestion| congestion > Ratio::ZERO);
        congestion.map_or(0.0, |congestion| {
            1.0 - self.bound().to_f64() / congestion.to_f64()
        })
    }

    /// Only a routing below this can still change the bound.
    pub fn cutoff(&self) -> Option<Ratio> {
        self.congestion().into_iter().chain(self.cap).min()
    }

    /// Whether the incumbent is among the weights that were shown not to exist.
    pub fn is_contradictory(&self) -> bool {
        self.congestion().is_some_and(|best| {
            let excluded = |cutoff: Option<Cutoff>| cutoff.is_none_or(|cutoff| cutoff.admits(best));
            self.claim == Claim::Infeasible || self.searched_all.is_some_and(excluded)
        })
    }

    /// Whether congestion − bound ≤ `gap` × congestion.
    pub fn is_within(&self, gap: Ratio) -> bool {
        let bound = self.bound();
        self.congestion().is_some_and(|best| {
            let share = gap.denominator().saturating_sub(gap.numerator());
            BigUint::from(share) * best.numerator() * bound.denominator()
                <= BigUint::from(bound.numerator()) * best.denominator() * gap.denominator()
        })
    }

    /// Whether no proof can raise the bound further.
    pub fn is_capped(&self) -> bool {
        self.claim >= Claim::refuting(self.cutoff())
    }

    pub fn status(&self) -> Status {
        match (self.claim, self.congestion()) {
            (Claim::Infeasible, None) => Status::Infeasible,
            (_, None) => Status::Unknown,
            (claim, Some(congestion)) if claim == Claim::AtLeast(congestion) => Status::Optimal,
            (_, Some(_)) => Status::Feasible,
        }
    }

    pub fn was_improved_by(&self, improver: Improver) -> bool {
        self.history.iter().any(|&(by, _)| by == improver)
    }

    /// The improvements after the first `skipped`.
    pub fn history(&self, skipped: usize) -> Vec<Progress> {
        let later = self.history[skipped..].iter();
        later.map(|(_, progress)| progress.clone()).collect()
    }
}

/// It knows neither the settings nor the observer, so a search on a part of the problem can have
/// a store of its own.
pub(super) struct Store<'a> {
    pub instance: &'a Instance,
    pub constraints: &'a Constraints,
    pub user: UserConstraints<'a>,
    /// Where long proofs are spooled. `None` keeps no proofs.
    pub proof_folder: Option<PathBuf>,
    /// Whether a certificate is wanted, whatever its proof costs.
    pub certifies: bool,
    /// The search is over once the relative gap is at most this.
    pub gap: Ratio,
    /// The search is over once the congestion is at most this, or the bound is above it.
    pub max_congestion: Option<Ratio>,
    /// Ends the audits of the weights that are offered.
    pub stop: Stop<'a>,
    pub started: Instant,
    findings: Mutex<Findings>,
    /// Raised when the search for the least congestion is over.
    pub halt: AtomicBool,
    pub nodes: AtomicU64,
    /// The most work that one thread has spent on the search.
    work: AtomicU64,
}

impl<'a> Store<'a> {
    pub fn new(
        instance: &'a Instance,
        constraints: &'a Constraints,
        user: UserConstraints<'a>,
        proof_folder: Option<PathBuf>,
    ) -> Self {
        Self {
            instance,
            constraints,
            user,
            certifies: proof_folder.is_some(),
            proof_folder,
            gap: Ratio::ZERO,
            max_congestion: None,
            stop: Stop::never(),
            started: Instant::now(),
            findings: Mutex::default(),
            halt: AtomicBool::new(false),
            nodes: AtomicU64::new(0),
            work: AtomicU64::new(0),
        }
    }

    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        lock(&self.findings)
    }

    pub fn note(&self, note: impl Into<String>) {
        let (note, notes) = (note.into(), &mut self.findings().notes);
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    /// Has the search leave this much time for the later stages, once it has weights for them.
    pub fn reserve_once_solved(&self, time: Duration) {
        self.findings().reserve = time;
    }

    /// `stop`, but early enough for the audit of what a search finds last, with half to spare, and
    /// for the stages that it has weights for.
    pub fn for_search<'s>(&self, stop: Stop<'s>) -> Stop<'s> {
        let (audit, reserve) = {
            let findings = self.findings();
            let reserve = findings.incumbent.as_ref().map(|_| findings.reserve);
            (findings.audit_time * 3 / 2, reserve.unwrap_or_default())
        };
        let stop =
            (stop.remaining()).map_or(stop, |rest| stop.within(rest.saturating_sub(reserve)));
        let rest = self.stop.remaining();
        rest.map_or(stop, |rest| stop.within(rest.saturating_sub(audit)))
    }

    /// Audits the weights, keeps them if they beat the incumbent, and returns whether they are valid.
    /// Those whose audit is stopped count as not valid.
    pub fn offer(&self, weights: &Weights, by: Improver) -> bool {
        self.audit_and_offer(weights, by).is_some()
    }

    /// Like [`Self::offer`], and returns the solution if the weights are valid.
    pub fn audit_and_offer(&self, weights: &Weights, by: Improver) -> Option<Solution> {
        let started = Instant::now();
        let audited = audit::solution_until(self.instance, self.constraints, weights, self.stop);
        match audited {
            None => self.findings().left_unaudited = true,
            Some(Ok(_)) => {
                let longest = &mut self.findings().audit_time;
                *longest = started.elapsed().max(*longest);
            }
            Some(Err(_)) => {}
        }
        let solution = audited?.ok()?;
        if (self.user.rejection(self.instance, &solution.routing)).is_some() {
            return None;
        }
        let score = |solution: &Solution| Score::of(solution, self.constraints);
        let own = score(&solution);
        self.update(by, |findings| {
            if self.constraints.max_changes.is_some() {
                (findings.frontier).insert(own.changes, solution.clone(), own.congestion);
            }
            if (findings.incumbent.as_ref()).is_none_or(|incumbent| own < score(incumbent)) {
                findings.incumbent = Some(solution.clone());
            }
        });
        Some(solution)
    }

    /// Offers what a search has found with fewer changes than its best, where that is news.
    pub fn offer_frontier(&self, search: &WeightSearch) {
        for (weights, congestion) in search
            .frontier()
            .filter(|_| self.constraints.max_changes.is_some())
        {
            let changes = self.constraints.changes(weights);
            let known = self
                .findings()
                .frontier
                .within(changes)
                .map(|known| known.1);
            if known.is_none_or(|known| *congestion < known) {
                self.offer(weights, Improver::WeightSearch);
            }
        }
    }

    /// Adds the counts of a search on a part of the problem.
    pub fn count(&self, part: &Statistics) {
        self.nodes.fetch_add(part.nodes, Ordering::Relaxed);
        self.findings().statistics.add_part(part);
    }

    pub fn add_work(&self, work: u64) {
        self.work.fetch_max(work, Ordering::Relaxed);
    }

    pub fn work(&self) -> u64 {
        self.work.load(Ordering::Relaxed)
    }

    /// Records a routing that is not refuted and has no valid weights; see [`Findings::cap`].
    pub fn cap(&self, congestion: Ratio) {
        let cap = &mut self.findings().cap;
        *cap = Some(cap.map_or(congestion, |cap| cap.min(congestion)));
    }

    pub fn keeps_proofs(&self) -> bool {
        self.proof_folder.is_some()
    }

    /// A proof that opens with the reductions of `scope`, if proofs are kept.
    pub fn start_proof(&self, scope: Scope) -> Option<Proof> {
        let proof = Proof::new(self.proof_folder.as_ref()?, scope.reductions);
        Some(proof.limited_to((!self.certifies).then_some(MAX_PROOF)))
    }

    pub fn prove(&self, claim: Claim, proof: Option<Proof>, by: Improver) {
        self.prove_with_cause(claim, proof, None, by);
    }

    pub fn prove_with_cause(
        &self,
        claim: Claim,
        proof: Option<Proof>,
        cause: Option<Infeasibility>,
        by: Improver,
    ) {
        let scenario = match by {
            Improver::State(scenario) => scenario,
            _ => None,
        };
        self.update(by, |findings| {
            if claim > findings.claim {
                (findings.claim, findings.claim_scenario, findings.cause) =
                    (claim, scenario, cause);
            }
            if let (Claim::AtLeast(bound), None) = (claim, scenario) {
                findings.intact_bound = findings.intact_bound.max(bound);
            }
            let proved = findings.proved.as_ref();
            if let Some(proof) = proof
                && proved.is_none_or(|&(proved, _)| claim > proved)
            {
                findings.proved = Some((claim, proof));
            }
        });
    }

    /// Takes a claim that one step proves.
    pub fn prove_by_rule(&self, claim: Claim, rule: Rule, scope: Scope, by: Improver) {
        let mut proof = self.start_proof(scope);
        if let Some(proof) = &mut proof {
            if let Claim::AtLeast(cutoff) = claim {
                proof.lower_cutoff(cutoff);
            }
            proof.refute(scope, rule);
        }
        self.prove(claim, proof, by);
    }

    pub fn raise(&self, bound: Bound, scope: Scope, by: Improver) {
        if bound.congestion > Ratio::ZERO {
            self.prove_by_rule(Claim::AtLeast(bound.congestion), bound.rule, scope, by);
        }
    }

    /// The improvements after the first `skipped`, and where the search stands if it is still going.
    pub fn progress_since(&self, skipped: usize) -> (Vec<Progress>, Option<Progress>) {
        let findings = self.findings();
        let is_going = !self.halt.load(Ordering::Relaxed) || findings.refinement.is_some();
        let now = is_going.then(|| self.progress(&findings, None));
        (findings.history(skipped), now)
    }

    /// Applies `change`, and records it if the congestion or the claim has moved.
    fn update(&self, by: Improver, change: impl FnOnce(&mut Findings)) {
        let mut findings = self.findings();
        let before = (findings.congestion(), findings.claim);
        change(&mut findings);
        if (findings.congestion(), findings.claim) != before {
            let decides = |limit| {
                findings.bound() > limit || findings.congestion().is_some_and(|best| best <= limit)
            };
            if findings.claim >= Claim::refuting(findings.congestion())
                || findings.is_within(self.gap)
                || self.max_congestion.is_some_and(decides)
            {
                self.halt.store(true, Ordering::Relaxed);
            }
            let progress = self.progress(&findings, Some(by));
            findings.history.push((by, progress));
        }
    }

    fn progress(&self, findings: &Findings, by: Option<Improver>) -> Progress {
        Progress {
            seconds: self.started.elapsed().as_secs_f64(),
            congestion: findings.congestion(),
            lower_bound: findings.bound(),
            nodes: self.nodes.load(Ordering::Relaxed),
            improved_by: by.map(|by| by.name().into()),
            refinement: findings.refinement.filter(|_| by.is_none()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::InstanceBuilder;

    #[test]
    fn fewer_changes_win_at_equal_congestion_and_make_no_history() {
        let mut network = InstanceBuilder::new();
        let [a, b] = ["A", "B"].map(|name| network.node(name));
        network.link("AB", a, b, 10);
        network.demand("D", a, b, 5);
        let instance = network.build().unwrap();
        let constraints = Constraints {
            current: Some(vec![7, 7].into()),
            ..Constraints::default()
        };
        let store = Store::new(&instance, &constraints, UserConstraints::default(), None);
        for weights in [[1, 1], [7, 1], [2, 2], [1, 7]] {
            assert!(store.offer(&weights.to_vec().into(), Improver::WeightSearch));
        }
        let findings = store.findings();
        assert_eq!(
            findings.incumbent.as_ref().unwrap().weights.as_slice(),
            [7, 1]
        );
        assert_eq!(findings.history(0).len(), 1);
    }

    #[test]
    fn the_search_ends_exactly_at_the_gap() {
        let mut network = InstanceBuilder::new();
        let [a, b] = ["A", "B"].map(|name| network.node(name));
        network.link("AB", a, b, 10);
        network.demand("D", a, b, 3);
        let (instance, constraints) = (network.build().unwrap(), Constraints::default());
        for (gap, ends) in [("1/3", true), ("0.333333333333333333", false)] {
            let mut store = Store::new(&instance, &constraints, UserConstraints::default(), None);
            store.gap = gap.parse().unwrap();
            store.offer(&vec![1, 1].into(), Improver::WeightSearch);
            store.prove(Claim::AtLeast("1/5".parse().unwrap()), None, Improver::Tree);
            assert_eq!(store.halt.load(Ordering::Relaxed), ends);
        }
    }

    #[test]
    fn a_search_ends_in_time_for_an_audit_as_long_as_those_before() {
        let instance = InstanceBuilder::new().build().unwrap();
        let constraints = Constraints::default();
        let mut store = Store::new(&instance, &constraints, UserConstraints::default(), None);
        let hour = Duration::from_secs(3600);
        store.stop = Stop::never().within(hour);
        assert!(!store.for_search(store.stop).is_due());
        store.findings().audit_time = hour;
        assert!(store.for_search(store.stop).is_due());
    }
}
