//! Chooses the literal to branch on: the variable most active in recent conflicts, and failing
//! that the next arc of the largest pair without a path.
//!
//! The activities are VSIDS (Moskewicz and others 2001, "Chaff: engineering an efficient SAT
//! solver"), weighted by volume, since the path of a large pair decides more. In a part of a network,
//! where a pair's volume depends on the choices, that weighting is several times slower.

use std::cmp::{Ordering, Reverse};

use super::layout::{Layout, Lit};
use super::propagate::Propagator;
use crate::network::{PairId, Routing};
use crate::presolve::Choice;

/// The VSIDS decay: the weight of a conflict, relative to that of the next one.
const DECAY: f32 = 0.99;
/// A bump is the square root of this plus the route's volume over the mean.
const LEAST_VOLUME: f32 = 0.01;
/// In a part of a network, the flow's most divided literal takes this share of the decisions. On a
/// whole network that costs more than it saves.
const FLOW_SHARE: f64 = 0.03;

pub(super) struct Branching {
    /// The variables that have been in a conflict lately, with their activity.
    active: Vec<(Lit, f32)>,
    /// For each variable, 1 + its place in `active`, or 0.
    places: Vec<u32>,
    increment: f32,
    /// How much a conflict counts for each pair, and for a route without a demand.
    bumps: Vec<f32>,
    least_bump: f32,
    /// Pairs with a larger volume first.
    order: Vec<PairId>,
    /// Paths to try first.
    pub preferred: Option<Routing>,
    follows_flow: bool,
    random: fastrand::Rng,
    pub work: u64,
}

impl Branching {
    pub fn new(layout: &Layout, choices: &[Choice], seed: u64) -> Self {
        let instance = layout.instance;
        let mut chosen = vec![0; instance.pairs().len()];
        for choice in choices {
            let share = choice.volume / choice.pairs.len() as u64;
            (choice.pairs.iter()).for_each(|pair| chosen[pair.index()] += share);
        }
        let volume = |pair: PairId| {
            (0..instance.matrix_count())
                .map(|m| instance.volumes(m)[pair.index()] + chosen[pair.index()])
                .max()
        };
        let mut random = fastrand::Rng::with_seed(seed);
        let mut order: Vec<_> = instance.pair_ids().collect();
        random.shuffle(&mut order);
        order.sort_by_key(|&pair| Reverse(volume(pair)));
        let volumes = Vec::from_iter(instance.pair_ids().map(|p| volume(p).unwrap_or(0) as f32));
        let mean = volumes.iter().sum::<f32>().max(1.0) / volumes.len() as f32;
        let power = if choices.is_empty() { 0.5 } else { 0.0 };
        let bump = |volume: &f32| (LEAST_VOLUME + volume / mean).powf(power);
        Self {
            active: Vec::new(),
            places: vec![0; layout.variables()],
            increment: 1.0,
            bumps: volumes.iter().map(bump).collect(),
            least_bump: bump(&0.0),
            order,
            preferred: None,
            follows_flow: !choices.is_empty(),
            random,
            work: 0,
        }
    }

    pub fn bump(&mut self, layout: &Layout, lit: Lit) {
        let pair = layout.pair(layout.split(lit).0);
        let bump = pair.map_or(self.least_bump, |pair| self.bumps[pair.index()]);
        let place = &mut self.places[lit.variable()];
        if *place == 0 {
            self.active.push((lit.positive(), 0.0));
            *place = self.active.len() as u32;
        }
        // The noise breaks ties differently in each thread.
        let noise = 1.0 + 0.01 * self.random.f32();
        self.active[*place as usize - 1].1 += bump * self.increment * noise;
    }

    /// Decays all activities, and drops the variables whose activity has become negligible.
    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment < 100.0 {
            return;
        }
        self.active
            .iter()
            .for_each(|(lit, _)| self.places[lit.variable()] = 0);
        self.active.retain_mut(|(_, activity)| {
            *activity /= self.increment;
            *activity > 1e-4
        });
        self.increment = 1.0;
        for (index, (lit, _)) in self.active.iter().enumerate() {
            self.places[lit.variable()] = index as u32 + 1;
        }
    }

    /// `None` once every pair has its path.
    pub fn choose(&mut self, node: &Propagator) -> Option<Lit> {
        self.work += 2 * self.active.len() as u64;
        let (mut best, mut most) = (None, 0.0);
        for &(lit, activity) in &self.active {
            if activity > most && node.trail.value(lit).is_none() {
                (best, most) = (Some(lit), activity);
            }
        }
        if self.follows_flow && (best.is_none() || self.random.f64() < FLOW_SHARE) {
            self.work += 100 * self.order.len() as u64;
            let divided = (node.prices).most_divided(&node.layout, &node.trail, &node.loads.limits);
            best = divided.or(best);
        }
        match best {
            Some(lit) => Some(self.orient(node, lit)),
            None => self
                .order
                .iter()
                .find_map(|&pair| self.next_arc(node, pair)),
        }
    }

    /// How much of the pair's preferred path, or else of its splittable flow, passes the element.
    fn appeal(&self, node: &Propagator, pair: PairId, element: usize) -> f64 {
        let layout = &node.layout;
        match &self.preferred {
            Some(routing) => f64::from(
                routing
                    .path(pair)
                    .iter()
                    .any(|arc| layout.reaches(arc.index(), element)),
            ),
            None => node.prices.share(layout, pair, element),
        }
    }

    /// The side to try first: that of the preferred path, or else of the splittable flow.
    fn orient(&self, node: &Propagator, lit: Lit) -> Lit {
        let (route, element) = node.layout.split(lit);
        let pair = node.layout.pair(route);
        if pair.is_none_or(|pair| self.appeal(node, pair, element) > 0.3) {
            lit
        } else {
            !lit
        }
    }

    /// Extends the pair's known arcs along its preferred path, or else along the splittable flow.
    fn next_arc(&self, node: &Propagator, pair: PairId) -> Option<Lit> {
        let (layout, route) = (&node.layout, node.layout.pair_route(pair));
        let end = node
            .known_arcs(pair)
            .last()
            .map_or(layout.ends(route).0, |arc| layout.head[arc.index()]);
        let arcs = layout.leaving.arcs[end]
            .iter()
            .map(|&(arc, _)| arc as usize);
        let appeal = |arc: usize| {
            (
                self.appeal(node, pair, arc),
                node.prices.share(layout, pair, arc),
            )
        };
        arcs.filter(|&arc| node.trail.value(layout.lit(route, arc)).is_none())
            .max_by(|&a, &b| appeal(a).partial_cmp(&appeal(b)).unwrap_or(Ordering::Equal))
            .map(|arc| layout.lit(route, arc))
    }
}
