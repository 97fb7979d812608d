//! The network and demands that the proof speaks of, and the reductions that shrink them.

use std::borrow::Cow;
use std::collections::VecDeque;

use num_integer::Integer;

use super::tokens::{Words, below};
use super::verdict::{Checked, require};
use crate::network::{Arc, ArcId, Constraints, Instance, Scenario, Ties};

/// The distance of a node that has no path, and the bound of a pair that has none.
pub const INFINITE: u128 = u128::MAX;

pub struct Demand {
    pub source: usize,
    pub target: usize,
    /// On the delay and on the hops.
    pub bounds: [Option<u64>; 2],
    /// A matrix and a volume, in order. A matrix that is not listed has volume 0.
    pub volumes: Vec<(usize, u64)>,
}

impl Demand {
    pub fn volume(&self, matrix: usize) -> u64 {
        let found = self.volumes.binary_search_by_key(&matrix, |entry| entry.0);
        found.map_or(0, |position| self.volumes[position].1)
    }
}

/// A volume that takes the path of one of several pairs.
pub struct Choice {
    pub volume: u64,
    /// Positions in [`ReducedProblem::options`].
    pub options: Vec<usize>,
}

pub struct ReducedProblem<'a> {
    /// By the number that the proof gives a node, its number here. `part` leaves only its own
    /// nodes, so that the others cost no time.
    pub positions: Vec<Option<usize>>,
    pub arcs: Cow<'a, [Arc]>,
    pub live: Vec<bool>,
    /// By node, whether it is a LAN.
    pub lans: Vec<bool>,
    /// By node, the live arcs and their other ends; so is `entering`.
    pub leaving: Vec<Vec<(usize, usize)>>,
    pub entering: Vec<Vec<(usize, usize)>>,
    pub demands: Vec<Demand>,
    pub choices: Vec<Choice>,
    /// The target and the source of each pair that is an option of a choice.
    pub options: Vec<(usize, usize)>,
    pub matrices: usize,
    /// By matrix, the sum and the greatest common divisor of the volumes, once they are merged.
    pub totals: Vec<(u64, u64)>,
    pub symmetric: bool,
    /// Whether a pair's traffic may divide over several paths.
    pub split: bool,
    /// Whether no `failure` was applied. Pins and the cap on the intact congestion hold only then.
    pub intact: bool,
}

impl<'a> ReducedProblem<'a> {
    pub fn new(instance: &'a Instance, given: &Constraints) -> Self {
        let demands = instance
            .pair_ids()
            .zip(instance.pairs())
            .map(|(id, pair)| Demand {
                source: pair.source.index(),
                target: pair.target.index(),
                bounds: [pair.max_delay, pair.max_hops.map(u64::from)],
                volumes: instance.pair_volumes(id).to_vec(),
            });
        let (arcs, nodes) = (instance.arcs().into(), instance.nodes().len());
        Self {
            demands: demands.collect(),
            lans: instance.nodes().iter().map(|node| node.lan).collect(),
            symmetric: given.symmetric,
            split: given.ties == Ties::Split,
            ..Self::without_demands(arcs, nodes, instance.matrix_count())
        }
    }

    pub fn without_demands(arcs: Cow<'a, [Arc]>, nodes: usize, matrices: usize) -> Self {
        let mut leaving = vec![Vec::new(); nodes];
        let mut entering = leaving.clone();
        for (id, arc) in arcs.iter().enumerate() {
            leaving[arc.from.index()].push((id, arc.to.index()));
            entering[arc.to.index()].push((id, arc.from.index()));
        }
        Self {
            positions: (0..nodes).map(Some).collect(),
            live: vec![true; arcs.len()],
            lans: vec![false; nodes],
            arcs,
            leaving,
            entering,
            demands: Vec::new(),
            choices: Vec::new(),
            options: Vec::new(),
            matrices,
            totals: vec![(0, 0); matrices],
            symmetric: false,
            split: false,
            intact: true,
        }
    }

