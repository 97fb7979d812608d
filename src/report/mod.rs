//! Results as text, JSON and HTML, and router configuration.
//!
//! `grammar/report.schema.json` describes the JSON.

mod change_options;
mod check;
mod comparison;
mod config;
mod document;
mod html;
mod infeasibility;
mod info;
mod json;
mod loads;
mod names;
mod numbers;
mod realize;
mod rollout;
mod solve;
mod splits;
mod states;
mod subject;
mod verify;

use std::io::{self, BufWriter, Write};

pub use config::{ConfigError, ConfigOptions, RouterConfig, Vendor, router_configs};
pub use document::printable;
pub use rollout::{StepConfig, rollout_configs};
pub use subject::Subject;

use crate::audit::{Audit, Proved, Rejection, WorstFailure};
pub use crate::network::Protocol;
use crate::network::{Instance, Ratio};
use crate::realize::Realization;
use crate::rollout::Plan;
use crate::solve::Outcome;
use comparison::Comparison;
use document::{Document, Medium};
use json::Object;
use loads::LoadView;

/// The most changed weights in a short report.
const CHANGES: usize = 20;
const BUFFER_BYTES: usize = 1 << 16;

#[derive(Clone, Copy)]
enum Topic<'a> {
    Info,
    Solve(&'a Outcome),
    Verify(&'a Audit, Option<Ratio>),
    Check(Result<&'a Proved, &'a Rejection>),
    Realize(&'a Realization),
    Rollout(&'a Plan),
}

/// A result in the names and units of its network, which must be the one that it came from.
pub struct Report<'a> {
    subject: Subject<'a>,
    topic: Topic<'a>,
    loads: Option<LoadView<'a>>,
    before: Option<LoadView<'a>>,
    /// Before and after.
    worst_failures: Option<[&'a WorstFailure; 2]>,
}

impl<'a> Report<'a> {
    fn new(subject: Subject<'a>, topic: Topic<'a>) -> Self {
        let instance = &subject.network.instance;
        let loads = match topic {
            Topic::Solve(outcome) => {
                let solution = outcome.solution.as_ref();
                solution.map(|solution| LoadView::of_solution(instance, solution))
            }
            Topic::Verify(audit, _) => LoadView::of_audit(instance, audit),
            _ => None,
        };
        Self {
            subject,
            topic,
            loads,
            before: None,
            worst_failures: None,
        }
    }

    /// What was read, and by which rules.
    pub fn info(subject: Subject<'a>) -> Self {
        Self::new(subject, Topic::Info)
    }

    /// The result of [`solve`](crate::solve()).
    pub fn solve(subject: Subject<'a>, outcome: &'a Outcome) -> Self {
        Self::new(subject, Topic::Solve(outcome))
    }

    /// The result of [`verify`](crate::audit::verify), and its distance to a lower bound.
    pub fn verify(subject: Subject<'a>, audit: &'a Audit, lower_bound: Option<Ratio>) -> Self {
        Self::new(subject, Topic::Verify(audit, lower_bound))
    }

    /// The result of [`check`](crate::audit::check).
    pub fn check(subject: Subject<'a>, verdict: Result<&'a Proved, &'a Rejection>) -> Self {
        Self::new(subject, Topic::Check(verdict))
    }

    /// The result of [`realize`](crate::realize()).
    pub fn realize(subject: Subject<'a>, realization: &'a Realization) -> Self {
        Self::new(subject, Topic::Realize(realization))
    }

    /// The result of [`rollout::plan`](crate::rollout::plan).
    pub fn rollout(subject: Subject<'a>, plan: &'a Plan) -> Self {
        Self::new(subject, Topic::Rollout(plan))
    }

    /// Shows today's weights, given by their audit, beside those of a solve or of an audit.
    pub fn with_current(mut self, current: Option<&'a Audit>) -> Self {
        self.before = current.and_then(|audit| LoadView::of_audit(self.instance(), audit));
        self
    }

    /// Adds the worst link failure of today's weights and of the reported ones, in that order, to
    /// what [`Self::with_current`] shows.
    pub fn with_worst_failures(mut self, failures: Option<&'a [WorstFailure; 2]>) -> Self {
        self.worst_failures = failures.map(<[_; 2]>::each_ref);
        self
    }

    /// Shows each failure that a solve's weights survive, given their audit under its constraints.
    /// An audit of other weights is ignored.
    pub fn with_audit(mut self, audit: Option<&'a Audit>) -> Self {
        if let Some((loads, audit)) = self.loads.as_mut().zip(audit)
            && (audit.traffic.as_ref()).is_some_and(|traffic| traffic.weights == *loads.weights)
        {
            loads.audit = Some(audit);
        }
        self
    }

    /// Plain text that is safe on a terminal. Long lists are cut short, and say so.
    pub fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        buffered(out, |out| {
            let document = self.document(Medium::ShortText);
            match self.topic {
                // A part of a plan is of no use.
                Topic::Rollout(_) => document.write(out),
                _ => document.shortened().write(out),
            }
        })
    }

    /// Like [`Self::write_text`], with every list in full.
    pub fn write_full_text(&self, out: &mut dyn Write) -> io::Result<()> {
        buffered(out, |out| self.document(Medium::FullText).write(out))
    }

    /// One JSON object, streamed.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (instance, loads) = (self.instance(), self.loads.as_ref());
        buffered(out, |out| {
            let mut json = Object::begin(out)?;
            match self.topic {
                Topic::Info => info::write_json(&mut json, instance)?,
                Topic::Solve(outcome) => solve::write_json(&mut json, instance, outcome, loads)?,
                Topic::Verify(audit, bound) => {
                    verify::write_json(&mut json, instance, audit, loads, bound)?
                }
                Topic::Rollout(plan) => rollout::write_json(&mut json, instance, plan)?,
                Topic::Check(verdict) => check::write_json(&mut json, instance, verdict)?,
                Topic::Realize(result) => realize::write_json(&mut json, instance, result)?,
            }
            if matches!(self.topic, Topic::Solve(_) | Topic::Verify(..)) {
                states::write_json(&mut json, instance, loads)?;
                splits::write_json(&mut json, instance, loads.map_or(&[], |l| &l.splits))?;
                json.field("comparison", self.comparison())?;
            }
            json.field("reading", info::reading(&self.subject))?;
            json.end()
        })
    }

    /// One web page with a map and sortable tables. It loads nothing from elsewhere.
    pub fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        let (views, plan) = match self.topic {
            Topic::Rollout(plan) => (html::steps::views(plan), Some(plan)),
            _ => (html::views(self.before.as_ref(), self.loads.as_ref()), None),
        };
        let violations = match self.topic {
            Topic::Verify(audit, _) => &audit.violations[..],
            _ => &[],
        };
        let document = self.document(Medium::Page);
        buffered(out, |out| {
            html::write(out, &self.subject, &document, &views, violations, plan)
        })
    }

    fn instance(&self) -> &'a Instance {
        &self.subject.network.instance
    }

    fn comparison(&self) -> Option<Comparison<'a>> {
        let (before, after) = (self.before.as_ref()?, self.loads.as_ref());
        Some(Comparison::new(before, after, self.worst_failures))
    }

    fn document(&self, medium: Medium) -> Document {
        let (instance, loads) = (self.instance(), self.loads.as_ref());
        let in_full = medium != Medium::ShortText;
        let mut document = match self.topic {
            Topic::Info => info::document(&self.subject),
            Topic::Solve(outcome) => solve::summary(instance, outcome, loads),
            Topic::Verify(audit, bound) => verify::summary(instance, audit, loads, bound),
            Topic::Rollout(plan) => rollout::document(instance, plan, medium),
            Topic::Check(verdict) => check::document(instance, verdict, in_full),
            Topic::Realize(result) => realize::document(instance, result, in_full),
        };
        let comparison = self.comparison();
        if let Some(comparison) = &comparison {
            comparison.add_summary(&mut document);
        }
        if let Topic::Solve(outcome) = self.topic {
            let today = self.before.as_ref().map(|before| before.congestion);
            change_options::add(&mut document, instance, outcome, today);
        }
        // A few changes are what the reader came for. Many go last.
        let (few, many) = match &comparison {
            Some(comparison) if comparison.change_count() <= CHANGES => (Some(comparison), None),
            other => (None, other.as_ref()),
        };
        if let Some(comparison) = few {
            comparison.add_changes(&mut document, CHANGES);
        }
        // The page has tables of its own for the violations and for all arcs.
        if medium != Medium::Page {
            if let Topic::Verify(audit, _) = self.topic {
                verify::add_violations(&mut document, instance, audit, in_full);
            }
            if let Some(loads) = loads {
                loads.add_busiest(&mut document, self.before.as_ref());
            }
        }
        if let Some(loads) = loads {
            if let Some(audit) = loads.audit {
                states::add(&mut document, instance, audit, medium);
            }
            splits::add(&mut document, instance, &loads.splits, in_full);
        }
        match self.topic {
            Topic::Solve(outcome) => solve::add_details(&mut document, outcome, in_full),
            Topic::Verify(audit, _) => verify::add_failures(&mut document, instance, audit, medium),
            _ => {}
        }
        if let Some(comparison) = many {
            comparison.add_changes(&mut document, if in_full { usize::MAX } else { CHANGES });
        }
        info::add_reading(&mut document, &self.subject, medium == Medium::Page);
        document
    }
}

/// Gives `write` a concrete buffer, since a report is made of very many small writes.
fn buffered(
    out: &mut dyn Write,
    write: impl FnOnce(&mut BufWriter<&mut dyn Write>) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    write(&mut out)?;
    out.flush()
}
