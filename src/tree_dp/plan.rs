//! The dynamic program for one commodity alone.
//!
//! Below a node of the decomposition a path falls into fragments. How they can be completed
//! depends only on their shape: where each starts and ends, and which bag vertices they pass. One
//! pass up the tree lists the shapes and the moves between them. One pass down drops those that
//! lead to no path, and bounds what the rest of the path must cost. The joint program makes only
//! these moves, so each commodity in each of its entries can still reach its target.

use foldhash::fast::FixedState;
use indexmap::IndexSet;

use super::budget::{Exhausted, Meter};
use super::problem::{Commodity, DpProblem, Utilisation};
use super::schedule::Stage;
use crate::network::{ArcId, NodeId};

/// The start and end of each fragment, sorted. A bag vertex inside a fragment is listed as both.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Shape(Vec<(NodeId, NodeId)>);

impl Shape {
    /// Adds a fragment, unless that makes a branch or a cycle.
    fn attach(&mut self, from: NodeId, to: NodeId) -> Option<()> {
        let clashes = |&(a, b): &(NodeId, NodeId)| a == from || b == to || (a, b) == (to, from);
        if self.0.iter().any(clashes) {
            return None;
        }
        let mut joined = (from, to);
        for piece in &mut self.0 {
            if piece.1 == from {
                joined.0 = std::mem::replace(piece, (from, from)).0;
            } else if piece.0 == to {
                joined.1 = std::mem::replace(piece, (to, to)).1;
            }
        }
        self.0.push(joined);
        Some(())
    }

    /// Takes `node` out of the bag, unless that leaves a loose end there.
    fn forget(mut self, node: NodeId, commodity: &Commodity) -> Option<Self> {
        self.0.retain(|&piece| piece != (node, node));
        let starts = self.0.iter().any(|piece| piece.0 == node);
        let ends = self.0.iter().any(|piece| piece.1 == node);
        self.0.sort_unstable();
        (starts == (node == commodity.source) && ends == (node == commodity.target)).then_some(self)
    }

    fn join(&self, other: &Self) -> Option<Self> {
        let mut joined = self.clone();
        for &(from, to) in &other.0 {
            joined.attach(from, to)?;
        }
        joined.0.sort_unstable();
        Some(joined)
    }
}

/// Lower bounds on a part of a path, each on its own.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub delay: u64,
    pub hops: u64,
    /// The highest utilisation on it, with no other commodity.
    pub peak: Utilisation,
}

impl Cost {
    const ZERO: Self = Self {
        delay: 0,
        hops: 0,
        peak: Utilisation::ZERO,
    };

    fn plus(self, other: Self) -> Self {
        Self {
            delay: self.delay + other.delay,
            hops: self.hops + other.hops,
            peak: self.peak.max(other.peak),
        }
    }

    fn lower(self, least: &mut Option<Self>) {
        let other = least.unwrap_or(self);
        *least = Some(Self {
            delay: self.delay.min(other.delay),
            hops: self.hops.min(other.hops),
            peak: self.peak.min(other.peak),
        });
    }
}

/// One way to get a shape of a stage from the shapes of its children.
#[derive(Clone, Copy)]
pub(super) struct Move {
    /// The shape of the only child and 0, or those of the left and the right child.
    pub from: [u32; 2],
    pub to: u32,
    /// The arcs taken into and out of a forgotten vertex.
    pub arcs: [Option<ArcId>; 2],
    /// Of those arcs.
    pub cost: Cost,
    /// Of what is still missing after the move.
    pub rest: Cost,
}

/// The moves that lie on some path of a commodity.
pub(super) struct Plan {
    /// By stage, sorted by [`Move::from`].
    moves: Vec<Vec<Move>>,
    /// Of a whole path; `None` if there is none.
    pub least: Option<Cost>,
}

impl Plan {
    pub fn new(
        problem: &DpProblem,
        commodity: &Commodity,
        stages: &[Stage],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut layers: Vec<Layer> = Vec::with_capacity(stages.len());
        for (index, stage) in stages.iter().enumerate() {
            let mut layer = Layer::default();
            match *stage {
                Stage::Leaf => {
                    layer.shapes.insert(Shape::default());
                    layer.least.push(Some(Cost::ZERO));
                }
                Stage::Forget { node, ref arcs } => {
                    layer.forget(problem, commodity, &layers[index - 1], node, arcs, meter)?;
                }
                Stage::Join { left } => layer.join(&layers[left], &layers[index - 1], meter)?,
            }
            meter.allocate(size_of::<Layer>())?;
            layers.push(layer);
        }
        let root = &layers[stages.len() - 1];
        let whole = Shape(vec![(commodity.source, commodity.target)]);
        let whole = root.shapes.get_index_of(&whole);
        let least = whole.and_then(|shape| root.least[shape]);
        let least = least.filter(|cost| commodity.allows(cost.delay, cost.hops));
        let moves = useful_moves(commodity, stages, layers, whole);
        Ok(Self { moves, least })
    }

