//! Gives the columns of a table their roles, by their headings or as the user chose.

use itertools::Itertools;

use super::cells::Cell;
use super::columns::{LINK, Role};
use super::row::Column;
use super::sheet::{Table, filled};
use crate::format::draft::Draft;
use crate::format::error::{excerpt, quoted};
use crate::format::units::{refuse_bytes, squeeze};
use crate::format::{Cause, ColumnChoice, ReadError, names};

/// The most columns of one role whose values are looked at.
const ALIKE: usize = 16;

/// Whether `cells` hold a different heading for each of `roles`.
pub(in crate::format) fn has_columns(cells: &[Cell], roles: &[&Role]) -> bool {
    let position = |role: &&Role| {
        let fits = cells.iter().enumerate();
        let fits = fits.filter_map(|(index, cell)| Some((role.fit(cell.text())?.rank, index)));
        fits.min().map(|(_, index)| index)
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

/// The column that a choice names. A number is a position, which only a `numbered` table has.
pub(super) fn chosen_in(cells: &[Cell], choice: &ColumnChoice, numbered: bool) -> Option<usize> {
    if choice.heading.parse::<usize>().is_ok() != numbered {
        return None;
    }
    let under = |key: fn(&str) -> String, text: fn(&str) -> &str| {
        let wanted = Some(key(&choice.heading)).filter(|key| !key.is_empty())?;
        (cells.iter()).position(|cell| key(text(cell.text())) == wanted)
    };
    under(str::to_owned, |text| text)
        .or_else(|| under(names::fold, |text| text))
        .or_else(|| under(squeeze, |text| text))
        .or_else(|| {
            under(squeeze, |text| {
                text.split(['(', '[']).next().unwrap_or(text)
            })
        })
}

/// What `--column` calls a role.
fn meaning(role: &Role) -> String {
    match role.title {
        title if title == LINK.title => "id".into(),
        title => title.replace(' ', "-"),
    }
}

impl Table<'_> {
    /// Applies the choices for this `kind` of table, `links` or `demands`, and records that in `draft`.
    pub(super) fn choose(&mut self, choices: &[ColumnChoice], kind: &str, draft: &mut Draft) {
        self.takes_choices = true;
        for choice in choices.iter().filter(|choice| choice.applies_to(kind)) {
            if let Some(index) = chosen_in(&self.header, choice, self.numbered) {
                if !self.chosen.contains(&(choice.meaning, index)) {
                    self.chosen.push((choice.meaning, index));
                }
                self.used[index] = true;
                draft.applied_columns.push(choice.clone());
            }
        }
        let headings = filled(&self.header).take(100);
        draft.headings.extend(headings.map(Cell::new_name));
    }

    /// The columns to which the user gave `role`.
    pub(super) fn chosen(&self, role: &Role) -> Vec<usize> {
        let wanted = meaning(role);
        let chosen = self.chosen.iter().filter(|(meaning, _)| *meaning == wanted);
        chosen.map(|&(_, index)| index).collect()
    }

    /// The columns that have no role yet, with their headings.
    pub(super) fn free(&self) -> impl Iterator<Item = (usize, &str)> {
        let headings = self.header.iter().map(Cell::text).enumerate();
        headings.filter(|&(index, _)| !self.used[index] && !self.numbered)
    }

    /// The chosen columns of `role`, or else those that fit it best.
    pub(super) fn best(&self, role: &Role) -> Vec<usize> {
        let chosen = self.chosen(role);
        if !chosen.is_empty() {
            return chosen;
        }
        let fits = (self.free()).filter_map(|(index, heading)| Some((index, role.fit(heading)?)));
        let best = fits.min_set_by_key(|(_, fit)| fit.rank);
        best.into_iter().map(|(index, _)| index).collect()
    }

    /// The free columns that fit `role` at all.
    pub(super) fn fitting(&self, role: &Role) -> Vec<usize> {
        self.free_where(|_, heading| role.fit(heading).is_some())
    }

    /// The first few free columns that `wanted` accepts by position and heading.
    pub(super) fn free_where(&self, wanted: impl Fn(usize, &str) -> bool) -> Vec<usize> {
        let found = self.free().filter(|&(index, text)| wanted(index, text));
        found.map(|(index, _)| index).take(ALIKE).collect()
    }

    /// The column that fits `role` best, among those that have no role yet.
    pub fn column(&mut self, role: &Role) -> Result<Option<Column>, ReadError> {
        self.only(&self.best(role), role)
    }

    pub fn required(&mut self, role: &Role) -> Result<Column, ReadError> {
        self.column(role)?.ok_or_else(|| self.lacks(role))
    }

    /// Gives `role` to the one column among `candidates`.
    pub(super) fn only(
        &mut self,
        candidates: &[usize],
        role: &Role,
    ) -> Result<Option<Column>, ReadError> {
        match *candidates {
            [] => Ok(None),
            [index] => self.take(index, role).map(Some),
            [first, second, ..] => {
                let [one, other] = [first, second].map(|index| self.heading(index));
                let cause = format!(
                    "the columns `{one}` and `{other}` could both be `{}`: rename or remove one{}",
                    role.title,
                    self.advice(", or choose", role)
                );
                Err(self.fault(second, Cause::Ambiguous(cause)))
            }
        }
    }

    /// Gives a column its role.
    pub(super) fn take(&mut self, index: usize, role: &Role) -> Result<Column, ReadError> {
        let heading = self.header[index].text();
        refuse_bytes(heading).map_err(|cause| self.fault(index, cause))?;
        let unit = match role.fit(heading) {
            Some(fit) => fit.unit,
            None => (role.dimension).and_then(|dimension| dimension.unit_among(heading)),
        };
        self.used[index] = true;
        Ok(Column {
            unit,
            ..Column::new(index, role.title)
        })
    }

    /// The columns of a value that may differ by direction, such as `Metric A` and `Metric Z`.
    pub(super) fn both_ways(
        &mut self,
        [forward, reverse]: [&Role; 2],
    ) -> Result<[Option<Column>; 2], ReadError> {
        const TWINS: [(&str, &str); 8] = [
            ("from", "to"),
            ("source", "target"),
            ("source", "destination"),
            ("source", "dest"),
            ("src", "dst"),
            ("src", "dest"),
            ("head", "tail"),
            ("1", "2"),
        ];
        let back = self.column(reverse)?;
        let there = self.column(forward)?;
        let (Some(near), None) = (there, back) else {
            return Ok([there, back]);
        };
        let near = squeeze(self.header[near.index].text());
        let twins = TWINS.iter().filter(|(end, _)| near.contains(end));
        let twins = Vec::from_iter(twins.map(|(end, other)| near.replacen(end, other, 1)));
        let found = self.free_where(|_, heading| twins.contains(&squeeze(heading)));
        Ok([there, self.only(&found, reverse)?])
    }

    /// Gives a heading to a column that may have none.
    pub(super) fn ensure_heading(&mut self, index: usize) {
        let at = self.header[0].at;
        if index >= self.header.len() {
            (self.header).resize(index + 1, Cell::heading(at, String::new()));
            self.used.resize(index + 1, false);
        }
        if self.header[index].text().is_empty() {
            self.header[index] = Cell::heading(at, format!("column {}", index + 1));
        }
    }

    pub(super) fn lacks(&self, role: &Role) -> ReadError {
        let cause = format!(
            "the header has no column `{}`, only {}{}",
            role.title,
            self.headings(),
            self.advice(": name it", role)
        );
        self.fault(0, Cause::Missing(cause))
    }

    /// Points to `--column`, in the tables that it applies to.
    fn advice(&self, start: &str, role: &Role) -> String {
        match self.takes_choices {
            true => format!("{start} with `--column {}=HEADING`", meaning(role)),
            false => String::new(),
        }
    }

    pub(super) fn heading(&self, index: usize) -> String {
        excerpt(self.header[index].text())
    }

    pub(super) fn headings(&self) -> String {
        quoted(filled(&self.header).map(Cell::text))
    }

    /// A fault at a heading.
    pub(super) fn fault(&self, index: usize, cause: Cause) -> ReadError {
        self.body.source.error(self.header[index].at, cause)
    }
}
