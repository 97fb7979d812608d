//! Today's weights beside the reported ones, and where today's are better.

use itertools::Itertools;
use serde::Serialize;

use super::document::{Column, Document};
use super::loads::LoadView;
use super::names::{InputNames, NamedArc, NamedScenario};
use super::numbers::significant;
use crate::audit::{Violation, WorstFailure};
use crate::network::{Instance, Ratio, Scenario, Ties};

/// Congestions that do not fit a [`Ratio`] count as equal within this share.
const FLOAT_NOISE: f64 = 1e-12;

#[derive(Serialize)]
struct Summary<'a> {
    congestion: f64,
    congestion_exact: Option<Ratio>,
    intact_congestion: f64,
    worst_link_failure: Option<NamedWorstFailure<'a>>,
    mean_delay: Option<f64>,
    split: bool,
    ties: usize,
    other_violations: usize,
}

#[derive(Serialize)]
struct NamedWorstFailure<'a> {
    failure: NamedScenario<'a>,
    congestion: f64,
    congestion_exact: Ratio,
}

impl<'a> Summary<'a> {
    fn new(loads: &LoadView<'a>, failure: Option<&'a WorstFailure>) -> Self {
        let is_other = |violation: &&Violation| !matches!(violation, Violation::Tie { .. });
        Self {
            congestion: loads.congestion,
            congestion_exact: loads.congestion_exact,
            intact_congestion: loads.intact_congestion,
            worst_link_failure: failure.map(|worst| NamedWorstFailure {
                failure: InputNames(loads.instance).scenario(&worst.scenario),
                congestion: worst.congestion.to_f64(),
                congestion_exact: worst.congestion,
            }),
            mean_delay: loads.mean_delay,
            split: loads.split,
            ties: loads.tied.len(),
            other_violations: loads.violations().iter().filter(is_other).count(),
        }
    }
}

#[derive(Serialize)]
struct Change<'a> {
    #[serde(flatten)]
    arc: NamedArc<'a>,
    before: u32,
    after: u32,
}

/// The current weights beside the reported ones, where there are any.
#[derive(Serialize)]
pub(super) struct Comparison<'a> {
    before: Summary<'a>,
    after: Option<Summary<'a>>,
    /// Each way in which the reported weights are worse, with the option that helps.
    worse: Vec<String>,
    /// The demands whose one path became another. Tied ones had no one path, and do not count.
    moved_demands: Option<usize>,
    changes: Vec<Change<'a>>,
    #[serde(skip)]
    survives: bool,
}

