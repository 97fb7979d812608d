//! The times of a series, each of which is a traffic matrix.

use indexmap::IndexSet;
use itertools::Itertools;

use super::cells::Cell;
use super::columns::TIME;
use super::role::is_one_of;
use super::row::{Column, Row};
use super::sheet::Table;
use crate::format::ReadError;
use crate::format::draft::Draft;

/// Whether a cell holds a time of day or a date, such as `09:00` or `2024-03-01`.
pub fn is_time(text: &str) -> bool {
    let shape = text
        .chars()
        .take(40)
        .map(|c| if c.is_ascii_digit() { '9' } else { c });
    let shape = String::from_iter(shape);
    let starts = ["9:99", "99:99", "9999-99", "9999/99"];
    let date = shape.split(' ').next().unwrap_or_default();
    starts.iter().any(|start| shape.starts_with(start))
        || ['/', '.', '-'].iter().any(|&mark| {
            matches!(
                date.split(mark).collect_vec()[..],
                ["9" | "99", "9" | "99", "9999"]
            )
        })
}

/// Whether a heading names one time, such as `09:00`, `t3`, `Mbps 2024-03` or `Jan`.
pub(super) fn heads_one_time(heading: &str) -> bool {
    const NAMES: &str = "jan feb mar apr may jun jul aug sep oct nov dec january february march \
        april june july august september october november december mon tue wed thu fri sat sun \
        monday tuesday wednesday thursday friday saturday sunday morning noon afternoon evening night";
    let name = heading.split(['(', '[']).next().unwrap_or_default().trim();
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_numbered = stem.len() < name.len()
        && (stem.is_empty() || is_one_of(stem, "h q") || TIME.fit(stem).is_some());
    is_numbered
        || name
            .split([' ', '_'])
            .any(|word| is_time(word) || is_one_of(word, NAMES))
}

/// Numbers the matrices in the order in which their times first appear.
pub(super) struct Times {
    columns: Vec<Column>,
    headings: String,
    seen: IndexSet<Vec<String>>,
}

impl Times {
    /// Without `columns` there is one matrix.
    pub fn new(table: &mut Table, columns: &[usize]) -> Self {
        for &index in columns {
            table.ensure_heading(index);
            table.used[index] = true;
        }
        let headings = columns
            .iter()
            .map(|&index| format!("`{}`", table.heading(index)));
        Self {
            headings: { headings }.join(" and "),
            columns: columns
                .iter()
                .map(|&index| Column::new(index, TIME.title))
                .collect(),
            seen: IndexSet::new(),
        }
    }

    pub fn matrix(&mut self, row: &Row) -> Result<usize, ReadError> {
        let cells = self
            .columns
            .iter()
            .map(|&column| row.required(column).map(Cell::new_name));
        Ok(self.seen.insert_full(cells.try_collect()?).0)
    }

    pub fn finish(self, draft: &mut Draft) {
        if let count @ 2.. = self.seen.len() {
            let headings = self.headings;
            draft.note(format!(
                "read {count} traffic matrices, one for each value of {headings}"
            ));
        }
    }
}
