//! Solving, realizing and extending the search, at the root of the crate.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::ops::Not;
use std::path::PathBuf;
use std::sync;
use std::time::Duration;

use uspr::{
    ArcId, CheckName, CheckResult, CheckScope, ConflictRow, Constraints, CrossCheck,
    CrossCheckEffort, Cut, Cuts, DemandId, Element, Infeasibility, Instance, LazyConstraint,
    Literal, LpUse, Method, NodeId, Observer, Outcome, PathConflict, PinnedPath, Point, Progress,
    Ratio, Realization, RealizeError, RerouteLimit, RerouteStep, Routing, Separator, Settings,
    Solution, SolveError, Statistics, Status, TreeWidth, Weights,
};

use super::{Auto, Data, Serde};

fn functions() {
    let _: fn(
        &Instance,
        &[PinnedPath],
        &Constraints,
        Duration,
    ) -> Result<Realization, RealizeError> = uspr::realize;
    let _: fn(&Instance, Duration) -> Ratio = uspr::lower_bound;
    let _: fn(&Instance, &Settings) -> Result<Outcome, SolveError> = uspr::solve;
    let _: fn(&Instance) -> TreeWidth = uspr::tree_width;
}

fn lazy_constraint_trait() {
    struct Own;
    impl LazyConstraint for Own {
        fn check(&self, _: &Instance, _: &Routing) -> Option<Cut> {
            unimplemented!()
        }
    }
    let _: &dyn LazyConstraint = &Own;
    implements!(Box<dyn LazyConstraint>: Send + Sync);
}

fn element_type() {
    implements! { Element: Data + Copy + Eq + PartialOrd + Ord + Hash + Display }
    let _: fn(NodeId) -> _ = Element::Node;
    let _: fn(ArcId) -> _ = Element::Arc;
}

fn literal_type() {
    implements! { Literal: Data + Copy + Eq + PartialOrd + Ord + Hash + Not<Output = Literal> +
    Display }
    fields! { Literal { source: NodeId, target: NodeId, element: Element, contains: bool, .. } }
    let _: fn(NodeId, NodeId, ArcId) -> Literal = Literal::uses;
    let _: fn(NodeId, NodeId, NodeId) -> Literal = Literal::visits;
}

fn cut_type() {
    implements! { Cut: Data + Eq + Hash }
    fn at_most(terms: impl IntoIterator<Item = (Literal, i64)>, bound: i64) -> Cut {
        Cut::at_most(terms, bound)
    }
    fn clause(literals: impl IntoIterator<Item = Literal>) -> Cut {
        Cut::clause(literals)
    }
}

