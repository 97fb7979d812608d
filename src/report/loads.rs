//! What one weight vector does to the arcs.

use itertools::Itertools;
use serde::Serialize;

use super::document::{Column, Document};
use super::names::{InputNames, NamedArc};
use super::numbers::{brief, count, exact, percent, significant};
use crate::audit::{Audit, Split, Traffic, VerifyOptions, Violation};
use crate::network::{ArcId, Instance, PairId, Ratio, Routing, Scenario, Solution, Ties, Weights};

/// How many arcs "busiest" means, in text and in JSON.
const BUSIEST_IN_TEXT: usize = 5;
const BUSIEST_IN_JSON: usize = 10;

/// The arcs' loads under a solution or under audited weights.
pub(super) struct LoadView<'a> {
    pub instance: &'a Instance,
    pub weights: &'a Weights,
    pub routing: &'a Routing,
    /// By arc, in the intact network: the most over the matrices, in the units of the input.
    pub on_arc: Vec<f64>,
    /// Whether ties were split over next hops.
    pub split: bool,
    /// The pairs with several shortest paths, in order, and where they part if that is allowed.
    pub tied: Vec<PairId>,
    pub splits: Vec<Split>,
    /// The worst over all states.
    pub congestion: f64,
    pub congestion_exact: Option<Ratio>,
    pub intact_congestion: f64,
    pub intact_exact: Option<Ratio>,
    /// Whether there are failures to survive.
    pub survives: bool,
    /// Weighted by volume, in the intact network; `None` without delays or traffic.
    pub mean_delay: Option<f64>,
    pub audit: Option<&'a Audit>,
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
    /// `matrices` has the loads by matrix and arc.
    fn new(
        instance: &'a Instance,
        weights: &'a Weights,
        routing: &'a Routing,
        matrices: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Self {
        let mut on_arc = vec![0.0; instance.arcs().len()];
        let mut sums = on_arc.clone();
        for loads in matrices {
            for (arc, &load) in loads.as_ref().iter().enumerate() {
                on_arc[arc] = load.max(on_arc[arc]);
                sums[arc] += load;
            }
        }
        let delay = |arc: ArcId| instance.delay(instance[arc].delay).to_f64();
        let arcs = instance.arc_ids().filter(|_| instance.has_delays());
        let delays = arcs.map(|arc| delay(arc) * sums[arc.index()]);
        let demands = instance.demands().iter();
        let routed = demands.filter(|demand| !routing.path(demand.pair).is_empty());
        let volume = instance.traffic(routed.map(|d| d.volume).sum()).to_f64();
        let has_mean = instance.has_delays() && volume > 0.0;
        Self {
            instance,
            weights,
            routing,
            on_arc,
            split: false,
            tied: Vec::new(),
            splits: Vec::new(),
            congestion: 0.0,
            congestion_exact: None,
            intact_congestion: 0.0,
            intact_exact: None,
            survives: false,
            mean_delay: has_mean.then(|| delays.sum::<f64>() / volume),
            audit: None,
        }
    }

    fn with_ties(self, traffic: &Traffic) -> Self {
        Self {
            split: traffic.split,
            tied: traffic.tied.clone(),
            splits: traffic.splits.clone(),
            ..self
        }
    }

    pub fn of_solution(instance: &'a Instance, solution: &'a Solution) -> Self {
        let (weights, routing) = (&solution.weights, &solution.routing);
        let mut options = VerifyOptions::default();
        options.constraints.ties = Ties::Split;
        let audit = solution.split.then(|| weights.verify(instance, &options));
        let loads = match audit.and_then(|audit| audit.traffic) {
            Some(traffic) => {
                Self::new(instance, weights, routing, &traffic.loads).with_ties(&traffic)
            }
            None => {
                let in_units = |load| match load {
                    0 => 0.0,
                    _ => instance.traffic(load).to_f64(),
                };
                let loads = |m| {
                    routing
                        .loads(instance, m)
                        .into_iter()
                        .map(in_units)
                        .collect_vec()
                };
                let matrices = (0..instance.matrix_count()).map(loads);
                Self::new(instance, weights, routing, matrices)
            }
        };
        Self {
            congestion: solution.congestion.to_f64(),
            congestion_exact: Some(solution.congestion),
            intact_congestion: solution.intact_congestion().to_f64(),
            intact_exact: Some(solution.intact_congestion()),
            survives: solution.under_failures.is_some(),
            ..loads
        }
    }

    /// `None` if the weights could not be routed on.
    pub fn of_audit(instance: &'a Instance, audit: &'a Audit) -> Option<Self> {
        let (traffic, worst) = audit.traffic.as_ref().zip(audit.congestion())?;
        let loads = Self::new(instance, &traffic.weights, &traffic.routing, &traffic.loads);
        Some(Self {
            congestion: worst.value,
            congestion_exact: worst.exact,
            intact_congestion: traffic.congestion.value,
            intact_exact: traffic.congestion.exact,
            survives: !audit.states.is_empty(),
            audit: Some(audit),
            ..loads.with_ties(traffic)
        })
    }

    pub fn violations(&self) -> &'a [Violation] {
        self.audit.map_or(&[], |audit| &audit.violations)
    }

    /// The failure that gives the congestion, unless the intact network does.
    pub fn worst_scenario(&self) -> Option<&'a Scenario> {
        let audit = self.audit?;
        Some(&audit.states.get(audit.worst_state?)?.scenario)
    }

    /// The congestion and where it arises, and that of the intact network if failures count.
    pub fn congestion_facts(&self) -> Vec<(&'static str, String)> {
        let text = |value, ratio: Option<Ratio>| ratio.map_or_else(|| significant(value, 6), exact);
        let mut worst = text(self.congestion, self.congestion_exact);
        if let Some(scenario) = self.worst_scenario() {
            worst += &format!(", when {} fails", scenario.describe(self.instance));
        }
        if self.split {
            worst += ", with ties split equally over next hops";
        }
        let mut facts = vec![("Congestion", worst)];
        let intact = || ("Intact", text(self.intact_congestion, self.intact_exact));
        facts.extend(self.survives.then(intact));
        facts
    }

    pub fn headline_text(&self) -> String {
        (self.congestion_exact).map_or_else(|| significant(self.congestion, 6), brief)
    }

    pub fn range_text(&self) -> String {
        let configured = self.weights.as_slice().iter().filter(|&&weight| weight > 0);
        match configured.minmax().into_option() {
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
        let place = match arcs {
            0 => (self.survives && self.congestion > 1.0).then(|| "in the worst failure".into()),
            _ => Some(format!("on {}", count(arcs, "arc"))),
        };
        place.map(|place| format!("the load is above the capacity {place}"))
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
        let mut title = String::from("Busiest links");
        if self.survives {
            title += " of the intact network";
        }
        if self.split {
            title += ", with ties split equally over next hops";
        }
        document.table(&title, columns, rows.collect());
    }
}
