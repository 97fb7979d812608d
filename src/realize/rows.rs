//! The rows of the feasibility LP, found by shortest paths under trial weights.
//!
//! Toward one target the paths form a tree. They are the unique shortest paths exactly if, at each
//! node of that tree, the tree's arc is strictly better than every other arc out of the node. Where
//! another arc is as good, it starts a way that rejoins the path, and that gives a violated row.

use std::collections::HashSet;

use itertools::Itertools;

use super::conflict::Failure;
use super::subpaths::{Step, Subpaths};
use crate::network::{ArcId, Instance, NodeId, Weights};
use crate::paths::ShortestPaths;
use crate::stop::Stop;

/// "`alternative` is longer than `segment`", which is a part of the path at index `path`.
pub(super) struct Row {
    pub path: usize,
    pub segment: Vec<ArcId>,
    pub alternative: Vec<ArcId>,
    /// The length of the alternative less that of the segment, by variable.
    pub terms: Vec<(usize, i64)>,
}

impl Row {
    /// Whether no weights make the alternative longer. It takes a LAN.
    pub fn is_hopeless(&self) -> bool {
        self.terms.iter().all(|&(_, factor)| factor <= 0)
    }

    /// By how much the alternative is longer.
    pub fn margin(&self, values: &[i64]) -> i64 {
        self.terms
            .iter()
            .map(|&(variable, factor)| factor * values[variable])
            .sum()
    }
}

/// The paths, and the rows found so far.
pub(super) struct System<'a> {
    pub instance: &'a Instance,
    pub paths: &'a [&'a [ArcId]],
    pub stop: Stop<'a>,
    pub rows: Vec<Row>,
    /// How many weights there are to choose.
    pub variables: usize,
    /// By arc, unless it leaves a LAN. Under symmetry an arc shares its variable with its twins.
    variable_of: Vec<Option<usize>>,
    subpaths: Subpaths,
    targets: Vec<NodeId>,
    seen: HashSet<Vec<(usize, i64)>>,
}

impl<'a> System<'a> {
    pub fn new(
        instance: &'a Instance,
        paths: &'a [&'a [ArcId]],
        symmetric: bool,
        stop: Stop<'a>,
    ) -> Result<Self, Failure> {
        let (mut variable_of, mut variables) = (Vec::new(), 0);
        for arc in instance.arc_ids() {
            let twin = instance.first_twin(arc, symmetric);
            let is_new = twin == arc && !instance.leaves_lan(arc);
            let shared = variable_of.get(twin.index()).copied().flatten();
            variable_of.push(is_new.then_some(variables).or(shared));
            variables += usize::from(is_new);
        }
        let ends = paths
            .iter()
            .filter_map(|path| Some(instance[*path.last()?].to));
        Ok(Self {
            instance,
            paths,
            stop,
            rows: Vec::new(),
            variables,
            variable_of,
            subpaths: Subpaths::new(instance, paths, stop)?,
            targets: ends.dedup().sorted_unstable().dedup().collect(),
            seen: HashSet::new(),
        })
    }

    /// The variables that a path's length is the sum of.
    pub fn variables_on(&self, path: &[ArcId]) -> impl Iterator<Item = usize> {
        path.iter().filter_map(|arc| self.variable_of[arc.index()])
    }

    fn by_arc(&self, values: &[i64]) -> impl Iterator<Item = i64> {
        let variables = self.variable_of.iter();
        variables.map(|variable| variable.map_or(0, |variable| values[variable]))
    }

    pub fn length(&self, path: &[ArcId], values: &[i64]) -> i64 {
        self.variables_on(path)
            .map(|variable| values[variable])
            .sum()
    }

    /// The weight of each arc, for values that are within range.
    pub fn weights(&self, values: &[i64]) -> Weights {
        let weights = self.by_arc(values).map(|weight| weight as u32);
        weights.collect_vec().into()
    }

    /// Whether every other way is longer than a path's own by `margin` or more, under these
    /// positive values. If not, adds violated rows, the shortest first. False if the stop is due.
    pub fn separate(&mut self, values: &[i64], margin: i64) -> bool {
        let instance = self.instance;
        let weights = self.by_arc(values).collect_vec();
        let mut search = ShortestPaths::default();
        let mut violated = Vec::new();
        for &target in &self.targets {
            if self.stop.is_due() {
                return false;
            }
            search.run(instance, &weights, target);
            let length =
                |arc: ArcId| weights[arc.index()] + search.distance[instance[arc].to.index()];
            for &step in self.subpaths.toward(target).iter().flatten() {
                let others = instance.arcs_out(instance[step.arc].from).iter().copied();
                let rival = others
                    .filter(|&arc| arc != step.arc)
                    .min_by_key(|&arc| length(arc));
                if let Some(rival) = rival.filter(|&arc| length(arc) < length(step.arc) + margin) {
                    if self.stop.is_due() {
                        return false;
                    }
                    violated.push((step, self.rejoin(&search, step, rival, target)));
                }
            }
        }
        let holds = violated.is_empty();
        violated.sort_by_key(|(_, (segment, alternative))| segment.len() + alternative.len());
        let enough = self.rows.len() + 2 * self.variables;
        for (step, (segment, alternative)) in violated {
            let terms = self.difference(&alternative, segment);
            if self.rows.len() < enough && self.seen.insert(terms.clone()) {
                let (path, segment) = (step.path as usize, segment.to_vec());
                self.rows.push(Row {
                    path,
                    segment,
                    alternative,
                    terms,
                });
            }
        }
        holds
    }

    /// Follows `rival` and then shortest paths until they are back on the way from `step` to
    /// `target`. Returns the part of the path that was left out, and the way taken.
    fn rejoin(
        &self,
        search: &ShortestPaths,
        step: Step,
        rival: ArcId,
        target: NodeId,
    ) -> (&'a [ArcId], Vec<ArcId>) {
        let head = |arc: ArcId| self.instance[arc].to;
        let rest = &self.paths[step.path as usize][step.position as usize..];
        let end = rest.iter().position(|&arc| head(arc) == target);
        let rest = &rest[..=end.expect("a step leads to its target")];
        let mut alternative = vec![rival];
        let mut at = head(rival);
        loop {
            if let Some(last) = rest.iter().position(|&arc| head(arc) == at) {
                return (&rest[..=last], alternative);
            }
            let next = search.next[at.index()];
            alternative.push(next);
            at = head(next);
        }
    }

    fn difference(&self, longer: &[ArcId], shorter: &[ArcId]) -> Vec<(usize, i64)> {
        let added = self.variables_on(longer).map(|variable| (variable, 1));
        let all = added.chain(self.variables_on(shorter).map(|variable| (variable, -1)));
        let merge = |a: (usize, i64), b: (usize, i64)| {
            if a.0 == b.0 {
                Ok((a.0, a.1 + b.1))
            } else {
                Err((a, b))
            }
        };
        all.sorted_unstable().coalesce(merge).collect()
    }
}
