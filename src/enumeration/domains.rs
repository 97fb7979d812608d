//! The values that each weight may take, and how many changes they count as.

use itertools::Itertools;

use crate::network::{ArcId, Constraints, Instance};

/// Values of one variable that all count as the same number of changes.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub low: u32,
    pub high: u32,
    pub changes: usize,
}

/// The weight of one arc, or of several that must be equal.
pub(super) struct Variable {
    pub arcs: Vec<ArcId>,
    /// The values that count as no change.
    pub unchanged: Option<Range>,
    /// All its other values.
    pub changed: Vec<Range>,
}

/// `max_changes`, if it rules anything out.
pub(super) fn change_limit(instance: &Instance, constraints: &Constraints) -> Option<usize> {
    let binds = |&limit: &usize| constraints.current.is_some() && limit < instance.arcs().len();
    constraints.max_changes.filter(binds)
}

/// All variables; an arc that leaves a LAN has none. Those that must change come first.
pub(super) fn variables(instance: &Instance, constraints: &Constraints) -> Vec<Variable> {
    let is_counted = change_limit(instance, constraints).is_some();
    let listed = constraints
        .current
        .as_ref()
        .map_or(&[][..], |weights| weights.as_slice());
    let current = |arc: &ArcId| listed.get(arc.index()).copied().unwrap_or(0);
    let kept: foldhash::HashSet<_> = constraints.keep.iter().collect();
    let variable = |arcs: Vec<ArcId>| {
        let (mut low, mut high) = (1, constraints.max_weight);
        for today in arcs.iter().filter(|arc| kept.contains(arc)).map(current) {
            (low, high) = (low.max(today), high.min(today));
        }
        let counted = if is_counted { &arcs[..] } else { &[] };
        // Each current weight is a range of its own.
        let (low, end) = (u64::from(low), u64::from(high) + 1);
        let around = counted.iter().map(current).map(u64::from);
        let starts = around
            .flat_map(|today| [today, today + 1])
            .chain([low, end]);
        let starts = starts.filter(|start| (low..=end).contains(start));
        let ranges = starts
            .sorted()
            .dedup()
            .tuple_windows()
            .map(|(start, next)| {
                let (low, high) = (start as u32, (next - 1) as u32);
                let changes = counted.iter().filter(|arc| current(arc) != low).count();
                Range { low, high, changes }
            });
        let (changed, mut unchanged): (Vec<_>, Vec<_>) =
            ranges.partition(|range| range.changes > 0);
        Variable {
            arcs,
            unchanged: unchanged.pop(),
            changed,
        }
    };
    let free = instance.arc_ids().filter(|&arc| !instance.leaves_lan(arc));
    let groups = free.filter_map(|arc| match constraints.symmetric {
        true => (instance.first_twin(arc, true) == arc).then(|| instance.twins(arc).collect()),
        false => Some(vec![arc]),
    });
    let mut variables: Vec<_> = groups.map(variable).collect();
    variables.sort_by_key(|variable| variable.unchanged.is_some());
    variables
}

/// A box of weight vectors: an interval for each arc.
#[derive(Clone)]
pub(super) struct Intervals {
    pub low: Vec<u32>,
    pub high: Vec<u32>,
}

impl Intervals {
    pub fn set(&mut self, variable: &Variable, range: Range) {
        for arc in &variable.arcs {
            (self.low[arc.index()], self.high[arc.index()]) = (range.low, range.high);
        }
    }

    pub fn of(&self, variable: &Variable) -> (u32, u32) {
        let arc = variable.arcs[0].index();
        (self.low[arc], self.high[arc])
    }

    /// Whether the arc is a next hop somewhere in the box, given each arc's threshold.
    #[inline]
    pub fn is_possible(&self, arc: ArcId, thresholds: &[i64]) -> bool {
        i64::from(self.low[arc.index()]) <= thresholds[arc.index()]
    }

    /// Whether the arc has more than one value.
    pub fn is_free(&self, arc: ArcId) -> bool {
        self.low[arc.index()] < self.high[arc.index()]
    }
}
