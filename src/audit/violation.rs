//! What can be wrong with weights, each with its witness.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::network::{ArcId, Demand, Instance, PairId, Ratio, Scenario};

/// A sentence shows a path of up to this many arcs whole. Of a longer one it shows a few arcs at each end.
const SHOWN_WHOLE: usize = 30;
const SHOWN_AT_ENDS: usize = 4;

/// A reason why weights fail the audit. Paths are listed by their arcs, from source to target.
///
/// Routers use all of a pair's shortest paths, so under a tie the worst of them is held to each bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Violation {
    /// The weights or a pinned path name an arc that the instance does not have.
    UnknownArc {
        /// The id that was given.
        arc: ArcId,
    },
    /// A path is pinned for a pair that the instance does not have.
    UnknownPair {
        /// The id that was given.
        pair: PairId,
    },
    /// An arc has no weight.
    MissingWeight {
        /// The arc.
        arc: ArcId,
    },
    /// An arc is listed more than once. The audit goes on with its first weight.
    RepeatedWeight {
        /// The arc.
        arc: ArcId,
        /// The weights listed for it.
        weights: Vec<i64>,
    },
    /// A weight is below 1 or above the largest allowed.
    WeightOutOfRange {
        /// The arc.
        arc: ArcId,
        /// Its weight.
        weight: i64,
        /// The largest allowed.
        max_weight: u32,
    },
    /// The two directions of a link differ, or two ports of a LAN, though the weights are to be
    /// symmetric.
    Asymmetric {
        /// One direction, or a port.
        arc: ArcId,
        /// Its weight.
        weight: u32,
        /// The weight of the other direction, or of the LAN's first port.
        reverse_weight: u32,
    },
    /// Too many weights differ from the current ones.
    TooManyChanges {
        /// The arcs whose weights differ.
        changed: Vec<ArcId>,
        /// How many may.
        limit: usize,
    },
    /// A pair has no path.
    Disconnected {
        /// The pair.
        pair: PairId,
    },
    /// A pair has more than one shortest path.
    Tie {
        /// The pair.
        pair: PairId,
        /// One shortest path.
        path: Vec<ArcId>,
        /// Another.
        other: Vec<ArcId>,
        /// The weight of each.
        total: u64,
    },
    /// A shortest path has more delay than its pair allows.
    DelayExceeded {
        /// The pair.
        pair: PairId,
        /// The path.
        path: Vec<ArcId>,
        /// Its delay, in the units of [`Instance::delay`].
        delay: u64,
        /// The pair's bound, in the same units.
        bound: u64,
    },
    /// A shortest path has more hops than its pair allows.
    HopsExceeded {
        /// The pair.
        pair: PairId,
        /// The path.
        path: Vec<ArcId>,
        /// The pair's hop limit.
        limit: u32,
    },
    /// A shortest path uses an arc without capacity.
    NoCapacity {
        /// The pair.
        pair: PairId,
        /// The path.
        path: Vec<ArcId>,
        /// Its first arc without capacity.
        arc: ArcId,
    },
    /// The weights on a shortest path sum to more than the protocol allows.
    PathWeightExceeded {
        /// The pair.
        pair: PairId,
        /// The path.
        path: Vec<ArcId>,
        /// The sum of its weights.
        total: u64,
        /// The most allowed.
        limit: u64,
    },
    /// A pinned path is not a shortest path of its pair.
    PinnedPathNotTaken {
        /// The pair.
        pair: PairId,
        /// A shortest path.
        path: Vec<ArcId>,
        /// The pinned one.
        pinned: Vec<ArcId>,
    },
    /// An arc is busier than [`VerifyOptions::max_congestion`](super::VerifyOptions) allows, or
    /// in the intact network than [`Constraints::max_intact`](crate::Constraints).
    CongestionExceeded {
        /// The arc.
        arc: ArcId,
        /// The traffic matrix that loads it most.
        matrix: usize,
        /// Its load over its capacity, for display. The comparison was exact.
        utilisation: f64,
        /// The most allowed.
        limit: Ratio,
    },
    /// An arc whose weight is to be kept has another.
    KeptWeightChanged {
        /// The arc.
        arc: ArcId,
        /// Its weight.
        weight: u32,
        /// Its current weight, if one is given.
        current: Option<u32>,
    },
    /// A failure to survive names a node or a link that the instance does not have.
    UnknownFailure {
        /// Its position in [`Constraints::survive`](crate::Constraints).
        position: usize,
    },
    /// Something is wrong in a failure that the weights must survive.
    InFailure {
        /// The failure.
        scenario: Scenario,
        /// What is wrong there. A delay bound is that of the failure stretch.
        violation: Box<Violation>,
    },
    /// An arc that leaves a LAN has a weight other than 0. The audit goes on with 0.
    WeightOutOfLan {
        /// The arc.
        arc: ArcId,
        /// Its weight.
        weight: i64,
    },
}

