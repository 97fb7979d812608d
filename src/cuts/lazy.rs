//! A user's own constraint on routings.

use super::{Cut, Point};
use crate::network::{Instance, Routing};
use crate::solve::Settings;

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

impl Settings {
    pub(crate) fn has_user_constraints(&self) -> bool {
        !(self.separators.is_empty() && self.lazy_constraints.is_empty())
    }

    /// The cut with which a lazy constraint or a separator rejects the routing, if one does.
    pub(crate) fn rejection(&self, instance: &Instance, routing: &Routing) -> Option<Cut> {
        let lazy = self
            .lazy_constraints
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
