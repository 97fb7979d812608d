//! What one weight vector does to the arcs, and how two vectors compare.

use itertools::Itertools;
use serde::Serialize;

use super::document::{Column, Document};
use super::names::{InputNames, NamedArc};
use super::numbers::{brief, count, exact, percent, significant};
use crate::audit::{Audit, Violation};
use crate::network::{ArcId, Instance, Ratio, Routing, Solution, Weights};

/// How many arcs "busiest" means, in text and in JSON.
const BUSIEST_IN_TEXT: usize = 5;
const BUSIEST_IN_JSON: usize = 10;

/// The arcs' loads under a solution or under audited weights.
pub(super) struct LoadView<'a> {
    instance: &'a Instance,
    pub weights: &'a Weights,
    pub routing: &'a Routing,
    /// By arc: the most over the matrices, in the units of the input.
    pub on_arc: Vec<f64>,
    /// Whether ties were split over next hops.
    pub split: bool,
    pub congestion: f64,
    pub congestion_exact: Option<Ratio>,
    violations: &'a [Violation],
}

#[derive(Serialize)]
pub(super) struct ArcLoad<'a> {
    #[serde(flatten)]
    arc: NamedArc<'a>,
    weight: u32,
    load: f64,
    capacity: f64,
    utilisation: Option<f64>,
}

impl<'a> LoadView<'a> {
    pub fn of_solution(instance: &'a Instance, solution: &'a Solution) -> Self {
        let matrices = (0..instance.matrix_count()).map(|m| solution.routing.loads(instance, m));
        let matrices = matrices.collect_vec();
        let worst = |arc: ArcId| matrices.iter().fold(0, |most, m| m[arc.index()].max(most));
        let in_units = |arc| instance.traffic(worst(arc)).to_f64();
        Self {
            instance,
            weights: &solution.weights,
            routing: &solution.routing,
            on_arc: instance.arc_ids().map(in_units).collect(),
            split: false,
            congestion: solution.congestion.to_f64(),
            congestion_exact: Some(solution.congestion),
            violations: &[],
        }
    }

    /// `None` if the weights could not be routed on.
    pub fn of_audit(instance: &'a Instance, audit: &'a Audit) -> Option<Self> {
        let traffic = audit.traffic.as_ref()?;
        let matrices = &traffic.loads;
        let worst = |arc: ArcId| {
            matrices
                .iter()
                .fold(0.0, |most, m| m[arc.index()].max(most))
        };
        Some(Self {
            instance,
            weights: &traffic.weights,
            routing: &traffic.routing,
            on_arc: instance.arc_ids().map(worst).collect(),
            split: traffic.split,
            congestion: traffic.congestion.value,
            congestion_exact: traffic.congestion.exact,
            violations: &audit.violations,
        })
    }

    pub fn congestion_text(&self) -> String {
        (self.congestion_exact).map_or_else(|| significant(self.congestion, 6), exact)
    }

    pub fn headline_text(&self) -> String {
        (self.congestion_exact).map_or_else(|| significant(self.congestion, 6), brief)
    }

    pub fn range_text(&self) -> String {
        match self.weights.as_slice().iter().minmax().into_option() {
            None => "none".into(),
            Some((low, high)) if low == high => format!("all {low}"),
            Some((low, high)) => format!("{low} to {high}"),
        }
    }

    pub fn arc(&self, arc: ArcId) -> ArcLoad<'a> {
        let load = self.on_arc[arc.index()];
        let capacity = self.instance.traffic(self.instance[arc].capacity).to_f64();
        ArcLoad {
            arc: InputNames(self.instance).arc(arc),
            weight: self.weights[arc],
            load,
            capacity,
            utilisation: (capacity > 0.0).then(|| load / capacity),
        }
    }

    fn by_utilisation(&self) -> impl Iterator<Item = (ArcId, f64)> + use<> {
        let utilisation = |arc| Some((arc, self.arc(arc).utilisation?));
        let arcs = self.instance.arc_ids().filter_map(utilisation);
        arcs.sorted_by(|a, b| b.1.total_cmp(&a.1))
    }

    /// Valid weights may still overload a link, which a planner must not miss.
    pub fn overload_text(&self) -> Option<String> {
        let arcs = self.by_utilisation().take_while(|arc| arc.1 > 1.0).count();
        (arcs > 0).then(|| format!("the load is above the capacity on {}", count(arcs, "arc")))
    }

    pub fn busiest(&self) -> impl Iterator<Item = ArcLoad<'a>> {
        let arcs = self.by_utilisation().take(BUSIEST_IN_JSON);
        arcs.map(|(arc, _)| self.arc(arc))
    }

    pub fn add_busiest(&self, document: &mut Document, before: Option<&LoadView>) {
        let mut columns = ["Link", "From", "To"].map(Column::text).to_vec();
        columns.extend(["Weight", "Load", "Capacity", "Utilisation"].map(Column::number));
        columns.extend(before.map(|_| Column::number("Before")));
        let row = |(id, utilisation)| {
            let arc = self.arc(id);
            let mut cells = arc.arc.cells();
            cells.push(arc.weight.to_string());
            cells.extend([arc.load, arc.capacity].map(|amount| significant(amount, 7)));
            cells.push(percent(utilisation));
            cells.extend(before.map(|loads| percent(loads.on_arc[id.index()] / arc.capacity)));
            cells
        };
        let rows = self.by_utilisation().take(BUSIEST_IN_TEXT).map(row);
        let title = match self.split {
            true => "Busiest links, with ties split equally over next hops",
            false => "Busiest links",
        };
        document.table(title, columns, rows.collect());
    }

    /// The pairs that have several shortest paths, by index and in order.
    fn tied(&self) -> Vec<usize> {
        let tie = |violation: &Violation| match violation {
            Violation::Tie { pair, .. } => Some(pair.index()),
            _ => None,
        };
        self.violations.iter().filter_map(tie).sorted().collect()
    }

    fn summary(&self) -> Summary {
        let ties = self.tied().len();
        Summary {
            congestion: self.congestion,
            congestion_exact: self.congestion_exact,
            split: self.split,
            ties,
            other_violations: self.violations.len() - ties,
        }
    }
}

