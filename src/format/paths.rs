//! Paths files: CSV, our JSON report, or an SNDlib solution.

use std::path::Path;

use itertools::Itertools;

use super::detect::{Syntax, detect};
use super::json::Json;
use super::resolve::{Names, Pins};
use super::source::{Source, load};
use super::table::columns::{DEMAND, FROM, HOP, HOP_LINK, LINKS, NODES, TO};
use super::table::{Cell, Column, Row, Table, Writer, has_columns};
use super::xml::Xml;
use super::{Cause, ReadError, native, number};
use crate::{ArcId, Instance, LinkId, PinnedPath, Routing};

/// Reads the paths in a CSV file, a JSON report of ours, or an SNDlib solution (native or XML).
///
/// Each is a simple path between the ends of a demand. One that is listed again is returned once;
/// different paths of one pair are all returned. A file without any is refused.
pub fn read_paths(
    path: impl AsRef<Path>,
    instance: &Instance,
) -> Result<Vec<PinnedPath>, ReadError> {
    let path = path.as_ref();
    parse_paths(&path.display().to_string(), &load(path)?, instance)
}

/// Like [`read_paths`], from memory. `name` stands for the file in errors.
pub fn parse_paths(
    name: &str,
    bytes: &[u8],
    instance: &Instance,
) -> Result<Vec<PinnedPath>, ReadError> {
    let (source, names) = (Source::decode(name, bytes)?, Names::new(instance));
    let mut pins = Pins::new(&names);
    match detect(&source.text) {
        Syntax::Json => from_report(&source, &mut pins)?,
        Syntax::Xml => from_xml(&source, &mut pins)?,
        Syntax::Native => native::read_solution(&source, &mut pins)?,
        Syntax::Dump | Syntax::Repetita | Syntax::Gml | Syntax::Table => {
            from_table(&source, &mut pins)?
        }
    }
    let paths = pins.finish();
    if paths.is_empty() && !instance.demands().is_empty() {
        return Err(source.refuse(Cause::Missing("the file has no paths".into())));
    }
    Ok(paths)
}

/// CSV with the header `demand,hop,link,from,to` and a row for each hop of each demand.
pub fn write_paths(instance: &Instance, routing: &Routing) -> String {
    let mut writer = Writer::new(&["demand", "hop", "link", "from", "to"]);
    for demand in instance
        .demands()
        .iter()
        .unique_by(|demand| (&demand.name, demand.pair))
    {
        for (&arc, hop) in routing.path(demand.pair).iter().zip(1..) {
            let arc = &instance[arc];
            let (from, to) = (&instance[arc.from].name, &instance[arc.to].name);
            writer.row(&[
                &demand.name,
                &u32::to_string(&hop),
                &instance[arc.link].name,
                from,
                to,
            ]);
        }
    }
    writer.finish()
}

/// CSV with the header `demand,link,from,to,share` and a row for each arc that carries a part of a
/// demand. `shares` has those arcs for each pair, as [`audit::shares`](crate::audit::shares) gives them.
pub fn write_shares(instance: &Instance, shares: &[Vec<(ArcId, f64)>]) -> String {
    let mut writer = Writer::new(&["demand", "link", "from", "to", "share"]);
    let demands = instance.demands().iter();
    for demand in demands.unique_by(|demand| (&demand.name, demand.pair)) {
        for &(arc, share) in &shares[demand.pair.index()] {
            let arc = &instance[arc];
            let (from, to) = (&instance[arc.from].name, &instance[arc.to].name);
            let link = &instance[arc.link].name;
            writer.row(&[&demand.name, link, from, to, &share.to_string()]);
        }
    }
    writer.finish()
}

/// Adds the one path among the `flows` of a demand in an SNDlib solution.
pub(super) fn add_flows(
    pins: &mut Pins,
    demand: &str,
    mut flows: Vec<(crate::Decimal, Vec<LinkId>)>,
) -> Result<(), Cause> {
    if flows.iter().any(|(flow, _)| !flow.is_zero()) {
        flows.retain(|(flow, _)| !flow.is_zero());
    }
    if !flows.iter().map(|(_, links)| links).all_equal() {
        let demand = super::error::excerpt(demand);
        return Err(Cause::Mismatch(format!(
            "demand `{demand}` is split over several paths, and may have only one"
        )));
    }
    flows
        .first()
        .map_or(Ok(()), |(_, links)| pins.add_links(demand, links))
}

/// The error for a solution that routes nothing while no link has failed.
pub(super) fn no_routing() -> Cause {
    Cause::Missing("the solution has no routing for the state without failures (NOS)".into())
}

fn from_xml(source: &Source, pins: &mut Pins) -> Result<(), ReadError> {
    let xml = Xml::parse(source)?;
    let states = xml
        .root("solution", "a file of paths")?
        .children("demandRoutings");
    let mut normal = states
        .filter(|state| state.attribute("state").is_none_or(|name| name == "NOS"))
        .peekable();
    normal.peek().ok_or_else(|| source.refuse(no_routing()))?;
    for routing in normal.flat_map(|state| state.children("demandRouting")) {
        let mut flows = Vec::new();
        for path in routing.children("flowPath") {
            let links = path.all(&["routingPath"], "linkId")?;
            let links = links
                .map(|link| link.read(|name| pins.names.link(name)))
                .try_collect()?;
            flows.push((
                path.required("flowPathValue")?.read(number::decimal)?,
                links,
            ));
        }
        add_flows(pins, routing.required_attribute("demandId")?, flows)
            .map_err(|cause| routing.error(cause))?;
    }
    Ok(())
}

