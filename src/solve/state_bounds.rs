//! The lower bound under failures: the greatest of the bounds of single states.
//!
//! Each state is an ordinary problem, so its proof is an ordinary one after a `failure` statement.
//! A state can raise the bound only while no weights are known that keep it at or below that bound.
//! Those that can get attempts of growing length, and most go to those whose best known
//! congestion is highest.

use std::sync::Mutex;

use itertools::Itertools;

use super::portfolio::{Portfolio, PortfolioOptions, Worker};
use super::store::{Improver, Store};
use super::{Infeasibility, Method, root};
use crate::audit;
use crate::bound::{self, LagrangianBound};
use crate::branch_and_cut::Tree;
use crate::cuts::UserConstraints;
use crate::network::{Ratio, StateProblem, Ties, Weights};
use crate::paths::all_pairs_work;
use crate::presolve::Presolved;
use crate::proof::{Claim, Rule};
use crate::stop::Stop;
use crate::sync::lock;

/// A state's first attempt, in shortest-path runs between all pairs. Each next one is twice as long.
const FIRST_ATTEMPT_RUNS: u64 = 60;
/// The state of rank k gets a share of the work that is proportional to k to minus this power.
const SELECTIVITY: f64 = 1.5;
/// What it costs to set up an attempt, and how often the Lagrangian bound reports, in runs.
const SET_UP_RUNS: u64 = 4;

/// What is known of one state.
#[derive(Clone, Default)]
struct Entry {
    /// No proof can show a bound above this.
    ceiling: Option<f64>,
    /// The best weights of the earlier attempts.
    weights: Option<Weights>,
    attempts: u32,
    /// Whether a thread works on it, and whether no further attempt can gain anything.
    busy: bool,
    done: bool,
    /// Whether weights within the cap on the intact network were found and suggested.
    meets_cap: bool,
}

impl Entry {
    fn lower_ceiling(&mut self, ceiling: f64) {
        self.ceiling = Some(self.ceiling.map_or(ceiling, |known| known.min(ceiling)));
    }
}

#[derive(Default)]
struct Table {
    /// The intact network, then each scenario.
    entries: Vec<Entry>,
    /// The incumbent whose congestion in each state is among the ceilings.
    audited: Option<Weights>,
}

pub(super) struct StateBounds<'a> {
    /// The search on the whole problem.
    whole: &'a Portfolio<'a>,
    method: Method,
    table: Mutex<Table>,
}

impl<'a> StateBounds<'a> {
    pub fn new(whole: &'a Portfolio<'a>, method: Method) -> Self {
        let entries = vec![Entry::default(); 1 + whole.store.constraints.survive.len()];
        Self {
            whole,
            method,
            table: Mutex::new(Table {
                entries,
                audited: None,
            }),
        }
    }

    /// Makes one attempt, and returns its work. `None` if no state is left for this thread; once
    /// none is left at all, the store's bound is capped.
    pub fn attempt(&self, stop: Stop) -> Option<u64> {
        let store = self.whole.store;
        let (index, mut entry) = self.choose(stop)?;
        let scenario = index.checked_sub(1);
        let Some(state) = StateProblem::new(store.instance, store.constraints, scenario, stop)
        else {
            lock(&self.table).entries[index].busy = false;
            return None;
        };
        let run = all_pairs_work(store.instance);
        let mut attempt = Attempt {
            bounds: self,
            scenario,
            state: &state,
            entry: &mut entry,
            budget: 0,
            work: SET_UP_RUNS * run,
        };
        attempt.budget = (FIRST_ATTEMPT_RUNS * run).saturating_mul(1 << attempt.entry.attempts);
        attempt.run(stop);
        let work = attempt.work;
        (entry.busy, entry.attempts) = (false, (entry.attempts + 1).min(32));
        let slot = &mut lock(&self.table).entries[index];
        slot.ceiling
            .inspect(|&ceiling| entry.lower_ceiling(ceiling));
        *slot = entry;
        Some(work)
    }

    /// The state that is most overdue, which is then busy.
    fn choose(&self, stop: Stop) -> Option<(usize, Entry)> {
        let store = self.whole.store;
        let (incumbent, bound) = {
            let findings = store.findings();
            (findings.weights(), findings.bound())
        };
        let table = &mut *lock(&self.table);
        if let Some(weights) = incumbent.as_ref().filter(|_| incumbent != table.audited) {
            let states = audit::states(store.instance, store.constraints, weights, stop)?;
            for (entry, state) in table.entries.iter_mut().zip(states) {
                entry.lower_ceiling(state.congestion.to_f64());
            }
            table.audited = incumbent;
        }
        // Rounding can only cost an attempt that would have raised the bound by a hair.
        let ceiling = |index: &usize| table.entries[*index].ceiling.unwrap_or(f64::MAX);
        let open = (0..table.entries.len())
            .filter(|index| !table.entries[*index].done && ceiling(index) > bound.to_f64())
            .sorted_by(|a, b| ceiling(b).total_cmp(&ceiling(a)))
            .collect_vec();
        if open.is_empty() {
            store.cap(bound);
        }
        let overdue = |&(rank, index): &(usize, usize)| {
            libm::exp2(table.entries[index].attempts.into())
                * libm::pow(1.0 + rank as f64, SELECTIVITY)
        };
        let free = (open.into_iter().enumerate()).filter(|&(_, index)| !table.entries[index].busy);
        let (_, index) = free.min_by(|a, b| overdue(a).total_cmp(&overdue(b)))?;
        table.entries[index].busy = true;
        Some((index, table.entries[index].clone()))
    }
}

struct Attempt<'a> {
    bounds: &'a StateBounds<'a>,
    scenario: Option<usize>,
    state: &'a StateProblem<'a>,
    entry: &'a mut Entry,
    budget: u64,
    work: u64,
}

