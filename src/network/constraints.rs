//! What the weights must meet beyond the instance's own bounds.

use serde::{Deserialize, Serialize};

use super::{ArcId, Decimal, PairId, Ratio, Scenario, Weights};

/// A path that a pair must take.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PinnedPath {
    /// The pair that is pinned.
    pub pair: PairId,
    /// Its arcs, from source to target.
    pub arcs: Vec<ArcId>,
}

impl PinnedPath {
    /// Pins `pair` to `arcs`.
    pub fn new(pair: PairId, arcs: Vec<ArcId>) -> Self {
        Self { pair, arcs }
    }
}

/// What a demand with several shortest paths means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ties {
    /// It is a violation.
    #[default]
    Forbid,
    /// Each router splits a destination's traffic equally over its next hops, parallel links
    /// counting one each, and so does each router behind a LAN. Bounds hold on every shortest path,
    /// and a pinned pair still has only one.
    Split,
}

/// The operator's constraints. The solver, the audit and the certificate checker take the same ones.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraints {
    /// Weights run from 1 to this. The default is 65534, since 65535 tells OSPF to drain a link.
    /// Only an arc that leaves a LAN has weight 0.
    pub max_weight: u32,
    /// The most that the weights on a demand's path may sum to.
    pub max_path_weight: Option<u64>,
    /// An arc and its [`reverse`](super::Arc::reverse) have one weight. On a LAN, all ports have one.
    pub symmetric: bool,
    /// Paths that are given. A pair may be listed more than once.
    pub fixed: Vec<PinnedPath>,
    /// The weights in use today.
    pub current: Option<Weights>,
    /// The most arcs whose weight may differ from `current`.
    pub max_changes: Option<usize>,
    /// Arcs whose weight must stay as in `current`.
    pub keep: Vec<ArcId>,
    /// Whether a demand may have several shortest paths.
    pub ties: Ties,
    /// The failures under which the weights must stay valid. The congestion is then the worst over
    /// these and the intact network. `ties` and `max_path_weight` hold in every state; delay
    /// bounds, hop limits and pinned paths hold in the intact one.
    pub survive: Vec<Scenario>,
    /// The most congestion that the intact network may have.
    pub max_intact: Option<Ratio>,
    /// In each failure, a demand's delay is at most this many times its least delay there.
    pub failure_stretch: Option<Decimal>,
}

impl Constraints {
    /// Whether some of the current weights must stay.
    pub(crate) fn is_anchored(&self) -> bool {
        self.max_changes.is_some() || !self.keep.is_empty()
    }

    /// Whether the congestion of the intact network is not all that counts.
    pub(crate) fn spans_states(&self) -> bool {
        !self.survive.is_empty() || self.max_intact.is_some()
    }

    /// The first field that is set among those that only the weight search and the audit know.
    pub(crate) fn planning_field(&self) -> Option<&'static str> {
        let fields = [
            ("ties", self.ties != Ties::Forbid),
            ("survive", !self.survive.is_empty()),
            ("max_intact", self.max_intact.is_some()),
            ("failure_stretch", self.failure_stretch.is_some()),
            ("keep", !self.keep.is_empty()),
        ];
        fields
            .into_iter()
            .find_map(|(name, is_set)| is_set.then_some(name))
    }

    /// The number of arcs whose weight is not the current one; 0 without current weights.
    pub(crate) fn changes(&self, weights: &Weights) -> usize {
        let current = self.current.as_ref().map_or(&[][..], Weights::as_slice);
        let both = current.iter().zip(weights.as_slice());
        both.filter(|(current, new)| current != new).count()
    }
}

impl Default for Constraints {
    fn default() -> Self {
        Self {
            max_weight: 65534,
            max_path_weight: None,
            symmetric: false,
            fixed: Vec::new(),
            current: None,
            max_changes: None,
            keep: Vec::new(),
            ties: Ties::default(),
            survive: Vec::new(),
            max_intact: None,
            failure_stretch: None,
        }
    }
}
