//! A network that was read, and its parts as JSON.

use std::sync::Arc;

use pyo3::prelude::*;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use uspr::{Decimal, format};

/// Keeps all digits.
struct Exact(Decimal);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let number = RawValue::from_string(self.0.to_string());
        (number.map_err(serde::ser::Error::custom)?).serialize(serializer)
    }
}

#[derive(Serialize)]
struct NodeRecord<'a> {
    node: &'a str,
    x: Option<f64>,
    y: Option<f64>,
    lan: bool,
}

#[derive(Serialize)]
struct ArcRecord<'a> {
    link: &'a str,
    from: &'a str,
    to: &'a str,
    capacity: Exact,
    delay: Option<Exact>,
    weight: Option<u32>,
}

#[derive(Serialize)]
struct DemandRecord<'a> {
    demand: &'a str,
    from: &'a str,
    to: &'a str,
    volume: Exact,
    max_delay: Option<Exact>,
    max_hops: Option<u32>,
    matrix: usize,
}

fn list(records: impl Iterator<Item = impl Serialize>) -> String {
    serde_json::to_string(&Vec::from_iter(records)).expect("records have names and numbers only")
}

#[pyclass(frozen, from_py_object, module = "uspr._native")]
#[derive(Clone)]
pub struct Network(pub Arc<format::Network>);

#[pymethods]
impl Network {
    fn notices(&self) -> Vec<String> {
        self.0.notices.clone()
    }

    /// Of the nodes, links and demands.
    fn counts(&self) -> (usize, usize, usize) {
        let instance = &self.0.instance;
        let (nodes, links) = (instance.nodes().len(), instance.links().len());
        (nodes, links, instance.demands().len())
    }

    fn nodes(&self) -> String {
        list(self.0.instance.nodes().iter().map(|node| NodeRecord {
            node: &node.name,
            x: node.position.map(|(x, _)| x),
            y: node.position.map(|(_, y)| y),
            lan: node.lan,
        }))
    }

    fn arcs(&self) -> String {
        let instance = &self.0.instance;
        list(instance.arcs().iter().map(|arc| ArcRecord {
            link: &instance[arc.link].name,
            from: &instance[arc.from].name,
            to: &instance[arc.to].name,
            capacity: Exact(instance.traffic(arc.capacity)),
            delay: (instance.has_delays()).then(|| Exact(instance.delay(arc.delay))),
            weight: arc.weight,
        }))
    }

    fn demands(&self) -> String {
        let instance = &self.0.instance;
        list(instance.demands().iter().map(|demand| DemandRecord {
            demand: &demand.name,
            from: &instance[instance[demand.pair].source].name,
            to: &instance[instance[demand.pair].target].name,
            volume: Exact(instance.traffic(demand.volume)),
            max_delay: demand.max_delay.map(|bound| Exact(instance.delay(bound))),
            max_hops: demand.max_hops,
            matrix: demand.matrix + 1,
        }))
    }

    fn to_native(&self, py: Python) -> String {
        py.detach(|| self.0.to_native())
    }
}
