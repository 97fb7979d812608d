//! The `lp` and `detour` rules: valid inequalities that add up to a false one.

use std::collections::HashMap;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::state::{Literal, State};
use super::steps::{Clauses, clause};
use super::tokens::{Words, unexpected};
use super::{Checked, Reason, require};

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
            if sum.coefficients.len() > MAX_COEFFICIENTS {
                return Err(Reason::Limit("the variables in one step"));
            }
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
            require(
                y >= 0 || kind == "f",
                "an inequality has a negative multiplier",
            )
            .map(|()| BigInt::from(y))
        };
        let mut add = |pair, arc, amount: BigInt| {
            *self.coefficients.entry((pair, arc)).or_default() += amount
        };
        match kind {
            "l" => {
                let ((m, arc), y) = (problem.row(words)?, multiplier(words)?);
                self.excess += &y * state.load[m][arc] - &y * state.allowed[m][arc];
                *self.prices.entry((m, arc)).or_default() += y;
            }
            "f" => {
                let (pair, v, y) = (
                    state.read_pair(words)?,
                    problem.node(words)?,
                    multiplier(words)?,
                );
                let ends = &state.pairs[pair];
                require(ends.demand.is_some(), "the pair has no such row")?;
                problem.leaving[v]
                    .iter()
                    .for_each(|way| add(pair, way.0, y.clone()));
                problem.entering[v]
                    .iter()
                    .for_each(|way| add(pair, way.0, -&y));
                self.excess -= y * (i32::from(v == ends.source) - i32::from(v == ends.target));
            }
            "d" | "h" => {
                let (pair, y, i) = (
                    state.read_pair(words)?,
                    multiplier(words)?,
                    usize::from(kind == "h"),
                );
                let bound = state.pairs[pair]
                    .demand
                    .and_then(|k| problem.demands[k].bounds[i]);
                self.excess -= &y * bound.ok_or(Reason::Refused("the pair has no such row"))?;
                (0..arcs).for_each(|arc| add(pair, arc, &y * problem.usage(arc)[i]));
            }
            "c" => {
                let (clause, y) = (clause(clauses, words)?, multiplier(words)?);
                self.excess += &y;
                for &Literal {
                    pair,
                    element,
                    holds,
                } in clause
                {
                    let (amount, ends) = (if holds { -&y } else { y.clone() }, &state.pairs[pair]);
                    self.excess -= &y * u8::from(!holds);
                    match element.checked_sub(arcs) {
                        None => add(pair, element, amount),
                        // The source is visited, unless the pair has no path.
                        Some(v) if v == ends.source => {
                            self.excess += amount * u8::from(ends.has[element] == Some(true))
                        }
                        Some(v) => problem.entering[v]
                            .iter()
                            .for_each(|way| add(pair, way.0, amount.clone())),
                    }
                }
            }
            _ => return Err(unexpected("a row: l, f, d, h or c", kind)),
        }
        Ok(())
    }

    fn coefficient(&self, state: &State, pair: usize, arc: usize) -> BigInt {
        let volumes = state.pairs[pair]
            .demand
            .iter()
            .flat_map(|&k| &state.problem.demands[k].volumes);
        let priced = volumes
            .enumerate()
            .filter_map(|(m, volume)| Some(self.prices.get(&(m, arc))? * volume));
        priced
            .chain(self.coefficients.get(&(pair, arc)).cloned())
            .sum()
    }

    /// Whether the sum fails once the open literal `goal` is false. A literal that passes takes its
    /// cheaper value, so recording it leaves `excess` right.
    pub fn violated(&self, state: &State, goal: Option<Literal>) -> bool {
        let rise = goal
            .filter(|goal| goal.element < state.problem.arcs.len())
            .map(|goal| {
                let coefficient = self.coefficient(state, goal.pair, goal.element);
                if goal.holds {
                    -coefficient
                } else {
                    coefficient
                }
            });
        self.excess.is_positive() || rise.is_some_and(|rise| (rise + &self.excess).is_positive())
    }
}

/// A `detour` step whose rows cancel. It lists each arc of a shorter path, with two pairs of which one must use it.
pub struct Detours(Vec<(usize, [usize; 2])>);

impl Detours {
    pub fn read(state: &mut State, words: &mut Words) -> Checked<Self> {
        let problem = state.problem;
        let mut sums = HashMap::<usize, BigInt>::new();
        let mut needs = Vec::new();
        while needs.is_empty() || words.any_left() {
            let y = words.read("a multiplier from 1 to 10000 digits", |word| {
                (word.len() <= MAX_DIGITS)
                    .then(|| word.parse::<BigUint>().ok())
                    .flatten()
            })?;
            require(!y.is_zero(), "a multiplier is 0")?;
            let (y, pair) = (BigInt::from(y), state.read_pair(words)?);
            let mut walk = |end: &str, amount: BigInt| {
                let mut walk = Vec::new();
                while walk.is_empty() || !words.accept(end) {
                    let arc = problem.arc(words)?;
                    let joined = walk.last().is_none_or(|&last: &usize| {
                        problem.arcs[last].to == problem.arcs[arc].from
                    });
                    require(joined, "the arcs do not form a walk")?;
                    let twin = problem.reverse(arc).filter(|_| problem.symmetric);
                    *sums.entry(twin.unwrap_or(arc).min(arc)).or_default() += &amount;
                    walk.push(arc);
                }
                Ok((
                    (
                        problem.arcs[walk[0]].from,
                        problem.arcs[walk[walk.len() - 1]].to,
                    ),
                    walk,
                ))
            };
            let ((ends, path), (other_ends, other)) = (walk("/", -&y)?, walk(";", y)?);
            require(
                ends == other_ends && path != other,
                "the second walk is no detour of the first",
            )?;
            let target = state.pairs[pair].target;
            for arc in path {
                let tail = problem.arcs[arc].from.index();
                require(tail != target, "the first walk passes its target")?;
                needs.push((arc, [pair, state.pair(tail, target)?]));
            }
        }
        require(
            !sums.values().any(Signed::is_positive),
            "the detours do not cancel",
        )
        .map(|()| Self(needs))
    }

    pub fn apply(&self, state: &State) -> bool {
        let uses = |pair: usize, arc: usize| state.pairs[pair].has[arc] == Some(true);
        self.0
            .iter()
            .all(|&(arc, pairs)| uses(pairs[0], arc) || uses(pairs[1], arc))
    }
}
