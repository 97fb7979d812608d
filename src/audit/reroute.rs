//! The paths and loads after a failure, from those of the intact network.
//!
//! Only a node with a shortest path over a failed arc changes its paths to a target. Those nodes'
//! distances are repaired and their traffic is moved; everything else stays as it was.

use super::limits::{DELAY, Faults, NO_CAPACITY, NO_PATH, PathLimits};
use super::loads::ArcLoads;
use super::shortest_paths::{ShortestPaths, Tree, UNREACHABLE};
use super::targets::{pairs_by_target, search};
use crate::network::{Arc, ArcId, Constraints, Instance, NodeId, PairId, Scenario, Ties};
use crate::stop::Meter;

/// About the steps that it takes to find one node's paths anew.
const STEPS_PER_REPAIR: usize = 4;

/// What the paths are held to after a failure.
#[derive(Clone, Copy)]
pub(super) enum Rules<'a> {
    /// One shortest path within the pair's own bounds.
    Unique,
    /// Those of [`Constraints::survive`], with the result of [`delay_lengths`].
    Survive(Option<&'a [u64]>),
}

/// The lengths under which a distance is the least delay over arcs with capacity. `None` if the
/// shortest paths themselves tell all that [`Rules::Survive`] needs.
pub(super) fn delay_lengths(instance: &Instance, constraints: &Constraints) -> Option<Vec<u64>> {
    let stretched = constraints.failure_stretch.is_some();
    let length = |arc: &Arc| match arc.capacity {
        0 => UNREACHABLE,
        _ if stretched => arc.delay,
        // Only being cut off matters, and with lengths of 0 each failure would touch every node.
        _ => 1,
    };
    let arcs = instance.arcs().iter();
    (stretched || arcs.clone().any(|arc| arc.capacity == 0)).then(|| arcs.map(length).collect())
}

/// A pair that a failure may have changed something for.
#[derive(Clone, Copy)]
pub(super) struct Rerouted {
    pub pair: PairId,
    pub limits: PathLimits,
    /// Just [`NO_PATH`] if it is cut off.
    pub faults: Faults,
    /// Its entry in [`Rerouter::inherited`].
    pub inherited: Faults,
}

/// What is kept of the intact network for one target.
struct Destination {
    tree: Tree,
    delay_tree: Tree,
    first_pair: usize,
    /// Of its pairs, in order.
    sources: Vec<NodeId>,
    /// The sources whose verdict may change though their paths do not: a failure may cut them off,
    /// or widen a delay bound that they miss.
    always_checked: Vec<NodeId>,
}

pub(super) struct Rerouter<'a> {
    /// Those of the last failure, or of the intact network before the first.
    pub loads: ArcLoads<'a>,
    /// By pair, its faults in the intact network that a failure leaves unless it reroutes the pair.
    pub inherited: Vec<Faults>,
    constraints: &'a Constraints,
    rules: Rules<'a>,
    paths: ShortestPaths<'a>,
    delays: Option<ShortestPaths<'a, u64>>,
    destinations: Vec<Destination>,
    pairs: Vec<PairId>,
    meter: Meter<'a>,
}

impl<'a> Rerouter<'a> {
    /// Routes the intact network, and shows `visit` each target's paths and pairs.
    /// `None` if the meter ran out.
    pub fn new(
        instance: &'a Instance,
        constraints: &'a Constraints,
        weights: &'a [u32],
        rules: Rules<'a>,
        meter: Meter<'a>,
        mut visit: impl FnMut(&ShortestPaths, &[PairId]),
    ) -> Option<Self> {
        let delays = match rules {
            Rules::Survive(Some(lengths)) => Some(ShortestPaths::new(instance, lengths)),
            _ => None,
        };
        let mut this = Self {
            loads: ArcLoads::new(instance),
            inherited: Vec::with_capacity(instance.pairs().len()),
            constraints,
            rules,
            paths: ShortestPaths::new(instance, weights),
            delays,
            destinations: Vec::new(),
            pairs: Vec::new(),
            meter,
        };
        let fails = matches!(rules, Rules::Unique) || !constraints.survive.is_empty();
        for pairs in pairs_by_target(instance) {
            this.meter.spend(instance.search_steps())?;
            search(&mut this.paths, &pairs);
            this.loads.add(&this.paths, &pairs, 1);
            visit(&this.paths, &pairs);
            if fails {
                this.keep_destination(&pairs);
            }
        }
        if fails {
            this.loads.checkpoint();
        }
        Some(this)
    }

