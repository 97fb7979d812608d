//! Writes a tree's deductions as steps of the certificate; see `docs/certificates.md`.

use std::io::Write;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::layout::{Layout, Lit};
use super::propagate::{Propagator, subpath};
use super::relaxation::Combination;
use super::trail::Reason;
use super::tree::detours::Detours;
use crate::cuts::{Cut, Origin};
use crate::network::{PairId, Ratio};
use crate::proof::Names;
use crate::proof::Proof;
use crate::sync::lock;

/// The text is handed to the shared proof in pieces of about this size.
const BUFFER: usize = 1 << 16;

/// Why a node is empty, as one step.
pub(super) enum Closing {
    Rule(Option<Lit>, Reason),
    /// The combination, with the lemma of each of its cuts.
    Lp(Combination, Vec<u64>),
    Detours(Detours),
    /// A user's constraint, or a routing that is set aside. No certificate is kept of such a search.
    Unproved,
}

pub(super) struct ProofLog<'a> {
    proof: Arc<Mutex<Proof>>,
    names: &'a Names,
    text: Vec<u8>,
    /// The rule of the last line, if more literals may join it.
    last_rule: Range<usize>,
    /// The first entry of the root that is not written yet.
    root_written: usize,
}

impl<'a> ProofLog<'a> {
    pub fn new(proof: Arc<Mutex<Proof>>, names: &'a Names) -> Self {
        Self {
            proof,
            names,
            text: Vec::new(),
            last_rule: 0..0,
            root_written: 0,
        }
    }

    pub fn flush(&mut self) {
        lock(&self.proof).append(&self.text);
        self.text.clear();
        self.last_rule = 0..0;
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
        self.open(&node.layout, id, clause);
        for &position in derivation {
            let entry = node.trail.entries[position];
            self.step(node, Some(entry.lit), entry.reason);
        }
        match closing {
            Closing::Rule(lit, reason) => self.step(node, *lit, *reason),
            Closing::Lp(combination, cuts) => self.combination(&node.layout, combination, cuts),
            Closing::Detours(detours) => self.detours(detours),
            Closing::Unproved => {}
        }
        self.close();
    }

    /// A built-in cut, as a lemma.
    pub fn cut(&mut self, layout: &Layout, id: u64, cut: &Cut) {
        let clause: Vec<_> = cut
            .literals()
            .filter_map(|literal| layout.pack(literal))
            .collect();
        self.open(layout, id, &clause);
        match cut.origin {
            Origin::Subpath {
                source,
                via,
                target,
                arc,
            } => {
                self.word("subpath");
                [source, via, target]
                    .into_iter()
                    .for_each(|node| self.node(node.index()));
                self.element(layout, b' ', arc.index());
            }
            Origin::Precedence {
                source,
                target,
                arc,
                outgoing,
            } => {
                let (route, arc) = (layout.route(source.index(), target.index()), arc.index());
                let (tail, head) = (layout.tail[arc], layout.head[arc]);
                // No U-turn; every other way on that is not in the clause is too slow.
                for &(back, _) in layout.leaving.arcs[head]
                    .iter()
                    .filter(|&&(_, end)| end as usize == tail)
                {
                    let start = self.text.len();
                    self.rule_on_route(layout, "degree", route);
                    self.node(if outgoing { head } else { tail });
                    self.conclude(layout, start, Some(!layout.lit(route, back as usize)));
                }
                self.rule_on_route(layout, "path", route);
                self.word(" :");
                self.lit(layout, !layout.lit(route, arc));
            }
            Origin::Conflict { .. } | Origin::User => {}
        }
        self.word("\n");
        self.close();
    }

    pub fn forget(&mut self, ids: impl Iterator<Item = u64>) {
        for id in ids {
            self.word("forget");
            self.number(b' ', id);
            self.word("\n");
        }
        self.last_rule = 0..0;
    }

    fn open(&mut self, layout: &Layout, id: u64, clause: &[Lit]) {
        self.word("lemma");
        self.number(b' ', id);
        clause.iter().for_each(|&lit| self.lit(layout, lit));
        self.word("\n");
        self.last_rule = 0..0;
    }

    fn close(&mut self) {
        self.word("qed\n");
        self.last_rule = 0..0;
        if self.text.len() > BUFFER {
            self.flush();
        }
    }

