//! Networks of several OSPF areas or IS-IS levels: `--area`, and the notice without it.

use std::collections::{BTreeSet, HashSet};

use itertools::Itertools;

use super::draft::Draft;
use super::error::excerpt;
use super::source::Source;
use super::{Cause, ReadError};
use crate::Area;

/// Leaves out the links of other areas than `chosen`, and the nodes that have no other links.
///
/// Returns the area if the file states areas, so that nodes may be missing.
pub(super) fn select(
    draft: &mut Draft,
    source: &Source,
    chosen: Option<Area>,
) -> Result<Option<Area>, ReadError> {
    let stated = BTreeSet::from_iter(draft.links.iter().filter_map(|link| link.area));
    let Some(area) = chosen else {
        if stated.len() > 1 {
            draft
                .rules
                .push(format!("the areas {} are modelled as one", list(&stated)));
            draft.note(format!(
                "the links lie in several areas ({}), and routing is modelled as one area, \
                 although routers prefer a path within an area: `--area` picks one",
                list(&stated)
            ));
        }
        return Ok(None);
    };
    let links = std::mem::take(&mut draft.links).into_iter();
    let others: Vec<_>;
    (draft.links, others) = links.partition(|link| link.area.is_none_or(|own| own == area));
    if draft.links.is_empty() && !others.is_empty() {
        return Err(source.refuse(absent(area, &stated)));
    }
    let mut outside = HashSet::<_>::from_iter(others.iter().flat_map(|link| link.ends));
    for link in &mut draft.links {
        link.area = Some(area);
        for end in &link.ends {
            outside.remove(end);
        }
    }
    draft.declared.retain(|node| !outside.contains(node));
    let area = chosen.filter(|_| !stated.is_empty());
    draft
        .rules
        .extend(area.map(|area| format!("only area {area} is read")));
    Ok(area)
}

/// Passes on the result of settling the demands, unless one ends outside the selected `area`.
pub(super) fn check_demands<T>(
    settled: Result<T, ReadError>,
    draft: &Draft,
    source: &Source,
    area: Option<Area>,
) -> Result<T, ReadError> {
    let Some(area) = area else { return settled };
    let settled = settled.map_err(|mut error| {
        if let Cause::Unknown {
            what: "node", name, ..
        } = &error.cause
        {
            error.cause = outside(name, area);
        }
        error
    })?;
    let inside = HashSet::<_>::from_iter(&draft.declared);
    let mut ends = draft.demands.iter().flat_map(|demand| demand.ends);
    ends.find(|end| !inside.contains(end))
        .map_or(Ok(settled), |end| {
            let node = &draft.nodes[end];
            Err(source.error(node.at, outside(&excerpt(&node.name), area)))
        })
}

fn outside(node: &str, area: Area) -> Cause {
    Cause::Mismatch(format!(
        "a demand ends at `{node}`, which is no node of area {area}: \
         give traffic to and from other areas as that of its border router"
    ))
}

pub(super) fn absent(area: Area, stated: &BTreeSet<Area>) -> Cause {
    Cause::Missing(format!(
        "no link is in area {area}; the file has {}",
        list(stated)
    ))
}

pub(super) fn list(areas: &BTreeSet<Area>) -> String {
    const MOST: usize = 20;
    let more = if areas.len() > MOST { ", ..." } else { "" };
    format!("{}{more}", areas.iter().take(MOST).join(", "))
}
