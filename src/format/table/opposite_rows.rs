//! A row that runs against another may be its other direction, or another circuit.

use super::circuits::{Circuits, Hints, Listing};
use crate::format::direction::{self, Guess, Reversals};
use crate::format::draft::{Direction, Draft, DraftLink};
use crate::format::source::Source;
use crate::format::{Cause, Links, ReadError};

/// The most rows between two nodes that are compared with a row in the other direction.
const COMPARED: usize = 256;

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

/// Makes one link of the rows that are one, decides the direction, and finds the LANs.
pub(super) fn settle(
    draft: &mut Draft,
    listings: Vec<Listing>,
    hints: Hints,
    source: &Source,
    option: Links,
) -> Result<(), ReadError> {
    let mut rows = Circuits {
        draft,
        listings,
        hints,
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
        } else if ids == Some(false) && (self.hints.names_circuits || a.installed != b.installed) {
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
        let is_habit = both_ways > 1 && both_ways >= reversals.lone_pairs;
        // Fewer such rows show it too, in a table of neighbours or of weights.
        let is_suspect = partners
            .iter()
            .flatten()
            .any(|&(pairing, _)| pairing == Pairing::Unknown)
            && (self.hints.names_neighbors
                || reversals.lone_pairs == 1 && links[0].weights[0].is_some());
        if reversals.lone_pairs > 0 && (is_habit || is_suspect) {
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
}
