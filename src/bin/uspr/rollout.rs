//! `uspr rollout`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use uspr::report::{self, ConfigOptions, Report};
use uspr::rollout::{self, Error, Options, Plan};

use crate::config::{self, Vendor};
use crate::exit::{Exit, Result, refuse};
use crate::output::{self, Printing};
use crate::problem::{LoadedProblem, ProblemArgs};
use crate::watchdog::reading_within;
use crate::{bug_report, progress, solve, step_files};

const EXAMPLES: &str = "\
Examples:
  uspr rollout network.txt --weights new.csv
  uspr rollout network.txt --weights new.csv --current old.csv --survive links --html steps.html
  uspr rollout links.csv --demands demands.csv --weights new.csv --vendor frr --out-dir steps

Let the network converge after each step. To go back, undo the steps in reverse order.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Rollout {
    /// The weights to reach
    #[arg(long, value_name = "FILE")]
    weights: PathBuf,
    /// Plan even if the new weights fail the audit
    #[arg(long)]
    force: bool,
    /// For the whole command. The search takes at most half
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = solve::seconds)]
    #[arg(allow_negative_numbers = true)]
    time_limit: Duration,
    /// The configuration language
    #[arg(long, value_enum, requires = "out_dir", help_heading = "Output")]
    vendor: Option<Vendor>,
    /// Write each step into FOLDER/forward, and the way back into FOLDER/back
    #[arg(long, short, value_name = "FOLDER", requires = "vendor")]
    #[arg(help_heading = "Output")]
    out_dir: Option<PathBuf>,
    /// Write one web page that steps through the plan on a map
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    html: Option<PathBuf>,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    problem: ProblemArgs,
}

impl Rollout {
    pub fn run(&self, started: Instant) -> Result {
        output::reserve(&self.html, &self.inputs())?;
        let has_earlier_plan = self
            .out_dir
            .as_deref()
            .map_or(Ok(false), step_files::check)?;
        let stale = (self.out_dir.as_ref()).filter(|_| has_earlier_plan);
        let stale = stale.map(|folder| format!("{} still holds an earlier plan", folder.display()));
        let mut is_replaced = false;
        let result = self.plan_and_write(started, stale.as_deref(), &mut is_replaced);
        if let Some(message) = stale.filter(|_| !is_replaced) {
            output::tell("warning", message);
        }
        result
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.problem.inputs(Some(&self.weights))
    }

    fn plan_and_write(
        &self,
        started: Instant,
        stale: Option<&str>,
        is_replaced: &mut bool,
    ) -> Result {
        let left = || self.time_limit.saturating_sub(started.elapsed());
        let problem = reading_within(left(), stale, || self.problem.read(self.printing.quiet))?;
        let instance = problem.instance();
        let Some(old) = &problem.constraints.current else {
            return refuse(
                "a rollout needs today's weights: give --current FILE, \
                 or a network with a weight on every link",
            );
        };
        let listed = problem.listed_weights(Some(&self.weights))?;
        let audited = || config::deployable(&problem, &listed, self.force);
        let Some(new) = reading_within(left(), stale, audited) else {
            return Ok(Exit::Negative);
        };
        if instance.demands().is_empty() {
            let message = "there are no demands, so the order ignores the traffic; \
                           --demands FILE gives them";
            self.printing.notice(message);
        }
        let language = self.vendor.map(|vendor| vendor.options(&problem));
        if let Some(language) = &language {
            // What cannot be written is refused before the search.
            report::router_configs(instance, &new, &with_current(language, old))?;
        }

        let interrupt = progress::interrupt();
        let mut options = Options::default();
        options.constraints = problem.constraints.clone();
        options.time_limit = left();
        options.cancel = Some(&interrupt);
        progress::catch_interrupts();
        let plan = match rollout::plan(instance, old, &new, &options) {
            Ok(plan) => plan,
            Err(error) => return self.fail(&problem, &error),
        };

        let report = Report::rollout(problem.subject(), &plan);
        if let Some(language) = &language {
            self.save(&problem, &plan, language)?;
            *is_replaced = true;
        }
        let saved = output::save_page(self.html.as_deref(), &report);
        saved.and(self.printing.print(&report))?;
        Ok(Exit::Success)
    }

    fn fail(&self, problem: &LoadedProblem, error: &Error) -> Result {
        let exit = exit(error);
        let advice = (exit == Exit::Limit).then_some("; a longer --time-limit may find one");
        output::tell("error", format!("{error}{}", advice.unwrap_or_default()));
        if exit == Exit::Bug {
            bug_report::save(problem, &self.inputs(), None);
        }
        Ok(exit)
    }

    fn save(&self, problem: &LoadedProblem, plan: &Plan, language: &ConfigOptions) -> Result<()> {
        let (instance, Some(folder)) = (problem.instance(), &self.out_dir) else {
            return Ok(());
        };
        let steps = report::rollout_configs(instance, plan, language)?;
        step_files::save(folder, &steps)?;
        config::warn(problem, steps.iter().map(|step| &step.forward));
        if (plan.steps.iter()).any(|step| instance.lacks_interface(step.arc)) {
            self.printing.notice(config::PLACEHOLDERS);
        }
        let [forward, back] = ["forward", "back"].map(|part| folder.join(part));
        self.printing.notice(format!(
            "steps written to {}: {}; {} undoes them, starting at the last one applied",
            forward.display(),
            plan.steps.len(),
            back.display()
        ));
        Ok(())
    }
}

fn with_current(language: &ConfigOptions, current: &uspr::Weights) -> ConfigOptions {
    let mut options = language.clone();
    options.current = Some(current.clone());
    options
}

fn exit(error: &Error) -> Exit {
    match error {
        Error::Stopped => Exit::Limit,
        Error::Rejected(_) | Error::Disagreement { .. } => Exit::Bug,
        _ => Exit::BadInput,
    }
}

#[cfg(test)]
mod tests {
    use uspr::audit::ReplayError;

    use super::*;

    #[test]
    fn a_plan_that_fails_its_replay_is_a_bug() {
        assert!(exit(&Error::Rejected(ReplayError::UnknownArc { step: 1 })) == Exit::Bug);
        assert!(exit(&Error::Disagreement { step: 1 }) == Exit::Bug);
    }
}
