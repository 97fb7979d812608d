//! Flat tables of the network, and the numbering of the search's variables.
//!
//! A *route* is an ordered pair of nodes, with or without a demand. An *element* is an arc or a
//! node; the arcs come first. There is one variable for each route and element, and the variables
//! of a route are a few machine words, so that rules work on 64 of them at a time.

use std::ops::Not;

use crate::cuts::{Element, Literal};
use crate::network::{ArcId, Instance, NodeId, PairId, RowId};

/// Sets of nodes are one `u128`.
pub(super) const MAX_NODES: usize = 128;
/// Keeps a tree's tables below about 200 MB.
const MAX_VARIABLES: usize = 1 << 23;
/// The tree and its LP hold a volume for each pair in each matrix, be it 0.
const MAX_VOLUMES: usize = 1 << 21;

/// A packed [`Literal`].
///
/// ```text
///  31        7 + shift             7      6   5            0
/// ┌───────────────────┬──────────────┬─────────┬──────────────┐
/// │       route       │ element / 64 │ negated │ element % 64 │
/// └───────────────────┴──────────────┴─────────┴──────────────┘
/// ```
///
/// `shift` is [`Layout::shift`]. With the sign in bit 6, a table of one bit for each literal has 64
/// elements that a route contains in one word, and the same 64 that it avoids in the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Lit(u32);

impl Lit {
    /// Pads lists of fixed length.
    pub const NONE: Self = Self(u32::MAX);

    #[inline]
    pub fn contains(self) -> bool {
        self.0 & 64 == 0
    }

    /// Distinct for the two signs; also the literal's bit in the trail's table.
    #[inline]
    pub fn code(self) -> usize {
        self.0 as usize
    }

    /// The code with the sign bit taken out.
    #[inline]
    pub fn variable(self) -> usize {
        (self.0 >> 7 << 6 | self.0 & 63) as usize
    }

    #[inline]
    pub fn positive(self) -> Self {
        Self(self.0 & !64)
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 64)
    }
}

/// The arcs on one side of each node.
pub(super) struct Side {
    /// Each arc with its far end.
    pub arcs: Vec<Vec<(u32, u32)>>,
    masks: Vec<u64>,
    words: usize,
}

impl Side {
    fn new(nodes: usize, near: &[usize], far: &[usize]) -> Self {
        let words = near.len().div_ceil(64);
        let mut side = Self {
            arcs: vec![Vec::new(); nodes],
            masks: vec![0; nodes * words],
            words,
        };
        for (arc, (&near, &far)) in near.iter().zip(far).enumerate() {
            side.arcs[near].push((arc as u32, far as u32));
            side.masks[near * words + arc / 64] |= 1 << (arc % 64);
        }
        side
    }

    #[inline]
    pub fn mask(&self, node: usize) -> &[u64] {
        &self.masks[node * self.words..][..self.words]
    }
}

pub(super) struct Layout<'a> {
    pub instance: &'a Instance,
    pub nodes: usize,
    pub arcs: usize,
    /// Words that hold a route's elements.
    pub words: usize,
    /// A route's words start at `route << shift`.
    pub shift: u32,
    pub tail: Vec<usize>,
    pub head: Vec<usize>,
    pub leaving: Side,
    pub entering: Side,
    /// The bits that are arcs, in the words that have any.
    pub arc_mask: Vec<u64>,
    ends: Vec<(u8, u8)>,
    pairs: Vec<Option<PairId>>,
}

impl<'a> Layout<'a> {
    fn stride(instance: &Instance) -> usize {
        (instance.nodes().len() + instance.arcs().len())
            .div_ceil(64)
            .next_power_of_two()
    }

    /// How many trees fit: none, or at least two.
    pub fn room(instance: &Instance) -> usize {
        let nodes = instance.nodes().len();
        if nodes > MAX_NODES || instance.matrix_count() * instance.pairs().len() > MAX_VOLUMES {
            return 0;
        }
        2 * (MAX_VARIABLES / (nodes * nodes * Self::stride(instance) * 64).max(1))
    }

