//! Arcs, pairs and paths in the names of the input, for sentences and for JSON.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::network::{ArcId, DemandId, Instance, PairId, Scenario, Weights};

#[derive(Clone, Copy)]
pub(super) struct InputNames<'a>(pub &'a Instance);

#[derive(Clone, Copy, Serialize)]
pub(super) struct NamedArc<'a> {
    pub link: &'a str,
    pub from: &'a str,
    pub to: &'a str,
}

#[derive(Serialize)]
pub(super) struct NamedDemand<'a> {
    pub demand: &'a str,
    pub from: &'a str,
    pub to: &'a str,
}

#[derive(Serialize)]
pub(super) struct NamedPath<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    demand: Option<&'a str>,
    nodes: Vec<&'a str>,
    links: Vec<&'a str>,
    /// The demand has other shortest paths too.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub split: bool,
}

#[derive(Serialize)]
pub(super) struct NamedScenario<'a> {
    kind: &'static str,
    pub name: &'a str,
}

#[derive(Serialize)]
pub(super) struct NamedWeight<'a> {
    #[serde(flatten)]
    arc: NamedArc<'a>,
    weight: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    interface: Option<&'a str>,
    /// Of a bundle.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    members: Vec<NamedMember<'a>>,
}

#[derive(Serialize)]
struct NamedMember<'a> {
    link: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    interface: Option<&'a str>,
}

impl NamedArc<'_> {
    pub fn cells(self) -> Vec<String> {
        vec![self.link.into(), self.from.into(), self.to.into()]
    }
}

impl<'a> InputNames<'a> {
    pub fn arc(self, arc: ArcId) -> NamedArc<'a> {
        let (instance, arc) = (self.0, &self.0[arc]);
        NamedArc {
            link: &instance[arc.link].name,
            from: &instance[arc.from].name,
            to: &instance[arc.to].name,
        }
    }

    pub fn demand(self, demand: DemandId) -> NamedDemand<'a> {
        let (instance, demand) = (self.0, &self.0[demand]);
        NamedDemand {
            demand: &demand.name,
            from: &instance[instance[demand.pair].source].name,
            to: &instance[instance[demand.pair].target].name,
        }
    }

    /// A pair goes by its first demand.
    pub fn pair(self, pair: PairId) -> NamedDemand<'a> {
        self.demand(self.0[pair].first_demand)
    }

    pub fn path(self, demand: Option<&'a str>, arcs: &[ArcId]) -> NamedPath<'a> {
        let instance = self.0;
        let start = arcs.first().map(|&arc| instance[arc].from);
        let nodes = (start.into_iter()).chain(arcs.iter().map(|&arc| instance[arc].to));
        let links = arcs.iter().map(|&arc| instance[arc].link);
        NamedPath {
            demand,
            nodes: nodes.map(|node| &instance[node].name[..]).collect(),
            links: links.map(|link| &instance[link].name[..]).collect(),
            split: false,
        }
    }

    pub fn scenario(self, scenario: &'a Scenario) -> NamedScenario<'a> {
        let (kind, name) = match scenario {
            Scenario::Link(link) => ("link", self.0.links().get(link.index()).map(|l| &l.name)),
            Scenario::Node(node) => ("node", self.0.nodes().get(node.index()).map(|n| &n.name)),
            Scenario::Group { name, .. } => ("group", Some(name)),
        };
        let name = name.map_or("", String::as_str);
        NamedScenario { kind, name }
    }

    pub fn weights(self, weights: &'a Weights) -> impl Iterator<Item = NamedWeight<'a>> {
        self.0.arc_ids().map(move |arc| NamedWeight {
            arc: self.arc(arc),
            weight: weights[arc],
            interface: self.0[arc].interface.as_deref(),
            members: (self.0.members(arc).into_iter())
                .filter(|_| self.0[arc].members > 1)
                .map(|(link, interface)| NamedMember { link, interface })
                .collect(),
        })
    }

    pub fn arc_text(self, arc: ArcId) -> String {
        let NamedArc { link, from, to } = self.arc(arc);
        format!("{from} -> {to} ({link})")
    }

    pub fn demand_text(self, demand: DemandId) -> String {
        let NamedDemand { demand, from, to } = self.demand(demand);
        format!("demand {demand} from {from} to {to}")
    }

    pub fn path_text(self, arcs: &[ArcId]) -> String {
        crate::audit::Phrases(self.0).path(arcs)
    }

    /// Shows where a long path parts from `other`.
    pub fn path_text_beside(self, arcs: &[ArcId], other: &[ArcId]) -> String {
        crate::audit::Phrases(self.0).path_beside(arcs, other)
    }

    /// A finding of the solver or the audit for JSON: its own fields, with ids replaced by names.
    pub fn finding(self, finding: &impl Serialize, message: String) -> Finding<'a> {
        Finding {
            names: self,
            fields: serde_json::to_value(finding).unwrap_or_default(),
            message,
        }
    }
}

/// See [`InputNames::finding`].
pub(super) struct Finding<'a> {
    names: InputNames<'a>,
    fields: Value,
    pub message: String,
}

