//! The choices that shape the MILP, and why it may not be built.

use crate::cuts::Cuts;
use crate::network::{Constraints, Instance, PairId};

/// Beyond this, a double no longer tells M from M + 1 with room to spare.
const MAX_BIG_M: u64 = 1 << 40;

/// The shape of the MILP. Start from `ModelOptions::default()` and change fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModelOptions {
    /// The families of valid inequalities, all added up front. The default is neither.
    pub cuts: Cuts,
    /// The most by which a detour over one arc may be longer than the shortest path. The default
    /// is the paper's: the number of arcs times the number of node pairs with demands.
    pub big_m: Option<u64>,
    /// What the weights must meet. The model has no rows for a limit on changes, kept weights, split
    /// ties or failures, and refuses them.
    pub constraints: Constraints,
    /// Makes the weight variables integers. They always are when `constraints` lowers the largest
    /// weight or limits a path's weight, since fractional ones could then not be scaled up.
    pub integer_weights: bool,
}

impl Default for ModelOptions {
    fn default() -> Self {
        Self {
            cuts: Cuts::None,
            big_m: None,
            constraints: Constraints::default(),
            integer_weights: false,
        }
    }
}

/// Why the MILP cannot be built or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// M is 0 or above 2^40.
    #[error("M is {0}, but must be from 1 to {MAX_BIG_M}")]
    BigM(u64),
    /// The largest weight allowed is 0.
    #[error("the largest weight must be at least 1")]
    NoWeightAllowed,
    /// [`Constraints::max_changes`] is set.
    #[error("the MILP cannot limit the number of changed weights")]
    MaxChanges,
    /// The field of [`Constraints`] with this name is set.
    #[error("the MILP cannot honour the constraint `{0}`")]
    Unsupported(&'static str),
    /// A pinned path is not a simple path from its pair's source to its target.
    #[error("the path pinned for pair {} does not lead from its source to its target", .0.index())]
    PinnedPath(PairId),
    /// The model would not fit in memory.
    #[error("the MILP has more than {limit} coefficients")]
    #[non_exhaustive]
    TooLarge {
        /// The most that are built.
        limit: usize,
    },
    /// The writer failed.
    #[error("cannot write the model: {0}")]
    Io(#[from] std::io::Error),
}

impl ModelOptions {
    pub(crate) fn validate(&self, instance: &Instance) -> Result<(), ModelError> {
        if let Some(big_m) = self.big_m.filter(|m| !(1..=MAX_BIG_M).contains(m)) {
            return Err(ModelError::BigM(big_m));
        }
        if self.constraints.max_weight == 0 {
            return Err(ModelError::NoWeightAllowed);
        }
        if self.constraints.max_changes.is_some() {
            return Err(ModelError::MaxChanges);
        }
        if let Some(field) = self.constraints.planning_field() {
            return Err(ModelError::Unsupported(field));
        }
        for pin in &self.constraints.fixed {
            let pair = instance.pairs().get(pin.pair.index());
            if !pair.is_some_and(|pair| instance.is_path(pair.source, pair.target, &pin.arcs)) {
                return Err(ModelError::PinnedPath(pin.pair));
            }
        }
        Ok(())
    }

    pub(super) fn big_m(&self, instance: &Instance) -> u64 {
        let papers = instance.arcs().len() as u64 * instance.pairs().len() as u64;
        self.big_m.unwrap_or(papers.max(1))
    }

    /// Whether the range of the weights may bind, so that they cannot be scaled up at will.
    pub(super) fn has_narrow_range(&self) -> bool {
        self.constraints.max_weight < Constraints::default().max_weight
            || self.constraints.max_path_weight.is_some()
    }

    pub(super) fn has_integer_weights(&self) -> bool {
        self.integer_weights || self.has_narrow_range()
    }
}
