//! The report of a rollout, and the configuration of its steps.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::config::{ConfigError, ConfigOptions, RouterConfig, router_configs};
use super::document::{Column, Document, Medium};
use super::json::Object;
use super::names::{Finding, InputNames, NamedArc, NamedDemand};
use super::numbers::{count, significant};
use super::verify::finding;
use crate::audit::{Congestion, Stage, Violation};
use crate::network::{Instance, PairId, Ratio};
use crate::rollout::Plan;

/// The most examples of faults in a short report. The steps are always shown in full.
const EXAMPLES: usize = 10;

/// The statements of one step of a rollout. Each file name is that of the router alone.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StepConfig {
    /// Takes the step.
    pub forward: RouterConfig,
    /// Undoes it, once all later steps are undone.
    pub back: RouterConfig,
}

/// The configuration of each step of `plan`. It does not use [`ConfigOptions::current`].
pub fn rollout_configs(
    instance: &Instance,
    plan: &Plan,
    options: &ConfigOptions,
) -> Result<Vec<StepConfig>, ConfigError> {
    let between = |from: &[u32], to: &[u32]| {
        let mut options = options.clone();
        options.current = Some(from.to_vec().into());
        router_configs(instance, &to.to_vec().into(), &options)
    };
    let (mut before, mut configs) = (plan.old.as_slice().to_vec(), Vec::new());
    for step in &plan.steps {
        let mut after = before.clone();
        after[step.arc.index()] = step.weight;
        let both = between(&before, &after)?.into_iter();
        let both = both.zip(between(&after, &before)?);
        configs.extend(both.map(|(forward, back)| StepConfig { forward, back }));
        before = after;
    }
    Ok(configs)
}

fn shown(congestion: Congestion) -> String {
    significant(congestion.value, 6)
}

fn changes(plan: &Plan) -> usize {
    plan.steps.iter().map(|step| step.arc).unique().count()
}

fn faults(stage: &Stage) -> [&[PairId]; 3] {
    [
        &stage.missed_bounds,
        &stage.without_capacity,
        &stage.path_total_exceeded,
    ]
}

/// By kind, how many pairs have a fault at `stage` that they have neither at the start nor at the end.
fn transient_faults(plan: &Plan, stage: &Stage) -> [usize; 3] {
    let ends = [&plan.replay.start, last(plan)].map(faults);
    std::array::from_fn(|kind| {
        let is_new = |pair| (ends.iter()).all(|end| end[kind].binary_search(pair).is_err());
        faults(stage)[kind].iter().filter(|p| is_new(*p)).count()
    })
}

fn last(plan: &Plan) -> &Stage {
    plan.replay.stages.last().unwrap_or(&plan.replay.start)
}

/// What the reader should know before the first step.
fn notes(plan: &Plan) -> Vec<String> {
    let (replay, mut notes) = (&plan.replay, Vec::new());
    let ends = (replay.start.congestion.value).max(last(plan).congestion.value);
    if replay.peak.value > ends {
        notes.push("the peak is above the congestion of both the old and the new weights".into());
    }
    let harms = [
        "a demand misses its delay bound or hop limit",
        "traffic goes over an arc without capacity",
        "a path's total is above the protocol's limit, so routers discard it",
    ];
    let stages = replay.stages.iter();
    let transient = stages.map(|s| transient_faults(plan, s)).collect_vec();
    for (kind, harm) in harms.into_iter().enumerate() {
        let steps = transient.iter().positions(|pairs| pairs[kind] > 0);
        let steps = steps.map(|step| step + 1).collect_vec();
        if let Some(first) = steps.first() {
            let more = (steps.len() > 1).then(|| format!(" and {} more", steps.len() - 1));
            let more = more.unwrap_or_default();
            notes.push(format!("after step {first}{more}, {harm}"));
        }
    }
    if plan.stopped {
        notes.push("the search was stopped early, so a better order may exist".into());
    }
    if !plan.failures.is_empty() && last(plan).worst_failure.is_none() {
        notes.push("the run was stopped before every step was audited under the failures".into());
    }
    notes
}

