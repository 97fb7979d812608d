//! Relaxing an instance never worsens its optimum.

use quickcheck::TestResult;

use crate::common::{Case, check};
use crate::run::Run;

fn is_no_worse(run: Run, case: &Case, relax: impl FnOnce(&mut Case)) -> TestResult {
    let mut relaxed = case.clone();
    relax(&mut relaxed);
    if relaxed == *case {
        return TestResult::discard();
    }
    let Some(before) = run.optimum(case) else {
        return TestResult::discard();
    };
    TestResult::from_bool(run.optimum(&relaxed).is_some_and(|after| after <= before))
}

#[test]
fn looser_bounds_never_hurt() {
    fn property(case: Case, run: Run, slack: u8) -> TestResult {
        is_no_worse(run, &case, |case| {
            for demand in &mut case.demands {
                demand.max_delay = demand.max_delay.map(|bound| bound + u64::from(slack % 4));
                demand.max_hops = demand
                    .max_hops
                    .map(|limit| limit + u32::from(slack / 4 % 2));
            }
        })
    }
    check(150, property as fn(_, _, _) -> _);
}

#[test]
fn more_capacity_never_hurts() {
    fn property(case: Case, run: Run, links: u32) -> TestResult {
        is_no_worse(run, &case, |case| {
            for (index, link) in case.links.iter_mut().enumerate() {
                link.capacity += 5 * u64::from(links >> index & 1);
            }
        })
    }
    check(150, property as fn(_, _, _) -> _);
}

#[test]
fn fewer_demands_and_constraints_never_hurt() {
    fn property(case: Case, run: Run, choice: u8) -> TestResult {
        is_no_worse(run, &case, |case| match choice % 3 {
            0 => case.symmetric = false,
            1 => case
                .demands
                .iter_mut()
                .take(3)
                .for_each(|demand| demand.pinned = None),
            _ => drop(case.demands.pop()),
        })
    }
    check(150, property as fn(_, _, _) -> _);
}
