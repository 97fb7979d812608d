//! Whether a link is one arc or two.

use std::collections::HashMap;

use itertools::Itertools;

use super::draft::{Direction, Draft, DraftLink};
use super::error::excerpt;
use super::source::Source;
use super::{Cause, Links, ReadError};

/// What the links of a file show, where it does not state their direction.
pub(super) struct Guess {
    pub directed: bool,
    /// Names the links that speak against it.
    pub notice: Option<String>,
}

/// Sets `one_way` on each link, unless a reader has, and returns the rule that applied.
pub(super) fn settle(
    draft: &mut Draft,
    source: &Source,
    option: Links,
) -> Result<&'static str, ReadError> {
    let guess = match draft.direction {
        Direction::Decided(rule) => return Ok(rule),
        _ => guess(draft, source),
    };
    decide(draft, option, guess)
}

/// Like [`settle`], with a reader's own guess. It counts only if the file and the option are silent.
pub(super) fn decide(
    draft: &mut Draft,
    option: Links,
    guess: Result<Guess, ReadError>,
) -> Result<&'static str, ReadError> {
    let (directed, rule) = match (draft.direction, option) {
        (Direction::AlwaysDirected, _) => (true, "links are directed, as always in this format"),
        (_, Links::Directed) => (true, "links are directed, as asked"),
        (_, Links::Bidirected) => (false, "links are bidirected, as asked"),
        (Direction::Directed, _) => (true, "links are directed, as the file says"),
        (Direction::Bidirected, _) if draft.links.iter().any(|link| link.one_way) => {
            let rule = "links are bidirected, except those that the file marks as one-way";
            draft.direction = Direction::Decided(rule);
            return Ok(rule);
        }
        (Direction::Bidirected, _) => (false, "links are bidirected, as the file says"),
        _ => {
            let Guess { directed, notice } = guess?;
            draft.notices.extend(notice);
            let rule = match directed {
                true => "links are directed, since each is also listed in reverse",
                false => "links are bidirected: two arcs, each with the full capacity",
            };
            (directed, rule)
        }
    };
    if directed && option == Links::Bidirected {
        draft.note("`--links bidirected` does not apply to this format".into());
    }
    for link in &mut draft.links {
        link.one_way = directed;
    }
    draft.direction = Direction::Decided(rule);
    Ok(rule)
}

/// For formats whose links are undirected as a rule, so that parallel ones may face either way.
fn guess(draft: &Draft, source: &Source) -> Result<Guess, ReadError> {
    let reversals = Reversals::new(&draft.links);
    let both_ways = reversals.pairs_both_ways(&draft.links, |_| true);
    let Some(&lone) = reversals.lone.first() else {
        let (directed, notice) = (!draft.links.is_empty(), reversals.uneven(draft));
        return Ok(Guess { directed, notice });
    };
    if both_ways >= 2 * reversals.lone_pairs {
        return Err(reversals.refusal(draft, source));
    }
    let notice = (both_ways > reversals.lone_pairs).then(|| {
        format!(
            "most links are also listed in reverse, but not {}, so each is read as both \
             directions: for one each, use `--links directed`",
            describe(draft, lone)
        )
    });
    let directed = false;
    Ok(Guess { directed, notice })
}

/// A link by its ends.
pub(super) fn describe(draft: &Draft, link: usize) -> String {
    let [from, to] = (draft.links[link].ends).map(|end| excerpt(&draft.nodes[end].name));
    format!("{from}->{to}")
}

/// Which links are also listed in the other direction.
pub(super) struct Reversals {
    by_ends: HashMap<[usize; 2], Vec<usize>>,
    /// The links that are not.
    pub lone: Vec<usize>,
    /// How many pairs of nodes they join.
    pub lone_pairs: usize,
}

impl Reversals {
    pub fn new(links: &[DraftLink]) -> Self {
        let by_ends = links.iter().map(|link| link.ends).zip(0..).into_group_map();
        let is_lone = |&[from, to]: &[usize; 2]| !by_ends.contains_key(&[to, from]);
        Self {
            lone: links.iter().positions(|link| is_lone(&link.ends)).collect(),
            lone_pairs: by_ends.keys().filter(|ends| is_lone(ends)).count(),
            by_ends,
        }
    }

    /// The links that run against `link`.
    pub fn of(&self, link: &DraftLink) -> &[usize] {
        let reverse = self.by_ends.get(&[link.ends[1], link.ends[0]]);
        reverse.map_or(&[], Vec::as_slice)
    }

    /// How many pairs of nodes have links in both directions, of which one `counts`.
    pub fn pairs_both_ways(&self, links: &[DraftLink], counts: impl Fn(usize) -> bool) -> usize {
        let groups = self.by_ends.iter().filter(|([from, to], _)| from < to);
        let groups = groups.filter(|(_, group)| !self.of(&links[group[0]]).is_empty());
        groups
            .filter(|(_, group)| group.iter().any(|&link| counts(link)))
            .count()
    }

    /// Names the first pair of nodes that has more arcs in one direction than in the other.
    pub fn uneven(&self, draft: &Draft) -> Option<String> {
        let counts = |link: &DraftLink| (self.by_ends[&link.ends].len(), self.of(link).len());
        let mut counts = draft.links.iter().map(counts);
        let (link, (there, back)) = counts.find_position(|(there, back)| there > back)?;
        let link = describe(draft, link);
        Some(format!(
            "{link} is listed {there} times and its reverse {back}: each is one direction"
        ))
    }

    /// For a file that lists most links in both directions. Either reading could be far off.
    pub fn refusal(&self, draft: &Draft, source: &Source) -> ReadError {
        let named = self.lone.iter().take(5);
        let named = named.map(|&link| describe(draft, link)).join(", ");
        let lone = match self.lone.len() {
            1 => format!("{named} is the only link without a reverse"),
            count => format!("{count} links have no reverse, among them {named}"),
        };
        let cause = format!(
            "{lone}, while the others are listed in both directions: add what is missing, or say \
             whether each is one direction (`--links directed`) or both (`--links bidirected`)"
        );
        source.error(draft.links[self.lone[0]].at, Cause::Ambiguous(cause))
    }
}
