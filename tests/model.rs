//! The good_lp plug-in and the export.

use std::collections::HashMap;
use std::path::Path;

use uspr::format::{self, ReadOptions};
use uspr::good_lp::{Constraint, constraint, microlp};
use uspr::good_lp::{ProblemVariables, ResolutionError, Solution as _, SolverModel, Variable};
use uspr::model::{DecodeError, ExportFormat, ModelError, ModelOptions, RoutingModel, export};
use uspr::{ArcId, Cuts, Instance, InstanceBuilder, NodeId, PairId, PinnedPath, Solution};

const PAIR: PairId = PairId::new(0);
const A: NodeId = NodeId::new(0);
const B: NodeId = NodeId::new(1);
/// The arc from A to B in [`triangle`].
const DIRECT: ArcId = ArcId::new(0);

/// A thin, fast link from A to B, and a thick, slow detour over C.
fn triangle(demands: impl FnOnce(&mut InstanceBuilder)) -> Instance {
    let mut network = InstanceBuilder::new();
    let [a, b, c] = ["A", "B", "C"].map(|name| network.node(name));
    network.link("AB", a, b, 10).delay(1);
    network.link("AC", a, c, 40).delay(2);
    network.link("CB", c, b, 40).delay(2);
    demands(&mut network);
    network.build().unwrap()
}

fn one_demand() -> Instance {
    triangle(|network| _ = network.demand("D", A, B, 20))
}

fn options(change: impl FnOnce(&mut ModelOptions)) -> ModelOptions {
    let mut options = ModelOptions::default();
    change(&mut options);
    options
}

/// The audited optimum, or `None` if the model is infeasible.
fn solve_with(
    instance: &Instance,
    options: &ModelOptions,
    own: impl FnOnce(&RoutingModel) -> Vec<Constraint>,
) -> Option<Solution> {
    let mut variables = ProblemVariables::new();
    let model = RoutingModel::add(&mut variables, instance, options).unwrap();
    let problem = variables.minimise(model.congestion()).using(microlp);
    let values = match problem
        .with_all(model.constraints().chain(own(&model)))
        .solve()
    {
        Err(ResolutionError::Infeasible) => return None,
        result => result.unwrap(),
    };
    let solution = model.decode(&values).unwrap();
    assert!((values.value(model.congestion()) - solution.congestion.to_f64()).abs() < 1e-6);
    Some(solution)
}

fn optimum(instance: &Instance, options: &ModelOptions) -> String {
    let solution = solve_with(instance, options, |_| Vec::new());
    solution.map_or("infeasible".into(), |found| found.congestion.to_string())
}

#[test]
fn a_sample_of_the_small_cases_has_its_known_optima() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/small");
    let table = std::fs::read_to_string(folder.join("OPTIMA.tsv")).unwrap();
    let cuts = [Cuts::None, Cuts::Subpath, Cuts::Precedence, Cuts::All];
    for (line, cuts) in table
        .lines()
        .skip(1)
        .step_by(4)
        .zip(cuts.into_iter().cycle())
    {
        let fields: Vec<_> = line.split('\t').collect();
        let network = format::read(folder.join(fields[0]), &ReadOptions::default()).unwrap();
        let found = optimum(&network.instance, &options(|options| options.cuts = cuts));
        assert_eq!(found, fields[1], "{} with {cuts:?}", fields[0]);
    }
}

#[test]
fn bounds_on_a_path_hold_with_equality() {
    let bounded = |delay: u64, hops| {
        let demand = |network: &mut InstanceBuilder| {
            network
                .demand("D", A, B, 20)
                .max_delay(delay)
                .max_hops(hops);
        };
        optimum(
            &triangle(demand),
            &options(|options| options.cuts = Cuts::All),
        )
    };
    assert_eq!(bounded(4, 2), "1/2");
    assert_eq!(bounded(3, 2), "2");
    assert_eq!(bounded(4, 1), "2");
    assert_eq!(bounded(0, 2), "infeasible");
}

#[test]
fn the_congestion_is_the_worst_matrix_not_their_sum() {
    let instance = triangle(|network| {
        network.demand("day", A, B, 20);
        network.demand("night", A, B, 30).matrix(1);
    });
    assert_eq!(optimum(&instance, &ModelOptions::default()), "3/4");
}

