//! The `path` and `price` rules: no pair's path costs less than its cheapest walk, and together
//! the paths cost no more than the allowed loads are worth.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::problem::INFINITE;
use super::state::{Literal, State};
use super::tokens::Words;
use super::verdict::{Checked, limit};
use crate::network::Ratio;

const MAX_LABELS: usize = 1 << 22;
/// Above this many bytes of state, a pair that is only searched is not kept.
const KEEP_PAIRS: usize = 32 << 20;

/// A walk from the source. Arcs that are known to be used are paid for at its start.
#[derive(Clone, Copy, Default)]
struct Label {
    node: usize,
    /// Whether it has passed the element that it must.
    passed: bool,
    cost: u128,
    /// Its delay and hops; 0 where the pair has no bound.
    usage: [u64; 2],
    /// Which of the first 64 prepaid arcs it has taken, where it has reason to take one twice.
    taken: u64,
}

impl Label {
    fn place(&self) -> usize {
        2 * self.node + usize::from(self.passed)
    }
}

/// The buffers of the label search.
#[derive(Default)]
pub struct Search {
    /// Each label, and the previous one that was settled at its node.
    labels: Vec<(Label, Option<usize>)>,
    settled: Vec<Option<usize>>,
    queue: BinaryHeap<Reverse<(u128, [u64; 2], usize)>>,
}

impl Search {
    /// The cost of the pair's cheapest walk within its bounds. If `goal` denies the pair an element,
    /// the walk passes that. `ahead` never overestimates the cost from a node to the target.
    pub fn cheapest(
        &mut self,
        state: &State,
        pair: usize,
        goal: Option<Literal>,
        cost: impl Fn(usize) -> u128,
        ahead: impl Fn(usize) -> u128,
    ) -> Checked<Option<u128>> {
        let via = goal.and_then(|Literal(of, e, holds)| (of == pair && !holds).then_some(e));
        let (problem, pair) = (state.problem, &state.pairs[pair]);
        let (arcs, least) = (problem.arcs.len(), &state.targets[pair.target].least);
        let bounds = pair.demand.map_or([None; 2], |k| problem.demands[k].bounds);
        let pay = |mut label: Label, arc: usize| {
            label.cost += cost(arc);
            for i in (0..2).filter(|&i| bounds[i].is_some()) {
                label.usage[i] += problem.usage(arc)[i];
            }
            label
        };
        let mut start = pair.used.iter().copied().fold(Label::default(), pay);
        (start.node, start.passed) = (pair.source, via.is_none_or(|e| e == arcs + pair.source));
        let offer = |search: &mut Self, label: Label| {
            // At least this much is still to come, less what may be prepaid.
            let rest = |i: usize| (least[i][label.node] as u64).saturating_sub(start.usage[i]);
            let total = |i: usize| label.usage[i].saturating_add(rest(i));
            let usage = [total(0), total(1)];
            let within = (0..2).all(|i| bounds[i].is_none_or(|bound| usage[i] <= bound));
            if within && pair.has[arcs + label.node] != Some(false) && !search.dominated(&label) {
                let rest = ahead(label.node).saturating_sub(start.cost);
                let key = (label.cost.saturating_add(rest), usage, search.labels.len());
                search.queue.push(Reverse(key));
                search.labels.push((label, None));
            }
        };
        self.labels.clear();
        self.queue.clear();
        self.settled.clear();
        self.settled.resize(2 * problem.leaving.len(), None);
        offer(self, start);
        while let Some(Reverse((_, _, index))) = self.queue.pop() {
            let label = self.labels[index].0;
            if label.node == pair.target && label.passed {
                return Ok(Some(label.cost));
            } else if self.dominated(&label) {
                continue;
            }
            limit(self.labels.len() <= MAX_LABELS, "the walks in one search")?;
            self.labels[index].1 = self.settled[label.place()].replace(index);
            for &(arc, node) in &problem.leaving[label.node] {
                let mut next = match pair.has[arc] {
                    Some(false) => continue,
                    Some(true) => label,
                    None => pay(label, arc),
                };
                let prepaid = pair.used.iter().take(64).position(|&used| used == arc);
                let bit = prepaid.map_or(0, |position| 1 << position);
                next.node = node;
                next.passed |= via == Some(arc) || via == Some(arcs + node);
                next.taken |= if label.passed { 0 } else { bit };
                if label.taken & bit == 0 {
                    offer(self, next);
                }
            }
        }
        Ok(None)
    }

