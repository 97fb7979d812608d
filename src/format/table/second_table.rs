//! Finds a second table below the first, whose rows would be taken for more of the same.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::cells::Cell;
use super::columns::{CAPACITY, VOLUME, WEIGHT};
use super::ends::has_ends;
use super::header::has_columns;
use super::role::is_one_of;
use super::row::Column;
use super::sheet::{Table, filled, is_remark};
use crate::format::{Cause, ReadError};

/// Titles of tables that are not of links, and of those that are not of demands.
pub(super) const NOT_LINKS: &str = "demand demands traffic trafficmatrix trafficdemands matrix \
                                    flows lsps tunnels nodes";
pub(super) const NOT_DEMANDS: &str = "links topology edges circuits capacities nodes";

/// Refuses a second table. The same header again is none, unless a title has one of the words
/// `others`, or rows that agree in the columns `key` come back below it. Nor is it after an empty
/// row or a comment, unless the heading of `amount` would suit both links and demands.
pub(super) fn refuse(
    table: &Table,
    others: &str,
    amount: Option<Column>,
    key: &[Column],
) -> Result<(), ReadError> {
    let found = |at| {
        let source = table.body.source;
        let cause = format!(
            "a second table starts on line {}: save each table as a file of its own",
            source.line(at)
        );
        Err(source.error(at, Cause::WrongKind(cause)))
    };
    let suits_both = amount.is_some_and(|column| {
        let heading = table.header[column.index].text();
        CAPACITY.fit(heading).and(VOLUME.fit(heading)).is_some()
    });
    let (mut rows, mut cells) = (table.body.clone(), Vec::new());
    let (mut earlier, mut current) = (HashSet::new(), Vec::new());
    let (mut first, mut header) = (None, None);
    let mut between = Between::default();
    while rows.advance(&mut cells)? {
        between.apart |= rows.after_gap;
        if is_remark(&cells) || filled(&cells).count() == 1 || table.is_sum(&cells) {
            between.add(&cells, others);
            continue;
        }
        let before = std::mem::take(&mut between);
        let at = cells[0].at;
        if table.is_header_again(&cells) {
            if first.is_some() && (before.names_other || before.apart && suits_both) {
                return found(at);
            }
            earlier.extend(current.drain(..));
            header = Some((at, before.apart));
            continue;
        }
        if first.is_some() && is_other_header(&cells, before.apart) {
            return found(at);
        }
        if let Some(title) = first.and(before.title) {
            return found(title);
        }
        let mut hasher = DefaultHasher::new();
        (key.iter()).for_each(|column| cells.get(column.index).map(Cell::text).hash(&mut hasher));
        let row = hasher.finish();
        // A page break may part two rows of one pair, but it does not start the table again.
        if let Some((at, apart)) = header
            && earlier.contains(&row)
            && (apart || current.is_empty() && first == Some(row))
        {
            return found(at);
        }
        first.get_or_insert(row);
        current.push(row);
    }
    Ok(())
}

/// What stands between two rows.
#[derive(Default)]
struct Between {
    /// An empty row, a comment or a title.
    apart: bool,
    /// One of its words names another kind of table.
    names_other: bool,
    /// Where it is nothing but such a name.
    title: Option<usize>,
}

impl Between {
    fn add(&mut self, cells: &[Cell], others: &str) {
        let text = itertools::join(cells.iter().map(Cell::text), " ");
        let mut words = text.split(|c: char| !c.is_alphanumeric());
        self.apart = true;
        self.names_other |= words.any(|word| is_one_of(word, others));
        if is_one_of(&text, others) {
            self.title = Some(cells[0].at);
        }
    }
}

/// Whether a row has headings in place of values. One that is set `apart` needs fewer to show it.
fn is_other_header(cells: &[Cell], apart: bool) -> bool {
    let first = filled(cells).next().map_or("", Cell::text);
    if cells.iter().any(Cell::is_number) || first.len() < 2 {
        return false;
    }
    let has_amount = || {
        let roles = [&VOLUME, &CAPACITY, &WEIGHT];
        roles.iter().any(|role| has_columns(cells, &[role]))
    };
    // Nodes may be called `Site A` and `Site B`, but hardly `from`.
    let starts_header = is_one_of(first, "from src name node id")
        || apart && is_one_of(first, "source router site hostname fromto sourcetarget");
    apart && starts_header || (starts_header || has_amount()) && has_ends(cells, &[])
}
