//! From the LP to integer weights within a range. That is NP-hard, so the cheap ways come first:
//! rounding multiples of the LP's solution, repairing them, and last a short integer search.

use itertools::Itertools;

use super::range::{Range, UNIT};
use super::repair::repair;
use super::rows::System;
use crate::lp::{Program, Sense, Unsolved};

/// Passes of repair after each rounding, where the range has room for a larger multiple.
const SHORT_REPAIR: usize = 30;
/// Passes of repair before the integer search.
const LONG_REPAIR: usize = 5000;
/// The integer search gets this many nodes, divided by the number of weights, for each of its rounds.
const SEARCH_SIZE: usize = 40_000;
const SEARCH_ROUNDS: usize = 30;

impl Range {
    /// Small integers within range that satisfy the system, given a `point` that satisfies it.
    pub fn fit(self, system: &mut System, point: &[i64]) -> Option<Vec<i64>> {
        if self.max_weight < 1 {
            return None;
        }
        if let Some(values) = self.round(system, point) {
            return Some(values);
        }
        let point = self.relax(system).ok()?;
        self.round(system, &point)
            .or_else(|| repair(system, self.multiple(&point, 1.0), self, LONG_REPAIR))
            .or_else(|| {
                let nodes = (SEARCH_SIZE / system.variables) as u64;
                self.generate_rows(system, Some(nodes)).ok()
            })
    }

    /// The real weights of least sum, in multiples of 1 / [`UNIT`].
    pub fn relax(self, system: &mut System) -> Result<Vec<i64>, Unsolved> {
        self.generate_rows(system, None)
    }

    /// Rounds ever larger multiples of a point, up to the largest that the range has room for.
    fn round(self, system: &mut System, point: &[i64]) -> Option<Vec<i64>> {
        let largest = point.iter().copied().max().unwrap_or(UNIT) as f64 / UNIT as f64;
        let mut room = (self.max_weight as f64 / largest).min(UNIT as f64);
        if let Some(most) = self.max_path_weight {
            let heaviest = system
                .paths
                .iter()
                .map(|path| system.length(path, point))
                .max();
            room = room.min(most as f64 * UNIT as f64 / heaviest.unwrap_or(1) as f64);
        }
        let factors = std::iter::successors(Some(1.0), |&factor: &f64| {
            (factor < room).then(|| room.min((factor * 1.3).ceil()))
        });
        factors
            .into_iter()
            .find_map(|factor| repair(system, self.multiple(point, factor), self, SHORT_REPAIR))
    }

    fn multiple(self, point: &[i64], factor: f64) -> Vec<i64> {
        let scale = |&value: &i64| (value as f64 * factor / UNIT as f64).round() as i64;
        point
            .iter()
            .map(scale)
            .map(|value| value.clamp(1, self.max_weight))
            .collect()
    }

    /// Solves the program and adds violated rows until there are none: in integers if given a
    /// number of nodes, else in multiples of 1 / [`UNIT`].
    fn generate_rows(
        self,
        system: &mut System,
        integer_nodes: Option<u64>,
    ) -> Result<Vec<i64>, Unsolved> {
        let (unit, rounds) = integer_nodes.map_or((UNIT, usize::MAX), |_| (1, SEARCH_ROUNDS));
        let limited = self.max_weight < Self::UNLIMITED.max_weight;
        let upper = if limited {
            self.max_weight as f64
        } else {
            f64::INFINITY
        };
        let mut program = Program::default();
        for _ in 0..system.variables {
            program.column(1.0, 1.0, upper);
        }
        let (mut entered, mut heavy_paths) = (0, Vec::new());
        for _ in 0..rounds {
            for row in &system.rows[entered..] {
                let terms = row
                    .terms
                    .iter()
                    .map(|&(variable, factor)| (variable, -factor as f64));
                program.row(terms, Sense::AtMost, -1.0);
            }
            entered = system.rows.len();
            let solution = match integer_nodes {
                Some(nodes) => program.solve_in_integers(nodes, system.stop),
                None => program.solve(system.stop),
            };
            let values = solution?
                .iter()
                .map(|value| (value * unit as f64).round() as i64)
                .collect_vec();
            let most = self
                .max_weight
                .saturating_mul(unit)
                .min(Self::UNLIMITED.max_weight * UNIT);
            if !values.iter().all(|value| (1..=most).contains(value)) {
                break;
            }
            let separated = system.separate(&values, unit - unit / 16);
            match self
                .heaviest_excess(system, &values, unit)
                .zip(self.max_path_weight)
            {
                None if separated => return Ok(values),
                Some((path, most)) if !heavy_paths.contains(&path) => {
                    heavy_paths.push(path);
                    let terms = system.variables_on(path).map(|variable| (variable, 1.0));
                    program.row(terms, Sense::AtMost, most as f64);
                }
                // The solution violates a row that it was given.
                _ if entered == system.rows.len() => break,
                _ => {}
            }
        }
        Err(Unsolved::Unknown)
    }
}
