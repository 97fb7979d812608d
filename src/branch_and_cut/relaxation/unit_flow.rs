//! The cheapest unit of flow for one pair, in integers, by successive shortest paths.
//!
//! Costs may be negative and arcs may be forced, so the flow is a path and perhaps some cycles.

use super::domains::Domain;
use crate::network::{Instance, Pair};

/// A flow of 0 or 1 on each arc.
pub(super) struct UnitFlow<'a> {
    instance: &'a Instance,
    costs: &'a [i128],
    domains: Vec<Domain>,
    pub uses: Vec<bool>,
}

/// Distances in the residual network, each with the arc by which it was reached.
type Labels = Vec<Option<(i128, Option<usize>)>>;

impl<'a> UnitFlow<'a> {
    /// The cheapest flow within the domains. If there is none, the error marks nodes that must
    /// send out more than their arcs can carry.
    pub fn cheapest(
        instance: &'a Instance,
        pair: &Pair,
        costs: &'a [i128],
        domains: &[Domain],
    ) -> Result<Self, Vec<bool>> {
        // Filling the negative arcs first leaves no negative cycle.
        let filled =
            |(&domain, &cost)| domain == Domain::Used || domain == Domain::Free && cost < 0i128;
        let uses = domains.iter().zip(costs).map(filled).collect();
        let mut flow = Self {
            instance,
            costs,
            domains: domains.to_vec(),
            uses,
        };
        let mut surplus = vec![0i32; instance.nodes().len()];
        surplus[pair.source.index()] = 1;
        surplus[pair.target.index()] = -1;
        for (arc, _) in instance
            .arcs()
            .iter()
            .zip(&flow.uses)
            .filter(|(_, used)| **used)
        {
            surplus[arc.from.index()] -= 1;
            surplus[arc.to.index()] += 1;
        }
        while surplus.iter().any(|&surplus| surplus > 0) {
            let labels = flow.distances(|node| surplus[node] > 0);
            let short = (0..surplus.len()).filter(|&node| surplus[node] < 0);
            let Some((_, mut node)) = short.filter_map(|node| Some((labels[node]?.0, node))).min()
            else {
                return Err(labels.iter().map(Option::is_some).collect());
            };
            surplus[node] += 1;
            while let Some((_, Some(arc))) = labels[node] {
                node = flow.residual(arc).0;
                flow.uses[arc] = !flow.uses[arc];
            }
            surplus[node] -= 1;
        }
        Ok(flow)
    }

    pub fn cost(&self) -> i128 {
        self.costs
            .iter()
            .zip(&self.uses)
            .filter(|(_, used)| **used)
            .map(|(cost, _)| cost)
            .sum()
    }

    /// Multipliers of the flow rows, by node, which prove that no flow is cheaper.
    pub fn potentials(&self) -> impl Iterator<Item = i128> + use<> {
        self.distances(|_| true)
            .into_iter()
            .flatten()
            .map(|(distance, _)| distance)
    }

    /// The tail, head and cost of the way in which the flow on `arc` can change.
    fn residual(&self, arc: usize) -> (usize, usize, i128) {
        let ends = &self.instance.arcs()[arc];
        let (from, to, cost) = (ends.from.index(), ends.to.index(), self.costs[arc]);
        if self.uses[arc] {
            (to, from, -cost)
        } else {
            (from, to, cost)
        }
    }

    /// Bellman-Ford from all starts at once.
    fn distances(&self, is_start: impl Fn(usize) -> bool) -> Labels {
        let nodes = 0..self.instance.nodes().len();
        let mut labels: Labels = nodes
            .map(|node| is_start(node).then_some((0, None)))
            .collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for arc in (0..self.uses.len()).filter(|&arc| self.domains[arc] == Domain::Free) {
                let (from, to, cost) = self.residual(arc);
                if let Some((distance, _)) = labels[from]
                    && labels[to].is_none_or(|(known, _)| distance + cost < known)
                {
                    labels[to] = Some((distance + cost, Some(arc)));
                    changed = true;
                }
            }
        }
        labels
    }
}
