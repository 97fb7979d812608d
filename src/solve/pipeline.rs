//! The stages of a run, from the settings to the checked outcome.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::allotment::Allotment;
use super::methods::{self, Extras};
use super::observer::Cancellation;
use super::proof_check::Checked;
use super::refine::Stage;
use super::store::{Improver, Store};
use super::validate::validate;
use super::{
    ChangeOption, Infeasibility, Method, Outcome, ProofCheck, Settings, SolveError, diagnosis,
    observer, proof_check, threads, verdict,
};
use crate::cross_check;
use crate::network::{Constraints, Instance, PinnedPath, Ratio, Score, Solution, Status};
use crate::proof::Certificate;
use crate::stop::Stop;
use crate::{bound, format, local_search};

/// Finds weights of least congestion, and checks them.
///
/// Infeasibility and a limit that was reached are no errors: see [`Outcome::status`].
pub fn solve(instance: &Instance, settings: &Settings) -> Result<Outcome, SolveError> {
    start(instance, settings, None)
}

/// Like [`solve`], and writes the certificate to `out`, as well as to [`Settings::certificate`] if
/// that is set.
///
/// Nothing is written before the result has passed its cross-checks. Until then, a long proof is
/// kept in a nameless file in the system's temporary folder, or beside the certificate's file.
pub fn solve_with_certificate(
    instance: &Instance,
    settings: &Settings,
    mut out: impl Write,
) -> Result<Outcome, SolveError> {
    start(instance, settings, Some(&mut out))
}

fn start(
    instance: &Instance,
    settings: &Settings,
    out: Option<&mut dyn Write>,
) -> Result<Outcome, SolveError> {
    let folder = settings.certificate.as_deref().map(folder_of);
    let folder = folder.or_else(|| out.is_some().then(std::env::temp_dir));
    let certifies = folder.is_some();
    validate(instance, settings, certifies)?;
    let is_checked = settings.check_proof && !settings.has_user_constraints();
    let folder = folder.or_else(|| is_checked.then(std::env::temp_dir));
    let cancellation = &Cancellation::default();
    let mut store = Store::new(
        instance,
        &settings.constraints,
        settings.user_constraints(),
        folder,
    );
    (store.certifies, store.max_congestion) = (certifies, settings.max_congestion);
    if settings.max_congestion.is_none() {
        store.gap = settings.gap;
    }
    store.stop = Stop::never()
        .within(settings.time_limit)
        .or_when(&cancellation.overdue);
    let store = &store;
    let run = Run::new(settings, store, &cancellation.asked);
    match &settings.observer {
        Some(observer) => observer::watch(&**observer, store, cancellation, || run.stages(out)),
        None => run.stages(out),
    }
}

/// One run. Its stages hand their results on through the store.
struct Run<'a> {
    settings: &'a Settings,
    store: &'a Store<'a>,
    cancelled: &'a AtomicBool,
    /// Due at the time limit, or on cancellation.
    stop: Stop<'a>,
    allotment: Allotment,
    /// How long the search took, and whether it has used up its time.
    search_time: Duration,
    out_of_time: bool,
    infeasibility: Option<Infeasibility>,
    extras: Extras,
}

impl<'a> Run<'a> {
    fn new(settings: &'a Settings, store: &'a Store<'a>, cancelled: &'a AtomicBool) -> Self {
        Self {
            settings,
            store,
            cancelled,
            stop: store.stop.or_when(cancelled),
            allotment: Allotment::new(store.instance, settings),
            search_time: Duration::ZERO,
            out_of_time: false,
            infeasibility: None,
            extras: Extras::default(),
        }
    }

    fn stages(mut self, out: Option<&mut dyn Write>) -> Result<Outcome, SolveError> {
        self.search();
        let early = self.check_optimum_early();
        self.show_what_changes_buy();
        self.lower_intact_congestion();
        self.reduce_changes();
        let (mut outcome, mut unchecked) = self.finish(early);
        let written = self.certify(&mut outcome, out);
        if !outcome.disagreed() {
            verdict::conclude(&mut outcome, self.settings, &self.store.findings());
        }
        if outcome.complete_search {
            (outcome.proof_check, unchecked) =
                proof_check::skipped("the status rests on a complete search");
        }
        outcome.notes.extend(unchecked);
        outcome.statistics.seconds = self.store.started.elapsed().as_secs_f64();
        match written {
            Ok(()) => Ok(outcome),
            Err(source) => Err(SolveError::Certificate {
                source,
                outcome: Box::new(outcome),
            }),
        }
    }

