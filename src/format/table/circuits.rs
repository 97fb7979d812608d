//! From rows to links: rows that repeat one, pseudonodes, and directions that differ.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::Decimal;
use crate::format::direction;
use crate::format::draft::{Draft, DraftLink};
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::{Cause, ReadError};

/// What a row says beyond its [`DraftLink`].
pub(super) struct Listing {
    pub has_id: bool,
    pub has_reverse_weight: bool,
    pub reverse_capacity: Option<Decimal>,
    pub reverse_delay: Option<Decimal>,
    pub time: Option<String>,
}

/// What the headings say about the rows.
#[derive(Clone, Copy)]
pub(super) struct Hints {
    /// The ids are those of circuits, which both directions would share.
    pub names_circuits: bool,
    /// Each row is a router's view of a neighbour.
    pub names_neighbors: bool,
}

pub(super) struct Circuits<'a> {
    pub draft: &'a mut Draft,
    /// One for each link of the draft.
    pub listings: Vec<Listing>,
    pub hints: Hints,
    pub source: &'a Source<'a>,
}

impl Circuits<'_> {
    pub fn lines(&self, rows: [usize; 2]) -> [usize; 2] {
        rows.map(|row| self.source.line(self.draft.links[row].at))
    }

    pub fn id(&self, row: usize) -> Option<&str> {
        (self.listings[row].has_id).then(|| &*self.draft.links[row].name)
    }

    pub fn remove(&mut self, removed: &[bool]) {
        let (mut links, mut listings) = (removed.iter(), removed.iter());
        self.draft.links.retain(|_| links.next() == Some(&false));
        self.listings.retain(|_| listings.next() == Some(&false));
    }

    /// A name that links between different nodes share, such as `core`, identifies none.
    pub fn disregard_shared_ids(&mut self) {
        let mut ends = HashMap::new();
        for link in &self.draft.links {
            let [from, to] = link.ends;
            let pair = Some([from.min(to), from.max(to)]);
            let known = ends.entry(&link.name).or_insert(pair);
            *known = pair.filter(|_| *known == pair);
        }
        for (link, listing) in self.draft.links.iter().zip(&mut self.listings) {
            listing.has_id &= ends[&link.name].is_some();
        }
    }

    /// Rows with the same ends are parallel links, unless their interfaces or ids are the same too.
    pub fn drop_repeats(&mut self) -> Result<(), ReadError> {
        let links = &self.draft.links;
        let values = |row: usize| {
            let (link, listing) = (&links[row], &self.listings[row]);
            let reverse = (listing.reverse_capacity, listing.reverse_delay);
            (link.installed, link.delay, link.weights, reverse)
        };
        let (mut known, mut removed) = (HashMap::new(), vec![false; links.len()]);
        let (mut repeat, mut parallel) = (None, None);
        for (row, link) in links.iter().enumerate() {
            let has_port = link.interfaces.iter().any(Option::is_some);
            let id = self.id(row).filter(|_| !has_port);
            let first = match known.entry((link.ends, &link.interfaces, id, link.area)) {
                Entry::Occupied(entry) => *entry.get(),
                Entry::Vacant(entry) => {
                    entry.insert(row);
                    continue;
                }
            };
            let agree = values(first) == values(row);
            let fault = match (has_port, id.is_some(), agree) {
                _ if self.listings[first].time != self.listings[row].time => {
                    "at another time: keep the rows of one time, or read both as parallel links \
                     with `--column ignore=HEADING`"
                }
                (true, _, false) => "with other values: remove one",
                (false, true, true) => "under the same id: remove one, or give each its own id",
                (true, _, true) => {
                    removed[row] = true;
                    repeat.get_or_insert([first, row]);
                    continue;
                }
                _ => {
                    parallel.get_or_insert([first, row]);
                    continue;
                }
            };
            let cause = format!("{}, {fault}", self.repeat([first, row]));
            return Err(self.source.error(link.at, Cause::Ambiguous(cause)));
        }
        if let Some(rows) = parallel {
            let ([first, second], link) = (self.lines(rows), self.describe(rows[0]));
            self.draft.note(format!(
                "lines {first} and {second} both list {link}, and are read as parallel links: \
                 remove one if it repeats the other"
            ));
        }
        if let Some(rows) = repeat {
            let count = removed.iter().filter(|&&removed| removed).count();
            let first = self.repeat(rows);
            (self.draft).note(format!("skipped {count} of the rows as repeats: {first}"));
        }
        self.remove(&removed);
        Ok(())
    }

    pub fn describe(&self, row: usize) -> String {
        direction::describe(self.draft, row)
    }

    pub fn repeat(&self, rows: [usize; 2]) -> String {
        let ([first, second], link) = (self.lines(rows), &self.draft.links[rows[0]]);
        let mut ports = link.ends.iter().zip(&link.interfaces);
        let port = ports.find_map(|(&node, port)| Some((node, port.as_ref()?)));
        let port = port.map_or(String::new(), |(node, port)| {
            let node = excerpt(&self.draft.nodes[node].name);
            format!(" ({node} {} twice)", excerpt(port))
        });
        let link = self.describe(rows[0]);
        format!("line {second} repeats the link {link} of line {first}{port}")
    }

    /// A node that costs nothing to leave, and something to enter, is the pseudonode of a LAN.
    pub fn mark_lans(&mut self) {
        let nodes = &mut self.draft.nodes;
        let (mut is_left, mut is_router) = (vec![false; nodes.len()], vec![false; nodes.len()]);
        let mut is_entered = is_left.clone();
        for link in &self.draft.links {
            for side in 0..if link.one_way { 1 } else { 2 } {
                let (from, to) = (link.ends[side], link.ends[1 - side]);
                let is_free = link.weights[side] == Some(0);
                is_left[from] = true;
                is_entered[to] |= !is_free;
                is_router[from] |= !is_free;
            }
        }
        for (index, node) in nodes.iter_mut().enumerate() {
            node.lan = is_left[index] && is_entered[index] && !is_router[index];
        }
    }

    /// A link has one capacity and one delay, so directions that differ in them become one-way links.
    pub fn split_asymmetric(self) -> Result<(), ReadError> {
        let draft = self.draft;
        let mut first = None;
        for (mut link, listing) in std::mem::take(&mut draft.links)
            .into_iter()
            .zip(self.listings)
        {
            let installed = listing.reverse_capacity.unwrap_or(link.installed);
            let delay = listing.reverse_delay.or(link.delay);
            let mut reverse = None;
            if !link.one_way && (installed, delay) != (link.installed, link.delay) {
                let ends = [link.ends[1], link.ends[0]];
                let name = match listing.has_id {
                    true => format!("{}_reverse", link.name),
                    false => draft.name_by_ends(ends),
                };
                first.get_or_insert_with(|| [&link.name, &name].map(|name| excerpt(name)));
                link.one_way = true;
                reverse = Some(DraftLink {
                    at: link.at,
                    name,
                    ends,
                    installed,
                    delay,
                    weights: [link.weights[1], None],
                    interfaces: [link.interfaces[1].clone(), link.interfaces[0].clone()],
                    area: link.area,
                    one_way: true,
                    ..DraftLink::default()
                });
            }
            for link in std::iter::once(link).chain(reverse) {
                let at = link.at;
                (draft.add_link(link)).map_err(|cause| self.source.error(at, cause))?;
            }
        }
        if let Some([there, back]) = first {
            draft.note(format!(
                "a link whose capacity or delay differs by direction is two one-way links, \
                 such as `{there}` and `{back}`"
            ));
        }
        Ok(())
    }
}
