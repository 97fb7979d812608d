//! The choice among the built-in cut families.

use serde::{Deserialize, Serialize};

/// The families of valid inequalities that an LP gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cuts {
    /// Neither family.
    None,
    /// The subpath-consistency inequalities.
    Subpath,
    /// The node-precedence inequalities.
    Precedence,
    /// Both families.
    #[default]
    All,
}

impl Cuts {
    pub(crate) fn has_subpath(self) -> bool {
        matches!(self, Self::Subpath | Self::All)
    }

    pub(crate) fn has_precedence(self) -> bool {
        matches!(self, Self::Precedence | Self::All)
    }
}
