//! What reading a network gives.

use super::units::TrafficUnit;
use super::{Cause, ReadError, native};
use crate::Instance;
use crate::network::Protocol;

/// An instance, and how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Network {
    /// What was read.
    pub instance: Instance,
    /// The name of the file's format.
    pub format: String,
    /// The reading rules that applied, each a short sentence.
    pub rules: Vec<String>,
    /// What was skipped, renamed, guessed or rounded.
    pub notices: Vec<String>,
    /// Whether every node has a longitude and a latitude.
    pub geographic: bool,
    /// The protocol that the file says its weights are for.
    pub protocol: Option<Protocol>,
    /// What [`Constraints::max_path_weight`](crate::Constraints::max_path_weight) may be at most.
    /// Routers would prefer a drained link, which the instance lacks, to a heavier path.
    pub max_path_weight: Option<u64>,
    pub(super) file: String,
    pub(super) pixels: bool,
    pub(super) unit: TrafficUnit,
}

impl Network {
    /// Fails unless there are demands and capacities, naming the option that supplies them.
    /// It also fails if a load for each arc and matrix would take too much memory.
    pub fn require_traffic(&self) -> Result<(), ReadError> {
        let arcs = self.instance.arcs();
        let no_capacity = !arcs.is_empty() && arcs.iter().all(|arc| arc.capacity == 0);
        let cause = match (self.instance.demands().is_empty(), no_capacity) {
            (false, false) => match super::limits::LOADS.check(self.instance.row_count()) {
                Ok(()) => return Ok(()),
                Err(cause) => cause,
            },
            (true, false) => Cause::NoDemands,
            (false, true) => Cause::NoCapacity,
            (true, true) => Cause::Missing(format!("{}; {}", Cause::NoDemands, Cause::NoCapacity)),
        };
        Err(ReadError::whole(&self.file, cause))
    }

    /// Like [`write_native`](super::write_native), and also records the unit of traffic, the kind
    /// of coordinates, the protocol and the limit on a path.
    pub fn to_native(&self) -> String {
        let unit = self.unit.to_sndlib().map(|unit| format!("unit = {unit}"));
        let pixels = self.pixels.then(|| "coordinates = pixel".into());
        let protocol = self
            .protocol
            .map(|own| format!("protocol = {}", own.name()));
        let limit = self
            .max_path_weight
            .map(|most| format!("max_path_weight = {most}"));
        let meta = [unit, pixels, protocol, limit].into_iter().flatten();
        native::write_network(&self.instance, &Vec::from_iter(meta))
    }
}
