//! Lines and words, read one line at a time.

use std::io::{BufRead, Read};
use std::iter::Peekable;
use std::str::{FromStr, SplitAsciiWhitespace};

use super::verdict::{Checked, Reason, limit};
use crate::network::Ratio;

const MAX_LINE: u64 = 64 << 20;

pub struct Lines<'a> {
    input: &'a mut dyn BufRead,
    /// The current line.
    pub text: String,
    pub number: u64,
}

impl<'a> Lines<'a> {
    pub fn new(input: &'a mut dyn BufRead) -> Self {
        Self {
            input,
            text: String::new(),
            number: 0,
        }
    }

    /// Moves to the next line that is neither blank nor a comment.
    pub fn advance(&mut self) -> Checked<Words<'_>> {
        loop {
            let mut bytes = std::mem::take(&mut self.text).into_bytes();
            bytes.clear();
            self.number += 1;
            let read = self.input.take(MAX_LINE).read_until(b'\n', &mut bytes);
            let length = read.map_err(|error| Reason::Unreadable(error.to_string()))?;
            let whole = bytes.ends_with(b"\n");
            limit(whole || length as u64 != MAX_LINE, "the length of a line")?;
            let not_text = |_| Reason::Syntax("UTF-8 text", "other bytes".into());
            self.text = String::from_utf8(bytes).map_err(not_text)?;
            let text = self.text.trim_ascii();
            if !whole && text != "end" && (self.number > 1 || length == 0) {
                return Err(Reason::Truncated);
            } else if !text.is_empty() && !text.starts_with('#') {
                return Ok(Words::new(&self.text));
            }
        }
    }

    pub fn finish(&mut self) -> Checked<()> {
        match self.advance().err() {
            Some(Reason::Truncated) if self.text.trim().is_empty() => Ok(()),
            None | Some(Reason::Truncated) => {
                Err(unexpected("the end of the file", self.text.trim()))
            }
            Some(reason) => Err(reason),
        }
    }
}

/// Text that is safe to show on a terminal.
pub fn escape(text: &str, most: usize) -> String {
    let escaped = |c: char| match c {
        ' '..='~' => c.to_string(),
        _ => c.escape_debug().to_string(),
    };
    text.chars().take(most).map(escaped).collect()
}

pub fn unexpected(expected: &'static str, found: &str) -> Reason {
    match found {
        "" => Reason::Syntax(expected, "the end of the line".into()),
        _ => Reason::Syntax(expected, format!("`{}`", escape(found, 40))),
    }
}

pub fn below(word: &str, limit: usize) -> Option<usize> {
    word.parse().ok().filter(|&index| index < limit)
}

pub struct Words<'a>(Peekable<SplitAsciiWhitespace<'a>>);

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        Self(text.split_ascii_whitespace().peekable())
    }

    /// The next word, which is empty at the end.
    pub fn word(&mut self) -> &'a str {
        self.0.next().unwrap_or("")
    }

    pub fn any_left(&mut self) -> bool {
        self.0.peek().is_some()
    }

    pub fn accept(&mut self, word: &str) -> bool {
        self.0.next_if_eq(&word).is_some()
    }

    pub fn read<T>(&mut self, what: &'static str, parse: impl Fn(&str) -> Option<T>) -> Checked<T> {
        let word = self.word();
        parse(word).ok_or_else(|| unexpected(what, word))
    }

    pub fn number<T: FromStr>(&mut self) -> Checked<T> {
        self.read("a whole number in range", |word| word.parse().ok())
    }

    pub fn ratio(&mut self) -> Checked<Ratio> {
        self.read("a fraction", |word| {
            let (above, below) = word.split_once('/').unwrap_or((word, "1"));
            Ratio::new(above.parse().ok()?, below.parse().ok()?)
        })
    }

    pub fn finish(&mut self) -> Checked<()> {
        self.read("the end of the line", |word| word.is_empty().then_some(()))
    }
}
