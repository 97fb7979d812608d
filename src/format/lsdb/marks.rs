//! Recognises a dump, and names the kinds that are not read.

use crate::format::Cause;

/// How far into a log its database may start.
const PREAMBLE_BYTES: usize = 4 << 20;

/// What only a dump has outside comments and quotes. Some are of layouts that are refused.
const MARKS: [&str; 8] = [
    "Link State ID:",
    "Link States (Area",
    "ATT/P/OL",
    "ink-state database:",
    "Level-1 Link State Database",
    "Level-2 Link State Database",
    "OSPF database, Area",
    "OSPFv3 Router with ID",
];
const JSON_MARKS: [&str; 3] = ["\"linkStateId\"", "\"routerLinkStates\"", "\"att-p-ol\""];

pub(in crate::format) fn is_dump(text: &str) -> bool {
    let end = (0..=text.len().min(PREAMBLE_BYTES)).rfind(|&end| text.is_char_boundary(end));
    let text = &text[..end.unwrap_or(0)];
    let stands_free = |(at, _)| {
        let before = text.as_bytes()[..at].iter().rev().take(200);
        let mut line = before.take_while(|byte| !b"\n\r".contains(byte));
        !line.any(|byte| b"#\",=<".contains(byte))
    };
    MARKS
        .iter()
        .any(|mark| text.contains(mark) && text.match_indices(mark).any(stands_free))
        || JSON_MARKS
            .iter()
            .any(|mark| text.contains(mark) && !text.contains("\"nodes\""))
}

/// For a dump in which no grammar found a link.
pub(super) fn unreadable(text: &str) -> Cause {
    let has = |mark| text.contains(mark);
    let what = if has("\"att-p-ol\"") {
        "an IS-IS database in JSON, of which FRR leaves out most"
    } else if has("OSPFv3") {
        "an OSPFv3 database, which is not read"
    } else if has("OSPF database, Area") || has("IS-IS level ") {
        "a link-state database of Junos, which is not read"
    } else {
        "a link-state dump without the links of any router"
    };
    Cause::WrongKind(format!(
        "this is {what}: give the output of `show ip ospf database router` and `network`, \
         or of `show isis database detail`, from FRR or IOS"
    ))
}
