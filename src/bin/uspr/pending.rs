//! Library functions that the commands call and that are not there yet.

pub mod format {
    use std::path::Path;
    pub use uspr::format::*;
    use uspr::{ArcId, Instance, PinnedPath, Routing, Weights};

    pub fn read_weights(_: &Path, _: &Instance) -> Result<Vec<(ArcId, i64)>, &'static str> {
        Err("weights files cannot be read yet")
    }
    pub fn read_paths(_: &Path, _: &Instance) -> Result<Vec<PinnedPath>, &'static str> {
        Err("paths files cannot be read yet")
    }
    pub fn write_weights(_: &Instance, _: &Weights) -> String {
        unimplemented!()
    }
    pub fn write_paths(_: &Instance, _: &Routing) -> String {
        unimplemented!()
    }
}

pub fn lower_bound(_: &uspr::Instance, _: std::time::Duration) -> uspr::Ratio {
    uspr::Ratio::ZERO
}
