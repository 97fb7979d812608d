//! SNDlib's XML and GraphML. Elements are matched by their local names, in any order.

mod graphml;
pub(super) mod network;

use roxmltree::{Document, Node};

use super::source::Source;
use super::{Cause, ReadError, foreign, limits};

/// A parsed file.
pub(super) struct Xml<'a> {
    source: &'a Source<'a>,
    document: Document<'a>,
    /// The blanks before the declaration, which XML does not allow and editors leave.
    skipped: usize,
}

impl<'a> Xml<'a> {
    pub fn parse(source: &'a Source) -> Result<Self, ReadError> {
        check_size(source)?;
        let text = source.text.trim_start();
        let skipped = source.text.len() - text.len();
        match Document::parse(text) {
            Ok(document) => Ok(Self {
                source,
                document,
                skipped,
            }),
            Err(error) => {
                let (position, message) = (error.pos(), error.to_string());
                let message = message.replace(&format!(" at {position}"), "");
                let message = message.replace(char::is_control, " ");
                let cause = Cause::Syntax(format!("invalid XML: {message:.200}"));
                let at = match error {
                    roxmltree::Error::UnexpectedEndOfStream
                    | roxmltree::Error::UnclosedRootNode => text.len(),
                    _ => {
                        let lines = text.split_inclusive('\n').take(position.row as usize - 1);
                        let start = lines.map(str::len).sum::<usize>();
                        let before = text[start..].chars().take(position.col as usize - 1);
                        start + before.map(char::len_utf8).sum::<usize>()
                    }
                };
                Err(source.error(skipped + at, cause))
            }
        }
    }

    /// The root element, which must be called `name`; `wanted` describes the file for the error.
    pub fn root(&'a self, name: &str, wanted: &str) -> Result<Element<'a>, ReadError> {
        let root = Element {
            xml: self,
            node: self.document.root_element(),
        };
        let found = match root.node.tag_name().name() {
            _ if root.is(name) => return Ok(root),
            kind @ ("network" | "model" | "solution") => format!("an SNDlib {kind}"),
            "graphml" => "a GraphML graph".into(),
            other => match foreign::xml_name(other) {
                Some(name) => return Err(root.error(foreign::unread(name))),
                None => format!(
                    "XML with the root <{}>, neither SNDlib nor GraphML",
                    super::error::excerpt(other)
                ),
            },
        };
        Err(root.error(Cause::wrong_kind(&found, wanted)))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    xml: &'a Xml<'a>,
    node: Node<'a, 'a>,
}

impl<'a> Element<'a> {
    fn is(self, name: &str) -> bool {
        self.node.tag_name().name().eq_ignore_ascii_case(name)
    }

    pub fn at(self) -> usize {
        self.xml.skipped + self.node.range().start
    }

    pub fn error(self, cause: Cause) -> ReadError {
        self.xml.source.error(self.at(), cause)
    }

    pub fn children(self, name: &'static str) -> impl Iterator<Item = Self> {
        let elements = self.node.children().filter(Node::is_element);
        elements
            .map(move |node| Self { node, ..self })
            .filter(move |child| child.is(name))
    }

    /// The one element at the end of `path`, if it is there.
    pub fn find(self, path: &[&'static str]) -> Result<Option<Self>, ReadError> {
        let Some((name, below)) = path.split_first() else {
            return Ok(Some(self));
        };
        let mut children = self.children(name);
        match (children.next(), children.next()) {
            (_, Some(again)) => Err(again.error(Cause::duplicate("the element", name))),
            (only, None) => only.map_or(Ok(None), |child| child.find(below)),
        }
    }

    /// The children called `name` of the element at the end of `path`.
    pub fn all(
        self,
        path: &[&'static str],
        name: &'static str,
    ) -> Result<impl Iterator<Item = Self>, ReadError> {
        Ok(self
            .find(path)?
            .into_iter()
            .flat_map(move |parent| parent.children(name)))
    }

    pub fn required(self, name: &'static str) -> Result<Self, ReadError> {
        self.find(&[name])?
            .ok_or_else(|| self.lacks(&format!("<{name}>")))
    }

    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.node.attribute(name).map(str::trim)
    }

    pub fn required_attribute(self, name: &str) -> Result<&'a str, ReadError> {
        self.attribute(name)
            .ok_or_else(|| self.lacks(&format!("attribute `{name}`")))
    }

    fn lacks(self, what: &str) -> ReadError {
        self.error(Cause::Missing(format!(
            "<{}> has no {what}",
            self.node.tag_name().name()
        )))
    }

    /// The content, without comments and the blanks around it.
    pub fn text(self) -> String {
        let pieces = self
            .node
            .children()
            .filter(Node::is_text)
            .filter_map(|node| node.text());
        pieces.collect::<String>().trim().into()
    }

    pub fn read<T>(self, read: impl FnOnce(&str) -> Result<T, Cause>) -> Result<T, ReadError> {
        read(&self.text()).map_err(|cause| self.error(cause))
    }

    /// Reads the element at the end of `path`, if it is there.
    pub fn value<T>(
        self,
        path: &[&'static str],
        read: impl FnOnce(&str) -> Result<T, Cause>,
    ) -> Result<Option<T>, ReadError> {
        self.find(path)?
            .map(|element| element.read(read))
            .transpose()
    }
}

/// Bounds the parser's recursion and memory before it runs. Faults of syntax are left to it.
fn check_size(source: &Source) -> Result<(), ReadError> {
    let (mut rest, mut depth, mut count) = (&*source.text, 0usize, 0);
    while let Some(start) = rest.find('<') {
        let tag = &rest[start..];
        let fail = |cause| source.error_at(tag, cause);
        let special = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        let special = special
            .into_iter()
            .find(|(opening, _)| tag.starts_with(opening));
        count += 1;
        limits::XML_TAGS.check(count).map_err(fail)?;
        if let Some((opening, closing)) = special {
            rest = tag[opening.len()..]
                .split_once(closing)
                .map_or("", |(_, rest)| rest);
            continue;
        }
        if let Some(declared) = tag
            .get(..9)
            .filter(|start| start.eq_ignore_ascii_case("<!DOCTYPE"))
        {
            let mut words = tag[declared.len()..]
                .trim_start()
                .split([' ', '>', '\n', '\r']);
            if let Some(name) = words.next().and_then(foreign::xml_name) {
                return Err(fail(foreign::unread(name)));
            }
            return Err(fail(Cause::Syntax(
                "a DOCTYPE is not supported: remove it".into(),
            )));
        }
        let (length, attributes) = measure_tag(tag);
        limits::XML_ATTRIBUTES.check(attributes).map_err(fail)?;
        count += attributes;
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag[..length].ends_with("/>") {
            depth += 1;
            limits::NESTING.check(depth).map_err(fail)?;
        }
        rest = &tag[length..];
    }
    Ok(())
}

/// The length of the tag that `text` starts with, and the number of its attributes.
fn measure_tag(text: &str) -> (usize, usize) {
    let (mut quote, mut attributes) = (None, 0);
    for (at, byte) in text.bytes().enumerate() {
        match (byte, quote) {
            (b'>', None) => return (at + 1, attributes),
            (b'"' | b'\'', None) => (quote, attributes) = (Some(byte), attributes + 1),
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
    }
    (text.len(), attributes)
}
