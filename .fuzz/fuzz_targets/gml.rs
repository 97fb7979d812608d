//! Any bytes inside a GML graph.

#![no_main]

mod graph;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| graph::check(&[b"graph [\n", bytes, b"\n]"].concat()));
