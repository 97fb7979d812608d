//! Solves the plug-in's MILP with microlp's own branch-and-bound.
//!
//! microlp cannot be interrupted, and reads its clock only between steps that are long on a large
//! model. So it runs on a thread of its own, in short slices, and reports after each. The caller
//! keeps the last report and leaves on time; the thread ends with its slice.

use std::collections::HashMap;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use good_lp::{IntoAffineExpression, ProblemVariables, Variable};
use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOptions, SolveOutcome};

use super::{ModelOptions, RoutingModel};
use crate::network::{Instance, Solution};
use crate::solve::Settings;
use crate::stop::Stop;

/// The most coefficients that microlp is given. More would only fill the memory.
const MAX_TERMS: usize = 5_000_000;
/// Slices end by a count of nodes where they can, which keeps a run repeatable.
const SLICE_NODES: u64 = 16;
const SLICE_TIME: Duration = Duration::from_secs(1);
/// How often the caller looks at its stop flag.
const POLL: Duration = Duration::from_millis(20);

/// What microlp found.
#[derive(Clone, Debug, Default)]
pub(crate) struct Compact {
    /// The best answer that passed the audit.
    pub(crate) solution: Option<Solution>,
    /// In floating point, and only for weights that fit M.
    pub(crate) bound: Option<f64>,
    pub(crate) nodes: u64,
    /// Why the search did not end with an answer that microlp takes for optimal.
    pub(crate) note: Option<String>,
}

/// Runs until microlp ends or `stop` is due. An error means that the settings cannot be modelled.
pub(crate) fn solve(
    instance: &Instance,
    settings: &Settings,
    stop: Stop,
) -> Result<Compact, String> {
    let options = ModelOptions {
        cuts: settings.cuts,
        big_m: settings.big_m,
        constraints: settings.constraints.clone(),
        integer_weights: false,
    };
    options
        .validate(instance)
        .map_err(|error| error.to_string())?;
    let (reports, inbox) = mpsc::channel();
    let instance = instance.clone();
    let work = move || {
        let mut search = Search {
            state: Compact::default(),
            reports,
        };
        search.state.note = search.run(&instance, &options).err();
        search.report();
    };
    let worker = std::thread::Builder::new()
        .spawn(work)
        .map_err(|error| format!("cannot start a thread: {error}"))?;
    let mut last = Compact::default();
    while !stop.is_due() {
        match inbox.recv_timeout(POLL) {
            Ok(report) => last = report,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                if worker.join().is_err() {
                    last.note = Some("microlp crashed on the MILP".into());
                }
                return Ok(last);
            }
        }
    }
    last = inbox.try_iter().last().unwrap_or(last);
    last.note
        .get_or_insert_with(|| "microlp was stopped before it finished the MILP".into());
    Ok(last)
}

struct Search {
    state: Compact,
    reports: Sender<Compact>,
}

impl Search {
    /// Whether the caller is still listening.
    fn report(&self) -> bool {
        self.reports.send(self.state.clone()).is_ok()
    }

    /// An error is the note for the user.
    fn run(&mut self, instance: &Instance, options: &ModelOptions) -> Result<(), String> {
        let mut variables = ProblemVariables::new();
        let model = RoutingModel::add_within(&mut variables, instance, options, MAX_TERMS)
            .map_err(|error| format!("microlp was not started: {error}"))?;
        let (problem, columns) = to_microlp(&variables, &model);
        let explain = |error| match error {
            microlp::Error::Infeasible => format!(
                "microlp finds the MILP infeasible with M = {}, which proves nothing about larger weights",
                options.big_m(instance)
            ),
            other => format!("microlp failed on the MILP: {other}"),
        };
        let mut slice = SolveOptions::default();
        slice.node_limit = Some(SLICE_NODES);
        slice.time_limit = Some(SLICE_TIME);
        if !self.report() {
            return Ok(());
        }
        let mut outcome = problem.solve_with(slice).map_err(explain)?;
        let mut decoded = f64::INFINITY;
        let mut rejection = Ok(());
        loop {
            if let Some(found) = outcome
                .solution()
                .filter(|found| found.objective() < decoded)
            {
                decoded = found.objective();
                let value = |(&variable, &column)| (variable, found.var_value(column));
                rejection = self.offer(&model, &columns.iter().map(value).collect());
            }
            self.record(&outcome);
            if outcome.is_optimal() || !self.report() {
                return rejection;
            }
            outcome = outcome.resume().map_err(explain)?;
        }
    }

