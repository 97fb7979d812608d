//! Linear programs, with their duals and a short search for integer solutions.

use std::time::Duration;

use microlp::{ComparisonOp, OptimizationDirection, ResumeOptions, SolveOptions, SolveOutcome};

use crate::stop::Stop;

/// How long microlp runs between two looks at the [`Stop`].
const SLICE: Duration = Duration::from_millis(100);

/// How a row's left side relates to its right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    AtMost,
    Equal,
}

impl Sense {
    pub(super) fn comparison(self) -> ComparisonOp {
        match self {
            Self::AtMost => ComparisonOp::Le,
            Self::Equal => ComparisonOp::Eq,
        }
    }
}

/// Why a program gave no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unsolved {
    Infeasible,
    /// A limit, a numerical failure or an unbounded objective. Nothing follows from it.
    Unknown,
}

#[derive(Clone, Copy, Debug)]
struct Column {
    cost: f64,
    lower: f64,
    upper: f64,
}

#[derive(Clone, Debug)]
struct Row {
    terms: Vec<(usize, f64)>,
    sense: Sense,
    bound: f64,
}

/// A linear program that minimises. Columns and rows are numbered in the order they are added.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    columns: Vec<Column>,
    rows: Vec<Row>,
}

impl Program {
    /// Adds a variable. Either bound may be infinite.
    pub(crate) fn column(&mut self, cost: f64, lower: f64, upper: f64) -> usize {
        self.columns.push(Column { cost, lower, upper });
        self.columns.len() - 1
    }

    /// Adds a row, in which no column may appear twice.
    pub(crate) fn row(
        &mut self,
        terms: impl IntoIterator<Item = (usize, f64)>,
        sense: Sense,
        bound: f64,
    ) -> usize {
        let terms = terms.into_iter().filter(|term| term.1 != 0.0).collect();
        self.rows.push(Row {
            terms,
            sense,
            bound,
        });
        self.rows.len() - 1
    }

    /// The objective at these values of the columns.
    pub(crate) fn objective(&self, values: &[f64]) -> f64 {
        self.columns
            .iter()
            .zip(values)
            .map(|(column, value)| column.cost * value)
            .sum()
    }

    /// The value of each column at an optimal vertex.
    pub(crate) fn solve(&self, stop: Stop) -> Result<Vec<f64>, Unsolved> {
        self.run(None, stop)
    }

    /// The first solution in integers that a search of about `nodes` nodes finds.
    pub(crate) fn solve_in_integers(&self, nodes: u64, stop: Stop) -> Result<Vec<f64>, Unsolved> {
        self.run(Some(nodes), stop)
    }

    /// Optimal multipliers, one for each row; that of an inequality is not negative. Adding each
    /// row's multiple of (left side - right side) to the objective leaves the optimum as it is
    /// when the rows are dropped. microlp has no duals, so this solves the dual program.
    pub(crate) fn multipliers(&self, stop: Stop) -> Option<Vec<f64>> {
        let mut dual = Self::default();
        let mut transposed = vec![Vec::new(); self.columns.len()];
        // Measuring each column from its lower bound saves that bound's multiplier.
        let origin = |column: &Column| {
            if column.lower.is_finite() {
                column.lower
            } else {
                0.0
            }
        };
        for row in &self.rows {
            let shift = |&(column, factor): &(usize, f64)| factor * origin(&self.columns[column]);
            let bound = row.bound - row.terms.iter().map(shift).sum::<f64>();
            let lower = match row.sense {
                Sense::AtMost => 0.0,
                Sense::Equal => f64::NEG_INFINITY,
            };
            let multiplier = dual.column(bound, lower, f64::INFINITY);
            for &(column, factor) in &row.terms {
                transposed[column].push((multiplier, -factor));
            }
        }
        for (column, mut terms) in self.columns.iter().zip(transposed) {
            if column.upper.is_finite() {
                terms.push((
                    dual.column(column.upper - origin(column), 0.0, f64::INFINITY),
                    -1.0,
                ));
            }
            let sense = if column.lower.is_finite() {
                Sense::AtMost
            } else {
                Sense::Equal
            };
            dual.row(terms, sense, column.cost);
        }
        let mut values = dual.solve(stop).ok()?;
        values.truncate(self.rows.len());
        Some(values)
    }

