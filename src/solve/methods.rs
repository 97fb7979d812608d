//! Gives the chosen method its options. Each leaves what it finds in the store.

use super::portfolio::PortfolioOptions;
use super::store::{Improver, Store};
use super::{Method, Settings, root, threads};
use crate::branch_and_cut::LpOptions;
use crate::iterative::{self, IterativeOptions, RerouteStep};
use crate::local_search::WeightSearch;
use crate::model::compact;
use crate::network::Solution;
use crate::presolve::Presolved;
use crate::proof::Claim;
use crate::realize::{self, Verdict};
use crate::stop::Stop;
use crate::tree_dp;

/// The rounds of the Lagrangian bound before a method that proves no bound itself. They get a
/// third of the time at most.
const ROOT_ROUNDS: u64 = 300;

/// What only one method reports.
#[derive(Default)]
pub(super) struct Extras {
    pub steps: Vec<RerouteStep>,
    pub floating_point_bound: Option<f64>,
}

/// Every pair must have a path within its bounds.
pub(super) fn run(store: &Store, settings: &Settings, stop: Stop) -> Extras {
    let presolved = &root::presolve(store);
    let mut extras = Extras::default();
    match settings.method {
        Method::TreeDp => dynamic_program(store, settings, presolved, stop),
        Method::Iterative => {
            root::raise_bounds(store, presolved, ROOT_ROUNDS, stop.share(3));
            extras.steps = reroute(store, settings, stop);
        }
        Method::Compact => {
            root::raise_bounds(store, presolved, ROOT_ROUNDS, stop.share(3));
            extras.floating_point_bound = compact_model(store, settings, stop);
        }
        method => search(store, settings, presolved, method, stop),
    }
    extras
}

/// The threads that were asked for, as far as memory has room for their weight searches.
pub(super) fn thread_count(store: &Store, settings: &Settings) -> usize {
    let asked = settings.thread_count();
    match WeightSearch::room(store.instance, store.constraints) {
        0 => store.note(
            "the weight search only tries random starts, since its trees would take too much memory",
        ),
        room if room < asked => {
            store.note(format!("{room} of {asked} threads search, since each needs much memory"));
            return room;
        }
        _ => {}
    }
    asked
}

fn search(store: &Store, settings: &Settings, presolved: &Presolved, method: Method, stop: Stop) {
    let options = PortfolioOptions {
        method,
        threads: thread_count(store, settings),
        seed: settings.seed,
        lp: LpOptions {
            usage: settings.lp,
            cuts: settings.cuts,
        },
    };
    store.findings().statistics.threads = options.threads;
    threads::search(store, presolved, options, stop);
}

fn reroute(store: &Store, settings: &Settings, stop: Stop) -> Vec<RerouteStep> {
    let options = IterativeOptions {
        constraints: store.constraints,
        start: settings.start.as_ref(),
        reroute_at_most: settings.reroute_at_most,
        seed: settings.seed,
    };
    let (goal, mut steps) = (store.findings().bound(), Vec::new());
    let mut on_step = |solution: &Solution, step| {
        store.offer(&solution.weights, Improver::Rerouting);
        steps.push(step);
    };
    if let Err(cause) = iterative::run(store.instance, &options, goal, stop, &mut on_step) {
        store.note(cause);
    }
    steps
}

/// Returns the MILP's bound, which proves nothing.
fn compact_model(store: &Store, settings: &Settings, stop: Stop) -> Option<f64> {
    let result = compact::solve(store.instance, settings.model_options(), stop);
    if let Some(solution) = result.solution {
        store.offer(&solution.weights, Improver::CompactModel);
    }
    result.note.into_iter().for_each(|note| store.note(note));
    store.findings().statistics.nodes = result.nodes;
    result.bound
}

fn dynamic_program(store: &Store, settings: &Settings, presolved: &Presolved, stop: Stop) {
    let (instance, constraints) = (store.instance, store.constraints);
    let result = tree_dp::solve(
        instance,
        constraints,
        None,
        tree_dp::Budget::default(),
        stop,
    );
    store.findings().statistics.states = result.states;
    let claim = match result.verdict {
        tree_dp::Verdict::Exhausted => {
            return store.note("the dynamic program reached its budget of states, memory or time");
        }
        tree_dp::Verdict::Infeasible => Claim::Infeasible,
        tree_dp::Verdict::Optimal(routing) => {
            let (paths, congestion): (Vec<_>, _) =
                (routing.paths().collect(), routing.congestion(instance));
            match realize::find_weights(instance, &paths, constraints, stop) {
                Verdict::Weights(weights) if store.offer(&weights, Improver::DynamicProgram) => {}
                _ => store.cap(congestion),
            }
            Claim::AtLeast(congestion)
        }
    };
    // Its tables are no proof that the checker can read, so the tree supplies one.
    if store.certifies {
        search(store, settings, presolved, Method::BranchAndCut, stop);
    }
    store.prove(claim, None, Improver::DynamicProgram);
}
