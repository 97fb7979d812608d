//! The attributes of nodes, edges and demands, which go by the same names as a table's columns.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;

use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::table::columns::Role;
use crate::format::units::refuse_bytes;
use crate::format::{Cause, ReadError, limits};

/// A key and its value.
#[derive(Clone)]
pub(in crate::format) struct Attribute<'a> {
    source: &'a Source<'a>,
    pub key: Cow<'a, str>,
    pub text: Cow<'a, str>,
    /// Where the value starts.
    pub at: usize,
    /// It has been given a meaning.
    pub used: Cell<bool>,
}

impl<'a> Attribute<'a> {
    pub fn new(
        source: &'a Source<'a>,
        key: impl Into<Cow<'a, str>>,
        text: impl Into<Cow<'a, str>>,
        at: usize,
    ) -> Self {
        Self {
            source,
            key: key.into(),
            text: text.into(),
            at,
            used: Cell::new(false),
        }
    }

    pub fn error(&self, cause: Cause) -> ReadError {
        self.source.error(self.at, cause)
    }

    pub fn read<T>(&self, read: impl FnOnce(&str) -> Result<T, Cause>) -> Result<T, ReadError> {
        read(&self.text).map_err(|cause| self.error(cause))
    }

    /// Whether the key is `name`, apart from letter case and punctuation.
    pub fn is(&self, name: &str) -> bool {
        let letters = self.key.chars().filter(|c| c.is_alphanumeric());
        letters.map(|c| c.to_ascii_lowercase()).eq(name.chars())
    }

    /// pandas writes this for a value that is missing.
    pub fn is_nan(&self) -> bool {
        self.text.eq_ignore_ascii_case("nan")
    }

    pub fn is_infinite(&self) -> bool {
        let word = self.text.strip_prefix('+').unwrap_or(&self.text);
        word.eq_ignore_ascii_case("inf") || word.eq_ignore_ascii_case("infinity")
    }
}

/// A graph, node, edge or demand.
#[derive(Clone, Default)]
pub(in crate::format) struct Item<'a> {
    pub at: usize,
    pub attributes: Vec<Attribute<'a>>,
}

impl<'a> Item<'a> {
    pub fn new(at: usize) -> Self {
        let attributes = Vec::new();
        Self { at, attributes }
    }

    /// An empty value counts as absent.
    pub fn push(&mut self, attribute: Attribute<'a>) -> Result<(), ReadError> {
        let count = limits::GRAPH_ATTRIBUTES.check(self.attributes.len() + 1);
        count.map_err(|cause| attribute.error(cause))?;
        if !attribute.text.trim().is_empty() {
            self.attributes.push(attribute);
        }
        Ok(())
    }

    /// Adds those of `defaults` whose keys it lacks.
    pub fn inherit(&mut self, defaults: &Self) {
        let count = self.attributes.len();
        for default in &defaults.attributes {
            if self.attributes[..count]
                .iter()
                .all(|own| own.key != default.key)
            {
                self.attributes.push(default.clone());
            }
        }
    }

    /// The value of exactly this key, which may be there only once.
    pub fn take(&self, key: &str) -> Result<Option<&Attribute<'a>>, ReadError> {
        let mut matching = self.attributes.iter().filter(|found| found.key == key);
        match (matching.next(), matching.next()) {
            (_, Some(again)) => Err(again.error(Cause::duplicate("the key", key))),
            (only, None) => Ok(only.inspect(|only| only.used.set(true))),
        }
    }

    /// The values under any of `names`, in the order of the names, without `NaN`.
    pub fn named<'b>(&'b self, names: &'b [&str]) -> impl Iterator<Item = &'b Attribute<'a>> {
        let under = |name| self.attributes.iter().filter(move |found| found.is(name));
        let found = names.iter().copied().flat_map(under);
        found
            .inspect(|found| found.used.set(true))
            .filter(|found| !found.is_nan())
    }
}

/// The attribute that has a role, and the unit that its key states.
pub(in crate::format) type Found<'b, 'a> = Option<(&'b Attribute<'a>, Option<i32>)>;

/// A key's role, its rank in that role, and its unit.
type Meaning = Option<(usize, usize, Option<i32>)>;

/// Finds attributes by the names that columns of a table go by.
pub(in crate::format) struct Roles<const N: usize> {
    roles: [&'static Role; N],
    keys: HashMap<String, Meaning>,
    ignored: BTreeSet<String>,
}

impl<const N: usize> Roles<N> {
    /// Keys are remembered up to this many; a file whose items are alike has far fewer.
    const REMEMBERED: usize = 1000;

    pub fn new(roles: [&'static Role; N]) -> Self {
        Self {
            roles,
            keys: HashMap::new(),
            ignored: BTreeSet::new(),
        }
    }

    /// For each role, the best of the attributes that have no meaning yet.
    pub fn of<'b, 'a>(&mut self, item: &'b Item<'a>) -> Result<[Found<'b, 'a>; N], ReadError> {
        let mut fits = Vec::new();
        for attribute in item.attributes.iter().filter(|found| !found.used.get()) {
            let meaning = self.meaning(&attribute.key);
            let meaning = meaning.map_err(|cause| attribute.error(cause))?;
            fits.extend(meaning.map(|(role, rank, unit)| ((role, rank), attribute, unit)));
        }
        fits.sort_by_key(|fit| fit.0);
        let mut best = [None; N];
        for rivals in fits.chunk_by(|a, b| a.0 == b.0) {
            let ((role, _), first, unit) = rivals[0];
            if best[role].is_some() {
                continue;
            }
            let mut others = rivals.iter();
            if let Some((_, other, _)) =
                others.find(|fit| (&fit.1.text, fit.2) != (&first.text, unit))
            {
                return Err(other.error(Cause::Ambiguous(format!(
                    "the two keys `{}` and `{}` could both be `{}`: remove one",
                    excerpt(&first.key),
                    excerpt(&other.key),
                    self.roles[role].title
                ))));
            }
            rivals.iter().for_each(|fit| fit.1.used.set(true));
            best[role] = Some((first, unit));
        }
        Ok(best)
    }

    fn meaning(&mut self, key: &str) -> Result<Meaning, Cause> {
        if let Some(&known) = self.keys.get(key) {
            return Ok(known);
        }
        let fit =
            |(index, role): (usize, &&Role)| role.fit(key).map(|fit| (index, fit.rank, fit.unit));
        let meaning = self.roles.iter().enumerate().find_map(fit);
        if meaning.is_some() {
            refuse_bytes(key)?;
        }
        if self.keys.len() < Self::REMEMBERED {
            self.keys.insert(key.into(), meaning);
        }
        Ok(meaning)
    }

    /// Remembers the keys of an item that has been read which got no meaning.
    pub fn finish(&mut self, item: &Item) {
        for attribute in item.attributes.iter().filter(|found| !found.used.get()) {
            if self.ignored.len() < Self::REMEMBERED && !self.ignored.contains(&*attribute.key) {
                self.ignored.insert(attribute.key.to_string());
            }
        }
    }

    pub fn note_ignored(&self, what: &str, draft: &mut Draft) {
        let keys = self.ignored.iter().take(20);
        let ignored = keys.map(|key| format!("`{}`", excerpt(key))).join(", ");
        if !ignored.is_empty() {
            draft.note(format!("ignored these attributes of {what}: {ignored}"));
        }
    }
}
