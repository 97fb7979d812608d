//! CSV as spreadsheets save it. The grammar is in `grammar/tables.ebnf`.

mod cells;
pub(super) mod columns;
pub(super) mod demands;
pub(super) mod links;
mod notation;
mod quantity;
mod row;

use itertools::Itertools;

pub(super) use cells::Cell;
use cells::Rows;
use columns::Role;
pub(super) use notation::Notation;
pub(super) use quantity::Quantities;
pub(super) use row::Row;

use super::error::excerpt;
use super::source::Source;
use super::units::{Dimension, refuse_bytes, squeeze};
use super::{Cause, ReadError};

pub(super) const FORMAT: &str = "CSV";
const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
/// The most rows of titles and remarks above the header.
const PREAMBLE_ROWS: usize = 50;

/// A column that was found in the header.
#[derive(Clone, Copy)]
pub(super) struct Column {
    index: usize,
    title: &'static str,
    unit: Option<i32>,
}

impl Column {
    /// A reader for the values of a column that may be absent.
    fn quantities(column: Option<Self>, dimension: Dimension) -> Quantities {
        Quantities::new(dimension, column.and_then(|column| column.unit))
    }
}

/// A header and the rows below it.
pub(super) struct Table<'a> {
    header: Vec<Cell<'a>>,
    /// Which cells of the header have been given a role.
    used: Vec<bool>,
    /// The columns `from` and `to`, once they are known.
    ends: Vec<usize>,
    body: Rows<'a>,
    notation: Notation,
}

impl<'a> Table<'a> {
    /// Finds the first row that `is_header` accepts, under any delimiter.
    pub fn find(source: &'a Source, is_header: impl Fn(&[Cell]) -> bool) -> Option<Self> {
        let under = |delimiter| {
            let mut body = Rows {
                source,
                delimiter,
                rest: &source.text,
            };
            let mut header = Vec::new();
            for _ in 0..PREAMBLE_ROWS {
                match body.advance(&mut header) {
                    Ok(true) if is_header(&header) => {
                        let (used, notation) =
                            (vec![false; header.len()], Notation::new(delimiter));
                        return Some(Self {
                            header,
                            used,
                            ends: Vec::new(),
                            body,
                            notation,
                        });
                    }
                    Ok(true) => {}
                    Ok(false) => break,
                    // A title may use quotes as it likes.
                    Err(_) => body.rest = body.rest.split_once('\n')?.1,
                }
            }
            None
        };
        let tables = DELIMITERS.into_iter().filter_map(under);
        tables.min_by_key(|table| (table.header[0].at, usize::MAX - table.header.len()))
    }

    /// The column that fits `role` best, among those that have no role yet.
    pub fn column(&mut self, role: &Role) -> Result<Option<Column>, ReadError> {
        let free = self
            .header
            .iter()
            .enumerate()
            .filter(|&(index, _)| !self.used[index]);
        let fits = free.filter_map(|(index, cell)| Some((index, role.fit(cell.text())?)));
        match fits.min_set_by_key(|(_, fit)| fit.rank)[..] {
            [] => Ok(None),
            [(index, fit)] => {
                let cell = &self.header[index];
                refuse_bytes(cell.text())
                    .map_err(|cause| self.body.source.error(cell.at, cause))?;
                self.used[index] = true;
                Ok(Some(Column {
                    index,
                    title: role.title,
                    unit: fit.unit,
                }))
            }
            [(first, _), (second, _), ..] => {
                let [one, other] = [first, second].map(|index| excerpt(self.header[index].text()));
                let cause = format!(
                    "the columns `{one}` and `{other}` could both be `{}`: rename or remove one",
                    role.title
                );
                Err(self
                    .body
                    .source
                    .error(self.header[second].at, Cause::Ambiguous(cause)))
            }
        }
    }

    pub fn required(&mut self, role: &Role) -> Result<Column, ReadError> {
        self.column(role)?.ok_or_else(|| {
            let cause = Cause::Missing(format!("the header has no column `{}`", role.title));
            self.body.source.error(self.header[0].at, cause)
        })
    }

    /// The columns `from` and `to`.
    pub fn ends(&mut self) -> Result<[Column; 2], ReadError> {
        let ends = [self.required(&columns::FROM)?, self.required(&columns::TO)?];
        self.ends = ends.map(|column| column.index).into();
        self.take_units_row()?;
        Ok(ends)
    }

