//! Failures, split ties and few changes, against plain enumeration of the weight vectors.

#[path = "../common/mod.rs"]
pub mod common;

mod extremes;
mod judge;
mod known;
mod lans;
mod oracle;
mod plan;
mod random;
