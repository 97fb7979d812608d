//! Gravity traffic: a volume is the product of its two nodes' masses.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Demands, GenerateError, Spec, Topology};
use crate::format::limits;

pub(super) struct Flow {
    pub source: usize,
    pub target: usize,
    pub volume: u64,
}

pub(super) fn gravity(
    spec: &Spec,
    nodes: usize,
    rng: &mut Rng,
) -> Result<Vec<Flow>, GenerateError> {
    let pairs = nodes * (nodes - 1);
    let (asked, most) = match (spec.demands, spec.topology) {
        (Demands::AllPairs, _) => (pairs, limits::DEMANDS.most),
        (Demands::Random(count), _) => (count, pairs.min(limits::DEMANDS.most)),
        (Demands::EndToEnd(count), Topology::Ladder { rungs }) => (count, rungs),
        (Demands::EndToEnd(_), _) => return Err(GenerateError::NotALadder),
    };
    if !(1..=most).contains(&asked) {
        return Err(GenerateError::Demands { asked, most });
    }
    // A product of two draws gives many small nodes and a few large ones.
    let masses: Vec<_> = (0..nodes)
        .map(|_| rng.u64(1..=4) * rng.u64(1..=5))
        .collect();
    let flow = |source: usize, target: usize| Flow {
        source,
        target,
        volume: masses[source] * masses[target],
    };
    let numbered = |pair: usize| {
        let (source, other) = (pair / (nodes - 1), pair % (nodes - 1));
        flow(source, other + usize::from(other >= source))
    };
    Ok(match spec.demands {
        Demands::AllPairs => (0..pairs).map(numbered).collect(),
        Demands::Random(_) => sample(asked, pairs, rng)
            .into_iter()
            .map(numbered)
            .collect(),
        Demands::EndToEnd(_) => (0..asked)
            .map(|node| flow(node, nodes - 1 - node))
            .collect(),
    })
}

/// `count` different numbers below `bound`, by Floyd's algorithm.
fn sample(count: usize, bound: usize, rng: &mut Rng) -> BTreeSet<usize> {
    let mut chosen = BTreeSet::new();
    for top in bound - count..bound {
        if !chosen.insert(rng.u64(0..=top as u64) as usize) {
            chosen.insert(top);
        }
    }
    chosen
}
