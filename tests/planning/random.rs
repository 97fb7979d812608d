//! Seeded plans. `USPR_TEST_SEED` picks others, and `USPR_TEST_SCALE` multiplies their number.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use uspr::{Infeasibility, Outcome, Status, Ties};

use crate::common::setting;
use crate::judge::{judge, solve};
use crate::plan::Plan;

type Draw = fn(&mut dyn FnMut() -> u8) -> Plan;

pub fn plans(count: u64, draw: Draw) -> impl Iterator<Item = (u64, Plan)> {
    let first = setting("USPR_TEST_SEED").unwrap_or(0);
    let count = count * setting("USPR_TEST_SCALE").unwrap_or(1);
    (first..first + count).map(move |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        (seed, draw(&mut || random.u8(..)))
    })
}

/// Each kind of verdict, how often it must occur, and whether this is one.
fn kinds(plan: &Plan, outcome: &Outcome) -> Vec<(&'static str, usize, bool)> {
    use Infeasibility::{Congestion, IntactCongestion, WithinLimits};
    let (constraints, cause) = (&plan.settings.constraints, &outcome.infeasibility);
    let is_optimal = outcome.status == Status::Optimal;
    let is_lowest = is_optimal && plan.settings.max_congestion.is_none();
    let by_bound = is_lowest && outcome.notes.is_empty();
    let solution = outcome.solution.as_ref();
    let in_failure = solution.is_some_and(|s| s.congestion > s.intact_congestion());
    let is_split = constraints.ties == Ties::Split && solution.is_some_and(|s| s.split);
    let least = outcome.changes_lower_bound;
    let over_cap = matches!(cause, Some(IntactCongestion { .. }));
    let over_limit = matches!(cause, Some(Congestion { .. }));
    vec![
        ("ended on its own", 200, true),
        ("optimal by a failure's bound", 15, by_bound && in_failure),
        ("optimal by prices under splitting", 5, by_bound && is_split),
        ("optimal by complete search", 20, is_lowest && !by_bound),
        ("fewest changes", 5, is_optimal && least > Some(0)),
        ("several options", 3, outcome.change_options.len() > 1),
        ("none within limits", 20, *cause == Some(WithinLimits)),
        ("above the intact cap", 3, over_cap),
        ("above the congestion to reach", 3, over_limit),
    ]
}

#[test]
fn enumeration_confirms_every_claim() {
    confirm(plans(600, Plan::draw));
}

#[test]
fn enumeration_confirms_every_claim_with_lans() {
    confirm(plans(800, Plan::draw_with_lans));
}

#[test]
fn enumeration_confirms_every_claim_with_bundles() {
    confirm(plans(600, Plan::draw_with_bundles));
}

fn confirm(plans: impl Iterator<Item = (u64, Plan)>) {
    let (mut counts, mut failed, mut open) = (BTreeMap::new(), Vec::new(), Vec::new());
    for (seed, plan) in plans {
        let (outcome, certificate) = match catch_unwind(AssertUnwindSafe(|| solve(&plan))) {
            Ok(result) => result,
            Err(_) => {
                println!("seed {seed}: {plan:?}");
                failed.push(seed);
                continue;
            }
        };
        if catch_unwind(AssertUnwindSafe(|| judge(&plan, &outcome, &certificate))).is_err() {
            println!("seed {seed}: {plan:?}\n{outcome:?}");
            failed.push(seed);
        }
        if plan.must_end() {
            open.extend(
                matches!(outcome.status, Status::Feasible | Status::Unknown).then_some(seed),
            );
            for (kind, least, is_one) in kinds(&plan, &outcome) {
                counts.entry(kind).or_insert((0, least)).0 += usize::from(is_one);
            }
        }
    }
    println!("reached and required: {counts:?}; open: {open:?}");
    assert!(failed.is_empty(), "false claims under the seeds {failed:?}");
    assert!(open.is_empty(), "no verdict under the seeds {open:?}");
    counts.retain(|_, (count, least)| count < least);
    assert!(counts.is_empty(), "too rare: {counts:?}");
}

#[test]
fn a_run_on_one_thread_repeats() {
    for (seed, mut plan) in plans(60, Plan::draw).filter(|(_, plan)| plan.must_end()) {
        plan.settings.threads = 1;
        let [first, second] = [(); 2].map(|()| {
            let (outcome, _) = solve(&plan);
            // A second objective may be cut off after a second, so its result counts only if not.
            let is_whole = outcome.statistics.seconds < 1.0;
            let found = outcome
                .history
                .iter()
                .map(|at| (at.congestion, at.lower_bound, at.nodes));
            let result = (Vec::from_iter(found), outcome.solution, outcome.notes);
            is_whole.then_some(result)
        });
        if let Some((first, second)) = first.zip(second) {
            assert_eq!(first, second, "seed {seed}");
        }
    }
}
