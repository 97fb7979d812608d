use std::collections::HashMap;

use good_lp::microlp;

use super::*;
use crate::model::point::Fit;
use crate::{audit, format};

fn honest(milp: &Milp) -> Answer {
    milp.solve_with(microlp)
}

/// Solves the model under another M.
fn under(big_m: u64) -> impl Fn(&Milp) -> Answer {
    move |milp| {
        let mut other = milp.clone();
        other.options.big_m = Some(big_m);
        honest(&other)
    }
}

fn edited(edit: impl Fn(&mut f64, &mut Option<HashMap<String, f64>>)) -> impl Fn(&Milp) -> Answer {
    move |milp| {
        let mut answer = honest(milp);
        if let Answer::Optimal(objective, values) = &mut answer {
            edit(objective, values);
        }
        answer
    }
}

fn with_m(big_m: u64) -> Options {
    Options {
        big_m: Some(big_m),
        ..Options::default()
    }
}

fn first_disagreement(options: &Options, solver: impl Fn(&Milp) -> Answer) -> Trial {
    let mut trials = (0..200).map(|seed| Trial::run(seed, options, &solver).unwrap());
    let found = trials.find(|trial| trial.verdict.is_disagreement());
    found.expect("some seed shows it")
}

#[track_caller]
fn is_found(options: &Options, solver: impl Fn(&Milp) -> Answer, verdict: Verdict, reason: &str) {
    let trial = first_disagreement(options, solver);
    assert_eq!(trial.verdict, verdict, "{}", trial.explanation);
    assert!(trial.explanation.contains(reason), "{}", trial.explanation);
}

#[test]
fn a_right_solver_agrees_and_a_seed_repeats() {
    for seed in 0..5 {
        let mut models = Vec::new();
        for _ in 0..2 {
            let trial = Trial::run(seed, &Options::default(), |milp| {
                models.push(milp.to_mps());
                honest(milp)
            });
            assert_eq!(trial.unwrap().verdict, Verdict::Agrees);
        }
        assert_eq!(models[0], models[1]);
    }
}

#[test]
fn each_kind_of_fault_is_named() {
    let options = &Options::default();
    let infeasible = |_: &Milp| Answer::Infeasible;
    is_found(options, infeasible, Verdict::FalseInfeasible, "exactly");
    let high = edited(|objective, values| (*objective, *values) = (*objective * 1.001, None));
    is_found(options, high, Verdict::MissedOptimum, "exactly");
    let low = edited(|objective, values| (*objective, *values) = (*objective * 0.999, None));
    is_found(options, low, Verdict::InvalidSolution, "cannot account");
    let apart = edited(|objective, _| *objective *= 0.999);
    is_found(options, apart, Verdict::InvalidSolution, "its own L");
    let nan = edited(|objective, _| *objective = f64::NAN);
    is_found(options, nan, Verdict::InvalidSolution, "no finite number");
    let failed = |_: &Milp| Answer::Failed("no licence".into());
    is_found(options, failed, Verdict::Failed, "no licence");
    let crash = |milp: &Milp| {
        milp.solve_with(|_| -> good_lp::solvers::microlp::MicroLpProblem { panic!("a fault") })
    };
    is_found(options, crash, Verdict::Failed, "panicked");
}

#[test]
fn a_point_is_checked_even_if_its_objective_is_right() {
    for (name, value, reason) in [
        ("w_0", 0.0, "w_0 is 0, outside"),
        ("w_0", f64::NAN, "w_0 is NaN, outside"),
        ("x_0_0", 0.5, "no integer"),
        ("w_0", 60_000.0, "row tight_"),
    ] {
        let solver = edited(|_, values| _ = values.as_mut().unwrap().insert(name.into(), value));
        is_found(
            &Options::default(),
            solver,
            Verdict::InvalidSolution,
            reason,
        );
    }
}

#[test]
fn the_same_answer_is_a_fault_or_not_by_the_m_of_the_model() {
    is_found(&with_m(1), under(1), Verdict::SmallM, "no weights that fit");
    let trial = first_disagreement(&Options::default(), under(1));
    assert!(trial.verdict.is_fault(), "{}", trial.explanation);

    let low = || edited(|objective, values| (*objective, *values) = (*objective * 0.9, None));
    is_found(&with_m(100_000), low(), Verdict::LargeM, "can account");
    is_found(&with_m(100), low(), Verdict::InvalidSolution, "cannot");
}

