//! The network under the weights of the moment. A change recomputes only the destinations that it
//! affects.

use super::change::{Change, repair};
use super::load::{Faults, Flow, Forwarder, UNREACHABLE, Utilisation};
use crate::network::{ArcId, Instance};
use crate::stop::Stop;

/// The exponent in [`Measure::pressure`]: high enough that the busiest arcs decide.
const PRESSURE_EXPONENT: i32 = 8;

/// How the network fares under some weights.
#[derive(Clone, Copy)]
pub(super) struct Measure {
    pub congestion: Utilisation,
    /// The faults that were not excused.
    pub faults: Faults,
    /// The sum of a power of all utilisations. It guides the search, and decides nothing.
    pub pressure: f64,
}

pub(super) struct Routes<'a> {
    instance: &'a Instance,
    pub max_path_weight: Option<u64>,
    pub weights: Vec<u32>,
    /// By destination, then by node.
    distances: Vec<Vec<u64>>,
    /// By destination.
    flows: Vec<Flow>,
    /// By matrix, then by arc.
    loads: Vec<u128>,
    /// By pair, the faults that no order is to blame for.
    pub excused: Vec<Faults>,
    pub forwarder: Forwarder<'a>,
    /// The effort so far, in visits to a node or an arc.
    pub work: u64,
}

impl<'a> Routes<'a> {
    /// Routes all traffic and excuses the faults that it has; `None` if stopped.
    pub fn new(
        instance: &'a Instance,
        max_path_weight: Option<u64>,
        weights: &[u32],
        stop: Stop,
    ) -> Option<Self> {
        let mut routes = Self {
            instance,
            max_path_weight,
            weights: weights.to_vec(),
            distances: Vec::new(),
            flows: Vec::new(),
            loads: vec![0; instance.matrix_count() * weights.len()],
            excused: vec![0; instance.pairs().len()],
            forwarder: Forwarder::new(instance, max_path_weight),
            work: 0,
        };
        for target in instance.node_ids() {
            if stop.is_due() {
                return None;
            }
            let others = Vec::from_iter(instance.node_ids().filter(|&node| node != target));
            let mut distance = vec![UNREACHABLE; instance.nodes().len()];
            distance[target.index()] = 0;
            repair(instance, weights, &others, &mut distance);
            let mut flow = Flow::default();
            (routes.forwarder).forward(target, weights, &distance, &mut flow);
            replace(&mut routes.loads, &Flow::default(), &flow);
            for &(pair, faults) in &flow.faults {
                routes.excused[pair.index()] = faults;
            }
            routes.distances.push(distance);
            routes.flows.push(flow);
        }
        Some(routes)
    }

    /// Prepares to move `arc` to `weight`. The result holds until another arc is set.
    pub fn change(&mut self, arc: ArcId, weight: u32) -> Change<'a> {
        let instance = self.instance;
        let change = Change::new(instance, &mut self.weights, &self.distances, arc, weight);
        self.count(&change, 1);
        change
    }

    /// Completes the change.
    pub fn apply(&mut self, change: &Change) {
        self.weights[change.arc.index()] = change.to;
        let mut flow = Flow::default();
        for affected in &change.affected {
            let target = affected.target;
            let distance = &mut self.distances[target.index()];
            for node in self.instance.node_ids() {
                distance[node.index()] = change.distance(affected, node, change.to);
            }
            (self.forwarder).forward(target, &self.weights, distance, &mut flow);
            replace(&mut self.loads, &self.flows[target.index()], &flow);
            std::mem::swap(&mut self.flows[target.index()], &mut flow);
        }
        self.count(change, self.instance.matrix_count());
    }

    pub fn set(&mut self, arc: ArcId, weight: u32) {
        let change = self.change(arc, weight);
        self.apply(&change);
    }

    /// The network as it is.
    pub fn measure(&self) -> Measure {
        let faults = self.flows.iter().fold(0, |all, f| all | self.blame(f));
        self.summarise(&self.loads, faults)
    }

    /// The network as it would be with the changing arc at `weight`.
    pub fn measure_at(&mut self, change: &Change, weight: u32) -> Measure {
        self.weights[change.arc.index()] = weight;
        let (mut loads, mut faults) = (self.loads.clone(), 0);
        let (mut flow, mut distance) = (Flow::default(), Vec::new());
        let mut affected = change.affected.iter().peekable();
        for (target, old) in self.instance.node_ids().zip(&self.flows) {
            let Some(affected) = affected.next_if(|next| next.target == target) else {
                faults |= self.blame(old);
                continue;
            };
            let nodes = self.instance.node_ids();
            distance.clear();
            distance.extend(nodes.map(|node| change.distance(affected, node, weight)));
            (self.forwarder).forward(target, &self.weights, &distance, &mut flow);
            replace(&mut loads, old, &flow);
            faults |= self.blame(&flow);
        }
        self.weights[change.arc.index()] = change.from;
        self.count(change, self.instance.matrix_count());
        self.summarise(&loads, faults)
    }

    fn blame(&self, flow: &Flow) -> Faults {
        let faults = flow.faults.iter();
        faults.fold(0, |all, (pair, own)| {
            all | own & !self.excused[pair.index()]
        })
    }

    fn summarise(&self, loads: &[u128], faults: Faults) -> Measure {
        let (mut congestion, mut pressure) = (Utilisation::ZERO, 0.0);
        let capacities = self.instance.arcs().iter().map(|arc| arc.capacity);
        for (&load, capacity) in loads.iter().zip(capacities.cycle()) {
            if load > 0 && capacity > 0 {
                let utilisation = Utilisation { load, capacity };
                congestion = congestion.max(utilisation);
                pressure += self.approximate(utilisation).powi(PRESSURE_EXPONENT);
            }
        }
        Measure {
            congestion,
            faults,
            pressure,
        }
    }

    pub fn approximate(&self, utilisation: Utilisation) -> f64 {
        utilisation.load as f64 / (self.forwarder.unit as f64 * utilisation.capacity as f64)
    }

    fn count(&mut self, change: &Change, passes: usize) {
        /// What a pass costs however small the network is, mostly in allocations.
        const OVERHEAD: usize = 40;
        let size = OVERHEAD + self.distances.len() + self.weights.len();
        self.work += ((1 + change.affected.len()) * passes * size) as u64;
    }
}

fn replace(loads: &mut [u128], old: &Flow, new: &Flow) {
    old.loads.iter().for_each(|&(row, load)| loads[row] -= load);
    new.loads.iter().for_each(|&(row, load)| loads[row] += load);
}
