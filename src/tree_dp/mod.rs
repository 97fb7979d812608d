//! The dynamic program over a tree decomposition.

mod decomposition;
mod elimination;

pub use decomposition::{TreeWidth, tree_width};
