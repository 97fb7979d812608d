//! The network argument and the options by which it is read.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use uspr::format::{self, Capacity, ColumnChoice, Delays, Links, Network, Quantity, ReadOptions};
use uspr::{Area, Decimal};

use crate::exit::Result;
use crate::{host, output};

#[derive(Args)]
pub struct Reading {
    /// SNDlib native or XML, a CSV table of links, REPETITA, GraphML, GML, node-link JSON, or a link-state dump; - for standard input
    #[arg(help_heading = None::<&str>)]
    network: PathBuf,
    #[command(flatten)]
    rules: Rules,
}

#[derive(Args)]
#[command(next_help_heading = "Reading the network")]
struct Rules {
    /// Take the demands from this file; repeat it for several traffic matrices
    #[arg(long, value_name = "FILE")]
    demands: Vec<PathBuf>,
    /// In place of the demands, one of this volume from each router to each other, such as 1 or 100M
    #[arg(long, value_name = "VOLUME", value_parser = Quantity::volume)]
    #[arg(allow_negative_numbers = true, conflicts_with = "demands")]
    all_pairs: Option<Quantity>,
    /// Say what a column of a table means, such as from=Origen, capacity=3 or ignore=Status; repeatable
    #[arg(long, value_name = "MEANING=HEADING")]
    column: Vec<ColumnChoice>,
    /// Whether a link is two arcs or one; auto is directed if every link is also listed in reverse
    #[arg(long, default_value = "auto")]
    #[arg(value_parser = one_of::<Links>(&["auto", "bidirected", "directed"]))]
    links: Links,
    /// installed-or-module, installed, or one number for every link: 10G, or bare in the unit of the volumes
    #[arg(
        long,
        value_name = "RULE|NUMBER",
        default_value = "installed-or-module"
    )]
    #[arg(allow_negative_numbers = true)]
    capacity: Capacity,
    /// Leave out the links of other OSPF areas or IS-IS levels (level-1, level-2). It is also the
    /// area of links that state none [default: 0]
    #[arg(long)]
    area: Option<Area>,
    /// Treat equal parallel links as one link with one weight; a link failure takes one member
    #[arg(long)]
    bundle: bool,
    /// Drop the demands' hop limits
    #[arg(long)]
    ignore_hop_limits: bool,
    /// Replace the link delays: by distance in ms, or by 1 for each link
    #[arg(long, value_parser = one_of::<Delays>(&["geo", "hops"]))]
    delays: Option<Delays>,
    /// Bound the delay of every demand: 30ms, or bare in the unit of the link delays (ms if they state one)
    #[arg(long, value_name = "X", value_parser = Quantity::delay)]
    #[arg(allow_negative_numbers = true)]
    max_delay: Option<Quantity>,
    /// Bound every demand's delay by F times its least delay
    #[arg(long, value_name = "F")]
    #[arg(allow_negative_numbers = true)]
    stretch: Option<Decimal>,
}

/// Parses as the library does, and tells the help and the completions which words there are.
fn one_of<T>(words: &[&'static str]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: std::str::FromStr<Err = format::OptionError> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(words.iter().copied()).try_map(|word| word.parse())
}

impl Reading {
    pub fn name(&self) -> String {
        self.network.display().to_string()
    }

    /// The files that may be read. A REPETITA graph reads the `.demands` file beside it.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let mut inputs = vec![self.network.clone()];
        inputs.extend(format::demands_beside(&self.network));
        inputs.extend_from_slice(&self.rules.demands);
        inputs
    }

    pub fn options(&self) -> ReadOptions {
        let rules = &self.rules;
        let mut options = ReadOptions::default();
        options.demands = rules.demands.clone();
        options.columns = rules.column.clone();
        options.bundle = rules.bundle;
        options.links = rules.links;
        options.area = rules.area;
        options.capacity = rules.capacity;
        options.ignore_hop_limits = rules.ignore_hop_limits;
        options.delays = rules.delays;
        options.max_delay = rules.max_delay.map(|bound| bound.value);
        options.max_delay_in_ms = rules.max_delay.is_some_and(|bound| bound.has_unit);
        options.all_pairs = rules.all_pairs;
        options.stretch = rules.stretch;
        options
    }

    pub fn read(&self, quiet: bool) -> Result<Network> {
        if let Some(network) = host::get().and_then(|host| host.network()) {
            return Ok(network);
        }
        let network = format::read(&self.network, &self.options())?;
        for notice in network.notices.iter().filter(|_| !quiet) {
            output::tell("notice", notice);
        }
        Ok(network)
    }
}
