//! Looks for a cut with much demand for its capacity. It only proposes, in floating point.
//!
//! A cut here may leave nodes out. All traffic from one node to another through those follows one
//! path, so several ways across can count as one, and the cut can be tighter than any flow shows.

use fastrand::Rng;
use itertools::{Itertools, chain};

use crate::network::{ArcId, Instance, NodeId};
use crate::stop::Stop;

/// The most nodes on the side of a cut that is grown.
const MAX_SIDE: usize = 500;
/// Annealing tries this many moves for each node at the cut,
const MOVES_PER_NODE: usize = 100;
/// and at first accepts a loss of about this share of the ratio.
const TEMPERATURE: f64 = 0.03;
/// Leaving a node out costs this many times the temperature, or such nodes would spread.
const OUT_COST: f64 = 1.5;

#[derive(Clone, Debug, Default)]
pub(crate) struct Cut {
    pub matrix: usize,
    pub arcs: Vec<ArcId>,
    /// The nodes that a part around it must keep, and those that it must not. Both are sorted.
    pub ends: Vec<NodeId>,
    pub left_out: Vec<NodeId>,
    /// The sorted nodes of the side that it leaves, and its demand over its capacity.
    pub near: Vec<NodeId>,
    pub ratio: f64,
}

impl Cut {
    /// Arcs that need not separate two sides, so it has no `near` side and no `ratio`.
    pub fn of_arcs(instance: &Instance, matrix: usize, arcs: Vec<ArcId>) -> Self {
        let ends = (arcs.iter()).flat_map(|&arc| [instance[arc].from, instance[arc].to]);
        Self {
            matrix,
            ends: ends.sorted().dedup().collect(),
            arcs,
            ..Self::default()
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Near,
    Far,
    Out,
}

const SIDES: [Side; 3] = [Side::Near, Side::Far, Side::Out];

/// A side for each node, with the demand and the capacity from near to far.
pub(crate) struct CutSearch<'a> {
    instance: &'a Instance,
    matrix: usize,
    /// By node, the other end and the volume of the pairs that leave it, and that enter it.
    sent: Vec<Vec<(NodeId, f32)>>,
    received: Vec<Vec<(NodeId, f32)>>,
    sides: Vec<Side>,
    /// By node, its demand to the far side, and from the near side.
    to_far: Vec<f64>,
    from_near: Vec<f64>,
    /// By near node, the capacity of its ways across.
    supplies: Vec<f64>,
    demand: f64,
    supply: f64,
    /// The nodes whose supply the last move that was tried would change, and the new values.
    changed: Vec<(NodeId, f64)>,
    /// Scratch space, empty or 0 between calls.
    listed: Vec<bool>,
    reached: Vec<NodeId>,
    widths: Vec<f64>,
    pub work: u64,
    most_work: u64,
    stop: Stop<'a>,
}

impl<'a> CutSearch<'a> {
    /// After `most_work` in all, or at `stop`, each search gives the best cut that it has.
    pub fn new(instance: &'a Instance, matrix: usize, most_work: u64, stop: Stop<'a>) -> Self {
        let nodes = instance.nodes().len();
        let (mut sent, mut received) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        for &(pair, volume) in instance.matrix_volumes(matrix) {
            let (source, target) = (instance[pair].source, instance[pair].target);
            sent[source.index()].push((target, volume as f32));
            received[target.index()].push((source, volume as f32));
        }
        Self {
            instance,
            matrix,
            sent,
            received,
            sides: vec![Side::Out; nodes],
            to_far: vec![0.0; nodes],
            from_near: vec![0.0; nodes],
            supplies: vec![0.0; nodes],
            demand: 0.0,
            supply: 0.0,
            changed: Vec::new(),
            listed: vec![false; nodes],
            reached: Vec::new(),
            widths: vec![0.0; nodes],
            most_work,
            stop,
            work: 10 * instance.matrix_volumes(matrix).len() as u64,
        }
    }

    /// A tight cut that contains `arc`. One side grows from an end of the arc, each time by the node
    /// that gives the cut the most demand for its capacity.
    pub fn through(&mut self, arc: ArcId) -> Cut {
        let (tail, head) = (self.instance[arc].from, self.instance[arc].to);
        let mut best = (-1.0, Vec::new());
        for (mut next, barred, side, rest) in [
            (tail, head, Side::Near, Side::Far),
            (head, tail, Side::Far, Side::Near),
        ] {
            self.reset(vec![rest; self.sides.len()]);
            let mut border = Vec::new();
            for _ in 0..(self.sides.len() / 2).clamp(1, MAX_SIDE) {
                self.try_move(next, side);
                self.make_move(next, side);
                if self.ratio() > best.0 {
                    best = (self.ratio(), self.sides.clone());
                }
                self.add_neighbours(next, &mut border);
                border.retain(|&node| node != barred && self.sides[node.index()] == rest);
                let tried = |&node| (!self.is_spent()).then(|| (self.try_move(node, side), node));
                match (border.iter().map_while(tried)).max_by(|a, b| a.0.total_cmp(&b.0)) {
                    Some((_, node)) => next = node,
                    None => break,
                }
            }
        }
        self.reset(best.1);
        self.cut()
    }

