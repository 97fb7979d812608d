//! What is known before any search: the reductions, and the bounds that need no tree.

use std::time::Duration;

use super::store::{Improver, Store};
use crate::bound::{self, LagrangianBound};
use crate::cuts::UserConstraints;
use crate::network::{Constraints, Instance, Ratio, Ties};
use crate::paths::all_pairs_work;
use crate::presolve::Presolved;
use crate::stop::Stop;

/// The rounds that the Lagrangian bound gets when it is all that is asked for.
const ROUNDS_ALONE: u64 = 10_000;

/// A congestion that no weights can beat, found without search within about `time_limit`.
///
/// It is exact, and mostly equal to the bound of a splittable flow. It is 0 if some demand has no
/// path within its bounds, or if the time does not suffice to tell.
pub fn lower_bound(instance: &Instance, time_limit: Duration) -> Ratio {
    lower_bound_under(instance, &Constraints::default(), time_limit)
}

/// Like [`lower_bound`], for the weights that meet `constraints`. Those may split traffic, and so
/// beat that bound. It looks at the intact network alone.
pub fn lower_bound_under(
    instance: &Instance,
    constraints: &Constraints,
    time_limit: Duration,
) -> Ratio {
    let stop = Stop::never().within(time_limit);
    let store = Store::new(instance, constraints, UserConstraints::default(), None);
    if bound::unroutable_pair(instance, stop) == Some(None) {
        raise_bounds(&store, &presolve(&store), ROUNDS_ALONE, stop);
    }
    store.findings().bound()
}

/// Every pair must have a path within its bounds.
pub(super) fn presolve<'a>(store: &Store<'a>) -> Presolved<'a> {
    // Pinned paths, failures and users' constraints name arcs and pairs that a reduction may remove.
    if store.constraints.fixed.is_empty()
        && store.constraints.survive.is_empty()
        && store.user.is_empty()
    {
        Presolved::new(store.instance, store.constraints)
    } else {
        Presolved::identity(store.instance)
    }
}

/// Raises the bound to the presolve's floor, the bottleneck bound, and the Lagrangian bound after
/// about `rounds` rounds.
pub(super) fn raise_bounds(store: &Store, presolved: &Presolved, rounds: u64, stop: Stop) {
    let raise = |bound, scope| store.raise(bound, scope, Improver::RootBound);
    let core = &*presolved.core;
    if let Some((floor, scope)) = presolved.floor() {
        raise(floor, scope);
    }
    let ties = store.constraints.ties;
    if ties == Ties::Forbid
        && let Some(bottleneck) = bound::bottleneck(core, stop)
    {
        raise(bottleneck, presolved.scope());
    }
    if rounds > 0
        && let Some(bound) =
            LagrangianBound::new(core, ties).run(rounds * all_pairs_work(core), None, stop)
    {
        raise(bound, presolved.scope());
    }
}
