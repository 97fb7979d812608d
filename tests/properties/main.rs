//! Seeded property tests through the public API. A failure prints a shrunk case.

#[path = "../common/mod.rs"]
pub mod common;

mod agreement;
mod bellman;
mod causes;
mod coverage;
mod invariance;
mod monotonicity;
mod run;
