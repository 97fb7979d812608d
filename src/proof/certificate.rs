//! The frame of a certificate: the problem's flags, the claim, the solution and the proof.

use std::io::{self, BufWriter, Cursor, Read, Write};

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
        io::copy(&mut self.text()?, &mut out)?;
        out.flush()
    }

    pub fn text(&mut self) -> io::Result<impl Read> {
        let mut out = Vec::new();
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
        Ok(Cursor::new(out)
            .chain(self.proof.text()?)
            .chain(&b"end\n"[..]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit;
    use crate::network::{ArcId, Constraints, InstanceBuilder, Scenario};
    use crate::proof::{Rule, Scope};

    #[test]
    fn a_proof_about_a_failure_names_it_first_and_is_accepted() {
        let mut network = InstanceBuilder::new();
        let [a, b] = ["A", "B"].map(|name| network.node(name));
        network.link("wide", a, b, 40);
        network.link("narrow", a, b, 10);
        network.demand("D", a, b, 5);
        let instance = network.build().unwrap();
        let (bound, mut proof) = (Ratio::new(1, 2).unwrap(), Proof::in_memory());
        proof.lower_cutoff(bound);
        proof.refute(Scope::whole(&instance), Rule::price(&[0, 0, 1, 0]));
        let mut certificate = Certificate {
            flags: &[],
            claim: Claim::AtLeast(bound),
            solution: None,
            proof: proof.in_failure(&[0, 1].map(ArcId::new), &[]),
        };
        let mut text = Vec::new();
        certificate.write(&mut text).unwrap();
        assert!(text.ends_with(b"proof\nfailure 0 1\ncutoff 1/2\nprice 0 2 1\nend\n"));
        let constraints = Constraints {
            survive: Scenario::links(&instance),
            ..Constraints::default()
        };
        let proved = audit::check(&instance, &constraints, &[], &text[..]).unwrap();
        assert_eq!(proved.lower_bound, Some(bound));
    }
}
