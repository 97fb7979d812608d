//! The columns of a table of links.

use itertools::Itertools;

use super::cells::Cell;
use super::columns::{
    AREA, CAPACITY, COUNT, DELAY, FROM_INTERFACE, FROM_X, FROM_Y, IGP, LINK, OWN_INTERFACE,
    REVERSE_CAPACITY, REVERSE_DELAY, REVERSE_WEIGHT, TIME, TO_INTERFACE, TO_X, TO_Y, VOLUME,
    WEIGHT,
};
use super::row::{Column, Row, is_no_value};
use super::sheet::Table;
use crate::format::error::excerpt;
use crate::format::units::{Dimension, UnknownUnit, squeeze};
use crate::format::{Cause, ReadError};
use crate::{Area, Decimal};

/// Of each two, the first is of `from` or of the direction that leaves it.
pub(super) struct LinkColumns {
    pub ends: [Column; 2],
    pub id: Option<Column>,
    pub capacities: [Option<Column>; 2],
    /// That of the capacities.
    pub unknown_unit: Option<UnknownUnit>,
    pub delays: [Option<Column>; 2],
    pub weights: [Option<Column>; 2],
    pub interfaces: [Option<Column>; 2],
    pub places: [[Option<Column>; 2]; 2],
    /// It stays among the ignored columns, and only shows rows that repeat a link.
    pub time: Option<Column>,
    /// Each with whether it numbers IS-IS levels.
    areas: Vec<(Column, bool)>,
}

impl LinkColumns {
    pub fn find(table: &mut Table) -> Result<Self, ReadError> {
        let ends = table.router_ends()?;
        let mut capacities = table.both_ways([&CAPACITY, &REVERSE_CAPACITY])?;
        let mut delays = table.both_ways([&DELAY, &REVERSE_DELAY])?;
        if capacities[0].is_none() && table.column(&VOLUME)?.is_some() {
            let cause = format!(
                "this is a table of demands, not of links: give it with `--demands`, or name \
                 the capacity among {} with `--column capacity=HEADING`",
                table.headings()
            );
            return Err(table.body.source.refuse(Cause::WrongKind(cause)));
        }
        for (columns, role) in [(capacities, &CAPACITY), (delays, &DELAY)] {
            if let [None, Some(_)] = columns {
                return Err(table.lacks(role));
            }
        }
        let id = table.column(&LINK)?;
        let mut weights = table.both_ways([&WEIGHT, &REVERSE_WEIGHT])?;
        if weights[0].is_none() {
            let mut found = table.best(&IGP);
            found.retain(|&index| holds_weights(table, index));
            weights[0] = table.only(&found, &IGP)?;
        }
        let near_interface = match table.column(&FROM_INTERFACE)? {
            None => table.column(&OWN_INTERFACE)?,
            found => found,
        };
        let interfaces = [near_interface, table.column(&TO_INTERFACE)?];
        let places = [
            [table.column(&FROM_X)?, table.column(&FROM_Y)?],
            [table.column(&TO_X)?, table.column(&TO_Y)?],
        ];
        let [mut traffic, mut time] =
            [&mut capacities, &mut delays].map(|both| Vec::from_iter(both.iter_mut().flatten()));
        let unknown_unit = table.find_units(&mut traffic, Dimension::Traffic)?;
        table.find_units(&mut time, Dimension::Time)?;
        let time = table.best(&TIME).first().copied();
        let columns = Self {
            ends,
            id,
            capacities,
            unknown_unit,
            delays,
            weights,
            interfaces,
            places,
            time: time.map(|index| Column::new(index, TIME.title)),
            areas: areas(table)?,
        };
        columns.note_leftovers(table);
        Ok(columns)
    }

    /// Names the ignored columns that may well matter.
    fn note_leftovers(&self, table: &mut Table) {
        let first = table.rows().next().unwrap_or_default();
        let is_amount = |index, heading: &str| {
            !heading.is_empty() && first.get(index).is_some_and(Cell::is_number)
        };
        if self.capacities[0].is_none() && !table.free_where(is_amount).is_empty() {
            let notice = "no column is the capacity: name one with `--column capacity=HEADING`";
            table.notices.push(notice.into());
        }
        let is_several = |&index: &usize| table.values(index).any(|cell| cell.text() != "1");
        if let Some(index) = table.fitting(&COUNT).into_iter().find(is_several) {
            table.notices.push(format!(
                "the column `{}` multiplies nothing: for a bundle, write a capacity such as `4x10G`",
                table.heading(index)
            ));
        }
    }

