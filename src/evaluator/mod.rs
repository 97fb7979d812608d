//! What weights induce, kept up to date while they change: shortest paths, loads and faults, with
//! ties forbidden or split, in the intact network and in failures.

mod aim;
mod cell;
mod faults;
mod loads;
mod objective;
mod rules;
mod scratch;
mod split;
mod states;
mod sweep;
mod trees;

pub(crate) use aim::Aim;
pub(crate) use cell::Hop;
pub(crate) use states::{Evaluator, StateRow};
pub(crate) use trees::Trees;
