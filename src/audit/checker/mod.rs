//! The certificate checker. `docs/certificates.md` has the format, and why each rule is sound.

mod linear;
mod price;
mod problem;
mod state;
mod steps;
mod tokens;
mod verdict;

use std::io::BufRead;

use itertools::Itertools;

use crate::network::{Constraints, Instance, Ratio, Solution};
use problem::Problem;
use state::{Literal, State};
use tokens::{Lines, Words, escape, unexpected};
pub use verdict::{Proved, Reason, Rejection};

type Checked<T> = Result<T, Reason>;

const MAX_FLAGS: usize = 4096;

fn require(condition: bool, otherwise: &'static str) -> Checked<()> {
    if condition {
        Ok(())
    } else {
        Err(Reason::Refused(otherwise))
    }
}

/// Checks a certificate against the problem that `instance` and `constraints` define.
///
/// `flags` are the command-line flags that defined it, one flag with its value each. They decide
/// nothing about the proof: a certificate that records other flags is rejected with those.
pub fn check(
    instance: &Instance,
    constraints: &Constraints,
    flags: &[String],
    certificate: impl BufRead,
) -> Result<Proved, Rejection> {
    let mut lines = Lines {
        input: certificate,
        buffer: Vec::new(),
        number: 0,
    };
    let proved = header(instance, constraints, flags, &mut lines).and_then(|claimed| {
        let shown = proof(instance, constraints, &mut lines)?;
        match (shown, claimed.lower_bound) {
            (Some(Ratio::ZERO), claim) if claim != shown => return Err(Reason::NotClosed),
            (Some(shown), claim) if claim.is_none_or(|claim| claim > shown) => {
                return Err(Reason::ClaimTooStrong(shown));
            }
            _ => {}
        }
        match lines
            .next()
            .map(|line| unexpected("the end of the file", line))
        {
            Err(Reason::Truncated) if lines.buffer.trim_ascii().is_empty() => Ok(claimed),
            Ok(reason) | Err(reason) => Err(reason),
        }
    });
    proved.map_err(|reason| Rejection {
        line: lines.number,
        reason,
    })
}

/// Reads up to `proof`. The solution that it returns is audited; the bound is only claimed.
fn header(
    instance: &Instance,
    constraints: &Constraints,
    flags: &[String],
    lines: &mut Lines<impl BufRead>,
) -> Checked<Proved> {
    let mut line = lines.next()?;
    if !line.split_ascii_whitespace().eq(["uspr-certificate", "1"]) {
        return Err(unexpected("`uspr-certificate 1`", line));
    }
    let mut recorded = Vec::new();
    line = lines.next()?;
    while let Some(flag) = line.strip_prefix("flag ") {
        if recorded.len().max(flag.len()) >= MAX_FLAGS {
            return Err(Reason::Limit("flags"));
        }
        recorded.push(flag.to_owned());
        line = lines.next()?;
    }
    if comparable(&recorded) != comparable(flags) {
        return Err(Reason::OtherFlags(
            recorded
                .iter()
                .map(|flag| escape(flag, MAX_FLAGS))
                .collect(),
        ));
    }
    let mut words = Words::new(line);
    let lower_bound = match (words.word(), words.word()) {
        ("claim", "bound") => Some(words.ratio()?),
        ("claim", "infeasible") => None,
        _ => return Err(unexpected("a claim", line)),
    };
    words.finish()?;
    let mut solution = None;
    words = Words::new(lines.next()?);
    if words.accept("solution") {
        solution = Some(audit_weights(instance, constraints, &mut words)?);
        words = Words::new(lines.next()?);
    }
    words.read("`proof`", |word| (word == "proof").then_some(()))?;
    words.finish().map(|()| Proved {
        solution,
        lower_bound,
    })
}

/// The flags in order, without the names of files, which differ from one machine to the next.
fn comparable(flags: &[String]) -> Vec<&str> {
    let flags = flags.iter().map(|flag| flag.trim()).unique();
    let without_file = |flag| match str::split_once(flag, [' ', '=']) {
        Some((name @ ("--demands" | "--fixed" | "--current"), _)) => name,
        _ => flag,
    };
    flags.map(without_file).sorted().collect()
}

fn audit_weights(
    instance: &Instance,
    constraints: &Constraints,
    words: &mut Words,
) -> Checked<Solution> {
    let stated = words.ratio()?;
    let weights: Vec<u32> = instance.arc_ids().map(|_| words.number()).try_collect()?;
    words.finish()?;
    match super::solution(instance, constraints, &weights.into()) {
        Ok(solution) if solution.congestion == stated => Ok(solution),
        Ok(solution) => Err(Reason::WrongCongestion(solution.congestion)),
        Err(violations) => Err(Reason::InvalidWeights(violations)),
    }
}

