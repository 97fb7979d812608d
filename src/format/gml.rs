//! The Graph Modelling Language (Himsolt, 1996). The grammar is in `grammar/graphs.ebnf`.

use std::borrow::Cow;

use super::draft::Draft;
use super::graph::{Attribute, GraphNodes, Ids, Item, truth};
use super::source::Source;
use super::{Cause, ReadError, ReadOptions, limits};

/// Whether `graph [` comes, after at most a few pairs such as `Creator "yFiles"`.
pub(super) fn is_gml(text: &str) -> bool {
    let mut tokens = Tokens(text);
    let pairs = std::iter::from_fn(|| tokens.next().zip(tokens.next()));
    let mut pairs = pairs.take(10).take_while(|(key, _)| is_key(key));
    pairs.any(|(key, value)| key.eq_ignore_ascii_case("graph") && value == "[")
}

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Draft, ReadError> {
    let file = List {
        source,
        text: &source.text,
    };
    let mut graphs = Vec::new();
    file.each("graph", |graph| {
        if !graphs.is_empty() {
            let cause = "the file has a second graph: give each a file of its own";
            return Err(graph.error(Cause::Ambiguous(cause.into())));
        }
        graphs.push(graph);
        Ok(())
    })?;
    let missing = || source.refuse(Cause::Missing("the file has no `graph [`".into()));
    let list = graphs.pop().ok_or_else(missing)?;
    let whole = list.item()?;
    let mut graph = GraphNodes::new(source, "GML");
    list.each("node", |list| {
        let node = list.item()?;
        graph.add(list.required(&node, "id")?, &node)
    })?;
    let mut graph = graph.finish(
        Ids::Internal,
        &whole,
        directed(&whole)?.or(Some(false)),
        options,
    )?;
    list.each("edge", |list| {
        let edge = list.item()?;
        let ends = [
            list.required(&edge, "source")?,
            list.required(&edge, "target")?,
        ];
        graph.add(ends, directed(&edge)?, &edge)
    })?;
    graph.finish()
}

fn directed(item: &Item) -> Result<Option<bool>, ReadError> {
    let read = |text: &str| truth(text).ok_or_else(|| Cause::expected("0 or 1", text));
    item.take("directed")?
        .map(|found| found.read(read))
        .transpose()
}

/// The whole file, or what stands between two brackets.
#[derive(Clone, Copy)]
struct List<'a> {
    source: &'a Source<'a>,
    text: &'a str,
}

enum Value<'a> {
    Plain(&'a str),
    List(List<'a>),
}

impl<'a> List<'a> {
    fn error(self, cause: Cause) -> ReadError {
        self.source.error_at(self.text, cause)
    }

    fn pairs(
        self,
        mut visit: impl FnMut(&'a str, Value<'a>) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let fail = |at, cause| Err(self.source.error_at(at, cause));
        let mut tokens = Tokens(self.text);
        while let Some(key) = tokens.next() {
            if !is_key(key) {
                return fail(key, Cause::expected("a key", key));
            }
            let value = match tokens.next() {
                Some(bracket @ "[") => Value::List(self.inner(&mut tokens, bracket)?),
                None | Some("]") => return fail(key, Cause::expected("a key with a value", key)),
                Some(quote @ "\"") => return fail(quote, unclosed("string")),
                Some(text) => Value::Plain(text),
            };
            visit(key, value)?;
        }
        Ok(())
    }

    /// The list that `bracket` opens. `tokens` move to its end.
    fn inner(self, tokens: &mut Tokens<'a>, bracket: &str) -> Result<Self, ReadError> {
        let (start, mut depth) = (tokens.0, 1);
        while let Some(token) = tokens.next() {
            let fail = |cause| self.source.error_at(token, cause);
            match token {
                "[" => depth += 1,
                "]" => depth -= 1,
                "\"" => return Err(fail(unclosed("string"))),
                _ => {}
            }
            limits::NESTING.check(depth).map_err(fail)?;
            if depth == 0 {
                let text = &start[..start.len() - tokens.0.len() - 1];
                return Ok(Self { text, ..self });
            }
        }
        Err(self.source.error_at(bracket, unclosed("bracket")))
    }

    /// Shows `visit` each list under the key `name`.
    fn each(
        self,
        name: &str,
        mut visit: impl FnMut(Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        self.pairs(|key, value| match value {
            _ if !key.eq_ignore_ascii_case(name) => Ok(()),
            Value::List(list) => visit(list),
            Value::Plain(text) => Err(self.source.error_at(text, Cause::expected("`[`", text))),
        })
    }

    /// Its plain values. Lists, such as `graphics`, are passed over.
    fn item(self) -> Result<Item<'a>, ReadError> {
        let mut item = Item::new(self.source.offset(self.text));
        self.pairs(|key, value| match value {
            Value::List(_) => Ok(()),
            Value::Plain(text) => {
                let at = self.source.offset(text);
                item.push(Attribute::new(self.source, key, unquote(text), at))
            }
        })?;
        Ok(item)
    }

    fn required<'b>(self, item: &'b Item<'a>, key: &str) -> Result<&'b Attribute<'a>, ReadError> {
        let missing = || self.error(Cause::Missing(format!("this list has no `{key}`")));
        item.take(key)?.ok_or_else(missing)
    }
}

fn unclosed(what: &str) -> Cause {
    Cause::Syntax(format!("this {what} is never closed"))
}

fn is_key(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// Brackets, strings with their quotes, and words. A quote that is never closed stands alone.
struct Tokens<'a>(&'a str);

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let mut text = self.0.trim_start();
        while text.starts_with('#') {
            text = text.split_once('\n')?.1.trim_start();
        }
        let ends_word = |c: char| c.is_whitespace() || "[]\"".contains(c);
        let length = match text.chars().next()? {
            '[' | ']' => 1,
            '"' => text[1..].find('"').map_or(1, |end| end + 2),
            _ => text.find(ends_word).unwrap_or(text.len()),
        };
        let token;
        (token, self.0) = text.split_at(length);
        Some(token)
    }
}

/// A string's content, with references such as `&#246;` and `&amp;` replaced.
fn unquote(token: &str) -> Cow<'_, str> {
    let text = token.trim_matches('"');
    let Some((plain, rest)) = text.split_once('&') else {
        return text.into();
    };
    let mut unquoted = String::from(plain);
    for part in rest.split('&') {
        let reference = part.split_once(';');
        match reference.and_then(|(name, rest)| Some((character(name)?, rest))) {
            Some((character, rest)) => {
                unquoted.extend(std::iter::once(character).chain(rest.chars()))
            }
            None => unquoted.extend(["&", part]),
        }
    }
    unquoted.into()
}

fn character(reference: &str) -> Option<char> {
    let code = match reference {
        "amp" => return Some('&'),
        "quot" => return Some('"'),
        "apos" => return Some('\''),
        "lt" => return Some('<'),
        "gt" => return Some('>'),
        _ => reference.strip_prefix('#')?,
    };
    let hexadecimal = code.strip_prefix(['x', 'X']);
    let code = hexadecimal.map_or_else(|| code.parse(), |code| u32::from_str_radix(code, 16));
    char::from_u32(code.ok()?)
}