#[test]
fn an_arc_without_capacity_carries_not_even_a_demand_without_volume() {
    let mut network = InstanceBuilder::new();
    let [a, b] = ["A", "B"].map(|name| network.node(name));
    network.link("dark", a, b, 0);
    network.demand("probe", a, b, 0).max_hops(1);
    let instance = network.build().unwrap();
    assert_eq!(optimum(&instance, &ModelOptions::default()), "infeasible");
}

#[test]
fn a_pinned_path_is_kept() {
    let pin = PinnedPath::new(PAIR, vec![DIRECT]);
    let pinned = options(|options| options.constraints.fixed.push(pin));
    assert_eq!(optimum(&one_demand(), &pinned), "2");
}

#[test]
fn symmetric_weights_tie_the_two_directions() {
    let instance = triangle(|network| {
        network.demand("bulk", A, B, 20);
        network.demand("urgent", B, A, 1).max_hops(1);
    });
    assert_eq!(optimum(&instance, &ModelOptions::default()), "1/2");
    let symmetric = options(|options| options.constraints.symmetric = true);
    assert_eq!(optimum(&instance, &symmetric), "2");
}

#[test]
fn a_narrow_range_of_weights_is_modelled_exactly() {
    let largest = |most| options(|options| options.constraints.max_weight = most);
    let longest = |most| options(|options| options.constraints.max_path_weight = Some(most));
    // The detour needs the weights 3, 1, 1. The direct link needs 1, 1, 1.
    assert_eq!(optimum(&one_demand(), &largest(3)), "1/2");
    assert_eq!(optimum(&one_demand(), &largest(2)), "2");
    assert_eq!(optimum(&one_demand(), &largest(1)), "2");
    assert_eq!(optimum(&one_demand(), &longest(2)), "1/2");
    assert_eq!(optimum(&one_demand(), &longest(1)), "2");
}

#[test]
fn a_small_big_m_loses_routings() {
    let big_m = |value| options(|options| options.big_m = Some(value));
    // Against the detour, the arc from B to A has a reduced weight of at least 3.
    assert_eq!(optimum(&one_demand(), &big_m(3)), "1/2");
    assert_eq!(optimum(&one_demand(), &big_m(2)), "2");
}

#[test]
fn constraints_on_the_handles_shape_the_answer() {
    let instance = one_demand();
    let handles: [fn(&RoutingModel) -> Constraint; 5] = [
        |model| constraint!(model.on_path(PAIR, DIRECT) == 1),
        |model| constraint!(model.in_tree(B, DIRECT).unwrap() == 1),
        |model| constraint!(model.load(DIRECT, 0) == 20),
        |model| constraint!(model.delay(PAIR) <= 3),
        |model| constraint!(model.hops(PAIR) <= 1),
    ];
    for own in handles {
        let solution = solve_with(&instance, &ModelOptions::default(), |model| {
            vec![own(model)]
        });
        assert_eq!(solution.unwrap().routing.path(PAIR), [DIRECT]);
    }
    let integer = options(|options| options.integer_weights = true);
    let solution = solve_with(&instance, &integer, |model| {
        assert_eq!(model.in_tree(A, DIRECT), None);
        vec![constraint!(model.weight(DIRECT) == 5)]
    });
    assert_eq!(solution.unwrap().weights[DIRECT], 5);
}

/// Decodes values that a faulty solver might give: these arcs for each pair, and these weights.
fn decode(instance: &Instance, paths: &[&[usize]], weights: Option<[u32; 6]>) -> DecodeError {
    let mut variables = ProblemVariables::new();
    let options = options(|options| options.integer_weights = weights.is_some());
    let model = RoutingModel::add(&mut variables, instance, &options).unwrap();
    let all = variables.iter_variables_with_def();
    let mut values: HashMap<Variable, u32> = all.map(|(variable, _)| (variable, 0)).collect();
    for (pair, path) in instance.pair_ids().zip(paths) {
        values.extend(
            path.iter()
                .map(|&arc| (model.on_path(pair, ArcId::new(arc)), 1)),
        );
    }
    let variables = instance.arc_ids().map(|arc| model.weight(arc));
    values.extend(variables.zip(weights.into_iter().flatten()));
    model.decode(&values).unwrap_err()
}

