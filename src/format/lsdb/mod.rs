//! Dumps of a link-state database, as an operator's terminal records them. See `docs/dumps.md`.
//!
//! Each grammar passes over the whole file and takes what it knows, so the output of any commands
//! may be pasted together. The steps are:
//!
//! 1. `ospf_text`, `ospf_json` and `isis_text` list advertisements, and `database` keeps the newest.
//! 2. `ospf` or `isis` joins those of one area into routers and LANs.
//! 3. `circuits` keeps the two-way adjacencies, and `links` writes them into a draft.
//! 4. Once the draft has its demands, `detours` honours drained links and the overload bit.

mod circuits;
mod database;
mod detours;
mod fields;
mod interfaces;
mod isis;
mod isis_text;
mod links;
mod marks;
mod ospf;
mod ospf_json;
mod ospf_text;
mod parallel;
mod system_ids;
mod terminal;
mod topology;

use std::collections::BTreeSet;

use database::{Advertisement, Kind};
pub(super) use marks::is_dump;
pub(super) use terminal::render;

use super::draft::{Draft, DraftLink};
use super::error::excerpt;
use super::source::Source;
use super::{Cause, Links, ReadError, ReadOptions, areas};
use crate::Area;

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Draft, ReadError> {
    if options.links != Links::Auto {
        let cause = "a dump states the direction of each link: leave out `--links`";
        return Err(source.refuse(Cause::Mismatch(cause.into())));
    }
    let mut all = Vec::new();
    ospf_text::read(source, &mut all)?;
    ospf_json::read(source, &mut all)?;
    isis_text::read(source, &mut all)?;
    let routers = all
        .iter()
        .filter(|one| one.kind == Kind::Router && !one.adjacencies.is_empty());
    let areas = BTreeSet::from_iter(routers.map(|router| router.area));
    let read = |area| read_area(source, &all, area);
    match (options.area, &Vec::from_iter(areas.iter().copied())[..]) {
        (_, []) => Err(source.refuse(marks::unreadable(&source.text))),
        (Some(area), _) if areas.contains(&area) => read(area),
        (Some(area), _) => Err(source.refuse(areas::absent(area, &areas))),
        (None, &[only]) => read(only),
        (None, [Area::Level1, Area::Level2]) => {
            as_one_level(read(Area::Level1)?, read(Area::Level2)?)
                .ok_or_else(|| several(source, &areas))
        }
        (None, _) => Err(several(source, &areas)),
    }
}

fn read_area(source: &Source, all: &[Advertisement], area: Area) -> Result<Draft, ReadError> {
    let newest = database::newest(source, all.iter().filter(|one| one.area == area))?;
    let mut topology = match area {
        Area::Ospf(_) => ospf::topology(newest),
        _ => isis::topology(source, newest)?,
    };
    let circuits = circuits::two_way(source, &mut topology)?;
    if circuits.is_empty() {
        let cause = "no adjacency is two-way: the dump must have the entries of all routers";
        return Err(source.refuse(Cause::Missing(cause.into())));
    }
    links::draft(
        source,
        &topology,
        &circuits,
        &interfaces::read(&source.text),
    )
}

/// By default, routers run both levels on every link. While the two agree, they are one network.
fn as_one_level(first: Draft, mut second: Draft) -> Option<Draft> {
    let shape = |draft: &Draft| {
        let links = draft
            .links
            .iter()
            .map(|link| (link.ends, link.weights, link.interfaces.clone()));
        let routers = draft
            .nodes
            .iter()
            .map(|node| (!node.lan).then(|| node.name.clone()));
        (
            Vec::from_iter(routers),
            Vec::from_iter(links),
            draft.detours.overloaded.clone(),
        )
    };
    for link in &mut second.links {
        link.area = None;
    }
    second
        .rules
        .push("both levels have the same links and metrics, and are read as one".into());
    (shape(&first) == shape(&second)).then_some(second)
}

fn several(source: &Source, areas: &BTreeSet<Area>) -> ReadError {
    source.refuse(Cause::Ambiguous(format!(
        "the dump has several areas or levels ({}), and routers find shortest paths in each \
         on its own: choose one with `--area`",
        areas::list(areas)
    )))
}

/// What depends on the demands, if the draft is a dump's.
pub(super) fn settle(
    draft: &mut Draft,
    source: &Source,
    options: &ReadOptions,
) -> Result<(), ReadError> {
    if ![links::OSPF, links::ISIS].contains(&draft.format) {
        return Ok(());
    }
    detours::honour(draft, source)?;
    // A link that advertises no bandwidth still carries traffic.
    let is_bare = |link: &DraftLink| link.installed.is_zero();
    let matters = !draft.demands.is_empty() && !options.capacity.is_uniform();
    match draft.links.iter().find(|link| matters && is_bare(link)) {
        None => Ok(()),
        Some(link) => {
            let cause = format!(
                "the dump gives no bandwidth for link `{}`, so it has no capacity: add the TE \
                 attributes (`show ip ospf database opaque-area`, or `show isis database verbose` \
                 on IOS), give all links one with `--capacity`, or edit the output of `uspr convert`",
                excerpt(&link.name)
            );
            Err(source.error(link.at, Cause::Missing(cause)))
        }
    }
}