    fn offer(
        &mut self,
        model: &RoutingModel,
        values: &HashMap<Variable, f64>,
    ) -> Result<(), String> {
        let found = model
            .decode_until(values, Stop::never().within(10 * SLICE_TIME))
            .map_err(|error| format!("microlp's best answer was rejected: {error}"))?;
        let known = self.state.solution.as_ref();
        if known.is_none_or(|known| found.congestion < known.congestion) {
            self.state.solution = Some(found);
        }
        Ok(())
    }

    fn record(&mut self, outcome: &SolveOutcome) {
        let statistics = outcome.stats();
        let optimum = outcome.solution().filter(|_| outcome.is_optimal());
        let bound = optimum
            .map(microlp::Solution::objective)
            .or(statistics.best_bound);
        self.state.nodes = statistics.nodes_solved;
        self.state.bound = bound.filter(|bound| bound.is_finite());
    }
}

/// good_lp's own back end for microlp gives no bound and cannot resume, so the plug-in's variables
/// and constraints are handed over here.
fn to_microlp(
    variables: &ProblemVariables,
    model: &RoutingModel,
) -> (Problem, HashMap<Variable, microlp::Variable>) {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let mut columns = HashMap::with_capacity(variables.len());
    for (variable, definition) in variables.iter_variables_with_def() {
        let cost = f64::from(variable == model.congestion());
        let (min, max) = (definition.get_min(), definition.get_max());
        let column = if definition.is_integer() {
            problem.add_integer_var(cost, (min as i32, max as i32))
        } else {
            problem.add_var(cost, (min, max))
        };
        columns.insert(variable, column);
    }
    for constraint in model.constraints() {
        let sum = constraint.expression();
        let terms = sum
            .linear_coefficients()
            .map(|(variable, value)| (columns[&variable], value));
        let comparison = if constraint.is_equality() {
            ComparisonOp::Eq
        } else {
            ComparisonOp::Le
        };
        problem.add_constraint(terms, comparison, -sum.constant());
    }
    (problem, columns)
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::sync::atomic::AtomicBool;

    use itertools::Itertools;

    use super::*;
    use crate::cuts::Cuts;
    use crate::format::{self, ReadOptions};
    use crate::network::InstanceBuilder;

    fn complete_graph(size: usize) -> Instance {
        let mut network = InstanceBuilder::new();
        let nodes: Vec<_> = (0..size).map(|i| network.node(&i.to_string())).collect();
        for (index, [&a, &b]) in nodes.iter().array_combinations().enumerate() {
            network.link(index.to_string(), a, b, 10);
            network.demand(index.to_string(), a, b, 1 + index as u64);
        }
        network.build().unwrap()
    }

    #[test]
    fn the_small_cases_have_their_known_optima() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/small");
        let table = std::fs::read_to_string(folder.join("OPTIMA.tsv")).unwrap();
        let cuts = [Cuts::All, Cuts::None, Cuts::Subpath, Cuts::Precedence];
        for (line, cuts) in table.lines().skip(1).zip(cuts.into_iter().cycle()) {
            let (file, optimum) = line.split('\t').next_tuple().unwrap();
            let network = format::read(folder.join(file), &ReadOptions::default()).unwrap();
            let settings = Settings {
                cuts,
                ..Settings::default()
            };
            let found = solve(&network.instance, &settings, Stop::never()).unwrap();
            if let Some(solution) = found.solution {
                assert_eq!(solution.congestion.to_string(), optimum, "{file}");
                assert!((found.bound.unwrap() - solution.congestion.to_f64()).abs() < 1e-6);
                assert_eq!(found.note, None, "{file}");
            } else {
                assert_eq!(optimum, "infeasible", "{file}: {:?}", found.note);
                assert!(found.note.unwrap().contains("infeasible with M"), "{file}");
            }
        }
    }

    #[test]
    fn a_raised_flag_ends_the_run_without_an_answer() {
        let raised = AtomicBool::new(true);
        let stop = Stop::never().or_when(&raised);
        let found = solve(&complete_graph(12), &Settings::default(), stop).unwrap();
        assert_eq!(found.solution, None);
        assert!(found.note.unwrap().contains("stopped"));
    }

    #[test]
    fn a_model_too_large_is_not_built() {
        let found = solve(&complete_graph(50), &Settings::default(), Stop::never()).unwrap();
        assert_eq!((found.solution, found.bound), (None, None));
        assert!(
            found
                .note
                .unwrap()
                .contains("more than 5000000 coefficients")
        );
    }

    #[test]
    fn a_limit_on_changes_is_refused() {
        let mut settings = Settings::default();
        settings.constraints.max_changes = Some(1);
        let error = solve(&complete_graph(2), &settings, Stop::never()).unwrap_err();
        assert!(error.contains("changed weights"));
    }
}
