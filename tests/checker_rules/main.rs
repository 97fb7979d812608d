//! Each rule of the certificate format: steps that hold are accepted, forged ones are rejected.
//!
//! With `USPR_VERIFIED=1`, the verified checker must agree on each case, and on its mutants.

#[path = "../common/mod.rs"]
pub mod common;

mod case;
mod claims;
mod part;
mod reductions;
mod states;
mod steps;
