//! The node loop: propagate, solve the LP, test a complete routing, branch.
//!
//! A tree looks for a routing with weights whose loads are within the limits of the cutoff. Each
//! closed node leaves a clause, so the tree can restart, and the cutoff can fall, without losing
//! what was shown. It ends when the root closes.

use std::sync::Arc;

use super::branching::Branching;
use super::clauses::Clause;
use super::exchange::{Exchange, SharedClause};
use super::layout::{Layout, Lit};
use super::learn::Learner;
use super::presolve::Names;
use super::proof_log::{Closing, ProofLog};
use super::propagate::Propagator;
use super::relaxation::{Combination, Origin, Relaxation};
use super::trail::Conflict;
use super::{knob, load_limits, realize_conflict};
use crate::network::{Constraints, Instance, Ratio, Routing, Weights};
use crate::realize::{self, Verdict};
use crate::solve::{LpUse, Settings, Statistics};
use crate::stop::Stop;
use crate::sync::lock;

/// Under [`LpUse::Auto`], the root counts as staying open after this much work.
const OPEN_ROOT: u64 = 1_000_000_000;
/// Under [`LpUse::Auto`], the root LP is solved if it has at most this many free variables.
const MAX_ROOT_LP: usize = 6000;

/// What a tree searches.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub instance: &'a Instance,
    pub constraints: &'a Constraints,
    /// The LP's settings and the user's constraints. `None` runs no LP.
    pub settings: Option<&'a Settings>,
}

pub(crate) enum Event {
    /// The effort is spent, or the stop is due.
    Paused,
    /// No routing below the cutoff has weights, apart from those set aside.
    Refuted,
    /// A routing below the cutoff that is not refuted, with weights if any were found in range.
    /// The caller must lower the cutoff or set it aside.
    Found(Routing, Option<Weights>),
}

pub(crate) struct Tree<'a> {
    problem: Problem<'a>,
    node: Propagator<'a>,
    learner: Learner,
    branching: Branching,
    relaxation: Option<Relaxation<'a>>,
    /// Whether the LP has been tried at the root.
    root_lp_tried: bool,
    cutoff: Option<Ratio>,
    refuted: bool,
    exchange: Arc<Exchange>,
    log: Option<ProofLog<'a>>,
    /// This tree's name in the exchange, the clauses that it has read, and those yet to publish.
    name: u64,
    imported: usize,
    outbox: Vec<SharedClause>,
    next_restart: u64,
    restarts: u64,
    next_reduction: usize,
    work: u64,
    statistics: Statistics,
}

impl<'a> Tree<'a> {
    /// Whether the instance is small enough for a tree.
    pub fn fits(instance: &Instance) -> bool {
        Layout::fits(instance)
    }

    /// A tree of its own, without a proof.
    pub fn alone(problem: Problem<'a>, seed: u64) -> Self {
        Self::new(problem, Arc::default(), None, seed)
    }

    /// A tree that shares clauses through `exchange`, and writes to its proof under `names`.
    pub fn new(
        problem: Problem<'a>,
        exchange: Arc<Exchange>,
        names: Option<&'a Names>,
        seed: u64,
    ) -> Self {
        let Problem {
            instance,
            constraints,
            settings,
        } = problem;
        let node = Propagator::new(instance, constraints.symmetric, load_limits(instance, None));
        let mut tree = Self {
            problem,
            learner: Learner::default(),
            branching: Branching::new(&node.layout, seed),
            relaxation: settings
                .map(|settings| Relaxation::new(instance, settings.cuts, &settings.separators)),
            root_lp_tried: false,
            cutoff: None,
            refuted: false,
            log: exchange
                .proof
                .clone()
                .zip(names)
                .map(|(proof, names)| ProofLog::new(proof, names)),
            name: exchange.fresh_id(),
            exchange,
            imported: 0,
            outbox: Vec::new(),
            next_restart: 0,
            restarts: 0,
            next_reduction: 2000,
            work: 0,
            statistics: Statistics::default(),
            node,
        };
        if let Err(conflict) = tree.node.assign_givens(constraints) {
            tree.close(conflict);
        }
        tree
    }