    /// The tightest cut that annealing finds from the last one.
    pub fn tighten(&mut self, rng: &mut Rng) -> Cut {
        let mut best = (self.ratio(), self.sides.clone());
        let mut border = Vec::from_iter(self.instance.node_ids().filter(|&v| self.is_at_cut(v)));
        let moves = MOVES_PER_NODE * border.len();
        for done in 0..moves {
            let Some(index) = rng.choice(0..border.len()).filter(|_| !self.is_spent()) else {
                break;
            };
            let (node, side) = (border[index], SIDES[rng.usize(..SIDES.len())]);
            let old = self.sides[node.index()];
            if !self.is_at_cut(node) {
                border.swap_remove(index);
            } else if side != old {
                let temperature = TEMPERATURE * (1.0 - done as f64 / moves as f64);
                let cost = OUT_COST * (f64::from(side == Side::Out) - f64::from(old == Side::Out));
                let least = self.ratio() * (temperature * (rng.f64().ln() + cost)).exp();
                if self.try_move(node, side) > least {
                    self.make_move(node, side);
                    self.add_neighbours(node, &mut border);
                    if self.ratio() > best.0 {
                        best = (self.ratio(), self.sides.clone());
                    }
                }
            }
        }
        self.reset(best.1);
        self.cut()
    }

    fn cut(&self) -> Cut {
        let (instance, side) = (self.instance, |node: NodeId| self.sides[node.index()]);
        let crosses = |&arc: &ArcId| {
            side(instance[arc].from) == Side::Near && side(instance[arc].to) != Side::Near
        };
        let (left_out, kept): (Vec<_>, _) =
            instance.node_ids().partition(|&v| side(v) == Side::Out);
        Cut {
            matrix: self.matrix,
            arcs: instance.arc_ids().filter(crosses).collect(),
            ends: kept.into_iter().filter(|&v| self.is_at_cut(v)).collect(),
            left_out,
            near: instance
                .node_ids()
                .filter(|&v| side(v) == Side::Near)
                .collect(),
            ratio: self.ratio(),
        }
    }

    fn ratio(&self) -> f64 {
        ratio(self.demand, self.supply)
    }

    fn neighbours(&self, node: NodeId) -> impl Iterator<Item = NodeId> + use<'a> {
        let instance = self.instance;
        let heads = instance.arcs_out(node).iter().map(|&arc| instance[arc].to);
        chain!(
            heads,
            instance.arcs_in(node).iter().map(|&arc| instance[arc].from)
        )
    }

    fn add_neighbours(&mut self, node: NodeId, border: &mut Vec<NodeId>) {
        border.extend(self.neighbours(node));
        border.sort();
        border.dedup();
        self.work += 4 * border.len() as u64;
    }

    fn is_spent(&self) -> bool {
        self.work > self.most_work || self.stop.is_due()
    }

    fn is_at_cut(&self, node: NodeId) -> bool {
        (self.neighbours(node)).any(|other| self.sides[other.index()] != self.sides[node.index()])
    }

    fn reset(&mut self, sides: Vec<Side>) {
        self.sides = sides;
        (self.demand, self.supply) = (0.0, 0.0);
        for node in self.instance.node_ids() {
            let index = node.index();
            let sum = |pairs: &[(NodeId, f32)], side| {
                let on_side = pairs
                    .iter()
                    .filter(|pair| self.sides[pair.0.index()] == side);
                on_side.map(|pair| f64::from(pair.1)).sum()
            };
            self.to_far[index] = sum(&self.sent[index], Side::Far);
            self.from_near[index] = sum(&self.received[index], Side::Near);
            self.work += 4 * self.sent[index].len() as u64;
            self.supplies[index] = self.supply_of(node);
            self.supply += self.supplies[index];
            self.demand += self.crossing(node, self.sides[index]) / 2.0;
        }
    }

    /// The demand that the node has across the cut if it is on `side`.
    fn crossing(&self, node: NodeId, side: Side) -> f64 {
        match side {
            Side::Near => self.to_far[node.index()],
            Side::Far => self.from_near[node.index()],
            Side::Out => 0.0,
        }
    }

