//! `uspr generate`.

use clap::{Args, Subcommand};
use uspr::generate::{self, Demands, Spec, Topology};
use uspr::{Decimal, format};

use crate::exit::Result;
use crate::files::Destination;

const EXAMPLES: &str = "\
Examples:
  uspr generate geographic --nodes 20 --stretch 1.5 --seed 7 -o network.txt
  uspr generate grid --rows 4 --columns 5 --demands 60
  uspr generate ladder --rungs 100 --demands 3 --end-to-end";

#[derive(Args)]
#[command(after_help = EXAMPLES, disable_help_subcommand = true)]
#[command(
    subcommand_value_name = "TOPOLOGY",
    subcommand_help_heading = "Topologies"
)]
pub struct Generate {
    #[command(subcommand)]
    shape: Shape,
}

#[derive(Subcommand)]
enum Shape {
    /// A cycle
    Ring {
        /// The number of nodes
        #[arg(long, value_name = "N", default_value_t = 10)]
        nodes: usize,
        #[command(flatten)]
        common: Common,
    },
    /// Two parallel paths, joined at every node
    Ladder {
        /// The number of rungs, each with two nodes
        #[arg(long, value_name = "N", default_value_t = 5)]
        rungs: usize,
        /// The demands all run from one end to the other
        #[arg(long, requires = "demands")]
        end_to_end: bool,
        #[command(flatten)]
        common: Common,
    },
    /// A rectangular mesh
    Grid {
        /// Its height
        #[arg(long, value_name = "N", default_value_t = 3)]
        rows: usize,
        /// Its width
        #[arg(long, value_name = "N", default_value_t = 3)]
        columns: usize,
        #[command(flatten)]
        common: Common,
    },
    /// Random places, each linked to near ones
    Geographic {
        /// The number of nodes
        #[arg(long, value_name = "N", default_value_t = 10)]
        nodes: usize,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(Args)]
struct Common {
    /// This many random node pairs have traffic [default: all]
    #[arg(long, value_name = "N")]
    demands: Option<usize>,
    /// Bound every demand's delay by F times its least delay
    #[arg(long, value_name = "F")]
    stretch: Option<Decimal>,
    /// Decides every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    destination: Destination,
}

impl Generate {
    pub fn run(&self) -> Result {
        let (topology, common) = match self.shape {
            Shape::Ring { nodes, ref common } => (Topology::Ring { nodes }, common),
            Shape::Ladder {
                rungs, ref common, ..
            } => (Topology::Ladder { rungs }, common),
            Shape::Grid {
                rows,
                columns,
                ref common,
            } => (Topology::Grid { rows, columns }, common),
            Shape::Geographic { nodes, ref common } => (Topology::Geographic { nodes }, common),
        };
        let mut spec = Spec::new(topology);
        spec.demands = match (common.demands, &self.shape) {
            (None, _) => Demands::AllPairs,
            (Some(count), Shape::Ladder { end_to_end, .. }) if *end_to_end => {
                Demands::EndToEnd(count)
            }
            (Some(count), _) => Demands::Random(count),
        };
        spec.stretch = common.stretch;
        spec.seed = common.seed;
        let text = format::write_native(&generate::generate(&spec)?);
        common.destination.write(&[], text.as_bytes())
    }
}