#[derive(Serialize)]
struct Summary {
    congestion: f64,
    congestion_exact: Option<Ratio>,
    split: bool,
    ties: usize,
    other_violations: usize,
}

#[derive(Serialize)]
struct Change<'a> {
    #[serde(flatten)]
    arc: NamedArc<'a>,
    before: u32,
    after: u32,
}

/// The current weights beside the reported ones, where there are any.
#[derive(Serialize)]
pub(super) struct Comparison<'a> {
    before: Summary,
    after: Option<Summary>,
    /// The demands whose one path became another. Tied ones had no one path, and do not count.
    moved_demands: Option<usize>,
    changes: Vec<Change<'a>>,
}

impl<'a> Comparison<'a> {
    pub fn new(before: &LoadView<'a>, after: Option<&LoadView>) -> Self {
        let instance = before.instance;
        let moved = |after: &LoadView| {
            let paths = before.routing.paths().zip(after.routing.paths());
            let mut moved = paths.map(|(old, new)| old != new).collect_vec();
            for pair in before.tied().into_iter().chain(after.tied()) {
                moved[pair] = false;
            }
            let demands = instance.demands().iter();
            demands.filter(|demand| moved[demand.pair.index()]).count()
        };
        let change = |arc| {
            Some(Change {
                arc: InputNames(instance).arc(arc),
                before: before.weights[arc],
                after: after?.weights[arc],
            })
        };
        let changes = instance.arc_ids().filter_map(change);
        Self {
            before: before.summary(),
            after: after.map(LoadView::summary),
            moved_demands: after.map(moved),
            changes: changes.filter(|arc| arc.before != arc.after).collect(),
        }
    }

    pub fn add_summary(&self, document: &mut Document) {
        let sides = || std::iter::once(&self.before).chain(&self.after);
        let row = |name: &str, cell: fn(&Summary) -> String| {
            std::iter::once(name.into())
                .chain(sides().map(cell))
                .collect()
        };
        let congestion = match sides().any(|side| side.split) {
            true => "Congestion, ties split",
            false => "Congestion",
        };
        let mut rows = vec![
            row(congestion, |side| significant(side.congestion, 6)),
            row("Node pairs with ties", |side| side.ties.to_string()),
            row("Other violations", |side| side.other_violations.to_string()),
        ];
        let mut columns = vec![Column::text(""), Column::number("Before")];
        if let Some(moved) = self.moved_demands {
            columns.push(Column::number("After"));
            let counts = [
                ("Weights changed", self.changes.len()),
                ("Demands moved, ties aside", moved),
            ];
            rows.extend(counts.map(|(name, n)| vec![name.into(), String::new(), n.to_string()]));
        }
        document.table("Before and after", columns, rows);
        let is_worse = |after: &Summary| !after.split && after.congestion > self.before.congestion;
        if self.before.split && self.after.as_ref().is_some_and(is_worse) {
            let why = "today's weights split traffic over ties, which valid weights may not do";
            document.list("Why the congestion can rise", vec![why.into()]);
        }
    }

    pub fn add_changes(&self, document: &mut Document, most: usize) {
        let mut columns = ["Link", "From", "To"].map(Column::text).to_vec();
        columns.extend(["Before", "After"].map(Column::number));
        let rows = self.changes.iter().take(most).map(|change| {
            let weights = [change.before, change.after].map(|weight| weight.to_string());
            [change.arc.cells(), weights.to_vec()].concat()
        });
        let title = match self.changes.len() {
            all if all > most => format!("Changed weights: the first {most} of {all}"),
            _ => "Changed weights".into(),
        };
        document.table(&title, columns, rows.collect());
    }
}