    /// Looks for the least congestion and its proof, unless infeasibility is plain to see.
    fn search(&mut self) {
        let Self {
            settings, store, ..
        } = *self;
        // Without weights there is no second objective, and the portfolio sees when it has some.
        let later = if settings.method.is_portfolio() {
            0
        } else {
            self.second_objectives()
        };
        store.reserve_once_solved((self.second_objectives() - later) * self.allotment.refinement);
        let stop = self.leaving_time_for(later).or_when(&store.halt);
        // The methods rely on a path for each pair, so they start only once that is known.
        if let Some(stranded) = bound::unroutable_pair(store.instance, stop) {
            self.infeasibility = diagnosis::before_search(store, stranded, stop);
            if self.infeasibility.is_none() {
                self.extras = methods::run(store, settings, stop);
            }
        }
        self.search_time = store.started.elapsed();
        self.out_of_time = store.for_search(stop).remaining() == Some(Duration::ZERO);
        store.halt.store(true, Ordering::Relaxed);
    }

    /// The second objectives use whatever time they get, so the proof of an optimum goes first.
    fn check_optimum_early(&self) -> Option<Checked> {
        let is_optimal = self.store.findings().status() == Status::Optimal;
        (is_optimal && self.second_objectives() > 0)
            .then(|| proof_check::run(self.store, self.settings, self.stop))
    }

    fn lowers_intact(&self) -> bool {
        !self.settings.constraints.survive.is_empty() && self.settings.max_congestion.is_none()
    }

    fn reduces_changes(&self) -> bool {
        self.settings.constraints.current.is_some()
    }

    fn second_objectives(&self) -> u32 {
        u32::from(self.lowers_intact()) + u32::from(self.reduces_changes())
    }

    /// Under a limit on changes, spends time that the search has left on the smaller numbers.
    fn show_what_changes_buy(&self) {
        let constraints = self.store.constraints;
        let wanted = constraints.max_changes.is_some() && self.settings.max_congestion.is_none();
        let most = (self.incumbent().filter(|_| wanted))
            .map_or(0, |best| constraints.changes(&best.weights));
        if most > 1 {
            let mut stage = self.stage(constraints, 0);
            stage.effort = self.allotment.smaller_limits();
            stage.stop = self.leaving_time_for(self.second_objectives());
            stage.fill_frontier(most);
        }
    }

    /// Among the weights of the best congestion, looks for those that load the intact network least.
    fn lower_intact_congestion(&self) {
        if let Some(solution) = self.incumbent().filter(|_| self.lowers_intact()) {
            let later = self.reduces_changes().into();
            self.stage(self.store.constraints, later)
                .lower_intact(solution);
        }
    }

    /// Among weights that are as good, or good enough, looks for those that change the fewest.
    fn reduce_changes(&self) {
        let settings = self.settings;
        let Some(solution) = self.incumbent().filter(|_| self.reduces_changes()) else {
            return;
        };
        let mut constraints = settings.constraints.clone();
        // The weight search knows neither the user's constraints nor a limit on rerouting.
        if settings.has_user_constraints() || settings.method == Method::Iterative {
            let paths = self.store.instance.pair_ids().zip(solution.routing.paths());
            constraints.fixed =
                (paths.map(|(pair, path)| PinnedPath::new(pair, path.to_vec()))).collect();
        }
        let mut stage = self.stage(&constraints, 0);
        let caps = match settings.max_congestion {
            Some(limit) if solution.congestion > limit => return,
            Some(limit) => {
                (stage.effort, stage.stop) =
                    (self.allotment.fewest_changes(), self.leaving_time_for(0));
                [limit; 2]
            }
            None => [solution.congestion, solution.intact_congestion()],
        };
        stage.reduce_changes(solution, caps);
    }

    /// Without current weights to stay near, makes the weights small if that goes quickly.
    fn shrink_weights(&self) {
        let Store {
            instance,
            constraints,
            ..
        } = *self.store;
        let Some(solution) = self.incumbent().filter(|_| !self.reduces_changes()) else {
            return;
        };
        let (effort, stop) = (self.allotment.shrink_work, self.share_of_the_rest());
        let weights = local_search::shrink(instance, constraints, &solution, effort, stop);
        let score = |solution: &Solution| Score::of(solution, constraints);
        if weights != solution.weights
            && let Some(smaller) = self.store.audit_and_offer(&weights, Improver::WeightSearch)
            && score(&smaller) <= score(&solution)
        {
            self.store.findings().incumbent = Some(smaller);
        }
    }

