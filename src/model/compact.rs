//! Solves the plug-in's MILP with microlp's own branch-and-bound.
//!
//! microlp cannot be interrupted, and reads its clock only between steps that are long on a large
//! model. So it runs on a thread of its own, in short slices, and reports after each. The caller
//! keeps the last report and leaves on time; the thread ends with its slice.

use std::collections::HashMap;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use good_lp::{IntoAffineExpression, ProblemVariables, Variable};

use super::{ModelOptions, RoutingModel};
use crate::lp::{Milp, MilpColumn, MilpError, Sense};
use crate::network::{Instance, Solution};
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

/// Runs until microlp ends or `stop` is due. The options must be valid for the instance.
pub(crate) fn solve(instance: &Instance, options: ModelOptions, stop: Stop) -> Compact {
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
    let mut last = Compact::default();
    let worker = match std::thread::Builder::new().spawn(work) {
        Ok(worker) => worker,
        Err(error) => {
            last.note = Some(format!(
                "microlp was not started: cannot start a thread: {error}"
            ));
            return last;
        }
    };
    while !stop.is_due() {
        match inbox.recv_timeout(POLL) {
            Ok(report) => last = report,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                if worker.join().is_err() {
                    last.note = Some("microlp crashed on the MILP".into());
                }
                return last;
            }
        }
    }
    last = inbox.try_iter().last().unwrap_or(last);
    last.note
        .get_or_insert_with(|| "microlp was stopped before it finished the MILP".into());
    last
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
        let (problem, columns) = to_milp(&variables, &model);
        let explain = |error| match error {
            MilpError::Infeasible => format!(
                "microlp finds the MILP infeasible with M = {}, which proves nothing about larger weights",
                options.big_m(instance)
            ),
            MilpError::Failed(cause) => format!("microlp failed on the MILP: {cause}"),
        };
        if !self.report() {
            return Ok(());
        }
        let mut outcome = problem.start(SLICE_NODES, SLICE_TIME).map_err(explain)?;
        let mut decoded = f64::INFINITY;
        let mut rejection = Ok(());
        loop {
            if let Some((objective, value)) = outcome.incumbent()
                && objective < decoded
            {
                decoded = objective;
                let values = columns
                    .iter()
                    .map(|(&variable, &column)| (variable, value(column)));
                rejection = self.offer(&model, &values.collect());
            }
            (self.state.nodes, self.state.bound) = (outcome.nodes(), outcome.bound());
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
}

/// good_lp's own back end for microlp gives no bound and cannot resume, so the plug-in's variables
/// and constraints are handed over here.
fn to_milp(
    variables: &ProblemVariables,
    model: &RoutingModel,
) -> (Milp, HashMap<Variable, MilpColumn>) {
    let mut problem = Milp::new();
    let mut columns = HashMap::with_capacity(variables.len());
    for (variable, definition) in variables.iter_variables_with_def() {
        let cost = f64::from(variable == model.congestion());
        let (min, max) = (definition.get_min(), definition.get_max());
        let column = problem.column(cost, min, max, definition.is_integer());
        columns.insert(variable, column);
    }
    for constraint in model.constraints() {
        let sum = constraint.expression();
        let terms = sum
            .linear_coefficients()
            .map(|(variable, value)| (columns[&variable], value));
        let sense = if constraint.is_equality() {
            Sense::Equal
        } else {
            Sense::AtMost
        };
        problem.row(terms, sense, -sum.constant());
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
            let options = ModelOptions {
                cuts,
                ..ModelOptions::default()
            };
            let found = solve(&network.instance, options, Stop::never());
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
        let found = solve(&complete_graph(12), ModelOptions::default(), stop);
        assert_eq!(found.solution, None);
        assert!(found.note.unwrap().contains("stopped"));
    }

    #[test]
    fn a_model_too_large_is_not_built() {
        let found = solve(&complete_graph(50), ModelOptions::default(), Stop::never());
        assert_eq!((found.solution, found.bound), (None, None));
        assert!(
            found
                .note
                .unwrap()
                .contains("more than 5000000 coefficients")
        );
    }
}
