//! The options that say how ties are treated, and which failures the weights must survive.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use itertools::Itertools;
use uspr::{Constraints, Decimal, Instance, Ratio, Scenario, format};

use crate::audit::utilisation;
use crate::exit::{Result, refuse};
use crate::problem::file_flag;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Ties {
    /// Each demand has exactly one shortest path
    Forbid,
    /// Routers split a destination's traffic equally over their next hops
    Split,
}

#[derive(Args)]
#[command(next_help_heading = "Ties and failures")]
pub struct States {
    /// Whether a demand may have several shortest paths
    #[arg(long, value_enum, default_value = "forbid")]
    ties: Ties,
    /// Stay valid when any one link, node or group fails, and count the worst congestion.
    /// FILE is CSV with the header `group,link`. Repeat it for several kinds
    #[arg(long, value_name = "links|nodes|FILE")]
    survive: Vec<PathBuf>,
    /// With --survive: the most congestion while nothing has failed, such as 0.8, 80% or 4/5
    #[arg(long, value_name = "X", value_parser = utilisation)]
    max_intact: Option<Ratio>,
    /// With --survive: in a failure, a demand's delay is at most F times its least delay there
    #[arg(long, value_name = "F")]
    failure_stretch: Option<Decimal>,
}

/// The file that a value of `--survive` names, unless it is a keyword.
fn group_file(value: &Path) -> Option<&Path> {
    (value.as_os_str() != "links" && value.as_os_str() != "nodes").then_some(value)
}

impl States {
    fn kinds(&self) -> impl Iterator<Item = &Path> {
        let values = self.survive.iter().unique_by(|value| value.as_os_str());
        values.map(PathBuf::as_path)
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.kinds().filter_map(group_file)
    }

    /// An option that would be ignored is refused, before anything is read.
    pub fn refuse_strays(&self) -> Result<()> {
        if self.survive.is_empty() && self.max_intact.is_some() {
            return refuse(
                "--max-intact needs --survive: without it, the network is always intact",
            );
        }
        if self.survive.is_empty() && self.failure_stretch.is_some() {
            return refuse(
                "--failure-stretch needs --survive; --stretch is for the intact network",
            );
        }
        if (self.failure_stretch).is_some_and(|factor| factor.to_f64() < 1.0) {
            return refuse("--failure-stretch must be at least 1: no path beats the least delay");
        }
        match self
            .inputs()
            .find(|file| !file.exists() && !format::is_in_memory(file) && file.as_os_str() != "-")
        {
            Some(file) => refuse(format!(
                "--survive takes `links`, `nodes` or a file of groups, and there is no file {}",
                file.display()
            )),
            None => Ok(()),
        }
    }

    pub fn apply(&self, instance: &Instance, constraints: &mut Constraints) -> Result<()> {
        if self.failure_stretch.is_some() && !instance.has_delays() {
            return refuse(
                "--failure-stretch needs link delays, and the network has none: \
                 give --delays geo or --delays hops",
            );
        }
        if self.ties == Ties::Split {
            constraints.ties = uspr::Ties::Split;
        }
        for kind in self.kinds() {
            constraints.survive.extend(match group_file(kind) {
                Some(file) => format::read_groups(file, instance)?,
                None if kind.as_os_str() == "links" => Scenario::links(instance),
                None => Scenario::nodes(instance),
            });
        }
        constraints.max_intact = self.max_intact;
        constraints.failure_stretch = self.failure_stretch;
        Ok(())
    }

    pub fn flags(&self) -> Vec<String> {
        let mut flags = Vec::from_iter((self.ties == Ties::Split).then(|| "--ties split".into()));
        flags.extend(self.kinds().map(|kind| file_flag("--survive", kind)));
        flags.extend(self.max_intact.map(|most| format!("--max-intact {most}")));
        flags.extend((self.failure_stretch).map(|factor| format!("--failure-stretch {factor}")));
        flags
    }
}
