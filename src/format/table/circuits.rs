//! From rows to links: a row may repeat a link, give its other direction, or be another circuit.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::Decimal;
use crate::format::direction::{self, Guess, Reversals};
use crate::format::draft::{Direction, Draft, DraftLink};
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::{Cause, Links, ReadError};

/// The most rows between two nodes that are compared with a row in the other direction.
const COMPARED: usize = 256;

/// What a row says beyond its [`DraftLink`].
pub(super) struct Listing {
    pub has_id: bool,
    pub has_reverse_weight: bool,
    pub reverse_capacity: Option<Decimal>,
    pub reverse_delay: Option<Decimal>,
    pub time: Option<String>,
}

/// What two rows of opposite directions are to each other, from the closest to the farthest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pairing {
    /// One link, by its interfaces or its id.
    Same,
    Unknown,
    /// They differ as two circuits would, but so may the directions of one link.
    Unlike,
    /// Their interfaces or reverse weights contradict each other.
    Distinct,
}

struct Circuits<'a> {
    draft: &'a mut Draft,
    /// One for each link of the draft.
    listings: Vec<Listing>,
    /// The ids are those of circuits, which both directions would share.
    names_circuits: bool,
    source: &'a Source<'a>,
}

/// Makes one link of the rows that are one, decides the direction, and finds the LANs.
pub(super) fn settle(
    draft: &mut Draft,
    listings: Vec<Listing>,
    names_circuits: bool,
    source: &Source,
    option: Links,
) -> Result<(), ReadError> {
    let mut rows = Circuits {
        draft,
        listings,
        names_circuits,
        source,
    };
    rows.disregard_shared_ids();
    rows.drop_repeats()?;
    match rows.draft.links.iter().filter(|link| link.one_way).count() {
        0 => {}
        all if all == rows.listings.len() => rows.draft.direction = Direction::Directed,
        _ => rows.draft.direction = Direction::Bidirected,
    }
    let guess = rows.guess();
    direction::decide(rows.draft, option, guess)?;
    rows.join_directions()?;
    rows.mark_lans();
    rows.split_asymmetric()
}

