//! How to solve.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Observer;
use crate::branch_and_cut::LpUse;
use crate::cross_check::CrossCheckEffort;
use crate::cuts::{Cuts, LazyConstraint, Separator, UserConstraints};
use crate::iterative::RerouteLimit;
use crate::model::ModelOptions;
use crate::network::{Constraints, Ratio, Routing};

/// The algorithm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Branch-and-cut in turns with the weight search.
    #[default]
    Auto,
    /// Branch-and-cut, after a short weight search for a first answer.
    BranchAndCut,
    /// The compact MILP on microlp. Its bound is not exact.
    Compact,
    /// A spanning tree, then exact rerouting of the demands on the busiest arc.
    Iterative,
    /// The dynamic program over a tree decomposition.
    TreeDp,
    /// The weight search alone, with the root bound.
    LocalSearch,
}

impl Method {
    /// Whether it runs the weight search, alone or in turns with the trees.
    pub(super) fn is_portfolio(self) -> bool {
        matches!(self, Self::Auto | Self::BranchAndCut | Self::LocalSearch)
    }
}

/// The settings of [`solve`](super::solve). Start from `Settings::default()` and change fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    /// The algorithm.
    pub method: Method,
    /// What the weights must meet.
    pub constraints: Constraints,
    /// Makes this congestion a constraint, and the number of changes to the current weights the
    /// objective. The status then speaks of that number.
    pub max_congestion: Option<Ratio>,
    /// Ends the search once (congestion − bound) / congestion is at most this. The default is 0.
    /// It has no effect under [`Self::max_congestion`].
    pub gap: Ratio,
    /// Whether the proof is kept and checked; see [`Outcome::proof_check`](super::Outcome::proof_check).
    /// The default is true.
    pub check_proof: bool,
    /// Covers the search and the checks. The default is 60 s.
    pub time_limit: Duration,
    /// 0, the default, uses all cores. With 1, a run that finishes is repeatable.
    pub threads: usize,
    /// Seeds every random choice.
    pub seed: u64,
    /// The cut families.
    pub cuts: Cuts,
    /// Your own cut families, which run wherever the LP does. They also see every complete routing,
    /// and then count as a [`LazyConstraint`].
    pub separators: Vec<Arc<dyn Separator>>,
    /// Your own constraints on routings.
    pub lazy_constraints: Vec<Arc<dyn LazyConstraint>>,
    /// The big M of [`Method::Compact`]; see [`ModelOptions`](crate::model::ModelOptions).
    pub big_m: Option<u64>,
    /// Where the LP runs.
    pub lp: LpUse,
    /// The effort of the cross-checks.
    pub cross_check: CrossCheckEffort,
    /// The routing that [`Method::Iterative`] starts from, in place of a spanning tree.
    pub start: Option<Routing>,
    /// Limits [`Method::Iterative`].
    pub reroute_at_most: Option<RerouteLimit>,
    /// Where to write a certificate, whole or not at all. For a target other than a file, see
    /// [`solve_with_certificate`](super::solve_with_certificate).
    pub certificate: Option<PathBuf>,
    /// The command-line flags that define the problem, one flag with its value each. The
    /// certificate records them, so that a check under other flags can say which would match.
    pub problem_flags: Vec<String>,
    /// Receives progress, and may cancel.
    pub observer: Option<Arc<dyn Observer>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::default(),
            constraints: Constraints::default(),
            max_congestion: None,
            gap: Ratio::ZERO,
            check_proof: true,
            time_limit: Duration::from_secs(60),
            threads: 0,
            seed: 0,
            cuts: Cuts::default(),
            separators: Vec::new(),
            lazy_constraints: Vec::new(),
            big_m: None,
            lp: LpUse::default(),
            cross_check: CrossCheckEffort::default(),
            start: None,
            reroute_at_most: None,
            certificate: None,
            problem_flags: Vec::new(),
            observer: None,
        }
    }
}

impl Settings {
    /// The threads to use. Each holds its own tree, so more than a few dozen would cost memory for
    /// little gain.
    pub(super) fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let asked = Some(self.threads).filter(|&threads| threads > 0);
        asked.unwrap_or_else(cores).min(32)
    }

    pub(super) fn user_constraints(&self) -> UserConstraints<'_> {
        UserConstraints {
            separators: &self.separators,
            lazy: &self.lazy_constraints,
        }
    }

    pub(super) fn has_user_constraints(&self) -> bool {
        !self.user_constraints().is_empty()
    }

    /// For [`Method::Compact`].
    pub(super) fn model_options(&self) -> ModelOptions {
        ModelOptions {
            cuts: self.cuts,
            big_m: self.big_m,
            constraints: self.constraints.clone(),
            integer_weights: false,
        }
    }
}

/// Shows the separators by name, the lazy constraints by number, and whether there is an observer.
impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            method,
            constraints,
            max_congestion,
            gap,
            check_proof,
            time_limit,
            threads,
            seed,
            cuts,
            separators,
            lazy_constraints,
            big_m,
            lp,
            cross_check,
            start,
            reroute_at_most,
            certificate,
            problem_flags,
            observer,
        } = self;
        let names = Vec::from_iter(separators.iter().map(|separator| separator.name()));
        f.debug_struct("Settings")
            .field("method", method)
            .field("constraints", constraints)
            .field("max_congestion", max_congestion)
            .field("gap", gap)
            .field("check_proof", check_proof)
            .field("time_limit", time_limit)
            .field("threads", threads)
            .field("seed", seed)
            .field("cuts", cuts)
            .field("separators", &names)
            .field("lazy_constraints", &lazy_constraints.len())
            .field("big_m", big_m)
            .field("lp", lp)
            .field("cross_check", cross_check)
            .field("start", start)
            .field("reroute_at_most", reroute_at_most)
            .field("certificate", certificate)
            .field("problem_flags", problem_flags)
            .field("observer", &observer.is_some())
            .finish()
    }
}
