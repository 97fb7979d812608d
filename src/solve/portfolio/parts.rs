//! Trees on a part of the network around a bottleneck, with the rest relaxed.
//!
//! A cutoff that a part refutes is a bound for the whole. Where the gap comes from the few ways
//! through a tight cut, a dozen nodes show it, whatever the size of the network.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use fastrand::Rng;
use itertools::Itertools;

use super::shared::Portfolio;
use crate::bound::{Grid, round_up};
use crate::branch_and_cut::{Event, Exchange, Tree, TreeProblem};
use crate::network::{ArcId, Constraints, Instance, Ratio, Routing, RowId};
use crate::paths::all_pairs_work;
use crate::presolve::{self, Cut, CutSearch, Part};
use crate::proof::{Bound, Rule, Scope};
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
/// An attempt looks for cuts for as long again, plus its budget divided by this.
const CUT_DIVISOR: u64 = 4;
/// On a dense network one cut can take longer, and is broken off at this many times that work.
const MAX_OVERRUN: u64 = 4;
/// A cut starts at the arc that is busiest after a random rise by up to this share.
const FIRST_NOISE: f64 = 0.003;
const LATER_NOISE: f64 = 1.0;
/// A grown cut is tightened if it reaches this share of the bound.
const PROMISING: f64 = 0.6;

