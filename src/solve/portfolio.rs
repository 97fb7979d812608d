//! Each thread takes turns at the root bound, the weight search and the tree.
//!
//! Turns are measured in counted work, not by the clock, so a run on one thread repeats exactly.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::board::{Board, Claim};
use super::probe::Probe;
use super::{Method, Statistics};
use crate::branch_and_cut::root::FlowBound;
use crate::branch_and_cut::{Event, Exchange, Presolved, Problem, Tree, knob};
use crate::heuristic::WeightSearch;
use crate::network::{Constraints, Instance, Ratio, Weights};
use crate::stop::Stop;
use crate::sync::lock;

/// The longest turn, in units of about a nanosecond, unless the network's size asks for more.
const LONGEST_TURN: u64 = 50_000_000;
/// Once no proof can close the gap, the weight search ends after this much work without success.
const PATIENCE: u64 = 1_500_000_000;
/// With a narrower range, the weights for the core may leave no room for the dropped arcs.
const AMPLE_RANGE: u32 = 256;

pub(super) struct Portfolio<'a> {
    board: &'a Board<'a>,
    presolved: &'a Presolved<'a>,
    method: Method,
    /// What the core's weights must meet, so that the lifted ones meet the user's constraints.
    core_constraints: Constraints,
    /// Whether the weight search works on the core, or on the whole instance.
    searches_core: bool,
    exchange: Arc<Exchange>,
    /// The best weights for the weight searches' instance, and the root's prices.
    best_weights: Mutex<Option<(Weights, Ratio)>>,
    prices: Mutex<Vec<f64>>,
    /// Raised when the shared tree is closed.
    closed: AtomicBool,
    threads: usize,
}

impl<'a> Portfolio<'a> {
    pub fn new(
        board: &'a Board<'a>,
        presolved: &'a Presolved<'a>,
        method: Method,
        threads: usize,
    ) -> Self {
        let constraints = &board.settings.constraints;
        let mut core_constraints = constraints.clone();
        let liftable = constraints.max_weight >= AMPLE_RANGE
            && constraints.max_path_weight.is_none()
            && constraints.current.is_none();
        if presolved.is_reduced() && liftable {
            core_constraints.max_weight -= 1;
        }
        Self {
            board,
            presolved,
            method,
            core_constraints,
            searches_core: liftable || !presolved.is_reduced(),
            exchange: Arc::new(Exchange::new(
                board.start_proof(&presolved.statements),
                threads,
            )),
            best_weights: Mutex::default(),
            prices: Mutex::default(),
            closed: AtomicBool::new(false),
            threads,
        }
    }

    pub fn run(&self, stop: Stop) {
        if self.method != Method::LocalSearch && !Tree::fits(&self.presolved.core) {
            self.board.note(
                "the network is too large for the search tree, so the bound is that of the root",
            );
        }
        std::thread::scope(|scope| {
            for index in 1..self.threads {
                // If the system has no more threads, fewer do the same work.
                let _ =
                    std::thread::Builder::new().spawn_scoped(scope, move || self.work(index, stop));
            }
            self.work(0, stop);
        });
    }

