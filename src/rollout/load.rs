//! The traffic to one destination, split equally at ties, in fixed-point integers.
//!
//! Volumes are multiplied by a number with many small factors, so that splits come out even and
//! congestions compare exactly. A split that leaves a remainder is rounded down, and says so.

use std::cmp::Ordering;

use crate::network::{ArcId, Instance, NodeId, PairId};

/// A distance at which there is no path. Real ones are far smaller, and sums of three still fit.
pub(super) const UNREACHABLE: u64 = 1 << 62;

/// A set of the faults below.
pub(super) type Faults = u8;
/// A shortest path misses its delay bound.
const DELAY: Faults = 1;
/// A shortest path misses its hop limit.
const HOPS: Faults = 2;
/// A shortest path uses an arc without capacity.
const NO_CAPACITY: Faults = 4;
/// A path's total is above the protocol's limit, so routers discard it.
const PATH_TOTAL: Faults = 8;
/// The faults under which traffic does not arrive.
pub(super) const TRAFFIC_LOSS: Faults = NO_CAPACITY | PATH_TOTAL;

/// A fixed-point load over a capacity, which is not 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Utilisation {
    pub load: u128,
    pub capacity: u64,
}

impl Utilisation {
    pub const ZERO: Self = Self {
        load: 0,
        capacity: 1,
    };

    /// The load times `factor`, as its high 128 and low 64 bits.
    fn times(self, factor: u64) -> (u128, u64) {
        let low = u128::from(self.load as u64) * u128::from(factor);
        let high = (self.load >> 64) * u128::from(factor) + (low >> 64);
        (high, low as u64)
    }
}

impl Ord for Utilisation {
    fn cmp(&self, other: &Self) -> Ordering {
        self.times(other.capacity).cmp(&other.times(self.capacity))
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

/// What the demands to one destination put on the network.
#[derive(Clone, Default)]
pub(super) struct Flow {
    /// Loads, each with its position in a table by matrix and then by arc.
    pub loads: Vec<(usize, u128)>,
    pub faults: Vec<(PairId, Faults)>,
}

/// The worst of the shortest paths from a node.
#[derive(Clone, Copy, Default)]
struct Worst {
    delay: u64,
    hops: u32,
    lacks_capacity: bool,
}

/// Computes [`Flow`]s.
pub(super) struct Forwarder<'a> {
    instance: &'a Instance,
    max_path_weight: Option<u64>,
    /// The fixed-point value of one unit of volume.
    pub unit: u128,
    /// Whether any split so far left a remainder.
    pub rounded: bool,
    /// The nodes with a path, nearest first, each with its next hops as a range of `next_hops`.
    order: Vec<(u64, NodeId, std::ops::Range<usize>)>,
    next_hops: Vec<ArcId>,
    worst: Vec<Worst>,
    /// By node, the next hops that an arc into it stands for: 1, or for a LAN its own.
    ways: Vec<u32>,
    /// Traffic that is yet to be passed on; all zero between calls.
    waiting: Vec<u128>,
}

impl<'a> Forwarder<'a> {
    pub fn new(instance: &'a Instance, max_path_weight: Option<u64>) -> Self {
        let nodes = instance.nodes().len();
        Self {
            instance,
            max_path_weight,
            unit: unit(instance),
            rounded: false,
            order: Vec::new(),
            next_hops: Vec::new(),
            worst: vec![Worst::default(); nodes],
            ways: vec![1; nodes],
            waiting: vec![0; nodes],
        }
    }

    /// Fills `flow` with the traffic to `target`, given each node's `distance` to it.
    pub fn forward(&mut self, target: NodeId, weights: &[u32], distance: &[u64], flow: &mut Flow) {
        let instance = self.instance;
        flow.loads.clear();
        flow.faults.clear();
        let pairs = instance.pairs_to(target).map(PairId::new);
        if pairs.len() == 0 {
            return;
        }
        self.survey(weights, distance);
        let pairs = pairs.filter(|&pair| distance[instance[pair].source.index()] < UNREACHABLE);
        let faults = pairs.clone().map(|id| (id, self.faults(id, distance)));
        flow.faults.extend(faults.filter(|(_, kinds)| *kinds != 0));
        for matrix in 0..instance.matrix_count() {
            let volumes = instance.volumes(matrix);
            for pair in pairs.clone() {
                self.waiting[instance[pair].source.index()] =
                    self.unit * u128::from(volumes[pair.index()]);
            }
            for (_, node, hops) in self.order.iter().rev() {
                let mut share = std::mem::take(&mut self.waiting[node.index()]);
                if share == 0 {
                    continue;
                }
                let arcs = &self.next_hops[hops.clone()];
                let ways = |arc: &ArcId| match arcs.len() {
                    1 => 1,
                    _ => u128::from(self.ways[instance[*arc].to.index()] * instance[*arc].members),
                };
                if arcs.len() > 1 {
                    let (whole, parts) = (share, arcs.iter().map(ways).sum::<u128>());
                    share /= parts;
                    self.rounded |= share * parts != whole;
                }
                for &arc in arcs {
                    let share = share * ways(&arc);
                    self.waiting[instance[arc].to.index()] += share;
                    let row = matrix * weights.len() + arc.index();
                    flow.loads.push((row, share));
                }
            }
        }
    }

