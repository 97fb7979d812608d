//! Finds a conflict's multipliers: an LP proposes them, and rounding or exact elimination makes
//! them integers.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::conflict::{Conflict, Detour};
use super::rows::{Row, System};
use crate::lp::{Program, Sense};
use crate::stop::Stop;

/// Values of the Farkas LP below this count as 0.
const ZERO: f64 = 1e-9;
/// The largest denominator that is tried before exact elimination.
const MAX_DENOMINATOR: u32 = 24;

impl Conflict {
    /// A conflict among the rows found so far, from a vertex of the Farkas system.
    pub(super) fn among_rows(system: &System) -> Option<Self> {
        let mut program = Program::default();
        let mut by_variable = vec![Vec::new(); system.variables];
        for row in &system.rows {
            let column = program.column(row.segment.len() as f64, 0.0, f64::INFINITY);
            for &(variable, factor) in &row.terms {
                by_variable[variable].push((column, factor as f64));
            }
        }
        for terms in by_variable {
            program.row(terms, Sense::AtMost, 0.0);
        }
        program.row(
            (0..system.rows.len()).map(|column| (column, 1.0)),
            Sense::Equal,
            1.0,
        );
        let values = program.solve(system.stop).ok()?;
        let support = system
            .rows
            .iter()
            .zip(values)
            .filter(|(_, value)| *value > ZERO);
        let (rows, values): (Vec<_>, Vec<_>) = support.unzip();

        let least = values.iter().copied().reduce(f64::min)?;
        let rounded = |denominator| {
            let scale = f64::from(denominator) / least;
            values
                .iter()
                .map(|value| BigInt::from((value * scale).round() as i64))
                .collect_vec()
        };
        let confirmed =
            |multipliers: &Vec<_>| is_contradictory(&rows, multipliers, system.variables);
        let multipliers = (1..=MAX_DENOMINATOR)
            .map(rounded)
            .find(confirmed)
            .or_else(|| {
                eliminate(&rows, &values, system.variables, system.stop).filter(confirmed)
            })?;
        let divisor = multipliers
            .iter()
            .fold(BigInt::zero(), |divisor, y| divisor.gcd(y));
        let used = rows
            .iter()
            .zip(multipliers)
            .filter(|(_, y)| y.is_positive());
        let rows = used.map(|(row, multiplier)| Detour {
            multiplier: (multiplier / &divisor).into_parts().1,
            path: row.path,
            segment: row.segment.clone(),
            alternative: row.alternative.clone(),
        });
        Some(Self {
            rows: rows.collect(),
        })
    }
}

fn is_contradictory(rows: &[&Row], multipliers: &[BigInt], variables: usize) -> bool {
    let mut sums = vec![BigInt::zero(); variables];
    for (row, multiplier) in rows.iter().zip(multipliers) {
        for &(variable, factor) in &row.terms {
            sums[variable] += multiplier * factor;
        }
    }
    multipliers.iter().any(BigInt::is_positive)
        && !multipliers.iter().any(BigInt::is_negative)
        && !sums.iter().any(BigInt::is_positive)
}

/// The integer multipliers near `values` under which every weight that nearly cancels does so exactly.
fn eliminate(rows: &[&Row], values: &[f64], variables: usize, stop: Stop) -> Option<Vec<BigInt>> {
    let mut equations = vec![(0.0, vec![BigRational::zero(); rows.len()]); variables];
    for (column, (row, value)) in rows.iter().zip(values).enumerate() {
        for &(variable, factor) in &row.terms {
            equations[variable].0 += factor as f64 * value;
            equations[variable].1[column] = BigInt::from(factor).into();
        }
    }
    // Gauss-Jordan: each pivot column is 1 in its own equation and 0 in the others.
    let mut pivots: Vec<(usize, Vec<BigRational>)> = Vec::new();
    for (_, mut equation) in equations.into_iter().filter(|(sum, _)| *sum > -ZERO) {
        if stop.is_due() {
            return None;
        }
        for (column, pivot) in &pivots {
            cancel(&mut equation, pivot, *column);
        }
        if let Some(column) = equation.iter().position(|factor| !factor.is_zero()) {
            let divisor = equation[column].clone();
            equation.iter_mut().for_each(|factor| *factor /= &divisor);
            for (_, other) in &mut pivots {
                cancel(other, &equation, column);
            }
            pivots.push((column, equation));
        }
    }
    let mut exact: Vec<_> = values
        .iter()
        .map(|&value| BigRational::from_float(value))
        .collect::<Option<_>>()?;
    for (column, equation) in &pivots {
        let residual: BigRational = equation.iter().zip(&exact).map(|(a, b)| a * b).sum();
        exact[*column] -= residual;
    }
    let common = exact
        .iter()
        .fold(BigInt::one(), |common, value| common.lcm(value.denom()));
    Some(
        exact
            .into_iter()
            .map(|value| (value * &common).to_integer())
            .collect(),
    )
}

fn cancel(equation: &mut [BigRational], pivot: &[BigRational], column: usize) {
    let multiple = equation[column].clone();
    if !multiple.is_zero() {
        for (factor, other) in equation
            .iter_mut()
            .zip(pivot)
            .filter(|(_, other)| !other.is_zero())
        {
            *factor -= &multiple * other;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn elimination_recovers_exact_multipliers() {
        let row = |terms: &[(usize, i64)]| Row {
            path: 0,
            segment: Vec::new(),
            alternative: Vec::new(),
            terms: terms.to_vec(),
        };
        let rows = [
            row(&[(0, 101), (2, -1)]),
            row(&[(0, -103), (1, 107)]),
            row(&[(1, -109)]),
        ];
        let rows = rows.each_ref();
        let expected = [103 * 109, 101 * 109, 101 * 107];
        let values = expected.map(|y| f64::from(y) / 33_043.0 + 1e-13);
        let exact = eliminate(&rows, &values, 3, Stop::never()).unwrap();
        assert!(is_contradictory(&rows, &exact, 3));
        assert_eq!(&exact[0] * expected[2], &exact[2] * expected[0]);
        for wrong in [[2, 1, 1], [0, 0, 0], [-1, 0, 1]] {
            assert!(!is_contradictory(&rows, &wrong.map(BigInt::from), 3));
        }
    }
}
