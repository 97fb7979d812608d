//! Nice tree decompositions.
//!
//! An elimination order gives each vertex a bag: itself and its neighbours at its turn. The bag
//! hangs below that of the first of these neighbours to go. Between two bags the nice form forgets
//! the one vertex and inserts the missing ones, and it joins siblings two at a time.

use itertools::Itertools;
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};
use petgraph::visit::DfsPostOrder;

use super::elimination::{Elimination, neighbours};
use crate::network::{ArcId, Instance, NodeId};

/// Enough vertex sets to settle any graph of 16 vertices, and most sparse ones of 30.
const SETS_FOR_WIDTH: usize = 1 << 17;

/// The width of a tree decomposition of a network. The dynamic program is exponential in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TreeWidth {
    /// The size of the largest bag, less one.
    pub width: usize,
    /// Whether it is proved least. Otherwise it is an upper bound on the treewidth.
    pub exact: bool,
}

/// The treewidth of the network without directions: exact for small ones, by min-fill beyond.
pub fn tree_width(instance: &Instance) -> TreeWidth {
    let arcs: Vec<_> = instance.arc_ids().collect();
    let (graph, _) = undirected(instance, &arcs);
    let Elimination { width, exact, .. } = Elimination::new(&graph, SETS_FOR_WIDTH, usize::MAX);
    TreeWidth { width, exact }
}

/// The simple graph under `arcs`, and the node that each of its vertices stands for.
fn undirected(instance: &Instance, arcs: &[ArcId]) -> (UnGraph<(), ()>, Vec<NodeId>) {
    let ends = |&arc: &ArcId| [instance[arc].from, instance[arc].to];
    let nodes: Vec<_> = arcs.iter().flat_map(ends).sorted().dedup().collect();
    let vertex = |node| nodes.partition_point(|&other| other < node) as u32;
    let edges = arcs.iter().map(|arc| {
        let [a, b] = ends(arc).map(vertex);
        (a.min(b), a.max(b))
    });
    (UnGraph::from_edges(edges.sorted().dedup()), nodes)
}

/// A node of a nice tree decomposition. In post-order they form a program for a stack of bags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// Pushes an empty bag.
    Leaf,
    /// Adds a vertex to the top bag.
    Insert(NodeId),
    /// Takes a vertex out of the top bag, for good.
    Forget(NodeId),
    /// Merges the two top bags, which are equal.
    Join,
}

