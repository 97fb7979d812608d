//! The one writer of certificate syntax, which `docs/certificates.md` specifies.
//!
//! The solver states what it has shown as typed [`Reduction`]s and [`Rule`]s. A [`Writer`] turns
//! them into text in the ids of the user's instance, a [`Proof`] spools that text, and a
//! [`Certificate`] frames it.

mod certificate;
mod scope;
mod spool;
mod statement;
mod writer;

pub(crate) use certificate::{Certificate, Claim};
pub(crate) use scope::{OriginalIds, Scope};
pub(crate) use spool::Proof;
pub(crate) use statement::{Bound, DetourRow, LpRow, Reduction, Route, Rule};
pub(crate) use writer::Writer;
