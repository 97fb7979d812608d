//! The adapter over microlp.
