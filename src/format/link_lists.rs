//! Files that list links: shared-risk groups, and the links whose weights are to be kept.

use std::path::Path;

use indexmap::IndexMap;
use itertools::Itertools;

use super::error::excerpt;
use super::resolve::Names;
use super::source::{Source, load};
use super::table::columns::{FROM, GROUP, LISTED_LINK, TO};
use super::table::{Cell, Column, Row, Table, has_columns};
use super::{Cause, ReadError};
use crate::{Instance, LinkId, NodeId, Scenario};

/// A link, and the position of one member if no more of a bundle is meant.
type Named = (LinkId, Option<usize>);

const SEPARATORS: [&str; 12] = [
    ",", ";", "\t", "|", "<->", "->", "→", ">", "--", " - ", " ", "-",
];

/// Reads shared-risk groups: CSV with the header `group,link` and a row for each link of a group.
///
/// The columns `from` and `to` may stand for `link`: they name all links between two nodes. A bundle
/// loses the members that are named, or all of them if it is named itself.
pub fn read_groups(
    path: impl AsRef<Path>,
    instance: &Instance,
) -> Result<Vec<Scenario>, ReadError> {
    let path = path.as_ref();
    parse_groups(&path.display().to_string(), &load(path)?, instance)
}

/// Like [`read_groups`], from memory. `name` stands for the file in errors.
pub fn parse_groups(
    name: &str,
    bytes: &[u8],
    instance: &Instance,
) -> Result<Vec<Scenario>, ReadError> {
    let (source, finder) = (Source::decode(name, bytes)?, LinkFinder::new(instance));
    let is_header = |cells: &[Cell]| has_columns(cells, &[&GROUP]) && names_links(cells);
    let mut table = Table::find(&source, is_header).ok_or_else(|| {
        let cause = "no groups are recognised: expected CSV with the header `group,link`";
        source.error(0, Cause::WrongKind(cause.into()))
    })?;
    let group = table.required(&GROUP)?;
    let columns = link_columns(&mut table)?;
    let mut groups = IndexMap::<String, Vec<Named>>::new();
    table.read([], |row| {
        let name = row.required(group)?.name().trim().to_owned();
        let links = finder.in_row(row, columns)?;
        groups.entry(name).or_default().extend(links);
        Ok(())
    })?;
    if groups.is_empty() {
        return Err(source.error(0, Cause::Missing("no group follows the header".into())));
    }
    let group = |(name, links): (_, Vec<_>)| Scenario::group(name, failing(instance, links));
    Ok(groups.into_iter().map(group).collect())
}

/// Each link once, and each bundle once for each of its members that is named in either direction.
fn failing(instance: &Instance, named: Vec<Named>) -> impl Iterator<Item = LinkId> {
    let members = |(link, member): Named| {
        let arc = &instance[instance[link].forward];
        let reverse = arc.reverse.filter(|_| arc.members > 1);
        let link = reverse.map_or(link, |reverse| link.min(instance[reverse].link));
        let members = member.map_or(0..arc.members as usize, |one| one..one + 1);
        members.map(move |member| (link, member))
    };
    named
        .into_iter()
        .flat_map(members)
        .unique()
        .map(|(link, _)| link)
}

/// Reads a list of links, and returns each once.
///
/// A line has the names of one or more links, or those of two nodes, which stand for all links
/// between them. CSV with a column `link`, or with `from` and `to`, will do too.
pub fn read_link_list(
    path: impl AsRef<Path>,
    instance: &Instance,
) -> Result<Vec<LinkId>, ReadError> {
    let path = path.as_ref();
    parse_link_list(&path.display().to_string(), &load(path)?, instance)
}