fn claims(plan: &Plan) -> Vec<(&'static str, String)> {
    let proved = "each step is loop-free for every destination, in any order of convergence, \
                  and so is undoing it";
    let peak = match plan.least_peak {
        true => "proved: none has a lower peak, unless it loses traffic",
        false => "not proved: one with a lower peak may exist",
    };
    let steps = match (plan.fewest_steps, plan.steps.len() == changes(plan)) {
        (true, true) => "proved: there is one for each change",
        (true, false) => "proved: none within this peak has fewer, unless it adds a fault",
        (false, _) => "not proved: one with fewer steps may exist",
    };
    let mut rivals = "all orders that finish one arc before the next".to_owned();
    if plan.symmetric {
        rivals += " and keep a link's directions together";
    }
    vec![
        ("Replayed", proved.into()),
        ("Compared with", rivals + ", with any intermediate weights"),
        ("Least peak", peak.into()),
        ("Fewest steps", steps.into()),
    ]
}

pub(super) fn document(instance: &Instance, plan: &Plan, medium: Medium) -> Document {
    let mut document = summary(plan);
    // The page has its own table of the steps, which works the map.
    if medium != Medium::Page {
        let (columns, rows) = steps_table(instance, plan);
        document.table("Steps", columns, rows);
    }
    add_examples(&mut document, instance, plan, medium == Medium::FullText);
    document
}

fn summary(plan: &Plan) -> Document {
    let replay = &plan.replay;
    if plan.steps.is_empty() {
        let mut document = Document::new("Nothing to roll out: the weights are the current ones");
        document.facts("Result", vec![("Congestion", shown(replay.peak))]);
        return document;
    }
    let (steps, peak) = (
        count(plan.steps.len(), "loop-free step"),
        shown(replay.peak),
    );
    let mut document = Document::new(format!("Rollout: {steps}, peak congestion {peak}"));
    document.list("Take care", notes(plan));
    let course = |before, peak, after| {
        let [before, peak, after] = [before, peak, after].map(shown);
        format!("{before} today, at most {peak} after any step, {after} at the end")
    };
    let (start, end) = (&replay.start, last(plan));
    let intact = course(start.congestion, replay.peak, end.congestion);
    let mut facts = vec![("Congestion", intact + ", with ties split")];
    let failures = replay.stages.iter().filter_map(|s| s.worst_failure);
    let worst = failures.max_by(|a, b| a.0.value.total_cmp(&b.0.value));
    if let (Some(start), Some(worst), Some(end)) = (start.worst_failure, worst, end.worst_failure) {
        facts.push(("Worst failure", course(start.0, worst.0, end.0)));
    }
    let intermediate = count(plan.steps.len() - changes(plan), "intermediate weight");
    let changes = count(changes(plan), "weight");
    facts.push(("Changes", format!("{changes}, with {intermediate}")));
    facts.extend(claims(plan));
    document.facts("Result", facts);
    document
}

/// The steps as a table. The page links its rows to the map, so there is one for each, in order.
pub(super) fn steps_table(instance: &Instance, plan: &Plan) -> (Vec<Column>, Vec<Vec<String>>) {
    let stages = &plan.replay.stages;
    let occurs = |&kind: &usize| stages.iter().any(|stage| !faults(stage)[kind].is_empty());
    let kinds = (0..3).filter(occurs).collect_vec();
    let headings = ["Missed bounds", "No capacity", "Path total"];
    let mut columns = vec![Column::number("Step")];
    columns.extend(["Link", "From", "To"].map(Column::text));
    columns.extend(["Was", "Weight", "Final", "Congestion"].map(Column::number));
    if !plan.failures.is_empty() {
        columns.extend([Column::number("Worst failure"), Column::text("In")]);
    }
    columns.extend(kinds.iter().map(|&kind| Column::number(headings[kind])));
    let steps = (1..).zip(plan.steps_with_previous()).zip(stages);
    let rows = steps.map(|((number, (step, previous)), stage)| {
        let mut cells = vec![usize::to_string(&number)];
        cells.extend(InputNames(instance).arc(step.arc).cells());
        cells.extend([previous, step.weight, plan.new[step.arc]].map(|w| w.to_string()));
        cells.push(shown(stage.congestion));
        if !plan.failures.is_empty() {
            let worst = stage.worst_failure;
            let worst = worst.map(|(c, at)| [shown(c), plan.failures[at].describe(instance)]);
            cells.extend(worst.unwrap_or_default());
        }
        cells.extend(kinds.iter().map(|&k| faults(stage)[k].len().to_string()));
        cells
    });
    (columns, rows.collect())
}