fn from_report(source: &Source, pins: &mut Pins) -> Result<(), ReadError> {
    fn list<T>(
        path: Json,
        key: &str,
        find: impl Fn(&str) -> Result<T, Cause>,
    ) -> Result<Vec<T>, ReadError> {
        let Some(array) = path.get(key)? else {
            return Ok(Vec::new());
        };
        array.items()?.map(|name| name.read(&find)).collect()
    }
    for path in Json::parse(source)?.report_part("paths")? {
        let nodes = list(path, "nodes", |name| pins.names.node(name))?;
        let links = list(path, "links", |name| pins.names.link(name))?;
        let demand = path.get("demand")?.map(Json::text);
        if path.get("split")?.is_some() {
            let cause = "this demand is split over several paths, and may have only one";
            return Err(path.error(Cause::Mismatch(cause.into())));
        }
        pins.add(demand.as_deref(), &nodes, &links)
            .map_err(|cause| path.error(cause))?;
    }
    Ok(())
}

fn from_table(source: &Source, pins: &mut Pins) -> Result<(), ReadError> {
    let by_hop = |cells: &[Cell]| {
        has_columns(cells, &[&FROM, &TO, &HOP]) || has_columns(cells, &[&FROM, &TO, &DEMAND])
    };
    let by_path =
        |cells: &[Cell]| has_columns(cells, &[&NODES]) || has_columns(cells, &[&DEMAND, &LINKS]);
    let found = Table::find(source, |cells| by_hop(cells) || by_path(cells));
    let mut table = found.ok_or_else(|| {
        let cause = "no paths are recognised: expected CSV with the header `demand,path` or \
                     `demand,hop,link,from,to`, a JSON report, or an SNDlib solution";
        source.refuse(Cause::WrongKind(cause.into()))
    })?;
    let demand = table.column(&DEMAND)?;
    match (table.column(&NODES)?, table.column(&LINKS)?) {
        (None, None) => row_per_hop(source, table, demand, pins),
        (nodes, links) => row_per_path(table, [demand, nodes, links], pins),
    }
}

fn row_per_path(
    mut table: Table,
    [demand, nodes, links]: [Option<Column>; 3],
    pins: &mut Pins,
) -> Result<(), ReadError> {
    let names = pins.names;
    let ends = [table.column(&FROM)?, table.column(&TO)?];
    table.read([], |row| {
        let nodes = sequence(row, nodes, |name| names.node(name))?;
        let links = sequence(row, links, |name| names.link(name))?;
        for (column, end) in ends.into_iter().zip([nodes.first(), nodes.last()]) {
            let stated = row.lookup_optional(column, |name| names.node(name))?;
            if stated.zip(end).is_some_and(|(stated, &end)| stated != end) {
                return Err(row.error(Cause::Mismatch(
                    "the path does not lead from `from` to `to`".into(),
                )));
            }
        }
        pins.add(row.get(demand).map(Cell::name), &nodes, &links)
            .map_err(|cause| row.error(cause))
    })?;
    Ok(())
}

/// The names in a cell such as `A > B > C` or `A B C`, split by the first separator that it has.
fn sequence<T>(
    row: &Row,
    column: Option<Column>,
    find: impl Fn(&str) -> Result<T, Cause>,
) -> Result<Vec<T>, ReadError> {
    let split = |text: &str| {
        if let Ok(only) = find(text) {
            return Ok(vec![only]);
        }
        let separators = ["->", "→", ">", "|", ";", ",", " - ", " ", "\u{a0}", "-"];
        let separator = separators
            .into_iter()
            .find(|separator| text.trim().contains(separator));
        let names = text.split(separator.unwrap_or(" ")).map(str::trim);
        names.filter(|name| !name.is_empty()).map(&find).collect()
    };
    Ok(row.lookup_optional(column, split)?.unwrap_or_default())
}

/// The rows so far of one path.
struct Hops {
    at: usize,
    demand: Option<String>,
    rows: usize,
    arcs: Vec<ArcId>,
}

fn row_per_hop(
    source: &Source,
    mut table: Table,
    demand: Option<Column>,
    pins: &mut Pins,
) -> Result<(), ReadError> {
    let names = pins.names;
    let (ends, hop, link) = (table.ends()?, table.column(&HOP)?, table.column(&HOP_LINK)?);
    let mut add = |path: Hops| {
        pins.add_arcs(path.demand.as_deref(), path.arcs)
            .map_err(|cause| source.error(path.at, cause))
    };
    let mut current: Option<Hops> = None;
    table.read(hop, |row| {
        let (demand, hop) = (row.get(demand).map(Cell::name), row.whole::<usize>(hop)?);
        let ended = |path: &mut Hops| {
            hop == Some(1) || demand.is_some() && demand != path.demand.as_deref()
        };
        current.take_if(ended).map(&mut add).transpose()?;
        let start = || Hops {
            at: row.at(),
            demand: demand.map(String::from),
            rows: 0,
            arcs: Vec::new(),
        };
        let path = current.get_or_insert_with(start);
        path.rows += 1;
        if let Some(hop) = hop.filter(|&hop| hop != path.rows) {
            return Err(row.error(Cause::expected(
                &format!("hop {}", path.rows),
                &hop.to_string(),
            )));
        }
        let (link, from, to) = names.in_row(row, link, ends)?;
        let (first, second) = (names.hop(link, from, to)).map_err(|cause| row.error(cause))?;
        path.arcs.extend(std::iter::once(first).chain(second));
        Ok(())
    })?;
    current.map_or(Ok(()), add)
}