    /// Moves a row of units below the header into the headings.
    fn take_units_row(&mut self) -> Result<(), ReadError> {
        let (mut rows, mut cells) = (self.body.clone(), Vec::new());
        let has_ends = |cells: &[Cell]| {
            self.ends
                .iter()
                .filter_map(|&end| cells.get(end))
                .any(|cell| !cell.text().is_empty())
        };
        let is_unit = |cell: &Cell| {
            let name = squeeze(cell.text());
            name.is_empty()
                || Dimension::Traffic
                    .unit(&name)
                    .or(Dimension::Time.unit(&name))
                    .is_some()
        };
        if rows.advance(&mut cells)? && !has_ends(&cells) && cells.iter().all(is_unit) {
            for (heading, unit) in self.header.iter_mut().zip(&cells) {
                if !unit.text().is_empty() {
                    heading.append_unit(unit.text());
                }
            }
            self.body = rows;
        }
        Ok(())
    }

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
                for cell in numeric.iter().filter_map(|column| cells.get(column.index)) {
                    self.notation.learn(cell.text());
                }
            }
        }
        let (mut rows, mut skipped) = (self.body.clone(), 0);
        let (source, notation, width) = (rows.source, &self.notation, self.width());
        while rows.advance(&mut cells)? {
            if self.is_aside(&cells) {
                skipped += 1;
                continue;
            }
            if let Some(extra) = cells
                .iter()
                .skip(width)
                .find(|cell| !cell.text().is_empty())
            {
                let cause = format!(
                    "this row has more cells than the header: quote a cell that holds {:?}",
                    rows.delimiter
                );
                return Err(source.error(extra.at, Cause::Syntax(cause)));
            }
            visit(&Row {
                source,
                notation,
                cells: &cells,
            })?;
        }
        Ok(self.notices(skipped))
    }

    /// The number of columns up to the last that has a heading.
    fn width(&self) -> usize {
        self.header
            .iter()
            .rposition(|cell| !cell.text().is_empty())
            .map_or(0, |last| last + 1)
    }

    /// Whether a row is a comment, a total, or the header again.
    fn is_aside(&self, cells: &[Cell]) -> bool {
        cells[0].starts_comment()
            || self.is_sum(cells)
            || cells
                .iter()
                .map(Cell::text)
                .eq(self.header.iter().map(Cell::text))
    }

    /// A row that starts with "Total" and leaves a node out. With both nodes it is data.
    fn is_sum(&self, cells: &[Cell]) -> bool {
        let mut filled = cells.iter().map(Cell::text).filter(|text| !text.is_empty());
        let is_empty = |&index: &usize| cells.get(index).is_none_or(|cell| cell.text().is_empty());
        filled.next().is_some_and(is_total) && self.ends.iter().any(is_empty)
    }

    fn notices(&self, skipped: usize) -> Vec<String> {
        let mut notices = Vec::new();
        let unused = self
            .header
            .iter()
            .zip(&self.used)
            .filter(|&(cell, &used)| !used && !cell.text().is_empty());
        let unused = unused
            .take(20)
            .map(|(cell, _)| format!("`{}`", excerpt(cell.text())))
            .join(", ");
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

/// Whether `cells` hold a different heading for each of `roles`.
pub(super) fn has_columns(cells: &[Cell], roles: &[&Role]) -> bool {
    let position = |role: &&Role| {
        cells
            .iter()
            .position(|cell| role.fit(cell.text()).is_some())
    };
    let positions: Option<Vec<_>> = roles.iter().map(position).collect();
    // `A,B,10` is the first link of a table without a header, although A and B also name columns.
    let is_data = |positions: &[usize]| {
        positions
            .iter()
            .any(|&index| cells[index].text().len() == 1)
            && cells.iter().any(Cell::is_number)
    };
    positions.is_some_and(|positions| positions.iter().all_unique() && !is_data(&positions))
}

fn is_total(text: &str) -> bool {
    text.len() < 16 && matches!(&*squeeze(text), "total" | "totals" | "grandtotal" | "sum")
}

/// CSV text in which no cell is a formula.
pub(super) struct Writer(csv::Writer<Vec<u8>>);

impl Writer {
    pub fn new(header: &[&str]) -> Self {
        let mut writer = Self(csv::Writer::from_writer(Vec::new()));
        writer.row(header);
        writer
    }

    pub fn row(&mut self, cells: &[&str]) {
        for cell in cells {
            self.0
                .write_field(&*cells::guard(cell))
                .expect("memory takes any cell");
        }
        self.0
            .write_record(None::<&str>)
            .expect("all rows are as long as the header");
    }

    pub fn finish(self) -> String {
        let bytes = self.0.into_inner().expect("memory takes any text");
        String::from_utf8(bytes).expect("all cells are text")
    }
}
