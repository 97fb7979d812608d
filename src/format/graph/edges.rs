//! The edges of a graph, as links.

use super::attributes::{Attribute, Found, Item, Roles};
use super::measure::Measure;
use super::status::LeftOut;
use super::zoo::Speed;
use crate::format::draft::{Draft, DraftLink};
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::table::columns::{
    CAPACITY, COUNT, DELAY, FROM, FROM_INTERFACE, IGP, LINK, OWN_INTERFACE, REVERSE_CAPACITY,
    REVERSE_DELAY, REVERSE_WEIGHT, TO, TO_INTERFACE, WEIGHT,
};
use crate::format::units::{Dimension, squeeze};
use crate::format::{Cause, ReadError, number, table};
use crate::{Area, Decimal};

pub(super) struct Edges {
    roles: Roles<14>,
    capacities: Measure,
    delays: Measure,
    /// False if the capacities will be replaced.
    needs_capacity: bool,
    pub left_out: LeftOut,
    /// For each link, whether the file names it, or numbers it among parallel ones.
    pub named: Vec<bool>,
    /// The first undirected link that has attributes of one end, and does not say of which.
    unanchored: Option<usize>,
    /// The labels that stand in place of a speed and are none: the first, and their number.
    vague: Option<(String, usize)>,
}

impl Edges {
    pub fn new(graph: &Item, needs_capacity: bool) -> Self {
        Self {
            roles: Roles::new([
                &FROM,
                &TO,
                &LINK,
                &CAPACITY,
                &DELAY,
                &WEIGHT,
                &REVERSE_WEIGHT,
                &FROM_INTERFACE,
                &TO_INTERFACE,
                &OWN_INTERFACE,
                &REVERSE_CAPACITY,
                &REVERSE_DELAY,
                &COUNT,
                &IGP,
            ]),
            capacities: Measure::new(&CAPACITY, Dimension::Traffic, graph),
            delays: Measure::new(&DELAY, Dimension::Time, graph),
            needs_capacity,
            left_out: LeftOut::default(),
            named: Vec::new(),
            unanchored: None,
            vague: None,
        }
    }

    pub fn add(
        &mut self,
        source: &Source,
        edge: &Item,
        mut ends: [usize; 2],
        directed: bool,
        draft: &mut Draft,
    ) -> Result<(), ReadError> {
        let speed = Speed::take(edge)?;
        // NetworkX tells parallel edges apart by this.
        let is_keyed = edge.take("key")?.is_some_and(|key| key.text != "0");
        // Unlike rivals for other roles, two names are no reason to refuse.
        let [id, label] =
            [&["id"][..], &["name", "label"]].map(|keys| edge.named(keys).reduce(|first, _| first));
        let [
            from,
            to,
            other_name,
            capacity,
            delay,
            weight,
            back,
            near,
            far,
            own,
            capacity_back,
            delay_back,
            count,
            igp,
        ] = self.roles.of(edge)?;
        let name = id.or(present(other_name).map(|found| found.0)).or(label);
        let names = |found: Found, end: usize| {
            let node = &draft.nodes[end];
            found.is_some_and(|(name, _)| {
                name.text == node.name || node.alias.as_deref() == Some(&name.text)
            })
        };
        let reversed = !directed && (names(from, ends[1]) || names(to, ends[0]));
        let anchored = directed || reversed || names(from, ends[0]) || names(to, ends[1]);
        if reversed {
            ends.reverse();
        }
        // `ospf` may as well say in words whether the protocol runs.
        let is_metric = |(value, _): &(&Attribute, _)| number::whole::<u32>(&value.text).is_ok();
        let weight = weight.or(igp.filter(is_metric));
        let [capacity_back, delay_back, back] = [
            (capacity, capacity_back),
            (delay, delay_back),
            (weight, back),
        ]
        .map(|(forward, backward)| present(backward.or_else(|| twin(edge, forward?))));
        if let Some((count, _)) = present(count)
            .filter(|(count, _)| number::whole::<u32>(&count.text).is_ok_and(|count| count != 1))
        {
            let key = excerpt(&count.key);
            draft.note(format!(
                "capacities are those of whole links, and not multiplied by `{key}`"
            ));
        }
        let (weight, back) = (metric(weight, draft)?, metric(back, draft)?);
        let lans = ends.map(|end| draft.nodes[end].lan);
        // One weight on an edge to a LAN is that of the router's port.
        let weights = match (back, lans) {
            (None, [false, true]) => [weight, None],
            (None, [true, false]) if !directed => [None, weight],
            _ => [weight, back.or(weight)],
        };
        let interfaces =
            [near.or(own), far].map(|found| present(found).map(|(name, _)| name.text.to_string()));
        let area = edge
            .named(&["area", "ospfarea", "areaid", "ospfareaid", "isislevel"])
            .next();
        let mut link = DraftLink {
            at: edge.at,
            name: name.map_or_else(|| draft.name_by_ends(ends), |name| name.text.to_string()),
            ends,
            installed: self.capacity(edge, capacity, &speed)?.unwrap_or_default(),
            delay: self.delays.read(edge, present(delay))?,
            weights,
            interfaces,
            area: area.and_then(|area| ospf_area(area, draft)),
            one_way: directed,
            ..DraftLink::default()
        };
        let capacity_back = self
            .capacities
            .read(edge, capacity_back.filter(|_| self.needs_capacity))?;
        let backward = (
            capacity_back.unwrap_or(link.installed),
            self.delays.read(edge, delay_back)?.or(link.delay),
        );
        let is_uneven = !directed && backward != (link.installed, link.delay);
        let has_sides =
            back.is_some() && back != weight || link.interfaces[0] != link.interfaces[1];
        if (is_uneven || has_sides) && !anchored {
            self.unanchored.get_or_insert(draft.links.len());
        }
        // A link has one capacity and delay, so directions that differ are a link each.
        link.one_way |= is_uneven;
        let reverse = is_uneven.then(|| DraftLink {
            name: name.map_or_else(
                || draft.name_by_ends([ends[1], ends[0]]),
                |name| format!("{}_back", name.text),
            ),
            ends: [ends[1], ends[0]],
            installed: backward.0,
            delay: backward.1,
            weights: [link.weights[1].take(), None],
            interfaces: [link.interfaces[1].take(), None],
            at: link.at,
            area: link.area,
            one_way: true,
            ..DraftLink::default()
        });
        for link in std::iter::once(link).chain(reverse) {
            draft
                .add_link(link)
                .map_err(|cause| source.error(edge.at, cause))?;
            self.named.push(name.is_some() || is_keyed);
        }
        self.roles.finish(edge);
        Ok(())
    }

