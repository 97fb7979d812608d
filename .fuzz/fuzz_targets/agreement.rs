//! Branch-and-cut, the dynamic program and enumeration give one optimum.

#![no_main]

#[path = "../../tests/common/mod.rs"]
pub mod common;

use common::{Case, enumeration};
use uspr::{Cuts, LpUse, Method, Settings, Status};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut bytes = data.iter().copied();
    let mut next = || bytes.next().unwrap_or(0);
    let mut settings = Settings::default();
    settings.threads = 1;
    settings.seed = next().into();
    settings.cuts =
        [Cuts::None, Cuts::Subpath, Cuts::Precedence, Cuts::All][usize::from(next() % 4)];
    settings.lp = [LpUse::Auto, LpUse::Always][usize::from(next() % 2)];
    let case = Case::draw(&mut next);
    let instance = case.instance();
    settings.constraints = case.constraints();

    let expected =
        enumeration::optimum(&instance, &settings.constraints).map(|best| best.congestion);
    let status = expected.map_or(Status::Infeasible, |_| Status::Optimal);
    for method in [Method::BranchAndCut, Method::Auto, Method::TreeDp] {
        settings.method = method;
        let outcome = uspr::solve(&instance, &settings).unwrap();
        assert_eq!(
            (outcome.status, outcome.solution.map(|best| best.congestion)),
            (status, expected),
            "{method:?} on {case:?}: {:?} {:?}",
            outcome.notes,
            outcome.cross_checks,
        );
    }
});
