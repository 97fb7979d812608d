//! The pre-routed problem: commodities to route, beside paths that are pinned.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::budget::{Exhausted, Meter};
use super::pinned::Pinned;
use crate::network::{ArcId, Instance, NodeId, PairId, Ratio};

/// Traffic that takes one path.
#[derive(Clone, Debug)]
pub(crate) struct Commodity {
    pub source: NodeId,
    pub target: NodeId,
    /// By traffic matrix.
    pub volumes: Vec<u64>,
    pub max_delay: Option<u64>,
    pub max_hops: Option<u64>,
    /// The arcs that it may use, sorted. None enters its source or leaves its target.
    pub arcs: Vec<ArcId>,
}

impl Commodity {
    /// The demands of a pair, so far without arcs.
    pub fn of_pair(instance: &Instance, pair: PairId) -> Self {
        let matrices = 0..instance.matrix_count();
        Self {
            source: instance[pair].source,
            target: instance[pair].target,
            volumes: matrices.map(|m| instance.volume(m, pair)).collect(),
            max_delay: instance[pair].max_delay,
            max_hops: instance[pair].max_hops.map(u64::from),
            arcs: Vec::new(),
        }
    }

    pub fn is_bounded(&self) -> bool {
        self.max_delay.is_some() || self.max_hops.is_some()
    }

    pub fn allows(&self, delay: u64, hops: u64) -> bool {
        self.max_delay.is_none_or(|most| delay <= most)
            && self.max_hops.is_none_or(|most| hops <= most)
    }

    /// Whether a path has capacity throughout and is within the bounds.
    pub fn may_take(&self, instance: &Instance, path: &[ArcId]) -> bool {
        let delay = path.iter().map(|&arc| instance[arc].delay).sum();
        path.iter().all(|&arc| instance[arc].capacity > 0)
            && self.allows(delay, instance.hop_count(path) as u64)
    }

    /// Gives it the arcs that capacity, the pinned paths and its bounds leave.
    pub fn find_arcs(
        &mut self,
        instance: &Instance,
        pinned: &Pinned,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        meter.spend(pinned.cost(self.source) + pinned.cost(self.target))?;
        let entries = pinned.entries_from(self.source);
        let exits = pinned.exits_towards(self.target);
        let open = instance.arc_ids().filter(|&id| {
            let arc = &instance[id];
            arc.capacity > 0
                && arc.to != self.source
                && arc.from != self.target
                && entries[arc.to.index()].is_none_or(|entry| entry == id)
                && exits[arc.from.index()].is_none_or(|exit| exit == id)
        });
        self.arcs = open.collect();
        meter.spend((instance.arcs().len() + self.volumes.len() - 1) / 8 + 2 * self.arcs.len())?;
        let hops = |arc| instance.hops(arc).into();
        self.keep_within(instance, self.max_hops.unwrap_or(u64::MAX), hops);
        if let Some(most) = self.max_delay {
            self.keep_within(instance, most, |arc| instance[arc].delay);
        }
        meter.allocate(
            size_of::<Self>()
                + size_of_val(&self.volumes[..])
                + self.arcs.capacity() * size_of::<ArcId>(),
        )
    }

    fn keep_within(&mut self, instance: &Instance, most: u64, length: impl Fn(ArcId) -> u64) {
        let ways = self.shortest_ways(instance, &length);
        self.arcs.retain(|&arc| {
            let around = ways.around(instance, arc);
            around.is_some_and(|around| around + length(arc) <= most)
        });
    }

