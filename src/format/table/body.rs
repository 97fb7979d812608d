//! Walks the rows of a table.

use super::row::{Column, Row};
use super::sheet::{Table, filled};
use super::{Cell, cells::Delimiter};
use crate::format::error::quoted;
use crate::format::{Cause, ReadError};

impl Table<'_> {
    /// Calls `visit` on each row of data. The `numeric` columns first show the decimal mark.
    /// Returns notices of what was skipped or guessed.
    pub fn read(
        &mut self,
        numeric: impl IntoIterator<Item = Column>,
        mut visit: impl FnMut(&Row) -> Result<(), ReadError>,
    ) -> Result<Vec<String>, ReadError> {
        let numeric: Vec<_> = numeric.into_iter().collect();
        let (mut rows, mut cells) = (self.body.clone(), Vec::new());
        while rows.advance(&mut cells)? {
            if !self.is_aside(&cells) {
                let columns = numeric.iter().filter_map(|column| cells.get(column.index));
                columns.for_each(|cell| self.notation.learn(cell.text()));
            }
        }
        let (mut rows, mut skipped) = (self.body.clone(), 0);
        let (source, notation, width) = (rows.source, &self.notation, self.width());
        while rows.advance(&mut cells)? {
            if self.is_aside(&cells) {
                skipped += 1;
                continue;
            }
            self.check_length(&cells, width)?;
            visit(&Row {
                source,
                notation,
                cells: &cells,
            })?;
        }
        Ok(self.all_notices(skipped))
    }

    fn check_length(&self, cells: &[Cell], width: usize) -> Result<(), ReadError> {
        let extra = filled(cells.get(width..).unwrap_or_default()).next();
        let model = if self.numbered { "first row" } else { "header" };
        let (at, cause) = match (self.body.delimiter, extra) {
            (Delimiter::Mark(_), None) => return Ok(()),
            (Delimiter::Mark(mark), Some(extra)) => (
                extra.at,
                format!(
                    "this row has more cells than the {model}: quote a cell that holds {mark:?}"
                ),
            ),
            // Between blanks, an empty cell would move the later ones into other columns.
            _ if cells.len() == width => return Ok(()),
            _ => (
                cells[0].at,
                format!(
                    "blanks part this row into {} cells, and the {model} into {width}: \
                     write `-` for an empty cell, and quote one that holds a blank",
                    cells.len()
                ),
            ),
        };
        Err(self.body.source.error(at, Cause::Syntax(cause)))
    }

    fn all_notices(&self, skipped: usize) -> Vec<String> {
        let mut notices = self.notices.clone();
        let headings = self.header.iter().map(Cell::text).zip(&self.used);
        let unused = headings.filter(|&(heading, &used)| !used && !heading.is_empty());
        let unused = quoted(unused.map(|(heading, _)| heading));
        if !unused.is_empty() {
            notices.push(format!("ignored the columns {unused}"));
        }
        if skipped > 0 {
            notices.push(format!(
                "skipped {skipped} of the rows: comments, totals or repeated headers"
            ));
        }
        if self.notation.guessed.get() {
            notices
                .push("read commas in numbers as decimal marks, as usual with semicolons".into());
        }
        notices
    }
}
