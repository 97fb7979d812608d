//! Refutes a box of weights by what it forces on all destinations in all states.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Cutoff;
use super::destination::Destination;
use super::domains::{Intervals, Range, Variable};
use super::forced::{Analysis, Forced};
use super::next_hops::refill;
use crate::network::{ArcId, Constraints, Instance, NodeId, Scenario};
use crate::stop::Stop;

/// A box, with as much as has been computed of what it forces.
#[derive(Clone)]
pub(super) struct Region {
    pub weights: Intervals,
    /// By state, then by target.
    pub forced: Vec<Option<Arc<Forced>>>,
}

impl Region {
    /// The same with another interval for one variable.
    ///
    /// Rule: a destination's result is kept if the variable's arcs are above their thresholds both
    /// before and after. They are then on no shortest path, so no distance depends on them.
    pub fn with(&self, variable: &Variable, range: Range) -> Self {
        let low = i64::from(range.low.min(self.weights.of(variable).0));
        let holds = |forced: &&Arc<Forced>| {
            variable
                .arcs
                .iter()
                .all(|arc| low > forced.threshold[arc.index()])
        };
        let forced = self
            .forced
            .iter()
            .map(|forced| forced.as_ref().filter(holds).cloned());
        let mut weights = self.weights.clone();
        weights.set(variable, range);
        Self {
            weights,
            forced: forced.collect(),
        }
    }
}

/// Why a box holds no weights that are wanted.
#[derive(Clone, Copy)]
pub(super) enum Conflict {
    /// At this place of [`Region::forced`].
    Fault(usize),
    /// At this place of [`Forced::loads`].
    Overload { state: usize, place: usize },
}

/// [`Stop`] came first.
pub(super) struct Stopped;

pub(super) struct Relaxation<'a> {
    pub analysis: Analysis<'a>,
    instance: &'a Instance,
    constraints: &'a Constraints,
    targets: Vec<NodeId>,
    /// By state, then by arc. The intact state is first.
    is_up: Vec<Vec<bool>>,
    /// Likewise, the members of each bundle that are up.
    members: Vec<Vec<u32>>,
    /// Like [`Region::forced`], and made when first needed.
    destinations: Vec<Option<Destination<'a>>>,
    /// The least scaled load that is too much, by state and then by arc.
    too_much: Vec<Vec<u64>>,
    /// The state of the last conflict, which is looked at first.
    suspect: usize,
    totals: Vec<u64>,
    next_poll: u64,
}

/// The nodes that some demand ends at.
pub(super) fn targets(instance: &Instance) -> Vec<NodeId> {
    instance
        .node_ids()
        .filter(|&node| !instance.pairs_to(node).is_empty())
        .collect()
}

impl<'a> Relaxation<'a> {
    pub fn new(instance: &'a Instance, constraints: &'a Constraints) -> Self {
        let states = std::iter::once(None).chain(constraints.survive.iter().map(Some));
        let members = Vec::from_iter(states.map(|state| Scenario::members(state, instance)));
        let up = |members: &Vec<u32>| members.iter().map(|&count| count > 0).collect();
        let is_up: Vec<_> = members.iter().map(up).collect();
        let targets = targets(instance);
        let mut this = Self {
            analysis: Analysis::new(instance, constraints),
            instance,
            constraints,
            destinations: (0..is_up.len() * targets.len()).map(|_| None).collect(),
            targets,
            is_up,
            too_much: vec![vec![u64::MAX; instance.arcs().len()]; members.len()],
            members,
            suspect: 0,
            totals: Vec::new(),
            next_poll: 0,
        };
        if let Some(limit) = constraints.max_intact {
            this.cap(Cutoff::AtMost(limit), true);
        }
        this
    }

    /// A box of which nothing is known yet.
    pub fn region(&self, weights: Intervals) -> Region {
        Region {
            weights,
            forced: vec![None; self.destinations.len()],
        }
    }

    /// From now on, loads that miss `cutoff` are conflicts.
    pub fn cap(&mut self, cutoff: Cutoff, only_intact: bool) {
        let (Cutoff::Below(ratio) | Cutoff::AtMost(ratio)) = cutoff;
        let least = |capacity: u64| {
            let product = BigInt::from(ratio.numerator()) * capacity * self.analysis.scale;
            let least = match cutoff {
                Cutoff::Below(_) => (product + ratio.denominator() - 1u8) / ratio.denominator(),
                Cutoff::AtMost(_) => product / ratio.denominator() + 1u8,
            };
            least.to_u64().unwrap_or(u64::MAX)
        };
        let arcs = self.instance.arcs().iter().enumerate();
        for (index, arc) in arcs.filter(|(_, arc)| arc.capacity > 0) {
            let whole = least(arc.capacity);
            let states = self.too_much.iter_mut().zip(&self.members);
            for (too_much, members) in states.take(if only_intact { 1 } else { usize::MAX }) {
                let is_reduced = (1..arc.members).contains(&members[index]);
                let reduced = is_reduced.then(|| least(arc.capacity_of(members[index])));
                too_much[index] = too_much[index].min(reduced.unwrap_or(whole));
            }
        }
    }

