//! Exact arc loads, with traffic split equally over equal-cost next hops.
//!
//! All amounts are integers over one denominator, which grows whenever a split does not come out even.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::amount::Amount;
use super::shortest_paths::ShortestPaths;
use crate::network::{ArcId, Instance, NodeId, PairId, Ratio};

#[derive(Clone)]
pub(super) struct ArcLoads<'a> {
    pub instance: &'a Instance,
    pub denominator: Amount,
    /// By matrix, then by arc.
    pub on_arc: Vec<Vec<Amount>>,
    /// The bundles that have lost members since the checkpoint, in order, with those that remain.
    reduced: Vec<(ArcId, u32)>,
    /// Traffic that is yet to be passed on; all zero between calls.
    at_node: Vec<Amount>,
    /// Room for the matrix, source and volume of the traffic that is being added.
    sent: Vec<(usize, NodeId, u64)>,
    /// `on_arc` at the checkpoint; empty without one.
    saved: Vec<Vec<Amount>>,
    /// The arcs with capacity, the busiest at the checkpoint first.
    ranking: Vec<ArcId>,
    /// The arcs that traffic was added to or taken from since the checkpoint, or since the start.
    touched: Vec<ArcId>,
    is_touched: Vec<bool>,
}

impl<'a> ArcLoads<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let arcs = instance.arcs().len();
        let has_capacity = |&arc: &ArcId| instance[arc].capacity > 0;
        Self {
            instance,
            denominator: Amount::Small(1),
            on_arc: vec![vec![Amount::ZERO; arcs]; instance.matrix_count()],
            at_node: vec![Amount::ZERO; instance.nodes().len()],
            reduced: Vec::new(),
            sent: Vec::new(),
            saved: Vec::new(),
            ranking: instance.arc_ids().filter(has_capacity).collect(),
            touched: Vec::new(),
            is_touched: vec![false; arcs],
        }
    }

    /// Adds `sign` times the traffic of `pairs`, whose sources are surveyed.
    pub fn add(&mut self, paths: &ShortestPaths, pairs: &[PairId], sign: i64) {
        let instance = self.instance;
        let mut sent = std::mem::take(&mut self.sent);
        for &pair in pairs {
            let (source, volumes) = (instance[pair].source, instance.pair_volumes(pair).iter());
            sent.extend(volumes.map(|&(matrix, volume)| (matrix, source, volume)));
        }
        sent.sort_unstable_by_key(|&(matrix, ..)| matrix);
        for of_one in sent.chunk_by(|a, b| a.0 == b.0) {
            let matrix = of_one[0].0;
            for &(_, source, volume) in of_one {
                self.at_node[source.index()] = self.denominator.times(sign * volume as i64);
            }
            for &node in paths.order.iter().rev() {
                if self.at_node[node.index()] == Amount::ZERO {
                    continue;
                }
                let next_hops = paths.next_hops(node);
                let splits = next_hops.len() > 1;
                if splits {
                    self.divide(node.index(), paths.ways(node));
                }
                let share = std::mem::replace(&mut self.at_node[node.index()], Amount::ZERO);
                for &arc in next_hops {
                    let shares = if splits { paths.shares(arc) } else { 1 };
                    for _ in 0..shares {
                        self.on_arc[matrix][arc.index()] += &share;
                        self.at_node[instance[arc].to.index()] += &share;
                    }
                    if !std::mem::replace(&mut self.is_touched[arc.index()], true) {
                        self.touched.push(arc);
                    }
                }
            }
        }
        sent.clear();
        self.sent = sent;
    }

    fn divide(&mut self, node: usize, parts: usize) {
        let (mut share, rest) = self.at_node[node].divided(parts);
        if rest > 0 {
            let factor = parts / parts.gcd(&rest);
            let on_arcs = self.on_arc.iter_mut().chain(&mut self.saved).flatten();
            for amount in on_arcs
                .chain(&mut self.at_node)
                .chain([&mut self.denominator])
            {
                *amount = amount.times(factor as i64);
            }
            share = self.at_node[node].divided(parts).0;
        }
        self.at_node[node] = share;
    }

    /// Marks the loads that [`Self::roll_back`] returns to.
    pub fn checkpoint(&mut self) {
        self.saved.clone_from(&self.on_arc);
        let mut ranking = std::mem::take(&mut self.ranking);
        ranking.sort_unstable_by(|&a, &b| self.compare(b, a));
        self.ranking = ranking;
        self.roll_back();
    }

    /// Until the next [`Self::roll_back`], these bundles have only so many members.
    pub fn reduce(&mut self, reduced: &[(ArcId, u32)]) {
        self.reduced = reduced.to_vec();
        for &(arc, _) in reduced {
            if !std::mem::replace(&mut self.is_touched[arc.index()], true) {
                self.touched.push(arc);
            }
        }
    }

    fn capacity(&self, arc: ArcId) -> i64 {
        let (whole, found) = (
            &self.instance[arc],
            self.reduced.binary_search_by_key(&arc, |one| one.0),
        );
        found.map_or(whole.capacity, |at| whole.capacity_of(self.reduced[at].1)) as i64
    }

    pub fn roll_back(&mut self) {
        self.reduced.clear();
        for arc in self.touched.drain(..) {
            self.is_touched[arc.index()] = false;
            for (loads, saved) in self.on_arc.iter_mut().zip(&self.saved) {
                loads[arc.index()].clone_from(&saved[arc.index()]);
            }
        }
    }

    /// The arcs whose load or capacity is not that of the checkpoint, in order.
    pub fn changed(&self) -> Vec<ArcId> {
        let differs = |arc: &ArcId| {
            let mut matrices = self.on_arc.iter().zip(&self.saved);
            matrices.any(|(loads, saved)| loads[arc.index()] != saved[arc.index()])
                || self.capacity(*arc) != self.instance[*arc].capacity as i64
        };
        let mut arcs: Vec<_> = self.touched.iter().copied().filter(differs).collect();
        arcs.sort_unstable();
        arcs
    }

    /// The matrix that loads `arc` most.
    pub fn worst_matrix(&self, arc: ArcId) -> usize {
        let matrices = (0..self.on_arc.len()).rev();
        let worst = matrices.max_by_key(|&matrix| &self.on_arc[matrix][arc.index()]);
        worst.unwrap_or(0)
    }

    fn worst_load(&self, arc: ArcId) -> &Amount {
        &self.on_arc[self.worst_matrix(arc)][arc.index()]
    }

    /// The worst load of `arc` and its capacity, both times the denominator.
    pub fn load_and_capacity(&self, arc: ArcId) -> (&Amount, Amount) {
        (
            self.worst_load(arc),
            self.denominator.times(self.capacity(arc)),
        )
    }

    /// Orders arcs with capacity by their utilisation. Of equals, the first arc is the greater.
    fn compare(&self, a: ArcId, b: ArcId) -> Ordering {
        let cross = |a, b: ArcId| self.worst_load(a).times(self.capacity(b));
        cross(a, b).cmp(&cross(b, a)).then(b.cmp(&a))
    }

    /// The first arc of the highest utilisation, if any arc has capacity.
    pub fn busiest(&self) -> Option<ArcId> {
        let untouched = self.ranking.iter().find(|a| !self.is_touched[a.index()]);
        let candidates = self.touched.iter().chain(untouched).copied();
        candidates
            .filter(|&arc| self.instance[arc].capacity > 0)
            .max_by(|&a, &b| self.compare(a, b))
    }

    /// The worst load of `arc` over its capacity, unreduced; `None` without capacity.
    pub fn utilisation(&self, arc: ArcId) -> Option<BigRational> {
        let (load, capacity) = self.load_and_capacity(arc);
        (capacity != Amount::ZERO).then(|| BigRational::new_raw(load.to_big(), capacity.to_big()))
    }

    /// The highest utilisation, rounded up if it does not fit.
    pub fn congestion_rounded_up(&self) -> Ratio {
        let ratio = self.busiest().and_then(|arc| {
            let (load, capacity) = self.load_and_capacity(arc);
            match load.to_u64().zip(capacity.to_u64()) {
                Some((load, capacity)) => Ratio::new(load, capacity),
                None => Some(round_up(&BigRational::new(
                    load.to_big(),
                    capacity.to_big(),
                ))),
            }
        });
        ratio.unwrap_or(Ratio::ZERO)
    }
}

/// A fraction in lowest terms as a [`Ratio`], if it fits.
pub(super) fn exactly(value: &BigRational) -> Option<Ratio> {
    Ratio::new(value.numer().to_u64()?, value.denom().to_u64()?)
}

/// `value` if it fits, and else the next multiple of 2^(b − 63), where its whole part has b bits.
fn round_up(value: &BigRational) -> Ratio {
    exactly(value).unwrap_or_else(|| {
        let scale = BigInt::from(1u64 << (63 - value.to_integer().bits()));
        let rounded = (value * &scale).ceil() / scale;
        exactly(&rounded).expect("a utilisation is below 2^60, so both parts are at most 2^63")
    })
}
