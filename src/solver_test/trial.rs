//! One instance: drawn, certified, handed to the solver, and shrunk and saved if they disagree.

use std::io;
use std::path::Path;
use std::time::Duration;

use super::case::Case;
use super::milp::{Answer, Milp};
use super::options::{Error, Options};
use super::verdict::{Verdict, judge};
use crate::audit;
use crate::format;
use crate::model::ModelOptions;
use crate::model::point::Fit;
use crate::network::{Ratio, Solution, Status};
use crate::solve::{Settings, lower_bound, solve_with_certificate};

/// Never reached on so small an instance, so a seed gives the same trial on any machine.
const TIME_LIMIT: Duration = Duration::from_secs(3600);

/// A case, and what the checker has confirmed about it.
#[derive(Clone, Debug)]
struct Certified {
    case: Case,
    optimum: Option<Solution>,
    certificate: Vec<u8>,
}

impl Certified {
    /// `None` if the solve has left a gap.
    fn new(case: Case) -> Result<Option<Self>, Error> {
        let (instance, mut certificate) = (case.instance(), Vec::new());
        let settings = Settings {
            constraints: case.constraints(),
            problem_flags: case.flags(),
            threads: 1,
            time_limit: TIME_LIMIT,
            // The certificate itself is checked below.
            check_proof: false,
            ..Settings::default()
        };
        let bug = |error: &dyn std::fmt::Display| Error::Bug(format!("{error}, on {case:?}"));
        let outcome = solve_with_certificate(&instance, &settings, &mut certificate);
        let outcome = outcome.map_err(|error| bug(&error))?;
        if outcome.disagreed() {
            return Err(bug(&"a cross-check disagrees"));
        }
        if !matches!(outcome.status, Status::Optimal | Status::Infeasible) {
            return Ok(None);
        }
        let (constraints, flags) = (&settings.constraints, &settings.problem_flags);
        let proved = audit::check(&instance, constraints, flags, &certificate[..]);
        let proved = proved.map_err(|rejection| bug(&rejection))?;
        let is_settled = proved.is_optimal() || proved.lower_bound.is_none();
        Ok(is_settled.then_some(Self {
            case,
            optimum: proved.solution,
            certificate,
        }))
    }

    /// The first case of this seed that the flow and bottleneck bounds do not settle.
    fn draw_hard(seed: u64) -> Result<Self, Error> {
        let mut random = fastrand::Rng::with_seed(seed);
        loop {
            let Some(drawn) = Self::new(Case::draw(&mut random))? else {
                continue;
            };
            let is_kept = match &drawn.optimum {
                Some(best) => lower_bound(&drawn.case.instance(), TIME_LIMIT) < best.congestion,
                // A few without a solution try the solver's other verdict.
                None => random.u8(..8) == 0,
            };
            if is_kept {
                return Ok(drawn);
            }
        }
    }
}

/// A solver's answer on one instance, and the verdict on it.
#[derive(Clone, Debug)]
pub struct Trial {
    /// How the answer compares with the certified one.
    pub verdict: Verdict,
    /// Both answers and the reason for the verdict, in a sentence.
    pub explanation: String,
    certified: Certified,
    milp: Milp,
    options: Options,
}

impl Trial {
    /// Draws the instance of this seed, certifies its optimum, and asks `solver` once.
    pub fn run(
        seed: u64,
        options: &Options,
        mut solver: impl FnMut(&Milp) -> Answer,
    ) -> Result<Self, Error> {
        if !(0.0..=0.01).contains(&options.tolerance) || !(0.0..=1.0).contains(&options.gap) {
            return Err(Error::Margin);
        }
        Self::ask(Certified::draw_hard(seed)?, options, &mut solver)
    }

    fn ask(
        certified: Certified,
        options: &Options,
        solver: &mut dyn FnMut(&Milp) -> Answer,
    ) -> Result<Self, Error> {
        let milp = Milp {
            instance: certified.case.instance(),
            options: ModelOptions {
                cuts: options.cuts,
                big_m: options.big_m,
                constraints: certified.case.constraints(),
                integer_weights: false,
            },
        };
        milp.options.validate(&milp.instance)?;
        let answer = solver(&milp);
        let (verdict, explanation) = judge(&milp, certified.optimum.as_ref(), &answer, options)?;
        Ok(Self {
            verdict,
            explanation,
            certified,
            milp,
            options: options.clone(),
        })
    }

    /// The certified optimum; `None` if no weights are valid.
    pub fn optimum(&self) -> Option<Ratio> {
        Some(self.certified.optimum.as_ref()?.congestion)
    }

    /// Removes demands, links and bounds, and simplifies the numbers, while the verdict stays.
    pub fn shrink(&self, mut solver: impl FnMut(&Milp) -> Answer) -> Result<Self, Error> {
        // The default M would shrink with the instance, and a numerical fault with it.
        let mut options = self.options.clone();
        options.big_m = Some(self.milp.model().1.big_m());
        let mut smallest = self.clone();
        'smaller: loop {
            for case in smallest.certified.case.simpler() {
                let Some(certified) = Certified::new(case)? else {
                    continue;
                };
                let trial = Self::ask(certified, &options, &mut solver)?;
                if trial.verdict == self.verdict {
                    smallest = trial;
                    continue 'smaller;
                }
            }
            return Ok(smallest);
        }
    }

    /// Writes `model.mps`, `network.txt`, `certificate.txt` and a `README.txt` into `folder`, and an
    /// optimal point of the model as `optimum.sol` if the certified routing has one.
    pub fn save(&self, folder: impl AsRef<Path>) -> io::Result<()> {
        let (folder, certified) = (folder.as_ref(), &self.certified);
        std::fs::create_dir_all(folder)?;
        let save = |name, text: String| format::save(folder.join(name), text.as_bytes());
        save("model.mps", self.milp.to_mps())?;
        save("network.txt", format::write_native(&self.milp.instance))?;
        format::save(folder.join("certificate.txt"), &certified.certificate)?;

        let (_, model) = self.milp.model();
        let mut readme = format!("{}: {}.\n\n", self.verdict, self.explanation);
        if let Some(Fit::Point(values)) = certified.optimum.as_ref().map(|best| model.fit(best)) {
            let lines = model.columns().zip(values);
            let lines = lines.map(|((name, _), value)| format!("{name} {value}\n"));
            save("optimum.sol", lines.collect())?;
            readme += "optimum.sol is an optimal point of model.mps.\n";
        } else if folder.join("optimum.sol").exists() {
            // That of an earlier trial would pass for this one's.
            std::fs::remove_file(folder.join("optimum.sol"))?;
        }
        let flags = certified.case.flags().into_iter();
        let flags = String::from_iter(flags.map(|flag| format!(" {flag}")));
        let cuts = format!("{:?}", self.options.cuts).to_lowercase();
        readme += &format!(
            "To check the certificate, and to write the model again:\n\n  \
             uspr check network.txt certificate.txt{flags}\n  \
             uspr export network.txt --format mps --cuts {cuts} --big-m {}{flags}\n",
            model.big_m()
        );
        save("README.txt", readme)
    }
}
