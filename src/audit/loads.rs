//! Exact arc loads, with traffic split equally over equal-cost next hops.
//!
//! All amounts are integers over one denominator, which grows whenever a split does not come out even.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use serde::{Deserialize, Serialize};

use super::Violation;
use super::shortest_paths::ShortestPaths;
use crate::network::{ArcId, Instance, PairId, Ratio};

/// The highest utilisation, over all matrices and all arcs with capacity.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Congestion {
    /// The value, for display.
    pub value: f64,
    /// The exact value. Only traffic that is split can give one that does not fit a [`Ratio`].
    pub exact: Option<Ratio>,
    /// The first arc that reaches it, if any arc has capacity.
    pub arc: Option<ArcId>,
}

#[derive(Clone)]
pub(super) struct Loads<'a> {
    instance: &'a Instance,
    denominator: BigInt,
    /// By matrix, then by arc.
    on_arc: Vec<Vec<BigInt>>,
    /// Traffic that is yet to be passed on; all zero between calls.
    at_node: Vec<BigInt>,
}

impl<'a> Loads<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            denominator: 1.into(),
            on_arc: vec![vec![BigInt::ZERO; instance.arcs().len()]; instance.matrix_count()],
            at_node: vec![BigInt::ZERO; instance.nodes().len()],
        }
    }

    /// Adds `sign` times the traffic of `pairs`, whose sources are surveyed.
    pub fn add(&mut self, paths: &ShortestPaths, pairs: &[PairId], sign: i64) {
        let instance = self.instance;
        for matrix in 0..instance.matrix_count() {
            for &pair in pairs {
                let amount = &mut self.at_node[instance[pair].source.index()];
                amount.clone_from(&self.denominator);
                *amount *= sign * instance.volumes(matrix)[pair.index()] as i64;
            }
            for &node in paths.order.iter().rev() {
                let next_hops = paths.next_hops(node);
                if next_hops.len() > 1 {
                    self.divide(node.index(), next_hops.len());
                }
                let mut share = std::mem::take(&mut self.at_node[node.index()]);
                for &arc in next_hops {
                    self.on_arc[matrix][arc.index()] += &share;
                    self.at_node[instance[arc].to.index()] += &share;
                }
                // Handing the number back keeps its allocation.
                share.set_zero();
                self.at_node[node.index()] = share;
            }
        }
    }

    fn divide(&mut self, node: usize, parts: usize) {
        let rest = (self.at_node[node].magnitude() % parts).to_usize();
        if let Some(rest @ 1..) = rest {
            let factor = parts / parts.gcd(&rest);
            let amounts = self.on_arc.iter_mut().flatten().chain(&mut self.at_node);
            for amount in amounts.chain([&mut self.denominator]) {
                *amount *= factor;
            }
        }
        self.at_node[node] /= parts;
    }

    /// The matrix that loads `arc` most.
    fn worst_matrix(&self, arc: ArcId) -> usize {
        let matrices = (0..self.on_arc.len()).rev();
        let worst = matrices.max_by_key(|&matrix| &self.on_arc[matrix][arc.index()]);
        worst.unwrap_or(0)
    }

    /// The worst load of `arc` over its capacity, unreduced; `None` without capacity.
    pub fn utilisation(&self, arc: ArcId) -> Option<BigRational> {
        let capacity = self.instance[arc].capacity;
        let load = &self.on_arc[self.worst_matrix(arc)][arc.index()];
        (capacity > 0).then(|| BigRational::new_raw(load.clone(), &self.denominator * capacity))
    }

    pub fn congestion(&self) -> Congestion {
        let arcs = self.instance.arc_ids();
        let busiest = arcs
            .filter_map(|arc| Some((self.utilisation(arc)?, arc)))
            .reduce(|best, next| if next.0 > best.0 { next } else { best });
        let arc = busiest.as_ref().map(|&(_, arc)| arc);
        let value = busiest.map_or_else(Zero::zero, |(value, _)| value.reduced());
        let parts = value.numer().to_u64().zip(value.denom().to_u64());
        Congestion {
            value: approximate(&value),
            exact: parts.and_then(|(above, below)| Ratio::new(above, below)),
            arc,
        }
    }

    /// A violation for each arc whose utilisation is above `limit`.
    pub fn above(&self, limit: Ratio) -> impl Iterator<Item = Violation> {
        let exact = BigRational::new(limit.numerator().into(), limit.denominator().into());
        self.instance.arc_ids().filter_map(move |arc| {
            let utilisation = self.utilisation(arc).filter(|value| *value > exact)?;
            Some(Violation::CongestionExceeded {
                arc,
                matrix: self.worst_matrix(arc),
                utilisation: approximate(&utilisation),
                limit,
            })
        })
    }

    /// The loads by matrix and arc, in the units of the input.
    pub fn in_input_units(&self) -> Vec<Vec<f64>> {
        let places = self.instance.traffic_places();
        let power = BigRational::from(BigInt::from(10)).pow(places);
        let unit = (power * &self.denominator).recip();
        let convert = |load: &BigInt| approximate(&(&unit * load));
        let by_matrix = self.on_arc.iter();
        by_matrix
            .map(|loads| loads.iter().map(convert).collect())
            .collect()
    }
}

pub(super) fn approximate(value: &BigRational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}
