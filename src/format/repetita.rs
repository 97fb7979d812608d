//! The `.graph` and `.demands` files of REPETITA (Gay, Schaus and Vissicchio).
//!
//! The grammar is in `grammar/repetita.ebnf`.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag_no_case;
use nom::character::complete::{digit1, space0, space1};
use nom::combinator::all_consuming;
use nom::sequence::{separated_pair, terminated};

use super::draft::{Direction, Draft, DraftDemand, DraftLink};
use super::limits::{self, Limit};
use super::source::Source;
use super::{Cause, ReadError, number};

pub(super) const FORMAT: &str = "REPETITA";

pub(super) fn is_repetita(text: &str) -> bool {
    let mut lines = lines(text);
    // The second line tells a block from a table with the title "Demands 2024".
    lines.next().and_then(heading).is_some()
        && lines.next().is_none_or(|line| {
            is_column_names(line)
                || line.contains(' ') && line.ends_with(|c: char| c.is_ascii_digit())
        })
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().map(str::trim);
    lines.filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// The keyword and the count of a line such as `EDGES 28`.
fn heading(line: &str) -> Option<(&str, &str)> {
    let keyword = alt((
        tag_no_case("NODES"),
        tag_no_case("EDGES"),
        tag_no_case("DEMANDS"),
    ));
    let heading = terminated(separated_pair(keyword, space1, digit1), space0);
    let parsed: nom::IResult<_, _, ()> = all_consuming(heading).parse(line);
    parsed.ok().map(|(_, heading)| heading)
}

pub(super) fn read_graph(source: &Source) -> Result<Draft, ReadError> {
    let mut draft = Draft::new(FORMAT);
    draft.direction = Direction::AlwaysDirected;
    draft.skips_loops = true;
    let mut blocks = Blocks::new(source);
    if blocks.comes("DEMANDS") {
        let cause = "these are REPETITA demands, not a network: give them with `--demands`";
        return Err(source.refuse(Cause::WrongKind(cause.into())));
    }
    blocks.read(
        "NODES",
        ["label", "x", "y"],
        limits::NODES,
        |[label, x, y]| {
            let position = (
                field(source, x, number::coordinate)?,
                field(source, y, number::coordinate)?,
            );
            // Nodes whose place is unknown are put at the origin.
            let position = Some(position).filter(|&position| position != (0.0, 0.0));
            field(source, label, |label| {
                draft.declare(label, position, source.offset(label))
            })
            .map(drop)
        },
    )?;
    let count = draft.nodes.len();
    let columns = ["label", "src", "dest", "weight", "bw", "delay"];
    blocks.read(
        "EDGES",
        columns,
        limits::LINKS,
        |[label, from, to, weight, capacity, delay]| {
            let link = DraftLink {
                at: source.offset(label),
                name: label.into(),
                ends: [position(source, from, count)?, position(source, to, count)?],
                weights: [Some(field(source, weight, number::whole)?), None],
                installed: field(source, capacity, number::decimal)?,
                delay: Some(field(source, delay, number::decimal)?),
                ..DraftLink::default()
            };
            field(source, label, |_| draft.add_link(link))
        },
    )?;
    blocks.finish()?;
    draft.rename_repeated_links();
    Ok(draft)
}

/// Reads demands, which refer to `nodes` by position.
pub(super) fn read_demands(source: &Source, nodes: &[&str]) -> Result<Draft, ReadError> {
    let mut draft = Draft::with_nodes(FORMAT, nodes).map_err(|cause| source.refuse(cause))?;
    let mut blocks = Blocks::new(source);
    if blocks.comes("NODES") {
        return Err(source.refuse(Cause::wrong_kind("a REPETITA graph", "a file of demands")));
    }
    let columns = ["label", "src", "dest", "bw"];
    blocks.read(
        "DEMANDS",
        columns,
        limits::DEMANDS,
        |[label, from, to, volume]| {
            let demand = DraftDemand {
                name: label.into(),
                ends: [
                    position(source, from, nodes.len())?,
                    position(source, to, nodes.len())?,
                ],
                volume: field(source, volume, number::decimal)?,
                ..DraftDemand::default()
            };
            field(source, label, |_| draft.add_demand(demand))
        },
    )?;
    blocks.finish()?;
    Ok(draft)
}

fn field<'a, T>(
    source: &Source,
    text: &'a str,
    read: impl FnOnce(&'a str) -> Result<T, Cause>,
) -> Result<T, ReadError> {
    read(text).map_err(|cause| source.error_at(text, cause))
}

fn position(source: &Source, text: &str, nodes: usize) -> Result<usize, ReadError> {
    field(source, text, |text| match number::whole(text)? {
        index if index < nodes => Ok(index),
        _ => Err(Cause::unknown("node", text)),
    })
}

/// The lines that are still to be read.
struct Blocks<'a> {
    source: &'a Source<'a>,
    lines: std::iter::Peekable<Box<dyn Iterator<Item = &'a str> + 'a>>,
}

impl<'a> Blocks<'a> {
    fn new(source: &'a Source) -> Self {
        let lines: Box<dyn Iterator<Item = _>> = Box::new(lines(&source.text));
        let lines = lines.peekable();
        Self { source, lines }
    }

    fn comes(&mut self, keyword: &str) -> bool {
        let next = self.lines.peek().and_then(|line| heading(line));
        next.is_some_and(|(found, _)| found.eq_ignore_ascii_case(keyword))
    }

    /// Reads a heading, the column names, and as many rows as the heading announces.
    fn read<const N: usize>(
        &mut self,
        keyword: &str,
        columns: [&str; N],
        limit: Limit,
        mut row: impl FnMut([&'a str; N]) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let source = self.source;
        let comes = self.comes(keyword);
        let Some((_, count)) = self.lines.next_if(|_| comes).and_then(heading) else {
            let at = self
                .lines
                .next()
                .map_or(source.text.len(), |line| source.offset(line));
            return Err(source.error(
                at,
                Cause::Missing(format!("expected `{keyword}` and a count")),
            ));
        };
        let announced = field(source, count, number::whole)?;
        field(source, count, |_| limit.check(announced))?;
        let shape = format!("`{}`", columns.join(" "));
        if let Some(names) = self.lines.next_if(|line| is_column_names(line)) {
            let lower = names.split_whitespace().map(str::to_lowercase);
            if !lower.eq(columns) {
                return Err(source.error_at(names, Cause::expected(&shape, names)));
            }
        }
        let mut rows = 0;
        while let Some(line) = self.lines.next_if(|line| heading(line).is_none()) {
            let fields = itertools::Itertools::collect_array(line.split_whitespace());
            row(fields.ok_or_else(|| source.error_at(line, Cause::expected(&shape, line)))?)?;
            rows += 1;
        }
        if rows != announced {
            let cause = format!("`{keyword} {announced}` is followed by {rows} rows");
            return Err(source.error_at(count, Cause::Syntax(cause)));
        }
        Ok(())
    }

    fn finish(mut self) -> Result<(), ReadError> {
        self.lines.next().map_or(Ok(()), |line| {
            Err(self
                .source
                .error_at(line, Cause::expected("the end of the file", line)))
        })
    }
}

fn is_column_names(line: &str) -> bool {
    let first = line.split_whitespace().next();
    first.is_some_and(|word| word.eq_ignore_ascii_case("label"))
        && !line.ends_with(|c: char| c.is_ascii_digit())
}
