//! What to generate, and why that can fail.

use crate::network::{BuildError, Decimal, NumberError};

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
