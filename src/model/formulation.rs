//! The variables and rows (1)-(13) of the paper, with corrections.
//!
//! Each pair sends one unit of flow `x` inside the tree `u` of its target. The potentials `r`
//! make tree arcs tight under the weights `w`, and every other arc longer by at least 1, so the
//! tree paths are the unique shortest ones. Unlike in the paper, weights are at least 1, which
//! also rules out cycles; hop limits have rows; and arcs without capacity carry no path. An arc that
//! leaves a LAN has its weight fixed at 0.

use itertools::{Itertools, chain, iproduct};
use num_integer::Integer;

use super::program::Sense::{AtLeast, AtMost, Equal};
use super::program::{Column, Name, Program, Term};
use super::{ModelError, ModelOptions};
use crate::network::{ArcId, Instance, NodeId, PairId};

/// The most coefficients in a model that is handed out. They take about 2 GB.
pub(super) const MAX_TERMS: usize = 50_000_000;
/// Solvers cope badly with coefficients far above this, next to those of size 1.
const MAX_COEFFICIENT: f64 = 1e6;

/// Where each variable is among the columns: `L`, then all `w`, `x`, `u` and `r`.
#[derive(Debug)]
pub(super) struct Layout {
    nodes: usize,
    arcs: usize,
    pairs: usize,
    /// The nodes at which a pair ends, in order.
    targets: Vec<NodeId>,
}

impl Layout {
    pub(super) const CONGESTION: usize = 0;

    fn new(instance: &Instance) -> Self {
        let targets = instance.pairs().iter().map(|pair| pair.target);
        Self {
            nodes: instance.nodes().len(),
            arcs: instance.arcs().len(),
            pairs: instance.pairs().len(),
            targets: targets.dedup().collect(),
        }
    }

    /// The number of the tree toward `target`, if a pair ends there.
    pub(super) fn tree_to(&self, target: NodeId) -> Option<usize> {
        self.targets.binary_search(&target).ok()
    }

    pub(super) fn weight(&self, arc: ArcId) -> usize {
        assert!(arc.index() < self.arcs, "{arc:?} is not of this instance");
        1 + arc.index()
    }

    pub(super) fn path(&self, pair: PairId, arc: ArcId) -> usize {
        assert!(
            pair.index() < self.pairs,
            "{pair:?} is not of this instance"
        );
        (1 + pair.index()) * self.arcs + self.weight(arc)
    }

    pub(super) fn tree(&self, tree: usize, arc: ArcId) -> usize {
        (1 + self.pairs + tree) * self.arcs + self.weight(arc)
    }

    fn potential(&self, tree: usize, node: NodeId) -> usize {
        1 + (1 + self.pairs + self.targets.len()) * self.arcs + tree * self.nodes + node.index()
    }

    fn columns(&self, instance: &Instance, options: &ModelOptions) -> Vec<Column> {
        let real = |name| Column {
            name,
            min: 0,
            max: None,
            integer: false,
        };
        let choice = |word, owner, arc: ArcId| Column {
            name: Name::new(word, [owner, arc.index()]),
            min: 0,
            max: Some(u32::from(instance[arc].capacity > 0)),
            integer: true,
        };
        let weight = |arc: ArcId| {
            let is_free = u32::from(!instance.leaves_lan(arc));
            Column {
                name: Name::new("w", [arc.index()]),
                min: is_free,
                max: Some(is_free * options.constraints.max_weight),
                integer: options.has_integer_weights(),
            }
        };
        let targets = self.targets.iter().map(|target| target.index());
        chain!(
            [real(Name::new("L", []))],
            instance.arc_ids().map(weight),
            iproduct!(0..self.pairs, instance.arc_ids()).map(|(pair, arc)| choice("x", pair, arc)),
            iproduct!(targets.clone(), instance.arc_ids()).map(|(to, arc)| choice("u", to, arc)),
            iproduct!(targets, 0..self.nodes).map(|(to, node)| real(Name::new("r", [to, node]))),
        )
        .collect()
    }
}

/// The MILP of one instance. Its objective, if it needs one, is [`Layout::CONGESTION`].
#[derive(Debug)]
pub(super) struct Formulation<'a> {
    pub(super) instance: &'a Instance,
    pub(super) options: ModelOptions,
    pub(super) layout: Layout,
    pub(super) program: Program,
}

