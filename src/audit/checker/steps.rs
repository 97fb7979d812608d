//! Steps: each rule tests whether what is known is contradictory.

use super::linear::{Combination, detours};
use super::price::{Prices, Search};
use super::state::{Clauses, Literal, Pair, State, clause};
use super::tokens::{Words, escape, unexpected};
use super::verdict::{Checked, Reason, require};

/// Checks one step and records its literals. Returns whether it closes its scope.
pub fn check(
    state: &mut State,
    clauses: &Clauses,
    search: &mut Search,
    line: &str,
) -> Checked<bool> {
    let parts = line.split_once(':');
    let (head, literals) = parts.map_or((line, None), |(head, rest)| (head, Some(rest)));
    let (problem, words) = (state.problem, &mut Words::new(head));
    let arcs = problem.arcs.len();
    let element = |words: &mut Words| words.read("an element", |word| problem.element(word));
    match words.word() {
        "clause" => {
            let clause = clause(clauses, words)?;
            conclude(state, words, literals, |state, _, _| {
                Ok(clause.iter().all(|&l| state.value(l) == Some(false)))
            })
        }
        "degree" => {
            let (pair, node) = (state.read_pair(words)?, problem.node(words)?);
            conclude(state, words, literals, |state, _, _| {
                Ok(!degree_fits(state, &state.pairs[pair], node))
            })
        }
        "subpath" => {
            let (s, v) = (problem.node(words)?, problem.node(words)?);
            let (t, e) = (problem.node(words)?, element(words)?);
            require(e != arcs + v, "the element is the middle node")?;
            let pairs = [state.pair(s, t)?, state.pair(s, v)?, state.pair(v, t)?];
            let at_v = e < arcs && problem.ends(e).contains(&v);
            conclude(state, words, literals, |state, _, _| {
                let has = pairs.map(|pair| state.pairs[pair].has[e]);
                let on_path = state.pairs[pairs[0]].has[arcs + v] == Some(true);
                let low = has.map(|has| u8::from(has == Some(true)));
                let high = has.map(|has| u8::from(has != Some(false)));
                let unequal = low[0] > high[1] + high[2] || high[0] < low[1] + low[2];
                Ok((on_path || (at_v && low[0] == 1)) && unequal)
            })
        }
        "mirror" => {
            require(state.mirrored, "paths need not be symmetric here")?;
            let (s, t, e) = (problem.node(words)?, problem.node(words)?, element(words)?);
            let (there, back) = (state.pair(s, t)?, state.pair(t, s)?);
            let reverse = (e >= arcs).then_some(e).or_else(|| problem.reverse(e));
            conclude(state, words, literals, |state, _, _| {
                let back = reverse.and_then(|reverse| state.pairs[back].has[reverse]);
                Ok(back.is_some_and(|back| state.pairs[there].has[e] == Some(!back)))
            })
        }
        "load" => {
            let (matrix, arc) = problem.row(words)?;
            conclude(state, words, literals, |state, _, _| {
                Ok(state.load[matrix][arc] > state.allowed[matrix][arc])
            })
        }
        "path" => {
            let pair = state.read_pair(words)?;
            conclude(state, words, literals, |state, goal, _| {
                Ok(search.cheapest(state, pair, goal, |_| 0, |_| 0)?.is_none())
            })
        }
        "price" => {
            let mut prices = Prices::read(state, search, words)?;
            conclude(state, words, literals, |state, goal, _| {
                prices.exceeded(state, search, goal)
            })
        }
        "lp" => {
            let sum = Combination::read(state, clauses, words)?;
            conclude(state, words, literals, |state, goal, open| {
                Ok(sum.violated(state, goal.filter(|_| open)))
            })
        }
        "detour" => {
            let needs = detours(state, words)?;
            conclude(state, words, literals, |state, _, _| {
                let uses = |pair: usize, arc: usize| state.pairs[pair].has[arc] == Some(true);
                Ok(needs.iter().all(|&(a, [k, l])| uses(k, a) || uses(l, a)))
            })
        }
        other => Err(unexpected("a step", other)),
    }
}

/// Runs `test` once, or once for each literal with that literal assumed false. The test is told
/// the literal, and whether its value was still open.
fn conclude(
    state: &mut State,
    arguments: &mut Words,
    literals: Option<&str>,
    mut test: impl FnMut(&mut State, Option<Literal>, bool) -> Checked<bool>,
) -> Checked<bool> {
    arguments.finish()?;
    let Some(literals) = literals else {
        let closed = test(state, None, false)?;
        return closed.then_some(true).ok_or(Reason::NoContradiction);
    };
    require(!literals.trim().is_empty(), "no literal follows the colon")?;
    for word in literals.split_ascii_whitespace() {
        let (goal, known) = (state.literal(word)?, state.trail.len());
        let open = state.value(goal).is_none();
        if state.assign(goal, false) && !test(state, Some(goal), open)? {
            return Err(Reason::NotImplied(escape(word, 40)));
        }
        state.retract_to(known);
        if !state.assign(goal, true) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether a simple path can avoid or pass `node` as far as the literals at that node go.
fn degree_fits(state: &State, pair: &Pair, node: usize) -> bool {
    let problem = state.problem;
    let sides = [&problem.entering[node], &problem.leaving[node]];
    let neighbours = |side: usize, value: Option<bool>| {
        let ways = sides[side].iter();
        ways.filter_map(move |&(arc, end)| (pair.has[arc] == value).then_some(end))
    };
    let used = [0, 1].map(|side| neighbours(side, Some(true)).count());
    // A used arc leaves no choice; otherwise any open arc will do.
    let choices = |side: usize| neighbours(side, (used[side] > 0).then_some(true));
    match pair.has[problem.arcs.len() + node] {
        None | Some(false) if used == [0, 0] => true,
        Some(false) => false,
        _ if used[0] > 1 || used[1] > 1 => false,
        _ if node == pair.source => choices(1).next().is_some(),
        _ if node == pair.target => choices(0).next().is_some(),
        _ => choices(0).any(|before| choices(1).any(|after| before != after)),
    }
}
