//! Any bytes give a network or an error, and a network survives writing and reading.

#![no_main]

use libfuzzer_sys::fuzz_target;
use uspr::format::{ReadOptions, parse, write_native};

fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::default();
    let Ok(network) = parse("input", bytes, &options) else {
        return;
    };
    let text = write_native(&network.instance);
    let again = parse("written", text.as_bytes(), &options).expect("what we write is readable");
    assert_eq!(write_native(&again.instance), text);
    let mut nodes = network.instance.nodes().to_vec();
    // The native format has one name for a node.
    nodes.iter_mut().for_each(|node| node.alias = None);
    assert_eq!(again.instance.nodes(), nodes);
    assert_eq!(again.instance.links(), network.instance.links());
});
