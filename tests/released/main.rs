//! What release 0.1.0 offered still works.

mod api;
