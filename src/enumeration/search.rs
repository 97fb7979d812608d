//! Depth-first branch and bound over boxes of weights.
//!
//! A node stands for its box, and for all that further changes to its later variables make of the
//! box. It is split while the box is neither refuted nor of one routing. After that only the
//! further changes are left, and it branches on the first of them.

use super::domains::{Intervals, Range, Variable, change_limit, variables};
use super::relaxation::{Conflict, Region, Relaxation, Stopped};
use super::{Cutoff, Step, size};
use crate::audit;
use crate::network::{Constraints, Instance, Solution, Weights};
use crate::stop::Stop;

/// Intervals of fewer values are cheaper to bisect than to slide.
const SLIDING_WIDTH: u32 = 8;

/// The changes that a node has left.
#[derive(Clone, Copy)]
struct Budget {
    changes: usize,
    /// The variables from this one on are as today, and may yet change.
    first: usize,
}

/// A child: its parent with another interval for one variable.
#[derive(Clone, Copy)]
struct Branch {
    variable: usize,
    range: Range,
    budget: Budget,
}

struct Node {
    region: Region,
    conflict: Option<Conflict>,
    /// Those not yet searched; the next is last.
    branches: Vec<Branch>,
}

/// A complete search of the weights within the constraints, which runs in slices.
pub(crate) struct Enumeration<'a> {
    instance: &'a Instance,
    constraints: &'a Constraints,
    variables: Vec<Variable>,
    relaxation: Relaxation<'a>,
    cutoff: Option<Cutoff>,
    /// The first node, until it is visited.
    root: Option<(Region, Budget)>,
    stack: Vec<Node>,
    /// By variable, how often splitting it led straight to a conflict, plus one.
    conflicts: Vec<f32>,
}

impl<'a> Enumeration<'a> {
    /// `None` if the network and its states would take too much memory.
    pub(crate) fn new(instance: &'a Instance, constraints: &'a Constraints) -> Option<Self> {
        size(instance, constraints)?;
        let variables = variables(instance, constraints);
        let relaxation = Relaxation::new(instance, constraints);
        let least = Vec::from_iter(
            instance
                .arc_ids()
                .map(|a| u32::from(!instance.leaves_lan(a))),
        );
        let mut weights = Intervals {
            low: least.clone(),
            high: least,
        };
        for variable in &variables {
            if let Some(range) = variable.unchanged {
                weights.set(variable, range);
            }
        }
        let changes = change_limit(instance, constraints).unwrap_or(0);
        Some(Self {
            instance,
            constraints,
            root: Some((relaxation.region(weights), Budget { changes, first: 0 })),
            conflicts: vec![1.0; variables.len()],
            variables,
            relaxation,
            cutoff: None,
            stack: Vec::new(),
        })
    }

    /// The work so far, in units of about a nanosecond.
    pub(crate) fn work(&self) -> u64 {
        self.relaxation.analysis.paths.work
    }

    /// Searches on for about `effort`, or until it finds weights that meet the cutoff.
    ///
    /// The cutoff is the tightest of all that were given, and below all that was found. `accepts`
    /// must depend on the shortest paths alone, not on the weights that give them, and must never
    /// accept what it once refused.
    pub(crate) fn run(
        &mut self,
        effort: u64,
        cutoff: Option<Cutoff>,
        accepts: &dyn Fn(&Solution) -> bool,
        stop: Stop,
    ) -> Step {
        if let Some(cutoff) = cutoff {
            self.tighten(cutoff);
        }
        let end = self.work().saturating_add(effort);
        while self.root.is_some() || !self.stack.is_empty() {
            if self.work() >= end || stop.is_due() {
                return Step::Paused;
            }
            match self.advance(accepts, stop) {
                Ok(Some(solution)) => {
                    self.tighten(Cutoff::Below(solution.congestion));
                    return Step::Found(solution);
                }
                Ok(None) => {}
                Err(Stopped) => return Step::Paused,
            }
        }
        Step::Complete
    }

    fn tighten(&mut self, cutoff: Cutoff) {
        if self.cutoff.is_none_or(|old| cutoff.key() < old.key()) {
            self.cutoff = Some(cutoff);
            self.relaxation.cap(cutoff, false);
        }
    }

