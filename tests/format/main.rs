//! Reading and writing files, through the public API.

mod bundled;
mod dumps;
mod field_data;
mod field_demands;
mod field_links;
mod foreign;
mod generate;
mod graph_files;
mod graphs;
mod lans;
mod native;
mod options;
mod other_formats;
mod public_data;
mod refusals;
mod results;
mod round_trip;
mod tables;
mod unknown_words;

use std::path::{Path, PathBuf};

use uspr::Instance;
use uspr::format::{self, Network, ReadError, ReadOptions};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/data/formats")
        .join(name)
}

fn text(name: &str) -> String {
    std::fs::read_to_string(fixture(name)).unwrap()
}

fn parse(bytes: impl AsRef<[u8]>) -> Result<Network, ReadError> {
    parse_with(bytes, |_| {})
}

fn parse_with(
    bytes: impl AsRef<[u8]>,
    set: impl FnOnce(&mut ReadOptions),
) -> Result<Network, ReadError> {
    let mut options = ReadOptions::default();
    set(&mut options);
    format::parse("net", bytes.as_ref(), &options)
}

/// Reads a network with each of `matrices` as a file of demands.
fn with_demands(network: impl AsRef<[u8]>, matrices: &[&str]) -> Result<Network, ReadError> {
    let folder = tempfile::tempdir().unwrap();
    parse_with(network, |options| {
        for (index, matrix) in matrices.iter().enumerate() {
            options.demands.push(folder.path().join(index.to_string()));
            std::fs::write(&options.demands[index], matrix).unwrap();
        }
    })
}

/// The network that the files in `tests/data/formats` all describe.
fn square() -> Instance {
    parse(text("square.txt")).unwrap().instance
}

fn capacities(instance: &Instance) -> Vec<String> {
    let links = instance.links().iter();
    links
        .map(|link| {
            instance
                .traffic(instance[link.forward].capacity)
                .to_string()
        })
        .collect()
}

fn delays(instance: &Instance) -> Vec<String> {
    let links = instance.links().iter();
    links
        .map(|link| instance.delay(instance[link.forward].delay).to_string())
        .collect()
}

/// Each demand as `source>target volume`.
fn traffic(instance: &Instance) -> Vec<String> {
    let describe = |demand: &uspr::Demand| {
        let pair = &instance[demand.pair];
        let (source, target) = (&instance[pair.source].name, &instance[pair.target].name);
        format!("{source}>{target} {}", instance.traffic(demand.volume))
    };
    instance.demands().iter().map(describe).collect()
}

#[track_caller]
fn assert_refused<T>(result: Result<T, ReadError>, reason: &str) {
    let message = result
        .err()
        .unwrap_or_else(|| panic!("accepted, not `{reason}`"))
        .to_string();
    assert!(
        message.contains(reason),
        "`{message}` does not say `{reason}`"
    );
}

#[track_caller]
fn assert_notice(network: &Network, words: &str) {
    let notices = &network.notices;
    assert!(
        notices.iter().any(|notice| notice.contains(words)),
        "no `{words}` in {notices:?}"
    );
}
