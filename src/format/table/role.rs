//! How a heading is matched with a meaning: without letter case, blanks and punctuation.

use crate::format::units::{Dimension, squeeze};

/// A column's meaning. All lists of words are split by blanks.
pub struct Role {
    /// What messages call it.
    pub title: &'static str,
    /// Groups of names. A name in an earlier group wins over one in a later.
    names: &'static [&'static str],
    /// Words that may stand before or after a name.
    qualifiers: &'static str,
    /// Words of which one must stand there, unless there are none.
    markers: &'static str,
    /// Rarer headings, which lose against all of these.
    rarer: Option<&'static Role>,
    pub dimension: Option<Dimension>,
}

/// How well a heading fits a role.
#[derive(Clone, Copy)]
pub struct Fit {
    /// Lower is better.
    pub rank: usize,
    /// The unit that the heading states, as a power of ten.
    pub unit: Option<i32>,
}

/// The most words beside a name.
const QUALIFIERS: usize = 3;

pub const fn role(
    title: &'static str,
    names: &'static [&'static str],
    qualifiers: &'static str,
) -> Role {
    Role {
        title,
        names,
        qualifiers,
        markers: "",
        rarer: None,
        dimension: None,
    }
}

/// `Cost (EUR)` is a price, not a metric.
fn is_money(heading: &str) -> bool {
    const CODES: [&str; 8] = ["EUR", "USD", "GBP", "CHF", "JPY", "CNY", "CAD", "AUD"];
    let mut words = heading.split(|c: char| !c.is_alphanumeric());
    heading.contains(['$', '€', '£', '¥'])
        || words.any(|word| CODES.iter().any(|code| code.eq_ignore_ascii_case(word)))
}

/// Whether `text`, without letter case, blanks and punctuation, is one of `words`.
pub fn is_one_of(text: &str, words: &str) -> bool {
    text.len() <= 60 && {
        let text = squeeze(text);
        words.split(' ').any(|word| word == text)
    }
}

impl Role {
    /// For what belongs to one end or direction, such as `from interface` or `port B`.
    pub const fn marked(self, markers: &'static str) -> Self {
        Self { markers, ..self }
    }

    pub const fn or(self, rarer: &'static Self) -> Self {
        let rarer = Some(rarer);
        Self { rarer, ..self }
    }

    pub const fn measuring(self, dimension: Dimension) -> Self {
        let dimension = Some(dimension);
        Self { dimension, ..self }
    }

    /// Matches `Capacity`, `link_capacity`, `capacity (Gbit/s)` or `CapacityMbps`.
    pub fn fit(&self, heading: &str) -> Option<Fit> {
        // Rows of a matrix are tried as headers, so numbers must fail fast.
        let is_number = !heading.contains(char::is_alphabetic) && !matches!(heading, "1" | "2");
        if is_number || heading.len() > 100 || is_money(heading) {
            return None;
        }
        let Some((name, remark)) = heading.split_once(['(', '[']) else {
            return self.fit_name(heading);
        };
        // The brackets may hold a direction, as in `BW (Z-A, Gbps)`.
        let whole = self.fit_name(heading);
        let Some(Fit { rank, unit }) = self.fit_name(name) else {
            return whole;
        };
        let stated = (self.dimension).and_then(|dimension| dimension.unit(&squeeze(remark)));
        let unit = unit.or(stated).or(whole.and_then(|whole| whole.unit));
        Some(Fit { rank, unit })
    }

    /// Matches a name that may end in a unit.
    fn fit_name(&self, heading: &str) -> Option<Fit> {
        let name = squeeze(heading);
        // "Delays" is a plural, and "delay s" is in seconds.
        let is_plural = self.dimension.is_some() && heading.to_lowercase().contains("ys");
        let singular = name.strip_suffix('s').filter(|_| is_plural);
        if let Some(rank) = self.rank(&name).or_else(|| self.rank(singular?)) {
            return Some(Fit { rank, unit: None });
        }
        let dimension = self.dimension?;
        // `out (Mbps)` is a rival of `in (Mbps)`, which reads like a unit alone.
        let name = name
            .strip_prefix("out")
            .filter(|rest| dimension.unit(rest).is_some())
            .unwrap_or(&name);
        name.char_indices().find_map(|(at, _)| {
            let (name, symbol) = name.split_at(at);
            let unit = Some(dimension.unit(symbol)?);
            let rank = match dimension {
                // A heading such as `Mbps` wins over `demand`, which is then the id.
                Dimension::Traffic if at == 0 && symbol.len() > 3 && self.markers.is_empty() => 1,
                _ => self.rank(name)?,
            };
            Some(Fit { rank, unit })
        })
    }

    /// A name with one word beside it wins over all names with more.
    fn rank(&self, name: &str) -> Option<usize> {
        let group_with = |most| {
            let fits = |known: &str| {
                name.match_indices(known).any(|(at, _)| {
                    let sides = [&name[..at], &name[at + known.len()..]];
                    self.is_qualified(sides, most, self.markers.is_empty())
                })
            };
            (self.names.iter()).position(|group| group.split(' ').any(fits))
        };
        let groups = self.names.len();
        group_with(1)
            .or_else(|| Some(groups + group_with(QUALIFIERS)?))
            .or_else(|| Some(2 * groups + self.rarer?.rank(name)?))
    }

    /// Whether the texts around a name are at most `most` of our words.
    fn is_qualified(&self, sides: [&str; 2], most: usize, marked: bool) -> bool {
        let (text, later) = match sides {
            ["", ""] => return marked,
            ["", after] => (after, ""),
            [before, after] => (before, after),
        };
        let starts_with = |words: &str, marked| {
            let mut rests = (words.split_whitespace()).filter_map(|word| text.strip_prefix(word));
            rests.any(|rest| self.is_qualified([rest, later], most - 1, marked))
        };
        most > 0 && (starts_with(self.markers, true) || starts_with(self.qualifiers, marked))
    }
}