    /// Visits the next node. If it is stopped, that node stays the next.
    fn advance(
        &mut self,
        accepts: &dyn Fn(&Solution) -> bool,
        stop: Stop,
    ) -> Result<Option<Solution>, Stopped> {
        let (mut region, budget, branch) = match self.stack.last() {
            Some(parent) => {
                let Some(&branch) = parent.branches.last() else {
                    self.stack.pop();
                    return Ok(None);
                };
                let variable = &self.variables[branch.variable];
                (
                    parent.region.with(variable, branch.range),
                    branch.budget,
                    Some(branch),
                )
            }
            None => match &self.root {
                Some((region, budget)) => (region.clone(), *budget, None),
                None => return Ok(None),
            },
        };
        let copied = 15 * region.forced.len() + region.weights.low.len();
        self.relaxation.analysis.paths.work += 300 + copied as u64;
        let mut branches = self.changes(budget);
        let must_change = self.must_change(budget.first);
        let is_inherited = match self.stack.last() {
            Some(Node {
                region: parent,
                conflict: Some(conflict),
                ..
            }) if branches.is_empty() => {
                self.relaxation
                    .inherits(&mut region, parent, *conflict, stop)?
            }
            _ => false,
        };
        let (mut conflict, mut found) = (None, None);
        if !must_change && !is_inherited {
            conflict = self.relaxation.conflict(&mut region, stop)?;
            if conflict.is_none() && !self.split(&region, budget, &mut branches) {
                found = self.audit(&region).filter(accepts);
            }
        }
        if let Some(branch) = branch.filter(|_| conflict.is_some()) {
            self.conflicts[branch.variable] += 1.0;
        }
        self.root = None;
        if let Some(parent) = self.stack.last_mut() {
            parent.branches.pop();
        }
        if !branches.is_empty() {
            self.stack.push(Node {
                region,
                conflict,
                branches,
            });
        }
        Ok(found)
    }

    fn must_change(&self, variable: usize) -> bool {
        self.variables
            .get(variable)
            .is_some_and(|variable| variable.unchanged.is_none())
    }

    /// Each way to make the next change. A variable that must change cannot be passed over, and
    /// each later one of those will take at least one change.
    fn changes(&self, budget: Budget) -> Vec<Branch> {
        let forced = self
            .variables
            .partition_point(|variable| variable.unchanged.is_none());
        let end = match self.must_change(budget.first) {
            _ if budget.changes == 0 => 0,
            true => budget.first + 1,
            false => self.variables.len(),
        };
        let mut branches = Vec::new();
        for variable in (budget.first..end).rev() {
            let first = variable + 1;
            for &range in &self.variables[variable].changed {
                if range.changes + forced.saturating_sub(first) <= budget.changes {
                    let budget = Budget {
                        changes: budget.changes - range.changes,
                        first,
                    };
                    branches.push(Branch {
                        variable,
                        range,
                        budget,
                    });
                }
            }
        }
        branches
    }

    /// Branches on the box, unless all its weights give the same shortest paths. `branches` holds
    /// the further changes, which are taken out if the children will make them.
    fn split(&mut self, region: &Region, budget: Budget, branches: &mut Vec<Branch>) -> bool {
        let mut traffic = vec![0.0; self.instance.arcs().len()];
        for &(arc, amount) in region
            .forced
            .iter()
            .flatten()
            .flat_map(|forced| &forced.open)
        {
            traffic[arc.index()] += amount;
        }
        let open = self
            .variables
            .iter()
            .enumerate()
            .filter_map(|(index, variable)| {
                let traffic: f32 = variable.arcs.iter().map(|arc| traffic[arc.index()]).sum();
                let (low, high) = region.weights.of(variable);
                let spread = || (high - low) as f32 / high as f32;
                (traffic > 0.0).then(|| {
                    (
                        index,
                        low,
                        high,
                        traffic * spread() * self.conflicts[index].sqrt(),
                    )
                })
            });
        let open: Vec<_> = open.collect();
        let Some(&(variable, low, high, _)) =
            open.iter().max_by(|one, other| one.3.total_cmp(&other.3))
        else {
            return false;
        };
        let branch = |variable, low, high, budget| Branch {
            variable,
            range: Range {
                low,
                high,
                changes: 0,
            },
            budget,
        };

        // Rule: if the possible paths from each node have equally many arcs of some variables, one
        // of those may be taken at its least. Lowering them all by one, within the box, keeps the
        // differences between those paths, and so the shortest ones, and makes no path heavier.
        // Further changes may bring other paths, so they start from the whole box.
        let wide = || {
            open.iter()
                .filter(|(_, low, high, _)| high - low >= SLIDING_WIDTH)
        };
        if (2..=4).contains(&wide().count()) {
            let arcs = wide().flat_map(|&(variable, ..)| &self.variables[variable].arcs);
            if self
                .relaxation
                .uses_equally(region, &arcs.copied().collect::<Vec<_>>())
            {
                let spent = Budget {
                    changes: 0,
                    ..budget
                };
                branches
                    .extend(wide().map(|&(variable, low, ..)| branch(variable, low, low, spent)));
                return true;
            }
        }
        // Large weights mostly act alike, so a long interval is split near its start.
        let middle = low.midpoint(high).min(low.saturating_mul(2));
        *branches = vec![
            branch(variable, middle + 1, high, budget),
            branch(variable, low, middle, budget),
        ];
        true
    }

    /// Rule: a box of one routing is as good as its least weights. They have the same loads, ties
    /// and delays as all the others, no more changes, and the lightest paths.
    fn audit(&mut self, region: &Region) -> Option<Solution> {
        let cells = region.forced.len() * region.weights.low.len();
        self.relaxation.analysis.paths.work += 5000 + 40 * cells as u64;
        let weights = Weights::from(region.weights.low.clone());
        let solution = audit::solution(self.instance, self.constraints, &weights).ok()?;
        self.cutoff
            .is_none_or(|cutoff| cutoff.admits(solution.congestion))
            .then_some(solution)
    }
}
