//! A mixed-integer program as plain columns and rows, in a fixed order.

use std::fmt;

use super::ModelError;

/// A name made of a word and positions, such as `x_3_17`. It is legal in every file format.
#[derive(Clone, Copy, Debug)]
pub(super) struct Name {
    word: &'static str,
    indices: [Option<u32>; 2],
}

impl Name {
    pub(super) fn new<const N: usize>(word: &'static str, indices: [usize; N]) -> Self {
        const { assert!(N <= 2) };
        let indices = std::array::from_fn(|i| indices.get(i).map(|&index| index as u32));
        Self { word, indices }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.word)?;
        let mut indices = self.indices.iter().flatten();
        indices.try_for_each(|index| write!(f, "_{index}"))
    }
}

/// A variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub(super) name: Name,
    pub(super) min: u32,
    pub(super) max: Option<u32>,
    pub(super) integer: bool,
}

impl Column {
    pub(super) fn is_binary(&self) -> bool {
        self.integer && self.min == 0 && self.max == Some(1)
    }
}

/// How a row's sum compares with its right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sense {
    AtMost,
    Equal,
    AtLeast,
}

/// A column's position and its coefficient.
pub(super) type Term = (usize, f64);

/// A linear constraint.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub(super) name: Name,
    pub(super) sense: Sense,
    pub(super) rhs: f64,
    /// Where its terms end in [`Program::terms`].
    end: usize,
}

/// Columns and rows. Every row has a term, and names a column at most once.
#[derive(Debug)]
pub(super) struct Program {
    pub(super) columns: Vec<Column>,
    rows: Vec<Row>,
    terms: Vec<Term>,
    max_terms: usize,
}

impl Program {
    /// A program over at least one column, which refuses to grow beyond `max_terms` coefficients.
    pub(super) fn new(columns: Vec<Column>, max_terms: usize) -> Self {
        Self {
            columns,
            rows: Vec::new(),
            terms: Vec::new(),
            max_terms,
        }
    }

    /// Adds a row, with the terms of each column summed. One that says nothing is left out.
    pub(super) fn add(
        &mut self,
        name: Name,
        terms: impl IntoIterator<Item = Term>,
        sense: Sense,
        rhs: f64,
    ) -> Result<(), ModelError> {
        let mut terms: Vec<Term> = terms.into_iter().collect();
        terms.sort_by_key(|&(column, _)| column);
        let start = self.terms.len();
        let sums = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|term| term.1).sum()));
        self.terms.extend(sums.filter(|term: &Term| term.1 != 0.0));
        if self.terms.len() == start {
            let holds = match sense {
                Sense::AtMost => 0.0 <= rhs,
                Sense::Equal => 0.0 == rhs,
                Sense::AtLeast => 0.0 >= rhs,
            };
            if holds {
                return Ok(());
            }
            // The LP format has no empty rows.
            self.terms.push((0, 0.0));
        }
        let end = self.terms.len();
        if end > self.max_terms {
            return Err(ModelError::TooLarge {
                limit: self.max_terms,
            });
        }
        self.rows.push(Row {
            name,
            sense,
            rhs,
            end,
        });
        Ok(())
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = (&Row, &[Term])> {
        let starts = std::iter::once(0).chain(self.rows.iter().map(|row| row.end));
        let rows = self.rows.iter().zip(starts);
        rows.map(|(row, start)| (row, &self.terms[start..row.end]))
    }
}
