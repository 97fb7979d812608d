//! The subpath-consistency inequalities (Bley 2011, "An integer programming algorithm for routing
//! optimization in IP networks"), the first family of Benhamiche and Chopin.
//!
//! If the path from s to t visits v, it contains the paths from s to v and from v to t, because
//! parts of a unique shortest path are unique shortest paths. For each arc a:
//!
//! ```text
//! x(s,v,a) - x(s,t,a) + sum of x(s,t,e) over the arcs e into v <= 1
//! x(v,t,a) - x(s,t,a) + sum of x(s,t,e) over the arcs e into v <= 1
//! ```

use super::literal::Literal;
use super::point::MIN_VIOLATION;
use super::{Cut, Origin, Point, Separator};
use crate::network::{ArcId, Instance, NodeId, PairId};

/// Separates, for each pair and each of its parts, the most violated inequality.
pub(crate) struct Subpath;

impl Separator for Subpath {
    fn name(&self) -> &str {
        "subpath"
    }

    fn separate(&self, instance: &Instance, point: &Point) -> Vec<Cut> {
        let mut cuts = Vec::new();
        for (whole, via) in itertools::iproduct!(instance.pair_ids(), instance.node_ids()) {
            let visit = point.visit(whole, via);
            if visit < MIN_VIOLATION {
                continue;
            }
            for part in parts(instance, whole, via) {
                let violation = |arc| point.flow(part, arc) - point.flow(whole, arc) + visit - 1.0;
                let violated = instance
                    .arc_ids()
                    .filter(|&arc| violation(arc) > MIN_VIOLATION);
                let worst = violated.max_by(|&a, &b| violation(a).total_cmp(&violation(b)));
                cuts.extend(worst.map(|arc| inequality(instance, whole, via, part, arc)));
            }
        }
        cuts
    }
}

/// Every inequality of the family.
pub(crate) fn subpath_inequalities(instance: &Instance) -> impl Iterator<Item = Cut> {
    itertools::iproduct!(instance.pair_ids(), instance.node_ids()).flat_map(move |(whole, via)| {
        let all = itertools::iproduct!(parts(instance, whole, via), instance.arc_ids());
        all.map(move |(part, arc)| inequality(instance, whole, via, part, arc))
    })
}

/// The pairs with demands into which `via` splits `whole`.
fn parts(instance: &Instance, whole: PairId, via: NodeId) -> impl Iterator<Item = PairId> + use<> {
    let halves = [(instance[whole].source, via), (via, instance[whole].target)];
    let pairs = halves.map(|(source, target)| instance.find_pair(source, target));
    pairs
        .into_iter()
        .flatten()
        .filter(move |&part| part != whole)
}

fn inequality(instance: &Instance, whole: PairId, via: NodeId, part: PairId, arc: ArcId) -> Cut {
    let (source, target) = (instance[whole].source, instance[whole].target);
    let clause = [
        !Literal::visits(source, target, via),
        !Literal::uses(instance[part].source, instance[part].target, arc),
        Literal::uses(source, target, arc),
    ];
    Cut::derived(
        Origin::Subpath {
            source,
            via,
            target,
            arc,
        },
        clause,
    )
}
