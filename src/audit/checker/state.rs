//! What is known of each pair's path. A pair takes memory once a step names it.

use std::collections::HashMap;

use itertools::Itertools;

use super::problem::{INFINITE, ReducedProblem};
use super::tokens::{Words, unexpected};
use super::verdict::{Checked, Reason, limit, require};
use crate::network::Ratio;

/// The most bytes in pairs and stored clauses, and the most in loads.
const MAX_MEMORY: usize = 2 << 30;

/// A pair, an element, and whether the pair's path has that element.
#[derive(Clone, Copy)]
pub struct Literal(pub usize, pub usize, pub bool);

pub struct Pair {
    pub source: usize,
    pub target: usize,
    pub demand: Option<usize>,
    /// By element. A pair that has no path and no demand has none of them.
    pub has: Vec<Option<bool>>,
    /// The arcs that it is known to use.
    pub used: Vec<usize>,
}

/// Empty until a pair with this target is named.
#[derive(Clone, Default)]
pub struct Target {
    /// By source, the position in [`State::pairs`].
    pub pairs: Vec<Option<usize>>,
    /// The least delay and the fewest hops from each node.
    pub least: [Vec<u128>; 2],
}

pub struct State<'a> {
    pub problem: &'a ReducedProblem<'a>,
    pub pairs: Vec<Pair>,
    pub targets: Vec<Target>,
    pub trail: Vec<Literal>,
    pub cutoff: Option<Ratio>,
    /// By matrix and arc, the most load under the cutoff, and the load that is known. Where ties
    /// are split, the cutoff does not lower `allowed`.
    pub allowed: Vec<Vec<u64>>,
    pub load: Vec<Vec<u64>>,
    /// Whether each path is the reverse of the opposite pair's.
    pub mirrored: bool,
    pub memory: usize,
}

impl<'a> State<'a> {
    pub fn new(problem: &'a ReducedProblem) -> Checked<Self> {
        let rows = problem.matrices.saturating_mul(problem.arcs.len());
        limit(rows <= MAX_MEMORY / size_of::<[u64; 2]>(), "memory")?;
        let open = || problem.arcs.iter().map(|arc| u64::from(arc.capacity > 0));
        let allowed = |total: &(u64, u64)| open().map(|open| open * total.0).collect();
        let paired = |arc: usize| !problem.live[arc] || problem.reverse(arc).is_some();
        Ok(Self {
            problem,
            pairs: Vec::new(),
            targets: vec![Target::default(); problem.leaving.len()],
            trail: Vec::new(),
            cutoff: None,
            allowed: problem.totals.iter().map(allowed).collect(),
            load: vec![vec![0; problem.arcs.len()]; problem.matrices],
            mirrored: problem.symmetric && (0..problem.arcs.len()).all(paired),
            memory: 0,
        })
    }

    /// Lowers the allowed loads, and bars the arcs that a pair would overload. False on a conflict.
    pub fn cut_off(&mut self, cutoff: Ratio) -> bool {
        self.cutoff = Some(cutoff);
        // A part of a pair's volume may fit where the whole does not, and has no divisor.
        if self.problem.split {
            return true;
        }
        let [above, below] = [cutoff.numerator(), cutoff.denominator()].map(u128::from);
        for (allowed, &(_, divisor)) in self.allowed.iter_mut().zip(&self.problem.totals) {
            let unit = u128::from(divisor.max(1));
            for (allowed, arc) in allowed.iter_mut().zip(self.problem.arcs.iter()) {
                let units = (above * u128::from(arc.capacity)).saturating_sub(1) / (below * unit);
                *allowed = (units * unit).min((*allowed).into()) as u64;
            }
        }
        (0..self.pairs.len()).all(|pair| self.bar_arcs(pair))
    }

    fn bar_arcs(&mut self, pair: usize) -> bool {
        let Pair { demand, has, .. } = &mut self.pairs[pair];
        let Some(demand) = *demand else { return true };
        let volumes = self.problem.demands[demand].volumes.iter();
        self.problem.arcs.iter().enumerate().all(|(id, arc)| {
            let is_allowed = |&(matrix, volume): &(usize, u64)| volume <= self.allowed[matrix][id];
            let fits = arc.capacity > 0 && volumes.clone().all(is_allowed);
            fits || has[id].replace(false) != Some(true)
        })
    }

    pub fn reserve(&mut self, bytes: usize) -> Checked<()> {
        self.memory += bytes;
        limit(self.memory <= MAX_MEMORY, "memory")
    }

    #[inline]
    pub fn pair(&mut self, source: usize, target: usize) -> Checked<usize> {
        match self.targets[target].pairs.get(source) {
            Some(&Some(pair)) => Ok(pair),
            _ => self.add_pair(source, target),
        }
    }

