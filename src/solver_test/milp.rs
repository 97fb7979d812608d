//! What the solver under test gets, and what it answers.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use good_lp::{ProblemVariables, ResolutionError, Solution, SolutionStatus, Solver, SolverModel};

use crate::model::{self, ExportFormat, ModelOptions, RoutingModel};
use crate::network::Instance;

/// What a solver claims.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Answer {
    /// The least objective, and if the solver gives them the values by column name. A column that
    /// is left out is 0.
    Optimal(f64, Option<HashMap<String, f64>>),
    /// The model has no solution.
    Infeasible,
    /// A limit came first. That is no claim.
    Stopped,
    /// An error, a crash, or a status that cannot be, such as "unbounded".
    Failed(String),
}

/// The [model](crate::model) of one instance, which minimises the congestion.
#[derive(Clone, Debug)]
pub struct Milp {
    pub(super) instance: Instance,
    /// They are valid for the instance.
    pub(super) options: ModelOptions,
}

impl Milp {
    /// As a file in free MPS.
    pub fn to_mps(&self) -> String {
        let mut bytes = Vec::new();
        model::export(&self.instance, &self.options, ExportFormat::Mps, &mut bytes)
            .expect("the options are valid");
        String::from_utf8(bytes).expect("the file is ASCII")
    }

    /// Hands it to a back end of good_lp. A panic there is a failure.
    pub fn solve_with<S>(&self, solver: S) -> Answer
    where
        S: Solver<Model: SolverModel<Error = ResolutionError>>,
    {
        let (variables, model) = self.model();
        let solve = || {
            let problem = variables.minimise(model.congestion()).using(solver);
            problem.with_all(model.constraints()).solve()
        };
        match catch_unwind(AssertUnwindSafe(solve)) {
            Ok(Ok(solution)) if matches!(solution.status(), SolutionStatus::Optimal) => {
                let values = model.columns().map(|(name, at)| (name, solution.value(at)));
                Answer::Optimal(solution.value(model.congestion()), Some(values.collect()))
            }
            Ok(Ok(_)) => Answer::Stopped,
            Ok(Err(ResolutionError::Infeasible)) => Answer::Infeasible,
            // good_lp has only a text for a limit that came before any solution.
            Ok(Err(error)) if error.to_string().to_lowercase().contains("limit") => Answer::Stopped,
            Ok(Err(error)) => Answer::Failed(error.to_string()),
            Err(_) => Answer::Failed("it panicked".into()),
        }
    }

    pub(super) fn model(&self) -> (ProblemVariables, RoutingModel<'_>) {
        let mut variables = ProblemVariables::new();
        let model = RoutingModel::add(&mut variables, &self.instance, &self.options);
        (variables, model.expect("the options are valid"))
    }
}
