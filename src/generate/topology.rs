//! The nodes and links of each shape.

use fastrand::Rng;
use itertools::Itertools;

use super::{GenerateError, Topology};
use crate::Decimal;
use crate::format::geo;

/// Placing geographic nodes takes quadratic time, which up to here is about a second.
const MOST_NODES: usize = 20_000;
/// Pixels between neighbours. It also puts the points outside the range of latitudes.
const SPACING: f64 = 100.0;

pub(super) struct Layout {
    pub places: Vec<(f64, f64)>,
    pub edges: Vec<Edge>,
    /// About the mean number of links on a shortest path.
    pub typical_hops: usize,
}

pub(super) struct Edge {
    pub ends: [usize; 2],
    /// Its capacity, in a unit that is chosen to suit the traffic.
    pub modules: u64,
    pub delay: Decimal,
}

pub(super) fn lay_out(topology: Topology, rng: &mut Rng) -> Result<Layout, GenerateError> {
    let (count, least) = match topology {
        Topology::Ring { nodes } | Topology::Geographic { nodes } => (nodes, 3),
        Topology::Ladder { rungs } => (rungs.saturating_mul(2), 4),
        Topology::Grid { rows, columns } => (rows.saturating_mul(columns), 2),
    };
    if !(least..=MOST_NODES).contains(&count) {
        return Err(GenerateError::Nodes {
            least,
            most: MOST_NODES,
        });
    }
    Ok(match topology {
        Topology::Ring { nodes } => ring(nodes, rng),
        Topology::Ladder { rungs } => grid(2, rungs, rng),
        Topology::Grid { rows, columns } => grid(rows, columns, rng),
        Topology::Geographic { nodes } => geographic(nodes, rng),
    })
}

fn random_edge(ends: [usize; 2], rng: &mut Rng) -> Edge {
    Edge {
        ends,
        modules: rng.u64(1..=2),
        delay: rng.u64(1..=9).into(),
    }
}

fn ring(nodes: usize, rng: &mut Rng) -> Layout {
    let radius = SPACING * nodes as f64 / std::f64::consts::TAU;
    let place = |index: usize| {
        let (sine, cosine) = libm::sincos(SPACING * index as f64 / radius);
        let pixel = |unit: f64| libm::round(SPACING + radius * (1.0 + unit));
        (pixel(cosine), pixel(sine))
    };
    Layout {
        places: (0..nodes).map(place).collect(),
        edges: (0..nodes)
            .map(|node| random_edge([node, (node + 1) % nodes], rng))
            .collect(),
        typical_hops: nodes.div_ceil(4),
    }
}

/// Numbers the nodes column by column, so that a ladder's first and last nodes are at its ends.
fn grid(rows: usize, columns: usize, rng: &mut Rng) -> Layout {
    let (mut places, mut edges) = (Vec::new(), Vec::new());
    for (node, (column, row)) in (0..columns).cartesian_product(0..rows).enumerate() {
        places.push((SPACING * (column + 1) as f64, SPACING * (row + 1) as f64));
        if row > 0 {
            edges.push(random_edge([node - 1, node], rng));
        }
        if column > 0 {
            edges.push(random_edge([node - rows, node], rng));
        }
    }
    Layout {
        places,
        edges,
        typical_hops: (rows + columns).div_ceil(3),
    }
}

/// The early nodes lie far apart and their links carry most traffic, so those form a thicker core.
fn geographic(nodes: usize, rng: &mut Rng) -> Layout {
    // In thousandths of a degree.
    let draw = |_| {
        (
            i64::from(rng.u32(0..40_000)) - 10_000,
            i64::from(rng.u32(36_000..60_000)),
        )
    };
    let points: Vec<_> = (0..nodes).map(draw).collect();
    let places: Vec<_> = points
        .iter()
        .map(|&(x, y)| (x as f64 / 1e3, y as f64 / 1e3))
        .collect();
    let mut edges = Vec::new();
    for (node, &(x, y)) in points.iter().enumerate() {
        // At these latitudes a degree of longitude is 2/3 as long as one of latitude.
        let distance = |&(a, b): &(i64, i64)| (2 * (a - x)).pow(2) + (3 * (b - y)).pow(2);
        for (_, near) in points[..node].iter().map(distance).zip(0..).k_smallest(2) {
            edges.push(Edge {
                ends: [near, node],
                modules: (nodes / node).isqrt().next_power_of_two() as u64,
                delay: geo::delay(places[near], places[node]),
            });
        }
    }
    Layout {
        places,
        edges,
        typical_hops: nodes.ilog2() as usize,
    }
}
