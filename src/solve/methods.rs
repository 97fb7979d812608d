//! Runs the chosen method. Each leaves what it finds on the board.

use super::board::{Board, Claim};
use super::portfolio::{Portfolio, all_pairs_work};
use super::{Method, RerouteStep, SolveError};
use crate::bound::{self, LagrangianBound};
use crate::iterative;
use crate::model::compact;
use crate::network::{Instance, Ratio};
use crate::presolve::Presolved;
use crate::proof::Bound;
use crate::realize::{self, Verdict};
use crate::stop::Stop;
use crate::tree_dp;

/// What only one method reports.
#[derive(Default)]
pub(super) struct Extras {
    pub steps: Vec<RerouteStep>,
    pub floating_point_bound: Option<f64>,
}

/// Every pair must have a path within its bounds.
pub(super) fn run(board: &Board, stop: Stop) -> Result<Extras, SolveError> {
    let (instance, settings) = (board.instance, board.settings);
    let constraints = &settings.constraints;
    // Pinned paths and users' constraints name arcs and pairs that a reduction may remove.
    let reducible = constraints.fixed.is_empty() && !settings.has_user_constraints();
    let presolved = if reducible {
        Presolved::new(instance, constraints.symmetric)
    } else {
        Presolved::identity(instance)
    };
    let raise = |bound: &Bound, reductions: &str| board.raise(bound, reductions, "root bound");
    let mut extras = Extras::default();
    match settings.method {
        Method::TreeDp => dynamic_program(board, &presolved, stop),
        Method::Iterative => {
            root_bounds(&presolved, 300, stop, raise);
            let goal = board.findings().bound();
            let mut on_step = |solution: &crate::Solution, step| {
                board.offer(&solution.weights, "rerouting");
                extras.steps.push(step);
            };
            if let Err(cause) = iterative::run(instance, settings, goal, stop, &mut on_step) {
                board.note(cause);
            }
        }
        Method::Compact => {
            root_bounds(&presolved, 300, stop, raise);
            let result = compact::solve(instance, settings, stop).map_err(SolveError::Settings)?;
            if let Some(solution) = result.solution {
                board.offer(&solution.weights, "compact model");
            }
            result.note.into_iter().for_each(|note| board.note(note));
            board.findings().statistics.nodes = result.nodes;
            extras.floating_point_bound = result.bound;
        }
        method => search(board, &presolved, method, stop),
    }
    Ok(extras)
}

fn search(board: &Board, presolved: &Presolved, method: Method, stop: Stop) {
    root_bounds(presolved, 0, stop, |bound, reductions| {
        board.raise(bound, reductions, "root bound")
    });
    if let Some(current) = &board.settings.constraints.current {
        board.offer(current, "current weights");
    }
    if presolved.core.pairs().is_empty() && board.settings.constraints.max_changes.is_none() {
        board.offer(
            &presolved.lift(&vec![1; presolved.core.arcs().len()].into()),
            "presolve",
        );
    }
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = Some(board.settings.threads)
        .filter(|&threads| threads > 0)
        .unwrap_or_else(cores)
        .min(MAX_THREADS);
    board.findings().statistics.threads = threads;
    Portfolio::new(board, presolved, method, threads).run(stop);
}

/// Each thread holds its own tree, so more than this would cost memory for little gain.
const MAX_THREADS: usize = 32;

/// Reports the bounds that need no tree, each with the reductions that its proof rests on. The
/// prices get about `rounds` rounds.
fn root_bounds(
    presolved: &Presolved,
    rounds: u64,
    stop: Stop,
    mut report: impl FnMut(&Bound, &str),
) {
    presolved.floor.iter().for_each(|floor| report(floor, ""));
    let bottleneck = bound::bottleneck(&presolved.core, &presolved.names);
    let effort = rounds * all_pairs_work(&presolved.core);
    let flow = (effort > 0)
        .then(|| LagrangianBound::new(&presolved.core, &presolved.names).run(effort, None, stop));
    bottleneck
        .iter()
        .chain(&flow.flatten())
        .for_each(|bound| report(bound, &presolved.statements));
}

pub(super) fn lower_bound(instance: &Instance, stop: Stop) -> Ratio {
    let mut best = Ratio::ZERO;
    if bound::unroutable_pair(instance).is_none() {
        root_bounds(
            &Presolved::new(instance, false),
            10_000,
            stop,
            |bound, _| best = best.max(bound.congestion),
        );
    }
    best
}

fn dynamic_program(board: &Board, presolved: &Presolved, stop: Stop) {
    let (instance, constraints) = (board.instance, &board.settings.constraints);
    let result = tree_dp::solve(
        instance,
        constraints,
        None,
        tree_dp::Budget::default(),
        stop,
    );
    board.findings().statistics.states = result.states;
    let claim = match result.verdict {
        tree_dp::Verdict::Exhausted => {
            return board.note("the dynamic program reached its budget of states, memory or time");
        }
        tree_dp::Verdict::Infeasible => Claim::Infeasible,
        tree_dp::Verdict::Optimal(routing) => {
            let (paths, congestion): (Vec<_>, _) =
                (routing.paths().collect(), routing.congestion(instance));
            match realize::find_weights(instance, &paths, constraints, stop) {
                Verdict::Weights(weights) if board.offer(&weights, "dynamic program") => {}
                _ => board.cap(congestion),
            }
            Claim::AtLeast(congestion)
        }
    };
    // Its tables are no proof that the checker can read, so the tree supplies one.
    if board.settings.certificate.is_some() {
        search(board, presolved, Method::BranchAndCut, stop);
    }
    board.prove(claim, None, "dynamic program");
}
