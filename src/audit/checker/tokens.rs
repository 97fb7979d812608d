//! Lines and words, read one line at a time.

use std::io::{BufRead, Read};
use std::iter::Peekable;
use std::str::{FromStr, SplitAsciiWhitespace};

use super::{Checked, Reason};
use crate::network::Ratio;

const MAX_LINE: u64 = 64 << 20;

pub struct Lines<R> {
    pub input: R,
    pub buffer: Vec<u8>,
    pub number: u64,
}

impl<R: BufRead> Lines<R> {
    /// The next line that is neither blank nor a comment.
    pub fn next(&mut self) -> Checked<&str> {
        loop {
            self.buffer.clear();
            self.number += 1;
            let read = (&mut self.input)
                .take(MAX_LINE)
                .read_until(b'\n', &mut self.buffer);
            let length = read.map_err(|error| Reason::Unreadable(error.to_string()))?;
            let (text, whole) = (self.buffer.trim_ascii(), self.buffer.ends_with(b"\n"));
            if !whole && length as u64 == MAX_LINE {
                return Err(Reason::Limit("the length of a line"));
            } else if !whole && text != b"end" && (self.number > 1 || length == 0) {
                return Err(Reason::Truncated);
            } else if !text.is_empty() && text[0] != b'#' {
                let text = std::str::from_utf8(self.buffer.trim_ascii());
                return text.map_err(|_| Reason::Syntax("UTF-8 text", "other bytes".into()));
            }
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
