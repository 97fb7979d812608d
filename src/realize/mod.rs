//! The feasibility LP.
