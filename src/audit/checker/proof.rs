//! The statements of a proof: a failure, reductions, cutoffs, lemmas and steps.

use super::price::Search;
use super::problem::ReducedProblem;
use super::state::{Clauses, Literal, State};
use super::tokens::{Lines, Words, escape, unexpected};
use super::verdict::{Checked, Reason, require};
use super::{part, steps};
use crate::network::{Constraints, Instance, Ratio};

/// Checks up to `end`. Returns the lower bound that is shown, or `None` if no weights are valid.
pub fn check(
    instance: &Instance,
    given: &Constraints,
    lines: &mut Lines,
) -> Checked<Option<Ratio>> {
    let problem = reduce(instance, given, lines)?;
    let state = &mut State::new(&problem)?;
    let mut closed = problem.intact && !pin_paths(instance, given, state)?;
    let (mut clauses, mut search) = (Clauses::new(), Search::default());
    // An intact network that cannot stay within its cap leaves no valid weights.
    let cap = given.max_intact.filter(|_| problem.intact);
    let is_within_cap = |bound: &Ratio| cap.is_none_or(|cap| *bound <= cap);
    loop {
        let words = &mut Words::new(&lines.text);
        match words.word() {
            "end" if closed => return words.finish().and(Ok(state.cutoff.filter(is_within_cap))),
            "end" => return words.finish().and(Ok(Some(Ratio::ZERO))),
            _ if closed => {}
            "failure" => return Err(Reason::Refused("`failure` must be the first statement")),
            word @ ("fold" | "part") => return Err(unexpected("a step", word)),
            word if problem.split && !["cutoff", "path", "price"].contains(&word) => {
                return Err(Reason::NeedsUniquePaths(escape(word, 40)));
            }
            word @ ("path" | "price") if problem.split && lines.text.contains(':') => {
                return Err(Reason::NeedsUniquePaths(format!("{word} : LITERALS")));
            }
            "lemma" => closed = lemma(state, &mut clauses, &mut search, lines)?,
            "cutoff" => {
                let next = words.ratio()?;
                words.finish()?;
                let lower = next > Ratio::ZERO && state.cutoff.is_none_or(|last| next <= last);
                require(lower, "a cutoff must be above 0 and must not rise")?;
                closed = !state.cut_off(next);
            }
            "forget" => {
                while words.any_left() {
                    let id = words.number()?;
                    let clause = clauses.remove(&id).ok_or(Reason::UnknownClause(id))?;
                    state.memory -= clause_bytes(&clause);
                }
            }
            _ => closed = steps::check(state, &clauses, &mut search, &lines.text)?,
        }
        lines.advance()?;
    }
}

/// Applies the failure and the reductions, and moves to the line after them.
fn reduce<'a>(
    instance: &'a Instance,
    given: &Constraints,
    lines: &mut Lines,
) -> Checked<ReducedProblem<'a>> {
    let mut problem = ReducedProblem::new(instance, given);
    let mut words = lines.advance()?;
    if words.accept("failure") {
        problem.fail(instance, given, &mut words)?;
        words = lines.advance()?;
    }
    let is_pinned = problem.intact && !given.fixed.is_empty();
    let unpinned = || require(!is_pinned, "pinned paths allow no reduction");
    loop {
        match words.word() {
            word @ ("drop" | "part") if problem.split => {
                return Err(Reason::NeedsUniquePaths(word.into()));
            }
            "drop" => problem.drop_arc(problem.arc(&mut words)?, problem.arc(&mut words)?)?,
            "fold" => problem.fold(problem.node(&mut words)?)?,
            "part" => {
                unpinned()?;
                let part = part::relax(&problem.merged(), &mut words)?;
                return lines.advance().and(Ok(part));
            }
            _ => return Ok(problem.merged()),
        }
        words.finish()?;
        unpinned()?;
        words = lines.advance()?;
    }
}

/// Records that each pinned pair uses its arcs. False on a conflict.
fn pin_paths(instance: &Instance, given: &Constraints, state: &mut State) -> Checked<bool> {
    let mut consistent = true;
    for pin in &given.fixed {
        let mut arcs = pin.arcs.iter().map(|arc| arc.index());
        let known = arcs.clone().all(|arc| arc < instance.arcs().len());
        let ends = instance.pairs().get(pin.pair.index()).filter(|_| known);
        let ends = ends.ok_or(Reason::Refused("a pinned path is not of this network"))?;
        let pair = state.pair(ends.source.index(), ends.target.index())?;
        consistent &= arcs.all(|arc| state.assign(Literal(pair, arc, true), true));
    }
    Ok(consistent)
}

/// Checks from `lemma` to `qed` and stores the clause. Returns whether it is empty.
fn lemma(
    state: &mut State,
    clauses: &mut Clauses,
    search: &mut Search,
    lines: &mut Lines,
) -> Checked<bool> {
    let mut words = Words::new(&lines.text.trim_start()["lemma".len()..]);
    let (id, mut clause) = (words.number()?, Vec::new());
    require(!clauses.contains_key(&id), "the lemma's id is in use")?;
    while words.any_left() {
        clause.push(state.literal(words.word())?);
    }
    state.reserve(clause_bytes(&clause))?;
    // What is known outside a lemma is never retracted.
    state.trail.clear();
    let mut closed = !clause.iter().all(|&literal| state.assign(literal, false));
    loop {
        let mut words = lines.advance()?;
        match words.word() {
            "qed" if closed => break words.finish()?,
            "qed" => return Err(Reason::NotClosed),
            word @ ("lemma" | "cutoff" | "forget" | "end") => {
                return Err(unexpected("a step or `qed`", word));
            }
            _ => closed = closed || steps::check(state, clauses, search, &lines.text)?,
        }
    }
    state.retract_to(0);
    Ok(clauses.entry(id).or_insert(clause).is_empty())
}

fn clause_bytes(clause: &Vec<Literal>) -> usize {
    80 + clause.capacity() * size_of::<Literal>()
}
