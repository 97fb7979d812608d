//! microlp's own branch-and-bound, run in slices so that the caller can report and leave between them.

use std::time::Duration;

use microlp::{OptimizationDirection, Problem, SolveOptions, SolveOutcome};

use super::program::Sense;

/// A mixed-integer program that minimises.
pub(crate) struct Milp(Problem);

#[derive(Clone, Copy)]
pub(crate) struct MilpColumn(microlp::Variable);

/// A search between two slices, or at its end.
pub(crate) struct MilpRun(SolveOutcome);

pub(crate) enum MilpError {
    Infeasible,
    /// With microlp's message.
    Failed(String),
}

impl Milp {
    pub fn new() -> Self {
        Self(Problem::new(OptimizationDirection::Minimize))
    }

    pub fn column(&mut self, cost: f64, lower: f64, upper: f64, integer: bool) -> MilpColumn {
        MilpColumn(if integer {
            self.0.add_integer_var(cost, (lower as i32, upper as i32))
        } else {
            self.0.add_var(cost, (lower, upper))
        })
    }

    pub fn row(
        &mut self,
        terms: impl Iterator<Item = (MilpColumn, f64)>,
        sense: Sense,
        bound: f64,
    ) {
        let terms = terms.map(|(column, factor)| (column.0, factor));
        self.0.add_constraint(terms, sense.comparison(), bound);
    }

    /// Runs the first slice. Each ends after `nodes` nodes or after `time`.
    pub fn start(&self, nodes: u64, time: Duration) -> Result<MilpRun, MilpError> {
        let mut slice = SolveOptions::default();
        slice.node_limit = Some(nodes);
        slice.time_limit = Some(time);
        MilpRun::after(self.0.solve_with(slice))
    }
}

impl MilpRun {
    fn after(slice: Result<SolveOutcome, microlp::Error>) -> Result<Self, MilpError> {
        slice.map(Self).map_err(|error| match error {
            microlp::Error::Infeasible => MilpError::Infeasible,
            other => MilpError::Failed(other.to_string()),
        })
    }

    /// Runs the next slice.
    pub fn resume(self) -> Result<Self, MilpError> {
        Self::after(self.0.resume())
    }

    pub fn is_optimal(&self) -> bool {
        self.0.is_optimal()
    }

    /// The objective of the best solution so far, and its value of each column.
    pub fn incumbent(&self) -> Option<(f64, impl Fn(MilpColumn) -> f64)> {
        let solution = self.0.solution()?;
        Some((solution.objective(), move |column: MilpColumn| {
            solution.var_value(column.0)
        }))
    }

    pub fn bound(&self) -> Option<f64> {
        let optimum = self.incumbent().filter(|_| self.is_optimal());
        let bound = optimum
            .map(|(objective, _)| objective)
            .or(self.0.stats().best_bound);
        bound.filter(|bound| bound.is_finite())
    }

    pub fn nodes(&self) -> u64 {
        self.0.stats().nodes_solved
    }
}
