//! The problem and its answers: instance, exact quantities, routing and weights.

mod area;
mod builder;
mod bundle;
mod constraints;
mod decimal;
mod delay_bounds;
mod graph;
mod ids;
mod instance;
mod lan;
mod protocol;
mod ratio;
mod routing;
mod rows;
mod scale;
mod scenario;
mod score;
mod state;
mod status;
mod subnetwork;
mod volume_table;
mod volumes;

pub use area::{Area, AreaError};
pub use builder::{BuildError, DemandSpec, InstanceBuilder, LinkSpec};
pub use constraints::{Constraints, PinnedPath, Ties};
pub use decimal::{Decimal, NumberError};
pub(crate) use ids::RowId;
pub use ids::{ArcId, DemandId, LinkId, NodeId, PairId};
pub use instance::{Arc, Demand, Instance, Link, Member, Node, Pair};
pub use protocol::Protocol;
pub use ratio::Ratio;
pub use routing::{Routing, Solution, UnderFailures, Weights};
pub use scenario::Scenario;
pub(crate) use score::{Frontier, Score};
pub(crate) use state::StateProblem;
pub use status::Status;