    pub fn position(&self, word: &str) -> Option<usize> {
        self.positions[below(word, self.positions.len())?]
    }

    pub fn node(&self, words: &mut Words) -> Checked<usize> {
        words.read("a node", |word| self.position(word))
    }

    pub fn matrix(&self, words: &mut Words) -> Checked<usize> {
        words.read("a matrix", |word| below(word, self.matrices))
    }

    pub fn arc(&self, words: &mut Words) -> Checked<usize> {
        let live = |&arc: &usize| self.live[arc];
        words.read("an arc", |word| below(word, self.arcs.len()).filter(live))
    }

    /// Reads a matrix and an arc.
    pub fn row(&self, words: &mut Words) -> Checked<(usize, usize)> {
        Ok((self.matrix(words)?, self.arc(words)?))
    }

    /// Reads `a12` or `n4`. Arcs and nodes are numbered as one list of elements, the arcs first.
    pub fn element(&self, word: &str) -> Option<usize> {
        match word.split_at_checked(1)? {
            ("a", arc) => below(arc, self.arcs.len()),
            ("n", node) => Some(self.arcs.len() + self.position(node)?),
            _ => None,
        }
    }

    pub fn ends(&self, arc: usize) -> [usize; 2] {
        [self.arcs[arc].from.index(), self.arcs[arc].to.index()]
    }

    pub fn reverse(&self, arc: usize) -> Option<usize> {
        self.arcs[arc].reverse.map(ArcId::index)
    }

    /// What an arc takes of the delay bound and of the hop limit.
    pub fn usage(&self, arc: usize) -> [u64; 2] {
        let leaves_lan = self.lans[self.arcs[arc].from.index()];
        [self.arcs[arc].delay, u64::from(!leaves_lan)]
    }

    fn remove(&mut self, arc: usize) {
        self.live[arc] = false;
        self.leaving[self.arcs[arc].from.index()].retain(|other| other.0 != arc);
        self.entering[self.arcs[arc].to.index()].retain(|other| other.0 != arc);
    }

    /// `failure`: weights that survive it are valid for what it leaves, with no higher congestion.
    pub fn fail(
        &mut self,
        instance: &Instance,
        given: &Constraints,
        words: &mut Words,
    ) -> Checked<()> {
        let (mut down, mut reduced) = (Vec::new(), Vec::new());
        while words.any_left() && !words.accept("members") {
            down.push(ArcId::new(self.arc(words)?));
        }
        while words.any_left() {
            reduced.push((ArcId::new(self.arc(words)?), words.number()?));
        }
        let is_meant = |scenario: &Scenario| {
            scenario.arcs(instance) == down && scenario.reduced(instance) == reduced
        };
        let is_given = given.survive.iter().any(is_meant);
        require(is_given, "these arcs are not those of a failure to survive")?;
        down.iter().for_each(|arc| self.remove(arc.index()));
        for (arc, members) in reduced {
            self.arcs.to_mut()[arc.index()].keep_members(members);
        }
        self.intact = false;
        let mut demands = std::mem::take(&mut self.demands);
        let delay = |arc: usize| match self.arcs[arc].capacity {
            0 => INFINITE,
            _ => self.arcs[arc].delay.into(),
        };
        let mut least = Vec::new();
        for to_one in demands.chunk_by(|a, b| a.target == b.target) {
            let distances = self.distances(to_one[0].target, delay);
            least.extend(
                to_one
                    .iter()
                    .map(|d| u64::try_from(distances[d.source]).ok()),
            );
        }
        let mut least = least.into_iter();
        demands.retain_mut(|demand| {
            let least = least.next().flatten();
            let stretch = least.zip(given.failure_stretch);
            let bound = stretch.and_then(|(least, factor)| instance.stretched(least, factor));
            demand.bounds = [bound, None];
            least.is_some()
        });
        self.demands = demands;
        Ok(())
    }

