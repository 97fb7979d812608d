//! The LP of one node, over its free variables only, with each row scaled to about 1.

use std::sync::Arc;

use itertools::Itertools;

use super::Combination;
use super::domains::{Domain, Domains};
use super::pool::Pool;
use crate::cuts::{Cut, Point};
use crate::lp::{Program, Sense, Unsolved};
use crate::network::{ArcId, PairId, RowId};
use crate::stop::Stop;

/// Scaled coefficients are kept between these, as microlp asks. That only relaxes a row of loads or
/// delays, and whatever follows from a row is verified against the exact one.
const COEFFICIENTS: std::ops::RangeInclusive<f64> = 1e-6..=10.0;
/// The integer multiplier of the row that was scaled down most is this many times its value in the LP.
const PRECISION: f64 = (1u64 << 30) as f64;

/// What the LP minimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    /// The highest ratio of load to capacity, in place of the limits on the loads.
    Congestion,
    /// The sum of the utilisations. It keeps flows on short paths, which violate few cuts.
    Feasibility,
    /// The highest violation of any inequality. Its multipliers refute an infeasible node.
    Excess,
}

enum Inequality {
    Load(RowId),
    Delay(PairId),
    Hops(PairId),
    Cut(Arc<Cut>),
}

pub(super) struct NodeProgram<'a> {
    domains: &'a Domains<'a>,
    goal: Goal,
    program: Program,
    /// By variable; only those of free variables mean something.
    columns: Vec<usize>,
    /// The column of the congestion or of the excess.
    level: usize,
    /// The congestion at which `level` is 1.
    unit: f64,
    /// What each of the first rows is, and by what it was divided.
    inequalities: Vec<(Inequality, f64)>,
}

impl<'a> NodeProgram<'a> {
    pub fn new(domains: &'a Domains, pool: &Pool, goal: Goal) -> Self {
        let instance = domains.instance;
        let mut program = Program::default();
        let level = program.column(1.0, 0.0, f64::INFINITY);
        let column = |(pair, arc)| match domains.all[domains.variable(pair, arc)] {
            Domain::Free if goal == Goal::Feasibility => {
                program.column(cost(domains, pair, arc), 0.0, 1.0)
            }
            Domain::Free => program.column(0.0, 0.0, 1.0),
            _ => 0,
        };
        let columns = itertools::iproduct!(instance.pair_ids(), instance.arc_ids())
            .map(column)
            .collect();
        let volume: u64 = instance.demands().iter().map(|demand| demand.volume).sum();
        let capacity: f64 = instance.arcs().iter().map(|arc| arc.capacity as f64).sum();
        let unit = volume.max(1) as f64 / capacity.max(1.0);
        let mut this = Self {
            domains,
            goal,
            program,
            columns,
            level,
            unit,
            inequalities: Vec::new(),
        };
        this.add_loads();
        this.add_bounds();
        for (cut, linear) in pool.active() {
            let name = Inequality::Cut(Arc::clone(cut));
            this.add_inequality(
                name,
                linear.terms.iter().copied(),
                linear.bound,
                linear.scale(),
            );
        }
        this.add_flows();
        this
    }

    /// The objective and a point that attains it.
    pub fn solve(&self, stop: Stop) -> Result<(f64, Point<'a>), Unsolved> {
        let values = self.program.solve(stop)?;
        let flow = |(domain, &column): (&Domain, &usize)| match domain {
            Domain::Free => values[column],
            Domain::Used => 1.0,
            Domain::Unused | Domain::Excluded => 0.0,
        };
        let flows = self
            .domains
            .all
            .iter()
            .zip(&self.columns)
            .map(flow)
            .collect();
        let unit = if self.goal == Goal::Congestion {
            self.unit
        } else {
            1.0
        };
        Ok((
            unit * self.program.objective(&values),
            Point::new(self.domains.instance, flows),
        ))
    }

    /// Optimal multipliers of the inequalities, as integers. The flow rows have none yet.
    pub fn multipliers(&self, stop: Stop) -> Option<Combination> {
        let values = self.program.multipliers(stop)?;
        let used = self
            .inequalities
            .iter()
            .zip(values)
            .filter(|(_, value)| *value > 1e-9)
            .collect_vec();
        let largest = used.iter().map(|((_, scale), _)| *scale).reduce(f64::max)?;
        let mut combination = Combination::default();
        for ((inequality, scale), value) in used {
            let multiplier = (value * PRECISION * largest / scale).round() as i128;
            match *inequality {
                Inequality::Load(row) => combination.loads.push((row, multiplier)),
                Inequality::Delay(pair) => combination.delays.push((pair, multiplier)),
                Inequality::Hops(pair) => combination.hops.push((pair, multiplier)),
                Inequality::Cut(ref cut) => combination.cuts.push((Arc::clone(cut), multiplier)),
            }
        }
        Some(combination)
    }

