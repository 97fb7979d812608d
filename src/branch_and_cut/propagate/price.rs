//! The price rule, which is the Lagrangian bound within a node's domains: for any prices p ≥ 0
//! on the load rows,
//!
//! Σ over pairs of (volume × cheapest path under p) ≤ Σ over rows of (p × limit).
//!
//! It is valid because both sides bound Σ p × load: each pair pays at least its cheapest path, and
//! each load is within its limit. If the left side is greater, the node is empty. If it falls short
//! by some slack, a pair cannot use an arc that costs it more than that slack extra (reduced-cost
//! fixing). Floating point proposes the prices; the test is in integers.

use bitvec::vec::BitVec;

use super::arc_costs::ArcCosts;
use super::choice::Choices;
use super::price_bound::PriceBound;
use super::queue::Queue;
use crate::bound::{AugmentedLagrangian, Column};
use crate::branch_and_cut::distance::{Domain, FAR};
use crate::branch_and_cut::layout::{Layout, Lit};
use crate::branch_and_cut::trail::{Conflict, Propagated, Reason, Trail};
use crate::network::PairId;
use crate::presolve::Choice;

#[derive(Clone, Copy)]
struct Tuning {
    /// The penalty parameter of the augmented Lagrangian.
    penalty: f64,
    /// The price of the row with the largest multiplier. Coarse prices are 0 on most rows, which
    /// keeps explanations short.
    resolution: f64,
    /// Evaluations at a node.
    rounds: usize,
}

const PLAIN: Tuning = Tuning {
    penalty: 8.0,
    resolution: 100.0,
    rounds: 3,
};
/// No load rule sees a choice, so only well converged prices close such a node.
const WITH_CHOICES: Tuning = Tuning {
    penalty: 3.0,
    resolution: 500.0,
    rounds: 10,
};
/// Passes over the stored paths before each evaluation.
const SWEEPS: usize = 3;
/// The rounds that bring the flow of a complete routing near its best.
const SETTLING_ROUNDS: usize = 40;
/// The root gets this many times the rounds of another node.
const ROOT_FACTOR: usize = 5;

pub(in crate::branch_and_cut) struct PriceRule<'a> {
    pub(super) choices: Choices<'a>,
    pub(super) flow: AugmentedLagrangian,
    /// The most evaluations in one call below the root.
    pub rounds: usize,
    resolution: f64,
    arc_costs: ArcCosts,
    /// Pairs with a column that may have left their domain.
    stale: Queue,
    /// By pair and arc: whether a column may use it.
    crossed: BitVec,
    bounds: Vec<PriceBound>,
    prices: Vec<u64>,
    costs: Vec<u64>,
}

impl<'a> PriceRule<'a> {
    pub fn new(layout: &Layout, limits: &[u64], choices: &'a [Choice]) -> Self {
        let pairs = layout.instance.pairs().len();
        let Tuning {
            penalty,
            resolution,
            rounds,
        } = if choices.is_empty() {
            PLAIN
        } else {
            WITH_CHOICES
        };
        let mut stale = Queue::new(pairs);
        (0..pairs).for_each(|pair| stale.push(pair));
        Self {
            choices: Choices::new(choices, pairs),
            flow: AugmentedLagrangian::new(pairs + choices.len(), &positive(limits), penalty),
            rounds,
            resolution,
            arc_costs: ArcCosts::new(layout),
            stale,
            crossed: BitVec::repeat(false, pairs * layout.arcs),
            bounds: Vec::new(),
            prices: vec![0; limits.len()],
            costs: vec![0; pairs],
        }
    }

    pub fn work(&self) -> u64 {
        self.flow.work
    }

    pub fn set_limits(&mut self, limits: &[u64]) {
        self.flow.set_limits(&positive(limits));
    }

    /// Returns whether the pair's flow may have left its domain.
    #[inline]
    pub fn arc_assigned(&mut self, layout: &Layout, pair: PairId, arc: usize, used: bool) -> bool {
        if used || self.crossed[pair.index() * layout.arcs + arc] {
            self.stale.push(pair.index());
        }
        self.stale.contains(pair.index())
    }