impl Attempt<'_> {
    fn run(&mut self, stop: Stop) {
        let (whole, state) = (self.bounds.whole.store, self.state);
        let (instance, constraints) = (&*state.instance, &state.constraints);
        let folder = whole.proof_folder.clone();
        let mut store = Store::new(instance, constraints, UserConstraints::default(), folder);
        store.certifies = whole.certifies;
        store.stop = stop;
        let store = &store;
        let Some(stranded) = bound::unroutable_pair(instance, stop) else {
            return;
        };
        if let Some(pair) = stranded {
            let rule = Rule::Path([instance[pair].source, instance[pair].target]);
            let presolved = Presolved::identity(instance).of_state(state);
            store.prove_by_rule(
                Claim::Infeasible,
                rule,
                presolved.scope(),
                Improver::Presolve,
            );
            self.entry.done = true;
            return self.pass_on(store, Claim::default());
        }
        let presolved = &root::presolve(store).of_state(state);
        // Until there are weights within the cap on the intact network, that cap is the goal.
        let is_met = self.entry.meets_cap || whole.findings().incumbent.is_some();
        let cap = (whole.constraints.max_intact).filter(|_| self.scenario.is_none() && !is_met);
        let has_tree = self.bounds.method != Method::LocalSearch
            && constraints.ties == Ties::Forbid
            && Tree::fits(&presolved.core);
        if has_tree || cap.is_some() {
            self.search(store, presolved, cap, has_tree, stop);
        } else {
            self.price(store, presolved, stop);
        }
    }

    /// The portfolio on one thread, until the state's congestion is known to be at most the bound
    /// of the whole, or at most `cap`.
    fn search(
        &mut self,
        store: &Store,
        presolved: &Presolved,
        cap: Option<Ratio>,
        has_tree: bool,
        stop: Stop,
    ) {
        let whole = self.bounds.whole;
        let options = PortfolioOptions {
            method: if has_tree {
                Method::Auto
            } else {
                Method::LocalSearch
            },
            threads: 1,
            seed: whole.options.seed.wrapping_add(self.entry.attempts.into()),
            ..whole.options
        };
        let incumbent = whole.store.findings().weights();
        let restricted = incumbent.map(|weights| self.state.restrict(&weights));
        for weights in restricted.iter().chain(&self.entry.weights) {
            store.offer(weights, Improver::CurrentWeights);
        }
        let portfolio = Portfolio::new(store, presolved, options, stop);
        let mut worker = Worker::new(&portfolio, 0);
        let mut is_open = true;
        while is_open && worker.spent() < self.budget {
            // Nothing below the goal matters, so the state's search takes it as proved.
            let goal = Claim::AtLeast(cap.unwrap_or(whole.store.findings().bound()));
            store.prove(goal, None, Improver::Presolve);
            is_open = worker.take_turn(stop);
            self.pass_on(store, goal);
        }
        // A turn's length goes to each of its searches.
        self.work += 2 * worker.spent();
        worker.finish();
        let findings = store.findings();
        whole.store.count(&findings.statistics);
        self.entry.weights = findings.weights();
        if let Some(congestion) = findings.congestion() {
            self.entry.lower_ceiling(congestion.to_f64());
        }
        match (cap, &self.entry.weights) {
            (Some(cap), Some(weights)) if findings.congestion() <= Some(cap) => {
                whole.suggest(weights);
                self.entry.meets_cap = true;
            }
            _ => self.entry.done = !is_open,
        }
    }

    /// The bounds that need no tree, until a splittable flow shows that they cannot pass the bound
    /// of the whole.
    fn price(&mut self, store: &Store, presolved: &Presolved, stop: Stop) {
        let whole = self.bounds.whole.store;
        root::raise_bounds(store, presolved, 0, stop);
        let mut lagrangian = LagrangianBound::new(&presolved.core, store.constraints.ties);
        let slice = SET_UP_RUNS * all_pairs_work(store.instance);
        while !self.entry.done && self.work / 8 < self.budget && !stop.is_due() {
            if let Some(bound) = lagrangian.run(slice, None, stop) {
                store.raise(bound, presolved.scope(), Improver::RootPrices);
            }
            self.work += slice;
            self.pass_on(store, Claim::default());
            let is_beaten = lagrangian.flow_congestion() < whole.findings().bound().to_f64();
            self.entry.done = is_beaten || lagrangian.is_finished();
        }
        self.entry.lower_ceiling(lagrangian.flow_congestion());
    }

    /// Hands the whole what the state's store has proved beyond what it was `given`.
    fn pass_on(&self, store: &Store, given: Claim) {
        let whole = self.bounds.whole.store;
        let (mut claim, proof) = {
            let mut findings = store.findings();
            match findings.proved.take() {
                Some((claim, proof)) if self.scenario.is_none() => (claim, Some(proof)),
                Some((claim, proof)) => (
                    claim,
                    Some(proof.in_failure(&self.state.down, &self.state.reduced)),
                ),
                None if !store.keeps_proofs() && findings.claim > given => (findings.claim, None),
                None => return,
            }
        };
        let cause = match (claim, self.scenario, whole.constraints.max_intact) {
            (Claim::Infeasible, Some(scenario), _) => Some(Infeasibility::InFailure {
                scenario: whole.constraints.survive[scenario].clone(),
            }),
            (Claim::AtLeast(bound), None, Some(limit)) if bound > limit => {
                claim = Claim::Infeasible;
                Some(Infeasibility::IntactCongestion { limit, bound })
            }
            _ => None,
        };
        whole.prove_with_cause(claim, proof, cause, Improver::State(self.scenario));
    }
}
