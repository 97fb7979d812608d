//! Weights, the paths that they induce, and the resulting loads.

use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::{ArcId, Instance, PairId, Ratio};

/// A weight for each arc. Index it by [`ArcId`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Weights(Vec<u32>);

impl Weights {
    /// The weights in the order of [`Instance::arcs`].
    pub fn as_slice(&self) -> &[u32] {
        &self.0
    }
}

impl From<Vec<u32>> for Weights {
    fn from(weights: Vec<u32>) -> Self {
        Self(weights)
    }
}

impl Index<ArcId> for Weights {
    type Output = u32;

    #[inline]
    fn index(&self, arc: ArcId) -> &u32 {
        &self.0[arc.index()]
    }
}

/// A path for each pair, in the order of [`Instance::pairs`]. Collect one from an iterator of paths.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Vec<Vec<ArcId>>", from = "Vec<Vec<ArcId>>")]
pub struct Routing {
    arcs: Vec<ArcId>,
    ends: Vec<usize>,
}

impl Routing {
    /// The arcs from the pair's source to its target.
    pub fn path(&self, pair: PairId) -> &[ArcId] {
        let start = pair
            .index()
            .checked_sub(1)
            .map_or(0, |before| self.ends[before]);
        &self.arcs[start..self.ends[pair.index()]]
    }

    /// All paths, in the order of the pairs.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = &[ArcId]> + Clone {
        (0..self.ends.len()).map(|pair| self.path(PairId::new(pair)))
    }

    /// The load of each arc under one traffic matrix, by [`ArcId::index`].
    pub fn loads(&self, instance: &Instance, matrix: usize) -> Vec<u64> {
        let mut loads = vec![0; instance.arcs().len()];
        for (path, volume) in self.carried(instance, matrix) {
            for arc in path {
                loads[arc.index()] += volume;
            }
        }
        loads
    }

    /// The highest ratio of load to capacity, over all matrices and all arcs with capacity.
    pub fn congestion(&self, instance: &Instance) -> Ratio {
        let mut worst = self.loads(instance, 0);
        for matrix in 1..instance.matrix_count() {
            for (worst, load) in worst.iter_mut().zip(self.loads(instance, matrix)) {
                *worst = load.max(*worst);
            }
        }
        (worst.into_iter().zip(instance.arcs()))
            .filter_map(|(load, arc)| Ratio::new(load, arc.capacity))
            .max()
            .unwrap_or(Ratio::ZERO)
    }

    /// The paths that have a volume in `matrix`. Only the first pairs may have a path yet.
    fn carried(&self, instance: &Instance, matrix: usize) -> impl Iterator<Item = (&[ArcId], u64)> {
        let volumes = instance.matrix_volumes(matrix).iter();
        let routed = volumes.take_while(|(pair, _)| pair.index() < self.ends.len());
        routed.map(|&(pair, volume)| (self.path(pair), volume))
    }

    /// Appends the next pair's path.
    pub(crate) fn push(&mut self, path: impl IntoIterator<Item = ArcId>) {
        self.arcs.extend(path);
        self.ends.push(self.arcs.len());
    }
}

impl<P: AsRef<[ArcId]>> FromIterator<P> for Routing {
    fn from_iter<I: IntoIterator<Item = P>>(paths: I) -> Self {
        let mut routing = Self::default();
        for path in paths {
            routing.push(path.as_ref().iter().copied());
        }
        routing
    }
}

impl From<Vec<Vec<ArcId>>> for Routing {
    fn from(paths: Vec<Vec<ArcId>>) -> Self {
        paths.into_iter().collect()
    }
}

impl From<Routing> for Vec<Vec<ArcId>> {
    fn from(routing: Routing) -> Self {
        routing.paths().map(<[ArcId]>::to_vec).collect()
    }
}

/// Weights that passed the audit, with what they induce.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solution {
    /// The weights to deploy.
    pub weights: Weights,
    /// Each pair's shortest path in the intact network; one of them where ties are split.
    pub routing: Routing,
    /// The utilisation of the busiest arc, in the worst state. Where split traffic gives a fraction
    /// that does not fit a [`Ratio`], it is rounded up.
    pub congestion: Ratio,
    /// Whether some pair has several shortest paths in the intact network, so that `routing` does
    /// not give the loads.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub split: bool,
    /// Present if there are failures to survive.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub under_failures: Option<UnderFailures>,
}

/// How the congestion of a [`Solution`] divides between the intact network and the failures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnderFailures {
    /// The congestion of the intact network.
    pub intact_congestion: Ratio,
    /// The first worst failure, by its position in [`Constraints::survive`](super::Constraints),
    /// unless the intact network is as bad.
    pub worst: Option<usize>,
}

impl Solution {
    /// The congestion of the intact network.
    pub fn intact_congestion(&self) -> Ratio {
        self.under_failures
            .map_or(self.congestion, |under| under.intact_congestion)
    }
}