    fn dominated(&self, label: &Label) -> bool {
        let last = self.settled[label.place()];
        std::iter::successors(last, |&index| self.labels[index].1).any(|index| {
            let other = &self.labels[index].0;
            let leaner = other.usage[0] <= label.usage[0] && other.usage[1] <= label.usage[1];
            other.cost <= label.cost && leaner && other.taken & !label.taken == 0
        })
    }
}

/// The largest integer below cutoff × `priced_capacity`. Where that product says nothing, it is a
/// value that only a pair without a walk exceeds.
fn split_worth(priced_capacity: BigUint, cutoff: Option<Ratio>) -> u128 {
    const ABOVE_ALL_WALKS: u128 = 1 << 127;
    let cutoff = cutoff.filter(|_| !priced_capacity.is_zero());
    let below = |cutoff: Ratio| (priced_capacity * cutoff.numerator() - 1u8) / cutoff.denominator();
    let worth = cutoff.map(below).and_then(|worth| worth.to_u128());
    worth.map_or(ABOVE_ALL_WALKS, |worth| worth.min(ABOVE_ALL_WALKS))
}

/// What the choices of a part pay at least, or [`INFINITE`] if an option has no walk. `distances`
/// are those under `prices` by target and node, as far as they are known.
fn cost_of_choices(
    state: &mut State,
    search: &mut Search,
    prices: &[u128],
    distances: &mut [Vec<u128>],
) -> Checked<u128> {
    let problem = state.problem;
    let mut costs = Vec::with_capacity(problem.options.len());
    for &(target, source) in &problem.options {
        let (pair, ahead) = (state.pair(source, target)?, &mut distances[target]);
        if ahead.is_empty() {
            *ahead = problem.distances(target, |arc| prices[arc]);
        }
        match search.cheapest(state, pair, None, |arc| prices[arc], |node| ahead[node])? {
            Some(cost) => costs.push(cost),
            None => return Ok(INFINITE),
        }
    }
    let paid = problem.choices.iter().map(|choice| {
        let least = choice.options.iter().map(|&option| costs[option]).min();
        least.unwrap_or(0) * u128::from(choice.volume)
    });
    Ok(paid.sum())
}

/// A `price` step. It starts from one search per target, and looks at single pairs while that is short.
pub struct Prices {
    /// Each priced matrix with its prices by arc, and the distances under them by target and node.
    matrices: Vec<(usize, Vec<u128>, Vec<Vec<u128>>)>,
    /// By demand, a lower bound on its cost, and whether what is known may give a higher one.
    bounds: Vec<(u128, bool)>,
    /// The demands whose bounds may rise, the likeliest last.
    pending: Vec<usize>,
    /// The worth of the allowed loads less the sum of `bounds` and the cost of the choices; `None` below 0.
    slack: Option<u128>,
}

