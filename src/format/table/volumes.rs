//! The cells of a matrix or a series, each the volume of one pair in one matrix.

use super::quantity::Quantities;
use super::row::{Column, Row};
use super::sheet::Table;
use crate::format::draft::{Draft, DraftDemand};
use crate::format::error::excerpt;
use crate::format::units::{Dimension, refuse_bytes, squeeze};
use crate::format::{ReadError, limits};

pub(super) struct Volumes {
    pub quantities: Quantities,
    /// How many cells say that their volume is not known, and which is the first.
    unknown: Option<(usize, String)>,
}

impl Volumes {
    pub fn new(unit: Option<i32>) -> Self {
        Self {
            quantities: Quantities::new(Dimension::Traffic, unit),
            unknown: None,
        }
    }

    /// In the unit that the heading of the column `corner` states, or else the title.
    pub fn of(table: &Table, corner: usize) -> Result<Self, ReadError> {
        let heading = table.header[corner].text();
        refuse_bytes(heading).map_err(|cause| table.fault(corner, cause))?;
        Ok(Self::new(
            stated_unit(heading).or_else(|| stated_unit(table.title())),
        ))
    }

    /// Adds the demand in a cell. An empty cell or a zero is none, nor is a mark on the diagonal.
    pub fn add(
        &mut self,
        draft: &mut Draft,
        row: &Row,
        column: Column,
        (ends, matrix): ([usize; 2], usize),
    ) -> Result<(), ReadError> {
        let Some(cell) = row.get(column) else {
            return Ok(());
        };
        if ends[0] == ends[1] && !cell.is_number() {
            return Ok(());
        }
        let Some(volume) = row.quantity(Some(column), &mut self.quantities)? else {
            self.note_unknown(row, column);
            return Ok(());
        };
        if volume.is_zero() {
            return Ok(());
        }
        let demand = DraftDemand {
            name: draft.name_by_ends(ends),
            ends,
            matrix: matrix_number(row, matrix)?,
            volume,
            ..DraftDemand::default()
        };
        draft.add_demand(demand).map_err(|cause| row.error(cause))
    }

    /// A dash is no traffic, but `NaN` may be traffic that was not measured.
    pub fn note_unknown(&mut self, row: &Row, column: Column) {
        if let Some(cell) = row
            .get(column)
            .filter(|cell| cell.text().contains(char::is_alphabetic))
        {
            let first = || {
                format!(
                    "`{}` on line {}",
                    excerpt(cell.text()),
                    row.source.line(cell.at)
                )
            };
            self.unknown.get_or_insert_with(|| (0, first())).0 += 1;
        }
    }

    pub fn finish(self, draft: &mut Draft) {
        draft.volume_unit = self.quantities.traffic_unit();
        if let Some((count, first)) = self.unknown {
            draft.note(format!(
                "took {count} of the cells for no demand; the first is {first}"
            ));
        }
    }
}

pub(super) fn matrix_number(row: &Row, index: usize) -> Result<u16, ReadError> {
    let number = u16::try_from(index)
        .ok()
        .filter(|_| index < limits::MATRICES.most);
    number.ok_or_else(|| row.error(limits::MATRICES.exceeded()))
}

/// A unit such as `Mbps` or `Gbit/s` among the words of a title.
pub(super) fn stated_unit(title: &str) -> Option<i32> {
    let words = title
        .split(|c: char| !c.is_alphanumeric() && c != '/')
        .map(squeeze);
    words
        .filter(|word| word.len() > 3)
        .find_map(|word| Dimension::Traffic.unit(&word))
}
