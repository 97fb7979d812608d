//! Points of the MILP: whether a solver's is one, and an exact one for a given routing.

use std::collections::HashMap;

use good_lp::Variable;

use super::RoutingModel;
use super::formulation::Layout;
use super::program::Sense;
use crate::lp::{self, Unsolved};
use crate::network::Solution;
use crate::stop::Stop;

/// The vertices of a small model's LP have denominators far below this.
const MOST_DENOMINATOR: u32 = 720;

/// Whether the model has a point with a given routing.
#[derive(Clone, Debug)]
pub(crate) enum Fit {
    /// The values by column, rounded from fractions that meet every row exactly.
    Point(Vec<f64>),
    /// In floating point, no weights for it fit M.
    BeyondM,
    Unknown,
}

impl RoutingModel<'_> {
    pub(crate) fn big_m(&self) -> u64 {
        self.formulation.options.big_m(self.formulation.instance)
    }

    /// The names and variables of the columns. The first is the congestion.
    pub(crate) fn columns(&self) -> impl Iterator<Item = (String, Variable)> {
        let columns = self.formulation.program.columns.iter();
        (columns.map(|column| column.name.to_string())).zip(self.variables.iter().copied())
    }

    /// The values by column, in the form that [`Self::decode`] takes.
    pub(crate) fn by_variable(&self, values: &[f64]) -> HashMap<Variable, f64> {
        let variables = self.variables.iter().copied();
        variables.zip(values.iter().copied()).collect()
    }

    /// The first bound or row that `values` break, even if each may be off by `tolerance`.
    pub(crate) fn breach(&self, values: &[f64], tolerance: f64) -> Option<String> {
        let program = &self.formulation.program;
        for (column, &value) in program.columns.iter().zip(values) {
            let max = column.max.map_or(f64::MAX, f64::from);
            if !(f64::from(column.min) - tolerance..=max + tolerance).contains(&value) {
                return Some(format!("{} is {value}, outside its bounds", column.name));
            }
            if column.integer && (value - value.round()).abs() > tolerance {
                return Some(format!("{} is {value}, which is no integer", column.name));
            }
        }
        program.rows().find_map(|(row, terms)| {
            let sum: f64 = terms.iter().map(|&(at, factor)| factor * values[at]).sum();
            let size: f64 = terms.iter().map(|term| term.1.abs()).sum();
            let excess = match row.sense {
                Sense::AtMost => sum - row.rhs,
                Sense::Equal => (sum - row.rhs).abs(),
                Sense::AtLeast => row.rhs - sum,
            };
            (excess > tolerance * size).then(|| format!("row {} is off by {excess}", row.name))
        })
    }

    /// Looks for a point with the paths and the congestion of `solution`. An LP proposes the weights
    /// and potentials, and integer arithmetic confirms them.
    pub(crate) fn fit(&self, solution: &Solution) -> Fit {
        let (instance, layout) = (self.formulation.instance, &self.formulation.layout);
        let program = &self.formulation.program;
        let mut values = vec![0.0; program.columns.len()];
        values[Layout::CONGESTION] = solution.congestion.to_f64();
        for pair in instance.pair_ids() {
            let tree = (layout.tree_to(instance[pair].target)).expect("a pair ends there");
            for &arc in solution.routing.path(pair) {
                values[layout.path(pair, arc)] = 1.0;
                values[layout.tree(tree, arc)] = 1.0;
            }
        }
        let mut lp = lp::Program::default();
        let free = Vec::from_iter(program.columns.iter().enumerate().map(|(at, column)| {
            let max = column.max.map_or(f64::INFINITY, f64::from);
            (at != Layout::CONGESTION && !column.integer)
                .then(|| lp.column(1.0, column.min.into(), max))
        }));
        for (row, terms) in program.rows() {
            let (sign, sense) = match row.sense {
                Sense::AtMost => (1.0, lp::Sense::AtMost),
                Sense::Equal => (1.0, lp::Sense::Equal),
                Sense::AtLeast => (-1.0, lp::Sense::AtMost),
            };
            let fixed: f64 = terms.iter().map(|&(at, factor)| factor * values[at]).sum();
            let open = |&(at, factor): &(usize, f64)| Some((free[at]?, sign * factor));
            let open = Vec::from_iter(terms.iter().filter_map(open));
            if !open.is_empty() {
                lp.row(open, sense, sign * (row.rhs - fixed));
            }
        }
        let proposed = match lp.solve(Stop::never()) {
            Ok(proposed) => proposed,
            Err(Unsolved::Infeasible) => return Fit::BeyondM,
            Err(Unsolved::Unknown) => return Fit::Unknown,
        };
        for (value, free) in values.iter_mut().zip(free) {
            *value = free.map_or(*value, |at| proposed[at]);
        }
        let exact = (1..=MOST_DENOMINATOR).find_map(|parts| {
            let whole = u128::from(parts) * u128::from(solution.congestion.denominator());
            let scaled = |value: &f64| (value * whole as f64).round() as i128;
            let mut numerators = Vec::from_iter(values.iter().map(scaled));
            numerators[Layout::CONGESTION] =
                i128::from(parts) * i128::from(solution.congestion.numerator());
            self.holds_exactly(&numerators, whole as i128).then(|| {
                numerators
                    .iter()
                    .map(|&n| n as f64 / whole as f64)
                    .collect()
            })
        });
        exact.map_or(Fit::Unknown, Fit::Point)
    }

    /// Whether the fractions are a point. A row that was scaled to fractions counts as broken.
    fn holds_exactly(&self, numerators: &[i128], denominator: i128) -> bool {
        let program = &self.formulation.program;
        let times = |factor: f64, value: i128| {
            (factor.fract() == 0.0).then(|| (factor as i128).checked_mul(value))?
        };
        let in_range = program.columns.iter().zip(numerators).all(|(column, &n)| {
            let scaled = |bound: u32| i128::from(bound) * denominator;
            scaled(column.min) <= n
                && column.max.is_none_or(|max| n <= scaled(max))
                && (!column.integer || n % denominator == 0)
        });
        in_range
            && program.rows().all(|(row, terms)| {
                let excess = times(-row.rhs, denominator).and_then(|start| {
                    terms.iter().try_fold(start, |sum, &(at, factor)| {
                        sum.checked_add(times(factor, numerators[at])?)
                    })
                });
                excess.is_some_and(|excess| match row.sense {
                    Sense::AtMost => excess <= 0,
                    Sense::Equal => excess == 0,
                    Sense::AtLeast => excess >= 0,
                })
            })
    }
}
