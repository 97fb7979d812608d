//! The values in one row of a table.

use super::notation::split_unit;
use super::{Cell, Column, Notation, Quantities};
use crate::Decimal;
use crate::format::source::Source;
use crate::format::{Cause, ReadError, number};

/// What people and programs write where there is no value.
const NO_VALUE: [&str; 11] = [
    "",
    "-",
    "–",
    "—",
    "n/a",
    "na",
    "nan",
    "none",
    "null",
    "unlimited",
    "inf",
];

pub(in crate::format) struct Row<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) notation: &'a Notation,
    pub(super) cells: &'a [Cell<'a>],
}

impl<'a> Row<'a> {
    pub fn at(&self) -> usize {
        self.cells[0].at
    }

    pub fn error(&self, cause: Cause) -> ReadError {
        self.source.error(self.at(), cause)
    }

    /// The cell in a column, unless either is absent or it is empty.
    pub fn get(&self, column: impl Into<Option<Column>>) -> Option<&'a Cell<'a>> {
        self.cells
            .get(column.into()?.index)
            .filter(|cell| !cell.text().is_empty())
    }

    pub fn required(&self, column: Column) -> Result<&'a Cell<'a>, ReadError> {
        self.get(column).ok_or_else(|| self.missing(column))
    }

    pub fn missing(&self, column: Column) -> ReadError {
        let at = self
            .cells
            .get(column.index)
            .map_or(self.at(), |cell| cell.at);
        self.source.error(
            at,
            Cause::Missing(format!("this row has no value for `{}`", column.title)),
        )
    }

    /// Looks up the name in a cell that must be filled.
    pub fn lookup<T>(
        &self,
        column: Column,
        find: impl FnOnce(&str) -> Result<T, Cause>,
    ) -> Result<T, ReadError> {
        let cell = self.required(column)?;
        find(cell.name()).map_err(|cause| self.source.error(cell.at, cause))
    }

    /// Looks up the name in a cell that may be empty, of a column that may be absent.
    pub fn lookup_optional<T>(
        &self,
        column: Option<Column>,
        find: impl FnOnce(&str) -> Result<T, Cause>,
    ) -> Result<Option<T>, ReadError> {
        let filled = column.filter(|&column| self.get(column).is_some());
        filled.map(|column| self.lookup(column, find)).transpose()
    }

    pub fn quantity(
        &self,
        column: Option<Column>,
        quantities: &mut Quantities,
    ) -> Result<Option<Decimal>, ReadError> {
        self.value(column, |text| quantities.read(text, self.notation))
    }

    pub fn whole<T: TryFrom<i128>>(&self, column: Option<Column>) -> Result<Option<T>, ReadError> {
        self.value(column, |text| match split_unit(text) {
            (digits, "") => number::whole(&self.notation.plain(digits, true)?),
            _ => Err(Cause::expected("a whole number", text)),
        })
    }

    /// Coordinates have no thousands, so either mark is the decimal one.
    pub fn coordinate(&self, column: Option<Column>) -> Result<Option<f64>, ReadError> {
        self.value(column, |text| {
            number::coordinate(
                &text
                    .trim_start_matches('\'')
                    .replace(',', ".")
                    .replace('−', "-"),
            )
        })
    }

    fn value<T>(
        &self,
        column: Option<Column>,
        read: impl FnOnce(&str) -> Result<T, Cause>,
    ) -> Result<Option<T>, ReadError> {
        let is_value = |cell: &&Cell| {
            !NO_VALUE
                .iter()
                .any(|word| word.eq_ignore_ascii_case(cell.text()))
        };
        let cell = self.get(column).filter(is_value);
        cell.map(|cell| read(cell.text()).map_err(|cause| self.source.error(cell.at, cause)))
            .transpose()
    }
}
