//! Any bytes, read as a network, demands, weights or paths, give a result or an error that points
//! into the file. The files in `instances/`, `tests/data/formats/` and `seeds/tables/` make good seeds.

#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use uspr::Instance;
use uspr::format::{Delays, ReadError, ReadOptions, parse, parse_paths, parse_weights};

const NETWORK: &[u8] = include_bytes!("../../tests/data/formats/square.txt");

/// Bare matrices fit it, and its names look like volumes.
const NUMBERED: &[u8] = b"from,to,capacity\n0,1,10\n1,2,10";

static INSTANCE: LazyLock<Instance> = LazyLock::new(|| {
    parse("square", NETWORK, &ReadOptions::default())
        .unwrap()
        .instance
});

/// Demands are read from a file only.
static DEMANDS: LazyLock<PathBuf> =
    LazyLock::new(|| std::env::temp_dir().join(format!("uspr-fuzz-{}", std::process::id())));

fn checked<T>(result: Result<T, ReadError>, bytes: &[u8]) -> Option<T> {
    let error = match result {
        Ok(value) => return Some(value),
        Err(error) => error,
    };
    assert!(!error.to_string().contains('\u{1b}'), "{error:?}");
    assert!(
        error.file == "square" || error.line <= Some(bytes.len() + 1),
        "{error:?}"
    );
    None
}

fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    if checked(parse("input", bytes, &options), bytes).is_some() {
        options.delays = Some(Delays::Geo);
        options.stretch = Some("1.5".parse().unwrap());
        checked(parse("input", bytes, &options), bytes);
    }

    std::fs::write(&*DEMANDS, bytes).unwrap();
    let mut options = ReadOptions::default();
    options.demands.push(DEMANDS.clone());
    checked(parse("square", NETWORK, &options), bytes);
    checked(parse("square", NUMBERED, &options), bytes);
    for choices in [
        ["from=1", "to=2", "weight=3", "status=4"],
        ["from=x", "volume=y", "unit=z", "time=w"],
    ] {
        options.columns = choices.map(|text| text.parse().unwrap()).into();
        checked(parse("square", NUMBERED, &options), bytes);
        let mut options = options.clone();
        options.demands.clear();
        checked(parse("input", bytes, &options), bytes);
    }
    std::fs::remove_file(&*DEMANDS).unwrap();

    let instance = &*INSTANCE;
    for (arc, _) in checked(parse_weights("input", bytes, instance), bytes).unwrap_or_default() {
        assert!(arc.index() < instance.arcs().len());
    }
    for path in checked(parse_paths("input", bytes, instance), bytes).unwrap_or_default() {
        let pair = &instance[path.pair];
        let end = path.arcs.iter().try_fold(pair.source, |at, &arc| {
            (instance[arc].from == at).then_some(instance[arc].to)
        });
        assert_eq!(end, Some(pair.target));
    }
});