    /// Finds the cause of infeasibility, or notes the limit that ended the search.
    fn explain_status(&mut self) {
        let Self {
            settings, store, ..
        } = *self;
        let (status, cause, searched_all) = {
            let findings = store.findings();
            (
                findings.status(),
                findings.cause.clone(),
                findings.searched_all.is_some(),
            )
        };
        match status {
            Status::Infeasible if self.infeasibility.is_none() => {
                let stop = self.share_of_the_rest();
                let in_demands = || diagnosis::conflicting_demands(store.instance, settings, stop);
                self.infeasibility = Some(cause.unwrap_or_else(in_demands));
            }
            Status::Feasible | Status::Unknown if !searched_all => {
                if store.findings().is_within(store.gap) {
                    store.note("the gap that was asked for was reached");
                } else if self.cancelled.load(Ordering::Relaxed) {
                    store.note("the run was interrupted");
                } else if self.out_of_time {
                    store.note("the time limit was reached");
                }
            }
            _ => {}
        }
    }

    /// Makes the outcome and has it and its proof checked. Returns it with the note on the proof.
    fn cross_check(&mut self) -> Outcome {
        let Self {
            settings,
            store,
            stop,
            ..
        } = *self;
        let mut outcome = self.outcome();
        let (is_contradictory, bound_scenario) = {
            let findings = store.findings();
            (findings.is_contradictory(), findings.claim_scenario)
        };
        // No congestion reaches this bound, so the checks disagree.
        let contradiction = Ratio::new(u64::MAX, 1).filter(|_| is_contradictory);
        // The checks do not know the cap on the intact network, but they can test the bound above it.
        let (status, lower_bound) = match outcome.infeasibility {
            Some(Infeasibility::IntactCongestion { bound, .. }) => (Status::Unknown, bound),
            _ => (outcome.status, contradiction.unwrap_or(outcome.lower_bound)),
        };
        let claim = cross_check::Claim {
            status,
            solution: outcome.solution.as_ref(),
            lower_bound,
            bound_scenario,
            user_constraints: settings.has_user_constraints(),
        };
        let (started, effort) = (Instant::now(), settings.cross_check);
        outcome.cross_checks =
            cross_check::run(store.instance, store.constraints, &claim, effort, stop);
        outcome.statistics.cross_check_seconds = started.elapsed().as_secs_f64();
        outcome
    }

    /// Runs the last stages, and the proof check beside them. If any check disagrees, the outcome
    /// claims nothing.
    fn finish(&mut self, early: Option<Checked>) -> (Outcome, Option<String>) {
        let Self {
            settings,
            store,
            stop,
            ..
        } = *self;
        let last_stages = || {
            self.shrink_weights();
            self.explain_status();
            self.cross_check()
        };
        let check_proof =
            || (early.clone()).unwrap_or_else(|| proof_check::run(store, settings, stop));
        let (mut outcome, (proof_check, note)) =
            threads::both(settings.thread_count(), last_stages, check_proof);
        outcome.proof_check = proof_check;
        if outcome.disagreed() {
            (outcome.status, outcome.lower_bound) = (Status::Unknown, Ratio::ZERO);
            (outcome.solution, outcome.infeasibility) = (None, None);
            outcome.change_options.clear();
        }
        (outcome, note)
    }

    /// Writes the solution and the strongest proof wherever a certificate is wanted.
    fn certify(&self, outcome: &mut Outcome, out: Option<&mut dyn Write>) -> io::Result<()> {
        if !self.store.certifies || outcome.disagreed() {
            return Ok(());
        }
        let (claim, proof) = self.store.findings().proved.take().unwrap_or_default();
        if claim < self.store.findings().claim {
            outcome.notes.push("the certificate proves less than this report: no proof that the checker reads was found in time".into());
        }
        let mut certificate = Certificate {
            flags: &self.settings.problem_flags,
            claim,
            solution: outcome.solution.as_ref(),
            proof,
        };
        if let Some(path) = &self.settings.certificate {
            format::save_with(path, |file| certificate.write(file))?;
        }
        out.map_or(Ok(()), |out| certificate.write(out))
    }

    /// What the store holds, before any check.
    fn outcome(&mut self) -> Outcome {
        let findings = self.store.findings();
        let mut statistics = findings.statistics.clone();
        statistics.threads = statistics.threads.max(1);
        let option = |(solution, congestion): &(Solution, Ratio)| ChangeOption {
            changes: self.store.constraints.changes(&solution.weights),
            congestion: *congestion,
            intact_congestion: solution.intact_congestion(),
            weights: solution.weights.clone(),
        };
        Outcome {
            status: findings.status(),
            solution: findings.incumbent.clone(),
            lower_bound: findings.bound(),
            floating_point_bound: self.extras.floating_point_bound,
            infeasibility: self.infeasibility.take(),
            notes: findings.notes.clone(),
            cross_checks: Vec::new(),
            proof_check: ProofCheck::Skipped,
            history: findings.history(0),
            steps: std::mem::take(&mut self.extras.steps),
            complete_search: false,
            changes: None,
            max_changes: self.settings.constraints.max_changes,
            max_congestion: self.settings.max_congestion,
            change_options: findings.frontier.points().map(option).collect(),
            changes_lower_bound: None,
            statistics,
        }
    }

