//! Demands in JSON: a list of objects, or a map `{source: {target: volume}}`.

use std::collections::HashMap;
use std::iter::once;

use itertools::Itertools;

use super::{FORMAT, Json};
use crate::format::draft::{Draft, DraftDemand};
use crate::format::graph::{Attribute, Item, LeftOut, Measure, Roles, truth};
use crate::format::source::Source;
use crate::format::table::columns::{
    DEMAND_ID, FROM, MAX_DELAY, MAX_HOPS, REVERSE_VOLUME, TO, VOLUME,
};
use crate::format::table::is_time;
use crate::format::units::Dimension;
use crate::format::{Cause, ReadError, limits, number};

/// Demands that differ in these are not carried at once.
const TIME_KEYS: [&str; 9] = [
    "matrix",
    "date",
    "day",
    "time",
    "timestamp",
    "datetime",
    "hour",
    "period",
    "timeslot",
];

/// Reads an array of demands, or an object that has `demands`.
pub(in crate::format) fn read(source: &Source) -> Result<Draft, ReadError> {
    let root = Json::parse(source)?;
    let demands = if root.is_array() {
        Some(root)
    } else {
        find(root)?
    };
    let missing = || source.refuse(Cause::Missing("this JSON has no `demands`".into()));
    let mut draft = Draft::new(FORMAT);
    add(root, demands.ok_or_else(missing)?, &mut draft)?;
    Ok(draft)
}

pub(super) fn find(root: Json) -> Result<Option<Json>, ReadError> {
    match (root.get("demands")?, root.get("graph")?) {
        (None, Some(graph)) if graph.is_object() => graph.get("demands"),
        (demands, _) => Ok(demands),
    }
}

pub(super) fn add(root: Json, demands: Json, draft: &mut Draft) -> Result<(), ReadError> {
    let whole = root.graph_attributes()?;
    let mut volumes = Measure::new(&VOLUME, Dimension::Traffic, &whole);
    // A network's own demands may name a node as the reports do.
    let names = draft.nodes.iter().zip(0..).flat_map(|(node, index)| {
        let names = node.alias.iter().chain([&node.name]);
        names.map(move |name| (name.clone(), index))
    });
    let nodes = Nodes(names.collect());
    if demands.is_object() {
        add_map(demands, &nodes, &mut volumes, draft)?;
    } else {
        add_list(demands, &whole, &nodes, &mut volumes, draft)?;
    }
    let values = draft.demands.iter_mut().map(|demand| &mut demand.volume);
    let unit = volumes.settle(values);
    draft.volume_unit = unit.map_err(|cause| root.source.refuse(cause))?;
    draft.unknown_volume_unit = volumes.unknown;
    Ok(())
}

struct Nodes(HashMap<String, usize>);

impl Nodes {
    fn ends(&self, ends: [&Attribute; 2], draft: &mut Draft) -> Result<[usize; 2], ReadError> {
        let [from, to] = ends.map(|end| match self.0.get(&*end.text) {
            Some(&index) => Ok(index),
            None => end.read(|name| draft.mention(name, end.at)),
        });
        Ok([from?, to?])
    }
}

fn add_list(
    demands: Json,
    whole: &Item,
    nodes: &Nodes,
    volumes: &mut Measure,
    draft: &mut Draft,
) -> Result<(), ReadError> {
    let mut end_roles = Roles::new([&FROM, &TO]);
    let mut roles = Roles::new([&DEMAND_ID, &VOLUME, &MAX_DELAY, &MAX_HOPS, &REVERSE_VOLUME]);
    let mut bounds = Measure::new(&MAX_DELAY, Dimension::Time, whole);
    let (mut matrices, mut left_out) = (Matrices::default(), LeftOut::default());
    if let Some(slots) = whole.take("num_time_slots")? {
        matrices.slots = Some(slots.read(number::whole)?);
    }
    for demand in demands.items()? {
        let item = demand.item()?;
        // The ROADEF/EURO challenge of 2026 has `s`, `t` and `v`.
        let is_short = |key| item.attributes.iter().any(|found| found.key == key);
        let (keys, short) = match ["s", "t"].into_iter().all(is_short) {
            true => (["s", "t"], item.take("v")?),
            false => (["source", "target"], None),
        };
        let ends = nodes.ends(ends(demand, &item, keys, &mut end_roles)?, draft)?;
        let [id, volume, max_delay, max_hops, back] = roles.of(&item)?;
        let name = id.map_or_else(|| draft.name_by_ends(ends), |id| id.0.text.to_string());
        if left_out.takes(&item, || name.clone()) {
            continue;
        }
        let missing = || demand.error(Cause::Missing("this demand has no `volume`".into()));
        let (volume, unit) = volume.or(short.map(|v| (v, None))).ok_or_else(missing)?;
        let [max_delay, max_hops] = [max_delay, max_hops]
            .map(|found| found.filter(|(bound, _)| !bound.is_nan() && !bound.is_infinite()));
        let max_delay = bounds.read(&item, max_delay)?;
        let max_hops = max_hops.map_or(Ok(None), |hops| hops.0.read(number::hop_limit))?;
        let mut marks = item.named(&["bidirectional", "twoway"]);
        let is_two_way = marks.any(|mark| truth(&mark.text) == Some(true));
        let back = back.filter(|(back, _)| !back.is_nan());
        let back = back.or(is_two_way.then_some((volume, unit))).map(|back| {
            let ends = [ends[1], ends[0]];
            let name = id.map_or_else(|| draft.name_by_ends(ends), |_| format!("{name}_reverse"));
            (name, ends, back)
        });
        let time = matrices.time(&item);
        for (name, ends, (volume, unit)) in once((name, ends, (volume, unit))).chain(back) {
            let series = series(demand, volume)?;
            matrices
                .check(series.len())
                .map_err(|cause| volume.error(cause))?;
            for (matrix, value) in (0..).zip(&series) {
                let added = draft.add_demand(DraftDemand {
                    name: name.clone(),
                    ends,
                    matrix,
                    volume: volumes
                        .read(&item, Some((value, unit)))?
                        .unwrap_or_default(),
                    max_delay,
                    max_hops,
                });
                added.map_err(|cause| demand.error(cause))?;
                matrices.of_demands.push(time);
            }
        }
        roles.finish(&item);
    }
    draft.bounds_in_ms = bounds.has_unit();
    left_out.note("demands", draft);
    matrices
        .finish(draft)
        .map_err(|cause| demands.error(cause))?;
    roles.note_ignored("demands", draft);
    Ok(())
}

