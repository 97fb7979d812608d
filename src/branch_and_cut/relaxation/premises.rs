//! Completes the LP's multipliers to a refutation with few premises.
//!
//! Once the inequalities have their multipliers, the pairs are independent: each contributes the
//! cost of its cheapest flow, and the potentials of that flow are the multipliers of its flow rows.
//! So each pair can be relieved of every assumption that it does not need to stay expensive enough.

use itertools::Itertools;

use super::Combination;
use super::domains::{Domain, Domains};
use super::unit_flow::UnitFlow;
use crate::network::{Instance, Pair};
use crate::stop::Stop;

/// A refutation by the flow rows of one pair alone, if there is one.
pub(super) fn disconnection(domains: &Domains) -> Option<Combination> {
    let instance = domains.instance;
    let costs = vec![0; instance.arcs().len()];
    instance.pair_ids().find_map(|pair| {
        let stuck = UnitFlow::cheapest(
            instance,
            &instance[pair],
            &costs,
            &domains.all[domains.of(pair)],
        )
        .err()?;
        let nodes = instance.node_ids().filter(|node| stuck[node.index()]);
        let flows = nodes.map(|node| (pair, node, -1)).collect();
        Combination {
            flows,
            ..Combination::default()
        }
        .verified(domains)
    })
}

/// Adds flow rows and premises to multipliers of inequalities, if that refutes the node.
pub(super) fn explain(
    domains: &Domains,
    mut combination: Combination,
    stop: Stop,
) -> Option<Combination> {
    let instance = domains.instance;
    let sum = combination.sum(domains)?;
    let (mut slack, mut pairs) = (-sum.bound - 1, Vec::new());
    for id in instance.pair_ids() {
        let pair = PricedPair {
            instance,
            pair: &instance[id],
            costs: &sum.factors[domains.of(id)],
            domains: &domains.all[domains.of(id)],
        };
        let cost = pair.cheapest(pair.domains)?.cost();
        let gain = cost - pair.cheapest(&pair.without_assumptions())?.cost();
        slack += cost;
        pairs.push((gain, id, cost, pair));
    }
    // The slack goes first to the pairs that gain least from their assumptions.
    pairs.sort_by_key(|&(gain, ..)| gain);
    let mut needed = domains.clone();
    for (_, id, cost, pair) in pairs {
        if slack < 0 || stop.is_due() {
            return None;
        }
        let kept = pair.assumptions_for(cost - slack)?;
        let flow = pair.cheapest(&kept)?;
        slack -= cost - flow.cost();
        let potentials = instance
            .node_ids()
            .zip(flow.potentials())
            .filter(|&(_, potential)| potential != 0);
        combination
            .flows
            .extend(potentials.map(|(node, potential)| (id, node, potential)));
        needed.all[domains.of(id)].copy_from_slice(&kept);
    }
    combination.verified(&needed)
}

/// One pair, with a cost and a domain for each arc.
struct PricedPair<'a> {
    instance: &'a Instance,
    pair: &'a Pair,
    costs: &'a [i128],
    domains: &'a [Domain],
}

impl<'a> PricedPair<'a> {
    fn cheapest(&self, domains: &[Domain]) -> Option<UnitFlow<'a>> {
        UnitFlow::cheapest(self.instance, self.pair, self.costs, domains).ok()
    }

    fn without_assumptions(&self) -> Vec<Domain> {
        let relax = |&domain: &Domain| {
            if domain.is_assumed() {
                Domain::Free
            } else {
                domain
            }
        };
        self.domains.iter().map(relax).collect_vec()
    }

    /// Domains with a minimal set of the assumptions under which each flow costs `least` or more.
    fn assumptions_for(&self, least: i128) -> Option<Vec<Domain>> {
        let (mut kept, mut added) = (self.without_assumptions(), Vec::new());
        loop {
            let flow = self.cheapest(&kept)?;
            if flow.cost() >= least {
                break;
            }
            // A dear arc that must be used says most; a cheap one that must not be comes next.
            let rank = |arc: usize| match (self.domains[arc], flow.uses[arc]) {
                (Domain::Used, false) => {
                    Some((2 * u8::from(self.costs[arc] > 0), self.costs[arc], arc))
                }
                (Domain::Unused, true) => Some((1, -self.costs[arc], arc)),
                _ => None,
            };
            let (.., arc) = (0..kept.len()).filter_map(rank).max()?;
            kept[arc] = self.domains[arc];
            added.push(arc);
        }
        // The last one is needed, or the loop would have ended without it.
        for &arc in added.iter().rev().skip(1) {
            kept[arc] = Domain::Free;
            if self.cheapest(&kept)?.cost() < least {
                kept[arc] = self.domains[arc];
            }
        }
        Some(kept)
    }
}
