//! Units that stand apart from their numbers: in a column of their own, or in the title.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use itertools::Itertools;

use super::cells::Cell;
use super::columns::{DELAY_UNIT, Role, UNIT};
use super::notation::split_unit;
use super::role::is_one_of;
use super::row::Column;
use super::sheet::Table;
use crate::format::units::{Dimension, UnknownUnit, refuse_bytes, squeeze};
use crate::format::{Cause, ReadError};

/// Whether a cell is a unit even under a heading that does not say so. `GE` and `US` are not.
fn is_plainly_unit(text: &str, dimension: Dimension) -> bool {
    match dimension {
        Dimension::Traffic => {
            let name = squeeze(text);
            name.len() > 2 && name.ends_with(['s', 't']) && dimension.unit(&name).is_some()
        }
        Dimension::Time => ["ms", "msec", "us", "usec", "µs", "μs", "ns"].contains(&text),
    }
}

fn unit_role(dimension: Dimension) -> &'static Role {
    match dimension {
        Dimension::Traffic => &UNIT,
        Dimension::Time => &DELAY_UNIT,
    }
}

/// The column with the unit of each row of a matrix or series. `heads_volumes` tells their columns.
pub(super) fn beside_matrix(
    table: &mut Table,
    heads_volumes: impl Fn(&Cell) -> bool,
) -> Option<usize> {
    let first = table.rows().next().unwrap_or_default();
    let holds_units = |&index: &usize| {
        let heading = table.header.get(index);
        let is_headed = heading.is_some_and(|cell| UNIT.fit(cell.text()).is_some());
        table.used.get(index) != Some(&true)
            && !heading.is_some_and(&heads_volumes)
            && (is_headed || is_plainly_unit(first[index].text(), Dimension::Traffic))
    };
    let chosen = table.chosen(&UNIT).first().copied();
    let index = chosen.or_else(|| (0..first.len()).find(holds_units))?;
    table.ensure_heading(index);
    table.used[index] = true;
    Some(index)
}

