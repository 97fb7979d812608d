//! JSON, read in place: values keep their position in the file, and numbers all their digits.

pub(super) mod demands;
pub(super) mod node_link;

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::graph::{Attribute, Item};
use super::source::Source;
use super::{Cause, ReadError, limits};

const FORMAT: &str = "node-link JSON";

/// A well-formed value, as a slice of its file.
#[derive(Clone, Copy)]
pub(super) struct Json<'a> {
    source: &'a Source<'a>,
    raw: &'a str,
}

impl<'a> Json<'a> {
    pub fn parse(source: &'a Source) -> Result<Self, ReadError> {
        match serde_json::from_str::<&RawValue>(&standard(source)?) {
            Ok(_) => Ok(Self {
                source,
                raw: source.text.trim(),
            }),
            Err(error) => {
                let lines = source
                    .text
                    .split_inclusive('\n')
                    .take(error.line().saturating_sub(1));
                let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
                let at = (0..=at)
                    .rev()
                    .find(|&at| source.text.is_char_boundary(at))
                    .unwrap_or(0);
                let message = error.to_string();
                let message = message.split(" at line ").next().unwrap_or(&message);
                Err(source.error(at, Cause::Syntax(format!("invalid JSON: {message}"))))
            }
        }
    }

    pub fn at(self) -> usize {
        self.source.offset(self.raw)
    }

    pub fn error(self, cause: Cause) -> ReadError {
        self.source.error(self.at(), cause)
    }

    pub fn is_array(self) -> bool {
        self.raw.starts_with('[')
    }

    pub fn is_object(self) -> bool {
        self.raw.starts_with('{')
    }

    /// The values directly inside an array or object; of an object, keys and values in turn.
    fn children(self) -> impl Iterator<Item = Self> {
        let mut rest = &self.raw[1..];
        std::iter::from_fn(move || {
            let start =
                rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',' || c == ':');
            let raw;
            (raw, rest) = start.split_at(value_length(start));
            (!raw.is_empty()).then_some(Self { raw, ..self })
        })
    }

    pub fn items(self) -> Result<impl Iterator<Item = Self>, ReadError> {
        let wrong = || self.error(Cause::expected("an array", self.raw));
        self.is_array().then(|| self.children()).ok_or_else(wrong)
    }

    /// The keys and values of an object. A `null` counts as absent.
    pub fn members(self) -> Result<impl Iterator<Item = (Self, Self)>, ReadError> {
        if !self.is_object() {
            return Err(self.error(Cause::expected("an object", self.raw)));
        }
        let members = itertools::Itertools::tuples::<(Self, Self)>(self.children());
        Ok(members.filter(|(_, value)| value.raw != "null"))
    }

    pub fn get(self, key: &str) -> Result<Option<Self>, ReadError> {
        let mut matching = self.members()?.filter(|(name, _)| name.text() == key);
        match (matching.next(), matching.next()) {
            (_, Some((again, _))) => Err(again.error(Cause::duplicate("the key", key))),
            (only, None) => Ok(only.map(|(_, value)| value)),
        }
    }

    pub fn required(self, key: &str) -> Result<Self, ReadError> {
        let missing = || self.error(Cause::Missing(format!("this object has no `{key}`")));
        self.get(key)?.ok_or_else(missing)
    }

    /// The rows under `key` of a report of ours. A bare array of them will also do.
    pub fn report_part(self, key: &str) -> Result<impl Iterator<Item = Self>, ReadError> {
        if self.is_array() {
            return self.items();
        }
        if let Some(version) = self
            .get("format_version")?
            .filter(|version| super::number::whole(&version.text()) != Ok(1))
        {
            return Err(version.error(Cause::expected("a report of version 1", version.raw)));
        }
        let rows = self
            .get(key)?
            .filter(|rows| !rows.is_array() || rows.children().next().is_some());
        rows.ok_or_else(|| {
            self.source
                .refuse(Cause::Missing(format!("the report has no {key}")))
        })?
        .items()
    }

    /// A string's content, or any other value as it is written, so that `1` can be a node's id.
    pub fn text(self) -> Cow<'a, str> {
        let content = self
            .raw
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        match content {
            Some(plain) if !plain.contains('\\') => plain.into(),
            Some(escaped) => {
                serde_json::from_str::<String>(self.raw).map_or(escaped.into(), Into::into)
            }
            // NetworkX names the nodes of a grid by pairs.
            None if self.is_array() => self.raw.split_whitespace().collect::<String>().into(),
            None => self.raw.into(),
        }
    }

    fn attribute(self, key: impl Into<Cow<'a, str>>) -> Attribute<'a> {
        Attribute::new(self.source, key, self.text(), self.at())
    }

    /// The members of an object, as attributes.
    fn item(self) -> Result<Item<'a>, ReadError> {
        let mut item = Item::new(self.at());
        for (key, value) in self.members()? {
            item.push(value.attribute(key.text()))?;
        }
        Ok(item)
    }

    /// The plain values in a file's `graph`, and then those at its top.
    fn graph_attributes(self) -> Result<Item<'a>, ReadError> {
        let mut item = Item::new(self.at());
        let graph = if self.is_object() {
            self.get("graph")?
        } else {
            None
        };
        for object in graph
            .into_iter()
            .chain([self])
            .filter(|found| found.is_object())
        {
            for (key, value) in object.members()? {
                if !value.is_array() && !value.is_object() {
                    item.push(value.attribute(key.text()))?;
                }
            }
        }
        Ok(item)
    }

    pub fn read<T>(self, read: impl FnOnce(&str) -> Result<T, Cause>) -> Result<T, ReadError> {
        read(&self.text()).map_err(|cause| self.error(cause))
    }
}

/// The length of the well-formed value that `text` starts with; 0 at a closing bracket.
fn value_length(text: &str) -> usize {
    let (mut depth, mut in_string) = (0usize, false);
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match (byte, in_string, depth) {
            (b'\\', true, _) => drop(bytes.next()),
            (b'"', true, 0) | (b']' | b'}', false, 1) => return at + 1,
            (b'"', ..) => in_string = !in_string,
            (b'[' | b'{', false, _) => depth += 1,
            (b']' | b'}' | b',' | ..=b' ', false, 0) => return at,
            (b']' | b'}', false, _) => depth -= 1,
            _ => {}
        }
    }
    text.len()
}

/// Checks the nesting, and returns the text with digits in place of the `NaN` and `Infinity` that
/// Python writes. That text only serves to check the syntax.
fn standard<'a>(source: &'a Source) -> Result<Cow<'a, str>, ReadError> {
    let mut text = Cow::Borrowed(&*source.text);
    let (mut depth, mut in_string) = (0usize, false);
    let mut bytes = source.text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match (byte, in_string) {
            (b'"', _) => in_string = !in_string,
            (b'\\', true) => drop(bytes.next()),
            (b'[' | b'{', false) => {
                depth += 1;
                limits::NESTING
                    .check(depth)
                    .map_err(|cause| source.error(at, cause))?;
            }
            (b']' | b'}', false) => depth = depth.saturating_sub(1),
            (b'N' | b'I', false) => {
                let mut words = [("NaN", "0.0"), ("Infinity", "0.000000")].into_iter();
                if let Some((_, digits)) = words.find(|word| source.text[at..].starts_with(word.0))
                {
                    text.to_mut().replace_range(at..at + digits.len(), digits);
                }
            }
            _ => {}
        }
    }
    Ok(text)
}
