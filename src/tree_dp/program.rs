//! One pass up the decomposition, under a bound on the congestion.
//!
//! Each arc is decided at one node, for all commodities at once, so its load is final there and an
//! entry above the bound can go. The root's table then holds, for each contract of a whole routing
//! that obeys Bellman's principle, the routing of least congestion within the bounds.

use itertools::Itertools;

use super::bellman::Bellman;
use super::budget::{Exhausted, Meter};
use super::contract::{Contractor, Visit};
use super::decomposition::decompose;
use super::plan::{Move, Plan};
use super::problem::{DpProblem, Utilisation};
use super::schedule::{Stage, schedule};
use super::table::{Entry, History, Origin, Table};
use crate::network::{ArcId, NodeId, Ratio};

/// One commodity alone has more shapes at this width than any memory holds.
const MAX_WIDTH: usize = 32;

/// A problem with its decomposition and its commodities' plans.
pub(crate) struct Program<'a> {
    pub(super) problem: &'a DpProblem<'a>,
    pub(super) plans: Vec<Plan>,
    /// The commodities that have a delay contract.
    pub(super) bounded: Vec<usize>,
    /// The arcs that some commodity may use, sorted.
    arcs: Vec<ArcId>,
    stages: Vec<Stage>,
    bellman: Bellman<'a>,
    /// The congestion without the commodities.
    floor: Utilisation,
}

/// A routing in the root's table. It may have no weights.
pub(crate) struct Candidate {
    pub congestion: Ratio,
    origin: Origin,
}

/// The result of a pass.
pub(crate) struct Root {
    /// By rising congestion.
    pub candidates: Vec<Candidate>,
    /// No routing that the bound cut off has a lower congestion. `None` if it cut off none.
    pub least_cut_off: Option<Ratio>,
    history: History,
}

impl Root {
    /// The path of each commodity.
    pub fn paths(&self, problem: &DpProblem, candidate: &Candidate) -> Vec<Vec<ArcId>> {
        let instance = problem.instance;
        let arcs = self
            .history
            .arcs(candidate.origin, problem.commodities.len());
        let order = |(mut arcs, source): (Vec<ArcId>, NodeId)| {
            arcs.sort_unstable_by_key(|&arc| instance[arc].from);
            let leaving = |node| {
                let found = arcs.binary_search_by_key(&node, |&arc| instance[arc].from);
                found.ok().map(|index| arcs[index])
            };
            std::iter::successors(leaving(source), |&arc| leaving(instance[arc].to)).collect()
        };
        let sources = problem.commodities.iter().map(|commodity| commodity.source);
        arcs.into_iter().zip(sources).map(order).collect()
    }
}

impl<'a> Program<'a> {
    pub fn new(problem: &'a DpProblem<'a>, meter: &mut Meter) -> Result<Self, Exhausted> {
        let DpProblem {
            instance,
            commodities,
            ..
        } = *problem;
        let mut is_used = bitvec::bitvec![0; instance.arcs().len()];
        for arc in commodities.iter().flat_map(|commodity| &commodity.arcs) {
            is_used.set(arc.index(), true);
        }
        let arcs: Vec<_> = is_used.iter_ones().map(ArcId::new).collect();
        meter.spend(16 * arcs.len() + instance.arcs().len() / 4)?;
        let steps = decompose(instance, &arcs, MAX_WIDTH).ok_or(Exhausted)?;
        let stages = schedule(instance, &arcs, &steps);
        let plan = |commodity| Plan::new(problem, commodity, &stages, meter);
        let plans = commodities.iter().map(plan).try_collect()?;
        let forgotten = stages.iter().filter_map(|stage| match stage {
            Stage::Forget { node, .. } => Some(*node),
            _ => None,
        });
        let bellman = Bellman::new(problem, &arcs, &forgotten.collect_vec(), meter)?;
        let nothing = vec![0; problem.loads.len()];
        let floors = instance
            .arc_ids()
            .map(|arc| problem.utilisation(arc, &nothing));
        Ok(Self {
            problem,
            plans,
            bounded: commodities.iter().positions(|c| c.is_bounded()).collect(),
            arcs,
            stages,
            bellman,
            floor: floors.max().unwrap_or(Utilisation::ZERO),
        })
    }

    /// The congestion that the commodities cause one at a time; `None` if one has no path.
    pub fn lower_bound(&self) -> Option<Ratio> {
        let mut peaks = self.plans.iter().map(|plan| Some(plan.least?.peak));
        let bound = peaks.try_fold(self.floor, |bound, peak| Some(bound.max(peak?)));
        bound.map(Ratio::from)
    }

