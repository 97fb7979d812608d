//! The options that define a problem, and reading it.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use uspr::audit::Violation;
use uspr::format::{self, Network};
use uspr::report::{self, Subject};
use uspr::{ArcId, Area, Constraints, Instance, Weights};

use crate::exit::{Result, refuse};
use crate::reading::Reading;
use crate::states::States;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Protocol {
    /// Weights 1 to 65534
    Ospf,
    /// Weights 1 to 16777214
    IsisWide,
    /// Weights 1 to 63, and at most 1023 along a path with --prefix-metric
    IsisNarrow,
}

/// A network and what its weights must meet.
#[derive(Args)]
pub struct ProblemArgs {
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    states: States,
}

#[derive(Args)]
#[command(next_help_heading = "Constraints on the weights")]
struct Limits {
    /// The routing protocol, which sets the range of the weights [default: ospf], or that of a dump
    #[arg(long, value_enum)]
    protocol: Option<Protocol>,
    /// For isis-narrow: the largest metric of a prefix, which counts toward the 1023 [default: 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=63))]
    prefix_metric: Option<u32>,
    /// The largest weight [default: the protocol's]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_weight: Option<u32>,
    /// One weight for both directions of a link
    #[arg(long)]
    symmetric: bool,
    /// Pin demands to these paths: CSV, a JSON report or an SNDlib solution
    #[arg(long, value_name = "PATHS")]
    fixed: Option<PathBuf>,
    /// The weights in use today [default: those in NETWORK]
    #[arg(long, value_name = "WEIGHTS")]
    current: Option<PathBuf>,
    /// At most this many arcs may differ from the current weights
    #[arg(long, value_name = "N")]
    max_changes: Option<usize>,
    /// Keep the current weights of these links: a name, or two nodes, on each line
    #[arg(long, value_name = "FILE")]
    keep: Option<PathBuf>,
}

/// The options that only `solve` and the audits honour.
const PLANNING: [&str; 5] = ["ties", "survive", "max-intact", "failure-stretch", "keep"];

/// Hides them from the help of a command that refuses them.
pub fn hide_planning(arg: clap::Arg) -> clap::Arg {
    match arg.get_long().is_some_and(|name| PLANNING.contains(&name)) {
        true => arg.hide(true),
        false => arg,
    }
}

/// Puts the library's refusal of a field of [`Constraints`] in terms of its flag.
pub fn refuse_field<T>(command: &str, field: &str) -> Result<T> {
    let flag = match field {
        "ties" => "ties split".into(),
        _ => field.replace('_', "-"),
    };
    refuse(format!(
        "{command} cannot honour --{flag}; `uspr solve` does"
    ))
}

/// A problem that was read.
pub struct LoadedProblem {
    pub name: String,
    pub network: Network,
    pub protocol: report::Protocol,
    pub constraints: Constraints,
    /// The flags that define it and differ from the defaults, the same however they were spelt.
    pub flags: Vec<String>,
}

impl LoadedProblem {
    pub fn instance(&self) -> &Instance {
        &self.network.instance
    }

    pub fn subject(&self) -> Subject<'_> {
        Subject::new(&self.name, &self.network).with_flags(&self.flags)
    }

    /// The rows of a weights file, or else the weights in the network file.
    pub fn listed_weights(&self, file: Option<&Path>) -> Result<Vec<(ArcId, i64)>> {
        let instance = self.instance();
        if let Some(file) = file {
            return Ok(format::read_weights(file, instance)?);
        }
        let weight = |arc: ArcId| Some((arc, instance[arc].weight?.into()));
        let listed = Vec::from_iter(instance.arc_ids().filter_map(weight));
        if listed.iter().all(|&(arc, _)| instance.leaves_lan(arc)) {
            return refuse(format!("{} has no weights: give --weights FILE", self.name));
        }
        Ok(listed)
    }
}

impl ProblemArgs {
    /// False where both `--weights` and `--current` default to the weights in the network file.
    pub fn compares_with_current(&self, weights: Option<&Path>) -> bool {
        weights.is_some() || self.limits.current.is_some()
    }

    /// The files that are read, with the command's own.
    pub fn inputs(&self, own: Option<&Path>) -> Vec<PathBuf> {
        let Limits {
            fixed,
            current,
            keep,
            ..
        } = &self.limits;
        let others = [fixed.as_deref(), current.as_deref(), keep.as_deref(), own];
        let mut inputs = self.reading.inputs();
        inputs.extend(others.into_iter().flatten().map(Path::to_owned));
        inputs.extend(self.states.inputs().map(Path::to_owned));
        inputs
    }

    pub fn read(&self, quiet: bool) -> Result<LoadedProblem> {
        self.states.refuse_strays()?;
        let limits = &self.limits;
        let network = self.reading.read(quiet)?;
        let (protocol, mut constraints) = limits.range(&network)?;
        let instance = &network.instance;
        constraints.symmetric = limits.symmetric;
        constraints.max_changes = limits.max_changes;
        if let Some(file) = &limits.fixed {
            constraints.fixed = format::read_paths(file, instance)?;
        }
        constraints.current = match &limits.current {
            Some(file) => {
                let weights = complete(instance, &format::read_weights(file, instance)?);
                Some(weights.map_err(|fault| format!("{}: {fault}", file.display()))?)
            }
            None => {
                let usable = |arc: ArcId| {
                    (instance[arc].weight).filter(|&w| w > 0 || instance.leaves_lan(arc))
                };
                let weights = instance.arc_ids().map(usable);
                weights.collect::<Option<Vec<_>>>().map(Weights::from)
            }
        };
        let limit = limits.max_changes.map(|_| "--max-changes");
        let relative = limit.or(limits.keep.as_ref().map(|_| "--keep"));
        if let Some(flag) = relative.filter(|_| constraints.current.is_none()) {
            return refuse(format!(
                "{flag} needs today's weights: give --current FILE, \
                 or a network with a weight on every link"
            ));
        }
        if let Some(file) = &limits.keep {
            for link in format::read_link_list(file, instance)? {
                let link = &instance[link];
                constraints.keep.push(link.forward);
                constraints.keep.extend(link.backward);
            }
        }
        self.states.apply(instance, &mut constraints)?;
        let reading = self.reading.options().flags();
        Ok(LoadedProblem {
            name: self.reading.name(),
            flags: [
                reading,
                limits.flags(&network, protocol, &constraints),
                self.states.flags(),
            ]
            .concat(),
            network,
            protocol,
            constraints,
        })
    }
}