    /// The moves of a stage from these shapes of its children.
    pub fn moves(&self, stage: usize, from: [u32; 2]) -> &[Move] {
        let moves = &self.moves[stage];
        let moves = &moves[moves.partition_point(|step| step.from < from)..];
        &moves[..moves.iter().take_while(|step| step.from == from).count()]
    }
}

/// The table of one stage.
#[derive(Default)]
struct Layer {
    shapes: IndexSet<Shape, FixedState>,
    /// By shape, the cost of the fragments.
    least: Vec<Option<Cost>>,
    moves: Vec<Move>,
}

impl Layer {
    fn rows(&self) -> impl Iterator<Item = (u32, &Shape, Cost)> {
        let rows = (0..).zip(&self.shapes).zip(&self.least);
        rows.filter_map(|((index, shape), least)| Some((index, shape, (*least)?)))
    }

    fn add(
        &mut self,
        shape: Shape,
        from: [u32; 2],
        arcs: [Option<ArcId>; 2],
        [before, cost]: [Cost; 2],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let size = size_of_val(&shape.0[..]) + size_of::<(Shape, [Cost; 3])>();
        let (to, is_new) = self.shapes.insert_full(shape);
        self.least.resize(self.shapes.len(), None);
        before.plus(cost).lower(&mut self.least[to]);
        self.moves.push(Move {
            from,
            to: to as u32,
            arcs,
            cost,
            rest: Cost::ZERO,
        });
        meter.spend(4)?;
        meter.allocate(2 * size_of::<Move>() + if is_new { size } else { 0 })
    }

    fn forget(
        &mut self,
        problem: &DpProblem,
        commodity: &Commodity,
        child: &Self,
        node: NodeId,
        arcs: &[ArcId],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let instance = problem.instance;
        let choices = |entering: bool| {
            let own = arcs.iter().filter(move |&&arc| {
                (instance[arc].to == node) == entering && commodity.arcs.binary_search(&arc).is_ok()
            });
            own.copied().map(Some).chain([None])
        };
        let exits: Vec<_> = choices(false).collect();
        let taken = itertools::iproduct!(choices(true), &exits).map(|(entry, &exit)| [entry, exit]);
        let taken: Vec<_> = taken.collect();
        for (index, shape, before) in child.rows() {
            meter.spend(2 * taken.len())?;
            for &arcs in &taken {
                let mut next = shape.clone();
                let cost = arcs.iter().flatten().try_fold(Cost::ZERO, |cost, &arc| {
                    next.attach(instance[arc].from, instance[arc].to)?;
                    Some(cost.plus(Cost {
                        delay: instance[arc].delay,
                        hops: instance.hops(arc).into(),
                        peak: problem.utilisation(arc, &commodity.volumes),
                    }))
                });
                let cost = cost.filter(|cost| {
                    commodity.allows(before.delay + cost.delay, before.hops + cost.hops)
                });
                if let Some(cost) = cost
                    && let Some(next) = next.forget(node, commodity)
                {
                    self.add(next, [index, 0], arcs, [before, cost], meter)?;
                }
            }
        }
        Ok(())
    }

    fn join(&mut self, left: &Self, right: &Self, meter: &mut Meter) -> Result<(), Exhausted> {
        for (index, shape, cost) in left.rows() {
            meter.spend(2 * right.shapes.len())?;
            for (other_index, other, other_cost) in right.rows() {
                if let Some(next) = shape.join(other) {
                    let costs = [cost.plus(other_cost), Cost::ZERO];
                    self.add(next, [index, other_index], [None; 2], costs, meter)?;
                }
            }
        }
        Ok(())
    }
}

/// The pass down the tree, from the root's shape of a whole path.
fn useful_moves(
    commodity: &Commodity,
    stages: &[Stage],
    mut layers: Vec<Layer>,
    whole: Option<usize>,
) -> Vec<Vec<Move>> {
    let unknown = |layer: &Layer| vec![None; layer.least.len()];
    let mut rests: Vec<Vec<Option<Cost>>> = layers.iter().map(unknown).collect();
    if let Some(shape) = whole {
        rests[stages.len() - 1][shape] = Some(Cost::ZERO);
    }
    for (index, stage) in stages.iter().enumerate().rev() {
        let mut moves = std::mem::take(&mut layers[index].moves);
        moves.retain_mut(|step| {
            let Some(rest) = rests[index][step.to as usize] else {
                return false;
            };
            step.rest = rest;
            let rest = rest.plus(step.cost);
            let [first, second] = step.from.map(|shape| shape as usize);
            let least =
                |stage: usize, shape: usize| layers[stage].least[shape].unwrap_or(Cost::ZERO);
            let (child, sibling) = match *stage {
                Stage::Join { left } => (left, least(index - 1, second)),
                _ => (index - 1, Cost::ZERO),
            };
            let total = rest.plus(sibling).plus(least(child, first));
            if !commodity.allows(total.delay, total.hops) {
                return false;
            }
            rest.plus(sibling).lower(&mut rests[child][first]);
            if matches!(stage, Stage::Join { .. }) {
                rest.plus(least(child, first))
                    .lower(&mut rests[index - 1][second]);
            }
            true
        });
        layers[index].moves = moves;
    }
    layers.into_iter().map(|layer| layer.moves).collect()
}
