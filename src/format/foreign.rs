//! Names the formats that are not read, so that none is taken for a table or called malformed.

use super::source::Source;
use super::{Cause, ReadError};

/// How the first line of a format starts, in lower case.
const OPENINGS: [(&str, &str); 9] = [
    ("*vertices", "a Pajek network"),
    ("*network", "a Pajek network"),
    ("leda.graph", "a LEDA graph"),
    ("%%matrixmarket", "a Matrix Market file"),
    ("topology: (", "a BRITE topology"),
    ("(tlp ", "a Tulip graph"),
    ("@startuml", "a PlantUML diagram"),
    ("building configuration", "a router's configuration"),
    ("current configuration", "a router's configuration"),
];

/// Lines that start a table in a file of several.
const PYNTM: [&str; 2] = ["INTERFACES_TABLE", "DEMANDS_TABLE"];
const WAE: [&str; 5] = [
    "<Network>",
    "<Nodes>",
    "<Interfaces>",
    "<Circuits>",
    "<Demands>",
];

const ADVICE: &str = "save the links and the demands as a CSV table each";

/// Refuses text in a format that we know and do not read.
pub(super) fn refuse(source: &Source) -> Result<(), ReadError> {
    name(&source.text).map_or(Ok(()), |name| Err(source.refuse(unread(name))))
}

pub(super) fn unread(name: &str) -> Cause {
    Cause::WrongKind(format!("this is {name}, which is not read: {ADVICE}"))
}

fn name(text: &str) -> Option<&'static str> {
    let is_comment = |line: &str| line.starts_with('#') || line.starts_with("//");
    let lines = text.lines().map(str::trim_end);
    let lines = lines.filter(|line| !line.is_empty() && !is_comment(line.trim_start()));
    let lines = Vec::from_iter(lines.take(200));
    let first = lines.first()?.trim_start();
    let starts = |opening: &str| {
        (first.get(..opening.len())).is_some_and(|start| start.eq_ignore_ascii_case(opening))
    };
    let has = |opening: &str| lines.iter().any(|line| line.starts_with(opening));
    if let Some((_, name)) = OPENINGS.iter().find(|(opening, _)| starts(opening)) {
        Some(name)
    } else if PYNTM.contains(&first) && text.matches("_TABLE").count() > 1 {
        Some("a pyNTM model, a file of several tables")
    } else if WAE.contains(&first) && lines.get(1).is_some_and(|line| !line.contains('<')) {
        Some("a WAE plan, a file of several tables")
    } else if is_dot(&lines) {
        Some("Graphviz DOT")
    } else if is_yaml(&lines) {
        Some("YAML")
    } else if has("from mininet") || has("import networkx") {
        Some("a Python program")
    } else if (has("p sp ") || has("p edge ") || has("p max ")) && (has("a ") || has("e ")) {
        Some("a DIMACS graph")
    } else if has("hostname ") && has("interface ") || has("set interfaces ") || has("interfaces {")
    {
        Some("a router's configuration")
    } else {
        None
    }
}

/// `[strict] graph|digraph [NAME] {`, perhaps after a comment.
fn is_dot(lines: &[&str]) -> bool {
    let text = lines[..lines.len().min(30)].join(" ");
    let text = text.trim_start();
    let after_comment = text
        .strip_prefix("/*")
        .and_then(|rest| rest.split_once("*/"));
    let Some((head, _)) = after_comment.map_or(text, |(_, rest)| rest).split_once('{') else {
        return false;
    };
    let head = head.split('"').next().unwrap_or(head).to_ascii_lowercase();
    let words = Vec::from_iter(head.split_whitespace().skip_while(|&word| word == "strict"));
    matches!(words[..], ["graph" | "digraph"] | ["graph" | "digraph", _])
}

/// Every line at the margin is a key, an item of a list or a marker, and there is a key.
fn is_yaml(lines: &[&str]) -> bool {
    let is_key = |line: &str| {
        let line = line.trim_start_matches([' ', '-']);
        line.split_once(':').is_some_and(|(key, value)| {
            let is_plain = |c: char| c.is_alphanumeric() || "_-.{\"'".contains(c);
            !key.is_empty()
                && key.chars().all(is_plain)
                && (value.is_empty() || value.starts_with(' '))
        })
    };
    let fits = |line: &&str| {
        is_key(line)
            || [" ", "- ", "---", "...", "%YAML"]
                .iter()
                .any(|mark| line.starts_with(mark))
    };
    // An indented table may have a title such as `Network: core`.
    lines.iter().all(fits)
        && 3 * lines.iter().filter(|line| is_key(line)).count() > lines.len().min(8)
}

/// What XML with this root element is.
pub(super) fn xml_name(root: &str) -> Option<&'static str> {
    Some(match &*root.to_ascii_lowercase() {
        "gexf" => "a GEXF graph",
        "mxfile" | "mxgraphmodel" => "a draw.io diagram",
        "workbook" => "an Excel workbook in XML",
        "html" => "a web page",
        "svg" => "an SVG drawing",
        "kml" => "a KML map",
        "rpc-reply" => "a router's reply in XML",
        _ => return None,
    })
}