    pub fn backtrack(&mut self, position: usize) {
        while self
            .bounds
            .pop_if(|bound| bound.position > position)
            .is_some()
        {}
    }

    /// The prices of the bound that a [`Reason::Price`] names.
    pub fn of(&self, bound: u32) -> &[u64] {
        &self.bounds[bound as usize].prices
    }

    /// Balances the flow for many rounds, whether or not it fits.
    pub fn settle(&mut self, layout: &Layout, trail: &Trail, domain: &mut Domain, limits: &[u64]) {
        for _ in 0..SETTLING_ROUNDS {
            self.flow.prices(self.resolution, &mut self.prices);
            self.evaluate(layout, trail, domain, limits);
            for _ in 0..SWEEPS {
                self.flow.update_multipliers();
                self.flow.sweep();
            }
        }
    }

    /// Runs only once the other rules are done, so that every pair has a path.
    pub fn propagate(
        &mut self,
        layout: &Layout,
        trail: &mut Trail,
        domain: &mut Domain,
        limits: &[u64],
    ) -> Propagated {
        self.repair(layout, trail, domain);
        let rounds = self.rounds * if trail.level() == 0 { ROOT_FACTOR } else { 1 };
        let mut excess = None;
        for _ in 0..rounds {
            for _ in 0..SWEEPS {
                // A flow that fits shows that no prices can close the node.
                if self.flow.peak() <= 1.0 {
                    return Ok(());
                }
                self.flow.update_multipliers();
                self.flow.sweep();
            }
            self.flow.prices(self.resolution, &mut self.prices);
            excess = Some(self.evaluate(layout, trail, domain, limits));
            if excess > Some(0) {
                break;
            }
        }
        let Some(excess) = excess else { return Ok(()) };
        let (reason, position) = (Reason::Price(self.bounds.len() as u32), trail.len());
        if excess <= 0 {
            self.fix(layout, trail, domain, excess.unsigned_abs(), reason)?;
        }
        if excess > 0 || trail.len() > position {
            let (prices, costs) = (self.prices.clone(), self.costs.clone());
            self.bounds
                .push(PriceBound::new(prices, position, costs, excess));
        }
        if excess > 0 {
            Err(Conflict { lit: None, reason })
        } else {
            Ok(())
        }
    }

    /// Moves the flow off the paths that have left their domains.
    fn repair(&mut self, layout: &Layout, trail: &Trail, domain: &mut Domain) {
        self.arc_costs.set(layout, &self.prices);
        while let Some(index) = self.stale.pop() {
            let pair = PairId::new(index);
            let route = layout.pair_route(pair);
            domain.load(layout, trail, route);
            let used = domain.used_arcs().count();
            let fits = |column: &Column| {
                arcs(layout, column).all(|arc| !trail.is_false(layout.lit(route, arc)))
                    && arcs(layout, column)
                        .filter(|&arc| domain.is_used(arc))
                        .count()
                        == used
            };
            let lost = self.flow.retain(index, fits);
            self.choices.retain(&mut self.flow, pair, fits);
            self.flow.work += 100;
            let crossed = &mut self.crossed[index * layout.arcs..][..layout.arcs];
            crossed.fill(false);
            let copies = self.choices.copies(&self.flow, pair).map(|copy| copy.0);
            (self.flow.columns[index].iter().chain(copies))
                .flat_map(|column| arcs(layout, column))
                .for_each(|arc| crossed.set(arc, true));
            if lost || self.flow.columns[index].is_empty() {
                domain.shortest(layout, self.arc_costs.select(layout, pair).with_hops);
                self.add_column(layout, domain, pair);
            }
        }
        self.choices.repair(&mut self.flow, &self.prices);
    }

