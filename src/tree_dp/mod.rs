//! The tree-decomposition dynamic program.