impl Violation {
    pub(super) fn in_failure(self, scenario: &Scenario) -> Self {
        Self::InFailure {
            scenario: scenario.clone(),
            violation: Box::new(self),
        }
    }

    /// What is wrong, in whichever state.
    pub(crate) fn cause(&self) -> &Self {
        match self {
            Self::InFailure { violation, .. } => violation,
            _ => self,
        }
    }

    /// One sentence in the names of `instance`, which must be the one that was audited.
    pub fn describe(&self, instance: &Instance) -> String {
        let names = Phrases(instance);
        match self {
            Self::UnknownArc { arc } => format!("the network has no arc number {}", arc.index()),
            Self::UnknownPair { pair } => {
                format!("the network has no demand pair number {}", pair.index())
            }
            Self::MissingWeight { arc } => format!("{} has no weight", names.arc(*arc)),
            Self::RepeatedWeight { arc, weights } => format!(
                "{} is listed {} times, with weights {}",
                names.arc(*arc),
                weights.len(),
                match weights.split_at_checked(SHOWN_WHOLE) {
                    Some((first, [_, ..])) => first.iter().join(", ") + ", ...",
                    _ => weights.iter().join(", "),
                }
            ),
            Self::WeightOutOfRange {
                arc,
                weight,
                max_weight,
            } => format!(
                "{} has weight {weight}, outside the range 1 to {max_weight}",
                names.arc(*arc)
            ),
            Self::Asymmetric {
                arc,
                weight,
                reverse_weight,
            } if instance.enters_lan(*arc) => format!(
                "{} has weight {weight}, but {} has {reverse_weight}",
                names.arc(*arc),
                names.arc(instance.first_twin(*arc, true))
            ),
            Self::Asymmetric {
                arc,
                weight,
                reverse_weight,
            } => format!(
                "{} has weight {weight}, but {reverse_weight} in the other direction",
                names.arc(*arc)
            ),
            Self::WeightOutOfLan { arc, weight } => format!(
                "{} has weight {weight}, but leaving a LAN costs 0",
                names.arc(*arc)
            ),
            Self::TooManyChanges { changed, limit } => format!(
                "{} of the weights differ from the current ones, and at most {limit} may",
                changed.len()
            ),
            Self::Disconnected { pair } => format!("{} has no path", names.pair(*pair)),
            Self::Tie {
                pair,
                path,
                other,
                total,
            } => format!(
                "{} has a tie at weight {total}: {} and {}",
                names.pair(*pair),
                names.path_beside(path, other),
                names.path_beside(other, path)
            ),
            Self::DelayExceeded {
                pair,
                path,
                delay,
                bound,
            } => format!(
                "{} with delay {}, which is {} over {} bound of {}",
                names.takes(*pair, path),
                instance.delay(*delay),
                instance.delay(delay.saturating_sub(*bound)),
                names.whose(*pair, |demand| demand.max_delay == Some(*bound)),
                instance.delay(*bound)
            ),
            Self::HopsExceeded { pair, path, limit } => format!(
                "{} with hop count {}, which is {} over {} limit of {limit}",
                names.takes(*pair, path),
                instance.hop_count(path),
                instance.hop_count(path).saturating_sub(*limit as usize),
                names.whose(*pair, |demand| demand.max_hops == Some(*limit))
            ),
            Self::NoCapacity { pair, path, arc } => format!(
                "{}, but {} has no capacity",
                names.takes(*pair, path),
                names.arc(*arc)
            ),
            Self::PathWeightExceeded {
                pair,
                path,
                total,
                limit,
            } => format!(
                "{} with total weight {total}, over the limit of {limit}",
                names.takes(*pair, path)
            ),
            Self::PinnedPathNotTaken { pair, path, pinned } => format!(
                "{}, but is pinned to {}",
                names.takes_beside(*pair, path, pinned),
                names.path_beside(pinned, path)
            ),
            Self::CongestionExceeded {
                arc,
                matrix,
                utilisation,
                limit,
            } => {
                let place = match instance.matrix_count() {
                    1 => String::new(),
                    _ => format!(" in matrix {}", matrix + 1),
                };
                format!(
                    "{} has utilisation {utilisation}{place}, over the limit of {}",
                    names.arc(*arc),
                    limit.to_f64()
                )
            }
            Self::KeptWeightChanged {
                arc,
                weight,
                current,
            } => match current {
                Some(kept) => format!(
                    "{} has weight {weight}, but must keep {kept}",
                    names.arc(*arc)
                ),
                None => format!("{} has no current weight to keep", names.arc(*arc)),
            },
            Self::UnknownFailure { position } => format!(
                "failure number {position} names a node or a link that the network does not have"
            ),
            Self::InFailure {
                scenario,
                violation,
            } => format!(
                "when {} fails, {}",
                scenario.describe(instance),
                violation.describe(instance)
            ),
        }
    }
}

