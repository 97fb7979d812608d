//! What the targets for GraphML and GML require of their readers.

use std::collections::HashSet;

use uspr::format::{ReadOptions, parse, write_native};

/// The file gives an error that points into it, or a network whose names are unique and which
/// survives writing and reading.
pub fn check(file: &[u8]) {
    let options = ReadOptions::default();
    let instance = match parse("input", file, &options) {
        Ok(network) => network.instance,
        Err(error) => return assert!(error.line <= Some(file.len() + 1), "{error:?}"),
    };
    let mut names = HashSet::new();
    for node in instance.nodes() {
        let mut own = node.alias.iter().chain([&node.name]);
        assert!(own.all(|name| names.insert(name)), "{node:?}");
    }
    let text = write_native(&instance);
    let again = parse("written", text.as_bytes(), &options).expect("what we write is readable");
    assert_eq!(write_native(&again.instance), text);
}
