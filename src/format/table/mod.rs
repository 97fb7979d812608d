//! Tables as spreadsheets save them and programs print them. The grammar is in `grammar/tables.ebnf`.

mod bare_matrix;
mod body;
mod cells;
mod circuits;
pub(super) mod columns;
mod demand_list;
pub(super) mod demands;
mod ends;
mod header;
mod link_columns;
mod link_table;
pub(super) mod links;
mod matrix;
mod notation;
mod opposite_rows;
mod orientation;
mod quantity;
mod role;
mod row;
mod second_table;
mod series;
mod sheet;
pub(super) mod status;
mod times;
mod unit_column;
mod volumes;
mod writer;

pub(super) use cells::Cell;
pub(super) use header::has_columns;
pub(super) use link_columns::area;
pub(super) use notation::Notation;
pub(super) use quantity::Quantities;
pub(super) use row::{Column, Row};
pub(super) use sheet::Table;
pub(super) use times::is_time;
pub(super) use writer::Writer;

pub(super) const FORMAT: &str = "CSV";
