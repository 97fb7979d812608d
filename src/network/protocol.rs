//! The routing protocols, and what each allows the weights.

use super::Constraints;

/// The routing protocol, which sets the range of the weights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// Costs from 1 to 65534.
    #[default]
    Ospf,
    /// Metrics from 1 to 16777214.
    IsisWide,
    /// Metrics from 1 to 63, and at most 1023 along a path and the prefix at its end.
    IsisNarrow,
}

impl Protocol {
    /// The metric that IS-IS gives a prefix unless it is configured.
    pub const PREFIX_METRIC: u32 = 10;

    /// The default constraints with this protocol's range, which leaves room for
    /// [`Self::PREFIX_METRIC`].
    pub fn constraints(self) -> Constraints {
        self.constraints_with_prefix(Self::PREFIX_METRIC)
    }

    /// Like [`Self::constraints`], where the prefixes have at most this metric.
    pub fn constraints_with_prefix(self, prefix_metric: u32) -> Constraints {
        let (max_weight, max_path_weight) = match self {
            Self::Ospf => (65_534, None),
            Self::IsisWide => (16_777_214, None),
            Self::IsisNarrow => (63, Some(1023_u64.saturating_sub(prefix_metric.into()))),
        };
        Constraints {
            max_weight,
            max_path_weight,
            ..Constraints::default()
        }
    }

    /// The least weight by which operators take a link out of service. Narrow metrics have none.
    pub(crate) fn drained_weight(self) -> u32 {
        match self {
            Self::Ospf => 65_535,
            // One more takes the link out of the computation altogether (RFC 5305).
            Self::IsisWide => 16_777_214,
            Self::IsisNarrow => u32::MAX,
        }
    }

    /// As `--protocol` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ospf => "ospf",
            Self::IsisWide => "isis-wide",
            Self::IsisNarrow => "isis-narrow",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        let all = [Self::Ospf, Self::IsisWide, Self::IsisNarrow];
        all.into_iter().find(|protocol| protocol.name() == name)
    }
}
