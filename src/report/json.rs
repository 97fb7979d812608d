//! Streams a JSON object: a key to a line, and an item to a line in long lists.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use super::document::is_unprintable;

/// Rises when a key is removed or changes its meaning.
const FORMAT_VERSION: u32 = 1;

/// Also escapes what a terminal would act on, and the `<` that could end an HTML script element.
struct Inert;

impl Formatter for Inert {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        if text.bytes().all(|byte| byte < 0x7f && byte != b'<') {
            return out.write_all(text.as_bytes());
        }
        let mut start = 0;
        for (at, c) in text.char_indices() {
            if c == '<' || is_unprintable(c) {
                write!(out, "{}\\u{:04x}", &text[start..at], u32::from(c))?;
                start = at + c.len_utf8();
            }
        }
        out.write_all(&text.as_bytes()[start..])
    }
}

pub(super) fn write_value(out: &mut impl Write, value: impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut Serializer::with_formatter(out, Inert))?)
}

/// An object that is being written.
pub(super) struct Object<'a, W>(&'a mut W);

impl<'a, W: Write> Object<'a, W> {
    pub fn begin(out: &'a mut W) -> io::Result<Self> {
        write!(out, "{{\n  \"format_version\": {FORMAT_VERSION}")?;
        Ok(Self(out))
    }

    pub fn field(&mut self, key: &str, value: impl Serialize) -> io::Result<()> {
        write!(self.0, ",\n  \"{key}\": ")?;
        write_value(self.0, value)
    }

    pub fn list(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = impl Serialize>,
    ) -> io::Result<()> {
        write!(self.0, ",\n  \"{key}\": [")?;
        let mut empty = true;
        for item in items {
            self.0
                .write_all(if empty { b"\n    " } else { b",\n    " })?;
            write_value(self.0, item)?;
            empty = false;
        }
        self.0.write_all(if empty { b"]" } else { b"\n  ]" })
    }

    pub fn end(self) -> io::Result<()> {
        self.0.write_all(b"\n}\n")
    }
}