impl Prices {
    pub fn read(state: &mut State, search: &mut Search, words: &mut Words) -> Checked<Self> {
        let problem = state.problem;
        let mut prices = vec![Vec::new(); problem.matrices];
        let (mut worth, mut most, mut priced_capacity) = (0, 0, BigUint::ZERO);
        while words.any_left() {
            let ((matrix, arc), price) = (problem.row(words)?, u128::from(words.number::<u64>()?));
            prices[matrix].resize(problem.arcs.len(), 0);
            prices[matrix][arc] += price;
            worth += price * u128::from(state.allowed[matrix][arc]);
            if problem.split {
                priced_capacity += price * u128::from(problem.arcs[arc].capacity);
            }
            // No walk that is searched pays an arc more than three times, so no sum overflows.
            most += price * u128::from(problem.totals[matrix].0);
            limit(most >> 125 == 0, "the size of prices")?;
        }
        if problem.split {
            worth = split_worth(priced_capacity, state.cutoff);
        }
        let mut matrices = Vec::new();
        let mut bounds = vec![(0u128, true); problem.demands.len()];
        for (matrix, prices) in prices.into_iter().enumerate().filter(|p| !p.1.is_empty()) {
            let open = |arc: usize| problem.arcs[arc].capacity > 0;
            let cost = |arc: usize| if open(arc) { prices[arc] } else { INFINITE };
            let mut distances = vec![Vec::new(); problem.leaving.len()];
            let demands = problem.demands.iter().zip(&mut bounds);
            for (demand, (bound, _)) in demands.filter(|(demand, _)| demand.volume(matrix) > 0) {
                let distances = &mut distances[demand.target];
                if distances.is_empty() {
                    *distances = problem.distances(demand.target, cost);
                }
                let cost = distances[demand.source].saturating_mul(demand.volume(matrix).into());
                *bound = bound.saturating_add(cost);
            }
            matrices.push((matrix, prices, distances));
        }
        let assumed = state.trail.iter().filter_map(|l| state.pairs[l.0].demand);
        let pending = (0..bounds.len()).chain(assumed).collect();
        let mut slack = bounds
            .iter()
            .try_fold(worth, |slack, bound| slack.checked_sub(bound.0));
        if let Some(rest) = slack.filter(|_| !problem.choices.is_empty()) {
            let cost = match matrices.first_mut() {
                Some((_, prices, distances)) => cost_of_choices(state, search, prices, distances),
                None => {
                    let distances = &mut vec![Vec::new(); problem.leaving.len()];
                    cost_of_choices(state, search, &vec![0; problem.arcs.len()], distances)
                }
            };
            slack = rest.checked_sub(cost?);
        }
        Ok(Self {
            matrices,
            bounds,
            pending,
            slack,
        })
    }

    /// How far the cheapest walk of a demand lies above its bound.
    fn rise(
        &self,
        state: &mut State,
        search: &mut Search,
        k: usize,
        goal: Option<Literal>,
    ) -> Checked<u128> {
        let (demand, known) = (&state.problem.demands[k], state.pairs.len());
        let pair = state.pair(demand.source, demand.target)?;
        let priced = self.matrices.iter();
        let priced = priced.map(|m| (u128::from(demand.volume(m.0)), &m.1, &m.2[demand.target]));
        let priced = Vec::from_iter(priced.filter(|m| m.0 > 0));
        let matrices = || priced.iter();
        let cost = |arc: usize| matrices().map(|m| m.0 * m.1[arc]).sum();
        let ahead =
            |v: usize| matrices().fold(0, |sum, m| m.0.saturating_mul(m.2[v]).saturating_add(sum));
        let cheapest = search.cheapest(state, pair, goal, cost, ahead)?;
        if pair == known && state.memory > KEEP_PAIRS {
            state.release_pair();
        }
        Ok(cheapest.map_or(INFINITE, |cost| cost.saturating_sub(self.bounds[k].0)))
    }

    pub fn exceeded(
        &mut self,
        state: &mut State,
        search: &mut Search,
        goal: Option<Literal>,
    ) -> Checked<bool> {
        // This demand's cost rests on an assumption, so it stays out of `bounds`.
        let own = goal.and_then(|goal| state.pairs[goal.0].demand);
        let own_rise = own.map_or(Ok(0), |k| self.rise(state, search, k, goal))?;
        while let Some(slack) = self.slack.filter(|&slack| own_rise <= slack) {
            let Some(k) = self.pending.pop() else {
                return Ok(false);
            };
            if own != Some(k) && std::mem::take(&mut self.bounds[k].1) {
                let rise = self.rise(state, search, k, None)?;
                self.bounds[k].0 = self.bounds[k].0.saturating_add(rise);
                self.slack = slack.checked_sub(rise);
            }
        }
        own.inspect(|&k| self.bounds[k].1 = true);
        self.pending.extend(own);
        Ok(true)
    }
}
