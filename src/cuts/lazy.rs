//! A user's own constraint on routings.

use std::sync::Arc;

use super::{Cut, Point, Separator};
use crate::network::{Instance, Routing};

/// A constraint that is tested on complete routings only.
///
/// It becomes part of the problem: no solution that it rejects is kept, whichever method found it,
/// and "optimal" and "infeasible" then speak of the routings that it accepts. The cross-checks do
/// not know it, so a lower value that they find is no disagreement. The certificate checker does
/// not know it either, so asking for a certificate is an error.
pub trait LazyConstraint: Send + Sync {
    /// `None` accepts the routing. To reject it, return a cut that it violates and that every
    /// acceptable routing satisfies. The fewer terms the cut has, the more routings it excludes.
    fn check(&self, instance: &Instance, routing: &Routing) -> Option<Cut>;
}

/// The constraints that a user has added to the problem. The default is none.
#[derive(Clone, Copy, Default)]
pub(crate) struct UserConstraints<'a> {
    pub separators: &'a [Arc<dyn Separator>],
    pub lazy: &'a [Arc<dyn LazyConstraint>],
}

impl UserConstraints<'_> {
    pub(crate) fn is_empty(&self) -> bool {
        self.separators.is_empty() && self.lazy.is_empty()
    }

    /// The cut with which a lazy constraint or a separator rejects the routing, if one does.
    pub(crate) fn rejection(&self, instance: &Instance, routing: &Routing) -> Option<Cut> {
        let lazy = self
            .lazy
            .iter()
            .find_map(|constraint| constraint.check(instance, routing));
        if lazy.is_some() || self.separators.is_empty() {
            return lazy;
        }
        let arcs = instance.arcs().len();
        let mut flows = vec![0.0; instance.pairs().len() * arcs];
        for (pair, path) in routing.paths().enumerate() {
            path.iter()
                .for_each(|arc| flows[pair * arcs + arc.index()] = 1.0);
        }
        let point = Point::new(instance, flows);
        let mut cuts = self
            .separators
            .iter()
            .flat_map(|separator| separator.separate(instance, &point));
        cuts.find(|cut| !cut.holds_for(instance, routing))
    }
}
