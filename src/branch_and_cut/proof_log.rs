//! States a tree's deductions as steps and lemmas of the proof.

use std::sync::{Arc, Mutex};

use super::layout::{Layout, Lit};
use super::propagate::{Propagator, subpath};
use super::relaxation::Combination;
use super::trail::Reason;
use crate::cuts::{Cut, Element, Literal, Origin};
use crate::network::{NodeId, PairId, Ratio};
use crate::proof::{DetourRow, LpRow, Proof, Rule, Scope, Writer};
use crate::sync::lock;

/// The text is handed to the shared proof in pieces of about this size.
const BUFFER: usize = 1 << 16;

/// Why a node is empty, as one step.
pub(super) enum Closing {
    Rule(Option<Lit>, Reason),
    /// The combination, with the lemma of each of its cuts.
    Lp(Combination, Vec<u64>),
    Detours(Vec<DetourRow>),
    /// A user's constraint, or a routing that is set aside. No certificate is kept of such a search.
    Unproved,
}

pub(super) struct ProofLog<'a> {
    proof: Arc<Mutex<Proof>>,
    writer: Writer<'a>,
    /// The first entry of the root that is not written yet.
    root_written: usize,
}

impl<'a> ProofLog<'a> {
    pub fn new(proof: Arc<Mutex<Proof>>, scope: Scope<'a>) -> Self {
        Self {
            proof,
            writer: Writer::new(scope),
            root_written: 0,
        }
    }

    pub fn flush(&mut self) {
        self.writer.flush_to(&mut lock(&self.proof));
    }

    pub fn cutoff(&mut self, cutoff: Ratio) {
        self.flush();
        lock(&self.proof).lower_cutoff(cutoff);
    }

    /// Writes what has been deduced at the root since the last call.
    pub fn root_facts(&mut self, node: &Propagator) {
        for position in self.root_written..node.trail.end_of_level(0) {
            let entry = node.trail.entries[position];
            self.step(node, Some(entry.lit), entry.reason);
        }
        self.root_written = node.trail.end_of_level(0);
    }

    /// A clause, derived by repeating the deductions at `derivation` and then `closing`.
    pub fn lemma(
        &mut self,
        node: &Propagator,
        id: u64,
        clause: &[Lit],
        derivation: &[usize],
        closing: &Closing,
    ) {
        self.root_facts(node);
        let layout = &node.layout;
        self.writer
            .open_lemma(id, clause.iter().map(|&lit| layout.unpack(lit)));
        for &position in derivation {
            let entry = node.trail.entries[position];
            self.step(node, Some(entry.lit), entry.reason);
        }
        match closing {
            Closing::Rule(lit, reason) => self.step(node, *lit, *reason),
            Closing::Lp(combination, cuts) => {
                self.writer.step(lp_rule(layout, combination, cuts), None)
            }
            Closing::Detours(rows) => self.writer.step(Rule::Detour(rows.clone()), None),
            Closing::Unproved => {}
        }
        self.close_lemma();
    }

    /// A built-in cut, as a lemma.
    pub fn cut(&mut self, layout: &Layout, id: u64, cut: &Cut) {
        let (instance, writer) = (layout.instance, &mut self.writer);
        writer.open_lemma(id, cut.literals());
        match cut.origin {
            Origin::Subpath {
                source,
                via,
                target,
                arc,
            } => {
                writer.step(
                    Rule::Subpath([source, target], via, Element::Arc(arc)),
                    None,
                );
            }
            Origin::Precedence {
                source,
                target,
                arc,
                outgoing,
            } => {
                let (route, tail, head) = ([source, target], instance[arc].from, instance[arc].to);
                let unused = |arc| Some(!Literal::uses(source, target, arc));
                // No U-turn; every other way on that is not in the clause is too slow.
                for &back in instance.arcs_out(head) {
                    if instance[back].to == tail {
                        let turn = if outgoing { head } else { tail };
                        writer.step(Rule::Degree(route, turn), unused(back));
                    }
                }
                writer.step(Rule::Path(route), unused(arc));
            }
            Origin::Conflict { .. } | Origin::User => {}
        }
        self.close_lemma();
    }

    pub fn forget(&mut self, ids: impl Iterator<Item = u64>) {
        ids.for_each(|id| self.writer.forget(id));
    }

    fn close_lemma(&mut self) {
        self.writer.close_lemma();
        if self.writer.buffered() > BUFFER {
            self.flush();
        }
    }

    fn step(&mut self, node: &Propagator, lit: Option<Lit>, reason: Reason) {
        let layout = &node.layout;
        let (route, element) = lit.map_or((0, 0), |lit| layout.split(lit));
        let split = |whole, via, element| {
            Rule::Subpath(
                layout.end_ids(whole),
                NodeId::new(via),
                layout.element(element),
            )
        };
        let rule = match reason {
            Reason::Given | Reason::Decision => return,
            Reason::Clause(index) => Rule::Clause(node.clauses.all[index as usize].id),
            Reason::Degree { node, .. } | Reason::Support { node, .. } => {
                Rule::Degree(layout.end_ids(route), NodeId::new(node.into()))
            }
            Reason::Hop { node, by } if by.contains() => {
                split(layout.split(by).0, node.into(), element)
            }
            Reason::Hop { node, .. } => split(route, node.into(), element),
            Reason::Subpath(premises) => {
                let (visit, on) = subpath::arguments(layout, lit.unwrap_or(Lit::NONE), premises);
                let (whole, via) = layout.split(visit);
                split(whole, via - layout.arcs, layout.split(on).1)
            }
            Reason::Mirror(_) => Rule::Mirror(layout.end_ids(route), layout.element(element)),
            Reason::Load(row) => Rule::Load(row),
            Reason::Path(_) => Rule::Path(layout.end_ids(route)),
            Reason::Price(bound) => Rule::price(node.prices.of(bound)),
        };
        self.writer.step(rule, lit.map(|lit| layout.unpack(lit)));
    }
}

/// `lemmas` has the id of each of the combination's cuts.
fn lp_rule(layout: &Layout, combination: &Combination, lemmas: &[u64]) -> Rule {
    let route = |pair: PairId| layout.end_ids(layout.pair_route(pair));
    let Combination {
        loads,
        flows,
        delays,
        hops,
        cuts,
        ..
    } = combination;
    let terms = itertools::chain!(
        (loads.iter()).map(|&(row, times)| (LpRow::Load(row), times)),
        (flows.iter()).map(|&(pair, node, times)| (LpRow::Flow(route(pair), node), times)),
        (delays.iter()).map(|&(pair, times)| (LpRow::Delay(route(pair)), times)),
        (hops.iter()).map(|&(pair, times)| (LpRow::Hops(route(pair)), times)),
        (lemmas.iter().zip(cuts)).map(|(&id, &(_, times))| (LpRow::Clause(id), times)),
    );
    Rule::Lp(terms.collect())
}
