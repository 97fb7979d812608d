//! Chooses the pre-routed subproblems around a routing.
//!
//! A group of pairs cannot move while a pinned path contains its own, so it is freed together with
//! all such groups. Freed groups keep to a corridor of their own paths and the shortest detours
//! that the pinned paths allow, so the width of the whole network does not matter.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use bitvec::prelude::{BitVec, bitvec};
use itertools::Itertools;

use super::groups::Groups;
use super::subject::Subject;
use crate::network::{ArcId, Instance, Ratio};
use crate::tree_dp::{Commodity, DpProblem, Exhausted, Meter, Pinned};

/// Freed groups, and the arcs that they may use.
#[derive(Default)]
pub(super) struct Subproblem {
    pub groups: BTreeSet<usize>,
    corridor: BTreeSet<ArcId>,
}

/// Hands out subproblems, starting at the busiest arc.
pub(super) struct Neighbourhood<'a> {
    instance: &'a Instance,
    symmetric: bool,
    groups: &'a Groups<'a>,
    /// The paths of the groups.
    pinned: Pinned<'a>,
    /// By matrix, then by arc.
    loads: Vec<Vec<u64>>,
    arcs_left: std::vec::IntoIter<ArcId>,
    /// The groups on the current arc that are yet to be tried; the next is last.
    groups_left: Vec<usize>,
    tried: BitVec,
}

impl<'a> Neighbourhood<'a> {
    pub fn new(subject: Subject<'a>, groups: &'a Groups<'a>) -> Self {
        let (instance, symmetric) = (subject.instance, subject.constraints.symmetric);
        let loads = |matrix| groups.routing.loads(instance, matrix);
        let loads = (0..instance.matrix_count()).map(loads).collect_vec();
        Self {
            instance,
            symmetric,
            groups,
            pinned: Pinned::new(instance, &groups.paths, symmetric),
            arcs_left: busiest_arcs(instance, &loads).into_iter(),
            loads,
            groups_left: Vec::new(),
            tried: bitvec![0; groups.paths.len()],
        }
    }

    /// The next group to try. Long paths come first, as few others contain them.
    fn next_group(&mut self, meter: &mut Meter) -> Result<Option<usize>, Exhausted> {
        loop {
            while let Some(group) = self.groups_left.pop() {
                if !self.tried.replace(group, true) {
                    return Ok(Some(group));
                }
            }
            let Some(arc) = self.arcs_left.next().map(|arc| &self.instance[arc]) else {
                return Ok(None);
            };
            meter.spend(2 * self.pinned.cost(arc.from))?;
            let key = |&group: &usize| {
                let pairs = self.groups.pairs(group).iter();
                let volume: u64 = pairs.map(|&pair| self.instance.volume(0, pair)).sum();
                (self.groups.paths[group].len(), volume)
            };
            let groups = self.pinned.containing(arc.from, arc.to);
            self.groups_left = groups.sorted_by_cached_key(key).collect();
        }
    }

    /// Frees about `size` groups, which bring up to `detours` other paths each. The subproblem is
    /// smaller, or empty, when the groups or the budget run out.
    pub fn next(&mut self, size: usize, detours: usize, meter: &mut Meter) -> Subproblem {
        let mut subproblem = Subproblem::default();
        while subproblem.groups.len() < size
            && let Ok(Some(group)) = self.next_group(meter)
            && let Ok(added) = self.around(group, size.max(2), detours, meter)
        {
            subproblem.groups.extend(added.groups);
            subproblem.corridor.extend(added.corridor);
        }
        subproblem
    }

    /// The least subproblem in which `group` has a detour. It is empty if there is none of at most
    /// `size` groups.
    fn around(
        &mut self,
        group: usize,
        size: usize,
        detours: usize,
        meter: &mut Meter,
    ) -> Result<Subproblem, Exhausted> {
        let (source, target) = self.groups.ends(group);
        meter.spend(self.pinned.cost(source))?;
        let tied: BTreeSet<_> = self
            .pinned
            .containing(source, target)
            .take(size + 1)
            .collect();
        if tied.len() > size || tied.iter().any(|&other| self.groups.is_fixed(other)) {
            return Ok(Subproblem::default());
        }
        let found = self.releasing(&tied, |this| this.detours(group, detours, meter))?;
        if found.is_empty() {
            return Ok(Subproblem::default());
        }
        let own = tied.iter().flat_map(|&other| self.groups.paths[other]);
        let back = found.iter().filter_map(|&arc| self.instance[arc].reverse);
        let corridor = own
            .chain(&found)
            .copied()
            .chain(back.filter(|_| self.symmetric));
        Ok(Subproblem {
            corridor: corridor.collect(),
            groups: tied,
        })
    }

