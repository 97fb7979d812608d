//! Runs the deduction rules to a fixed point, cheapest first, and explains what they deduced.

mod arc_costs;
mod choice;
mod degree;
mod load;
mod mirror;
mod path;
mod price;
mod price_bound;
mod price_flow;
mod queue;
pub(super) mod subpath;

use queue::Queue;

use super::clauses::{Clause, Clauses};
use super::distance::Domain;
use super::layout::{Layout, Lit};
use super::trail::{Conflict, Propagated, Reason, Trail};
use crate::network::{ArcId, Constraints, Instance, Pair, PairId};
use crate::presolve::Choice;
use crate::stop::Stop;

/// The current node of the search, with every rule's state.
pub(super) struct Propagator<'a> {
    pub layout: Layout<'a>,
    pub trail: Trail,
    pub clauses: Clauses,
    pub loads: load::LoadRule,
    pub prices: price::PriceRule<'a>,
    paths: path::PathRule,
    mirror: Option<mirror::Mirror>,
    domain: Domain,
    /// The first entry of the trail that the rules have not seen.
    head: usize,
    /// Changed routes that await the subpath rule.
    to_split: Queue,
    /// Changed routes that await the path rule. Without a demand it does not repay its cost.
    to_walk: Queue,
    work: u64,
}

impl<'a> Propagator<'a> {
    pub fn new(
        instance: &'a Instance,
        symmetric: bool,
        limits: Vec<u64>,
        choices: &'a [Choice],
    ) -> Self {
        let layout = Layout::new(instance);
        Self {
            trail: Trail::new(&layout),
            clauses: Clauses::new(&layout),
            prices: price::PriceRule::new(&layout, &limits, choices),
            loads: load::LoadRule::new(&layout, limits),
            paths: path::PathRule::new(&layout),
            mirror: symmetric.then(|| mirror::Mirror::new(&layout)).flatten(),
            domain: Domain::new(&layout),
            head: 0,
            to_split: Queue::new(layout.routes()),
            to_walk: Queue::new(layout.routes()),
            work: 0,
            layout,
        }
    }

    /// Roughly nanoseconds, counted without a clock so that runs repeat.
    pub fn work(&self) -> u64 {
        self.work + self.clauses.work + self.domain.work + self.prices.work()
    }

    /// Assigns what the problem itself says.
    pub fn assign_givens(&mut self, constraints: &Constraints) -> Propagated {
        let (layout, trail) = (&self.layout, &mut self.trail);
        let mut connected = Vec::new();
        for source in 0..layout.nodes {
            let reached =
                path::reachable(layout, trail, layout.route(source, source), source, true);
            for target in 0..layout.nodes {
                let route = layout.route(source, target);
                if target != source && reached >> target & 1 != 0 || layout.pair(route).is_some() {
                    connected.push(route);
                } else {
                    trail.disable(route);
                }
            }
        }
        let unusable: Vec<_> = (0..layout.arcs)
            .filter(|&arc| layout.instance.arcs()[arc].capacity == 0)
            .collect();
        for &route in &connected {
            let (source, target) = layout.ends(route);
            trail.assign(layout.visits(route, source), Reason::Given)?;
            trail.assign(layout.visits(route, target), Reason::Given)?;
            let backward = layout.entering.arcs[source]
                .iter()
                .chain(&layout.leaving.arcs[target]);
            let unusable = unusable
                .iter()
                .copied()
                .filter(|_| layout.pair(route).is_some());
            for arc in backward.map(|&(arc, _)| arc as usize).chain(unusable) {
                trail.assign(!layout.lit(route, arc), Reason::Given)?;
            }
        }
        // An arc out of a LAN weighs 0, so it is the shortest path unless it has a parallel one.
        let instance = layout.instance;
        for arc in instance.arc_ids().filter(|&arc| instance.leaves_lan(arc)) {
            let (lan, router) = (instance[arc].from, instance[arc].to);
            let is_parallel = |&other: &ArcId| other != arc && instance[other].to == router;
            if !instance.arcs_out(lan).iter().any(is_parallel) {
                let route = layout.route(lan.index(), router.index());
                trail.assign(layout.lit(route, arc.index()), Reason::Given)?;
            }
        }
        for pinned in &constraints.fixed {
            for arc in &pinned.arcs {
                trail.assign(
                    layout.lit(layout.pair_route(pinned.pair), arc.index()),
                    Reason::Given,
                )?;
            }
        }
        // This comes before the subpath rule, which must never split a path at a disabled route.
        connected
            .iter()
            .try_for_each(|&route| self.paths.propagate(layout, trail, &mut self.domain, route))
    }

    /// Only at the root: no deduction below it could be explained under the old limits.
    pub fn set_limits(&mut self, limits: Vec<u64>) {
        self.prices.set_limits(&limits);
        self.loads.set_limits(limits);
    }

    /// Balances the flow within the domains until it is near its best.
    pub fn settle_flow(&mut self) {
        (self.prices).settle(
            &self.layout,
            &self.trail,
            &mut self.domain,
            &self.loads.limits,
        );
    }

    /// Adds a clause that another tree has learnt.
    pub fn add_at_root(&mut self, mut clause: Clause) -> Propagated {
        if clause.lits.iter().any(|&lit| self.trail.is_true(lit)) {
            return Ok(());
        }
        clause.lits.retain(|&lit| !self.trail.is_false(lit));
        let (first, length) = (clause.lits.first().copied(), clause.lits.len());
        let reason = self.clauses.add(clause);
        match first {
            None => Err(Conflict { lit: None, reason }),
            Some(only) if length == 1 => self.trail.assign(only, reason),
            Some(_) => Ok(()),
        }
    }