pub(super) struct Parts<'a> {
    portfolio: &'a Portfolio<'a>,
    rng: Rng,
    attempts: usize,
    /// The last cut that raised the bound, if it leaves nodes out.
    tightest: Option<Cut>,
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
            tightest: None,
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
        let store = self.portfolio.store;
        self.granted += effort;
        while self.spent < self.granted && !stop.is_due() {
            let gap = store.findings().gap();
            self.attempt(stop);
            if store.findings().gap() < GAIN * gap {
                self.last_gain = self.spent;
            }
        }
    }

    /// Looks for a tighter cut, and then searches one part. By rounds that lies around the tightest
    /// cut, a cut through one of the incumbent's busiest arcs, or the cut of the Lagrangian prices.
    fn attempt(&mut self, stop: Stop) -> Option<()> {
        let portfolio = self.portfolio;
        let core = &*portfolio.presolved.core;
        let round = self.attempts / SIZES.len();
        let size = SIZES[self.attempts % SIZES.len()];
        let budget = BUDGET * (1 + round as u64);
        let set_up = SET_UP_RUNS * all_pairs_work(core);
        self.attempts += 1;
        self.spent += set_up;
        let routing = (portfolio.store.findings().incumbent.as_ref()?.routing).clone();
        let busy = self.try_cuts(&routing, set_up + budget / CUT_DIVISOR, stop)?;
        let priced = || priced_cut(core, &lock(&portfolio.prices));
        let cut = match round % 4 {
            0 => self.tightest.clone().or_else(priced),
            2 => priced(),
            _ => None,
        };
        let part = self.around(&cut.unwrap_or(busy), size, &routing)?;
        self.search(&part, budget, stop);
        Some(())
    }

    /// Grows and tightens cuts from busy arcs for about `effort`, and proves those that beat the
    /// bound. Returns the first as it was grown, which is through one of the busiest.
    pub fn try_cuts(&mut self, routing: &Routing, effort: u64, stop: Stop) -> Option<Cut> {
        let Portfolio {
            store, presolved, ..
        } = self.portfolio;
        let core = &*presolved.core;
        let loads = (0..core.matrix_count()).map(|matrix| routing.loads(store.instance, matrix));
        let loads = loads.collect_vec();
        let draw = |rows: Vec<RowId>, noise: f64, rng: &mut Rng| {
            let utilisation = |&row: &RowId| {
                let arc = presolved.original_arc(core.row_arc(row));
                let load = loads[core.row_matrix(row)][arc.index()] as f64;
                load / core.row_capacity(row).max(1) as f64 * (1.0 + noise * rng.f64())
            };
            Some(
                rows[rows
                    .iter()
                    .map(utilisation)
                    .position_max_by(f64::total_cmp)?],
            )
        };
        let row = draw(core.row_ids().collect(), FIRST_NOISE, &mut self.rng)?;
        let matrix = core.row_matrix(row);
        let mut cuts = CutSearch::new(core, matrix, MAX_OVERRUN * effort, stop);
        let first = cuts.through(core.row_arc(row));
        let mut ratio = first.ratio;
        loop {
            if ratio >= PROMISING * store.findings().bound().to_f64() {
                let cut = cuts.tighten(&mut self.rng);
                self.prove(cut, stop);
            }
            if cuts.work >= effort || stop.is_due() {
                self.spent += cuts.work;
                return Some(first);
            }
            let rows = core.arc_ids().map(|arc| core.row(matrix, arc)).collect();
            let row = draw(rows, LATER_NOISE, &mut self.rng)?;
            ratio = cuts.through(core.row_arc(row)).ratio;
        }
    }

    /// Raises the bound to that of `cut`, if that is higher.
    fn prove(&mut self, cut: Cut, stop: Stop) -> Option<()> {
        let Portfolio {
            store, presolved, ..
        } = self.portfolio;
        let (core, known) = (&*presolved.core, store.findings().bound());
        if cut.ratio <= known.to_f64() {
            return None;
        }
        self.spent += all_pairs_work(core);
        let part = Part::new(core, cut.matrix, cut.ends.clone())?;
        let (prices, paid) = part.cut_prices(&cut.near);
        let (grid, meter) = (Grid::of(core)[cut.matrix], &mut stop.meter_with_grace());
        let bound = Bound {
            congestion: round_up(&part.instance, &[grid], &prices, paid, known, meter)?,
            rule: Rule::price(&prices),
        };
        let (reductions, ids) = &presolved.down_to(&part);
        let scope = Scope {
            instance: &part.instance,
            reductions,
            ids: Some(ids),
        };
        store.raise(bound, scope, Improver::Part);
        // The Lagrangian prices are at least as good a guide as a plain cut.
        self.tightest = Some(cut).filter(|cut| !cut.left_out.is_empty());
        Some(())
    }

    /// The part with `size` nodes beside the ends of `cut`.
    fn around(&mut self, cut: &Cut, size: usize, routing: &Routing) -> Option<Part> {
        let (whole, presolved) = (self.portfolio.store.instance, self.portfolio.presolved);
        let core = &*presolved.core;
        let mut in_cut = vec![false; whole.arcs().len()];
        (cut.arcs.iter()).for_each(|&arc| in_cut[presolved.original_arc(arc).index()] = true);
        let mut traffic = vec![0; whole.nodes().len()];
        for &(pair, volume) in whole.matrix_volumes(cut.matrix) {
            let path = routing.path(pair);
            if path.iter().any(|arc| in_cut[arc.index()]) {
                traffic[whole[pair].source.index()] += volume;
                (path.iter()).for_each(|&arc| traffic[whole[arc].to.index()] += volume);
            }
        }
        let of_core = |node| traffic[presolved.original_node(node).index()];
        let traffic = core.node_ids().map(of_core).collect_vec();
        let nodes = presolve::around(core, cut, &traffic, size, &mut self.rng);
        // Most of the network is better left to the tree on all of it.
        let is_small = 4 * nodes.len() <= 3 * core.nodes().len();
        let part = is_small.then(|| Part::new(core, cut.matrix, nodes))?;
        part.filter(|part| Tree::fits(&part.instance))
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

/// In the matrix with the dearest row, the arcs whose price is at least a tenth of that.
fn priced_cut(instance: &Instance, prices: &[f64]) -> Option<Cut> {
    let rows = prices.iter().zip(instance.row_capacities());
    let worths = rows.map(|(price, capacity)| price * capacity as f64);
    let top = RowId::new(worths.position_max_by(f64::total_cmp)?);
    let matrix = instance.row_matrix(top);
    let price = |arc| prices[instance.row(matrix, arc).index()];
    let is_dear = |&arc: &ArcId| price(arc) > 0.1 * prices[top.index()];
    let arcs = instance.arc_ids().filter(is_dear).collect();
    Some(Cut::of_arcs(instance, matrix, arcs))
}
