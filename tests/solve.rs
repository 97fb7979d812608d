//! `solve` through the library: known optima, causes of infeasibility, limits and extension points.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use uspr::format::{self, ReadOptions};
use uspr::generate::{Spec, Topology, generate};
use uspr::{
    ArcId, Cut, Cuts, Infeasibility, Instance, InstanceBuilder, LazyConstraint, Literal, LpUse,
    Method, NodeId, Observer, Outcome, PinnedPath, Point, Progress, Ratio, Routing, Separator,
    Settings, SolveError, Status, audit,
};

fn read(path: &str) -> Instance {
    format::read(
        format!("{}/{path}", env!("CARGO_MANIFEST_DIR")),
        &ReadOptions::default(),
    )
    .unwrap()
    .instance
}

fn one_thread() -> Settings {
    let mut settings = Settings::default();
    (settings.threads, settings.time_limit) = (1, Duration::from_secs(600));
    settings
}

fn solve(instance: &Instance, settings: &Settings) -> Outcome {
    let outcome = uspr::solve(instance, settings).unwrap();
    assert!(!outcome.disagreed(), "{:?}", outcome.cross_checks);
    outcome
}

fn optimum(outcome: &Outcome) -> String {
    match outcome.status {
        Status::Optimal => outcome.lower_bound.to_string(),
        Status::Infeasible => "infeasible".into(),
        status => panic!("{status:?}: {:?}", outcome.notes),
    }
}

/// A to D over B (capacity 10, delay 1 + 1) or over C (capacity 20, delay 5 + 5), and S before A.
fn diamond(demands: impl FnOnce(&mut InstanceBuilder, [NodeId; 5])) -> Instance {
    let mut builder = InstanceBuilder::new();
    let [a, b, c, d, s] = ["A", "B", "C", "D", "S"].map(|name| builder.node(name));
    for (name, from, to, capacity, delay) in [
        ("AB", a, b, 10, 1),
        ("BD", b, d, 10, 1),
        ("AC", a, c, 20, 5),
        ("CD", c, d, 20, 5),
        ("SA", s, a, 100, 1),
    ] {
        builder.link(name, from, to, capacity).delay(delay);
    }
    demands(&mut builder, [a, b, c, d, s]);
    builder.build().unwrap()
}

fn pin(instance: &Instance, demand: usize, arcs: &[usize]) -> PinnedPath {
    PinnedPath::new(
        instance.demands()[demand].pair,
        arcs.iter().map(|&arc| ArcId::new(arc)).collect(),
    )
}

