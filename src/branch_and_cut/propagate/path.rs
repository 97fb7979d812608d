//! The path rule: an element stays in a route's domain only if some walk from source to target
//! passes it, within the delay bound and within the hop limit.
//!
//! It is valid because the route's path is such a walk.

use crate::branch_and_cut::distance::{CostClaim, Domain};
use crate::branch_and_cut::layout::{Layout, Lit, elements};
use crate::branch_and_cut::trail::{Measure, Propagated, Reason, Trail};

pub(super) struct PathRule {
    /// The cost of each arc, by [`Measure`].
    costs: [Vec<u64>; 3],
}

impl PathRule {
    pub fn new(layout: &Layout) -> Self {
        let delays = layout.instance.arcs().iter().map(|arc| arc.delay).collect();
        let hops = (layout.instance.arc_ids()).map(|arc| layout.instance.hops(arc).into());
        Self {
            costs: [vec![0; layout.arcs], delays, hops.collect()],
        }
    }

    fn bound(layout: &Layout, route: usize, measure: Measure) -> Option<u64> {
        let pair = || layout.pair(route).map(|pair| &layout.instance[pair]);
        match measure {
            Measure::Reach => Some(0),
            Measure::Delay => pair()?.max_delay,
            Measure::Hops => pair()?
                .max_hops
                .map(u64::from)
                .filter(|&hops| hops + 1 < layout.nodes as u64),
        }
    }

    pub fn propagate(
        &self,
        layout: &Layout,
        trail: &mut Trail,
        domain: &mut Domain,
        route: usize,
    ) -> Propagated {
        let (source, target) = layout.ends(route);
        let on_walk = reachable(layout, trail, route, source, true)
            & reachable(layout, trail, route, target, false);
        for node in (0..layout.nodes).filter(|node| on_walk >> node & 1 == 0) {
            trail.assign(!layout.visits(route, node), Reason::Path(Measure::Reach))?;
        }
        for measure in [Measure::Delay, Measure::Hops] {
            let Some(bound) = Self::bound(layout, route, measure) else {
                continue;
            };
            let (costs, reason) = (&self.costs[measure as usize], Reason::Path(measure));
            domain.load(layout, trail, route);
            domain.measure(layout, costs);
            let prepaid = domain.prepaid(costs);
            for node in 0..layout.nodes {
                if prepaid + domain.from_source[node] + domain.to_target[node] > bound {
                    trail.assign(!layout.visits(route, node), reason)?;
                }
            }
            for arc in domain.free_arcs() {
                let avoided = |node: usize| trail.is_false(layout.visits(route, node));
                let kept = !avoided(layout.tail[arc]) && !avoided(layout.head[arc]);
                if kept && prepaid + domain.through(layout, costs, arc) > bound {
                    trail.assign(!layout.lit(route, arc), reason)?;
                }
            }
        }
        Ok(())
    }

    pub fn explain(
        &self,
        layout: &Layout,
        trail: &Trail,
        domain: &mut Domain,
        (lit, position): (Lit, usize),
        measure: Measure,
        out: &mut Vec<Lit>,
    ) {
        let (route, element) = layout.split(lit);
        let need = Self::bound(layout, route, measure).map_or(0, |bound| bound + 1);
        let claim = CostClaim {
            route,
            via: Some(element),
            need,
            position,
        };
        domain.explain(layout, trail, claim, &self.costs[measure as usize], out);
    }
}

/// The nodes that `start` reaches over the route's open arcs, along them or against them.
pub(super) fn reachable(
    layout: &Layout,
    trail: &Trail,
    route: usize,
    start: usize,
    forward: bool,
) -> u128 {
    let (mut seen, mut pending) = (1u128 << start, 1u128 << start);
    let ends = if forward { &layout.head } else { &layout.tail };
    while pending != 0 {
        let node = pending.trailing_zeros() as usize;
        pending &= pending - 1;
        let mut next = 0;
        for (index, mask) in layout.side(forward).mask(node).iter().enumerate() {
            for arc in elements(index, mask & !trail.word(route, index).1) {
                next |= 1 << ends[arc];
            }
        }
        pending |= next & !seen;
        seen |= next;
    }
    seen
}
