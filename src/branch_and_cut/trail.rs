//! What is known at the current node, in the order in which it was deduced.
//!
//! A literal cannot be assigned without a [`Reason`]. The reason yields the literals that it
//! follows from, for learning, and a step of the certificate.

use super::layout::{Layout, Lit};
use crate::network::RowId;

/// What a path is measured in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    /// Nothing: the path only has to exist.
    Reach,
    Delay,
    Hops,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// Part of the problem, known to the checker too.
    Given,
    Decision,
    /// The stored clause with this index.
    Clause(u32),
    /// The degree rule at `node`, from one literal.
    Degree {
        node: u8,
        by: Lit,
    },
    /// The degree rule at `node`, from the arcs that are ruled out on one side of it.
    Support {
        node: u8,
        leaving: bool,
    },
    /// The subpath rule at an end of an arc, from one literal on that arc.
    Hop {
        node: u8,
        by: Lit,
    },
    /// The subpath rule. The first literal is the visit, unless that is what is refuted.
    Subpath([Lit; 3]),
    Mirror(Lit),
    /// The load rule on this row.
    Load(RowId),
    Path(Measure),
    /// The price bound with this index on the stack of bounds.
    Price(u32),
}

impl Reason {
    /// Whether its premises can be listed without a shortest-path search.
    pub fn is_cheap(self) -> bool {
        !matches!(
            self,
            Self::Given | Self::Decision | Self::Path(_) | Self::Price(_)
        )
    }
}

/// A rule found the node empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conflict {
    /// What it deduced although the opposite is known, if it deduced anything.
    pub lit: Option<Lit>,
    pub reason: Reason,
}

pub(super) type Propagated = Result<(), Conflict>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub lit: Lit,
    pub level: u32,
    pub reason: Reason,
}

pub(super) struct Trail {
    /// One bit for each true literal.
    bits: Vec<u64>,
    /// The same for the root.
    root_bits: Vec<u64>,
    shift: u32,
    positions: Vec<u32>,
    pub entries: Vec<Entry>,
    /// The position of each decision.
    decisions: Vec<usize>,
}

impl Trail {
    pub fn new(layout: &Layout) -> Self {
        let bits = vec![0; layout.variables() / 32];
        Self {
            root_bits: bits.clone(),
            bits,
            shift: layout.shift,
            positions: vec![0; layout.variables()],
            entries: Vec::new(),
            decisions: Vec::new(),
        }
    }

    /// Rules out every element of a route that has no path, so that no rule looks at it.
    pub fn disable(&mut self, route: usize) {
        for word in route << self.shift..(route + 1) << self.shift {
            self.bits[2 * word + 1] = u64::MAX;
            self.root_bits[2 * word + 1] = u64::MAX;
        }
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.bits[lit.code() >> 6] >> (lit.code() & 63) & 1 != 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.is_true(!lit)
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        if self.is_true(lit) {
            Some(true)
        } else {
            self.is_false(lit).then_some(false)
        }
    }

    #[inline]
    pub fn is_true_at_root(&self, lit: Lit) -> bool {
        self.root_bits[lit.code() >> 6] >> (lit.code() & 63) & 1 != 0
    }

    /// One word of the elements that a route is known to contain, and of those ruled out.
    #[inline]
    pub fn word(&self, route: usize, index: usize) -> (u64, u64) {
        let pair = &self.bits[2 * ((route << self.shift) + index)..][..2];
        (pair[0], pair[1])
    }

    #[inline]
    pub fn root_word(&self, route: usize, index: usize) -> (u64, u64) {
        let pair = &self.root_bits[2 * ((route << self.shift) + index)..][..2];
        (pair[0], pair[1])
    }

    /// Where an assigned variable stands on the trail.
    #[inline]
    pub fn position(&self, lit: Lit) -> usize {
        self.positions[lit.variable()] as usize
    }

    #[inline]
    pub fn is_true_before(&self, lit: Lit, position: usize) -> bool {
        self.is_true(lit) && self.position(lit) < position
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn level(&self) -> usize {
        self.decisions.len()
    }

    /// The number of entries up to and including `level`.
    #[inline]
    pub fn end_of_level(&self, level: usize) -> usize {
        self.decisions.get(level).copied().unwrap_or(self.len())
    }

    #[inline(always)]
    pub fn assign(&mut self, lit: Lit, reason: Reason) -> Propagated {
        match self.value(lit) {
            Some(true) => Ok(()),
            Some(false) => Err(Conflict {
                lit: Some(lit),
                reason,
            }),
            None => {
                self.push(lit, reason);
                Ok(())
            }
        }
    }

    /// Opens a level with an unassigned literal.
    pub fn decide(&mut self, lit: Lit) {
        debug_assert_eq!(self.value(lit), None);
        self.decisions.push(self.len());
        self.push(lit, Reason::Decision);
    }

    fn push(&mut self, lit: Lit, reason: Reason) {
        let (word, bit) = (lit.code() >> 6, 1 << (lit.code() & 63));
        self.bits[word] |= bit;
        if self.decisions.is_empty() {
            self.root_bits[word] |= bit;
        }
        self.positions[lit.variable()] = self.len() as u32;
        self.entries.push(Entry {
            lit,
            level: self.level() as u32,
            reason,
        });
    }

    /// Undoes every level above `level`.
    pub fn backtrack(&mut self, level: usize) {
        for entry in self.entries.drain(self.end_of_level(level)..) {
            self.bits[entry.lit.code() >> 6] &= !(1 << (entry.lit.code() & 63));
        }
        self.decisions.truncate(level);
    }
}