#[test]
fn the_small_cases_have_their_known_optima_under_every_lp_setting() {
    let table = include_str!("data/small/OPTIMA.tsv");
    let mut lps = 0;
    for row in table.lines().skip(1) {
        let [file, expected, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let instance = read(&format!("tests/data/small/{file}"));
        assert_eq!(
            optimum(&solve(&instance, &Settings::default())),
            expected,
            "{file}"
        );
        for cuts in [Cuts::None, Cuts::Subpath, Cuts::Precedence, Cuts::All] {
            let mut settings = one_thread();
            (settings.lp, settings.cuts) = (LpUse::Always, cuts);
            let outcome = solve(&instance, &settings);
            assert_eq!(optimum(&outcome), expected, "{file} with {cuts:?}");
            lps += outcome.statistics.lps;
        }
    }
    assert!(lps > 100, "only {lps} LPs ran");
}

#[test]
fn one_thread_and_one_seed_repeat_exactly() {
    let instance = read("instances/backbone.txt");
    let [first, second] = [(); 2].map(|()| solve(&instance, &one_thread()));
    assert_eq!(first.status, Status::Optimal);
    assert_eq!(
        (first.solution, first.statistics.nodes),
        (second.solution, second.statistics.nodes)
    );
}

#[test]
fn a_bound_is_met_exactly_and_counts_the_delay_of_a_folded_leaf() {
    let with_bound = |bound: u64| {
        diamond(|builder, [.., d, s]| {
            builder.demand("x", s, d, 10).max_delay(bound);
        })
    };
    assert_eq!(optimum(&solve(&with_bound(11), &one_thread())), "1/2");
    assert_eq!(optimum(&solve(&with_bound(10), &one_thread())), "1");
    let cause = solve(&with_bound(2), &one_thread()).infeasibility;
    assert!(
        matches!(
            cause,
            Some(Infeasibility::DelayBound {
                bound: 2,
                least: 3,
                ..
            })
        ),
        "{cause:?}"
    );
}

#[test]
fn too_few_hops_and_a_missing_connection_are_named() {
    let hops = diamond(|builder, [.., d, s]| {
        builder.demand("x", s, d, 1).max_hops(2);
    });
    let cause = solve(&hops, &one_thread()).infeasibility;
    assert!(
        matches!(
            cause,
            Some(Infeasibility::HopLimit {
                limit: 2,
                fewest: 3,
                ..
            })
        ),
        "{cause:?}"
    );

    let island = diamond(|builder, [a, b, ..]| {
        let far = builder.node("far");
        builder.link("dark", a, far, 0).delay(1);
        builder.demand("near", a, b, 1);
        builder.demand("far", b, far, 1);
    });
    let cause = solve(&island, &one_thread()).infeasibility;
    assert!(
        matches!(cause, Some(Infeasibility::Disconnected { demand, .. }) if demand.index() == 1),
        "{cause:?}"
    );
}

#[test]
fn bounds_that_exclude_each_other_are_cut_down_to_a_minimal_set() {
    let instance = diamond(|builder, [a, b, c, d, s]| {
        builder.link("AD", a, d, 10).delay(9);
        builder.demand("bystander", c, b, 1).max_hops(2);
        builder.demand("fast", a, d, 1).max_delay(2);
        builder.demand("free", d, s, 1);
        builder.demand("short", s, d, 1).max_hops(2);
    });
    let Some(Infeasibility::Incompatible {
        demands, minimal, ..
    }) = solve(&instance, &one_thread()).infeasibility
    else {
        panic!()
    };
    let names: Vec<_> = demands
        .iter()
        .map(|&demand| instance[demand].name.as_str())
        .collect();
    assert_eq!((names, minimal), (vec!["fast", "short"], true));
}

#[test]
fn pinned_paths_are_kept_or_their_fault_is_named_and_certified() {
    let instance = diamond(|builder, [a, .., d, s]| {
        builder.demand("inner", a, d, 4);
        builder.demand("outer", s, d, 6);
        builder.demand("back", d, a, 1).max_delay(2);
    });
    let folder = tempfile::tempdir().unwrap();
    let run = |fixed: Vec<PinnedPath>| {
        let mut settings = one_thread();
        (settings.constraints.fixed, settings.certificate) =
            (fixed, Some(folder.path().join("proof")));
        let outcome = solve(&instance, &settings);
        let proof = std::fs::read(folder.path().join("proof")).unwrap();
        let proved = audit::check(&instance, &settings.constraints, &[], &proof[..]).unwrap();
        assert_eq!(
            proved
                .lower_bound
                .map_or("infeasible".into(), |bound| bound.to_string()),
            optimum(&outcome)
        );
        outcome
    };
    assert_eq!(optimum(&run(vec![])), "1/2");
    assert_eq!(optimum(&run(vec![pin(&instance, 0, &[0, 2])])), "1");
    let cause = run(vec![
        pin(&instance, 0, &[0, 2]),
        pin(&instance, 1, &[8, 4, 6]),
    ])
    .infeasibility;
    assert!(
        matches!(&cause, Some(Infeasibility::PinnedPathsConflict { paths, .. }) if paths.len() == 2),
        "{cause:?}"
    );
    let cause = run(vec![pin(&instance, 2, &[7, 5])]).infeasibility;
    assert!(
        matches!(cause, Some(Infeasibility::PinnedPathInvalid { demand, .. }) if demand.index() == 2),
        "{cause:?}"
    );
}

#[test]
fn a_range_that_is_too_small_is_named_or_searched_completely() {
    let mut settings = one_thread();
    settings.constraints.max_weight = 1;
    let tied = diamond(|builder, [a, .., d, _]| {
        builder.demand("x", a, d, 10);
    });
    let outcome = solve(&tied, &settings);
    assert_eq!(outcome.infeasibility, Some(Infeasibility::WithinLimits));
    // The dynamic program does not search the weights, so it proves nothing about the range.
    let mut by_routings = settings.clone();
    by_routings.method = Method::TreeDp;
    let outcome = solve(&tied, &by_routings);
    assert_eq!(
        (outcome.status, outcome.lower_bound.to_string()),
        (Status::Unknown, "1/2".into())
    );
    assert!(
        outcome
            .notes
            .iter()
            .any(|note| note.contains("weight range")),
        "{:?}",
        outcome.notes
    );

    let direct = diamond(|builder, [a, .., d, _]| {
        builder.link("AD", a, d, 5).delay(1);
        builder.demand("x", a, d, 10);
    });
    let outcome = solve(&direct, &settings);
    assert_eq!(
        (outcome.status, outcome.lower_bound.to_string()),
        (Status::Optimal, "2".into())
    );
    assert!(outcome.notes[0].contains("only of the bound 0.500000"));
    assert_eq!(outcome.solution.unwrap().congestion.to_string(), "2");
    let outcome = solve(&direct, &by_routings);
    assert!(
        outcome
            .notes
            .iter()
            .any(|note| note.contains("weight range")),
        "{:?}",
        outcome.notes
    );
}

#[test]
fn no_time_gives_no_verdict() {
    let mut settings = one_thread();
    settings.time_limit = Duration::ZERO;
    let outcome = solve(&read("instances/backbone.txt"), &settings);
    assert_eq!(
        (outcome.status, &outcome.notes[..]),
        (
            Status::Unknown,
            &[
                "the time limit was reached".to_string(),
                "no proof was checked: the run ended first".to_string()
            ][..]
        )
    );
}

#[test]
fn an_observer_sees_progress_and_can_cancel() {
    #[derive(Default)]
    struct UntilFirstAnswer(AtomicBool, Mutex<Vec<Ratio>>);

    impl Observer for UntilFirstAnswer {
        fn progress(&self, progress: &Progress) {
            self.0
                .fetch_or(progress.congestion.is_some(), Ordering::Relaxed);
            self.1.lock().unwrap().extend(progress.congestion);
        }

        fn cancelled(&self) -> bool {
            self.0.load(Ordering::Relaxed)
        }
    }

    // The weight search alone cannot close this case, so only the observer ends the run.
    let (mut settings, observer) = (one_thread(), Arc::new(UntilFirstAnswer::default()));
    settings.method = Method::LocalSearch;
    settings.observer = Some(observer.clone());
    let outcome = solve(&read("tests/data/small/case-00.txt"), &settings);
    assert_eq!(
        (outcome.status, &outcome.notes[..]),
        (
            Status::Feasible,
            &[
                "the run was interrupted".to_string(),
                "no proof was checked: the run ended first".to_string()
            ][..]
        )
    );
    assert_eq!(
        observer.1.lock().unwrap().last(),
        Some(&outcome.solution.unwrap().congestion)
    );
}

/// Keeps the first pair away from a node, as a lazy constraint or as a separator.
struct Avoid(NodeId);

impl Avoid {
    fn cut(&self, instance: &Instance) -> Cut {
        let pair = &instance.pairs()[0];
        Cut::clause([!Literal::visits(pair.source, pair.target, self.0)])
    }
}

impl LazyConstraint for Avoid {
    fn check(&self, instance: &Instance, routing: &Routing) -> Option<Cut> {
        routing
            .paths()
            .next()?
            .iter()
            .any(|&arc| instance[arc].to == self.0)
            .then(|| self.cut(instance))
    }
}

impl Separator for Avoid {
    fn name(&self) -> &str {
        "avoid"
    }

    fn separate(&self, instance: &Instance, _: &Point) -> Vec<Cut> {
        vec![self.cut(instance)]
    }
}

#[test]
fn a_users_constraint_binds_every_method_that_accepts_it_and_rules_out_a_certificate() {
    let instance = diamond(|builder, [.., d, s]| {
        builder.demand("x", s, d, 10);
    });
    let avoid = |name| Arc::new(Avoid(instance.find_node(name).unwrap()));
    let refusal = |settings: &Settings| uspr::solve(&instance, settings).unwrap_err().to_string();
    let (mut lazy, mut separated) = (one_thread(), one_thread());
    lazy.lazy_constraints.push(avoid("C"));
    separated.separators.push(avoid("C"));
    for mut settings in [lazy, separated] {
        // Without the constraint, the optimum is 1/2, over C.
        for (method, threads) in itertools::iproduct!([Method::Auto, Method::BranchAndCut], [1, 2])
        {
            let mut settings = settings.clone();
            (settings.method, settings.threads) = (method, threads);
            assert_eq!(optimum(&solve(&instance, &settings)), "1", "{method:?}");
            settings.lazy_constraints.push(avoid("B"));
            let cause = solve(&instance, &settings).infeasibility;
            assert_eq!(cause, Some(Infeasibility::UserConstraints), "{method:?}");
        }

        // The weight search is not steered by a constraint, but never reports what it rejects.
        let mut local = one_thread();
        (local.method, local.time_limit) = (Method::LocalSearch, Duration::from_secs(1));
        let found = |settings: &Settings| {
            let solution = solve(&instance, settings).solution;
            solution.map(|solution| solution.congestion.to_string())
        };
        assert_eq!(found(&local).as_deref(), Some("1/2"));
        local.lazy_constraints = settings.lazy_constraints.clone();
        local.separators = settings.separators.clone();
        assert!(matches!(found(&local).as_deref(), None | Some("1")));

        for method in [Method::Compact, Method::Iterative, Method::TreeDp] {
            settings.method = method;
            assert!(
                refusal(&settings).contains("lazy constraints need the method"),
                "{method:?}"
            );
        }
        (settings.method, settings.certificate) = (Method::Auto, Some("unwritten".into()));
        assert!(refusal(&settings).contains("certificate cannot cover"));
    }
}

#[test]
fn a_certificate_that_cannot_be_written_does_not_lose_the_answer() {
    let (folder, mut settings) = (tempfile::tempdir().unwrap(), one_thread());
    settings.certificate = Some(folder.path().join("missing/proof"));
    let Err(SolveError::Certificate {
        source, outcome, ..
    }) = uspr::solve(&read("instances/no-weights.txt"), &settings)
    else {
        panic!()
    };
    assert_eq!(
        (source.kind(), outcome.status),
        (std::io::ErrorKind::NotFound, Status::Optimal)
    );
}

#[test]
fn a_network_without_demands_is_optimal_at_zero() {
    for instance in [diamond(|_, _| {}), InstanceBuilder::new().build().unwrap()] {
        assert_eq!(optimum(&solve(&instance, &Settings::default())), "0");
    }
}

#[test]
fn weights_outside_the_core_stay_as_they_are_today() {
    let instance = diamond(|builder, [.., d, s]| _ = builder.demand("SD", s, d, 15));
    let mut settings = one_thread();
    settings.constraints.current = Some(vec![7; 10].into());
    let outcome = solve(&instance, &settings);
    assert_eq!(optimum(&outcome), "3/4");
    let weights = outcome.solution.unwrap().weights;
    assert_eq!(weights.as_slice()[8..], [7, 7]);
    assert_eq!(weights.as_slice().iter().filter(|&&w| w != 7).count(), 1);
}

#[test]
fn new_weights_stay_near_the_scale_of_todays() {
    let instance = generate(&Spec::new(Topology::Geographic { nodes: 30 })).unwrap();
    let mut settings = one_thread();
    settings.constraints.current = Some(vec![10; instance.arcs().len()].into());
    settings.gap = "0.2".parse().unwrap();
    let weights = solve(&instance, &settings).solution.unwrap().weights;
    assert!(weights.as_slice().iter().all(|&w| w < 1000), "{weights:?}");
}
