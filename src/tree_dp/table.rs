//! The table of a node of the decomposition, and the way back from an entry to its arcs.
//!
//! Partial routings with one routing contract have the same completions. So one of them is not
//! needed if another is no worse in congestion and in every delay and hop count that has a bound.

use foldhash::fast::FixedState;
use indexmap::IndexMap;

use super::budget::{Exhausted, Meter};
use super::contract::Visit;
use super::problem::Utilisation;
use crate::network::ArcId;

/// What the allocator and the growth of vectors add to a row or an entry.
const OVERHEAD: usize = 96;

/// The best known partial routing for a routing contract and a delay contract.
pub(super) struct Entry {
    pub congestion: Utilisation,
    /// The delay contract: the delay and the hops so far of each commodity with a bound. What has
    /// no bound stays 0.
    pub used: Box<[[u64; 2]]>,
    pub origin: Origin,
}

impl Entry {
    fn is_no_worse(&self, other: &Self) -> bool {
        let mut used = self
            .used
            .as_flattened()
            .iter()
            .zip(other.used.as_flattened());
        self.congestion <= other.congestion && used.all(|(own, other)| own <= other)
    }
}

/// The entries of one routing contract.
pub(super) struct Row {
    /// For each commodity, the shape that its plan gives to its trace.
    pub shapes: Box<[u32]>,
    pub entries: Vec<Entry>,
}

#[derive(Default)]
pub(super) struct Table {
    pub rows: IndexMap<Box<[Visit]>, Row, FixedState>,
    pub bytes: usize,
}

impl Table {
    /// Adds the entry unless another is no worse. Then `origin` is called to record its arcs.
    pub fn offer(
        &mut self,
        contract: &[Visit],
        shapes: impl Iterator<Item = u32>,
        mut entry: Entry,
        origin: impl FnOnce(&mut Meter) -> Result<Origin, Exhausted>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut bytes = size_of::<Entry>() + size_of_val(&*entry.used) + OVERHEAD;
        let index = self.rows.get_index_of(contract).unwrap_or_else(|| {
            let row = Row {
                shapes: shapes.collect(),
                entries: Vec::with_capacity(1),
            };
            bytes += size_of_val(contract) + size_of_val(&*row.shapes) + 2 * OVERHEAD;
            self.rows.insert_full(contract.into(), row).0
        });
        let entries = &mut self.rows[index].entries;
        meter.spend(8 + contract.len() + entries.len() / 2)?;
        if entries.iter().any(|other| other.is_no_worse(&entry)) {
            return Ok(());
        }
        entries.retain(|other| !entry.is_no_worse(other));
        entry.origin = origin(meter)?;
        entries.push(entry);
        self.bytes += bytes;
        meter.add_state()?;
        meter.allocate(bytes)
    }
}

/// A set of decided arcs in a [`History`]. The default is the empty set.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Origin(Option<u32>);

enum Record {
    Arc {
        before: Origin,
        commodity: u32,
        arc: ArcId,
    },
    Union([Origin; 2]),
}

/// The arcs behind all entries. Entries share their past, so one costs the same at any depth.
#[derive(Default)]
pub(super) struct History(Vec<Record>);

impl History {
    fn push(&mut self, record: Record, meter: &mut Meter) -> Result<Origin, Exhausted> {
        meter.allocate(2 * size_of::<Record>())?;
        let index = u32::try_from(self.0.len()).map_err(|_| Exhausted)?;
        self.0.push(record);
        Ok(Origin(Some(index)))
    }

    pub fn with_arcs(
        &mut self,
        before: Origin,
        mut arcs: impl Iterator<Item = (u32, ArcId)>,
        meter: &mut Meter,
    ) -> Result<Origin, Exhausted> {
        arcs.try_fold(before, |before, (commodity, arc)| {
            let record = Record::Arc {
                before,
                commodity,
                arc,
            };
            self.push(record, meter)
        })
    }

    pub fn union(&mut self, both: [Origin; 2], meter: &mut Meter) -> Result<Origin, Exhausted> {
        match both {
            [Origin(None), only] | [only, Origin(None)] => Ok(only),
            _ => self.push(Record::Union(both), meter),
        }
    }

    /// The arcs of each commodity, in no order.
    pub fn arcs(&self, origin: Origin, commodities: usize) -> Vec<Vec<ArcId>> {
        let mut arcs = vec![Vec::new(); commodities];
        let mut open = vec![origin];
        while let Some(Origin(index)) = open.pop() {
            match index.map(|index| &self.0[index as usize]) {
                Some(&Record::Arc {
                    before,
                    commodity,
                    arc,
                }) => {
                    arcs[commodity as usize].push(arc);
                    open.push(before);
                }
                Some(Record::Union(both)) => open.extend(both),
                None => {}
            }
        }
        arcs
    }
}