/// Decomposes the graph of `arcs`, in post-order and with an empty root. Gives `None` if the width
/// found is above `max_width`.
pub(super) fn decompose(
    instance: &Instance,
    arcs: &[ArcId],
    max_width: usize,
) -> Option<Vec<Step>> {
    let (graph, nodes) = undirected(instance, arcs);
    let Elimination { order, width, .. } = Elimination::new(&graph, 16 * nodes.len(), max_width);
    if width > max_width {
        return None;
    }
    // From here on a vertex goes by its turn. One more turn stands for the root.
    let root = order.len();
    let mut turn_of = vec![0; root];
    for (turn, &vertex) in order.iter().enumerate() {
        turn_of[vertex] = turn;
    }
    let mut bags = vec![Vec::new(); root + 1];
    let mut tree = DiGraph::<(), ()>::new();
    let parent_in = |bag: &[usize]| bag.get(1).copied().unwrap_or(root);
    for (turn, &vertex) in order.iter().enumerate() {
        let later = neighbours(&graph, vertex).map(|other| turn_of[other]);
        let own = later.filter(|&other| other > turn).chain([turn]);
        let bag: Vec<_> = bags[turn].drain(..).chain(own).sorted().dedup().collect();
        let parent = parent_in(&bag);
        bags[parent].extend(&bag[1..]);
        tree.extend_with_edges([(parent as u32, turn as u32)]);
        bags[turn] = bag;
    }
    if root == 0 {
        return Some(vec![Step::Leaf]);
    }
    let node = |turn: usize| nodes[order[turn]];
    let mut steps = Vec::new();
    let mut has_child = vec![false; root + 1];
    let mut walk = DfsPostOrder::new(&tree, NodeIndex::new(root));
    while let Some(turn) = walk
        .next(&tree)
        .map(NodeIndex::index)
        .filter(|&turn| turn < root)
    {
        if !has_child[turn] {
            steps.push(Step::Leaf);
            steps.extend(bags[turn].iter().map(|&other| Step::Insert(node(other))));
        }
        steps.push(Step::Forget(node(turn)));
        let parent = parent_in(&bags[turn]);
        let missing = bags[parent]
            .iter()
            .filter(|other| !bags[turn].contains(other));
        steps.extend(missing.map(|&other| Step::Insert(node(other))));
        if std::mem::replace(&mut has_child[parent], true) {
            steps.push(Step::Join);
        }
    }
    Some(steps)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::network::InstanceBuilder;

    fn network(edges: impl IntoIterator<Item = (usize, usize)>) -> Instance {
        let mut builder = InstanceBuilder::new();
        for (index, (a, b)) in edges.into_iter().enumerate() {
            let [a, b] = [a, b].map(|end| builder.node(&end.to_string()));
            builder.link(index.to_string(), a, b, 1);
        }
        builder.build().unwrap()
    }

    fn grid(rows: usize, columns: usize) -> Instance {
        let count = rows * columns;
        let across = (0..count)
            .filter(|v| (v + 1) % columns > 0)
            .map(|v| (v, v + 1));
        network(across.chain((columns..count).map(|v| (v - columns, v))))
    }

    /// Runs the steps, checks that they are a nice decomposition, and gives its width.
    fn checked_width(instance: &Instance) -> usize {
        let arcs: Vec<_> = instance.arc_ids().collect();
        let (mut stack, mut forgotten) = (Vec::<BTreeSet<NodeId>>::new(), BTreeSet::new());
        let mut width = 0;
        for step in decompose(instance, &arcs, usize::MAX).unwrap() {
            match step {
                Step::Leaf => stack.push(BTreeSet::new()),
                Step::Insert(node) => {
                    assert!(!forgotten.contains(&node) && stack.last_mut().unwrap().insert(node));
                }
                Step::Forget(node) => {
                    let bag = stack.last_mut().unwrap();
                    assert!(bag.remove(&node) && forgotten.insert(node));
                    width = width.max(bag.len());
                    let mut around = instance.arcs_out(node).iter().map(|&arc| instance[arc].to);
                    assert!(around.all(|other| bag.contains(&other) || forgotten.contains(&other)));
                }
                Step::Join => assert_eq!(stack.pop().as_ref(), stack.last()),
            }
        }
        assert_eq!(stack, [BTreeSet::new()]);
        assert_eq!(forgotten.len(), instance.nodes().len());
        width
    }

    #[test]
    fn known_widths_are_found_and_proved() {
        let petersen =
            (0..5).flat_map(|v| [(v, (v + 1) % 5), (v, v + 5), (v + 5, (v + 2) % 5 + 5)]);
        for (instance, width) in [
            (network([]), 0),
            (network([(0, 1), (0, 1), (2, 3)]), 1),
            (grid(1000, 2), 2),
            (grid(4, 4), 4),
            (grid(5, 5), 5),
            (network(petersen), 4),
            (network((0..9).array_combinations().map(Into::into)), 8),
        ] {
            assert_eq!(tree_width(&instance), TreeWidth { width, exact: true });
            assert_eq!(checked_width(&instance), width);
        }
    }

    #[test]
    fn a_large_grid_gets_an_upper_bound() {
        let instance = grid(45, 45);
        let TreeWidth { width, exact } = tree_width(&instance);
        assert!((45..80).contains(&width) && !exact, "{width}");
        assert_eq!(checked_width(&instance), width);
    }

    #[test]
    fn the_search_matches_the_recurrence_over_all_vertex_sets() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let density = rng.f64();
            let edges = (0..11)
                .array_combinations()
                .map(Into::into)
                .filter(|_| rng.f64() < density);
            let instance = network(edges);
            let count = instance.nodes().len();
            let degree_after = |gone: usize, vertex: usize| {
                let (mut seen, mut open) = (1usize << vertex, vec![vertex]);
                while let Some(at) = open.pop() {
                    for &arc in instance.arcs_out(NodeId::new(at)) {
                        let next = instance[arc].to.index();
                        open.extend((gone & !seen & 1 << next > 0).then_some(next));
                        seen |= 1 << next;
                    }
                }
                (seen & !gone).count_ones() as usize - 1
            };
            let mut least = vec![0; 1 << count];
            for set in 1..1usize << count {
                let last = (0..count).filter(|v| set >> v & 1 == 1);
                let widths = last.map(|v| least[set ^ 1 << v].max(degree_after(set ^ 1 << v, v)));
                least[set] = widths.min().unwrap();
            }
            let width = least[(1 << count) - 1];
            assert_eq!(tree_width(&instance), TreeWidth { width, exact: true });
            assert!(checked_width(&instance) >= width);
        }
    }
}
