//! The text of one refutation, spooled to disk as it grows.

use std::io::{self, Seek, Write};
use std::path::Path;

use tempfile::SpooledTempFile;

use crate::network::Ratio;

/// A proof stays in memory up to this many bytes.
const IN_MEMORY: usize = 1 << 20;

/// The statements of a certificate between `proof` and `end`.
#[derive(Default)]
pub(crate) struct Proof {
    /// `None` discards what is written.
    spool: Option<SpooledTempFile>,
    cutoff: Option<Ratio>,
    /// The first failure to write. The search goes on, and it is reported at the end.
    error: Option<io::Error>,
}

impl Proof {
    /// A proof that starts with `opening`, and spills into a nameless file in `folder`.
    pub fn new(folder: &Path, opening: &str) -> Self {
        let mut proof = Self {
            spool: Some(tempfile::spooled_tempfile_in(IN_MEMORY, folder)),
            ..Self::default()
        };
        proof.append(opening.as_bytes());
        proof
    }

    pub fn append(&mut self, text: &[u8]) {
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

    pub fn copy_to(self, out: &mut impl Write) -> io::Result<()> {
        self.error.map_or(Ok(()), Err)?;
        self.spool.map_or(Ok(()), |mut spool| {
            spool.rewind()?;
            io::copy(&mut spool, out).map(drop)
        })
    }
}
