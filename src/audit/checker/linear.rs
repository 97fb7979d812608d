//! The `lp` and `detour` rules: valid inequalities that add up to a false one.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::Signed;

use super::problem::ReducedProblem;
use super::state::{Clauses, Literal, Pair, State, clause};
use super::tokens::{Words, unexpected};
use super::verdict::{Checked, Reason, limit, require};

const MAX_DIGITS: usize = 10_000;
const MAX_COEFFICIENTS: usize = 1 << 24;

/// An `lp` step: a sum of rows over the variables "pair uses arc".
#[derive(Default)]
pub struct Combination {
    /// By matrix and arc, the multipliers of the load rows.
    prices: HashMap<(usize, usize), BigInt>,
    /// By pair and arc, the coefficients from all other rows.
    coefficients: HashMap<(usize, usize), BigInt>,
    /// The least value of the left side, less the right side.
    excess: BigInt,
}

impl Combination {
    pub fn read(state: &mut State, clauses: &Clauses, words: &mut Words) -> Checked<Self> {
        let mut sum = Self::default();
        while words.any_left() {
            sum.add_row(state, clauses, words)?;
            let variables = sum.coefficients.len();
            limit(variables <= MAX_COEFFICIENTS, "the variables in one step")?;
        }
        for (&(pair, arc), coefficient) in &sum.coefficients {
            sum.excess += match state.pairs[pair].has[arc] {
                Some(true) => coefficient.clone(),
                Some(false) => continue,
                None => sum.coefficient(state, pair, arc).min(BigInt::ZERO),
            };
        }
        Ok(sum)
    }

    fn add_row(&mut self, state: &mut State, clauses: &Clauses, words: &mut Words) -> Checked<()> {
        let (problem, kind) = (state.problem, words.word());
        let arcs = problem.arcs.len();
        let multiplier = |words: &mut Words| {
            let y: i128 = words.number()?;
            let allowed = y >= 0 || kind == "f";
            require(allowed, "an inequality has a negative multiplier").and(Ok(BigInt::from(y)))
        };
        match kind {
            "l" => {
                let ((m, arc), y) = (problem.row(words)?, multiplier(words)?);
                self.excess += &y * state.load[m][arc] - &y * state.allowed[m][arc];
                *self.prices.entry((m, arc)).or_default() += y;
            }
            "f" => {
                let (pair, v) = (state.read_pair(words)?, problem.node(words)?);
                let (ends, y) = (&state.pairs[pair], multiplier(words)?);
                require(ends.demand.is_some(), "the pair has no such row")?;
                self.add(pair, &problem.leaving[v], &y);
                self.add(pair, &problem.entering[v], &-&y);
                self.excess -= y * (i32::from(v == ends.source) - i32::from(v == ends.target));
            }
            "d" | "h" => {
                let (pair, y) = (state.read_pair(words)?, multiplier(words)?);
                let (demand, i) = (state.pairs[pair].demand, usize::from(kind == "h"));
                let bound = demand.and_then(|k| problem.demands[k].bounds[i]);
                self.excess -= &y * bound.ok_or(Reason::Refused("the pair has no such row"))?;
                for &way in problem.leaving.iter().flatten() {
                    self.add(pair, &[way], &(&y * problem.usage(way.0)[i]));
                }
            }
            "c" => {
                let (clause, y) = (clause(clauses, words)?, multiplier(words)?);
                self.excess += &y;
                for &Literal(pair, element, holds) in clause {
                    let amount = if holds { -&y } else { y.clone() };
                    self.excess -= &y * u8::from(!holds);
                    let Pair { source, has, .. } = &state.pairs[pair];
                    match element.checked_sub(arcs) {
                        None => *self.coefficients.entry((pair, element)).or_default() += amount,
                        Some(v) if v != *source => self.add(pair, &problem.entering[v], &amount),
                        // The source is visited, unless the pair has no path.
                        Some(_) => self.excess += amount * u8::from(has[element] == Some(true)),
                    }
                }
            }
            _ => return Err(unexpected("a row: l, f, d, h or c", kind)),
        }
        Ok(())
    }

    fn add(&mut self, pair: usize, ways: &[(usize, usize)], amount: &BigInt) {
        for &(arc, _) in ways {
            *self.coefficients.entry((pair, arc)).or_default() += amount;
        }
    }

    fn coefficient(&self, state: &State, pair: usize, arc: usize) -> BigInt {
        let demand = state.pairs[pair].demand.into_iter();
        let volumes = demand.flat_map(|k| &state.problem.demands[k].volumes);
        let loads = volumes.filter_map(|&(m, volume)| Some(self.prices.get(&(m, arc))? * volume));
        let rest = self.coefficients.get(&(pair, arc)).cloned();
        loads.chain(rest).sum()
    }