    fn run(&self, integer_nodes: Option<u64>, stop: Stop) -> Result<Vec<f64>, Unsolved> {
        if stop.is_due() {
            return Err(Unsolved::Unknown);
        }
        let mut problem = microlp::Problem::new(OptimizationDirection::Minimize);
        let add = |&Column { cost, lower, upper }| match integer_nodes {
            None => problem.add_var(cost, (lower, upper)),
            Some(_) => problem.add_integer_var(cost, (lower.ceil() as i32, upper.floor() as i32)),
        };
        let variables: Vec<_> = self.columns.iter().map(add).collect();
        for row in &self.rows {
            let terms = row
                .terms
                .iter()
                .map(|&(column, factor)| (variables[column], factor));
            problem.add_constraint(terms, row.sense.comparison(), row.bound);
        }
        let slice = || Some(stop.remaining().map_or(SLICE, |left| left.min(SLICE)));
        let mut options = SolveOptions::default();
        options.time_limit = slice();
        options.node_limit = integer_nodes;
        options.presolve = integer_nodes.is_some();
        options.mip_gap = 1.0;
        let mut outcome = problem.solve_with(options);
        loop {
            let paused = match outcome {
                Ok(SolveOutcome::Solution(solution)) => {
                    return Ok(variables.iter().map(|&v| solution.var_value(v)).collect());
                }
                Ok(paused) => paused,
                Err(microlp::Error::Infeasible) => return Err(Unsolved::Infeasible),
                Err(_) => return Err(Unsolved::Unknown),
            };
            let mut options = ResumeOptions::default();
            options.time_limit = slice();
            options.node_limit =
                integer_nodes.map(|n| n.saturating_sub(paused.stats().nodes_solved));
            options.mip_gap = Some(1.0);
            if stop.is_due() || options.node_limit == Some(0) {
                return Err(Unsolved::Unknown);
            }
            outcome = paused.resume_with(options);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use super::*;

    /// Minimises -x/2 - 2y + z with 2x + 2y <= 7, y - z = 1, x in [1, 5], y in [0, 2] and z free.
    fn example() -> Program {
        let mut program = Program::default();
        let x = program.column(-0.5, 1.0, 5.0);
        let y = program.column(-2.0, 0.0, 2.0);
        let z = program.column(1.0, f64::NEG_INFINITY, f64::INFINITY);
        program.row([(x, 2.0), (y, 2.0)], Sense::AtMost, 7.0);
        program.row([(y, 1.0), (z, -1.0)], Sense::Equal, 1.0);
        program
    }

    fn assert_near(values: &[f64], expected: &[f64]) {
        let near = itertools::zip_eq(values, expected).all(|(a, b)| (a - b).abs() < 1e-9);
        assert!(near, "{values:?}");
    }

    #[test]
    fn gives_values_and_multipliers() {
        assert_near(&example().solve(Stop::never()).unwrap(), &[1.5, 2.0, 1.0]);
        assert_near(&example().multipliers(Stop::never()).unwrap(), &[0.25, 1.0]);
    }

    #[test]
    fn tells_infeasible_from_unknown() {
        let mut infeasible = example();
        infeasible.row([], Sense::AtMost, -1.0);
        assert_eq!(infeasible.solve(Stop::never()), Err(Unsolved::Infeasible));

        let mut unbounded = example();
        unbounded.column(-1.0, 0.0, f64::INFINITY);
        assert_eq!(unbounded.solve(Stop::never()), Err(Unsolved::Unknown));

        let mut broken = example();
        broken.row([(0, f64::NAN)], Sense::AtMost, -1.0);
        assert_eq!(broken.solve(Stop::never()), Err(Unsolved::Unknown));

        let flag = AtomicBool::new(true);
        assert_eq!(
            infeasible.solve(Stop::never().or_when(&flag)),
            Err(Unsolved::Unknown)
        );
    }

    #[test]
    fn solves_in_integers() {
        let mut program = Program::default();
        let [x, y] = [(); 2].map(|()| program.column(1.0, 0.0, 9.0));
        program.row([(x, 3.0), (y, 5.0)], Sense::Equal, 11.0);
        assert_near(
            &program.solve_in_integers(100, Stop::never()).unwrap(),
            &[2.0, 1.0],
        );
    }
}