    /// Deduces until nothing follows, a rule finds the node empty, or `stop` is due.
    pub fn propagate(&mut self, stop: Stop) -> Propagated {
        let mut next_poll = self.work + 1_000_000;
        loop {
            self.see_new_literals()?;
            let (layout, trail) = (&self.layout, &mut self.trail);
            self.loads.propagate(layout, trail)?;
            self.work += 8 * layout.nodes as u64;
            if self.work > next_poll {
                next_poll = self.work + 1_000_000;
                if stop.is_due() {
                    return Ok(());
                }
            }
            if self.head < trail.len() {
                continue;
            } else if let Some(route) = self.to_split.pop() {
                self.work += 12 * layout.nodes as u64;
                subpath::route_changed(layout, trail, route)?;
            } else if let Some(route) = self.to_walk.pop() {
                self.paths
                    .propagate(layout, trail, &mut self.domain, route)?;
            } else {
                self.prices
                    .propagate(layout, trail, &mut self.domain, &self.loads.limits)?;
                if self.head == trail.len() {
                    return Ok(());
                }
            }
        }
    }

    /// The rules that one literal triggers.
    fn see_new_literals(&mut self) -> Propagated {
        let (layout, trail) = (&self.layout, &mut self.trail);
        let mut last_route = usize::MAX;
        while let Some(entry) = trail.entries.get(self.head) {
            let (lit, position) = (entry.lit, self.head);
            self.head += 1;
            self.work += 40;
            let (route, element) = layout.split(lit);
            if route != last_route {
                last_route = route;
                self.to_split.push(route);
            }
            if let Some(pair) = layout.pair(route).filter(|_| element < layout.arcs) {
                let is_stale = (self.prices).arc_assigned(layout, pair, element, lit.contains());
                // A pair without bounds still has a path while its priced ones are untouched.
                let Pair {
                    max_delay,
                    max_hops,
                    ..
                } = layout.instance[pair];
                if is_stale || trail.level() == 0 || max_delay.is_some() || max_hops.is_some() {
                    self.to_walk.push(route);
                }
            }
            match (element < layout.arcs, lit.contains()) {
                (true, true) => {
                    if let Some(pair) = layout.pair(route) {
                        self.loads.arc_used(layout, pair, element, position);
                    }
                    degree::arc_used(layout, trail, lit)?;
                    subpath::arc_used(layout, trail, lit)?;
                }
                (true, false) => {
                    subpath::arc_unused(layout, trail, lit)?;
                    degree::arc_unused(layout, trail, route, element)?;
                }
                (false, false) => degree::node_avoided(layout, trail, lit)?,
                (false, true) => degree::node_visited(layout, trail, route, element - layout.arcs)?,
            }
            if let Some(mirror) = &self.mirror {
                mirror.propagate(layout, trail, lit)?;
            }
            self.clauses.propagate(trail, !lit)?;
        }
        Ok(())
    }

    pub fn backtrack(&mut self, level: usize) {
        if level < self.trail.level() {
            self.trail.backtrack(level);
            self.head = self.trail.len();
            self.to_split.clear();
            self.to_walk.clear();
            self.loads.backtrack(&self.layout, self.head);
            self.prices.backtrack(self.head);
        }
    }

    /// Adds the literals, all true before `position`, from which `reason` deduced `lit`, or from
    /// which it found the node empty.
    pub fn explain(
        &mut self,
        lit: Option<Lit>,
        reason: Reason,
        position: usize,
        out: &mut Vec<Lit>,
    ) {
        let (layout, trail) = (&self.layout, &self.trail);
        let deduced = (lit.unwrap_or(Lit::NONE), position);
        self.work += 30;
        match reason {
            Reason::Given | Reason::Decision => {}
            Reason::Clause(index) => {
                let lits = &self.clauses.all[index as usize].lits;
                self.work += 4 * lits.len() as u64;
                out.extend(
                    lits.iter()
                        .filter(|&&other| Some(other) != lit)
                        .map(|&other| !other),
                );
            }
            Reason::Degree { by, .. } | Reason::Hop { by, .. } | Reason::Mirror(by) => out.push(by),
            Reason::Support { node, leaving } => {
                degree::explain(layout, trail, deduced, (node.into(), leaving), out)
            }
            Reason::Subpath(premises) => {
                out.extend(premises.into_iter().filter(|&premise| premise != Lit::NONE))
            }
            Reason::Load(row) => self.loads.explain(layout, lit, row, out),
            Reason::Path(measure) => {
                self.paths
                    .explain(layout, trail, &mut self.domain, deduced, measure, out)
            }
            Reason::Price(bound) => {
                self.prices
                    .explain(layout, trail, &mut self.domain, lit, bound, out)
            }
        }
    }

    /// The pair's known arcs from its source on, as far as they go.
    pub fn known_arcs(&self, pair: PairId) -> impl Iterator<Item = ArcId> {
        let (layout, route) = (&self.layout, self.layout.pair_route(pair));
        let next = move |node: usize| {
            let mut arcs = layout.leaving.arcs[node]
                .iter()
                .map(|&(arc, _)| arc as usize);
            arcs.find(|&arc| self.trail.is_true(layout.lit(route, arc)))
        };
        std::iter::successors(next(layout.ends(route).0), move |&arc| {
            next(layout.head[arc])
        })
        .map(ArcId::new)
    }
}