    /// Whether the sum fails once the open literal `goal` is false. A literal that passes takes its
    /// cheaper value, so recording it leaves `excess` right.
    pub fn violated(&self, state: &State, goal: Option<Literal>) -> bool {
        let rise = match goal.filter(|goal| goal.1 < state.problem.arcs.len()) {
            Some(Literal(pair, arc, true)) => -self.coefficient(state, pair, arc),
            Some(Literal(pair, arc, false)) => self.coefficient(state, pair, arc),
            None => BigInt::ZERO,
        };
        (rise.max(BigInt::ZERO) + &self.excess).is_positive()
    }
}

/// Reads a `detour` step whose rows cancel. Returns each arc of its shorter walks, with two pairs
/// of which one must use it.
pub fn detours(state: &mut State, words: &mut Words) -> Checked<Vec<(usize, [usize; 2])>> {
    let problem = state.problem;
    let mut sums = HashMap::<usize, BigInt>::new();
    let (mut needs, mut first_row) = (Vec::new(), None);
    while needs.is_empty() || words.any_left() {
        let parse = |word: &str| (word.len() <= MAX_DIGITS).then(|| word.parse().ok())?;
        let y: BigInt = words.read("a multiplier of up to 10000 digits", parse)?;
        require(y.is_positive(), "a multiplier is not positive")?;
        let pair = state.read_pair(words)?;
        let (ends, path) = walk(problem, words, "/")?;
        let (other_ends, other) = walk(problem, words, ";")?;
        let is_detour = ends == other_ends && path != other;
        require(is_detour, "the second walk is no detour of the first")?;
        for (walk, amount) in [(&path, -&y), (&other, y)] {
            for &arc in walk {
                *sums.entry(arc).or_default() += &amount;
            }
        }
        first_row.get_or_insert((pair, path.len()));
        for arc in path {
            let (start, target) = (problem.ends(arc)[0], state.pairs[pair].target);
            require(start != target, "the first walk passes its target")?;
            needs.push((arc, [pair, state.pair(start, target)?]));
        }
    }
    let link = |arc: usize| {
        let twin = problem.reverse(arc).filter(|_| problem.symmetric);
        twin.unwrap_or(arc).min(arc)
    };
    if !by_weight(&sums, |arc| Some(link(arc))).any(|sum| sum.is_positive()) {
        return Ok(needs);
    }
    // Leaving a LAN costs 0, and symmetric weights give all its ports one weight.
    let weight = |arc: usize| match problem.ends(arc) {
        [from, _] if problem.lans[from] => None,
        [_, to] if problem.lans[to] && problem.symmetric => Some(problem.arcs.len() + to),
        _ => Some(link(arc)),
    };
    let highest = by_weight(&sums, weight)
        .filter(|sum| *sum != BigInt::ZERO)
        .max();
    let cancel = !highest.as_ref().is_some_and(Signed::is_positive);
    require(cancel, "the detours do not cancel")?;
    // Such weights may tie for good, except on a demand's own path.
    if let Some((pair, length)) = first_row.filter(|_| highest.is_none()) {
        let is_demand = state.pairs[pair].demand.is_some();
        require(
            is_demand,
            "detours that may all tie must start with a demand's",
        )?;
        needs[..length].iter_mut().for_each(|need| need.1[1] = pair);
    }
    Ok(needs)
}

/// The sums of the arcs, added up for each `weight` that arcs share.
fn by_weight(
    sums: &HashMap<usize, BigInt>,
    weight: impl Fn(usize) -> Option<usize>,
) -> impl Iterator<Item = BigInt> {
    let mut totals = HashMap::<usize, BigInt>::new();
    for (&arc, sum) in sums {
        if let Some(weight) = weight(arc) {
            *totals.entry(weight).or_default() += sum;
        }
    }
    totals.into_values()
}

/// Reads one or more arcs that form a walk, and then `stop`. Returns its ends and its arcs.
fn walk(
    problem: &ReducedProblem,
    words: &mut Words,
    stop: &str,
) -> Checked<([usize; 2], Vec<usize>)> {
    let mut arcs = vec![problem.arc(words)?];
    let [start, mut end] = problem.ends(arcs[0]);
    while !words.accept(stop) {
        let arc = problem.arc(words)?;
        require(problem.ends(arc)[0] == end, "the arcs do not form a walk")?;
        end = problem.ends(arc)[1];
        arcs.push(arc);
    }
    Ok(([start, end], arcs))
}
