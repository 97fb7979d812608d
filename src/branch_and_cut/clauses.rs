//! The learnt clauses, propagated by two watched literals (Moskewicz and others 2001, "Chaff:
//! engineering an efficient SAT solver").
//!
//! A clause's *glue* is the number of decision levels among its literals (Audemard and Simon 2009,
//! "Predicting learnt clauses quality in modern SAT solvers").

use super::layout::{Layout, Lit};
use super::trail::{Propagated, Reason, Trail};

/// Clauses that span at most this many levels are never dropped.
const LASTING_GLUE: u32 = 3;

pub(super) struct Clause {
    /// The first two are watched.
    pub lits: Vec<Lit>,
    /// Its name in the certificate.
    pub id: u64,
    /// The number of decision levels that it spanned when it was learnt; 0 keeps it for good.
    pub glue: u32,
    /// Whether another thread may have it too.
    pub shared: bool,
    /// When it last took part in a conflict, as a value of [`Clauses::work`].
    used: u64,
}

impl Clause {
    pub fn new(lits: Vec<Lit>, id: u64, glue: u32, shared: bool) -> Self {
        Self {
            lits,
            id,
            glue,
            shared,
            used: 0,
        }
    }
}

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// A blocker: if this literal of the clause is true, the clause need not be read.
    blocker: Lit,
}

pub(super) struct Clauses {
    pub all: Vec<Clause>,
    /// For each literal, its list in `watches`. Few literals have one; list 0 stays empty.
    lists: Vec<u32>,
    watches: Vec<Vec<Watch>>,
    pub work: u64,
}

impl Clauses {
    pub fn new(layout: &Layout) -> Self {
        let lists = vec![0; 2 * layout.variables()];
        Self {
            all: Vec::new(),
            lists,
            watches: vec![Vec::new()],
            work: 0,
        }
    }

    /// Stores a clause, and returns the reason for what it implies. One literal is not watched,
    /// so the caller assigns it at the root.
    pub fn add(&mut self, mut clause: Clause) -> Reason {
        if clause.used == 0 {
            clause.used = self.work;
        }
        let index = self.all.len() as u32;
        if let [first, second, ..] = clause.lits[..] {
            self.watch(
                first,
                Watch {
                    clause: index,
                    blocker: second,
                },
            );
            self.watch(
                second,
                Watch {
                    clause: index,
                    blocker: first,
                },
            );
        }
        self.all.push(clause);
        Reason::Clause(index)
    }

    /// Notes that a clause took part in a conflict.
    pub fn touch(&mut self, index: u32) {
        self.all[index as usize].used = self.work;
    }

    fn watch(&mut self, lit: Lit, watch: Watch) {
        let list = &mut self.lists[lit.code()];
        if *list == 0 {
            *list = self.watches.len() as u32;
            self.watches.push(Vec::new());
        }
        self.watches[*list as usize].push(watch);
    }

    /// Visits the clauses that watch a literal which has just become false.
    #[inline]
    pub fn propagate(&mut self, trail: &mut Trail, falsified: Lit) -> Propagated {
        match self.lists[falsified.code()] {
            0 => Ok(()),
            list => self.visit(trail, falsified, list as usize),
        }
    }

    fn visit(&mut self, trail: &mut Trail, falsified: Lit, list: usize) -> Propagated {
        let mut watches = std::mem::take(&mut self.watches[list]);
        let mut result = Ok(());
        self.work += 3 * watches.len() as u64;
        watches.retain_mut(|watch| {
            if result.is_err() || trail.is_true(watch.blocker) {
                return true;
            }
            self.work += 40;
            let lits = &mut self.all[watch.clause as usize].lits;
            if lits[0] == falsified {
                lits.swap(0, 1);
            }
            watch.blocker = lits[0];
            if trail.is_true(lits[0]) {
                return true;
            }
            let Some(free) = lits[2..].iter().position(|&lit| !trail.is_false(lit)) else {
                result = trail.assign(lits[0], Reason::Clause(watch.clause));
                return true;
            };
            if trail.is_true(lits[free + 2]) {
                watch.blocker = lits[free + 2];
                return true;
            }
            lits.swap(1, free + 2);
            let moved = lits[1];
            self.watch(moved, *watch);
            false
        });
        self.watches[list] = watches;
        result
    }

    /// Drops satisfied clauses and the less useful half, and returns them. Only for a propagated
    /// root, since it renumbers the clauses.
    pub fn reduce(&mut self, trail: &Trail) -> Vec<Clause> {
        let (mut dropped, mut kept): (Vec<_>, Vec<_>) = std::mem::take(&mut self.all)
            .into_iter()
            .partition(|clause| clause.lits.iter().any(|&lit| trail.is_true(lit)));
        kept.sort_by_key(|clause| (clause.glue > LASTING_GLUE, std::cmp::Reverse(clause.used)));
        let lasting = kept.partition_point(|clause| clause.glue <= LASTING_GLUE);
        dropped.extend(kept.drain(lasting.midpoint(kept.len())..));
        self.watches.iter_mut().for_each(Vec::clear);
        for mut clause in kept {
            clause.lits.retain(|&lit| !trail.is_false(lit));
            self.add(clause);
        }
        dropped
    }
}