    fn add_loads(&mut self) {
        let instance = self.domains.instance;
        let rows = itertools::iproduct!(0..instance.matrix_count(), instance.arc_ids());
        for ((matrix, arc), &allowed) in rows.zip(self.domains.allowed) {
            let volumes = instance.matrix_volumes(matrix).iter();
            let terms = volumes.map(|&(pair, volume)| ((pair, arc), volume.into()));
            let (bound, scale) = match self.goal {
                Goal::Congestion => (0, self.unit * instance[arc].capacity.max(1) as f64),
                Goal::Feasibility | Goal::Excess => (allowed.into(), allowed.max(1) as f64),
            };
            self.add_inequality(
                Inequality::Load(instance.row(matrix, arc)),
                terms,
                bound,
                scale,
            );
        }
    }

    fn add_bounds(&mut self) {
        let instance = self.domains.instance;
        for pair in instance.pair_ids() {
            if let Some(bound) = instance[pair].max_delay {
                let terms = instance
                    .arc_ids()
                    .map(|arc| ((pair, arc), instance[arc].delay.into()));
                self.add_inequality(
                    Inequality::Delay(pair),
                    terms,
                    bound.into(),
                    bound.max(1) as f64,
                );
            }
            if let Some(bound) = instance[pair].max_hops {
                let terms =
                    (instance.arc_ids()).map(|arc| ((pair, arc), instance.hops(arc).into()));
                self.add_inequality(
                    Inequality::Hops(pair),
                    terms,
                    bound.into(),
                    bound.max(1).into(),
                );
            }
        }
    }

    /// Adds "the terms sum to at most `bound`", unless the domains imply it.
    fn add_inequality(
        &mut self,
        inequality: Inequality,
        terms: impl Iterator<Item = ((PairId, ArcId), i128)>,
        mut bound: i128,
        scale: f64,
    ) {
        let (mut row, mut most) = (Vec::new(), 0);
        for ((pair, arc), factor) in terms {
            let variable = self.domains.variable(pair, arc);
            match self.domains.all[variable] {
                Domain::Used => bound -= factor,
                Domain::Free => {
                    most += factor.max(0);
                    row.push((self.columns[variable], factor as f64 / scale));
                }
                Domain::Unused | Domain::Excluded => {}
            }
        }
        if most <= bound {
            return;
        }
        row.retain(|(_, factor)| factor.abs() >= *COEFFICIENTS.start());
        if self.goal != Goal::Congestion {
            row.iter_mut()
                .for_each(|(_, factor)| *factor = factor.min(*COEFFICIENTS.end()));
        }
        if let (Goal::Excess, _) | (Goal::Congestion, Inequality::Load(..)) =
            (self.goal, &inequality)
        {
            row.push((self.level, -1.0));
        }
        self.program.row(row, Sense::AtMost, bound as f64 / scale);
        self.inequalities.push((inequality, scale));
    }

    fn add_flows(&mut self) {
        let instance = self.domains.instance;
        let all = itertools::iproduct!(instance.pair_ids(), instance.node_ids());
        // The target's row is implied by the others.
        for (pair, node) in all.filter(|&(pair, node)| node != instance[pair].target) {
            let (mut row, mut supply) = (Vec::new(), f64::from(node == instance[pair].source));
            for (arcs, sign) in [
                (instance.arcs_out(node), 1.0),
                (instance.arcs_in(node), -1.0),
            ] {
                for variable in arcs.iter().map(|&arc| self.domains.variable(pair, arc)) {
                    match self.domains.all[variable] {
                        Domain::Used => supply -= sign,
                        Domain::Free => row.push((self.columns[variable], sign)),
                        Domain::Unused | Domain::Excluded => {}
                    }
                }
            }
            if !row.is_empty() || supply != 0.0 {
                self.program.row(row, Sense::Equal, supply);
            }
        }
    }
}

/// The pair's share of the arc's allowed load. It varies a little by arc, so that all pairs break ties alike.
fn cost(domains: &Domains, pair: PairId, arc: ArcId) -> f64 {
    let instance = domains.instance;
    let share = |matrix| {
        let allowed = domains.allowed[instance.row(matrix, arc).index()];
        instance.volumes(matrix)[pair.index()] as f64 / allowed.max(1) as f64
    };
    let jitter = fastrand::Rng::with_seed(arc.index() as u64).f64() / 100.0;
    (0..instance.matrix_count()).map(share).fold(1e-4, f64::max) * (1.0 + jitter)
}
