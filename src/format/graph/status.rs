//! Attributes that say whether a node, link or demand is in service.

use indexmap::IndexMap;

use super::attributes::Item;
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::table::status::{Kind, STATUS_KINDS};
use crate::format::{Cause, ReadError};

/// A key that may hold a status.
struct Key {
    kind: Kind,
    /// Some value has shown that it does: a `state` may as well be a place.
    is_status: bool,
    /// The first word that we do not know, where it stands, and how many items have it.
    unknown: Option<(String, usize, usize)>,
}

/// The items of one kind that are out of service.
#[derive(Default)]
pub(in crate::format) struct LeftOut {
    count: usize,
    /// The first few, each with the reason.
    shown: Vec<String>,
    /// How many are in service.
    kept: usize,
    keys: IndexMap<String, Option<Key>>,
}

impl LeftOut {
    /// Whether `item` is to be left out.
    pub fn takes(&mut self, item: &Item, name: impl FnOnce() -> String) -> bool {
        for found in &item.attributes {
            if !self.keys.contains_key(&*found.key) {
                let mut kinds = STATUS_KINDS.into_iter();
                let kind = kinds.find(|kind| kind.0.fit(&found.key).is_some());
                let key = kind.map(|kind| Key {
                    kind,
                    is_status: false,
                    unknown: None,
                });
                self.keys.insert(found.key.to_string(), key);
            }
            let Some(key) = self.keys[&*found.key].as_mut().filter(|_| !found.is_nan()) else {
                continue;
            };
            let ((_, read, matters), text) = (key.kind, found.text.trim());
            key.is_status |= matters(text);
            found.used.set(found.used.get() || key.is_status);
            match read(text) {
                Some(false) if matters(text) => {
                    self.count += 1;
                    if self.shown.len() < 5 {
                        let [name, key, text] = [&*name(), &found.key, text].map(excerpt);
                        self.shown.push(format!("`{name}` (`{key}` is `{text}`)"));
                    }
                    return true;
                }
                Some(_) => {}
                None => {
                    let first = || (text.into(), found.at, 0);
                    let (word, _, count) = key.unknown.get_or_insert_with(first);
                    *count += usize::from(word == text);
                }
            }
        }
        self.kept += 1;
        false
    }

    /// Each status key with its first unknown word, where that stands, and how many items have it.
    fn unknown(&self) -> impl Iterator<Item = ([String; 2], usize, usize)> {
        self.keys.iter().filter_map(|(name, key)| {
            let (word, at, count) = key.as_ref().filter(|key| key.is_status)?.unknown.as_ref()?;
            Some(([excerpt(name), excerpt(word)], *at, *count))
        })
    }

    /// Refuses an unknown word, unless all items have it, so that it tells none apart.
    pub fn refuse_unknown(&self, source: &Source) -> Result<(), ReadError> {
        let all = self.kept + self.count;
        let Some(([key, word], at, _)) = self.unknown().find(|found| found.2 != all) else {
            return Ok(());
        };
        let cause = format!(
            "`{word}` in the attribute `{key}` is no status that we know: write `up` or `down`, \
             or take every edge as it stands with `--column 'ignore={key}'`"
        );
        Err(source.error(at, Cause::Ambiguous(cause)))
    }

    pub fn note(self, what: &str, draft: &mut Draft) {
        for ([key, word], ..) in self.unknown() {
            draft.note(format!(
                "took {what} whose `{key}` is `{word}` to be in service"
            ));
        }
        if self.count > 0 {
            let more = if self.count > self.shown.len() {
                ", ..."
            } else {
                ""
            };
            let (count, shown) = (self.count, self.shown.join(", "));
            draft.notices.push(format!(
                "left out {count} of the {what} as not in service: {shown}{more}"
            ));
        }
    }
}

pub(in crate::format) fn truth(text: &str) -> Option<bool> {
    match &*text.trim().to_ascii_lowercase() {
        "true" | "yes" | "1" | "1.0" => Some(true),
        "false" | "no" | "0" | "0.0" => Some(false),
        _ => None,
    }
}