    fn work(&self, index: usize, stop: Stop) {
        let (core, settings) = (&*self.presolved.core, self.board.settings);
        let seed = settings
            .seed
            .wrapping_add((index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let (searched, constraints) = if self.searches_core {
            (core, &self.core_constraints)
        } else {
            (self.board.instance, &settings.constraints)
        };
        let mut worker = Worker {
            portfolio: self,
            seed,
            leads: index == 0,
            flow: (index + 1 == self.threads).then(|| FlowBound::new(core, &self.presolved.names)),
            search: WeightSearch::new(searched, constraints, seed),
            adopted: None,
            priced: false,
            searched: 0,
            last_success: 0,
            tree: None,
            probe: None,
            rest: None,
        };
        let mut turn = all_pairs_work(core) * 4;
        let mut spent = 0;
        while !stop.is_due() && worker.take_turn(turn, spent, stop) {
            spent += turn;
            turn = (turn + turn / 2).min(LONGEST_TURN.max(all_pairs_work(core) * 4));
        }
        let trees = worker
            .tree
            .iter()
            .chain(&worker.rest)
            .chain(worker.probe.as_ref().map(|probe| &probe.tree));
        trees.for_each(|tree| self.count(tree));
    }

    fn count(&self, tree: &Tree) {
        self.board.findings().statistics.add(tree.statistics());
    }

    fn problem(&self, with_lp: bool) -> Problem<'_> {
        let settings = self.board.settings;
        let needs_settings =
            with_lp || settings.lp == super::LpUse::Always || settings.has_user_constraints();
        Problem {
            instance: &self.presolved.core,
            constraints: &self.core_constraints,
            settings: needs_settings.then_some(settings),
        }
    }

    /// Offers weights for the core or for the whole instance, and returns whether they are valid.
    fn offer(&self, weights: Weights, of_core: bool, congestion: Ratio, by: &str) -> bool {
        let lifted = if of_core {
            self.presolved.lift(&weights)
        } else {
            weights.clone()
        };
        let valid = self.board.offer(&lifted, by);
        let mut best = lock(&self.best_weights);
        if valid && best.as_ref().is_none_or(|(_, best)| congestion < *best) {
            *best = Some((
                if self.searches_core { weights } else { lifted },
                congestion,
            ));
        }
        valid
    }

    /// Gives a tree one turn, and returns whether it is closed. A tree that `proves` must not pass
    /// over a routing without valid weights; that routing's congestion caps the bound instead.
    fn search(&self, tree: &mut Tree, proves: bool, effort: u64, stop: Stop) -> bool {
        let cutoff = if proves {
            self.board.findings().cutoff()
        } else {
            self.board.findings().congestion()
        };
        if cutoff == Some(Ratio::ZERO) {
            return !proves;
        }
        cutoff
            .into_iter()
            .for_each(|cutoff| tree.lower_cutoff(cutoff));
        let nodes = tree.nodes();
        let event = tree.run(effort, stop);
        self.board
            .nodes
            .fetch_add(tree.nodes() - nodes, Ordering::Relaxed);
        let Event::Found(routing, weights) = event else {
            return matches!(event, Event::Refuted);
        };
        let congestion = routing.congestion(&self.presolved.core);
        if !weights.is_some_and(|weights| self.offer(weights, true, congestion, "tree")) {
            if proves {
                self.board.cap(congestion)
            } else {
                tree.set_aside(&routing)
            }
        }
        false
    }
}

/// Roughly the nanoseconds that shortest paths between all pairs take.
pub(super) fn all_pairs_work(instance: &Instance) -> u64 {
    (10_000 + instance.nodes().len() * instance.arcs().len() * 25 + instance.pairs().len() * 50)
        as u64
}

/// One thread's searches.
struct Worker<'a> {
    portfolio: &'a Portfolio<'a>,
    seed: u64,
    leads: bool,
    flow: Option<FlowBound<'a>>,
    search: WeightSearch<'a>,
    /// The best congestion that the weight search knows of, and whether it has the root's prices.
    adopted: Option<Ratio>,
    priced: bool,
    /// The weight search's work so far, and at its last success.
    searched: u64,
    last_success: u64,
    /// This thread's part of the shared tree.
    tree: Option<Tree<'a>>,
    probe: Option<Probe<'a>>,
    /// Looks for valid weights among the routings above a capped bound.
    rest: Option<Tree<'a>>,
}

impl<'a> Worker<'a> {
    /// Returns whether there is more to try.
    fn take_turn(&mut self, turn: u64, spent: u64, stop: Stop) -> bool {
        let (portfolio, core) = (self.portfolio, &*self.portfolio.presolved.core);
        let has_tree = portfolio.method != Method::LocalSearch && Tree::fits(core);
        let (claim, cutoff) = {
            let findings = portfolio.board.findings();
            (findings.claim, findings.cutoff())
        };
        let capped = claim >= Claim::refuting(cutoff) || portfolio.closed.load(Ordering::Relaxed);
        let opening = spent < 100 * all_pairs_work(core);
        if portfolio.method != Method::BranchAndCut || opening || capped || !has_tree {
            self.search_weights((turn as f64 * knob!("WSHARE", 1.0)) as u64, stop);
        }
        self.bound_root(turn, stop);
        if capped && knob!("WSHARE", 1.0) == 0.0 {
            return false;
        } //TUNE
        if capped {
            let exhausted = !has_tree || self.search_rest(turn, stop);
            return !exhausted
                || self.searched
                    < PATIENCE.min(20_000 * all_pairs_work(core)) + 4 * self.last_success;
        }
        // Setting up a tree costs about as much as this, and many runs end sooner.
        if has_tree && !stop.is_due() && spent >= all_pairs_work(core) * core.nodes().len() as u64 {
            self.search_tree((turn as f64 * knob!("TSHARE", 1.0)) as u64, stop);
            if self.flow.is_some() && spent > knob!("PROBE", 1e9) as u64 && !stop.is_due() {
                self.search_probe(turn, stop);
            }
        }
        true
    }