    fn capacity(
        &mut self,
        edge: &Item,
        own: Found,
        speed: &Speed,
    ) -> Result<Option<Decimal>, ReadError> {
        if !self.needs_capacity {
            return Ok(None);
        }
        if present(own).is_none() {
            if let Some(rate) = speed.rate(edge, &self.capacities)? {
                return self.capacities.read(edge, Some((&rate, None)));
            }
            if let Some(label) = speed.label {
                self.vague
                    .get_or_insert_with(|| (excerpt(&label.text), 0))
                    .1 += 1;
            }
        }
        self.capacities.read(edge, own)
    }

    pub fn finish(self, source: &Source, draft: &mut Draft) -> Result<(), ReadError> {
        self.left_out.refuse_unknown(source)?;
        let values = draft.links.iter_mut().map(|link| &mut link.installed);
        let unit = self.capacities.settle(values);
        draft.capacity_unit = unit.map_err(|cause| source.refuse(cause))?;
        draft.unknown_capacity_unit = self.capacities.unknown;
        draft.delays_in_ms = self.delays.has_unit();
        self.left_out.note("links", draft);
        if let Some((first, count)) = self.vague {
            draft.note(format!(
                "the `LinkLabel` of {count} links is not one speed, as with `{first}`"
            ));
        }
        if let Some(link) = self.unanchored.map(|index| &draft.links[index]) {
            let [from, to] = link.ends.map(|end| excerpt(&draft.nodes[end].name));
            draft.note(format!(
                "the graph is undirected, but the link from `{from}` to `{to}` has \
                 attributes of one end, taken in that order. NetworkX may have swapped the ends: \
                 name the first in an attribute `from`, or use a directed graph"
            ));
        }
        self.roles.note_ignored("links", draft);
        Ok(())
    }
}

fn present<'b, 'a>(found: Found<'b, 'a>) -> Found<'b, 'a> {
    found.filter(|(value, _)| !value.is_nan())
}

/// The attribute that says of the far end what one such as `source_metric` says of the near one.
fn twin<'b, 'a>(edge: &'b Item<'a>, (near, unit): (&Attribute, Option<i32>)) -> Found<'b, 'a> {
    const SIDES: [(&str, &str); 7] = [
        ("source", "target"),
        ("source", "destination"),
        ("src", "dst"),
        ("src", "dest"),
        ("from", "to"),
        ("head", "tail"),
        ("1", "2"),
    ];
    let key = squeeze(&near.key);
    let mut sides = SIDES.iter().filter(|(near, _)| key.contains(near));
    let far = sides.find_map(|(near, far)| {
        let key = key.replace(near, far);
        edge.attributes.iter().find(|other| other.is(&key))
    })?;
    far.used.set(true);
    Some((far, unit))
}

/// A NetworkX weight is often a length, and no metric of a router.
fn metric(weight: Found, draft: &mut Draft) -> Result<Option<u32>, ReadError> {
    let Some((weight, _)) = present(weight) else {
        return Ok(None);
    };
    if weight.is_infinite() {
        let wanted = "a finite weight (leave out a link that is not to be used)";
        return Err(weight.error(Cause::expected(wanted, &weight.text)));
    }
    let whole = number::whole(weight.text.trim()).ok();
    if whole.is_none() {
        draft.note("ignored weights that are no whole numbers".into());
    }
    Ok(whole)
}

fn ospf_area(area: &Attribute, draft: &mut Draft) -> Option<Area> {
    let read = table::area(&area.text, area.is("isislevel"));
    if read.is_none() {
        draft.note(format!(
            "`{}` is no OSPF area or IS-IS level: ignored",
            excerpt(&area.text)
        ));
    }
    read.flatten()
}