impl Limits {
    /// The protocol, and the default constraints within the range that it and the network allow.
    fn range(&self, network: &Network) -> Result<(report::Protocol, Constraints)> {
        let protocol = match self.protocol {
            None => implied_protocol(network),
            Some(Protocol::Ospf) => report::Protocol::Ospf,
            Some(Protocol::IsisWide) => report::Protocol::IsisWide,
            Some(Protocol::IsisNarrow) => report::Protocol::IsisNarrow,
        };
        let mut constraints = match self.prefix_metric {
            None => protocol.constraints(),
            Some(metric) if protocol == report::Protocol::IsisNarrow => {
                protocol.constraints_with_prefix(metric)
            }
            Some(_) => return refuse("--prefix-metric needs --protocol isis-narrow"),
        };
        if let Some(max_weight) = self.max_weight {
            let most = constraints.max_weight;
            if (self.protocol.is_some() || network.protocol.is_some()) && max_weight > most {
                return refuse(format!(
                    "--max-weight {max_weight} is above {most}, the most that --protocol allows"
                ));
            }
            constraints.max_weight = max_weight;
        }
        let limits = [constraints.max_path_weight, network.max_path_weight];
        constraints.max_path_weight = limits.into_iter().flatten().min();
        Ok((protocol, constraints))
    }

    fn flags(
        &self,
        network: &Network,
        protocol: report::Protocol,
        constraints: &Constraints,
    ) -> Vec<String> {
        use report::Protocol::{IsisNarrow, IsisWide, Ospf};
        let (max_weight, implied) = (constraints.max_weight, implied_protocol(network));
        let usual = match protocol {
            IsisNarrow => IsisNarrow,
            _ if max_weight == IsisWide.constraints().max_weight => IsisWide,
            _ if protocol == implied => implied,
            _ => Ospf,
        };
        let mut flags =
            Vec::from_iter((usual != implied).then(|| format!("--protocol {}", usual.name())));
        let prefix = self
            .prefix_metric
            .filter(|&metric| metric != report::Protocol::PREFIX_METRIC);
        flags.extend(prefix.map(|metric| format!("--prefix-metric {metric}")));
        if max_weight != usual.constraints().max_weight {
            flags.push(format!("--max-weight {max_weight}"));
        }
        flags.extend(self.symmetric.then(|| "--symmetric".into()));
        flags.extend(self.fixed.as_ref().map(|file| file_flag("--fixed", file)));
        // Without either of these, the current weights constrain nothing.
        if self.max_changes.is_some() || self.keep.is_some() {
            flags.extend(self.current.as_ref().map(|f| file_flag("--current", f)));
        }
        flags.extend(self.max_changes.map(|most| format!("--max-changes {most}")));
        flags.extend(self.keep.as_ref().map(|file| file_flag("--keep", file)));
        flags
    }
}

/// The protocol that the file states, or that its areas are those of.
fn implied_protocol(network: &Network) -> report::Protocol {
    let mut areas = network.instance.links().iter().filter_map(|link| link.area);
    let has_levels = areas.any(|area| matches!(area, Area::Level1 | Area::Level2));
    let by_area = has_levels.then_some(report::Protocol::IsisWide);
    network.protocol.or(by_area).unwrap_or_default()
}

pub fn file_flag(flag: &str, file: &Path) -> String {
    format!("{flag} {}", report::printable(&file.to_string_lossy()))
}

/// The rows as one weight for each arc, of any size that a router could hold.
fn complete(instance: &Instance, listed: &[(ArcId, i64)]) -> std::result::Result<Weights, String> {
    let name = |arc: ArcId| {
        let arc = &instance[arc];
        let (from, to) = (&instance[arc.from].name, &instance[arc.to].name);
        format!("link {} from {from} to {to}", instance[arc.link].name)
    };
    let mut weights = vec![0; instance.arcs().len()];
    for &(arc, weight) in listed {
        if instance.leaves_lan(arc) {
            match weight {
                0 => continue,
                _ => return Err(Violation::WeightOutOfLan { arc, weight }.describe(instance)),
            }
        }
        if weights[arc.index()] != 0 {
            return Err(format!("{} is listed twice", name(arc)));
        }
        let usable = u32::try_from(weight).ok().filter(|&weight| weight > 0);
        let unusable = || format!("{} has weight {weight}, which no router takes", name(arc));
        weights[arc.index()] = usable.ok_or_else(unusable)?;
    }
    let is_missing = |&arc: &ArcId| weights[arc.index()] == 0 && !instance.leaves_lan(arc);
    match instance.arc_ids().find(is_missing) {
        Some(arc) => Err(format!("{} has no weight", name(arc))),
        None => Ok(weights.into()),
    }
}
