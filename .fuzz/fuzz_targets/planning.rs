//! With failures, split ties and few changes, enumeration of the weights confirms every claim.

#![no_main]

#[path = "../../tests/common/mod.rs"]
pub mod common;
#[path = "../../tests/planning/judge.rs"]
mod judge;
#[path = "../../tests/planning/oracle.rs"]
mod oracle;
#[path = "../../tests/planning/plan.rs"]
mod plan;

use plan::Plan;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut bytes = data.iter().copied();
    let mut next = || bytes.next().unwrap_or(0);
    let draws = [Plan::draw, Plan::draw_with_lans, Plan::draw_with_bundles];
    let plan = draws[usize::from(next()) % draws.len()](&mut next);
    let (outcome, certificate) = judge::solve(&plan);
    judge::judge(&plan, &outcome, &certificate);
});