    fn step(&mut self, node: &Propagator, lit: Option<Lit>, reason: Reason) {
        let (layout, start) = (&node.layout, self.text.len());
        let (route, element) = lit.map_or((0, 0), |lit| layout.split(lit));
        match reason {
            Reason::Given | Reason::Decision => return,
            Reason::Clause(index) => {
                self.word("clause");
                self.number(b' ', node.clauses.all[index as usize].id);
            }
            Reason::Degree { node, .. } | Reason::Support { node, .. } => {
                self.rule_on_route(layout, "degree", route);
                self.node(node.into());
            }
            Reason::Hop { node, by } => {
                let whole = if by.contains() {
                    layout.split(by).0
                } else {
                    route
                };
                self.subpath(layout, whole, node.into(), element);
            }
            Reason::Subpath(premises) => {
                let (visit, on) = subpath::arguments(layout, lit.unwrap_or(Lit::NONE), premises);
                let (whole, via) = layout.split(visit);
                self.subpath(layout, whole, via - layout.arcs, layout.split(on).1);
            }
            Reason::Mirror(_) => {
                self.rule_on_route(layout, "mirror", route);
                self.element(layout, b' ', element);
            }
            Reason::Load(row) => {
                self.word("load");
                self.row(layout, row as usize);
            }
            Reason::Path(_) => self.rule_on_route(layout, "path", route),
            Reason::Price(bound) => {
                self.word("price");
                for (row, &price) in node
                    .prices
                    .of(bound)
                    .iter()
                    .enumerate()
                    .filter(|(_, price)| **price > 0)
                {
                    self.row(layout, row);
                    self.number(b' ', price);
                }
            }
        }
        self.conclude(layout, start, lit);
    }

    /// Ends the line whose rule starts at `start`. It joins the line before if that has the same rule.
    fn conclude(&mut self, layout: &Layout, start: usize, lit: Option<Lit>) {
        let rule = start..self.text.len();
        match lit {
            Some(_) if self.text[rule.clone()] == self.text[self.last_rule.clone()] => {
                self.text.truncate(start - 1)
            }
            Some(_) => {
                self.word(" :");
                self.last_rule = rule;
            }
            None => self.last_rule = 0..0,
        }
        lit.into_iter().for_each(|lit| self.lit(layout, lit));
        self.word("\n");
    }

    fn combination(&mut self, layout: &Layout, combination: &Combination, cuts: &[u64]) {
        self.word("lp");
        let on_pair = |log: &mut Self, kind, pair: PairId| {
            log.rule_on_route(layout, kind, layout.pair_route(pair))
        };
        for &(matrix, arc, multiplier) in &combination.loads {
            self.word(" l");
            self.row(layout, matrix * layout.arcs + arc.index());
            self.any(multiplier);
        }
        for &(pair, node, multiplier) in &combination.flows {
            on_pair(self, " f", pair);
            self.node(node.index());
            self.any(multiplier);
        }
        for (kind, rows) in [(" d", &combination.delays), (" h", &combination.hops)] {
            for &(pair, multiplier) in rows {
                on_pair(self, kind, pair);
                self.any(multiplier);
            }
        }
        for (&id, (_, multiplier)) in cuts.iter().zip(&combination.cuts) {
            self.word(" c");
            self.number(b' ', id);
            self.any(multiplier);
        }
        self.word("\n");
    }

    fn detours(&mut self, detours: &Detours) {
        self.word("detour");
        for (detour, ends) in detours {
            self.any(&detour.multiplier);
            ends.iter().for_each(|&node| self.node(node));
            for (arcs, end) in [(&detour.segment, " /"), (&detour.alternative, " ;")] {
                arcs.iter()
                    .for_each(|arc| self.number(b' ', self.names.arcs[arc.index()].index() as u64));
                self.word(end);
            }
        }
        self.word("\n");
    }

    fn subpath(&mut self, layout: &Layout, whole: usize, via: usize, element: usize) {
        let (source, target) = layout.ends(whole);
        self.word("subpath");
        [source, via, target]
            .into_iter()
            .for_each(|node| self.node(node));
        self.element(layout, b' ', element);
    }

    fn rule_on_route(&mut self, layout: &Layout, rule: &str, route: usize) {
        let (source, target) = layout.ends(route);
        self.word(rule);
        self.node(source);
        self.node(target);
    }

    fn row(&mut self, layout: &Layout, row: usize) {
        self.number(b' ', (row / layout.arcs) as u64);
        self.number(b' ', self.names.arcs[row % layout.arcs].index() as u64);
    }

    fn lit(&mut self, layout: &Layout, lit: Lit) {
        let (route, element) = layout.split(lit);
        let (source, target) = layout.ends(route);
        if !lit.contains() {
            self.word(" ");
        }
        self.number(
            if lit.contains() { b' ' } else { b'-' },
            self.names.nodes[source].index() as u64,
        );
        self.number(b'.', self.names.nodes[target].index() as u64);
        self.element(layout, b'.', element);
    }

    fn element(&mut self, layout: &Layout, before: u8, element: usize) {
        self.text.push(before);
        match element.checked_sub(layout.arcs) {
            Some(node) => self.number(b'n', self.names.nodes[node].index() as u64),
            None => self.number(b'a', self.names.arcs[element].index() as u64),
        }
    }

    fn node(&mut self, node: usize) {
        self.number(b' ', self.names.nodes[node].index() as u64);
    }

    fn number(&mut self, before: u8, number: u64) {
        self.text.push(before);
        self.word(itoa::Buffer::new().format(number));
    }

    fn any(&mut self, value: impl std::fmt::Display) {
        // Writing to a vector cannot fail.
        let _ = write!(self.text, " {value}");
    }

    fn word(&mut self, word: &str) {
        self.text.extend_from_slice(word.as_bytes());
    }
}