    fn add_pair(&mut self, source: usize, target: usize) -> Checked<usize> {
        require(source != target, "a pair needs two different nodes")?;
        let problem = self.problem;
        let (arcs, nodes, pair) = (problem.arcs.len(), problem.leaving.len(), self.pairs.len());
        self.reserve(size_of::<Pair>() + arcs + nodes)?;
        if self.targets[target].pairs.is_empty() {
            self.reserve(48 * nodes)?;
            let least = |i: usize| problem.distances(target, |arc| problem.usage(arc)[i].into());
            self.targets[target].least = [least(0), least(1)];
            self.targets[target].pairs = vec![None; nodes];
        }
        let table = &mut self.targets[target];
        table.pairs[source] = Some(pair);
        let demands = &problem.demands;
        let demand = demands.binary_search_by_key(&(target, source), |d| (d.target, d.source));
        let mut has = vec![Some(false); arcs + nodes];
        if demand.is_ok() || table.least[1][source] != INFINITE {
            let start = |e: usize| (e < arcs && !problem.live[e]).then_some(false);
            has = (0..arcs + nodes).map(start).collect();
            (has[arcs + source], has[arcs + target]) = (Some(true), Some(true));
            let backwards = [&problem.entering[source], &problem.leaving[target]];
            for &(arc, _) in backwards.into_iter().flatten() {
                has[arc] = Some(false);
            }
        }
        let (demand, mut used) = (demand.ok(), Vec::new());
        // An arc out of a LAN weighs 0, and every path of more arcs has a port.
        if problem.lans[source] && demand.is_none() {
            let direct = problem.leaving[source].iter().filter(|way| way.1 == target);
            if let Ok(&(arc, _)) = direct.exactly_one() {
                has[arc] = Some(true);
                used.push(arc);
            }
        }
        self.pairs.push(Pair {
            source,
            target,
            demand,
            has,
            used,
        });
        self.bar_arcs(pair);
        Ok(pair)
    }

    /// Forgets the newest pair, of which nothing must have been learned.
    pub fn release_pair(&mut self) {
        if let Some(pair) = self.pairs.pop() {
            self.targets[pair.target].pairs[pair.source] = None;
            self.memory -= size_of::<Pair>() + pair.has.len();
        }
    }

    /// Reads the two nodes of a pair that must have a path.
    pub fn read_pair(&mut self, words: &mut Words) -> Checked<usize> {
        let (source, target) = (self.problem.node(words)?, self.problem.node(words)?);
        let pair = self.pair(source, target)?;
        let has_path = self.pairs[pair].has[self.problem.arcs.len() + source] == Some(true);
        require(has_path, "the pair has no demand and is not connected").map(|()| pair)
    }

    pub fn literal(&mut self, word: &str) -> Checked<Literal> {
        let node = |word| self.problem.position(word);
        let positive = word.strip_prefix('-').unwrap_or(word);
        let parse = || {
            let (source, rest) = positive.split_once(['.'])?;
            let (target, element) = rest.split_once(['.'])?;
            let element = self.problem.element(element)?;
            Some((node(source)?, node(target)?, element))
        };
        let (source, target, element) = parse().ok_or_else(|| unexpected("a literal", word))?;
        let pair = self.pair(source, target)?;
        Ok(Literal(pair, element, positive.len() == word.len()))
    }

    pub fn value(&self, Literal(pair, element, holds): Literal) -> Option<bool> {
        self.pairs[pair].has[element].map(|has| has == holds)
    }

    /// Makes `literal` true or false. Returns false if it is known to be the other.
    pub fn assign(&mut self, literal: Literal, value: bool) -> bool {
        if let Some(known) = self.value(literal) {
            return known == value;
        }
        let fact = Literal(literal.0, literal.1, literal.2 == value);
        self.trail.push(fact);
        self.write(fact, true);
        true
    }

    pub fn retract_to(&mut self, length: usize) {
        for index in (length..self.trail.len()).rev() {
            self.write(self.trail[index], false);
        }
        self.trail.truncate(length);
    }

    /// Records a fact, or retracts the latest.
    fn write(&mut self, Literal(pair, element, holds): Literal, known: bool) {
        let pair = &mut self.pairs[pair];
        pair.has[element] = known.then_some(holds);
        if holds && element < self.problem.arcs.len() {
            match known {
                true => pair.used.push(element),
                false => pair.used.truncate(pair.used.len() - 1),
            }
            let Some(k) = pair.demand else { return };
            for &(matrix, volume) in &self.problem.demands[k].volumes {
                match known {
                    true => self.load[matrix][element] += volume,
                    false => self.load[matrix][element] -= volume,
                }
            }
        }
    }
}

pub type Clauses = HashMap<u64, Vec<Literal>>;

pub fn clause<'c>(clauses: &'c Clauses, words: &mut Words) -> Checked<&'c [Literal]> {
    let id = words.number()?;
    Ok(clauses.get(&id).ok_or(Reason::UnknownClause(id))?)
}
