//! Seeded instances for tests and benchmarks. One [`Spec`] gives one instance on every platform.
//!
//! ```
//! use uspr::generate::{Demands, Spec, Topology, generate};
//!
//! let mut spec = Spec::new(Topology::Grid { rows: 3, columns: 4 });
//! spec.demands = Demands::Random(20);
//! spec.stretch = Some("1.5".parse()?);
//! let instance = generate(&spec)?;
//! assert_eq!((instance.nodes().len(), instance.demands().len()), (12, 20));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Only `u32` and `u64` are drawn: what a seed gives for `usize` depends on the platform.
mod topology;
mod traffic;

use fastrand::Rng;

use crate::{BuildError, Decimal, Instance, InstanceBuilder, NumberError};

/// What to generate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spec {
    /// The shape and size of the network.
    pub topology: Topology,
    /// Which node pairs have traffic.
    pub demands: Demands,
    /// Bounds each demand's delay by this multiple of its least delay. At least 1.
    pub stretch: Option<Decimal>,
    /// Decides every random choice.
    pub seed: u64,
}

impl Spec {
    /// Traffic between all pairs, no delay bounds, and seed 0.
    pub fn new(topology: Topology) -> Self {
        Self {
            topology,
            demands: Demands::AllPairs,
            stretch: None,
            seed: 0,
        }
    }
}

/// The shape of a network. All links are bidirected and have a delay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topology {
    /// A cycle.
    Ring {
        /// At least 3.
        nodes: usize,
    },
    /// Two parallel paths, joined at every node.
    Ladder {
        /// At least 2. Each has two nodes.
        rungs: usize,
    },
    /// A rectangular mesh of at least two nodes.
    Grid {
        /// Its height.
        rows: usize,
        /// Its width.
        columns: usize,
    },
    /// Random places in an area the size of Europe, each linked to the two nearest before it.
    /// No single failure splits it. Delays are those of `--delays geo`.
    Geographic {
        /// At least 3.
        nodes: usize,
    },
}

/// Which node pairs have traffic. A volume is the product of its two nodes' random masses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Demands {
    /// Every ordered pair.
    #[default]
    AllPairs,
    /// This many different pairs.
    Random(usize),
    /// On a ladder: this many demands running the same way, from its first nodes to its last.
    EndToEnd(usize),
}

/// Why a [`Spec`] describes no instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// The topology is too small or too large.
    #[error("this topology takes from {least} to {most} nodes")]
    Nodes {
        /// The fewest that make this shape.
        least: usize,
        /// The limit.
        most: usize,
    },
    /// There are not so many pairs, or a file could not hold them.
    #[error("{asked} demands were asked for, and this network takes from 1 to {most}")]
    Demands {
        /// How many the spec asks for.
        asked: usize,
        /// The limit.
        most: usize,
    },
    /// End-to-end demands were asked for on another topology.
    #[error("end-to-end demands need a ladder")]
    NotALadder,
    /// No path is shorter than the shortest.
    #[error("the stretch must be at least 1")]
    Stretch,
    /// The stretch has too many digits.
    #[error(transparent)]
    Number(#[from] NumberError),
    /// The parts do not make an instance.
    #[error(transparent)]
    Build(#[from] BuildError),
}

/// Makes the instance that `spec` describes.
pub fn generate(spec: &Spec) -> Result<Instance, GenerateError> {
    if spec
        .stretch
        .is_some_and(|factor| factor.floor_to(0) == Some(0))
    {
        return Err(GenerateError::Stretch);
    }
    let mut rng = Rng::with_seed(spec.seed);
    let layout = topology::lay_out(spec.topology, &mut rng)?;
    let flows = traffic::gravity(spec, layout.places.len(), &mut rng)?;
    let module = module_size(&layout, &flows);

    let mut builder = InstanceBuilder::new();
    let places = layout.places.iter().enumerate();
    let nodes: Vec<_> = places
        .map(|(index, &(x, y))| builder.node_at(&format!("N{index}"), x, y))
        .collect();
    for (index, edge) in layout.edges.iter().enumerate() {
        let [from, to] = edge.ends.map(|end| nodes[end]);
        builder
            .link(format!("L{index}"), from, to, edge.modules * module)
            .delay(edge.delay);
    }
    for (index, flow) in flows.into_iter().enumerate() {
        builder.demand(
            format!("D{index}"),
            nodes[flow.source],
            nodes[flow.target],
            flow.volume,
        );
    }
    let mut instance = builder.build()?;
    if let Some(factor) = spec.stretch {
        instance.bound_stretch(factor)?;
    }
    Ok(instance)
}

/// A round unit of capacity at which the congestion comes out near 1: twice the estimated mean
/// load of an arc, and no less than any demand.
fn module_size(layout: &topology::Layout, flows: &[traffic::Flow]) -> u64 {
    let volumes = || flows.iter().map(|flow| flow.volume);
    let twice_mean =
        volumes().sum::<u64>() * layout.typical_hops as u64 / layout.edges.len() as u64;
    let size = volumes().fold(twice_mean.max(1), u64::max);
    size.next_multiple_of(10u64.pow(size.ilog10()))
}
