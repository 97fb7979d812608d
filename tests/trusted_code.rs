//! The audit imports no solver code, and the checker uses no floating point.

use std::fs;
use std::path::{Path, PathBuf};

/// Each source file under `folder`, with its text less the comment lines.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut files = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(sources(&path));
        } else {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.lines().filter(|line| !line.trim().starts_with("//"));
            files.push((path, code.collect::<Vec<_>>().join("\n")));
        }
    }
    assert!(!files.is_empty(), "{folder:?} is empty");
    files
}

/// The first text by which `code` could reach beyond the audit and the instance types.
fn foreign_import(code: &str, is_top: bool) -> Option<&'static str> {
    let code = code
        .replace("crate::network", "")
        .replace("crate::stop", "")
        .replace("crate::audit", "");
    let ways_out = [
        "crate::",
        "super::super",
        "#[path",
        "include!",
        "microlp",
        "good_lp",
        "petgraph",
    ];
    let upwards = is_top.then_some("super::");
    ways_out
        .into_iter()
        .chain(upwards)
        .find(|way| code.contains(way))
}

fn has_float(code: &str) -> bool {
    let is_literal =
        |w: &[u8]| w[0] == b' ' && w[1].is_ascii_digit() && w[2] == b'.' && w[3].is_ascii_digit();
    code.contains("f32") || code.contains("f64") || code.as_bytes().windows(4).any(is_literal)
}

#[test]
fn the_audit_imports_only_the_instance_types() {
    for (path, code) in sources(Path::new("src/audit")) {
        assert_eq!(
            foreign_import(&code, path.ends_with("audit/mod.rs")),
            None,
            "{path:?}"
        );
    }
}

#[test]
fn the_checker_and_its_weight_audit_use_no_float() {
    let is_checked = |path: &Path| {
        let used = [
            "amount",
            "limits",
            "loads",
            "reroute",
            "shortest_paths",
            "states",
            "weights",
        ];
        let is_used = used.iter().any(|name| path.ends_with(format!("{name}.rs")));
        is_used
            || path
                .parent()
                .is_some_and(|folder| folder.ends_with("checker"))
    };
    let mut files = sources(Path::new("src/audit"));
    files.retain(|(path, _)| is_checked(path));
    assert!(files.len() > 2);
    for (path, code) in files {
        assert!(!has_float(&code), "{path:?}");
    }
}

#[test]
fn the_guards_notice_an_offence() {
    assert_eq!(
        foreign_import("use crate::{network, solve};", false),
        Some("crate::")
    );
    assert_eq!(foreign_import("use super::lp;", true), Some("super::"));
    assert!(has_float("ratio.to_f64()") && has_float("let half = 0.5;"));
}
