//! A link-state dump gives an error that points into the file, or a network that survives the
//! native format. The files in `tests/data/dumps/` make good seeds.

#![no_main]

use libfuzzer_sys::fuzz_target;
use uspr::Decimal;
use uspr::format::{Capacity, ReadOptions, parse};

/// It makes any text a dump.
const HEADINGS: &[u8] = b"Router Link States (Area 0)\nIS-IS Level-2 link-state database:\n";

fuzz_target!(|bytes: &[u8]| {
    let dump = [HEADINGS, bytes].concat();
    for (area, has_demands) in [(None, false), (Some("0"), true), (Some("level-2"), true)] {
        let mut options = ReadOptions::default();
        options.area = area.map(|area| area.parse().unwrap());
        if has_demands {
            options.all_pairs = Some(Decimal::from(1).into());
            options.capacity = Capacity::Uniform(10.into());
        }
        match parse("dump", &dump, &options) {
            Ok(network) => {
                let again = parse(
                    "native",
                    network.to_native().as_bytes(),
                    &Default::default(),
                );
                let (again, instance) = (again.unwrap().instance, network.instance);
                assert_eq!(again.links(), instance.links());
                assert_eq!(again.arcs(), instance.arcs());
            }
            Err(error) => {
                assert!(!error.to_string().contains('\u{1b}'), "{error:?}");
                assert!(error.line <= Some(dump.len() + 1), "{error:?}");
            }
        }
    }
});