impl<'a> Formulation<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        options: &ModelOptions,
        max_terms: usize,
    ) -> Result<Self, ModelError> {
        options.validate(instance)?;
        let layout = Layout::new(instance);
        // Each `x` is in two flow rows and two linking rows: refuse before allocating them.
        if layout.pairs.saturating_mul(layout.arcs) > max_terms / 4 {
            return Err(ModelError::TooLarge { limit: max_terms });
        }
        let mut model = Self {
            instance,
            options: options.clone(),
            program: Program::new(layout.columns(instance, options), max_terms),
            layout,
        };
        for pair in instance.pair_ids() {
            model.add_flow(pair)?;
            model.add_path_bounds(pair)?;
        }
        model.add_loads()?;
        for tree in 0..model.layout.targets.len() {
            model.add_tree(tree)?;
            model.add_compatibility(tree)?;
        }
        model.add_operator_constraints()?;
        model.add_inequalities()?;
        Ok(model)
    }

    /// Row (2): one unit flows from the source to the target.
    fn add_flow(&mut self, pair: PairId) -> Result<(), ModelError> {
        let (instance, layout) = (self.instance, &self.layout);
        for node in instance.node_ids() {
            let out = instance.arcs_out(node).iter().map(|&arc| (arc, 1.0));
            let into = instance.arcs_in(node).iter().map(|&arc| (arc, -1.0));
            let terms = chain(out, into).map(|(arc, sign)| (layout.path(pair, arc), sign));
            let supply =
                i8::from(node == instance[pair].source) - i8::from(node == instance[pair].target);
            let name = Name::new("flow", [pair.index(), node.index()]);
            self.program.add(name, terms, Equal, supply.into())?;
        }
        Ok(())
    }

    /// Row (4), and its like for a hop limit.
    fn add_path_bounds(&mut self, pair: PairId) -> Result<(), ModelError> {
        let instance = self.instance;
        let columns = instance.arc_ids().map(|arc| self.layout.path(pair, arc));
        if let Some(bound) = instance[pair].max_delay {
            let delays = instance.arcs().iter().map(|arc| arc.delay as i64);
            let (terms, bound) = scaled(columns.zip(delays).collect(), bound);
            let name = Name::new("delay", [pair.index()]);
            self.program.add(name, terms, AtMost, bound)?;
        }
        if let Some(limit) = instance[pair].max_hops {
            let name = Name::new("hops", [pair.index()]);
            let hops = instance.arc_ids().filter(|&arc| !instance.leaves_lan(arc));
            let terms = hops.map(|arc| (self.layout.path(pair, arc), 1.0));
            self.program.add(name, terms, AtMost, limit.into())?;
        }
        Ok(())
    }

    /// Row (3), for each traffic matrix.
    fn add_loads(&mut self) -> Result<(), ModelError> {
        let instance = self.instance;
        let usable = instance.arc_ids().filter(|&arc| instance[arc].capacity > 0);
        for (matrix, arc) in iproduct!(0..instance.matrix_count(), usable) {
            let volumes = instance.matrix_volumes(matrix).iter();
            let load = volumes.map(|&(pair, volume)| (self.layout.path(pair, arc), volume as i64));
            let room = (Layout::CONGESTION, -(instance[arc].capacity as i64));
            let (terms, _) = scaled(load.chain([room]).collect(), 0);
            let name = Name::new("load", [matrix, arc.index()]);
            self.program.add(name, terms, AtMost, 0.0)?;
        }
        Ok(())
    }

    /// Rows (5)-(7): the tree is the union of the paths to its target, and leaves a node once.
    fn add_tree(&mut self, tree: usize) -> Result<(), ModelError> {
        let (instance, layout) = (self.instance, &self.layout);
        let target = layout.targets[tree];
        for node in instance.node_ids() {
            let out = instance.arcs_out(node).iter();
            let terms = out.map(|&arc| (layout.tree(tree, arc), 1.0));
            let name = Name::new("tree", [target.index(), node.index()]);
            self.program.add(name, terms, AtMost, 1.0)?;
        }
        let pairs = instance.pairs_to(target).map(PairId::new);
        for arc in instance.arc_ids() {
            let in_tree = layout.tree(tree, arc);
            for pair in pairs.clone() {
                let terms = [(layout.path(pair, arc), 1.0), (in_tree, -1.0)];
                let name = Name::new("link", [pair.index(), arc.index()]);
                self.program.add(name, terms, AtMost, 0.0)?;
            }
            let users = pairs.clone().map(|pair| (layout.path(pair, arc), -1.0));
            let terms = users.chain([(in_tree, 1.0)]);
            let name = Name::new("used", [target.index(), arc.index()]);
            self.program.add(name, terms, AtMost, 0.0)?;
        }
        Ok(())
    }

    /// Rows (8) and (9): the reduced weight is 0 on tree arcs, and from 1 to M on the others.
    fn add_compatibility(&mut self, tree: usize) -> Result<(), ModelError> {
        let (instance, layout) = (self.instance, &self.layout);
        let big_m = self.options.big_m(instance) as f64;
        for arc in instance.arc_ids() {
            let indices = [layout.targets[tree].index(), arc.index()];
            let in_tree = layout.tree(tree, arc);
            let reduced = [
                (layout.weight(arc), 1.0),
                (layout.potential(tree, instance[arc].from), -1.0),
                (layout.potential(tree, instance[arc].to), 1.0),
            ];
            let name = Name::new("longer", indices);
            let terms = chain(reduced, [(in_tree, 1.0)]);
            if self.options.has_narrow_range() {
                // The paper asks for a margin of 1 at nodes off the tree too, which takes larger
                // weights than the routing needs. Ask for it only where a path leaves the node.
                let out = instance.arcs_out(instance[arc].from).iter();
                let terms = terms.chain(out.map(|&other| (layout.tree(tree, other), -1.0)));
                self.program.add(name, terms, AtLeast, 0.0)?;
            } else {
                self.program.add(name, terms, AtLeast, 1.0)?;
            }
            let terms = chain(reduced, [(in_tree, big_m)]);
            let name = Name::new("tight", indices);
            self.program.add(name, terms, AtMost, big_m)?;
        }
        Ok(())
    }

    /// Pinned paths, symmetric weights, and the limit on a path's weight.
    fn add_operator_constraints(&mut self) -> Result<(), ModelError> {
        let (instance, layout) = (self.instance, &self.layout);
        let constraints = &self.options.constraints;
        for (index, pin) in constraints.fixed.iter().enumerate() {
            for &arc in &pin.arcs {
                let name = Name::new("pin", [index, arc.index()]);
                let terms = [(layout.path(pin.pair, arc), 1.0)];
                self.program.add(name, terms, Equal, 1.0)?;
            }
        }
        for arc in instance.arc_ids().filter(|_| constraints.symmetric) {
            let later = instance.twins(arc).filter(|&twin| arc < twin);
            if let Some(twin) = later.min() {
                let terms = [(layout.weight(arc), 1.0), (layout.weight(twin), -1.0)];
                let name = Name::new("mirror", [arc.index()]);
                self.program.add(name, terms, Equal, 0.0)?;
            }
        }
        let Some(limit) = constraints.max_path_weight else {
            return Ok(());
        };
        for (tree, &target) in layout.targets.iter().enumerate() {
            for pair in instance.pairs_to(target) {
                let terms = [
                    (layout.potential(tree, instance.pairs()[pair].source), 1.0),
                    (layout.potential(tree, target), -1.0),
                ];
                let name = Name::new("length", [pair]);
                self.program.add(name, terms, AtMost, limit as f64)?;
            }
        }
        Ok(())
    }
}

/// An integer row `terms ≤ rhs` in lowest terms, then divided by a power of ten if it is still large.
fn scaled(terms: Vec<(usize, i64)>, rhs: u64) -> (impl Iterator<Item = Term>, f64) {
    let sizes = terms.iter().map(|term| term.1.unsigned_abs());
    let common = sizes.clone().fold(rhs, |all, size| all.gcd(&size)).max(1);
    let largest = (sizes.max().unwrap_or(0) / common) as f64;
    let mut power = 1.0;
    while largest / power > MAX_COEFFICIENT {
        power *= 10.0;
    }
    let divide = move |(column, value)| (column, (value / common as i64) as f64 / power);
    (terms.into_iter().map(divide), (rhs / common) as f64 / power)
}