    fn bound_root(&mut self, effort: u64, stop: Stop) {
        let Portfolio {
            board,
            presolved,
            prices,
            ..
        } = self.portfolio;
        let Some(flow) = self
            .flow
            .as_mut()
            .filter(|flow| !flow.is_finished() && !stop.is_due())
        else {
            return;
        };
        let goal = board.findings().congestion();
        if let Some(bound) = flow.run(effort, goal, stop) {
            board.raise(&bound, &presolved.statements, "root prices");
        }
        if flow.is_settled() {
            flow.prices.clone_into(&mut lock(prices));
        }
    }

    fn search_weights(&mut self, effort: u64, stop: Stop) {
        if effort == 0 {
            return;
        } //TUNE
        let portfolio = self.portfolio;
        let better = |(_, congestion): &&(Weights, Ratio)| {
            self.adopted.is_none_or(|known| *congestion < known)
        };
        let news = lock(&portfolio.best_weights)
            .as_ref()
            .filter(better)
            .cloned();
        if let Some((weights, congestion)) = news {
            self.search.adopt(&weights, congestion);
            self.adopted = Some(congestion);
        }
        if !self.priced && portfolio.searches_core {
            let prices = lock(&portfolio.prices).clone();
            self.priced = !prices.is_empty();
            if self.priced {
                self.search.set_prices(&prices);
            }
        }
        self.searched += effort;
        let goal = portfolio.board.findings().bound();
        if let Some((weights, congestion)) = self.search.run(effort, goal, stop) {
            (self.adopted, self.last_success) = (Some(congestion), self.searched);
            portfolio.offer(
                weights,
                portfolio.searches_core,
                congestion,
                "weight search",
            );
        }
    }

    fn search_tree(&mut self, effort: u64, stop: Stop) {
        let portfolio = self.portfolio;
        let Portfolio {
            board,
            presolved,
            exchange,
            closed,
            ..
        } = portfolio;
        let new = || {
            Tree::new(
                portfolio.problem(self.leads),
                Arc::clone(exchange),
                Some(&presolved.names),
                self.seed,
            )
        };
        if portfolio.search(self.tree.get_or_insert_with(new), true, effort, stop)
            && !closed.swap(true, Ordering::Relaxed)
        {
            board.prove(
                Claim::refuting(exchange.cutoff()),
                exchange.take_proof(),
                "tree",
            );
        }
    }

    fn search_probe(&mut self, effort: u64, stop: Stop) {
        let portfolio = self.portfolio;
        let Portfolio {
            board, presolved, ..
        } = portfolio;
        let (bound, cutoff) = {
            let findings = board.findings();
            (findings.bound(), findings.cutoff())
        };
        if self
            .probe
            .as_ref()
            .is_none_or(|probe| probe.is_over(bound, cutoff))
        {
            let Some(plan) = Probe::plan(self.probe.as_ref(), &presolved.core, bound, cutoff)
            else {
                return;
            };
            let exchange = Arc::new(Exchange::new(board.start_proof(&presolved.statements), 1));
            let tree = Tree::new(
                portfolio.problem(false),
                Arc::clone(&exchange),
                Some(&presolved.names),
                self.seed,
            );
            if let Some(old) = self.probe.replace(Probe::new(plan, tree, exchange)) {
                portfolio.count(&old.tree);
            }
        }
        let Some(probe) = &mut self.probe else { return };
        probe.spent += effort;
        if portfolio.search(&mut probe.tree, true, effort, stop) {
            board.prove(
                Claim::refuting(probe.exchange.cutoff()),
                probe.exchange.take_proof(),
                "probe",
            );
        }
    }

    /// Returns whether there is nothing left for it to find.
    fn search_rest(&mut self, effort: u64, stop: Stop) -> bool {
        let portfolio = self.portfolio;
        // The feasibility LP does not count changed weights, so its answers would all be refused.
        let useless = !self.leads || portfolio.core_constraints.max_changes.is_some();
        useless
            || portfolio.search(
                self.rest
                    .get_or_insert_with(|| Tree::alone(portfolio.problem(false), self.seed)),
                false,
                effort,
                stop,
            )
    }
}

impl Statistics {
    fn add(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.conflicts += other.conflicts;
        self.lps += other.lps;
        self.feasibility_lps += other.feasibility_lps;
        self.root_lp_bound = self.root_lp_bound.or(other.root_lp_bound);
        for (family, count) in other.cuts {
            *self.cuts.entry(family).or_default() += count;
        }
    }
}
