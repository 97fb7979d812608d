//! Why the price rule closed a node or ruled out an arc: the few literals that keep enough pairs on
//! paths that are dearer than at the root.

use super::arc_costs::ArcCosts;
use crate::branch_and_cut::distance::{CostClaim, Domain};
use crate::branch_and_cut::layout::{Layout, Lit};
use crate::branch_and_cut::trail::Trail;
use crate::network::PairId;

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

/// How much more a pair pays than at the root, and why.
struct Rise {
    pair: PairId,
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
        let rises =
            rises.get_or_insert_with(|| find_rises(layout, trail, domain, arc_costs, costs));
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
        for rise in rises {
            let route = layout.pair_route(rise.pair);
            if own.is_some_and(|(own, _)| own == route) {
                continue;
            }
            if rise.amount <= surplus {
                surplus -= rise.amount;
                continue;
            }
            out.extend_from_slice(rise.premises.get_or_insert_with(|| {
                let claim = CostClaim {
                    route,
                    via: None,
                    need: costs[rise.pair.index()],
                    position,
                };
                let mut premises = Vec::new();
                domain.explain(
                    layout,
                    trail,
                    claim,
                    arc_costs.select(layout, rise.pair).exact,
                    &mut premises,
                );
                premises
            }));
        }
    }
}

/// The pairs whose `costs` exceed those at the root, least rise first.
fn find_rises(
    layout: &Layout,
    trail: &Trail,
    domain: &mut Domain,
    arc_costs: &mut ArcCosts,
    costs: &[u64],
) -> Vec<Rise> {
    let mut rises = Vec::new();
    for (pair, &cost) in layout
        .instance
        .pair_ids()
        .zip(costs)
        .filter(|(_, cost)| **cost > 0)
    {
        domain.load_root(layout, trail, layout.pair_route(pair));
        let exact = arc_costs.select(layout, pair).exact;
        let at_root = domain.prepaid(exact) + domain.shortest(layout, exact);
        if cost > at_root {
            rises.push(Rise {
                pair,
                amount: arc_costs.unit(pair) * i128::from(cost - at_root),
                premises: None,
            });
        }
    }
    rises.sort_by_key(|rise| rise.amount);
    rises
}