fn point_type<'a>() {
    implements! { Point<'static>: Auto + Clone + Debug }
    let _: fn(&Point<'a>, Literal) -> f64 = Point::value;
}

fn separator_trait() {
    struct Own;
    impl Separator for Own {
        fn name(&self) -> &str {
            unimplemented!()
        }
        fn separate(&self, _: &Instance, _: &Point<'_>) -> Vec<Cut> {
            unimplemented!()
        }
    }
    let _: &dyn Separator = &Own;
    implements!(Box<dyn Separator>: Send + Sync);
}

fn check_name_type() {
    implements! { CheckName: Serde + Data + Copy + Eq }
    variants! { CheckName: ShortestPaths, FeasibilityLp, TreeDp }
}

fn check_result_type() {
    implements! { CheckResult: Serde + Data + Copy + Eq }
    variants! { CheckResult: Agrees, Disagrees, Skipped }
}

fn check_scope_type() {
    implements! { CheckScope: Serde + Data + Copy + Eq }
    variants! { CheckScope: Full, Partial }
}

fn cross_check_type() {
    implements! { CrossCheck: Serde + Data + Eq }
    fields! { CrossCheck { name: CheckName, scope: CheckScope, result: CheckResult, detail: String,
    .. } }
}

fn conflict_row_type() {
    implements! { ConflictRow: Serde + Data + Eq }
    fields! { ConflictRow { multiplier: String, path: usize, segment: Vec<ArcId>,
    alternative: Vec<ArcId>, .. } }
}

fn path_conflict_type() {
    implements! { PathConflict: Serde + Data + Eq }
    fields! { PathConflict { paths: Vec<PinnedPath>, minimal: bool, rows: Vec<ConflictRow>, .. } }
    let _: fn(&PathConflict, &Instance) -> String = PathConflict::describe;
    let _: fn(&PathConflict, &Instance, &[String]) -> String = PathConflict::certificate;
}

fn realization_type() {
    implements! { Realization: Serde + Data + Eq }
    variants! { Realization: OutOfRange, Unknown }
    let _: fn(Weights) -> _ = Realization::Weights;
    let _: fn(PathConflict) -> _ = Realization::Conflict;
}

fn realize_error_type() {
    implements! { RealizeError: Data + Eq + Error + Display }
    let _: fn(usize) -> _ = RealizeError::UnknownPair;
    let _: fn(usize) -> _ = RealizeError::NotAPath;
}

fn cross_check_effort_type() {
    implements! { CrossCheckEffort: Serde + Data + Copy + Default + Eq }
    variants! { CrossCheckEffort: Default, Thorough }
}

fn cuts_type() {
    implements! { Cuts: Serde + Data + Copy + Default + Eq }
    variants! { Cuts: None, Subpath, Precedence, All }
}

fn infeasibility_type() {
    implements! { Infeasibility: Serde + Data + Eq }
    variants! { Infeasibility: UserConstraints }
    fields! { Infeasibility::Disconnected { demand: DemandId, .. } }
    fields! { Infeasibility::DelayBound { demand: DemandId, bound: u64, least: u64, .. } }
    fields! { Infeasibility::HopLimit { demand: DemandId, limit: u32, fewest: u32, .. } }
    fields! { Infeasibility::PinnedPathInvalid { demand: DemandId, path: Vec<ArcId>, .. } }
    fields! { Infeasibility::PinnedPathsConflict { paths: Vec<(DemandId, Vec<ArcId>)>, .. } }
    fields! { Infeasibility::Incompatible { demands: Vec<DemandId>, minimal: bool, .. } }
}

fn lp_use_type() {
    implements! { LpUse: Serde + Data + Copy + Default + Eq }
    variants! { LpUse: Auto, Always }
}

fn method_type() {
    implements! { Method: Serde + Data + Copy + Default + Eq }
    variants! { Method: Auto, BranchAndCut, Compact, Iterative, TreeDp, LocalSearch }
}

fn observer_trait() {
    struct Own;
    impl Observer for Own {}
    struct Overriding;
    impl Observer for Overriding {
        fn progress(&self, _: &Progress) {
            unimplemented!()
        }

        fn cancelled(&self) -> bool {
            unimplemented!()
        }
    }
    let _: &dyn Observer = &Own;
    implements!(Box<dyn Observer>: Send + Sync);
}

fn outcome_type() {
    implements! { Outcome: Serde + Data }
    fields! { Outcome { status: Status, solution: Option<Solution>, lower_bound: Ratio,
    floating_point_bound: Option<f64>, infeasibility: Option<Infeasibility>, notes: Vec<String>,
    cross_checks: Vec<CrossCheck>, history: Vec<Progress>, steps: Vec<RerouteStep>,
    statistics: Statistics, .. } }
    let _: fn(&Outcome) -> Option<f64> = Outcome::gap;
    let _: fn(&Outcome) -> bool = Outcome::disagreed;
}

fn progress_type() {
    implements! { Progress: Serde + Data }
    fields! { Progress { seconds: f64, congestion: Option<Ratio>, lower_bound: Ratio, nodes: u64,
    improved_by: Option<String>, .. } }
}

fn reroute_limit_type() {
    implements! { RerouteLimit: Data + Copy }
    let _: fn(usize) -> _ = RerouteLimit::Demands;
    let _: fn(f64) -> _ = RerouteLimit::Percent;
}

fn reroute_step_type() {
    implements! { RerouteStep: Serde + Data }
    fields! { RerouteStep { congestion: Ratio, rerouted: usize, share: f64, .. } }
}

fn settings_type() {
    implements! { Settings: Send + Sync + Unpin + Clone + Default }
    fields! { Settings { method: Method, constraints: Constraints, time_limit: Duration,
    threads: usize, seed: u64, cuts: Cuts, separators: Vec<sync::Arc<dyn Separator>>,
    lazy_constraints: Vec<sync::Arc<dyn LazyConstraint>>, big_m: Option<u64>, lp: LpUse,
    cross_check: CrossCheckEffort, start: Option<Routing>,
    reroute_at_most: Option<RerouteLimit>, certificate: Option<PathBuf>,
    problem_flags: Vec<String>, observer: Option<sync::Arc<dyn Observer>>, .. } }
}

fn solve_error_type() {
    implements! { SolveError: Send + Sync + Unpin + Debug + Error + Display }
    let _: fn(String) -> _ = SolveError::Settings;
    fields! { SolveError::Certificate { source: io::Error, outcome: Box<Outcome>, .. } }
}

fn statistics_type() {
    implements! { Statistics: Serde + Data + Default }
    fields! { Statistics { seconds: f64, cross_check_seconds: f64, threads: usize, nodes: u64,
    conflicts: u64, lps: u64, feasibility_lps: u64, cuts: BTreeMap<String, u64>,
    root_lp_bound: Option<f64>, states: u64, .. } }
}

fn status_type() {
    implements! { Status: Serde + Data + Copy + Eq }
    variants! { Status: Optimal, Feasible, Infeasible, Unknown }
}

fn tree_width_type() {
    implements! { TreeWidth: Data + Copy + Eq }
    fields! { TreeWidth { width: usize, exact: bool, .. } }
}
