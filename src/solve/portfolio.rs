//! What the threads of a search share, and how their finds on the core reach the board.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::board::Board;
use super::worker::Worker;
use super::{LpUse, Method};
use crate::branch_and_cut::{Event, Exchange, Problem, Tree};
use crate::network::{Constraints, Instance, Ratio, Weights};
use crate::presolve::Presolved;
use crate::stop::Stop;
use crate::sync::lock;

/// The name under which the history lists the tree.
pub(super) const TREE: &str = "tree";
/// With a narrower range, the weights for the core may leave no room for the dropped arcs.
const AMPLE_RANGE: u32 = 256;

pub(super) struct Portfolio<'a> {
    pub board: &'a Board<'a>,
    pub presolved: &'a Presolved<'a>,
    pub method: Method,
    /// What the core's weights must meet, so that the lifted ones meet the user's constraints.
    pub core_constraints: Constraints,
    /// Whether the weight search works on the core, or on the whole instance.
    pub searches_core: bool,
    pub exchange: Arc<Exchange>,
    /// The best weights for the weight searches' instance, and the root's prices.
    pub best_weights: Mutex<Option<(Weights, Ratio)>>,
    pub prices: Mutex<Vec<f64>>,
    /// Raised when the shared tree is closed.
    pub closed: AtomicBool,
    pub threads: usize,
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
                let _ = std::thread::Builder::new()
                    .spawn_scoped(scope, move || Worker::new(self, index).run(stop));
            }
            Worker::new(self, 0).run(stop);
        });
    }

    pub fn count(&self, tree: &Tree) {
        self.board.findings().statistics.add(tree.statistics());
    }

    pub fn problem(&self, with_lp: bool) -> Problem<'_> {
        let settings = self.board.settings;
        let needs_settings =
            with_lp || settings.lp == LpUse::Always || settings.has_user_constraints();
        Problem {
            instance: &self.presolved.core,
            constraints: &self.core_constraints,
            settings: needs_settings.then_some(settings),
        }
    }

    /// Offers weights for the core or for the whole instance, and returns whether they are valid.
    pub fn offer(&self, weights: Weights, of_core: bool, congestion: Ratio, by: &str) -> bool {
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
    pub fn search(&self, tree: &mut Tree, proves: bool, effort: u64, stop: Stop) -> bool {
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
        if !weights.is_some_and(|weights| self.offer(weights, true, congestion, TREE)) {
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
