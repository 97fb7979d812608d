//! What the search looks for.

use crate::network::Ratio;

/// The congestion that weights must reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cutoff {
    Below(Ratio),
    AtMost(Ratio),
}

impl Cutoff {
    /// The tighter cutoff has the lesser key.
    pub(super) fn key(self) -> (Ratio, bool) {
        match self {
            Self::Below(ratio) => (ratio, false),
            Self::AtMost(ratio) => (ratio, true),
        }
    }

    pub fn admits(self, congestion: Ratio) -> bool {
        (congestion, false) < self.key()
    }
}
