//! Keeps the modules in layers, and the files free of import circles; see `docs/architecture.md`.
//!
//! It reads the paths that start with `crate`, `super`, `self` or a child module, and follows
//! re-exports to the file that defines the name. Comments and test code are left out.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

/// A module imports only from earlier lines.
const LAYERS: &[&[&str]] = &[
    &["stop", "sync"],
    &["network"],
    &["audit", "format", "lp"],
    &["generate", "paths", "evaluator"],
    &["cuts"],
    &["proof"],
    &["presolve", "bound", "realize"],
    &["branch_and_cut", "local_search", "tree_dp", "model"],
    &["iterative", "enumeration", "cross_check", "rollout"],
    &["solve"],
    &["report", "solver_test"],
];

/// The segments of a path from the crate's root.
type Name = Vec<String>;

/// What one file names.
#[derive(Default)]
struct Source {
    imports: Vec<Name>,
    exports: Vec<Name>,
    /// Its child modules, less those that only tests compile.
    children: Vec<String>,
    names_microlp: bool,
}

/// Identifiers, `::` and single signs, up to the file's own tests.
fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let through = |end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
        let (length, counts) = if rest.starts_with("//") {
            (through("\n"), false)
        } else if rest.starts_with("#[cfg(test)]") {
            let line = rest.lines().nth(1).unwrap_or_default();
            let is_inline_module = line.starts_with("mod ") && line.ends_with('{');
            match (is_inline_module, line.ends_with(';')) {
                (true, _) => break,
                (_, true) => (through(";"), false),
                _ => (1, false),
            }
        } else if rest.starts_with("::") {
            (2, true)
        } else if is_word(first) {
            (rest.find(|c| !is_word(c)).unwrap_or(rest.len()), true)
        } else {
            (first.len_utf8(), true)
        };
        tokens.extend(counts.then_some(&rest[..length]));
        rest = rest[length..].trim_start();
    }
    tokens
}