    pub fn area(&self, row: &Row) -> Result<Option<Area>, ReadError> {
        let mut found = None;
        for &(column, is_level) in &self.areas {
            let Some(cell) = row.given(column) else {
                continue;
            };
            let fail = |cause| row.source.error(cell.at, cause);
            let area = area(cell.text(), is_level).ok_or_else(|| {
                fail(Cause::expected(
                    "an OSPF area or an IS-IS level (else use `--column ignore=HEADING`)",
                    cell.text(),
                ))
            })?;
            if area.is_some_and(|area| *found.get_or_insert(area) != area) {
                let area = excerpt(cell.text());
                let cause = format!("this link is in `{area}`, and in another area too");
                return Err(fail(Cause::Ambiguous(cause)));
            }
        }
        Ok(found)
    }

    /// The least factor that makes all weights whole. Only a table without a header gets one: under
    /// a heading such as `cost`, a fraction shows that the column is no metric.
    pub fn weight_factor(&self, table: &Table) -> u64 {
        let columns = self.weights.iter().flatten().filter(|_| table.numbered);
        let cells = columns.flat_map(|column| table.values(column.index));
        let weights = cells.filter_map(|cell| cell.text().parse::<Decimal>().ok());
        let fractions = Vec::from_iter(weights.filter(|weight| weight.places() > 0).unique());
        let makes_whole = |&factor: &u64| {
            let mut products = fractions.iter().map(|w| w.checked_mul(factor.into()));
            products.all(|product| product.is_some_and(|product| product.places() == 0))
        };
        let mut factors = (1..=1000).filter(|factor| 1000 % factor == 0);
        factors.find(makes_whole).unwrap_or(1)
    }
}

/// A column `OSPF` may also hold areas such as `0.0.0.1`, or say whether OSPF runs.
fn holds_weights(table: &Table, index: usize) -> bool {
    let is_weight = |text: &str| text.parse::<u32>().is_ok_and(|w| w > 0);
    let cells = table.values(index).filter(|cell| !is_no_value(cell.text()));
    let mut cells = cells.peekable();
    cells.peek().is_some() && cells.all(|cell| is_weight(cell.text().trim_end_matches(".0")))
}

/// `Some(None)` is a link of both levels.
pub fn area(text: &str, is_level: bool) -> Option<Option<Area>> {
    match &*squeeze(text) {
        "l1l2" | "l12" | "level12" => Some(None),
        "12" if is_level => Some(None),
        "1" if is_level => Some(Some(Area::Level1)),
        "2" if is_level => Some(Some(Area::Level2)),
        _ => {
            // A spreadsheet may write area 1 as `1.0`.
            let area = (text.parse().ok()).or_else(|| text.strip_suffix(".0")?.parse().ok())?;
            (!is_level || !matches!(area, Area::Ospf(_))).then_some(Some(area))
        }
    }
}

fn areas(table: &mut Table) -> Result<Vec<(Column, bool)>, ReadError> {
    let chosen = table.chosen(&AREA);
    let candidates = match chosen.is_empty() {
        true => table.fitting(&AREA),
        false => chosen.clone(),
    };
    let mut columns = Vec::new();
    for index in candidates {
        let heading = squeeze(table.header[index].text());
        let is_level = heading.contains("level");
        // A bare `level` may count anything.
        let is_area = |cell: Cell| {
            area(cell.text(), is_level).is_some() && !(heading == "level" && cell.is_number())
        };
        if !chosen.is_empty() || table.values(index).any(is_area) {
            columns.push((table.take(index, &AREA)?, is_level));
        } else if !table.values(index).map(|cell| cell.new_name()).all_equal() {
            table.notices.push(format!(
                "the column `{}` holds no OSPF area or IS-IS level, so all links are in one area",
                table.heading(index)
            ));
        }
    }
    Ok(columns)
}