impl Circuits<'_> {
    fn lines(&self, rows: [usize; 2]) -> [usize; 2] {
        rows.map(|row| self.source.line(self.draft.links[row].at))
    }

    fn id(&self, row: usize) -> Option<&str> {
        (self.listings[row].has_id).then(|| &*self.draft.links[row].name)
    }

    fn remove(&mut self, removed: &[bool]) {
        let (mut links, mut listings) = (removed.iter(), removed.iter());
        self.draft.links.retain(|_| links.next() == Some(&false));
        self.listings.retain(|_| listings.next() == Some(&false));
    }

    /// A name that links between different nodes share, such as `core`, identifies none.
    fn disregard_shared_ids(&mut self) {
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
    fn drop_repeats(&mut self) -> Result<(), ReadError> {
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

    fn describe(&self, row: usize) -> String {
        direction::describe(self.draft, row)
    }

    fn repeat(&self, rows: [usize; 2]) -> String {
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

    fn pairing(&self, one: usize, other: usize) -> Pairing {
        let [a, b] = [one, other].map(|row| &self.draft.links[row]);
        let ports = [0, 1].map(|side| {
            let (near, far) = (&a.interfaces[side], &b.interfaces[1 - side]);
            Some(near.as_ref()? == far.as_ref()?)
        });
        let ids = self.id(one).zip(self.id(other)).map(|(a, b)| a == b);
        let contradicts = |row: usize, link: &DraftLink, other: &DraftLink| {
            self.listings[row].has_reverse_weight && link.weights[1] != other.weights[0]
        };
        if ports.contains(&Some(false)) {
            Pairing::Distinct
        } else if ports.contains(&Some(true)) || ids == Some(true) {
            Pairing::Same
        } else if contradicts(one, a, b) || contradicts(other, b, a) {
            Pairing::Distinct
        } else if ids == Some(false) && (self.names_circuits || a.installed != b.installed) {
            Pairing::Unlike
        } else {
            Pairing::Unknown
        }
    }

    /// Whether each row is one direction.
    fn guess(&self) -> Result<Guess, ReadError> {
        let links = &self.draft.links;
        let reversals = Reversals::new(links);
        let closest = |row| {
            let others = reversals.of(&links[row]).iter().take(COMPARED);
            others.map(|&other| (self.pairing(row, other), other)).min()
        };
        let partners = Vec::from_iter((0..links.len()).map(closest));
        // That one pair of nodes is listed from both ends shows no habit of listing each direction.
        let doubt = match reversals.pairs_both_ways(links, |_| true) {
            1 => Pairing::Unlike,
            _ => Pairing::Distinct,
        };
        let is_paired = |row: usize| partners[row].is_some_and(|(pairing, _)| pairing < doubt);
        let both_ways = reversals.pairs_both_ways(links, is_paired);
        if both_ways > 1 && (1..=both_ways).contains(&reversals.lone_pairs) {
            return Err(reversals.refusal(self.draft, self.source));
        }
        let directed = both_ways > 0 && reversals.lone.is_empty();
        // The reading is in doubt where two rows look like the opposite of what they are taken for.
        let is_doubtful = |pairing| match directed {
            true => pairing >= Pairing::Unlike,
            false => {
                pairing == Pairing::Unknown || pairing > Pairing::Same && reversals.lone.is_empty()
            }
        };
        let mut rows = partners.iter().enumerate();
        let doubtful = rows.find_map(|(row, partner)| {
            let (pairing, other) = (*partner)?;
            is_doubtful(pairing).then_some([row.min(other), row.max(other)])
        });
        let notice = doubtful.map(|rows| {
            let ([one, other], link) = (self.lines(rows), self.describe(rows[0]));
            let start = format!("lines {one} and {other} list {link} from opposite ends");
            match (directed, reversals.lone.first()) {
                (true, _) => format!(
                    "{start} and differ in id and capacity, or in their circuit or ports, but each \
                     is read as one direction: for two circuits, use `--links bidirected`"
                ),
                (false, None) => format!(
                    "{start} and differ in id and capacity, or in their circuit or ports, so they \
                     are read as two circuits: for one direction each, use `--links directed`"
                ),
                (false, Some(&lone)) => format!(
                    "{start}, and are read as two parallel links, since {} has no reverse row: \
                     remove one if it repeats the other, or use `--links directed`",
                    self.describe(lone)
                ),
            }
        });
        let notice = notice.or_else(|| reversals.uneven(self.draft).filter(|_| directed));
        Ok(Guess { directed, notice })
    }

    /// Among rows that are both directions, one that has the ports or id of its reverse is that link.
    fn join_directions(&mut self) -> Result<(), ReadError> {
        let reversals = Reversals::new(&self.draft.links);
        let count = self.listings.len();
        let (mut removed, mut joined, mut first) = (vec![false; count], vec![false; count], None);
        for row in 0..count {
            let links = &self.draft.links;
            let is_same = |&other: &usize| {
                other < row
                    && !(removed[other] || joined[other] || links[other].one_way)
                    && links[other].area == links[row].area
                    && self.pairing(row, other) == Pairing::Same
            };
            let mut others = reversals.of(&links[row]).iter().copied().take(COMPARED);
            let Some(kept) = others.find(is_same).filter(|_| !links[row].one_way) else {
                continue;
            };
            let contradicts = |one: usize, other: usize| {
                let (listing, link) = (&self.listings[one], &links[other]);
                listing.has_reverse_weight && links[one].weights[1] != link.weights[0]
                    || (listing.reverse_capacity).is_some_and(|stated| stated != link.installed)
            };
            if contradicts(kept, row) || contradicts(row, kept) {
                let cause = format!(
                    "{}, with other values: remove one",
                    self.repeat([kept, row])
                );
                return Err(self.source.error(links[row].at, Cause::Ambiguous(cause)));
            }
            first.get_or_insert_with(|| self.repeat([kept, row]));
            let (weight, [near, far]) = (links[row].weights[0], links[row].interfaces.clone());
            self.listings[kept].reverse_capacity = Some(links[row].installed);
            self.listings[kept].reverse_delay = links[row].delay;
            let link = &mut self.draft.links[kept];
            link.weights[1] = weight.or(link.weights[1]);
            link.interfaces = [
                link.interfaces[0].take().or(far),
                link.interfaces[1].take().or(near),
            ];
            (removed[row], joined[kept]) = (true, true);
        }
        if let Some(first) = first {
            let count = removed.iter().filter(|&&removed| removed).count();
            self.draft.note(format!(
                "took {count} of the rows for the other direction of a link: {first}"
            ));
        }
        self.remove(&removed);
        Ok(())
    }

    /// A node that costs nothing to leave, and something to enter, is the pseudonode of a LAN.
    fn mark_lans(&mut self) {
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
    fn split_asymmetric(self) -> Result<(), ReadError> {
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
