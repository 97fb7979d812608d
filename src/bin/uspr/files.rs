//! `uspr info`, `uspr convert`, `uspr export` and `uspr numbers`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use uspr::audit;
use uspr::model::{self, ExportFormat, ModelError, ModelOptions};
use uspr::report::{Report, Subject};

use crate::exit::{Exit, Result};
use crate::output::{self, Printing};
use crate::problem::{ProblemArgs, hide_planning, refuse_field};
use crate::reading::Reading;
use crate::solve::Cuts;

const INFO_EXAMPLES: &str = "\
Examples:
  uspr info network.txt
  uspr info links.csv --demands demands.csv --json";

const CONVERT_EXAMPLES: &str = "\
Examples:
  uspr convert links.csv --demands demands.csv -o network.txt
  uspr convert network.xml --delays geo --stretch 1.5 -o bounded.txt";

const EXPORT_EXAMPLES: &str = "\
Examples:
  uspr export network.txt --format lp -o model.lp
  uspr export network.txt --format mps --cuts all --big-m 1000 -o model.mps";

const NUMBERS_EXAMPLES: &str = "\
Examples:
  uspr numbers network.txt
  uspr numbers network.txt --symmetric --survive links -o problem.txt";

#[derive(Args)]
#[command(after_help = INFO_EXAMPLES)]
pub struct Info {
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    reading: Reading,
}

impl Info {
    pub fn run(&self) -> Result {
        let network = self.reading.read(self.printing.quiet)?;
        let (name, flags) = (self.reading.name(), self.reading.options().flags());
        let subject = Subject::new(&name, &network).with_flags(&flags);
        self.printing.print(&Report::info(subject))?;
        Ok(Exit::Success)
    }
}

/// Where a command's one product goes.
#[derive(Args)]
pub struct Destination {
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Destination {
    pub fn write(&self, inputs: &[PathBuf], bytes: &[u8]) -> Result {
        match self.output.as_ref().filter(|path| path.as_os_str() != "-") {
            None => output::print(|out| out.write_all(bytes))?,
            Some(path) => {
                output::reserve([path], inputs).and_then(|()| output::save(path, bytes))?
            }
        }
        Ok(Exit::Success)
    }
}

#[derive(Args)]
#[command(after_help = CONVERT_EXAMPLES)]
pub struct Convert {
    #[command(flatten)]
    destination: Destination,
    /// Print no notices
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Convert {
    pub fn run(&self) -> Result {
        let text = self.reading.read(self.quiet)?.to_native();
        let inputs = self.reading.inputs();
        self.destination.write(&inputs, text.as_bytes())
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// CPLEX LP
    Lp,
    /// Free-format MPS
    Mps,
}

#[derive(Args)]
#[command(after_help = EXPORT_EXAMPLES, mut_arg("max_changes", |arg| arg.hide(true)))]
#[command(mut_args(hide_planning))]
pub struct Export {
    /// The file format
    #[arg(long, value_enum)]
    format: Format,
    #[command(flatten)]
    destination: Destination,
    /// The families of valid inequalities to add
    #[arg(long, value_enum, default_value = "none")]
    cuts: Cuts,
    /// The big M [default: arcs x node pairs]
    #[arg(long, value_name = "M")]
    big_m: Option<u64>,
    /// Make the weight variables integers, as they are anyway under a narrow range
    #[arg(long)]
    integer_weights: bool,
    /// Print no notices
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    problem: ProblemArgs,
}

impl Export {
    pub fn run(&self) -> Result {
        let problem = self.problem.read(self.quiet)?;
        problem.network.require_traffic()?;
        let mut options = ModelOptions::default();
        options.cuts = self.cuts.into();
        options.big_m = self.big_m;
        options.integer_weights = self.integer_weights;
        options.constraints = problem.constraints.clone();
        let format = match self.format {
            Format::Lp => ExportFormat::Lp,
            Format::Mps => ExportFormat::Mps,
        };
        let mut bytes = Vec::new();
        match model::export(problem.instance(), &options, format, &mut bytes) {
            Err(ModelError::Unsupported(field)) => return refuse_field("export", field),
            other => other?,
        };
        self.destination.write(&self.problem.inputs(None), &bytes)
    }
}

#[derive(Args)]
#[command(after_help = NUMBERS_EXAMPLES)]
pub struct Numbers {
    #[command(flatten)]
    destination: Destination,
    /// Print no notices
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    problem: ProblemArgs,
}

impl Numbers {
    pub fn run(&self) -> Result {
        let problem = self.problem.read(self.quiet)?;
        let text = audit::write_numbers(problem.instance(), &problem.constraints, &problem.flags);
        (self.destination).write(&self.problem.inputs(None), text.as_bytes())
    }
}
