//! Load rows: an arc under one traffic matrix.

use std::ops::Range;

use super::{ArcId, Instance, RowId};

impl Instance {
    /// The number of load rows. Those of one matrix are adjacent, in the order of the arcs.
    #[inline]
    pub(crate) fn row_count(&self) -> usize {
        self.matrix_count() * self.arcs.len()
    }

    pub(crate) fn row_ids(&self) -> impl ExactSizeIterator<Item = RowId> + Clone + use<> {
        (0..self.row_count()).map(RowId::new)
    }

    #[inline]
    pub(crate) fn row(&self, matrix: usize, arc: ArcId) -> RowId {
        RowId::new(matrix * self.arcs.len() + arc.index())
    }

    /// The positions of one matrix's rows.
    pub(crate) fn rows_of(&self, matrix: usize) -> Range<usize> {
        matrix * self.arcs.len()..(matrix + 1) * self.arcs.len()
    }

    /// The capacity of each row, in order.
    pub(crate) fn row_capacities(&self) -> impl Iterator<Item = u64> {
        let capacities = self.arcs.iter().map(|arc| arc.capacity);
        capacities.cycle().take(self.row_count())
    }

    #[inline]
    pub(crate) fn row_matrix(&self, row: RowId) -> usize {
        row.index() / self.arcs.len()
    }

    #[inline]
    pub(crate) fn row_arc(&self, row: RowId) -> ArcId {
        ArcId::new(row.index() % self.arcs.len())
    }

    #[inline]
    pub(crate) fn row_capacity(&self, row: RowId) -> u64 {
        self[self.row_arc(row)].capacity
    }
}