impl Finding<'_> {
    pub fn in_failure(mut self, scenario: &Scenario) -> Self {
        self.fields["failure"] = serde_json::json!(self.names.scenario(scenario));
        self
    }

    pub fn kind(&self) -> &str {
        self.fields["kind"].as_str().unwrap_or_default()
    }

    pub fn pair(&self) -> Option<PairId> {
        let pair = self.fields["pair"].as_u64()? as usize;
        (pair < self.names.0.pairs().len()).then(|| PairId::new(pair))
    }

    pub fn arc(&self) -> Option<ArcId> {
        self.arc_at(&self.fields["arc"])
    }

    fn arc_at(&self, id: &Value) -> Option<ArcId> {
        let arc = id.as_u64()? as usize;
        (arc < self.names.0.arcs().len()).then(|| ArcId::new(arc))
    }

    fn arcs_at(&self, ids: &Value) -> Vec<ArcId> {
        items(ids).filter_map(|id| self.arc_at(id)).collect()
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

impl Serialize for Finding<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = self.names;
        let number = |value: &Value| value.as_u64().unwrap_or_default();
        let demand = |id: &Value| names.demand(DemandId::new(number(id) as usize));
        let mut map = serializer.serialize_map(None)?;
        if !self.kind().is_empty() {
            map.serialize_entry("kind", self.kind())?;
        }
        map.serialize_entry("message", &self.message)?;
        for (key, value) in self.fields.as_object().into_iter().flatten() {
            match key.as_str() {
                "kind" => {}
                "pair" | "demand" => {
                    let named = match key.as_str() {
                        "pair" => self.pair().map(|pair| names.pair(pair)),
                        _ => Some(demand(value)),
                    };
                    if let Some(named) = named {
                        map.serialize_entry("demand", named.demand)?;
                        map.serialize_entry("from", named.from)?;
                        map.serialize_entry("to", named.to)?;
                    }
                }
                "demands" => {
                    map.serialize_entry(key, &Vec::from_iter(items(value).map(demand)))?;
                }
                "arc" => map.serialize_entry(key, &self.arc().map(|arc| names.arc(arc)))?,
                "changed" => {
                    let arcs = self.arcs_at(value).into_iter().map(|arc| names.arc(arc));
                    map.serialize_entry(key, &Vec::from_iter(arcs))?;
                }
                "path" | "other" | "pinned" => {
                    map.serialize_entry(key, &names.path(None, &self.arcs_at(value)))?;
                }
                "paths" => {
                    let paths = items(value).map(|pin| {
                        names.path(Some(demand(&pin[0]).demand), &self.arcs_at(&pin[1]))
                    });
                    map.serialize_entry(key, &Vec::from_iter(paths))?;
                }
                "delay" | "bound" | "least" => {
                    map.serialize_entry(key, &names.0.delay(number(value)).to_f64())?;
                }
                // People count matrices from 1, as the message does.
                "matrix" => map.serialize_entry(key, &(number(value) + 1))?,
                _ => map.serialize_entry(key, value)?,
            }
        }
        map.end()
    }
}