    /// From now on looks only for routings strictly below `cutoff`, which is positive.
    pub fn lower_cutoff(&mut self, cutoff: Ratio) {
        if !self.refuted && self.cutoff.is_none_or(|current| cutoff < current) {
            self.cutoff = Some(cutoff);
            self.exchange.lower_cutoff(cutoff);
            self.set_limits(load_limits(self.problem.instance, self.cutoff));
            if let Some(log) = &mut self.log {
                log.cutoff(cutoff);
            }
        }
    }

    /// Sets the most load of each row. No limit may rise.
    pub fn set_limits(&mut self, limits: Vec<u64>) {
        self.node.backtrack(0);
        self.node.set_limits(limits);
    }

    /// Makes the search keep to these paths where it can.
    pub fn prefer(&mut self, routing: Routing) {
        (self.branching.preferred, self.branching.conservative) = (Some(routing), true);
    }

    /// Excludes the routing just found. The tree then proves nothing.
    pub fn set_aside(&mut self, routing: &Routing) {
        let layout = &self.node.layout;
        let paths = layout.instance.pair_ids().zip(routing.paths());
        let arcs = paths.flat_map(|(pair, path)| {
            path.iter()
                .map(move |arc| layout.lit(layout.pair_route(pair), arc.index()))
        });
        self.close_for_good(arcs.collect(), &Closing::Unproved);
    }

    pub fn nodes(&self) -> u64 {
        self.statistics.nodes
    }

    pub fn conflicts(&self) -> u64 {
        self.statistics.conflicts
    }

