//! Small random cases, and plain enumeration as the judge of every method.
//!
//! Include it as `pub mod common;`, so that the parts a test does not use are not dead code.

mod case;
mod draw;
pub mod enumeration;
mod mutate;
mod shrink;
mod verified;

pub use case::{Case, DemandCase, LinkCase};
pub use draw::Dice;
pub use mutate::mutate_text;
pub use verified::Verified;

use quickcheck::{Gen, QuickCheck, Testable};

/// Tests a property on `count` seeded inputs, and panics with a shrunk one that breaks it.
///
/// For a longer hunt, `USPR_TEST_SEED` picks other inputs and `USPR_TEST_SCALE` multiplies `count`.
pub fn check(count: u64, property: impl Testable) {
    let count = count * setting("USPR_TEST_SCALE").unwrap_or(1);
    let random = Gen::from_size_and_seed(100, setting("USPR_TEST_SEED").unwrap_or(0));
    let mut runner = QuickCheck::new()
        .rng(random)
        .tests(count)
        .max_tests(100 * count);
    runner.quickcheck(property);
}

/// The number in this environment variable, if it is set.
pub fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().expect(name))
}
