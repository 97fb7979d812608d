//! Turns steps and lemmas into text. Each thread has its own buffer, so that it seldom needs the
//! lock on a shared proof.

use super::scope::Scope;
use super::spool::Proof;
use super::statement::{DetourRow, LpRow, Route, Rule};
use crate::cuts::{Element, Literal};
use crate::network::{ArcId, NodeId, RowId};

pub(crate) struct Writer<'a> {
    scope: Scope<'a>,
    text: Vec<u8>,
    /// The rule of the last line, if more literals may join it.
    last_rule: Option<Rule>,
}

impl<'a> Writer<'a> {
    pub fn new(scope: Scope<'a>) -> Self {
        Self {
            scope,
            text: Vec::new(),
            last_rule: None,
        }
    }

    /// The bytes that await [`Self::flush_to`].
    pub fn buffered(&self) -> usize {
        self.text.len()
    }

    pub fn flush_to(&mut self, proof: &mut Proof) {
        proof.append(&self.text);
        self.text.clear();
        self.last_rule = None;
    }

    /// `rule` gives `literal`, or without one a contradiction. Literals that follow one after the
    /// other from the same rule share a line.
    pub fn step(&mut self, rule: Rule, literal: Option<Literal>) {
        let Some(literal) = literal else {
            self.rule(&rule);
            return self.end_line();
        };
        if self.last_rule.as_ref() == Some(&rule) {
            self.text.pop();
        } else {
            self.rule(&rule);
            self.word(" :");
            self.last_rule = Some(rule);
        }
        self.literal(literal);
        self.word("\n");
    }

    /// The steps up to [`Self::close_lemma`] lead from the negation of `clause` to a contradiction.
    pub fn open_lemma(&mut self, id: u64, clause: impl IntoIterator<Item = Literal>) {
        self.word("lemma");
        self.number(" ", id);
        clause.into_iter().for_each(|literal| self.literal(literal));
        self.end_line();
    }

    pub fn close_lemma(&mut self) {
        self.word("qed");
        self.end_line();
    }

    /// No later step uses the lemma.
    pub fn forget(&mut self, id: u64) {
        self.word("forget");
        self.number(" ", id);
        self.end_line();
    }

    fn rule(&mut self, rule: &Rule) {
        match *rule {
            Rule::Clause(id) => self.number("clause ", id),
            Rule::Degree(route, node) => {
                self.route("degree", route);
                self.node(" ", node);
            }
            Rule::Subpath([source, target], via, element) => {
                self.route("subpath", [source, via]);
                self.node(" ", target);
                self.element(" ", element);
            }
            Rule::Mirror(route, element) => {
                self.route("mirror", route);
                self.element(" ", element);
            }
            Rule::Load(row) => self.row("load ", row),
            Rule::Path(route) => self.route("path", route),
            Rule::Price(ref prices) => {
                self.word("price");
                for &(row, price) in prices {
                    self.row(" ", row);
                    self.number(" ", price);
                }
            }
            Rule::Lp(ref terms) => {
                self.word("lp");
                for &(row, multiplier) in terms {
                    self.lp_row(row);
                    self.number(" ", multiplier);
                }
            }
            Rule::Detour(ref rows) => {
                self.word("detour");
                rows.iter().for_each(|row| self.detour_row(row));
            }
        }
    }

    fn lp_row(&mut self, row: LpRow) {
        match row {
            LpRow::Load(row) => self.row(" l ", row),
            LpRow::Flow(route, node) => {
                self.route(" f", route);
                self.node(" ", node);
            }
            LpRow::Delay(route) => self.route(" d", route),
            LpRow::Hops(route) => self.route(" h", route),
            LpRow::Clause(id) => self.number(" c ", id),
        }
    }

    fn detour_row(&mut self, row: &DetourRow) {
        self.word(" ");
        self.route(&row.multiplier, row.route);
        for (arcs, end) in [(&row.segment, " /"), (&row.alternative, " ;")] {
            arcs.iter().for_each(|&arc| self.arc(" ", arc));
            self.word(end);
        }
    }

    fn literal(&mut self, literal: Literal) {
        self.node(if literal.contains { " " } else { " -" }, literal.source);
        self.node(".", literal.target);
        self.element(".", literal.element);
    }

    fn element(&mut self, before: &str, element: Element) {
        self.word(before);
        match element {
            Element::Node(node) => self.node("n", node),
            Element::Arc(arc) => self.arc("a", arc),
        }
    }

    fn route(&mut self, before: &str, route: Route) {
        self.word(before);
        route.into_iter().for_each(|node| self.node(" ", node));
    }

    fn row(&mut self, before: &str, row: RowId) {
        self.number(before, self.scope.instance.row_matrix(row));
        self.arc(" ", self.scope.instance.row_arc(row));
    }

    #[inline]
    fn node(&mut self, before: &str, node: NodeId) {
        self.number(before, self.scope.original_node(node).index());
    }

    #[inline]
    fn arc(&mut self, before: &str, arc: ArcId) {
        self.number(before, self.scope.original_arc(arc).index());
    }

    #[inline]
    fn number(&mut self, before: &str, number: impl itoa::Integer) {
        self.word(before);
        self.word(itoa::Buffer::new().format(number));
    }

    fn end_line(&mut self) {
        self.word("\n");
        self.last_rule = None;
    }

    #[inline]
    fn word(&mut self, word: &str) {
        self.text.extend_from_slice(word.as_bytes());
    }
}

impl Proof {
    /// Ends the proof with a single step, by which `rule` leaves no routing.
    pub fn refute(&mut self, scope: Scope, rule: Rule) {
        let mut writer = Writer::new(scope);
        writer.step(rule, None);
        writer.flush_to(self);
    }
}