fn add_examples(document: &mut Document, instance: &Instance, plan: &Plan, in_full: bool) {
    let stages = std::iter::once(&plan.replay.start).chain(&plan.replay.stages);
    let witnesses = stages.enumerate().flat_map(|(step, stage)| {
        let witnesses = stage.witnesses.iter();
        witnesses.map(move |witness| (step, witness))
    });
    // What a step brings about matters more than what is so today.
    let start = faults(&plan.replay.start);
    let is_old = |witness: &Violation| {
        let pair = finding(instance, witness).pair();
        pair.is_some_and(|pair| start.iter().any(|old| old.binary_search(&pair).is_ok()))
    };
    let witnesses = witnesses.sorted_by_cached_key(|(_, witness)| is_old(witness));
    let lines = witnesses.map(|(step, witness)| (step, witness.describe(instance)));
    let lines = lines.unique_by(|(_, text)| text.clone());
    let lines = lines.map(|(step, text)| match step {
        0 => format!("today, {text}"),
        _ => format!("after step {step}, {text}"),
    });
    let mut lines = lines.collect_vec();
    let mut title = "Examples of faults".to_owned();
    if !in_full && lines.len() > EXAMPLES {
        title += &format!(" (the first {EXAMPLES} of {})", lines.len());
        lines.truncate(EXAMPLES);
    }
    document.list(&title, lines);
}

#[derive(Serialize)]
struct NamedStage<'a> {
    congestion: f64,
    congestion_exact: Option<Ratio>,
    busiest: Option<NamedArc<'a>>,
    worst_failure: Option<String>,
    worst_failure_congestion: Option<f64>,
    missed_bounds: Vec<NamedDemand<'a>>,
    without_capacity: Vec<NamedDemand<'a>>,
    path_total_exceeded: Vec<NamedDemand<'a>>,
    witnesses: Vec<Finding<'a>>,
}

#[derive(Serialize)]
struct NamedStep<'a> {
    #[serde(flatten)]
    arc: NamedArc<'a>,
    weight: u32,
    previous: u32,
    intermediate: bool,
    #[serde(flatten)]
    stage: NamedStage<'a>,
}

fn named_stage<'a>(instance: &'a Instance, plan: &Plan, stage: &Stage) -> NamedStage<'a> {
    let names = InputNames(instance);
    let [missed_bounds, without_capacity, path_total_exceeded] =
        faults(stage).map(|pairs| pairs.iter().map(|&pair| names.pair(pair)).collect());
    let (worst, witnesses) = (stage.worst_failure, stage.witnesses.iter());
    NamedStage {
        congestion: stage.congestion.value,
        congestion_exact: stage.congestion.exact,
        busiest: stage.congestion.arc.map(|arc| names.arc(arc)),
        worst_failure: worst.map(|(_, at)| plan.failures[at].describe(instance)),
        worst_failure_congestion: worst.map(|(congestion, _)| congestion.value),
        missed_bounds,
        without_capacity,
        path_total_exceeded,
        witnesses: witnesses.map(|one| finding(instance, one)).collect(),
    }
}

pub(super) fn write_json(
    json: &mut Object<impl Write>,
    instance: &Instance,
    plan: &Plan,
) -> io::Result<()> {
    json.field("command", "rollout")?;
    json.field("peak", plan.replay.peak.value)?;
    json.field("peak_exact", plan.replay.peak.exact)?;
    json.field("least_peak", plan.least_peak)?;
    json.field("fewest_steps", plan.fewest_steps)?;
    json.field("changes", changes(plan))?;
    json.list("notes", notes(plan))?;
    json.field("start", named_stage(instance, plan, &plan.replay.start))?;
    let steps = plan.steps_with_previous().zip(&plan.replay.stages);
    let steps = steps.map(|((step, previous), stage)| NamedStep {
        arc: InputNames(instance).arc(step.arc),
        weight: step.weight,
        previous,
        intermediate: step.weight != plan.new[step.arc],
        stage: named_stage(instance, plan, stage),
    });
    json.list("steps", steps)
}
