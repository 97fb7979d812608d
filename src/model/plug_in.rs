//! The MILP as variables and constraints of the user's own good_lp problem.

use good_lp::{Constraint, Expression, ProblemVariables, Variable, constraint, variable};

use super::formulation::{Formulation, Layout, MAX_TERMS};
use super::program::Sense;
use super::{ModelError, ModelOptions};
use crate::network::{ArcId, Instance, NodeId, PairId};

/// Unique shortest path routing inside a [`good_lp`] problem, for any of its solvers.
///
/// The handles are in the units of the input. Like indexing an [`Instance`], they panic on an id
/// or a matrix that it does not have.
///
/// ```
/// use uspr::good_lp::{ProblemVariables, SolverModel, microlp};
/// use uspr::model::{ModelOptions, RoutingModel};
///
/// let mut network = uspr::InstanceBuilder::new();
/// let [a, b] = ["A", "B"].map(|name| network.node(name));
/// network.link("thin", a, b, 10);
/// network.link("thick", a, b, 40);
/// network.demand("D", a, b, 30);
/// let instance = network.build()?;
///
/// let mut variables = ProblemVariables::new();
/// let routing = RoutingModel::add(&mut variables, &instance, &ModelOptions::default())?;
/// let problem = variables.minimise(routing.congestion()).using(microlp);
/// let values = problem.with_all(routing.constraints()).solve()?;
/// assert_eq!(routing.decode(&values)?.congestion.to_string(), "3/4");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct RoutingModel<'a> {
    pub(super) formulation: Formulation<'a>,
    /// By column.
    pub(super) variables: Vec<Variable>,
}

impl<'a> RoutingModel<'a> {
    /// Adds the MILP's variables to `problem`. Once it has an objective and a solver, give it
    /// [`Self::constraints`].
    pub fn add(
        problem: &mut ProblemVariables,
        instance: &'a Instance,
        options: &ModelOptions,
    ) -> Result<Self, ModelError> {
        Self::add_within(problem, instance, options, MAX_TERMS)
    }

    pub(super) fn add_within(
        problem: &mut ProblemVariables,
        instance: &'a Instance,
        options: &ModelOptions,
        max_terms: usize,
    ) -> Result<Self, ModelError> {
        let formulation = Formulation::new(instance, options, max_terms)?;
        let variables = problem.add_all(formulation.program.columns.iter().map(|column| {
            let max = column.max.map_or(f64::INFINITY, f64::from);
            let real = variable()
                .name(column.name.to_string())
                .clamp(column.min, max);
            if column.integer { real.integer() } else { real }
        }));
        Ok(Self {
            formulation,
            variables,
        })
    }

    /// The MILP's rows, for [`SolverModel::with_all`](good_lp::SolverModel::with_all).
    pub fn constraints(&self) -> impl Iterator<Item = Constraint> {
        self.formulation.program.rows().map(|(row, terms)| {
            let sum = weighted(
                terms
                    .iter()
                    .map(|&(column, value)| (self.variables[column], value)),
            );
            let constraint = match row.sense {
                Sense::AtMost => constraint::leq(sum, row.rhs),
                Sense::Equal => constraint::eq(sum, row.rhs),
                Sense::AtLeast => constraint::geq(sum, row.rhs),
            };
            constraint.set_name(row.name.to_string())
        })
    }

    /// At least the utilisation of every arc under every matrix: minimise it, or cap it.
    pub fn congestion(&self) -> Variable {
        self.variables[Layout::CONGESTION]
    }

    /// 1 if the pair's path uses the arc, else 0.
    pub fn on_path(&self, pair: PairId, arc: ArcId) -> Variable {
        self.variables[self.formulation.layout.path(pair, arc)]
    }

    /// 1 if some path to `target` uses the arc, else 0. `None` if no demand ends at `target`.
    pub fn in_tree(&self, target: NodeId, arc: ArcId) -> Option<Variable> {
        let layout = &self.formulation.layout;
        Some(self.variables[layout.tree(layout.tree_to(target)?, arc)])
    }

    /// The arc's weight. To have a constraint on it hold for the decoded weights, set
    /// [`ModelOptions::integer_weights`].
    pub fn weight(&self, arc: ArcId) -> Variable {
        self.variables[self.formulation.layout.weight(arc)]
    }

    /// The traffic on the arc under one matrix; the first is 0.
    pub fn load(&self, arc: ArcId, matrix: usize) -> Expression {
        let instance = self.formulation.instance;
        let volumes = instance.matrix_volumes(matrix).iter();
        weighted(
            volumes.map(|&(pair, volume)| {
                (self.on_path(pair, arc), instance.traffic(volume).to_f64())
            }),
        )
    }

    /// The delay of the pair's path.
    pub fn delay(&self, pair: PairId) -> Expression {
        let instance = self.formulation.instance;
        let delay = |arc: ArcId| instance.delay(instance[arc].delay).to_f64();
        weighted(
            instance
                .arc_ids()
                .map(|arc| (self.on_path(pair, arc), delay(arc))),
        )
    }

    /// The number of hops on the pair's path. Crossing a LAN is one.
    pub fn hops(&self, pair: PairId) -> Expression {
        let instance = self.formulation.instance;
        let arcs = instance.arc_ids().filter(|&arc| !instance.leaves_lan(arc));
        arcs.map(|arc| self.on_path(pair, arc)).sum()
    }
}

fn weighted(terms: impl ExactSizeIterator<Item = (Variable, f64)>) -> Expression {
    let mut sum = Expression::with_capacity(terms.len());
    for (variable, coefficient) in terms {
        sum.add_mul(coefficient, variable);
    }
    sum
}
