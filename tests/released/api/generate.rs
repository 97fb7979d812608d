//! `uspr::generate`.

use std::error::Error;
use std::fmt::Display;

use uspr::generate::{Demands, GenerateError, Spec, Topology};
use uspr::{BuildError, Decimal, Instance, NumberError, generate};

use super::Data;

fn functions() {
    let _: fn(&Spec) -> Result<Instance, GenerateError> = generate::generate;
}

fn spec_type() {
    implements! { Spec: Data + Eq }
    fields! { Spec { topology: Topology, demands: Demands, stretch: Option<Decimal>, seed: u64, .. }
    }
    let _: fn(Topology) -> Spec = Spec::new;
}

fn topology_type() {
    implements! { Topology: Data + Copy + Eq }
    fields! { Topology::Ring { nodes: usize } }
    fields! { Topology::Ladder { rungs: usize } }
    fields! { Topology::Grid { rows: usize, columns: usize } }
    fields! { Topology::Geographic { nodes: usize } }
}

fn demands_type() {
    implements! { Demands: Data + Copy + Default + Eq }
    variants! { Demands: AllPairs }
    let _: fn(usize) -> _ = Demands::Random;
    let _: fn(usize) -> _ = Demands::EndToEnd;
}

fn generate_error_type() {
    implements! { GenerateError: Data + Eq + Error + Display + From<NumberError> + From<BuildError>
    }
    variants! { GenerateError: NotALadder, Stretch }
    fields! { GenerateError::Nodes { least: usize, most: usize } }
    fields! { GenerateError::Demands { asked: usize, most: usize } }
    let _: fn(NumberError) -> _ = GenerateError::Number;
    let _: fn(BuildError) -> _ = GenerateError::Build;
}