/// Checks up to `end`. Returns the lower bound that is shown, or `None` if no weights are valid.
fn proof(
    instance: &Instance,
    constraints: &Constraints,
    lines: &mut Lines<impl BufRead>,
) -> Checked<Option<Ratio>> {
    let mut problem = Problem::new(instance, constraints.symmetric);
    let mut line = lines.next()?;
    loop {
        let words = &mut Words::new(line);
        match words.word() {
            "drop" | "fold" if !constraints.fixed.is_empty() => {
                require(false, "no reduction holds with pinned paths")?
            }
            "drop" => problem.drop_arc(problem.arc(words)?, problem.arc(words)?)?,
            "fold" => problem.fold(problem.node(words)?)?,
            _ => break,
        }
        words.finish()?;
        line = lines.next()?;
    }
    problem.merge_demands();
    let state = &mut State::new(&problem);
    let mut closed = !pin_paths(instance, constraints, state)?;
    let (mut clauses, mut search) = (steps::Clauses::new(), price::Search::default());
    let mut cutoff = None;
    // The open lemma: its id and clause, and whether it is closed.
    let mut lemma: Option<(u64, Vec<Literal>, bool)> = None;
    loop {
        let words = &mut Words::new(line);
        match (words.word(), &mut lemma) {
            ("end", None) => {
                return words
                    .finish()
                    .map(|()| if closed { cutoff } else { Some(Ratio::ZERO) });
            }
            ("lemma", None) => {
                let (id, mut clause) = (words.number()?, Vec::new());
                require(
                    closed || !clauses.contains_key(&id),
                    "the lemma's id is in use",
                )?;
                while words.any_left() && !closed {
                    clause.push(state.literal(words.word())?);
                }
                state.trail.clear();
                let consistent = clause.iter().all(|&literal| state.assign(literal, false));
                lemma = Some((id, clause, closed || !consistent));
            }
            ("qed", Some((_, _, false))) => return Err(Reason::NotClosed),
            ("qed", Some((id, clause, true))) => {
                words.finish()?;
                state.retract_to(0);
                closed |= clause.is_empty();
                if !closed {
                    state.reserve(clause_bytes(clause))?;
                    clauses.insert(*id, std::mem::take(clause));
                }
                lemma = None;
            }
            ("cutoff" | "forget", None) if closed => {}
            ("cutoff", None) => {
                let next = words.ratio()?;
                words.finish()?;
                require(
                    next > Ratio::ZERO && cutoff.is_none_or(|last| next <= last),
                    "a cutoff must be above 0 and must not rise",
                )?;
                (cutoff, closed) = (Some(next), !state.cut_off(next));
            }
            ("forget", None) => {
                while words.any_left() {
                    let id = words.number()?;
                    state.memory -=
                        clause_bytes(&clauses.remove(&id).ok_or(Reason::UnknownClause(id))?);
                }
            }
            (word @ ("lemma" | "end" | "cutoff" | "forget"), Some(_)) => {
                return Err(unexpected("a step or `qed`", word));
            }
            (_, Some((_, _, closed))) => {
                *closed = *closed || steps::check(state, &clauses, &mut search, line)?
            }
            (_, None) => closed = closed || steps::check(state, &clauses, &mut search, line)?,
        }
        line = lines.next()?;
    }
}

fn clause_bytes(clause: &Vec<Literal>) -> usize {
    80 + clause.capacity() * size_of::<Literal>()
}

/// Records that each pinned pair uses its arcs. False on a conflict.
fn pin_paths(instance: &Instance, constraints: &Constraints, state: &mut State) -> Checked<bool> {
    let mut consistent = true;
    for pin in &constraints.fixed {
        let known = pin
            .arcs
            .iter()
            .all(|arc| arc.index() < instance.arcs().len());
        let ends = instance.pairs().get(pin.pair.index()).filter(|_| known);
        let ends = ends.ok_or(Reason::Refused("a pinned path is not of this network"))?;
        let pair = state.pair(ends.source.index(), ends.target.index())?;
        for element in pin.arcs.iter().map(|arc| arc.index()) {
            consistent &= state.assign(
                Literal {
                    pair,
                    element,
                    holds: true,
                },
                true,
            );
        }
    }
    Ok(consistent)
}
