//! The trait of those who find cuts.

use super::{Cut, Point};
use crate::network::Instance;

/// Finds inequalities that a solution of the LP relaxation violates.
///
/// Each cut must hold for every routing that is to be considered. The search trusts that: a cut
/// that does not can remove the optimum.
pub trait Separator: Send + Sync {
    /// The name under which the statistics count its cuts.
    fn name(&self) -> &str;

    /// Cuts for this point. Those that it does not violate are ignored, as are those with a
    /// literal on a pair without a demand, or on a node or arc that `instance` does not have.
    fn separate(&self, instance: &Instance, point: &Point) -> Vec<Cut>;
}