pub(crate) struct Phrases<'a>(pub &'a Instance);

impl Phrases<'_> {
    fn arc(&self, arc: ArcId) -> String {
        let arc = &self.0[arc];
        let (from, to) = (&self.0[arc.from].name, &self.0[arc.to].name);
        format!("link {} from {from} to {to}", self.0[arc.link].name)
    }

    fn pair(&self, pair: PairId) -> String {
        let pair = &self.0[pair];
        let (from, to) = (&self.0[pair.source].name, &self.0[pair.target].name);
        let name = &self.0[pair.first_demand].name;
        format!("demand {name} from {from} to {to}")
    }

    /// A pair goes by its first demand, but its bound may be that of another.
    fn whose(&self, pair: PairId, sets_bound: impl Fn(&Demand) -> bool) -> &'static str {
        match sets_bound(&self.0[self.0[pair].first_demand]) {
            true => "its",
            false => "its node pair's",
        }
    }

    fn takes(&self, pair: PairId, path: &[ArcId]) -> String {
        self.takes_beside(pair, path, &[])
    }

    fn takes_beside(&self, pair: PairId, path: &[ArcId], other: &[ArcId]) -> String {
        format!(
            "{} takes {}",
            self.pair(pair),
            self.path_beside(path, other)
        )
    }

    /// The nodes, with the link's name wherever parallel links leave it open. A long path is cut short.
    pub fn path(&self, path: &[ArcId]) -> String {
        self.path_beside(path, &[])
    }

    /// Like [`Self::path`], but the place where it parts from `other` is never left out.
    pub fn path_beside(&self, path: &[ArcId], other: &[ArcId]) -> String {
        let instance = self.0;
        let Some(&first) = path.first() else {
            return "an empty path".into();
        };
        let fork = path.iter().zip(other).take_while(|(a, b)| a == b).count();
        let is_shown = |&(hop, _): &(usize, &ArcId)| {
            let landmarks = [0, fork, path.len() - 1];
            path.len() <= SHOWN_WHOLE || landmarks.iter().any(|at| at.abs_diff(hop) < SHOWN_AT_ENDS)
        };
        let mut text = instance[instance[first].from].name.clone();
        let mut next = 0;
        for (hop, &id) in path.iter().enumerate().filter(is_shown) {
            if hop > next {
                text += &format!(" -> ({} more)", hop - next);
            }
            next = hop + 1;
            let arc = &instance[id];
            let mut siblings = instance.arcs_out(arc.from).iter();
            if siblings.any(|&other| other != id && instance[other].to == arc.to) {
                text += &format!(" -[{}]-> ", instance[arc.link].name);
            } else {
                text += " -> ";
            }
            text += &instance[arc.to].name;
        }
        text
    }
}