    fn releasing<T>(&mut self, groups: &BTreeSet<usize>, work: impl FnOnce(&Self) -> T) -> T {
        groups
            .iter()
            .for_each(|&group| self.pinned.set_released(group, true));
        let result = work(self);
        groups
            .iter()
            .for_each(|&group| self.pinned.set_released(group, false));
        result
    }

    /// A group with the arcs that the pinned paths leave it.
    fn commodity(&self, group: usize, meter: &mut Meter) -> Result<Commodity, Exhausted> {
        meter.spend(self.groups.pairs(group).len())?;
        let mut commodity = self.groups.commodity(group);
        commodity.find_arcs(self.instance, &self.pinned, meter)?;
        Ok(commodity)
    }

    /// The arcs of the `count` shortest other paths for a group.
    fn detours(
        &self,
        group: usize,
        count: usize,
        meter: &mut Meter,
    ) -> Result<Vec<ArcId>, Exhausted> {
        let (instance, own) = (self.instance, self.groups.paths[group]);
        let commodity = self.commodity(group, meter)?;
        let mut arcs = Vec::new();
        if commodity.arcs.len() <= own.len() {
            return Ok(arcs);
        }
        meter.spend(4 * commodity.arcs.len())?;
        let ways = commodity.shortest_ways(instance, |_| 1);
        let mut left = count;
        for &arc in commodity
            .arcs
            .iter()
            .sorted_by_key(|&&arc| ways.around(instance, arc))
        {
            if left == 0 || own.contains(&arc) || arcs.contains(&arc) {
                continue;
            }
            let walk = ways.walk_over(instance, arc);
            meter.spend(2 * walk.len())?;
            if instance.is_path(commodity.source, commodity.target, &walk)
                && commodity.may_take(instance, &walk)
            {
                arcs.extend(walk);
                left -= 1;
            }
        }
        Ok(arcs)
    }

    /// Hands the subproblem to `solve`, with a commodity for each of its groups.
    pub fn pose<T>(
        &mut self,
        subproblem: &Subproblem,
        meter: &mut Meter,
        solve: impl FnOnce(&DpProblem, &mut Meter) -> Result<T, Exhausted>,
    ) -> Result<T, Exhausted> {
        self.releasing(&subproblem.groups, |this| {
            let (mut commodities, mut loads) = (Vec::new(), this.loads.clone());
            for &group in &subproblem.groups {
                let mut commodity = this.commodity(group, meter)?;
                commodity
                    .arcs
                    .retain(|arc| subproblem.corridor.contains(arc));
                for (loads, &volume) in loads.iter_mut().zip(&commodity.volumes) {
                    for arc in this.groups.paths[group] {
                        loads[arc.index()] = loads[arc.index()].saturating_sub(volume);
                    }
                }
                commodities.push(commodity);
            }
            let problem = DpProblem {
                instance: this.instance,
                symmetric: this.symmetric,
                commodities: &commodities,
                pinned: &this.pinned,
                loads: &loads,
            };
            solve(&problem, meter)
        })
    }
}

/// The arcs with capacity, by falling utilisation. `loads` are by matrix, then by arc.
fn busiest_arcs(instance: &Instance, loads: &[Vec<u64>]) -> Vec<ArcId> {
    let utilisations = instance.arc_ids().filter_map(|arc| {
        let load = loads.iter().map(|loads| loads[arc.index()]).max()?;
        Some((Reverse(Ratio::new(load, instance[arc].capacity)?), arc))
    });
    itertools::sorted(utilisations)
        .map(|(_, arc)| arc)
        .collect()
}
