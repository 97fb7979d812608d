//! Compares a solver's answer with the certified optimum.
//!
//! Every point of the model gives valid weights, so under any M none is below the optimum. But a
//! small M may leave out all optimal routings, and a large one turns the tolerance on a binary
//! variable into room for paths that no weights allow. So an answer that is too high is a fault only
//! beside an exact better point, and one that is too low only if no tolerance accounts for it.

use std::collections::HashMap;
use std::fmt;

use super::milp::{Answer, Milp};
use super::options::{Error, Options};
use crate::model::RoutingModel;
use crate::model::point::Fit;
use crate::network::Solution;

/// How an answer compares with the certified one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// The same optimum, or both find no solution.
    Agrees,
    /// The solver reached a limit.
    Stopped,
    /// The answer is too high, and the certified routing needs a larger M.
    SmallM,
    /// The answer is too low, by what M makes of the tolerance.
    LargeM,
    /// The answer is too high, and it is open whether the certified routing fits M.
    Undecided,
    /// A fault: the model has a better point than the solver's optimum.
    MissedOptimum,
    /// A fault: the model has a point, and the solver says that it has none.
    FalseInfeasible,
    /// A fault: the solver's point breaks the model, or no point has so low an objective.
    InvalidSolution,
    /// A fault: the solver ended in an error.
    Failed,
}

impl Verdict {
    /// Whether the solver is wrong about the model that it was given.
    pub fn is_fault(self) -> bool {
        use Verdict::*;
        matches!(
            self,
            MissedOptimum | FalseInfeasible | InvalidSolution | Failed
        )
    }

    /// Whether the solver gave an answer other than the certified one.
    pub fn is_disagreement(self) -> bool {
        !matches!(self, Self::Agrees | Self::Stopped)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Agrees => "agrees",
            Self::Stopped => "stopped",
            Self::SmallM => "small-m",
            Self::LargeM => "large-m",
            Self::Undecided => "undecided",
            Self::MissedOptimum => "missed-optimum",
            Self::FalseInfeasible => "false-infeasible",
            Self::InvalidSolution => "invalid-solution",
            Self::Failed => "failed",
        })
    }
}

type Judged = (Verdict, String);

/// The verdict and its reason. `optimum` is `None` if no weights are valid.
pub(super) fn judge(
    milp: &Milp,
    optimum: Option<&Solution>,
    answer: &Answer,
    options: &Options,
) -> Result<Judged, Error> {
    let (_, model) = milp.model();
    let truth = optimum.map_or("infeasible".into(), |best| {
        format!("{} = {}", best.congestion, best.congestion.to_f64())
    });
    let said = |claim: &dyn fmt::Display, (verdict, reason): Judged| {
        let text = format!("the solver says {claim}, and the certificate {truth}{reason}");
        Ok((verdict, text))
    };
    let agrees = (Verdict::Agrees, String::new());
    let (objective, values) = match (answer, optimum) {
        (Answer::Stopped, _) => return Ok((Verdict::Stopped, "the solver reached a limit".into())),
        (Answer::Failed(why), _) => {
            return Ok((Verdict::Failed, format!("the solver failed: {why}")));
        }
        (Answer::Infeasible, None) => return said(&"infeasible", agrees),
        (Answer::Infeasible, Some(best)) => {
            return said(
                &"infeasible",
                too_high(&model, best, Verdict::FalseInfeasible),
            );
        }
        (Answer::Optimal(objective, values), _) => (*objective, values),
    };
    let values = (values.as_ref().map(|values| by_column(&model, values))).transpose()?;
    let breach = match &values {
        _ if !objective.is_finite() => Some("that is no finite number".into()),
        Some(values) if (values[0] - objective).abs() > options.tolerance => {
            Some(format!("its own L is {}", values[0]))
        }
        Some(values) => model.breach(values, options.tolerance),
        None => None,
    };
    if let Some(breach) = breach {
        return said(
            &objective,
            (Verdict::InvalidSolution, format!("; {breach}")),
        );
    }
    let least = optimum.map_or(f64::INFINITY, |best| best.congestion.to_f64());
    let margin = options.gap * objective.abs() + options.tolerance;
    let judged = match optimum {
        _ if objective < least - margin => too_low(milp, &model, optimum, values, options)?,
        Some(best) if objective > least + margin => too_high(&model, best, Verdict::MissedOptimum),
        _ => agrees,
    };
    said(&objective, judged)
}

fn by_column(model: &RoutingModel, values: &HashMap<String, f64>) -> Result<Vec<f64>, Error> {
    let names = Vec::from_iter(model.columns().map(|(name, _)| name));
    if let Some(stray) = values.keys().filter(|name| !names.contains(name)).min() {
        return Err(Error::UnknownColumn(stray.clone()));
    }
    let value = |name| values.get(name).copied().unwrap_or(0.0);
    Ok(names.iter().map(value).collect())
}

fn too_high(model: &RoutingModel, best: &Solution, fault: Verdict) -> Judged {
    let (verdict, reason) = match model.fit(best) {
        Fit::Point(_) => (fault, "meets every row exactly under"),
        Fit::BeyondM => (Verdict::SmallM, "has no weights that fit"),
        Fit::Unknown => (Verdict::Undecided, "may or may not fit"),
    };
    let big_m = model.big_m();
    let reason = format!("; the certified routing {reason} M = {big_m}");
    (verdict, reason)
}

/// `values`, if there are any, meet the model within the tolerance.
fn too_low(
    milp: &Milp,
    model: &RoutingModel,
    optimum: Option<&Solution>,
    values: Option<Vec<f64>>,
    options: &Options,
) -> Result<Judged, Error> {
    let big_m = model.big_m();
    let Some(values) = values else {
        // The rows with M must together give up the margin of 1 that keeps a path unique.
        let instance = &milp.instance;
        let rows = instance.nodes().len() * instance.pairs().len();
        let (verdict, can) = match big_m as f64 * options.tolerance * rows as f64 >= 1.0 {
            true => (Verdict::LargeM, "can"),
            false => (Verdict::InvalidSolution, "cannot"),
        };
        let reason = format!("; M = {big_m} times the tolerance {can} account for that");
        return Ok((verdict, reason));
    };
    match model.decode(&model.by_variable(&values)) {
        Ok(found) if optimum.is_none_or(|best| found.congestion < best.congestion) => Err(
            Error::Bug(format!("the solver's paths reach {}", found.congestion)),
        ),
        Ok(found) => {
            let reason = format!("; its paths have a congestion of {}", found.congestion);
            Ok((Verdict::InvalidSolution, reason))
        }
        Err(error) => {
            let reason =
                format!("; its point is within the tolerance under M = {big_m}, but {error}");
            Ok((Verdict::LargeM, reason))
        }
    }
}
