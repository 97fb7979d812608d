//! The checker that is proved in Coq, as a second judge beside ours.

use std::fs;
use std::process::Command;

use fastrand::Rng;
use tempfile::TempDir;
use uspr::audit::{Reason, check, write_numbers};
use uspr::{Constraints, Instance};

use super::{mutate_text, setting};

const PROGRAM: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/verified/_build/checker");

/// The verified checker, on one problem.
pub struct Verified<'a> {
    instance: &'a Instance,
    constraints: &'a Constraints,
    folder: TempDir,
}

impl<'a> Verified<'a> {
    /// Needs `make -C verified`.
    pub fn new(instance: &'a Instance, constraints: &'a Constraints) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let numbers = write_numbers(instance, constraints, &[]);
        fs::write(folder.path().join("problem"), numbers).unwrap();
        Self {
            instance,
            constraints,
            folder,
        }
    }

    /// `None` unless `USPR_VERIFIED` is set, so that the tests need Rust alone.
    pub fn if_asked(instance: &'a Instance, constraints: &'a Constraints) -> Option<Self> {
        setting("USPR_VERIFIED").map(|_| Self::new(instance, constraints))
    }

    /// Both checkers accept, or both reject at the same line. Returns whether they accept.
    #[track_caller]
    pub fn assert_agrees(&self, text: &[u8]) -> bool {
        self.compare(text, |line| format!("Certificate rejected: line {line}:"))
    }

    #[track_caller]
    fn compare(&self, text: &[u8], rejection: impl Fn(u64) -> String) -> bool {
        fs::write(self.folder.path().join("certificate"), text).unwrap();
        let mut command = Command::new(PROGRAM);
        let command = command.current_dir(&self.folder);
        let output = command.args(["problem", "certificate"]).output();
        let output = output.expect("`make -C verified` builds the verified checker");
        let ours = check(self.instance, self.constraints, &[], text).map(drop);
        let (code, start) = match &ours {
            Ok(()) => (0, "Certificate accepted".into()),
            Err(no) if no.reason == Reason::Refused("a pinned path is not of this network") => {
                (2, "error: the problem".into())
            }
            Err(no) => (1, rejection(no.line)),
        };
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            output.status.code() == Some(code) && said.starts_with(&start),
            "ours: {ours:?}\nverified: {said}\n{}\n{}",
            write_numbers(self.instance, self.constraints, &[]),
            String::from_utf8_lossy(text)
        );
        code == 0
    }

    /// The verdicts agree on `count` texts that differ from `text`. Of several faults, each checker
    /// may name another.
    #[track_caller]
    pub fn assert_agrees_on_mutants(&self, text: &str, count: usize) {
        let random =
            &mut Rng::with_seed(text.len() as u64 + setting("USPR_TEST_SEED").unwrap_or(0));
        let mutants = std::iter::repeat_with(|| mutate_text(text, random));
        for mutant in mutants.filter(|m| m != text.trim_end()).take(count) {
            self.compare(mutant.as_bytes(), |_| "Certificate rejected".into());
        }
    }
}