    /// For a near node, the sum over the far nodes of the widest way there through left-out ones.
    fn supply_of(&mut self, source: NodeId) -> f64 {
        if self.sides[source.index()] != Side::Near {
            return 0.0;
        }
        let (mut next, mut sum) = (0, 0.0);
        self.reached.push(source);
        self.widths[source.index()] = f64::INFINITY;
        while let Some(&node) = self.reached.get(next) {
            next += 1;
            if self.sides[node.index()] == Side::Far {
                continue;
            }
            for &arc in self.instance.arcs_out(node) {
                let (arc, width) = (&self.instance[arc], self.widths[node.index()]);
                let (width, side) = (width.min(arc.capacity as f64), self.sides[arc.to.index()]);
                let known = &mut self.widths[arc.to.index()];
                if side != Side::Near && width > *known {
                    sum += f64::from(side == Side::Far) * (width - *known);
                    *known = width;
                    self.reached.push(arc.to);
                }
                self.work += 8;
            }
        }
        (self.reached.drain(..)).for_each(|node| self.widths[node.index()] = 0.0);
        sum
    }

    /// The ratio with `node` on `side`.
    fn try_move(&mut self, node: NodeId, side: Side) -> f64 {
        let old = std::mem::replace(&mut self.sides[node.index()], side);
        // Only the nodes with a way to it through left-out ones can change their supply.
        let (mut next, mut supply) = (0, self.supply);
        self.changed.clear();
        self.changed.push((node, 0.0));
        self.listed[node.index()] = true;
        while let Some(&(other, _)) = self.changed.get(next) {
            self.changed[next].1 = self.supply_of(other);
            supply += self.changed[next].1 - self.supplies[other.index()];
            next += 1;
            if other == node || self.sides[other.index()] == Side::Out {
                for &arc in self.instance.arcs_in(other) {
                    let tail = self.instance[arc].from;
                    if self.sides[tail.index()] != Side::Far && !self.listed[tail.index()] {
                        self.listed[tail.index()] = true;
                        self.changed.push((tail, 0.0));
                    }
                    self.work += 20;
                }
            }
        }
        (self.changed.iter()).for_each(|(other, _)| self.listed[other.index()] = false);
        self.sides[node.index()] = old;
        let demand = self.demand + self.crossing(node, side) - self.crossing(node, old);
        ratio(demand, supply)
    }

    /// Makes the move that was tried last.
    fn make_move(&mut self, node: NodeId, side: Side) {
        let old = std::mem::replace(&mut self.sides[node.index()], side);
        self.demand += self.crossing(node, side) - self.crossing(node, old);
        for &(other, supply) in &self.changed {
            self.supply += supply - std::mem::replace(&mut self.supplies[other.index()], supply);
        }
        for (pairs, sums, of) in [
            (&self.sent[node.index()], &mut self.from_near, Side::Near),
            (&self.received[node.index()], &mut self.to_far, Side::Far),
        ] {
            let sign = f64::from(side == of) - f64::from(old == of);
            for &(other, volume) in pairs.iter().take_while(|_| sign != 0.0) {
                sums[other.index()] += sign * f64::from(volume);
                self.work += 2;
            }
        }
    }
}

/// A cut without capacity counts as the worst, since no bound comes from it.
fn ratio(demand: f64, supply: f64) -> f64 {
    if supply > 0.5 { demand / supply } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::{Spec, Topology, generate};
    use crate::presolve::Part;

    #[test]
    fn the_part_on_the_ends_of_a_cut_proves_its_ratio_after_any_moves() {
        let (mut rng, mut with_left_out) = (Rng::with_seed(0), 0);
        for seed in 0..40 {
            let mut spec = Spec::new(Topology::Geographic { nodes: 20 });
            spec.seed = seed;
            let instance = generate(&spec).unwrap();
            let mut search = CutSearch::new(&instance, 0, u64::MAX, Stop::never());
            search.through(ArcId::new(0));
            for _ in 0..4 {
                let (node, side) = (NodeId::new(rng.usize(..20)), SIDES[rng.usize(..3)]);
                let tried = search.try_move(node, side);
                search.make_move(node, side);
                let kept = search.ratio();
                search.reset(search.sides.clone());
                assert_eq!([tried, kept], [search.ratio(); 2]);
            }
            let cut = search.cut();
            let part = Part::new(&instance, 0, cut.ends.clone()).unwrap();
            let (prices, paid) = part.cut_prices(&cut.near);
            let arcs = prices.iter().zip(part.instance.row_capacities());
            let supply: u64 = arcs.map(|(price, capacity)| price * capacity).sum();
            assert!(ratio(paid as f64, supply as f64) >= cut.ratio);
            with_left_out += usize::from(!cut.left_out.is_empty() && cut.ratio > 0.0);
        }
        assert!(with_left_out >= 20, "{with_left_out}");
    }
}
