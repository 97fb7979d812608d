//! Shrinks an instance without changing its optimum, by two rules that the certificate knows.
//!
//! *Drop.* Of parallel arcs at most one is ever on a shortest path, so one with no more capacity
//! and no less delay than another is never needed.
//!
//! *Fold.* All traffic of a node with one neighbour passes that neighbour. Its demands move there,
//! with the arc's delay and hop taken off their bounds, and the arc's load is a floor on the
//! congestion.
//!
//! Neither removes an arc of a LAN, since not all of their weights are free.

mod bottleneck;
mod part;
mod tight_cut;

use std::borrow::Cow;

pub(crate) use bottleneck::around;
pub(crate) use part::{Choice, Part};
pub(crate) use tight_cut::{Cut, CutSearch};

use crate::network::{
    ArcId, Constraints, Instance, NodeId, Pair, Ratio, RowId, StateProblem, Ties, Weights,
};
use crate::proof::{Bound, OriginalIds, Reduction, Rule, Scope};

/// An instance with its *core*: what the reductions leave of it.
pub(crate) struct Presolved<'a> {
    original: &'a Instance,
    pub core: Cow<'a, Instance>,
    /// For each arc of the core, its id in `original`.
    arcs: Vec<ArcId>,
    /// The user's ids for the core, and for `original` if that is one state.
    ids: OriginalIds,
    state_ids: Option<OriginalIds>,
    /// The drops, then the folds.
    reductions: Vec<Reduction>,
    /// Each dropped arc, with an arc that was not dropped and replaces it.
    dropped: Vec<(ArcId, ArcId)>,
    floor: Option<Bound>,
}

/// How a node was folded.
#[derive(Clone, Copy)]
struct Fold {
    /// Folds happen in this order.
    rank: usize,
    into: NodeId,
    up: Option<ArcId>,
    down: Option<ArcId>,
}

impl<'a> Presolved<'a> {
    /// No reduction at all.
    pub fn identity(instance: &'a Instance) -> Self {
        let ids = OriginalIds {
            nodes: instance.node_ids().collect(),
            arcs: instance.arc_ids().collect(),
        };
        Self {
            original: instance,
            core: Cow::Borrowed(instance),
            arcs: ids.arcs.clone(),
            ids,
            state_ids: None,
            reductions: Vec::new(),
            dropped: Vec::new(),
            floor: None,
        }
    }

    /// Every pair must have a path within its bounds.
    pub fn new(instance: &'a Instance, constraints: &Constraints) -> Self {
        let mut presolved = Self::identity(instance);
        let mut live = vec![true; instance.arcs().len()];
        // Split traffic can use parallel arcs together.
        if constraints.ties == Ties::Forbid {
            presolved.drop_parallel_arcs(constraints.symmetric, &mut live);
        }
        let folds = presolved.fold_leaves(&mut live);
        if !presolved.reductions.is_empty() {
            presolved
                .ids
                .nodes
                .retain(|node| folds[node.index()].is_none());
            presolved.ids.arcs.retain(|arc| live[arc.index()]);
            presolved.arcs.clone_from(&presolved.ids.arcs);
            presolved.move_demands(&folds);
        }
        presolved
    }

    /// Given that the instance is that of `state`, makes the proofs use the ids of the whole network.
    pub fn of_state(mut self, state: &StateProblem) -> Self {
        let rename = |arc: &mut ArcId| *arc = state.arcs[arc.index()];
        self.ids.arcs.iter_mut().for_each(rename);
        for reduction in &mut self.reductions {
            if let Reduction::Drop { arc, kept } = reduction {
                [arc, kept].into_iter().for_each(rename);
            }
        }
        self.state_ids = Some(OriginalIds {
            nodes: self.original.node_ids().collect(),
            arcs: state.arcs.clone(),
        });
        self
    }

