//! The certificate checker. `docs/certificates.md` has the format, and why each rule is sound.

mod linear;
mod part;
mod price;
mod problem;
mod proof;
mod state;
mod steps;
mod tokens;
mod verdict;

use std::io::BufRead;

use itertools::Itertools;

use crate::network::{Constraints, Instance, Solution};
use tokens::{Lines, Words, escape, unexpected};
use verdict::{Checked, limit};
pub use verdict::{Proved, Reason, Rejection};

const MAX_FLAGS: usize = 4096;

/// Checks a certificate against the problem that `instance` and `constraints` define.
///
/// `flags` are the command-line flags that defined it, one flag with its value each. They decide
/// nothing about the proof: a certificate that records other flags is rejected with those.
pub fn check(
    instance: &Instance,
    constraints: &Constraints,
    flags: &[String],
    mut certificate: impl BufRead,
) -> Result<Proved, Rejection> {
    let lines = &mut Lines::new(&mut certificate);
    let proved = check_flags(flags, lines).and_then(|()| check_claim(instance, constraints, lines));
    let line = lines.number;
    proved.map_err(|reason| Rejection { line, reason })
}

/// Checks the version and the flags, and moves to the line after them.
fn check_flags(flags: &[String], lines: &mut Lines) -> Checked<()> {
    lines.advance()?;
    if lines.text.split_whitespace().ne(["uspr-certificate", "1"]) {
        return Err(unexpected("`uspr-certificate 1`", lines.text.trim()));
    }
    let mut recorded = Vec::new();
    while lines.advance()?.accept("flag") {
        let flag = lines.text.trim()["flag".len()..].trim();
        limit(recorded.len().max(flag.len()) < MAX_FLAGS, "flags")?;
        recorded.push(flag.to_owned());
    }
    if comparable(&recorded) != comparable(flags) {
        let escaped = recorded.iter().map(|flag| escape(flag, MAX_FLAGS));
        return Err(Reason::OtherFlags(escaped.collect()));
    }
    Ok(())
}

/// The flags in order, without the names of files, which differ from one machine to the next.
fn comparable(flags: &[String]) -> Vec<&str> {
    let flags = flags.iter().map(|flag| flag.trim()).unique();
    let without_file = |flag| match str::split_once(flag, [' ', '=']) {
        Some(("--survive", "links" | "nodes")) => flag,
        Some((name @ ("--demands" | "--fixed" | "--current" | "--keep" | "--survive"), _)) => name,
        _ => flag,
    };
    flags.map(without_file).sorted().collect()
}

fn check_claim(instance: &Instance, given: &Constraints, lines: &mut Lines) -> Checked<Proved> {
    let mut words = Words::new(&lines.text);
    let lower_bound = match (words.word(), words.word()) {
        ("claim", "bound") => Some(words.ratio()?),
        ("claim", "infeasible") => None,
        _ => return Err(unexpected("a claim", lines.text.trim())),
    };
    words.finish()?;
    let (mut words, mut solution) = (lines.advance()?, None);
    if words.accept("solution") {
        solution = Some(check_solution(instance, given, &mut words)?);
        words = lines.advance()?;
    }
    words.read("`proof`", |word| (word == "proof").then_some(()))?;
    words.finish()?;
    match proof::check(instance, given, lines)? {
        Some(shown) if lower_bound.is_some_and(|claim| claim <= shown) => {}
        Some(shown) if shown.numerator() == 0 => return Err(Reason::NotClosed),
        Some(shown) => return Err(Reason::ClaimTooStrong(shown)),
        None => {}
    }
    lines.finish()?;
    Ok(Proved {
        solution,
        lower_bound,
    })
}

fn check_solution(instance: &Instance, given: &Constraints, line: &mut Words) -> Checked<Solution> {
    let stated = line.ratio()?;
    let weights: Vec<u32> = instance.arc_ids().map(|_| line.number()).try_collect()?;
    line.finish()?;
    match super::solution(instance, given, &weights.into()) {
        Ok(solution) if solution.congestion == stated => Ok(solution),
        Ok(solution) => Err(Reason::WrongCongestion(solution.congestion)),
        Err(violations) => Err(Reason::InvalidWeights(violations)),
    }
}
