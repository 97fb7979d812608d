//! Recognises a format from the content. File names play no part.

use super::source::Source;
use super::{ReadError, foreign, gml, lsdb, native, repetita};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Syntax {
    Dump,
    Native,
    Xml,
    Json,
    Repetita,
    Gml,
    /// Anything else is tried as CSV.
    Table,
}

/// Like [`detect`], and refuses by name a format that is not read.
pub(super) fn recognise(source: &Source) -> Result<Syntax, ReadError> {
    let syntax = detect(&source.text);
    if matches!(syntax, Syntax::Table | Syntax::Xml) {
        foreign::refuse(source)?;
    }
    Ok(syntax)
}

pub(super) fn detect(text: &str) -> Syntax {
    let text = text.trim_start();
    let after = |opening| text.strip_prefix(opening).map(str::trim_start);
    if lsdb::is_dump(text) {
        Syntax::Dump
    } else if text.starts_with('<') {
        Syntax::Xml
    } else if text.starts_with('{')
        || after('[').is_some_and(|rest| rest.starts_with(['{', '[', ']']))
    {
        Syntax::Json
    } else if gml::is_gml(text) {
        Syntax::Gml
    } else if repetita::is_repetita(text) {
        Syntax::Repetita
    } else if native::is_native(text) {
        Syntax::Native
    } else {
        Syntax::Table
    }
}