    /// Fills the tables with the partial routings whose congestion is at most `bound`.
    pub fn run(&self, bound: Option<Ratio>, meter: &mut Meter) -> Result<Root, Exhausted> {
        let held = meter.bytes;
        let mut pass = Pass {
            program: self,
            contractor: Contractor::new(self.problem, &self.arcs),
            bellman: self.bellman.clone(),
            history: History::default(),
            bound: bound.map(Utilisation::from),
            least_cut_off: None,
            contract: Vec::new(),
        };
        let root = match self.lower_bound() {
            Some(least) if pass.admits(least.into()) => pass.climb(meter)?,
            _ => Table::default(),
        };
        meter.bytes = held;
        let best = root.rows.values().filter_map(|row| {
            let entry = row.entries.iter().min_by_key(|entry| entry.congestion)?;
            Some(Candidate {
                congestion: entry.congestion.into(),
                origin: entry.origin,
            })
        });
        Ok(Root {
            candidates: best.sorted_by_key(|best| best.congestion).collect(),
            least_cut_off: pass.least_cut_off.map(Ratio::from),
            history: pass.history,
        })
    }
}

/// What the forget and join nodes of a pass share.
pub(super) struct Pass<'a> {
    pub program: &'a Program<'a>,
    pub contractor: Contractor,
    pub bellman: Bellman<'a>,
    pub history: History,
    /// The traces of the entry being made.
    pub contract: Vec<Visit>,
    bound: Option<Utilisation>,
    least_cut_off: Option<Utilisation>,
}

impl Pass<'_> {
    fn climb(&mut self, meter: &mut Meter) -> Result<Table, Exhausted> {
        let mut stack: Vec<Table> = Vec::new();
        for (index, stage) in self.program.stages.iter().enumerate() {
            let top = stack.len();
            let (table, children) = match stage {
                Stage::Leaf => (self.leaf(meter)?, 0),
                Stage::Forget { node, arcs } => {
                    self.contractor.forget(node.index());
                    (self.forget(index, arcs, &stack[top - 1], meter)?, 1)
                }
                Stage::Join { .. } => (
                    self.join(index, &stack[top - 2], &stack[top - 1], meter)?,
                    2,
                ),
            };
            if table.rows.is_empty() {
                return Ok(table);
            }
            meter.bytes -= stack
                .drain(top - children..)
                .map(|child| child.bytes)
                .sum::<usize>();
            stack.push(table);
        }
        Ok(stack.pop().unwrap_or_default())
    }

    fn leaf(&mut self, meter: &mut Meter) -> Result<Table, Exhausted> {
        let commodities = self.program.problem.commodities;
        self.contract.clear();
        for commodity in commodities {
            self.contractor
                .glue(commodity, std::iter::empty(), &mut self.contract);
        }
        let entry = Entry {
            congestion: self.program.floor,
            used: vec![[0; 2]; self.program.bounded.len()].into(),
            origin: Origin::default(),
        };
        let mut table = Table::default();
        let shapes = std::iter::repeat_n(0, commodities.len());
        table.offer(
            &self.contract,
            shapes,
            entry,
            |_| Ok(Origin::default()),
            meter,
        )?;
        Ok(table)
    }

    /// Makes room for the vertices of contracts of this length.
    pub fn reserve(&mut self, length: usize) {
        self.bellman.reserve(self.contractor.reserve(length));
    }

    /// Whether a utilisation is within the bound.
    pub fn admits(&mut self, value: Utilisation) -> bool {
        let admitted = self.bound.is_none_or(|bound| value <= bound);
        if !admitted && self.least_cut_off.is_none_or(|least| value < least) {
            self.least_cut_off = Some(value);
        }
        admitted
    }

    /// The delay contract after the `moves` of all commodities, if each can still meet its bounds.
    /// `before` gives what a bounded commodity had used, by its position among them.
    pub fn delay_contract(
        &self,
        moves: &[&Move],
        before: impl Fn(usize) -> [u64; 2],
    ) -> Option<Box<[[u64; 2]]>> {
        let used = self
            .program
            .bounded
            .iter()
            .enumerate()
            .map(|(slot, &index)| {
                let commodity = &self.program.problem.commodities[index];
                let Move { cost, rest, .. } = moves[index];
                let [delay, hops] = before(slot);
                let delay = commodity.max_delay.map_or(0, |_| delay + cost.delay);
                let hops = commodity.max_hops.map_or(0, |_| hops + cost.hops);
                commodity
                    .allows(delay + rest.delay, hops + rest.hops)
                    .then_some([delay, hops])
            });
        used.collect()
    }
}
