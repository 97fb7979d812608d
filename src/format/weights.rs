//! Weights files: CSV with a row for each arc, or our JSON report.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::detect::{Syntax, detect};
use super::error::excerpt;
use super::json::Json;
use super::resolve::Names;
use super::source::{Source, load};
use super::table::columns::{FROM, LINK, REVERSE_WEIGHT, TO, WEIGHT};
use super::table::{Table, Writer, has_columns};
use super::{Cause, ReadError, limits, number};
use crate::{ArcId, Instance, Weights};

/// Reads the weights in a CSV file or a JSON report of ours, row by row.
///
/// Rows are returned as listed, so that an audit can report the missing, the doubled and those out
/// of range. The column `link` is needed only for parallel links. A row between two routers on a
/// LAN is for the first one's port.
pub fn read_weights(
    path: impl AsRef<Path>,
    instance: &Instance,
) -> Result<Vec<(ArcId, i64)>, ReadError> {
    let path = path.as_ref();
    parse_weights(&path.display().to_string(), &load(path)?, instance)
}

/// Like [`read_weights`], from memory. `name` stands for the file in errors.
pub fn parse_weights(
    name: &str,
    bytes: &[u8],
    instance: &Instance,
) -> Result<Vec<(ArcId, i64)>, ReadError> {
    let (source, names) = (Source::decode(name, bytes)?, Names::new(instance));
    let rows = match detect(&source.text) {
        Syntax::Json => from_report(&source, &names)?,
        _ => from_table(&source, &names)?,
    };
    join_members(instance, rows).map_err(|cause| source.refuse(cause))
}

/// Makes one row of those for the members of a bundle.
fn join_members(instance: &Instance, rows: Vec<(ArcId, i64)>) -> Result<Vec<(ArcId, i64)>, Cause> {
    let (mut joined, mut of_bundles) = (Vec::new(), HashMap::new());
    for (id, weight) in rows {
        let arc = &instance[id];
        match (arc.members > 1)
            .then(|| of_bundles.insert(id, weight))
            .flatten()
        {
            None => joined.push((id, weight)),
            Some(earlier) if earlier == weight => {}
            Some(earlier) => {
                let [link, from] =
                    [&instance[arc.link].name, &instance[arc.from].name].map(|name| excerpt(name));
                return Err(Cause::Mismatch(format!(
                    "the members of bundle `{link}` have the weights {earlier} and {weight} from \
                     `{from}`: give them one, or leave out `--bundle`"
                )));
            }
        }
    }
    Ok(joined)
}

/// CSV with the header `link,from,to,weight` and a row for each arc, or each member of a bundle.
pub fn write_weights(instance: &Instance, weights: &Weights) -> String {
    let mut writer = Writer::new(&["link", "from", "to", "weight"]);
    for (arc, weight) in instance.arc_ids().zip(weights.as_slice()) {
        let [from, to] = [instance[arc].from, instance[arc].to].map(|end| &instance[end].name);
        for (link, _) in instance.members(arc) {
            writer.row(&[link, from, to, &weight.to_string()]);
        }
    }
    writer.finish()
}

fn from_table(source: &Source, names: &Names) -> Result<Vec<(ArcId, i64)>, ReadError> {
    let found = Table::find(source, |cells| has_columns(cells, &[&FROM, &TO]));
    let mut table = found.ok_or_else(|| {
        let cause = "no weights are recognised: expected CSV with the header \
                     `link,from,to,weight`, or a JSON report";
        source.refuse(Cause::WrongKind(cause.into()))
    })?;
    let (ends, link) = (table.ends()?, table.column(&LINK)?);
    let (weight, reverse) = (table.required(&WEIGHT)?, table.column(&REVERSE_WEIGHT)?);
    let (mut rows, mut across_lans) = (Vec::new(), HashSet::new());
    table.read(std::iter::once(weight).chain(reverse), |row| {
        let (link, from, to) = names.in_row(row, link, ends)?;
        let hop = |from, to| names.hop(link, from, to).map_err(|cause| row.error(cause));
        let mut add = |(arc, exit): (ArcId, Option<ArcId>), weight| {
            // The rows from a router to each neighbour on its LAN repeat its port's weight.
            if exit.is_none() || across_lans.insert((arc, weight)) {
                rows.push((arc, weight));
            }
        };
        let forward = hop(from, to)?;
        add(
            forward,
            row.whole(Some(weight))?
                .ok_or_else(|| row.missing(weight))?,
        );
        if let Some(weight) = row.whole(reverse)? {
            add(hop(to, from)?, weight);
        }
        limits::WEIGHTS
            .check(rows.len())
            .map_err(|cause| row.error(cause))
    })?;
    Ok(rows)
}

fn from_report(source: &Source, names: &Names) -> Result<Vec<(ArcId, i64)>, ReadError> {
    let mut rows = Vec::new();
    for row in Json::parse(source)?.report_part("weights")? {
        let link = row
            .get("link")?
            .map(|link| link.read(|name| names.link(name)))
            .transpose()?;
        let node = |key| row.required(key)?.read(|name| names.node(name));
        let arc = names
            .arc(link, node("from")?, node("to")?)
            .map_err(|cause| row.error(cause))?;
        rows.push((arc, row.required("weight")?.read(number::whole)?));
        limits::WEIGHTS
            .check(rows.len())
            .map_err(|cause| row.error(cause))?;
    }
    Ok(rows)
}
