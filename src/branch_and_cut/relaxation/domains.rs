//! What a node knows about each variable of the relaxation.

use crate::cuts::Literal;
use crate::network::{ArcId, Instance, PairId};

/// The values that one variable may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Domain {
    Free,
    Used,
    Unused,
    /// Unused at every node, for a reason that the checker knows without being told.
    Excluded,
}

impl Domain {
    /// Whether relying on it takes a premise.
    pub fn is_assumed(self) -> bool {
        matches!(self, Self::Used | Self::Unused)
    }
}

#[derive(Clone)]
pub(super) struct Domains<'a> {
    pub instance: &'a Instance,
    /// The most load, by row.
    pub allowed: &'a [u64],
    /// By pair, then by arc.
    pub all: Vec<Domain>,
}

impl<'a> Domains<'a> {
    pub fn new(
        instance: &'a Instance,
        known: &dyn Fn(Literal) -> Option<bool>,
        allowed: &'a [u64],
    ) -> Self {
        let domain = |(pair, arc): (PairId, ArcId)| {
            let (source, target) = (instance[pair].source, instance[pair].target);
            let overloads = |matrix| {
                instance.volumes(matrix)[pair.index()] > allowed[instance.row(matrix, arc).index()]
            };
            let is_excluded = instance[arc].capacity == 0
                || instance[arc].to == source
                || instance[arc].from == target
                || (0..instance.matrix_count()).any(overloads);
            match known(Literal::uses(source, target, arc)) {
                Some(true) => Domain::Used,
                _ if is_excluded => Domain::Excluded,
                Some(false) => Domain::Unused,
                None => Domain::Free,
            }
        };
        let all = itertools::iproduct!(instance.pair_ids(), instance.arc_ids())
            .map(domain)
            .collect();
        Self {
            instance,
            allowed,
            all,
        }
    }

    /// The position of a variable in [`Self::all`].
    pub fn variable(&self, pair: PairId, arc: ArcId) -> usize {
        pair.index() * self.instance.arcs().len() + arc.index()
    }

    /// The positions of a pair's variables.
    pub fn of(&self, pair: PairId) -> std::ops::Range<usize> {
        let arcs = self.instance.arcs().len();
        pair.index() * arcs..(pair.index() + 1) * arcs
    }

    pub fn free_count(&self) -> usize {
        self.all
            .iter()
            .filter(|&&domain| domain == Domain::Free)
            .count()
    }
}
