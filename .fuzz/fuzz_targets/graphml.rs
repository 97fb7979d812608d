//! Any bytes inside the root of a GraphML file.

#![no_main]

mod graph;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    graph::check(&[b"<graphml>", bytes, b"</graphml>"].concat());
});
