//! Puts a certificate together from the best solution and the strongest proof.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::board::Claim;
use crate::network::{Ratio, Solution};
use crate::proof::Proof;

pub(super) fn write(
    path: &Path,
    flags: &[String],
    solution: Option<&Solution>,
    proved: Option<(Claim, Proof)>,
) -> io::Result<()> {
    let (claim, proof) = proved.unwrap_or((Claim::AtLeast(Ratio::ZERO), Proof::default()));
    crate::format::save_with(path, |file| {
        let mut out = BufWriter::new(file);
        writeln!(out, "uspr-certificate 1")?;
        for flag in flags {
            writeln!(out, "flag {}", flag.replace(['\n', '\r'], " "))?;
        }
        match claim {
            Claim::AtLeast(bound) => writeln!(out, "claim bound {bound}")?,
            Claim::Infeasible => writeln!(out, "claim infeasible")?,
        }
        if let Some(solution) = solution {
            write!(out, "solution {}", solution.congestion)?;
            solution
                .weights
                .as_slice()
                .iter()
                .try_for_each(|weight| write!(out, " {weight}"))?;
            writeln!(out)?;
        }
        writeln!(out, "proof")?;
        proof.copy_to(&mut out)?;
        writeln!(out, "end")?;
        out.flush()
    })
}
