//! Recognises a format from the content. File names play no part.

use super::{native, repetita};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Syntax {
    Native,
    Xml,
    Json,
    Repetita,
    /// Anything else is tried as CSV.
    Table,
}

pub(super) fn detect(text: &str) -> Syntax {
    let text = text.trim_start();
    let after = |opening| text.strip_prefix(opening).map(str::trim_start);
    if text.starts_with('<') {
        Syntax::Xml
    } else if text.starts_with('{')
        || after('[').is_some_and(|rest| rest.starts_with(['{', '[', ']']))
    {
        Syntax::Json
    } else if repetita::is_repetita(text) {
        Syntax::Repetita
    } else if native::is_native(text) {
        Syntax::Native
    } else {
        Syntax::Table
    }
}
