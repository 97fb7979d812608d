//! The values in one row of a table.

use super::cells::Cell;
use super::notation::{Notation, split_unit};
use super::quantity::Quantities;
use crate::Decimal;
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::units::Dimension;
use crate::format::{Cause, ReadError, number};

/// Whether a cell holds what people and programs write where there is no value.
pub(super) fn is_no_value(text: &str) -> bool {
    let words = ["", "-", "–", "—", "n/a", "na", "nan", "none", "null"];
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub(super) fn is_infinite(text: &str) -> bool {
    let words = ["inf", "+inf", "infinity", "infinite", "∞", "unlimited"];
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// A column that was found in the header.
#[derive(Clone, Copy)]
pub(in crate::format) struct Column {
    pub(super) index: usize,
    pub(super) title: &'static str,
    /// The unit of all its values.
    pub(super) unit: Option<i32>,
    /// The column that has the unit of each.
    pub(super) units: Option<usize>,
}

impl Column {
    pub(super) fn new(index: usize, title: &'static str) -> Self {
        Self {
            index,
            title,
            unit: None,
            units: None,
        }
    }

    /// A reader for the values of a column that may be absent.
    pub(super) fn quantities(column: Option<Self>, dimension: Dimension) -> Quantities {
        Quantities::new(dimension, column.and_then(|column| column.unit))
    }
}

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

    /// Like [`Self::get`], unless the cell says that there is no value.
    pub(super) fn given(&self, column: impl Into<Option<Column>>) -> Option<&'a Cell<'a>> {
        let is_open = |text: &str| text == "?" || text.eq_ignore_ascii_case("tbd");
        (self.get(column)).filter(|cell| !is_no_value(cell.text()) && !is_open(cell.text()))
    }

    /// The column, unless its cell is `inf`. For a bound, that is the same as no value.
    pub(super) fn finite(&self, column: Option<Column>) -> Option<Column> {
        column.filter(|&column| {
            !self
                .get(column)
                .is_some_and(|cell| is_infinite(cell.text()))
        })
    }

    pub fn required(&self, column: Column) -> Result<&'a Cell<'a>, ReadError> {
        self.get(column).ok_or_else(|| self.missing(column))
    }

    pub fn missing(&self, column: Column) -> ReadError {
        let at = self
            .cells
            .get(column.index)
            .map_or(self.at(), |cell| cell.at);
        let found = self
            .get(column)
            .map(|cell| format!(", only `{}`", excerpt(cell.text())));
        let cause = format!(
            "this row has no value for `{}`{}",
            column.title,
            found.unwrap_or_default()
        );
        self.source.error(at, Cause::Missing(cause))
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
        let units = column.and_then(|column| Some(Column::new(column.units?, "unit")));
        let Some(cell) = self.given(units) else {
            let unit = column.and_then(|column| column.unit);
            return self.value(column, |text| quantities.read_in(text, unit, self.notation));
        };
        let unit = quantities.dimension.read_unit(cell.text());
        let unit = unit.map_err(|cause| self.source.error(cell.at, cause))?;
        self.value(column, |text| {
            if quantities
                .parts(text, self.notation)?
                .1
                .is_some_and(|own| own != unit)
            {
                let [text, unit] = [text, cell.text()].map(excerpt);
                let cause = format!("`{text}` has another unit than its row, `{unit}`");
                return Err(Cause::Ambiguous(cause));
            }
            quantities.read_in(text, Some(unit), self.notation)
        })
    }

    /// A number that is whole when it is multiplied by `factor`.
    pub(super) fn scaled(
        &self,
        column: Option<Column>,
        factor: u64,
    ) -> Result<Option<u32>, ReadError> {
        if factor == 1 {
            return self.whole(column);
        }
        self.value(column, |text| {
            let value = number::decimal(&self.notation.plain(text, false)?)?;
            number::whole(&number::product(value, factor.into())?.to_string())
        })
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
        let cell = self.get(column).filter(|cell| !is_no_value(cell.text()));
        let Some((cell, column)) = cell.zip(column) else {
            return Ok(None);
        };
        let value = match cell.text() {
            text if is_infinite(text) => Err(Cause::expected(
                &format!("a finite number for `{}`", column.title),
                text,
            )),
            text => read(text),
        };
        value
            .map(Some)
            .map_err(|cause| self.source.error(cell.at, cause))
    }
}
