//! Names: which are allowed, how they are matched, and how repeats are told apart.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::{Cause, limits};

/// Refuses a name that is too long, or that could drive a terminal.
pub(super) fn check(name: &str) -> Result<(), Cause> {
    limits::NAME_BYTES.check(name.len())?;
    if name.contains(|c: char| c.is_control() && !c.is_ascii_whitespace()) {
        return Err(Cause::expected("a name without control characters", name));
    }
    Ok(())
}

/// What is left of a name without its letter case, spacing and Unicode composition.
pub(super) fn fold(name: &str) -> String {
    let visible = name.nfc().filter(|c| !matches!(c, '\u{200b}' | '\u{feff}'));
    let lower: String = visible.flat_map(char::to_lowercase).collect();
    lower.split_whitespace().join(" ")
}

/// Finds items by a name from another file: exactly, else by [`fold`] if that fits only one.
pub(super) struct Lookup<'a> {
    exact: HashMap<&'a str, usize>,
    /// `None` where different names fold alike. Most files never need it.
    folded: OnceCell<HashMap<String, Option<usize>>>,
}

impl<'a> Lookup<'a> {
    /// A repeated name stands for its first position.
    pub fn new(names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut exact = HashMap::new();
        for (index, name) in names.into_iter().enumerate() {
            exact.entry(name).or_insert(index);
        }
        Self {
            exact,
            folded: OnceCell::new(),
        }
    }

    /// Also finds each item by a second name, unless that is the name of another.
    pub fn with_aliases(mut self, aliases: impl IntoIterator<Item = Option<&'a str>>) -> Self {
        for (index, alias) in aliases.into_iter().enumerate() {
            if let Some(alias) = alias {
                self.exact.entry(alias).or_insert(index);
            }
        }
        self
    }

    pub fn get(&self, name: &str) -> Option<usize> {
        if let Some(&index) = self.exact.get(name).or_else(|| self.exact.get(name.trim())) {
            return Some(index);
        }
        limits::NAME_BYTES.check(name.len()).ok()?;
        let folded = self.folded.get_or_init(|| {
            let mut folded = HashMap::new();
            for (name, &index) in &self.exact {
                folded
                    .entry(fold(name))
                    .and_modify(|only: &mut Option<_>| *only = only.filter(|&only| only == index))
                    .or_insert(Some(index));
            }
            folded
        });
        *folded.get(&fold(name))?
    }

    /// Like [`Self::get`]; `what` names the kind of item in the error.
    pub fn find(&self, what: &'static str, name: &str) -> Result<usize, Cause> {
        self.get(name)
            .ok_or_else(|| Cause::misspelt(what, name.trim(), self.similar(name.trim())))
    }

    /// The first of the nearest names, if it is a slip or two away.
    fn similar(&self, name: &str) -> Option<&'a str> {
        // Short names all resemble each other, and long ones or many would take too long.
        if !(3..=40).contains(&name.len()) || self.exact.len() > limits::NODES.most {
            return None;
        }
        let slips = 1 + usize::from(name.len() >= 8);
        let near = self
            .exact
            .iter()
            .filter(|(other, _)| other.len().abs_diff(name.len()) <= slips);
        let ranked = near.map(|(&other, &index)| (strsim::osa_distance(name, other), index, other));
        ranked
            .min()
            .filter(|best| best.0 <= slips)
            .map(|best| best.2)
    }
}

/// A new name for each repeat, by position: the second `D` becomes `D_2`, unless that is taken.
pub(super) fn rename_repeats<'a>(
    names: impl ExactSizeIterator<Item = &'a str>,
) -> Vec<(usize, String)> {
    let mut taken = HashSet::with_capacity(names.len());
    let repeats = names.enumerate().filter(|&(_, name)| !taken.insert(name));
    let repeats: Vec<_> = repeats.collect();
    let mut last_suffix = HashMap::new();
    let rename = |(index, name)| loop {
        let suffix = last_suffix.entry(name).or_insert(1);
        *suffix += 1;
        let new = format!("{name}_{suffix}");
        if !taken.contains(new.as_str()) {
            return (index, new);
        }
    };
    repeats.into_iter().map(rename).collect()
}
