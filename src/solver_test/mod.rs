//! Tests another MILP solver on small instances whose optima are certified.
//!
//! ```
//! use uspr::good_lp::microlp;
//! use uspr::solver_test::{Milp, Options, Trial};
//!
//! let solver = |milp: &Milp| milp.solve_with(microlp);
//! let trial = Trial::run(7, &Options::default(), solver)?;
//! if trial.verdict.is_fault() {
//!     trial.shrink(solver)?.save(std::env::temp_dir().join("fault-7"))?;
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod case;
mod milp;
mod options;
#[cfg(test)]
mod tests;
mod trial;
mod verdict;

pub use milp::{Answer, Milp};
pub use options::{Error, Options};
pub use trial::Trial;
pub use verdict::Verdict;
