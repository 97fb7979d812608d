//! The columns `from` and `to`. Beside routers, sites are not the nodes.

use std::collections::HashMap;

use super::cells::Cell;
use super::columns::{FROM, FROM_ROUTER, NEIGHBOR, OWN_ROUTER, Role, TO, TO_ROUTER};
use super::header::{chosen_in, has_columns};
use super::row::Column;
use super::sheet::Table;
use crate::format::error::excerpt;
use crate::format::units::{Dimension, squeeze};
use crate::format::{Cause, ColumnChoice, ReadError, names};

/// Whether `cells` head the two ends of links or demands.
pub(super) fn has_ends(cells: &[Cell], choices: &[ColumnChoice]) -> bool {
    let is_chosen = |role: &Role| {
        let mut choices = choices.iter().filter(|choice| choice.meaning == role.title);
        choices.any(|choice| chosen_in(cells, choice, false).is_some())
    };
    match [&FROM, &TO].map(is_chosen) {
        [true, true] => true,
        [true, false] => has_columns(cells, &[&TO]),
        [false, true] => has_columns(cells, &[&FROM]) || has_columns(cells, &[&OWN_ROUTER]),
        _ => has_columns(cells, &[&FROM, &TO]) || has_columns(cells, &[&OWN_ROUTER, &NEIGHBOR]),
    }
}

/// Whether the user gave the positions of both ends, for a table without a header.
pub(super) fn has_numbered_ends(choices: &[ColumnChoice]) -> bool {
    [&FROM, &TO].iter().all(|role| {
        let mut choices = choices.iter().filter(|choice| choice.meaning == role.title);
        choices.any(|choice| choice.heading.parse::<usize>().is_ok())
    })
}

impl Table<'_> {
    /// The columns `from` and `to`.
    pub fn ends(&mut self) -> Result<[Column; 2], ReadError> {
        let mut found = [self.best(&FROM), self.best(&TO)];
        if found[0].is_empty() {
            found[0] = self.best(&OWN_ROUTER);
        }
        let routers = found.clone().map(|mut columns| {
            columns.retain(|&index| !self.is_site(index));
            columns
        });
        if routers.iter().all(|columns| columns.len() == 1) {
            found = routers;
        }
        let from = self.only(&found[0], &FROM)?;
        let from = from.ok_or_else(|| self.lacks(&FROM))?;
        found[1].retain(|&index| index != from.index);
        let to = self.only(&found[1], &TO)?.ok_or_else(|| self.lacks(&TO))?;
        self.ends = vec![from.index, to.index];
        self.take_units_row()?;
        Ok([from, to])
    }

    fn is_site(&self, index: usize) -> bool {
        let heading = squeeze(self.header[index].text());
        let words = ["site", "city", "pop", "location"];
        words.iter().any(|word| heading.contains(word))
    }

    /// Like [`Self::ends`], but takes the columns of routers if a site has several.
    pub(super) fn router_ends(&mut self) -> Result<[Column; 2], ReadError> {
        let ends = self.ends()?;
        if !self.chosen(&FROM).is_empty() || !self.chosen(&TO).is_empty() {
            return Ok(ends);
        }
        let routers = [&FROM_ROUTER, &TO_ROUTER].map(|role| self.best(role).first().copied());
        let Some((side, index, site)) = self.site_of_two_routers(ends, routers) else {
            return Ok(ends);
        };
        let (coarse, fine) = (self.heading(ends[side].index), self.heading(index));
        let are_sites = ends.iter().all(|end| self.is_site(end.index));
        let ([Some(from), Some(to)], true) = (routers, are_sites) else {
            let cause = format!(
                "`{site}` in the column `{coarse}` has several routers in the column `{fine}`: \
                 say which are the nodes, with `--column from=HEADING --column to=HEADING`"
            );
            return Err(self.fault(index, Cause::Ambiguous(cause)));
        };
        self.notices.push(format!(
            "the nodes are the routers in `{}` and `{}`, since the site `{site}` has several",
            self.heading(from),
            self.heading(to)
        ));
        for end in ends {
            self.used[end.index] = false;
        }
        self.ends = vec![from, to];
        Ok([self.take(from, &FROM)?, self.take(to, &TO)?])
    }

    /// The side and the column of routers at which a site first shows a second one, and that site.
    fn site_of_two_routers(
        &self,
        sites: [Column; 2],
        routers: [Option<usize>; 2],
    ) -> Option<(usize, usize, String)> {
        routers[0].or(routers[1])?;
        let mut known = HashMap::new();
        self.rows().find_map(|row| {
            (0..2).find_map(|side| {
                let index = routers[side]?;
                let (site, router) = (row.get(sites[side].index)?.text(), row.get(index)?);
                let router = Some(names::fold(router.text())).filter(|name| !name.is_empty())?;
                let first = known.entry(names::fold(site)).or_insert(router.clone());
                (*first != router).then(|| (side, index, excerpt(site)))
            })
        })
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
                if !squeeze(unit.text()).is_empty() {
                    heading.append_unit(unit.text());
                }
            }
            self.body = rows;
        }
        Ok(())
    }
}
