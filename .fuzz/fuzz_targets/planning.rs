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

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut bytes = data.iter().copied();
    let plan = plan::Plan::draw(&mut || bytes.next().unwrap_or(0));
    let (outcome, certificate) = judge::solve(&plan);
    judge::judge(&plan, &outcome, &certificate);
});