    /// The counts of the work done so far.
    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.statistics.clone();
        if let Some(relaxation) = &self.relaxation {
            statistics.lps = relaxation.solves();
            for (family, count) in relaxation.cut_counts() {
                *statistics.cuts.entry(family).or_default() += count;
            }
        }
        statistics
    }

    fn work(&self) -> u64 {
        self.work + self.node.work() + self.branching.work
    }

    /// Searches on for about `effort` nanoseconds.
    pub fn run(&mut self, effort: u64, stop: Stop) -> Event {
        let until = self.work().saturating_add(effort);
        while !self.refuted {
            if let Err(conflict) = self.node.propagate(stop) {
                self.close(conflict);
            } else if self.work() > until || stop.is_due() {
                return Event::Paused;
            } else if self.statistics.conflicts > self.next_restart {
                self.restart();
            } else if let Some(combination) = self.solve_lp(stop) {
                self.close_by_lp(combination);
            } else if let Some(lit) = self.branching.choose(&self.node) {
                self.statistics.nodes += 1;
                self.node.trail.decide(lit);
            } else if let Some(event) = self.test_routing(stop) {
                return event;
            }
        }
        Event::Refuted
    }

    /// The LP and its cut rounds, if they are due at this node.
    fn solve_lp(&mut self, stop: Stop) -> Option<Combination> {
        let first = self.node.trail.level() == 0 && !self.root_lp_tried;
        let always = self.problem.settings?.lp == LpUse::Always;
        if !(always || first && self.work() > OPEN_ROOT) {
            return None;
        }
        self.root_lp_tried |= first;
        let (layout, trail) = (&self.node.layout, &self.node.trail);
        let pair_arcs = || itertools::iproduct!(layout.instance.pair_ids(), 0..layout.arcs);
        let free = pair_arcs()
            .filter(|&(pair, arc)| {
                trail
                    .value(layout.lit(layout.pair_route(pair), arc))
                    .is_none()
            })
            .count();
        if free == 0 || !always && free > MAX_ROOT_LP {
            return None;
        }
        let known = |literal| trail.value(layout.pack(literal)?);
        let lp = self
            .relaxation
            .as_mut()?
            .solve(&known, &self.node.loads.limits, first, stop);
        self.work += 20 * (free * free) as u64;
        if first {
            self.statistics.root_lp_bound = lp.congestion;
        }
        lp.refutation
    }

    /// Every pair has its path: the user's constraints and the feasibility LP have the last word.
    fn test_routing(&mut self, stop: Stop) -> Option<Event> {
        let Problem {
            instance,
            constraints,
            settings,
        } = self.problem;
        let mut routing = Routing::default();
        instance
            .pair_ids()
            .for_each(|pair| routing.push(self.node.known_arcs(pair)));
        if let Some(cut) = settings.and_then(|settings| settings.rejection(instance, &routing)) {
            // The cut stays violated while its terms that are at their largest stay there.
            let value = |literal| {
                self.node
                    .layout
                    .pack(literal)
                    .and_then(|lit| Some((lit, self.node.trail.value(lit)?)))
            };
            let terms: Option<Vec<_>> = cut
                .terms()
                .iter()
                .map(|&(literal, factor)| Some((value(literal)?, factor)))
                .collect();
            let sum = |terms: &[((Lit, bool), i64)]| {
                terms
                    .iter()
                    .map(|&((_, holds), factor)| i128::from(holds) * i128::from(factor))
                    .sum::<i128>()
            };
            match terms.filter(|terms| sum(terms) > cut.bound().into()) {
                Some(terms) => {
                    let largest = terms
                        .into_iter()
                        .filter(|&((_, holds), factor)| holds == (factor > 0));
                    self.close_for_good(
                        largest
                            .map(|((lit, holds), _)| if holds { lit } else { !lit })
                            .collect(),
                        &Closing::Unproved,
                    );
                }
                None => self.set_aside(&routing),
            }
            *self.statistics.cuts.entry("lazy".into()).or_default() += 1;
            return None;
        }
        self.statistics.feasibility_lps += 1;
        self.work += (instance.nodes().len() * instance.arcs().len()).pow(2) as u64;
        let paths: Vec<_> = routing.paths().collect();
        match realize::find_weights(instance, &paths, constraints, stop) {
            Verdict::Weights(weights) => Some(Event::Found(routing, Some(weights))),
            Verdict::Conflict(conflict) => {
                self.close_by_weights(&conflict);
                None
            }
            _ if stop.is_due() => Some(Event::Paused),
            Verdict::OutOfRange | Verdict::Unknown => Some(Event::Found(routing, None)),
        }
    }

    fn close_by_weights(&mut self, conflict: &realize::Conflict) {
        *self.statistics.cuts.entry("conflict".into()).or_default() += 1;
        let layout = &self.node.layout;
        if let Some(relaxation) = &mut self.relaxation {
            let (premises, detours) = realize_conflict::on_pairs(layout, conflict);
            let (clause, id): (Vec<_>, _) = (
                premises.iter().map(|&lit| !lit).collect(),
                self.exchange.fresh_id(),
            );
            if let Some(log) = &mut self.log {
                log.lemma(&self.node, id, &clause, &[], &Closing::Detours(detours));
            }
            relaxation.add_conflict(id, clause.iter().map(|&lit| layout.unpack(lit)).collect());
        }
        let (premises, detours) = realize_conflict::general(layout, &self.node.trail, conflict);
        self.close_for_good(premises, &Closing::Detours(detours));
    }

    fn close_by_lp(&mut self, combination: Combination) {
        let layout = &self.node.layout;
        let premises: Vec<_> = combination
            .premises
            .iter()
            .filter_map(|&literal| layout.pack(literal))
            .collect();
        let (mut ids, mut passing) = (Vec::new(), Vec::new());
        if let Some(log) = &mut self.log {
            for (cut, _) in &combination.cuts {
                ids.push(if let Origin::Conflict { id } = cut.origin {
                    id
                } else {
                    let id = self.exchange.fresh_id();
                    log.cut(layout, id, cut);
                    passing.push(id);
                    id
                });
            }
        }
        self.learn(&premises, &Closing::Lp(combination, ids));
        if let Some(log) = &mut self.log {
            log.forget(passing.into_iter());
        }
    }

    /// Closes the node, and keeps the conflict itself as a cut beside what is learnt from it.
    fn close_for_good(&mut self, mut premises: Vec<Lit>, closing: &Closing) {
        let trail = &self.node.trail;
        premises.retain(|&lit| !trail.is_true_at_root(lit));
        premises.sort_unstable_by_key(|&lit| std::cmp::Reverse(trail.position(lit)));
        premises.dedup();
        let clause = self.state(premises.iter().map(|&lit| !lit).collect(), 0, &[], closing);
        let reason = self.node.clauses.add(clause);
        self.close(Conflict { lit: None, reason });
    }

    fn close(&mut self, Conflict { lit, reason }: Conflict) {
        let mut premises = Vec::new();
        if self.node.trail.level() > 0 {
            self.node
                .explain(lit, reason, self.node.trail.len(), &mut premises);
            premises.extend(lit.map(|lit| !lit));
        }
        self.learn(&premises, &Closing::Rule(lit, reason));
    }

    /// Learns a clause from true literals that cannot hold together, and jumps back to where it
    /// first implies something.
    fn learn(&mut self, premises: &[Lit], closing: &Closing) {
        self.statistics.conflicts += 1;
        self.learner.analyse(&mut self.node, premises);
        let trail = &self.node.trail;
        self.learner
            .involved
            .iter()
            .for_each(|&position| self.branching.bump(trail.entries[position].lit));
        self.branching.decay();
        let lits = self.learner.clause.clone();
        let mut levels: Vec<_> = lits
            .iter()
            .map(|&lit| trail.entries[trail.position(lit)].level as usize)
            .collect();
        levels.dedup();
        if knob!("TRACE", 0.0) > 1.0 && self.statistics.conflicts % 500 == 0 {
            eprintln!(
                "conflict {} level {} premises {} len {} glue {} root {} trail {} {}",
                self.statistics.conflicts,
                trail.level(),
                premises.len(),
                lits.len(),
                levels.len(),
                trail.end_of_level(0),
                trail.len(),
                match closing {
                    Closing::Rule(_, r) => format!("{r:?}"),
                    _ => "".into(),
                }
            );
        }
        let derivation = if self.log.is_some() {
            self.learner.derivation()
        } else {
            Vec::new()
        };
        let clause = self.state(lits, levels.len() as u32, &derivation, closing);
        let Some(&implied) = clause.lits.first() else {
            self.refuted = true;
            return self.log.iter_mut().for_each(ProofLog::flush);
        };
        self.node.backtrack(levels.get(1).copied().unwrap_or(0));
        let reason = self.node.clauses.add(clause);
        self.node
            .trail
            .assign(implied, reason)
            .expect("the jump back has freed the literal");
    }

    /// Names a new clause, writes its lemma, and queues it for the other trees if it is short.
    fn state(
        &mut self,
        lits: Vec<Lit>,
        glue: u32,
        derivation: &[usize],
        closing: &Closing,
    ) -> Clause {
        let id = self.exchange.fresh_id();
        if let Some(log) = &mut self.log {
            log.lemma(&self.node, id, &lits, derivation, closing);
        }
        let shared = self.exchange.is_shared && glue <= knob!("SHARE", 8.0) as u32;
        if shared {
            self.outbox.push(SharedClause {
                author: self.name,
                id,
                glue,
                lits: lits.clone(),
            });
        }
        Clause::new(lits, id, glue, shared)
    }

    /// Returns to the root; once that is propagated, tidies the clauses and trades with other trees.
    fn restart(&mut self) {
        if self.node.trail.level() > 0 {
            return self.node.backtrack(0);
        }
        self.restarts += 1;
        self.next_restart =
            self.statistics.conflicts + knob!("RESTART", 30.0) as u64 * luby(self.restarts);
        if self.node.clauses.all.len() > self.next_reduction {
            self.log
                .iter_mut()
                .for_each(|log| log.root_facts(&self.node));
            let dropped = self.node.clauses.reduce(&self.node.trail);
            self.next_reduction =
                (self.next_reduction + 300).max(self.node.clauses.all.len() + 1000);
            if let Some(log) = &mut self.log {
                log.forget(
                    dropped
                        .iter()
                        .filter(|clause| !clause.shared)
                        .map(|clause| clause.id),
                );
            }
        }
        if self.exchange.is_shared
            && let Err(conflict) = self.trade()
        {
            self.close(conflict);
        }
    }

    fn trade(&mut self) -> Result<(), Conflict> {
        self.log.iter_mut().for_each(ProofLog::flush);
        let mut shared = lock(&self.exchange.clauses);
        shared.append(&mut self.outbox);
        let new = &shared[std::mem::replace(&mut self.imported, shared.len())..];
        for clause in new.iter().filter(|clause| clause.author != self.name) {
            self.node.add_at_root(Clause::new(
                clause.lits.clone(),
                clause.id,
                clause.glue,
                true,
            ))?;
        }
        Ok(())
    }
}

/// The `index`-th of 1, 1, 2, 1, 1, 2, 4, …, counted from 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
