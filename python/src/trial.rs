//! [`uspr::solver_test`] for a solver in Python.

use std::collections::HashMap;
use std::path::PathBuf;

use clap::ValueEnum;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use uspr::solver_test::{self, Answer, Error, Milp, Options};

use crate::solve::Cuts;

pyo3::import_exception!(uspr, InternalError);

/// The status, objective, values and message.
type Reply = (String, Option<f64>, Option<HashMap<String, f64>>, String);

fn ask(solver: &Py<PyAny>, milp: &Milp) -> PyResult<Answer> {
    let mps = milp.to_mps();
    let reply: Reply = Python::attach(|py| solver.call1(py, (mps,))?.extract(py))?;
    let (status, objective, values, message) = reply;
    match (&status[..], objective) {
        ("optimal", Some(objective)) => Ok(Answer::Optimal(objective, values)),
        ("optimal", None) => Err(PyValueError::new_err(
            "an optimal answer needs an objective",
        )),
        ("infeasible", _) => Ok(Answer::Infeasible),
        ("stopped", _) => Ok(Answer::Stopped),
        ("failed", _) => Ok(Answer::Failed(message)),
        _ => Err(PyValueError::new_err(format!(
            "the status `{status}` is none of optimal, infeasible, stopped, failed"
        ))),
    }
}

/// Runs `work` without the GIL. Once the solver has raised, it is not asked again.
fn with_solver(
    py: Python,
    solver: Py<PyAny>,
    work: impl FnOnce(&mut dyn FnMut(&Milp) -> Answer) -> Result<solver_test::Trial, Error> + Send,
) -> PyResult<Trial> {
    let mut raised = None;
    let result = py.detach(|| {
        work(&mut |milp| {
            let answer = raised.is_none().then(|| ask(&solver, milp));
            let answer =
                answer.and_then(|answer| answer.map_err(|error| raised = Some(error)).ok());
            answer.unwrap_or(Answer::Stopped)
        })
    });
    match (raised, result) {
        (Some(error), _) => Err(error),
        (None, Ok(trial)) => Ok(Trial(trial)),
        (None, Err(error @ Error::Bug(_))) => Err(InternalError::new_err(error.to_string())),
        (None, Err(error)) => Err(PyValueError::new_err(error.to_string())),
    }
}

#[pyclass(frozen, module = "uspr._native")]
pub struct Trial(solver_test::Trial);

#[pymethods]
impl Trial {
    #[new]
    fn new(
        py: Python,
        seed: u64,
        solver: Py<PyAny>,
        cuts: &str,
        big_m: Option<u64>,
        tolerance: Option<f64>,
        gap: Option<f64>,
    ) -> PyResult<Self> {
        let mut options = Options::default();
        let cuts = Cuts::from_str(cuts, false).map_err(|_| {
            PyValueError::new_err(format!(
                "`{cuts}` is none of none, subpath, precedence, all"
            ))
        });
        options.cuts = cuts?.into();
        options.big_m = big_m;
        options.tolerance = tolerance.unwrap_or(options.tolerance);
        options.gap = gap.unwrap_or(options.gap);
        with_solver(py, solver, |solver| {
            solver_test::Trial::run(seed, &options, solver)
        })
    }

    #[getter]
    fn verdict(&self) -> String {
        self.0.verdict.to_string()
    }

    #[getter]
    fn is_fault(&self) -> bool {
        self.0.verdict.is_fault()
    }

    #[getter]
    fn is_disagreement(&self) -> bool {
        self.0.verdict.is_disagreement()
    }

    #[getter]
    fn explanation(&self) -> &str {
        &self.0.explanation
    }

    #[getter]
    fn optimum(&self) -> Option<String> {
        self.0.optimum().map(String::from)
    }

    fn shrink(&self, py: Python, solver: Py<PyAny>) -> PyResult<Self> {
        with_solver(py, solver, |solver| self.0.shrink(solver))
    }

    fn save(&self, py: Python, folder: PathBuf) -> std::io::Result<()> {
        py.detach(|| self.0.save(folder))
    }
}
