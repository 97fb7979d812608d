//! Join nodes: every way to put a partial routing from each child together.
//!
//! The children share bag vertices and no arcs. So congestion is the greater of the two, delays
//! and hops add up, and the contracts are glued at the bag. Rows are matched commodity by
//! commodity on their shapes, so that most pairs of rows are never looked at.

use std::ops::Range;

use itertools::{Itertools, iproduct};

use super::budget::{Exhausted, Meter};
use super::contract::{Visit, edges, traces};
use super::plan::Move;
use super::program::Pass;
use super::table::{Entry, Row, Table};

type Keyed<'t> = (&'t [Visit], &'t Row);

fn by_shapes(table: &Table) -> Vec<Keyed<'_>> {
    let rows = table.rows.iter().map(|(contract, row)| (&**contract, row));
    rows.sorted_by(|a, b| a.1.shapes.cmp(&b.1.shapes)).collect()
}

/// Splits rows, which agree on the earlier commodities, by the shape of this one.
fn groups<'r, 't>(
    mut rows: &'r [Keyed<'t>],
    commodity: usize,
) -> impl Iterator<Item = (u32, &'r [Keyed<'t>])> + Clone {
    std::iter::from_fn(move || {
        let shape = rows.first()?.1.shapes[commodity];
        let group;
        (group, rows) = rows.split_at(rows.partition_point(|row| row.1.shapes[commodity] == shape));
        Some((shape, group))
    })
}

impl Pass<'_> {
    pub fn join(
        &mut self,
        stage: usize,
        left: &Table,
        right: &Table,
        meter: &mut Meter,
    ) -> Result<Table, Exhausted> {
        let plans = &self.program.plans;
        meter.spend(4 * (left.rows.len() + right.rows.len()))?;
        let (left, right) = (by_shapes(left), by_shapes(right));
        let mut table = Table::default();
        let mut moves: Vec<&Move> = Vec::new();
        // Rows that match on the commodities before `depth`, with the move of the last of those.
        let mut open = vec![(0usize, None, &left[..], &right[..])];
        while let Some((depth, step, left, right)) = open.pop() {
            moves.truncate(depth.saturating_sub(1));
            moves.extend(step);
            let Some(plan) = plans.get(depth) else {
                for (&left, &right) in iproduct!(left, right) {
                    if self.merge(left.0, right.0, meter)? {
                        self.pair_up(&moves, left.1, right.1, &mut table, meter)?;
                    }
                }
                continue;
            };
            for (left, right) in iproduct!(groups(left, depth), groups(right, depth)) {
                meter.spend(1)?;
                if let Some(step) = plan.moves(stage, [left.0, right.0]).first()
                    && self.admits(step.rest.peak)
                {
                    open.push((depth + 1, Some(step), left.1, right.1));
                }
            }
        }
        Ok(table)
    }

    /// Glues two contracts into [`Self::contract`], unless that breaks Bellman's principle.
    fn merge(
        &mut self,
        left: &[Visit],
        right: &[Visit],
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let commodities = self.program.problem.commodities;
        self.reserve(left.len() + right.len());
        let apart = self.contractor.apart(left.len());
        let mut glued: Vec<Range<usize>> = Vec::with_capacity(commodities.len());
        self.contract.clear();
        let both = traces(left, commodities).zip(traces(right, commodities));
        for (commodity, (left, right)) in commodities.iter().zip(both) {
            meter.spend(1 + (left.len() + right.len()) / 2)?;
            let start = self.contract.len();
            let all = edges(left).chain(edges(right).map(apart));
            self.contractor.glue(commodity, all, &mut self.contract);
            let trace = &self.contract[start..];
            let others = glued.iter().map(|range| &self.contract[range.clone()]);
            if !(self.bellman.agrees(trace, others, meter)?
                && self.bellman.follows_pinned(trace, meter)?)
            {
                return Ok(false);
            }
            glued.push(start..self.contract.len());
        }
        self.contractor.contract(&mut self.contract);
        Ok(true)
    }

    fn pair_up(
        &mut self,
        moves: &[&Move],
        left: &Row,
        right: &Row,
        table: &mut Table,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        for (left, right) in iproduct!(&left.entries, &right.entries) {
            meter.spend(1 + moves.len() / 2)?;
            let sum =
                |slot: usize| [0, 1].map(|kind| left.used[slot][kind] + right.used[slot][kind]);
            let Some(used) = self.delay_contract(moves, sum) else {
                continue;
            };
            let entry = Entry {
                congestion: left.congestion.max(right.congestion),
                used,
                origin: left.origin,
            };
            let origin = |meter: &mut Meter| self.history.union([left.origin, right.origin], meter);
            table.offer(
                &self.contract,
                moves.iter().map(|step| step.to),
                entry,
                origin,
                meter,
            )?;
        }
        Ok(())
    }
}