    /// Shortest paths over its arcs, from its source and to its target.
    pub fn shortest_ways(&self, instance: &Instance, length: impl Fn(ArcId) -> u64) -> Ways {
        let grow = |root: NodeId, forward: bool| {
            let mut tree: Vec<Option<Way>> = vec![None; instance.nodes().len()];
            let mut queue = BinaryHeap::from([Reverse((0, root, None))]);
            while let Some(Reverse((distance, node, arc))) = queue.pop() {
                if tree[node.index()].is_some() {
                    continue;
                }
                tree[node.index()] = Some(Way { distance, arc });
                let arcs = match forward {
                    true => instance.arcs_out(node),
                    false => instance.arcs_in(node),
                };
                for &arc in arcs
                    .iter()
                    .filter(|arc| self.arcs.binary_search(arc).is_ok())
                {
                    let next = if forward {
                        instance[arc].to
                    } else {
                        instance[arc].from
                    };
                    queue.push(Reverse((distance + length(arc), next, Some(arc))));
                }
            }
            tree
        };
        Ways {
            from_source: grow(self.source, true),
            to_target: grow(self.target, false),
        }
    }
}

#[derive(Clone, Copy)]
struct Way {
    distance: u64,
    /// The arc at this node that leads towards the root.
    arc: Option<ArcId>,
}

/// Two shortest-path trees of a commodity.
pub(crate) struct Ways {
    from_source: Vec<Option<Way>>,
    to_target: Vec<Option<Way>>,
}

impl Ways {
    /// The length of the shortest walk over `arc`, without that arc.
    pub fn around(&self, instance: &Instance, arc: ArcId) -> Option<u64> {
        let before = self.from_source[instance[arc].from.index()]?;
        Some(before.distance + self.to_target[instance[arc].to.index()]?.distance)
    }

    /// The shortest walk over `arc`. It may visit a node twice.
    pub fn walk_over(&self, instance: &Instance, arc: ArcId) -> Vec<ArcId> {
        let back = |&arc: &ArcId| self.from_source[instance[arc].from.index()]?.arc;
        let on = |&arc: &ArcId| self.to_target[instance[arc].to.index()]?.arc;
        let mut walk: Vec<_> = std::iter::successors(Some(arc), back).collect();
        walk.reverse();
        walk.extend(std::iter::successors(on(&arc), on));
        walk
    }
}

/// What the dynamic program solves.
pub(crate) struct DpProblem<'a> {
    pub instance: &'a Instance,
    pub symmetric: bool,
    pub commodities: &'a [Commodity],
    pub pinned: &'a Pinned<'a>,
    /// The traffic that is not the commodities', by matrix and then by arc.
    pub loads: &'a [Vec<u64>],
}

impl DpProblem<'_> {
    /// The utilisation of an arc in its worst matrix, when it also carries `volumes`.
    pub(super) fn utilisation(&self, arc: ArcId, volumes: &[u64]) -> Utilisation {
        let loads = self.loads.iter().zip(volumes);
        let loads = loads.map(|(loads, volume)| loads[arc.index()] + volume);
        Utilisation {
            load: loads.max().unwrap_or(0),
            capacity: self.instance[arc].capacity.max(1),
        }
    }
}

/// A [`Ratio`] that is not reduced, which saves a division for each entry.
#[derive(Clone, Copy, Debug)]
pub(super) struct Utilisation {
    load: u64,
    capacity: u64,
}

impl Utilisation {
    pub const ZERO: Self = Self {
        load: 0,
        capacity: 1,
    };
}

impl From<Ratio> for Utilisation {
    fn from(ratio: Ratio) -> Self {
        Self {
            load: ratio.numerator(),
            capacity: ratio.denominator(),
        }
    }
}

impl From<Utilisation> for Ratio {
    fn from(value: Utilisation) -> Self {
        Self::new(value.load, value.capacity).expect("a utilisation has a capacity")
    }
}

impl Ord for Utilisation {
    fn cmp(&self, other: &Self) -> Ordering {
        let scaled = u128::from(self.load) * u128::from(other.capacity);
        scaled.cmp(&(u128::from(other.load) * u128::from(self.capacity)))
    }
}

impl PartialOrd for Utilisation {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Utilisation {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Utilisation {}