/// A volume, or the items of an array that has one for each matrix.
fn series<'a>(demand: Json<'a>, volume: &Attribute<'a>) -> Result<Vec<Attribute<'a>>, ReadError> {
    let array = volume
        .text
        .starts_with('[')
        .then(|| demand.get(&volume.key));
    Ok(match array.transpose()?.flatten() {
        Some(array) => {
            let values = array.items()?.take(limits::MATRICES.most + 1);
            values
                .map(|value| value.attribute(volume.key.clone()))
                .collect()
        }
        None => vec![volume.clone()],
    })
}

/// Numbers the traffic matrices of a list.
#[derive(Default)]
struct Matrices {
    times: HashMap<String, usize>,
    /// The time of each demand of the draft.
    of_demands: Vec<usize>,
    /// Some demand has the key `matrix`.
    is_stated: bool,
    /// How many volumes each demand has.
    slots: Option<usize>,
}

impl Matrices {
    /// The number of a demand's time.
    fn time(&mut self, demand: &Item) -> usize {
        self.is_stated |= demand.named(&["matrix"]).next().is_some();
        let named = Vec::from_iter(demand.named(&TIME_KEYS));
        let others = demand.attributes.iter();
        let others = others.filter(|found| !found.used.get() && is_time(&found.text));
        let others = others.inspect(|found| found.used.set(true));
        let time = named
            .into_iter()
            .chain(others)
            .map(|time| &time.text)
            .join("\n");
        let next = self.times.len();
        *self.times.entry(time).or_insert(next)
    }

    fn check(&mut self, count: usize) -> Result<(), Cause> {
        let slots = *self.slots.get_or_insert(count.max(1));
        if slots != count {
            return Err(Cause::Mismatch(format!(
                "this demand has {count} volumes where {slots} are expected, one for each matrix"
            )));
        }
        limits::MATRICES.check(slots)
    }

    /// Times tell matrices apart only if a demand comes at two of them: else they may be the dates
    /// on which the demands were ordered.
    fn finish(self, draft: &mut Draft) -> Result<(), Cause> {
        let (count @ 2.., Some(slots)) = (self.times.len(), self.slots) else {
            return Ok(());
        };
        let mut first = HashMap::new();
        let returns = draft
            .demands
            .iter()
            .zip(&self.of_demands)
            .any(|(demand, time)| {
                *first.entry((&demand.name, demand.ends)).or_insert(time) != time
            });
        if !returns && !self.is_stated {
            let notice = "all demands are one traffic matrix, although their times differ: \
                          for a matrix at each time, call the key `matrix`";
            draft.note(notice.into());
            return Ok(());
        }
        if self.times.contains_key("") {
            let cause = "some demands have a time or `matrix` and others have none: give each one";
            return Err(Cause::Ambiguous(cause.into()));
        }
        limits::MATRICES.check(count * slots)?;
        for (demand, time) in draft.demands.iter_mut().zip(self.of_demands) {
            demand.matrix += (time * slots) as u16;
        }
        draft.note(format!(
            "the demands have {count} different times: each is a traffic matrix"
        ));
        Ok(())
    }
}

fn add_map(
    map: Json,
    nodes: &Nodes,
    volumes: &mut Measure,
    draft: &mut Draft,
) -> Result<(), ReadError> {
    for (from, row) in map.members()? {
        for (to, value) in row.members()? {
            let ends = nodes.ends([&from.attribute("source"), &to.attribute("target")], draft)?;
            let volume =
                volumes.read(&Item::default(), Some((&value.attribute("volume"), None)))?;
            let added = draft.add_demand(DraftDemand {
                name: draft.name_by_ends(ends),
                ends,
                volume: volume.unwrap_or_default(),
                ..DraftDemand::default()
            });
            added.map_err(|cause| to.error(cause))?;
        }
    }
    Ok(())
}

/// The ends of an edge or demand: under `keys`, or else under the names of a table's columns.
pub(super) fn ends<'b, 'a>(
    object: Json,
    item: &'b Item<'a>,
    keys: [&str; 2],
    roles: &mut Roles<2>,
) -> Result<[&'b Attribute<'a>; 2], ReadError> {
    let mut ends = [item.take(keys[0])?, item.take(keys[1])?];
    if ends.iter().any(Option::is_none) {
        let [from, to] = roles.of(item)?.map(|found| Some(found?.0));
        ends = [ends[0].or(from), ends[1].or(to)];
    }
    let cause = "this object needs a `source` and a `target`";
    let both = ends[0].zip(ends[1]).map(<[_; 2]>::from);
    both.ok_or_else(|| object.error(Cause::Missing(cause.into())))
}