    fn survey(&mut self, weights: &[u32], distance: &[u64]) {
        let instance = self.instance;
        let nodes = instance.node_ids();
        let nodes = nodes.map(|node| (distance[node.index()], node, 0..0));
        self.order.clear();
        self.order.extend(nodes.filter(|node| node.0 < UNREACHABLE));
        // A LAN is as far as the routers that it hands over to, and must follow them all.
        (self.order).sort_unstable_by_key(|node| 2 * node.0 + u64::from(instance[node.1].lan));
        self.next_hops.clear();
        for (length, node, hops) in &mut self.order {
            let (start, mut worst) = (self.next_hops.len(), Worst::default());
            for &id in instance.arcs_out(*node) {
                let arc = &instance[id];
                if distance[arc.to.index()] + u64::from(weights[id.index()]) == *length {
                    self.next_hops.push(id);
                    let rest = self.worst[arc.to.index()];
                    worst.delay = worst.delay.max(rest.delay + arc.delay);
                    worst.hops = worst.hops.max(rest.hops + instance.hops(id));
                    worst.lacks_capacity |= rest.lacks_capacity || arc.capacity == 0;
                }
            }
            *hops = start..self.next_hops.len();
            self.worst[node.index()] = worst;
            if instance[*node].lan {
                self.ways[node.index()] = hops.len() as u32;
            }
        }
    }

    fn faults(&self, pair: PairId, distance: &[u64]) -> Faults {
        let pair = &self.instance[pair];
        let (worst, total) = (
            self.worst[pair.source.index()],
            distance[pair.source.index()],
        );
        let above = |value, limit: Option<u64>| u8::from(limit.is_some_and(|most| value > most));
        (DELAY * above(worst.delay, pair.max_delay))
            | (HOPS * above(worst.hops.into(), pair.max_hops.map(u64::from)))
            | (NO_CAPACITY * u8::from(worst.lacks_capacity))
            | (PATH_TOTAL * above(total, self.max_path_weight))
    }
}

/// A multiplier under which all volumes together fit 128 bits. Its factors are the primes up to the
/// largest degree, and a small one comes more often, as splits by it do.
fn unit(instance: &Instance) -> u128 {
    let volumes = instance.demands().iter().map(|d| u128::from(d.volume));
    let room = u128::MAX / volumes.sum::<u128>().max(1);
    let ways = |arc: &ArcId| match instance.enters_lan(*arc) {
        true => instance.arcs_out(instance[*arc].to).len(),
        false => instance[*arc].members as usize,
    };
    let degrees =
        (instance.node_ids()).map(|n| instance.arcs_out(n).iter().map(ways).sum::<usize>());
    // Beyond this, the product of the primes alone would not fit.
    let largest = degrees.max().unwrap_or(0).min(127) as u128;
    let primes = (2..=largest).filter(|&n| (2..n).all(|divisor| n % divisor != 0));
    let mut factors = Vec::from_iter(
        primes.flat_map(|prime| (0..128).map(move |earlier| ((2 * earlier + 1) * prime, prime))),
    );
    factors.sort_unstable();
    factors.iter().fold(1, |unit: u128, &(_, prime)| {
        let larger = unit.checked_mul(prime).filter(|&larger| larger <= room);
        larger.unwrap_or(unit)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utilisations_that_no_float_tells_apart_compare_exactly() {
        let of = |load, capacity| Utilisation { load, capacity };
        let (large, capacity) = (u128::MAX / 3, (1 << 59) + 1);
        assert!(of(large - 1, capacity) < of(large, capacity));
        assert!(of(3 * large - 1, 3 * capacity) < of(large, capacity));
        assert_eq!(of(3 * large, 3 * capacity), of(large, capacity));
    }
}
