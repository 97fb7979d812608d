//! What the threads of a portfolio share, and how their finds on the core reach the store.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use crate::branch_and_cut::{Event, Exchange, LpOptions, LpUse, Tree, TreeProblem};
use crate::network::{Constraints, Ratio, Weights};
use crate::presolve::Presolved;
use crate::proof::Claim;
use crate::solve::store::{Improver, Store};
use crate::solve::{Method, root};
use crate::stop::Stop;
use crate::sync::lock;

/// With a narrower range, the weights for the core may leave no room for the dropped arcs.
const AMPLE_RANGE: u32 = 256;

#[derive(Clone, Copy)]
pub(in crate::solve) struct PortfolioOptions {
    /// [`Method::Auto`], [`Method::BranchAndCut`] or [`Method::LocalSearch`].
    pub method: Method,
    /// The number of workers, at least 1.
    pub threads: usize,
    pub seed: u64,
    pub lp: LpOptions,
}

pub(in crate::solve) struct Portfolio<'a> {
    pub store: &'a Store<'a>,
    pub presolved: &'a Presolved<'a>,
    pub options: PortfolioOptions,
    /// What the core's weights must meet, so that the lifted ones meet the user's constraints.
    pub core_constraints: Constraints,
    /// Whether the weight search works on the core, or on the whole instance.
    pub searches_core: bool,
    /// What the workers' trees share.
    pub exchange: Arc<Exchange>,
    /// Raised by the first of those trees to close.
    pub closed: AtomicBool,
    /// The best weights for the weight searches' instance, and the root's prices.
    pub best_weights: Mutex<Option<(Weights, Ratio)>>,
    pub prices: Mutex<Vec<f64>>,
    /// Weights that the weight searches should start from.
    pub suggestions: Mutex<Vec<Weights>>,
}

impl<'a> Portfolio<'a> {
    /// Gives the store the bounds and weights that need no search. `presolved` is of its instance.
    pub fn new(
        store: &'a Store<'a>,
        presolved: &'a Presolved<'a>,
        options: PortfolioOptions,
        stop: Stop,
    ) -> Self {
        let (constraints, core) = (store.constraints, &presolved.core);
        root::raise_bounds(store, presolved, 0, stop);
        if let Some(current) = &constraints.current {
            store.offer(current, Improver::CurrentWeights);
        }
        if core.pairs().is_empty() && constraints.max_changes.is_none() {
            let any = vec![1; core.arcs().len()].into();
            store.offer(&presolved.lift(&any, constraints), Improver::Presolve);
        }
        if options.method != Method::LocalSearch && !Tree::fits(core) {
            store.note(
                "the network is too large for a tree on all of it, so the bound is that of the root and of trees on its parts",
            );
        }
        let mut core_constraints = constraints.clone();
        let liftable = constraints.max_weight >= AMPLE_RANGE
            && constraints.max_path_weight.is_none()
            && !constraints.is_anchored()
            // The loads on the arcs of folded nodes count toward the cap.
            && constraints.max_intact.is_none();
        if presolved.is_reduced() && liftable {
            core_constraints.max_weight -= 1;
            let current = constraints.current.as_ref();
            core_constraints.current = current.map(|current| presolved.project(current));
        }
        let proof = store.start_proof(presolved.scope());
        Self {
            store,
            presolved,
            options,
            core_constraints,
            searches_core: liftable || !presolved.is_reduced(),
            exchange: Arc::new(Exchange::new(proof, options.threads)),
            closed: AtomicBool::new(false),
            best_weights: Mutex::default(),
            prices: Mutex::default(),
            suggestions: Mutex::default(),
        }
    }

    /// A tree on the core. It has the LP if `with_lp`, or if the options or the user's cuts need it.
    pub fn tree(&self, exchange: Arc<Exchange>, with_lp: bool, seed: u64) -> Tree<'_> {
        let (lp, user) = (self.options.lp, self.store.user);
        let problem = TreeProblem {
            instance: &self.presolved.core,
            constraints: &self.core_constraints,
            user,
            lp: (with_lp || lp.usage == LpUse::Always || !user.is_empty()).then_some(lp),
            relaxed: None,
        };
        Tree::new(problem, exchange, Some(self.presolved.scope()), seed)
    }

    /// Hands the next weight search a start. The search must be on the whole instance.
    pub fn suggest(&self, weights: &Weights) {
        lock(&self.suggestions).push(weights.clone());
    }

    /// Adds the work of a tree that is done with to the statistics.
    pub fn count(&self, tree: &Tree) {
        self.store.findings().statistics.add(tree.counters());
    }

    /// Offers weights for the core or for the whole instance, and returns whether they are valid.
    pub fn offer(&self, weights: Weights, of_core: bool, congestion: Ratio, by: Improver) -> bool {
        let lifted = if of_core {
            self.presolved.lift(&weights, self.store.constraints)
        } else {
            weights.clone()
        };
        let valid = self.store.offer(&lifted, by);
        let mut best = lock(&self.best_weights);
        if valid && best.as_ref().is_none_or(|(_, best)| congestion < *best) {
            *best = Some((
                if self.searches_core { weights } else { lifted },
                congestion,
            ));
        }
        valid
    }

    /// Gives a tree a turn toward a proof, and returns whether it is closed. It must not pass over
    /// a routing without valid weights; that routing's congestion caps the bound instead.
    pub fn refute(&self, tree: &mut Tree, effort: u64, stop: Stop) -> bool {
        let cutoff = self.store.findings().cutoff();
        if cutoff == Some(Ratio::ZERO) {
            return false;
        }
        match self.advance(tree, cutoff, effort, stop) {
            Event::Refuted => return true,
            Event::Found(routing, None) => self.store.cap(routing.congestion(&self.presolved.core)),
            Event::Found(..) | Event::Paused => {}
        }
        false
    }

    /// Gives a tree a turn toward a better incumbent, and returns whether none is left for it to
    /// find. It passes over routings without valid weights, so it proves nothing.
    pub fn improve(&self, tree: &mut Tree, effort: u64, stop: Stop) -> bool {
        let cutoff = self.store.findings().congestion();
        if cutoff == Some(Ratio::ZERO) {
            return true;
        }
        match self.advance(tree, cutoff, effort, stop) {
            Event::Refuted => return true,
            Event::Found(routing, None) => tree.set_aside(&routing),
            Event::Found(..) | Event::Paused => {}
        }
        false
    }

    /// Hands the store what the trees of `exchange` have proved by closing.
    pub fn conclude(&self, exchange: &Exchange, by: Improver) {
        let claim = Claim::refuting(exchange.cutoff());
        self.store.prove(claim, exchange.take_proof(), by);
    }

    /// Runs the tree and offers what it finds. The event has weights only if they are valid.
    fn advance(&self, tree: &mut Tree, cutoff: Option<Ratio>, effort: u64, stop: Stop) -> Event {
        if let Some(cutoff) = cutoff {
            tree.lower_cutoff(cutoff);
        }
        let nodes = tree.nodes();
        let mut event = tree.run(effort, stop);
        self.store
            .nodes
            .fetch_add(tree.nodes() - nodes, Ordering::Relaxed);
        if let Event::Found(routing, weights) = &mut event {
            let congestion = routing.congestion(&self.presolved.core);
            weights
                .take_if(|weights| !self.offer(weights.clone(), true, congestion, Improver::Tree));
        }
        event
    }
}
