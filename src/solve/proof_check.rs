//! Has the certificate checker read the proof of a run's claim.

use std::io::{self, BufRead, BufReader, Read};
use std::time::Duration;

use super::store::Store;
use super::{ProofCheck, Settings};
use crate::audit::{self, Reason};
use crate::paths::all_pairs_work;
use crate::proof::Certificate;
use crate::stop::Stop;

/// The checker can be stopped only between lines, and one line may take about this many
/// shortest-path runs between all pairs.
const RUNS_PER_LINE: u64 = 4;
const NO_TIME: &str = "the run ended first";

/// The result, with a note unless the proof is accepted.
pub(super) type Checked = (ProofCheck, Option<String>);

pub(super) fn run(store: &Store, settings: &Settings, stop: Stop) -> Checked {
    if !settings.check_proof {
        return skipped("the check is turned off");
    } else if settings.has_user_constraints() {
        return skipped("the checker does not know separators and lazy constraints");
    }
    let (claim, proved) = {
        let mut findings = store.findings();
        (findings.claim, findings.proved.take())
    };
    let (proved, proof) = proved.unwrap_or_default();
    let mut certificate = Certificate {
        flags: &[],
        claim: proved,
        solution: None,
        proof,
    };
    let result = match proved < claim {
        true => {
            skipped("the result rests on a method that writes none, such as the dynamic program")
        }
        false => check(store, &mut certificate, stop),
    };
    store.findings().proved = Some((proved, certificate.proof));
    result
}

pub(super) fn skipped(why: &str) -> Checked {
    let note = format!("no proof was checked: {why}");
    (ProofCheck::Skipped, Some(note))
}

fn check(store: &Store, certificate: &mut Certificate, stop: Stop) -> Checked {
    let line = Duration::from_nanos(RUNS_PER_LINE * all_pairs_work(store.instance));
    let stop = (stop.remaining()).map_or(stop, |rest| stop.within(rest.saturating_sub(line)));
    let text = match certificate.text() {
        Ok(text) => BufReader::with_capacity(1 << 16, text),
        Err(error) => {
            return skipped(&format!(
                "it could not be kept in a temporary file: {error}"
            ));
        }
    };
    let Err(rejection) = audit::check(store.instance, store.constraints, &[], Until(text, stop))
    else {
        return (ProofCheck::Accepted, None);
    };
    match &rejection.reason {
        Reason::Unreadable(cause) => skipped(cause),
        limit @ Reason::Limit(_) => skipped(&limit.to_string()),
        _ => {
            let note = format!("the checker rejected the proof at {rejection}");
            (ProofCheck::Rejected, Some(note))
        }
    }
}

/// A text whose next line cannot be read once the stop is due.
struct Until<'a, R>(R, Stop<'a>);

impl<R: Read> Read for Until<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R: BufRead> BufRead for Until<'_, R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match self.1.is_due() {
            true => Err(io::Error::other(NO_TIME)),
            false => self.0.fill_buf(),
        }
    }

    fn consume(&mut self, amount: usize) {
        self.0.consume(amount);
    }
}