    pub fn new(instance: &'a Instance) -> Self {
        let (nodes, arcs) = (instance.nodes().len(), instance.arcs().len());
        let tail: Vec<_> = instance.arcs().iter().map(|arc| arc.from.index()).collect();
        let head: Vec<_> = instance.arcs().iter().map(|arc| arc.to.index()).collect();
        let mut pairs = vec![None; nodes * nodes];
        for (id, pair) in instance.pair_ids().zip(instance.pairs()) {
            pairs[pair.source.index() * nodes + pair.target.index()] = Some(id);
        }
        Self {
            instance,
            nodes,
            arcs,
            words: (nodes + arcs).div_ceil(64),
            shift: Self::stride(instance).trailing_zeros(),
            leaving: Side::new(nodes, &tail, &head),
            entering: Side::new(nodes, &head, &tail),
            tail,
            head,
            arc_mask: (0..arcs)
                .step_by(64)
                .map(|at| u64::MAX >> (64 - (arcs - at).min(64)))
                .collect(),
            ends: (0..nodes * nodes)
                .map(|r| ((r / nodes) as u8, (r % nodes) as u8))
                .collect(),
            pairs,
        }
    }

    pub fn routes(&self) -> usize {
        self.ends.len()
    }

    pub fn variables(&self) -> usize {
        self.routes() << self.shift << 6
    }

    #[inline]
    pub fn side(&self, leaving: bool) -> &Side {
        if leaving {
            &self.leaving
        } else {
            &self.entering
        }
    }

    #[inline]
    pub fn route(&self, source: usize, target: usize) -> usize {
        source * self.nodes + target
    }

    #[inline]
    pub fn ends(&self, route: usize) -> (usize, usize) {
        let (source, target) = self.ends[route];
        (source.into(), target.into())
    }

    /// The route's pair, if it has a demand.
    #[inline]
    pub fn pair(&self, route: usize) -> Option<PairId> {
        self.pairs[route]
    }

    #[inline]
    pub fn pair_route(&self, pair: PairId) -> usize {
        let pair = &self.instance[pair];
        self.route(pair.source.index(), pair.target.index())
    }

    /// "The route contains the element."
    #[inline]
    pub fn lit(&self, route: usize, element: usize) -> Lit {
        Lit((((route << self.shift) + (element >> 6)) << 7 | element & 63) as u32)
    }

    #[inline]
    pub fn visits(&self, route: usize, node: usize) -> Lit {
        self.lit(route, self.arcs + node)
    }

    /// Whether the element is this arc or its head.
    #[inline]
    pub fn reaches(&self, arc: usize, element: usize) -> bool {
        element == arc || element == self.arcs + self.head[arc]
    }

    /// The literal's route and element.
    #[inline]
    pub fn split(&self, lit: Lit) -> (usize, usize) {
        let variable = lit.variable();
        (
            variable >> 6 >> self.shift,
            variable & ((64 << self.shift) - 1),
        )
    }

    #[inline]
    pub fn end_ids(&self, route: usize) -> [NodeId; 2] {
        let (source, target) = self.ends(route);
        [source, target].map(NodeId::new)
    }

    #[inline]
    pub fn element(&self, element: usize) -> Element {
        match element.checked_sub(self.arcs) {
            Some(node) => Element::Node(NodeId::new(node)),
            None => Element::Arc(ArcId::new(element)),
        }
    }

    #[inline]
    pub fn row(&self, matrix: usize, arc: usize) -> RowId {
        self.instance.row(matrix, ArcId::new(arc))
    }

    #[inline]
    pub fn unpack(&self, lit: Lit) -> Literal {
        let (route, element) = self.split(lit);
        let [source, target] = self.end_ids(route);
        Literal {
            source,
            target,
            element: self.element(element),
            contains: lit.contains(),
        }
    }

    /// `None` for ids that are not of this instance.
    pub fn pack(&self, literal: Literal) -> Option<Lit> {
        let node = |id: NodeId| Some(id.index()).filter(|&index| index < self.nodes);
        let element = match literal.element {
            Element::Node(id) => self.arcs + node(id)?,
            Element::Arc(id) => Some(id.index()).filter(|&index| index < self.arcs)?,
        };
        let lit = self.lit(
            self.route(node(literal.source)?, node(literal.target)?),
            element,
        );
        Some(if literal.contains { lit } else { !lit })
    }
}

/// The elements whose bits are set in the `index`-th word of a route.
#[inline]
pub(super) fn elements(index: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(index * 64 + bit)
    })
}

/// The members of a set of nodes.
#[inline]
pub(super) fn nodes(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let node = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(node)
    })
}