#[test]
fn wrong_values_are_never_decoded() {
    let instance = one_demand();
    for arcs in [&[][..], &[2], &[0, 2, 4], &[2, 3]] {
        assert_eq!(
            decode(&instance, &[arcs], None),
            DecodeError::NotAPath(PAIR)
        );
    }
    let shortcut = decode(&instance, &[&[2, 4]], Some([1; 6]));
    assert_eq!(shortcut, DecodeError::OtherPath(PAIR));
    let tie = decode(&instance, &[&[2, 4]], Some([2, 1, 1, 1, 1, 1]));
    let DecodeError::Audit(violations) = tie else {
        panic!("{tie:?}");
    };
    assert!(matches!(
        violations[..],
        [uspr::audit::Violation::Tie { .. }]
    ));

    let crossed = triangle(|network| {
        network.demand("over C", A, B, 1);
        network.demand("over B", A, NodeId::new(2), 1);
    });
    assert_eq!(
        decode(&crossed, &[&[2, 4], &[0, 5]], None),
        DecodeError::NoWeights
    );
}

fn exported(instance: &Instance, options: &ModelOptions, format: ExportFormat) -> String {
    let mut text = Vec::new();
    export(instance, options, format, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn what_cannot_be_modelled_is_refused_before_anything_is_written() {
    let refusal = |change: fn(&mut ModelOptions)| {
        let mut text = Vec::new();
        let result = export(&one_demand(), &options(change), ExportFormat::Lp, &mut text);
        assert!(text.is_empty());
        result.unwrap_err()
    };
    let error = refusal(|options| options.big_m = Some(0));
    assert!(matches!(error, ModelError::BigM(0)));
    let error = refusal(|options| options.constraints.max_weight = 0);
    assert!(matches!(error, ModelError::NoWeightAllowed));
    let error = refusal(|options| options.constraints.max_changes = Some(1));
    assert!(matches!(error, ModelError::MaxChanges));
    let error = refusal(|options| {
        options.constraints.fixed = vec![PinnedPath::new(PAIR, vec![ArcId::new(99)])];
    });
    assert!(matches!(error, ModelError::PinnedPath(PAIR)));
}

#[test]
fn a_failed_write_is_reported() {
    let mut full = &mut [0; 10][..];
    let result = export(
        &one_demand(),
        &ModelOptions::default(),
        ExportFormat::Mps,
        &mut full,
    );
    assert!(matches!(result, Err(ModelError::Io(_))));
}

#[test]
fn names_reach_only_the_comments() {
    let named = |names: [&str; 2]| {
        let mut network = InstanceBuilder::new();
        let [a, b] = names.map(|name| network.node(name));
        network.link(names[0], a, b, 10);
        network.demand(names[1], a, b, 5);
        network.build().unwrap()
    };
    let (plain, odd) = (
        named(["A", "B"]),
        named(["x\nEnd\r\nENDATA", &"é: <=".repeat(200)]),
    );
    for (format, mark) in [(ExportFormat::Lp, '\\'), (ExportFormat::Mps, '*')] {
        let [plain, odd] =
            [&plain, &odd].map(|one| exported(one, &ModelOptions::default(), format));
        assert!(odd.is_ascii() && odd.lines().all(|line| line.len() < 255));
        let is_model = |line: &&str| !line.starts_with(mark);
        assert!(
            plain
                .lines()
                .filter(is_model)
                .eq(odd.lines().filter(is_model))
        );
    }
}

#[test]
fn the_rows_are_the_papers() {
    let instance = triangle(|network| _ = network.demand("D", A, B, 20).max_delay(3));
    let all = options(|options| options.cuts = Cuts::All);
    let text = exported(&instance, &all, ExportFormat::Lp);
    for row in [
        " congestion: L",
        " flow_0_0: + x_0_0 - x_0_1 + x_0_2 - x_0_3 = 1",
        " load_0_0: - L + 2 x_0_0 <= 0",
        " tree_1_0: + u_1_0 + u_1_2 <= 1",
        " link_0_0: + x_0_0 - u_1_0 <= 0",
        " used_1_0: - x_0_0 + u_1_0 <= 0",
        " longer_1_0: + w_0 + u_1_0 - r_1_0 + r_1_1 >= 1",
        " tight_1_0: + w_0 + 6 u_1_0 - r_1_0 + r_1_1 <= 6",
        " 1 <= w_0 <= 65534",
    ] {
        assert!(
            text.lines().any(|line| line == row),
            "no {row:?} in\n{text}"
        );
    }
    // No arc can follow the first arc of the detour within the bound.
    let forbids = |line: &str| line.starts_with(" precedence") && line.ends_with(": + x_0_2 <= 0");
    assert!(text.lines().any(forbids), "{text}");
}
