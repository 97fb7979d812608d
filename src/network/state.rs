//! One state as a problem of its own.
//!
//! Weights that survive a failure are valid for the network that the failure leaves. So a bound on
//! that network's congestion is a bound on the worst congestion.

use std::borrow::Cow;

use super::{ArcId, Constraints, Instance, Pair, PairId, Weights};
use crate::stop::Stop;

pub(crate) struct StateProblem<'a> {
    /// It has all nodes, the arcs that are up, and the pairs that are not cut off.
    pub instance: Cow<'a, Instance>,
    /// Those that the proofs know: ties, symmetry, and the pins of the intact network.
    pub constraints: Constraints,
    /// The ids in the whole network of the arcs that are up, and of those that are down.
    pub arcs: Vec<ArcId>,
    pub down: Vec<ArcId>,
    /// The bundles that have lost members, by those ids, with the members that remain.
    pub reduced: Vec<(ArcId, u32)>,
}

impl<'a> StateProblem<'a> {
    /// `scenario` is a position in [`Constraints::survive`], or `None` for the intact network.
    /// There is no result if `stop` came first.
    pub fn new(
        instance: &'a Instance,
        given: &Constraints,
        scenario: Option<usize>,
        stop: Stop,
    ) -> Option<Self> {
        let mut constraints = Constraints {
            symmetric: given.symmetric,
            ties: given.ties,
            ..Constraints::default()
        };
        constraints.max_weight = constraints.max_weight.max(given.max_weight);
        let Some(scenario) = scenario else {
            constraints.fixed.clone_from(&given.fixed);
            return Some(Self {
                instance: Cow::Borrowed(instance),
                constraints,
                arcs: instance.arc_ids().collect(),
                down: Vec::new(),
                reduced: Vec::new(),
            });
        };
        let down = given.survive[scenario].arcs(instance);
        let is_up = |arc: &ArcId| down.binary_search(arc).is_err();
        let arcs = Vec::from_iter(instance.arc_ids().filter(is_up));
        let nodes = Vec::from_iter(instance.node_ids());
        let (mut pairs, mut meter) = (Vec::new(), stop.meter_with_grace());
        for target in instance
            .node_ids()
            .filter(|&node| !instance.pairs_to(node).is_empty())
        {
            meter.spend(instance.search_steps())?;
            let least = instance.least_costs(target, &down, |arc| arc.delay);
            pairs.extend(instance.pairs_to(target).map(PairId::new).filter_map(|id| {
                let least = least[instance[id].source.index()]?;
                let pair = Pair {
                    max_delay: (given.failure_stretch).and_then(|by| instance.stretched(least, by)),
                    max_hops: None,
                    ..instance[id].clone()
                };
                Some((id, pair))
            }));
        }
        let mut left = instance.subnetwork(&nodes, &arcs, pairs.into_iter());
        let reduced = given.survive[scenario].reduced(instance);
        for &(arc, members) in &reduced {
            left.arcs[arcs.partition_point(|&other| other < arc)].keep_members(members);
        }
        Some(Self {
            instance: Cow::Owned(left),
            reduced,
            constraints,
            arcs,
            down,
        })
    }

    /// The part of the whole network's weights that is on arcs that are up.
    pub fn restrict(&self, weights: &Weights) -> Weights {
        Vec::from_iter(self.arcs.iter().map(|&arc| weights[arc])).into()
    }
}
