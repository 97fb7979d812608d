//! The text of one refutation, spooled to disk as it grows.

use std::io::{self, Cursor, Read, Seek, Write};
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
    /// The bundles that have lost members in that state, with the members that remain.
    reduced: Vec<(ArcId, u32)>,
    cutoff: Option<Ratio>,
    /// How many more bytes it may take, if there is a limit.
    room: Option<usize>,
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
                Reduction::Part { matrix, nodes } => {
                    let nodes = nodes.iter().map(|node| format!(" {}", node.index()));
                    format!("part {matrix}{}\n", String::from_iter(nodes))
                }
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

    /// The same steps, as a proof about the state in which `arcs`, ascending, are down and
    /// the `reduced` bundles have fewer members.
    pub fn in_failure(self, arcs: &[ArcId], reduced: &[(ArcId, u32)]) -> Self {
        Self {
            failure: Some(arcs.to_vec()),
            reduced: reduced.to_vec(),
            ..self
        }
    }

    /// The same, but dropped once it grows by more than `room` bytes.
    pub fn limited_to(self, room: Option<usize>) -> Self {
        Self { room, ..self }
    }

    pub(super) fn append(&mut self, text: &[u8]) {
        if self.spool.is_some() && self.room.is_some_and(|room| room < text.len()) {
            (self.spool, self.error) = (None, Some(io::ErrorKind::FileTooLarge.into()));
        }
        self.room = self.room.map(|room| room.saturating_sub(text.len()));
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

    pub(super) fn text(&mut self) -> io::Result<impl Read> {
        if let Some(error) = &self.error {
            return Err(io::Error::new(error.kind(), error.to_string()));
        }
        let mut head = Vec::new();
        if let Some(failure) = &self.failure {
            let mut words = Vec::from_iter(failure.iter().map(|arc| arc.index().to_string()));
            words.extend((!self.reduced.is_empty()).then(|| "members".into()));
            words
                .extend((self.reduced.iter()).map(|(arc, left)| format!("{} {left}", arc.index())));
            writeln!(head, "failure {}", words.iter().format(" "))?;
        }
        let steps: Box<dyn Read> = match &mut self.spool {
            Some(spool) => Box::new(spool.rewind().and(Ok(spool))?),
            None => Box::new(io::empty()),
        };
        Ok(Cursor::new(head).chain(steps))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_proof_that_cannot_be_kept_says_so_when_it_is_read() {
        let folder = tempfile::tempdir().unwrap();
        let missing = Proof::new(&folder.path().join("missing"), &[]);
        let limited = Proof::new(folder.path(), &[]).limited_to(Some(IN_MEMORY));
        let kinds = [io::ErrorKind::NotFound, io::ErrorKind::FileTooLarge];
        for (mut proof, kind) in [missing, limited].into_iter().zip(kinds) {
            proof.append(&vec![b'\n'; IN_MEMORY + 1]);
            assert_eq!(proof.text().err().map(|error| error.kind()), Some(kind));
        }
    }
}
