//! What a report says to a person, and its layout as text. The HTML page shows the same blocks.

use std::borrow::Cow;
use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

/// The most rows of any list or table in a short report.
const ROWS: usize = 100;

/// Where a document is shown.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Medium {
    ShortText,
    FullText,
    Page,
}

/// A verdict and its details.
pub(super) struct Document {
    pub headline: String,
    pub blocks: Vec<Block>,
}

#[derive(Serialize)]
pub(super) struct Block {
    title: String,
    #[serde(flatten)]
    body: Body,
    #[serde(skip_serializing_if = "Option::is_none")]
    plot: Option<Plot>,
}

/// A staircase over whole numbers, which only the page shows.
#[derive(Serialize)]
pub(super) struct Plot {
    pub axes: [&'static str; 2],
    /// Each value holds until the next point, and the last until `end`.
    pub points: Vec<(usize, f64)>,
    pub end: usize,
    /// Named values to compare with.
    pub levels: Vec<(&'static str, f64)>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Body {
    Facts(Vec<(&'static str, String)>),
    List(Vec<String>),
    Table {
        columns: Vec<Column>,
        rows: Vec<Vec<String>>,
    },
}

/// A heading, and whether the column holds numbers.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Column(&'static str, bool);

impl Column {
    pub fn text(heading: &'static str) -> Self {
        Self(heading, false)
    }

    pub fn number(heading: &'static str) -> Self {
        Self(heading, true)
    }
}

impl Document {
    pub fn new(headline: impl Into<String>) -> Self {
        Self {
            headline: headline.into(),
            blocks: Vec::new(),
        }
    }

    pub fn facts(&mut self, title: &str, facts: Vec<(&'static str, String)>) {
        self.push(title, facts.len(), Body::Facts(facts));
    }

    pub fn list(&mut self, title: &str, items: Vec<String>) {
        self.push(title, items.len(), Body::List(items));
    }

    /// A list that goes right below the headline.
    pub fn list_first(&mut self, title: &str, items: Vec<String>) {
        let others = std::mem::take(&mut self.blocks);
        self.list(title, items);
        self.blocks.extend(others);
    }

    pub fn table(&mut self, title: &str, columns: Vec<Column>, rows: Vec<Vec<String>>) {
        self.push(title, rows.len(), Body::Table { columns, rows });
    }

    /// Illustrates the last block.
    pub fn add_plot(&mut self, plot: Plot) {
        if let Some(block) = self.blocks.last_mut() {
            block.plot = Some(plot);
        }
    }

    /// A block with nothing in it is left out.
    fn push(&mut self, title: &str, length: usize, body: Body) {
        let title = title.into();
        self.blocks.extend((length > 0).then_some(Block {
            title,
            body,
            plot: None,
        }));
    }

    /// Cuts short each list and table that is still long, and says so in its title.
    pub fn shortened(mut self) -> Self {
        fn cut<T>(rows: &mut Vec<T>) -> usize {
            let all = rows.len();
            rows.truncate(ROWS);
            all
        }
        for block in &mut self.blocks {
            let all = match &mut block.body {
                Body::Facts(_) => continue,
                Body::List(items) => cut(items),
                Body::Table { rows, .. } => cut(rows),
            };
            if all > ROWS {
                block.title += &format!(" (the first {ROWS} of {all})");
            }
        }
        self
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{}", printable(&self.headline))?;
        for block in &self.blocks {
            writeln!(out, "\n{}", printable(&block.title))?;
            match &block.body {
                Body::List(items) => items
                    .iter()
                    .try_for_each(|item| writeln!(out, "  - {}", printable(item)))?,
                Body::Facts(facts) => {
                    let rows = facts.iter().map(|(name, value)| vec![*name, value]);
                    write_rows(out, &[Column::text(""); 2], rows)?;
                }
                Body::Table { columns, rows } => {
                    let headings = columns.iter().map(|column| column.0).collect();
                    let rows = rows.iter().map(|row| row.iter().map(|c| &c[..]).collect());
                    write_rows(out, columns, std::iter::once(headings).chain(rows))?;
                }
            }
        }
        Ok(())
    }
}

fn write_rows<'a>(
    out: &mut impl Write,
    columns: &[Column],
    rows: impl Iterator<Item = Vec<&'a str>>,
) -> io::Result<()> {
    let rows = rows.map(|row| row.into_iter().map(printable).collect_vec());
    let rows = rows.collect_vec();
    let widest = |column: usize| rows.iter().map(|row| row[column].width()).max();
    let widths = (0..columns.len()).filter_map(widest).collect_vec();
    for row in &rows {
        let mut line = String::new();
        for ((cell, width), &Column(_, numeric)) in row.iter().zip(&widths).zip(columns) {
            let padding = " ".repeat(width - cell.width());
            line += &match numeric {
                true => format!("  {padding}{cell}"),
                false => format!("  {cell}{padding}"),
            };
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// Whether a terminal would act on the character: a control, a line break or a change of direction.
pub(super) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text as one line that is safe on a terminal: control characters are shown as escapes.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let show = |c: char| match is_unprintable(c) {
        true => c.escape_default().to_string(),
        false => c.to_string(),
    };
    text.chars().map(show).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_align_by_width_on_screen_and_controls_are_escaped() {
        let mut document = Document::new("Title\u{1b}[2J");
        document.list("Empty", Vec::new());
        let rows = [["東京", "1"], ["a\nb", "250"]].map(|row| row.map(String::from).to_vec());
        let columns = vec![Column::text("Node"), Column::number("N")];
        document.table("Nodes", columns, rows.to_vec());
        let mut text = Vec::new();
        document.write(&mut text).unwrap();
        let expected = "Title\\u{1b}[2J\n\nNodes\n  Node    N\n  東京    1\n  a\\nb  250\n";
        assert_eq!(String::from_utf8(text).unwrap(), expected);
    }
}
