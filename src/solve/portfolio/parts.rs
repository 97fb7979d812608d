//! Trees on a part of the network around a bottleneck, with the rest relaxed.
//!
//! A cutoff that a part refutes is a bound for the whole. Where the gap comes from the few ways
//! through a tight cut, a dozen nodes show it, whatever the size of the network.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use fastrand::Rng;
use itertools::Itertools;

use super::shared::Portfolio;
use crate::bound::Grid;
use crate::branch_and_cut::{Event, Exchange, Tree, TreeProblem};
use crate::network::{ArcId, Constraints, Instance, Ratio, Routing, RowId};
use crate::paths::all_pairs_work;
use crate::presolve::{self, Part};
use crate::proof::Scope;
use crate::solve::store::Improver;
use crate::stop::Stop;
use crate::sync::lock;

/// The nodes that a part has beside the ends of its cut. A round tries each.
const SIZES: [usize; 5] = [4, 8, 13, 20, 30];
/// In round n, a tree gets n times this work at each cutoff, and this many cutoffs without news.
const BUDGET: u64 = 40_000_000;
const MAX_STALLS: u32 = 3;
/// After its n-th routing, the cutoff goes n times this share below it, so that the descent ends.
const STEP: f64 = 0.0005;
/// An attempt that leaves less than this share of the gap is a gain.
const GAIN: f64 = 0.9;
/// What it costs to choose and build a part, in shortest-path runs between all pairs.
const SET_UP_RUNS: u64 = 3;

pub(super) struct Parts<'a> {
    portfolio: &'a Portfolio<'a>,
    rng: Rng,
    attempts: usize,
    /// The effort that was granted, the work done, and the work done at the last gain.
    granted: u64,
    spent: u64,
    last_gain: u64,
}

impl<'a> Parts<'a> {
    pub fn new(portfolio: &'a Portfolio<'a>, seed: u64) -> Self {
        Self {
            portfolio,
            rng: Rng::with_seed(seed),
            attempts: 0,
            granted: 0,
            spent: 0,
            last_gain: 0,
        }
    }

    /// The work since the last gain.
    pub fn idle(&self) -> u64 {
        self.spent - self.last_gain
    }

    /// An attempt is not interrupted, so what it overspends is taken from later turns.
    pub fn run(&mut self, effort: u64, stop: Stop) {
        let Portfolio {
            store, presolved, ..
        } = self.portfolio;
        self.granted += effort;
        while self.spent < self.granted && !stop.is_due() {
            let (round, size) = (
                self.attempts / SIZES.len(),
                SIZES[self.attempts % SIZES.len()],
            );
            self.attempts += 1;
            self.spent += SET_UP_RUNS * all_pairs_work(&presolved.core);
            let gap = store.findings().gap();
            if let Some(part) = self.choose(round % 2 == 0, size) {
                self.search(&part, BUDGET * (1 + round as u64), stop);
            }
            if store.findings().gap() < GAIN * gap {
                self.last_gain = self.spent;
            }
        }
    }

    /// The part around the cut of the Lagrangian prices if `priced`, and else around a cut through
    /// one of the incumbent's busiest arcs.
    fn choose(&mut self, priced: bool, size: usize) -> Option<Part> {
        let Portfolio {
            store,
            presolved,
            prices,
            ..
        } = self.portfolio;
        let (whole, core) = (store.instance, &*presolved.core);
        let routing = store.findings().incumbent.as_ref()?.routing.clone();
        let priced = priced_cut(core, &lock(prices)).filter(|_| priced);
        let (matrix, cut) = priced.or_else(|| self.busy_cut(&routing))?;
        let mut in_cut = vec![false; whole.arcs().len()];
        (cut.iter()).for_each(|&arc| in_cut[presolved.original_arc(arc).index()] = true);
        let mut traffic = vec![0; whole.nodes().len()];
        for &(pair, volume) in whole.matrix_volumes(matrix) {
            let path = routing.path(pair);
            if path.iter().any(|arc| in_cut[arc.index()]) {
                traffic[whole[pair].source.index()] += volume;
                (path.iter()).for_each(|&arc| traffic[whole[arc].to.index()] += volume);
            }
        }
        let of_core = |node| traffic[presolved.original_node(node).index()];
        let traffic = core.node_ids().map(of_core).collect_vec();
        let nodes = presolve::around(core, &cut, &traffic, size, &mut self.rng);
        // Most of the network is better left to the tree on all of it.
        let is_small = 4 * nodes.len() <= 3 * core.nodes().len();
        let part = is_small.then(|| Part::new(core, matrix, nodes))?;
        part.filter(|part| Tree::fits(&part.instance))
    }