    fn keep_destination(&mut self, pairs: &[PairId]) {
        let instance = self.paths.instance;
        let mut delay_tree = Tree::default();
        if let Some(delays) = &mut self.delays {
            delays.find_distances(self.paths.target);
            delay_tree = delays.tree();
        }
        let mut always_checked = Vec::new();
        for &pair in pairs {
            let (limits, mut faults) = self.judge(pair);
            if let Rules::Survive(_) = self.rules {
                let overflows =
                    self.constraints.failure_stretch.is_some() && limits.delay.is_none();
                if overflows || faults & (DELAY | NO_CAPACITY | NO_PATH) != 0 {
                    always_checked.push(instance[pair].source);
                }
                faults &= !(DELAY | NO_PATH);
            }
            self.inherited.push(faults);
        }
        self.destinations.push(Destination {
            tree: self.paths.tree(),
            delay_tree,
            first_pair: pairs[0].index(),
            sources: pairs.iter().map(|&pair| instance[pair].source).collect(),
            always_checked,
        });
    }

    /// The limits and the faults of a pair whose source is surveyed.
    #[inline]
    fn judge(&self, pair: PairId) -> (PathLimits, Faults) {
        let (instance, constraints) = (self.paths.instance, self.constraints);
        let source = instance[pair].source;
        let least = (self.delays.as_ref()).map(|delays| delays.distance[source.index()]);
        let limits = match self.rules {
            Rules::Unique => PathLimits::unique(instance, constraints, pair),
            Rules::Survive(_) => PathLimits {
                unique: constraints.ties == Ties::Forbid,
                delay: (least.filter(|&least| least != UNREACHABLE))
                    .zip(constraints.failure_stretch)
                    .and_then(|(least, factor)| instance.stretched(least, factor)),
                hops: None,
                total: constraints.max_path_weight,
            },
        };
        match least {
            Some(UNREACHABLE) => (limits, NO_PATH),
            _ => (limits, limits.faults(&self.paths, source)),
        }
    }

    /// Sets `loads` to those in `failure`, and shows `visit` the pairs concerned, in order.
    /// `None` if the meter ran out, after which nothing here has a meaning.
    pub fn fail(
        &mut self,
        failure: &Scenario,
        mut visit: impl FnMut(&ShortestPaths, Rerouted),
    ) -> Option<()> {
        self.meter.spend(self.destinations.len() + 1)?;
        let instance = self.paths.instance;
        let (down, reduced) = (failure.arcs(instance), failure.reduced(instance));
        // A bundle that loses a member takes a smaller share at a tie.
        let arcs = &Vec::from_iter(down.iter().copied().chain(reduced.iter().map(|one| one.0)));
        self.loads.roll_back();
        self.loads.reduce(&reduced);
        let mut destinations = std::mem::take(&mut self.destinations);
        for destination in &mut destinations {
            let always_checked = &destination.always_checked;
            if always_checked.is_empty() && !self.paths.uses(&destination.tree, arcs) {
                continue;
            }
            self.paths.swap(&mut destination.tree);
            let touched = self.paths.touch(arcs, always_checked).iter();
            let steps = STEPS_PER_REPAIR * touched.len();
            let found = touched.filter_map(|node| destination.sources.binary_search(node).ok());
            self.pairs.clear();
            (self.pairs).extend(found.map(|at| PairId::new(destination.first_pair + at)));
            if !self.pairs.is_empty() {
                self.pairs.sort_unstable();
                self.reroute(&down, &reduced, &mut destination.delay_tree, &mut visit);
            }
            self.paths.swap(&mut destination.tree);
            self.meter.spend(steps + self.paths.order.len())?;
        }
        self.destinations = destinations;
        Some(())
    }

    /// Moves the traffic of `self.pairs` off `arcs` and the lost members, and leaves the trees as they were.
    fn reroute(
        &mut self,
        arcs: &[ArcId],
        reduced: &[(ArcId, u32)],
        delay_tree: &mut Tree,
        visit: &mut impl FnMut(&ShortestPaths, Rerouted),
    ) {
        let instance = self.paths.instance;
        let mut pairs = std::mem::take(&mut self.pairs);
        let source = |&pair: &PairId| instance[pair].source;
        self.paths.survey(pairs.iter().map(source));
        self.loads.add(&self.paths, &pairs, -1);
        self.paths.take_down(arcs);
        self.paths.survey(pairs.iter().map(source));
        if let Some(delays) = &mut self.delays {
            delays.swap(delay_tree);
            delays.touch(arcs, &[]);
            delays.take_down(arcs);
        }
        pairs.retain(|&pair| {
            let (limits, faults) = self.judge(pair);
            let inherited = self.inherited[pair.index()];
            let rerouted = Rerouted {
                pair,
                limits,
                faults,
                inherited,
            };
            visit(&self.paths, rerouted);
            faults != NO_PATH
        });
        for &(arc, members) in reduced {
            self.paths.members[arc.index()] = members;
        }
        self.loads.add(&self.paths, &pairs, 1);
        for &(arc, _) in reduced {
            self.paths.members[arc.index()] = instance[arc].members;
        }
        self.paths.bring_up(arcs);
        if let Some(delays) = &mut self.delays {
            delays.bring_up(arcs);
            delays.swap(delay_tree);
        }
        self.pairs = pairs;
    }
}
