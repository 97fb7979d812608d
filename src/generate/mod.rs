//! Seeded instances for tests and benchmarks. One [`Spec`] gives one instance on every platform.
//!
//! ```
//! use uspr::generate::{Demands, Spec, Topology, generate};
//!
//! let mut spec = Spec::new(Topology::Grid { rows: 3, columns: 4 });
//! spec.demands = Demands::Random(20);
//! spec.stretch = Some("1.5".parse()?);
//! let instance = generate(&spec)?;
//! assert_eq!((instance.nodes().len(), instance.demands().len()), (12, 20));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Only `u32` and `u64` are drawn: what a seed gives for `usize` depends on the platform.
mod spec;
mod topology;
mod traffic;

use fastrand::Rng;

pub use self::spec::{Demands, GenerateError, Spec, Topology};
use crate::network::{Instance, InstanceBuilder};

/// Makes the instance that `spec` describes.
pub fn generate(spec: &Spec) -> Result<Instance, GenerateError> {
    if spec
        .stretch
        .is_some_and(|factor| factor.floor_to(0) == Some(0))
    {
        return Err(GenerateError::Stretch);
    }
    let mut rng = Rng::with_seed(spec.seed);
    let layout = topology::lay_out(spec.topology, &mut rng)?;
    let flows = traffic::gravity(spec, layout.places.len(), &mut rng)?;
    let module = module_size(&layout, &flows);

    let mut builder = InstanceBuilder::new();
    let places = layout.places.iter().enumerate();
    let nodes: Vec<_> = places
        .map(|(index, &(x, y))| builder.node_at(&format!("N{index}"), x, y))
        .collect();
    for (index, edge) in layout.edges.iter().enumerate() {
        let [from, to] = edge.ends.map(|end| nodes[end]);
        builder
            .link(format!("L{index}"), from, to, edge.modules * module)
            .delay(edge.delay);
    }
    for (index, flow) in flows.into_iter().enumerate() {
        builder.demand(
            format!("D{index}"),
            nodes[flow.source],
            nodes[flow.target],
            flow.volume,
        );
    }
    let mut instance = builder.build()?;
    if let Some(factor) = spec.stretch {
        instance.bound_stretch(factor)?;
    }
    Ok(instance)
}

/// A round unit of capacity at which the congestion comes out near 1: twice the estimated mean
/// load of an arc, and no less than any demand.
fn module_size(layout: &topology::Layout, flows: &[traffic::Flow]) -> u64 {
    let volumes = || flows.iter().map(|flow| flow.volume);
    let twice_mean =
        volumes().sum::<u64>() * layout.typical_hops as u64 / layout.edges.len() as u64;
    let size = volumes().fold(twice_mean.max(1), u64::max);
    size.next_multiple_of(10u64.pow(size.ilog10()))
}
