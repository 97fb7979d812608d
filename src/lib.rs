//! Link weights for unique shortest path routing.

pub mod audit;
mod branch_and_cut;
mod cross_check;
pub mod format;
pub mod generate;
mod heuristic;
mod lp;
pub mod model;
mod network;
mod realize;
pub mod report;
mod solve;
mod stop;
mod sync;
mod tree_dp;

pub use {good_lp, petgraph};

pub use branch_and_cut::LazyConstraint;
pub use branch_and_cut::literal::{Element, Literal};
pub use branch_and_cut::relaxation::{Cut, Point, Separator};
pub use cross_check::{CheckName, CheckResult, CheckScope, CrossCheck};
pub use network::{
    Arc, ArcId, BuildError, Constraints, Decimal, Demand, DemandId, DemandSpec, Instance,
    InstanceBuilder, Link, LinkId, LinkSpec, Node, NodeId, NumberError, Pair, PairId, PinnedPath,
    Ratio, Routing, Solution, Weights,
};
pub use realize::{ConflictRow, PathConflict, Realization, RealizeError, realize};
pub use solve::{
    CrossCheckEffort, Cuts, Infeasibility, LpUse, Method, Observer, Outcome, Progress,
    RerouteLimit, RerouteStep, Settings, SolveError, Statistics, Status, lower_bound, solve,
};
pub use tree_dp::{TreeWidth, tree_width};