/// Leaves out the rows with M, as a solver does in effect once M times its tolerance is large.
fn without_tight_rows(milp: &Milp) -> Answer {
    use good_lp::{Solution, SolverModel};
    let (variables, model) = milp.model();
    let rows = model.constraints();
    let rows = rows.filter(|row| !row.name().is_some_and(|name| name.starts_with("tight")));
    let problem = variables.minimise(model.congestion()).using(microlp);
    let Ok(solution) = problem.with_all(rows).solve() else {
        return Answer::Infeasible;
    };
    let values = model.columns().map(|(name, at)| (name, solution.value(at)));
    Answer::Optimal(solution.value(model.congestion()), Some(values.collect()))
}

#[test]
fn paths_without_weights_are_a_fault_unless_m_is_large() {
    let options = Options::default();
    is_found(
        &options,
        without_tight_rows,
        Verdict::InvalidSolution,
        "row tight_",
    );
    let options = with_m(1 << 40);
    is_found(
        &options,
        without_tight_rows,
        Verdict::LargeM,
        "no weights allow",
    );
}

#[test]
fn bad_options_and_stray_columns_are_errors() {
    let error = |options: &Options, solver: &dyn Fn(&Milp) -> Answer| {
        Trial::run(0, options, solver).unwrap_err().to_string()
    };
    assert!(error(&with_m(0), &honest).contains("M is 0"));
    let options = Options {
        tolerance: f64::NAN,
        ..Options::default()
    };
    assert!(error(&options, &honest).contains("tolerance"));
    let stray = |_: &Milp| Answer::Optimal(1.0, Some([("C0".into(), 1.0)].into()));
    assert!(error(&Options::default(), &stray).contains("`C0`"));
}

#[test]
fn no_point_is_confirmed_below_the_congestion_of_its_paths() {
    let mut checked = false;
    let solver = |milp: &Milp| {
        let (_, model) = milp.model();
        let Answer::Optimal(_, Some(values)) = honest(milp) else {
            panic!("the instance has a solution");
        };
        let values = Vec::from_iter(model.columns().map(|(name, _)| values[&name]));
        let mut solution = model.decode(&model.by_variable(&values)).unwrap();
        assert!(matches!(model.fit(&solution), Fit::Point(_)));
        let (above, below) = (
            solution.congestion.numerator(),
            solution.congestion.denominator(),
        );
        solution.congestion = crate::Ratio::new(above * 1_000_000 - 1, below * 1_000_000).unwrap();
        checked = matches!(model.fit(&solution), Fit::Unknown);
        Answer::Stopped
    };
    Trial::run(0, &Options::default(), solver).unwrap();
    assert!(checked);
}

#[test]
fn a_fault_shrinks_to_its_cause_and_is_saved_with_a_certificate() {
    let solver = |milp: &Milp| match milp.to_mps().contains(" L delay_") {
        true => Answer::Infeasible,
        false => honest(milp),
    };
    let trial = first_disagreement(&Options::default(), solver);
    let small = trial.shrink(solver).unwrap();
    assert_eq!(small.verdict, Verdict::FalseInfeasible);

    let folder = tempfile::tempdir().unwrap();
    small.save(&folder).unwrap();
    let text = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let network = format::read(folder.path().join("network.txt"), &Default::default());
    let instance = network.unwrap().instance;
    assert_eq!(instance.demands().len(), 1);
    assert_eq!(instance.links().len() + 1, instance.nodes().len());
    let certificate = text("certificate.txt");
    let proved = audit::check(&instance, &Default::default(), &[], certificate.as_bytes());
    assert_eq!(proved.unwrap().lower_bound, small.optimum());
    assert!(text("model.mps").contains(" L delay_0\n"));
    assert!(text("optimum.sol").starts_with("L 1\n"));
    assert!(text("README.txt").starts_with("false-infeasible: the solver says infeasible"));
}