    /// Stores the walk that `domain` has just found, together with the prepaid arcs.
    fn add_column(&mut self, layout: &Layout, domain: &Domain, pair: PairId) {
        let (source, target) = layout.ends(layout.pair_route(pair));
        let parent = |node: usize| (node != source).then(|| domain.parent[node] as usize);
        let walk = std::iter::successors(parent(target), |&arc| parent(layout.tail[arc]));
        let mut column = self.flow.blank();
        for arc in walk
            .filter(|&arc| !domain.is_used(arc))
            .chain(domain.used_arcs())
        {
            self.crossed.set(pair.index() * layout.arcs + arc, true);
            for matrix in 0..layout.instance.matrix_count() {
                let volume = layout.instance.volumes(matrix)[pair.index()];
                column.loads.push((layout.row(matrix, arc), volume as f64));
            }
        }
        self.flow.add(pair.index(), column);
    }

    /// The rule's left side minus its right side. Each cheaper path becomes a column.
    fn evaluate(
        &mut self,
        layout: &Layout,
        trail: &Trail,
        domain: &mut Domain,
        limits: &[u64],
    ) -> i128 {
        self.arc_costs.set(layout, &self.prices);
        let mut excess = -self
            .prices
            .iter()
            .zip(limits)
            .map(|(&p, &limit)| i128::from(p) * i128::from(limit))
            .sum::<i128>();
        for pair in layout.instance.pair_ids() {
            let costs = self.arc_costs.select(layout, pair);
            let columns = self.flow.columns[pair.index()].iter();
            let stored = columns
                .map(|column| arcs(layout, column).map(|arc| costs.exact[arc]).sum())
                .min()
                .unwrap_or(FAR);
            self.flow.work += 20;
            let mut cost = 0;
            if stored > 0 {
                domain.load(layout, trail, layout.pair_route(pair));
                cost = domain.prepaid(costs.exact);
                if cost < stored {
                    cost += ArcCosts::without_hops(domain.shortest(layout, costs.with_hops));
                }
            }
            self.costs[pair.index()] = cost;
            excess += self.arc_costs.unit(pair) * i128::from(cost);
            if cost < stored {
                self.add_column(layout, domain, pair);
            }
        }
        excess + (self.choices).evaluate(&mut self.flow, &self.prices, &self.costs)
    }

    /// Adds the premises of a bound, or of the arc that it ruled out.
    pub fn explain(
        &mut self,
        layout: &Layout,
        trail: &Trail,
        domain: &mut Domain,
        lit: Option<Lit>,
        bound: u32,
        out: &mut Vec<Lit>,
    ) {
        let bound = &mut self.bounds[bound as usize];
        bound.find_rises(layout, trail, domain, &mut self.arc_costs, self.choices.all);
        bound.explain(layout, trail, domain, &mut self.arc_costs, lit, out);
    }

    /// Reduced-cost fixing.
    fn fix(
        &mut self,
        layout: &Layout,
        trail: &mut Trail,
        domain: &mut Domain,
        slack: u128,
        reason: Reason,
    ) -> Propagated {
        for pair in layout.instance.pair_ids() {
            let unit = self.arc_costs.unit(pair).unsigned_abs();
            let costs = self.arc_costs.select(layout, pair);
            // A pair that can afford the dearest arc is seldom worth two searches.
            if unit * u128::from(costs.dearest) <= slack {
                continue;
            }
            let route = layout.pair_route(pair);
            domain.load(layout, trail, route);
            if domain.free_arcs().all(|arc| costs.exact[arc] == 0) {
                continue;
            }
            let most = domain.measure(layout, costs.exact) + (slack / unit) as u64;
            for arc in domain.free_arcs().filter(|&arc| costs.exact[arc] > 0) {
                if domain.through(layout, costs.exact, arc) > most {
                    trail.assign(!layout.lit(route, arc), reason)?;
                }
            }
        }
        Ok(())
    }
}

/// The arcs of a column: its rows of the first matrix.
pub(super) fn arcs(layout: &Layout, column: &Column) -> impl Iterator<Item = usize> {
    column
        .loads
        .iter()
        .map(|&(row, _)| row.index())
        .filter(|&row| row < layout.arcs)
}

fn positive(limits: &[u64]) -> Vec<f64> {
    limits
        .iter()
        .map(|&limit| (limit as f64).max(0.5))
        .collect()
}