    /// For proofs on the core.
    pub fn scope(&self) -> Scope<'_> {
        Scope {
            instance: &self.core,
            reductions: &self.reductions,
            ids: Some(&self.ids),
        }
    }

    /// The reductions and ids of a [`Scope`] for proofs on a part of the core.
    pub fn down_to(&self, part: &Part) -> (Vec<Reduction>, OriginalIds) {
        let nodes = Vec::from_iter(part.nodes.iter().map(|node| self.original_node(*node)));
        let mut reductions = self.reductions.clone();
        reductions.push(Reduction::Part {
            matrix: part.matrix,
            nodes: nodes.clone(),
        });
        let arcs = part.instance.arc_ids().collect();
        (reductions, OriginalIds { nodes, arcs })
    }

    /// The highest utilisation among the arcs of folded nodes. Its proof needs those arcs, so its
    /// scope has no folds.
    pub fn floor(&self) -> Option<(Bound, Scope<'_>)> {
        let stays = |reduction: &Reduction| !matches!(reduction, Reduction::Fold(_));
        let reductions = &self.reductions[..self.reductions.partition_point(stays)];
        Some((
            self.floor.clone()?,
            Scope {
                instance: self.original,
                reductions,
                ids: self.state_ids.as_ref(),
            },
        ))
    }

    /// The id in the instance of a node of the core.
    pub fn original_node(&self, node: NodeId) -> NodeId {
        self.ids.nodes[node.index()]
    }

    /// The id in the instance of an arc of the core.
    pub fn original_arc(&self, arc: ArcId) -> ArcId {
        self.arcs[arc.index()]
    }

    pub fn is_reduced(&self) -> bool {
        matches!(self.core, Cow::Owned(_))
    }

    /// The weights of the core's arcs.
    pub fn project(&self, weights: &Weights) -> Weights {
        Vec::from_iter(self.arcs.iter().map(|&arc| weights[arc])).into()
    }

    /// Weights for the original with the same routing. They may exceed those given by 1. Outside the
    /// core they stay near the current ones.
    pub fn lift(&self, weights: &Weights, constraints: &Constraints) -> Weights {
        let today = |arc: ArcId| {
            let back = self.original[arc].reverse.filter(|_| constraints.symmetric);
            let weight = |current: &Weights| current[arc].max(current[back.unwrap_or(arc)]);
            let weight = constraints.current.as_ref().map_or(1, weight);
            weight.min(constraints.max_weight).max(1)
        };
        let mut lifted = Vec::from_iter(self.original.arc_ids().map(today));
        for (arc, &weight) in self.arcs.iter().zip(weights.as_slice()) {
            lifted[arc.index()] = weight;
        }
        for (arc, kept) in &self.dropped {
            lifted[arc.index()] = today(*arc).max(lifted[kept.index()].saturating_add(1));
        }
        lifted.into()
    }

    fn drop_parallel_arcs(&mut self, symmetric: bool, live: &mut [bool]) {
        let instance = self.original;
        let delays_matter = instance.pairs().iter().any(|pair| pair.max_delay.is_some());
        let no_worse = |kept: ArcId, arc: ArcId| {
            instance[kept].capacity >= instance[arc].capacity
                && (!delays_matter || instance[kept].delay <= instance[arc].delay)
        };
        let tied = |arc: ArcId| instance[arc].reverse.filter(|_| symmetric);
        let mut replacement: Vec<_> = instance.arc_ids().collect();
        let ends = |arc: &ArcId| (instance[*arc].from, instance[*arc].to);
        let mut by_ends = replacement.clone();
        by_ends.sort_by_key(ends);
        for arc in instance.arc_ids().rev() {
            let first = by_ends.partition_point(|other| ends(other) < ends(&arc));
            let replaces = |&&kept: &&ArcId| {
                kept != arc
                    && live[kept.index()]
                    && no_worse(kept, arc)
                    && match (tied(kept), tied(arc)) {
                        (Some(kept), Some(arc)) => no_worse(kept, arc),
                        (kept, arc) => kept == arc,
                    }
            };
            let Some(&kept) = by_ends[first..]
                .iter()
                .take_while(|other| ends(other) == ends(&arc))
                .find(replaces)
                .filter(|_| {
                    live[arc.index()] && !instance.enters_lan(arc) && !instance.leaves_lan(arc)
                })
            else {
                continue;
            };
            self.reductions.push(Reduction::Drop { arc, kept });
            for (arc, kept) in std::iter::once((arc, kept)).chain(tied(arc).zip(tied(kept))) {
                live[arc.index()] = false;
                self.dropped.push((arc, kept));
            }
        }
        for (arc, kept) in self.dropped.iter_mut().rev() {
            *kept = replacement[kept.index()];
            replacement[arc.index()] = *kept;
        }
    }

    fn fold_leaves(&mut self, live: &mut [bool]) -> Vec<Option<Fold>> {
        let instance = self.original;
        let mut folds = vec![None; instance.nodes().len()];
        let mut candidates: Vec<_> = instance.node_ids().collect();
        let mut rank = 0;
        // Counting spares a hub the look at all its arcs after each of its leaves.
        let mut degrees = vec![0; folds.len()];
        for arc in instance.arc_ids().filter(|arc| live[arc.index()]) {
            degrees[instance[arc].from.index()] += 1;
            degrees[instance[arc].to.index()] += 1;
        }
        while let Some(node) = candidates.pop() {
            if degrees[node.index()] > 2 {
                continue;
            }
            let mut leaving = instance
                .arcs_out(node)
                .iter()
                .copied()
                .filter(|arc| live[arc.index()]);
            let mut entering = instance
                .arcs_in(node)
                .iter()
                .copied()
                .filter(|arc| live[arc.index()]);
            let (up, down) = (leaving.next(), entering.next());
            let (above, below) = (
                up.map(|arc| instance[arc].to),
                down.map(|arc| instance[arc].from),
            );
            let Some(into) = above.or(below) else {
                continue;
            };
            if leaving.next().or(entering.next()).is_some()
                || instance[node].lan
                || instance[into].lan
                || below.is_some_and(|other| other != into)
            {
                continue;
            }
            up.into_iter()
                .chain(down)
                .for_each(|arc| live[arc.index()] = false);
            folds[node.index()] = Some(Fold {
                rank,
                into,
                up,
                down,
            });
            self.reductions.push(Reduction::Fold(node));
            degrees[into.index()] -= degrees[node.index()];
            candidates.push(into);
            rank += 1;
        }
        folds
    }

    /// Builds the core, and the floor from the arcs that the demands cross on their way to it.
    fn move_demands(&mut self, folds: &[Option<Fold>]) {
        let instance = self.original;
        let mut loads = vec![0; instance.row_count()];
        let moved = instance.pair_ids().map(|id| {
            let mut pair: Pair = instance[id].clone();
            while pair.source != pair.target {
                let fold = |node: NodeId| folds[node.index()];
                let (end, into, arc) = match (fold(pair.source), fold(pair.target)) {
                    (Some(first), other) if other.is_none_or(|other| first.rank < other.rank) => {
                        (&mut pair.source, first.into, first.up)
                    }
                    (_, Some(first)) => (&mut pair.target, first.into, first.down),
                    _ => break,
                };
                *end = into;
                let arc = arc.expect("every pair has a path");
                pair.max_delay = pair.max_delay.map(|bound| bound - instance[arc].delay);
                pair.max_hops = pair.max_hops.map(|bound| bound - 1);
                for &(matrix, volume) in instance.pair_volumes(id) {
                    loads[instance.row(matrix, arc).index()] += volume;
                }
            }
            (id, pair)
        });
        let moved = moved.filter(|(_, pair)| pair.source != pair.target);
        self.core = Cow::Owned(instance.subnetwork(&self.ids.nodes, &self.ids.arcs, moved));
        let utilisation =
            |(row, load): (RowId, u64)| Some((Ratio::new(load, instance.row_capacity(row))?, row));
        let loaded = instance.row_ids().zip(loads).filter(|&(_, load)| load > 0);
        self.floor = loaded
            .filter_map(utilisation)
            .max()
            .map(|(congestion, row)| Bound {
                congestion,
                rule: Rule::Price(vec![(row, 1)]),
            });
    }
}