    fn incumbent(&self) -> Option<Solution> {
        self.store.findings().incumbent.clone()
    }

    /// Due in time for the checks and for so many second objectives.
    fn leaving_time_for(&self, objectives: u32) -> Stop<'a> {
        let reserved = self.allotment.checks + objectives * self.allotment.refinement;
        let rest = self.stop.remaining().unwrap_or(Duration::MAX);
        self.stop.within(rest.saturating_sub(reserved))
    }

    /// A second objective, which leaves time for the `later` ones.
    fn stage<'s>(&'s self, constraints: &'s Constraints, later: u32) -> Stage<'s> {
        let (effort, time) = (self.allotment).after_search(self.store.work(), self.search_time);
        Stage {
            store: self.store,
            constraints,
            threads: methods::thread_count(self.store, self.settings),
            seed: self.settings.seed,
            effort,
            stop: self.leaving_time_for(later).within(time),
        }
    }

    /// A third of the time left, for a stage between the search and the cross-checks.
    fn share_of_the_rest(&self) -> Stop<'a> {
        self.stop.share(3)
    }
}

fn folder_of(file: &Path) -> PathBuf {
    let parent = file
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new(".")).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cuts::UserConstraints;
    use crate::network::{InstanceBuilder, RowId};
    use crate::proof::{Claim, Rule, Scope};

    #[test]
    fn a_true_claim_with_a_false_proof_clears_the_answer_if_there_is_time_to_check() {
        let mut network = InstanceBuilder::new();
        let [a, b] = ["A", "B"].map(|name| network.node(name));
        network.link("AB", a, b, 10);
        network.demand("D", a, b, 5);
        let (instance, settings) = (network.build().unwrap(), Settings::default());
        for (cancelled, result, status, note) in [
            (
                false,
                ProofCheck::Rejected,
                Status::Unknown,
                "no contradiction",
            ),
            (
                true,
                ProofCheck::Skipped,
                Status::Optimal,
                "the run ended first",
            ),
        ] {
            let (user, spool) = (UserConstraints::default(), Some(std::env::temp_dir()));
            let store = Store::new(&instance, &settings.constraints, user, spool);
            let (claim, scope) = (Claim::refuting(Ratio::new(1, 2)), Scope::whole(&instance));
            store.prove_by_rule(claim, Rule::Load(RowId::new(0)), scope, Improver::Tree);
            store.offer(&vec![1, 1].into(), Improver::WeightSearch);
            let flag = AtomicBool::new(cancelled);
            let outcome = Run::new(&settings, &store, &flag).stages(None).unwrap();
            assert_eq!((outcome.proof_check, outcome.status), (result, status));
            assert_eq!(outcome.disagreed(), outcome.solution.is_none());
            assert!(outcome.notes.last().unwrap().ends_with(note), "{outcome:?}");
        }
    }

    #[test]
    fn a_false_claim_clears_the_answer_and_writes_no_certificate() {
        let mut network = InstanceBuilder::new();
        let [a, b] = ["A", "B"].map(|name| network.node(name));
        network.link("AB", a, b, 10);
        network.demand("D", a, b, 5);
        let (instance, folder) = (network.build().unwrap(), tempfile::tempdir().unwrap());
        let (file, mut settings) = (folder.path().join("proof"), Settings::default());
        settings.certificate = Some(file.clone());
        settings.constraints.current = Some(vec![1, 1].into());
        settings.constraints.max_changes = Some(1);
        let faults: [fn(&Store); 3] = [
            |store| store.findings().claim = Claim::AtLeast(Ratio::new(1, 1).unwrap()),
            |store| store.findings().claim = Claim::Infeasible,
            |store| store.findings().searched_all = Some(None),
        ];
        for plant in faults {
            let (user, spool) = (UserConstraints::default(), Some(folder.path().into()));
            let store = Store::new(&instance, &settings.constraints, user, spool);
            plant(&store);
            let (cancelled, mut text) = (AtomicBool::new(false), Vec::new());
            let run = Run::new(&settings, &store, &cancelled);
            let outcome = run.stages(Some(&mut text)).unwrap();
            assert!(outcome.disagreed() && outcome.status == Status::Unknown);
            assert_eq!((outcome.solution, outcome.infeasibility), (None, None));
            assert!(outcome.lower_bound == Ratio::ZERO && outcome.change_options.is_empty());
            assert!(text.is_empty() && !file.exists());
        }
    }
}