/// Like [`read_link_list`], from memory. `name` stands for the file in errors.
pub fn parse_link_list(
    name: &str,
    bytes: &[u8],
    instance: &Instance,
) -> Result<Vec<LinkId>, ReadError> {
    let (source, finder) = (Source::decode(name, bytes)?, LinkFinder::new(instance));
    let is_comment = |line: &str| line.starts_with('#') && finder.in_text(line).is_err();
    let lines = source.text.lines().map(str::trim);
    let mut lines = (lines.filter(|line| !line.is_empty() && !is_comment(line))).peekable();
    // `A,B` may be a header or a link, and taking a link for a header would lose it.
    let is_plain = lines.peek().is_none_or(|line| finder.in_text(line).is_ok());
    let mut links = Vec::new();
    match Table::find(&source, names_links).filter(|_| !is_plain) {
        Some(mut table) => {
            let columns = link_columns(&mut table)?;
            table.read([], |row| {
                finder.in_row(row, columns).map(|found| links.extend(found))
            })?;
        }
        None => {
            for line in lines {
                let found = finder.in_text(line);
                links.extend(found.map_err(|cause| source.error_at(line, cause))?);
            }
        }
    }
    Ok(links.into_iter().map(|(link, _)| link).unique().collect())
}

fn names_links(cells: &[Cell]) -> bool {
    has_columns(cells, &[&LISTED_LINK]) || has_columns(cells, &[&FROM, &TO])
}

#[derive(Clone, Copy)]
enum LinkColumns {
    Name(Column),
    Ends([Column; 2]),
}

fn link_columns(table: &mut Table) -> Result<LinkColumns, ReadError> {
    match table.column(&LISTED_LINK)? {
        Some(column) => Ok(LinkColumns::Name(column)),
        None => table.ends().map(LinkColumns::Ends),
    }
}

struct LinkFinder<'a> {
    instance: &'a Instance,
    names: Names<'a>,
}

impl<'a> LinkFinder<'a> {
    fn new(instance: &'a Instance) -> Self {
        let names = Names::new(instance);
        Self { instance, names }
    }

    fn in_row(&self, row: &Row, columns: LinkColumns) -> Result<Vec<Named>, ReadError> {
        match columns {
            LinkColumns::Name(column) => row.lookup(column, |text| self.in_text(text)),
            LinkColumns::Ends(ends) => {
                let (_, from, to) = self.names.in_row(row, None, ends)?;
                self.between(from, to).map_err(|cause| row.error(cause))
            }
        }
    }

    /// A link's name, or several names under the first separator that makes sense of them.
    fn in_text(&self, text: &str) -> Result<Vec<Named>, Cause> {
        let mut fault = match self.names.member(text) {
            Ok(link) => return Ok(vec![link]),
            Err(cause) => cause,
        };
        let is_known = |name| self.names.link(name).is_ok() || self.names.node(name).is_ok();
        for separator in SEPARATORS.iter().filter(|&mark| text.contains(mark)) {
            let parts = text
                .split(separator)
                .map(|part| part.trim().trim_matches('"'));
            let parts = parts.filter(|part| !part.is_empty()).collect_vec();
            if parts.iter().copied().any(is_known) {
                match self.in_parts(&parts) {
                    Ok(links) => return Ok(links),
                    Err(cause) => fault = cause,
                }
            }
        }
        Err(fault)
    }

    fn in_parts(&self, parts: &[&str]) -> Result<Vec<Named>, Cause> {
        let (link, node) = (|name| self.names.member(name), |name| self.names.node(name));
        let as_links = parts.iter().copied().map(link).try_collect();
        let [from, to] = *parts else { return as_links };
        let as_ends = node(from).and_then(|from| self.between(from, node(to)?));
        match (as_links, as_ends) {
            (Ok(_), Ok(_)) => Err(Cause::Ambiguous(format!(
                "`{}` and `{}` could be links or nodes: give each link a line, \
                 or use the columns `from` and `to`",
                excerpt(from),
                excerpt(to)
            ))),
            (Err(_), as_ends) if node(from).is_ok() => as_ends,
            (as_links, _) => as_links,
        }
    }

    /// The links that join two nodes, in either direction.
    fn between(&self, one: NodeId, other: NodeId) -> Result<Vec<Named>, Cause> {
        let instance = self.instance;
        let leading = |from, to| {
            let arcs = instance.arcs_out(from).iter().map(|&arc| &instance[arc]);
            arcs.filter(move |arc| arc.to == to)
                .map(|arc| (arc.link, None))
        };
        let links = leading(one, other).chain(leading(other, one)).collect_vec();
        if links.is_empty() {
            let [one, other] = [one, other].map(|node| excerpt(&instance[node].name));
            return Err(Cause::Mismatch(format!(
                "no link joins `{one}` and `{other}`"
            )));
        }
        Ok(links)
    }
}
