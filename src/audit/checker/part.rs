//! The `part` reduction: one matrix on a few nodes, joined by arcs that stand for the paths
//! between them.
//!
//! Give the arc from u to v the length of the shortest path between them that has no inner node in
//! the part. Shortest paths within the part stay as they were, and all traffic on the arc follows
//! one real path, which is no wider than the widest.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap};

use itertools::Itertools;

use super::problem::{Choice, Demand, INFINITE, ReducedProblem};
use super::tokens::Words;
use super::verdict::{Checked, limit, require};
use crate::network::{Arc, LinkId, NodeId};

const MAX_NODES: usize = 1 << 10;
const MAX_OPTIONS: usize = 1 << 24;

/// Reads the arguments of `part`, and relaxes `whole`, whose demands are merged.
pub fn relax(whole: &ReducedProblem, words: &mut Words) -> Checked<ReducedProblem<'static>> {
    let matrix = whole.matrix(words)?;
    let mut nodes = Vec::new();
    while words.any_left() {
        nodes.push(whole.node(words)?);
        limit(nodes.len() <= MAX_NODES, "the nodes of a part")?;
    }
    let is_set = nodes.len() >= 2 && nodes.is_sorted_by(|a, b| a < b);
    require(is_set, "a part needs two or more ascending nodes")?;
    let mut positions = vec![None; whole.leaving.len()];
    for (position, &node) in nodes.iter().enumerate() {
        positions[node] = Some(position);
    }
    let arcs = (nodes.iter()).flat_map(|&node| widest_paths(whole, &positions, node));
    let mut part = ReducedProblem::without_demands(arcs.collect(), nodes.len(), 1);
    part.totals = vec![whole.totals[matrix]];
    part.intact = whole.intact;
    add_traffic(&mut part, traffic(whole, &positions, matrix))?;
    part.positions = positions;
    Ok(part)
}

/// The new arcs out of `source`, in the order of their ends.
fn widest_paths(whole: &ReducedProblem, positions: &[Option<usize>], source: usize) -> Vec<Arc> {
    let mut widths = vec![None; positions.len()];
    let mut queue = BinaryHeap::from([(u64::MAX, source)]);
    while let Some((width, node)) = queue.pop() {
        if widths[node].is_none() {
            widths[node] = Some(width);
            if node == source || positions[node].is_none() {
                let ways = whole.leaving[node].iter();
                queue.extend(ways.map(|&(arc, to)| (width.min(whole.arcs[arc].capacity), to)));
            }
        }
    }
    let arc = |target: usize| {
        Some(Arc {
            link: LinkId::new(0),
            from: NodeId::new(positions[source]?),
            to: NodeId::new(positions[target]?),
            capacity: widths[target]?.max(1),
            members: 1,
            delay: 0,
            reverse: None,
            weight: None,
            interface: None,
        })
    };
    let targets = (0..positions.len()).filter(|&target| target != source);
    targets.filter_map(arc).collect()
}

/// By node, the least node of its region. A node of the part is a region of its own.
fn regions(whole: &ReducedProblem, positions: &[Option<usize>]) -> Vec<usize> {
    let mut regions = Vec::from_iter(0..positions.len());
    let is_outside = |node: &usize| positions[*node].is_none();
    for start in (0..positions.len()).filter(is_outside) {
        let mut pending = Vec::from_iter((regions[start] == start).then_some(start));
        while let Some(node) = pending.pop() {
            let ways = whole.leaving[node].iter().chain(&whole.entering[node]);
            for next in ways.map(|way| way.1).filter(is_outside) {
                if regions[next] > start {
                    regions[next] = start;
                    pending.push(next);
                }
            }
        }
    }
    regions
}

/// The nodes of the part at which a path may first meet it, and those at which it may last do so.
type Ends = [BTreeSet<usize>; 2];

/// The volumes that cross the part: their paths meet it, first and last at different nodes.
fn traffic(whole: &ReducedProblem, positions: &[Option<usize>], matrix: usize) -> Vec<(Ends, u64)> {
    let regions = regions(whole, positions);
    let mut ends = vec![Ends::default(); positions.len()];
    for (node, &position) in positions.iter().enumerate() {
        let sides = [&whole.leaving[node], &whole.entering[node]];
        for (set, ways) in ends[regions[node]].iter_mut().zip(sides) {
            match position {
                Some(position) => set.extend([position]),
                None => set.extend(ways.iter().filter_map(|way| positions[way.1])),
            }
        }
    }
    let mut volumes = HashMap::<[&BTreeSet<usize>; 2], u64>::new();
    for demand in &whole.demands {
        let (from, to) = (regions[demand.source], regions[demand.target]);
        let (first, last) = (&ends[from][0], &ends[to][1]);
        if demand.volume(matrix) > 0 && from != to && first.is_disjoint(last) {
            *volumes.entry([first, last]).or_default() += demand.volume(matrix);
        }
    }
    let owned = |(sets, volume): ([&BTreeSet<usize>; 2], u64)| (sets.map(Clone::clone), volume);
    volumes.into_iter().map(owned).collect()
}

/// Turns each volume into a demand or a choice, by the number of its options.
fn add_traffic(part: &mut ReducedProblem, traffic: Vec<(Ends, u64)>) -> Checked<()> {
    let targets = 0..part.leaving.len();
    let distances = Vec::from_iter(targets.map(|target| part.distances(target, |_| 0)));
    // An option is a target and a source, so demands come out in the order that they are kept in.
    let (mut volumes, mut count) = (BTreeMap::<Vec<(usize, usize)>, u64>::new(), 0);
    for ([first, last], volume) in traffic {
        let pairs = last.into_iter().cartesian_product(first.iter().copied());
        let options = Vec::from_iter(pairs.filter(|&(v, u)| distances[v][u] != INFINITE));
        count += options.len();
        limit(count <= MAX_OPTIONS, "the options of a part")?;
        *volumes.entry(options).or_default() += volume;
    }
    let several = volumes.keys().filter(|options| options.len() > 1);
    part.options = several.flatten().copied().sorted().dedup().collect();
    for (options, volume) in volumes {
        let position = |option| part.options.partition_point(|other| other < option);
        match options[..] {
            [] => {}
            [(target, source)] => part.demands.push(Demand {
                source,
                target,
                bounds: [None; 2],
                volumes: vec![(0, volume)],
            }),
            _ => part.choices.push(Choice {
                volume,
                options: options.iter().map(position).collect(),
            }),
        }
    }
    Ok(())
}
