//! The frame of a certificate: the problem's flags, the claim, the solution and the proof.

use std::io::{self, BufWriter, Write};

use super::spool::Proof;
use crate::network::{Ratio, Solution};

/// What has been shown about the least congestion. Greater is stronger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Claim {
    AtLeast(Ratio),
    Infeasible,
}

impl Default for Claim {
    fn default() -> Self {
        Self::AtLeast(Ratio::ZERO)
    }
}

impl Claim {
    /// What follows if nothing is below `cutoff`.
    pub fn refuting(cutoff: Option<Ratio>) -> Self {
        cutoff.map_or(Self::Infeasible, Self::AtLeast)
    }
}

pub(crate) struct Certificate<'a> {
    pub flags: &'a [String],
    pub claim: Claim,
    pub solution: Option<&'a Solution>,
    pub proof: Proof,
}

impl Certificate<'_> {
    pub fn write(&mut self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        writeln!(out, "uspr-certificate 1")?;
        for flag in self.flags {
            writeln!(out, "flag {}", flag.replace(['\n', '\r'], " "))?;
        }
        match self.claim {
            Claim::AtLeast(bound) => writeln!(out, "claim bound {bound}")?,
            Claim::Infeasible => writeln!(out, "claim infeasible")?,
        }
        if let Some(solution) = self.solution {
            write!(out, "solution {}", solution.congestion)?;
            for weight in solution.weights.as_slice() {
                write!(out, " {weight}")?;
            }
            writeln!(out)?;
        }
        writeln!(out, "proof")?;
        self.proof.copy_to(&mut out)?;
        writeln!(out, "end")?;
        out.flush()
    }
}
