//! The text of one refutation, spooled to disk as it grows.

use std::io::{self, Seek, Write};
use std::path::Path;

use itertools::Itertools;
use tempfile::SpooledTempFile;

use super::statement::Reduction;
use crate::network::{ArcId, Ratio};

/// A proof stays in memory up to this many bytes.
const IN_MEMORY: usize = 1 << 20;

/// The statements of a certificate between `proof` and `end`.
#[derive(Default)]
pub(crate) struct Proof {
    /// `None` discards what is written.
    spool: Option<SpooledTempFile>,
    /// The arcs that are down in the state that it is about, unless that is the intact network.
    /// A failure with no arcs still has other bounds on the paths.
    failure: Option<Vec<ArcId>>,
    cutoff: Option<Ratio>,
    /// The first failure to write. The search goes on, and it is reported at the end.
    error: Option<io::Error>,
}

impl Proof {
    /// A proof that opens with `reductions`, and spills into a nameless file in `folder`.
    pub fn new(folder: &Path, reductions: &[Reduction]) -> Self {
        let mut proof = Self {
            spool: Some(tempfile::spooled_tempfile_in(IN_MEMORY, folder)),
            ..Self::default()
        };
        for reduction in reductions {
            let line = match reduction {
                Reduction::Drop { arc, kept } => format!("drop {} {}\n", arc.index(), kept.index()),
                Reduction::Fold(node) => format!("fold {}\n", node.index()),
            };
            proof.append(line.as_bytes());
        }
        proof
    }

    /// A proof without reductions that never touches the disk.
    pub fn in_memory() -> Self {
        Self {
            spool: Some(tempfile::spooled_tempfile(usize::MAX)),
            ..Self::default()
        }
    }

    /// The same steps, as a proof about the state in which `arcs`, ascending, are down.
    pub fn in_failure(self, arcs: &[ArcId]) -> Self {
        Self {
            failure: Some(arcs.to_vec()),
            ..self
        }
    }

    pub(super) fn append(&mut self, text: &[u8]) {
        if let Some(Err(error)) = self.spool.as_mut().map(|spool| spool.write_all(text)) {
            (self.spool, self.error) = (None, Some(error));
        }
    }

    /// States the cutoff, unless one as low is in force.
    pub fn lower_cutoff(&mut self, cutoff: Ratio) {
        if self.cutoff.is_none_or(|current| cutoff < current) {
            self.cutoff = Some(cutoff);
            self.append(format!("cutoff {cutoff}\n").as_bytes());
        }
    }

    pub(super) fn copy_to(&mut self, out: &mut impl Write) -> io::Result<()> {
        if let Some(error) = &self.error {
            return Err(io::Error::new(error.kind(), error.to_string()));
        }
        if let Some(failure) = &self.failure {
            let arcs = failure.iter().map(|arc| arc.index());
            writeln!(out, "failure {}", arcs.format(" "))?;
        }
        self.spool.as_mut().map_or(Ok(()), |spool| {
            spool.rewind()?;
            io::copy(spool, out).map(drop)
        })
    }
}