/// Adds the paths of the use tree that `tokens` starts with, and returns the tokens after it.
fn expand<'a>(mut tokens: &'a [&'a str], mut path: Name, out: &mut Vec<Name>) -> &'a [&'a str] {
    loop {
        match tokens[0] {
            "{" => {
                tokens = &tokens[1..];
                while tokens[0] != "}" {
                    tokens = expand(tokens, path.clone(), out);
                    let end = tokens.iter().position(|&next| matches!(next, "," | "}"));
                    tokens = &tokens[end.unwrap()..];
                    tokens = tokens.strip_prefix(&[","]).unwrap_or(tokens);
                }
                return &tokens[1..];
            }
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            segment => path.push(segment.into()),
        }
        if tokens.get(1) != Some(&"::") {
            out.push(path);
            return &tokens[1..];
        }
        tokens = &tokens[2..];
    }
}

fn parse(module: &Name, text: &str) -> Source {
    let tokens = tokens(text);
    let declared = tokens.windows(3).filter(|w| w[0] == "mod" && w[2] == ";");
    let mut source = Source {
        children: declared.map(|window| window[1].into()).collect(),
        names_microlp: tokens.windows(2).any(|pair| pair == ["microlp", "::"]),
        ..Source::default()
    };
    let mut rest = &tokens[..];
    while let [first, second, ..] = *rest {
        let before = &tokens[..tokens.len() - rest.len()];
        let is_own = matches!(first, "crate" | "super" | "self")
            || source.children.iter().any(|child| child == first);
        if !is_own || second != "::" || matches!(before, [.., "::" | "in"]) {
            rest = &rest[1..];
        } else if matches!(before, [.., "pub" | ")", "use"]) {
            rest = expand(rest, module.clone(), &mut source.exports);
        } else {
            rest = expand(rest, module.clone(), &mut source.imports);
        }
    }
    source
}

/// The library's files, by module.
struct Library(BTreeMap<Name, Source>);

impl Library {
    /// `read` gives the text of a file such as `lib.rs` or `lp/mod.rs`.
    fn new(read: impl Fn(&str) -> Option<String>) -> Self {
        let (mut files, mut open) = (BTreeMap::new(), vec![Name::new()]);
        while let Some(module) = open.pop() {
            let stem = Some(module.join("/")).filter(|stem| !stem.is_empty());
            let stem = stem.unwrap_or("lib".into());
            let text = read(&format!("{stem}.rs")).or_else(|| read(&format!("{stem}/mod.rs")));
            let source = parse(&module, &text.unwrap_or_else(|| panic!("no file: {stem}")));
            let children = source.children.iter();
            open.extend(children.map(|child| [&module[..], std::slice::from_ref(child)].concat()));
            files.insert(module, source);
        }
        Self(files)
    }

    fn real() -> Self {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        Self::new(|file| std::fs::read_to_string(folder.join(file)).ok())
    }

    fn of(files: &[(&str, &str)]) -> Self {
        Self::new(|file| Some(files.iter().find(|(name, _)| *name == file)?.1.into()))
    }

    /// The module whose file defines `path`.
    fn home(&self, path: &[String]) -> &Name {
        let mut prefixes = (0..=path.len()).rev().map(|length| &path[..length]);
        let (module, source) = prefixes.find_map(|p| self.0.get_key_value(p)).unwrap();
        let item = path.get(module.len());
        let mut exports = source.exports.iter();
        let export = exports.find(|export| export.last() == item && **export != path);
        export.map_or(module, |export| self.home(export))
    }

    /// Each file with each other file that it takes a name from. A re-export is no use of a name.
    fn imports(&self) -> BTreeSet<(&Name, &Name)> {
        let all = self.0.iter().flat_map(|(module, source)| {
            (source.imports.iter()).map(move |path| (module, self.home(path)))
        });
        all.filter(|(from, to)| from != to).collect()
    }

    fn breaches_of_the_layers(&self) -> Vec<String> {
        let layer = |name: &str| LAYERS.iter().position(|line| line.contains(&name));
        let modules = self.0[&Name::new()].children.iter();
        let unplaced = modules.filter(|module| layer(module).is_none());
        let upward = self.imports().into_iter().filter(|(from, to)| {
            let tops = from.first().zip(to.first());
            tops.is_some_and(|(from, to)| {
                from != to && layer(from).is_some() && layer(from) <= layer(to)
            })
        });
        let upward = upward.map(|(from, to)| format!("{} imports {}", from.join("/"), to[0]));
        let unplaced = unplaced.map(|module| format!("{module} has no layer"));
        unplaced.chain(upward).dedup().collect()
    }

    /// The sets of files that import each other, directly or not.
    fn circles(&self) -> Vec<String> {
        let graph = DiGraphMap::<_, ()>::from_edges(self.imports());
        let sets = tarjan_scc(&graph).into_iter().filter(|set| set.len() > 1);
        let describe = |set: Vec<&Name>| {
            let files: BTreeSet<_> = set.iter().map(|module| module.join("/")).collect();
            Vec::from_iter(files).join(", ")
        };
        sets.map(describe).collect()
    }

    fn users_of_microlp(&self) -> BTreeSet<&str> {
        let users = self.0.iter().filter(|(_, source)| source.names_microlp);
        users.map(|(module, _)| &module[0][..]).collect()
    }
}

#[test]
fn modules_import_only_from_lower_layers() {
    assert_eq!(Library::real().breaches_of_the_layers(), [""; 0]);
}

#[test]
fn no_files_import_each_other() {
    assert_eq!(Library::real().circles(), [""; 0]);
}

#[test]
fn only_the_adapter_talks_to_microlp() {
    assert_eq!(Library::real().users_of_microlp(), BTreeSet::from(["lp"]));
}

#[test]
fn an_import_from_above_or_beside_is_found_however_it_is_written() {
    let library = Library::of(&[
        (
            "lib.rs",
            "mod bound; mod cuts; mod extra; mod presolve; mod solve; pub use solve::Settings;",
        ),
        (
            "bound.rs",
            "use crate::{cuts::Cut, presolve::{self, Presolved}};",
        ),
        (
            "cuts.rs",
            "fn f(_: &crate::Settings) {} // crate::bound::Grid",
        ),
        ("extra.rs", ""),
        ("presolve.rs", "use super::solve::Settings;"),
        (
            "solve.rs",
            "use crate::bound::Grid; fn f(_: microlp::Error) {}",
        ),
    ]);
    let breaches = [
        "extra has no layer",
        "bound imports presolve",
        "cuts imports solve",
        "presolve imports solve",
    ];
    assert_eq!(library.breaches_of_the_layers(), breaches);
    assert_eq!(library.users_of_microlp(), BTreeSet::from(["solve"]));
}

#[test]
fn a_circle_is_found_through_a_re_export_and_through_a_parent() {
    let circles = |parent, second| {
        let files = [
            ("lib.rs", "mod lp;"),
            ("lp/mod.rs", parent),
            ("lp/a.rs", "use super::B;"),
            ("lp/b.rs", second),
        ];
        Library::of(&files).circles()
    };
    let re_exports = "mod a; mod b; pub use a::A; pub(crate) use b::B;";
    assert_eq!(circles(re_exports, ""), [""; 0]);
    assert_eq!(circles(re_exports, "use super::A;"), ["lp/a, lp/b"]);
    assert_eq!(circles("mod a; struct B(a::A);", ""), ["lp, lp/a"]);
}
