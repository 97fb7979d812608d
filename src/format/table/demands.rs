//! Tells the tables of demands apart: a list, a matrix, a series with a column for each pair, or bare numbers.

use super::ends::{has_ends, has_numbered_ends};
use super::{Cell, FORMAT, Table, bare_matrix, demand_list, matrix, series};
use crate::format::draft::Draft;
use crate::format::names::Lookup;
use crate::format::source::Source;
use crate::format::{Cause, ColumnChoice, ReadError};

/// Reads demands between the declared nodes of `network`, which become those of the draft.
/// `nodes` finds their positions.
pub(in crate::format) fn read(
    source: &Source,
    network: &Draft,
    nodes: &Lookup,
    choices: &[ColumnChoice],
) -> Result<Draft, ReadError> {
    let names = Vec::from_iter(
        network
            .declared
            .iter()
            .map(|&node| &*network.nodes[node].name),
    );
    let mut draft = Draft::with_nodes(FORMAT, &names).map_err(|cause| source.refuse(cause))?;
    // Nodes may be called `A` and `B`, which are also names of columns.
    let is_list = |cells: &[Cell]| {
        let is_data =
            bare_matrix::is_demand(cells, nodes) && cells[2..].iter().any(Cell::is_number);
        !is_data && has_ends(cells, choices) && !matrix::is_header(cells, nodes, 100)
    };
    let is_matrix = |cells: &[Cell]| matrix::is_header(cells, nodes, 51);
    let found = Table::find_any(source, |cells| {
        is_list(cells) || is_matrix(cells) || series::is_header(cells, nodes)
    });
    let first = Table::first(source, true);
    // Where nodes are numbers, a row of volumes may look like the header of a matrix.
    let found = found.filter(|table| {
        let is_first =
            (first.as_ref()).is_none_or(|first| first.header[0].at >= table.header[0].at);
        is_list(&table.header) || is_first || !table.header.iter().all(Cell::is_number)
    });
    let is_bare = |first: &Table| {
        let is_headed =
            |table: &Table| table.header[0].at < first.header[0].at || !table.header[0].is_number();
        !found.as_ref().is_some_and(is_headed) && bare_matrix::fits(first, network, nodes)
    };
    let notices = match (first, &found) {
        (Some(_), None) if has_numbered_ends(choices) => {
            let table = Table::first(source, false).ok_or_else(|| unrecognised(source, None))?;
            let mut table = table.without_header();
            table.choose(choices, "demands", &mut draft);
            demand_list::read(table, nodes, &mut draft)?
        }
        (Some(first), _) if is_bare(&first) => {
            bare_matrix::read(first, network, nodes, &mut draft)?
        }
        (first, _) => {
            let mut table = match (found, first) {
                (Some(table), _) => table,
                (None, Some(first)) if matrix::lacks_corner(&first, nodes) => first.with_corner(),
                (None, first) => return Err(refusal(source, first, network, nodes)),
            };
            table.choose(choices, "demands", &mut draft);
            if is_list(&table.header) {
                demand_list::read(table, nodes, &mut draft)?
            } else if is_matrix(&table.header) {
                matrix::read(table, nodes, &mut draft)?
            } else {
                series::read(table, nodes, &mut draft)?
            }
        }
    };
    draft.notices.extend(notices);
    Ok(draft)
}

/// Says what the `first` row of the file looks like.
fn refusal(source: &Source, first: Option<Table>, network: &Draft, nodes: &Lookup) -> ReadError {
    let is_even =
        |table: &Table| (table.rows().next()).is_none_or(|row| row.len() == table.header.len());
    let Some(table) = first.filter(is_even) else {
        return unrecognised(source, None);
    };
    let headings = table.headings();
    let is_demand = |row: &[Cell]| bare_matrix::is_demand(row, nodes);
    let is_list = is_demand(&table.header) && table.rows().all(|row| is_demand(&row));
    let mut details = Vec::new();
    if is_list && table.width() <= 5 && table.header.iter().any(Cell::is_number) {
        details.push(format!(
            "The header is missing, as the first row holds {headings}: add one, or number the \
             columns, as in `--column from=1 --column to=2 --column volume=3`"
        ));
    }
    if table.header.iter().all(Cell::is_number) {
        details.push(bare_matrix::misfit(&table, network));
    }
    if details.is_empty() {
        details.push(format!(
            "The headings here are {headings}: name the columns with \
             `--column from=HEADING --column to=HEADING --column volume=HEADING`"
        ));
    }
    unrecognised(source, Some(details.join(". ")))
}

fn unrecognised(source: &Source, detail: Option<String>) -> ReadError {
    let cause = "no demands are recognised: expected SNDlib, REPETITA, CSV with the columns \
                 `from`, `to` and `volume`, or a matrix headed by the network's nodes";
    let cause = detail.map_or(cause.into(), |detail| format!("{cause}. {detail}"));
    source.refuse(Cause::WrongKind(cause))
}
