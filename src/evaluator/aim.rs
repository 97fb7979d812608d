//! What a search lowers, and what it holds.

use crate::network::{Constraints, Ratio};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// The worst congestion over all states.
    Congestion,
    /// The congestion of the intact network, with no failure above `congestion`.
    Intact { congestion: Ratio },
    /// The number of changed weights, with no state above `congestion` and the intact one not above
    /// `intact`. Without current weights, any weights within these caps will do.
    Changes { congestion: Ratio, intact: Ratio },
}

impl Aim {
    /// Whether the congestion of a state, intact or not, is to be lowered.
    pub fn lowers(self, is_intact: bool) -> bool {
        match self {
            Self::Congestion => true,
            Self::Intact { .. } => is_intact,
            Self::Changes { .. } => false,
        }
    }

    /// The most congestion that a state may have.
    pub fn cap(self, is_intact: bool, constraints: &Constraints) -> Option<Ratio> {
        let own = match self {
            Self::Congestion => None,
            Self::Intact { congestion } => Some(congestion).filter(|_| !is_intact),
            Self::Changes { congestion, intact } if is_intact => Some(congestion.min(intact)),
            Self::Changes { congestion, .. } => Some(congestion),
        };
        let given = constraints.max_intact.filter(|_| is_intact);
        own.into_iter().chain(given).min()
    }
}