impl Table<'_> {
    /// Tells `columns`, which measure one thing, about the units that are not in their headings.
    /// Returns the unit of all rows if we do not know it.
    pub(super) fn find_units(
        &mut self,
        columns: &mut [&mut Column],
        dimension: Dimension,
    ) -> Result<Option<UnknownUnit>, ReadError> {
        let beside = |column: &&mut Column| self.units_after(column.index, dimension);
        let found = Vec::from_iter(columns.iter().map(beside));
        let shared = match found.iter().flatten().next() {
            None if !columns.is_empty() => self.units_elsewhere(dimension)?,
            first => first.copied(),
        };
        let only = shared.filter(|_| found.iter().flatten().all_equal());
        if let Some(unknown) = only.and_then(|index| self.unknown_unit(index, dimension)) {
            return Ok(Some(unknown));
        }
        let in_title = columns.first().filter(|first| {
            shared.is_none() && first.unit.is_none() && dimension == Dimension::Traffic
        });
        let in_title = in_title.and_then(|first| self.unit_in_title(first.index));
        let mut known = HashMap::new();
        for (column, beside) in columns.iter_mut().zip(found) {
            column.units = beside.or(shared);
            column.unit = match (column.units, column.unit) {
                (None, stated) => stated.or(in_title),
                (Some(index), stated) => match known.entry((index, stated)) {
                    Entry::Occupied(entry) => *entry.get(),
                    Entry::Vacant(entry) => {
                        *entry.insert(self.take_units(index, column, dimension)?)
                    }
                },
            };
        }
        let bare = columns
            .iter_mut()
            .filter(|column| column.unit.is_none() && column.units.is_none());
        let bare = bare.filter(|_| dimension == Dimension::Traffic);
        Ok(bare
            .filter_map(|column| self.unit_in_remark(column))
            .reduce(|first, _| first))
    }

    /// Takes the unit of a heading such as `capacity (peak, Mbps)`, or returns one that we cannot
    /// convert, as in `(100 Mbps)`, `(pps)` or `(Gb/day)`.
    fn unit_in_remark(&self, column: &mut Column) -> Option<UnknownUnit> {
        let cell = &self.header[column.index];
        let (_, remark) = cell.text().split_once(['(', '['])?;
        let words = remark
            .split([' ', ',', ')', ']'])
            .filter(|word| !word.is_empty());
        for (before, word) in std::iter::once("").chain(words).tuple_windows() {
            let per = word.split_once('/').map_or("", |(_, time)| time);
            let factor = before.trim_start_matches(['x', '×']).parse::<f64>();
            let name = match Dimension::Traffic.read_unit(word) {
                Ok(_) if word.len() < 3 => continue,
                Ok(_) if factor.is_ok() => format!("{before} {word}"),
                Ok(unit) => {
                    column.unit = Some(unit);
                    return None;
                }
                Err(_) if is_one_of(word, "pps kpps mpps erlang erlangs") => word.into(),
                Err(_) if is_one_of(per, "min h hour day week month") => word.into(),
                Err(_) => continue,
            };
            let cause = Dimension::Traffic.read_unit(&name).err()?;
            let (name, error) = (squeeze(&name), self.body.source.error(cell.at, cause));
            return Some(UnknownUnit { name, error });
        }
        None
    }

    /// The word in the column `index`, if all rows have it and it is no unit that we know.
    fn unknown_unit(&self, index: usize, dimension: Dimension) -> Option<UnknownUnit> {
        let name = |row: Vec<Cell>| row.get(index).map(|cell| squeeze(cell.text()));
        let cell = self.values(index).next()?;
        refuse_bytes(cell.text()).ok()?;
        let cause = dimension.read_unit(cell.text()).err()?;
        Some(UnknownUnit {
            name: self.rows().map(name).all_equal_value().ok()??,
            error: self.body.source.error(cell.at, cause),
        })
    }

    /// The column right after `index`, if its heading or its values show that it holds units.
    fn units_after(&self, index: usize, dimension: Dimension) -> Option<usize> {
        let next = index + 1;
        let role = unit_role(dimension);
        if self.used.get(next) == Some(&true) || !self.chosen(role).is_empty() {
            return None;
        }
        let heading = self.header.get(next).map_or("", Cell::text);
        let is_headed = match dimension {
            Dimension::Traffic => UNIT.fit(heading).is_some(),
            // `delay,unit` may end a table in which `unit` is that of the capacity.
            Dimension::Time => {
                DELAY_UNIT.fit(heading).is_some()
                    || UNIT.fit(heading).is_some() && !self.has_unit(next, Dimension::Traffic)
            }
        };
        // A number under `unit` is that of a logical interface.
        let is_headed = is_headed
            && !self
                .values(next)
                .all(|cell| cell.text().parse::<u32>().is_ok());
        let mut values = self.values(next).peekable();
        let is_plain = |cell: Cell| {
            is_plainly_unit(cell.text(), dimension)
                || dimension == Dimension::Traffic && cell.text().ends_with("B/s")
        };
        (values.peek().is_some() && (is_headed || values.all(is_plain))).then_some(next)
    }

    /// The column anywhere in the table that holds units of this dimension.
    fn units_elsewhere(&mut self, dimension: Dimension) -> Result<Option<usize>, ReadError> {
        let role = unit_role(dimension);
        let mut found = self.chosen(role);
        if found.is_empty() {
            // A `unit` may also be a logical interface, or belong to a length.
            let names_its_measure = |index: usize| {
                let heading = squeeze(self.header[index].text());
                role.fit(&heading).is_some() && heading.len() > 5 && !heading.contains("measure")
            };
            let alike = [self.fitting(&UNIT), self.fitting(&DELAY_UNIT)].concat();
            found.extend(alike.into_iter().filter(|&index| {
                self.has_unit(index, dimension)
                    || names_its_measure(index) && self.values(index).next().is_some()
            }));
        }
        if found.is_empty() && dimension == Dimension::Traffic {
            // Units after a number without a role are that number's.
            let first = self.rows().next().unwrap_or_default();
            found = self.free_where(|index, _| {
                let before = index.checked_sub(1).filter(|&before| !self.used[before]);
                let is_plain = |cell: &Cell| is_plainly_unit(cell.text(), dimension);
                first.get(index).is_some_and(is_plain)
                    && !before.is_some_and(|before| first[before].is_number())
            });
            found.retain(|&index| {
                self.values(index)
                    .all(|cell| is_plainly_unit(cell.text(), dimension))
            });
        }
        Ok(self.only(&found, role)?.map(|column| column.index))
    }

    fn has_unit(&self, index: usize, dimension: Dimension) -> bool {
        self.values(index).any(|cell| {
            // `m` is a length.
            cell.text() != "m" && dimension.unit(&squeeze(cell.text())).is_some()
                || dimension == Dimension::Traffic && refuse_bytes(cell.text()).is_err()
        })
    }

    /// Gives the column `index` its role, and returns the unit of all values in `column` if they
    /// have one. That is then like one in the heading.
    fn take_units(
        &mut self,
        index: usize,
        column: &Column,
        dimension: Dimension,
    ) -> Result<Option<i32>, ReadError> {
        self.ensure_heading(index);
        self.used[index] = true;
        let other = |cell: &Cell| {
            dimension
                .read_unit(cell.text())
                .is_ok_and(|own| Some(own) != column.unit)
        };
        if let Some(cell) = column.unit.and_then(|_| self.values(index).find(other)) {
            let cause = format!(
                "the column `{}` gives another unit than the heading `{}`: remove one",
                self.heading(index),
                self.heading(column.index)
            );
            return Err(self.body.source.error(cell.at, Cause::Ambiguous(cause)));
        }
        Ok(column.unit.or_else(|| self.common_unit(index, dimension)))
    }

    /// The unit in the column `index`, if all rows have the same.
    pub(super) fn common_unit(&self, index: usize, dimension: Dimension) -> Option<i32> {
        let unit = |row: Vec<Cell>| dimension.read_unit(row.get(index)?.text()).ok();
        self.rows().map(unit).all_equal_value().ok()?
    }

    /// The unit of a title such as `Capacities in Gbit/s`, if the values have none of their own.
    fn unit_in_title(&mut self, index: usize) -> Option<i32> {
        let title = self.title();
        let words = title.split(|c: char| c.is_whitespace() || ",;|\"".contains(c));
        let words = std::iter::once("").chain(words.filter(|word| !word.is_empty()));
        let stated = words.tuple_windows().filter(|(before, word)| {
            let is_announced = matches!(&*squeeze(before), "in" | "unit" | "units");
            (is_announced || word.starts_with(['(', '[']))
                && is_plainly_unit(word, Dimension::Traffic)
        });
        let units = stated.map(|(_, word)| Dimension::Traffic.read_unit(word).ok());
        let unit = { units }.all_equal_value().ok()??;
        if (self.values(index)).any(|cell| !split_unit(cell.text()).1.is_empty()) {
            return None;
        }
        let heading = self.heading(index);
        (self.notices).push(format!("took the unit of `{heading}` from the title"));
        Some(unit)
    }

    /// The text above the header.
    pub(super) fn title(&self) -> &str {
        &self.body.source.text[..self.header[0].at]
    }
}
