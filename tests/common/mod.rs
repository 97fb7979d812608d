//! Small random cases, and plain enumeration as the judge of every method.
//!
//! Include it as `pub mod common;`, so that the parts a test does not use are not dead code.

mod case;
mod draw;
pub mod enumeration;
mod shrink;

pub use case::{Case, DemandCase, LinkCase};

use quickcheck::{Gen, QuickCheck, Testable};

/// Tests a property on `count` seeded inputs, and panics with a shrunk one that breaks it.
///
/// For a longer hunt, `USPR_TEST_SEED` picks other inputs and `USPR_TEST_SCALE` multiplies `count`.
pub fn check(count: u64, property: impl Testable) {
    let number = |name| {
        std::env::var(name)
            .ok()
            .map(|text| text.parse::<u64>().expect(name))
    };
    let count = count * number("USPR_TEST_SCALE").unwrap_or(1);
    let random = Gen::from_size_and_seed(100, number("USPR_TEST_SEED").unwrap_or(0));
    let mut runner = QuickCheck::new()
        .rng(random)
        .tests(count)
        .max_tests(100 * count);
    runner.quickcheck(property);
}