impl<'a> Comparison<'a> {
    /// `failures` are the worst link failures before and after.
    pub fn new(
        before: &LoadView<'a>,
        after: Option<&LoadView<'a>>,
        failures: Option<[&'a WorstFailure; 2]>,
    ) -> Self {
        let instance = before.instance;
        let moved = |after: &LoadView| {
            let paths = before.routing.paths().zip(after.routing.paths());
            let mut moved = paths.map(|(old, new)| old != new).collect_vec();
            for pair in before.tied.iter().chain(&after.tied) {
                moved[pair.index()] = false;
            }
            let demands = instance.demands().iter();
            demands.filter(|demand| moved[demand.pair.index()]).count()
        };
        let change = |arc| {
            Some(Change {
                arc: InputNames(instance).arc(arc),
                before: before.weights[arc],
                after: after?.weights[arc],
            })
        };
        let changes = instance.arc_ids().filter_map(change);
        Self {
            before: Summary::new(before, failures.map(|both| both[0])),
            after: after.map(|after| Summary::new(after, failures.map(|both| both[1]))),
            worse: after.map_or(Vec::new(), |after| worse(instance, before, after, failures)),
            moved_demands: after.map(moved),
            changes: changes.filter(|arc| arc.before != arc.after).collect(),
            survives: before.survives,
        }
    }

    pub fn add_summary(&self, document: &mut Document) {
        document.list_first("Worse than today's weights", self.worse.clone());
        let sides = || std::iter::once(&self.before).chain(&self.after);
        let mut rows = Vec::new();
        let mut row = |name: &str, cell: fn(&Summary) -> Option<String>| {
            let cells = std::iter::once(Some(name.into())).chain(sides().map(cell));
            rows.extend(cells.collect::<Option<Vec<_>>>());
        };
        let congestion = match (self.survives, sides().any(|side| side.split)) {
            (true, _) => "Congestion, worst state",
            (false, true) => "Congestion, ties split",
            (false, false) => "Congestion",
        };
        row(congestion, |side| Some(significant(side.congestion, 6)));
        if self.survives {
            row("Congestion, intact", |side| {
                Some(significant(side.intact_congestion, 6))
            });
        }
        row("Worst link failure, ties split", |side| {
            let worst = side.worst_link_failure.as_ref()?;
            let congestion = significant(worst.congestion, 6);
            Some(format!("{congestion} ({})", worst.failure.name))
        });
        row("Mean delay", |side| Some(significant(side.mean_delay?, 4)));
        row("Node pairs with ties", |side| Some(side.ties.to_string()));
        row("Other violations", |side| {
            Some(side.other_violations.to_string())
        });
        let mut columns = vec![Column::text(""), Column::number("Before")];
        if let Some(moved) = self.moved_demands {
            columns.push(Column::number("After"));
            let counts = [
                ("Weights changed", self.changes.len()),
                ("Demands moved, ties aside", moved),
            ];
            rows.extend(counts.map(|(name, n)| vec![name.into(), String::new(), n.to_string()]));
        }
        document.table("Before and after", columns, rows);
    }

    pub fn change_count(&self) -> usize {
        self.changes.len()
    }

    pub fn add_changes(&self, document: &mut Document, most: usize) {
        let mut columns = ["Link", "From", "To"].map(Column::text).to_vec();
        columns.extend(["Before", "After"].map(Column::number));
        let rows = self.changes.iter().take(most).map(|change| {
            let weights = [change.before, change.after].map(|weight| weight.to_string());
            [change.arc.cells(), weights.to_vec()].concat()
        });
        let title = match self.changes.len() {
            all if all > most => format!("Changed weights: the first {most} of {all}"),
            _ => "Changed weights".into(),
        };
        document.table(&title, columns, rows.collect());
    }
}

/// `from 0.5 to 0.7`, if the congestion rises.
fn rise(before: (f64, Option<Ratio>), after: (f64, Option<Ratio>)) -> Option<String> {
    let rises = match before.1.zip(after.1) {
        Some((before, after)) => after > before,
        None => after.0 > before.0 * (1.0 + FLOAT_NOISE),
    };
    let texts = [6, 15].map(|digits| [before.0, after.0].map(|value| significant(value, digits)));
    let [from, to] = &texts[usize::from(texts[0][0] == texts[0][1])];
    rises.then(|| format!("from {from} to {to}"))
}

/// A sentence for each congestion that rises, which ends with what helps.
fn worse(
    instance: &Instance,
    before: &LoadView,
    after: &LoadView,
    failures: Option<[&WorstFailure; 2]>,
) -> Vec<String> {
    let states = before.audit.map_or(&[][..], |audit| &audit.states);
    let is_tie = |violation: &Violation| matches!(violation.cause(), Violation::Tie { .. });
    let forbids_ties = before.audit.is_some_and(|audit| audit.ties == Ties::Forbid);
    let split = (forbids_ties && before.violations().iter().any(is_tie))
        .then_some("today's weights split traffic over ties, which `solve --ties split` allows");
    let invalid = (!before.violations().iter().all(is_tie))
        .then_some("today's weights break constraints, which `uspr verify` lists");
    let advise = |what: String, option: Option<&str>| {
        let mut advice = option.into_iter().chain(split).chain(invalid).join("; ");
        if advice.is_empty() {
            advice =
                "today's weights are valid, and `solve --max-changes N` starts from them".into();
        }
        format!("{what}: {advice}")
    };

    let mut sentences = Vec::new();
    let intact = |loads: &LoadView| (loads.intact_congestion, loads.intact_exact);
    if let Some(rise) = rise(intact(before), intact(after)) {
        let decimal = significant(before.intact_congestion, 6);
        let fraction = (before.intact_exact).filter(|&exact| decimal.parse() != Ok(exact));
        let today = fraction.map_or(decimal, |exact| exact.to_string());
        let cap = format!("`solve --max-intact {today}` caps it");
        let what = format!("the intact network's congestion rises {rise}");
        sentences.push(advise(what, before.survives.then_some(&cap)));
    }
    let overall = |loads: &LoadView| (loads.congestion, loads.congestion_exact);
    let worst = after.worst_scenario();
    if let Some((rise, scenario)) = rise(overall(before), overall(after)).zip(worst) {
        let failure = scenario.describe(instance);
        let what = format!("the worst state's congestion rises {rise}, when {failure} fails");
        sentences.push(advise(what, None));
    }
    let level = |worst: &WorstFailure| (worst.congestion.to_f64(), Some(worst.congestion));
    if let Some([old, new]) = failures
        && let Some(rise) = rise(level(old), level(new))
        && (sentences.is_empty() || worst != Some(&new.scenario))
    {
        let failure = new.scenario.describe(instance);
        let what =
            format!("the worst link failure's congestion rises {rise}, when {failure} fails");
        let has_links = (states.iter()).any(|state| matches!(state.scenario, Scenario::Link(_)));
        sentences.push(match has_links {
            true if split.or(invalid).is_none() && worst != Some(&new.scenario) => {
                format!("{what}: `solve --survive links` alone counts only link failures")
            }
            true => advise(what, None),
            false => advise(what, Some("`solve --survive links` plans for failures")),
        });
    }
    sentences
}