    /// `drop`: of two parallel arcs only the lighter is ever used, and it may as well be the better.
    pub fn drop_arc(&mut self, worse: usize, better: usize) -> Checked<()> {
        let mut arcs = vec![(worse, better)];
        let reverses = (self.reverse(worse), self.reverse(better));
        if self.symmetric && reverses != (None, None) {
            arcs.extend(reverses.0.zip(reverses.1));
            require(arcs.len() == 2, "only one of the arcs has a reverse")?;
        }
        let timed = self.demands.iter().any(|demand| demand.bounds[0].is_some());
        for (worse, better) in arcs {
            let (a, b) = (&self.arcs[worse], &self.arcs[better]);
            let parallel = worse != better && (a.from, a.to) == (b.from, b.to);
            require(parallel, "the arcs are not parallel")?;
            let as_good = b.capacity >= a.capacity && (b.delay <= a.delay || !timed);
            require(as_good, "the arc that stays is worse")?;
            self.remove(worse);
        }
        Ok(())
    }

    /// `fold`: every path from or to a leaf passes its neighbour, and no other path visits it.
    pub fn fold(&mut self, leaf: usize) -> Checked<()> {
        let sides = [self.leaving[leaf].clone(), self.entering[leaf].clone()];
        let one_neighbour = sides[0].iter().zip(&sides[1]).all(|(a, b)| a.1 == b.1);
        let single = sides.iter().all(|side| side.len() <= 1);
        require(one_neighbour && single, "the node is not a leaf")?;
        let mut demands = std::mem::take(&mut self.demands);
        for demand in &mut demands {
            let ends = [&mut demand.source, &mut demand.target];
            for (end, side) in ends.into_iter().zip(&sides).filter(|end| *end.0 == leaf) {
                let usable = side.iter().any(|way| self.arcs[way.0].capacity > 0);
                require(usable, "a demand of the leaf has no arc with capacity")?;
                *end = side[0].1;
                for (bound, used) in demand.bounds.iter_mut().zip(self.usage(side[0].0)) {
                    require(bound.is_none_or(|b| b >= used), "a bound would go below 0")?;
                    *bound = bound.map(|bound| bound - used);
                }
            }
        }
        demands.retain(|demand| demand.source != demand.target);
        self.demands = demands;
        sides.iter().flatten().for_each(|way| self.remove(way.0));
        Ok(())
    }

    /// Sorts the demands by target and source, merges those that folding made coincide, and takes
    /// the totals.
    pub fn merged(mut self) -> Self {
        self.demands.sort_by_key(|d| (d.target, d.source));
        self.demands.dedup_by(|next, kept| {
            let same = (next.source, next.target) == (kept.source, kept.target);
            if same {
                let least = |i: usize| kept.bounds[i].into_iter().chain(next.bounds[i]).min();
                kept.bounds = [least(0), least(1)];
                for &(matrix, volume) in &next.volumes {
                    match kept.volumes.binary_search_by_key(&matrix, |entry| entry.0) {
                        Ok(position) => kept.volumes[position].1 += volume,
                        Err(position) => kept.volumes.insert(position, (matrix, volume)),
                    }
                }
            }
            same
        });
        for &(matrix, volume) in self.demands.iter().flat_map(|demand| &demand.volumes) {
            let (sum, divisor) = self.totals[matrix];
            self.totals[matrix] = (sum + volume, volume.gcd(&divisor));
        }
        self
    }

    /// Each node's least cost to `target`, by Bellman and Ford. An arc may cost [`INFINITE`].
    pub fn distances(&self, target: usize, cost: impl Fn(usize) -> u128) -> Vec<u128> {
        let mut distances = vec![INFINITE; self.leaving.len()];
        let mut queue = VecDeque::with_capacity(distances.len());
        distances[target] = 0;
        queue.push_back(target);
        while let Some(node) = queue.pop_front() {
            for &(arc, from) in &self.entering[node] {
                let distance = distances[node].saturating_add(cost(arc));
                if distance < distances[from] {
                    distances[from] = distance;
                    queue.push_back(from);
                }
            }
        }
        distances
    }
}