    fn too_much(&self, state: usize) -> &[u64] {
        &self.too_much[state]
    }

    fn places(&self, state: usize) -> std::ops::Range<usize> {
        state * self.targets.len()..(state + 1) * self.targets.len()
    }

    fn forced<'r>(
        &mut self,
        region: &'r mut Region,
        index: usize,
        stop: Stop,
    ) -> Result<&'r Forced, Stopped> {
        let work = self.analysis.paths.work;
        if work >= self.next_poll {
            if stop.is_due() {
                return Err(Stopped);
            }
            self.next_poll = work + 100_000;
        }
        Ok(region.forced[index].get_or_insert_with(|| {
            let (state, target) = (index / self.targets.len(), index % self.targets.len());
            let is_up = &self.is_up[state][..];
            let destination = self.destinations[index].get_or_insert_with(|| {
                let (failure, paths) = ((state > 0).then_some(is_up), &mut self.analysis.paths);
                Destination::new(
                    self.instance,
                    self.constraints,
                    self.targets[target],
                    failure,
                    paths,
                )
            });
            let members = &self.members[state];
            Arc::new(
                self.analysis
                    .run(destination, is_up, members, &region.weights),
            )
        }))
    }

    /// Whether `region` too has the conflict of `parent`, by computing as little as will show it.
    /// Leaving destinations out is safe, since none takes load away.
    pub fn inherits(
        &mut self,
        region: &mut Region,
        parent: &Region,
        conflict: Conflict,
        stop: Stop,
    ) -> Result<bool, Stopped> {
        let (state, place) = match conflict {
            Conflict::Fault(index) => return Ok(self.forced(region, index, stop)?.is_faulty),
            Conflict::Overload { state, place } => (state, place),
        };
        let load = |region: &Region, index: usize| {
            region.forced[index]
                .as_ref()
                .map_or(0, |forced| forced.loads[place])
        };
        let too_much = self.too_much(state)[place % self.instance.arcs().len()];
        let mut total: u64 = self.places(state).map(|index| load(region, index)).sum();
        let is_lost = |&index: &usize| region.forced[index].is_none() && load(parent, index) > 0;
        let mut lost: Vec<_> = self.places(state).filter(is_lost).collect();
        lost.sort_unstable_by_key(|&index| load(parent, index));
        while total < too_much
            && let Some(index) = lost.pop()
        {
            let forced = self.forced(region, index, stop)?;
            if forced.is_faulty {
                return Ok(true);
            }
            total += forced.loads[place];
        }
        Ok(total >= too_much)
    }

    /// A fault, or the worst overload of some state. Without one, `region` is computed in full.
    pub fn conflict(
        &mut self,
        region: &mut Region,
        stop: Stop,
    ) -> Result<Option<Conflict>, Stopped> {
        let size = self.instance.matrix_count() * self.instance.arcs().len();
        let first = self.suspect;
        for state in (first..self.is_up.len()).chain(0..first) {
            self.suspect = state;
            refill(&mut self.totals, size, 0);
            for index in self.places(state) {
                let forced = self.forced(region, index, stop)?;
                if forced.is_faulty {
                    return Ok(Some(Conflict::Fault(index)));
                }
                for (total, load) in self.totals.iter_mut().zip(&forced.loads) {
                    *total += load;
                }
                self.analysis.paths.work += 10 + size as u64 / 2;
            }
            let both = self.totals.iter().zip(self.too_much(state).iter().cycle());
            let over = both
                .enumerate()
                .filter(|(_, (total, too_much))| total >= too_much);
            let excess =
                over.map(|(place, (&total, &too_much))| (place, total as f64 / too_much as f64));
            if let Some((place, _)) = excess.max_by(|one, other| one.1.total_cmp(&other.1)) {
                return Ok(Some(Conflict::Overload { state, place }));
            }
        }
        self.suspect = first;
        Ok(None)
    }

    /// Whether, to each destination, all paths over possible next hops from one node have the same
    /// number of `arcs`. `region` is computed in full.
    pub fn uses_equally(&mut self, region: &Region, arcs: &[ArcId]) -> bool {
        let instance = self.instance;
        let mut all = region.forced.iter().zip(self.targets.iter().cycle());
        all.all(|(forced, &target)| {
            let Some(forced) = forced else { return false };
            self.analysis.paths.work += 8 * instance.arcs().len() as u64;
            let is_possible = |arc: &&ArcId| region.weights.is_possible(**arc, &forced.threshold);
            let mut counts = vec![None; instance.nodes().len()];
            counts[target.index()] = Some(0);
            let mut stack = vec![(target, 0)];
            while let Some((node, count)) = stack.pop() {
                for arc in instance.arcs_in(node).iter().filter(is_possible) {
                    let (tail, count) =
                        (instance[*arc].from, count + usize::from(arcs.contains(arc)));
                    match counts[tail.index()].replace(count) {
                        None => stack.push((tail, count)),
                        Some(other) if other != count => return false,
                        Some(_) => {}
                    }
                }
            }
            true
        })
    }
}
