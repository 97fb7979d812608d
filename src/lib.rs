//! Link weights for OSPF and IS-IS under which every demand has exactly one shortest path, within
//! its delay bound, and the busiest link is as lightly loaded as can be.
//!
//! ```
//! use uspr::{InstanceBuilder, Settings, Status, audit};
//!
//! let mut network = InstanceBuilder::new();
//! let [a, b, c] = ["A", "B", "C"].map(|name| network.node(name));
//! network.link("AB", a, b, 10).delay(1);
//! network.link("AC", a, c, 10).delay(2);
//! network.link("CB", c, b, 20).delay(2);
//! network.demand("voice", a, c, 6).max_delay(2);
//! network.demand("backup", c, b, 15);
//! let instance = network.build()?;
//!
//! let settings = Settings::default();
//! let outcome = uspr::solve(&instance, &settings)?;
//! assert_eq!(outcome.status, Status::Optimal);
//! let solution = outcome.solution.expect("an optimal outcome has a solution");
//! assert_eq!(solution.congestion.to_string(), "3/4");
//! assert!(audit::solution(&instance, &settings.constraints, &solution.weights).is_ok());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | get an instance | [`InstanceBuilder`], [`format::read`], [`generate`] |
//! | find weights | [`solve`], with [`Settings`] |
//! | find weights, and stream their certificate | [`solve_with_certificate`] |
//! | find weights for given paths | [`realize`] |
//! | audit weights, or check a certificate | [`audit::verify`], [`audit::check`] |
//! | go from today's weights to new ones without loops | [`rollout`] |
//! | put the routing constraint in a good_lp model | [`model`] |
//! | test another MILP solver against certified optima | [`solver_test`] |
//! | add to the search | [`Separator`], [`LazyConstraint`], [`Observer`] |
//!
//! With `default-features = false` the command line's dependencies are left out.

pub mod audit;
mod bound;
mod branch_and_cut;
mod cross_check;
mod cuts;
mod enumeration;
mod evaluator;
pub mod format;
pub mod generate;
mod iterative;
mod local_search;
mod lp;
pub mod model;
mod network;
mod paths;
mod presolve;
mod proof;
mod realize;
pub mod report;
pub mod rollout;
mod solve;
pub mod solver_test;
mod stop;
mod sync;
mod tree_dp;

pub use {good_lp, petgraph};

pub use branch_and_cut::LpUse;
pub use cross_check::{CheckName, CheckResult, CheckScope, CrossCheck, CrossCheckEffort};
pub use cuts::{Cut, Cuts, Element, LazyConstraint, Literal, Point, Separator};
pub use iterative::{RerouteLimit, RerouteStep};
pub use network::{
    Arc, ArcId, Area, AreaError, BuildError, Constraints, Decimal, Demand, DemandId, DemandSpec,
    Instance, InstanceBuilder, Link, LinkId, LinkSpec, Member, Node, NodeId, NumberError, Pair,
    PairId, PinnedPath, Ratio, Routing, Scenario, Solution, Status, Ties, UnderFailures, Weights,
};
pub use realize::{ConflictRow, PathConflict, Realization, RealizeError, realize};
pub use solve::{
    ChangeOption, Infeasibility, InvalidSettings, Method, Observer, Outcome, Progress, ProofCheck,
    Refinement, Settings, SolveError, Statistics, lower_bound, lower_bound_under, solve,
    solve_with_certificate,
};
pub use tree_dp::{TreeWidth, tree_width};