    /// A matrix, and a tight cut of the core through one of the arcs that it loads most.
    fn busy_cut(&mut self, routing: &Routing) -> Option<(usize, Vec<ArcId>)> {
        let (whole, presolved) = (self.portfolio.store.instance, self.portfolio.presolved);
        let core = &*presolved.core;
        let loads = (0..core.matrix_count()).map(|matrix| routing.loads(whole, matrix));
        let loads = loads.collect_vec();
        // The noise draws among the arcs that are about as busy.
        let utilisation = |row: RowId| {
            let arc = presolved.original_arc(core.row_arc(row));
            let load = loads[core.row_matrix(row)][arc.index()] as f64;
            load / core.row_capacity(row).max(1) as f64 * (1.0 + 0.003 * self.rng.f64())
        };
        let row = RowId::new(
            core.row_ids()
                .map(utilisation)
                .position_max_by(f64::total_cmp)?,
        );
        let matrix = core.row_matrix(row);
        Some((
            matrix,
            presolve::cut_through(core, matrix, core.row_arc(row)),
        ))
    }

    /// Lowers the cutoff from the incumbent's until the tree refutes it: below each routing that the
    /// part allows, and half way to the bound whenever `budget` brings no news. A clause that holds
    /// below one cutoff holds below a lower one, so nothing learnt is lost.
    pub fn search(&mut self, part: &Part, budget: u64, stop: Stop) {
        let portfolio = self.portfolio;
        let (store, presolved) = (portfolio.store, portfolio.presolved);
        let (constraints, grid) = (
            Constraints::default(),
            Grid::of(&presolved.core)[part.matrix],
        );
        let problem = TreeProblem {
            relaxed: Some((&part.choices, grid)),
            ..TreeProblem::new(&part.instance, &constraints)
        };
        let (reductions, ids) = &presolved.down_to(part);
        let scope = Scope {
            instance: &part.instance,
            reductions,
            ids: Some(ids),
        };
        let exchange = Arc::new(Exchange::new(store.start_proof(scope), 1));
        let mut tree = Tree::new(
            problem,
            Arc::clone(&exchange),
            Some(scope),
            self.rng.u64(..),
        );
        let (bound, mut cutoff) = {
            let findings = store.findings();
            (findings.bound(), findings.cutoff().unwrap_or_default())
        };
        let (mut routings, mut stalls) = (0, 0);
        while cutoff > bound && stalls < MAX_STALLS && !stop.is_due() {
            tree.lower_cutoff(cutoff);
            let aim = match tree.run(budget, stop) {
                Event::Refuted => {
                    portfolio.conclude(&exchange, Improver::Part);
                    break;
                }
                Event::Found(..) => {
                    routings += 1;
                    tree.flow_congestion().min(cutoff.to_f64()) * (1.0 - STEP * f64::from(routings))
                }
                Event::Paused => {
                    stalls += 1;
                    bound.to_f64().midpoint(cutoff.to_f64())
                }
            };
            // On a coarse grid the aim may round up to the same cutoff, and then one step less will do.
            let capacities = || part.instance.row_capacities();
            let allowed = |capacity| Ratio::new(grid.limit(capacity, Some(cutoff)), capacity);
            let rounded = grid
                .next_above(aim, capacities())
                .filter(|&next| next < cutoff);
            cutoff =
                (rounded.or_else(|| capacities().filter_map(allowed).max())).unwrap_or_default();
        }
        self.spent += tree.work();
        store.nodes.fetch_add(tree.nodes(), Ordering::Relaxed);
        portfolio.count(&tree);
    }
}

/// The matrix with the dearest row, and its arcs whose price is at least a tenth of that.
fn priced_cut(instance: &Instance, prices: &[f64]) -> Option<(usize, Vec<ArcId>)> {
    let rows = prices.iter().zip(instance.row_capacities());
    let worths = rows.map(|(price, capacity)| price * capacity as f64);
    let top = RowId::new(worths.position_max_by(f64::total_cmp)?);
    let matrix = instance.row_matrix(top);
    let price = |arc| prices[instance.row(matrix, arc).index()];
    let is_dear = |&arc: &ArcId| price(arc) > 0.1 * prices[top.index()];
    Some((matrix, instance.arc_ids().filter(is_dear).collect()))
}
