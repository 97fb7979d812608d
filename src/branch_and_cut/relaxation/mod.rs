//! The LP relaxation and its cuts.
