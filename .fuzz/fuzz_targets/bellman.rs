//! Unique shortest paths obey Bellman's principle and have weights. Conflicting paths have none.

#![no_main]

#[path = "../../tests/common/mod.rs"]
pub mod common;

use common::Case;
use common::enumeration::{allowed_paths, obeys_bellman, weights_for};
use uspr::{Constraints, Instance, PinnedPath, Routing, audit};

/// The routing that the weights found for `routing` induce, if any are found.
fn realised(instance: &Instance, constraints: &Constraints, routing: &Routing) -> Option<Routing> {
    let pin = |pair| PinnedPath::new(pair, routing.path(pair).to_vec());
    let pins: Vec<_> = instance.pair_ids().map(pin).collect();
    let weights = weights_for(instance, constraints.symmetric, &pins)?;
    let solution = audit::solution(instance, constraints, &weights);
    Some(solution.expect("the weights found pass the audit").routing)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut bytes = data.iter().copied();
    let mut next = || bytes.next().unwrap_or(0);
    let case = Case::draw(&mut next);
    let instance = case.instance();
    let mut constraints = case.constraints();
    constraints.fixed.clear();

    let mut weights = Vec::new();
    for arc in instance.arcs() {
        let mirrored = arc.reverse.filter(|_| case.symmetric);
        let mirrored = mirrored.and_then(|reverse| weights.get(reverse.index()).copied());
        weights.push(mirrored.unwrap_or_else(|| u32::from(next()) + 1));
    }
    if let Ok(solution) = audit::solution(&instance, &constraints, &weights.into()) {
        assert!(obeys_bellman(&instance, &solution.routing), "{case:?}");
        let again = realised(&instance, &constraints, &solution.routing);
        assert_eq!(again, Some(solution.routing), "{case:?}");
    }

    let any_path = |pair| {
        let mut paths = allowed_paths(&instance, &constraints, pair);
        let index = usize::from(next()).checked_rem(paths.len())?;
        Some(paths.swap_remove(index))
    };
    if let Some(routing) = instance
        .pair_ids()
        .map(any_path)
        .collect::<Option<Routing>>()
        && let Some(again) = realised(&instance, &constraints, &routing)
    {
        assert!(obeys_bellman(&instance, &routing), "{case:?}");
        assert_eq!(again, routing, "{case:?}");
    }
});
