//! Why the price rule closed a node or ruled out an arc: the few literals that keep enough pairs on
//! paths that are dearer than at the root.

use super::arc_costs::ArcCosts;
use crate::branch_and_cut::distance::{CostClaim, Domain};
use crate::branch_and_cut::layout::{Layout, Lit};
use crate::branch_and_cut::trail::Trail;
use crate::network::PairId;
use crate::presolve::Choice;

/// One evaluation of the rule, kept while its deductions are on the trail.
pub(super) struct PriceBound {
    pub prices: Vec<u64>,
    /// The length of the trail when it was evaluated.
    pub position: usize,
    /// Each pair's cheapest path, in its [`ArcCosts`] units.
    costs: Vec<u64>,
    /// Left side minus right side.
    excess: i128,
    /// The pairs that pay more than at the root; found when the bound is first explained.
    rises: Option<Vec<Rise>>,
}

/// How much more a pair or a choice pays than at the root, and why.
struct Rise {
    /// The pair itself, or those of the choice that were cheaper at the root.
    pairs: Vec<PairId>,
    is_choice: bool,
    /// What each of them costs at least.
    cost: u64,
    amount: i128,
    premises: Option<Vec<Lit>>,
}

impl PriceBound {
    pub fn new(prices: Vec<u64>, position: usize, costs: Vec<u64>, excess: i128) -> Self {
        Self {
            prices,
            position,
            costs,
            excess,
            rises: None,
        }
    }

    /// The premises of a bound, or of the arc that it ruled out. Where the bound holds with room to
    /// spare, the pairs whose cost has risen least are counted at their root cost, and need none.
    pub fn explain(
        &mut self,
        layout: &Layout,
        trail: &Trail,
        domain: &mut Domain,
        arc_costs: &mut ArcCosts,
        lit: Option<Lit>,
        out: &mut Vec<Lit>,
    ) {
        let Self {
            prices,
            position,
            costs,
            excess,
            rises,
        } = self;
        let position = *position;
        arc_costs.set(layout, prices);
        let mut surplus = *excess - 1;
        let own = lit.map(|lit| layout.split(lit));
        if let Some((route, arc)) = own
            && let Some(pair) = layout.pair(route)
        {
            let steps = (-surplus)
                .unsigned_abs()
                .div_ceil(arc_costs.unit(pair).unsigned_abs());
            let need = costs[pair.index()] + steps as u64;
            let claim = CostClaim {
                route,
                via: Some(arc),
                need,
                position,
            };
            let reached = domain.explain(
                layout,
                trail,
                claim,
                arc_costs.select(layout, pair).exact,
                out,
            );
            surplus += arc_costs.unit(pair) * i128::from(reached - costs[pair.index()]);
        }
        for rise in rises.iter_mut().flatten() {
            let is_own = |&pair: &PairId| own.is_some_and(|own| own.0 == layout.pair_route(pair));
            if !rise.is_choice && rise.pairs.iter().any(is_own) {
                continue;
            }
            if rise.amount <= surplus {
                surplus -= rise.amount;
                continue;
            }
            out.extend_from_slice(rise.premises.get_or_insert_with(|| {
                let mut premises = Vec::new();
                for &pair in &rise.pairs {
                    let claim = CostClaim {
                        route: layout.pair_route(pair),
                        via: None,
                        need: rise.cost,
                        position,
                    };
                    let costs = arc_costs.select(layout, pair).exact;
                    domain.explain(layout, trail, claim, costs, &mut premises);
                }
                premises
            }));
        }
    }

    /// Lists the pairs and choices that pay more than at the root, least rise first, unless that
    /// has been done.
    pub fn find_rises(
        &mut self,
        layout: &Layout,
        trail: &Trail,
        domain: &mut Domain,
        arc_costs: &mut ArcCosts,
        choices: &[Choice],
    ) {
        if self.rises.is_some() {
            return;
        }
        arc_costs.set(layout, &self.prices);
        let (mut rises, mut at_root) = (Vec::new(), self.costs.clone());
        for (pair, least) in
            (layout.instance.pair_ids().zip(&mut at_root)).filter(|pair| *pair.1 > 0)
        {
            domain.load_root(layout, trail, layout.pair_route(pair));
            let exact = arc_costs.select(layout, pair).exact;
            let cost = std::mem::replace(
                least,
                domain.prepaid(exact) + domain.shortest(layout, exact),
            );
            if cost > *least {
                rises.push(Rise {
                    pairs: vec![pair],
                    is_choice: false,
                    cost,
                    amount: arc_costs.unit(pair) * i128::from(cost - *least),
                    premises: None,
                });
            }
        }
        for choice in choices {
            let (cost, least) = (choice.cheapest(&self.costs).0, choice.cheapest(&at_root).0);
            if cost > least {
                let cheaper = (choice.pairs.iter()).filter(|pair| at_root[pair.index()] < cost);
                rises.push(Rise {
                    pairs: cheaper.copied().collect(),
                    is_choice: true,
                    cost,
                    amount: i128::from(choice.volume) * i128::from(cost - least),
                    premises: None,
                });
            }
        }
        rises.sort_by_key(|rise| rise.amount);
        self.rises = Some(rises);
    }
}
